//! Finds the sheets of a workbook, and reads them.

use std::sync::Arc;

use rayon::prelude::*;
use ssfmt::DateSystem;

use super::cells::{self, RowSpans};
use super::notes;
use super::package::{Package, damaged};
use super::styles::Styles;
use crate::error::{Error, Result};
use crate::format::spreadsheet::sheet::Sheet;
use crate::format::xml::Element;

/// What an edit needs of a workbook, besides the cells of its sheets.
#[derive(Debug)]
pub struct Workbook {
    pub(super) package: Package,
    /// The name of the part that lists the sheets.
    pub(super) main_part: String,
    pub(super) styles: Styles,
    pub(super) styles_part: Option<String>,
    /// The worksheets stand in the same order as the sheets that were read.
    pub(super) worksheets: Vec<Worksheet>,
}

#[derive(Debug)]
pub struct Worksheet {
    pub part: String,
    /// The sheet's place among all tabs, by which a defined name refers to it. Charts have tabs too.
    pub tab: usize,
    pub spans: RowSpans,
}

/// A sheet as the main part lists it.
struct Tab {
    name: String,
    is_hidden: bool,
    relationship: String,
}

impl Workbook {
    pub fn read(bytes: Arc<[u8]>) -> Result<(Self, Vec<Sheet>)> {
        let package = Package::open(bytes)?;
        let main_part = main_part(&package)?;
        let (tabs, date_system) = package.read(&main_part, |root| {
            let tab = |sheet: Element| Tab {
                name: sheet.value("name").unwrap_or_default().to_owned(),
                is_hidden: sheet.value("state").is_some_and(|state| state != "visible"),
                relationship: sheet.value("id").unwrap_or_default().to_owned(),
            };
            let tabs = root.child("sheets").ok_or_else(|| damaged("it has no sheets"))?.children().map(tab);
            let from_1904 = root.child("workbookPr").and_then(|settings| settings.value("date1904"));
            let date_system = match from_1904 {
                Some("1" | "true") => DateSystem::Date1904,
                _ => DateSystem::Date1900,
            };
            Ok((tabs.collect::<Vec<_>>(), date_system))
        })?;
        let relationships = package.relationships(&main_part)?;
        let part_of = |kind: &str| {
            relationships.iter().find(|found| found.kind == kind).map(|found| found.part.clone())
        };
        let styles_part = part_of("styles");
        let styles = match &styles_part {
            Some(part) => package.read(part, |root| Ok(Styles::read(root, date_system)))?,
            None => Styles::default(),
        };
        let worksheets = tabs.into_iter().enumerate().filter_map(|(place, tab)| {
            let found = relationships
                .iter()
                .find(|found| found.id == tab.relationship && found.kind == "worksheet")?;
            Some((place, tab, &found.part))
        });
        let worksheets: Vec<_> = worksheets.collect();
        let (strings, texts) = rayon::join(
            || {
                part_of("sharedStrings")
                    .map_or(Ok(Vec::new()), |part| cells::shared_strings(&package.text(&part)?))
            },
            || worksheets.iter().map(|(.., part)| package.text(part)).collect::<Result<Vec<_>>>(),
        );
        let strings = strings?;
        let read = worksheets.into_par_iter().zip(texts?).map(|((place, tab, part), text)| {
            let (sheet, spans) = cells::read_sheet(&text, &strings, &styles)?;
            let sheet = Sheet {
                name: tab.name,
                is_hidden: tab.is_hidden,
                notes: notes::read(&package, part)?,
                ..sheet
            };
            Ok((Worksheet { part: part.clone(), tab: place, spans }, sheet))
        });
        let (worksheets, sheets) = read.collect::<Result<Vec<_>>>()?.into_iter().unzip();
        Ok((Self { package, main_part, styles, styles_part, worksheets }, sheets))
    }
}

fn main_part(package: &Package) -> Result<String> {
    let other_format =
        |name| Error::new(format!("this spreadsheet is in the {name} format; save it as XLSX"));
    match package.related("", "officeDocument")?.into_iter().next() {
        Some(part) if part.ends_with(".bin") => Err(other_format("XLSB")),
        Some(part) => Ok(part),
        None if package.has("content.xml") => Err(other_format("ODS")),
        None if package.has("Index/Document.iwa") => Err(other_format("Numbers")),
        None => Err(damaged("the archive holds no workbook")),
    }
}
