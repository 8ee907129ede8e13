//! A weld of the model, once the sheets have had their say.

use std::sync::Arc;

use smallvec::SmallVec;

use super::next_row::WeldNews;
use crate::migrate::answers::WeldAnswers;
use crate::shop::located_weld::WeldValues;
use crate::shop::numbers::Label;

pub struct MergedWeld {
    /// How the weld reads with flags and answers.
    pub values: WeldValues,
    /// What a migration must read the weld with, to come to the same values.
    pub answers: Option<Arc<WeldAnswers>>,
    pub label: Label,
    pub news: WeldNews,
    /// The indices of the weld's rows. It has at least one, unless the merge was asked for no rows.
    pub rows: SmallVec<[usize; 1]>,
}
