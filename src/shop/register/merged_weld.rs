//! A weld of the model, once the sheets have had their say.

use std::sync::Arc;

use smallvec::SmallVec;

use super::next_row::WeldNews;
use crate::migrate::answers::WeldAnswers;
use crate::shop::located_weld::WeldValues;
use crate::shop::numbers::Label;

pub struct MergedWeld {
    /// How it reads with flags and answers.
    pub values: WeldValues,
    /// What a migration must read it with, to come to the same values.
    pub answers: Option<Arc<WeldAnswers>>,
    pub label: Label,
    pub news: WeldNews,
    /// The indices of its rows. It has at least one.
    pub rows: SmallVec<[usize; 1]>,
    /// Whether its values read otherwise than its last row was issued with. An answer does that too.
    #[cfg_attr(not(feature = "map"), expect(dead_code, reason = "only the weld map marks such a weld"))]
    pub reads_otherwise: bool,
}
