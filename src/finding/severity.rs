//! How much a finding matters, and what it is about.

/// How much a finding matters. Severities compare in the order of these variants, from the least.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// The finding is for the record, and nobody has to act on it.
    Note,
    /// A person should look or decide.
    Warning,
    /// The input could not be migrated.
    Error,
}

impl Severity {
    /// `note`, `warning` or `error`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Note => "note",
            Self::Warning => "warning",
            Self::Error => "error",
        }
    }
}

/// What a finding is about.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum About {
    /// A value of a weld that cannot be used as it is.
    WeldValue,
    /// A value that the rest of its weld speaks against, such as its solid.
    Witness,
    /// The register, or the weld map.
    Register,
    /// An input, a mapping or a definition as a whole.
    Input,
    /// A record that the upgrade to IFC 4.3 changes.
    Upgrade,
}
