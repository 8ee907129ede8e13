//! Finds which rows of the register are for which weld, and which model of the run each belongs to.

use std::borrow::Cow;
use std::sync::Arc;

use glam::DVec3;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::last_rows::LastRows;
use super::record::RowRecord;
use crate::format::step::spell::is_global_id;
use crate::shop::columns::Column;
use crate::shop::identity::{
    Match, Matches, OldWeld, SAME_PLACE, Shift, ShiftSearch, WeldState, match_welds,
};
use crate::shop::located_weld::LocatedWeld;
use crate::shop::nearby::millimetre_key;
use crate::shop::numbers::EarlierNumber;
use crate::shop::survey::Survey;

/// How much of the project the models of a run are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Coverage {
    WholeProject,
    /// The models are a part of it, such as one phase. A piece that they lack is not removed.
    Part,
}

/// The inputs that have the same project name and share no weld. They are one model in several files.
pub struct ProjectModel {
    /// The indices in the survey of the model's files. The next two fields have those of its welds and pieces.
    pub files: Vec<usize>,
    pub welds: Vec<usize>,
    pub pieces: Vec<usize>,
    /// What the records in the register call the model.
    pub name: Arc<str>,
    /// The indices of the model's welds in the register, among [`Pairing::earlier`].
    pub earlier: Vec<usize>,
    pub shift: Option<Shift>,
}

/// A weld of the register.
pub struct EarlierWeld<'l> {
    /// The indices of the weld's rows. It has several if the shop has copied one, as for a repair.
    pub rows: SmallVec<[usize; 1]>,
    /// The record of the weld's first row that has a number.
    pub record: &'l RowRecord,
    /// The record's weld, where it would lie in this revision.
    pub state: Cow<'l, WeldState>,
    pub presence: Presence,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Presence {
    /// The earlier weld is the weld with this index in the survey.
    Is(usize),
    /// The earlier weld's piece is in the model, without that weld.
    Gone,
    /// The earlier weld's whole piece is missing from the model.
    PieceMissing,
    /// The earlier weld belongs to a model that is no input of this run.
    OtherModel,
}

impl Coverage {
    /// Another part of a project may look like the same part moved, so only a whole one may have been shifted.
    pub fn shift_search(self) -> ShiftSearch {
        match self {
            Self::WholeProject => ShiftSearch::Tried,
            Self::Part => ShiftSearch::Skipped,
        }
    }
}

impl EarlierWeld<'_> {
    /// What the numbering must know of the weld, if it has a number.
    pub fn number(&self) -> Option<EarlierNumber<'_>> {
        let weld = if let Presence::Is(weld) = self.presence { Some(weld) } else { None };
        Some(EarlierNumber {
            state: &self.state,
            label: self.record.label.as_ref()?,
            used: &self.record.used,
            weld,
        })
    }

    /// Whether the weld leaves the project in this revision.
    pub fn is_removed_now(&self, coverage: Coverage) -> bool {
        let is_missing = self.presence == Presence::Gone
            || self.presence == Presence::PieceMissing && coverage == Coverage::WholeProject;
        is_missing && !self.record.is_removed()
    }
}

pub struct Pairing<'l> {
    pub models: Vec<ProjectModel>,
    pub earlier: Vec<EarlierWeld<'l>>,
    /// For each weld of the survey, the earlier weld that it is.
    pub matches: Vec<Option<Match>>,
    /// For each file of the survey, the index of its model.
    pub model_of_file: Vec<usize>,
}

pub fn pair<'l>(last: Option<&'l LastRows>, survey: &Survey, coverage: Coverage) -> Pairing<'l> {
    let (models, model_of_file) = models(survey);
    let earlier = last.map(|last| earlier_welds(last, survey)).unwrap_or_default();
    let mut pairing = Pairing { models, earlier, matches: vec![None; survey.welds.len()], model_of_file };
    pairing.assign_models(survey);
    (0..pairing.models.len()).for_each(|model| pairing.match_model(model, survey, coverage));
    pairing
}

fn models(survey: &Survey) -> (Vec<ProjectModel>, Vec<usize>) {
    let (mut models, mut model_of_file, mut ids) =
        (Vec::<ProjectModel>::new(), Vec::new(), Vec::<FxHashSet<&str>>::new());
    for (index, file) in survey.files.iter().enumerate() {
        let own_ids = || survey.welds[file.welds.clone()].iter().map(|weld| &*weld.state.global_id);
        let belongs = |&model: &usize| {
            survey.files[models[model].files[0]].project_name == file.project_name
                && !own_ids().any(|id| ids[model].contains(id))
        };
        let model = (0..models.len()).find(belongs).unwrap_or(models.len());
        if model == models.len() {
            let (name, earlier) = ("".into(), Vec::new());
            models.push(ProjectModel {
                files: Vec::new(),
                welds: Vec::new(),
                pieces: Vec::new(),
                name,
                earlier,
                shift: None,
            });
            ids.push(FxHashSet::default());
        }
        ids[model].extend(own_ids().filter(|_| survey.files.len() > 1));
        models[model].files.push(index);
        models[model].welds.extend(file.welds.clone());
        model_of_file.push(model);
    }
    for (index, piece) in survey.pieces.iter().enumerate() {
        models[model_of_file[survey.welds[piece.welds[0]].file]].pieces.push(index);
    }
    (models, model_of_file)
}

/// The welds of the register, each with its rows. Rows of one GlobalId are for one weld, unless their
/// records show two.
fn earlier_welds<'l>(last: &'l LastRows, survey: &Survey) -> Vec<EarlierWeld<'l>> {
    let mut in_model = FxHashMap::<&str, usize>::default();
    survey.welds.iter().for_each(|weld| *in_model.entry(&weld.state.global_id).or_default() += 1);
    let (mut welds, mut by_key, mut first_by_id) =
        (Vec::<EarlierWeld>::new(), FxHashMap::default(), FxHashMap::default());
    let mut placeless = Vec::new();
    for (index, row) in last.rows().enumerate() {
        let Some(record) = row.record() else { continue };
        let id = &*record.weld.global_id;
        if !is_global_id(id) && !in_model.contains_key(id) && record.gaps.notes_are_from_cells {
            continue;
        }
        // A record of today has its label. In an imported one that is only a cell, which a repair's row may alter.
        let has_own_label = record.label.as_ref().is_some_and(|label| label.piece.is_some())
            && !record.gaps.notes_are_from_cells;
        let is_shared = in_model.get(id).is_some_and(|&count| count > survey.files.len());
        let label = record.label.as_ref().filter(|_| has_own_label || is_shared);
        let place = record.weld.centre.filter(|_| !has_own_label).map(millimetre_key);
        if label.is_none() && place.is_none() && !is_shared {
            placeless.push((index, record));
            continue;
        }
        let weld = *by_key.entry((&record.model, id, label, place)).or_insert(welds.len());
        first_by_id.entry(id).or_insert(weld);
        add_row(&mut welds, weld, index, record);
    }
    // A row that a person has added with only the GlobalId is one more row of that weld.
    let mut by_model = FxHashMap::default();
    for (index, record) in placeless {
        let id = &*record.weld.global_id;
        let weld = first_by_id
            .get(id)
            .copied()
            .unwrap_or_else(|| *by_model.entry((&record.model, id)).or_insert(welds.len()));
        add_row(&mut welds, weld, index, record);
    }
    welds
}

fn add_row<'l>(welds: &mut Vec<EarlierWeld<'l>>, weld: usize, row: usize, record: &'l RowRecord) {
    let state = Cow::Borrowed(&record.weld);
    match welds.get_mut(weld) {
        None => welds.push(EarlierWeld {
            rows: SmallVec::from_elem(row, 1),
            record,
            state,
            presence: Presence::OtherModel,
        }),
        Some(known) if known.record.label.is_none() && record.label.is_some() => {
            known.rows.insert(0, row);
            (known.record, known.state) = (record, state);
        }
        Some(known) => known.rows.push(row),
    }
}

/// How well some welds of the register fit a model. Fits are compared in the order of these fields.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct ModelFit {
    shared_ids: usize,
    /// Whether the welds' rows name one of the model's files.
    has_file: bool,
    welds_in_place: usize,
    /// Whether the welds' records have the name of the model's project.
    has_project: bool,
}

impl Pairing<'_> {
    /// The weld of the register that a weld of the survey is.
    pub fn earlier_of(&self, weld: usize) -> Option<&EarlierWeld<'_>> {
        Some(&self.earlier[self.matches[weld]?.old])
    }

    /// The index of the model that a weld is in.
    pub fn model_of(&self, weld: &LocatedWeld) -> usize {
        self.model_of_file[weld.file]
    }

    fn old_welds(&self, indices: &[usize]) -> Vec<OldWeld<'_>> {
        let old = |&index: &usize| OldWeld {
            state: &self.earlier[index].state,
            is_removed: self.earlier[index].record.is_removed(),
        };
        indices.iter().map(old).collect()
    }

    /// Gives each model of the register to the model of this run that it fits best, if any.
    fn assign_models(&mut self, survey: &Survey) {
        let mut by_name = IndexMap::<Arc<str>, Vec<usize>, FxBuildHasher>::default();
        self.earlier
            .iter()
            .enumerate()
            .for_each(|(index, weld)| by_name.entry(weld.record.model.clone()).or_default().push(index));
        let mut claims = Vec::new();
        for (place, welds) in by_name.values().enumerate() {
            let is_the_only_choice = by_name.len() == 1 && self.models.len() == 1;
            let fits = self.models.iter().map(|model| {
                if is_the_only_choice {
                    ModelFit { shared_ids: 1, ..ModelFit::default() }
                } else {
                    self.fit(welds, model, survey)
                }
            });
            claims.extend(
                fits.enumerate()
                    .filter(|(_, fit)| *fit > ModelFit::default())
                    .map(|(model, fit)| (fit, place, model)),
            );
        }
        claims.sort_by_key(|&(fit, place, model)| (std::cmp::Reverse(fit), place, model));
        let (mut is_given, mut ids) =
            (vec![false; by_name.len()], vec![FxHashSet::<&str>::default(); self.models.len()]);
        for (ModelFit { shared_ids, .. }, place, model) in claims {
            let own_ids = || by_name[place].iter().map(|&weld| &*self.earlier[weld].record.weld.global_id);
            // Several may have become one model, as two files do. Two revisions of one model have not.
            let has_room = self.models[model].earlier.is_empty()
                || shared_ids > 0 && !own_ids().any(|id| ids[model].contains(id));
            if has_room && !std::mem::replace(&mut is_given[place], true) {
                ids[model].extend(own_ids().filter(|_| by_name.len() > 1));
                if self.models[model].earlier.is_empty() {
                    self.models[model].name = self.earlier[by_name[place][0]].record.model.clone();
                }
                self.models[model].earlier.extend(&by_name[place]);
            }
        }
        let mut taken: FxHashSet<_> = by_name.into_keys().collect();
        for model in self.models.iter_mut().filter(|model| model.earlier.is_empty()) {
            let file = &survey.files[model.files[0]].name;
            let mut names = [String::new(), file.clone()]
                .into_iter()
                .chain((2..).map(|count: u64| format!("{file} ({count})")));
            model.name = names
                .find_map(|name| Some(Arc::from(name)).filter(|name: &Arc<str>| taken.insert(name.clone())))
                .unwrap_or_default();
        }
    }

    fn fit(&self, welds: &[usize], model: &ProjectModel, survey: &Survey) -> ModelFit {
        let ids: FxHashSet<_> = model.welds.iter().map(|&weld| &survey.welds[weld].state.global_id).collect();
        let shared_ids =
            welds.iter().filter(|&&weld| ids.contains(&self.earlier[weld].record.weld.global_id)).count();
        let (record, mut files) =
            (self.earlier[welds[0]].record, model.files.iter().map(|&file| &survey.files[file]));
        let has_project =
            !record.project.is_empty() && files.clone().any(|file| file.project_name == record.project);
        let has_file = files.any(|file| record.text(Column::File) == Some(&file.name));
        let in_place = || {
            let new: Vec<_> = model.welds.iter().map(|&weld| &survey.welds[weld].state).collect();
            match_welds(&self.old_welds(welds), &new, ShiftSearch::Skipped).matches.iter().flatten().count()
        };
        let may_be_its = shared_ids == 0 && !has_file && (has_project || record.project.is_empty());
        ModelFit {
            shared_ids,
            has_file,
            welds_in_place: if may_be_its { in_place() } else { 0 },
            has_project,
        }
    }

    fn match_model(&mut self, model: usize, survey: &Survey, coverage: Coverage) {
        let ProjectModel { welds, earlier, pieces, files, .. } = &self.models[model];
        if earlier.is_empty() {
            return;
        }
        let new: Vec<_> = welds.iter().map(|&weld| &survey.welds[weld].state).collect();
        let Matches { matches, shift } = match_welds(&self.old_welds(earlier), &new, coverage.shift_search());
        for (&weld, found) in welds.iter().zip(matches) {
            self.matches[weld] = found.map(|found| Match { old: earlier[found.old], ..found });
            found.iter().for_each(|found| self.earlier[earlier[found.old]].presence = Presence::Is(weld));
        }

        let is_matched = |weld: &EarlierWeld| matches!(weld.presence, Presence::Is(_));
        let unmatched: Vec<_> =
            earlier.iter().copied().filter(|&index| !is_matched(&self.earlier[index])).collect();
        let matched = earlier
            .iter()
            .map(|&index| &self.earlier[index])
            .filter(|weld| !unmatched.is_empty() && is_matched(weld));
        let present: FxHashSet<_> = matched.filter_map(|weld| piece_of(weld.record)).collect();
        for index in unmatched {
            let record = self.earlier[index].record;
            let has_assembly =
                files.iter().any(|&file| survey.files[file].assembly_ids.contains(&record.weld.piece_id));
            let has_piece = has_assembly || piece_of(record).is_some_and(|piece| present.contains(&piece));
            self.earlier[index].presence = if has_piece { Presence::Gone } else { Presence::PieceMissing };
        }

        if let Some(shift) = shift {
            earlier.iter().for_each(|&index| {
                self.earlier[index].state = Cow::Owned(self.earlier[index].state.shifted(shift.by))
            });
        }
        for &piece in pieces {
            place_in_piece(&mut self.earlier, &self.matches, survey, piece);
        }
        self.models[model].shift = shift;
    }
}

/// What the records of one piece have in common.
#[derive(PartialEq, Eq, Hash)]
enum RecordedPiece<'r> {
    Counted { mark: &'r str, count: u32 },
    OfMainPart { mark: &'r str, main_part: &'r str },
}

/// A weld that joins nothing is in no piece.
fn piece_of(record: &RowRecord) -> Option<RecordedPiece<'_>> {
    let (weld, count) = (&record.weld, record.label.as_ref().and_then(|label| label.piece));
    match count {
        Some(count) if !weld.piece_id.is_empty() || record.gaps.notes_are_from_cells => {
            Some(RecordedPiece::Counted { mark: &weld.mark, count })
        }
        _ => (!weld.main_part.is_empty())
            .then_some(RecordedPiece::OfMainPart { mark: &weld.mark, main_part: &weld.main_part }),
    }
}

/// A row whose record is from its cells has only the weld's place in the world. The piece has moved as most
/// of its welds have, and that gives the weld's former place in it.
fn place_in_piece(earlier: &mut [EarlierWeld], matches: &[Option<Match>], survey: &Survey, piece: usize) {
    const TRIED: usize = 8;
    let piece = &survey.pieces[piece];
    let moved = piece.welds.iter().filter_map(|&weld| {
        let old = matches[weld]?.old;
        let from = Some(&earlier[old].state).filter(|state| state.in_piece.is_none())?.centre?;
        Some((old, survey.welds[weld].state.centre? - from))
    });
    let moved: Vec<(usize, DVec3)> = moved.collect();
    let share = |shift: DVec3| moved.iter().filter(|(_, own)| own.distance(shift) <= SAME_PLACE).count();
    let usual =
        moved.iter().take(TRIED).map(|&(_, shift)| shift).find(|&shift| 2 * share(shift) > moved.len());
    let Some(shift) = usual.or((2 * share(DVec3::ZERO) >= moved.len()).then_some(DVec3::ZERO)) else {
        return;
    };
    for &(old, _) in &moved {
        let state = earlier[old].state.to_mut();
        state.in_piece = state.centre.map(|centre| piece.axes.transform_point3(centre + shift));
        state.main_part = survey.welds[piece.welds[0]].state.main_part.clone();
    }
}
