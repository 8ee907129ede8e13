//! All that one revision knows of a weld, from its model or from its row in the register.

use std::sync::Arc;

use glam::DVec3;

use crate::finding::safe;
use crate::format::step::spell::is_global_id;
use crate::weld::Listing;

/// A weld that is farther than this from where it was, in millimetres, has moved.
pub const SAME_PLACE: f64 = 1.0;

/// One weld in one revision. Lengths and places are in millimetres.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct WeldState {
    pub global_id: Arc<str>,
    /// The mark of the weld's assembly, or the marks of those that it joins.
    pub mark: Arc<str>,
    /// The GlobalIds of those assemblies.
    pub piece_id: Arc<str>,
    /// What the model states and leaves open, before any flag or answer.
    pub values: Arc<Listing>,
    /// The weld's length, id, procedure and the like, which equal welds do not share.
    pub notes: Listing,
    pub parts: Option<JoinedParts>,
    /// The weld's centre in the world's axes.
    pub centre: Option<DVec3>,
    /// The weld's centre in the axes of its piece's main part.
    pub in_piece: Option<DVec3>,
    /// The GlobalId of that main part. It is empty if the piece has none, and then has the world's axes.
    pub main_part: Arc<str>,
    /// The middle of the main part, in its own axes.
    pub main_part_middle: DVec3,
}

/// The parts that a weld joins. Each text lists them with ` + ` between.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct JoinedParts {
    pub names: Arc<str>,
    /// The GlobalIds of the parts. The text is empty if only their names are known.
    pub global_ids: Arc<str>,
}

impl JoinedParts {
    pub fn each_global_id(&self) -> impl Iterator<Item = &str> {
        self.global_ids.split(" + ").filter(|id| !id.is_empty())
    }
}

impl WeldState {
    /// Where the weld lies from the middle of the main part, about which an equal piece may be turned.
    pub fn joint_place(&self) -> Option<DVec3> {
        Some(self.in_piece? - self.main_part_middle)
    }

    /// The same weld in a model that was moved as a whole.
    pub fn shifted(&self, shift: DVec3) -> Self {
        Self { centre: self.centre.map(|centre| centre + shift), ..self.clone() }
    }
}

/// The marks or names in a list that outlast a fresh export. What has neither goes by its GlobalId,
/// which does not.
pub fn lasting_names(names: &str) -> impl Iterator<Item = &str> {
    names.split(" + ").filter(|name| !is_global_id(name))
}

/// A GlobalId in the form that it has in a sheet too. A spreadsheet takes one of digits for a number.
pub fn global_id_key(id: &str) -> Arc<str> {
    let is_number = !id.is_empty() && id.bytes().all(|byte| byte.is_ascii_digit());
    if is_number { format!("{id:0>22}").into() } else { safe::line(id.trim()).into() }
}
