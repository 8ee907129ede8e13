//! The built-in mappings, checked against the official property set templates.

use super::lookup::{BUILT_IN, Mappings, SchemaChange};
use super::rule::{Destination, Mapping};
use crate::finding::fold;
use crate::ifc::schema::templates::{CURRENT, EARLIER};

#[test]
fn every_built_in_mapping_compiles() {
    for (name, text) in BUILT_IN {
        if let Err(error) = Mapping::parse(text.as_bytes()) {
            panic!("{name}: {error}");
        }
    }
}

#[test]
fn every_standard_set_that_went_or_lost_a_property_has_a_rule() {
    let mappings = Mappings::default();
    for old in &EARLIER {
        for set in old.names() {
            let lost = |(name, _): (&str, &str)| CURRENT.properties(set).all(|(new, _)| new != name);
            match mappings.rules(set, SchemaChange::Upgraded).map(|rules| rules.to) {
                None => assert!(CURRENT.contains(set) && !old.properties(set).any(lost), "{set} has no rule"),
                Some(Destination::Legacy | Destination::Standard(_)) => {
                    assert!(!CURRENT.contains(set), "{set} still exists")
                }
                Some(Destination::Own) => panic!("{set} is a standard set"),
                Some(Destination::Same | Destination::Weld) => {
                    assert!(CURRENT.contains(set), "{set} is gone")
                }
            }
        }
    }
}

#[test]
fn a_rename_joins_a_property_that_went_to_one_of_the_same_type() {
    let (olds, mut renames) = (&EARLIER, 0);
    let standard = Mapping::parse(include_bytes!("../../mappings/standard-sets.toml")).unwrap();
    for (rule, from) in standard.sets.iter().flat_map(|rule| rule.from.iter().map(move |from| (rule, from))) {
        let set = olds.iter().flat_map(|old| old.names()).find(|name| fold(name) == *from).expect(from);
        let home = if let Destination::Standard(name) = rule.to { name } else { set };
        for (old_name, new_name) in &rule.renames {
            let (_, new_type) = CURRENT.properties(home).find(|(name, _)| name == new_name).expect(new_name);
            let mut before =
                olds.iter().flat_map(|old| old.properties(set)).filter(|(name, _)| fold(name) == *old_name);
            let (exact, _) = before
                .find(|&(_, kind)| kind == new_type || kind == new_type.replace("Positive", ""))
                .unwrap_or_else(|| panic!("{set}.{old_name}"));
            assert!(CURRENT.properties(home).all(|(name, _)| name != exact), "{set}.{exact} still exists");
            renames += 1;
        }
    }
    assert!(renames > 100);
}

#[test]
fn a_leftover_set_is_found_again() {
    let mappings = Mappings::default();
    for name in ["Legacy_Pset_FastenerWeld", "legacy_pset_weld (2)", " CIS2_PSET_WELD "] {
        assert_eq!(
            mappings.rules(name, SchemaChange::Kept).map(|rules| rules.to),
            Some(Destination::Weld),
            "{name}"
        );
    }
    assert!(mappings.rules("AISC_EM11_Pset_WeldingPreparation", SchemaChange::Upgraded).is_none());
    assert!(mappings.rules("Legacy_Pset_PipeFittingTypeBend", SchemaChange::Upgraded).is_none());
}
