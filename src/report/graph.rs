//! A design for the tools that people draw with: GraphML and GeoJSON. Both hold all nodes, and the links with capacity.

use std::fmt::Write;

use serde_json::{Map, Value, json};

use super::figures::tidy;
use super::links::{self, View};
use super::text;
use crate::design::CostParts;
use crate::formats::{Cell, Table, escaped};
use crate::problem::{Assumption, Fact, LinkId, LinkModel, Network};
use crate::run::Plan;

/// The links, and a row of attributes for each.
fn edges(plan: &Plan) -> (Vec<LinkId>, Table) {
    let rows = links::in_files(&plan.evaluation);
    (rows.iter().map(|row| row.link).collect(), links::columns(&plan.evaluation, View::Graph).sheet("links", rows))
}

/// What its links cost, and the bound on that. A plan's bound is on all years together, and so on none of them.
fn totals(plan: &Plan) -> (f64, Option<f64>) {
    match plan.answer.years() {
        Some(_) => (tidy(CostParts::of(plan.evaluation.links()).total()), None),
        None => (tidy(plan.cost()), Some(tidy(plan.lower_bound()))),
    }
}

/// The shorter way round the earth. RFC 7946 has it cut where it crosses the antimeridian.
fn line([from_x, from_y]: [f64; 2], [to_x, to_y]: [f64; 2]) -> Value {
    if (to_x - from_x).abs() <= 180.0 {
        return json!({ "type": "LineString", "coordinates": [[from_x, from_y], [to_x, to_y]] });
    }
    let (edge, before, after) = (180_f64.copysign(from_x), 180.0 - from_x.abs(), 180.0 - to_x.abs());
    let y = tidy(from_y + (to_y - from_y) * before / (before + after).max(f64::MIN_POSITIVE));
    json!({ "type": "MultiLineString", "coordinates": [[[from_x, from_y], [edge, y]], [[-edge, y], [to_x, to_y]]] })
}

pub(super) fn graphml(plan: &Plan) -> String {
    let (problem, network) = (&plan.problem, &plan.problem.network);
    let mut text =
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\">\n"
            .to_owned();
    let facts = Fact::ALL.map(Fact::key).into_iter().chain(Assumption::ALL.map(Assumption::key));
    let facts: Vec<&str> = facts.filter(|key| network.stated(key).is_some()).collect();
    let (links, attributes) = edges(plan);
    let of_kind = |is_of_kind: fn(&Cell) -> bool| -> Vec<&str> {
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
        ("edge", "string", &of_kind(|cell| matches!(cell, Cell::Text(_)))),
        ("edge", "double", &of_kind(|cell| matches!(cell, Cell::Figure(_) | Cell::Money(_)))),
        ("edge", "int", &of_kind(|cell| matches!(cell, Cell::Number(_)))),
    ];
    for (subject, kind, name) in
        keys.iter().flat_map(|&(subject, kind, names)| names.iter().map(move |name| (subject, kind, name)))
    {
        _ = writeln!(text, " <key id=\"{name}\" for=\"{subject}\" attr.name=\"{name}\" attr.type=\"{kind}\"/>");
    }
    let data = |key: &str, value: &dyn ToString| format!("<data key=\"{key}\">{}</data>", escaped(&value.to_string()));
    let direction = if problem.model.links == LinkModel::Directed { "directed" } else { "undirected" };
    let (cost, bound) = totals(plan);
    let mut about = vec![
        data("name", &network.name),
        data("model", &problem.model),
        data("notes", &text::notes(problem).join(". ")),
        data("total_cost", &cost),
    ];
    about.extend(bound.map(|bound| data("lower_bound", &bound)));
    about.extend(facts.iter().filter_map(|key| Some(data(key, &network.stated(key)?))));
    _ = writeln!(text, " <graph edgedefault=\"{direction}\">\n  {}", about.join("\n  "));
    let coordinates = network.coordinates();
    for node in network.nodes() {
        let on_earth = network.on_earth(node, coordinates);
        let earth = on_earth.map(|(x, y)| data("longitude", &x) + &data("latitude", &y)).unwrap_or_default();
        let page = on_earth.or(network[node].position).map(|(x, y)| data("x", &x) + &data("y", &y)).unwrap_or_default();
        _ = writeln!(
            text,
            "  <node id=\"{}\">{}{earth}{page}</node>",
            network[node].name.id,
            data("label", &network[node].name)
        );
    }
    for (link, cells) in links.into_iter().zip(&attributes.rows) {
        let [source, target] = <[_; 2]>::from(network.ends(link)).map(|node| &network[node].name.id);
        let attribute = |(name, cell): (&&str, &Cell)| match cell {
            Cell::Text(text) => data(name, text),
            Cell::Number(number) | Cell::Figure(number) | Cell::Money(number) => data(name, number),
        };
        let figures: String = attributes.header.iter().zip(cells).map(attribute).collect();
        let words = data("link", &network[link].name);
        _ = writeln!(
            text,
            "  <edge id=\"{}\" source=\"{source}\" target=\"{target}\">{words}{figures}</edge>",
            network[link].name.id
        );
    }
    text + " </graph>\n</graphml>\n"
}

pub(super) fn ensure_on_earth(network: &Network) -> Result<(), &'static str> {
    let coordinates = network.coordinates();
    let is_placed = network.nodes().any(|node| network.on_earth(node, coordinates).is_some());
    is_placed.then_some(()).ok_or("GeoJSON needs nodes with a longitude and a latitude; .graphml and .svg do not")
}

pub(super) fn geojson(plan: &Plan) -> String {
    let (problem, network, coordinates) = (&plan.problem, &plan.problem.network, plan.problem.network.coordinates());
    let place = |node| network.on_earth(node, coordinates).map(<[f64; 2]>::from);
    let feature = |geometry: Option<Value>, properties: Value| json!({ "type": "Feature", "geometry": geometry, "properties": properties });
    let nodes = network.nodes().map(|node| {
        feature(
            place(node).map(|at| json!({ "type": "Point", "coordinates": at })),
            json!({ "name": network[node].name.text }),
        )
    });
    let (links, attributes) = edges(plan);
    let links = links.into_iter().zip(&attributes.rows).map(|(link, cells)| {
        let (source, target) = network.ends(link);
        let words =
            [("name", &network[link].name), ("source", &network[source].name), ("target", &network[target].name)];
        let mut properties: Map<String, Value> =
            words.into_iter().map(|(key, name)| (key.into(), json!(name.text))).collect();
        for (&name, cell) in attributes.header.iter().zip(cells) {
            let value = match *cell {
                Cell::Text(ref text) => json!(text),
                Cell::Number(number) | Cell::Figure(number) | Cell::Money(number) => json!(number),
            };
            properties.insert(name.into(), value);
        }
        feature(place(source).zip(place(target)).map(|(from, to)| line(from, to)), properties.into())
    });
    let (cost, bound) = totals(plan);
    let collection = json!({
        "type": "FeatureCollection",
        "name": network.name,
        "model": problem.model.to_string(),
        "cost": cost,
        "lower_bound": bound,
        "notes": text::notes(problem),
        "features": nodes.chain(links).collect::<Vec<_>>(),
    });
    format!("{collection:#}\n")
}
