//! What settles a finding.

use std::sync::Arc;

use super::code::Code;
use super::safe;

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Remedy {
    AssumeSize,
    /// The welds' own solids tell the letter.
    AssumeModelled,
    AssumeSpacing,
    AssumeOwner,
    Modernise,
    /// A line in a mapping's `[seams]`, for this label.
    AddSeam(Arc<str>),
    DraftMapping,
    /// A person fills in the schedule.
    Decide,
    Migrate,
    /// Something that this tool cannot do.
    Advice(&'static str),
}

impl Remedy {
    /// The remedy of a code, unless its fact knows better.
    pub fn usual(code: Code) -> Option<Self> {
        Some(match code {
            Code::SizeNoPrefix => Self::AssumeSize,
            Code::SpacingAmbiguous => Self::AssumeSpacing,
            Code::SpacingNoLength | Code::SidesDiffer | Code::ValueConflict | Code::ValueUnusable => {
                Self::Decide
            }
            Code::WrongOwner => Self::AssumeOwner,
            Code::WrongType | Code::UnknownProperty => Self::Migrate,
            Code::WeldUnmapped | Code::NoWeldData => Self::DraftMapping,
            _ => Self::Advice(code.advice()?),
        })
    }

    /// A stable name, for programs.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::AssumeSize | Self::AssumeModelled | Self::AssumeSpacing | Self::AssumeOwner => "assume",
            Self::Modernise => "modernise",
            Self::AddSeam(_) | Self::DraftMapping => "mapping",
            Self::Decide => "decisions",
            Self::Migrate => "migrate",
            Self::Advice(_) => "advice",
        }
    }

    /// Any one of these settles it.
    pub fn assumptions(&self) -> &'static [&'static str] {
        match self {
            Self::AssumeSize => &["size=throat", "size=leg"],
            Self::AssumeModelled => &["size=modelled", "size=throat", "size=leg"],
            Self::AssumeSpacing => &["spacing=gap", "spacing=pitch"],
            Self::AssumeOwner => &["owner=any"],
            _ => &[],
        }
    }

    /// The few words that end a finding's message.
    pub fn clause(&self) -> Option<String> {
        Some(match self {
            Self::AssumeSize => "settle it with --assume size=throat or --assume size=leg".into(),
            Self::AssumeModelled => "settle it with --assume size=modelled".into(),
            Self::AssumeSpacing => "settle it with --assume spacing=gap or --assume spacing=pitch".into(),
            Self::AssumeOwner => "--assume owner=any migrates it".into(),
            Self::Modernise => "--modernise replaces what steel and precast models have".into(),
            Self::AddSeam(label) => format!("if it is a fillet, add under [seams]: {}", seam_line(label)),
            Self::DraftMapping => "`reweld mapping draft MODEL` lists the sets".into(),
            Self::Decide => "settle it with --decisions".into(),
            Self::Migrate | Self::Advice(_) => return None,
        })
    }

    /// What to do next, in a sentence.
    pub fn advice(&self) -> String {
        let text = match self {
            Self::AssumeSize => {
                "Ask the detailer what the fillet sizes are, then run again with --assume size=throat (usual in Europe) or --assume size=leg (usual in the US)."
            }
            Self::AssumeModelled => {
                "Run again with --assume size=modelled: each weld's own solid then says whether its size is the throat or the leg."
            }
            Self::AssumeSpacing => {
                "Run again with --assume spacing=gap if the spacing is the gap between weld elements, or --assume spacing=pitch if it is centre to centre."
            }
            Self::AssumeOwner => "If these objects do stand for welds, run again with --assume owner=any.",
            Self::Modernise => "If the receiver uses buildingSMART's validator, run again with --modernise.",
            Self::AddSeam(label) => {
                let line = seam_line(label);
                return format!(
                    "Write a file with the lines `format = 1`, `[seams]` and `{line}`, or that label's true seam, and pass it with --mapping."
                );
            }
            Self::DraftMapping => {
                "Run `reweld mapping draft MODEL > my.toml`, edit that file, and pass it with --mapping my.toml."
            }
            Self::Decide => {
                "Run `reweld schedule MODEL -o welds.xlsx`, have the detailer fill in the open cells, and pass it back with --decisions welds.xlsx."
            }
            Self::Migrate => "Run `reweld migrate`, which mends the weld sets.",
            Self::Advice(text) => text,
        };
        text.to_owned()
    }
}

fn seam_line(label: &str) -> String {
    let is_bare = label.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-".contains(&byte));
    format!("{} = \"Fillet\"", if is_bare { label.to_owned() } else { safe::toml(label) })
}
