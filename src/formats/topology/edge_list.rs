//! NetworkX's list of edges, each with a Python dictionary: `Graz Linz {'capacity': 10, 'cost': 70}`.

use std::collections::HashSet;

use super::records::{Attributes, Graph, Item, NESTED};
use crate::formats::ReadError;
use crate::formats::source::Source;

fn rows(source: &Source) -> impl Iterator<Item = (&str, usize)> {
    source.text.lines().map(str::trim).zip(1..).filter(|(line, _)| !line.is_empty() && !line.starts_with('#'))
}

/// The ends, and what stands between the braces.
fn parts(line: &str) -> Option<([&str; 2], &str)> {
    let (ends, entries) = line.strip_suffix('}')?.split_once('{')?;
    Some((Vec::from_iter(ends.split_whitespace()).try_into().ok()?, entries))
}

/// With only empty dictionaries it is a plain table.
pub(super) fn recognises(source: &Source) -> bool {
    let mut entries = rows(source).map_while(|(line, _)| parts(line)).map(|(_, entries)| entries);
    entries.any(|entries| entries.starts_with('\'') && entries.contains("': "))
}

fn attributes(entries: &str) -> Option<Attributes> {
    let mut quote = None;
    let mut depth = 0;
    let is_separator = |mark: char| {
        match (quote, mark) {
            (Some(open), _) => quote = (mark != open).then_some(open),
            (None, '\'' | '"') => quote = Some(mark),
            (None, '(' | '[' | '{') => depth += 1,
            (None, ')' | ']' | '}') => depth -= 1,
            _ => {}
        }
        mark == ',' && quote.is_none() && depth == 0
    };
    let value = |text: &str| match text.trim() {
        text if text.starts_with('{') => NESTED.to_owned(),
        // As NumPy prints its numbers.
        text if text.starts_with("np.") => text.split(['(', ')']).nth(1).unwrap_or(text).to_owned(),
        text => text.trim_matches(['\'', '"', '[', ']', '(', ')']).replace("', '", ";"),
    };
    let entries = entries.split(is_separator).filter(|entry| !entry.trim().is_empty());
    entries
        .map(|entry| entry.split_once(": ").map(|(key, text)| (value(key), value(text))))
        .collect::<Option<_>>()
        .map(Attributes)
}

pub(super) fn parse(source: &Source) -> Result<Graph, ReadError> {
    let mut graph = Graph::default();
    let mut seen = HashSet::new();
    for (text, line) in rows(source) {
        let Some((ends, attributes)) = parts(text).and_then(|(ends, entries)| Some((ends, attributes(entries)?)))
        else {
            let error = source.error_at(line, "this is not two nodes and a dictionary, as the rows above are");
            return Err(error.hint("for names with spaces, write GraphML"));
        };
        let new = ends.into_iter().filter(|&end| seen.insert(end));
        graph.nodes.extend(new.map(|end| Item::new(line, [end.into()], Attributes::default())));
        graph.edges.push(Item::new(line, ends.map(String::from), attributes));
    }
    Ok(graph)
}
