//! A shop that keeps a register: it types into the rows, gets a new model, and revises.

use crate::revisions::{Joint, Piece, Row, column};
use crate::scratch::{Migrated, Scratch};

pub const HIDDEN: [&str; 2] = ["reweld question", "reweld trace"];
pub const THROAT: &str = "NominalThroatThickness [mm]";

/// A beam of this mark, `y` from the origin, with a weld of leg 6 at each of these places. Its welds'
/// GlobalIds start at `first_id`.
pub fn piece(mark: &str, y: usize, first_id: usize, places: &[usize]) -> Piece {
    let joint =
        |(id, &at): (usize, &usize)| Joint { name: format!("{} {at}", y % 1000), id, at, size: ("z", 6) };
    Piece { mark: mark.into(), y, joints: (first_id..).zip(places).map(joint).collect() }
}

pub struct Shop {
    pub scratch: Scratch,
    pub rows: Vec<Row>,
}

impl Shop {
    pub fn starts(model: String, flags: &str) -> Self {
        let scratch = Scratch::with("in", model);
        Self { rows: scratch.sheet(&format!("in {flags}")), scratch }
    }

    pub fn types(mut self, row: usize, cells: &[(&str, &str)]) -> Self {
        self.rows[row].extend(cells.iter().map(|&(heading, text)| (heading.into(), text.into())));
        self
    }

    /// Adds a copy of a row at the end, as for a repair.
    pub fn copies(mut self, row: usize) -> Self {
        self.rows.push(self.rows[row].clone());
        self
    }

    pub fn deletes_columns(mut self, headings: &[&str]) -> Self {
        self.rows.iter_mut().for_each(|row| row.retain(|heading, _| !headings.contains(&&**heading)));
        self
    }

    /// Saves the rows as they are now, and migrates the model with them as `flag` and `more_flags` say.
    #[track_caller]
    pub fn migrates(&self, flag: &str, more_flags: &str) -> Migrated {
        self.scratch.save("now.csv", &self.rows);
        self.scratch.migrate(&format!("{flag} now.csv {more_flags}"))
    }

    /// The error that the rows get as a sheet of decisions.
    #[track_caller]
    pub fn error_as_decisions(&self) -> String {
        self.scratch.save("now.csv", &self.rows);
        self.scratch.run("diff in --decisions now.csv").exits(2).err
    }

    /// Each weld is signed by a welder who is named for it.
    pub fn signs(mut self) -> Self {
        self.rows.iter_mut().for_each(|row| drop(row.insert("Welder".into(), row["Name"].clone())));
        self
    }

    pub fn gets(self, model: String) -> Self {
        self.scratch.write("in", model);
        self
    }

    pub fn revises(self, flags: &str) -> Self {
        self.scratch.save("last.csv", &self.rows);
        Self { rows: self.scratch.sheet(&format!("in --previous last.csv {flags}")), ..self }
    }

    /// The codes of the warnings of the last revision.
    pub fn warnings(&self, flags: &str) -> Vec<String> {
        let report =
            self.scratch.run(&format!("diff in --previous last.csv --format json {flags}")).exits(0).json();
        crate::scratch::codes(&report["files"][0], "warning")
    }

    pub fn column(&self, heading: &str) -> Vec<&str> {
        column(&self.rows, heading)
    }
}
