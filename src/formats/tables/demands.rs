//! The table of demands as a list, and that of paths.

use super::cells::{is_blank, is_out_of_use, is_unknown};
use super::header::Header;
use super::lines::lines;
use super::period_column::{self, PERIOD, ROWS_A_PART};
use super::sheet::{Row, Sheet};
use super::{json_list, matrix, period_headings, repeats};
use crate::formats::ReadError;
use crate::formats::builder::{Assembler, DemandFigures};
use crate::formats::grid::GridCell;
use crate::formats::headings::{Column, Holds, Mapping, SOURCE, STATUS, TARGET, bare};
use crate::problem::Note;

use crate::formats::source::Source;

const VALUE: &[&str] = &[
    "value",
    "traffic",
    "demand_value",
    "volume",
    "traffic_volume",
    "traffic_demand",
    "demand_volume",
    "amount",
    "bandwidth",
    "flow",
    "load",
    "rate",
    "bitrate",
    "bw",
    "size",
    "quantity",
    "",
    "demand",
    "capacity",
    "weight",
];

const NAME: Column = Column::new(Holds::Names, &["demand", "demand_id", "id", "name", "label"]);

pub(in crate::formats) const COLUMNS: &[Column] = &[
    SOURCE,
    TARGET,
    Column::new(Holds::Rates, VALUE).required(),
    NAME,
    Column::new(Holds::Numbers, &["unit", "routing_unit"]),
    Column::new(Holds::Numbers, &["max_hops", "hop_limit"]),
    Column::new(Holds::Delays, &["max_delay", "delay_limit", "max_latency"]),
    STATUS,
    PERIOD,
];

pub(super) const PATH_COLUMNS: &[Column] = &[
    Column::new(Holds::Names, &["demand"]).required(),
    Column::new(Holds::Names, &["path"]).required(),
    Column::new(Holds::Names, &["link"]).required(),
];

pub(super) fn sheet<'a>(source: &'a Source, mappings: &'a [Mapping]) -> Result<Sheet<'a>, ReadError> {
    if json_list::recognises(source) {
        return json_sheet(source, mappings);
    }
    let mut header = Header::of_list(source, COLUMNS, mappings);
    let is_list = match &mut header {
        Some(header) if header.is_made_up() => {
            let time = lone_time(source, header);
            header.line.cells.truncate(2);
            header.line.cells.push(GridCell::of_text(VALUE[0]));
            if let Some(place) = time {
                header.line.cells.insert(place, GridCell::of_text(PERIOD.name()));
            }
            time.is_some() || matrix::is_bare_list(source, header.delimiter)
        }
        header => {
            let found = header.as_ref().map(|header| header.columns(&COLUMNS[..3], mappings)).unwrap_or_default();
            // Nodes called A and B head a matrix, not a list.
            found.iter().filter(|(column, heading)| heading.len() > 1 || column.name() == VALUE[0]).count() >= 2
                || found.len() == 3 && found.iter().any(|(_, heading)| heading.len() > 1)
        }
    };
    if !is_list {
        return matrix::sheet(source, mappings);
    }
    if header.as_ref().is_some_and(|header| may_have_periods(source, header, mappings)) {
        let mut start = Sheet::start_under(source, header.clone(), mappings, ROWS_A_PART)?;
        settle(&mut start)?;
        if start.goes_on_after.is_none() || start.has("period") && start.period_headings.is_empty() {
            return Ok(start);
        }
    }
    let mut sheet = Sheet::under(source, header, mappings)?;
    settle(&mut sheet)?;
    Ok(sheet)
}

/// In rows of four cells with no header: the place of the one that is a time.
fn lone_time(source: &Source, header: &Header) -> Option<usize> {
    let first =
        lines(source, header.delimiter).find(|line| !line.is_commented()).filter(|line| line.cells.len() == 4)?;
    let times: Vec<usize> = (0..4).filter(|&place| first.cell(place).time_kind().is_some()).collect();
    if let [place] = times[..] { Some(place) } else { None }
}

fn may_have_periods(source: &Source, header: &Header, mappings: &[Mapping]) -> bool {
    let mut rows = lines(source, header.delimiter).skip_while(|line| line.number <= header.line.number).take(2);
    !header.columns(&[PERIOD], mappings).is_empty()
        || rows.any(|row| row.cells.iter().any(|cell| cell.time_kind().is_some()))
}

/// Records with neither end are a row for each period, with a key for each pair.
fn json_sheet<'a>(source: &'a Source, mappings: &'a [Mapping]) -> Result<Sheet<'a>, ReadError> {
    let (header, body) = json_list::table(source)?;
    let is_list = header.texts().any(|key| COLUMNS[..3].iter().any(|column| column.rank(key, mappings).is_some()));
    let mut sheet = Sheet::new(source, mappings, header, body);
    if is_list {
        settle(&mut sheet)?;
    } else {
        matrix::settle(&mut sheet);
    }
    Ok(sheet)
}

/// Finds a list's columns and periods, and the rows that count.
fn settle(sheet: &mut Sheet) -> Result<(), ReadError> {
    find_columns(sheet)?;
    period_headings::take(sheet, period_headings::find(sheet));
    find_periods(sheet)
}

/// Finds the columns that name the periods. What then still repeats must add up.
pub(super) fn find_periods(sheet: &mut Sheet) -> Result<(), ReadError> {
    sheet.columns.retain(|(column, _)| column.name() != PERIOD.name());
    period_column::take(sheet, period_column::find(sheet));
    if sheet.goes_on_after.is_none() {
        period_column::keep_if_several(sheet);
    }
    // A column that is missing is the first thing to tell.
    if sheet.missing(COLUMNS).is_some() { Ok(()) } else { repeats::ensure_they_add_up(sheet) }
}

/// Finds the columns but for the periods', and the rows that count.
pub(super) fn find_columns(sheet: &mut Sheet) -> Result<(), ReadError> {
    // As helping columns they are passed over.
    let mut times = period_column::headed_as_ends(sheet);
    times.extend(period_column::headed_as(sheet, NAME));
    sheet.helping.extend(&times);
    sheet.find_columns(&COLUMNS[..COLUMNS.len() - 1])?;
    sheet.helping.retain(|place| !times.contains(place));
    sheet.leave_out(
        |row| is_out_of_use(row.cell("status").text),
        |row| format!("a status like {} says that a demand is out of use", row.cell("status")),
    );
    if bare(sheet.heading("value")) == "demand" {
        let words = format!("`{}` was read as each demand's value, not as its name", sheet.heading("value"));
        sheet.notes.push(Note::new(words));
    }
    Ok(())
}

pub(super) fn figures(row: Row<'_>) -> DemandFigures<'_> {
    let mut value = row.cell("value");
    if !value.text.is_empty() && (is_blank(value.text) || is_unknown(value.text)) {
        value = value.with_text("0");
    }
    DemandFigures { unit: row.figure("unit"), value, max_hops: row.figure("max_hops") }
}

pub(super) fn max_delay(row: Row) -> Result<Option<f64>, ReadError> {
    row.figure("max_delay").filter(|limit| !limit.is("UNLIMITED")).map(|limit| limit.size("limit on delay")).transpose()
}

pub(super) fn read(sheet: &Sheet, builder: &mut Assembler) -> Result<(), ReadError> {
    for row in sheet.rows().filter(|row| !row.is_total("target")) {
        let label =
            row.filled("demand").filter(|_| sheet.is_label("demand")).map(|label| builder.demand_name(label.text));
        let name = row.filled("demand").map(|cell| cell.with_text(label.as_deref().unwrap_or(cell.text)));
        if let Some(demand) = builder.traffic(name, [row.cell("source"), row.cell("target")], figures(row))? {
            builder.max_delay(demand, max_delay(row)?);
        }
    }
    repeats::note_sums(sheet, builder);
    builder.note_all(period_column::unused_times(sheet));
    Ok(())
}

/// Reads listed paths: a row for each link of each path, in order.
pub(super) fn read_paths(sheet: &Sheet, builder: &mut Assembler) -> Result<(), ReadError> {
    let rows: Vec<_> = sheet.rows().map(|row| ["demand", "path", "link"].map(|name| row.cell(name))).collect();
    for path in rows.chunk_by(|a, b| a[0].text == b[0].text && a[1].text == b[1].text) {
        let [demand, id, _] = path[0];
        let links: Vec<_> = path.iter().map(|&[.., link]| link).collect();
        builder.path(builder.find_demand(demand)?, id, &links)?;
    }
    Ok(())
}
