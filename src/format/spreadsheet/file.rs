//! Opens a spreadsheet of either kind, told by its content.

use super::separated::{self, AreHeadings};
use super::sheet::Sheet;
use super::xlsx::Workbook;
use crate::error::{Error, Result};
use crate::format::encoding;

#[derive(Debug)]
pub struct Spreadsheet {
    /// The sheets stand in the order of their tabs. A text file has one sheet.
    pub sheets: Vec<Sheet>,
    pub storage: Storage,
}

#[derive(Debug)]
pub enum Storage {
    Separated { separator: char },
    Workbook(Box<Workbook>),
}

impl Spreadsheet {
    /// Reads all sheets. In a text file, the line with the headings tells the separator.
    pub fn read(bytes: &[u8], are_headings: AreHeadings) -> Result<Self> {
        match bytes {
            [b'P', b'K', 3, 4, ..] => {
                let (workbook, sheets) = Workbook::read(bytes.into())?;
                Ok(Self { sheets, storage: Storage::Workbook(Box::new(workbook)) })
            }
            [0xD0, 0xCF, 0x11, 0xE0, ..] => Err(Error::new(
                "this workbook is in the old XLS format, or has a password; save it as XLSX, without a password",
            )),
            _ => {
                let text = encoding::decode(bytes, None)?.text;
                let separator = separated::separator(&text, are_headings).unwrap_or(',');
                let sheet = separated::read(&text, separator)?;
                Ok(Self { sheets: vec![sheet], storage: Storage::Separated { separator } })
            }
        }
    }
}
