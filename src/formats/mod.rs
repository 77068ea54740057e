//! Bytes to problems and designs, and back. Formats are told apart by content, never by extension.

mod builder;
mod bundled;
mod catalogue;
mod complete;
mod dow;
mod error;
mod file;
mod foreign;
mod grid;
mod headings;
mod json;
mod json_lines;
mod kind;
mod matrices;
mod mip;
mod model;
mod names;
mod native;
mod network;
mod node_names;
mod number;
mod opposites;
mod options;
mod own_model;
mod positions;
mod problem_list;
mod remarks;
mod repetita;
mod routers;
mod saved;
mod saved_flags;
mod series;
mod sndlib_meta;
mod solution;
mod solution_header;
mod source;
mod specs;
mod tables;
#[cfg(test)]
mod tests;
mod text;
mod topology;
mod units;
mod xml;

use std::path::Path;

pub(crate) use builder::MAX_MODULES;
pub(crate) use bundled::BUNDLED;
pub(crate) use catalogue::{BestKnown, fingerprint};
pub(crate) use complete::price_new_link;
pub use error::{ReadError, ReadErrorKind};
pub(crate) use file::{Destination, write_together};
pub use grid::{Grid, GridValue};
pub use headings::Mapping;
pub(crate) use json_lines::JsonLines;
use kind::Kind;
pub(crate) use mip::{Linking, Mip};
pub(crate) use names::FreshNames;
pub(crate) use number::MIN_SIZE;
pub use options::ReadOptions;
pub(crate) use problem_list::listed_problems;
pub(crate) use saved::{SAVED_FILES, Saved};
pub(crate) use saved_flags::{SavedFlags, modules_text};
use solution::SolutionBuilder;
pub(crate) use solution::Unknown;
pub(crate) use solution_header::SolutionHeader;
use source::Source;
pub use specs::{DemandSpec, LinkSpec, NetworkBuilder};
#[cfg(feature = "cli")]
pub(crate) use tables::is_network_folder;
pub(crate) use tables::{Cell, OutputSheet, Subject, files_about, network_tables, workbook_bytes};
pub(crate) use text::{printable, some_of, suggestion};
pub(crate) use xml::XmlWriter;

use crate::design::{Design, Solution, Verdict, check};
use crate::problem::{Model, Network, Problem};

/// SNDlib's two ways to write a file.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Syntax {
    /// The native text format.
    Native,
    /// The XML format.
    Xml,
}

impl Network {
    /// Reads an SNDlib file (native or XML), a `.dow` file, a folder of CSV files, a workbook, a topology in GML,
    /// GraphML or node-link JSON, REPETITA's `.graph`, or a log of a router's OSPF or IS-IS database.
    /// Where there is no such path, it opens the bundled instance of that name.
    ///
    /// A topology with no prices or traffic gets made-up ones: see [`Network::assumptions`].
    pub fn open(path: impl AsRef<Path>) -> Result<Self, ReadError> {
        Self::open_with(path, &ReadOptions::default())
    }

    /// As [`Network::open`], with prices, demands or risks from other files.
    pub fn open_with(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self, ReadError> {
        network::read_network(path.as_ref(), options)
    }

    /// The name of each bundled instance, and a few words about it. The first is the program's default.
    pub fn bundled() -> impl Iterator<Item = (&'static str, &'static str)> {
        BUNDLED.iter().map(|bundled| (bundled.name, bundled.about))
    }

    /// Reads the bytes of any file that [`Network::open`] takes. Errors and reports call it `name`.
    pub fn parse(name: &str, bytes: &[u8]) -> Result<Self, ReadError> {
        Self::parse_with(name, bytes, &ReadOptions::default())
    }

    /// As [`Network::parse`], with prices, demands or risks from elsewhere.
    pub fn parse_with(name: &str, bytes: &[u8], options: &ReadOptions) -> Result<Self, ReadError> {
        network::parse_network(name, bytes, options)
    }

    /// Reads tables of CSV text, each with what it is about: `links`, `demands`, `nodes`, `prices`, `risks`, `paths` or
    /// `meta`. As for a topology, prices and traffic that they lack are made up.
    pub fn parse_tables(name: &str, tables: &[(&str, &[u8])], options: &ReadOptions) -> Result<Self, ReadError> {
        let tables = tables.iter().map(|&(about, bytes)| Ok((Subject::named(about)?, Source::decode(about, bytes)?)));
        network::read_tables(name, tables.collect::<Result<_, ReadError>>()?, options)
    }

    /// As [`Network::parse_tables`], for tables that are cells already.
    pub fn from_grids(name: &str, tables: &[(&str, Grid)], options: &ReadOptions) -> Result<Self, ReadError> {
        let tables = tables
            .iter()
            .map(|(about, grid)| Ok((Subject::named(about)?, Source::of_grid(about.to_string(), grid.clone()))));
        network::read_tables(name, tables.collect::<Result<_, ReadError>>()?, options)
    }

    pub(crate) fn to_text(&self, syntax: Syntax) -> String {
        match syntax {
            Syntax::Native => native::network_text(self),
            Syntax::Xml => xml::network_text(self),
        }
    }
}

impl Model {
    /// Reads a model from its eight-letter code, or from the SNDlib model file of that name.
    pub fn open(code_or_file: &str) -> Result<Self, ReadError> {
        let path = Path::new(code_or_file);
        if path.exists() || code_or_file.contains(['.', '/', '\\']) {
            model::read(&Source::open(path)?)
        } else {
            code_or_file.parse().map_err(ReadError::new)
        }
    }
}

pub(crate) fn read_solution_header(path: &Path, options: &ReadOptions) -> Result<SolutionHeader, ReadError> {
    Ok(SolutionHeader::read(&options.source(path)?))
}

/// Also returns a note on the links that were passed over.
pub(crate) fn read_solution(
    problem: &Problem,
    path: &Path,
    options: &ReadOptions,
    unknown: Unknown,
) -> Result<(Solution, Option<String>), ReadError> {
    parse_solution(problem, &options.source(path)?, unknown)
}

pub(crate) fn parse_solution_bytes(problem: &Problem, bytes: &[u8], unknown: Unknown) -> Result<Solution, ReadError> {
    Ok(parse_solution(problem, &Source::decode("solution", bytes)?, unknown)?.0)
}

fn parse_solution(
    problem: &Problem,
    source: &Source,
    unknown: Unknown,
) -> Result<(Solution, Option<String>), ReadError> {
    let header = SolutionHeader::read(source);
    let mut builder = SolutionBuilder::new(problem, unknown, &header);
    if xml::recognises(source) {
        xml::read_solution(source, &mut builder)?;
    } else {
        native::read_solution(source, &mut builder)?;
    }
    let (solution, note) = builder.finish();
    let growth = header.rules.and_then(|rules| rules.demand_scale);
    Ok((Solution { growth, ..solution }, note))
}

impl Problem {
    /// Judges the bytes of an SNDlib solution file (native or XML) by the rules of this problem.
    pub fn check(&self, solution: &[u8]) -> Result<Verdict, ReadError> {
        Ok(check(self, &parse_solution_bytes(self, solution, Unknown::Refuse)?))
    }
}

/// The design as a solution file. The text itself is read back and must pass the independent check.
pub(crate) fn solution_text(problem: &Problem, design: &Design, syntax: Syntax) -> Result<String, ReadError> {
    let solution = Solution::of(problem, design);
    let text = match syntax {
        Syntax::Native => native::solution_text(problem, &solution),
        Syntax::Xml => xml::solution_text(problem, &solution),
    };
    match problem.check(text.as_bytes())?.first_fault(problem) {
        Some(violation) => Err(ReadError::new(format!("the design does not pass the check: {violation}"))),
        None => Ok(text),
    }
}
