//! The welds of one or more models, with where each one lies. They are read as for a migration, with the
//! flags but without any sheet, and nothing is planned.

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::located_weld::{LocatedWeld, SharedReading};
use super::pieces::{self, Piece};
use super::structure::Structure;
use crate::error::Result;
use crate::finding::{Finding, Log};
use crate::format::container;
use crate::format::sniff::InputFormat;
use crate::ifc::document::{self, Document};
use crate::ifc::model::Model;
use crate::ifc::sets::graph::Graph;
use crate::ifc::shape::Shapes;
use crate::mapping::SchemaChange;
use crate::migrate::welds::{self, Notes, Reading, WeldList};
use crate::migrate::{Answers, Options, pipeline, plan};

#[derive(Default)]
pub struct Survey {
    pub files: Vec<SurveyedFile>,
    /// The welds stand file by file, in the order in which a plan lists them.
    pub welds: Vec<LocatedWeld>,
    pub pieces: Vec<Piece>,
}

pub struct SurveyedFile {
    /// What documents call the file.
    pub name: String,
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub format: InputFormat,
    /// The options that the file was read with.
    pub options: Options,
    /// Millimetres in the project's length unit.
    pub unit: Option<f64>,
    pub project_name: Arc<str>,
    pub project_id: String,
    /// The time stamp, as the model's header has it.
    pub stamp: String,
    /// The GlobalIds of the file's assemblies, also of those that have no weld.
    pub assembly_ids: FxHashSet<Arc<str>>,
    /// What there is to say of the file, apart from the remarks on its welds.
    pub findings: Vec<Finding>,
    /// Which of the survey's welds are in this file.
    pub welds: Range<usize>,
}

impl Survey {
    pub fn read(name: &str, input: &[u8], options: &Options) -> Result<Self> {
        Self::read_and(name, input, options, |survey, _| Ok(survey))
    }

    /// What `finish` makes of the survey while the model is still open. A definition has no structure.
    pub fn read_and<T>(
        name: &str,
        input: &[u8],
        options: &Options,
        finish: impl FnOnce(Self, Option<&Structure>) -> Result<T>,
    ) -> Result<T> {
        let (content, _) = container::unpack(input)?;
        let no_answers = Answers::default();
        let Document::Model(text) = document::open(&content)? else {
            let findings = plan(input, options, &no_answers)?.report.findings;
            let file = SurveyedFile { findings, ..SurveyedFile::new(name, InputFormat::Psd, options) };
            return finish(Self { files: vec![file], ..Self::default() }, None);
        };
        let mut model = text.model(Vec::new())?;
        welds::overrides::flatten(&mut model, |set| options.mappings.is_for_welds(set));
        let (graph, mut log) = (Graph::of(&model), std::mem::take(&mut model.log));
        let rules = pipeline::set_rules(&graph, options, SchemaChange::Kept);
        let rules = pipeline::rules_for_welds(&rules);
        let mut reading = welds::read(&model, &graph, &rules, options, &no_answers, Notes::Read);
        let structure = Structure::of(&reading);

        let phase = tracing::debug_span!("locate the welds").entered();
        let shapes = structure.unit.map(|unit| Shapes::of(&model, unit));
        let mut welds = locate(&mut reading, &structure, shapes.as_ref(), &mut log);
        let pieces = pieces::gather(&mut welds, &structure, shapes.as_ref());
        phase.exit();

        let file = SurveyedFile {
            unit: reading.unit,
            findings: log.findings,
            welds: 0..welds.len(),
            ..SurveyedFile::new(name, text.format, options).of_model(&model)
        };
        finish(Self { files: vec![file], welds, pieces }, Some(&structure))
    }

    /// The surveys of several inputs as one.
    #[cfg(feature = "cli")]
    pub fn join(surveys: impl IntoIterator<Item = Self>) -> Self {
        let join = |mut all: Self, mut next: Self| {
            let (files, welds, pieces) = (all.files.len(), all.welds.len(), all.pieces.len());
            next.files
                .iter_mut()
                .for_each(|file| file.welds = file.welds.start + welds..file.welds.end + welds);
            next.welds
                .iter_mut()
                .for_each(|weld| (weld.file, weld.piece) = (weld.file + files, weld.piece + pieces));
            next.pieces.iter_mut().flat_map(|piece| &mut piece.welds).for_each(|weld| *weld += welds);
            all.files.append(&mut next.files);
            all.welds.append(&mut next.welds);
            all.pieces.append(&mut next.pieces);
            all
        };
        surveys.into_iter().reduce(join).unwrap_or_default()
    }
}

impl SurveyedFile {
    fn new(name: &str, format: InputFormat, options: &Options) -> Self {
        Self {
            name: name.to_owned(),
            format,
            options: options.clone(),
            unit: None,
            project_name: "".into(),
            project_id: String::new(),
            stamp: String::new(),
            assembly_ids: FxHashSet::default(),
            findings: Vec::new(),
            welds: 0..0,
        }
    }

    fn of_model(self, model: &Model) -> Self {
        let projects = model.all("IfcProject");
        let name = projects
            .iter()
            .find_map(|project| project.get("Name").label().or(project.get("LongName").label()));
        Self {
            project_name: name.unwrap_or_default().trim().into(),
            project_id: projects
                .first()
                .map(|project| project.text("GlobalId").into_owned())
                .unwrap_or_default(),
            stamp: model.header.date.clone(),
            assembly_ids: model
                .all("IfcElementAssembly")
                .into_iter()
                .map(|assembly| assembly.origin().into())
                .collect(),
            ..self
        }
    }

    /// The date of the model, to the minute.
    pub fn date(&self) -> String {
        let date: String = self.stamp.replacen('T', " ", 1).chars().take(16).collect();
        date.trim_end_matches(" 00:00").to_owned()
    }
}

/// The welds that were read, each with the findings on it. Other findings are added to `log`.
fn locate(
    reading: &mut Reading,
    structure: &Structure,
    shapes: Option<&Shapes>,
    log: &mut Log,
) -> Vec<LocatedWeld> {
    let holders = reading.welds();
    let interpretations: FxHashSet<_> =
        holders.iter().map(|&holder| reading.holders[holder].interpretation).collect();
    let share = |interpretation: u32| {
        let (stated, shown) = (
            reading.stated(interpretation as usize),
            reading.interpretations[interpretation as usize].weld.listing(),
        );
        let shown = Arc::new(shown);
        let stated = if stated == *shown { shown.clone() } else { stated.into() };
        (
            interpretation,
            SharedReading { stated, shown, sources: reading.weld_sources(interpretation as usize).into() },
        )
    };
    let shared: FxHashMap<_, _> = interpretations.into_par_iter().map(share).collect();
    let outcomes = welds::outcomes(reading);
    let WeldList { welds: listed, log: found, .. } = welds::list(reading, &outcomes);

    let reading = &*reading;
    let welds = holders.par_iter().zip(&listed.occurrences).map(|(&holder, occurrence)| {
        let holder = &reading.holders[holder];
        let mut weld = LocatedWeld::new(
            holder.record.id,
            occurrence,
            &shared[&holder.interpretation],
            &reading.notes(holder),
        );
        weld.locate(holder.record, structure, shapes);
        weld
    });
    let mut welds: Vec<_> = welds.collect();
    let by_record: FxHashMap<_, _> = welds.iter().map(|weld| weld.record).zip(0..).collect();
    for finding in found.findings {
        let record = finding.place.record().filter(|_| finding.subject.is_some());
        match record.and_then(|record| by_record.get(&record).copied()) {
            Some::<usize>(weld) => welds[weld].values.remarks.push(finding.fact),
            None => log.findings.push(finding),
        }
    }
    welds.iter_mut().for_each(|weld| weld.values.remarks.sort_by_key(|fact| fact.code));
    welds
}
