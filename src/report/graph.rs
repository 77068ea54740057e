//! A design for the tools that people draw with: GraphML and GeoJSON. Both hold all nodes, and the links with capacity.

use std::fmt::Display;

use serde_json::{Value, json};

use super::figures::tidy;
use super::links::{self, Medium};
use super::text;
use crate::design::CostParts;
use crate::formats::{Cell, OutputSheet, XmlWriter};
use crate::problem::{Assumption, LinkId, LinkModel, MetaKey, Network};
use crate::run::Plan;

/// The links, and a row of attributes for each.
fn edges(plan: &Plan) -> (Vec<LinkId>, OutputSheet) {
    let rows = links::in_files(&plan.evaluation);
    (rows.iter().map(|row| row.link).collect(), links::columns(&plan.evaluation, Medium::Graph).sheet("links", rows))
}

/// What its links cost, and the bound on that. A plan's bound is on all years together, and so on none of them.
fn totals(plan: &Plan) -> (f64, Option<f64>) {
    match plan.answer.years() {
        Some(_) => (tidy(CostParts::of(plan.evaluation.links()).total()), None),
        None => (tidy(plan.cost()), Some(tidy(plan.lower_bound()))),
    }
}

pub(super) fn graphml(plan: &Plan) -> String {
    let network = &plan.problem.network;
    let facts = MetaKey::ALL.map(MetaKey::key).into_iter().chain(Assumption::ALL.map(Assumption::key));
    let facts: Vec<(&str, &str)> = facts.filter_map(|key| Some((key, network.stated(key)?))).collect();
    let (links, attributes) = edges(plan);
    let direction = if plan.problem.model.links == LinkModel::Directed { "directed" } else { "undirected" };
    XmlWriter::document("graphml", &[("xmlns", "http://graphml.graphdrawing.org/xmlns")], |xml| {
        write_keys(xml, &facts, &attributes);
        xml.element("graph", &[("edgedefault", direction)], |xml| {
            write_about(xml, plan, &facts);
            write_nodes(xml, network);
            write_edges(xml, network, &links, &attributes);
        });
    })
}

fn write_keys(xml: &mut XmlWriter, facts: &[(&str, &str)], attributes: &OutputSheet) {
    let facts: Vec<&str> = facts.iter().map(|&(key, _)| key).collect();
    let columns_of = |is_of_kind: fn(&Cell) -> bool| -> Vec<&str> {
        let columns = attributes.header.iter().zip(attributes.rows.first().into_iter().flatten());
        columns.filter(|(_, cell)| is_of_kind(cell)).map(|(&name, _)| name).collect()
    };
    let keys = [
        ("graph", "string", &["name", "model", "notes"][..]),
        ("graph", "string", &facts),
        ("graph", "double", &["total_cost", "lower_bound"]),
        ("node", "string", &["label"]),
        ("node", "double", &["longitude", "latitude", "x", "y"]),
        ("edge", "string", &["link"]),
        ("edge", "string", &columns_of(|cell| matches!(cell, Cell::Text(_)))),
        ("edge", "double", &columns_of(|cell| matches!(cell, Cell::Figure(_) | Cell::Money(_)))),
        ("edge", "int", &columns_of(|cell| matches!(cell, Cell::Number(_)))),
    ];
    for (subject, kind, names) in keys {
        for name in names {
            xml.empty_element("key", &[("id", name), ("for", subject), ("attr.name", name), ("attr.type", kind)]);
        }
    }
}

fn write_data(xml: &mut XmlWriter, key: &str, value: impl Display) {
    xml.element("data", &[("key", key)], |xml| xml.text(value));
}

fn write_about(xml: &mut XmlWriter, plan: &Plan, facts: &[(&str, &str)]) {
    let (cost, bound) = totals(plan);
    write_data(xml, "name", &plan.problem.network.name);
    write_data(xml, "model", plan.problem.model);
    write_data(xml, "notes", text::notes(&plan.problem).join(". "));
    write_data(xml, "total_cost", cost);
    if let Some(bound) = bound {
        write_data(xml, "lower_bound", bound);
    }
    for (key, text) in facts {
        write_data(xml, key, text);
    }
}

fn write_nodes(xml: &mut XmlWriter, network: &Network) {
    let coordinates = network.coordinates();
    for node in network.nodes() {
        xml.element("node", &[("id", &network[node].name.id)], |xml| {
            write_data(xml, "label", &network[node].name);
            let on_earth = network.on_earth(node, coordinates);
            if let Some((longitude, latitude)) = on_earth {
                write_data(xml, "longitude", longitude);
                write_data(xml, "latitude", latitude);
            }
            if let Some((x, y)) = on_earth.or(network[node].position) {
                write_data(xml, "x", x);
                write_data(xml, "y", y);
            }
        });
    }
}

fn write_edges(xml: &mut XmlWriter, network: &Network, links: &[LinkId], attributes: &OutputSheet) {
    for (&link, cells) in links.iter().zip(&attributes.rows) {
        let name = &network[link].name;
        let [source, target] = <[_; 2]>::from(network.ends(link)).map(|node| &network[node].name.id);
        xml.element("edge", &[("id", &name.id), ("source", source), ("target", target)], |xml| {
            write_data(xml, "link", name);
            for (key, cell) in attributes.header.iter().zip(cells) {
                match cell {
                    Cell::Text(text) => write_data(xml, key, text),
                    Cell::Number(number) | Cell::Figure(number) | Cell::Money(number) => write_data(xml, key, number),
                }
            }
        });
    }
}

pub(super) fn ensure_on_earth(network: &Network) -> Result<(), &'static str> {
    let coordinates = network.coordinates();
    let is_placed = network.nodes().any(|node| network.on_earth(node, coordinates).is_some());
    if is_placed {
        Ok(())
    } else {
        Err("GeoJSON needs nodes with a longitude and a latitude; .graphml and .svg do not")
    }
}

/// The shorter way round the earth. RFC 7946 has it cut where it crosses the antimeridian.
fn line([from_x, from_y]: [f64; 2], [to_x, to_y]: [f64; 2]) -> Value {
    if (to_x - from_x).abs() <= 180.0 {
        return json!({ "type": "LineString", "coordinates": [[from_x, from_y], [to_x, to_y]] });
    }
    let edge = 180_f64.copysign(from_x);
    let before = 180.0 - from_x.abs();
    let after = 180.0 - to_x.abs();
    let y = tidy(from_y + (to_y - from_y) * before / (before + after).max(f64::MIN_POSITIVE));
    json!({ "type": "MultiLineString", "coordinates": [[[from_x, from_y], [edge, y]], [[-edge, y], [to_x, to_y]]] })
}

fn feature(geometry: Option<Value>, properties: Value) -> Value {
    json!({ "type": "Feature", "geometry": geometry, "properties": properties })
}

pub(super) fn geojson(plan: &Plan) -> String {
    let problem = &plan.problem;
    let network = &problem.network;
    let coordinates = network.coordinates();
    let place = |node| network.on_earth(node, coordinates).map(<[f64; 2]>::from);
    let mut features = Vec::new();
    for node in network.nodes() {
        let point = place(node).map(|at| json!({ "type": "Point", "coordinates": at }));
        features.push(feature(point, json!({ "name": network[node].name.text })));
    }
    let (links, attributes) = edges(plan);
    for (link, cells) in links.into_iter().zip(&attributes.rows) {
        let (source, target) = network.ends(link);
        let mut properties = json!({
            "name": network[link].name.text,
            "source": network[source].name.text,
            "target": network[target].name.text,
        });
        for (&key, cell) in attributes.header.iter().zip(cells) {
            properties[key] = match cell {
                Cell::Text(text) => json!(text),
                Cell::Number(number) | Cell::Figure(number) | Cell::Money(number) => json!(number),
            };
        }
        features.push(feature(place(source).zip(place(target)).map(|(from, to)| line(from, to)), properties));
    }
    let (cost, bound) = totals(plan);
    let collection = json!({
        "type": "FeatureCollection",
        "name": network.name,
        "model": problem.model.to_string(),
        "cost": cost,
        "lower_bound": bound,
        "notes": text::notes(problem),
        "features": features,
    });
    format!("{collection:#}\n")
}
