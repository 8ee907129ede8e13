//! What the caller decides.

use crate::error::{Error, Result, suggestion};
use crate::mapping::{Mapping, Mappings};
use crate::weld::Target;

/// How to migrate. The default upgrades to IFC 4.3 with the built-in mappings and assumes nothing.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// Move only the weld data, and leave the model in its schema.
    pub keep_schema: bool,
    /// Remove records that have no successor in IFC 4.3, instead of failing.
    pub drop_unsupported: bool,
    /// The model view to name in the header, instead of `NotAssigned`.
    pub view: Option<String>,
    pub(crate) assumptions: Assumptions,
    pub(crate) mappings: Mappings,
    /// Also look for weld values that make no sense together.
    pub(crate) inspect: bool,
    /// Also find each weld's parts, assembly and path length.
    pub(crate) joints: bool,
}

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Assumptions {
    /// What a fillet size with no letter is.
    pub size: Option<Target>,
    pub spacing: Option<Spacing>,
    pub any_owner: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Spacing {
    Gap,
    Pitch,
}

impl Options {
    pub(crate) const ASSUMPTIONS: [&str; 5] =
        ["size=throat", "size=leg", "spacing=gap", "spacing=pitch", "owner=any"];

    /// Settles an ambiguity: `size=throat`, `size=leg`, `spacing=gap`, `spacing=pitch` or `owner=any`.
    ///
    /// # Errors
    /// If it is none of these, or contradicts an earlier one.
    pub fn assume(&mut self, assumption: &str) -> Result<&mut Self> {
        fn settle<T: PartialEq + Copy>(slot: &mut Option<T>, value: T) -> bool {
            *slot.get_or_insert(value) == value
        }
        let Assumptions { size, spacing, any_owner } = &mut self.assumptions;
        let agrees = match assumption.to_lowercase().replace(' ', "").as_str() {
            "size=throat" => settle(size, Target::Throat),
            "size=leg" => settle(size, Target::Leg),
            "spacing=gap" => settle(spacing, Spacing::Gap),
            "spacing=pitch" => settle(spacing, Spacing::Pitch),
            "owner=any" => {
                *any_owner = true;
                true
            }
            _ => {
                let all = suggestion("", Self::ASSUMPTIONS);
                return Err(Error::new(format!("unknown assumption `{assumption}`{all}")));
            }
        };
        if agrees {
            Ok(self)
        } else {
            Err(Error::new(format!("`{assumption}` contradicts an earlier assumption")))
        }
    }

    /// Adds a mapping. It takes precedence over the built-in ones and over those added later.
    pub fn add_mapping(&mut self, mapping: Mapping) -> &mut Self {
        self.mappings.add(mapping);
        self
    }
}
