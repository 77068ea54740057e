//! A network as tables: CSV files, or the sheets of a workbook.

mod cells;
mod dates;
mod demands;
mod folder;
mod header;
mod json_list;
mod lines;
mod links;
mod markup;
mod matrix;
mod nodes;
mod numbers;
mod period_column;
mod period_headings;
mod periods;
mod prices;
mod quantities;
mod repeats;
mod risks;
mod sheet;
mod workbook;
mod write;
mod xlsx;

use std::path::Path;

pub(super) use cells::{has_figure, is_unknown};
pub(crate) use folder::{files_about, is_network_folder};
pub(super) use folder::{files_of, folder_of, read_folder};
use header::Header;
pub(super) use lines::Line;
use periods::{Gaps, Grid};
pub(super) use sheet::Sheet;
pub(super) use workbook::{Workbook, is_workbook, read_workbook};
pub(crate) use write::{Cell, Table, network_tables};
pub(crate) use xlsx::workbook_bytes;

use super::builder::Assembler;
use super::headings::{Column, Holds, Mapping, bare, letters};
use super::source::Source;
use super::{ReadError, ReadOptions};
use crate::problem::PriceList;

/// What a table is about, in the order in which they are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Subject {
    Meta,
    Nodes,
    Links,
    Risks,
    Prices,
    Demands,
    Paths,
}

const META_COLUMNS: &[Column] =
    &[Column::new(Holds::Names, &["key"]).required(), Column::new(Holds::Names, &["value"]).required()];

impl Subject {
    pub const ALL: [Self; 7] =
        [Self::Meta, Self::Nodes, Self::Links, Self::Risks, Self::Prices, Self::Demands, Self::Paths];

    /// Of its file or sheet.
    fn names(self) -> &'static [&'static str] {
        match self {
            Self::Meta => &["meta"],
            Self::Nodes => &["nodes", "sites"],
            Self::Links => &["links", "edges"],
            Self::Risks => &["risks"],
            Self::Prices => &["prices"],
            Self::Demands => &["demands", "traffic"],
            Self::Paths => &["paths"],
        }
    }

    pub fn name(self) -> &'static str {
        self.names()[0]
    }

    pub(super) fn named(name: &str) -> Result<Self, ReadError> {
        Self::ALL.into_iter().find(|subject| subject.names().contains(&name)).ok_or_else(|| {
            let error =
                ReadError::new(format!("there is no table `{name}`")).of_kind(super::ReadErrorKind::UnknownName);
            error.hint(format!("the tables are {}", Self::ALL.map(Self::name).join(", ")))
        })
    }

    pub(super) fn columns(self) -> &'static [Column] {
        match self {
            Self::Meta => META_COLUMNS,
            Self::Nodes => nodes::COLUMNS,
            Self::Links => links::COLUMNS,
            Self::Risks => risks::COLUMNS,
            Self::Prices => prices::COLUMNS,
            Self::Demands => demands::COLUMNS,
            Self::Paths => demands::PATH_COLUMNS,
        }
    }

    /// What a table on its own is about, if it is a list of links or of sites.
    pub(super) fn of_lone_table(source: &Source, mappings: &[Mapping]) -> Option<Self> {
        let count = |columns: &[Column]| {
            Header::of_list(source, columns, mappings).map_or(0, |header| header.columns(columns, mappings).len())
        };
        match (count(&links::COLUMNS[1..3]), count(nodes::COLUMNS)) {
            (2, _) => Some(Self::Links),
            (_, 3..) => Some(Self::Nodes),
            _ => None,
        }
    }
}

fn column_names() -> Vec<&'static str> {
    let mut names: Vec<_> =
        Subject::ALL.iter().flat_map(|subject| subject.columns()).map(|column| column.name()).collect();
    names.extend([period_column::PERIOD.name(), repeats::SERVICE.name()]);
    names.sort_unstable();
    names.dedup();
    names
}

/// Whether a table of links on its own says no more of them than a bare graph does.
pub(super) fn is_bare_topology(source: &Source, mappings: &[Mapping]) -> bool {
    Sheet::read(source, links::COLUMNS, mappings).is_ok_and(|sheet| !sheet.has_capacity())
}

/// Says which tables a network of these lacks. `place` is its folder or file.
pub(super) fn missing_tables(place: &str, tables: &[(Subject, Source)], options: &ReadOptions) -> Vec<ReadError> {
    let has = |subject: Subject| tables.iter().any(|(other, _)| *other == subject);
    let lacks = |what: &str, hint: &str| ReadError::new(format!("{place}: there is no table of {what}")).hint(hint);
    let is_new_network = !has(Subject::Links) && has(Subject::Nodes) && options.candidates.is_some();
    let links = "name a file links.csv, or a sheet links; with only sites in nodes.csv, --candidates K makes links";
    let demands = "name a file demands.csv, or a sheet demands; or give --demands FILE or --gravity TOTAL";
    let missing = [
        (!has(Subject::Links) && !is_new_network).then(|| lacks("links", links)),
        (has(Subject::Links) && !has(Subject::Demands) && !options.gives_demands()).then(|| lacks("demands", demands)),
    ];
    missing.into_iter().flatten().collect()
}

/// Reads the tables, and returns the price list if there is one. All that they lack is told at once, after `lacks`.
/// With `assumes_prices`, links need none.
pub(super) fn read(
    tables: &[(Subject, Source)],
    mut lacks: Vec<ReadError>,
    assumes_prices: bool,
    options: &ReadOptions,
    builder: &mut Assembler,
) -> Result<Option<PriceList>, ReadError> {
    let has_price_list = options.prices.is_some() || tables.iter().any(|(subject, _)| *subject == Subject::Prices);
    let (mut sheets, mut price_faults, may_be_bare) = (Vec::new(), Vec::new(), has_price_list || assumes_prices);
    for (subject, source) in tables {
        let mut sheet = match subject {
            Subject::Demands => demands::sheet(source, &options.columns)?,
            _ => Sheet::read(source, subject.columns(), &options.columns)?,
        };
        let missing = sheet.missing(subject.columns()).filter(|_| !sheet.is_matrix() || *subject != Subject::Demands);
        // A folder may hold a file of this name that is about something else.
        if *subject == Subject::Risks && missing.is_some() && options.risks.is_none() {
            builder.note_all(Some(format!("{} is not used, since it has no columns `group` and `link`", source.name)));
            continue;
        }
        if *subject == Subject::Prices { &mut price_faults } else { &mut lacks }.extend(missing);
        if *subject == Subject::Links {
            sheet.settle_links();
            lacks.extend(links::missing_prices(&sheet).filter(|_| !may_be_bare));
        }
        sheet.note_unread();
        sheets.push((*subject, sheet));
    }
    if !lacks.is_empty() {
        return Err(ReadError::all(lacks.into_iter().chain(price_faults)));
    }
    let evidence: Vec<_> =
        sheets.iter().filter_map(|(_, sheet)| Some((sheet.delimiter, sheet.evident_mark()?))).collect();
    // Files with one delimiter were likely saved by one program.
    let mark_for = |sheet: &Sheet| evidence.iter().find(|(other, _)| *other == sheet.delimiter).map(|&(_, mark)| mark);
    let is_own = |about: Subject| {
        sheets.iter().any(|(subject, sheet)| *subject == about && write::is_own_header(&sheet.header.cells))
    };
    let is_export = is_own(Subject::Links) && is_own(Subject::Risks);
    let (mut prices, mut spare_prices) = (None, None);
    let gaps = if options.percentile.is_some() { Gaps::LeftOut } else { Gaps::Kept };
    builder.match_names_loosely();
    for (subject, sheet) in &mut sheets {
        let is_asked_for = options.prices.is_some() || options.candidates.is_some();
        if *subject == Subject::Prices && !is_asked_for && !builder.needs_prices() {
            spare_prices = Some(sheet).filter(|_| price_faults.is_empty());
            continue;
        }
        if *subject == Subject::Demands && periods::is_list(sheet) {
            periods::read_list(sheet, mark_for(sheet), gaps, builder)?;
            continue;
        }
        sheet.prepare(mark_for(sheet), builder)?;
        match subject {
            Subject::Meta => sheet.rows().for_each(|row| builder.meta(row.cell("key").text, row.cell("value").text)),
            Subject::Nodes => nodes::read(sheet, builder)?,
            Subject::Links => links::read(sheet, may_be_bare, builder)?,
            Subject::Risks => risks::read(sheet, !is_export, builder)?,
            Subject::Prices => prices = Some(price_faults.pop().map_or_else(|| prices::read(sheet, builder), Err)?),
            Subject::Demands if sheet.is_matrix() => match Grid::of(sheet, builder) {
                Some(grid) => grid.read(gaps, builder)?,
                None => matrix::read(sheet, options.links.unwrap_or(builder.network().model.links), builder)?,
            },
            Subject::Demands => demands::read(sheet, builder)?,
            Subject::Paths => demands::read_paths(sheet, builder)?,
        }
    }
    // A price list that no link needs may be about something else. If not, it serves the links that are added later.
    if let Some(sheet) = spare_prices {
        builder.keep_spare_prices(|builder| {
            sheet.prepare(mark_for(sheet), builder)?;
            prices::read(sheet, builder)
        });
    }
    Ok(prices)
}

/// The table on a subject, from a file of its own or a workbook.
pub(super) fn extra_table(
    path: &Path,
    subject: Subject,
    options: &ReadOptions,
    builder: &mut Assembler,
) -> Result<Source, ReadError> {
    let (name, bytes) = (path.to_string_lossy(), options.bytes(path)?);
    if !is_workbook(&bytes) {
        return Source::decode(&name, &bytes);
    }
    let Workbook { tables, unused } = read_workbook(&name, &bytes, |_| subject)?;
    builder.note_all(unused);
    (tables.into_iter().find(|&(other, _)| other == subject))
        .map(|(_, source)| source)
        .ok_or_else(|| ReadError::new(format!("{name}: there is no sheet called {}", subject.name())))
}

/// Reads the nodes, the edges or the demands of a graph.
pub(super) fn read_records(subject: Subject, sheet: &mut Sheet, builder: &mut Assembler) -> Result<(), ReadError> {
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

impl std::str::FromStr for Mapping {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parts = text.split_once('=').filter(|(_, heading)| !letters(heading).is_empty());
        let (column, heading) = parts.ok_or("write it like value=Volume, with muc's name first")?;
        let known = column_names();
        match known.iter().any(|name| bare(name) == bare(column)) {
            true => Ok(Self { column: column.trim().into(), heading: heading.trim().into() }),
            false => Err(format!("there is no column `{}`; the columns are {}", column.trim(), known.join(", "))),
        }
    }
}
