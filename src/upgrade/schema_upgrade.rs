//! What a run does to a model's schema, and the steps that do it.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::context::{Context, FastenerType};
use super::refit::Refit;
use super::schema_differences::{Conversion, SchemaDifferences};
use super::{agreements, conform, convert, georeference, header, inlined, modernise, releases, unsupported};
use crate::error::{Advice, Error, ErrorKind, Result};
use crate::finding::Id;
use crate::format::edit::Splice;
use crate::ifc::model::{Model, references};
use crate::ifc::schema::{Release, Version};

/// The upgrade of one model's schema. It is decided once, and each step of a migration asks it.
pub struct SchemaUpgrade<'c> {
    pub change: Change,
    pub drop_unsupported: bool,
    pub modernise: bool,
    pub view: Option<&'c str>,
    pub fastener_type: FastenerType<'c>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Change {
    None,
    /// A draft of 4.3 becomes the final release, if its content allows that.
    FinishDraft,
    Upgrade,
}

impl Change {
    pub fn of(model: &Model, keep_schema: bool) -> Result<Self> {
        match model.release {
            _ if keep_schema => Ok(Self::None),
            Release::Early => {
                const ADVICE: Advice = Advice {
                    command_line: "Export it as IFC2X3 or IFC4, or use --keep-schema to move only the weld data.",
                    page: "Export it as IFC2X3 or IFC4, or tick “Keep the schema” to move only the weld data.",
                };
                let cause = format!("{} is too old to upgrade", model.header.schema);
                Err(Error::at(model.text, model.header.schema_span.start, cause)
                    .about(ErrorKind::Upgrade)
                    .advising(&ADVICE))
            }
            _ if model.is_draft() => Ok(Self::FinishDraft),
            Release::Known(Version::Ifc4x3) => Ok(Self::None),
            _ => Ok(Self::Upgrade),
        }
    }
}

impl SchemaUpgrade<'_> {
    pub fn upgrades(&self) -> bool {
        self.change == Change::Upgrade
    }

    /// Brings the records to IFC 4.3. Gives the edits that say so in the header.
    pub fn convert(&self, model: &mut Model) -> Result<Vec<Splice>> {
        match self.change {
            Change::Upgrade => upgrade(model, self)?,
            Change::FinishDraft if releases::finish_draft(model) => {}
            _ => return Ok(Vec::new()),
        }
        model.header.schema = Version::TARGET_NAME.into();
        Ok(header::name_target_schema(model))
    }

    /// What a valid 4.3 model still needs to hold up in buildingSMART's validator, and on a map. Gives
    /// the edits that name its view. `set_names` are those of the input's sets: no step makes a set for the map.
    pub fn suit_validator(&self, model: &mut Model, set_names: &[Arc<str>]) -> Vec<Splice> {
        let _phase = tracing::debug_span!("suit the validator").entered();
        let modernises = self.modernise && model.header.schema == Version::TARGET_NAME;
        if self.upgrades() || modernises {
            if set_names.iter().any(|name| georeference::is_its_set(name)) {
                model.edit(georeference::convert);
            }
            model.edit(agreements::rename_quantities);
            model.edit(agreements::leave_type_to_type);
            if modernises {
                modernise::run(model);
            }
            modernise::count_deprecated(model, modernises);
        }
        header::name_view(model, self.view, self.upgrades(), modernises)
    }
}

fn upgrade(model: &mut Model, schema_upgrade: &SchemaUpgrade) -> Result<()> {
    let _phase = tracing::debug_span!("upgrade").entered();
    let from = model.schema.version;
    let ready = model.edit(releases::sort_interim);
    let differences = SchemaDifferences::new(model.schema, &model.kinds());
    let context = Context::new(model, schema_upgrade.fastener_type);
    let misfits: FxHashSet<Id> = model.misfits.iter().copied().collect();
    // Single values are most of what may change, and only such a count changes one.
    let plain = model.schema.kinds(if model.has_real_counts { &[] } else { &["IfcPropertySingleValue"] });
    let changes = model.edit_each(&differences.kinds().without(&plain), |record, batch| {
        match differences.of(record.kind) {
            _ if ready.contains(record.id) => {}
            Conversion::Nothing => {}
            Conversion::Inline => inlined::remove(record, batch),
            Conversion::NoSuccessor => unsupported::remove(record, batch, "has no successor in IFC 4.3"),
            Conversion::Parts => unsupported::complex(record, batch),
            Conversion::Values(layout) if !convert::may_change(record, layout) => {}
            Conversion::Longer(layout)
                if !convert::may_change(record, layout) && !misfits.contains(&record.id) =>
            {
                batch.count(record, "gains attributes")
            }
            Conversion::Values(layout) | Conversion::Longer(layout) => {
                Refit::new(record, layout, &context, batch.writing_target()).finish()
            }
            Conversion::Refit(layout, rules) => {
                let mut refit = Refit::new(record, layout, &context, batch.writing_target());
                rules.iter().for_each(|rule| rule(&mut refit));
                refit.finish();
            }
        }
    });
    drop(context);
    model.apply(changes);
    if !schema_upgrade.drop_unsupported {
        unsupported::refuse(model)?;
    }
    (model.schema, model.incomplete) = (Version::Ifc4x3.schema(), differences.longer());

    references::mend(model);
    conform::run(model, from);
    references::mend(model);
    Ok(())
}
