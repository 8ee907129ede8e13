//! `--modernise`: replaces what 4.3 deprecates and steel or precast exports hold. No value or shape is lost.

mod attributes;
mod deprecated;
mod gifts;
mod records;

use self::gifts::Gifts;
use crate::ifc::model::{Model, references};
use crate::ifc::sets::graph::Graph;

pub use self::deprecated::count_deprecated;

pub fn run(model: &mut Model) {
    for rule in [
        records::coverings,
        records::material_lists,
        records::surface_models,
        records::walls,
        records::subcontexts,
    ] {
        model.edit(rule);
    }
    references::mend(model);
    for rule in [attributes::addresses, attributes::elevations, attributes::wall_types] {
        let mut gifts = Gifts::new(Graph::of(model));
        model.edit(|batch| rule(batch, &mut gifts));
        gifts.hand_over(model);
    }
}
