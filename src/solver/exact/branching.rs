//! How to split a node: on a link's level, or on the share of a commodity that takes some of its routes.

use super::PARAMETERS;
use super::domain::Domain;
use super::flow_limit::{Bundle, FlowLimit};
use super::formulation::Formulation;
use super::point::{Point, fraction};
use crate::problem::LinkId;
use crate::solver::branching::{Pseudocosts, Side, Sides};
use crate::solver::tolerance::{LEAST_DISTANCE, ROUNDING};

#[derive(Clone, Copy, Debug)]
pub(super) struct Branch {
    split: Split,
    /// How far the point has to move, as a share of the incumbent's cost.
    pub distances: Sides<f64>,
}

#[derive(Clone, Copy, Debug)]
enum Split {
    /// The link stays below this step, or has at least it.
    Level { link: LinkId, step: usize },
    /// The link's load stays below this, or is at least it.
    Load { link: LinkId, load: f64 },
    /// The bundle has fewer than `least` of the commodity's `pieces`, or at least that many.
    Flow { commodity: usize, bundle: Bundle, least: f64, pieces: f64 },
}

/// Splits of one kind are expected to raise the bound alike.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    Level(LinkId),
    Load(LinkId),
    Flow(usize),
}

impl Branch {
    pub fn kind(&self) -> Kind {
        match self.split {
            Split::Level { link, .. } => Kind::Level(link),
            Split::Load { link, .. } => Kind::Load(link),
            Split::Flow { commodity, .. } => Kind::Flow(commodity),
        }
    }

    pub fn apply(&self, formulation: &Formulation, side: Side, domain: &mut Domain) {
        let is_up = side == Side::Up;
        match self.split {
            Split::Level { link, step } if is_up => domain.spans[link].first = step,
            Split::Level { link, step } => {
                let span = &mut domain.spans[link];
                span.last = step - 1;
                span.most = span.most.min(formulation.step_cost(link).capacity(step - 1));
            }
            Split::Load { link, load } if is_up => domain.spans[link].least = load,
            Split::Load { link, load } => domain.spans[link].most = load - formulation.grain,
            Split::Flow { commodity, bundle, least, pieces } => {
                let limit = if is_up { least } else { least - 1.0 };
                if limit == if is_up { pieces } else { 0.0 } {
                    for route in formulation.commodities[commodity].routes.clone() {
                        domain.allowed[route] &= bundle.contains(formulation, route) == is_up;
                    }
                } else {
                    domain.limits.push(FlowLimit { commodity, bundle, share: limit / pieces, is_lower: is_up });
                }
            }
        }
    }
}

/// The branch that is expected to raise the bound most, and its more promising side.
pub(super) fn choose(
    pseudocosts: &Pseudocosts<Kind>,
    formulation: &Formulation,
    domain: &Domain,
    point: &Point,
    incumbent: f64,
) -> Option<(Branch, Side)> {
    let links = domain.spans.ids().filter_map(|link| {
        on_level(formulation, domain, point, link, incumbent)
            .or_else(|| on_load(formulation, domain, point, link, incumbent))
    });
    let flows =
        (0..formulation.commodities.len()).filter_map(|commodity| on_flow(formulation, domain, point, commodity));
    let scored = links
        .map(|branch| (branch, PARAMETERS.link_pseudocost))
        .chain(flows.map(|branch| (branch, PARAMETERS.flow_pseudocost)));
    let scored = scored.map(|(branch, prior)| (branch, pseudocosts.estimates(branch.kind(), branch.distances, prior)));
    let (branch, estimates) = scored.max_by(|(_, a), (_, b)| (a.down * a.up).total_cmp(&(b.down * b.up)))?;
    Some((branch, estimates.more_promising()))
}

/// A branch on the link, if its load costs more than the point pays.
fn on_level(formulation: &Formulation, domain: &Domain, point: &Point, link: LinkId, incumbent: f64) -> Option<Branch> {
    let cost = formulation.step_cost(link);
    let span = domain.spans[link];
    let load = point.loads[link].min(span.most);
    let needed = whole_load_above(formulation, load, span.most).unwrap_or(load);
    let step = Some(cost.step(needed).min(span.last)).filter(|&step| step > span.first)?;
    let paid: f64 = point.mixes[link].iter().map(|(share, vertex)| share * vertex.cost).sum();
    let up = Some((cost.cost(step, needed) - paid) / incumbent).filter(|&up| up > ROUNDING)?;
    let threshold = cost.capacity(step - 1);
    let top = cost.capacity(step).min(span.most);
    let height = (cost.cost(step, top) - cost.cost(step - 1, threshold)) / incumbent;
    let down = ((load - threshold) / (top - threshold) * height).max(LEAST_DISTANCE * up).min(1.0);
    Some(Branch { split: Split::Level { link, step }, distances: Sides { down, up } })
}

/// The next load that whole routing units can make, unless this is one.
fn whole_load_above(formulation: &Formulation, load: f64, most: f64) -> Option<f64> {
    let grain = Some(formulation.grain).filter(|&grain| grain > 0.0)?;
    fraction(load / grain, most / grain).map(|_| (load / grain).ceil() * grain)
}

/// A branch on the link's load, if it pays for a part of a routing unit. It settles that for all states at once.
fn on_load(formulation: &Formulation, domain: &Domain, point: &Point, link: LinkId, incumbent: f64) -> Option<Branch> {
    let cost = formulation.step_cost(link);
    let span = domain.spans[link];
    let load = point.loads[link].min(span.most).max(span.least);
    let above = whole_load_above(formulation, load, span.most)?;
    let at = |load: f64| cost.cost(span.first.max(cost.step(above).min(span.last)), load) / incumbent;
    let distances = Sides { down: at(load) - at(above - formulation.grain), up: at(above) - at(load) };
    (distances.up > ROUNDING).then_some(Branch { split: Split::Load { link, load: above }, distances })
}

/// A branch on the commodity, if it is not in whole pieces. Splitting on a link divides the routes more evenly than
/// splitting on one route, which is left for when every link has whole pieces.
fn on_flow(formulation: &Formulation, domain: &Domain, point: &Point, number: usize) -> Option<Branch> {
    let commodity = Some(&formulation.commodities[number]).filter(|commodity| !point.is_whole(commodity))?;
    let pieces = commodity.pieces?;
    let used: Vec<usize> = commodity.routes.clone().filter(|&route| point.shares[route] > 0.0).collect();
    let most_fractional = |bundles: &mut dyn Iterator<Item = Bundle>| {
        let counted = bundles.filter_map(|bundle| {
            let members = used.iter().filter(|&&route| bundle.contains(formulation, route));
            let count = pieces * members.map(|&route| point.shares[route]).sum::<f64>();
            Some((bundle, count, fraction(count, pieces)?))
        });
        counted.min_by(|a, b| (a.2 - 0.5).abs().total_cmp(&(b.2 - 0.5).abs()))
    };
    let rows = used.iter().flat_map(|&route| &formulation.routes[route].crossings);
    let (bundle, count, fraction) = most_fractional(&mut rows.map(|&(row, _)| Bundle::Across(row)))
        .or_else(|| most_fractional(&mut used.iter().copied().map(Bundle::One)))?;
    // A limit that the program has bought off cannot be split on again.
    let is_broken = |limit: &FlowLimit| {
        (limit.commodity, limit.bundle) == (number, bundle) && (limit.share * pieces > count) == limit.is_lower
    };
    if domain.limits.iter().any(is_broken) {
        return None;
    }
    let total: f64 = formulation.commodities[..formulation.demands].iter().map(|commodity| commodity.traffic).sum();
    let weight = commodity.traffic / pieces / total;
    let split = Split::Flow { commodity: number, bundle, least: count.ceil(), pieces };
    Some(Branch { split, distances: Sides { down: fraction * weight, up: (1.0 - fraction) * weight } })
}

/// A branch for where the program sees nothing wrong, yet proves too little: figures too far apart for the simplex.
/// It settles the largest single-path commodity that has a choice, so that propagation can take over.
pub(super) fn last_resort(formulation: &Formulation, domain: &Domain, point: &Point) -> Option<Branch> {
    let open =
        formulation.commodities.iter().enumerate().filter(|(_, commodity)| {
            commodity.pieces == Some(1.0) && domain.allowed_routes(commodity).nth(1).is_some()
        });
    let (number, commodity) = open.min_by(|a, b| b.1.traffic.total_cmp(&a.1.traffic))?;
    let route = domain.allowed_routes(commodity).max_by(|&a, &b| point.shares[a].total_cmp(&point.shares[b]))?;
    let split = Split::Flow { commodity: number, bundle: Bundle::One(route), least: 1.0, pieces: 1.0 };
    Some(Branch { split, distances: Sides::default() })
}
