//! Reading a network's tables, each by its subject.

use std::path::Path;

use super::periods::Gaps;
use super::sheet::Sheet;
use super::wide::WideTable;
use super::workbook::{Workbook, is_workbook, read_workbook};
use super::write::is_own_header;
use super::{Subject, demands, links, matrix, nodes, periods, prices, risks};
use crate::formats::builder::Assembler;
use crate::formats::headings::Mapping;
use crate::formats::number::DecimalMark;
use crate::formats::source::Source;
use crate::formats::{ReadError, ReadOptions};
use crate::problem::PriceList;

/// Whether a table of links on its own says no more of them than a bare graph does.
pub(in crate::formats) fn is_bare_topology(source: &Source, mappings: &[Mapping]) -> bool {
    Sheet::read(source, links::COLUMNS, mappings).is_ok_and(|sheet| !sheet.has_capacity())
}

/// Says which tables a network of these lacks. `place` is its folder or file.
pub(in crate::formats) fn missing_tables(
    place: &str,
    tables: &[(Subject, Source)],
    options: &ReadOptions,
) -> Vec<ReadError> {
    let has = |subject: Subject| tables.iter().any(|(other, _)| *other == subject);
    let lacks = |what: &str, hint: &str| ReadError::new(format!("{place}: there is no table of {what}")).hint(hint);
    let mut missing = Vec::new();
    let is_new_network = has(Subject::Nodes) && options.candidates.is_some();
    if !has(Subject::Links) && !is_new_network {
        let hint = "name a file links.csv, or a sheet links; with only sites in nodes.csv, --candidates K makes links";
        missing.push(lacks("links", hint));
    }
    if has(Subject::Links) && !has(Subject::Demands) && !options.gives_demands() {
        let hint = "name a file demands.csv, or a sheet demands; or give --demands FILE or --gravity TOTAL";
        missing.push(lacks("demands", hint));
    }
    missing
}

/// Reads the tables, and returns the price list if there is one. All that they lack is told at once, after `lacks`.
/// With `assumes_prices`, links need none.
pub(in crate::formats) fn read(
    tables: &[(Subject, Source)],
    mut lacks: Vec<ReadError>,
    assumes_prices: bool,
    options: &ReadOptions,
    builder: &mut Assembler,
) -> Result<Option<PriceList>, ReadError> {
    let has_price_list = options.prices.is_some() || tables.iter().any(|(subject, _)| *subject == Subject::Prices);
    let may_be_bare = has_price_list || assumes_prices;
    let mut sheets = Vec::new();
    // It counts only if the price list is needed.
    let mut price_fault = None;
    for (subject, source) in tables {
        let mut sheet = match subject {
            Subject::Demands => demands::sheet(source, &options.columns)?,
            _ => Sheet::read(source, subject.columns(), &options.columns)?,
        };
        let missing = sheet.missing(subject.columns());
        match subject {
            // A folder may hold a file of this name that is about something else.
            Subject::Risks if missing.is_some() && options.risks.is_none() => {
                builder.note(format!("{} is not used, since it has no columns `group` and `link`", source.name));
                continue;
            }
            Subject::Demands if sheet.is_matrix() => {}
            Subject::Prices => price_fault = missing,
            _ => lacks.extend(missing),
        }
        if *subject == Subject::Links {
            sheet.settle_links();
            if !may_be_bare {
                lacks.extend(links::missing_prices(&sheet));
            }
        }
        sheet.note_unread();
        sheets.push((*subject, sheet));
    }
    if !lacks.is_empty() {
        return Err(ReadError::all(lacks.into_iter().chain(price_fault)));
    }
    read_sheets(sheets, price_fault, may_be_bare, options, builder)
}

fn read_sheets(
    mut sheets: Vec<(Subject, Sheet)>,
    mut price_fault: Option<ReadError>,
    may_be_bare: bool,
    options: &ReadOptions,
    builder: &mut Assembler,
) -> Result<Option<PriceList>, ReadError> {
    let marks: Vec<_> = sheets.iter().filter_map(|(_, sheet)| Some((sheet.delimiter, sheet.evident_mark()?))).collect();
    let is_own =
        |about: Subject| sheets.iter().any(|(subject, sheet)| *subject == about && is_own_header(&sheet.header));
    let is_export = is_own(Subject::Links) && is_own(Subject::Risks);
    let asks_for_prices = options.prices.is_some() || options.candidates.is_some();
    let mut prices = None;
    let mut spare_prices = None;
    builder.match_names_loosely();
    for (subject, sheet) in &mut sheets {
        // Files with one delimiter were likely saved by one program.
        let mark = marks.iter().find(|(delimiter, _)| *delimiter == sheet.delimiter).map(|&(_, mark)| mark);

        if *subject == Subject::Prices && !asks_for_prices && !builder.needs_prices() {
            spare_prices = Some((sheet, mark));
            continue;
        }
        // A list of periods is prepared part by part.
        if !periods::is_list(sheet) {
            sheet.prepare(mark, builder)?;
        }
        match subject {
            Subject::Meta => {
                for row in sheet.rows() {
                    builder.meta(row.cell("key").text, row.cell("value").text);
                }
            }
            Subject::Nodes => nodes::read(sheet, builder)?,
            Subject::Links => links::read(sheet, may_be_bare, builder)?,
            Subject::Risks => risks::read(sheet, !is_export, builder)?,
            Subject::Prices => match price_fault.take() {
                Some(fault) => return Err(fault),
                None => prices = Some(prices::read(sheet, builder)?),
            },
            Subject::Demands => read_demands(sheet, mark, options, builder)?,
            Subject::Paths => demands::read_paths(sheet, builder)?,
        }
    }
    // A price list that no link needs may be about something else. If not, it serves the links that are added later.
    if let Some((sheet, mark)) = spare_prices
        && price_fault.is_none()
    {
        builder.keep_spare_prices(|builder| {
            sheet.prepare(mark, builder)?;
            prices::read(sheet, builder)
        });
    }
    Ok(prices)
}

/// In whichever shape they have.
fn read_demands(
    sheet: &mut Sheet,
    mark: Option<DecimalMark>,
    options: &ReadOptions,
    builder: &mut Assembler,
) -> Result<(), ReadError> {
    let gaps = if options.percentile.is_some() { Gaps::LeftOut } else { Gaps::Kept };
    if periods::is_list(sheet) {
        return periods::read_list(sheet, mark, gaps, builder);
    }
    if !sheet.is_matrix() {
        return demands::read(sheet, builder);
    }
    match WideTable::of(sheet, builder) {
        Some(table) => table.read(gaps, builder),
        None => matrix::read(sheet, options.links.unwrap_or(builder.network().model.links), builder),
    }
}

/// The table on a subject, from a file of its own, a workbook or memory.
pub(in crate::formats) fn extra_table(
    path: &Path,
    subject: Subject,
    options: &ReadOptions,
    builder: &mut Assembler,
) -> Result<Source, ReadError> {
    let name = path.to_string_lossy();
    if let Some(grid) = options.given_grid(path) {
        return Ok(Source::of_grid(name.into(), grid.clone()));
    }
    let bytes = options.bytes(path)?;
    if !is_workbook(&bytes) {
        return Source::decode(&name, &bytes);
    }
    let Workbook { tables, unused } = read_workbook(&name, &bytes, |_| subject)?;
    builder.note_all(unused);
    match tables.into_iter().find(|&(other, _)| other == subject) {
        Some((_, source)) => Ok(source),
        None => Err(ReadError::new(format!("{name}: there is no sheet called {}", subject.name()))),
    }
}

/// Reads the nodes, the edges or the demands of a graph.
pub(in crate::formats) fn read_records(
    subject: Subject,
    sheet: &mut Sheet,
    builder: &mut Assembler,
) -> Result<(), ReadError> {
    if subject == Subject::Demands {
        demands::find_periods(sheet)?;
        if sheet.has("period") {
            return periods::read_list(sheet, None, Gaps::LeftOut, builder);
        }
    }
    sheet.prepare(None, builder)?;
    match subject {
        Subject::Nodes => nodes::read(sheet, builder),
        Subject::Links => links::read(sheet, true, builder),
        _ => demands::read(sheet, builder),
    }
}
