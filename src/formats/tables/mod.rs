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
mod read;
mod repeats;
mod risks;
mod sheet;
mod sheet_cells;
mod wide;
mod workbook;
mod write;
mod xlsx;

pub(super) use cells::{has_figure, is_unknown};
pub(crate) use folder::files_about;
#[cfg(feature = "cli")]
pub(crate) use folder::is_network_folder;
pub(super) use folder::{files_of, folder_of, read_folder};
use header::Header;
pub(super) use lines::Line;
pub(super) use read::{extra_table, is_bare_topology, missing_tables, read, read_records};
pub(super) use sheet::Sheet;
pub(super) use workbook::{Workbook, is_workbook, read_workbook};
pub(crate) use write::{Cell, OutputSheet, network_tables};
pub(crate) use xlsx::workbook_bytes;

use super::ReadError;
use super::headings::{Column, Holds, Mapping, bare, letters};
use super::source::Source;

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

impl std::str::FromStr for Mapping {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parts = text.split_once('=').filter(|(_, heading)| !letters(heading).is_empty());
        let (column, heading) = parts.ok_or("write it like value=Volume, with muc's name first")?;
        let known = column_names();
        if !known.iter().any(|name| bare(name) == bare(column)) {
            return Err(format!("there is no column `{}`; the columns are {}", column.trim(), known.join(", ")));
        }
        Ok(Self { column: column.trim().into(), heading: heading.trim().into() })
    }
}
