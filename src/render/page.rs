//! The templates. Model text reaches a page only through them, and they escape it.

use std::io::{self, Write};

use minijinja::value::Serde;
use minijinja::{Environment, Value};

use crate::render::layout::{Style, Symbols};
use crate::render::symbol::Symbol;
use crate::weld::Target;

pub type Result<T> = std::result::Result<T, minijinja::Error>;

/// The name and the text of each of some templates.
pub type TemplateSources = &'static [(&'static str, &'static str)];

/// The sources of these templates, from the folder `templates` beside the file that calls the macro.
macro_rules! templates {
    ($($name:literal),*) => { &[$(($name, include_str!(concat!("templates/", $name)))),*] };
}
pub(crate) use templates;

const COMMON: TemplateSources = templates!("page.html", "style.css", "list.js", "legend.html", "symbol.html");

const SIDE_NOTE: &str = "Side 1 is drawn as the arrow side. The model does not say which that is: take the side from the drawing.";

pub struct PageTemplates(Environment<'static>);

impl PageTemplates {
    fn new(style: Style, own: TemplateSources) -> Result<Self> {
        let mut environment = Environment::new();
        environment.set_syntax(minijinja::syntax::SyntaxConfig::builder().trim_blocks(true).build()?);
        COMMON.iter().chain(own).try_for_each(|(name, source)| environment.add_template(name, source))?;
        environment.add_global("aws", style.symbols == Symbols::Aws);
        environment.add_global("unit", style.units.name());
        environment.add_global("side_note", SIDE_NOTE);
        environment.add_filter("uri", |name: &str| {
            Target::named(name).map(|target| Value::from_safe_string(target.uri()))
        });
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
    own: TemplateSources,
    out: &mut dyn Write,
    page: impl FnOnce(&PageTemplates) -> Result<String>,
) -> io::Result<()> {
    let page =
        PageTemplates::new(style, own).and_then(|templates| page(&templates)).map_err(io::Error::other)?;
    out.write_all(page.as_bytes())
}
