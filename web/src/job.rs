//! A model with all that is in force for it, and the files that the page makes of that.

use js_sys::{Function, Uint8Array};
use reweld::{
    Comparison, ComparisonFormat, Decisions, Interface, Layout, Mapping, NamedFile, Options, Plan, Proof,
    ProofFormat, Register, Review, ReviewFormat, Schedule, ScheduleFormat, Symbols, WeldMap,
};
use serde_json::json;
use wasm_bindgen::prelude::*;

use crate::{failure, overview};

type Result<T> = std::result::Result<T, JsValue>;

#[wasm_bindgen]
pub struct Job {
    name: String,
    input: Vec<u8>,
    /// All that is in force but the `assumptions`, since each question is also asked without its own answer.
    options: Options,
    assumptions: Vec<String>,
    layout: Layout,
}

/// Bytes are copied out of this module's memory at once, since that never shrinks.
#[wasm_bindgen(getter_with_clone)]
pub struct Migrated {
    /// What the page shows, as JSON.
    pub overview: String,
    pub report: Uint8Array,
    pub model: Uint8Array,
    pub leftovers: Option<Uint8Array>,
}

#[wasm_bindgen(getter_with_clone)]
pub struct Compared {
    pub verdict: String,
    pub differs: bool,
    pub page: Uint8Array,
}

#[wasm_bindgen]
extern "C" {
    /// Tells the worker which part the geometry kernel is at, if any. The answer says whether to go on with it.
    fn enter(part: Option<f64>) -> bool;
}

/// The bytes that `write` gives.
fn written(write: impl FnOnce(&mut Vec<u8>) -> std::io::Result<()>) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    write(&mut bytes).map_err(JsError::from)?;
    Ok(bytes)
}

#[wasm_bindgen]
impl Job {
    #[wasm_bindgen(constructor)]
    pub fn new(name: String, input: Vec<u8>) -> Self {
        Self { name, input, options: Options::default(), assumptions: Vec::new(), layout: Layout::default() }
    }

    /// Starts again from the defaults, so that nothing of an earlier task stays in force.
    pub fn choose(&mut self, assumptions: Vec<String>, flags: Vec<String>, symbols: &str, revision: &str) {
        let has = |flag: &str| flags.iter().any(|own| own == flag);
        (self.options, self.layout, self.assumptions) = (Options::default(), Layout::default(), assumptions);
        self.options.modernise = has("modernise");
        self.options.keep_schema = has("keep-schema");
        self.options.drop_unsupported = has("drop-unsupported");
        self.options.partial = has("partial");
        self.options.revision = Some(revision.to_owned()).filter(|name| !name.is_empty());
        self.layout.interface = Interface::Page;
        self.layout.symbols = match symbols {
            "symbols=iso" => Some(Symbols::Iso),
            "symbols=aws" => Some(Symbols::Aws),
            _ => None,
        };
    }

    /// Has snapshots show a weld's symbol, after the geometry kernel has failed on its parts.
    pub fn draw_no_parts(&mut self) {
        self.layout.draws_parts = false;
    }

    pub fn mapping(&mut self, name: &str, bytes: &[u8]) -> Result<()> {
        self.options.add_mapping(Mapping::parse(bytes).map_err(|error| failure(name, &error))?.named(name));
        Ok(())
    }

    pub fn decisions(&mut self, name: &str, bytes: &[u8]) -> Result<()> {
        self.options.decisions =
            Some(Decisions::parse(bytes).map_err(|error| failure(name, &error))?.named(name));
        Ok(())
    }

    pub fn previous(&mut self, name: &str, bytes: &[u8]) -> Result<()> {
        self.options.previous =
            Some(Register::parse(bytes).map_err(|error| failure(name, &error))?.named(name));
        Ok(())
    }

    /// `stage` is told the number of each stage that begins after the planning.
    pub fn migrate(&self, stage: &Function) -> Result<Migrated> {
        let begin = |number: u8| drop(stage.call1(&JsValue::NULL, &number.into()));
        let plan = self.plan()?;
        begin(1);
        let mut bytes = Vec::with_capacity(self.input.len() + self.input.len() / 4);
        plan.write(&mut bytes).map_err(JsError::from)?;
        begin(2);
        self.about_model(plan.verify(&bytes))?;
        let model = std::mem::take(&mut bytes)[..].into();
        begin(3);
        let review = Review::of(&self.name, &plan);
        let has_news = self.options.previous.is_some() || plan.findings().iter().any(overview::is_on_a_weld);
        let welds = if has_news { self.read_schedule()?.welds() } else { Vec::new() };
        let overview = json!({
            "verdict": review.verdict(),
            "format": plan.input_format().name(),
            "welds": plan.welds().len(),
            "questions": self.questions(&review)?,
            "findings": overview::findings(review.findings(), &welds),
            "unknownSeams": overview::unknown_seams(plan.findings()),
            "seams": reweld::seams(),
            "revision": overview::revision(&welds),
        });
        Ok(Migrated {
            overview: overview.to_string(),
            report: written(|out| review.write(ReviewFormat::Html, &self.layout, out))?[..].into(),
            leftovers: plan.leftovers().map(Uint8Array::from),
            model,
        })
    }

    pub fn schedule(&self) -> Result<Vec<u8>> {
        let schedule = self.read_schedule()?;
        written(|out| schedule.write(ScheduleFormat::Xlsx, &self.layout, out))
    }

    pub fn topics(&self) -> Result<Vec<u8>> {
        let plan = self.plan()?;
        written(|out| Review::of(&self.name, &plan).write(ReviewFormat::Bcf, &self.layout, out))
    }

    /// The proof for `output`, which the page saves as `name`.
    pub fn proof(&self, name: &str, output: &[u8]) -> Result<Vec<u8>> {
        let (old, new) = (NamedFile::new(&self.name, &self.input), NamedFile::new(name, output));
        let proof = self.about_model(Proof::of(old, new, &self.in_force()?))?;
        written(|out| proof.write(ProofFormat::Html, &self.layout, out))
    }

    pub fn draft(&self) -> Result<String> {
        self.about_model(reweld::draft_mapping(&self.input, &self.options))
    }

    pub fn compare(&self, name: &str, older: &[u8]) -> Result<Compared> {
        let comparison = self.comparison(name, older)?;
        let page = written(|out| comparison.write(ComparisonFormat::Html, &self.layout, out))?;
        Ok(Compared { verdict: comparison.verdict(), differs: comparison.differs(), page: page[..].into() })
    }

    pub fn changes(&self, name: &str, older: &[u8]) -> Result<Vec<u8>> {
        let comparison = self.comparison(name, older)?;
        written(|out| comparison.write(ComparisonFormat::Bcf, &self.layout, out))
    }

    pub fn map(&self) -> Result<Vec<u8>> {
        let guard = |part: u64, shape: &mut dyn FnMut()| {
            if enter(Some(part as f64)) {
                shape();
            }
            enter(None);
        };
        let map = self.about_model(WeldMap::read_guarded(
            &self.name,
            &self.input,
            &self.in_force()?,
            |_| (),
            guard,
        ))?;
        written(|out| map.write(&self.layout, out))
    }
}

impl Job {
    fn about_model<T>(&self, result: std::result::Result<T, reweld::Error>) -> Result<T> {
        result.map_err(|error| failure(&self.name, &error))
    }

    /// The options, with those of the assumptions that are `wanted`.
    fn options_with(&self, wanted: impl Fn(&String) -> bool) -> Result<Options> {
        let mut options = self.options.clone();
        for assumption in self.assumptions.iter().filter(|assumption| wanted(assumption)) {
            self.about_model(options.assume(assumption).map(drop))?;
        }
        Ok(options)
    }

    fn in_force(&self) -> Result<Options> {
        self.options_with(|_| true)
    }

    fn plan(&self) -> Result<Plan<'_>> {
        self.about_model(reweld::plan(&self.input, &self.in_force()?))
    }

    fn read_schedule(&self) -> Result<Schedule> {
        self.about_model(Schedule::read(&self.name, &self.input, &self.in_force()?))
    }

    fn comparison(&self, name: &str, older: &[u8]) -> Result<Comparison> {
        Comparison::read((name, older), (&self.name, &self.input), &self.in_force()?)
            .map_err(|error| failure(name, &error))
    }

    /// The open questions, and each answered one as it would be asked now without its answer.
    fn questions(&self, review: &Review) -> Result<Vec<reweld::Question>> {
        let mut questions = review.questions();
        for answer in &self.assumptions {
            let key = self.about_model(answer.parse::<reweld::Assumption>())?.key();
            let Ok(unanswered) = reweld::plan(&self.input, &self.options_with(|other| other != answer)?)
            else {
                continue;
            };
            questions.retain(|question| question.key != key);
            questions.extend(
                Review::of(&self.name, &unanswered)
                    .questions()
                    .into_iter()
                    .filter(|question| question.key == key),
            );
        }
        // A question keeps its place on the page when it is answered.
        questions.sort_by_key(|question| question.key);
        Ok(questions)
    }
}
