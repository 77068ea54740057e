//! Positions that cannot be right, or that are no places on the earth.

use super::headings::bare;
use super::text::{counted, some_of};
use crate::problem::{Coordinates, LinkId, MetaKey, Network, NodeId, great_circle_km};

type Position = (f64, f64);

/// A node is out of place if it is this many times as far from the middle of the others as they are.
const FAR: f64 = 5.0;
/// And at least so many kilometres.
const FAR_KM: f64 = 1000.0;
/// A layout program keeps its positions within so much of the origin.
const UNIT_SQUARE: f64 = 1.5;
/// A length disagrees grossly with the distance between its ends if it is so many times as long, or as short.
const TOO_LONG: f64 = 10.0;
const TOO_SHORT: f64 = 2.0;
/// And if a single one differs by so many kilometres.
const LEAST_DISAGREEMENT_KM: f64 = 300.0;

fn is_on_earth((x, y): Position) -> bool {
    x.abs() <= 180.0 && y.abs() <= 90.0
}

fn median(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied()
}

/// Whether its file calls them only x and y.
fn are_unlabelled(network: &Network) -> bool {
    let is_bare = |heading: &str| ["x", "easting"].contains(&bare(heading).as_str()) && !heading.contains(['(', '[']);
    network.provenance.readings.iter().any(|reading| reading.column == "longitude" && is_bare(&reading.heading))
}

/// Mends or drops the positions that cannot be right, and returns notes on them.
pub(super) fn vet(network: &mut Network) -> Vec<String> {
    let placed: Vec<(NodeId, Position)> =
        network.nodes().filter_map(|node| Some((node, network[node].position?))).collect();
    if let [(_, first), others @ ..] = &placed[..]
        && !others.is_empty()
        && others.iter().all(|(_, at)| at == first)
    {
        for node in network.graph.node_weights_mut() {
            node.position = None;
        }
        return vec![format!("all nodes have the position {}, {}, which is taken for none", first.0, first.1)];
    }
    if network.fact(MetaKey::Coordinates).is_some() || placed.len() < 2 {
        return Vec::new();
    }
    let is_layout = placed.iter().all(|(_, (x, y))| x.abs().max(y.abs()) <= UNIT_SQUARE);
    let off_earth = placed.iter().filter(|&&(_, at)| !is_on_earth(at)).count();
    if are_unlabelled(network) && (is_layout || off_earth > 0) {
        network.lay_out_in(Coordinates::Pixels);
        return Vec::new();
    }
    let is_labelled = network.provenance.readings.iter().any(|reading| reading.column == "longitude");
    if is_labelled && off_earth > 1 && placed.iter().all(|(_, (x, y))| (0.0..=360.0).contains(x) && y.abs() <= 90.0) {
        let positions = network.graph.node_weights_mut().filter_map(|node| node.position.as_mut());
        for (x, _) in positions.filter(|(x, _)| *x > 180.0) {
            *x -= 360.0;
        }
        return vec!["longitudes over 180 are taken to count eastward to 360".into()];
    }
    vet_outliers(network, placed, off_earth)
}

/// The same for the nodes that lie far from the others. `off_earth` of the `placed` have no longitude and latitude.
fn vet_outliers(network: &mut Network, placed: Vec<(NodeId, Position)>, off_earth: usize) -> Vec<String> {
    let (at_zero, others): (Vec<_>, Vec<_>) = placed.into_iter().partition(|&(_, at)| at == (0.0, 0.0));
    let sound: Vec<Position> = others.iter().map(|&(_, at)| at).filter(|&at| is_on_earth(at)).collect();
    let Some(middle) = median(sound.iter().map(|at| at.0))
        .zip(median(sound.iter().map(|at| at.1)))
        .filter(|_| 2 * off_earth < others.len())
    else {
        return Vec::new();
    };
    let mut distances: Vec<f64> = sound.iter().map(|&at| great_circle_km(at, middle)).collect();
    distances.sort_by(f64::total_cmp);
    let far = (FAR * distances[distances.len() / 2]).max(FAR_KM);
    let name = |network: &Network, node: NodeId| format!("`{}`", network[node].name);
    let mut notes = Vec::new();
    let is_measured = sound.iter().any(|(x, y)| x.fract() != 0.0 || y.fract() != 0.0);
    if !at_zero.is_empty() && is_measured && sound.iter().all(|&at| great_circle_km(at, (0.0, 0.0)) > FAR_KM / 2.0) {
        let names = some_of(at_zero.iter().map(|&(node, _)| name(network, node)), 5);
        notes.push(format!("the position 0, 0 of {names} lies in the Atlantic, and is taken for none"));
        for &(node, _) in &at_zero {
            network.graph[node].position = None;
        }
    }
    // In degrees, since a latitude over 90 is no place.
    let apart = |(x, y): Position| f64::hypot(x - middle.0, y - middle.1) * great_circle_km((0.0, 0.0), (0.0, 1.0));
    for &(node, at @ (x, y)) in others.iter().filter(|&&(_, at)| is_measured && apart(at) > far) {
        let is_swapped = is_on_earth((y, x)) && apart((y, x)) * 3.0 < apart(at) && apart((y, x)) < 2.0 * far;
        let name = name(network, node);
        match (is_on_earth(at), is_swapped) {
            (true, true) => {
                notes.push(format!("{name} lies far from the other nodes; are its longitude and latitude swapped?"))
            }
            (false, true) => {
                notes.push(format!("the longitude and latitude of {name} were swapped, since {y} is no latitude"));
                network.graph[node].position = Some((y, x));
            }
            (false, false) if off_earth == 1 && !is_on_earth((y, x)) => {
                notes.push(format!("the position {x}, {y} of {name} is no place on the earth, and is taken for none"));
                network.graph[node].position = None;
            }
            _ => {}
        }
    }
    notes.truncate(5);
    notes
}

/// A note on x and y that were taken for degrees, where they give a link its length.
pub(super) fn doubt(network: &Network) -> Option<String> {
    let sets_length = network.graph.edge_weights().any(|link| link.km.is_none());
    let are_degrees = network.coordinates() == Coordinates::LongitudeLatitude
        && network.graph.node_weights().any(|node| node.position.is_some());
    (are_unlabelled(network) && are_degrees && sets_length).then(|| {
        "x and y were taken for longitude and latitude, and give the links their lengths; on a plane, call them `x (km)` and `y (km)`".into()
    })
}

/// A note on the lengths that disagree grossly with the distances between their ends.
pub(super) fn disagreement(network: &Network) -> Option<String> {
    let coordinates = network.coordinates();
    let both = |link: LinkId| {
        Some((link, network[link].km?, network.distance(network.ends(link), coordinates).filter(|&km| km > 0.0)?))
    };
    let is_gross = |ratio: f64| !(1.0 / TOO_SHORT..=TOO_LONG).contains(&ratio);
    let links: Vec<(LinkId, f64, f64)> = network.links().filter_map(both).filter(|&(_, km, _)| km > 0.0).collect();
    let usual = median(links.iter().map(|(_, km, distance)| km / distance))?;
    if is_gross(usual) {
        let (factor, word) = if usual > 1.0 { (usual, "longer") } else { (1.0 / usual, "shorter") };
        return Some(format!(
            "the lengths are about {factor:.0} times {word} than the distances between the nodes, and were taken as km; another unit is given as in --column 'km=length (m)'"
        ));
    }
    let mut odd = links
        .iter()
        .filter(|(_, km, distance)| is_gross(km / distance) && (km - distance).abs() > LEAST_DISAGREEMENT_KM);
    let &(link, km, distance) = odd.next()?;
    let others = match odd.count() {
        0 => String::new(),
        count => format!(", and so for {}", counted(count, "other link")),
    };
    let name = &network[link].name;
    Some(format!("link `{name}` has a length of {km:.0} km, but its ends are {distance:.0} km apart{others}"))
}

/// A note on the links that cost nothing because they have no length.
pub(super) fn free_links(network: &Network) -> Option<String> {
    let lengths = network.lengths();
    let is_free =
        |&link: &LinkId| lengths[link] == Some(0.0) && network[link].modules.iter().any(|module| module.cost == 0.0);
    let names = some_of(network.links().filter(is_free).map(|link| format!("`{}`", network[link].name)), 5);
    (!names.is_empty()).then(|| format!("a length of 0 km makes modules free on {names}"))
}
