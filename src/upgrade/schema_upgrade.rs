//! What a run does to a model's schema, and the steps that do it.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::context::{Context, FastenerType};
use super::header::ModelView;
use super::schema_differences::{Conversion, SchemaDifferences};
use super::upgraded_record::UpgradedRecord;
use super::{
    conform, convert, georeference, header, inlined, modernise, releases, unsupported, validator_rules,
};
use crate::error::{Advice, Error, ErrorKind, Result};
use crate::finding::{Id, Place, Remedy};
use crate::format::edit::Splice;
use crate::ifc::model::{Model, references};
use crate::ifc::schema::{Release, Version};

/// The upgrade of one model's schema. It is decided once, and each step of a migration asks it.
pub struct SchemaUpgrade<'c> {
    pub step: SchemaStep,
    pub drop_unsupported: bool,
    pub modernise: bool,
    pub view: Option<&'c str>,
    pub fastener_type: FastenerType<'c>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SchemaStep {
    None,
    /// A draft of 4.3 becomes the final release, if its content allows that.
    FinishDraft,
    Upgrade,
}

impl SchemaStep {
    /// The step that brings a model to IFC 4.3. It fails for a release that is too old.
    pub fn needed_by(model: &Model) -> Result<Self> {
        match model.release {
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
        self.step == SchemaStep::Upgrade
    }

    /// Brings the records to IFC 4.3. Gives the edits that say so in the header.
    pub fn convert(&self, model: &mut Model) -> Result<Vec<Splice>> {
        match self.step {
            SchemaStep::Upgrade => upgrade(model, self)?,
            SchemaStep::FinishDraft if releases::finish_draft(model) => {}
            _ => return Ok(Vec::new()),
        }
        model.header.schema = Version::TARGET_NAME.into();
        Ok(header::name_target_schema(model))
    }

    /// Gives a valid 4.3 model what it still needs to pass buildingSMART's validator, and to be placed on the
    /// earth. Returns the edits that name its view.
    ///
    /// `set_names` are the names of the input's sets. They suffice, since no earlier step makes a set for
    /// georeferencing.
    pub fn suit_validator(&self, model: &mut Model, set_names: &[Arc<str>]) -> Vec<Splice> {
        let _phase = tracing::debug_span!("suit the validator").entered();
        let modernises = self.modernise && model.header.schema == Version::TARGET_NAME;
        if self.upgrades() || modernises {
            if set_names.iter().any(|name| georeference::is_its_set(name)) {
                model.edit(georeference::convert);
            }
            model.edit(validator_rules::rename_quantities);
            model.edit(validator_rules::leave_type_to_type);
            if modernises {
                modernise::run(model);
            }
            if let Some(fact) = modernise::count_deprecated(model) {
                let fact = if modernises { fact } else { fact.remedied_by(Remedy::Modernise) };
                model.log.report(Place::default(), fact);
            }
        }
        let view = match self.view {
            Some(view) => ModelView::Named(view),
            None if self.upgrades() => ModelView::Successor,
            None if modernises => ModelView::Same,
            None => return Vec::new(),
        };
        header::name_view(model, view)
    }
}

fn upgrade(model: &mut Model, schema_upgrade: &SchemaUpgrade) -> Result<()> {
    let _phase = tracing::debug_span!("upgrade").entered();
    let from = model.schema.version;
    let ready = model.edit(releases::sort_interim);
    let differences = SchemaDifferences::new(model.schema, &model.kinds());
    let context = Context::new(model, schema_upgrade.fastener_type);
    let misfits: FxHashSet<Id> = model.misfits.iter().copied().collect();
    // Single values are most of the records that may change, and one changes only if it has a count that is
    // spelled as a real.
    let plain = model.schema.kinds(if model.has_real_counts { &[] } else { &["IfcPropertySingleValue"] });
    let changes = model.edit_each(&differences.kinds().without(&plain), |record, batch| {
        match differences.of(record.kind) {
            _ if ready.contains(record.id) => {}
            Conversion::Nothing => {}
            Conversion::Inline => inlined::remove(record, batch),
            Conversion::NoSuccessor => unsupported::remove(record, batch, "has no successor in IFC 4.3"),
            Conversion::Parts => unsupported::complex(record, batch),
            Conversion::Values(mapping) if !convert::may_change(record, mapping) => {}
            Conversion::Longer(mapping)
                if !convert::may_change(record, mapping) && !misfits.contains(&record.id) =>
            {
                batch.count(record, "gains attributes")
            }
            Conversion::Values(mapping) | Conversion::Longer(mapping) => {
                UpgradedRecord::new(record, mapping, &context, batch.writing_target()).finish()
            }
            Conversion::ByRules(mapping, rules) => {
                let mut upgraded = UpgradedRecord::new(record, mapping, &context, batch.writing_target());
                rules.iter().for_each(|rule| rule(&mut upgraded));
                upgraded.finish();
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
