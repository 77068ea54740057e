//! A design beside a baseline: the links that differ, and the cost by part.

use std::sync::Arc;

use super::{CostParts, Design, LinkUse, Renumbering, link_uses, peak_usage};
use crate::problem::{LinkId, LinkMap, MetricPair, Metrics, Modules, Network, Problem};

/// A design to compare with, of the same network before or after any edits. It need never have been built.
#[derive(Clone, Debug)]
pub(crate) struct Baseline {
    pub name: String,
    network: Arc<Network>,
    pub modules: LinkMap<Modules>,
    pub metrics: Metrics,
    pub uses: LinkMap<LinkUse>,
}

#[derive(Clone, Debug, PartialEq)]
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

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Comparison {
    /// The baseline's.
    pub name: String,
    pub before: CostParts,
    pub after: CostParts,
    /// Those whose modules differ, or their prices, or their pre-installed capacity.
    pub links: Vec<LinkDifference>,
    /// The others whose metrics differ, or whose usage does under metrics.
    pub rerouted: Vec<LinkDifference>,
    pub unchanged: Vec<LinkDifference>,
    /// In percent, before and after.
    pub peaks: [f64; 2],
}

impl Baseline {
    pub fn of(name: String, problem: &Problem, design: &Design) -> Self {
        Self::with_uses(name, problem, design, link_uses(problem, design))
    }

    pub fn with_uses(name: String, problem: &Problem, design: &Design, uses: LinkMap<LinkUse>) -> Self {
        let metrics = design.modules.ids().map(|link| design.metrics_of(link)).collect();
        Self { name, network: problem.network.clone(), modules: design.modules.clone(), metrics, uses }
    }
}

impl LinkDifference {
    pub fn added(&self) -> Modules {
        self.after.without(&self.before)
    }

    pub fn removed(&self) -> Modules {
        self.before.without(&self.after)
    }
}

impl Comparison {
    pub fn of(baseline: &Baseline, problem: &Problem, design: &Design, uses: &LinkMap<LinkUse>) -> Self {
        let ids = Renumbering::between(&baseline.network, &problem.network);
        let modules = ids.modules(&baseline.modules);
        let metrics = ids.metrics(&baseline.metrics);
        let former_uses = ids.by_link(&baseline.uses, |_, &used| used);
        let all = design.modules.iter().map(|(link, after)| {
            let both = [&former_uses[link], &uses[link]];
            LinkDifference {
                link,
                before: modules[link].clone(),
                after: after.clone(),
                capacity: both.map(|used| used.capacity),
                cost: both.map(|used| used.cost.total()),
                usage: both.map(LinkUse::usage),
                metrics: [metrics[link], design.metrics_of(link)],
            }
        });
        let (links, others): (Vec<_>, Vec<_>) = all.partition(|link| {
            let is_edited = |[before, after]: [f64; 2]| (before - after).abs() > 1e-9 * before.max(after);
            let priced = [&former_uses[link.link], &uses[link.link]].map(|used| used.cost.total() - used.cost.routing);
            !link.added().is_empty() || !link.removed().is_empty() || is_edited(link.capacity) || is_edited(priced)
        });
        let (rerouted, unchanged) = others.into_iter().partition(|LinkDifference { metrics, usage, .. }| {
            metrics[1].is_some() && (metrics[0] != metrics[1] || (usage[0] - usage[1]).abs() > 1e-9)
        });
        Self {
            name: baseline.name.clone(),
            before: CostParts::of(&baseline.uses),
            after: CostParts::of(uses),
            links,
            rerouted,
            unchanged,
            peaks: [&baseline.uses, uses].map(peak_usage),
        }
    }
}
