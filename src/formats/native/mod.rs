//! SNDlib's native text format.

mod network;
mod solution;
mod tokens;

pub(super) use network::{network_text, read_network};
pub(super) use solution::{read_solution, solution_text};

use super::source::{Field, Source};
use super::{Kind, ReadError};
use crate::problem::{LinkId, Network};

const NETWORK_SECTIONS: [&str; 5] = ["META", "NODES", "LINKS", "DEMANDS", "ADMISSIBLE_PATHS"];
const SOLUTION_SECTIONS: [&str; 4] = ["LINK-CONFIGURATIONS", "ROUTINGS", "METRICS", "PERIODS"];

fn header(kind: Kind) -> String {
    format!("?SNDlib native format; type: {}; version: 1.0\n", kind.word())
}

fn link_list(network: &Network, links: &[LinkId]) -> String {
    let mut list = "( ".to_owned();
    for &link in links {
        list += &network[link].name.id;
        list += " ";
    }
    list + ")"
}

fn is_keyword(word: &str, keyword: &str) -> bool {
    word.replace('-', "_").eq_ignore_ascii_case(&keyword.replace('-', "_"))
}

fn uncommented(line: &str) -> &str {
    line.split('#').next().unwrap_or_default().trim()
}

/// The first line that shows a file to be native. Any lines above it are a title.
struct Opening {
    line: usize,
    kind: Kind,
    /// Else the file has no header, and this line is the first of its body.
    is_header: bool,
}

fn opening(source: &Source) -> Option<Opening> {
    source.text.lines().zip(1..).find_map(|(text, line)| {
        let text = uncommented(text).to_lowercase();
        let is_header = text.starts_with("?sndlib");
        let kind = if is_header {
            Kind::ALL.into_iter().find(|kind| text.contains(kind.word()))
        } else {
            kind_begun_by(&text)
        };
        Some(Opening { line, kind: kind?, is_header })
    })
}

/// The kind of file whose body may begin with this line, which is in lower case.
fn kind_begun_by(line: &str) -> Option<Kind> {
    let word = line.split(|c: char| c.is_whitespace() || "(=".contains(c)).next().unwrap_or_default();
    let opens = |sections: &[&str]| {
        sections.iter().any(|section| is_keyword(word, section)) && (line.contains('(') || line == word)
    };
    if opens(&NETWORK_SECTIONS) {
        Some(Kind::Network)
    } else if word.ends_with("_model") && line.contains('=') {
        Some(Kind::Model)
    } else if opens(&["LINK-CONFIGURATIONS", "ROUTINGS"]) {
        Some(Kind::Solution)
    } else {
        None
    }
}

pub(super) fn recognises(source: &Source) -> bool {
    opening(source).is_some()
}

/// The error for a file that is in no format at all.
pub(super) fn unrecognised(source: &Source, wanted: Kind) -> ReadError {
    let hint = match wanted {
        Kind::Network => {
            "a network is an SNDlib, .dow, GML, GraphML or JSON file, a workbook, a table of links or sites, or a folder of CSV files"
        }
        Kind::Model => "a model file has lines like LINK_MODEL = UNDIRECTED",
        Kind::Solution => "a solution has the sections LINK-CONFIGURATIONS, and ROUTINGS or METRICS",
    };
    source.error_at(1, format!("this is not an SNDlib {}", wanted.word())).hint(hint)
}

/// The numbered lines after any title and header.
fn body(source: &Source, kind: Kind) -> Result<impl Iterator<Item = (&str, usize)>, ReadError> {
    let opening = opening(source).ok_or_else(|| unrecognised(source, kind))?;
    kind.expect(opening.kind, source, opening.line)?;
    let lines_before = if opening.is_header { opening.line } else { opening.line - 1 };
    Ok(source.text.lines().zip(1..).skip(lines_before))
}

/// A model file's keys and values.
pub(super) fn settings(source: &Source) -> Result<Vec<(Field<'_>, Field<'_>)>, ReadError> {
    let lines = body(source, Kind::Model)?.filter(|(line, _)| !uncommented(line).is_empty());
    let setting = |(line, number)| match uncommented(line).split_once('=') {
        Some((key, value)) => Ok((source.field(key, number), source.field(value, number))),
        None => Err(source.error_at(number, "expected a line like KEY = VALUE")),
    };
    lines.map(setting).collect()
}
