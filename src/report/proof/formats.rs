//! A proof as text, as JSON and as a page to sign.

use std::io::{self, Write};

use minijinja::context;
use minijinja::value::Serde;
use serde::Serialize;

use super::verification::{FilePair, PairProof, Proof, ProofFormat};
use crate::error::Interface;
use crate::finding::safe;
use crate::render::page::{self, templates};
use crate::render::words::counted;
use crate::render::{Layout, json};

const VERSION: &str = env!("CARGO_PKG_VERSION");
/// How many differences of a pair the text and the page list. JSON has them all.
const DIFFERENCES_IN_TEXT: usize = 20;
const DIFFERENCES_ON_PAGE: usize = 200;

impl Proof {
    /// Writes the whole document in `format`.
    ///
    /// # Errors
    /// Fails only if `out` cannot be written.
    pub fn write(&self, format: ProofFormat, layout: &Layout, mut out: impl Write) -> io::Result<()> {
        match format {
            ProofFormat::Text => {
                out.write_all((safe::lines(&self.text_lines().join("\n")) + "\n").as_bytes())
            }
            ProofFormat::Json => self.write_json(&mut out),
            ProofFormat::Html => self.write_page(layout, &mut out),
        }
    }

    fn text_lines(&self) -> Vec<String> {
        let mut lines = vec![self.verdict(), format!("Checked by reweld {VERSION}.")];
        for pair in &self.pairs {
            lines.push(String::new());
            lines.extend((self.pairs.len() > 1).then(|| pair.verdict()));
            let Some(pair) = pair.compared() else { continue };
            for file in [&pair.old, &pair.new] {
                lines.push(format!("  SHA-256 {}  {}", file.sha256, file.path));
            }
            lines.extend(
                statements(pair, Interface::CommandLine).iter().map(|statement| format!("  {statement}")),
            );
            lines.extend(difference_lines(pair));
            if self.pairs.len() == 1 {
                lines.extend(entity_lines(pair));
            }
        }
        lines
    }

    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        #[derive(Serialize)]
        struct Top<'p> {
            format: u32,
            version: &'static str,
            verified: bool,
            files: Vec<Entry<'p>>,
        }
        #[derive(Serialize)]
        struct Entry<'p> {
            status: &'static str,
            path: &'p str,
            verdict: String,
            #[serde(flatten)]
            proof: Option<&'p PairProof>,
        }
        let files = self.pairs.iter().map(|pair| {
            let (status, path) = match pair {
                FilePair::Compared(own) => (if pair.holds() { "verified" } else { "differs" }, &own.old.path),
                FilePair::NotMigrated { old, .. } => ("not-migrated", old),
                FilePair::WithoutSource { new } => ("without-source", new),
                FilePair::Failed { old, .. } => ("failed", old),
            };
            Entry { status, path, verdict: pair.verdict(), proof: pair.compared() }
        });
        json::pretty(
            &Top { format: 1, version: VERSION, verified: self.holds(), files: files.collect() },
            out,
        )
    }

    fn write_page(&self, layout: &Layout, out: &mut dyn Write) -> io::Result<()> {
        let files = self.pairs.iter().map(|pair| {
            let own = pair.compared();
            let differences = own.iter().flat_map(|own| &own.mismatches).take(DIFFERENCES_ON_PAGE).map(|mismatch| {
                context! { sentence => mismatch.sentence(), expected => mismatch.expected.clone(), found => mismatch.found.clone() }
            });
            context! {
                name => own.map(|own| own.new.path.clone()).unwrap_or_default(),
                verdict => pair.verdict(),
                holds => pair.holds(),
                old => own.map(|own| minijinja::Value::from(Serde(&own.old))),
                new => own.map(|own| minijinja::Value::from(Serde(&own.new))),
                entities => Serde(own.iter().flat_map(|own| &own.evidence.entities).collect::<Vec<_>>()),
                statements => own.map(|own| statements(own, layout.interface)).unwrap_or_default(),
                warnings => own.map_or(0, |own| own.warnings),
                differences => differences.collect::<Vec<_>>(),
                more_differences => own.map_or(0, |own| own.mismatches.len().saturating_sub(DIFFERENCES_ON_PAGE)),
            }
        });
        let values = context! {
            title => "Proof of migration",
            verdict => self.verdict(),
            holds => self.holds(),
            version => VERSION,
            records => self.records().to_string(),
            files => files.collect::<Vec<_>>(),
        };
        page::write(layout.style([]), templates!("proof.html"), out, |templates| {
            templates.render("proof.html", values)
        })
    }
}

/// What an approver signs for one pair.
fn statements(pair: &PairProof, interface: Interface) -> Vec<String> {
    let flags = match interface {
        _ if pair.flags.is_empty() => "Settings: the defaults".to_owned(),
        Interface::CommandLine => format!("Flags: {}", pair.flags.join(" ")),
        Interface::Page => format!(
            "Settings: {}",
            Vec::from_iter(pair.flags.iter().map(|flag| flag.trim_start_matches('-'))).join("; ")
        ),
    };
    let project_file = pair.config.as_ref().map(|name| format!(" Project file: {name}.")).unwrap_or_default();
    let mut statements = vec![
        format!("Schema: {} to {}. {flags}.{project_file}", pair.schema, pair.new_schema),
        format!("Records: {}.", pair.evidence.records),
    ];
    if pair.is_translated {
        statements.push(
            "The old file is not IFC in STEP text, so these counts start from its translation into that."
                .to_owned(),
        );
    }
    statements.extend(pair.evidence.sentences());
    if pair.mismatches.is_empty() && !pair.is_identical {
        statements.push(
            "The records are the migration's, but line ends, comments or their order differ.".to_owned(),
        );
    }
    statements.push(match pair.warnings {
        0 => format!("The migration has {} and no warnings.", counted(pair.welds, "weld")),
        warnings => format!(
            "The migration has {} and {}, which this proof does not settle: read its report too.",
            counted(pair.welds, "weld"),
            counted(warnings, "warning")
        ),
    });
    statements
}

fn difference_lines(pair: &PairProof) -> Vec<String> {
    let mut lines = Vec::new();
    for mismatch in pair.mismatches.iter().take(DIFFERENCES_IN_TEXT) {
        lines.push(format!("  {}", mismatch.sentence()));
        lines.extend(mismatch.expected.iter().map(|text| format!("    expected {}", safe::line(text))));
        lines.extend(mismatch.found.iter().map(|text| format!("    found    {}", safe::line(text))));
    }
    if let more @ 1.. = pair.mismatches.len().saturating_sub(DIFFERENCES_IN_TEXT) {
        lines.push(format!("  --format json lists {} too.", counted(more, "further difference")));
    }
    lines
}

/// A table of the entities whose records did not all stay as they were.
fn entity_lines(pair: &PairProof) -> Vec<String> {
    let (untouched, touched): (Vec<_>, Vec<_>) = pair
        .evidence
        .entities
        .iter()
        .partition(|(_, counts)| counts.unchanged == counts.input && counts.added == 0);
    let rest = format!("{} other entities", untouched.len());
    let rows = touched.into_iter().map(|(entity, counts)| (&**entity, *counts));
    let rows = rows.chain([(&*rest, untouched.into_iter().map(|(_, counts)| *counts).sum())]);
    let rows = rows.map(|(entity, counts)| {
        format!(
            "{:>11}{:>11}{:>9}{:>9}{:>9}  {entity}",
            counts.input, counts.unchanged, counts.changed, counts.removed, counts.added
        )
    });
    [String::new(), "      input  unchanged  changed  removed    added".to_owned()]
        .into_iter()
        .chain(rows)
        .collect()
}
