//! Totals by seam type and size.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::finding::Datum;
use crate::render::Units;
use crate::render::cell::OutputCell;
use crate::render::table::{Heading, Table};
use crate::render::words::{seams, sizes};
use crate::shop::columns::Column;
use crate::shop::register::{SheetUnit, WrittenValue, quantity};
use crate::shop::revision::Revision;
use crate::weld::{OpenValue, Quantity};

fn quantity_cell(sum: &Quantity, column: Column, units: Units) -> OutputCell<'static> {
    match quantity(sum, column).as_ref().map(|sum| WrittenValue::cell(sum, column, SheetUnit::Of(units))) {
        Some(OutputCell::Number(number, rounding)) => OutputCell::Number(number, rounding),
        _ => OutputCell::Empty,
    }
}

#[derive(Default)]
struct Total {
    welds: usize,
    without_length: usize,
    without_mass: usize,
    without_welded: usize,
    sum: Quantity,
}

impl Total {
    fn add(&mut self, quantity: &Quantity) {
        self.welds += 1;
        self.without_length += usize::from(quantity.length.is_none());
        self.without_mass += usize::from(quantity.volume.is_none());
        self.without_welded += usize::from(quantity.welded.is_none());
        self.sum.add(quantity);
    }

    fn row(&self, seam: String, size: OutputCell<'static>, units: Units) -> Vec<OutputCell<'static>> {
        let number = |count: usize| OutputCell::number(count as f64);
        let all_sides =
            quantity_cell(&Quantity { welded: self.sum.all_sides, ..self.sum }, Column::Welded, units);
        let left_out =
            [number(self.without_length), number(self.without_mass), all_sides, number(self.without_welded)];
        [OutputCell::text(seam), size, number(self.welds)]
            .into_iter()
            .chain(Column::QUANTITIES.map(|column| quantity_cell(&self.sum, column, units)))
            .chain(left_out)
            .collect()
    }
}

pub fn of(revision: &Revision, units: Units) -> Table<'static> {
    let (mut groups, mut all) = (BTreeMap::<_, Total>::new(), Total::default());
    let mut keys = FxHashMap::default();
    for weld in revision.welds() {
        let quantity = weld.quantity();
        let key = keys.entry(Arc::as_ptr(&weld.merged.values.weld)).or_insert_with(|| {
            // So that a4 comes before a10. The bits of positive numbers are in their order.
            let order = units.length(weld.merged.values.listing.size()).to_bits();
            Arc::new((seams(weld.weld()), order, sizes(weld.weld(), units)))
        });
        groups.entry(key.clone()).or_default().add(&quantity);
        all.add(&quantity);
    }
    let rows = groups.into_iter().map(|(key, total)| {
        let (seam, _, size) = Arc::unwrap_or_clone(key);
        total.row(
            seam,
            if size.contains('?') {
                let candidates = Some(size.replace('?', ""))
                    .filter(|rest| !rest.is_empty())
                    .map(|rest| Datum::Text(rest.into()));
                OutputCell::Open(OpenValue::new(None, Vec::from_iter(candidates)).text(Datum::to_string))
            } else {
                OutputCell::text(size)
            },
            units,
        )
    });
    let rows: Vec<_> = rows.chain([all.row("Total".to_owned(), OutputCell::Empty, units)]).collect();
    let headings = [Heading::new("Seam", ""), Heading::new("Size", units.name()), Heading::new("Welds", "")];
    let all_sides = Heading::new("Welded length, all sides", units.name()).short("All sides");
    let [length, mass, welded] =
        ["Without length", "Without mass", "Without welded length"].map(|name| Heading::new(name, ""));
    let left_out = [length, mass, all_sides, welded];
    Table {
        headings: headings
            .into_iter()
            .chain(Column::QUANTITIES.map(|column| column.heading(units)))
            .chain(left_out)
            .collect(),
        count: rows.len(),
        row: Box::new(move |row| rows[row].clone()),
    }
}
