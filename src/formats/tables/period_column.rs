//! The columns that name each row's period, known by their headings or by the times that they hold.

use super::cells::{is_blank, is_total, is_unknown};
use super::lines::Line;
use super::repeats::{Repeats, naming_places};
use super::sheet::Sheet;
use crate::formats::grid::GridCell;
use crate::formats::headings::{Column, Holds, SOURCE, TARGET, bare};
use crate::formats::series::{TimeKind, is_summary};
use crate::formats::units::Unit;
use crate::problem::Note;

/// A list of periods may have millions of rows, so it is read part by part.
pub(super) const ROWS_A_PART: usize = 50_000;
/// How many of a column's cells are asked whether they are times.
const SAMPLE: usize = 500;

pub(super) const PERIOD: Column = Column::new(
    Holds::Names,
    &["period", "time", "timestamp", "date", "scenario", "date_time", "time_utc", "timestamp_utc", "day", "hour"],
);

/// Further headings of times, transliterated. They count where the rows bear them out.
const TIME_WORDS: &str = "ts epoch clock slot timeslot interval step timestep snapshot sample minute week weekday month \
    quarter year season zeit uhrzeit zeitpunkt zeitstempel datum tag stunde woche monat jahr periode szenario \
    heure jour semaine mois annee horodatage fecha hora dia semana mes ano periodo escenario data ora giorno mese anno \
    tijd uur dag maand jaar tid czas godzina vremia";

fn is_headed_as_period(sheet: &Sheet, place: usize) -> bool {
    PERIOD.rank(sheet.header.text(place), sheet.mappings).is_some()
}

fn has_time_word(sheet: &Sheet, place: usize) -> bool {
    let heading = deunicode::deunicode(&bare(sheet.header.text(place)));
    // `data` is a date in several languages, and no time in English.
    TIME_WORDS.split(' ').any(|word| word == heading) && (heading != "data" || times_at(sheet, place).is_some())
}

/// What the column holds, if that is times. A few other cells, such as a remark below the table, do not count.
fn times_at(sheet: &Sheet, place: usize) -> Option<TimeKind> {
    let cells = sheet.body.iter().step_by(sheet.body.len() / SAMPLE + 1).map(|line| line.cell(place));
    let is_stated = |text: &str| !is_blank(text) && !is_unknown(text) && !is_total(text) && !is_summary(text);
    let kinds: Vec<Option<TimeKind>> = cells.filter(|cell| is_stated(cell.text())).map(GridCell::time_kind).collect();
    if 10 * kinds.iter().flatten().count() < 9 * kinds.len() {
        return None;
    }
    [TimeKind::Stamp, TimeKind::Clock, TimeKind::Date].into_iter().find(|&kind| kinds.contains(&Some(kind)))
}

/// Finds the columns of a list that name its periods. A date and a time in columns of their own do so together.
pub(super) fn find(sheet: &Sheet) -> Vec<usize> {
    let unread = sheet.unread_places();
    let rank = |place: usize| PERIOD.rank(sheet.header.text(place), sheet.mappings);
    let mapped: Vec<usize> = unread.iter().copied().filter(|&place| rank(place) == Some(0)).collect();
    let (mut chosen, mut others): (Vec<usize>, Vec<usize>) = unread.iter().partition(|&&place| rank(place).is_some());
    if !mapped.is_empty() {
        return mapped;
    }
    let naming = naming_places(sheet);
    others.retain(|place| !naming.contains(place));
    for &place in &others {
        let is_worded = has_time_word(sheet, place);
        let kind = times_at(sheet, place);
        if !is_worded && kind.is_none() {
            continue;
        }
        let repeats = Repeats::of(sheet, &[&naming[..], &chosen].concat());
        let is_index = place == 0 && sheet.has_index_heading();
        // Some times, such as the day of a customer's order, say nothing of when the traffic flows.
        let may_date_orders = kind == Some(TimeKind::Date) && !naming.is_empty();
        let is_plainly_time = kind.is_some() && (is_worded || is_index) && !may_date_orders && !varies(sheet, &chosen);
        let parts_repeats = if is_worded {
            repeats.first_told_apart_by(place).is_some()
        } else {
            repeats.are_mostly_told_apart_by(place)
        };
        if is_plainly_time || parts_repeats {
            chosen.push(place);
        }
    }
    let kinds: Vec<TimeKind> = chosen.iter().filter_map(|&place| times_at(sheet, place)).collect();
    if let [half @ (TimeKind::Date | TimeKind::Clock)] = kinds[..] {
        let other_half = if half == TimeKind::Date { TimeKind::Clock } else { TimeKind::Date };
        let is_beside = |place: usize| chosen.iter().any(|other| other.abs_diff(place) == 1);
        let found = others.into_iter().find(|&place| is_beside(place) && times_at(sheet, place) == Some(other_half));
        chosen.extend(found);
    }
    chosen.sort_unstable();
    chosen
}

/// The columns of times that are headed like a demand's ends, as `start` and `end` are, if two others can be the ends.
pub(super) fn headed_as_ends(sheet: &Sheet) -> Vec<usize> {
    let is_end = |&place: &usize| [SOURCE, TARGET].iter().any(|end| end.rank(sheet.header.text(place), &[]).is_some());
    let (times, ends): (Vec<usize>, Vec<usize>) =
        (0..sheet.header.cells.len()).filter(is_end).partition(|&place| times_at(sheet, place).is_some());
    if ends.len() < 2 { Vec::new() } else { times }
}

/// The columns of times of day that are headed like this one.
pub(super) fn headed_as(sheet: &Sheet, column: Column) -> impl Iterator<Item = usize> {
    // A long number is more likely a circuit's than a Unix time.
    (0..sheet.header.cells.len()).filter(move |&place| {
        column.rank(sheet.header.text(place), &[]).is_some()
            && matches!(times_at(sheet, place), Some(TimeKind::Clock | TimeKind::Stamp))
            && !holds_numbers(sheet, place)
    })
}

/// A note for a list that has times of day, which its rows do not show to be periods.
pub(super) fn unused_times(sheet: &Sheet) -> Option<Note> {
    let has_clock = |place: usize| matches!(times_at(sheet, place), Some(TimeKind::Clock | TimeKind::Stamp));
    let place = sheet.unread_places().into_iter().find(|&place| has_clock(place) && varies(sheet, &[place]))?;
    let title = sheet.title_of(place);
    let remedy = "--column period=HEADING makes them periods";
    Some(sheet.note(format!("all rows are carried at once, though {title} holds times; {remedy}")))
}

fn holds_numbers(sheet: &Sheet, place: usize) -> bool {
    sheet.body.iter().any(|line| line.cell(place).as_number().is_some())
}

fn varies(sheet: &Sheet, places: &[usize]) -> bool {
    let Some(first) = sheet.body.first() else { return false };
    places.iter().any(|&place| sheet.body.iter().any(|line| line.text(place) != first.text(place)))
}

fn join(line: &mut Line, places: &[usize]) {
    let parts: Vec<&str> = places.iter().map(|&place| line.text(place)).filter(|part| !part.is_empty()).collect();
    let name = parts.join(" ");
    if let Some(cell) = line.cells.get_mut(places[0]) {
        *cell = GridCell::of_text(name);
    }
}

/// Makes one column `period` of those at these places.
pub(super) fn take(sheet: &mut Sheet, places: Vec<usize>) {
    if let [first, rest @ ..] = &places[..] {
        if !rest.is_empty() {
            for line in &mut sheet.body {
                join(line, &places);
            }
        }
        sheet.columns.push((PERIOD, *first));
        sheet.helping.extend(rest);
    }
    sheet.period_places = places;
}

/// The same in a wide table, where all columns but the first are taken for figures.
pub(super) fn join_leading_columns(sheet: &mut Sheet) {
    let names_periods = |&place: &usize| {
        // Traffic in bit/s may look like a Unix time.
        let holds_times = || (place == 0 || !holds_numbers(sheet, place)) && times_at(sheet, place).is_some();
        is_headed_as_period(sheet, place) || has_time_word(sheet, place) || holds_times()
    };
    let first = usize::from(sheet.numbers_its_rows());
    let places: Vec<usize> = (first..sheet.header.cells.len()).take_while(names_periods).collect();
    let Some(&last) = places.last() else { return };
    for line in sheet.body.iter_mut().chain([&mut sheet.header]) {
        join(line, &places);
        if first < line.cells.len() {
            line.cells.swap(0, first);
        }
        for cell in line.cells.iter_mut().take(last + 1).skip(1) {
            *cell = GridCell::Empty;
        }
    }
    // In `Time (UTC)`, the brackets hold no unit of traffic.
    if Unit::mentioned_in(sheet.header.text(0), Holds::Rates).is_none() {
        sheet.header.cells[0] = GridCell::of_text(PERIOD.name());
    }
}

/// A column that is the same in all rows names no periods, and is not used.
pub(super) fn keep_if_several(sheet: &mut Sheet) {
    let mut names = sheet.rows().filter(|row| !row.is_total("target")).map(|row| row.cell("period").text);
    let first = names.next();
    let are_several = names.any(|name| Some(name) != first);
    drop(names);
    sheet.columns.retain(|(column, _)| are_several || column.name() != PERIOD.name());
}
