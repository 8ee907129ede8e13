//! Whether a record's values are of the types that a schema declares. Unset values are not checked.

use std::ops::RangeInclusive;
use std::sync::Arc;

use fearless_simd::{Level, Simd, dispatch};
use rustc_hash::FxHashMap;

use super::model::{Model, Record};
use super::schema::{Attribute, Schema, Type};
use crate::finding::Id;
use crate::format::step::{self, EntityKind, EntityKinds, Value, plain_tokens};

/// What a type of the schema allows, in the form that is quickest to check a value against.
#[repr(u8)]
enum ExpectedValue {
    Text,
    Number,
    /// A whole number, however it is spelled.
    Integer,
    /// Any number. It is plain only as a whole one, which is all that IFC 4.3 allows.
    Count,
    Binary,
    Items(&'static [&'static str]),
    List {
        of: Arc<ExpectedValue>,
        lengths: RangeInclusive<usize>,
    },
    /// A record of one of these kinds, or a value that names one of these types.
    Choice(Box<EntityKinds>, FxHashMap<plain_tokens::TypeNameKey, NamedType>),
}

/// A type that a value may name, as `IFCLABEL('x')` does.
struct NamedType {
    name: &'static str,
    expected: Arc<ExpectedValue>,
}

#[derive(Clone)]
struct ExpectedAttribute {
    expected: Arc<ExpectedValue>,
    /// Only a derived attribute may be `*`.
    is_derived: bool,
}

pub struct Checker<'m> {
    model: &'m Model<'m>,
    schema: &'static Schema,
    /// For each kind of record, what each of its attributes allows.
    expected_by_kind: Vec<Vec<ExpectedAttribute>>,
}

impl<'m> Checker<'m> {
    /// Prepares the checks for the records of these kinds.
    pub fn new(model: &'m Model<'m>, schema: &'static Schema, kinds: &EntityKinds) -> Self {
        let (mut expected_by_kind, mut known) = (vec![Vec::new(); EntityKind::LIMIT], FxHashMap::default());
        for entity in schema.entities().filter(|entity| kinds.contains(entity.kind)) {
            let of = |attribute: &Attribute| ExpectedAttribute {
                expected: expected_value(schema, attribute.type_name, &mut known),
                is_derived: attribute.derived,
            };
            expected_by_kind[entity.kind.index()] = entity.attributes.iter().map(of).collect();
        }
        Self { model, schema, expected_by_kind }
    }

    /// Whether a record is plainly spelled, with sound tokens that fit. Nearly all are.
    pub fn is_plain(&self, record: Record) -> bool {
        dispatch!(Level::new(), simd => self.pass_record(simd, record.kind, record.after_bracket(), 0))
            .is_some()
    }

    /// The first attribute that does not fit, and the value or list item at fault.
    pub fn fault(&self, record: Record<'m>) -> Option<(&'static Attribute, Value<'m>)> {
        let values = self.expected_by_kind[record.kind.index()].iter().zip(record.values()).enumerate();
        let mut values = values.filter(|(_, (attribute, value))| !(attribute.is_derived && value.0 == b"*"));
        let (position, value) = values
            .find_map(|(at, (attribute, value))| Some((at, self.misfit(&attribute.expected, value)?)))?;
        Some((self.schema.of_kind(record.kind)?.attributes.get(position)?, value))
    }

    /// The shortcut for values that are plainly spelled and fit. For anything else it gives up, and
    /// [`Checker::misfit`] decides.
    #[inline(always)]
    fn pass_record<S: Simd>(&self, simd: S, kind: EntityKind, text: &[u8], mut at: usize) -> Option<()> {
        let mut delimiter = b',';
        for ExpectedAttribute { expected, is_derived } in &self.expected_by_kind[kind.index()] {
            if delimiter != b',' {
                return None;
            }
            at = match (text.get(at)?, &**expected) {
                (b'$', _) => at + 1,
                (b'*', _) if *is_derived => at + 1,
                (b'(', ExpectedValue::List { of, lengths }) => {
                    let mut length = 0;
                    loop {
                        (at, length) = (self.pass(simd, of, text, at + 1)?, length + 1);
                        match text.get(at)? {
                            b',' => {}
                            b')' if lengths.contains(&length) => break at + 1,
                            _ => return None,
                        }
                    }
                }
                _ => self.pass(simd, expected, text, at)?,
            };
            (delimiter, at) = (*text.get(at)?, at + 1);
        }
        (delimiter == b')').then_some(())
    }

    /// The end of the value, not a list, that starts at `at`. It branches on the text first and on the
    /// expected type second, since the processor can tell sooner from the text that it has guessed wrong.
    #[inline(always)]
    fn pass<S: Simd>(&self, simd: S, expected: &ExpectedValue, text: &[u8], at: usize) -> Option<usize> {
        let ExpectedValue::Choice(kinds, types) = expected else {
            return pass_token(simd, expected, text, at);
        };
        if *text.get(at)? == b'#' {
            let (number, end) = step::number(text, at + 1)?;
            return kinds.contains(self.model.kind_of(Id(number))?).then_some(end);
        }
        let (key, open) = plain_tokens::name(simd, text, at)?;
        let end = pass_token(simd, &types.get(&key)?.expected, text, open + 1)?;
        (*text.get(end)? == b')').then_some(end + 1)
    }

    fn misfit(&self, expected: &ExpectedValue, value: Value<'m>) -> Option<Value<'m>> {
        let fits = match (expected, value.0) {
            (_, b"$" | b"") | (ExpectedValue::Text, [b'\'', ..]) | (ExpectedValue::Binary, [b'"', ..]) => {
                true
            }
            (ExpectedValue::Number | ExpectedValue::Count, [b'0'..=b'9' | b'-' | b'+' | b'.', rest @ ..]) => {
                rest.iter().all(|byte| matches!(byte, b'0'..=b'9' | b'.')) || value.number().is_some()
            }
            (ExpectedValue::Integer, _) => value.number().is_some_and(|number| number.fract() == 0.0),
            (ExpectedValue::Items(items), _) => value.item().is_some_and(|item| items.contains(&&*item)),
            (ExpectedValue::List { of, lengths }, [b'(', ..]) if lengths.contains(&value.items().count()) => {
                return value.items().find_map(|item| self.misfit(of, item));
            }
            // A missing record, or one of no entity, is reported as that.
            (ExpectedValue::Choice(kinds, _), [b'#', ..]) => {
                (value.id().and_then(|id| self.model.kind_of(id)))
                    .is_none_or(|kind| kinds.contains(kind) || self.schema.of_kind(kind).is_none())
            }
            (ExpectedValue::Choice(_, types), _) => value.typed().is_some_and(|(name, inner)| {
                types.get(&plain_tokens::TypeNameKey::of(&name)).is_some_and(
                    |NamedType { name: own, expected }| {
                        own.eq_ignore_ascii_case(&name) && self.misfit(expected, inner).is_none()
                    },
                )
            }),
            _ => false,
        };
        (!fits).then_some(value)
    }
}

#[inline(always)]
fn pass_token<S: Simd>(simd: S, expected: &ExpectedValue, text: &[u8], at: usize) -> Option<usize> {
    match (text.get(at)?, expected) {
        (b'\'', _) => {
            plain_tokens::string(simd, text, at).filter(|_| matches!(expected, ExpectedValue::Text))
        }
        (b'.', ExpectedValue::Items(items)) => {
            let end = plain_tokens::item(simd, text, at)?;
            items.iter().any(|item| item.as_bytes() == &text[at + 1..end - 1]).then_some(end)
        }
        _ => {
            let plain_tokens::NumberToken { end, is_whole } = plain_tokens::number(simd, text, at)?;
            (matches!(expected, ExpectedValue::Number)
                | matches!(expected, ExpectedValue::Integer | ExpectedValue::Count) & is_whole)
                .then_some(end)
        }
    }
}

fn expected_value(
    schema: &'static Schema,
    name: &'static str,
    known: &mut FxHashMap<&str, Arc<ExpectedValue>>,
) -> Arc<ExpectedValue> {
    if let Some(expected) = known.get(name) {
        return expected.clone();
    }
    let new = Arc::new(match schema.resolve(name) {
        Type::Simple("string") => ExpectedValue::Text,
        Type::Simple("integer") => ExpectedValue::Integer,
        Type::Simple("binary") => ExpectedValue::Binary,
        Type::Simple("boolean") => ExpectedValue::Items(&["T", "F"]),
        Type::Simple("logical") => ExpectedValue::Items(&["T", "F", "U"]),
        Type::Simple(_) if name == "IfcCountMeasure" => ExpectedValue::Count,
        Type::Simple(_) => ExpectedValue::Number,
        Type::Enumeration(items) => ExpectedValue::Items(items),
        Type::List { of, min, max } => ExpectedValue::List {
            of: expected_value(schema, of, known),
            lengths: min..=max.unwrap_or(usize::MAX),
        },
        Type::Entity(entity) => {
            ExpectedValue::Choice(schema.kinds(&[entity.name]).into(), FxHashMap::default())
        }
        Type::Select(members) => {
            let types = members.iter().filter(|member| schema.entity(member).is_none());
            let named = |name: &&'static str| {
                (
                    plain_tokens::TypeNameKey::of(name),
                    NamedType { name, expected: expected_value(schema, name, known) },
                )
            };
            ExpectedValue::Choice(schema.kinds(members).into(), types.map(named).collect())
        }
    });
    known.insert(name, new.clone());
    new
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::format::step::tokens;
    use crate::ifc::schema::Version;

    /// Records with a place for a value of each form.
    const PLACES: [&str; 7] = [
        "IFCMATERIAL(?,$,$)",
        "IFCQUANTITYLENGTH('L',$,$,?,$)",
        "IFCDIMENSIONALEXPONENTS(?,0,0,0,0,0,0)",
        "IFCSIUNIT(*,.LENGTHUNIT.,?,.METRE.)",
        "IFCMATERIALLIST(?)",
        "IFCPROPERTYSINGLEVALUE('P',$,?,$)",
        "IFCPROPERTYLISTVALUE('P',$,(?),$)",
    ];
    const PIECES: &str = r"$ * 0 12 0123456789012345678901234567 - + . E e , ( ) ' 'a' \ \X2\ #1 #2 # .MILLI. MILLI
        .T. IFCLABEL( IFCREAL( IFCINTEGER( IFCBOOLEAN( IFCLABE( IFCLABELS( ifcreal(";

    struct Verdicts {
        passes_shortcut: bool,
        is_sound: bool,
    }

    fn verdicts(place: &str, value: &str) -> Option<Verdicts> {
        let text = format!(
            "ISO-10303-21;HEADER;FILE_SCHEMA(('IFC4'));ENDSEC;DATA;#1=IFCMATERIAL('S',$,$);\
             #2=IFCDIRECTION((1.,0.));#3={};{:64}ENDSEC;END-ISO-10303-21;",
            place.replace('?', value),
            ""
        );
        let model = Model::read(text.as_bytes(), Vec::new()).ok()?;
        let (checker, record) = (
            Checker::new(&model, model.schema, &[model.kind_of(Id(3))?].into_iter().collect()),
            model.get(Id(3))?,
        );
        let is_sound = tokens::first_fault(record.values()).is_none() && checker.fault(record).is_none();
        Some(Verdicts { passes_shortcut: checker.is_plain(record), is_sound })
    }

    #[test]
    fn the_usual_spellings_take_the_shortcut_only_in_their_own_place() {
        let values = [
            "'a'",
            "-1.5E-03",
            "12",
            ".MILLI.",
            "(#1,#1)",
            "IFCLENGTHMEASURE(1.)",
            "IFCBOOLEAN(.T.),IFCLABEL('')",
        ];
        for (own, value) in values.into_iter().enumerate() {
            for (at, place) in PLACES.into_iter().enumerate() {
                let fits = at == own || matches!((own, at), (2, 1) | (5, 6));
                assert_eq!(verdicts(place, value).unwrap().passes_shortcut, fits, "{value} in {place}");
            }
        }
    }

    #[test]
    fn every_named_type_has_a_key_of_its_own() {
        for version in [Version::Ifc2x3, Version::Ifc4, Version::Ifc4x3] {
            let Type::Select(members) = version.schema().resolve("IfcValue") else { panic!() };
            let ExpectedValue::Choice(_, types) =
                &*expected_value(version.schema(), "IfcValue", &mut FxHashMap::default())
            else {
                panic!()
            };
            assert!(types.len() == members.len() && types.len() > 90);
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 1_000, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn the_shortcut_passes_no_fault(
            pieces in prop::collection::vec(prop::sample::select(Vec::from_iter(PIECES.split_whitespace())), 0..5),
            number in "[-+]?[0-9]{0,34}[.]{0,2}[0-9]{0,3}(E[-+]{0,2}[0-9]{0,2})?",
        ) {
            let mixed = pieces.concat();
            for value in [format!("{mixed})"), format!("({mixed})"), format!("IFCINTEGER({number})"), mixed, number] {
                for place in PLACES {
                    if let Some(Verdicts { passes_shortcut: true, is_sound }) = verdicts(place, &value) {
                        prop_assert!(is_sound, "{} in {}", value, place);
                    }
                }
            }
        }
    }
}
