//! Totals by seam type and size.

use std::collections::BTreeMap;

use super::grid::{Heading, Table};
use super::quantity::Quantity;
use crate::migrate::welds::Weld;
use crate::report::sheet::Cell;
use crate::report::welds::{Units, seams, settled, sizes};
use crate::weld::Target;

#[derive(Default)]
struct Total {
    welds: usize,
    without_length: usize,
    without_mass: usize,
    sum: Quantity,
}

impl Total {
    fn add(&mut self, quantity: &Quantity) {
        self.welds += 1;
        self.without_length += usize::from(quantity.length.is_none());
        self.without_mass += usize::from(quantity.volume.is_none());
        self.sum.add(quantity);
    }

    fn row(&self, seam: String, size: Cell<'static>, units: Units) -> Vec<Cell<'static>> {
        let number = |count: usize| Cell::Number(count as f64);
        let left_out = [self.without_length, self.without_mass].map(number);
        [Cell::text(seam), size, number(self.welds)]
            .into_iter()
            .chain(self.sum.cells(units))
            .chain(left_out)
            .collect()
    }
}

pub fn of(welds: &[&Weld], quantities: &[Quantity], units: Units) -> Table<'static> {
    let (mut groups, mut all) = (BTreeMap::<_, Total>::new(), Total::default());
    for (weld, quantity) in welds.iter().zip(quantities) {
        // So that a4 comes before a10. The bits of positive numbers are in their order.
        let order = Target::SIZES.map(|size| settled(weld, size).map(|size| units.length(size).to_bits()));
        groups.entry((seams(weld), order, sizes(weld, units, |_| true))).or_default().add(quantity);
        all.add(quantity);
    }
    let rows = groups.into_iter().map(|((seam, _, size), total)| {
        let size = if size.contains('?') {
            Cell::Open(format!("open: {}", size.replace('?', "")))
        } else {
            Cell::text(size)
        };
        total.row(seam, size, units)
    });
    let headings = [Heading::new("Seam", ""), Heading::new("Size", units.name()), Heading::new("Welds", "")];
    let left_out = ["Without length", "Without mass"].map(|name| Heading::new(name, ""));
    Table {
        headings: headings.into_iter().chain(Quantity::headings(units)).chain(left_out).collect(),
        rows: rows.chain([all.row("Total".to_owned(), Cell::Empty, units)]).collect(),
    }
}
