//! Opens the file of a schedule that has come back, as decisions or as the register.

use super::headings::are_headings;
use super::last_rows::LastRows;
use crate::error::{Error, ErrorKind, Result};
use crate::format::spreadsheet::Spreadsheet;
use crate::migrate::answers::{Decisions, Register, ReturnedFile};
use crate::shop::columns::Column;

fn open(bytes: &[u8], name: &str) -> Result<ReturnedFile> {
    let _phase = tracing::debug_span!("read the sheet").entered();
    let read = || {
        let file = ReturnedFile {
            spreadsheet: Spreadsheet::read(bytes, are_headings)?.into(),
            name: name.to_owned(),
        };
        LastRows::check(&file).map(|()| file)
    };
    read().map_err(|error: Error| error.about(ErrorKind::Sheet))
}

impl Decisions {
    /// Reads a schedule that a person has filled in: an XLSX workbook, or CSV with any usual
    /// separator, decimal sign and encoding.
    ///
    /// # Errors
    /// If it is neither, or has no `GlobalId` column. Its cells are checked against a model.
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        open(bytes, "the decisions").map(Self)
    }

    /// The same sheet, which messages call `name`.
    #[must_use]
    pub fn named(self, name: &str) -> Self {
        Self(ReturnedFile { name: name.to_owned(), ..self.0 })
    }
}

impl Register {
    /// Reads the last schedule that was issued, as [`Decisions::parse`] does.
    ///
    /// # Errors
    /// Fails where [`Decisions::parse`] does.
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        open(bytes, "the last schedule").map(Self)
    }

    /// The same sheet, which messages call `name`.
    #[must_use]
    pub fn named(self, name: &str) -> Self {
        Self(ReturnedFile { name: name.to_owned(), ..self.0 })
    }

    /// Whether the shop has made this sheet its register: it has columns of its own with entries, or has been
    /// through a revision. Otherwise it may as well be a sheet of decisions.
    pub fn is_kept(&self) -> bool {
        let last = LastRows::read(&self.0);
        last.rows().any(|row| row.has_own_entries() || row.cell(Column::ChangedIn).is_some())
    }

    /// Whether the sheet has the numbers of the welds. Otherwise it can only be a sheet of decisions.
    pub fn has_numbers(&self) -> bool {
        LastRows::read(&self.0).has_numbers()
    }
}
