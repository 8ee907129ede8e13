//! What reweld writes into a cell, apart from the unit that the sheet shows it in.

use std::sync::Arc;

use crate::finding::{Datum, safe, yes_or_no};
use crate::render::cell::OutputCell;
use crate::render::{Rounding, Units};
use crate::shop::columns::Column;
use crate::shop::located_weld::LocatedWeld;
use crate::shop::numbers::Label;
use crate::weld::conversion::rounded;
use crate::weld::{DENSITY, Detail, Field, Measure, OpenValue, Quantity, Target, Weld};

/// What a person types to say that a weld has no such value.
pub const NONE: &str = "none";

#[derive(Debug, Clone, PartialEq)]
pub enum WrittenValue {
    Text(Arc<str>),
    /// A length is in millimetres, a volume in cubic millimetres, and a mass in kilograms.
    Number(f64),
    Open(Arc<OpenValue>),
    /// Words that wait for a person, as an open value does.
    Flagged(Arc<str>),
}

/// The unit that a column's heading names.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum SheetUnit {
    Of(Units),
    /// A length unit that we do not write ourselves, of so many millimetres.
    Other(f64),
}

impl SheetUnit {
    pub fn millimetres(self) -> f64 {
        match self {
            Self::Of(units) => units.millimetres(),
            Self::Other(millimetres) => millimetres,
        }
    }
}

impl WrittenValue {
    /// A text as a cell has it, unless the text is blank. Control characters are spelled out, as every format
    /// shows them.
    pub fn text(text: &str) -> Option<Self> {
        (!text.trim().is_empty()).then(|| Self::Text(safe::line(text).into()))
    }

    pub fn as_text(&self) -> Option<&str> {
        match self {
            Self::Text(text) | Self::Flagged(text) => Some(text),
            _ => None,
        }
    }

    pub fn is_open(&self) -> bool {
        matches!(self, Self::Open(_) | Self::Flagged(_))
    }

    /// How the value stands in `column`.
    pub fn cell(&self, column: Column, unit: SheetUnit) -> OutputCell<'_> {
        match self {
            Self::Text(text) if column == Column::History => OutputCell::Lines((**text).into()),
            Self::Text(text) => OutputCell::text(&**text),
            Self::Number(number) => number_cell(*number, column, unit),
            Self::Flagged(text) => OutputCell::Open(text.to_string()),
            Self::Open(open) => OutputCell::Open(open.text(|datum| match datum.number() {
                Some(number) => number_cell(number, column, unit).to_string(),
                None => datum.to_string(),
            })),
        }
    }
}

fn number_cell(number: f64, column: Column, unit: SheetUnit) -> OutputCell<'static> {
    let units = match unit {
        SheetUnit::Of(units) => units,
        SheetUnit::Other(size) if column.is_length() => return OutputCell::number(rounded(number / size, 9)),
        SheetUnit::Other(_) => Units::Mm,
    };
    match column {
        Column::Axis(_) => OutputCell::Number(
            (number / units.millimetres() * 1e4).round() / 1e4 + 0.0,
            Rounding::Length(units),
        ),
        Column::Length | Column::Welded => OutputCell::Number(units.length(number), Rounding::Length(units)),
        Column::Volume => {
            OutputCell::Number(rounded(number / units.millimetres().powi(3), 5), Rounding::Amount)
        }
        Column::Mass => OutputCell::Number(rounded(units.mass(number), 4), Rounding::Amount),
        _ if column.is_length() => OutputCell::Number(units.length(number), Rounding::Size(units)),
        _ => OutputCell::number(number),
    }
}

/// What one of [`Column::QUANTITIES`] holds. Nine digits are more than any unit shows.
pub fn quantity(quantity: &Quantity, column: Column) -> Option<WrittenValue> {
    let number = match column {
        Column::Length => quantity.length,
        Column::Welded => quantity.welded,
        Column::Volume => quantity.volume,
        _ => quantity.volume.map(|volume| volume * 1e-9 * DENSITY),
    };
    number.filter(|number| number.is_finite()).map(|number| WrittenValue::Number(rounded(number, 9)))
}

/// A value as a cell has it: a length in millimetres, and a truth as `yes` or `no`.
pub fn in_cell(measure: &Measure, field: Field) -> Datum {
    match (&measure.datum, measure.millimetres()) {
        (Datum::Boolean(truth), _) => Datum::Text(yes_or_no(*truth).into()),
        (Datum::Text(text), _) => Datum::Text(safe::line(text).into()),
        (datum, _) if !field.is_length() => datum.clone(),
        (_, Some(millimetres)) => Datum::Real(millimetres),
        (datum, None) => Datum::Text(format!("{datum} (unit unknown)").into()),
    }
}

fn of_measure(measure: &Measure, field: Field) -> Option<WrittenValue> {
    match in_cell(measure, field) {
        // A length in an unknown unit could be any size.
        Datum::Text(text) if measure.datum.number().is_some() => Some(WrittenValue::Flagged(text)),
        Datum::Text(text) => WrittenValue::text(&text),
        number => number.number().map(WrittenValue::Number),
    }
}

fn of_value(weld: &Weld, target: Target) -> Option<WrittenValue> {
    let (value, field) = (weld.value(target), Field::Value(target));
    let written = value.written().map(|known| &known.measure);
    match value.doubt() {
        Some(doubt) => {
            let candidates = doubt.candidates.iter().map(|measure| in_cell(measure, field)).collect();
            Some(WrittenValue::Open(
                OpenValue::new(written.map(|measure| in_cell(measure, field)), candidates).into(),
            ))
        }
        None if written.is_none() && weld.decided_none.contains(target) => WrittenValue::text(NONE),
        None => of_measure(written?, field),
    }
}

/// The cells of a row, in the order of their columns. Those that are empty are left out.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct WrittenCells(Vec<WrittenCell>);

#[derive(Debug, Clone, PartialEq)]
struct WrittenCell {
    /// The [`Column::position`] of the cell. A register may have millions of cells, so it takes one byte.
    position: u8,
    value: WrittenValue,
}

impl WrittenCells {
    /// The cells that depend on nothing but the weld's values, and so are the same for equal welds.
    pub fn of_values(weld: &Weld) -> Self {
        let mut cells = Self::default();
        for column in Column::all() {
            match column.field() {
                Some(Field::Value(target)) => cells.set(column, of_value(weld, target)),
                Some(Field::Detail(detail, side)) if detail.is_in_symbol() => {
                    let measure = if detail == Detail::Location {
                        weld.details.get(detail)
                    } else {
                        weld.details.on_side(detail, side)
                    };
                    cells.set(
                        column,
                        measure.and_then(|measure| of_measure(measure, Field::Detail(detail, side))),
                    );
                }
                _ => {}
            }
        }
        cells
    }

    /// These cells of a weld's values, and all others that tell what one weld is and where.
    pub fn of_weld(&self, located: &LocatedWeld, weld: &Weld, label: &Label) -> Self {
        let mut cells = Self(Vec::with_capacity(self.0.len() + 16));
        cells.0.extend_from_slice(&self.0);
        cells.set(Column::GlobalId, WrittenValue::text(located.subject.global_id()));
        cells.set(Column::Name, located.subject.name().and_then(WrittenValue::text));
        cells.set(Column::Parts, WrittenValue::text(&located.part_names.join(" + ")));
        cells.set(Column::Assembly, WrittenValue::text(&located.assembly_names.join(" + ")));
        let measured = Quantity::of(weld, &located.shape);
        Column::QUANTITIES.into_iter().for_each(|column| cells.set(column, quantity(&measured, column)));
        for (field, note) in located.notes(weld).iter().filter(|&(field, _)| field != Field::LENGTH) {
            cells.set(Column::Field(field), WrittenValue::text(&note.to_string()));
        }
        for axis in 0..3 {
            let coordinate = located.state.centre.map(|centre| (centre[axis] * 1e4).round() / 1e4 + 0.0);
            cells.set(Column::Axis(axis), coordinate.map(WrittenValue::Number));
        }
        cells.set_label(label);
        cells
    }

    pub fn set_label(&mut self, label: &Label) {
        self.set(Column::MapNumber, WrittenValue::text(&label.number.to_string()));
        self.set(Column::Piece, label.piece.map(|piece| WrittenValue::Number(piece.into())));
    }

    fn search(&self, column: Column) -> Result<usize, usize> {
        self.0.binary_search_by_key(&(column.position() as u8), |cell| cell.position)
    }

    pub fn get(&self, column: Column) -> Option<&WrittenValue> {
        self.search(column).ok().map(|index| &self.0[index].value)
    }

    pub fn set(&mut self, column: Column, value: Option<WrittenValue>) {
        match (self.search(column), value) {
            (Ok(index), Some(value)) => self.0[index].value = value,
            (Ok(index), None) => drop(self.0.remove(index)),
            (Err(index), Some(value)) => {
                self.0.insert(index, WrittenCell { position: column.position() as u8, value })
            }
            (Err(_), None) => {}
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = (Column, &WrittenValue)> {
        self.0.iter().filter_map(|cell| Some((Column::at(cell.position.into())?, &cell.value)))
    }
}
