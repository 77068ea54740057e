//! Knowing a time by how it is spelt.

use jiff::Timestamp;
use jiff::civil::Date;

const SECONDS_A_DAY: f64 = 86_400.0;
/// From 2001 to 2039, in seconds.
const EPOCHS: std::ops::Range<f64> = 1e9..2.2e9;
const DATE_FORMATS: [&str; 9] =
    ["%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%d.%m.%Y", "%d/%m/%Y", "%m/%d/%Y", "%d-%m-%Y", "%d %b %Y", "%b %d, %Y"];

/// Months and weekdays, in English, German, French and Spanish. Their first three letters or more stand for them.
const CALENDAR_WORDS: &str = "january february march april may june july august september october november december \
    monday tuesday wednesday thursday friday saturday sunday weekday weekend morning noon afternoon evening night \
    januar februar marz mai juni juli oktober dezember montag dienstag mittwoch donnerstag freitag samstag sonntag \
    janvier fevrier mars avril juin juillet aout septembre octobre novembre decembre \
    lundi mardi mercredi jeudi vendredi samedi dimanche \
    enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre \
    lunes martes miercoles jueves viernes sabado domingo";

/// How much of a time a text gives.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::formats) enum TimeKind {
    /// A day, or a longer span such as a month.
    Date,
    /// A time of day.
    Clock,
    /// Both.
    Stamp,
}

impl TimeKind {
    pub fn of(text: &str) -> Option<Self> {
        if text.len() > 60 {
            return None;
        }
        if epoch(text).is_some() || is_compact_stamp(text) {
            return Some(Self::Stamp);
        }
        match clock(text) {
            Some(Clock { before: "", .. }) => Some(Self::Clock),
            Some(_) => Some(Self::Stamp),
            None if is_hour(text) => Some(Self::Clock),
            None => is_date(text).then_some(Self::Date),
        }
    }
}

pub(in crate::formats) fn is_time(text: &str) -> bool {
    TimeKind::of(text).is_some()
}

/// The seconds of a Unix time that counts seconds, milliseconds, microseconds or nanoseconds.
fn epoch(text: &str) -> Option<f64> {
    let number = text.parse::<f64>().ok()?;
    [1.0, 1e3, 1e6, 1e9].into_iter().map(|per_second| number / per_second).find(|seconds| EPOCHS.contains(seconds))
}

/// The seconds of a spreadsheet's count of days, from 2001 to 2039, like `46082.375`.
fn serial(text: &str) -> Option<f64> {
    let days = text.parse::<f64>().ok().filter(|days| (36_892.0..51_136.0).contains(days))?;
    Some((days * SECONDS_A_DAY).round())
}

/// Whether it can be placed in time. A serial number alone could be any figure, and so is no time by `is_time`.
pub(super) fn has_instant(text: &str) -> bool {
    is_time(text) || serial(text).is_some()
}

/// A time of day within a text.
struct Clock<'a> {
    before: &'a str,
    /// Since midnight.
    seconds: f64,
}

fn clock(text: &str) -> Option<Clock<'_>> {
    let colon = text.find(':')?;
    let before = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
    let rest = &text[before.len()..];
    let (digits, after) = rest.split_at(rest.find(|c: char| !"0123456789:.".contains(c)).unwrap_or(rest.len()));
    let mut parts = digits.split(':');
    let mut hour: u8 = parts.next()?.parse().ok().filter(|&hour| hour <= 24)?;
    let minute: u8 = parts.next().filter(|part| part.len() == 2)?.parse().ok().filter(|&minute| minute < 60)?;
    let second: f64 = parts.next().unwrap_or("0").parse().ok().filter(|&second| second < 61.0)?;
    if parts.next().is_some() {
        return None;
    }
    let after = after.trim_start().to_lowercase();
    if after.starts_with("am") {
        hour %= 12;
    } else if after.starts_with("pm") {
        hour = hour % 12 + 12;
    }
    let seconds = f64::from(hour) * 3600.0 + f64::from(minute) * 60.0 + second;
    Some(Clock { before: before.trim_end_matches([' ', 'T', ',', '_']), seconds })
}

/// Like `8h`, `08h30`, `8 pm` or `8 Uhr`.
fn is_hour(text: &str) -> bool {
    let ending = text.trim_start_matches(|c: char| c.is_ascii_digit());
    let word = ending.trim_matches(|c: char| c.is_ascii_digit() || ". ".contains(c)).to_lowercase();
    (1..=2).contains(&(text.len() - ending.len())) && ["h", "am", "pm", "uhr"].contains(&word.as_str())
}

fn is_year(digits: &str) -> bool {
    digits.len() == 4 && digits.parse::<u16>().is_ok_and(|year| (1990..2100).contains(&year))
}

/// Like `20260302`.
fn is_compact_date(digits: &str) -> bool {
    digits.len() == 8 && digits.get(..4).is_some_and(is_year) && Date::strptime("%Y%m%d", digits).is_ok()
}

/// Like `202603020800`, or SNDlib's `20260302-0800`.
fn is_compact_stamp(text: &str) -> bool {
    let Some((date, rest)) = text.split_at_checked(8) else { return false };
    let time = rest.trim_matches(['T', 'Z', '-', '_', ' ']);
    [2, 4, 6].contains(&time.len()) && time.bytes().all(|byte| byte.is_ascii_digit()) && is_compact_date(date)
}

fn is_calendar_word(word: &str) -> bool {
    word.len() >= 3 && CALENDAR_WORDS.split(' ').any(|known| known.starts_with(word))
}

fn is_date(text: &str) -> bool {
    if text.parse::<f64>().is_ok() {
        return is_compact_date(text);
    }
    let numbers: Vec<&str> = text.split(|c: char| !c.is_ascii_digit()).filter(|part| !part.is_empty()).collect();
    let is_small = |digits: &str| digits.len() <= 2 && digits.parse::<u8>().is_ok_and(|number| number <= 59);
    if !numbers.iter().all(|digits| is_small(digits) || is_year(digits)) {
        return false;
    }
    let has_year = numbers.iter().any(|digits| is_year(digits));
    if has_year && numbers.len() >= 3 {
        return true;
    }
    let plain = deunicode::deunicode(text).to_lowercase();
    let words: Vec<&str> = plain.split(|c: char| !c.is_ascii_alphabetic()).filter(|part| !part.is_empty()).collect();
    match words[..] {
        // `1/0/3` is a router's port, and `10.1.1.1` an address.
        [] if numbers.len() == 3 => numbers[2].len() == 2 && numbers.iter().all(|digits| *digits != "0"),
        [] => numbers.len() == 2 && (has_year || text.ends_with('.')),
        ["q" | "w" | "h" | "m" | "kw" | "cw" | "week"] => has_year,
        _ => words.iter().all(|word| is_calendar_word(word)),
    }
}

/// The seconds from some start at which each of the times lies, if all can be placed.
pub(super) fn instants(times: &[&str]) -> Option<Vec<f64>> {
    let absolute = |text: &&str| {
        let stamp = || text.parse::<Timestamp>().ok().map(|stamp| stamp.as_millisecond() as f64 / 1e3);
        epoch(text).or_else(|| serial(text)).or_else(stamp)
    };
    if let Some(instants) = times.iter().map(absolute).collect() {
        return Some(instants);
    }
    // A spreadsheet shows midnight as a bare date.
    let midnight = |text| is_date(text).then_some(Clock { before: text, seconds: 0.0 });
    let clocks: Vec<Clock> = times.iter().map(|text| clock(text).or_else(|| midnight(text))).collect::<Option<_>>()?;
    let dates: Vec<&str> = clocks.iter().map(|clock| clock.before).collect();
    let days = day_numbers(&dates);
    Some(clocks.iter().zip(days).map(|(clock, day)| day as f64 * SECONDS_A_DAY + clock.seconds).collect())
}

/// `01/02` and `02/02` are read the way that puts them closest. Dates in no known format follow each other as they come.
fn day_numbers(dates: &[&str]) -> Vec<i64> {
    let in_format = |format: &str| -> Option<Vec<i64>> {
        let day = |text: &&str| Some(Date::strptime(format, text).ok()?.duration_since(Date::ZERO).as_hours() / 24);
        dates.iter().map(day).collect()
    };
    let span = |days: &Vec<i64>| days.iter().max().unwrap_or(&0) - days.iter().min().unwrap_or(&0);
    if let Some(days) = DATE_FORMATS.into_iter().filter_map(in_format).min_by_key(span) {
        return days;
    }
    let mut known = std::collections::HashMap::new();
    let mut days = Vec::new();
    for date in dates {
        let next = known.len() as i64;
        days.push(*known.entry(date).or_insert(next));
    }
    days
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_are_known_and_other_cells_are_not() {
        let stamps = ["2026-03-02T08:00:00+01:00", "3/2/26 8:00 PM", "1772438400", "1772438400000", "20260302-0800"];
        let clocks = ["8:00", "08:00:02.5", "08:00-09:00", "8 pm", "08h30"];
        let dates =
            ["2026-03-02", "2.3.26", "2. März", "02-Mar-26", "2026年3月2日", "2026-03", "Q1 2026", "Mon", "20260302"];
        for (kind, texts) in [(TimeKind::Stamp, &stamps[..]), (TimeKind::Clock, &clocks), (TimeKind::Date, &dates)] {
            for text in texts {
                assert_eq!(TimeKind::of(text), Some(kind), "{text}");
            }
        }
        for text in
            ["", "7", "2.5", "voice", "10.1.1.1", "xe-0/0/1", "1/0/3", "65000:10", "00:11:22:33:44:55", "ORD-2026-1"]
        {
            assert_eq!(TimeKind::of(text), None, "{text}");
        }
    }

    #[test]
    fn times_lie_close_across_midnight() {
        for times in [
            ["2026-03-02 00:00:01", "2026-03-01 23:59:59"],
            ["03/02/2026 12:00:01 AM", "03/01/2026 11:59:59 PM"],
            ["02/03/2026 00:00:01", "01/03/2026 23:59:59"],
            ["2026-03-02T01:00:01+01:00", "2026-03-01T23:59:59Z"],
        ] {
            let instants = instants(&times).unwrap();
            assert_eq!(instants[0] - instants[1], 2.0, "{times:?}");
        }
    }
}
