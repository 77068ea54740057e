//! A workbook's dates and times as text, like `2026-03-01 09:00`.

use std::collections::{BTreeMap, BTreeSet};

use calamine::Data;
use jiff::civil::{DateTime, Time};
use jiff::{SignedDuration, Unit};

/// What a cell that is formatted as a date or a time holds, to the second.
#[derive(Clone, Copy)]
pub(super) enum Moment {
    OnDay(DateTime),
    /// Seconds since midnight.
    OfDay(i64),
}

impl Moment {
    pub fn of(value: &Data) -> Option<Self> {
        match value {
            // A whole day is 24:00.
            Data::DateTime(time) if time.is_duration() || time.as_f64() <= 1.0 => {
                Some(Self::OfDay((time.as_f64() * 86_400.0).round() as i64))
            }
            Data::DateTime(time) => {
                let (year, month, day, hour, minute, second, milli) = time.to_ymd_hms_milli();
                let text = format!("{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}.{milli:03}");
                Self::on_day(&text)
            }
            Data::DateTimeIso(text) => Self::on_day(text),
            Data::DurationIso(text) => Some(Self::OfDay(text.parse::<SignedDuration>().ok()?.as_secs())),
            _ => None,
        }
    }

    /// Adding up fractions of a day leaves times like 08:59:59.999.
    fn on_day(text: &str) -> Option<Self> {
        Some(Self::OnDay(text.parse::<DateTime>().ok()?.round(Unit::Second).ok()?))
    }

    fn has_day_and_time(self) -> bool {
        matches!(self, Self::OnDay(moment) if moment.time() != Time::midnight())
    }
}

fn clock(seconds: i64) -> String {
    let minutes = format!("{:02}:{:02}", seconds / 3600, seconds / 60 % 60);
    if seconds % 60 == 0 { minutes } else { format!("{minutes}:{:02}", seconds % 60) }
}

/// The text for each place, by row and column. Midnight is spelt out in a column that has other times of day.
pub(super) fn texts(moments: &BTreeMap<(u32, u32), Moment>) -> impl Iterator<Item = ((u32, u32), String)> {
    let timed_columns: BTreeSet<u32> =
        moments.iter().filter(|(_, moment)| moment.has_day_and_time()).map(|(&(_, column), _)| column).collect();
    moments.iter().map(move |(&place, &moment)| {
        let text = match moment {
            Moment::OfDay(seconds) => clock(seconds),
            Moment::OnDay(moment) if timed_columns.contains(&place.1) => {
                format!("{} {}", moment.date(), clock(moment.time().duration_since(Time::midnight()).as_secs()))
            }
            Moment::OnDay(moment) => moment.date().to_string(),
        };
        (place, text)
    })
}
