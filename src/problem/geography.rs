//! Where a network's nodes are, and how long its links.

use super::{LinkMap, MetaKey, Network, NodeId};

const EARTH_RADIUS_KM: f64 = 6371.0;
/// Of light in fibre.
const MILLISECONDS_A_KM: f64 = 0.005;

/// What the nodes' coordinates turn out to be.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Coordinates {
    LongitudeLatitude,
    LatitudeLongitude,
    /// On a plane.
    Kilometres,
    Pixels,
}

pub(crate) fn great_circle_km(from: (f64, f64), to: (f64, f64)) -> f64 {
    let haversine = |degrees: f64| (degrees.to_radians() / 2.0).sin().powi(2);
    let across = from.1.to_radians().cos() * to.1.to_radians().cos() * haversine(to.0 - from.0);
    2.0 * EARTH_RADIUS_KM * (haversine(to.1 - from.1) + across).min(1.0).sqrt().asin()
}

impl Network {
    pub(crate) fn coordinates(&self) -> Coordinates {
        let within = |wide: f64, high: f64| {
            self.graph.node_weights().filter_map(|node| node.position).all(|(x, y)| x.abs() <= wide && y.abs() <= high)
        };
        match self.fact(MetaKey::Coordinates) {
            Some("km") => Coordinates::Kilometres,
            Some("pixels") => Coordinates::Pixels,
            _ if within(180.0, 90.0) => Coordinates::LongitudeLatitude,
            _ if within(90.0, 180.0) => Coordinates::LatitudeLongitude,
            _ => Coordinates::Pixels,
        }
    }

    /// Says that its coordinates are no degrees, whatever their range.
    pub(crate) fn lay_out_in(&mut self, coordinates: Coordinates) {
        self.state(MetaKey::Coordinates, if coordinates == Coordinates::Kilometres { "km" } else { "pixels" });
    }

    /// The node's longitude and latitude, if the network's `coordinates` are such.
    pub(crate) fn on_earth(&self, node: NodeId, coordinates: Coordinates) -> Option<(f64, f64)> {
        self[node].position.and_then(|(x, y)| match coordinates {
            Coordinates::LongitudeLatitude => Some((x, y)),
            Coordinates::LatitudeLongitude => Some((y, x)),
            Coordinates::Kilometres | Coordinates::Pixels => None,
        })
    }

    /// In kilometres as the crow flies, if the `coordinates` tell.
    pub(crate) fn distance(&self, (from, to): (NodeId, NodeId), coordinates: Coordinates) -> Option<f64> {
        if coordinates == Coordinates::Kilometres {
            return self.distance_on_plane((from, to));
        }
        Some(great_circle_km(self.on_earth(from, coordinates)?, self.on_earth(to, coordinates)?))
    }

    /// In the unit of the coordinates, whatever they are.
    pub(crate) fn distance_on_plane(&self, (from, to): (NodeId, NodeId)) -> Option<f64> {
        let (from, to) = (self[from].position?, self[to].position?);
        Some(f64::hypot(to.0 - from.0, to.1 - from.1))
    }

    /// By link: its `km`, or else the distance between its ends.
    pub(crate) fn lengths(&self) -> LinkMap<Option<f64>> {
        let coordinates = self.coordinates();
        self.per_link(|link| self[link].km.or_else(|| self.distance(self.ends(link), coordinates)))
    }

    /// By link: its own delay, or else that of its length.
    pub(crate) fn delays(&self) -> LinkMap<Option<f64>> {
        self.lengths().iter().map(|(link, km)| self[link].delay.or(km.map(|km| km * MILLISECONDS_A_KM))).collect()
    }
}
