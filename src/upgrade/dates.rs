//! Dates and times were records in IFC2X3, and are ISO 8601 texts since IFC4.

use std::fmt::{self, Write};

use super::carry_over::Converted;
use crate::finding::tidy;
use crate::format::step::spell;
use crate::ifc::model::{Model, Record};
use crate::ifc::schema::Type;

pub struct Moment {
    date: Option<String>,
    time: Option<String>,
}

impl Moment {
    pub fn of(model: &Model, record: Record) -> Option<Self> {
        let (date, time) = match record.entity?.name {
            "IfcCalendarDate" => (Some(record), None),
            "IfcLocalTime" => (None, Some(record)),
            "IfcDateAndTime" => {
                (model.follow(record.get("DateComponent")), model.follow(record.get("TimeComponent")))
            }
            _ => return None,
        };
        Some(Self { date: date.map(date_text), time: time.map(|time| time_text(model, time)) })
    }

    /// Spells the date or time as a value of the IFC 4.3 type `name`.
    pub fn spelled_as(&self, name: &str, kind: Type) -> Converted {
        let text = spell::text(&self.to_string());
        match (name, &self.date, &self.time) {
            ("IfcDate", Some(date), Some(time)) if !time.starts_with("00:00:00") => {
                Converted::Partly(spell::text(date))
            }
            ("IfcDate", Some(date), _) => Converted::New(spell::text(date)),
            // A day begins at midnight.
            ("IfcDateTime", Some(date), None) => Converted::New(spell::text(&format!("{date}T00:00:00"))),
            _ => match kind {
                Type::Select(members) if members.contains(&self.type_name()) => {
                    Converted::New(spell::typed(self.type_name(), &text))
                }
                Type::Simple("string") => Converted::New(text),
                _ => Converted::Lost,
            },
        }
    }

    fn type_name(&self) -> &'static str {
        match (&self.date, &self.time) {
            (Some(_), Some(_)) => "IfcDateTime",
            (Some(_), None) => "IfcDate",
            _ => "IfcTime",
        }
    }
}

impl fmt::Display for Moment {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        [&self.date, &self.time]
            .into_iter()
            .flatten()
            .map(String::as_str)
            .collect::<Vec<_>>()
            .join("T")
            .fmt(out)
    }
}

fn number(record: Record, attribute: &str) -> f64 {
    record.get(attribute).number().unwrap_or(0.0)
}

fn date_text(date: Record) -> String {
    let [year, month, day] =
        ["YearComponent", "MonthComponent", "DayComponent"].map(|part| number(date, part));
    format!("{year:04}-{month:02}-{day:02}")
}

fn time_text(model: &Model, time: Record) -> String {
    let [hour, minute, second] =
        ["HourComponent", "MinuteComponent", "SecondComponent"].map(|part| number(time, part));
    let mut text = format!("{hour:02}:{minute:02}:{}{second}", if second < 10.0 { "0" } else { "" });
    if let Some(zone) = model.follow(time.get("Zone")) {
        let sign = if zone.get("Sense").is_item("BEHIND") { -1.0 } else { 1.0 };
        let minutes = sign * (number(zone, "HourOffset") * 60.0 + number(zone, "MinuteOffset"))
            + number(time, "DaylightSavingOffset") * 60.0;
        let _ = write!(
            text,
            "{}{:02}:{:02}",
            if minutes < 0.0 { '-' } else { '+' },
            (minutes.abs() / 60.0).floor(),
            minutes.abs() % 60.0
        );
    }
    text
}

/// An `IfcDuration`. It counts no days, since a working day is not 24 hours.
pub fn duration(seconds: f64) -> String {
    let (sign, total) = (if seconds < 0.0 { "-" } else { "" }, seconds.abs());
    let parts =
        [((total / 3600.0).floor(), 'H'), ((total % 3600.0 / 60.0).floor(), 'M'), (tidy(total % 60.0), 'S')];
    let parts: String = parts
        .iter()
        .filter(|(amount, _)| *amount != 0.0)
        .map(|(amount, unit)| format!("{amount}{unit}"))
        .collect();
    format!("{sign}PT{}", if parts.is_empty() { "0S" } else { &parts })
}
