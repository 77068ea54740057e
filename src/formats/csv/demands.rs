//! `demands.csv`, as a list or as a square matrix, and `paths.csv`.

use super::sheet::{Column, Sheet};
use crate::formats::ReadError;
use crate::formats::builder::{DemandFigures, NetworkBuilder};
use crate::formats::names::Naming;
use crate::formats::source::{Field, Source};

const COLUMNS: &[Column] = &[
    Column::text(&["source", "from"]).required(),
    Column::text(&["target", "to", "destination"]).required(),
    Column::number(&["value", "traffic", "demand_value"]).required(),
    Column::text(&["demand", "demand_id", "id", "name"]),
    Column::number(&["unit", "routing_unit"]),
    Column::number(&["max_hops"]),
];

pub(super) const PATH_COLUMNS: &[Column] =
    &[Column::text(&["demand"]).required(), Column::text(&["path"]).required(), Column::text(&["link"]).required()];

pub(super) fn sheet(source: &Source) -> Result<Sheet<'_>, ReadError> {
    if Sheet::required_found(source, COLUMNS) >= 2 { Sheet::read(source, COLUMNS) } else { Sheet::read_matrix(source) }
}

pub(super) fn read(sheet: &Sheet, builder: &mut NetworkBuilder) -> Result<(), ReadError> {
    if sheet.is_matrix() {
        return read_matrix(sheet, builder);
    }
    sheet.rows().try_for_each(|row| {
        let figures =
            DemandFigures { unit: row.filled("unit"), value: row.cell("value"), max_hops: row.filled("max_hops") };
        add(builder, row.filled("demand"), [row.cell("source"), row.cell("target")], figures)
    })
}

/// Adds a demand. One with no name is called `source_target`, with a number if that is taken.
fn add(
    builder: &mut NetworkBuilder,
    name: Option<Field>,
    ends: [Field; 2],
    figures: DemandFigures,
) -> Result<(), ReadError> {
    let mut made_up = format!("{}_{}", ends[0].text, ends[1].text);
    if builder.has_demand(&made_up) {
        made_up += &format!("_{}", builder.network().demands.len() + 1);
    }
    builder.demand(Naming::Text(name.unwrap_or(Field { text: &made_up, ..ends[0] })), ends, figures).map(drop)
}

fn read_matrix(sheet: &Sheet, builder: &mut NetworkBuilder) -> Result<(), ReadError> {
    let header = &sheet.header;
    let targets: Vec<Field> = header.cells.iter().map(|cell| sheet.source.field(cell, header.number)).collect();
    let named = || targets.iter().skip(1).filter(|target| !target.text.is_empty());
    if !named().any(|&target| builder.has_node(target))
        || named().all(|target| sheet.rows().all(|row| row.at(0).text != target.text))
    {
        let error = sheet.source.error_at(header.number, "this is neither a list of demands nor a matrix of them");
        return Err(
            error.hint("a list has the header source,target,value; a matrix has node names along its top and left")
        );
    }
    let sources: Vec<Field> = sheet.rows().map(|row| row.at(0)).collect();
    for (edge, names) in [("column", named().copied().collect()), ("row", sources.clone())] {
        let mut seen = std::collections::HashSet::new();
        for name in names {
            if !seen.insert(builder.find_node(name)?) {
                return Err(name.error(format!("node {name} heads a second {edge}")).hint("merge the two"));
            }
        }
    }
    if sources.len() != named().count() {
        let cause = format!("the matrix is not square: it has {} rows and {} columns", sources.len(), named().count());
        return Err(sheet.source.error_at(sheet.source.last_line(), cause).hint("it may have been cut short"));
    }
    for row in sheet.rows() {
        for (place, &target) in targets.iter().enumerate().skip(1) {
            let value = row.at(place);
            if !matches!(value.text, "" | "-" | "–" | "—") && value.amount("demand value")? > 0.0 {
                let target = Field { line: value.line, ..target };
                add(builder, None, [row.at(0), target], DemandFigures { unit: None, value, max_hops: None })?;
            }
        }
    }
    Ok(())
}

/// Reads listed paths: a row for each link of each path, in order.
pub(super) fn read_paths(sheet: &Sheet, builder: &mut NetworkBuilder) -> Result<(), ReadError> {
    let rows: Vec<_> = sheet.rows().map(|row| ["demand", "path", "link"].map(|name| row.cell(name))).collect();
    rows.chunk_by(|a, b| a[0].text == b[0].text && a[1].text == b[1].text).try_for_each(|path| {
        let [demand, id, _] = path[0];
        builder.path(builder.find_demand(demand)?, id, &path.iter().map(|[.., link]| *link).collect::<Vec<_>>())
    })
}
