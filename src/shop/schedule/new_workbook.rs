//! The schedule as a new workbook, with a sheet of welds and one of totals. Cells keep their full values,
//! and their formats round them.
//!
//! The sheet of welds has three blocks of columns: what a welder needs, what the office needs, and the
//! sign-off. Only the first and the last are printed, side by side on the width of one page.

use rust_xlsxwriter::{Color, DocProperties, ExcelDateTime, Format, FormatAlign, FormatUnderline};
use rust_xlsxwriter::{Note, Url, Workbook, Worksheet, XlsxError};
use rustc_hash::FxHashMap;

use super::row::ScheduleRow;
use super::rows::{ScheduleColumn, ScheduleRows};
use super::totals_sheet::{self, TOTALS};
use crate::finding::{fold, safe};
use crate::format::spreadsheet::xlsx::HIGHLIGHT_COLOUR;
use crate::render::Rounding;
use crate::render::cell::OutputCell;
use crate::render::table::Table;
use crate::shop::columns::{Column, SIGN_OFF_HEADINGS};
use crate::weld::{Detail, Field, Target};

/// Excel is slow to open more notes than this. The remarks have the reasons too.
pub const MOST_NOTES: usize = 20_000;
/// The characters that fit the width of A4 or Letter in landscape, where 11 pt are printed as 7.5.
const PAGE_WIDTH: f64 = 185.0;
/// Room on the page for the columns that a later revision shows: `Revision status` and `Recheck`.
const RESERVED_WIDTH: f64 = 36.0;

const INSTRUCTION: &str =
    "Type the value over each yellow cell, or none; for a size, fill in either throat or leg.";

/// Whether a cell above the headings is ours, and no title of the shop.
pub fn is_instruction(text: &str) -> bool {
    text.starts_with(INSTRUCTION)
}

/// The blocks of columns. They stand from left to right in the order of these variants.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum ColumnBlock {
    Label,
    Welder,
    Office,
    SignOff,
}

fn block_of(column: ScheduleColumn) -> ColumnBlock {
    match column {
        ScheduleColumn::Ours(Column::MapNumber | Column::Piece) => ColumnBlock::Label,
        ScheduleColumn::Ours(Column::Field(field)) if field.is_in_question() => ColumnBlock::Welder,
        ScheduleColumn::Ours(
            Column::Parts | Column::Length | Column::Field(Field::Detail(Detail::Wps | Detail::AllRound, _)),
        ) => ColumnBlock::Welder,
        ScheduleColumn::Ours(Column::Status | Column::Recheck) | ScheduleColumn::Blank { .. } => {
            ColumnBlock::SignOff
        }
        ScheduleColumn::Own { heading, .. }
            if SIGN_OFF_HEADINGS.iter().any(|name| fold(name) == fold(heading)) =>
        {
            ColumnBlock::SignOff
        }
        _ => ColumnBlock::Office,
    }
}

/// The width in characters that a column gets before anything is typed into it.
pub fn usual_width(column: Column) -> f64 {
    match column {
        Column::Piece => 8.0,
        Column::Recheck => 26.0,
        Column::Status => 10.0,
        Column::History | Column::Changes | Column::Remarks => 40.0,
        _ => 14.0,
    }
}

/// The note on an open value's cell, which says why it is open.
pub fn reason(entry: ScheduleRow, column: Column) -> Option<String> {
    let Column::Field(Field::Value(target)) = column else { return None };
    Some(safe::clipped(&entry.weld()?.weld().value(target).doubt()?.why.statement(), 600))
}

pub fn render(schedule: &ScheduleRows) -> Result<Vec<u8>, XlsxError> {
    let mut workbook = Workbook::new();
    // The same input gives the same bytes, so the clock is not asked.
    let properties = DocProperties::new().set_creation_datetime(&ExcelDateTime::from_ymd(2000, 1, 1)?);
    workbook.set_properties(&properties.set_title("Weld schedule"));
    write_welds(workbook.add_worksheet().set_name("Welds")?, schedule)?;

    let (sheet, totals) = (workbook.add_worksheet().set_name(TOTALS)?, schedule.totals());
    let contents = write_table(sheet, &totals, 0, &vec![false; totals.headings.len()])?;
    for (column, content) in (0..).zip(contents) {
        sheet.set_column_width(column, content.width.max(12.0))?;
    }
    sheet.set_freeze_panes(1, 0)?;
    for (row, note) in (totals.count as u32 + 2..).zip(totals_sheet::notes(schedule)) {
        sheet.write_string(row, 0, note)?;
    }
    workbook.save_to_buffer()
}

fn write_welds(sheet: &mut Worksheet, schedule: &ScheduleRows) -> Result<(), XlsxError> {
    // The rows of a register keep their order.
    let entries =
        if schedule.revision.last.is_some() { schedule.entries().collect() } else { schedule.by_number() };
    let mut columns: Vec<_> =
        schedule.our_columns().map(ScheduleColumn::Ours).chain(schedule.own_and_blank_columns()).collect();
    columns.sort_by_key(|&column| block_of(column));
    let blocks: Vec<_> = columns.iter().map(|&column| block_of(column)).collect();
    let is_printed: Vec<_> = blocks.iter().map(|&block| block != ColumnBlock::Office).collect();

    let heading_row = u32::from(schedule.revision.welds().any(|weld| weld.weld().has_open_values()));
    if heading_row > 0 {
        sheet.write_string_with_format(0, 0, INSTRUCTION, &Format::new().set_bold())?;
    }
    let contents = write_table(sheet, &schedule.table(&entries, &columns), heading_row, &is_printed)?;
    set_widths(sheet, &columns, &contents, &is_printed)?;

    let (last_row, last_column) = (heading_row + entries.len() as u32, columns.len() as u16 - 1);
    let first_of = |block| blocks.iter().position(|&own| own >= block).unwrap_or(0) as u16;
    sheet
        .autofilter(heading_row, 0, last_row, last_column)?
        .set_freeze_panes(heading_row + 1, first_of(ColumnBlock::Welder))?
        .set_repeat_columns(0, first_of(ColumnBlock::Office) - 1)?
        .set_print_area(heading_row, first_of(ColumnBlock::SignOff), last_row, last_column)?
        .set_print_gridlines(true)
        // Two lines of text, and room to write by hand.
        .set_default_row_height(30)
        .set_footer("&L&F&RPage &P of &N");

    let ours = (0..).zip(&columns).filter_map(|(place, column)| {
        if let ScheduleColumn::Ours(column) = column { Some((place, *column)) } else { None }
    });
    let ours: Vec<(u16, Column)> = ours.collect();
    let reasons = (heading_row + 1..).zip(&entries).flat_map(|(row, &entry)| {
        ours.iter().filter_map(move |&(place, column)| Some((row, place, reason(entry, column)?)))
    });
    for (row, column, reason) in reasons.take(MOST_NOTES) {
        sheet.insert_note(
            row,
            column,
            &Note::new(reason).add_author_prefix(false).set_width(320).set_height(90),
        )?;
    }
    Ok(())
}

/// Hides our empty columns, and narrows the printed ones until they fit the page.
fn set_widths(
    sheet: &mut Worksheet,
    columns: &[ScheduleColumn],
    contents: &[ColumnContent],
    is_printed: &[bool],
) -> Result<(), XlsxError> {
    let is_hidden = |place: usize| matches!(columns[place], ScheduleColumn::Ours(ours) if ours.is_hidden() || contents[place].is_empty && block_of(columns[place]) != ColumnBlock::Label);
    let width = |place: usize| match columns[place] {
        ScheduleColumn::Ours(ours) if contents[place].is_empty => usual_width(ours),
        ScheduleColumn::Ours(_) => contents[place].width.min(if is_printed[place] { 26.0 } else { 60.0 }),
        _ => contents[place].width.clamp(13.0, 26.0),
    };
    // Each column has a margin of most of a character.
    let printed: f64 = (0..columns.len())
        .filter(|&place| is_printed[place] && !is_hidden(place))
        .map(|place| width(place) + 0.8)
        .sum();
    let narrowing = ((PAGE_WIDTH - RESERVED_WIDTH) / printed).min(1.0);
    for (place, &is_on_paper) in is_printed.iter().enumerate() {
        let factor = if is_on_paper && !is_hidden(place) { narrowing } else { 1.0 };
        sheet.set_column_width(place as u16, (width(place) * factor).round())?;
        if is_on_paper {
            sheet.set_column_format(
                place as u16,
                &Look { number_format: "General", is_open: false, is_wrapped: true }.format(),
            )?;
        }
        if is_hidden(place) {
            sheet.set_column_hidden(place as u16)?;
        }
    }
    Ok(())
}

/// What a column turned out to hold.
struct ColumnContent {
    is_empty: bool,
    /// The characters that the column needs for its heading's longest word and its first cells.
    width: f64,
}

/// How a cell looks.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Look {
    number_format: &'static str,
    is_open: bool,
    is_wrapped: bool,
}

impl Look {
    fn format(self) -> Format {
        let mut format = Format::new().set_num_format(self.number_format);
        if self.is_open {
            format = format.set_background_color(Color::RGB(HIGHLIGHT_COLOUR));
        }
        if self.is_wrapped {
            format.set_text_wrap().set_align(FormatAlign::Left).set_align(FormatAlign::Top)
        } else {
            format.set_align(FormatAlign::Top)
        }
    }
}

fn write_table(
    sheet: &mut Worksheet,
    table: &Table,
    heading_row: u32,
    is_wrapped: &[bool],
) -> Result<Vec<ColumnContent>, XlsxError> {
    const MEASURED_ROWS: u32 = 1000;
    sheet
        .set_landscape()
        .set_print_fit_to_pages(1, 0)
        .set_margins(0.4, 0.4, 0.5, 0.6, 0.3, 0.3)
        .set_repeat_rows(heading_row, heading_row)?;
    sheet.set_row_height(heading_row, 48)?;
    let bold = Format::new().set_bold().set_text_wrap().set_align(FormatAlign::Top);
    let (link, mut contents) = (bold.clone().set_underline(FormatUnderline::Single), Vec::new());
    for (column, heading) in (0..).zip(&table.headings) {
        let title = heading.title();
        // LibreOffice does not break a link over two lines.
        let is_link = Target::named(&heading.name).is_some();
        let longest_word =
            title.split(|sign| sign == ' ' && !is_link).map(|word| word.chars().count()).max().unwrap_or(0);
        contents.push(ColumnContent { is_empty: true, width: longest_word as f64 + 2.0 });
        match Target::named(&heading.name) {
            Some(target) => sheet.write_url_with_format(
                heading_row,
                column,
                Url::new(target.uri()).set_text(title),
                &link,
            )?,
            None => sheet.write_string_with_format(heading_row, column, title, &bold)?,
        };
    }
    let mut formats = FxHashMap::default();
    for (row, cells) in (heading_row + 1..).zip(table.rows()) {
        for ((column, cell), content) in
            (0..).zip(cells).zip(&mut contents).filter(|((_, cell), _)| *cell != OutputCell::Empty)
        {
            content.is_empty = false;
            if row < MEASURED_ROWS {
                content.width = content.width.max(cell.rounded().chars().count() as f64 + 2.0);
            }
            let value = stored(cell);
            let look = Look { is_wrapped: is_wrapped[usize::from(column)], ..value.look() };
            let format = formats.entry(look).or_insert_with(|| look.format());
            match value {
                WorkbookValue::Number { value, .. } => {
                    sheet.write_number_with_format(row, column, value, format)?
                }
                WorkbookValue::Text(text) | WorkbookValue::Open(text) => {
                    sheet.write_string_with_format(row, column, text, format)?
                }
            };
        }
    }
    Ok(contents)
}

/// What a workbook stores for a cell.
pub enum WorkbookValue {
    Number {
        value: f64,
        format: &'static str,
    },
    Text(String),
    /// Text on a yellow ground.
    Open(String),
}

impl WorkbookValue {
    fn look(&self) -> Look {
        let number_format = match self {
            Self::Number { format, .. } => format,
            Self::Text(_) => "General",
            // So that a size such as 5/16, typed over it, is not taken for a date.
            Self::Open(_) => "@",
        };
        Look { number_format, is_open: matches!(self, Self::Open(_)), is_wrapped: false }
    }
}

/// A model's text is cut to what a cell can hold. A person's never is.
pub fn stored(cell: OutputCell) -> WorkbookValue {
    match cell {
        OutputCell::Empty => WorkbookValue::Text(String::new()),
        OutputCell::Number(value, rounding) => {
            WorkbookValue::Number { value, format: number_format(value, rounding) }
        }
        OutputCell::Text(text) => WorkbookValue::Text(safe::clipped(&text, safe::CELL)),
        OutputCell::Open(text) => WorkbookValue::Open(safe::clipped(&text, safe::CELL)),
        OutputCell::Lines(text) => WorkbookValue::Text(text.into_owned()),
        OutputCell::Verbatim(text) => match text.parse::<f64>() {
            Ok(value) if text.len() <= 15 && value.is_finite() && value.to_string() == text => {
                WorkbookValue::Number { value, format: "General" }
            }
            _ => WorkbookValue::Text(text.into_owned()),
        },
    }
}

fn number_format(number: f64, rounding: Rounding) -> &'static str {
    const DECIMALS: [&str; 7] = ["0", "0.0", "0.00", "0.000", "0.0000", "0.00000", "0.000000"];
    // The denominator is fixed, since a size that was rounded to 0.1 mm is only near its fraction.
    const FRACTIONS: [&str; 6] = ["# ??/64", "# ??/32", "# ??/16", "# ?/8", "# ?/4", "# ?/2"];
    if let Some(parts) = rounding.sixty_fourths(number) {
        return FRACTIONS[parts.trailing_zeros() as usize];
    }
    match rounding {
        // A size is never rounded here: a cell that is saved as it is shown must still agree with the model.
        Rounding::None | Rounding::Size(_) => "General",
        _ => rounding
            .decimals(number)
            .and_then(|decimals| DECIMALS.get(decimals as usize))
            .unwrap_or(&"General"),
    }
}
