//! What the shop's documents need of the welds that were read: what the model states of each, and a way
//! to read one again with a person's answers once the model is closed.

use rayon::prelude::*;

use super::holders::Holder;
use super::interpretation::{Interpretation, Origin};
use super::read::Reading;
use crate::mapping::{DECIDED, Destination, Mappings, Rules, SchemaChange};
use crate::migrate::answers::WeldAnswers;
use crate::weld::{Assumptions, Circumstances, Details, Listing, Weld};

/// All that one weld is read from, apart from any answers. Equal welds share it.
pub struct WeldSources {
    origins: Vec<Origin>,
    is_known: bool,
    circumstances: Circumstances,
}

impl WeldSources {
    /// `mappings` must be those that the model was read with.
    pub fn read(&self, answers: &WeldAnswers, mappings: &Mappings) -> Weld {
        let rules_of = |origin: &Origin| {
            let rules = mappings.rules(&origin.stored.given.set, SchemaChange::Kept);
            rules.filter(|rules| rules.to == Destination::Weld).unwrap_or_else(Rules::none)
        };
        let rules: Vec<_> = self.origins.iter().map(rules_of).collect();
        let origins = self.origins.iter().cloned().zip(&rules).collect();
        Interpretation::read(origins, self.is_known, Some(answers), mappings, self.circumstances).weld
    }
}

impl Reading<'_> {
    /// The indices of the holders that are welds, in the order in which a plan lists them.
    pub fn welds(&self) -> Vec<usize> {
        let all = (0..self.holders.len()).into_par_iter();
        let mut welds: Vec<_> = all.filter(|&index| self.is_weld(&self.holders[index])).collect();
        welds.sort_by_cached_key(|&index| {
            let place = self.model.place(self.holders[index].record);
            (place.line(), place.record())
        });
        welds
    }

    pub fn weld_sources(&self, interpretation: usize) -> WeldSources {
        let (key, none) = (&self.keys[interpretation], Rules::none());
        let origins = self.origins(key, &none).into_iter().map(|(origin, _)| origin).collect();
        WeldSources { origins, is_known: self.is_known(key), circumstances: self.circumstances(key) }
    }

    /// What the model states of a weld and leaves open, before any flag or answer.
    pub fn stated(&self, interpretation: usize) -> Listing {
        let is_decided = |origin: &Origin| origin.stored.given.description_ends_with(DECIDED);
        if self.options.assumptions.is_empty()
            && !self.interpretations[interpretation].origins.iter().any(is_decided)
        {
            return self.interpretations[interpretation].weld.listing();
        }
        let (key, none) = (&self.keys[interpretation], Rules::none());
        let mut origins = self.origins(key, &none);
        origins.retain(|(origin, _)| !is_decided(origin));
        let circumstances = Circumstances { assumed: Assumptions::default(), ..self.circumstances(key) };
        Interpretation::read(origins, self.is_known(key), None, &self.options.mappings, circumstances)
            .weld
            .listing()
    }

    /// A holder's id, procedure and the like, as the model states them.
    pub fn notes(&self, holder: &Holder) -> Details {
        Details(self.sets(holder).iter().flat_map(|&set| self.sources.notes(set)).cloned().collect())
    }
}
