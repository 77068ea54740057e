//! Bytes to problems and designs, and back. Formats are told apart by content, never by extension.

mod builder;
mod bundled;
mod catalogue;
mod csv;
mod dow;
mod error;
mod file;
mod mip;
mod model;
mod names;
mod native;
mod number;
mod solution;
mod source;
#[cfg(test)]
mod tests;
mod xml;

use std::path::Path;

use builder::NetworkBuilder;
pub(crate) use bundled::BUNDLED;
pub(crate) use catalogue::{BestKnown, fingerprint};
pub(crate) use csv::{files_of, network_tables, table as csv_table};
pub use error::ReadError;
pub(crate) use file::{ensure_writable, write_atomically};
pub(crate) use mip::{Linking, Mip};
pub(crate) use names::{printable, suggestion};
use solution::SolutionBuilder;
pub(crate) use solution::UnknownDemands;
use source::Source;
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
    /// Reads an SNDlib file (native or XML), a `.dow` file or a folder of CSV files. Where there is no such path, it
    /// opens the bundled instance of that name.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, ReadError> {
        read_network(path.as_ref(), None)
    }

    /// Reads the bytes of an SNDlib file (native or XML) or a `.dow` file. Errors and reports call it `name`.
    pub fn parse(name: &str, bytes: &[u8]) -> Result<Self, ReadError> {
        let mut builder = NetworkBuilder::new(name);
        let source = Source::decode(name, bytes)?;
        read_file(&source, &mut builder)?;
        builder.finish(&source.name)
    }

    pub(crate) fn to_text(&self, syntax: Syntax) -> String {
        match syntax {
            Syntax::Native => native::network_text(self),
            Syntax::Xml => xml::network_text(self),
        }
    }
}

/// Reads a network, with the demands of another file in place of its own if one is given.
pub(crate) fn read_network(path: &Path, demands: Option<&Path>) -> Result<Network, ReadError> {
    let folder = csv::folder_of(path);
    let name = match folder {
        Some(folder) => folder.canonicalize().ok().and_then(|folder| folder.file_name().map(ToOwned::to_owned)),
        None => path.file_stem().map(ToOwned::to_owned),
    };
    let mut builder = NetworkBuilder::new(&name.unwrap_or_default().to_string_lossy());
    match folder {
        Some(folder) => csv::read_folder(folder, demands.is_none(), &mut builder)?,
        None => read_file(&bundled::open(path)?, &mut builder)?,
    }
    if let Some(path) = demands {
        let source = Source::open(path)?;
        builder.replace_demands();
        builder.note(Some(format!("the demands are those of {}", source.name)));
        if xml::recognises(&source) || native::recognises(&source) || dow::recognises(&source) {
            read_file(&source, &mut builder)?;
        } else {
            csv::read_demands(&source, &mut builder)?;
        }
        if builder.network().demands.len() == 0 {
            return Err(source.error("the demand matrix is empty: it holds no demands"));
        }
    }
    builder.finish(&path.to_string_lossy())
}

fn read_file(source: &Source, builder: &mut NetworkBuilder) -> Result<(), ReadError> {
    builder.note(source.note.clone());
    match source {
        _ if xml::recognises(source) => xml::read_network(source, builder),
        _ if !native::recognises(source) && dow::recognises(source) => dow::read_network(source, builder),
        _ => native::read_network(source, builder),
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

pub(crate) fn read_solution(problem: &Problem, path: &Path, unknown: UnknownDemands) -> Result<Solution, ReadError> {
    parse_solution(problem, &Source::open(path)?, unknown)
}

fn parse_solution(problem: &Problem, source: &Source, unknown: UnknownDemands) -> Result<Solution, ReadError> {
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
        Ok(check(self, &parse_solution(self, &Source::decode("solution", solution)?, UnknownDemands::Refuse)?))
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
