//! A design for the tools that people draw with: GraphML and GeoJSON. Both hold all nodes, and the links with capacity.

use std::fmt::Write;

use serde_json::{Map, Value, json};

use super::figures::tidy;
use super::sheets::{LINK_FIGURES, METRICS, REVERSE_CAPACITY, has_unequal_directions, installed};
use super::{metrics, text};
use crate::design::CostParts;
use crate::formats::{escaped, modules_text};
use crate::problem::{Assumption, Fact, LinkId, LinkModel, Network};
use crate::run::Plan;

/// A link's figures by name, with its metrics if it has any.
fn named(plan: &Plan, link: LinkId, figures: [f64; 8]) -> impl Iterator<Item = (&'static str, f64)> {
    let metrics = METRICS.into_iter().zip(metrics::by_direction(&plan.problem, &plan.design, link));
    let metrics = metrics.filter_map(|(key, metric)| Some((key, metric?.into())));
    let [along, back] = plan.evaluation.links()[link].capacities;
    LINK_FIGURES.into_iter().zip(figures).chain(metrics).chain((along != back).then_some((REVERSE_CAPACITY, back)))
}

/// What its links cost, and the bound on that. A plan's bound is on all years together, and so on none of them.
fn totals(plan: &Plan) -> (f64, Option<f64>) {
    match plan.problem.rules.horizon {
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
    let keys = [
        ("graph", "string", &["name", "model", "notes"][..]),
        ("graph", "string", &facts),
        ("graph", "double", &["total_cost", "lower_bound"]),
        ("node", "string", &["label"]),
        ("node", "double", &["longitude", "latitude", "x", "y"]),
        ("edge", "string", &["link", "modules"]),
        ("edge", "double", &LINK_FIGURES),
        ("edge", "double", if has_unequal_directions(plan) { &[REVERSE_CAPACITY] } else { &[] }),
        ("edge", "int", if problem.model.has_metrics() { &METRICS } else { &[] }),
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
    for (link, figures) in installed(plan) {
        let [source, target] = <[_; 2]>::from(network.ends(link)).map(|node| &network[node].name.id);
        let figures: String = named(plan, link, figures).map(|(key, figure)| data(key, &figure)).collect();
        let words = data("link", &network[link].name) + &data("modules", &modules_text(&plan.design.modules[link]));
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
    let links = installed(plan).into_iter().map(|(link, figures)| {
        let (source, target) = network.ends(link);
        let words =
            [("name", &network[link].name), ("source", &network[source].name), ("target", &network[target].name)];
        let mut properties: Map<String, Value> =
            words.into_iter().map(|(key, name)| (key.into(), json!(name.text))).collect();
        properties.insert("modules".into(), modules_text(&plan.design.modules[link]).into());
        properties.extend(named(plan, link, figures).map(|(key, figure)| (key.into(), figure.into())));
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
