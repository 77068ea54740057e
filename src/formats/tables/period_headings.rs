//! A list of pairs with a column of traffic for each period: `source,target,08:00,09:00`.

use super::cells::{has_figure, is_total};
use super::lines::Line;
use super::period_column::PERIOD;
use super::sheet::Sheet;
use crate::formats::grid::GridCell;
use crate::formats::headings::Holds;
use crate::formats::series::{is_summary, is_time};
use crate::formats::units::Unit;

/// A heading like `08:00 (Mbit/s)` as a period's name and a unit.
fn name_and_unit(heading: &str) -> (&str, Option<&str>) {
    let outer = heading.trim_end_matches([')', ']']);
    match outer.rsplit_once([' ', '_', '(', '[']) {
        Some((name, unit)) if Unit::mentioned_in(unit, Holds::Rates).is_some() => (name.trim_end(), Some(unit)),
        _ => (heading, None),
    }
}

/// The columns that are headed by times. In a list with no `value`, headings like `h1`, `h2` or `2027`, `2028` do too.
pub(super) fn find(sheet: &Sheet) -> Vec<usize> {
    if sheet.is_mapped("value") {
        return Vec::new();
    }
    let name = |place: usize| name_and_unit(sheet.header.text(place)).0;
    let mut places: Vec<usize> = (0..sheet.header.cells.len()).filter(|&place| !sheet.is_read(place)).collect();
    places.retain(|&place| !is_total(name(place)) && !is_summary(name(place)));
    let mut found: Vec<usize> = places.iter().copied().filter(|&place| is_time(name(place))).collect();
    let least = if sheet.has("value") { 2 } else { 1 };
    if !sheet.has("value") {
        // `day` beside `night` heads traffic, and beside `08:00` the days.
        let is_day = |&place: &usize| name(place).eq_ignore_ascii_case("day");
        if found.iter().any(|&place| name(place).eq_ignore_ascii_case("night")) {
            found.extend(places.iter().copied().filter(is_day));
            found.sort_unstable();
        }
    }
    if found.is_empty() && !sheet.has("value") {
        let stem = |place: usize| name(place).replace(|c: char| c.is_ascii_digit(), "");
        places.retain(|&place| has_figure(name(place)));
        if places.len() > 1 && places.iter().all(|&place| stem(place) == stem(places[0])) {
            return places;
        }
    }
    if found.len() < least { Vec::new() } else { found }
}

/// Takes the columns at these places for periods, in place of any `value`.
pub(super) fn take(sheet: &mut Sheet, places: Vec<usize>) {
    if !places.is_empty() {
        sheet.columns.retain(|(column, _)| column.name() != "value");
        sheet.helping.extend(&places);
    }
    sheet.period_headings = places;
}

/// Some of those columns as a plain list, whose last two columns are `value` and `period`.
pub(super) fn as_list<'a>(sheet: &Sheet<'a>, places: &[usize]) -> Sheet<'a> {
    let is_of_periods = |place: &usize| sheet.period_headings.contains(place) || sheet.period_places.contains(place);
    let read = sheet.columns.iter().map(|&(_, place)| place).chain(sheet.helping.iter().copied());
    let kept: Vec<usize> = read.filter(|place| !is_of_periods(place)).collect();
    let kept_cells = |line: &Line<'a>| kept.iter().map(|&place| line.cell(place).clone()).collect::<Vec<_>>();
    let mut body = Vec::new();
    for &place in places {
        let (name, unit) = name_and_unit(sheet.header.text(place));
        for line in &sheet.body {
            let day = sheet.place("period").map_or("", |place| line.text(place));
            let mut row = Line::new(line.number, kept_cells(line));
            row.cells.extend([line.cell(place).clone(), GridCell::of_text(format!("{day} {name}"))]);
            if let Some(unit) = unit.or(line.cell(place).shown_unit()) {
                row.units.push((kept.len(), unit.into()));
            }
            body.push(row);
        }
    }
    let mut header = Line::new(sheet.header.number, kept_cells(&sheet.header));
    header.cells.extend(["value", PERIOD.name()].map(GridCell::of_text));
    sheet.like(header, body)
}
