//! One revision of a project: its welds, merged with the sheets that people have filled in.

use std::sync::Arc;

use super::columns::Column;
use super::located_weld::LocatedWeld;
use super::numbers::MapNumber;
use super::register::{Coverage, FirstRows, LastRows, Merged, MergedWeld, Request, WrongCell, merge};
use super::survey::Survey;
use crate::error::{Advice, Error, ErrorKind, Result};
use crate::finding::{Code, Fact, Finding, natural, safe};
use crate::migrate::answers::{WeldAnswers, WeldLabels};
use crate::migrate::{Answers, Options, Settings};
use crate::render::words::counted;
use crate::render::{Layout, Style, Units};
use crate::weld::{Quantity, Weld};

pub struct Revision {
    pub survey: Survey,
    pub merged: Merged,
    /// The register that this revision was made from.
    pub last: Option<LastRows>,
    /// The revision's name as `--revision` gave it, or else the date of the model.
    pub name: Arc<str>,
    /// Whether each row names its weld's file.
    pub names_files: bool,
    /// The names of the inputs that could not be read.
    pub failed_inputs: Vec<String>,
    /// What messages call the sheet of decisions.
    decisions_name: String,
}

/// One weld of a revision.
#[derive(Clone, Copy)]
pub struct RevisedWeld<'r> {
    pub located: &'r LocatedWeld,
    pub merged: &'r MergedWeld,
}

impl<'r> RevisedWeld<'r> {
    /// How the weld reads with flags and answers.
    pub fn weld(self) -> &'r Weld {
        &self.merged.values.weld
    }

    pub fn quantity(self) -> Quantity {
        Quantity::of(self.weld(), &self.located.shape)
    }
}

/// What the sheets of `options` say about one input. Without a sheet, the input is not read.
pub fn answers_for(input: &[u8], options: &Options) -> Result<Answers> {
    if options.decisions.is_none() && options.previous.is_none() {
        return Ok(Answers::default());
    }
    Revision::without_rows(Survey::read("", input, options)?, options).answers(0)
}

impl Revision {
    /// The revision of one input, which is called `name`.
    pub fn read(name: &str, input: &[u8], options: &Options) -> Result<Self> {
        Self::of(Survey::read(name, input, options)?, options, Vec::new()).checked()
    }

    /// Merges a survey with the sheets of `options`. The welds of an input that has failed are not removed.
    pub fn of(survey: Survey, options: &Options, failed_inputs: Vec<String>) -> Self {
        Self::merged(survey, options, failed_inputs, FirstRows::Wanted)
    }

    /// Merges as [`Revision::of`] does, for a caller that needs only the welds. Without a register, it makes no rows.
    pub fn without_rows(survey: Survey, options: &Options) -> Self {
        Self::merged(survey, options, Vec::new(), FirstRows::NotWanted)
    }

    fn merged(survey: Survey, options: &Options, failed_inputs: Vec<String>, first_rows: FirstRows) -> Self {
        let last = options.previous.as_ref().map(|sheet| LastRows::read(&sheet.0));
        let decisions = options.decisions.iter().flat_map(|sheet| {
            let mut first = LastRows::read(&sheet.0);
            let others = std::mem::take(&mut first.other_tables).into_iter();
            [first].into_iter().chain(others.map(|table| LastRows::of_table(&sheet.0, table)))
        });
        let date = || survey.files.iter().map(|file| file.date()).max().unwrap_or_default();
        let name = options.revision.clone().unwrap_or_else(date);
        let request = Request {
            coverage: if failed_inputs.is_empty() { coverage(options) } else { Coverage::Part },
            revision: safe::clipped(name.trim(), 100).into(),
            first_rows,
            units: usual_units(&survey, last.as_ref()),
            names_files: survey.files.len() + failed_inputs.len() > 1
                || last.as_ref().is_some_and(|last| last.table.has(Column::File)),
        };
        let merged = merge(last.as_ref(), &decisions.collect::<Vec<_>>(), &survey, &request);
        let decisions_name = options.decisions.as_ref().map(|sheet| sheet.0.name.clone()).unwrap_or_default();
        Self {
            survey,
            merged,
            last,
            name: request.revision,
            names_files: request.names_files,
            failed_inputs,
            decisions_name,
        }
    }

    /// Fails if any cell of the sheet of decisions is wrong.
    pub fn checked(self) -> Result<Self> {
        self.check_decisions(None).map(|()| self)
    }

    /// Names all the wrong cells of the sheet of decisions at once: those for one `file`, or for any.
    fn check_decisions(&self, file: Option<usize>) -> Result<()> {
        const FOR_STALE_SHEET: Advice = Advice {
            command_line: "If this is the sheet of an earlier revision, pass it as --previous.",
            page: "If this is the sheet of an earlier revision, use it as the last schedule.",
        };
        let is_wanted = |cell: &&WrongCell| file.is_none() || cell.file.is_none() || cell.file == file;
        let (wrong, name) =
            (Vec::from_iter(self.merged.wrong_cells.iter().filter(is_wanted)), &self.decisions_name);
        let lines: String = wrong.iter().map(|cell| format!("\n  {}", cell.text)).collect();
        let error = match wrong.len() {
            0 => return Ok(()),
            1 => Error::new(format!("a cell of {name} is wrong{lines}")),
            count => Error::new(format!("{count} cells of {name} are wrong{lines}")),
        };
        let error = error.about(ErrorKind::Decisions);
        Err(if wrong.iter().any(|cell| cell.may_be_stale) { error.advising(&FOR_STALE_SHEET) } else { error })
    }

    /// What a migration of one file needs of the sheets.
    pub fn answers(&self, file: usize) -> Result<Answers> {
        self.check_decisions(Some(file))?;
        let welds = self.survey.files[file].welds.clone().map(|index| self.weld(index));
        // A weld whose answers only repeat this run's flags is read as one that has none.
        let flags = self.survey.files[file].options.assumptions;
        let adds_to_flags = |answers: &Arc<WeldAnswers>| {
            !answers.decisions.is_empty() || answers.carried.iter().any(|carried| flags.or(carried) != flags)
        };
        Ok(Answers {
            labels: Some(self.labels(file).into()),
            by_weld: welds
                .filter_map(|weld| {
                    Some((weld.located.record, weld.merged.answers.clone().filter(adds_to_flags)?))
                })
                .collect(),
            findings: self
                .merged
                .findings
                .iter()
                .filter(|found| found.file == file)
                .map(|found| found.finding.clone())
                .collect(),
        })
    }

    /// The map number and piece of each weld of one file, in words, under the number of its record.
    pub fn labels(&self, file: usize) -> WeldLabels {
        let welds = self.survey.files[file].welds.clone().map(|index| self.weld(index));
        welds.map(|weld| (weld.located.record, weld.merged.label.to_string())).collect()
    }

    pub fn weld(&self, index: usize) -> RevisedWeld<'_> {
        RevisedWeld { located: &self.survey.welds[index], merged: &self.merged.welds[index] }
    }

    pub fn welds(&self) -> impl ExactSizeIterator<Item = RevisedWeld<'_>> + Clone {
        (0..self.survey.welds.len()).map(|index| self.weld(index))
    }

    /// The findings that are no remarks on a weld: those on the files, and on the sheets.
    pub fn findings(&self) -> impl Iterator<Item = &Finding> {
        let on_sheets = self.merged.findings.iter().map(|found| &found.finding);
        let on_files = self.survey.files.iter().flat_map(|file| &file.findings);
        on_files.chain(on_sheets.filter(|finding| finding.fact.code != Code::AnswerDoubtful))
    }

    /// What a reader of the welds must know about the files: that an export left them out.
    pub fn notes_on_files(&self) -> impl Iterator<Item = String> {
        self.survey.files.iter().flat_map(|file| {
            let findings = file.findings.iter().filter(|finding| finding.fact.code == Code::WeldsNotExported);
            findings.map(|finding| format!("{}: {}.", safe::line(&file.name), finding.fact.statement()))
        })
    }

    /// The remarks on each weld, and then all other findings.
    pub fn facts(&self) -> impl Iterator<Item = &Fact> {
        let remarks = self.merged.welds.iter().flat_map(|weld| &weld.values.remarks);
        remarks.chain(self.findings().map(|finding| &finding.fact)).map(|fact| &**fact)
    }

    #[cfg(feature = "cli")]
    pub fn has_warnings(&self) -> bool {
        self.facts().any(|fact| fact.code.severity() == crate::finding::Severity::Warning)
    }

    /// The settings of all files, with the assumptions that the register carries after their own.
    pub fn settings(&self) -> Settings {
        let mut settings = Settings::joined(self.survey.files.iter().map(|file| file.options.settings()));
        let all = &mut settings.assumptions;
        let records =
            self.merged.rows.iter().filter(|row| row.weld.is_some()).filter_map(|row| row.record.as_ref());
        let in_use: indexmap::IndexSet<_> = records.flat_map(|record| record.assumptions.iter()).collect();
        let carried: Vec<_> =
            in_use.into_iter().filter(|assumption| !all.iter().any(|own| own == assumption.name())).collect();
        all.extend(
            carried.into_iter().map(|assumption| format!("{assumption} (carried from the last schedule)")),
        );
        settings
    }

    /// A register keeps its units, unless the layout names others.
    pub fn style(&self, layout: &Layout) -> Style {
        let units = layout.units.unwrap_or_else(|| usual_units(&self.survey, self.last.as_ref()));
        Style { units, ..layout.style(self.survey.files.iter().map(|file| file.unit)) }
    }
}

/// The map numbers of these welds, each once and in order. It names the first `most`, and counts the rest.
pub fn map_numbers<'r>(welds: impl Iterator<Item = RevisedWeld<'r>>, most: usize) -> String {
    numbers_in_words(welds.map(|weld| &weld.merged.label.number), most)
}

/// Lists map numbers as [`map_numbers`] does.
pub fn numbers_in_words<'n>(numbers: impl Iterator<Item = &'n MapNumber>, most: usize) -> String {
    let distinct: indexmap::IndexSet<_> = numbers.collect();
    let mut all = Vec::from_iter(distinct);
    all.sort_by_cached_key(|number| (natural(&number.series), number.joint));
    let more = (all.len() > most).then(|| format!("and {}", counted(all.len() - most, "more number")));
    all.iter().take(most).map(ToString::to_string).chain(more).collect::<Vec<_>>().join(", ")
}

pub fn coverage(options: &Options) -> Coverage {
    if options.partial { Coverage::Part } else { Coverage::WholeProject }
}

fn usual_units(survey: &Survey, last: Option<&LastRows>) -> Units {
    let of_models = || Layout::default().style(survey.files.iter().map(|file| file.unit)).units;
    last.and_then(|last| last.table.units).unwrap_or_else(of_models)
}
