//! GML: keys, each with a number, a string in quotes or a list in brackets.

use super::{Graph, Item};
use crate::formats::ReadError;
use crate::formats::source::{MAX_DEPTH, Source};

struct Entry<'a> {
    key: &'a str,
    line: usize,
    text: &'a str,
    list: Vec<Entry<'a>>,
}

struct Tokens<'a> {
    source: &'a Source,
    rest: &'a str,
    line: usize,
}

pub(super) fn recognises(source: &Source) -> bool {
    let mut tokens = Tokens { source, rest: &source.text, line: 1 };
    // A creator and a version may come first.
    let first: Vec<&str> = std::iter::from_fn(|| tokens.next().ok()?).take(20).collect();
    first.windows(2).any(|pair| pair[0].eq_ignore_ascii_case("graph") && pair[1] == "[")
}

pub(super) fn parse(source: &Source) -> Result<Graph, ReadError> {
    let mut tokens = Tokens { source, rest: &source.text, line: 1 };
    while tokens.next()?.is_some_and(|token| token != "[") {}
    let mut graph = Graph::default();
    for entry in tokens.list(1)? {
        match entry.key.to_ascii_lowercase().as_str() {
            "node" => graph.nodes.push(entry.item(["id"], source)?),
            "edge" => graph.edges.push(entry.item(["source", "target"], source)?),
            _ => {}
        }
    }
    Ok(graph)
}

impl Entry<'_> {
    fn item<const N: usize>(&self, keys: [&str; N], source: &Source) -> Result<Item<N>, ReadError> {
        let find = |key: &str| self.list.iter().find(|entry| entry.key.eq_ignore_ascii_case(key));
        if let Some(missing) = keys.iter().find(|key| find(key).is_none()) {
            return Err(source.error_at(self.line, format!("the {} has no {missing}", self.key)));
        }
        let mut attributes: Vec<_> = self.list.iter().map(|entry| (entry.key.to_owned(), entry.value())).collect();
        // Editors keep a position under `graphics`, and NetworkX writes `pos` twice.
        let drawn = find("graphics")
            .into_iter()
            .flat_map(|graphics| &graphics.list)
            .filter(|entry| matches!(entry.key, "x" | "y"));
        attributes.extend(drawn.map(|entry| (entry.key.to_owned(), entry.value())));
        let position = self.list.iter().filter(|entry| entry.key == "pos" && entry.text.parse::<f64>().is_ok());
        attributes.extend(["x", "y"].into_iter().zip(position).map(|(key, entry)| (key.to_owned(), entry.value())));
        Ok(Item { line: self.line, ids: keys.map(|key| find(key).map(Entry::value).unwrap_or_default()), attributes })
    }

    fn value(&self) -> String {
        let text = self.text.trim_matches('"');
        quick_xml::escape::unescape(text).map_or_else(|_| text.to_owned(), Into::into)
    }
}

impl<'a> Tokens<'a> {
    fn advance(&mut self, length: usize) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(length);
        self.line += taken.bytes().filter(|&byte| byte == b'\n').count();
        taken
    }

    /// A word, a bracket, or a string with its quotes.
    fn next(&mut self) -> Result<Option<&'a str>, ReadError> {
        loop {
            self.advance(self.rest.len() - self.rest.trim_start().len());
            let length = match self.rest.chars().next() {
                None => return Ok(None),
                Some('#') => {
                    self.advance(self.rest.find('\n').unwrap_or(self.rest.len()));
                    continue;
                }
                Some('[' | ']') => 1,
                Some('"') => {
                    2 + self.rest[1..]
                        .find('"')
                        .ok_or_else(|| self.source.error_at(self.line, "a quote is never closed"))?
                }
                Some(_) => self.rest.find(|c: char| c.is_whitespace() || "[]\"".contains(c)).unwrap_or(self.rest.len()),
            };
            return Ok(Some(self.advance(length)));
        }
    }

    /// The entries up to the closing bracket.
    fn list(&mut self, depth: usize) -> Result<Vec<Entry<'a>>, ReadError> {
        if depth > MAX_DEPTH {
            return Err(self.source.error_at(self.line, format!("lists nest deeper than the limit of {MAX_DEPTH}")));
        }
        let (source, mut entries) = (self.source, Vec::new());
        loop {
            let key = self.next()?.ok_or_else(|| source.cut_short("a list"))?;
            if key == "]" {
                return Ok(entries);
            }
            let line = self.line;
            if !key.starts_with(|c: char| c.is_alphabetic() || c == '_') {
                return Err(source.error_at(line, format!("found {} where a key should be", source.field(key, line))));
            }
            entries.push(match self.next()?.ok_or_else(|| source.cut_short("a list"))? {
                "[" => Entry { key, line, text: "", list: self.list(depth + 1)? },
                "]" => return Err(source.error_at(line, format!("{} has no value", source.field(key, line)))),
                text => Entry { key, line, text, list: Vec::new() },
            });
        }
    }
}
