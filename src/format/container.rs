//! Zip and gzip around a model. The output gets the same container, with its other members intact.

use std::borrow::Cow;
use std::cell::Cell;
use std::fmt::Display;
use std::io::{self, Cursor, Read, Write};

use flate2::read::MultiGzDecoder;
use flate2::{Compression, GzBuilder};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use super::sniff::InputFormat;
use crate::error::{Error, Result};
use crate::limits::{UNPACKED_GRACE, UNPACKED_RATIO, UNPACKED_SIZE};

#[derive(Debug, Clone)]
pub enum Container {
    Bare,
    Gzip,
    Zip { model_index: usize, model_name: String },
}

pub fn is_packed(bytes: &[u8]) -> bool {
    matches!(bytes, [0x1F, 0x8B, ..] | [b'P', b'K', 3 | 5 | 7, ..])
}

/// Takes a model out of its container. A bare model is borrowed, and not copied.
pub fn unpack(bytes: &[u8]) -> Result<(Cow<'_, [u8]>, Container)> {
    match bytes {
        [0x1F, ..] if is_packed(bytes) => {
            let read = Cell::new(0);
            let model = inflate(MultiGzDecoder::new(Counted { rest: bytes, read: &read }), || read.get())?;
            Ok((model.into(), Container::Gzip))
        }
        _ if is_packed(bytes) => unzip(bytes),
        _ => Ok((bytes.into(), Container::Bare)),
    }
}

/// Whether an archive has a model among its members. Only the first bytes of each member are read.
#[cfg(feature = "cli")]
pub fn holds_model(mut archive: impl Read + io::Seek) -> bool {
    let is_model = |member: &mut dyn Read| {
        let mut start = Vec::new();
        member.take(1 << 14).read_to_end(&mut start).is_ok()
            && InputFormat::is_ifc(&start)
            && InputFormat::of(&start) != Some(InputFormat::Psd)
    };
    is_model(&mut MultiGzDecoder::new(&mut archive))
        || ZipArchive::new(archive).is_ok_and(|mut zip| {
            (0..zip.len()).any(|index| zip.by_index(index).is_ok_and(|mut member| is_model(&mut member)))
        })
}

fn damaged(cause: impl Display) -> Error {
    Error::new(format!("the archive is damaged, truncated or encrypted ({cause})"))
}

fn check_size(unpacked: u64, packed: u64) -> Result<()> {
    if unpacked > UNPACKED_SIZE {
        Err(Error::new(format!(
            "the archive unpacks to more than the limit of {} GiB; unpack it first",
            UNPACKED_SIZE >> 30
        )))
    } else if unpacked > UNPACKED_GRACE.max(packed.saturating_mul(UNPACKED_RATIO)) {
        Err(Error::new(format!(
            "the archive unpacks past the limit of {UNPACKED_RATIO} times its size; if it is sound, unpack it first"
        )))
    } else {
        Ok(())
    }
}

/// Unpacks all of `reader`. It fails as soon as the size passes the limits for the `packed` bytes read so
/// far.
fn inflate(mut reader: impl Read, packed: impl Fn() -> u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    while reader.by_ref().take(1 << 20).read_to_end(&mut bytes).map_err(damaged)? > 0 {
        check_size(bytes.len() as u64, packed())?;
    }
    Ok(bytes)
}

struct Counted<'b> {
    rest: &'b [u8],
    read: &'b Cell<u64>,
}

impl Read for Counted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.rest.read(buffer).inspect(|&count| self.read.set(self.read.get() + count as u64))
    }
}

fn unzip(bytes: &[u8]) -> Result<(Cow<'_, [u8]>, Container)> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    if archive.has_duplicate_names() {
        return Err(damaged("two members have one name"));
    }
    let mut models = Vec::new();
    for index in 0..archive.len() {
        let name =
            archive.name_for_index(index).transpose().map_err(damaged)?.unwrap_or_default().into_owned();
        if name.split(['/', '\\']).any(|part| part == "__MACOSX" || part.starts_with("._")) {
            continue;
        }
        let mut start = Vec::new();
        let read = archive
            .by_index(index)
            .map_err(damaged)
            .and_then(|member| member.take(1 << 14).read_to_end(&mut start).map_err(damaged));
        match read {
            // Another member may be locked or packed in a way that we cannot read; it is only copied.
            Err(error) if name.to_ascii_lowercase().contains(".ifc") => return Err(error),
            _ if InputFormat::of(&start).is_none_or(|format| format == InputFormat::Psd) => {}
            // A part in STEP is no model. A header may be too long to show its schema here.
            _ if InputFormat::is_ifc(&start) || name.to_ascii_lowercase().ends_with(".ifc") => {
                models.push((index, name))
            }
            _ => {}
        }
    }
    let (index, name) = match &models[..] {
        [only] => only.clone(),
        [] => return Err(Error::new("the archive holds no IFC model")),
        several => {
            let names: Vec<_> = several.iter().take(5).map(|(_, name)| name.as_str()).collect();
            return Err(Error::new(format!(
                "the archive holds several models ({}); unpack it, and migrate the folder",
                names.join(", ")
            )));
        }
    };
    let member = archive.by_index(index).map_err(damaged)?;
    let (size, packed) = (member.size(), member.compressed_size().min(bytes.len() as u64));
    check_size(size, packed)?;
    let model = inflate(member.take(size + 1), || packed)?;
    if model.len() as u64 != size {
        return Err(damaged("a member does not have its stated size"));
    }
    Ok((model.into(), Container::Zip { model_index: index, model_name: name }))
}

/// The name that a converted ifcXML file gets.
pub fn step_name(name: &str) -> String {
    format!(
        "{}.ifc",
        name.rsplit_once('.')
            .filter(|(_, extension)| !extension.contains('/'))
            .map_or(name, |(stem, _)| stem)
    )
}

/// Writes the model that `fill` gives, of `size` bytes, in a container like `original`. A model that was
/// translated gets a name that ends in `.ifc`.
pub fn pack(
    container: &Container,
    original: &[u8],
    input_format: InputFormat,
    size: u64,
    out: &mut dyn Write,
    fill: impl Fn(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let is_translated = input_format.is_translated();
    match container {
        Container::Bare => fill(out),
        Container::Gzip => {
            let header = MultiGzDecoder::new(original).header().cloned().unwrap_or_default();
            let mut builder = GzBuilder::new().mtime(header.mtime());
            if let Some(name) = header.filename() {
                builder = builder.filename(if is_translated {
                    step_name(&String::from_utf8_lossy(name)).into_bytes()
                } else {
                    name.to_vec()
                });
            }
            if let Some(comment) = header.comment() {
                builder = builder.comment(comment);
            }
            let mut packer = builder.write(out, Compression::default());
            fill(&mut packer)?;
            packer.try_finish()
        }
        Container::Zip { model_index, model_name } => {
            let mut archive = ZipArchive::new(Cursor::new(original))?;
            let mut packer = ZipWriter::new(Cursor::new(Vec::new()));
            packer.set_raw_comment(archive.comment().into())?;
            for index in 0..archive.len() {
                let member = archive.by_index_raw(index)?;
                if index != *model_index {
                    packer.raw_copy_file(member)?;
                    continue;
                }
                let stored = member.compression() == CompressionMethod::Stored;
                let options = SimpleFileOptions::default()
                    .compression_method(if stored {
                        CompressionMethod::Stored
                    } else {
                        CompressionMethod::Deflated
                    })
                    .last_modified_time(member.last_modified().unwrap_or_default())
                    // Otherwise the bytes would tell which operating system wrote them.
                    .system(zip::System::Unix)
                    .unix_permissions(member.unix_mode().unwrap_or(0o644))
                    .large_file(size >= u64::from(u32::MAX) - (1 << 20));
                packer.start_file(
                    if is_translated { step_name(model_name) } else { model_name.clone() },
                    options,
                )?;
                fill(&mut packer)?;
            }
            out.write_all(&packer.finish()?.into_inner())
        }
    }
}

/// Checks the stated size of each member against the limits, for an archive that other code will unpack.
#[cfg(feature = "report")]
pub fn check_members(bytes: &[u8]) -> Result<()> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    (0..archive.len()).try_for_each(|index| {
        check_size(archive.by_index_raw(index).map_err(damaged)?.size(), bytes.len() as u64)
    })
}
