//! Modules for the links that have none, from a price list.

use crate::formats::ReadError;
use crate::formats::number::tidied;
use crate::problem::{Assumption, LinkId, LinkMap, MAX_MAGNITUDE, Module, Network};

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

impl Price {
    fn at(self, km: f64, round: fn(f64) -> f64) -> Module {
        Module { capacity: self.capacity, cost: round(self.cost + self.cost_per_km * km) }
    }
}

pub(super) fn offer_defaults(network: &mut Network) -> Result<(), ReadError> {
    let words =
        DEFAULT_PRICES.map(|price| format!("{} for {} + {} a km", price.capacity, price.cost, price.cost_per_km));
    network.assume(
        Assumption::Prices,
        format!("prices are assumed: modules of {}; give yours with --prices FILE", words.join(", and of ")),
    );
    fill(network, default_modules)
}

fn default_modules(km: f64) -> Vec<Module> {
    // Whole prices let a bound be rounded up.
    DEFAULT_PRICES.iter().map(|price| price.at(km, f64::round)).collect()
}

pub(super) fn offer(network: &mut Network, prices: &[Price], was_asked_for: bool) -> Result<(), ReadError> {
    if network.assumption(Assumption::Prices).is_some() {
        withdraw_defaults(network);
    }
    if was_asked_for && !network.lacks_modules() {
        network.notes.push("the price list is not used, since every link has modules of its own".into());
    }
    fill(network, |km| prices.iter().map(|price| price.at(km, tidied)).collect())
}

/// An exported network may still hold assumed prices. Those that nobody has edited give way to real ones.
fn withdraw_defaults(network: &mut Network) {
    let (lengths, usual) = lengths(network);
    for link in network.graph.edge_indices() {
        let modules = &mut network.graph[link].modules;
        if *modules == default_modules(lengths[link].unwrap_or(usual)) {
            modules.clear();
        }
    }
    network.forget(Assumption::Prices);
    network.forget(Assumption::Lengths);
}

/// The lengths that are known, and the one that stands for the others.
fn lengths(network: &Network) -> (LinkMap<Option<f64>>, f64) {
    let lengths = network.lengths();
    let known = lengths.values().flatten().count();
    let usual = if known == 0 { DEFAULT_KM } else { (lengths.values().flatten().sum::<f64>() / known as f64).round() };
    (lengths, usual)
}

fn fill(network: &mut Network, modules_at: impl Fn(f64) -> Vec<Module>) -> Result<(), ReadError> {
    let (lengths, usual) = lengths(network);
    let bare: Vec<LinkId> = network.links().filter(|&link| network[link].modules.is_empty()).collect();
    let unknown = bare.iter().filter(|&&link| lengths[link].is_none()).count();
    if unknown > 0 && modules_at(0.0) != modules_at(usual) {
        let cause = format!(
            "{unknown} of {} links have no length, and are assumed to be {usual} km long",
            network.link_count()
        );
        network.assume(Assumption::Lengths, format!("{cause}; give links a `km`, or nodes a longitude and latitude"));
    }
    for link in bare {
        let km = lengths[link].unwrap_or(usual);
        let link = &mut network.graph[link];
        link.modules = modules_at(km);
        if link.modules.iter().any(|module| module.cost > MAX_MAGNITUDE) {
            return Err(ReadError::new(format!(
                "at {km} km, a module of link `{}` costs more than the limit of {MAX_MAGNITUDE:e}",
                link.name
            )));
        }
    }
    Ok(())
}
