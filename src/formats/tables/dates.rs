//! A workbook's dates and times, which are spelt like `2026-03-01 09:00`.

use std::collections::{BTreeMap, BTreeSet};

use calamine::Data;
use jiff::civil::{DateTime, Time};
use jiff::{SignedDuration, Unit};

use super::markup::Place;
use crate::formats::grid::GridCell;
use crate::formats::series::TimeKind;

const SECONDS_A_DAY: i64 = 86_400;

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
                Some(Self::OfDay((time.as_f64() * SECONDS_A_DAY as f64).round() as i64))
            }
            Data::DateTime(time) => {
                let (year, month, day, hour, minute, second, milli) = time.to_ymd_hms_milli();
                let [month, day, hour, minute, second] = [month, day, hour, minute, second].map(|part| part as i8);
                let nanos = i32::from(milli).checked_mul(1_000_000)?;
                Self::on_day(DateTime::new(year.try_into().ok()?, month, day, hour, minute, second, nanos).ok()?)
            }
            Data::DateTimeIso(text) => Self::on_day(text.parse().ok()?),
            Data::DurationIso(text) => Some(Self::OfDay(text.parse::<SignedDuration>().ok()?.as_secs())),
            _ => None,
        }
    }

    /// Adding up fractions of a day leaves times like 08:59:59.999.
    fn on_day(moment: DateTime) -> Option<Self> {
        Some(Self::OnDay(moment.round(Unit::Second).ok()?))
    }

    fn has_day_and_time(self) -> bool {
        matches!(self, Self::OnDay(moment) if moment.time() != Time::midnight())
    }

    fn cell(self, shows_midnight: bool) -> GridCell<'static> {
        match self {
            Self::OfDay(seconds @ 0..=SECONDS_A_DAY) => GridCell::of_time(TimeKind::Clock, clock(seconds)),
            // So long a duration is no time of day.
            Self::OfDay(seconds) => GridCell::of_text(clock(seconds)),
            Self::OnDay(moment) if shows_midnight => {
                let seconds = moment.time().duration_since(Time::midnight()).as_secs();
                GridCell::of_time(TimeKind::Stamp, format!("{} {}", moment.date(), clock(seconds)))
            }
            Self::OnDay(moment) => GridCell::of_time(TimeKind::Date, moment.date().to_string()),
        }
    }
}

fn clock(seconds: i64) -> String {
    let minutes = format!("{:02}:{:02}", seconds / 3600, seconds / 60 % 60);
    if seconds % 60 == 0 { minutes } else { format!("{minutes}:{:02}", seconds % 60) }
}

/// The cell for each place. Midnight is spelt out in a column that has other times of day.
pub(super) fn cells(moments: &BTreeMap<Place, Moment>) -> impl Iterator<Item = (Place, GridCell<'static>)> {
    let timed_columns: BTreeSet<u32> =
        moments.iter().filter(|(_, moment)| moment.has_day_and_time()).map(|(&(_, column), _)| column).collect();
    moments.iter().map(move |(&(row, column), moment)| ((row, column), moment.cell(timed_columns.contains(&column))))
}
