//! The standard property sets. A line of a table is `SET`, then `PROPERTY=TYPE` for each
//! property, split by tabs.

use std::collections::BTreeMap;
use std::sync::LazyLock;

pub struct Templates(BTreeMap<&'static str, &'static str>);

/// The sets of IFC 4.3.
pub static CURRENT: LazyLock<Templates> =
    LazyLock::new(|| Templates::read(include_str!("tables/ifc4x3-sets.tsv")));

/// The sets of IFC2X3 and of IFC4.
pub static EARLIER: [LazyLock<Templates>; 2] = [
    LazyLock::new(|| Templates::read(include_str!("tables/ifc2x3-sets.tsv"))),
    LazyLock::new(|| Templates::read(include_str!("tables/ifc4-sets.tsv"))),
];

impl Templates {
    fn read(table: &'static str) -> Self {
        Self(table.lines().map(|line| line.split_once('\t').unwrap_or((line, ""))).collect())
    }

    pub fn names(&self) -> impl Iterator<Item = &'static str> {
        self.0.keys().copied()
    }

    pub fn contains(&self, set: &str) -> bool {
        self.0.contains_key(set)
    }

    /// The names and data types of a set's properties.
    pub fn properties(&self, set: &str) -> impl Iterator<Item = (&'static str, &'static str)> + use<> {
        self.0.get(set).copied().unwrap_or_default().split('\t').filter_map(|pair| pair.rsplit_once('='))
    }
}
