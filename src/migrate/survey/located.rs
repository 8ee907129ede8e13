//! A model whose welds are located, for what is still to be drawn of it.

use super::structure::Structure;
use crate::ifc::shape::Shapes;
use crate::migrate::sheet::Sheet;
use crate::migrate::welds::Occurrence;

#[cfg_attr(not(feature = "map"), expect(dead_code, reason = "only the weld map draws"))]
pub struct Located<'l> {
    pub structure: &'l Structure<'l>,
    /// There are none without a length unit.
    pub shapes: Option<&'l Shapes<'l>>,
    pub welds: &'l [Occurrence],
    pub sheets: &'l [Sheet],
}
