//! WCS, the paper's Working Capacity Search: each demand in turn on its shortest path, buying what is lacking.

use super::draft::{Ask, Draft, Offer, Pricing, Unplaced};
use super::effort::Stop;
use super::heuristic::{DemandOrder, Heuristic, LinkLength};
use super::step::{Placement, Purchase};
use crate::design::{Design, Flow};
use crate::problem::{
    CapacityModel, DemandId, DemandMap, Hop, LinkId, LinkMap, Module, Modules, Path, Problem, Restriction,
    Survivability,
};
use crate::solver::tolerance::TINY_PRICE;

/// The weight of a length that only decides between paths that are otherwise alike.
const TIE_BREAK: f64 = 1e-7;

/// A link's length is its lowest cost per unit of traffic.
pub(super) fn lengths(problem: &Problem) -> impl Pricing + use<> {
    with_last_resort(problem, &plain_lengths(problem, LinkLength::Cost))
}

/// A link that cannot grow enough is a last resort, and is left overloaded for the repair.
fn with_last_resort(problem: &Problem, lengths: &LinkMap<f64>) -> impl Pricing + use<> {
    let links = problem.network.per_link(|link| (lengths[link], problem.ladders[link].max_capacity()));
    let last_resort = lengths.values().copied().fold(TINY_PRICE, f64::max) * problem.network.node_count() as f64;
    move |ask: Ask| {
        let (length, max_capacity) = links[ask.link];
        let room = max_capacity - ask.load;
        if room >= ask.least {
            Offer { price: length, takes: room }
        } else {
            Offer { price: length + last_resort, takes: f64::INFINITY }
        }
    }
}

/// What the traffic would add to each link's cost. Where that is the same, `rates` decide.
fn marginal(problem: &Problem, rates: &LinkMap<f64>) -> impl Pricing {
    let fixed = with_last_resort(problem, rates);
    let offers = problem.network.graph.edge_weights();
    let dearest = offers.map(|link| link.modules.iter().fold(link.setup_cost, |sum, module| sum + module.cost));
    let last_resort = dearest.fold(0.0, f64::max) * problem.network.node_count() as f64;
    move |ask: Ask| {
        let Ask { link, level, load, amount, least, .. } = ask;
        let offer = fixed(ask);
        let ladder = &problem.ladders[link];
        if ladder.max_capacity() - load < least {
            return Offer { price: offer.price + last_resort / amount, ..offer };
        }
        let more = ladder.cover(load + amount.min(offer.takes), problem.tolerance).cost - level.cost;
        Offer { price: more.max(0.0) / amount + problem.network[link].routing_cost + TIE_BREAK * offer.price, ..offer }
    }
}

fn plain_lengths(problem: &Problem, kind: LinkLength) -> LinkMap<f64> {
    let lengths = match kind {
        LinkLength::Cost | LinkLength::Marginal => problem.network.per_link(|link| problem.unit_cost(link)),
        LinkLength::Hops => problem.network.per_link(|_| 1.0),
        LinkLength::Km => {
            let km = problem.network.lengths();
            let mean = km.values().flatten().sum::<f64>() / km.values().flatten().count().max(1) as f64;
            km.map(|km| km.unwrap_or(mean))
        }
    };
    // The small addend prefers fewer links where links have no length.
    let addend = problem.ordinary_links().map(|link| lengths[link]).fold(TINY_PRICE, f64::max) * TIE_BREAK;
    lengths.map(|length| length + addend)
}

fn in_order(problem: &Problem, order: DemandOrder, seed: u64) -> Vec<DemandId> {
    let mut demands: Vec<DemandId> = problem.demands().collect();
    match order {
        DemandOrder::File => {}
        DemandOrder::Largest => demands.sort_by(|&a, &b| problem.traffic(b).total_cmp(&problem.traffic(a))),
        DemandOrder::Smallest => demands.sort_by(|&a, &b| problem.traffic(a).total_cmp(&problem.traffic(b))),
        DemandOrder::Random => fastrand::Rng::with_seed(seed).shuffle(&mut demands),
    }
    demands
}

/// Each demand's shortest path while no link is full, from one tree for each source. `None` where the model forbids it.
fn shortest_paths(draft: &mut Draft, lengths: &LinkMap<f64>, stop: &Stop) -> DemandMap<Option<Path>> {
    let problem = &draft.problem;
    let finder = &mut draft.finder;
    let network = &problem.network;
    let mut paths = network.demands.map(|_| None);
    if problem.model.listed_paths || problem.model.survivability == Survivability::Dedicated {
        return paths;
    }
    let mut by_source = network.per_node(|_| Vec::new());
    for demand in problem.demands() {
        by_source[network[demand].source].push(demand);
    }
    for (source, demands) in by_source.iter().filter(|(_, demands)| demands.len() > 1) {
        if stop.is_due() {
            break;
        }
        finder.grow_tree(source, |hop| lengths[hop.link()]);
        for &demand in demands {
            paths[demand] = finder.path_to(network[demand].target).filter(|path| problem.admits(demand, path));
        }
    }
    paths
}

/// Routes every demand in the empty `draft`, and returns the modules bought on the way. Each step is added to `record`.
pub(super) fn wcs(
    draft: &mut Draft,
    heuristic: Heuristic,
    seed: u64,
    mut record: Option<&mut Vec<Placement>>,
    stop: &Stop,
) -> Result<LinkMap<Modules>, Unplaced> {
    let problem = draft.problem.clone();
    let plain = plain_lengths(&problem, heuristic.link_length);
    let fixed = with_last_resort(&problem, &plain);
    let marginal = marginal(&problem, &plain);
    let is_fixed = heuristic.link_length != LinkLength::Marginal;
    let lengths = |ask: Ask| if is_fixed { fixed(ask) } else { marginal(ask) };
    let mut modules = Design::empty(&problem).modules;
    let mut shortest =
        if is_fixed { shortest_paths(draft, &plain, stop) } else { problem.network.demands.map(|_| None) };
    let mut costs = draft.levels().map(|level| level.cost);
    let mut cost: f64 = costs.values().sum();
    for demand in in_order(&problem, heuristic.demand_order, seed) {
        if stop.is_due() {
            return Err(Unplaced::Stopped);
        }
        let traffic = problem.traffic(demand);
        let period = problem.period_of(demand);
        let has_room =
            |&hop: &Hop| problem.ladders[hop.link()].max_capacity() - draft.loads().on_hop(hop, period) >= traffic;
        let is_placed = match shortest[demand].take().filter(|path| traffic > 0.0 && path.iter().all(has_room)) {
            Some(path) => draft.add_protected(demand, Flow::new(traffic, path), &lengths),
            None => draft.place(demand, traffic, usize::MAX, &lengths),
        };
        if !is_placed {
            return Err(Unplaced::NoRoute(demand));
        }
        draft.commit();
        let mut purchases = Vec::new();
        for link in draft.flows()[demand].iter().flat_map(|flow| flow.hops()).map(|hop| hop.link()) {
            let load = draft.load(link);
            let mut level = problem.level_of(link, &modules[link]);
            if load - level.capacity > problem.tolerance {
                let purchase = buy(&problem, link, &modules[link], load, load - level.capacity);
                modules[link] = purchase.after.clone();
                level = problem.level_of(link, &purchase.after);
                purchases.push(purchase);
            }
            let link_cost = problem.link_cost(link, level, load);
            cost += link_cost - costs[link];
            costs[link] = link_cost;
        }
        if let Some(record) = &mut record
            && traffic > 0.0
        {
            record.push(Placement { demand, purchases, cost });
        }
    }
    Ok(modules)
}

/// Adds modules for the capacity that the link lacks, and then applies ImproveModule.
fn buy(problem: &Problem, link: LinkId, before: &Modules, load: f64, lack: f64) -> Purchase {
    let ladder = &problem.ladders[link];
    // Under the other models there is nothing to choose, or to swap.
    let has_choice = problem.model.capacities == CapacityModel::Modular
        && ladder.best_module().is_some()
        && problem.restrictions[link] == Restriction::Free;
    let bought = if has_choice {
        before.iter().chain(problem.modules_for(link, ladder.ground().capacity + lack).iter()).collect()
    } else {
        problem.modules_for(link, load)
    };
    let mut after = bought.clone();
    if has_choice {
        improve_module(&mut after, &problem.network[link].modules);
    }
    Purchase { link, lack, before: before.clone(), bought, after }
}

/// The paper's ImproveModule: swaps α modules of one type for one of another that costs no more and carries no less.
fn improve_module(modules: &mut Modules, offer: &[Module]) {
    while swap_once(modules, offer) {}
}

/// Makes the first swap that pays, as many times as the modules allow. False if none pays.
fn swap_once(modules: &mut Modules, offer: &[Module]) -> bool {
    for (held, count) in modules.clone().iter() {
        for &larger in offer.iter().filter(|other| other.capacity > held.capacity) {
            let alpha = (larger.capacity / held.capacity).floor().min(count);
            if larger.cost <= alpha * held.cost {
                let times = (count / alpha).floor();
                modules.add(held, -alpha * times);
                modules.add(larger, times);
                return true;
            }
        }
    }
    false
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn improve_module_swaps_only_when_it_costs_no_more() {
        let [small, large] = [Module { capacity: 155.0, cost: 1.0 }, Module { capacity: 622.0, cost: 3.0 }];
        let improved = |count: f64| {
            let mut modules = Modules::from_iter([(small, count)]);
            improve_module(&mut modules, &[small, large]);
            modules.iter().collect::<Vec<_>>()
        };
        assert_eq!(improved(2.0), [(small, 2.0)]);
        assert_eq!(improved(3.0), [(large, 1.0)]);
        assert_eq!(improved(9.0), [(large, 2.0), (small, 1.0)]);
    }
}
