//! GML: keys, each with a number, a string in quotes or a list in brackets.

use std::collections::HashMap;

use super::records::{Attributes, FIRST_GRAPH, Graph, Item, NESTED};
use crate::formats::ReadError;
use crate::formats::source::{MAX_DEPTH, Source};

/// How things look, and NetworkX's number for one of several parallel edges.
const OF_EDITORS: [&str; 4] = ["graphics", "LabelGraphics", "gid", "key"];
/// It marks a list of one value.
const NETWORKX_LIST: &str = "_networkx_list_start";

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
            "node" if entry.find("isGroup").is_some_and(|flag| flag.text == "1") => {}
            "node" => graph.nodes.push(entry.item(["id"], source)?),
            "edge" => graph.edges.push(entry.item(["source", "target"], source)?),
            "demand" => graph.demands.push(entry.item(["source", "target"], source)?),
            _ => graph.about.0.push((entry.key.into(), entry.value())),
        }
    }
    graph.is_directed = graph.about.get("directed") == Some("1");
    let has_more = std::iter::from_fn(|| tokens.next().ok()?).any(|token| token.eq_ignore_ascii_case("graph"));
    if has_more {
        graph.notes.push(FIRST_GRAPH.into());
    }
    Ok(graph)
}

impl Entry<'_> {
    fn find(&self, key: &str) -> Option<&Self> {
        self.list.iter().find(|entry| entry.key.eq_ignore_ascii_case(key))
    }

    fn item<const N: usize>(&self, keys: [&str; N], source: &Source) -> Result<Item<N>, ReadError> {
        if let Some(missing) = keys.iter().find(|key| self.find(key).is_none()) {
            return Err(source.error_at(self.line, format!("the {} has no {missing}", self.key)));
        }
        let mut attributes: Vec<(String, String)> = Vec::new();
        let mut places = HashMap::new();
        let is_read_apart = |key: &str| keys.iter().chain(&OF_EDITORS).any(|other| key.eq_ignore_ascii_case(other));
        for entry in self.list.iter().filter(|entry| !is_read_apart(entry.key) && entry.value() != NETWORKX_LIST) {
            // NetworkX writes a list as one key several times.
            match *places.entry(entry.key).or_insert(attributes.len()) {
                place if place < attributes.len() => attributes[place].1 += &format!(";{}", entry.value()),
                _ => attributes.push((entry.key.into(), entry.value())),
            }
        }
        let mut attributes = Attributes(attributes);
        attributes.split_position();
        let ids = keys.map(|key| self.find(key).map(Entry::value).unwrap_or_default());
        let drawn_at =
            self.find("graphics").and_then(|drawn| Some([drawn.find("x")?, drawn.find("y")?].map(Entry::value)));
        Ok(Item { drawn_at, ..Item::new(self.line, ids, attributes) })
    }

    fn value(&self) -> String {
        if self.list.is_empty() {
            html_escape::decode_html_entities(self.text.trim_matches('"')).into()
        } else {
            NESTED.into()
        }
    }
}

impl<'a> Tokens<'a> {
    fn advance(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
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
        let source = self.source;
        let mut entries = Vec::new();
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
