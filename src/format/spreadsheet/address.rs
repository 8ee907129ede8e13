//! Where a cell is, and how a spreadsheet names it.

use std::fmt;

/// The rows and columns that a worksheet has room for.
pub const MOST_ROWS: u32 = 1 << 20;
pub const MOST_COLUMNS: u32 = 1 << 14;

/// The place of a cell. Rows and columns count from 0, so `B3` is row 2 of column 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Address {
    pub row: u32,
    pub column: u32,
}

/// A rectangle of cells, such as `B3:D9`. Both corners belong to it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Area {
    pub first: Address,
    pub last: Address,
}

pub fn column_letters(column: u32) -> String {
    let digits = std::iter::successors(Some(column), |column| (column / 26).checked_sub(1));
    let letters: Vec<_> = digits.map(|column| char::from(b'A' + (column % 26) as u8)).collect();
    String::from_iter(letters.iter().rev())
}

pub fn column_of_letters(letters: &str) -> Option<u32> {
    if !(1..=3).contains(&letters.len()) || !letters.bytes().all(|byte| byte.is_ascii_alphabetic()) {
        return None;
    }
    let number = letters.bytes().fold(0, |number, byte| number * 26 + u32::from(byte & 0x1F));
    Some(number - 1).filter(|&column| column < MOST_COLUMNS)
}

impl Address {
    /// Reads `B3` or `$B$3`.
    pub fn parse(text: &str) -> Option<Self> {
        let (letters, digits) = text.split_at(text.find(|sign: char| sign.is_ascii_digit())?);
        let row = digits.parse::<u32>().ok()?.checked_sub(1).filter(|&row| row < MOST_ROWS)?;
        Some(Self { row, column: column_of_letters(letters.trim_matches('$'))? })
    }
}

impl Area {
    /// Reads `B3:D9`, or one address.
    pub fn parse(text: &str) -> Option<Self> {
        let (first, last) = text.split_once(':').unwrap_or((text, text));
        Some(Self { first: Address::parse(first)?, last: Address::parse(last)? })
    }

    pub fn contains(&self, cell: Address) -> bool {
        (self.first.row..=self.last.row).contains(&cell.row)
            && (self.first.column..=self.last.column).contains(&cell.column)
    }

    /// The same area, grown down and to the right as far as `corner`.
    pub fn reaching(self, corner: Address) -> Self {
        let last =
            Address { row: self.last.row.max(corner.row), column: self.last.column.max(corner.column) };
        Self { last, ..self }
    }

    /// The area as a defined name spells it: `$B$3:$D$9`.
    pub fn absolute(&self) -> String {
        [self.first, self.last]
            .map(|corner| format!("${}${}", column_letters(corner.column), corner.row + 1))
            .join(":")
    }
}

impl fmt::Display for Address {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}{}", column_letters(self.column), u64::from(self.row) + 1)
    }
}

impl fmt::Display for Area {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}:{}", self.first, self.last)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_are_lettered_as_in_a_spreadsheet() {
        let (columns, letters) = ([0, 25, 26, 701, 702], ["A", "Z", "AA", "ZZ", "AAA"]);
        assert_eq!(columns.map(column_letters), letters);
        assert_eq!(letters.map(column_of_letters), columns.map(Some));
        assert_eq!(Address::parse("$AB$12"), Some(Address { row: 11, column: 27 }));
        assert_eq!(["A0", "12", "XFE1", "A1048577"].map(Address::parse), [None; 4]);
    }
}
