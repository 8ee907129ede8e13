//! The templates. Model text reaches a page only through them, and they escape it.

use std::io::{self, Write};

use minijinja::value::Serde;
use minijinja::{Environment, Value, context};

use super::symbol::Symbol;
use crate::report::run::Run;
use crate::report::safe;

pub type Result<T> = std::result::Result<T, minijinja::Error>;

const TEMPLATES: [(&str, &str); 9] = [
    ("page.html", include_str!("templates/page.html")),
    ("report.html", include_str!("templates/report.html")),
    ("schedule.html", include_str!("templates/schedule.html")),
    ("card.html", include_str!("templates/card.html")),
    ("detail.html", include_str!("templates/detail.html")),
    ("row.html", include_str!("templates/row.html")),
    ("symbol.html", include_str!("templates/symbol.html")),
    ("style.css", include_str!("templates/style.css")),
    ("list.js", include_str!("templates/list.js")),
];

pub struct Templates(Environment<'static>);

impl Templates {
    fn new() -> Result<Self> {
        let mut environment = Environment::new();
        environment.set_syntax(minijinja::syntax::SyntaxConfig::builder().trim_blocks(true).build()?);
        TEMPLATES.iter().try_for_each(|(name, source)| environment.add_template(name, source))?;
        Ok(Self(environment))
    }

    pub fn render(&self, name: &str, values: impl Into<Value>) -> Result<String> {
        self.0.get_template(name)?.render(values)
    }

    pub fn symbol(&self, symbol: &Symbol) -> Result<Value> {
        self.render("symbol.html", Serde(symbol)).map(Value::from_safe_string)
    }
}

pub fn write(out: &mut dyn Write, page: impl FnOnce(&Templates) -> Result<String>) -> io::Result<()> {
    let page = Templates::new().and_then(|templates| page(&templates)).map_err(io::Error::other)?;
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
