//! Migrates the old file again, and compares the new one with the result.

use serde::Serialize;
use sha2::{Digest, Sha256};

use super::evidence::Evidence;
use super::mismatch::{self, Mismatch};
use crate::error::{Error, Result};
use crate::finding::Severity;
use crate::format::container;
use crate::format::edit::pieces;
use crate::ifc::document;
use crate::ifc::model::RecordCounts;
use crate::migrate::{Answers, Options, Plan, plan};
use crate::render::words::counted;
use crate::shop::answers_for;

/// The formats of a proof.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum ProofFormat {
    /// For a terminal
    Text,
    /// Everything, for programs
    Json,
    /// A page to file, with a place to sign
    Html,
}

/// The content of a file, and what a proof calls it.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct NamedFile<'f> {
    name: &'f str,
    bytes: &'f [u8],
}

impl<'f> NamedFile<'f> {
    /// `bytes` are the file as it is stored, so that its sum is the one that `sha256sum` prints.
    pub fn new(name: &'f str, bytes: &'f [u8]) -> Self {
        Self { name, bytes }
    }

    fn fingerprint(self) -> Fingerprint {
        let sha256 = Sha256::digest(self.bytes).iter().map(|byte| format!("{byte:02x}")).collect();
        Fingerprint { path: self.name.to_owned(), bytes: self.bytes.len(), sha256 }
    }
}

/// Whether a file is the migration of another and no more, as `reweld verify` reports it.
#[derive(Debug)]
#[non_exhaustive]
pub struct Proof {
    pub(crate) pairs: Vec<FilePair>,
}

/// One old file and its new one.
#[derive(Debug)]
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub enum FilePair {
    Compared(Box<PairProof>),
    /// The new folder lacks the migration of this file.
    NotMigrated {
        old: String,
        new: String,
    },
    /// No file of the old folder gives this one.
    WithoutSource {
        new: String,
    },
    Failed {
        old: String,
        cause: String,
    },
}

#[derive(Debug, Serialize)]
pub struct PairProof {
    pub old: Fingerprint,
    pub new: Fingerprint,
    pub schema: String,
    pub new_schema: String,
    /// Whether the old file is ifcXML or CIS/2. The counts then start from its translation into IFC.
    pub is_translated: bool,
    /// The flags that repeat the migration without a project file.
    pub flags: Vec<String>,
    pub config: Option<String>,
    pub welds: usize,
    /// The warnings of the migration. A proof does not settle them.
    pub warnings: usize,
    /// Whether the content is the migration's byte for byte, and not only record for record.
    pub is_identical: bool,
    #[serde(flatten)]
    pub evidence: Evidence,
    #[serde(rename = "differences")]
    pub mismatches: Vec<Mismatch>,
    /// What the migration of a definition writes into its second file.
    #[serde(skip)]
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    leftovers: Option<Vec<u8>>,
}

#[derive(Debug, Serialize)]
pub struct Fingerprint {
    pub path: String,
    pub bytes: usize,
    pub sha256: String,
}

/// A file that could not be read, or not be migrated.
pub struct Unreadable<'f> {
    pub name: &'f str,
    pub error: Error,
}

impl Proof {
    /// Compares `new` with the migration of `old` under these options.
    ///
    /// # Errors
    /// If either file cannot be read, or the old one cannot be migrated. The message names the file.
    pub fn of(old: NamedFile, new: NamedFile, options: &Options) -> Result<Self> {
        let pair = answers_for(old.bytes, options)
            .map_err(|error| Unreadable { name: old.name, error })
            .and_then(|answers| PairProof::of(old, new, options, &answers))
            .map_err(|Unreadable { name, error }| error.in_file(name))?;
        Ok(Self { pairs: vec![FilePair::Compared(pair.into())] })
    }

    /// Whether the new file has exactly the records that the migration makes.
    pub fn holds(&self) -> bool {
        self.pairs.iter().all(FilePair::holds)
    }

    /// What became of the records, counted from the two files themselves.
    pub fn records(&self) -> RecordCounts {
        self.compared().map(|pair| pair.evidence.records).sum()
    }

    /// The numbers of the records that are not as the migration writes them.
    pub fn differing_records(&self) -> Vec<u64> {
        self.compared().flat_map(|pair| &pair.mismatches).filter_map(|mismatch| mismatch.record).collect()
    }

    /// The first line of the proof, which says whether it holds.
    pub fn verdict(&self) -> String {
        let failing = self.pairs.iter().filter(|pair| !pair.holds()).count();
        match &self.pairs[..] {
            [pair] => pair.verdict(),
            all if failing == 0 => format!(
                "Verified: each of {} is the migration of its source, and no more",
                counted(all.len(), "file")
            ),
            all => format!("Not verified: the proof fails for {failing} of {}", counted(all.len(), "file")),
        }
    }

    pub(crate) fn compared(&self) -> impl Iterator<Item = &PairProof> {
        self.pairs.iter().filter_map(FilePair::compared)
    }
}

impl FilePair {
    pub fn compared(&self) -> Option<&PairProof> {
        if let Self::Compared(pair) = self { Some(pair) } else { None }
    }

    pub fn holds(&self) -> bool {
        self.compared().is_some_and(|pair| pair.mismatches.is_empty())
    }

    pub fn verdict(&self) -> String {
        match self {
            Self::Compared(pair) if self.holds() => {
                format!("Verified: {} is the migration of {}, and no more", pair.new.path, pair.old.path)
            }
            Self::Compared(pair) => format!(
                "Not verified: {} differs from the migration of {} in {}",
                pair.new.path,
                pair.old.path,
                counted(pair.mismatches.len(), "place")
            ),
            Self::NotMigrated { old, new } => {
                format!("Not verified: {old} has no migration, since {new} is missing")
            }
            Self::WithoutSource { new } => format!("Not verified: {new} has no source in the old folder"),
            Self::Failed { cause, .. } => format!("Not verified: {cause}"),
        }
    }
}

impl PairProof {
    pub fn of<'f>(
        old: NamedFile<'f>,
        new: NamedFile<'f>,
        options: &Options,
        answers: &Answers,
    ) -> std::result::Result<Self, Unreadable<'f>> {
        let (in_old, in_new) =
            (|error| Unreadable { name: old.name, error }, |error| Unreadable { name: new.name, error });
        let compare = || {
            let plan = plan(old.bytes, options, answers).map_err(in_old)?;
            let (content, _) = container::unpack(new.bytes).map_err(in_new)?;
            let found = document::open(&content).map_err(in_new)?;
            let is_identical = writes_exactly(&plan, &content);
            let mismatches = match is_identical {
                true => Vec::new(),
                false => {
                    let expected = plan.patch.apply(&plan.content);
                    mismatch::find(&document::open(&expected).map_err(in_old)?, &found).map_err(in_new)?
                }
            };
            let evidence =
                Evidence::of(&document::open(&plan.content).map_err(in_old)?, &found).map_err(in_new)?;
            Ok((plan, is_identical, mismatches, evidence))
        };
        let (compared, (old_fingerprint, new_fingerprint)) =
            rayon::join(compare, || rayon::join(|| old.fingerprint(), || new.fingerprint()));
        let (plan, is_identical, mismatches, evidence) = compared?;
        let [schema, new_schema] = plan.report.schemas.clone();
        Ok(Self {
            old: old_fingerprint,
            new: new_fingerprint,
            schema,
            new_schema,
            is_translated: plan.report.format.is_translated(),
            flags: flags(options),
            config: options.project_file.clone(),
            welds: plan.welds().len(),
            warnings: plan
                .findings()
                .iter()
                .filter(|finding| finding.severity() == Severity::Warning)
                .count(),
            is_identical,
            evidence,
            mismatches,
            leftovers: plan.leftovers().map(<[u8]>::to_vec),
        })
    }

    /// If the migration writes a definition of leftovers, compares the file `name` with that.
    #[cfg(feature = "cli")]
    pub fn check_leftovers(&mut self, name: &str, read: impl FnOnce() -> Option<Vec<u8>>) -> Result<()> {
        let Some(expected) = &self.leftovers else { return Ok(()) };
        match read() {
            None => self.mismatches.push(Mismatch::of_whole(
                name,
                "the definition of the leftover properties",
                None,
            )),
            Some(found) => {
                let mismatches = mismatch::find(&document::open(expected)?, &document::open(&found)?)?;
                self.mismatches.extend(
                    mismatches
                        .into_iter()
                        .map(|own| Mismatch { subject: format!("a line of {name}"), ..own }),
                );
            }
        }
        Ok(())
    }
}

/// Whether `content` is the output of `plan`, which is not built in memory for this.
fn writes_exactly(plan: &Plan, content: &[u8]) -> bool {
    let mut output = pieces(&plan.content, 0..plan.content.len(), plan.patch.splices());
    output.try_fold(content, |rest, piece| rest.strip_prefix(piece)).is_some_and(<[u8]>::is_empty)
}

fn flags(options: &Options) -> Vec<String> {
    let settings = options.settings();
    let switches = [
        ("--keep-schema", options.keep_schema),
        ("--drop-unsupported", options.drop_unsupported),
        ("--modernise", options.modernise),
        ("--partial", options.partial),
    ];
    let named = [
        ("--view", options.view.as_ref()),
        ("--decisions", options.decisions.as_ref().map(|sheet| &sheet.0.name)),
        ("--previous", options.previous.as_ref().map(|sheet| &sheet.0.name)),
    ];
    (settings.assumptions.iter().map(|assumption| format!("--assume {assumption}")))
        .chain(settings.mappings.iter().map(|mapping| format!("--mapping {mapping}")))
        .chain(switches.into_iter().filter(|&(_, is_set)| is_set).map(|(flag, _)| flag.to_owned()))
        .chain(named.into_iter().filter_map(|(flag, value)| Some(format!("{flag} {}", value?))))
        .collect()
}
