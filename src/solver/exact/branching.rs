//! How to split a node: on a link's level, or on the share of a commodity that takes some of its routes.

use std::collections::HashMap;

use super::PARAMETERS;
use super::domain::Domain;
use super::flow_limit::{Bundle, FlowLimit};
use super::formulation::Formulation;
use super::point::{Point, fraction};
use crate::problem::LinkId;

#[derive(Clone, Copy, Debug)]
pub(super) struct Branch {
    split: Split,
    /// Downward and upward: how far the point has to move, as a share of the incumbent's cost.
    distances: [f64; 2],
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
enum Kind {
    Level(LinkId),
    Load(LinkId),
    Flow(usize),
}

/// Downward and upward: the sum of the bound's rises for the distance moved, and their number.
#[derive(Default)]
pub(super) struct Pseudocosts(HashMap<Kind, [(f64, f64); 2]>);

impl Branch {
    fn kind(&self) -> Kind {
        match self.split {
            Split::Level { link, .. } => Kind::Level(link),
            Split::Load { link, .. } => Kind::Load(link),
            Split::Flow { commodity, .. } => Kind::Flow(commodity),
        }
    }

    pub fn apply(&self, formulation: &Formulation, is_up: bool, domain: &mut Domain) {
        match self.split {
            Split::Level { link, step } if is_up => domain.spans[link].first = step,
            Split::Level { link, step } => {
                let span = &mut domain.spans[link];
                (span.last, span.most) = (step - 1, span.most.min(formulation.step_cost(link).capacity(step - 1)));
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

impl Pseudocosts {
    /// Takes note that one side of the branch raised the bound by this share of the incumbent's cost.
    pub fn record(&mut self, branch: &Branch, is_up: bool, rise: f64) {
        let (sum, count) = &mut self.0.entry(branch.kind()).or_default()[usize::from(is_up)];
        (*sum, *count) = (*sum + rise, *count + branch.distances[usize::from(is_up)]);
    }

    fn estimates(&self, branch: &Branch) -> [f64; 2] {
        let seen = self.0.get(&branch.kind()).copied().unwrap_or_default();
        let prior = match branch.split {
            Split::Flow { .. } => PARAMETERS.flow_pseudocost,
            _ => PARAMETERS.link_pseudocost,
        };
        [0, 1].map(|way| {
            let (distance, (sum, count)) = (branch.distances[way], seen[way]);
            distance * (sum + prior * distance) / (count + distance)
        })
    }

    /// The branch that is expected to raise the bound most, and whether its upward side is the cheaper.
    pub fn choose(
        &self,
        formulation: &Formulation,
        domain: &Domain,
        point: &Point,
        incumbent: f64,
    ) -> Option<(Branch, bool)> {
        let links = domain.spans.ids().filter_map(|link| {
            on_level(formulation, domain, point, link, incumbent)
                .or_else(|| on_load(formulation, domain, point, link, incumbent))
        });
        let flows =
            (0..formulation.commodities.len()).filter_map(|commodity| on_flow(formulation, domain, point, commodity));
        let scored = links.chain(flows).map(|branch| (branch, self.estimates(&branch)));
        let (branch, [down, up]) = scored.max_by(|(_, a), (_, b)| (a[0] * a[1]).total_cmp(&(b[0] * b[1])))?;
        Some((branch, up < PARAMETERS.upward_bias * down))
    }
}

/// A branch on the link, if its load costs more than the point pays.
fn on_level(formulation: &Formulation, domain: &Domain, point: &Point, link: LinkId, incumbent: f64) -> Option<Branch> {
    let (cost, span) = (formulation.step_cost(link), domain.spans[link]);
    let load = point.loads[link].min(span.most);
    let needed = whole_load_above(formulation, load, span.most).unwrap_or(load);
    let step = Some(cost.step(needed).min(span.last)).filter(|&step| step > span.first)?;
    let paid: f64 = point.mixes[link].iter().map(|(share, vertex)| share * vertex.cost).sum();
    let up = Some((cost.cost(step, needed) - paid) / incumbent).filter(|&up| up > 1e-9)?;
    let (threshold, top) = (cost.capacity(step - 1), cost.capacity(step).min(span.most));
    let height = (cost.cost(step, top) - cost.cost(step - 1, threshold)) / incumbent;
    let down = ((load - threshold) / (top - threshold) * height).max(1e-6 * up).min(1.0);
    Some(Branch { split: Split::Level { link, step }, distances: [down, up] })
}

/// The next load that whole routing units can make, unless this is one.
fn whole_load_above(formulation: &Formulation, load: f64, most: f64) -> Option<f64> {
    let grain = Some(formulation.grain).filter(|&grain| grain > 0.0)?;
    fraction(load / grain, most / grain).map(|_| (load / grain).ceil() * grain)
}

/// A branch on the link's load, if it pays for a part of a routing unit. It settles that for all states at once.
fn on_load(formulation: &Formulation, domain: &Domain, point: &Point, link: LinkId, incumbent: f64) -> Option<Branch> {
    let (cost, span) = (formulation.step_cost(link), domain.spans[link]);
    let load = point.loads[link].min(span.most).max(span.least);
    let above = whole_load_above(formulation, load, span.most)?;
    let at = |load: f64| cost.cost(span.first.max(cost.step(above).min(span.last)), load) / incumbent;
    let distances = [at(load) - at(above - formulation.grain), at(above) - at(load)];
    (distances[1] > 1e-9).then_some(Branch { split: Split::Load { link, load: above }, distances })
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
    Some(Branch { split, distances: [fraction * weight, (1.0 - fraction) * weight] })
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
    Some(Branch { split, distances: [0.0; 2] })
}
