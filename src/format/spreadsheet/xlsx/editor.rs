//! Makes changes in a workbook, and reads the result back.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::changes::{NewValue, SheetChanges};
use super::columns::ColumnRuns;
use super::package::{Package, damaged, parse};
use super::rows::RowEditor;
use super::styles::Styles;
use super::workbook::Workbook;
use super::{formulas, notes};
use crate::error::{Error, Result};
use crate::format::edit::Splice;
use crate::format::spreadsheet::address::{Address, Area, MOST_COLUMNS, MOST_ROWS};
use crate::format::spreadsheet::sheet::{Cell, Content, Row, Sheet};
use crate::format::xml::Element;

/// The characters that a cell has room for, counted in UTF-16.
const LONGEST_TEXT: usize = 32_767;

/// The bytes of `workbook` with these changes. `sheets` must be those that were read with it.
///
/// It fails, with the cause, where a change would damage or hide something that a person has made.
pub fn edit(workbook: &Workbook, sheets: &[Sheet], all_changes: &[SheetChanges]) -> Result<Vec<u8>> {
    let (mut package, mut styles) = (workbook.package.clone(), workbook.styles.clone());
    if !package.related(&workbook.main_part, "vbaProject")?.is_empty() {
        return Err(Error::new("it has macros, which an XLSX file cannot hold; save it as XLSX first"));
    } else if package.has("_xmlsignatures/origin.sigs") {
        return Err(Error::new(
            "it is signed, and any change would break the signature; save a copy without it",
        ));
    }
    for changes in all_changes {
        check_room(&sheets[changes.sheet], changes)?;
        edit_sheet(workbook, &sheets[changes.sheet], changes, &mut package, &mut styles)?;
    }
    if let Some(part) = &workbook.styles_part {
        package.edit(part, |root| styles.additions(root))?;
    }
    let has_formulas = sheets
        .iter()
        .flat_map(|sheet| &sheet.rows)
        .flat_map(|row| &row.cells)
        .any(|cell| cell.formula.is_some());
    if has_formulas && all_changes.iter().any(|changes| changes.values().next().is_some()) {
        package.edit(&workbook.main_part, |root| Ok(Vec::from_iter(ask_to_calculate(root))))?;
    }
    let bytes = package.pack()?;
    read_back(&bytes, sheets, all_changes)?;
    Ok(bytes)
}

/// Each new value must fit its cell, and be seen there and in no other row.
fn check_room(sheet: &Sheet, changes: &SheetChanges) -> Result<()> {
    let mut merged_by_column = FxHashMap::<u32, BTreeMap<u32, Area>>::default();
    for area in &sheet.merged {
        for column in area.first.column..=area.last.column {
            merged_by_column.entry(column).or_default().insert(area.first.row, *area);
        }
    }
    for (address, value) in changes.values() {
        let above =
            merged_by_column.get(&address.column).and_then(|areas| areas.range(..=address.row).next_back());
        let merged = above.map(|(_, area)| area).filter(|area| area.contains(address));
        let cause = match (value, merged) {
            _ if address.row >= MOST_ROWS || address.column >= MOST_COLUMNS => {
                "is beyond the end of a sheet".to_owned()
            }
            (NewValue::Text(text), _)
                if text.len() > LONGEST_TEXT && text.encode_utf16().count() > LONGEST_TEXT =>
            {
                format!("would have more than the {LONGEST_TEXT} characters that a cell can hold")
            }
            (_, Some(area)) if area.first != address || area.last.row > address.row => {
                format!("must change, but is merged with other cells ({area}); unmerge them")
            }
            _ => continue,
        };
        return Err(Error::new(format!("{address} of the sheet {} {cause}", sheet.name)));
    }
    Ok(())
}

fn edit_sheet(
    workbook: &Workbook,
    sheet: &Sheet,
    changes: &SheetChanges,
    package: &mut Package,
    styles: &mut Styles,
) -> Result<()> {
    let worksheet = &workbook.worksheets[changes.sheet];
    let (xml, rows) = (package.text(&worksheet.part)?, &worksheet.spans.all);
    // All but the rows is small enough to be parsed as a tree.
    let frame = [&xml[..rows.start], &xml[rows.end..]].concat();
    let frame = parse(&frame, &worksheet.part)?;
    let root = frame.root();
    root.child("sheetData").and_then(Element::inner).ok_or_else(|| damaged("a sheet has no cells"))?;

    let columns = ColumnRuns::read(root);
    let mut editor = RowEditor {
        xml: &xml,
        spans: &worksheet.spans,
        prefix: root.prefix(),
        columns: &columns,
        styles,
        pattern_rows: FxHashMap::default(),
    };
    let mut splices = Vec::new();
    for row in &changes.rows {
        splices.extend(editor.change(row)?);
    }
    let outdated = formulas::outdated_columns(sheet, changes);
    for row in sheet.rows.iter().filter(|_| !outdated.is_empty()) {
        let is_replaced = |column| {
            changes.cell(Address { row: row.number, column }).is_some_and(|cell| cell.value.is_some())
        };
        let is_outdated = |&column: &u32| {
            row.cell(column).is_some_and(|cell| cell.formula.is_some()) && !is_replaced(column)
        };
        let columns: Vec<_> = outdated.iter().copied().filter(is_outdated).collect();
        if !columns.is_empty() {
            splices.extend(editor.forget_results(row.number, &columns)?);
        }
    }

    let mut in_frame = Vec::from_iter(columns.changed(root, &changes.columns));
    in_frame.extend(notes::change(package, &worksheet.part, root, changes)?);
    in_frame.extend(root.child("dimension").and_then(|dimension| {
        let old = Area::parse(dimension.value("ref")?)?;
        let new = changes.values().fold(old, |area, (address, _)| area.reaching(address));
        (new != old).then(|| dimension.setting("ref", &new.to_string()))
    }));
    if let Some(growth) = &changes.growth {
        in_frame.extend(root.child("autoFilter").and_then(|filter| growth.of_element(filter)));
        package.edit(&workbook.main_part, |root| Ok(growth.of_names(root, worksheet.tab)))?;
        for table in package.related(&worksheet.part, "table")? {
            package.edit(&table, |root| growth.of_table(root, sheet, changes))?;
        }
    }
    splices.extend(in_frame.into_iter().map(|splice| match splice.span.start > rows.start {
        true => splice.shifted(rows.len()),
        false => splice,
    }));
    package.splice(&worksheet.part, &xml, splices)?;

    // Excel takes a workbook for damaged if its list of formulas names a cell that has none. It makes a new list.
    if changes.values().any(|(address, _)| sheet.cell(address).is_some_and(|cell| cell.formula.is_some())) {
        for list in package.related(&workbook.main_part, "calcChain")? {
            package.remove(&workbook.main_part, &list)?;
        }
    }
    Ok(())
}

fn ask_to_calculate(workbook: Element) -> Option<Splice> {
    const BEFORE_SETTINGS: [&str; 4] = ["sheets", "functionGroups", "externalReferences", "definedNames"];
    if let Some(settings) = workbook.child("calcPr") {
        return Some(settings.setting("fullCalcOnLoad", "1"));
    }
    let place =
        workbook.children().filter(|child| BEFORE_SETTINGS.contains(&child.name())).last()?.span().end;
    Some(Splice::new(place..place, format!(r#"<{}calcPr fullCalcOnLoad="1"/>"#, workbook.prefix())))
}

/// Compares every cell of the edited workbook with what it was, or with what it was to become.
fn read_back(bytes: &[u8], old_sheets: &[Sheet], all_changes: &[SheetChanges]) -> Result<()> {
    let (_, new_sheets) = Workbook::read(bytes.into())?;
    let differs = |what: String| Error::new(format!("{what} does not read back as it was written"));
    if new_sheets.len() != old_sheets.len() {
        return Err(differs("the list of sheets".to_owned()));
    }
    let none = SheetChanges::default();
    for (index, (old, new)) in old_sheets.iter().zip(&new_sheets).enumerate() {
        let changes = all_changes.iter().find(|changes| changes.sheet == index).unwrap_or(&none);
        if let Some(address) = first_difference(old, new, changes) {
            return Err(differs(format!("{address} of the sheet {}", old.name)));
        }
    }
    Ok(())
}

fn first_difference(old: &Sheet, new: &Sheet, changes: &SheetChanges) -> Option<Address> {
    let is_right =
        |address| match (changes.cell(address).and_then(|cell| cell.value.as_ref()), new.cell(address)) {
            (Some(NewValue::Empty), cell) => cell.is_none(),
            (Some(NewValue::Text(text)), None) => text.trim().is_empty(),
            (Some(NewValue::Text(text)), Some(cell)) => cell.verbatim() == text.replace("\r\n", "\n"),
            (Some(NewValue::Number { value, .. }), cell) => cell.and_then(Cell::number) == Some(*value),
            (None, cell) => match (old.cell(address), cell) {
                (Some(before), Some(Cell { content: Content::Uncalculated, formula, .. })) => {
                    before.formula == *formula
                }
                (before, after) => before == after,
            },
        };
    let has_changed = |row: &&Row| {
        old.row(row.number).zip(new.row(row.number)).is_none_or(|(before, after)| before.cells != after.cells)
    };
    let rows = old.rows.iter().chain(&new.rows).filter(has_changed);
    let cells =
        rows.flat_map(|row| row.cells.iter().map(|cell| Address { row: row.number, column: cell.column }));
    cells.chain(changes.values().map(|(address, _)| address)).find(|&address| !is_right(address))
}
