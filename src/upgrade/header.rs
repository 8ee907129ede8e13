//! The schema name and the model view in the header.
//!
//! buildingSMART reads `FILE_DESCRIPTION` as entries of the form `Keyword [text]`. One text that is
//! not of that form, or a colon in a comment, makes the view unreadable too.

use crate::finding::{Fact, Place, sentences};
use crate::format::edit::Splice;
use crate::format::step::{Items, Value, header, spell};
use crate::ifc::model::Model;
use crate::ifc::schema::Version;

const VIEW: &str = "ViewDefinition";
/// The only views of 4.3 that buildingSMART's validator accepts.
const ACCEPTED: [&str; 2] = ["ReferenceView", "Alignment-basedView"];

pub fn name_target_schema(model: &Model) -> Vec<Splice> {
    let name = spell::text(Version::TARGET_NAME);
    let sections = model.named_sections.iter().filter_map(|&open| header::section_schema(model.text, open));
    let mut splices = vec![Splice::new(model.header.schema_span.clone(), name.clone())];
    splices.extend(sections.map(|span| Splice::new(span, spell::list([&name]))));
    splices
}

/// The model view that the header is to name.
#[derive(Clone, Copy)]
pub enum ModelView<'v> {
    /// The user has chosen this one.
    Named(&'v str),
    /// The model has been upgraded, and gets the successor of its old view.
    Successor,
    Same,
}

/// Names the view, keeps the old one as a comment, and makes every entry of the description readable.
pub fn name_view(model: &mut Model, view: ModelView) -> Vec<Splice> {
    let Some(list) = model.header.description_span.clone() else { return Vec::new() };
    let is_list = model.text.get(list.start) == Some(&b'(');
    let mut items = Items::new(model.text, list.start);
    let spans = if is_list { std::iter::from_fn(|| items.next_span()).collect() } else { vec![list.clone()] };
    let texts: Vec<_> =
        spans.iter().map(|span| Value(&model.text[span.clone()]).text().unwrap_or_default()).collect();
    let all: Vec<_> = texts.iter().map(|text| entries(text)).collect();
    let old =
        all.iter().flatten().find(|(keyword, _)| keyword.eq_ignore_ascii_case(VIEW)).map(|&(_, old)| old);
    let is_reference_view =
        |old: &str| old.split(',').any(|name| name.trim().to_lowercase().starts_with("referenceview"));
    let view = match view {
        ModelView::Named(view) => Some(view),
        ModelView::Successor if old.is_some_and(is_reference_view) => Some("ReferenceView"),
        ModelView::Successor => Some("NotAssigned"),
        ModelView::Same => None,
    };

    let mut unnamed = view.map(|view| format!("{VIEW} [{view}]"));
    let mut new: Vec<Vec<String>> = Vec::new();
    for entries in &all {
        let mut written = Vec::new();
        for &(keyword, text) in entries {
            if view.is_some() && keyword.eq_ignore_ascii_case(VIEW) {
                let is_same = unnamed.is_some() && Some(text) == view;
                written.extend(unnamed.take());
                written.extend(
                    (!is_same && !text.is_empty())
                        .then(|| readable("Comment", &format!("Former view {text}"))),
                );
            } else {
                written.push(readable(keyword, text));
            }
        }
        new.push(written);
    }
    let mut splices = Vec::new();
    let spelled = |entries: &[String]| entries.iter().map(|entry| spell::text(entry)).collect::<Vec<_>>();
    if is_list {
        let (at, comma) = (list.start + 1, if spans.is_empty() { "" } else { "," });
        splices
            .extend(unnamed.map(|entry| Splice::new(at..at, [spell::text(&entry), comma.into()].concat())));
        let tight = |text: &str| text.replace(' ', "");
        let changed = spans
            .iter()
            .zip(&texts)
            .zip(&new)
            .filter(|((_, text), new)| !new.is_empty() && tight(text) != tight(&new.concat()));
        splices.extend(changed.map(|((span, _), new)| Splice::new(span.clone(), spelled(new).join(&b','))));
    } else {
        splices
            .push(Splice::new(list, spell::list(spelled(&[Vec::from_iter(unnamed), new.concat()].concat()))));
    }
    if let Some(view) = view.filter(|&view| Some(view) != old) {
        model.log.report(Place::default(), replaced(view, old));
    }
    splices
}

fn replaced(view: &str, old: Option<&str>) -> Fact {
    let former = old.map_or_else(String::new, |old| {
        format!("; the former one, {old}, is kept as a comment in the header")
    });
    match ACCEPTED.contains(&view) {
        true => sentences::view_replaced_by_accepted(&view, &former),
        false => sentences::view_replaced_by_unaccepted(&view, &former, &ACCEPTED.join(" and ")),
    }
}

/// The keyword and the text of each entry. Text that stands outside any has no keyword.
fn entries(mut text: &str) -> Vec<(&str, &str)> {
    let mut found = Vec::new();
    while let Some((before, (inside, after))) =
        text.split_once('[').and_then(|(before, rest)| Some((before, rest.split_once(']')?)))
    {
        let before = before.trim_end();
        let free = before.trim_end_matches(|letter: char| letter.is_ascii_alphanumeric() || letter == '_');
        found.extend([("", free.trim()), (&before[free.len()..], inside.trim())]);
        text = after;
    }
    found.push(("", text.trim()));
    found.retain(|&entry| entry != ("", ""));
    found
}

/// An entry that the grammar accepts. Text that no comment may hold goes under a keyword of its own.
fn readable(keyword: &str, text: &str) -> String {
    // The first release wrote this colon.
    let text = text.replacen("Former view:", "Former view", 1).replace('[', "(").replace(']', ")");
    let is_plain = |value: &str| {
        !value.trim().is_empty()
            && value.chars().all(|sign| sign.is_ascii_alphanumeric() || " _.-".contains(sign))
    };
    match keyword {
        _ if text.is_empty() => format!("Description [{keyword}]"),
        "" | "Comment" if text.split(',').all(is_plain) => format!("Comment [{text}]"),
        "" | "Comment" => format!("Description [{text}]"),
        _ => format!("{keyword} [{text}]"),
    }
}
