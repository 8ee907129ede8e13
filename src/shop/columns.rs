//! Our columns of the schedule. Programs read CSV columns by their place, so new ones go at the end.

use std::borrow::Cow;
use std::sync::LazyLock;

use crate::render::Units;
use crate::render::table::Heading;
use crate::weld::{Detail, Field, Target};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Column {
    File,
    GlobalId,
    Name,
    Parts,
    Assembly,
    Field(Field),
    Length,
    Welded,
    Volume,
    Mass,
    Remarks,
    MapNumber,
    /// X, Y or Z of the weld's centre.
    Axis(usize),
    Status,
    Changes,
    ChangedIn,
    FormerNumber,
    /// This hidden column has what the model stated of the weld and left open.
    Question,
    /// This hidden column has the whole record of the row.
    Trace,
    Piece,
    Recheck,
    History,
}

/// The shop's columns that a new workbook has.
pub const SIGN_OFF_HEADINGS: [&str; 3] = ["Welder", "Date", "Inspection"];

const SHORT_NAMES: [(Target, &str); 8] = [
    (Target::Throat, "Throat a"),
    (Target::Width, "Width c"),
    (Target::Diameter, "Diameter d"),
    (Target::Spacing, "Centres"),
    (Target::ElementLength, "Element l"),
    (Target::Count, "Count n"),
    (Target::Penetration, "Penetration s"),
    (Target::Leg, "Leg z"),
];

static ALL: LazyLock<Vec<Column>> = LazyLock::new(|| {
    use Column::{
        Assembly, Axis, ChangedIn, Changes, File, FormerNumber, GlobalId, History, MapNumber, Name,
    };
    use Column::{Parts, Piece, Question, Recheck, Remarks, Status, Trace};
    use Detail::{AllRound, Description, Finish, Grade, Location, Reference, TestMethod, WeldId, Wps};
    let of_side = |(detail, side)| Column::Field(Field::Detail(detail, side));
    [File, GlobalId, Name, Parts, Assembly]
        .into_iter()
        .chain(Target::all().map(Column::value))
        .chain(Column::QUANTITIES)
        .chain([WeldId, Wps, Grade, TestMethod, Location, Description].map(Column::detail))
        .chain([Remarks, Column::detail(AllRound)])
        .chain(Detail::of_both_sides().filter(|&(detail, _)| detail != Finish).map(of_side))
        .chain([MapNumber, Axis(0), Axis(1), Axis(2)])
        .chain([(Finish, 0), (Finish, 1), (Reference, 0)].map(of_side))
        .chain([Status, Changes, ChangedIn, FormerNumber, Question, Trace, Piece, Recheck, History])
        .collect()
});

impl Column {
    pub const QUANTITIES: [Self; 4] = [Self::Length, Self::Welded, Self::Volume, Self::Mass];

    pub const fn value(target: Target) -> Self {
        Self::Field(Field::Value(target))
    }

    pub const fn detail(detail: Detail) -> Self {
        Self::Field(Field::Detail(detail, 0))
    }

    /// Every column, in the order of the CSV.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        ALL.iter().copied()
    }

    pub fn at(position: usize) -> Option<Self> {
        ALL.get(position).copied()
    }

    /// The column's place among [`Column::all`]. Records in users' registers name columns by this, so it never changes.
    pub fn position(self) -> usize {
        match self {
            Self::File => 0,
            Self::GlobalId => 1,
            Self::Name => 2,
            Self::Parts => 3,
            Self::Assembly => 4,
            Self::Field(Field::Value(target) | Field::OfSide(target, _)) => 5 + target as usize,
            Self::Length => 21,
            Self::Welded => 22,
            Self::Volume => 23,
            Self::Mass => 24,
            Self::Field(Field::Detail(detail, side)) => match detail {
                Detail::Length => 21,
                Detail::WeldId => 25,
                Detail::Wps => 26,
                Detail::Grade => 27,
                Detail::TestMethod => 28,
                Detail::Location => 29,
                Detail::Description => 30,
                Detail::AllRound => 32,
                Detail::SeamSize => 33 + 5 * side,
                Detail::EffectiveThroat => 34 + 5 * side,
                Detail::Angle => 35 + 5 * side,
                Detail::RootOpening => 36 + 5 * side,
                Detail::RootFace => 37 + 5 * side,
                Detail::Finish => 47 + side,
                Detail::Reference => 49,
            },
            Self::Remarks => 31,
            Self::MapNumber => 43,
            Self::Axis(axis) => 44 + axis,
            Self::Status => 50,
            Self::Changes => 51,
            Self::ChangedIn => 52,
            Self::FormerNumber => 53,
            Self::Question => 54,
            Self::Trace => 55,
            Self::Piece => 56,
            Self::Recheck => 57,
            Self::History => 58,
        }
    }

    pub fn name(self) -> Cow<'static, str> {
        Cow::Borrowed(match self {
            Self::File => "File",
            Self::GlobalId => "GlobalId",
            Self::Name => "Name",
            Self::Parts => "Parts",
            Self::Assembly => "Assembly",
            Self::Field(field) => return field.name(),
            Self::Length => "Total length",
            Self::Welded => "Welded length",
            Self::Volume => "Volume",
            Self::Mass => "Mass",
            Self::Remarks => "Remarks",
            Self::MapNumber => "Map number",
            Self::Axis(axis) => ["X", "Y", "Z"][axis],
            Self::Status => "Revision status",
            Self::Changes => "What changed",
            Self::ChangedIn => "Changed in",
            Self::FormerNumber => "Former number",
            Self::Question => "reweld question",
            Self::Trace => "reweld trace",
            Self::Piece => "Piece",
            Self::Recheck => "Recheck",
            Self::History => "History",
        })
    }

    pub fn field(self) -> Option<Field> {
        if let Self::Field(field) = self { Some(field) } else { None }
    }

    pub fn is_length(self) -> bool {
        self.field().is_some_and(Field::is_length)
            || matches!(self, Self::Length | Self::Welded | Self::Axis(_))
    }

    /// Whether the column is for the next revision to read, and not for people.
    pub fn is_hidden(self) -> bool {
        matches!(self, Self::Question | Self::Trace)
    }

    /// Whether a person may answer in the column.
    pub fn takes_answers(self) -> bool {
        match self {
            Self::Field(Field::Detail(detail, _)) => Detail::ANSWERABLE.contains(&detail),
            _ => matches!(self, Self::Field(_)),
        }
    }

    /// Whether the column says how the weld was made. What a shop types there is its record, whatever the model says.
    pub fn is_procedure(self) -> bool {
        matches!(
            self.field(),
            Some(
                Field::Value(Target::Process | Target::ProcessName)
                    | Field::Detail(Detail::Wps | Detail::Grade, _)
            )
        )
    }

    pub fn unit_name(self, units: Units) -> &'static str {
        match (self, units) {
            (Self::Volume, Units::In) => "in³",
            (Self::Volume, _) => "mm³",
            (Self::Mass, Units::In) => "lb",
            (Self::Mass, _) => "kg",
            (Self::Field(Field::Detail(Detail::Angle, _)), _) => "°",
            _ if self.is_length() => units.name(),
            _ => "",
        }
    }

    pub fn heading(self, units: Units) -> Heading {
        let group = match self {
            Self::File | Self::GlobalId | Self::Name => "Weld",
            Self::Parts | Self::Assembly | Self::Axis(_) => "Joint",
            Self::Field(field) if field.is_note() || self == Self::detail(Detail::Location) => "Other data",
            Self::Field(_) => "Values",
            Self::Remarks => "Other data",
            Self::Status | Self::Changes | Self::ChangedIn | Self::FormerNumber | Self::History => "Revision",
            _ => "",
        };
        let heading = Heading { group, ..Heading::new(&self.name(), self.unit_name(units)) };
        match SHORT_NAMES.iter().find(|&&(target, _)| self == Self::value(target)) {
            Some((_, short)) => heading.short(short),
            None if self == Self::Length => heading.short("Length"),
            None if self == Self::Welded => heading.short("Welded"),
            None => heading,
        }
    }
}

/// A set of our columns.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Columns(u64);

impl Columns {
    pub fn contains(self, column: Column) -> bool {
        self.0 >> column.position() & 1 == 1
    }

    pub fn insert(&mut self, column: Column) {
        self.0 |= 1 << column.position();
    }

    pub fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    /// The columns of this set, in the order of the CSV.
    pub fn iter(self) -> impl Iterator<Item = Column> {
        let rests = std::iter::successors(Some(self.0), |bits| Some(bits & bits.wrapping_sub(1)));
        rests.take_while(|&bits| bits != 0).filter_map(|bits| Column::at(bits.trailing_zeros() as usize))
    }
}

impl FromIterator<Column> for Columns {
    fn from_iter<I: IntoIterator<Item = Column>>(columns: I) -> Self {
        Self(columns.into_iter().fold(0, |bits, column| bits | 1 << column.position()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_column_knows_its_place() {
        assert_eq!(Vec::from_iter(Column::all().map(Column::position)), Vec::from_iter(0..59));
    }
}
