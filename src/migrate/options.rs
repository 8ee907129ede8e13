//! What the caller decides.

use super::answers::{Decisions, Register};
use crate::error::{Error, ErrorKind, Result};
use crate::mapping::{Mapping, Mappings};
use crate::weld::{Assumption, Assumptions};

/// How to migrate. The default upgrades to IFC 4.3 with the built-in mappings and assumes nothing.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// Move only the weld data, and leave the model in its schema.
    pub keep_schema: bool,
    /// Remove records that have no successor in IFC 4.3, instead of failing.
    pub drop_unsupported: bool,
    /// The model view to name in the header, instead of `ReferenceView` or `NotAssigned`.
    pub view: Option<String>,
    /// Replace what IFC 4.3 deprecates, as far as steel and precast models have it.
    pub modernise: bool,
    /// A schedule in which a person has settled open values.
    pub decisions: Option<Decisions>,
    /// The last schedule that was issued, whose numbers, answers and own columns are carried along.
    pub previous: Option<Register>,
    /// The model is only a part of the project, so the register's other pieces are not removed.
    pub partial: bool,
    /// The name of this revision in the register. The default is the date in the model's header.
    pub revision: Option<String>,
    pub(crate) assumptions: Assumptions,
    /// The project file that the command line took some of these options from.
    #[cfg(feature = "report")]
    pub(crate) project_file: Option<String>,
    pub(crate) mappings: Mappings,
    /// Also report the faults of a weld set that a migration mends.
    pub(crate) inspect: bool,
}

impl Options {
    /// Settles an ambiguity: `size=throat`, `size=leg`, `size=modelled`, `spacing=gap`, `spacing=pitch`,
    /// `owner=any`, `unsized=modelled`, `unsized=none`, `seam=fillet` or `solids=nominal`.
    ///
    /// # Errors
    /// If it is none of these, or contradicts an earlier one.
    pub fn assume(&mut self, assumption: &str) -> Result<&mut Self> {
        self.add_assumption(assumption.parse()?)
    }

    /// Does what [`Options::assume`] does, with the assumption as a value.
    pub fn add_assumption(&mut self, assumption: Assumption) -> Result<&mut Self> {
        if !self.assumptions.or(assumption).has(assumption) {
            return Err(Error::new(format!("`{assumption}` contradicts an earlier assumption"))
                .about(ErrorKind::Assumption));
        }
        self.assumptions = self.assumptions.or(assumption);
        Ok(self)
    }

    /// Adds a mapping. It takes precedence over the built-in ones and over those added later.
    pub fn add_mapping(&mut self, mapping: Mapping) -> &mut Self {
        self.mappings.add(mapping);
        self
    }

    #[cfg(feature = "report")]
    pub(crate) fn settings(&self) -> super::settings::Settings {
        super::settings::Settings {
            project_files: self.project_file.iter().cloned().collect(),
            assumptions: self.assumptions.iter().map(|assumption| assumption.name().to_owned()).collect(),
            mappings: self.mappings.of_user().iter().map(|mapping| mapping.name.clone()).collect(),
        }
    }
}
