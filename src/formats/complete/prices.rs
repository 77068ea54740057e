//! Modules for the links that have none, from a price list.

use crate::formats::ReadError;

use crate::problem::{Assumption, LinkId, LinkMap, MAX_MAGNITUDE, Module, Network, Price, PriceList, tidy};

/// Made up: ten times the capacity for four times the price, as is usual in optical networks.
const DEFAULT_PRICES: [(f64, Price); 2] =
    [(10.0, Price { fixed: 100.0, per_km: 1.0 }), (100.0, Price { fixed: 400.0, per_km: 4.0 })];
/// The length of every link where none is known.
const DEFAULT_KM: f64 = 100.0;

fn modules_at(prices: &[(f64, Price)], km: f64, round: fn(f64) -> f64) -> Vec<Module> {
    prices.iter().map(|&(capacity, price)| Module { capacity, cost: round(price.at(km)) }).collect()
}

fn default_modules(km: f64) -> Vec<Module> {
    // Whole prices let a bound be rounded up.
    modules_at(&DEFAULT_PRICES, km, f64::round)
}

pub(super) fn offer_defaults(network: &mut Network, links: &[LinkId]) -> Result<(), ReadError> {
    let words =
        DEFAULT_PRICES.map(|(capacity, price)| format!("{capacity} for {} + {} a km", price.fixed, price.per_km));
    network.assume(
        Assumption::Prices,
        format!("prices are assumed: modules of {}; give yours with --prices FILE", words.join(", and of ")),
    );
    fill(network, links, default_modules, Price::default())
}

pub(super) fn offer(network: &mut Network, prices: PriceList, was_asked_for: bool) -> Result<(), ReadError> {
    if network.assumption(Assumption::Prices).is_some() {
        withdraw_defaults(network);
    }
    if was_asked_for && !network.lacks_modules() {
        network.note("the price list is not used, since every link has modules of its own");
    }
    let bare = bare_links(network);
    if prices.setup != Price::default() && !bare.is_empty() && !network.links().any(|link| network[link].is_new_route) {
        let remedy = "--candidates makes some, and a column `new_route` marks them";
        network.note(format!("the price list's setup cost is for new routes, and there is none; {remedy}"));
    }
    fill(network, &bare, |km| modules_at(&prices.modules, km, tidy), prices.setup)?;
    network.prices = Some(prices);
    Ok(())
}

pub(super) fn bare_links(network: &Network) -> Vec<LinkId> {
    network.links().filter(|&link| network[link].modules.is_empty()).collect()
}

/// Prices a link that has just been added. With no price list it is priced like another link, which is returned: the
/// one that is nearest to it in length.
pub(crate) fn price_new_link(network: &mut Network, link: LinkId) -> Result<Option<LinkId>, ReadError> {
    match network.prices.clone() {
        Some(prices) => fill(network, &[link], |km| modules_at(&prices.modules, km, tidy), prices.setup)?,
        None if network.assumption(Assumption::Prices).is_some() => offer_defaults(network, &[link])?,
        None => {
            let lengths = network.lengths();
            let on_page = |link: LinkId| network.distance_on_plane(network.ends(link));
            let apart = |other: LinkId| {
                let both = lengths[link].zip(lengths[other]).or(on_page(link).zip(on_page(other)));
                both.map_or(f64::INFINITY, |(own, other)| (own - other).abs())
            };
            let priced = network.links().filter(|&other| !network[other].modules.is_empty());
            let Some(model) = priced.min_by(|&a, &b| apart(a).total_cmp(&apart(b))) else { return Ok(None) };
            let like = network[model].clone();
            let new = &mut network.graph[link];
            new.modules = like.modules;
            new.setup_cost = like.setup_cost;
            new.routing_cost = like.routing_cost;
            return Ok(Some(model));
        }
    }
    Ok(None)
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

fn fill(
    network: &mut Network,
    links: &[LinkId],
    modules_at: impl Fn(f64) -> Vec<Module>,
    setup: Price,
) -> Result<(), ReadError> {
    let (lengths, usual) = lengths(network);
    let is_by_length =
        |link: LinkId| modules_at(0.0) != modules_at(usual) || network[link].is_new_route && setup.per_km > 0.0;
    let unknown = links.iter().filter(|&&link| lengths[link].is_none() && is_by_length(link)).count();
    if unknown > 0 {
        let cause = format!(
            "{} of {} links have no length, and are assumed to be {usual} km long",
            if network.assumption(Assumption::Lengths).is_some() {
                lengths.values().filter(|km| km.is_none()).count()
            } else {
                unknown
            },
            network.link_count()
        );
        network.assume(Assumption::Lengths, format!("{cause}; give links a `km`, or nodes a longitude and latitude"));
    }
    for &link in links {
        let km = lengths[link].unwrap_or(usual);
        let link = &mut network.graph[link];
        link.modules = modules_at(km);
        if link.is_new_route && link.setup_cost == 0.0 {
            link.setup_cost = tidy(setup.at(km));
        }
        if link.modules.iter().map(|module| module.cost).chain([link.setup_cost]).any(|cost| cost > MAX_MAGNITUDE) {
            return Err(ReadError::new(format!(
                "at {km} km, a module of link `{}` costs more than the limit of {MAX_MAGNITUDE:e}",
                link.name
            )));
        }
    }
    Ok(())
}
