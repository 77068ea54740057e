//! GraphML, also as yEd writes it.

use super::records::{Attributes, FIRST_GRAPH, Graph, Item};
use crate::formats::ReadError;
use crate::formats::source::Source;
use crate::formats::xml::{self, Element};

pub(super) fn recognises(source: &Source) -> bool {
    xml::root_name(source).is_some_and(|name| name.eq_ignore_ascii_case("graphml"))
}

struct Key<'a> {
    name: &'a str,
    /// The kind of element that it is for.
    subject: &'a str,
    default: Option<&'a str>,
    /// It holds an editor's markup.
    is_drawing: bool,
}

/// By id.
type Keys<'a> = std::collections::BTreeMap<&'a str, Key<'a>>;

pub(super) fn parse(source: &Source) -> Result<Graph, ReadError> {
    let root = xml::parse_any(source)?;
    let mut keys = Keys::new();
    for key in root.children.iter().filter(|child| child.is("key")) {
        let id = key.id("id")?.text;
        let default = key.children.iter().find(|child| child.is("default")).map(|default| default.value().text);
        let [name, subject] = [("attr.name", id), ("for", "all")]
            .map(|(name, otherwise)| key.attribute(name).map_or(otherwise, |field| field.text));
        keys.insert(id, Key { name, subject, default, is_drawing: key.attribute("yfiles.type").is_some() });
    }
    let mut graphs = root.children.iter().filter(|child| child.is("graph"));
    let first = graphs.next().ok_or_else(|| source.error_at(root.line, "<graphml> has no <graph>"))?;
    let mut graph = Graph {
        about: attributes(first, &keys),
        is_directed: first.attribute("edgedefault").is_some_and(|default| default.is("directed")),

        ..Graph::default()
    };
    if graphs.next().is_some() {
        graph.notes.push(FIRST_GRAPH.into());
    }
    let mut groups = Vec::new();
    collect(first, &keys, &mut graph, &mut groups)?;
    // A box round other nodes is a node only if an edge ends at it.
    groups.retain(|group| graph.edges.iter().any(|edge| edge.ids.contains(&group.ids[0])));
    graph.nodes.extend(groups);
    Ok(graph)
}

/// Takes in the nodes and edges, also those of graphs within nodes.
fn collect(parent: &Element, keys: &Keys, graph: &mut Graph, groups: &mut Vec<Item<1>>) -> Result<(), ReadError> {
    for element in &parent.children {
        if element.is("node") {
            let geometry = drawn(element, "Geometry");
            let drawn_at =
                geometry.and_then(|at| Some([at.attribute("x")?, at.attribute("y")?].map(|at| at.text.into())));
            let node = Item {
                drawn_at,
                ..Item::new(element.line, [element.id("id")?.text.into()], attributes(element, keys))
            };
            let inner = element.children.iter().filter(|child| child.is("graph"));
            if inner.clone().any(|inner| !inner.children.is_empty()) {
                groups.push(node);
            } else {
                graph.nodes.push(node);
            }
            for inner in inner {
                collect(inner, keys, graph, groups)?;
            }
        } else if element.is("edge") {
            let ids = [element.id("source")?.text.into(), element.id("target")?.text.into()];
            let mut attributes = attributes(element, keys);
            if let Some(id) = element.attribute("id") {
                attributes.0.push(("id".into(), id.text.into()));
            }
            graph.edges.push(Item::new(element.line, ids, attributes));
        } else if element.is("hyperedge") {
            return Err(element
                .value()
                .error("a hyperedge is no link")
                .hint("replace it by a node with an edge to each end"));
        }
    }
    Ok(())
}

/// A part of the shape that yEd keeps in its own markup.
fn drawn<'a>(element: &'a Element, name: &str) -> Option<&'a Element<'a>> {
    let shapes = element.children.iter().filter(|child| child.is("data")).flat_map(|data| &data.children);
    shapes.flat_map(|shape| &shape.children).find(|part| part.is(name))
}

fn attributes(element: &Element, keys: &Keys) -> Attributes {
    let stated = element.children.iter().filter(|child| child.is("data")).filter_map(|data| {
        let id = data.attribute("key").map_or("", |key| key.text);
        keys.get(id).map_or(Some(id), |key| (!key.is_drawing).then_some(key.name)).zip(Some(data.value().text))
    });
    let label = drawn(element, "NodeLabel").map(|label| ("label", label.value().text));
    let own_keys = keys.values().filter(|key| key.subject == "all" || element.is(key.subject));
    let defaults = own_keys.filter_map(|key| Some((key.name, key.default?))).take(100);
    let all = stated.chain(label).chain(defaults).filter(|(_, text)| !text.is_empty());
    let mut attributes = Attributes(all.map(|(key, text)| (key.into(), text.into())).collect());
    attributes.split_position();
    attributes
}
