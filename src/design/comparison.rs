//! A design beside a baseline: the links that changed, the modules to order, and the cost by part.

use super::{CostParts, Design, LinkUse, link_uses, peak_usage};
use crate::problem::{LinkId, LinkMap, MetricPair, Metrics, Modules, Problem};

/// A design of the same links to compare with.
#[derive(Clone, Debug)]
pub(crate) struct Baseline {
    pub name: String,
    pub modules: LinkMap<Modules>,
    pub metrics: Metrics,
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
    pub usage: [f64; 2],
    pub metrics: [Option<MetricPair>; 2],
}

#[derive(Clone, Debug)]
pub(crate) struct Comparison {
    /// The baseline's.
    pub name: String,
    pub before: CostParts,
    pub after: CostParts,
    /// Those whose modules differ.
    pub links: Vec<LinkDifference>,
    /// The others whose metrics differ, or whose usage does under metrics.
    pub rerouted: Vec<LinkDifference>,
    /// In percent, before and after.
    pub peaks: [f64; 2],
}

impl Baseline {
    pub fn of(name: String, problem: &Problem, design: &Design) -> Self {
        Self::with_uses(name, design, link_uses(problem, design))
    }

    pub fn with_uses(name: String, design: &Design, uses: LinkMap<LinkUse>) -> Self {
        let metrics = design.modules.ids().map(|link| design.metrics_of(link)).collect();
        Self { name, modules: design.modules.clone(), metrics, uses }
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
    pub fn of(baseline: &Baseline, design: &Design, uses: &LinkMap<LinkUse>) -> Self {
        let all = design.modules.iter().map(|(link, after)| {
            let both = [&baseline.uses[link], &uses[link]];
            LinkDifference {
                link,
                before: baseline.modules[link].clone(),
                after: after.clone(),
                capacity: both.map(|used| used.capacity),
                cost: both.map(|used| used.cost.total()),
                usage: both.map(LinkUse::usage),
                metrics: [baseline.metrics[link], design.metrics_of(link)],
            }
        });
        let (links, mut rerouted): (Vec<_>, Vec<_>) =
            all.partition(|link| !link.to_order().is_empty() || !link.freed().is_empty());
        rerouted.retain(|LinkDifference { metrics, usage, .. }| {
            metrics[1].is_some() && (metrics[0] != metrics[1] || (usage[0] - usage[1]).abs() > 1e-9)
        });
        Self {
            name: baseline.name.clone(),
            before: CostParts::of(&baseline.uses),
            after: CostParts::of(uses),
            links,
            rerouted,
            peaks: [&baseline.uses, uses].map(peak_usage),
        }
    }

    pub fn order_cost(&self) -> f64 {
        self.links.iter().fold(0.0, |sum, changed| sum + changed.to_order().cost())
    }

    pub fn freed_cost(&self) -> f64 {
        self.links.iter().fold(0.0, |sum, changed| sum + changed.freed().cost())
    }
}
