//! Modules for the links that have none, from a price list.

use super::geography::{great_circle_km, on_earth};
use crate::formats::ReadError;
use crate::formats::number::tidied;
use crate::problem::{Assumption, LinkId, MAX_MAGNITUDE, Module, Network};

/// Made up: ten times the capacity for four times the price, as is usual in optical networks.
const DEFAULT_PRICES: [Price; 2] =
    [Price { capacity: 10.0, cost: 100.0, cost_per_km: 1.0 }, Price { capacity: 100.0, cost: 400.0, cost_per_km: 4.0 }];
/// The length of every link where none is known.
const DEFAULT_KM: f64 = 100.0;

#[derive(Clone, Copy)]
pub(in crate::formats) struct Price {
    pub capacity: f64,
    pub cost: f64,
    pub cost_per_km: f64,
}

pub(super) fn offer_defaults(network: &mut Network) -> Result<(), ReadError> {
    let words =
        DEFAULT_PRICES.map(|price| format!("{} for {} + {} a km", price.capacity, price.cost, price.cost_per_km));
    network.assume(
        Assumption::Prices,
        format!("prices are assumed: modules of {}; give yours with --prices FILE", words.join(", and of ")),
    );
    // Whole prices let a bound be rounded up.
    fill(network, &DEFAULT_PRICES, f64::round)
}

pub(super) fn offer(network: &mut Network, prices: &[Price], was_asked_for: bool) -> Result<(), ReadError> {
    if was_asked_for && network.graph.edge_weights().all(|link| !link.modules.is_empty()) {
        network.notes.push("the price list is not used, since every link has modules of its own".into());
    }
    fill(network, prices, tidied)
}

fn fill(network: &mut Network, prices: &[Price], round: fn(f64) -> f64) -> Result<(), ReadError> {
    let places = on_earth(network);
    let lengths = network.per_link(|link| {
        let (source, target) = network.ends(link);
        network[link].km.or_else(|| Some(great_circle_km(places[source]?, places[target]?)))
    });
    let known = lengths.values().flatten().count();
    let usual = if known == 0 { DEFAULT_KM } else { (lengths.values().flatten().sum::<f64>() / known as f64).round() };
    let bare: Vec<LinkId> = network.links().filter(|&link| network[link].modules.is_empty()).collect();
    let unknown = bare.iter().filter(|&&link| lengths[link].is_none()).count();
    if unknown > 0 && prices.iter().any(|price| price.cost_per_km > 0.0) {
        let cause = format!(
            "{unknown} of {} links have no length, and are assumed to be {usual} km long",
            network.link_count()
        );
        network.assume(Assumption::Lengths, format!("{cause}; give links a `km`, or nodes a longitude and latitude"));
    }
    for link in bare {
        let km = lengths[link].unwrap_or(usual);
        let link = &mut network.graph[link];
        link.modules = prices
            .iter()
            .map(|price| Module { capacity: price.capacity, cost: round(price.cost + price.cost_per_km * km) })
            .collect();
        if link.modules.iter().any(|module| module.cost > MAX_MAGNITUDE) {
            return Err(ReadError::new(format!(
                "at {km} km, a module of link `{}` costs more than the limit of {MAX_MAGNITUDE:e}",
                link.name
            )));
        }
    }
    Ok(())
}
