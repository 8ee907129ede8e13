//! What settles a finding.

use std::sync::Arc;

use super::safe;
use crate::error::{Advice, Interface};

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Remedy {
    Assume(&'static Flags),
    Modernise,
    /// A line in a mapping's `[seams]`, for this label.
    AddSeam(Arc<str>),
    DraftMapping,
    /// A person fills in the schedule.
    Decide,
    Migrate,
    /// Advice on something that this tool cannot do.
    Advice(&'static str),
    /// Advice whose words name a flag or a control.
    Instruction(&'static Advice),
}

/// The flags that answer one question for a whole model.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Flags {
    /// The assumptions, of which any one settles the question.
    answers: &'static [&'static str],
    clause: &'static str,
    advice: Advice,
}

impl Remedy {
    pub const SIZE: Self = Self::Assume(&Flags {
        answers: &["size=throat", "size=leg"],
        clause: "settle it with --assume size=throat or --assume size=leg",
        advice: Advice {
            command_line: "Ask the detailer what the fillet sizes are, then run again with --assume size=throat (usual in Europe) or --assume size=leg (usual in the US).",
            page: "Ask the detailer whether the fillet sizes are throats (usual in Europe) or legs (usual in the US), and answer that question on the reweld page.",
        },
    });
    pub const SIZE_MODELLED: Self = Self::Assume(&Flags {
        answers: &["size=modelled", "size=throat", "size=leg"],
        clause: "settle it with --assume size=modelled",
        advice: Advice {
            command_line: "Run again with --assume size=modelled: each weld's own solid then says whether its size is the throat or the leg.",
            page: "On the reweld page, answer that each weld's own solid shows whether its size is the throat or the leg.",
        },
    });
    pub const SPACING: Self = Self::Assume(&Flags {
        answers: &["spacing=gap", "spacing=pitch"],
        clause: "settle it with --assume spacing=gap or --assume spacing=pitch",
        advice: Advice {
            command_line: "Run again with --assume spacing=gap if the spacing is the gap between weld elements, or --assume spacing=pitch if it is centre to centre.",
            page: "On the reweld page, answer whether the spacing is the gap between weld elements, or centre to centre.",
        },
    });
    pub const OWNER: Self = Self::Assume(&Flags {
        answers: &["owner=any"],
        clause: "--assume owner=any migrates it",
        advice: Advice {
            command_line: "If these objects do stand for welds, run again with --assume owner=any.",
            page: "If these objects do stand for welds, answer so on the reweld page.",
        },
    });
    pub const NOMINAL: Self = Self::Assume(&Flags {
        answers: &["solids=nominal"],
        clause: "settle it with --decisions, or --assume solids=nominal if the solids are not to size",
        advice: Advice {
            command_line: "Ask the detailer which is right, the value or the solid, and correct the model or the schedule. If this exporter's solids are not to size, run again with --assume solids=nominal.",
            page: "Ask the detailer which is right, the value or the solid, and correct the model or the schedule. If this exporter's solids are not to size, answer so on the reweld page.",
        },
    });
    pub const UNSIZED: Self = Self::Assume(&Flags {
        answers: &["unsized=none"],
        clause: "settle it with --decisions, or --assume unsized=none",
        advice: Advice {
            command_line: "Have the detailer fill in the missing sizes in the schedule, and pass it back with --decisions. If the sizes are given elsewhere, run again with --assume unsized=none.",
            page: "Have the detailer fill in the missing sizes in the schedule, and drop it on the reweld page. If the sizes are given elsewhere, answer so there.",
        },
    });
    pub const UNSIZED_MODELLED: Self = Self::Assume(&Flags {
        answers: &["unsized=modelled", "unsized=none"],
        clause: "--assume unsized=modelled writes that",
        advice: Advice {
            command_line: "If the solids are to size, run again with --assume unsized=modelled: each fillet without a size then gets that of its solid.",
            page: "If the solids are to size, answer on the reweld page that the sizes are in the solids.",
        },
    });
    pub const SEAM: Self = Self::Assume(&Flags {
        answers: &["seam=fillet"],
        clause: "if it is a fillet, --assume seam=fillet with --assume unsized=modelled writes that",
        advice: Advice {
            command_line: "A bevel groove has the same bar as a fillet. If these welds are fillets, run again with --assume seam=fillet --assume unsized=modelled.",
            page: "A bevel groove has the same bar as a fillet. If these welds are fillets, answer so on the reweld page.",
        },
    });

    pub const WITHOUT_ASSUMPTION: Self = Self::Instruction(&Advice {
        command_line: "Leave out that --assume, or migrate the original model again.",
        page: "Remove that answer on the reweld page, or open the original model again.",
    });

    /// A stable name, for programs.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Assume(_) => "assume",
            Self::Modernise => "modernise",
            Self::AddSeam(_) | Self::DraftMapping => "mapping",
            Self::Decide => "decisions",
            Self::Migrate => "migrate",
            Self::Advice(_) | Self::Instruction(_) => "advice",
        }
    }

    /// The assumptions, of which any one settles the finding.
    pub fn assumptions(&self) -> &'static [&'static str] {
        if let Self::Assume(flags) = self { flags.answers } else { &[] }
    }

    /// The few words that end a finding's message.
    pub fn clause(&self) -> Option<String> {
        Some(match self {
            Self::Assume(flags) => flags.clause.into(),
            Self::Modernise => "--modernise replaces what steel and precast models have".into(),
            Self::AddSeam(label) => format!("if it is a fillet, add under [seams]: {}", seam_line(label)),
            Self::DraftMapping => "`reweld mapping draft MODEL` lists the sets".into(),
            Self::Decide => "settle it with --decisions".into(),
            Self::Migrate | Self::Advice(_) | Self::Instruction(_) => return None,
        })
    }

    /// What to do next, in a sentence.
    pub fn advice(&self, interface: Interface) -> String {
        let advice = match self {
            Self::Assume(flags) => flags.advice,
            Self::Instruction(advice) => **advice,
            Self::Advice(text) => return (*text).to_owned(),
            Self::AddSeam(label) if interface == Interface::Page => {
                return format!(
                    "Ask the detailer which seam '{label}' is, and pick that on the reweld page."
                );
            }
            Self::AddSeam(label) => {
                let line = seam_line(label);
                return format!(
                    "Write a file with the lines `format = 1`, `[seams]` and `{line}`, or that label's true seam, and pass it with --mapping."
                );
            }
            Self::Modernise => Advice {
                command_line: "If the receiver uses buildingSMART's validator, run again with --modernise.",
                page: "If the receiver uses buildingSMART's validator, tick “Modernise” on the reweld page.",
            },
            Self::DraftMapping => Advice {
                command_line: "Run `reweld mapping draft MODEL > my.toml`, edit that file, and pass it with --mapping my.toml.",
                page: "Save a draft mapping on the reweld page, edit that file, and drop it there.",
            },
            Self::Decide => Advice {
                command_line: "Run `reweld schedule MODEL -o welds.xlsx`, have the detailer fill in the open cells, and pass it back with --decisions welds.xlsx.",
                page: "Have the detailer fill in the yellow cells of the schedule, and drop it on the reweld page.",
            },
            Self::Migrate => Advice {
                command_line: "Run `reweld migrate`, which mends the weld sets.",
                page: "Save the model on the reweld page, which mends the weld sets.",
            },
        };
        advice.text(interface).to_owned()
    }
}

fn seam_line(label: &str) -> String {
    let is_bare = label.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-".contains(&byte));
    format!("{} = \"Fillet\"", if is_bare { label.to_owned() } else { safe::toml(label) })
}
