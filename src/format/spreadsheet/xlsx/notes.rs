//! The notes on the cells of a worksheet. Each has its text in one part, and its box in a drawing.

use rustc_hash::FxHashSet;

use super::cells::{decode_text, encode_text};
use super::changes::SheetChanges;
use super::package::{Package, RELATIONSHIP_TYPES};
use crate::error::Result;
use crate::format::edit::Splice;
use crate::format::spreadsheet::address::Address;
use crate::format::spreadsheet::sheet::Note;
use crate::format::xml::Element;

const NO_NOTES: &str = r#"<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<comments xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><authors><author>reweld</author></authors><commentList/></comments>"#;
const NOTES_TYPE: &str = "application/vnd.openxmlformats-officedocument.spreadsheetml.comments+xml";
const DRAWING_TYPE: &str = "application/vnd.openxmlformats-officedocument.vmlDrawing";
const DRAWING_NAMESPACES: &str =
    r#"xmlns:v="urn:schemas-microsoft-com:vml" xmlns:x="urn:schemas-microsoft-com:office:excel""#;
/// The children of a worksheet that the schema puts after `legacyDrawing`.
const AFTER_DRAWING: [&str; 9] = [
    "legacyDrawingHF",
    "drawingHF",
    "picture",
    "oleObjects",
    "controls",
    "AlternateContent",
    "webPublishItems",
    "tableParts",
    "extLst",
];

fn comments(root: Element<'_>) -> impl Iterator<Item = (Address, Element<'_>)> {
    let all = root.child("commentList").into_iter().flat_map(Element::children);
    all.filter_map(|comment| Some((Address::parse(comment.value("ref")?)?, comment)))
}

pub fn read(package: &Package, worksheet: &str) -> Result<Vec<Note>> {
    let note = |(cell, comment): (Address, Element)| {
        let runs = comment.child("text").into_iter().flat_map(Element::children);
        let texts = runs.filter_map(|run| if run.name() == "t" { Some(run) } else { run.child("t") });
        Note { cell, text: decode_text(&texts.map(Element::text).collect::<String>()).into_owned() }
    };
    match package.related(worksheet, "comments")?.first().filter(|part| package.has(part)) {
        Some(part) => package.read(part, |root| Ok(comments(root).map(note).collect())),
        None => Ok(Vec::new()),
    }
}

/// Removes and adds the notes of the worksheet whose part is `part` and whose root is `worksheet`.
/// Gives the splice that the worksheet needs if it had no drawing.
pub fn change(
    package: &mut Package,
    part: &str,
    worksheet: Element,
    changes: &SheetChanges,
) -> Result<Option<Splice>> {
    if changes.removed_notes.is_empty() && changes.added_notes.is_empty() {
        return Ok(None);
    }
    let removed: FxHashSet<_> = changes.removed_notes.iter().copied().collect();
    let texts = match package.related(part, "comments")?.into_iter().next() {
        Some(existing) => existing,
        None => package.add(part, "comments", "xl/comments{}.xml", NOTES_TYPE, NO_NOTES.to_owned())?.part,
    };
    package.edit(&texts, |root| {
        let x = root.prefix();
        let spell = |Note { cell, text }: &Note| {
            format!(
                r#"<{x}comment ref="{cell}" authorId="0"><{x}text><{x}t>{}</{x}t></{x}text></{x}comment>"#,
                encode_text(text)
            )
        };
        let gone = comments(root)
            .filter(|(cell, _)| removed.contains(cell))
            .map(|(_, comment)| Splice::new(comment.span(), ""));
        let added = root
            .child("commentList")
            .map(|list| list.appending(&changes.added_notes.iter().map(spell).collect::<String>()));
        Ok(gone.chain(added).collect())
    })?;

    let id = worksheet.child("legacyDrawing").and_then(|drawing| drawing.value("id"));
    let (drawing, link) = match package.relationships(part)?.into_iter().find(|found| Some(&*found.id) == id)
    {
        Some(existing) => (existing.part, None),
        None => {
            let empty = format!(
                r#"<xml {DRAWING_NAMESPACES}><v:shapetype id="_x0000_t202" coordsize="21600,21600" path="m,l,21600r21600,l21600,xe"/></xml>"#
            );
            let added =
                package.add(part, "vmlDrawing", "xl/drawings/vmlDrawing{}.vml", DRAWING_TYPE, empty)?;
            (added.part, Some(link_drawing(worksheet, &added.id)))
        }
    };
    package.edit(&drawing, |root| Ok(change_boxes(root, &removed, &changes.added_notes)))?;
    Ok(link)
}

fn link_drawing(worksheet: Element, id: &str) -> Splice {
    let link =
        format!(r#"<{}legacyDrawing xmlns:r="{RELATIONSHIP_TYPES}" r:id="{id}"/>"#, worksheet.prefix());
    let after_cells = worksheet.children().skip_while(|child| child.name() != "sheetData");
    match after_cells
        .map(|child| (child.name(), child.span().start))
        .find(|(name, _)| AFTER_DRAWING.contains(name))
    {
        Some((_, place)) => Splice::new(place..place, link),
        None => worksheet.appending(&link),
    }
}

fn change_boxes(drawing: Element, removed: &FxHashSet<Address>, added: &[Note]) -> Vec<Splice> {
    let cell_of = |shape: Element| {
        let data = shape.child("ClientData").filter(|data| data.value("ObjectType") == Some("Note"))?;
        let number = |name| data.child(name)?.text().trim().parse().ok();
        Some(Address { row: number("Row")?, column: number("Column")? })
    };
    let gone = drawing.children().filter(|&shape| cell_of(shape).is_some_and(|cell| removed.contains(&cell)));
    let ids = drawing
        .children()
        .filter_map(|shape| shape.value("id")?.strip_prefix("_x0000_s")?.parse::<u32>().ok());
    let boxes = (u64::from(ids.max().unwrap_or(1024)) + 1..).zip(added).map(|(id, note)| {
        let Address { row, column } = note.cell;
        let anchor = format!("{}, 15, {row}, 10, {}, 15, {}, 4", column + 1, column + 5, row + 5);
        format!(
            r##"<v:shape {DRAWING_NAMESPACES} id="_x0000_s{id}" type="#_x0000_t202" style="position:absolute;width:240pt;height:68pt;visibility:hidden" fillcolor="#ffffe1"><v:textbox/><x:ClientData ObjectType="Note"><x:MoveWithCells/><x:SizeWithCells/><x:Anchor>{anchor}</x:Anchor><x:AutoFill>False</x:AutoFill><x:Row>{row}</x:Row><x:Column>{column}</x:Column></x:ClientData></v:shape>"##
        )
    });
    gone.map(|shape| Splice::new(shape.span(), ""))
        .chain([drawing.appending(&boxes.collect::<String>())])
        .collect()
}
