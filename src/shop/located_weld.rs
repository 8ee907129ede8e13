//! A weld of a model, with where it lies, what it joins and what the model states of it.

use std::sync::Arc;

use glam::DVec3;
use smallvec::SmallVec;

use super::identity::{JoinedParts, WeldState, global_id_key};
use super::structure::Structure;
use crate::finding::{Code, Datum, Fact, Finding, Id, Place, Subject};
use crate::ifc::model::Record;
use crate::ifc::shape::{self, Shapes};
use crate::mapping::Mappings;
use crate::migrate::answers::WeldAnswers;
use crate::migrate::welds::{Occurrence, WeldSources};
use crate::render::bcf::Camera;
use crate::weld::conversion::rounded;
use crate::weld::{Detail, Details, Field, Listed, Listing, Measure, Quantity, Weld, WeldShape};

pub struct LocatedWeld {
    /// The index of the weld's file in the survey.
    pub file: usize,
    /// The index of the weld's piece in the survey.
    pub piece: usize,
    pub record: Id,
    pub subject: Subject,
    pub place: Place,
    pub state: WeldState,
    /// How the weld reads with this run's flags, before any sheet's answers.
    pub values: WeldValues,
    pub sources: Arc<WeldSources>,
    pub parts: Vec<Id>,
    pub part_names: Vec<Arc<str>>,
    /// The names of the assemblies that hold its parts.
    pub assembly_names: Vec<Arc<str>>,
    pub shape: WeldShape,
    /// The vector from the weld's centre to where it is seen well, in the world's axes.
    to_eye: DVec3,
}

/// One reading of a weld.
#[derive(Clone)]
pub struct WeldValues {
    pub weld: Arc<Weld>,
    pub listing: Arc<Listing>,
    /// The warnings and notes on the weld.
    pub remarks: SmallVec<[Arc<Fact>; 1]>,
}

/// What equal welds have in common.
pub struct SharedReading {
    pub stated: Arc<Listing>,
    /// The values with this run's flags.
    pub shown: Arc<Listing>,
    pub sources: Arc<WeldSources>,
}

impl LocatedWeld {
    /// A weld that is not located yet. `details` are those that the model states of this one weld.
    pub fn new(record: Id, occurrence: &Occurrence, shared: &SharedReading, details: &Details) -> Self {
        let mut notes = Listing::default();
        for note in details.0.iter().rev().filter(|note| note.detail != Detail::Length) {
            notes.set_certain(Field::Detail(note.detail, 0), Some(note.value.datum.clone()));
        }
        let global_id = global_id_key(occurrence.global_id());
        Self {
            file: 0,
            piece: 0,
            record,
            subject: occurrence.subject.clone(),
            place: occurrence.place,
            state: WeldState { global_id, values: shared.stated.clone(), notes, ..WeldState::default() },
            values: WeldValues {
                weld: occurrence.outcome.weld.clone(),
                listing: shared.shown.clone(),
                remarks: SmallVec::new(),
            },
            sources: shared.sources.clone(),
            parts: Vec::new(),
            part_names: Vec::new(),
            assembly_names: Vec::new(),
            shape: WeldShape {
                stated: details.get(Detail::Length).and_then(Measure::millimetres),
                ..WeldShape::default()
            },
            to_eye: DVec3::ZERO,
        }
    }

    /// Finds the weld's parts, its centre and its length. A model with no length unit has no `shapes`, since a
    /// shape then tells nothing.
    pub fn locate(&mut self, record: Record, structure: &Structure, shapes: Option<&Shapes>) {
        self.parts = structure.joined(record.id).to_vec();
        self.part_names = self.parts.iter().map(|&part| structure.label(part)).collect();
        let mut ids: Vec<_> = self.parts.iter().map(|&part| structure.global_id(part)).collect();
        ids.sort_unstable();
        self.state.parts = Some(JoinedParts {
            names: self.part_names.join(" + ").into(),
            global_ids: ids.join(" + ").into(),
        });
        let wholes: indexmap::IndexSet<_> =
            self.parts.iter().chain([&record.id]).filter_map(|&part| structure.whole(part)).collect();
        self.assembly_names = wholes.into_iter().map(|whole| structure.label(whole)).collect();
        if let Some(shapes) = shapes {
            self.measure(record, shapes);
        }
        let length = Quantity::of(&self.values.weld, &self.shape).length;
        self.state.notes.set_certain(Field::LENGTH, length.map(|length| Datum::Real(rounded(length, 6))));
    }

    fn measure(&mut self, record: Record, shapes: &Shapes) {
        let (solid, path) =
            (shapes.solid(record).unwrap_or_default(), shapes.path(record).unwrap_or_default());
        let ends = solid.lines().flatten().map(|corner| corner / shapes.millimetres_per_unit);
        let bounds = shape::bounds(ends).or_else(|| shape::bounds(path.lines.into_iter().flatten()));
        (self.shape.path, self.shape.bars) = (path.strands.into(), solid.bars().collect());
        // A shape that is not understood is at least where it is placed.
        let bounds = bounds.or((!record.get("Representation").is_null()).then(Default::default));
        let Some(((low, high), placed)) = bounds.zip(shape::placement(shapes.model, record)) else { return };
        self.state.centre = Some(placed.transform_point3(low.midpoint(high)) * shapes.millimetres_per_unit)
            .filter(|centre| centre.is_finite());
        let longest = self.shape.bars.iter().max_by_key(|bar| bar.strand.length.round() as u64);
        let ways = longest.map(|bar| {
            [bar.facing, bar.strand.chord].map(|way| placed.transform_vector3(way).normalize_or_zero())
        });
        let [facing, along] = ways.unwrap_or_default();
        self.to_eye = towards_eye(facing, along)
            * (1.3 * low.distance(high) * shapes.millimetres_per_unit).clamp(400.0, 2500.0);
    }

    pub fn camera(&self) -> Option<Camera> {
        self.state.centre.map(|target| Camera { eye: target + self.to_eye, target })
    }

    pub fn finding(&self, fact: impl Into<Arc<Fact>>) -> Finding {
        Finding { subject: Some(self.subject.clone()), ..Finding::new(self.place, fact) }
    }

    /// The weld as it reads with these answers.
    pub fn read_with(&self, answers: &WeldAnswers, mappings: &Mappings) -> (Arc<Weld>, Arc<Listing>) {
        let weld = self.sources.read(answers, mappings);
        let listing = weld.listing();
        (weld.into(), listing.into())
    }

    /// The weld's id, procedure and the like: the model's, and those that are decided in `weld`.
    pub fn notes(&self, weld: &Weld) -> Listing {
        let mut notes = self.state.notes.clone();
        for note in weld.details.0.iter().filter(|note| !note.detail.is_in_symbol()) {
            let field = Field::Detail(note.detail, 0);
            if notes.get(field).is_none() {
                notes.set(field, Some(Listed::Certain(note.value.datum.clone())));
            }
        }
        notes
    }
}

impl WeldValues {
    /// These values, replaced by a reading with answers. Remarks on anything but the values stay.
    pub fn answered(&self, weld: Arc<Weld>, listing: Arc<Listing>) -> Self {
        let is_outdated = |fact: &&Arc<Fact>| {
            self.weld.facts.iter().any(|own| Arc::ptr_eq(own, fact))
                || fact.code == Code::WeldUnmapped && (weld.has_size() || weld.is_decided())
        };
        let remarks =
            self.remarks.iter().filter(|fact| !is_outdated(fact)).chain(&weld.facts).cloned().collect();
        Self { weld, listing, remarks }
    }

    /// Whether nobody may make the weld until a warning is settled.
    pub fn is_in_doubt(&self) -> bool {
        self.remarks.iter().any(|fact| fact.code.holds_weld())
    }
}

/// The face of a fillet is on the side where no part is. A weld is seen from there and a little along its
/// length, or else from above.
fn towards_eye(facing: DVec3, along: DVec3) -> DVec3 {
    let aslant = along * 0.3f64.copysign(along.dot(DVec3::new(0.1, -0.2, 1.0)));
    if facing == DVec3::ZERO { DVec3::new(1.0, -1.0, 1.0) } else { facing + aslant }.normalize()
}
