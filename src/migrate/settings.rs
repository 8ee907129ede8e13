//! What a model was read with, besides the built-in rules. Every report says it.

/// The project file, the assumptions and the user's mappings that were in force.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Settings {
    /// One input has at most one project file, but a run may have several.
    pub project_files: Vec<String>,
    /// Such as `size=throat`, whether from a flag or from a project file.
    pub assumptions: Vec<String>,
    /// The names of the user's mappings, in order of precedence.
    pub mappings: Vec<String>,
}

impl Settings {
    /// Joins every setting that is in force for any of several inputs.
    pub fn joined(all: impl IntoIterator<Item = Self>) -> Self {
        let add = |names: &mut Vec<String>, more: Vec<String>| {
            for name in more {
                if !names.contains(&name) {
                    names.push(name);
                }
            }
        };
        let mut joined = Self::default();
        for settings in all {
            add(&mut joined.project_files, settings.project_files);
            add(&mut joined.assumptions, settings.assumptions);
            add(&mut joined.mappings, settings.mappings);
        }
        joined
    }

    /// `Assumed: size=throat. Mapping: acme.toml. Project file: reweld.toml.`, or as much as applies.
    pub fn sentence(&self) -> Option<String> {
        let parts = [
            ("Assumed", &self.assumptions),
            ("Mapping", &self.mappings),
            ("Project file", &self.project_files),
        ];
        let parts = parts.into_iter().filter(|(_, names)| !names.is_empty());
        let parts: Vec<_> = parts.map(|(label, names)| format!("{label}: {}.", names.join(", "))).collect();
        (!parts.is_empty()).then(|| parts.join(" "))
    }
}
