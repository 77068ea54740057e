//! Bare topologies: GML, GraphML and node-link JSON. Each is parsed into the same lists of attributes.

mod gml;
mod graphml;
mod json;

use std::collections::{HashMap, HashSet};

use super::ReadError;
use super::builder::{Assembler, DemandFigures, LinkFigures};
use super::headings::{self, Column, Holds, Mapping};
use super::names::Naming;
use super::printable;
use super::source::{Field, Source};

const LABEL: Column = Column::new(Holds::Names, &["node", "label", "name"]);
const LINK_NAME: Column = Column::new(Holds::Names, &["link"]);
/// In the Topology Zoo, a link's label is a description, and its speed has its unit in another attribute.
const ZOO_REMARKS: [&str; 2] = ["LinkLabel", "LinkSpeed"];

#[derive(Clone, Copy)]
pub(super) enum Syntax {
    Gml,
    GraphMl,
    Json,
}

#[derive(Default)]
struct Graph {
    nodes: Vec<Item<1>>,
    edges: Vec<Item<2>>,
    /// Each with its value as its one attribute.
    demands: Vec<Item<2>>,
}

/// A node with its id, or an edge with the ids of its ends.
struct Item<const IDS: usize> {
    line: usize,
    ids: [String; IDS],
    attributes: Vec<(String, String)>,
}

impl Syntax {
    pub fn of(source: &Source) -> Option<Self> {
        let recognised = [
            (json::recognises as fn(&Source) -> bool, Self::Json),
            (graphml::recognises, Self::GraphMl),
            (gml::recognises, Self::Gml),
        ];
        recognised.into_iter().find(|(recognises, _)| recognises(source)).map(|(_, syntax)| syntax)
    }
}

/// The attribute that stands for a column throughout a list of items, and the factor for its unit.
struct Attribute<'a>(Option<&'a str>, f64);

impl<'a> Attribute<'a> {
    fn among<const N: usize>(
        items: &'a [Item<N>],
        column: Column,
        mappings: &[Mapping],
        builder: &mut Assembler,
        file: &str,
    ) -> Self {
        let keys: std::collections::BTreeSet<&str> =
            items.iter().flat_map(|item| &item.attributes).map(|(key, _)| key.as_str()).collect();
        builder.saw_headings(keys.iter().copied());
        let is_passed_over = |key: &str, rank: usize| ZOO_REMARKS.contains(&key) && rank > 0;
        let ranked = keys.into_iter().filter_map(|key| Some((column.rank(key, mappings)?, key)));
        let key = ranked.filter(|&(rank, key)| !is_passed_over(key, rank)).min().map(|(_, key)| key);
        Self(key, key.map_or(1.0, |key| builder.unit_factor(column, key, file)))
    }

    fn of<'b, const N: usize>(&self, item: &'b Item<N>, source: &'b Source) -> Option<Field<'b>> {
        let (_, text) = item.attributes.iter().find(|(key, _)| Some(key.as_str()) == self.0)?;
        Some(source.field(text, item.line))
            .filter(|field| !["", "none", "null", "nan"].iter().any(|blank| field.is(blank)))
    }
}

pub(super) fn read_network(
    source: &Source,
    syntax: Syntax,
    mappings: &[Mapping],
    builder: &mut Assembler,
) -> Result<(), ReadError> {
    let graph = match syntax {
        Syntax::Gml => gml::parse(source)?,
        Syntax::GraphMl => graphml::parse(source)?,
        Syntax::Json => json::parse(source)?,
    };
    let names = read_nodes(&graph.nodes, source, mappings, builder)?;
    let ends = |item: &Item<2>| -> Result<[Field; 2], ReadError> {
        let end = |id: &String| match names.get(id.as_str()) {
            Some(name) => Ok(source.field(name, item.line)),
            None => Err(source.field(id, item.line).unknown("node", names.keys().copied())),
        };
        Ok([end(&item.ids[0])?, end(&item.ids[1])?])
    };
    let columns = [
        LINK_NAME,
        headings::CAPACITY,
        headings::COST,
        headings::PREINSTALLED,
        headings::SETUP_COST,
        headings::ROUTING_COST,
        headings::KM,
        headings::DELAY,
    ];
    let [name, capacity, cost, preinstalled, setup_cost, routing_cost, km, delay] =
        columns.map(|column| Attribute::among(&graph.edges, column, mappings, builder, &source.name));
    let [metrics, interfaces] =
        [[headings::METRIC, headings::REVERSE_METRIC], [headings::INTERFACE, headings::REVERSE_INTERFACE]]
            .map(|both| both.map(|column| Attribute::among(&graph.edges, column, mappings, builder, &source.name)));
    // Names that repeat describe the links, and do not tell them apart.
    let mut seen = HashSet::new();
    let is_named =
        graph.edges.iter().all(|edge| name.of(edge, source).is_some_and(|name| seen.insert(printable(name.text))));
    for edge in &graph.edges {
        let ends = ends(edge)?;
        if edge.ids[0] == edge.ids[1] {
            builder.note(Some(format!("the link from {} to itself was dropped", ends[0])));
            continue;
        }
        let [name, capacity, cost, preinstalled, setup_cost, routing_cost] =
            [&name, &capacity, &cost, &preinstalled, &setup_cost, &routing_cost]
                .map(|attribute| attribute.of(edge, source));
        let unpriced = capacity.filter(|_| cost.is_none());
        builder.note(unpriced.map(|_| "a capacity with no price counts as pre-installed".into()));
        let figures =
            LinkFigures { preinstalled: preinstalled.or(unpriced), preinstalled_cost: None, routing_cost, setup_cost };
        let made_up = builder.link_name(ends);
        let name = name.filter(|_| is_named).unwrap_or(source.field(&made_up, edge.line));
        let link = builder.link(Naming::Text(name), ends, figures)?;
        builder.length(link, km.of(edge, source), km.1);
        builder.delay(link, delay.of(edge, source), delay.1);
        builder.metrics(link, metrics.each_ref().map(|metric| metric.of(edge, source)));
        builder.interfaces(link, interfaces.each_ref().map(|name| Some(name.of(edge, source)?.text)));
        capacity.zip(cost).map_or(Ok(()), |(capacity, cost)| builder.module(link, capacity, cost))?;
    }
    for demand in &graph.demands {
        let value = source.field(&demand.attributes[0].1, demand.line);
        builder.traffic(None, ends(demand)?, DemandFigures { unit: None, value, max_hops: None })?;
    }
    Ok(())
}

/// Returns each node's name by its id. A label that repeats gets the id behind it.
fn read_nodes<'a>(
    nodes: &'a [Item<1>],
    source: &Source,
    mappings: &[Mapping],
    builder: &mut Assembler,
) -> Result<HashMap<&'a str, String>, ReadError> {
    let [label, longitude, latitude, weight] = [LABEL, headings::LONGITUDE, headings::LATITUDE, headings::WEIGHT]
        .map(|column| Attribute::among(nodes, column, mappings, builder, &source.name));
    let label_of =
        |node: &Item<1>| printable(label.of(node, source).map_or(&node.ids[0], |label| label.text)).trim().to_owned();
    let mut counts = HashMap::<String, usize>::new();
    nodes.iter().for_each(|node| *counts.entry(label_of(node)).or_default() += 1);
    let mut names = HashMap::new();
    for node in nodes {
        let ([id], mut name) = (&node.ids, label_of(node));
        if counts[&name] > 1 {
            while counts.contains_key(&name) {
                name = format!("{name} ({id})");
            }
        }
        if names.insert(id.as_str(), name.clone()).is_some() {
            return Err(source
                .error_at(node.line, format!("two nodes have the id `{id}`"))
                .hint("give one another id"));
        }
        let position = longitude.of(node, source).zip(latitude.of(node, source));
        let added = builder.node(Naming::Text(source.field(&name, node.line)), position.map(Into::into))?;
        builder.alias(added, id);
        builder.weight(added, weight.of(node, source));
    }
    Ok(names)
}
