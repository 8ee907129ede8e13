//! Random projects through random revisions, with random edits of the register in between. A weld is named
//! for its piece and its joint, which the tool does not go by.

use std::collections::{BTreeMap, BTreeSet};

use proptest::prelude::*;

use crate::revisions::{Joint, LEG, NUMBER, Piece, Row, STATUS, project};
use crate::scratch::Scratch;
use crate::workbooks::{Grid, workbook_of};

/// What happens, to which piece and weld, and whether to all pieces of that mark.
type Step = (u8, usize, usize, bool);

struct Project {
    pieces: Vec<Piece>,
    /// Every piece, joint, place and GlobalId is a new one.
    next: usize,
}

fn joint_of(name: &str) -> &str {
    name.split_once(' ').unwrap().1
}

impl Project {
    fn fresh(&mut self) -> usize {
        self.next += 1;
        self.next
    }

    fn apply(&mut self, (what, piece, weld, to_all): Step) {
        let (piece, new) = (piece % self.pieces.len(), self.fresh());
        let Piece { mark, joints, .. } = self.pieces[piece].clone();
        let chosen = joints.get(weld % joints.len().max(1)).map(|joint| joint_of(&joint.name).to_owned());
        let is_chosen = |joint: &Joint| Some(joint_of(&joint.name)) == chosen.as_deref();
        let concerned: Vec<_> = (0..self.pieces.len())
            .filter(|&at| at == piece || to_all && self.pieces[at].mark == mark)
            .collect();
        match what {
            0 => self.pieces[piece].mark = format!("B{}", weld % 3),
            1 => {
                let copy = |joint: Joint| Joint {
                    name: format!("{new} {}", joint_of(&joint.name)),
                    id: 1000 * new + joint.id % 1000,
                    ..joint
                };
                self.pieces.push(Piece {
                    mark,
                    y: 1001 * new,
                    joints: joints.into_iter().map(copy).collect(),
                });
            }
            2 => self
                .pieces
                .iter_mut()
                .flat_map(|piece| &mut piece.joints)
                .for_each(|joint| joint.id += 1_000_000 * new),
            _ => {}
        }
        for Piece { y, joints, .. } in self
            .pieces
            .iter_mut()
            .enumerate()
            .filter(|(at, _)| concerned.contains(at))
            .map(|(_, piece)| piece)
        {
            // Places are scattered along the beam, and 40 mm apart at least.
            let (at, size) = (40 * (new * 37 % 101), (["d", "z"][weld % 2], 4 + new % 7));
            match what {
                3 | 4 => joints.push(Joint {
                    name: format!("{} {new}", *y % 1000),
                    id: *y % 1000 * 1000 + new,
                    at,
                    size,
                }),
                5 => joints.retain(|joint| !is_chosen(joint)),
                6 | 7 => {
                    joints.iter_mut().filter(|joint| is_chosen(joint)).for_each(|joint| joint.size = size)
                }
                8 => joints.iter_mut().filter(|joint| is_chosen(joint)).for_each(|joint| joint.at = at),
                _ => {}
            }
        }
    }

    fn joints(&self) -> BTreeMap<&str, &Joint> {
        self.pieces.iter().flat_map(|piece| &piece.joints).map(|joint| (&*joint.name, joint)).collect()
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: std::env::var("PROPTEST_CASES").map_or(32, |cases| cases.parse().unwrap()),
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn nothing_typed_is_lost_no_label_names_two_welds_and_an_unchanged_model_changes_no_cell(
        revisions in prop::collection::vec((
            prop::collection::vec((0..9u8, 0..9usize, 0..9usize, any::<bool>()), 0..4),
            prop::collection::vec((0..12u8, 0..40usize, 0..TYPED_INTO.len()), 0..8),
            any::<bool>(),
        ), 3..6),
    ) {
        let mut state = Project { pieces: vec![Piece { mark: "B0".into(), y: 0, joints: Vec::new() }], next: 0 };
        [(3, 0, 0, true), (3, 0, 1, true), (3, 0, 2, true), (1, 0, 0, true)].into_iter().for_each(|step| state.apply(step));
        let scratch = Scratch::with("in", project(&state.pieces));
        let (mut shop, mut bearers) = (Shop { rows: scratch.sheet("in"), ..Shop::default() }, BTreeMap::new());
        for (steps, edits, is_workbook) in revisions {
            edits.into_iter().for_each(|edit| shop.edit(edit));
            steps.into_iter().for_each(|step| state.apply(step));
            scratch.write("in", project(&state.pieces));
            let before = std::mem::take(&mut shop.rows);
            shop.rows = revise(&scratch, &before, is_workbook);
            let (rows, joints) = (&shop.rows, state.joints());
            prop_assert_eq!(&revise(&scratch, rows, !is_workbook), rows, "an unchanged model changed a cell");

            for (text, (row, heading)) in &shop.typed {
                let is_kept = rows[*row][*heading] == *text || rows[*row]["History"].contains(text);
                prop_assert!(is_kept, "{text} under {heading} is lost: {:?}", rows[*row]);
            }
            for (old, new) in before.iter().zip(rows) {
                prop_assert!(old.get("History").is_none_or(|history| new["History"].starts_with(history)));
                prop_assert_eq!(old.get("Welder").map_or("", |cell| cell), &new["Welder"]);
            }
            for (row, name) in rows.iter().filter_map(|row| Some((row, recorded(row, "c.2")?))) {
                let (name, label) = (name[1..].to_owned(), (recorded(row, "number"), recorded(row, "piece")));
                prop_assert_eq!(&*bearers.entry(label.clone()).or_insert(name.clone()), &name, "{:?} names two welds", label);
                // No answer reaches another question, so a size is the weld's own or open.
                if let Some(joint) = joints.get(&*name).filter(|_| recorded(row, "status").is_none_or(|status| status != "removed")) {
                    prop_assert_eq!(row[LEG].trim_start_matches("open: "), joint.size.1.to_string());
                }
            }
            let present = rows.iter().filter(|row| recorded(row, "status").is_none_or(|status| status != "removed"));
            let present: BTreeSet<_> = present.filter_map(|row| recorded(row, "c.2")).collect();
            prop_assert_eq!(present.len(), joints.len());
        }
    }
}

/// The columns that the shop types into, clears and deletes.
const TYPED_INTO: [&str; 12] = [
    "Welder",
    "File",
    "Remarks",
    NUMBER,
    "Piece",
    STATUS,
    "WPS",
    "Type2",
    "Recheck",
    "History",
    "Total length [mm]",
    "Name",
];

/// What the shop does, to which row, and in which of those columns.
type Edit = (u8, usize, usize);

#[derive(Default)]
struct Shop {
    rows: Vec<Row>,
    /// Each text that it has typed and not taken back, with its row and its heading.
    typed: BTreeMap<String, (usize, &'static str)>,
    count: usize,
}

impl Shop {
    fn edit(&mut self, (what, row, column): Edit) {
        let (row, heading) = (row % self.rows.len(), TYPED_INTO[column]);
        self.count += 1;
        let text = format!("typed <{}>", self.count);
        let is_whole_column = what == 9 && !["History", "Welder", "File"].contains(&heading);
        if what < 7 && heading != "History" || is_whole_column {
            self.typed.retain(|_, (own_row, own_heading)| {
                *own_heading != heading || *own_row != row && !is_whole_column
            });
        }
        match what {
            0..=5 if heading == "History" => {
                self.rows[row].entry(heading.into()).or_default().push_str(&text);
                self.typed.insert(text, (row, heading));
            }
            0..=5 => {
                self.rows[row].insert(heading.into(), text.clone());
                self.typed.insert(text, (row, heading));
            }
            6 if heading != "History" => drop(self.rows[row].insert(heading.into(), String::new())),
            7 => self.rows.push(self.rows[row].clone()),
            8 => {
                self.rows.push(Row::from([(heading.into(), text.clone())]));
                self.typed.insert(text, (self.rows.len() - 1, heading));
            }
            9 if is_whole_column => self.rows.iter_mut().for_each(|row| drop(row.remove(heading))),
            _ => {
                let size = self.rows[row].get(LEG).map(|cell| cell.trim_start_matches("open: ").to_owned());
                self.rows[row].extend(size.map(|size| (LEG.to_owned(), size)));
            }
        }
    }
}

/// The next register, made through a workbook or through CSV.
fn revise(scratch: &Scratch, rows: &[Row], is_workbook: bool) -> Vec<Row> {
    let mut next = if is_workbook {
        scratch.write("last.xlsx", workbook_of(rows, |_| ()));
        scratch.run("schedule in --previous last.xlsx -o next.xlsx --force").exits(0);
        Grid::of(&scratch.read("next.xlsx"), "Welds").rows()
    } else {
        scratch.save("last.csv", rows);
        scratch.sheet("in --previous last.csv")
    };
    for row in &mut next {
        for heading in ["Welder", "File"] {
            row.entry(heading.into()).or_default();
        }
    }
    next
}

/// What a row's record has under a key. A person cannot type there, so it says what reweld takes the row for.
fn recorded(row: &Row, key: &str) -> Option<String> {
    form_urlencoded::parse(row["reweld trace"].as_bytes())
        .find(|(own, _)| own == key)
        .map(|(_, value)| value.into_owned())
}
