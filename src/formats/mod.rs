//! Bytes to problems and designs, and back. Formats are told apart by content, never by extension.

mod builder;
mod bundled;
mod catalogue;
mod complete;
mod dow;
mod error;
mod file;
mod headings;
mod mip;
mod model;
mod names;
mod native;
mod network;
mod node_names;
mod number;
mod remarks;
mod solution;
mod source;
mod specs;
mod tables;
#[cfg(test)]
mod tests;
mod topology;
mod xml;

use std::path::Path;

pub(crate) use bundled::BUNDLED;
pub(crate) use catalogue::{BestKnown, fingerprint};
pub use error::{ReadError, ReadErrorKind};
pub(crate) use file::{Destination, write_together};
pub(crate) use headings::Mapping;
pub(crate) use mip::{Linking, Mip};
pub(crate) use names::{printable, suggestion};
pub(crate) use network::{ReadOptions, read_network};
use solution::SolutionBuilder;
pub(crate) use solution::Unknown;
use source::Source;
pub(crate) use specs::network_of;
pub(crate) use tables::{
    Cell, Subject, Table, files_about, files_of, is_network_folder, network_tables, workbook_bytes,
};
pub(crate) use xml::escaped;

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

/// What an SNDlib file holds.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Network,
    Model,
    Solution,
}

impl Kind {
    const ALL: [Self; 3] = [Self::Network, Self::Model, Self::Solution];

    fn word(self) -> &'static str {
        ["network", "model", "solution"][self as usize]
    }

    fn named(word: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|kind| word.eq_ignore_ascii_case(kind.word()))
    }

    /// Refuses a file of another kind.
    fn expect(self, found: Self, source: &Source, line: usize) -> Result<(), ReadError> {
        if found == self {
            return Ok(());
        }
        let hint = match found {
            Self::Network => "a network comes first on the command line",
            Self::Model => "give a model with --model",
            Self::Solution => "give a solution with --start, or as `muc check NETWORK SOLUTION`",
        };
        Err(source.error_at(line, format!("this is a {}, where a {} is needed", found.word(), self.word())).hint(hint))
    }
}

impl Network {
    /// Reads an SNDlib file (native or XML), a `.dow` file, a folder of CSV files, a workbook, or a topology in GML,
    /// GraphML or node-link JSON. Where there is no such path, it opens the bundled instance of that name.
    ///
    /// A topology with no prices or traffic gets made-up ones: see [`Network::assumptions`].
    pub fn open(path: impl AsRef<Path>) -> Result<Self, ReadError> {
        read_network(path.as_ref(), &ReadOptions::default())
    }

    /// Reads the bytes of any file that [`Network::open`] takes. Errors and reports call it `name`.
    pub fn parse(name: &str, bytes: &[u8]) -> Result<Self, ReadError> {
        network::parse_network(name, bytes)
    }

    pub(crate) fn to_text(&self, syntax: Syntax) -> String {
        match syntax {
            Syntax::Native => native::network_text(self),
            Syntax::Xml => xml::network_text(self),
        }
    }
}

/// Reads a model from its eight-letter code, or from the file of that name.
pub(crate) fn read_model(code_or_file: &str) -> Result<Model, ReadError> {
    let path = Path::new(code_or_file);
    if path.exists() || code_or_file.contains(['.', '/', '\\']) {
        model::read(&Source::open(path)?)
    } else {
        code_or_file.parse().map_err(ReadError::new)
    }
}

/// Also returns a note on the links that were passed over.
pub(crate) fn read_solution(
    problem: &Problem,
    path: &Path,
    unknown: Unknown,
) -> Result<(Solution, Option<String>), ReadError> {
    parse_solution(problem, &Source::open(path)?, unknown)
}

pub(crate) fn parse_solution_bytes(problem: &Problem, bytes: &[u8], unknown: Unknown) -> Result<Solution, ReadError> {
    Ok(parse_solution(problem, &Source::decode("solution", bytes)?, unknown)?.0)
}

fn parse_solution(
    problem: &Problem,
    source: &Source,
    unknown: Unknown,
) -> Result<(Solution, Option<String>), ReadError> {
    let mut builder = SolutionBuilder::new(problem, unknown);
    if xml::recognises(source) {
        xml::read_solution(source, &mut builder)?;
    } else {
        native::read_solution(source, &mut builder)?;
    }
    Ok(builder.finish())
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
    match problem.check(text.as_bytes())?.violations().first() {
        Some(violation) => Err(ReadError::new(format!("the design does not pass the check: {violation}"))),
        None => Ok(text),
    }
}
