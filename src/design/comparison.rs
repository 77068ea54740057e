//! A design beside a baseline: the links that changed, the modules to order, and the cost by part.

use super::{CostParts, Design, LinkUse, link_uses};
use crate::problem::{LinkId, LinkMap, Modules, Problem};

/// A design of the same links to compare with.
#[derive(Clone, Debug)]
pub(crate) struct Baseline {
    pub name: String,
    pub modules: LinkMap<Modules>,
    pub uses: LinkMap<LinkUse>,
}

#[derive(Clone, Debug)]
pub(crate) struct LinkDifference {
    pub link: LinkId,
    pub before: Modules,
    pub after: Modules,
    /// Before and after.
    pub capacity: [f64; 2],
    pub cost: [f64; 2],
}

#[derive(Clone, Debug)]
pub(crate) struct Comparison {
    /// The baseline's.
    pub name: String,
    pub before: CostParts,
    pub after: CostParts,
    /// Those whose modules differ.
    pub links: Vec<LinkDifference>,
}

impl Baseline {
    pub fn of(name: String, problem: &Problem, design: &Design) -> Self {
        Self { name, modules: design.modules.clone(), uses: link_uses(problem, design) }
    }
}

impl LinkDifference {
    pub fn to_order(&self) -> Modules {
        self.after.without(&self.before)
    }

    /// A module is priced for its link, so one that is freed here fills no order elsewhere.
    pub fn freed(&self) -> Modules {
        self.before.without(&self.after)
    }
}

impl Comparison {
    pub fn of(baseline: &Baseline, modules: &LinkMap<Modules>, uses: &LinkMap<LinkUse>) -> Self {
        let links = modules.iter().filter(|&(link, after)| *after != baseline.modules[link]).map(|(link, after)| {
            let both = [&baseline.uses[link], &uses[link]];
            LinkDifference {
                link,
                before: baseline.modules[link].clone(),
                after: after.clone(),
                capacity: both.map(|used| used.capacity),
                cost: both.map(|used| used.cost.total()),
            }
        });
        Self {
            name: baseline.name.clone(),
            before: CostParts::of(&baseline.uses),
            after: CostParts::of(uses),
            links: links.filter(|changed| !changed.to_order().is_empty() || !changed.freed().is_empty()).collect(),
        }
    }

    pub fn order_cost(&self) -> f64 {
        self.links.iter().fold(0.0, |sum, changed| sum + changed.to_order().cost())
    }

    pub fn freed_cost(&self) -> f64 {
        self.links.iter().fold(0.0, |sum, changed| sum + changed.freed().cost())
    }
}
