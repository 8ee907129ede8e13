//! What the page's worker calls. It uses only the public API of `reweld`, and has no rule of its own.

use js_sys::{Function, Uint8Array};
use reweld::{
    Decisions, Layout, Mapping, Options, Review, ReviewFormat, Schedule, ScheduleFormat, Symbols, WeldMap,
};
use wasm_bindgen::prelude::*;

/// One input, and what the user has chosen for it.
#[wasm_bindgen]
pub struct Job {
    name: String,
    input: Vec<u8>,
    options: Options,
    layout: Layout,
}

/// Bytes are copied out of this module's memory at once, since that never shrinks.
#[wasm_bindgen(getter_with_clone)]
pub struct Migrated {
    pub verdict: String,
    /// As JSON.
    pub questions: String,
    pub welds: usize,
    pub report: Uint8Array,
    pub model: Uint8Array,
    pub leftovers: Option<Uint8Array>,
}

/// As the command words it.
fn about(file: &str) -> impl Fn(reweld::Error) -> JsError {
    move |error| JsError::new(&format!("{file}{} {error}", if error.line().is_some() { ',' } else { ':' }))
}

#[wasm_bindgen]
impl Job {
    #[wasm_bindgen(constructor)]
    pub fn new(name: String, input: Vec<u8>) -> Self {
        Self { name, input, options: Options::default(), layout: Layout::default() }
    }

    /// Starts again from the defaults. A choice is a flag of the command, or an assumption.
    pub fn choose(&mut self, choices: Vec<String>) -> Result<(), JsError> {
        (self.options, self.layout) = (Options::default(), Layout::default());
        for choice in choices {
            match &*choice {
                "modernise" => self.options.modernise = true,
                "keep-schema" => self.options.keep_schema = true,
                "drop-unsupported" => self.options.drop_unsupported = true,
                "symbols=iso" => self.layout.symbols = Some(Symbols::Iso),
                "symbols=aws" => self.layout.symbols = Some(Symbols::Aws),
                assumption => drop(self.options.assume(assumption)?),
            }
        }
        Ok(())
    }

    pub fn mapping(&mut self, name: &str, bytes: &[u8]) -> Result<(), JsError> {
        self.options.add_mapping(Mapping::parse(bytes).map_err(about(name))?);
        Ok(())
    }

    pub fn decisions(&mut self, name: &str, bytes: &[u8]) -> Result<(), JsError> {
        self.options.decisions = Some(Decisions::parse(bytes).map_err(about(name))?);
        Ok(())
    }

    /// `stage` is told the number of each stage that begins after the planning.
    pub fn migrate(&self, stage: &Function) -> Result<Migrated, JsError> {
        let begin = |number: u8| drop(stage.call1(&JsValue::NULL, &number.into()));
        let plan = reweld::plan(&self.input, &self.options).map_err(about(&self.name))?;
        begin(1);
        let mut bytes = Vec::with_capacity(self.input.len() + self.input.len() / 4);
        plan.write(&mut bytes)?;
        begin(2);
        plan.verify(&bytes).map_err(about(&self.name))?;
        let model = std::mem::take(&mut bytes)[..].into();
        begin(3);
        let review = Review::of(&self.name, &plan);
        review.write(ReviewFormat::Html, &self.layout, &mut bytes)?;
        Ok(Migrated {
            verdict: review.verdict(),
            questions: serde_json::to_string(&review.questions())?,
            welds: plan.welds().len(),
            report: bytes[..].into(),
            leftovers: plan.leftovers().map(Uint8Array::from),
            model,
        })
    }

    pub fn schedule(&self) -> Result<Vec<u8>, JsError> {
        let (schedule, mut bytes) = (Schedule::read(&self.name, &self.input, &self.options), Vec::new());
        schedule.map_err(about(&self.name))?.write(ScheduleFormat::Xlsx, &self.layout, &mut bytes)?;
        Ok(bytes)
    }

    pub fn map(&self) -> Result<Vec<u8>, JsError> {
        let (map, mut bytes) = (WeldMap::read(&self.name, &self.input, &self.options, |_| ()), Vec::new());
        map.map_err(about(&self.name))?.write(&self.layout, &mut bytes)?;
        Ok(bytes)
    }
}
