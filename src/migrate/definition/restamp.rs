//! The classes and data types of a definition that is stamped IFC 4.3.

use crate::finding::{Action, Datum, Log, NamedValue, Place, sentences};
use crate::ifc::schema::templates::CURRENT;
use crate::migrate::standard_sets::measure_the_same;
use crate::upgrade::class_in_text;

/// Gives the definition of one set the names that a model would get, and reports each.
pub struct Restamp<'r> {
    /// The set's name after the migration.
    pub set: &'r str,
    pub log: &'r mut Log,
}

impl Restamp<'_> {
    /// The new form of a list of classes such as `IfcDoorStyle,IfcSlab/FLOOR`, if any of them changes.
    pub fn classes(&mut self, list: &str, place: Place) -> Option<String> {
        let classes = list.split(',').map(|class| {
            let new = self.successor(class.trim(), place);
            class.replacen(class.trim(), &new, 1)
        });
        let new = classes.collect::<Vec<_>>().join(",");
        self.unless_same("applicable classes", list, new, place)
    }

    /// The new data type of a property, which is called `name` after the migration, if it changes.
    pub fn data_type(&mut self, name: &str, old: &str, place: Place) -> Option<String> {
        let standard =
            CURRENT.properties(self.set).find(|&(own, new)| own == name && measure_the_same(old, new));
        let new = standard.map_or_else(|| self.successor(old, place), |(_, new)| new.to_owned());
        self.unless_same(name, old, new, place)
    }

    /// A name that has no successor stays, with a warning.
    fn successor(&mut self, name: &str, place: Place) -> String {
        class_in_text(name).unwrap_or_else(|| {
            let fact = sentences::definition_outdated(&self.set, &name);
            self.log.report(place, fact);
            name.to_owned()
        })
    }

    fn unless_same(&mut self, what: &str, old: &str, new: String, place: Place) -> Option<String> {
        if new == old {
            return None;
        }
        let named = |value: &str| NamedValue {
            value: Some(Datum::Text(value.into())),
            ..NamedValue::new(self.set, Some(what))
        };
        self.log.change(Action::Corrected, place, named(old), named(&new));
        Some(new)
    }
}
