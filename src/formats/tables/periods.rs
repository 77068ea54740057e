//! Tables with several periods: a list that names each row's or has a column for each, or a grid of periods and pairs.

use std::ops::Range;

use super::cells::{is_blank, is_total, is_unknown};
use super::lines::lines;
use super::period_column::{self, PERIOD, ROWS_A_PART};
use super::sheet::{Row, Sheet};
use super::write::is_own_header;
use super::{demands, period_headings, repeats};
use crate::formats::ReadError;
use crate::formats::builder::Assembler;
use crate::formats::number::DecimalMark;
use crate::formats::series::{Series, is_summary, is_time};
use crate::formats::source::Field;
use crate::formats::text::{counted, printable, some_of};
use crate::problem::{Demand, Name, NodeId, Note, NoteKind, Notes};

/// What may stand between the two nodes that head a column.
const JOINTS: [&str; 14] = ["->", "=>", "→", ">", "_to_", " to ", "_", "-", "–", ":", "/", "|", ",", " "];

/// What becomes of a period in which nothing was measured.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Gaps {
    Kept,
    LeftOut,
}

pub(super) fn is_list(sheet: &Sheet) -> bool {
    sheet.has("period") || !sheet.period_headings.is_empty()
}

pub(super) fn read_list(
    sheet: &mut Sheet,
    mark: Option<DecimalMark>,
    gaps: Gaps,
    builder: &mut Assembler,
) -> Result<(), ReadError> {
    let source = sheet.source;
    let mark = sheet.evident_mark().or(mark);
    let mut series = Series::default();
    let mut notes = Notes::default();
    let mut read = |part: &mut Sheet, is_first: bool, builder: &mut Assembler| {
        builder.read_alike(&mut notes, is_first, |builder| {
            part.prepare(mark, builder)?;
            let services = repeats::service_places(part);
            part.rows()
                .filter(|row| !row.is_total("target"))
                .try_for_each(|row| read_row(row, &services, &mut series, builder))
        })
    };
    if sheet.period_headings.is_empty() {
        read(sheet, true, builder)?;
    } else {
        sheet.prepare(mark, builder)?;
    }
    for places in sheet.period_headings.chunks(ROWS_A_PART / sheet.body.len().max(1) + 1) {
        let mut part = period_headings::as_list(sheet, places);
        demands::find_columns(&mut part)?;
        let last = part.header.cells.len() - 1;
        period_column::take(&mut part, vec![last]);
        read(&mut part, false, builder)?;
    }
    if let Some(last) = sheet.goes_on_after {
        let mut rest = lines(source, sheet.delimiter).skip_while(|line| line.number <= last).peekable();
        while rest.peek().is_some() {
            let mut part = sheet.continued(rest.by_ref().take(ROWS_A_PART).collect())?;
            if part.title != sheet.title {
                let error = source.error_at(source.last_line(), "the unit of so long a table cannot stand at its end");
                return Err(error.hint("put it in the heading, as in `value (Mbit/s)`"));
            }
            demands::find_columns(&mut part)?;
            period_column::take(&mut part, sheet.period_places.clone());
            read(&mut part, false, builder)?;
        }
    }
    builder.note_all(notes);
    // A column holds one period, however often its rows repeat a pair.
    let has_parts = sheet.has("demand") || !repeats::service_places(sheet).is_empty();
    series.part_repeats(has_parts || !sheet.period_headings.is_empty());
    take(series, sheet, gaps, builder)?;
    repeats::note_sums(sheet, builder);
    note_period_column(sheet, builder);
    Ok(())
}

/// Makes it the network's traffic, without what is no period.
fn take(mut series: Series, sheet: &Sheet, gaps: Gaps, builder: &mut Assembler) -> Result<(), ReadError> {
    let is_export = is_own_header(&sheet.header.cells);
    if !is_export {
        series.leave_out_summaries();
    }
    series.join_skewed_times(sheet.source)?;
    if gaps == Gaps::LeftOut {
        series.leave_out_gaps(is_export);
    }
    builder.take_series(series, &sheet.source.name);
    Ok(())
}

fn note_period_column(sheet: &Sheet, builder: &mut Assembler) {
    let Some(place) = sheet.place("period").filter(|_| sheet.heading("period") != PERIOD.name()) else { return };
    let Some(periods) = &builder.network().periods else { return };
    let periods = counted(periods.names().len(), "period");
    let column = match sheet.header.cell(place) {
        "" => format!("column {}", place + 1),
        heading => format!("`{heading}`"),
    };
    let note = Note::new(format!("{column} names {periods}, which are carried one at a time"));
    builder.note(note.of_kind(NoteKind::PeriodColumn).in_file(&sheet.source.name));
}

/// `services` are the places of the columns that name a part of a pair's traffic.
fn read_row(row: Row, services: &[usize], series: &mut Series, builder: &mut Assembler) -> Result<(), ReadError> {
    let (period, ends) = (row.cell("period"), [row.cell("source"), row.cell("target")]);
    if period.text.is_empty() {
        return Err(period.error("the row names no period").hint("every row needs one, since others have one"));
    }
    if ends[1].text.is_empty() && (is_summary(period.text) || is_summary(ends[0].text)) {
        return Ok(());
    }
    let place = series.named(period.text, period.line);
    let figures = demands::figures(row);
    let is_bare = ends.iter().all(|end| end.text.is_empty()) && row.figure("value").is_none();
    if is_bare || builder.leaves_out(ends, figures.value)? || row.figure("value").is_none() {
        return Ok(());
    }
    let demand = Demand { max_delay: demands::max_delay(row)?, ..builder.described(Name::default(), ends, figures)? };
    let name = || {
        printable(
            &row.filled("demand").map_or_else(|| format!("{}_{}", ends[0].text, ends[1].text), |name| name.text.into()),
        )
    };
    let service: Vec<&str> = services.iter().map(|&place| row.at(place).text).collect();
    series.add(place, &demand, service.join("\n"), name).map_err(|why| period.error(why))
}

/// Each way to read the heading as two nodes.
fn pairs(heading: &str, builder: &Assembler) -> Vec<(NodeId, NodeId)> {
    let node = |name: &str| builder.find_node_quietly(name.trim_matches([' ', '(', ')', '\'']));
    let places = JOINTS.iter().flat_map(|joint| heading.match_indices(joint)).filter(|_| heading.len() < 500);
    let mut pairs: Vec<_> =
        places.filter_map(|(at, joint)| node(&heading[..at]).zip(node(&heading[at + joint.len()..]))).collect();
    pairs.sort();
    pairs.dedup();
    pairs
}

/// A grid with pairs along its top and periods down its left, or the other way round.
pub(super) struct Grid<'a> {
    sheet: &'a Sheet<'a>,
    rows: Vec<Row<'a>>,
    has_pairs_on_top: bool,
}

impl<'a> Grid<'a> {
    pub fn of(sheet: &'a Sheet, builder: &Assembler) -> Option<Self> {
        let is_node = |name: &str| builder.find_node_quietly(name).is_some();
        let is_pair = |name: &str| !pairs(name, builder).is_empty();
        let top = sheet.header.cells.iter().skip(1).map(String::as_str);
        let left = sheet.body.iter().map(|line| line.cell(0));
        if !sheet.is_matrix() || top.clone().any(is_node) {
            return None;
        }
        let has_pairs_on_top = top.clone().any(is_pair);
        let has_pairs_on_left = || top.clone().any(is_time) && left.clone().any(is_pair);
        (has_pairs_on_top || has_pairs_on_left()).then(|| Self {
            sheet,
            rows: sheet.rows().collect(),
            has_pairs_on_top,
        })
    }

    /// Both count from 1, since the names of the pairs are period 0, and those of the periods pair 0.
    fn cell(&self, period: usize, pair: usize) -> Field<'a> {
        let (row, column) = if self.has_pairs_on_top { (period, pair) } else { (pair, period) };
        match row {
            0 => self.sheet.source.field(self.sheet.header.cell(column), self.sheet.header.number),
            _ => self.rows[row - 1].at(column),
        }
    }

    fn periods(&self) -> Range<usize> {
        1..if self.has_pairs_on_top { self.rows.len() + 1 } else { self.sheet.header.cells.len() }
    }

    fn pairs(&self) -> Range<usize> {
        1..if self.has_pairs_on_top { self.sheet.header.cells.len() } else { self.rows.len() + 1 }
    }

    /// A demand for each pair, with its place.
    fn demands(&self, builder: &mut Assembler) -> Result<Vec<(usize, Demand)>, ReadError> {
        let file = &self.sheet.source.name;
        let mut demands = Vec::new();
        let mut unread = Vec::new();
        for place in self.pairs() {
            let head = self.cell(0, place);
            let has_figures = || self.periods().any(|period| self.cell(period, place).text.parse::<f64>().is_ok());
            match pairs(head.text, builder)[..] {
                [(source, target)] if source == target => {
                    builder.note_all(Some(format!(
                        "{file}: traffic from a node to itself needs no link, and was left out"
                    )));
                }
                [ends] => demands.push((place, Demand::new(Name::default(), ends, 0.0))),
                [] if is_total(head.text) || head.text.is_empty() && !has_figures() => {}
                [] if !has_figures() || is_summary(head.text) => unread.push(head),
                [] => return Err(head.error(format!("{head} is no pair of nodes")).hint("name each pair like A>B")),
                _ => {
                    let error = head.error(format!("{head} could be several pairs of nodes"));
                    return Err(error.hint("put > between the two"));
                }
            }
        }
        if !unread.is_empty() {
            let kind = if self.has_pairs_on_top { "columns" } else { "rows" };
            builder.note_all(Some(format!("{file}: {kind} not used: {}", some_of(unread, 10))));
        }
        Ok(demands)
    }

    pub fn read(&self, gaps: Gaps, builder: &mut Assembler) -> Result<(), ReadError> {
        let corner = self.cell(0, 0);
        if !pairs(corner.text, builder).is_empty() {
            let error = corner.error(format!("the first column is a pair, {corner}, and must name the periods"));
            return Err(error.hint("move the column of times to the front, or add one"));
        }
        let mut demands = self.demands(builder)?;
        let network = builder.network();
        let mut series = Series::default();
        let mut unread = Vec::new();
        for place in self.periods().filter(|&place| !is_total(self.cell(place, 0).text)) {
            let name = self.cell(place, 0);
            if !self.has_pairs_on_top && !is_time(name.text) {
                unread.push(name);
                continue;
            }
            if name.text.is_empty() {
                return Err(name.error("the row names no period").hint("its first cell must"));
            }
            let period = series.begin(name.text, name.line);
            for (pair, demand) in &mut demands {
                let cell = self.cell(place, *pair);
                if !is_blank(cell.text) && !is_unknown(cell.text) {
                    demand.value = cell.amount("demand value")?;
                    let name = || format!("{}_{}", network[demand.source].name, network[demand.target].name);
                    series.add(period, demand, String::new(), name).map_err(|why| cell.error(why))?;
                }
            }
        }
        if !unread.is_empty() {
            builder.note_all(Some(format!("{}: columns not used: {}", self.sheet.source.name, some_of(unread, 10))));
        }
        take(series, self.sheet, gaps, builder)
    }
}
