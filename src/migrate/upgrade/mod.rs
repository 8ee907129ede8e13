//! Upgrades an IFC2X3 or IFC4 model to IFC4X3_ADD2, in two passes.
//!
//! The first gives each record its 4.3 entity and attributes: by name and by type from the schema
//! tables, with `table` for renames and `rules` for what needs more. The second, `conform`, deals
//! with the where rules that 4.3 added. `docs/upgrade.md` lists both for users.

mod conform;
mod context;
mod convert;
mod dates;
mod differences;
mod draft;
mod georeference;
pub mod header;
mod inlined;
mod keep;
mod layout;
mod modernise;
mod releases;
mod rules;
mod standard;
mod table;
#[cfg(test)]
mod tests;
mod unsupported;

use rustc_hash::FxHashSet;

use self::context::Context;
use self::differences::{Differences, Need};
use self::draft::Draft;

pub use self::releases::finish_draft;
use super::options::Options;
use crate::error::Result;
use crate::finding::Id;
use crate::ifc::model::{Model, references};
use crate::ifc::schema::Version;

pub fn run(model: &mut Model, options: &Options) -> Result<()> {
    let _phase = tracing::debug_span!("upgrade").entered();
    let from = model.schema.version;
    let ready = model.edit(releases::sort_interim);
    let differences = Differences::new(model.schema, &model.kinds());
    let context = Context::new(model, options);
    let misfits: FxHashSet<Id> = model.misfits.iter().copied().collect();
    let changes = model.edit_each(&differences.kinds(), |record, batch| match differences.of(record.kind) {
        _ if ready.contains(record.id) => {}
        Need::Nothing => {}
        Need::Inline => inlined::remove(record, batch),
        Need::NoSuccessor => unsupported::remove(record, batch, "has no successor in IFC 4.3"),
        Need::Parts => unsupported::complex(record, batch),
        Need::Values(layout) if !convert::may_change(record, layout) => {}
        Need::Longer(layout) if !convert::may_change(record, layout) && !misfits.contains(&record.id) => {
            batch.count(record, "gains attributes")
        }
        Need::Values(layout) | Need::Longer(layout) => {
            Draft::new(record, layout, &context, batch.writing_target()).finish()
        }
        Need::Draft(layout, rules) => {
            let mut draft = Draft::new(record, layout, &context, batch.writing_target());
            rules.iter().for_each(|rule| rule(&mut draft));
            draft.finish();
        }
    });
    drop(context);
    model.apply(changes);
    if !options.drop_unsupported {
        unsupported::refuse(model)?;
    }
    (model.schema, model.incomplete) = (Version::Ifc4x3.schema(), differences.longer());

    references::mend(model);
    conform::run(model, from);
    references::mend(model);

    Ok(())
}

/// What a valid 4.3 model still needs to hold up in buildingSMART's validator, and on a map.
pub fn suit_validator(model: &mut Model, modernising: bool) {
    let _phase = tracing::debug_span!("suit the validator").entered();
    model.edit(georeference::convert);
    model.edit(standard::rename_quantities);
    model.edit(standard::leave_type_to_type);
    if modernising {
        modernise::run(model);
    }
    modernise::count_deprecated(model, modernising);
}
