//! WCS, the paper's Working Capacity Search: each demand in turn on its shortest path, buying what is lacking.

use super::draft::{Ask, Draft, Offer, Pricing, Unplaced};
use super::effort::Stop;
use crate::design::Design;
use crate::problem::{CapacityModel, LinkId, LinkMap, Module, Modules, Problem};

/// A link's length is its lowest cost per unit of traffic. One that cannot grow enough is a last resort, and is left
/// overloaded for the repair.
pub(super) fn lengths(problem: &Problem) -> impl Pricing + use<> {
    let dearest = problem.links().map(|link| problem.unit_cost(link)).fold(1e-100, f64::max);
    let addend = problem.ordinary_links().map(|link| problem.unit_cost(link)).fold(1e-100, f64::max) * 1e-7;
    // The small addend prefers fewer links where links cost nothing.
    let links =
        problem.network.per_link(|link| (problem.unit_cost(link) + addend, problem.ladders[link].max_capacity()));
    let last_resort = dearest * problem.network.node_count() as f64;
    move |ask: Ask| match links[ask.link] {
        (length, most) if most - ask.load >= ask.least => Offer { price: length, takes: most - ask.load },
        (length, _) => Offer { price: length + last_resort, takes: f64::INFINITY },
    }
}

/// Routes every demand in the empty `draft`, and returns the modules bought on the way.
pub(super) fn wcs(draft: &mut Draft, stop: &Stop) -> Result<LinkMap<Modules>, Unplaced> {
    let problem = draft.problem.clone();
    let lengths = lengths(&problem);
    let mut modules = Design::empty(&problem).modules;
    for demand in problem.demands() {
        if stop.is_due() {
            return Err(Unplaced::Stopped);
        }
        if !draft.place(demand, problem.traffic(demand), usize::MAX, &lengths) {
            return Err(Unplaced::NoRoute(demand));
        }
        draft.commit();
        for link in draft.flows()[demand].iter().flat_map(|flow| flow.hops()).map(|hop| hop.link()) {
            let unused = problem.level_of(link, &modules[link]).capacity - draft.load(link);
            if unused < -problem.tolerance {
                buy(&problem, link, &mut modules[link], draft.load(link), -unused);
            }
        }
    }
    Ok(modules)
}

fn buy(problem: &Problem, link: LinkId, modules: &mut Modules, load: f64, lack: f64) {
    let ladder = &problem.ladders[link];
    if problem.model.capacities != CapacityModel::Modular || ladder.best_module().is_none() {
        // Under the other models there is nothing to choose, or to swap.
        *modules = problem.modules_for(link, load);
        return;
    }
    for (module, count) in problem.modules_for(link, ladder.ground().capacity + lack).iter() {
        modules.add(module, count);
    }
    improve_module(modules, &problem.network[link].modules);
}

/// The paper's ImproveModule: swaps α modules of one type for one of another that costs no more and carries no less.
fn improve_module(modules: &mut Modules, offer: &[Module]) {
    let swap = |modules: &Modules| {
        let pairs = modules.iter().flat_map(|(held, count)| offer.iter().map(move |&other| (held, count, other)));
        pairs.filter(|(held, _, other)| other.capacity > held.capacity).find_map(|(held, count, other)| {
            let alpha = (other.capacity / held.capacity).floor().min(count);
            (other.cost <= alpha * held.cost).then_some((held, alpha, other, (count / alpha).floor()))
        })
    };
    while let Some((held, alpha, other, times)) = swap(modules) {
        modules.add(held, -alpha * times);
        modules.add(other, times);
    }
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
