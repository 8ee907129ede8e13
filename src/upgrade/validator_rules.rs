//! Agreements that buildingSMART's validator checks beyond the schema.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::finding::Id;
use crate::format::step::{Value, spell};
use crate::ifc::model::{Batch, IdSet, Record, references};

const QUANTITY_SETS: [(&str, &str); 1] =
    [("Qto_ElectricDistributionBoardBaseQuantities", "Qto_DistributionBoardBaseQuantities")];

/// A standard set, and a quantity's old and new name. The odd spelling is the standard's own.
const QUANTITIES: [(&str, &str, &str); 4] = [
    ("Qto_BuildingBaseQuantities", "FootprintArea", "FootPrintArea"),
    ("Qto_BuildingStoreyBaseQuantities", "NetHeigtht", "NetHeight"),
    ("Qto_WallBaseQuantities", "GrossFootprintArea", "GrossFootPrintArea"),
    ("Qto_WallBaseQuantities", "NetFootprintArea", "NetFootPrintArea"),
];

/// Rule QTY001. A quantity that another set has too is copied.
pub fn rename_quantities(batch: &mut Batch) {
    let model = batch.model;
    let sets = model.pick(&["IfcElementQuantity"], |set| {
        let name = set.first::<3>()[2].text().filter(|name| name.starts_with("Qto_"))?;
        let new_name = QUANTITY_SETS.iter().find(|(old, _)| *old == name).map(|&(_, new)| new);
        let named = |name: &str| {
            model.follow_all(set.get("Quantities")).find(|quantity| quantity.text("Name") == name)
        };
        let renames = QUANTITIES.iter().filter(|(owner, _, new)| *owner == name && named(new).is_none());
        let renames: Vec<_> = renames.filter_map(|&(_, old, new)| Some((named(old)?, new))).collect();
        (new_name.is_some() || !renames.is_empty()).then_some((set, new_name, renames))
    });
    let renamed = || sets.iter().flat_map(|(.., renames)| renames).map(|(quantity, _)| quantity.id);
    let all: IdSet = renamed().collect();
    let mut other_uses: FxHashMap<Id, usize> =
        all.ids().iter().copied().zip(references::count(model, &all)).collect();
    for id in renamed() {
        other_uses.entry(id).and_modify(|uses| *uses = uses.saturating_sub(1));
    }
    let mut written = FxHashMap::<Id, Id>::default();
    for (set, new_name, renames) in &sets {
        let mut write = |&(quantity, name): &(Record, &str)| {
            *written.entry(quantity.id).or_insert_with(|| {
                batch.count(quantity, format!("{} becomes {name}", quantity.text("Name")));
                let values = [("Name", &spell::text(name)[..])];
                if other_uses.get(&quantity.id) == Some(&0) {
                    batch.set(quantity, &values);
                    return quantity.id;
                }
                batch.copy(quantity, "", &values)
            })
        };
        let old = set.get("Quantities");
        let new: Vec<_> = old
            .ids()
            .map(|id| renames.iter().find(|(quantity, _)| quantity.id == id).map_or(id, &mut write))
            .collect();
        let list = if old.ids().eq(new.iter().copied()) { old.0.to_vec() } else { spell::ids(new) };
        batch.set(
            *set,
            &[
                ("Name", &new_name.map_or_else(|| set.get("Name").0.to_vec(), spell::text)),
                ("Quantities", &list),
            ],
        );
        new_name.inspect(|name| batch.count(*set, format!("becomes {name}")));
    }
}

/// Rule OJT001: an occurrence whose type states a `PredefinedType` has none. One that differs stays.
pub fn leave_type_to_type(batch: &mut Batch) {
    const PREDEFINED: &str = "PredefinedType";
    let model = batch.model;
    let repeating = model.pick(&["IfcRelDefinesByType"], |relation| {
        let [.., objects, type_object] = relation.first::<6>();
        let stated = model.follow(type_object)?.get(PREDEFINED).item().filter(|item| item != "NOTDEFINED")?;
        let says_no_more = |own: Value| own.is_item("NOTDEFINED") || own.is_item(&stated);
        let is_optional = |object: &Record| {
            object.entity.and_then(|entity| entity.attribute(PREDEFINED)).is_some_and(|own| own.optional)
        };
        Some(
            model
                .follow_all(objects)
                .filter(|object| says_no_more(object.get(PREDEFINED)) && is_optional(object))
                .collect::<Vec<_>>(),
        )
    });
    let mut seen = FxHashSet::default();
    for object in repeating.into_iter().flatten().filter(|object| seen.insert(object.id)) {
        batch.set(object, &[(PREDEFINED, b"$")]);
        batch.count(object, "leaves its PredefinedType to its type");
    }
}
