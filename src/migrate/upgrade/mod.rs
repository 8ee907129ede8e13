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
pub mod header;
mod inlined;
mod keep;
mod layout;
mod rules;
mod table;
#[cfg(test)]
mod tests;
mod unsupported;

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use self::context::Context;
use self::differences::{Differences, Need};
use self::draft::Draft;
use super::options::Options;
use crate::error::Result;
use crate::finding::{Code, Id, Place, fact};
use crate::format::step::Kind;
use crate::ifc::model::{Model, references};
use crate::ifc::schema::{Version, kind_of};

pub fn run(model: &mut Model, options: &Options) -> Result<()> {
    let from = model.schema.version;
    let differences = Differences::new(model.schema, &model.kinds());
    let context = Context::new(model, options);
    let misfits: FxHashSet<Id> = model.misfits.iter().copied().collect();
    let changes = model.edit_each(&differences.kinds(), |record, batch| match differences.of(record.kind) {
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
    tracing::debug!("converted the records");
    references::mend(model);
    conform::run(model, from);
    references::mend(model);
    count_deprecated(model);
    Ok(())
}

/// IFC 4.3 drafts allowed a count to be a real, as IFC4 did.
pub fn counts_to_integers(model: &mut Model) {
    let kinds = model.schema.kinds(&["IfcSimpleProperty", "IfcPropertyEnumeration", "IfcQuantityCount"]);
    let changes = model.edit_each(&kinds, convert::respell_counts);
    model.apply(changes);
}

/// Reports the records that do not fit the input's own schema. They are carried along.
pub fn report_invalid(model: &mut Model) {
    let mut batch = model.batch();
    for record in model.misfits.iter().filter_map(|&id| model.get(id)) {
        let (class, schema) = (record.class(), &model.header.schema);
        let message = match record.entity {
            None if record.kind == Kind::COMPLEX => continue,
            None => format!("{class} is no entity of {schema}"),
            Some(entity) if entity.is_abstract => format!("{class} is abstract in {schema}"),
            Some(entity) => format!(
                "{class} has {} attributes, and {schema} has {}",
                record.values().count(),
                entity.attributes.len()
            ),
        };
        batch.report(record, fact!(Code::RecordInvalid, "{cause}", cause = message));
    }
    let changes = batch.finish();
    model.apply(changes);
}

fn count_deprecated(model: &mut Model) {
    let kinds = table::DEPRECATED.iter().map(|name| kind_of(name.as_bytes())).collect();
    let mut counts = BTreeMap::<_, usize>::new();
    let runs = model.in_runs(&kinds, |run| {
        run.filter_map(|record| record.entity).map(|entity| entity.name).collect::<Vec<_>>()
    });
    runs.into_iter().flatten().for_each(|name| *counts.entry(name).or_default() += 1);
    if !counts.is_empty() {
        let listed: Vec<_> = counts.iter().map(|(name, count)| format!("{count} {name}")).collect();
        model.log.report(
            Place::default(),
            fact!(
                Code::Deprecated,
                "deprecated but still valid in IFC 4.3: {list}",
                list = listed.join(", ")
            ),
        );
    }
}
