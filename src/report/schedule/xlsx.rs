//! The schedule as a workbook, with a sheet of welds and one of totals.

use rust_xlsxwriter::{Color, DocProperties, ExcelDateTime, Format, Workbook, Worksheet, XlsxError};

use super::grid::Table;
use super::rows::Schedule;
use crate::report::safe;
use crate::report::sheet::Cell;

/// Excel's own limit is 32,767, and an escaped control character takes several.
const CELL_CHARACTERS: usize = 4_000;

pub fn render(schedule: &Schedule) -> Result<Vec<u8>, XlsxError> {
    let mut workbook = Workbook::new();
    // The same input gives the same bytes, so the clock is not asked.
    let properties = DocProperties::new().set_creation_datetime(&ExcelDateTime::from_ymd(2000, 1, 1)?);
    workbook.set_properties(&properties.set_title("Weld schedule"));

    let welds = workbook.add_worksheet().set_name("Welds")?;
    fill(welds, &schedule.table)?;
    welds.autofilter(0, 0, schedule.table.rows.len() as u32, schedule.table.headings.len() as u16 - 1)?;

    let totals = workbook.add_worksheet().set_name("Totals")?;
    fill(totals, &schedule.totals)?;
    for (row, note) in (schedule.totals.rows.len() as u32 + 2..).zip(&schedule.notes) {
        totals.write_string(row, 0, safe::clipped(note, CELL_CHARACTERS))?;
    }
    workbook.save_to_buffer()
}

fn fill(sheet: &mut Worksheet, table: &Table) -> Result<(), XlsxError> {
    let (bold, open) =
        (Format::new().set_bold(), Format::new().set_bold().set_background_color(Color::RGB(0xFF_E6_99)));
    sheet.set_landscape().set_print_fit_to_pages(1, 0).set_repeat_rows(0, 0)?.set_freeze_panes(1, 0)?;
    for (column, heading) in (0..).zip(&table.headings) {
        let title = heading.cell().to_string();
        let sample =
            table.rows.iter().take(1000).map(|row| row[usize::from(column)].to_string().chars().count());
        sheet.set_column_width(
            column,
            sample.chain([title.chars().count()]).max().unwrap_or(0).min(60) as f64 + 4.0,
        )?;
        sheet.write_string_with_format(0, column, title, &bold)?;
    }
    for (row, cells) in (1..).zip(&table.rows) {
        for (column, cell) in (0..).zip(cells) {
            match cell {
                Cell::Empty => continue,
                Cell::Number(number) => sheet.write_number(row, column, *number)?,
                Cell::Text(text) => sheet.write_string(row, column, safe::clipped(text, CELL_CHARACTERS))?,
                Cell::Open(text) => sheet.write_string_with_format(
                    row,
                    column,
                    safe::clipped(text, CELL_CHARACTERS),
                    &open,
                )?,
            };
        }
    }
    Ok(())
}
