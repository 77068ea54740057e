//! The table of demands, as a list or as a square matrix, and that of paths.

use std::collections::HashSet;

use super::sheet::{Sheet, is_blank, is_total};
use crate::formats::ReadError;
use crate::formats::builder::{Assembler, DemandFigures};
use crate::formats::headings::{Column, Holds, Mapping, SOURCE, TARGET, bare};
use crate::formats::source::{Field, Source};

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
    "gbps",
    "mbps",
    "demand",
    "capacity",
    "weight",
];

pub(super) const COLUMNS: &[Column] = &[
    SOURCE,
    TARGET,
    Column::new(Holds::Rates, VALUE).required(),
    Column::new(Holds::Names, &["demand", "demand_id", "id", "name", "label"]),
    Column::new(Holds::Numbers, &["unit", "routing_unit"]),
    Column::new(Holds::Numbers, &["max_hops", "hop_limit"]),
    Column::new(Holds::Delays, &["max_delay", "delay_limit", "max_latency"]),
];

pub(super) const PATH_COLUMNS: &[Column] = &[
    Column::new(Holds::Names, &["demand"]).required(),
    Column::new(Holds::Names, &["path"]).required(),
    Column::new(Holds::Names, &["link"]).required(),
];

pub(super) fn sheet<'a>(source: &'a Source, mappings: &[Mapping]) -> Result<Sheet<'a>, ReadError> {
    let found = Sheet::columns_in(source, &COLUMNS[..3], mappings);
    // Nodes called A and B head a matrix, not a list.
    let is_list = found.iter().filter(|(name, heading)| heading.len() > 1 || *name == "value").count() >= 2
        || found.len() == 3 && found.iter().any(|(_, heading)| heading.len() > 1);
    if !is_list {
        return Sheet::read_matrix(source);
    }
    let mut sheet = Sheet::read(source, COLUMNS, mappings)?;
    if bare(sheet.heading("value")) == "demand" {
        sheet.notes.push(format!("`{}` was read as each demand's value, not as its name", sheet.heading("value")));
    }
    Ok(sheet)
}

pub(super) fn read(sheet: &Sheet, builder: &mut Assembler) -> Result<(), ReadError> {
    if sheet.is_matrix() {
        return read_matrix(sheet, builder);
    }
    for row in sheet.rows().filter(|row| !row.is_total("target")) {
        let value = row
            .filled("value")
            .filter(|cell| is_blank(cell.text))
            .map_or(row.cell("value"), |cell| Field { text: "0", ..cell });
        let figures = DemandFigures { unit: row.figure("unit"), value, max_hops: row.figure("max_hops") };
        let label =
            row.filled("demand").filter(|_| sheet.is_label("demand")).map(|label| builder.demand_name(label.text));
        let name = row.filled("demand").map(|cell| Field { text: label.as_deref().unwrap_or(cell.text), ..cell });
        let demand = builder.traffic(name, [row.cell("source"), row.cell("target")], figures)?;
        demand.zip(row.figure("max_delay")).map_or(Ok(()), |(demand, limit)| builder.max_delay(demand, limit))?;
    }
    Ok(())
}

fn read_matrix(sheet: &Sheet, builder: &mut Assembler) -> Result<(), ReadError> {
    let header = &sheet.header;
    let heads: Vec<Field> = header.cells.iter().map(|cell| sheet.source.field(cell, header.number)).collect();
    let is_node = |name: Field| builder.find_node_quietly(name.text).is_some();
    // The names stand just left of the first node's column; an index may stand left of them.
    let first = (1..heads.len()).find(|&place| {
        is_node(heads[place])
            || sheet.rows().all(|row| !is_node(row.at(place)) || row.at(place).text.parse::<f64>().is_ok())
    });
    let Some(first) = first.filter(|&first| {
        heads[first..].iter().any(|&head| is_node(head)) && sheet.rows().any(|row| is_node(row.at(first - 1)))
    }) else {
        let error = sheet.source.error_at(header.number, "this is neither a list of demands nor a matrix of them");
        return Err(error.hint("a list has the columns source, target and value, which --column can name; a matrix has node names along its top and left"));
    };
    let counts = |name: Field| is_node(name) || !name.text.is_empty() && !is_total(name.text);
    let targets: Vec<(usize, Field)> =
        heads.iter().copied().enumerate().skip(first).filter(|&(_, head)| counts(head)).collect();
    let rows: Vec<_> = sheet.rows().filter(|row| counts(row.at(first - 1))).collect();
    let edges = [
        ("column", targets.iter().map(|&(_, head)| head).collect::<Vec<_>>()),
        ("row", rows.iter().map(|row| row.at(first - 1)).collect()),
    ];
    for (edge, names) in edges {
        let mut seen = HashSet::new();
        for name in names {
            if !seen.insert(builder.find_node(name)?) {
                return Err(name.error(format!("node {name} heads a second {edge}")).hint("merge the two"));
            }
        }
    }
    if rows.len() != targets.len() {
        let cause = format!("the matrix is not square: it has {} rows and {} columns", rows.len(), targets.len());
        return Err(sheet.source.error_at(sheet.source.last_line(), cause).hint("it may have been cut short"));
    }
    for row in rows {
        for &(place, target) in &targets {
            let value = row.at(place);
            if !is_blank(value.text) && value.amount("demand value")? > 0.0 {
                let ends = [row.at(first - 1), Field { line: value.line, ..target }];
                builder.traffic(None, ends, DemandFigures { unit: None, value, max_hops: None })?;
            }
        }
    }
    Ok(())
}

/// Reads listed paths: a row for each link of each path, in order.
pub(super) fn read_paths(sheet: &Sheet, builder: &mut Assembler) -> Result<(), ReadError> {
    let rows: Vec<_> = sheet.rows().map(|row| ["demand", "path", "link"].map(|name| row.cell(name))).collect();
    rows.chunk_by(|a, b| a[0].text == b[0].text && a[1].text == b[1].text).try_for_each(|path| {
        let [demand, id, _] = path[0];
        builder.path(builder.find_demand(demand)?, id, &path.iter().map(|[.., link]| *link).collect::<Vec<_>>())
    })
}
