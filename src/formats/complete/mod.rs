//! What a file may lack, or have twice: links, prices and traffic.

mod candidates;
mod directions;
mod geography;
mod gravity;
mod magnitudes;
mod prices;

pub(super) use directions::Opposed;
pub(crate) use prices::price_new_link;

use super::builder::Listing;
use super::{ReadError, ReadOptions, positions};
use crate::problem::{Assumption, LinkModel, Network, PriceList};

/// With no traffic given, there is this much for each node: about one small module's worth.
const DEFAULT_TRAFFIC_A_NODE: f64 = 10.0;

/// What kind of file a network came from.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Origin {
    /// It states a whole problem, and means its links as they stand.
    Problem,
    Tables,
    /// A table of links on its own, with their capacities. Its traffic is assumed.
    Links,
    /// A graph or a list of sites. What it lacks is assumed.
    Topology,
}

impl ReadOptions {
    /// Whether opposed links become one.
    pub(super) fn merges(&self, listing: Listing, own_links: LinkModel) -> bool {
        let is_bidirected = self.links.unwrap_or(own_links) == LinkModel::Bidirected;
        self.merge_directions || listing == Listing::Directions && is_bidirected
    }
}

pub(super) fn complete(
    network: &mut Network,
    origin: Origin,
    listing: Listing,
    prices: Option<PriceList>,
    options: &ReadOptions,
) -> Result<(), ReadError> {
    let links = settle_directions(network, origin, listing, options)?;
    network.note_all(positions::disagreement(network));
    if origin == Origin::Topology || prices.is_some() || options.candidates.is_some() {
        network.note_all(positions::doubt(network));
        geography::place_from_neighbours(network);
    }
    let has_assumed_prices = origin == Origin::Topology || network.assumption(Assumption::Prices).is_some();
    if let Some(count) = options.candidates {
        if prices.is_none() && !has_assumed_prices {
            let error = ReadError::new("--candidates makes links with no modules");
            return Err(error.hint("give a price list with --prices"));
        }
        candidates::add(network, count, links)?;
    }
    match prices {
        Some(prices) => prices::offer(network, prices, options.prices.is_some())?,
        None if has_assumed_prices => {
            // In a table, a link may have capacity and no offer on purpose.
            let mut bare = prices::bare_links(network);
            bare.retain(|&link| origin == Origin::Topology || network[link].preinstalled == 0.0);
            if !bare.is_empty() {
                prices::offer_defaults(network, &bare)?;
            }
        }
        None => {}
    }
    if origin != Origin::Problem {
        network.note_all(positions::free_links(network));
    }
    network.model.setup_costs |= network.has_routes_to_pay_for();
    assume_traffic(network, origin, links, options)?;
    network.note_all(magnitudes::warning(network));
    Ok(())
}

/// Merges or splits links to suit the kind that they will have, which is returned.
fn settle_directions(
    network: &mut Network,
    origin: Origin,
    listing: Listing,
    options: &ReadOptions,
) -> Result<LinkModel, ReadError> {
    let opposed = Opposed::of(network);
    if !network.is_sndlib {
        if let Some(links) = options.links {
            network.state_links(links);
        } else if options.merge_directions && opposed.are_any() {
            network.state_links(LinkModel::Bidirected);
        }
    }
    let links = options.links.unwrap_or(network.model.links);
    // A file that states a whole problem may well have a few opposed links that are really two.
    let may_be_cables = origin != Origin::Problem || opposed.are_all();
    if options.merges(listing, links) {
        if options.links == Some(LinkModel::Directed) {
            let error = ReadError::new("--merge-directions cannot go with directed links");
            return Err(error.hint("leave it out, or give --links bidirected"));
        }
        directions::merge(network, &opposed);
    } else if links != LinkModel::Directed && may_be_cables {
        network.note_all(opposed.warning(network));
    }
    directions::fit_to(network, links);
    Ok(links)
}

/// That of a gravity model, if it is asked for or there is none.
fn assume_traffic(
    network: &mut Network,
    origin: Origin,
    links: LinkModel,
    options: &ReadOptions,
) -> Result<(), ReadError> {
    if options.gives_demands() {
        network.forget(Assumption::Traffic);
    }
    let lacks_traffic = matches!(origin, Origin::Topology | Origin::Links) && network.demands.len() == 0;
    let default_total = lacks_traffic.then(|| DEFAULT_TRAFFIC_A_NODE * network.node_count() as f64);
    let Some(total) = options.gravity.or(default_total) else { return Ok(()) };
    let has_weights = network.graph.node_weights().any(|node| node.weight.is_some());
    let spread =
        if has_weights { "by the nodes' weights" } else { "and all its demands are equal, since no node has a weight" };
    let remedy = if options.gravity.is_some() { "" } else { "; give yours with --demands FILE or --gravity TOTAL" };
    let words = format!("traffic is assumed: a gravity model's, {total} in all, {spread}{remedy}");
    network.assume(Assumption::Traffic, words);
    network.periods = None;
    gravity::replace_demands(network, total, links)
}
