//! Model text and tables in Markdown.

use std::fmt::{Result, Write};

use crate::finding::safe;

const ROWS: usize = 20;

/// Model text that is neither markup nor a link. `#12` and `@name` would notify people.
pub fn plain(text: &str) -> String {
    let mut out = String::new();
    for character in safe::line(text).chars() {
        match character {
            '<' => out.push_str("&lt;"),
            '&' => out.push_str("&amp;"),
            '#' | '@' => out.extend([character, '\u{2060}']),
            '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '~' | '$' => out.extend(['\\', character]),
            _ => out.push(character),
        }
    }
    out
}

/// A table of the first few rows, which says how many more there are.
pub fn table<const N: usize>(out: &mut String, header: [&str; N], rows: Vec<[String; N]>) -> Result {
    whole_table(out, header, &rows[..rows.len().min(ROWS)])?;
    match rows.len().saturating_sub(ROWS) {
        0 => Ok(()),
        rest => writeln!(out, "\nThe table leaves out {rest} more rows."),
    }
}

pub fn whole_table<const N: usize>(out: &mut String, header: [&str; N], rows: &[[String; N]]) -> Result {
    if rows.is_empty() {
        return Ok(());
    }
    writeln!(out, "\n| {} |\n|{}", header.join(" | "), "---|".repeat(N))?;
    rows.iter()
        .try_for_each(|row| writeln!(out, "| {} |", row.each_ref().map(|cell| plain(cell)).join(" | ")))
}
