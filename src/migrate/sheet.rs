//! A sheet of the weld map: which welds are on it, and in what order.

use std::sync::Arc;

use smallvec::SmallVec;

use crate::finding::Id;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    Assembly,
    /// Welds between assemblies, or between parts that are in none.
    Between,
    /// Welds that join nothing and are in no assembly.
    Loose,
}

#[derive(Debug, Clone)]
#[cfg_attr(not(feature = "map"), expect(dead_code, reason = "the schedule needs only its name"))]
pub struct Sheet {
    /// The mark, with ` (2)` if another sheet has that.
    pub name: Arc<str>,
    pub mark: Arc<str>,
    pub kind: Kind,
    /// Those that share it. The first is drawn.
    pub groups: Vec<Group>,
    /// Whether other assemblies of its mark have other welds.
    pub differs: bool,
    /// How many assemblies of its mark have no weld.
    pub unwelded: usize,
}

/// The welds of one assembly, or between one set of them.
#[derive(Debug, Clone)]
pub struct Group {
    /// The assembly, or what the welds join.
    pub owners: SmallVec<[Id; 2]>,
    /// Whether each of those has a mark. What has none is not known to be like another of its name.
    pub is_marked: bool,
    /// Indices of welds, in the order of their numbers.
    pub welds: Vec<usize>,
    /// From the world's axes to those of its main part, in millimetres.
    #[cfg(feature = "map")]
    pub axes: glam::DAffine3,
}
