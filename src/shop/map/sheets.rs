//! Sorts the pieces onto the sheets of the map. Pieces share a sheet while they have the same welds.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::finding::natural;
use crate::shop::numbers::{SAME_JOINT, half_turns};
use crate::shop::pieces::{Piece, ranks};
use crate::shop::revision::Revision;

/// A piece is compared with so many sheets that have its numbers and values, at most.
const SHEETS_TRIED: usize = 8;

pub struct MapSheet {
    /// What the sheet's numbers start with: the mark, perhaps with ` (2)`.
    pub series: Arc<str>,
    /// The sheet's pieces, in the order of their counts. It has at least one, and the first is drawn.
    pub pieces: Vec<SheetPiece>,
}

pub struct SheetPiece {
    /// The piece's index in the survey.
    pub index: usize,
    /// What the column `Piece` has for the piece.
    pub count: u32,
    /// The indices of the sheet's welds, in the order of their numbers.
    pub welds: Vec<usize>,
}

impl MapSheet {
    pub fn drawn<'r>(&self, revision: &'r Revision) -> &'r Piece {
        &revision.survey.pieces[self.pieces[0].index]
    }
}

/// The sheets in the order of their marks.
pub fn sheets(revision: &Revision) -> Vec<MapSheet> {
    let merged = &revision.merged.welds;
    let values_ranks = ranks(merged.iter().map(|weld| &weld.values.listing));
    let mut alike = BTreeMap::<_, Vec<SheetPiece>>::new();
    for (index, piece) in revision.survey.pieces.iter().enumerate() {
        let mut welds = piece.welds.clone();
        welds.sort_by_key(|&weld| merged[weld].label.number.joint);
        let label = &merged[welds[0]].label;
        let joints: Vec<_> =
            welds.iter().map(|&weld| (merged[weld].label.number.joint, values_ranks[weld])).collect();
        alike.entry((&label.number.series, joints)).or_default().push(SheetPiece {
            index,
            count: label.piece.unwrap_or(0),
            welds,
        });
    }
    let mut sheets = Vec::<MapSheet>::new();
    for ((series, _), mut pieces) in alike {
        pieces.sort_by_key(|piece| piece.count);
        let first = sheets.len();
        for piece in pieces {
            match sheets[first..]
                .iter_mut()
                .take(SHEETS_TRIED)
                .find(|sheet| lie_alike(&sheet.pieces[0], &piece, revision))
            {
                Some(sheet) => sheet.pieces.push(piece),
                None => sheets.push(MapSheet { series: series.clone(), pieces: vec![piece] }),
            }
        }
    }
    sheets.sort_by_cached_key(|sheet| {
        let piece = sheet.drawn(revision);
        (piece.kind, natural(&piece.mark), piece.mark.clone(), natural(&sheet.series), sheet.pieces[0].count)
    });
    sheets
}

/// Whether some half turn lays each weld of one piece on the weld of its number on the other.
fn lie_alike(one: &SheetPiece, other: &SheetPiece, revision: &Revision) -> bool {
    let place = |weld: usize| revision.survey.welds[weld].state.joint_place();
    half_turns().into_iter().any(|turn| {
        one.welds.iter().zip(&other.welds).all(|(&one, &other)| match (place(one), place(other)) {
            (Some(one), Some(other)) => one.distance(other * turn) <= SAME_JOINT,
            (one, other) => one == other,
        })
    })
}
