//! What a problem asks beyond the plainest one, and what each method and bound supports.
//!
//! A new choice of a model, or a new rule, does not compile until `Feature::of` names it. It then belongs to none of the
//! lists, so nothing searches or proves under it until someone has shown that to be sound. Never add one to a list
//! below: name it at each place that supports it.

use crate::problem::{CapacityModel, LinkModel, Model, RoutingModel, Rules, SearchProblem, Survivability};

/// The plainest problem has undirected links, any number of modules, and traffic that may split in any way.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Feature {
    BidirectedLinks,
    DirectedLinks,
    /// A direction has capacity beyond its link's ladder. `Loads` counts it, and so all that works on a `Draft` does.
    UnequalDirections,
    SmallestModule,
    OneModule,
    LinearCapacities,
    SetupCosts,
    Headroom,
    IntegerFlows,
    SinglePaths,
    /// Metrics decide. `MetricSearch` has a search of its own for it, and proves on the problem without it.
    ShortestPaths,
    ListedPaths,
    /// On hops or delay.
    PathLimits,
    DedicatedProtection,
    SharedProtection,
    Restoration,
    NodeFailures,
    GroupFailures,
    /// A demand need not survive a failure that cuts it off, and both of its 1+1 paths may cross one link.
    Excusals,
    /// Demands of different periods share no capacity row, and must not be merged or added up.
    Periods,
}

use Feature::*;

/// What only shapes a link's ladder of whole modules, or its capacity rows.
pub(super) const MODULAR_LINKS: &[Feature] =
    &[BidirectedLinks, DirectedLinks, SmallestModule, OneModule, SetupCosts, Headroom];
pub(super) const WHOLE_FLOWS: &[Feature] = &[IntegerFlows, SinglePaths];
pub(super) const PATH_RULES: &[Feature] = &[ListedPaths, PathLimits];
/// Under each of these, every demand must be carried in full through the failure of any one link.
pub(super) const FULL_PROTECTION: &[Feature] =
    &[DedicatedProtection, SharedProtection, Restoration, NodeFailures, GroupFailures];

/// The features that something is known to be right for.
pub(super) struct Support(pub &'static [&'static [Feature]]);

impl Support {
    /// Traffic on paths that are free to choose, but for rules about each path, in each single failure that
    /// does not excuse their demand.
    pub const CHOSEN_PATHS: Self =
        Self(&[MODULAR_LINKS, &[LinearCapacities], WHOLE_FLOWS, PATH_RULES, FULL_PROTECTION, &[Excusals, Periods]]);

    /// The same, for a method that knows of loads only through a `Draft`.
    pub const DRAFTS: Self = Self(&[
        MODULAR_LINKS,
        &[LinearCapacities, UnequalDirections],
        WHOLE_FLOWS,
        PATH_RULES,
        FULL_PROTECTION,
        &[Excusals, Periods],
    ]);

    pub fn covers(&self, problem: &SearchProblem) -> bool {
        Feature::of(problem).all(|feature| self.0.iter().any(|list| list.contains(&feature)))
    }
}

impl Feature {
    fn of(problem: &SearchProblem) -> impl Iterator<Item = Self> {
        // `has_limits` covers hops and delay. A budget and years are asked through searches that ignore them.
        // Rules on metrics come only with shortest paths.
        let Model { links, capacities, setup_costs, routing, listed_paths, hop_limits: _, survivability } =
            problem.model;
        let Rules {
            survives_nodes,
            survives_groups,
            where_possible,
            max_usage,
            max_delay: _,
            budget: _,
            horizon: _,
            max_metric_changes: _,
            asymmetric_metrics: _,
            groups_fail: _,
            ignores_failures: _,
        } = problem.rules;
        let features = [
            match links {
                LinkModel::Undirected => None,
                LinkModel::Bidirected => Some(BidirectedLinks),
                LinkModel::Directed => Some(DirectedLinks),
            },
            match capacities {
                CapacityModel::Modular => None,
                CapacityModel::Single => Some(SmallestModule),
                CapacityModel::Explicit => Some(OneModule),
                CapacityModel::Linear => Some(LinearCapacities),
            },
            match routing {
                RoutingModel::Continuous => None,
                RoutingModel::Integer => Some(IntegerFlows),
                RoutingModel::SinglePath => Some(SinglePaths),
                RoutingModel::Ecmp => Some(ShortestPaths),
            },
            match survivability {
                Survivability::None => None,
                Survivability::Dedicated => Some(DedicatedProtection),
                Survivability::Shared => Some(SharedProtection),
                Survivability::Unrestricted => Some(Restoration),
            },
            problem.links().any(|link| problem.surplus(link) != [0.0; 2]).then_some(UnequalDirections),
            setup_costs.then_some(SetupCosts),
            listed_paths.then_some(ListedPaths),
            problem.has_limits().then_some(PathLimits),
            survives_nodes.then_some(NodeFailures),
            survives_groups.then_some(GroupFailures),
            where_possible.then_some(Excusals),
            max_usage.map(|_| Headroom),
            (problem.periods().len() > 1).then_some(Periods),
        ];
        features.into_iter().flatten()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::bundled;

    #[test]
    fn what_is_not_named_is_not_supported() {
        let plain = SearchProblem::from(bundled("nordic"));
        let links_only = Support(&[MODULAR_LINKS]);
        let with =
            |code: &str, rules| plain.map(|plain| plain.changed_to(code.parse().unwrap(), rules, plain.task).unwrap());
        assert!(Support(&[]).covers(&plain) && links_only.covers(&with("DBEYCANN", Rules::default().max_usage(80.0))));
        for problem in [
            with("UULNCANN", Rules::default()),
            with("UUMNSANN", Rules::default()),
            with("UUMNCANS", Rules::default()),
            with("UUMNCANN", Rules::default().max_delay(20.0)),
        ] {
            assert!(!links_only.covers(&problem) && Support::CHOSEN_PATHS.covers(&problem), "{}", problem.model);
        }
    }
}
