//! The parts of a workbook's archive, the relationships between them, and a copy with some parts changed.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::io::{Cursor, Read, Write};
use std::sync::Arc;

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use crate::error::{Error, Result};
use crate::format::container;
use crate::format::edit::{Patch, Splice};
use crate::format::xml::{Element, Tree};

const CONTENT_TYPES: &str = "[Content_Types].xml";
pub const RELATIONSHIP_TYPES: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
const NO_RELATIONSHIPS: &str = r#"<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"/>"#;

#[derive(Debug, Clone)]
pub struct Package {
    archive: ZipArchive<Cursor<Arc<[u8]>>>,
    /// The parts that are new or edited. One without a text is removed.
    changed: BTreeMap<String, Option<String>>,
}

pub struct Relationship {
    pub id: String,
    /// The last word of the relationship's type, such as `worksheet`.
    pub kind: String,
    /// The name of the part that the relationship leads to.
    pub part: String,
}

pub fn damaged(cause: impl Display) -> Error {
    Error::new(format!("this is no XLSX workbook, or it is damaged ({cause}); save it as XLSX or CSV"))
}

impl Package {
    pub fn open(bytes: Arc<[u8]>) -> Result<Self> {
        container::check_members(&bytes)?;
        Ok(Self { archive: ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?, changed: BTreeMap::new() })
    }

    pub fn has(&self, part: &str) -> bool {
        self.changed.get(part).map_or_else(|| self.archive.index_for_name(part).is_some(), Option::is_some)
    }

    pub fn text(&self, part: &str) -> Result<String> {
        if let Some(Some(text)) = self.changed.get(part) {
            return Ok(text.clone());
        }
        let mut archive = self.archive.clone();
        let member = archive.by_name(part).map_err(|_| damaged(format_args!("it lacks {part}")))?;
        // `Package::open` has checked the stated size against the limits.
        let (size, mut text) = (member.size(), String::new());
        member
            .take(size + 1)
            .read_to_string(&mut text)
            .map_err(|cause| damaged(format_args!("{part}: {cause}")))?;
        Ok(text)
    }

    /// What `read` makes of the root element of a part.
    pub fn read<T>(&self, part: &str, read: impl FnOnce(Element) -> Result<T>) -> Result<T> {
        let text = self.text(part)?;
        read(parse(&text, part)?.root())
    }

    /// The relationships of a part to other parts. The package's own are those of the part `""`.
    pub fn relationships(&self, part: &str) -> Result<Vec<Relationship>> {
        let relationship = |element: Element| {
            Some(Relationship {
                id: element.value("Id")?.to_owned(),
                kind: element.value("Type")?.rsplit('/').next()?.to_owned(),
                part: resolve(part, element.value("Target")?),
            })
        };
        match relationships_part(part) {
            name if self.has(&name) => {
                self.read(&name, |root| Ok(root.children().filter_map(relationship).collect()))
            }
            _ => Ok(Vec::new()),
        }
    }

    /// The parts of one kind that `part` leads to.
    pub fn related(&self, part: &str, kind: &str) -> Result<Vec<String>> {
        let all = self.relationships(part)?.into_iter();
        Ok(all.filter(|found| found.kind == kind).map(|found| found.part).collect())
    }

    /// Applies the splices that `propose` makes for the root element of a part.
    pub fn edit(&mut self, part: &str, propose: impl FnOnce(Element) -> Result<Vec<Splice>>) -> Result<()> {
        let text = self.text(part)?;
        let splices = propose(parse(&text, part)?.root())?;
        self.splice(part, &text, splices)
    }

    /// `text` must be what the part holds now.
    pub fn splice(&mut self, part: &str, text: &str, splices: Vec<Splice>) -> Result<()> {
        if !splices.is_empty() {
            let edited = Patch::new(vec![splices])?.apply(text.as_bytes());
            self.changed.insert(part.to_owned(), Some(String::from_utf8(edited).map_err(damaged)?));
        }
        Ok(())
    }

    /// Adds a part that `owner` leads to. `{}` in `name` stands for the first number that makes it new.
    pub fn add(
        &mut self,
        owner: &str,
        kind: &str,
        name: &str,
        content_type: &str,
        text: String,
    ) -> Result<Relationship> {
        let mut names = (1..).map(|number: u32| name.replace("{}", &number.to_string()));
        let part = names.find(|part| !self.has(part)).unwrap_or_default();
        self.changed.insert(part.clone(), Some(text));
        self.edit(CONTENT_TYPES, |root| {
            let entry =
                format!(r#"<{}Override PartName="/{part}" ContentType="{content_type}"/>"#, root.prefix());
            Ok(vec![root.appending(&entry)])
        })?;
        let (taken, relationships) = (self.relationships(owner)?, relationships_part(owner));
        let mut ids = (1..).map(|number: u32| format!("rId{number}"));
        let id = ids.find(|id| taken.iter().all(|other| other.id != *id)).unwrap_or_default();
        if !self.has(&relationships) {
            self.changed.insert(relationships.clone(), Some(NO_RELATIONSHIPS.to_owned()));
        }
        self.edit(&relationships, |root| {
            let prefix = root.prefix();
            let entry = format!(
                r#"<{prefix}Relationship Id="{id}" Type="{RELATIONSHIP_TYPES}/{kind}" Target="/{part}"/>"#
            );
            Ok(vec![root.appending(&entry)])
        })?;
        Ok(Relationship { id, kind: kind.to_owned(), part })
    }

    /// Removes a part that only `owner` leads to.
    pub fn remove(&mut self, owner: &str, part: &str) -> Result<()> {
        self.changed.insert(part.to_owned(), None);
        for (list, attribute) in
            [(CONTENT_TYPES.to_owned(), "PartName"), (relationships_part(owner), "Target")]
        {
            self.edit(&list, |root| {
                let names_it =
                    |entry: &Element| entry.value(attribute).is_some_and(|name| resolve(owner, name) == part);
                Ok(root.children().filter(names_it).map(|entry| Splice::new(entry.span(), "")).collect())
            })?;
        }
        Ok(())
    }

    /// The archive with its changes. Every other member keeps its place and its packed bytes.
    pub fn pack(mut self) -> Result<Vec<u8>> {
        let mut packer = ZipWriter::new(Cursor::new(Vec::new()));
        for index in 0..self.archive.len() {
            let name = self
                .archive
                .name_for_index(index)
                .transpose()
                .map_err(damaged)?
                .unwrap_or_default()
                .into_owned();
            match self.changed.remove(&name) {
                Some(Some(text)) => pack_part(&mut packer, &name, &text)?,
                Some(None) => {}
                None => packer
                    .raw_copy_file(self.archive.by_index_raw(index).map_err(damaged)?)
                    .map_err(damaged)?,
            }
        }
        for (name, text) in &self.changed {
            text.iter().try_for_each(|text| pack_part(&mut packer, name, text))?;
        }
        Ok(packer.finish().map_err(damaged)?.into_inner())
    }
}

fn pack_part(packer: &mut ZipWriter<Cursor<Vec<u8>>>, name: &str, text: &str) -> Result<()> {
    // Neither the clock nor the system shows in the bytes.
    let options = SimpleFileOptions::default()
        .compression_method(CompressionMethod::Deflated)
        .last_modified_time(zip::DateTime::default())
        .system(zip::System::Unix)
        .large_file(text.len() >= 1 << 31);
    packer.start_file(name, options).map_err(damaged)?;
    packer.write_all(text.as_bytes()).map_err(damaged)
}

pub fn parse<'t>(text: &'t str, part: &str) -> Result<Tree<'t>> {
    Tree::parse(text).map_err(|cause| damaged(format_args!("{part}, {cause}")))
}

fn relationships_part(part: &str) -> String {
    match part.rsplit_once('/') {
        Some((folder, name)) => format!("{folder}/_rels/{name}.rels"),
        None => format!("_rels/{part}.rels"),
    }
}

/// The name of the part that `target` means, seen from the part `from`.
fn resolve(from: &str, target: &str) -> String {
    let mut path: Vec<_> = if target.starts_with('/') { Vec::new() } else { from.split('/').collect() };
    path.pop();
    for step in target.split('/') {
        match step {
            "" | "." => {}
            ".." => drop(path.pop()),
            _ => path.push(step),
        }
    }
    path.join("/")
}
