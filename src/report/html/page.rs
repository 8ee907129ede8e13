//! The templates. Model text reaches a page only through them, and they escape it.

use std::io::{self, Write};

use minijinja::value::Serde;
use minijinja::{Environment, Value, context};

use crate::finding::safe;
use crate::report::layout::{Style, Symbols};
use crate::report::run::Run;
use crate::report::symbol::Symbol;

pub type Result<T> = std::result::Result<T, minijinja::Error>;

macro_rules! templates {
    ($($name:literal),*) => { &[$(($name, include_str!(concat!("templates/", $name)))),*] };
}

const TEMPLATES: &[(&str, &str)] = templates!(
    "page.html",
    "style.css",
    "list.js",
    "legend.html",
    "symbol.html",
    "report.html",
    "card.html",
    "detail.html",
    "example.html",
    "schedule.html",
    "row.html",
    "compare.html",
    "difference.html",
    "map.html",
    "map.css",
    "sheet.html"
);

const SIDE_NOTE: &str = "Side 1 is drawn as the arrow side. The model does not say which that is: take the side from the drawing.";

pub struct Templates(Environment<'static>);

impl Templates {
    fn new(style: Style) -> Result<Self> {
        let mut environment = Environment::new();
        environment.set_syntax(minijinja::syntax::SyntaxConfig::builder().trim_blocks(true).build()?);
        TEMPLATES.iter().try_for_each(|(name, source)| environment.add_template(name, source))?;
        environment.add_global("aws", style.symbols == Symbols::Aws);
        environment.add_global("unit", style.units.name());
        environment.add_global("side_note", SIDE_NOTE);
        Ok(Self(environment))
    }

    pub fn render(&self, name: &str, values: impl Into<Value>) -> Result<String> {
        self.0.get_template(name)?.render(values)
    }

    pub fn symbol(&self, symbol: &Symbol) -> Result<Value> {
        self.render("symbol.html", Serde(symbol)).map(Value::from_safe_string)
    }
}

pub fn write(
    style: Style,
    out: &mut dyn Write,
    page: impl FnOnce(&Templates) -> Result<String>,
) -> io::Result<()> {
    let page = Templates::new(style).and_then(|templates| page(&templates)).map_err(io::Error::other)?;
    out.write_all(page.as_bytes())
}

pub fn file_rows(run: &Run) -> Value {
    let rows = run.files.iter().map(|file| {
        let [name, schemas, outputs] = [file.name.clone(), file.schemas(), file.outputs.join(", ")]
            .map(|text| safe::line(&text).into_owned());
        context! { name, schemas => schemas.replace("->", "→"), outputs, welds => file.welds().len() }
    });
    rows.collect()
}
