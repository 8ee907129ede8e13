//! Finds the formulas whose stored results an edit makes old.
//!
//! Excel calculates a whole workbook again when it is asked to. LibreOffice and most readers trust a
//! stored result, so on the edited sheet the results that may be old are taken out.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use super::changes::SheetChanges;
use crate::format::spreadsheet::address::{Address, MOST_COLUMNS, column_of_letters};
use crate::format::spreadsheet::sheet::Sheet;

/// The columns of `sheet` that hold formulas whose results may depend on a changed cell.
pub fn outdated_columns(sheet: &Sheet, changes: &SheetChanges) -> Vec<u32> {
    let cells = sheet.rows.iter().flat_map(|row| &row.cells).filter(|cell| cell.formula.is_some());
    let mut dependencies = BTreeSet::new();
    for cell in cells.filter(|cell| !changes.value_columns.contains(&cell.column)) {
        let read = columns_read(cell.formula.as_deref().map_or("", |text| text));
        dependencies.extend(read.into_iter().map(|columns| (cell.column, columns.into_inner())));
    }
    let mut changed: BTreeSet<_> = changes.values().map(|(address, _)| address.column).collect();
    let mut outdated = BTreeSet::new();
    loop {
        let reached = dependencies.iter().filter(|(column, (first, last))| {
            !outdated.contains(column) && changed.range(first..=last).next().is_some()
        });
        let reached: Vec<u32> = reached.map(|(column, _)| *column).collect();
        if reached.is_empty() {
            return outdated.into_iter().collect();
        }
        outdated.extend(&reached);
        changed.extend(reached);
    }
}

/// The columns that a formula refers to. One with a name, a table or another sheet may read any.
fn columns_read(formula: &str) -> Vec<RangeInclusive<u32>> {
    let any = vec![0..=MOST_COLUMNS];
    let code = formula.split('"').step_by(2).collect::<Vec<_>>().join(" ").to_ascii_uppercase();
    if ["[", "!", "INDIRECT(", "OFFSET("].iter().any(|sign| code.contains(sign)) {
        return any;
    }
    let column = |end: &str| Address::parse(end).map(|cell| cell.column);
    let mut columns = Vec::new();
    for word in
        code.split_inclusive('(').flat_map(|part| part.split(|sign: char| "+-*/^&=<>%,; ){}".contains(sign)))
    {
        let is_constant = word.is_empty() || word.parse::<f64>().is_ok() || ["TRUE", "FALSE"].contains(&word);
        let ends = match word.split_once(':') {
            _ if is_constant || word.ends_with('(') => continue,
            Some((first, last)) => {
                [first, last].map(|end| column(end).or(column_of_letters(end.trim_matches('$'))))
            }
            None => [column(word); 2],
        };
        let [Some(first), Some(last)] = ends else { return any };
        columns.push(first.min(last)..=first.max(last));
    }
    columns
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_formula_reads_the_columns_that_it_names() {
        assert_eq!(columns_read(r#"IF($C2>2.5,"A1!",SUM(E:G))*2"#), [2..=2, 4..=6]);
        assert_eq!(columns_read("TODAY()+1"), []);
        for formula in ["Rate*B2", "Welders!A1", "Table1[Mass]", "SUM(2:9)"] {
            assert_eq!(columns_read(formula), [0..=MOST_COLUMNS], "{formula}");
        }
    }
}
