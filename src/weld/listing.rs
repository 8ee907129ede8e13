//! All that a welder is told of a weld, in a form that is equal for equal welds, whatever their
//! source and their unit.

use std::borrow::Cow;

use super::details::Detail;
use super::loose::rounded;
use super::measure::Measure;
use super::target::Target;
use super::value::Weld;
use crate::finding::Datum;

/// Names and values, with lengths in millimetres.
pub type Listing = Vec<(Cow<'static, str>, Datum)>;

impl Measure {
    pub fn listed(&self) -> Datum {
        self.millimetres()
            .map(|length| rounded(length, 6))
            .or(self.datum.number().filter(|_| self.unit.is_some()))
            .map_or_else(|| self.datum.clone(), Datum::Real)
    }
}

impl Weld {
    pub fn listing(&self) -> Listing {
        let mut all = Listing::new();
        for target in Target::all() {
            let (value, name) = (self.value(target), target.name());
            let written = value.written().map(|known| known.measure.listed());
            let Some(doubt) = value.doubt() else {
                all.extend(written.map(|datum| (name.into(), datum)));
                continue;
            };
            let mut open: Vec<_> =
                doubt.candidates.iter().map(|measure| measure.listed().to_string()).collect();
            open.sort_unstable();
            all.push((
                name.into(),
                Datum::Text(open_text(written.map(|datum| datum.to_string()), &open).into()),
            ));
            for (number, side) in (1..).zip(&self.sides) {
                let own = side.own.iter().filter(|(own, _)| *own == target);
                all.extend(
                    own.map(|(_, measure)| (format!("{name}, side {number}").into(), measure.listed())),
                );
            }
        }
        all.extend(
            self.details
                .get(Detail::Location)
                .map(|place| (Detail::Location.heading().into(), place.listed())),
        );
        all.extend(
            self.details.is_all_round().then(|| (Detail::AllRound.heading().into(), Datum::Boolean(true))),
        );
        for (detail, side) in Detail::of_both_sides() {
            all.extend(
                self.details
                    .on_side(detail, side)
                    .map(|value| (format!("{} {}", detail.heading(), side + 1).into(), value.listed())),
            );
        }
        all
    }
}

/// How a value that is open reads: `open: 5 or 8`, or `6 (open: 5)` where 6 is written.
pub fn open_text(written: Option<String>, candidates: &[String]) -> String {
    let open = candidates.join(" or ");
    match written.filter(|written| *written != open) {
        Some(written) => format!("{written} (open: {open})"),
        None => format!("open: {open}"),
    }
}
