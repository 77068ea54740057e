//! What a router prints of its link-state database, inside a terminal log. OSPF and IS-IS are each parsed into the same
//! advertisements, and a link is up where those of its two ends agree.

mod isis;
mod links;
mod ospf;
mod system_ids;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, BTreeSet};

use super::ReadError;
use super::builder::{Assembler, LinkFigures};
use super::names::Naming;
use super::source::Source;
use crate::problem::{LinkModel, Metric, Network};

/// A line of the log, without what a terminal or a pager has put into it, and with single spaces.
struct Line {
    number: usize,
    text: String,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Neighbour {
    Router(String),
    /// A shared medium, such as an Ethernet.
    Segment(String),
}

/// One end's word on a link.
#[derive(Clone)]
struct Adjacency {
    neighbour: Neighbour,
    metric: Metric,
    /// Its own address on the link.
    interface: Option<String>,
    /// Of the link's subnet, in bits.
    prefix: Option<u32>,
    line: usize,
}

struct Advertisement {
    sequence: i64,
    adjacencies: Vec<Adjacency>,
}

/// The advertisement of a shared medium.
struct Segment {
    sequence: i64,
    routers: Vec<String>,
}

/// One area of OSPF, or one level of IS-IS.
#[derive(Default)]
struct Area {
    routers: BTreeMap<String, Advertisement>,
    /// `None` if the log has no word of them.
    segments: Option<BTreeMap<String, Segment>>,
}

#[derive(Default)]
struct Database {
    areas: BTreeMap<String, Area>,
    /// Whether they are levels, which may each hold the same link.
    has_levels: bool,
    /// The largest that its routers accept, unless that is OSPF's.
    max_metric: Option<Metric>,
    notes: Vec<String>,
}

impl Line {
    /// What follows the key, in any letter case.
    fn after(&self, key: &str) -> Option<&str> {
        let start =
            self.text.as_bytes().windows(key.len()).position(|part| part.eq_ignore_ascii_case(key.as_bytes()))?;
        self.text.get(start + key.len()..).map(str::trim)
    }

    fn word_after(&self, key: &str) -> Option<&str> {
        self.after(key)?.split([' ', ')']).next()
    }

    fn has(&self, words: &str) -> bool {
        self.after(words).is_some()
    }
}

impl Area {
    /// A log may hold several printouts, some of them broken off. The newest and fullest counts.
    fn add_router(&mut self, router: String, new: Advertisement) {
        let rank = |advertisement: &Advertisement| (advertisement.sequence, advertisement.adjacencies.len());
        if self.routers.get(&router).is_none_or(|held| rank(held) <= rank(&new)) {
            self.routers.insert(router, new);
        }
    }

    fn add_segment(&mut self, name: String, new: Segment) {
        let rank = |segment: &Segment| (segment.sequence, segment.routers.len());
        let segments = self.segments.get_or_insert_default();
        if segments.get(&name).is_none_or(|held| rank(held) <= rank(&new)) {
            segments.insert(name, new);
        }
    }
}

fn cleaned(line: &str) -> String {
    let mut text = String::new();
    let mut letters = line.chars();
    while let Some(letter) = letters.next() {
        match letter {
            '\u{1b}' if letters.next() == Some('[') => _ = letters.find(|letter| ('@'..='~').contains(letter)),
            '\u{8}' => _ = text.pop(),
            _ if letter.is_control() && letter != '\t' => {}
            _ => text.push(letter),
        }
    }
    let text = ["--More--", "<--- More --->", "-- More --"].iter().fold(text, |text, prompt| text.replace(prompt, " "));
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// The first few names, for a note.
fn some_of<'a>(names: impl IntoIterator<Item = &'a String>) -> String {
    super::some_of(names, 3)
}

pub(super) fn recognises(source: &Source) -> bool {
    ospf::recognises(source) || isis::recognises(source)
}

pub(super) fn read_network(source: &Source, builder: &mut Assembler) -> Result<(), ReadError> {
    let lines: Vec<Line> =
        source.text.lines().zip(1..).map(|(text, number)| Line { number, text: cleaned(text) }).collect();
    let mut databases = [ospf::parse(source, &lines)?, isis::parse(source, &lines)?]
        .into_iter()
        .filter(|database| database.areas.values().any(|area| !area.routers.is_empty()));
    let mut database = databases.next().ok_or_else(|| {
        source
            .error("this log names no router's links")
            .hint("it needs `show ip ospf database router`, or `show isis database detail`")
    })?;
    if databases.next().is_some() {
        builder.note("the log has both OSPF and IS-IS; OSPF was read, as routers prefer it");
    }
    let links = database.links();
    if links.is_empty() {
        return Err(source
            .error("no link is reported by both of its ends")
            .hint("the log must hold the whole database; turn the pager off with `terminal length 0`"));
    }

    let linked: BTreeSet<&String> = links.iter().flat_map(|link| &link.routers).collect();
    let alone: BTreeSet<&String> = database
        .areas
        .values()
        .flat_map(|area| area.routers.keys())
        .filter(|router| !linked.contains(router))
        .collect();
    if !alone.is_empty() {
        builder.note(format!("routers with no link that is up were left out: {}", some_of(alone)));
    }
    for router in linked {
        builder.node(Naming::Text(source.field(router, 1)), None)?;
    }
    for link in &links {
        let ends = [0, 1].map(|end| source.field(&link.routers[end], link.ends[end].line));
        let name = builder.link_name(ends);
        let id = builder.link(Naming::Text(source.field(&name, ends[0].line)), ends, LinkFigures::NONE)?;
        builder.take_metrics(id, Ok(link.ends.each_ref().map(|end| end.metric)));
        builder.interfaces(id, link.ends.each_ref().map(|end| end.interface.as_deref()));
    }
    builder.own_links(LinkModel::Bidirected);
    if let Some(most) = database.max_metric {
        builder.meta(Network::MAX_METRIC_KEY, &most.to_string());
    }
    if database.areas.len() > 1 {
        let ignored = if database.has_levels {
            "that a route within level 1 is preferred, and that traffic leaves an area by its nearest exit"
        } else {
            "that a route within an area is preferred, that others must cross the backbone, and all summaries"
        };
        builder.note(format!("{} were read as one, which ignores {ignored}", some_of(database.areas.keys())));
    }
    builder.note_all(database.notes);
    builder.note("a router's database has no capacities or traffic; `muc export` writes sheets to fill in");
    Ok(())
}
