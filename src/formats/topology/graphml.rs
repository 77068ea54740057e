//! GraphML.

use std::collections::HashMap;

use super::{Graph, Item};
use crate::formats::ReadError;
use crate::formats::source::Source;
use crate::formats::xml::{self, Element};

pub(super) fn recognises(source: &Source) -> bool {
    xml::root_name(source).is_some_and(|name| name.eq_ignore_ascii_case("graphml"))
}

/// By id: a key's name, what it is for, and its default.
type Keys<'a> = HashMap<&'a str, (&'a str, &'a str, Option<&'a str>)>;

pub(super) fn parse(source: &Source) -> Result<Graph, ReadError> {
    let root = xml::parse_any(source)?;
    let mut keys = Keys::new();
    for key in root.children.iter().filter(|child| child.is("key")) {
        let id = key.id("id")?.text;
        let default = key.children.iter().find(|child| child.is("default")).map(|default| default.value().text);
        let [name, subject] = [("attr.name", id), ("for", "all")]
            .map(|(name, otherwise)| key.attribute(name).map_or(otherwise, |field| field.text));
        keys.insert(id, (name, subject, default));
    }
    let mut graph = Graph::default();
    let first = root.children.iter().find(|child| child.is("graph"));
    collect(first.ok_or_else(|| source.error_at(root.line, "<graphml> has no <graph>"))?, &keys, &mut graph)?;
    Ok(graph)
}

/// Takes in the nodes and edges, also those of graphs within nodes.
fn collect(parent: &Element, keys: &Keys, graph: &mut Graph) -> Result<(), ReadError> {
    for element in &parent.children {
        if element.is("node") {
            graph.nodes.push(Item {
                line: element.line,
                ids: [element.id("id")?.text.into()],
                attributes: attributes(element, keys),
            });
            element
                .children
                .iter()
                .filter(|child| child.is("graph"))
                .try_for_each(|inner| collect(inner, keys, graph))?;
        } else if element.is("edge") {
            let ids = [element.id("source")?.text.into(), element.id("target")?.text.into()];
            graph.edges.push(Item { line: element.line, ids, attributes: attributes(element, keys) });
        } else if element.is("hyperedge") {
            return Err(element
                .value()
                .error("a hyperedge is no link")
                .hint("replace it by a node with an edge to each end"));
        }
    }
    Ok(())
}

fn attributes(element: &Element, keys: &Keys) -> Vec<(String, String)> {
    let mut attributes = Vec::new();
    for data in element.children.iter().filter(|child| child.is("data")) {
        let key = data.attribute("key").map_or("", |key| key.text);
        attributes.push((keys.get(key).map_or(key, |&(name, ..)| name).to_owned(), data.value().text.to_owned()));
        // yEd keeps the label in its own markup.
        let label = data.children.iter().flat_map(|shape| &shape.children).find(|part| part.is("NodeLabel"));
        attributes.extend(label.map(|label| ("label".to_owned(), label.value().text.to_owned())));
    }
    let own_keys = keys.values().filter(|&&(_, subject, _)| subject == "all" || element.is(subject));
    attributes
        .extend(own_keys.filter_map(|&(name, _, default)| Some((name.to_owned(), default?.to_owned()))).take(100));
    attributes
}
