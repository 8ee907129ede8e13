//! How a [`RowRecord`] stands in the two hidden cells of its row.
//!
//! Each is spelled as the query of a URL, which no spreadsheet takes for a number, a date or a formula.
//! `reweld trace` has the whole record. `reweld question` repeats what the model stated, and serves if the
//! other is lost. Users keep these cells, so a key never changes its meaning.
//!
//! A value starts with its type: `t` for a text, `n` for a real number, `i` for an integer, `b` for a truth
//! and `f` for flagged words. An open value is `o`, followed by the pairs `written` and `or`.

use std::borrow::Cow;
use std::fmt::Write;
use std::sync::{Arc, LazyLock};

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::record::{Answer, RowRecord, Status};
use super::written_value::{WrittenCells, WrittenValue};
use crate::finding::{Datum, safe};
use crate::shop::columns::{Column, Columns};
use crate::shop::identity::JoinedParts;
use crate::shop::numbers::{Highest, MapNumber};
use crate::weld::{Field, Listed, Listing, OpenValue};

pub const VERSION: u32 = 2;
/// A record that does not end in this was cut off, and says nothing.
const END: &str = "&end";
/// A cell of a workbook has room for 32,767 characters.
const LONGEST: usize = 32_000;

/// The version of the record that a hidden cell starts with.
pub fn version(text: &str) -> Option<u32> {
    text.strip_prefix("reweld=")?.split('&').next()?.parse().ok()
}

/// The keys and values of a whole record of this version.
pub fn pairs(text: &str, wanted: u32) -> Option<impl Iterator<Item = (Cow<'_, str>, Cow<'_, str>)>> {
    let inner = text.strip_suffix(END).filter(|_| version(text) == Some(wanted))?;
    Some(form_urlencoded::parse(inner.as_bytes()).skip(1))
}

pub fn field_named(name: &str) -> Option<Field> {
    static FIELDS: LazyLock<FxHashMap<Cow<str>, Field>> =
        LazyLock::new(|| Field::all().map(|field| (field.name(), field)).collect());
    FIELDS.get(name).copied()
}

pub fn read_point(text: &str) -> Option<DVec3> {
    let mut parts = text.split(' ').map(|part| part.parse().ok());
    Some(DVec3::new(parts.next()??, parts.next()??, parts.next()??)).filter(|point| point.is_finite())
}

struct Speller(String);

impl Speller {
    fn new() -> Self {
        let mut text = String::with_capacity(768);
        let _ = write!(text, "reweld={VERSION}");
        Self(text)
    }

    fn finish(self) -> String {
        self.0 + END
    }

    /// Starts a pair whose key is these two parts.
    fn key(&mut self, prefix: &str, name: &str) -> &mut Self {
        self.0.extend(["&", prefix]);
        self.escaped(name).0.push('=');
        self
    }

    fn escaped(&mut self, text: &str) -> &mut Self {
        self.0.extend(form_urlencoded::byte_serialize(text.as_bytes()));
        self
    }

    /// `value` must need no escaping.
    fn plain(&mut self, value: impl std::fmt::Display) -> &mut Self {
        let _ = write!(self.0, "{value}");
        self
    }

    fn text(&mut self, key: &str, text: &str) {
        if !text.is_empty() {
            self.key(key, "").escaped(text);
        }
    }

    fn point(&mut self, key: &str, point: Option<DVec3>) {
        if let Some([x, y, z]) =
            point.map(|point| point.to_array().map(|part| (part * 100.0).round() / 100.0 + 0.0))
        {
            self.key(key, "").plain(format_args!("{x}+{y}+{z}"));
        }
    }

    fn columns(&mut self, key: &str, columns: Columns) {
        self.text(key, &Vec::from_iter(columns.iter().map(|column| column.position().to_string())).join(" "));
    }

    fn datum(&mut self, datum: &Datum) {
        match datum {
            Datum::Text(text) if text.len() > safe::CELL => {
                self.plain('t').escaped(&safe::clipped(text, safe::CELL))
            }
            Datum::Text(text) => self.plain('t').escaped(text),
            Datum::Real(number) => self.plain('n').plain(number),
            Datum::Integer(number) => self.plain('i').plain(number),
            Datum::Boolean(truth) => self.plain('b').plain(truth),
        };
    }

    fn open(&mut self, open: &OpenValue) {
        self.plain('o');
        open.written.iter().for_each(|datum| self.key("written", "").datum(datum));
        open.candidates.iter().for_each(|datum| self.key("or", "").datum(datum));
    }

    fn listed(&mut self, value: &Listed) {
        match value {
            Listed::Certain(datum) => self.datum(datum),
            Listed::Open(open) => self.open(open),
        }
    }

    fn listing(&mut self, prefix: &str, listing: &Listing) {
        listing.iter().for_each(|(field, value)| self.key(prefix, &field.name()).listed(value));
    }

    fn cells(&mut self, cells: &WrittenCells) {
        for (column, value) in cells.iter() {
            self.plain(format_args!("&c.{}=", column.position()));
            match value {
                WrittenValue::Text(text) => _ = self.plain('t').escaped(text),
                WrittenValue::Flagged(text) => _ = self.plain('f').escaped(text),
                WrittenValue::Number(number) => self.datum(&Datum::Real(*number)),
                WrittenValue::Open(open) => self.open(open),
            }
        }
    }
}

/// The cell `reweld question`. A record that does not know what the model stated has none.
pub fn spell_question(record: &RowRecord) -> String {
    let mut out = Speller::new();
    out.listing("", &record.weld.values);
    if record.gaps.values_are_from_cells { String::new() } else { out.finish() }
}

/// The cell `reweld trace`. Where a cell has no room for all, the record leaves out the long texts.
pub fn spell_record(record: &RowRecord) -> String {
    let whole = spell_whole(record);
    if whole.len() <= LONGEST {
        return whole;
    }
    let mut short = record.clone();
    let is_long = |value: &WrittenValue| matches!(value, WrittenValue::Text(text) if text.len() > 200);
    for (column, _) in record.cells.iter().filter(|(_, value)| is_long(value)) {
        short.cells.set(column, None);
        short.unrecorded.insert(column);
    }
    short.weld.parts = None;
    spell_whole(&short)
}

fn spell_whole(record: &RowRecord) -> String {
    let (mut out, weld) = (Speller::new(), &record.weld);
    for (key, text) in [
        ("id", &weld.global_id),
        ("mark", &weld.mark),
        ("assembly", &weld.piece_id),
        ("main", &weld.main_part),
        ("model", &record.model),
        ("project", &record.project),
        ("revision", &record.revision),
    ] {
        out.text(key, text);
    }
    out.point("centre", weld.centre);
    out.point("local", weld.in_piece);
    out.point("middle", Some(weld.main_part_middle).filter(|middle| middle.length() >= 0.01));
    if let Some(JoinedParts { names, global_ids }) = &weld.parts {
        out.key("parts", "").escaped(names).text("ids", global_ids);
    }
    out.listing("stated.", &weld.values);
    out.listing("note.", &weld.notes);

    if let Some(label) = &record.label {
        out.text("number", &label.number.to_string());
        out.text("piece", &label.piece.map(|piece| piece.to_string()).unwrap_or_default());
    }
    for Highest { mark, number, piece } in &record.used.highest {
        out.text("used", &number.to_string());
        out.text("of", if *mark == number.series { "" } else { mark });
        out.key("pieces", "").plain(piece);
    }
    let had = record.used.in_piece.ranges().map(|range| format!("{}-{}", range.start(), range.end()));
    out.text("had", &Vec::from_iter(had).join(" "));
    out.text("status", record.status.map_or("", Status::name));

    for (field, value) in &record.settled {
        out.key("settled.", &field.name());
        value.iter().for_each(|value| out.listed(value));
    }
    for Answer { field, value, is_lapsed } in &record.answers {
        out.key(if *is_lapsed { "lapsed." } else { "answer." }, &field.name());
        value.iter().for_each(|value| out.datum(value));
    }
    record.assumptions.iter().for_each(|assumption| out.text("assumed", assumption.name()));

    out.cells(&record.cells);
    out.columns("unrecorded", record.unrecorded);
    out.columns("renamed", record.renamed);
    out.text("from_cells", if record.gaps.values_are_from_cells { "values" } else { "" });
    out.text("from_cells", if record.gaps.notes_are_from_cells { "notes" } else { "" });
    record.gaps.unknown.iter().for_each(|field| out.text("unknown", &field.name()));
    out.finish()
}

fn read_datum(text: &str) -> Option<Datum> {
    match text.split_at_checked(1)? {
        ("t", text) => Some(Datum::Text(text.into())),
        ("n", number) => number.parse().ok().filter(|number: &f64| number.is_finite()).map(Datum::Real),
        ("i", number) => number.parse().ok().map(Datum::Integer),
        ("b", truth) => truth.parse().ok().map(Datum::Boolean),
        _ => None,
    }
}

type QueryPair<'t> = (Cow<'t, str>, Cow<'t, str>);

/// The value that starts with `text`. That of an open one goes on in the pairs that follow.
fn read_listed<'t>(
    text: &str,
    rest: &mut std::iter::Peekable<impl Iterator<Item = QueryPair<'t>>>,
) -> Option<Listed> {
    if text != "o" {
        return read_datum(text).map(Listed::Certain);
    }
    let mut open = OpenValue::default();
    while let Some((key, text)) = rest.next_if(|(key, _)| key == "written" || key == "or") {
        match &*key {
            "written" => open.written = read_datum(&text),
            _ => open.candidates.extend(read_datum(&text)),
        }
    }
    Some(Listed::Open(open.into()))
}

fn read_written<'t>(
    text: &str,
    rest: &mut std::iter::Peekable<impl Iterator<Item = QueryPair<'t>>>,
) -> Option<WrittenValue> {
    if let Some(words) = text.strip_prefix('f') {
        return Some(WrittenValue::Flagged(words.into()));
    }
    match read_listed(text, rest)? {
        Listed::Open(open) => Some(WrittenValue::Open(open)),
        Listed::Certain(Datum::Text(text)) => Some(WrittenValue::Text(text)),
        Listed::Certain(other) => other.number().map(WrittenValue::Number),
    }
}

fn read_columns(text: &str) -> Columns {
    text.split(' ').filter_map(|position| Column::at(position.parse().ok()?)).collect()
}

pub fn read_question(text: &str) -> Option<Listing> {
    let (mut pairs, mut stated) = (pairs(text, VERSION)?.peekable(), Listing::default());
    while let Some((name, text)) = pairs.next() {
        stated.set(field_named(&name)?, read_listed(&text, &mut pairs));
    }
    Some(stated)
}

/// Keys that it does not know are passed over.
pub fn read_record(text: &str) -> Option<RowRecord> {
    let (mut pairs, mut record, mut stated) =
        (pairs(text, VERSION)?.peekable(), RowRecord::default(), Listing::default());
    while let Some((key, text)) = pairs.next() {
        match key.split_once('.') {
            Some(("c", position)) => {
                record.cells.set(Column::at(position.parse().ok()?)?, read_written(&text, &mut pairs))
            }
            Some(("stated", name)) => stated.set(field_named(name)?, read_listed(&text, &mut pairs)),
            Some(("note", name)) => record.weld.notes.set(field_named(name)?, read_listed(&text, &mut pairs)),
            Some(("settled", name)) => {
                record.settled.push((field_named(name)?, read_listed(&text, &mut pairs)))
            }
            Some((kind @ ("answer" | "lapsed"), name)) => record.answers.push(Answer {
                field: field_named(name)?,
                value: read_datum(&text),
                is_lapsed: kind == "lapsed",
            }),
            _ => read_plain_pair(&mut record, &key, &text)?,
        }
    }
    record.weld.values = Arc::new(stated);
    Some(record)
}

/// Gives nothing if the pair is damaged.
fn read_plain_pair(record: &mut RowRecord, key: &str, text: &str) -> Option<()> {
    let weld = &mut record.weld;
    match key {
        "id" => weld.global_id = text.into(),
        "mark" => weld.mark = text.into(),
        "assembly" => weld.piece_id = text.into(),
        "main" => weld.main_part = text.into(),
        "model" => record.model = text.into(),
        "project" => record.project = text.into(),
        "revision" => record.revision = text.into(),
        "centre" => weld.centre = read_point(text),
        "local" => weld.in_piece = read_point(text),
        "middle" => weld.main_part_middle = read_point(text).unwrap_or_default(),
        "parts" => weld.parts.get_or_insert_default().names = text.into(),
        "ids" => weld.parts.get_or_insert_default().global_ids = text.into(),
        "number" => record.label.get_or_insert_default().number = MapNumber::parse(text)?,
        "piece" => record.label.as_mut()?.piece = Some(text.parse().ok()?),
        "used" => {
            let number = MapNumber::parse(text)?;
            record.used.highest.push(Highest { mark: number.series.clone(), number, piece: 0 });
        }
        "of" => record.used.highest.last_mut()?.mark = text.into(),
        "pieces" => record.used.highest.last_mut()?.piece = text.parse().ok()?,
        "had" => {
            let range = |range: &str| {
                range.split_once('-').and_then(|(first, last)| Some(first.parse().ok()?..=last.parse().ok()?))
            };
            record.used.in_piece = text.split(' ').map(range).collect::<Option<_>>()?;
        }
        "status" => record.status = Status::named(text),
        "assumed" => record.assumptions = record.assumptions.or(text.parse().ok()?),
        "unrecorded" => record.unrecorded = read_columns(text),
        "renamed" => record.renamed = read_columns(text),
        "from_cells" if text == "values" => record.gaps.values_are_from_cells = true,
        "from_cells" => record.gaps.notes_are_from_cells = true,
        "unknown" => record.gaps.unknown.push(field_named(text)?),
        _ => {}
    }
    Some(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shop::numbers::Label;
    use crate::weld::{Assumption, Target};

    #[test]
    fn a_record_reads_as_it_was_spelled_and_not_at_all_if_it_is_cut_off() {
        let (leg, text) = (Field::Value(Target::Leg), |text: &str| Datum::Text(text.into()));
        let open =
            Arc::new(OpenValue::new(Some(Datum::Real(6.0)), vec![text("5 or 6 & more"), Datum::Integer(7)]));
        let mut stated = Listing::default();
        stated.set(leg, Some(Listed::Open(open.clone())));
        stated.set_certain(Field::Value(Target::Type1), Some(text("open: a label\twith a tab")));
        let mut record = RowRecord {
            label: Some(Label { number: MapNumber { series: "B/1 (2)".into(), joint: 3 }, piece: Some(7) }),
            status: Some(Status::Changed),
            settled: vec![(leg, None)],
            answers: vec![Answer { field: leg, value: Some(Datum::Real(7.9375)), is_lapsed: false }],
            assumptions: [Assumption::SpacingIsGap].into_iter().collect(),
            renamed: [Column::Piece].into_iter().collect(),
            ..RowRecord::default()
        };
        (record.weld.values, record.weld.centre) = (stated.clone().into(), Some(DVec3::new(-1.25, 0.0, 1e7)));
        record.used.highest.push(Highest {
            mark: "B/1".into(),
            number: MapNumber::parse("B/1 (2)/9").unwrap(),
            piece: 8,
        });
        record.used.in_piece = [1..=3, 9..=9].into_iter().collect();
        record.cells.set(Column::Field(leg), Some(WrittenValue::Open(open)));
        record.cells.set(Column::Recheck, Some(WrittenValue::Flagged("open: removed".into())));
        let spelled = spell_record(&record);
        assert_eq!(read_record(&spelled).as_ref(), Some(&record));
        assert_eq!(read_question(&spell_question(&record)), Some(stated));
        assert_eq!(read_record(&spelled[..spelled.len() - 1]), None);
    }

    #[test]
    fn a_record_keeps_where_its_weld_is_and_what_it_does_not_know() {
        let mut record = RowRecord {
            model: "b.ifc".into(),
            project: "Hall".into(),
            revision: "B".into(),
            unrecorded: [Column::Remarks].into_iter().collect(),
            ..RowRecord::default()
        };
        let weld = &mut record.weld;
        (weld.piece_id, weld.main_part) = ("assembly".into(), "beam".into());
        (weld.in_piece, weld.main_part_middle) = (Some(DVec3::new(1.0, 2.0, 3.0)), DVec3::new(4.0, 5.0, 6.0));
        weld.parts = Some(JoinedParts { names: "Beam + Plate".into(), global_ids: "beam + plate".into() });
        record.gaps.unknown.push(Field::LENGTH);
        for values_are_from_cells in [false, true] {
            record.gaps.values_are_from_cells = values_are_from_cells;
            record.gaps.notes_are_from_cells = !values_are_from_cells;
            assert_eq!(read_record(&spell_record(&record)).as_ref(), Some(&record));
        }
    }

    #[test]
    fn a_record_fits_its_cell_however_long_a_label_is() {
        let (mut record, mut stated) = (RowRecord::default(), Listing::default());
        stated.set_certain(Field::Value(Target::Type1), Some(Datum::Text("x".repeat(40_000).into())));
        record.weld.values = stated.into();
        let spelled = spell_record(&record);
        assert!(spelled.len() <= LONGEST && read_record(&spelled).is_some());
    }
}
