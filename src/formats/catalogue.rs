//! Best-known costs, found by a fingerprint of the network's numbers. The search never sees them.

use crate::problem::{Network, Periods, Problem, Restriction, Rules};

const CATALOGUE: &str = include_str!("../../assets/best-known.tsv");

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct BestKnown {
    pub cost: f64,
    pub proven: bool,
    pub source: String,
}

impl BestKnown {
    pub fn of(problem: &Problem) -> Option<Self> {
        let is_restricted = problem.restrictions.values().any(|restriction| *restriction != Restriction::Free);
        if is_restricted || problem.rules != Rules::default() || problem.limits_delay() {
            return None;
        }
        let fingerprint = fingerprint(&problem.network);
        let model = problem.model.to_string();
        CATALOGUE.lines().find_map(|line| match line.split('\t').collect::<Vec<_>>()[..] {
            [_, known, code, cost, proven, source] if known == fingerprint && code == model => {
                Some(Self { cost: cost.parse().ok()?, proven: proven == "yes", source: source.into() })
            }
            _ => None,
        })
    }

    /// How far `cost` lies above this one, in percent.
    pub fn gap(&self, cost: f64) -> Option<f64> {
        let excess = cost - self.cost;
        if excess.abs() <= self.tolerance() {
            return Some(0.0);
        }
        (self.cost > 0.0).then(|| 100.0 * excess / self.cost)
    }

    pub fn is_beaten_by(&self, cost: f64) -> bool {
        cost < self.cost - self.tolerance()
    }

    /// Costs are recorded to the cent.
    fn tolerance(&self) -> f64 {
        (1e-5 * self.cost).min(0.006).max(1e-12 * self.cost)
    }
}

/// Stored files hold these hashes, so they must never change, as a library's may.
pub(super) fn mix(numbers: impl IntoIterator<Item = u64>) -> u64 {
    numbers.into_iter().fold(0x9e37_79b9_7f4a_7c15, |hash: u64, number| {
        let hash = (hash ^ number).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        (hash ^ hash >> 29).wrapping_mul(0x94d0_49bb_1331_11eb).rotate_left(31)
    })
}

pub(super) fn unordered(hashes: impl Iterator<Item = u64>) -> u64 {
    hashes.fold(0, u64::wrapping_add)
}

/// A hash of all that bears on the cost of a design. The format, coordinates, order of the records, and the names of
/// links and demands do not change it; nodes are told apart by their names.
pub(crate) fn fingerprint(network: &Network) -> String {
    let nodes = network.per_node(|node| mix(network[node].name.text.bytes().map(u64::from)));
    let links = network.per_link(|id| {
        let link = &network[id];
        let (source, target) = network.ends(id);
        let modules =
            unordered(link.modules.iter().map(|module| mix([module.capacity.to_bits(), module.cost.to_bits()])));
        let figures = [link.preinstalled, link.preinstalled_cost, link.routing_cost, link.setup_cost].map(f64::to_bits);
        let surplus = link.surplus.map(f64::to_bits).into_iter().filter(|_| link.has_surplus());
        mix([nodes[source], nodes[target], modules].into_iter().chain(figures).chain(surplus))
    });
    let demands = network.demands.iter().filter(|&(id, _)| network.peak_value(id) > 0.0).map(|(id, demand)| {
        let of_periods =
            |periods: &Periods| mix(periods.names().ids().map(|period| periods.value(period, id).to_bits()));
        let value = network.periods.as_ref().map_or(demand.value.to_bits(), of_periods);
        let paths = unordered(demand.paths.iter().map(|path| mix(path.links.iter().map(|&link| links[link]))));
        let hops = demand.max_hops.unwrap_or(0) as u64;
        mix([nodes[demand.source], nodes[demand.target], demand.unit.to_bits(), value, hops, paths])
    });
    format!("{:016x}", mix([unordered(links.values().copied()), unordered(demands)]))
}
