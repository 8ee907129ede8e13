//! The releases of IFC, and the table of each.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::format::step::EntityKind;

/// A schema that there is a table for. The variants run from the oldest to the newest, and comparisons rely
/// on that.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Version {
    Ifc2x3,
    Ifc4,
    Ifc4x3,
}

impl Version {
    pub const ALL: [Self; 3] = [Self::Ifc2x3, Self::Ifc4, Self::Ifc4x3];

    /// The name that a migrated file's header has.
    pub const TARGET_NAME: &str = "IFC4X3_ADD2";

    pub(super) fn table(self) -> &'static str {
        match self {
            Self::Ifc2x3 => include_str!("tables/ifc2x3.tsv"),
            Self::Ifc4 => include_str!("tables/ifc4.tsv"),
            Self::Ifc4x3 => include_str!("tables/ifc4x3.tsv"),
        }
    }
}

/// What the schema name in a file's header stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Release {
    /// A release that has a table, in any spelling.
    Known(Version),
    /// IFC4X1 or IFC4X2: IFC4 with infrastructure entities that were later withdrawn.
    Interim,
    /// IFC2X2 or older. Its property sets are those of IFC2X3; little else is.
    Early,
}

impl Release {
    pub fn named(name: &str) -> Option<Self> {
        let name = name.to_ascii_uppercase().replace([' ', '_', '-'], "").replace('.', "X");
        let rest = name.strip_prefix("IFC")?;
        let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| rest.starts_with(prefix));
        match () {
            () if starts(&["2X3"]) => Some(Self::Known(Version::Ifc2x3)),
            () if starts(&["4X3"]) => Some(Self::Known(Version::Ifc4x3)),
            () if starts(&["4X1", "4X2"]) => Some(Self::Interim),
            () if rest == "4" || starts(&["4ADD", "4TC", "4RC", "4X0", "4FINAL", "2X4"]) => {
                Some(Self::Known(Version::Ifc4))
            }
            () if starts(&["2X", "20", "1"]) => Some(Self::Early),
            () => None,
        }
    }

    /// The table to read such a file with.
    pub fn version(self) -> Version {
        match self {
            Self::Known(version) => version,
            Self::Interim => Version::Ifc4,
            Self::Early => Version::Ifc2x3,
        }
    }
}

/// The kind of an entity's name, in any letter case. It is the same in every schema.
pub fn kind_of(keyword: &[u8]) -> EntityKind {
    /// Holds each name twice: as the schema spells it, and in capitals.
    static BY_NAME: LazyLock<FxHashMap<Box<[u8]>, EntityKind>> = LazyLock::new(|| {
        let entity = |line: &'static str| {
            line.strip_prefix("entity\t").or_else(|| line.strip_prefix("abstract\t"))?.split('\t').next()
        };
        let mut kinds = FxHashMap::default();
        for name in Version::ALL.iter().flat_map(|version| version.table().lines()).filter_map(entity) {
            let (name, kind) = (name.as_bytes(), EntityKind::numbered(kinds.len() / 2));
            if !kinds.contains_key(name) {
                kinds.extend([(name.into(), kind), (name.to_ascii_uppercase().into(), kind)]);
            }
        }
        kinds
    });
    let capitals = || BY_NAME.get(keyword.to_ascii_uppercase().as_slice());
    BY_NAME.get(keyword).or_else(capitals).copied().unwrap_or(EntityKind::UNKNOWN)
}
