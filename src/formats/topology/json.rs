//! JSON in its usual shapes: NetworkX's node-link and adjacency forms, D3's, Cytoscape's, the JSON Graph Format, and a
//! bare list of edges or of each node's neighbours. Demands are a list, or TopoHub's table.

use std::collections::HashSet;

use serde_json::value::RawValue;

use super::records::{self, Attributes, FIRST_GRAPH, Graph, Item, NESTED};
use crate::formats::ReadError;
use crate::formats::headings::{Column, Holds, SOURCE, TARGET, letters};
use crate::formats::json::{Fields, LineIndex, elements, fields, is_nested};
use crate::formats::opposites::opposite_pairs;
use crate::formats::source::{MAX_DEPTH, Source};

const NODE_ID: Column =
    Column::new(Holds::Names, &["id", "node_id", "key", "uid", "node", "site", "code", "name", "label"]);
const NODES: &[&str] = &["nodes", "vertices", "sites", "routers", "devices"];
const EDGES: &[&str] = &["edges", "links", "arcs", "connections"];
const DEMANDS: &[&str] = &["demands", "traffic", "trafficmatrix"];
/// Objects whose fields count as those of the object around them.
const WRAPPERS: &[&str] =
    &["graph", "elements", "topology", "network", "data", "metadata", "attributes", "attrs", "properties", "location"];

pub(super) fn recognises(source: &Source) -> bool {
    source.text.trim_start().trim_start_matches('[').trim_start().starts_with(['{', '[', '"'])
        && source.text.trim_start().starts_with(['{', '['])
}

/// An object's fields, with those of its wrappers.
fn unwrapped(value: &RawValue) -> Option<Fields<'_>> {
    let mut all = Vec::new();
    for (key, value) in fields(value)? {
        if WRAPPERS.contains(&letters(&key).as_str())
            && let Some(inner) = unwrapped(value)
        {
            all.extend(inner);
        } else {
            all.push((key, value));
        }
    }
    Some(all)
}

/// `2` and `2.0` are the same id. A list has semicolons between its elements.
fn text(value: &RawValue) -> String {
    match value.get().as_bytes().first() {
        Some(b'"') => serde_json::from_str(value.get()).unwrap_or_default(),
        Some(b'[') => elements(value).unwrap_or_default().into_iter().map(text).collect::<Vec<_>>().join(";"),
        Some(b'{') => NESTED.into(),
        _ => value.get().strip_suffix(".0").unwrap_or(value.get()).into(),
    }
}

fn attributes(fields: Fields) -> Attributes {
    let mut attributes = Attributes(fields.into_iter().map(|(key, value)| (key, text(value))).collect());
    attributes.split_position();
    attributes
}

fn take<'a>(fields: &mut Fields<'a>, is_wanted: impl Fn(&str) -> bool) -> Option<&'a RawValue> {
    Some(fields.remove(fields.iter().position(|(key, _)| is_wanted(key))?).1)
}

/// A section by the first of its names that there is.
fn section<'a>(fields: &mut Fields<'a>, names: &[&str]) -> Option<&'a RawValue> {
    names.iter().find_map(|&name| take(fields, |key| letters(key) == name))
}

struct Parser<'a> {
    source: &'a Source,
    index: LineIndex<'a>,
}

pub(super) fn parse(source: &Source) -> Result<Graph, ReadError> {
    let json = strict(source)?;
    let root: &RawValue = serde_json::from_str(&json).map_err(|error| match error.classify() {
        serde_json::error::Category::Eof => source.cut_short("its JSON"),
        _ => source.error_at(error.line(), format!("malformed JSON: {error}")),
    })?;
    Parser { source, index: LineIndex::of(&json) }.graph(root)
}

impl<'a> Parser<'a> {
    fn graph(&self, root: &'a RawValue) -> Result<Graph, ReadError> {
        let mut graph = Graph::default();
        let mut rest = unwrapped(root).unwrap_or_default();
        if let Some(graphs) = section(&mut rest, &["graphs"]).and_then(elements) {
            rest.extend(graphs.first().and_then(|first| unwrapped(first)).unwrap_or_default());
            if graphs.len() > 1 {
                graph.notes.push(FIRST_GRAPH.into());
            }
        }
        let is_empty = |value: &RawValue| elements(value).is_some_and(|list| list.is_empty());
        let nodes = section(&mut rest, NODES);
        let edges = section(&mut rest, EDGES);
        let adjacency = section(&mut rest, &["adjacency"]);
        // One list may hold both nodes and edges.
        let mixed = elements(section(&mut rest, &["elements"]).unwrap_or(root));
        graph.is_directed = rest.iter().any(|(key, value)| key == "directed" && value.get() == "true");
        let mut listed = nodes.map(|nodes| self.nodes(nodes)).transpose()?.unwrap_or_default();
        match (edges, adjacency.and_then(elements), mixed) {
            (Some(edges), ..) => graph.edges = self.pairs(edges, "edge", "")?,
            (_, Some(lists), _) => {
                let ids = listed.iter().map(|node| node.attributes.get("id").unwrap_or_default().to_owned());
                graph.edges = once_each(self.neighbours(ids.zip(lists).collect(), "")?, graph.is_directed);
            }
            (_, _, Some(mixed)) => {
                let is_node = |value: &&RawValue| {
                    unwrapped(value).is_some_and(|fields| fields.iter().all(|(key, _)| SOURCE.rank(key, &[]).is_none()))
                };
                let (nodes, edges): (Vec<_>, Vec<_>) = mixed.into_iter().partition(is_node);
                listed.extend(nodes.into_iter().map(|node| self.node(None, node)));
                graph.edges = edges
                    .into_iter()
                    .zip(1..)
                    .map(|(edge, number)| self.pair(edge, "edge", number, ""))
                    .collect::<Result<_, _>>()?;
            }
            _ if nodes.is_some() => {}
            _ if !rest.is_empty() && rest.iter().all(|(_, value)| is_nested(value)) => {
                graph.edges = once_each(self.neighbours(std::mem::take(&mut rest), "")?, false);
            }
            _ => {
                let error = self.source.error_at(1, "this JSON holds no graph");
                return Err(error.hint("it needs a list `edges` or `links`, and may have lists `nodes` and `demands`"));
            }
        }
        if let Some(demands) = section(&mut rest, DEMANDS) {
            graph.demands = self.pairs(demands, "demand", "value")?;
        }
        rest.retain(|&(_, value)| !is_empty(value));
        graph.about = Attributes(rest.into_iter().map(|(key, value)| (key, text(value))).collect());
        graph.nodes = identified(listed, &graph.edges);
        Ok(graph)
    }

    /// Their ids are not settled yet.
    fn nodes(&self, all: &'a RawValue) -> Result<Vec<Item<1>>, ReadError> {
        let listed = elements(all).map(|list| list.into_iter().map(|node| self.node(None, node)).collect());
        let keyed = || fields(all).map(|map| map.into_iter().map(|(id, node)| self.node(Some(id), node)).collect());
        listed.or_else(keyed).ok_or_else(|| self.source.error_at(self.index.line(all), "the nodes are no list"))
    }

    fn node(&self, id: Option<String>, value: &'a RawValue) -> Item<1> {
        let line = self.index.line(value);
        let object = unwrapped(value);
        let id = id.or_else(|| object.is_none().then(|| text(value)));
        let mut object = object.unwrap_or_default();
        let place = object.iter().position(|(key, value)| key == "position" && value.get().starts_with('{'));
        let mut position = attributes(place.and_then(|place| fields(object.remove(place).1)).unwrap_or_default());
        let drawn_at = position.take("x").zip(position.take("y")).map(Into::into);
        let mut attributes = attributes(object);
        attributes.0.splice(..0, id.map(|id| ("id".into(), id)).into_iter().chain(position.0));
        // Cytoscape repeats the id there.
        let id = attributes.get("id").map(String::from);
        attributes.0.retain(|(key, text)| key != "value" || Some(text) != id.as_ref());
        Item { drawn_at, ..Item::new(line, Default::default(), attributes) }
    }

    /// Edges or demands, as a list or by their sources. A bare figure beside two ends gets the key `figure`.
    fn pairs(&self, all: &'a RawValue, what: &str, figure: &str) -> Result<Vec<Item<2>>, ReadError> {
        match (elements(all), fields(all)) {
            (Some(list), _) => {
                list.into_iter().zip(1..).map(|(pair, number)| self.pair(pair, what, number, figure)).collect()
            }
            (_, Some(named)) if named.iter().all(|(_, value)| has_named_ends(value)) => {
                let with_name = |(name, value)| {
                    let mut pair = self.pair(value, what, 0, figure)?;
                    pair.attributes.0.push(("id".into(), name));
                    Ok(pair)
                };
                named.into_iter().map(with_name).collect()
            }
            (_, Some(by_source)) => self.neighbours(by_source, figure),
            _ => Err(self.source.error_at(self.index.line(all), format!("the {what}s are no list"))),
        }
    }

    fn pair(&self, value: &'a RawValue, what: &str, number: usize, figure: &str) -> Result<Item<2>, ReadError> {
        let lacks =
            |end: &str| self.source.error_at(self.index.line(value), format!("{what} number {number} has no `{end}`"));
        if let Some(list) = elements(value) {
            let [source, target, rest @ ..] = &list[..] else { return Err(lacks("target")) };
            return Ok(self.joining([text(source), text(target)], rest.last().copied(), value, figure));
        }
        let mut object = unwrapped(value).unwrap_or_default();
        let mut end = |column: Column| {
            let best = object.iter().filter_map(|(key, _)| Some((column.rank(key, &[])?, key.clone()))).min();
            let end =
                best.and_then(|(_, best)| take(&mut object, |key| key == best)).ok_or_else(|| lacks(column.name()))?;
            // D3 puts the node itself there.
            Ok::<_, ReadError>(text(
                fields(end).and_then(|mut node| section(&mut node, NODE_ID.headings)).unwrap_or(end),
            ))
        };
        let ids = [end(SOURCE)?, end(TARGET)?];
        take(&mut object, |key| key == "key");
        Ok(Item::new(self.index.line(value), ids, attributes(object)))
    }

    /// `more` is an object of attributes, or one figure.
    fn joining(&self, ids: [String; 2], more: Option<&'a RawValue>, at: &RawValue, figure: &str) -> Item<2> {
        let key = if figure.is_empty() { "weight" } else { figure };
        let more = more.map(|more| unwrapped(more).unwrap_or_else(|| vec![(key.into(), more)]));
        Item::new(self.index.line(at), ids, attributes(more.unwrap_or_default()))
    }

    /// Each source has a list of targets, or an object with something for each.
    fn neighbours(&self, by_source: Fields<'a>, figure: &str) -> Result<Vec<Item<2>>, ReadError> {
        let mut pairs = Vec::new();
        for (source, targets) in by_source {
            let listed = |target: &'a RawValue| {
                let mut pair =
                    self.joining([source.clone(), text(target)], fields(target).map(|_| target), target, figure);
                pair.ids[1] = pair.attributes.take("id").unwrap_or_else(|| text(target));
                pair.attributes.take("key");
                pair
            };
            let keyed = |(target, more)| self.joining([source.clone(), target], Some(more), more, figure);
            match (elements(targets), fields(targets)) {
                (Some(list), _) => pairs.extend(list.into_iter().map(listed)),
                (_, Some(map)) => pairs.extend(map.into_iter().map(keyed)),
                _ => {
                    return Err(self
                        .source
                        .error_at(self.index.line(targets), format!("`{source}` has no list of nodes")));
                }
            }
        }
        Ok(pairs)
    }
}

/// Whether an object names its ends in words, which nodes called `a` and `b` do not.
fn has_named_ends(value: &RawValue) -> bool {
    let keys = unwrapped(value).unwrap_or_default();
    [SOURCE, TARGET].iter().all(|end| keys.iter().any(|(key, _)| key.len() > 1 && end.rank(key, &[]).is_some()))
}

/// Lists of neighbours have an undirected edge at both of its ends.
fn once_each(edges: Vec<Item<2>>, is_directed: bool) -> Vec<Item<2>> {
    if is_directed {
        return edges;
    }
    let pairs = opposite_pairs(&edges, |edge| (&edge.ids[0], &edge.ids[1]), |_| ());
    let repeats: HashSet<usize> = pairs.into_iter().map(|(later, _)| later).collect();
    edges.into_iter().enumerate().filter(|(place, _)| !repeats.contains(place)).map(|(_, edge)| edge).collect()
}

/// Gives each node the id that the edges call it by. D3's nodes have none, and its edges count them from 0. With no
/// nodes listed, they are the edges' ends.
fn identified(mut nodes: Vec<Item<1>>, edges: &[Item<2>]) -> Vec<Item<1>> {
    let ends = || edges.iter().flat_map(|edge| edge.ids.iter().map(|id| (id, edge.line)));
    if nodes.is_empty() {
        let mut seen = HashSet::new();
        return ends()
            .filter(|&(id, _)| seen.insert(id))
            .map(|(id, line)| Item::new(line, [id.clone()], Attributes::default()))
            .collect();
    }
    let mut keys: Vec<_> =
        records::keys(&nodes).into_iter().filter_map(|key| Some((NODE_ID.rank(key, &[])?, key))).collect();
    keys.sort();
    let has_all_ends = |key: &str| {
        let ids: HashSet<&str> = nodes.iter().filter_map(|node| node.attributes.get(key)).collect();
        ends().all(|(id, _)| ids.contains(id.as_str()))
    };
    let are_counted = ends().all(|(id, _)| id.parse::<usize>().is_ok());
    let mut keys = keys.into_iter().map(|(_, key)| key);
    let is_meant = |key: &&str| !are_counted || letters(key).ends_with("id");
    let key = keys.clone().find(|key| has_all_ends(key)).or_else(|| keys.find(is_meant)).unwrap_or_default().to_owned();
    for (place, node) in nodes.iter_mut().enumerate() {
        node.ids = [node.attributes.take(&key).unwrap_or_else(|| place.to_string())];
    }
    nodes
}

/// The text with `null` for each `NaN` and `Infinity`, which Python writes. Deep nesting is refused.
fn strict(source: &Source) -> Result<String, ReadError> {
    let mut json = String::new();
    let mut depth = 0;
    let mut is_in_string = false;
    let mut is_escaped = false;
    for c in source.text.chars() {
        json.push(c);
        match c {
            '"' if !is_escaped => is_in_string = !is_in_string,
            _ if is_in_string => {}
            '[' | '{' if depth == MAX_DEPTH => {
                let cause = format!("lists and objects nest deeper than the limit of {MAX_DEPTH}");
                return Err(source.error_at(json.lines().count(), cause));
            }
            '[' | '{' => depth += 1,
            ']' | '}' => depth = depth.saturating_sub(1),
            'N' if json.ends_with("NaN") => json.replace_range(json.len() - 3.., "null"),
            'y' if json.ends_with("Infinity") => {
                json.replace_range(json.trim_end_matches("Infinity").trim_end_matches('-').len().., "null")
            }
            _ => {}
        }
        is_escaped = c == '\\' && !is_escaped;
    }
    Ok(json)
}
