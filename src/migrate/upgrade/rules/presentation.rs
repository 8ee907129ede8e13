//! Styles, layers, fonts and dimensions.

use crate::finding::{Code, fact};
use crate::format::step::{Value, spell};
use crate::migrate::upgrade::draft::Draft;

/// An item whose only style was the null style has none.
pub fn styled_item(draft: &mut Draft) {
    let (converter, styles) = (draft.converter(), draft.record.first::<2>()[1]);
    let is_null_style = |style: Value| {
        draft
            .model
            .follow(style)
            .and_then(|found| converter.contents(found, 0))
            .is_some_and(|all| all.is_empty())
    };
    if styles.items().next().is_some() && styles.items().all(is_null_style) {
        draft.discard("is removed, since it has only the null style");
    }
}

/// Exporters put style assignments here too, which the schema never allowed.
pub fn layer_styles(draft: &mut Draft) {
    let converter = draft.converter();
    let styles = draft.record.get("LayerStyles");
    let inner = |style| {
        draft
            .model
            .follow(style)
            .and_then(|found| converter.contents(found, 0))
            .unwrap_or_else(|| vec![style])
    };
    let kept: indexmap::IndexSet<_> = styles.items().flat_map(inner).filter_map(Value::id).collect();
    if !kept.iter().map(|&id| Some(id)).eq(styles.items().map(Value::id)) {
        draft.set("LayerStyles", spell::ids(kept));
    }
}

/// 4.3 requires a family, and the name of the font is one.
pub fn font_family(draft: &mut Draft) {
    draft.fill("FontFamily", spell::list([draft.get("Name").0]));
}

/// A dimension becomes the set of its curves. A curve set cannot hold its texts.
pub fn callout(draft: &mut Draft) {
    let model = draft.model;
    let items: Vec<_> = model
        .follow_all(draft.record.get("Contents"))
        .filter_map(|styled| model.follow(styled.get("Item")))
        .collect();
    let curves: Vec<_> = items
        .iter()
        .filter(|item| item.is_a("IfcCurve") || item.is_a("IfcPoint"))
        .map(|item| item.id)
        .collect();
    if curves.is_empty() {
        return draft.give_up("has no curve to stand for it");
    }
    draft.take("Contents");
    draft.set("Elements", spell::ids(curves));
    let texts: Vec<_> = items
        .iter()
        .filter(|item| item.is_a("IfcTextLiteral"))
        .map(|text| format!("'{}' ({})", text.text("Literal"), text.id))
        .collect();
    if !texts.is_empty() {
        draft.batch.report(
            draft.record,
            fact!(
                Code::ValueDropped,
                "the dimension keeps its lines, but no longer shows {list}",
                list = texts.join(", ")
            ),
        );
    }
}
