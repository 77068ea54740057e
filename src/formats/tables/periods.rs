//! A list of demands with several periods, which names each row's or has a column for each.

use super::lines::lines;
use super::period_column::{self, PERIOD, ROWS_A_PART};
use super::sheet::{Row, Sheet};
use super::write::is_own_header;
use super::{demands, period_headings, repeats};
use crate::formats::ReadError;
use crate::formats::builder::Assembler;
use crate::formats::number::DecimalMark;
use crate::formats::series::{Series, is_summary};

use crate::formats::text::{counted, printable};
use crate::problem::{Demand, Name, NoteKind, Notes};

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
            for row in part.rows().filter(|row| !row.is_total("target")) {
                read_row(row, &services, &mut series, builder)?;
            }
            Ok::<_, ReadError>(())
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
pub(super) fn take(mut series: Series, sheet: &Sheet, gaps: Gaps, builder: &mut Assembler) -> Result<(), ReadError> {
    let is_export = is_own_header(&sheet.header);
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
    let column = match sheet.header.text(place) {
        "" => format!("column {}", place + 1),
        heading => format!("`{heading}`"),
    };
    let note = sheet.note(format!("{column} names {periods}, which are carried one at a time"));
    builder.note(note.of_kind(NoteKind::PeriodColumn));
}

/// `services` are the places of the columns that name a part of a pair's traffic.
fn read_row(row: Row, services: &[usize], series: &mut Series, builder: &mut Assembler) -> Result<(), ReadError> {
    let period = row.cell("period");
    let ends = [row.cell("source"), row.cell("target")];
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
    let name = || match row.filled("demand") {
        Some(name) => printable(name.text),
        None => printable(&format!("{}_{}", ends[0].text, ends[1].text)),
    };
    let service: Vec<&str> = services.iter().map(|&place| row.at(place).text).collect();
    series.add(place, &demand, service.join("\n"), name).map_err(|why| period.error(why))
}
