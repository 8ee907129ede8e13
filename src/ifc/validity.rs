//! Whether a record's values are of the types that a schema declares. Unset values are not judged.

use std::ops::RangeInclusive;
use std::sync::Arc;

use fearless_simd::{Level, Simd, dispatch};
use rustc_hash::FxHashMap;

use super::model::{Model, Record};
use super::schema::{Attribute, Schema, Type};
use crate::finding::Id;
use crate::format::step::{self, Kind, Kinds, Value, plain};

/// A type, in the form that is quickest to hold a value against.
#[repr(u8)]
enum Form {
    Text,
    Number,
    /// A whole number, however it is spelled.
    Integer,
    /// Any number. It is plain only as a whole one, which is all that IFC 4.3 allows.
    Count,
    Binary,
    Items(&'static [&'static str]),
    List {
        of: Arc<Form>,
        lengths: RangeInclusive<usize>,
    },
    /// A record of one of these kinds, or a value that names one of these types.
    Choice(Box<Kinds>, FxHashMap<plain::Key, (&'static str, Arc<Form>)>),
}

#[derive(Clone)]
struct AttributeForm {
    form: Arc<Form>,
    /// Only a derived attribute may be `*`.
    is_derived: bool,
}

pub struct Checker<'m> {
    model: &'m Model<'m>,
    schema: &'static Schema,
    /// The form of each attribute of each kind of record.
    forms: Vec<Vec<AttributeForm>>,
}

impl<'m> Checker<'m> {
    /// Prepares the checks for the records of these kinds.
    pub fn new(model: &'m Model<'m>, schema: &'static Schema, kinds: &Kinds) -> Self {
        let (mut forms, mut known) = (vec![Vec::new(); Kind::LIMIT], FxHashMap::default());
        for entity in schema.entities().filter(|entity| kinds.contains(entity.kind)) {
            let of = |attribute: &Attribute| AttributeForm {
                form: form(schema, attribute.type_name, &mut known),
                is_derived: attribute.derived,
            };
            forms[entity.kind.index()] = entity.attributes.iter().map(of).collect();
        }
        Self { model, schema, forms }
    }

    /// Whether a record is plainly spelled, with sound tokens that fit. Nearly all are.
    pub fn is_plain(&self, record: Record) -> bool {
        dispatch!(Level::new(), simd => self.pass_record(simd, record.kind, record.after_bracket(), 0))
            .is_some()
    }

    /// The first attribute that does not fit, and the value or list item at fault.
    pub fn fault(&self, record: Record<'m>) -> Option<(&'static Attribute, Value<'m>)> {
        let values = self.forms[record.kind.index()].iter().zip(record.values()).enumerate();
        let mut values = values.filter(|(_, (attribute, value))| !(attribute.is_derived && value.0 == b"*"));
        let (position, value) =
            values.find_map(|(at, (attribute, value))| Some((at, self.misfit(&attribute.form, value)?)))?;
        Some((self.schema.of_kind(record.kind)?.attributes.get(position)?, value))
    }

    /// The shortcut for values that are plainly spelled and fit. For anything else it gives up, and
    /// [`Checker::misfit`] decides.
    #[inline(always)]
    fn pass_record<S: Simd>(&self, simd: S, kind: Kind, text: &[u8], mut at: usize) -> Option<()> {
        let mut mark = b',';
        for AttributeForm { form, is_derived } in &self.forms[kind.index()] {
            if mark != b',' {
                return None;
            }
            at = match (text.get(at)?, &**form) {
                (b'$', _) => at + 1,
                (b'*', _) if *is_derived => at + 1,
                (b'(', Form::List { of, lengths }) => {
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
                _ => self.pass(simd, form, text, at)?,
            };
            (mark, at) = (*text.get(at)?, at + 1);
        }
        (mark == b')').then_some(())
    }

    /// The end of the value, not a list, that starts at `at`. It goes by the text first and then by the
    /// form, since the processor can tell sooner from the text that it has guessed wrong.
    #[inline(always)]
    fn pass<S: Simd>(&self, simd: S, form: &Form, text: &[u8], at: usize) -> Option<usize> {
        let Form::Choice(kinds, types) = form else { return pass_token(simd, form, text, at) };
        if *text.get(at)? == b'#' {
            let (number, end) = step::number(text, at + 1)?;
            return kinds.contains(self.model.kind_of(Id(number))?).then_some(end);
        }
        let (key, open) = plain::name(simd, text, at)?;
        let end = pass_token(simd, &types.get(&key)?.1, text, open + 1)?;
        (*text.get(end)? == b')').then_some(end + 1)
    }

    fn misfit(&self, form: &Form, value: Value<'m>) -> Option<Value<'m>> {
        let fits = match (form, value.0) {
            (_, b"$" | b"") | (Form::Text, [b'\'', ..]) | (Form::Binary, [b'"', ..]) => true,
            (Form::Number | Form::Count, [b'0'..=b'9' | b'-' | b'+' | b'.', rest @ ..]) => {
                rest.iter().all(|byte| matches!(byte, b'0'..=b'9' | b'.')) || value.number().is_some()
            }
            (Form::Integer, _) => value.number().is_some_and(|number| number.fract() == 0.0),
            (Form::Items(items), _) => value.item().is_some_and(|item| items.contains(&&*item)),
            (Form::List { of, lengths }, [b'(', ..]) if lengths.contains(&value.items().count()) => {
                return value.items().find_map(|item| self.misfit(of, item));
            }
            // A missing record, or one of no entity, is reported as that.
            (Form::Choice(kinds, _), [b'#', ..]) => (value.id().and_then(|id| self.model.kind_of(id)))
                .is_none_or(|kind| kinds.contains(kind) || self.schema.of_kind(kind).is_none()),
            (Form::Choice(_, types), _) => value.typed().is_some_and(|(name, inner)| {
                types.get(&plain::Key::of(&name)).is_some_and(|(own, form)| {
                    own.eq_ignore_ascii_case(&name) && self.misfit(form, inner).is_none()
                })
            }),
            _ => false,
        };
        (!fits).then_some(value)
    }
}

#[inline(always)]
fn pass_token<S: Simd>(simd: S, form: &Form, text: &[u8], at: usize) -> Option<usize> {
    match (text.get(at)?, form) {
        (b'\'', _) => plain::string(simd, text, at).filter(|_| matches!(form, Form::Text)),
        (b'.', Form::Items(items)) => {
            let end = plain::item(simd, text, at)?;
            items.iter().any(|item| item.as_bytes() == &text[at + 1..end - 1]).then_some(end)
        }
        _ => {
            let (end, is_whole) = plain::number(simd, text, at)?;
            (matches!(form, Form::Number) | matches!(form, Form::Integer | Form::Count) & is_whole)
                .then_some(end)
        }
    }
}

fn form(schema: &'static Schema, name: &'static str, known: &mut FxHashMap<&str, Arc<Form>>) -> Arc<Form> {
    if let Some(form) = known.get(name) {
        return form.clone();
    }
    let new = Arc::new(match schema.resolve(name) {
        Type::Simple("string") => Form::Text,
        Type::Simple("integer") => Form::Integer,
        Type::Simple("binary") => Form::Binary,
        Type::Simple("boolean") => Form::Items(&["T", "F"]),
        Type::Simple("logical") => Form::Items(&["T", "F", "U"]),
        Type::Simple(_) if name == "IfcCountMeasure" => Form::Count,
        Type::Simple(_) => Form::Number,
        Type::Enumeration(items) => Form::Items(items),
        Type::List { of, min, max } => {
            Form::List { of: form(schema, of, known), lengths: min..=max.unwrap_or(usize::MAX) }
        }
        Type::Entity(entity) => Form::Choice(schema.kinds(&[entity.name]).into(), FxHashMap::default()),
        Type::Select(members) => {
            let types = members.iter().filter(|member| schema.entity(member).is_none());
            let named = |name: &&'static str| (plain::Key::of(name), (*name, form(schema, name, known)));
            Form::Choice(schema.kinds(members).into(), types.map(named).collect())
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

    /// Whether the shortcut passes the record, and whether the definitions do.
    fn verdicts(place: &str, value: &str) -> Option<(bool, bool)> {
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
        Some((checker.is_plain(record), is_sound))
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
                assert_eq!(verdicts(place, value).unwrap().0, fits, "{value} in {place}");
            }
        }
    }

    #[test]
    fn every_named_type_has_a_key_of_its_own() {
        for version in [Version::Ifc2x3, Version::Ifc4, Version::Ifc4x3] {
            let Type::Select(members) = version.schema().resolve("IfcValue") else { panic!() };
            let Form::Choice(_, types) = &*form(version.schema(), "IfcValue", &mut FxHashMap::default())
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
                    prop_assert_ne!(verdicts(place, &value), Some((true, false)), "{} in {}", value, place);
                }
            }
        }
    }
}
