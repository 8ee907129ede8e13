//! Styles, layers, fonts and dimensions.

use crate::finding::sentences;
use crate::format::step::{Value, spell};
use crate::upgrade::upgraded_record::UpgradedRecord;

/// An item whose only style was the null style has none.
pub fn styled_item(upgraded: &mut UpgradedRecord) {
    let (converter, styles) = (upgraded.converter(), upgraded.record.first::<2>()[1]);
    let is_null_style = |style: Value| {
        upgraded
            .model
            .follow(style)
            .and_then(|found| converter.contents(found, 0))
            .is_some_and(|all| all.is_empty())
    };
    if styles.items().next().is_some() && styles.items().all(is_null_style) {
        upgraded.discard("is removed, since it has only the null style");
    }
}

/// Exporters put style assignments here too, which the schema never allowed.
pub fn layer_styles(upgraded: &mut UpgradedRecord) {
    let converter = upgraded.converter();
    let styles = upgraded.record.get("LayerStyles");
    let inner = |style| {
        upgraded
            .model
            .follow(style)
            .and_then(|found| converter.contents(found, 0))
            .unwrap_or_else(|| vec![style])
    };
    let kept: indexmap::IndexSet<_> = styles.items().flat_map(inner).filter_map(Value::id).collect();
    if !kept.iter().map(|&id| Some(id)).eq(styles.items().map(Value::id)) {
        upgraded.set("LayerStyles", spell::ids(kept));
    }
}

/// 4.3 requires a family, and the name of the font is one.
pub fn font_family(upgraded: &mut UpgradedRecord) {
    upgraded.fill("FontFamily", spell::list([upgraded.get("Name").0]));
}

/// A dimension becomes the set of its curves. A curve set cannot hold its texts.
pub fn callout(upgraded: &mut UpgradedRecord) {
    let model = upgraded.model;
    let items: Vec<_> = model
        .follow_all(upgraded.record.get("Contents"))
        .filter_map(|styled| model.follow(styled.get("Item")))
        .collect();
    let curves: Vec<_> = items
        .iter()
        .filter(|item| item.is_a("IfcCurve") || item.is_a("IfcPoint"))
        .map(|item| item.id)
        .collect();
    if curves.is_empty() {
        return upgraded.give_up("has no curve to stand for it");
    }
    upgraded.take("Contents");
    upgraded.set("Elements", spell::ids(curves));
    let texts: Vec<_> = items
        .iter()
        .filter(|item| item.is_a("IfcTextLiteral"))
        .map(|text| format!("'{}' ({})", text.text("Literal"), text.id))
        .collect();
    if !texts.is_empty() {
        upgraded.batch.report(upgraded.record, sentences::value_dropped_dimension_parts(&texts.join(", ")));
    }
}
