//! The rows of the program. Few of them bind at a time, so each is added only once a solution breaks it.

use super::PARAMETERS;
use super::domain::Domain;
use super::flow_limit::FlowLimit;
use super::formulation::{Formulation, Requirement};
use super::point::Point;
use super::step_cost::{Span, Vertex};
use crate::problem::{LinkId, LinkMap};
use crate::solver::tolerance::LAST_DIGITS;

/// A row that is missed by less than this, of a full link or a whole demand, is met as well as the simplex can.
const LEAST_VIOLATION: f64 = 2e-10;
/// A demand that is this many times a link's largest load counts as no larger, which keeps the basis well-conditioned.
const MAX_ENTRY: f64 = 1e8;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Constraint {
    /// The load on a capacity row, in the state whose commodities begin at `state`, is within the link's.
    Capacity {
        state: usize,
        row: usize,
    },
    /// Strong linking: the share of one commodity on a link is within what the link's level could hold of it alone.
    Linking {
        commodity: usize,
        link: LinkId,
    },
    /// Under shared protection, what does not stay on a working path takes a backup.
    Backups {
        commodity: usize,
    },
    /// The link's load is at least, or at most, this.
    Load {
        link: LinkId,
        load: f64,
        is_lower: bool,
    },
    Branch(FlowLimit),
}

fn sign(is_lower: bool) -> f64 {
    if is_lower { 1.0 } else { -1.0 }
}

/// The most of the commodity, as a share of it, that a link of this capacity can carry.
fn share_held(formulation: &Formulation, commodity: &Requirement, link: LinkId, capacity: f64) -> f64 {
    let problem = &formulation.problem;
    let one_way = match commodity.pieces {
        Some(pieces) => {
            ((capacity + problem.tolerance) * (1.0 + LAST_DIGITS) / commodity.traffic * pieces).floor() / pieces
        }
        None => capacity / commodity.traffic,
    };
    (one_way * (problem.capacity_rows.of_link(link).len() / problem.periods().len()) as f64).min(1.0)
}

/// A row reads: the entries of the routes, and of the link's vertices if it has a link, add up to at least `bound`.
/// `units` has the load that counts as 1 on each link.
impl Constraint {
    pub fn link(self, formulation: &Formulation) -> Option<LinkId> {
        match self {
            Self::Capacity { row, .. } => Some(formulation.problem.capacity_rows.link(row)),
            Self::Linking { link, .. } | Self::Load { link, .. } => Some(link),
            Self::Backups { .. } | Self::Branch(_) => None,
        }
    }

    pub fn bound(self, units: &LinkMap<f64>) -> f64 {
        match self {
            Self::Load { link, load, is_lower } => sign(is_lower) * load / units[link],
            Self::Branch(FlowLimit { share, is_lower, .. }) => sign(is_lower) * share,
            Self::Backups { .. } => 1.0,
            Self::Capacity { .. } | Self::Linking { .. } => 0.0,
        }
    }

    pub fn vertex_entry(self, formulation: &Formulation, units: &LinkMap<f64>, vertex: &Vertex) -> f64 {
        match self {
            Self::Capacity { row, .. } => vertex.load / units[formulation.problem.capacity_rows.link(row)],
            Self::Linking { commodity, link } => {
                share_held(formulation, &formulation.commodities[commodity], link, vertex.capacity)
            }
            Self::Load { link, is_lower, .. } => sign(is_lower) * vertex.load / units[link],
            Self::Backups { .. } | Self::Branch(_) => 0.0,
        }
    }

    pub fn route_entries(self, formulation: &Formulation, units: &LinkMap<f64>) -> Vec<(usize, f64)> {
        let Formulation { commodities, routes, .. } = formulation;
        let carriers = |commodity: usize| commodities[commodity].carriers.iter().copied();
        match self {
            Self::Capacity { state, row } => {
                let unit = units[formulation.problem.capacity_rows.link(row)];
                let of_commodity = |commodity: usize| {
                    let size = (commodities[commodity].traffic / unit).min(MAX_ENTRY);
                    carriers(commodity).map(move |route| (route, -size * routes[route].times_across(row)))
                };
                (state..state + formulation.demands).flat_map(of_commodity).filter(|entry| entry.1 != 0.0).collect()
            }
            Self::Linking { commodity, link } => {
                carriers(commodity).filter(|&route| routes[route].uses(link)).map(|route| (route, -1.0)).collect()
            }
            Self::Load { .. } => Vec::new(),
            Self::Backups { commodity } => carriers(commodity).map(|route| (route, 1.0)).collect(),
            Self::Branch(FlowLimit { commodity, bundle, is_lower, .. }) => {
                let members =
                    commodities[commodity].routes.clone().filter(|&route| bundle.contains(formulation, route));
                members.map(|route| (route, sign(is_lower))).collect()
            }
        }
    }
}

/// The new rows that the point breaks: for each link its worst capacity row and its worst linking row, and all others.
pub(super) fn violated(
    formulation: &Formulation,
    domain: &Domain,
    units: &LinkMap<f64>,
    point: &Point,
    is_new: impl Fn(Constraint) -> bool,
) -> Vec<Constraint> {
    let rows = formulation.problem.capacity_rows;
    let commodities = &formulation.commodities;
    let worst = |least: f64, candidates: &mut dyn Iterator<Item = (f64, Constraint)>| {
        let worse = |held: (f64, _), (violation, constraint)| {
            if violation > held.0 && is_new(constraint) { (violation, Some(constraint)) } else { held }
        };
        candidates.fold((least, None), worse).1
    };
    let mut violated = Vec::new();
    for (link, mix) in point.mixes.iter() {
        let provided: f64 = mix.iter().map(|(share, vertex)| share * vertex.load).sum();
        for row in rows.of_link(link).filter(|_| point.loads[link] > provided) {
            let mut overloads = formulation.states().enumerate().map(|(number, state)| {
                let overload = point.row_loads[number * rows.count() + row] - provided;
                (overload / units[link], Constraint::Capacity { state: state.start, row })
            });
            violated.extend(worst(LEAST_VIOLATION, &mut overloads));
        }
        if formulation.step_cost(link).has_whole_loads() {
            let Span { least, most, .. } = domain.spans[link];
            let limits = [(least - provided, least, true), (point.loads[link] - most, most, false)];
            let mut misses = limits
                .into_iter()
                .map(|(miss, load, is_lower)| (miss / units[link], Constraint::Load { link, load, is_lower }));
            violated.extend(worst(LEAST_VIOLATION, &mut misses));
        }
        if mix.len() > 1 {
            let mut excesses = commodities.iter().enumerate().filter_map(|(number, commodity)| {
                let used: f64 = point.usage[number * rows.count()..][rows.of_link(link)].iter().sum();
                let held =
                    mix.iter().map(|(share, vertex)| share * share_held(formulation, commodity, link, vertex.capacity));
                (used > 0.0).then(|| (used - held.sum::<f64>(), Constraint::Linking { commodity: number, link }))
            });
            violated.extend(worst(PARAMETERS.least_linking_violation, &mut excesses));
        }
    }
    let protected = (0..commodities.len()).filter(|&commodity| commodities[commodity].spared.is_some());
    let others = protected.map(|commodity| Constraint::Backups { commodity });
    violated.extend(others.chain(domain.limits.iter().copied().map(Constraint::Branch)).filter(|&constraint| {
        let entries = constraint.route_entries(formulation, units);
        let sum: f64 = entries.iter().map(|&(route, entry)| entry * point.shares[route]).sum();
        constraint.bound(units) - sum > LEAST_VIOLATION && is_new(constraint)
    }));
    violated
}
