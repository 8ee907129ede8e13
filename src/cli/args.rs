//! The commands and flags. Their comments are the help text.

use std::path::PathBuf;

use clap::{ArgAction, Args, Parser, Subcommand, ValueEnum};

use crate::render::{Layout, Symbols, Units};
use crate::report::{ReviewFormat, proof};
use crate::shop::{compare, schedule};

const EXAMPLES: &str = "\
Examples:
  reweld diff model.ifc                           Preview; writes nothing
  reweld migrate model.ifc --report review.html   Write model.ifc4x3.ifc and a page to approve
  reweld migrate model.ifc --assume size=throat   Say what a fillet size with no letter is
  reweld migrate archive --out-dir upgraded       Migrate a whole folder
  reweld schedule model.ifc -o welds.xlsx         List the welds for a fabricator
  reweld migrate model.ifc --decisions welds.xlsx Take over the cells that were filled in
  reweld schedule rev-b.ifc --previous welds.xlsx Keep numbers and answers in the next revision
  reweld weldmap model.ifc                        Draw each assembly with its welds numbered
  reweld compare rev-a.ifc rev-b.ifc              Show which welds changed
  reweld verify archive upgraded -o proof.html    Prove that nothing else moved

Exit codes: 0 done; 1 `check` found work, `compare` or `verify` a difference, or --strict a warning; 2 an input failed.";

/// Move weld data from legacy IFC models and PSD-XML to IFC 4.3's Pset_FastenerWeld
#[derive(Parser)]
#[command(name = "reweld", bin_name = "reweld", version, after_help = EXAMPLES, arg_required_else_help = true)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// Log each stage to standard error
    #[arg(short, long, global = true, action = ArgAction::Count)]
    pub verbose: u8,
}

#[derive(Subcommand)]
pub enum Command {
    /// Write each input as IFC 4.3, and report what changed
    #[command(after_help = "Examples:
  reweld migrate model.ifc
  reweld migrate model.ifc -o new.ifc --assume size=throat --report review.html
  reweld migrate archive --out-dir upgraded --report all.csv")]
    Migrate(MigrateArgs),
    /// Show what `migrate` would change, and write nothing
    #[command(after_help = "Examples:
  reweld diff model.ifc
  reweld diff model.ifc -o review.html
  reweld diff model.ifc -o questions.bcf")]
    Diff(ReviewArgs),
    /// Exit 1 if anything is left to migrate, or a weld has a warning
    #[command(after_help = "Examples:
  reweld check model.ifc4x3.ifc
  reweld check models --keep-schema --format markdown")]
    Check(ReviewArgs),
    /// List the welds, one row each, with totals
    #[command(after_help = "Examples:
  reweld schedule model.ifc --assume size=throat
  reweld schedule model.ifc -o welds.xlsx --units in
  reweld schedule model.ifc -o welds.csv --separator ';'")]
    Schedule(ScheduleArgs),
    /// Draw each assembly with its welds numbered, for the shop
    #[command(after_help = "Examples:
  reweld weldmap model.ifc --assume size=modelled
  reweld weldmap model.ifc -o map.html --symbols aws")]
    Weldmap(WeldmapArgs),
    /// Show which welds differ between two revisions; exit 1 if any does
    #[command(after_help = "Examples:
  reweld compare rev-a.ifc rev-b.ifc
  reweld compare rev-a.ifc rev-b.ifc -o changes.html")]
    Compare(CompareArgs),
    /// Prove that NEW is the migration of OLD, and no more; exit 1 if it is not
    #[command(after_help = "Give it the flags that the migration had.

Examples:
  reweld verify model.ifc model.ifc4x3.ifc --assume size=throat
  reweld verify archive upgraded -o proof.html")]
    Verify(VerifyArgs),
    /// Print a model as short lines, for git diff
    #[command(after_help = "Example:\n  git config diff.ifc.textconv 'reweld textconv'")]
    Textconv(TextconvArgs),
    /// List, show, check or draft mappings
    #[command(subcommand)]
    Mapping(MappingCommand),
    /// Describe a finding's code, or list them all
    Explain {
        /// The code of a finding, such as size-no-prefix
        code: Option<String>,
    },
    /// Print an IDS 1.0 file, for the receiver's own checker
    #[command(after_help = "Example:\n  reweld ids --require NominalThroatThickness > welds.ids")]
    Ids {
        /// A property that every weld must have, besides a seam on either side
        #[arg(long, value_name = "PROPERTY")]
        require: Vec<String>,
    },
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
    /// Print the manual page
    #[command(after_help = "Example:\n  reweld man | man -l -")]
    Man,
}

#[derive(Subcommand)]
pub enum MappingCommand {
    /// List the built-in mappings
    List,
    /// Print a built-in mapping
    Show { name: String },
    /// Say whether mapping files load
    Check {
        #[arg(required = true, value_name = "FILE")]
        files: Vec<PathBuf>,
    },
    /// Print a mapping to edit, for a definition or for the sets on fasteners that none covers
    #[command(after_help = "Example:\n  reweld mapping draft model.ifc > my.toml")]
    Draft {
        #[arg(value_name = "INPUT")]
        input: PathBuf,
        /// A mapping whose sets are covered already
        #[arg(long, value_name = "FILE|NAME")]
        mapping: Vec<PathBuf>,
    },
}

#[derive(Args)]
pub struct InputArgs {
    /// IFC, ifcXML, CIS/2, zip, gzip or PSD-XML files, or folders; - is standard input
    #[arg(required = true, value_name = "INPUT")]
    pub paths: Vec<PathBuf>,
}

/// What every command that reads models takes.
#[derive(Args)]
pub struct SharedArgs {
    /// A mapping that goes before the built-in ones; repeatable
    #[arg(long, value_name = "FILE|NAME", help_heading = "Rules")]
    pub mapping: Vec<PathBuf>,
    /// Settle a question for the whole model: size=throat|leg|modelled, spacing=gap|pitch, unsized=modelled|none, seam=fillet, solids=nominal
    /// or owner=any; repeatable
    #[arg(long, value_name = "KEY=VALUE", help_heading = "Rules")]
    pub assume: Vec<String>,
    /// A schedule (.xlsx or .csv) whose open cells are filled in
    #[arg(long, value_name = "FILE", help_heading = "Rules")]
    pub decisions: Option<PathBuf>,
    /// The schedule (.xlsx or .csv) of the last revision, whose numbers, answers and entries are kept
    #[arg(long, value_name = "FILE", help_heading = "Rules")]
    pub previous: Option<PathBuf>,
    /// The model is a part of the project, so the register's other pieces are not removed
    #[arg(long, help_heading = "Rules")]
    pub partial: bool,
    /// The name of this revision in the register [default: the date in the model's header]
    #[arg(long, value_name = "NAME", help_heading = "Rules")]
    pub revision: Option<String>,
    /// Move only the weld data, and leave the schema as it is
    #[arg(long, help_heading = "Rules")]
    pub keep_schema: bool,
    /// On any warning, exit 1 and write no model
    #[arg(long, help_heading = "Rules")]
    pub strict: bool,
    /// Remove records that have no successor in IFC 4.3, instead of failing
    #[arg(long, help_heading = "Rules")]
    pub drop_unsupported: bool,
    /// Replace what IFC 4.3 deprecates, which buildingSMART's validator rejects
    #[arg(long, alias = "modernize", conflicts_with = "keep_schema", help_heading = "Rules")]
    pub modernise: bool,
    /// The model view for the header [default: ReferenceView if it was that, else NotAssigned]
    #[arg(long, value_name = "NAME", value_parser = view, help_heading = "Rules")]
    pub view: Option<String>,
    /// Leave out what matches in an input folder, as a line of .gitignore would; repeatable
    #[arg(long, value_name = "GLOB")]
    pub exclude: Vec<String>,
    #[command(flatten)]
    pub project: ProjectArgs,
    #[command(flatten)]
    pub looks: Looks,
}

#[derive(Args)]
pub struct ProjectArgs {
    /// The project file for all inputs [default: the nearest reweld.toml to each]
    #[arg(long, value_name = "FILE", help_heading = "Rules")]
    pub config: Option<PathBuf>,
    /// Use no project file
    #[arg(long, conflicts_with = "config", help_heading = "Rules")]
    pub no_config: bool,
}

/// The flags for the looks of a report, which a project file may have too.
#[derive(Args, Clone, Copy)]
pub struct Looks {
    /// The standard of weld symbols [default: aws for models in inches or feet, else iso]
    #[arg(long)]
    pub symbols: Option<Symbols>,
    /// The sign between fields: , ; | or tab [default: ,]
    #[arg(long, value_parser = separator, value_name = "SIGN", help_heading = "CSV")]
    pub separator: Option<u8>,
    /// The decimal sign [default: comma if the separator is ;]
    #[arg(long, value_name = "SIGN", help_heading = "CSV")]
    pub decimal: Option<Decimal>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Decimal {
    #[value(alias = ".")]
    Point,
    #[value(alias = ",")]
    Comma,
}

pub fn separator(text: &str) -> Result<u8, String> {
    match text {
        "," | "comma" => Ok(b','),
        ";" | "semicolon" => Ok(b';'),
        "|" => Ok(b'|'),
        "\t" | "\\t" | "tab" => Ok(b'\t'),
        _ => Err("use , ; | or tab".to_owned()),
    }
}

pub fn view(text: &str) -> Result<String, String> {
    let is_allowed = |sign: char| sign.is_ascii_alphanumeric() || " _.-,".contains(sign);
    match text.trim() {
        name if !name.is_empty() && name.chars().all(is_allowed) => Ok(name.to_owned()),
        _ => Err("a view has a name of letters, digits and _ . -, such as ReferenceView".to_owned()),
    }
}

impl Looks {
    /// These looks, filled in from `fallback` where they say nothing.
    pub fn or(self, fallback: Self) -> Self {
        Self {
            symbols: self.symbols.or(fallback.symbols),
            separator: self.separator.or(fallback.separator),
            decimal: self.decimal.or(fallback.decimal),
        }
    }

    pub fn layout(self) -> Layout {
        let separator = self.separator.unwrap_or(b',');
        // Excel splits at semicolons in just those regions that write a decimal comma.
        let decimal_comma = self.decimal.map_or(separator == b';', |sign| sign == Decimal::Comma);
        Layout { separator, decimal_comma, symbols: self.symbols, ..Layout::default() }
    }
}

#[derive(Args)]
pub struct MigrateArgs {
    /// The output file, or - for standard output [default: NAME.ifc4x3.ifc beside the input]
    #[arg(short, long, value_name = "FILE", group = "destination")]
    pub output: Option<PathBuf>,
    /// Write under the same names into this folder, mirroring any input folder
    #[arg(long, value_name = "DIR", group = "destination")]
    pub out_dir: Option<PathBuf>,
    /// Replace each input, and keep the original as NAME.orig
    #[arg(long, group = "destination")]
    pub in_place: bool,
    /// With --in-place, keep no original
    #[arg(long, requires = "in_place", conflicts_with_all = ["output", "out_dir"])]
    pub no_backup: bool,
    /// Overwrite outputs and reports that exist
    #[arg(long)]
    pub force: bool,
    /// Also write a report: .html, .json, .csv, .md, .diff, .bcf or .txt; repeatable
    #[arg(long, value_name = "FILE")]
    pub report: Vec<PathBuf>,
    /// The report to print
    #[arg(long, default_value = "text")]
    pub format: ReviewFormat,
    #[command(flatten)]
    pub inputs: InputArgs,
    #[command(flatten)]
    pub shared: SharedArgs,
}

#[derive(Args)]
pub struct OutputArgs {
    /// Write this file instead of printing; its extension picks the format
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Overwrite the output if it exists
    #[arg(long)]
    pub force: bool,
}

#[derive(Args)]
pub struct ReviewArgs {
    #[command(flatten)]
    pub destination: OutputArgs,
    /// The format of the report [default: by the output's extension, else text]
    #[arg(long)]
    pub format: Option<ReviewFormat>,
    #[command(flatten)]
    pub inputs: InputArgs,
    #[command(flatten)]
    pub shared: SharedArgs,
}

#[derive(Args)]
pub struct ScheduleArgs {
    #[command(flatten)]
    pub destination: OutputArgs,
    /// The format of the schedule [default: by the output's extension, else table]
    #[arg(long)]
    pub format: Option<schedule::ScheduleFormat>,
    /// The unit of lengths [default: inches for a model in inches or feet, else mm]
    #[arg(long)]
    pub units: Option<Units>,
    /// In a table or CSV, give only the totals by seam type and size
    #[arg(long)]
    pub totals: bool,
    #[command(flatten)]
    pub inputs: InputArgs,
    #[command(flatten)]
    pub shared: SharedArgs,
}

#[derive(Args)]
pub struct WeldmapArgs {
    /// An IFC, ifcXML or CIS/2 model, bare or in zip or gzip; - is standard input
    pub input: PathBuf,
    /// The page to write, or - for standard output [default: NAME.weldmap.html beside the input]
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// The unit of lengths [default: inches for a model in inches or feet, else mm]
    #[arg(long)]
    pub units: Option<Units>,
    /// Overwrite the output if it exists
    #[arg(long)]
    pub force: bool,
    #[command(flatten)]
    pub shared: SharedArgs,
}

#[derive(Args)]
pub struct CompareArgs {
    /// The earlier model, legacy or migrated
    pub old: PathBuf,
    /// The later model, legacy or migrated
    pub new: PathBuf,
    #[command(flatten)]
    pub destination: OutputArgs,
    /// The format of the comparison [default: by the output's extension, else text]
    #[arg(long)]
    pub format: Option<compare::ComparisonFormat>,
    #[command(flatten)]
    pub shared: SharedArgs,
}

#[derive(Args)]
pub struct VerifyArgs {
    /// The input of the migration: a file, or a folder
    pub old: PathBuf,
    /// The output of the migration, or the folder that --out-dir named
    pub new: PathBuf,
    #[command(flatten)]
    pub destination: OutputArgs,
    /// The format of the proof [default: by the output's extension, else text]
    #[arg(long)]
    pub format: Option<proof::ProofFormat>,
    #[command(flatten)]
    pub shared: SharedArgs,
}

#[derive(Args)]
pub struct TextconvArgs {
    /// Any file that `migrate` reads; - is standard input
    pub file: PathBuf,
    /// A mapping that goes before the built-in ones; repeatable
    #[arg(long, value_name = "FILE|NAME")]
    pub mapping: Vec<PathBuf>,
    /// An assumption, as for `migrate`; repeatable
    #[arg(long, value_name = "KEY=VALUE")]
    pub assume: Vec<String>,
    /// A project file. None is used without this, since git passes the old side from another folder
    #[arg(long, value_name = "FILE")]
    pub config: Option<PathBuf>,
    /// Use no project file, which is the default
    #[arg(long, conflicts_with = "config")]
    pub no_config: bool,
}
