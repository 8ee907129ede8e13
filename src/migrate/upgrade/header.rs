//! The schema name and the model view in the header.

use crate::finding::{Code, Place, fact};
use crate::format::edit::Splice;
use crate::format::step::{Items, Value, spell};
use crate::ifc::model::Model;
use crate::ifc::schema::Version;

pub fn name_target_schema(model: &Model) -> Splice {
    Splice::new(model.header.schema_span.clone(), spell::text(Version::TARGET_NAME))
}

/// What stands between the brackets of `ViewDefinition [...]`, and what stands around it.
fn view_in(text: &str) -> Option<(&str, String)> {
    let start = text.to_ascii_lowercase().find("viewdefinition")?;
    let (views, after) =
        text[start + "viewdefinition".len()..].trim_start().strip_prefix('[')?.split_once(']')?;
    Some((views.trim(), format!("{} {}", text[..start].trim(), after.trim()).trim().to_owned()))
}

/// Names `view` as the model view. The old one is kept as a comment entry.
pub fn set_view(model: &mut Model, view: &str) -> Vec<Splice> {
    let Some(list) = model.header.description_span.clone() else { return Vec::new() };
    let entry = spell::text(&format!("ViewDefinition [{view}]"));
    if model.text.get(list.start) != Some(&b'(') {
        let old = Some(&model.text[list.clone()]).filter(|old| Value(old).label().is_some());
        return vec![Splice::new(list, spell::list([&entry[..]].into_iter().chain(old)))];
    }
    let mut items = Items::new(model.text, list.start);
    let spans: Vec<_> = std::iter::from_fn(|| items.next_span()).collect();
    let (mut splices, mut named) = (Vec::new(), false);
    for span in &spans {
        let text = Value(&model.text[span.clone()]).text().unwrap_or_default();
        let Some((old, rest)) = view_in(&text) else { continue };
        let first = !std::mem::replace(&mut named, true);
        if first && old == view {
            continue;
        }
        let kept =
            [first.then(|| entry.clone()), Some(spell::text(&format!("Comment [Former view: {old}]")))];
        let entries: Vec<_> =
            kept.into_iter().flatten().chain((!rest.is_empty()).then(|| spell::text(&rest))).collect();
        splices.push(Splice::new(span.clone(), entries.join(&b',')));
        let fact = fact!(
            Code::ViewReplaced,
            "the view is now {view}; the former one, {old}, is kept as a comment in the header",
            view,
            old
        );
        model.log.report(Place::default(), fact);
    }
    if !named {
        let at = list.start + 1;
        splices.push(Splice::new(at..at, [&entry[..], if spans.is_empty() { b"" } else { b"," }].concat()));
    }
    splices
}
