//! Problems made from another: for what-ifs, years and budgets, and for the searches' own use.

use std::sync::Arc;

use super::ProblemErrorKind::{BadRule, TooLarge};
use super::{
    CapacityModel, Demand, DemandMap, Ladder, Link, LinkId, LinkMap, MAX_MAGNITUDE, Model, Modules, Network, Problem,
    ProblemError, Restriction, Rules, Survivability, Task, tolerance_for,
};

impl Problem {
    /// The same network, growth and decisions under another model, other rules and another task.
    pub(crate) fn changed_to(&self, model: Model, rules: Rules, task: Task) -> Result<Self, ProblemError> {
        let problem = Self::for_task((*self.network).clone(), model, rules, task)?;
        let problem = Self { growth: self.growth, existing: self.existing.clone(), ..problem };
        for (link, restriction) in self.restrictions.iter() {
            if let Restriction::Frozen(modules) | Restriction::Kept(modules) = restriction {
                problem.ensure_allowed(link, modules)?;
            }
        }
        Ok(problem.with_restrictions(self.restrictions.clone()))
    }

    pub(super) fn with_restrictions(mut self, restrictions: LinkMap<Restriction>) -> Self {
        self.restrictions = restrictions;
        let ladders = self.network.per_link(|link| self.ladder_of(link));
        self.with_ladders(ladders)
    }

    fn with_ladders(self, ladders: LinkMap<Ladder>) -> Self {
        let has_same_links = self.links().all(|link| self.is_usable(link) == (ladders[link].max_capacity() > 0.0));
        let problem = Self { ladders: Arc::new(ladders), ..self };
        if has_same_links { problem } else { problem.with_excusals() }
    }

    /// The same problem, in which these modules stay on the links that are not forbidden or frozen.
    pub(crate) fn keeping(&self, modules: &LinkMap<Modules>) -> Self {
        self.clone().with_restrictions(self.network.per_link(|link| match &self.restrictions[link] {
            Restriction::Free | Restriction::Kept(_) if modules[link].is_empty() => Restriction::Free,
            Restriction::Free | Restriction::Kept(_) => Restriction::Kept(modules[link].clone()),
            other => other.clone(),
        }))
    }

    /// The same problem, in which both directions of a link have the capacity of its larger one. `None` if they all do.
    pub(crate) fn with_even_directions(&self) -> Option<Self> {
        self.links().any(|link| self.surplus(link) != [0.0; 2]).then(|| {
            let mut network = (*self.network).clone();
            for link in network.graph.edge_weights_mut() {
                let [along, against] = link.capacities();
                link.set_capacities([along.max(against); 2]);
            }
            Self { growth: self.growth, ..self.carrying(network) }
        })
    }

    /// The same problem, with no failure to survive.
    pub(crate) fn in_normal_state(&self) -> Self {
        Self { model: self.model.survivability(Survivability::None), ..self.clone() }
    }

    /// The same problem with another decision about one link.
    pub(crate) fn restricted(&self, link: LinkId, restriction: Restriction) -> Self {
        let mut problem = self.clone();
        problem.restrictions[link] = restriction;
        let mut ladders = (*self.ladders).clone();
        ladders[link] = problem.ladder_of(link);
        problem.with_ladders(ladders)
    }

    /// The same problem, with protection only where it is possible.
    pub(crate) fn where_possible(&self) -> Self {
        Self { rules: self.rules.where_possible(), ..self.clone() }.with_excusals()
    }

    /// The same demands and rules for paths and failures, on links that each take one of their own modules at most and
    /// may be filled. `offer` may change a link's figures, but not its delay or its risks.
    pub(crate) fn with_offers(&self, mut offer: impl FnMut(LinkId, &mut Link)) -> Self {
        let mut network = (*self.network).clone();
        for link in self.links() {
            offer(link, &mut network.graph[link]);
        }
        let model = Model { capacities: CapacityModel::Explicit, setup_costs: false, ..self.model };
        let rules = Rules { max_usage: None, ..self.rules };
        let free = network.per_link(|_| Restriction::Free);
        Self {
            tolerance: self.tolerance,
            excusals: self.excusals.clone(),
            ..Self::assemble(Arc::new(network), model, rules, free, self.task, self.existing.clone())
        }
    }

    /// The same links, rules and tolerance for other traffic, so that a load takes the same level in both problems.
    pub(crate) fn with_demands(&self, demands: DemandMap<Demand>) -> Self {
        self.carrying(self.network.with_demands(demands)).with_excusals()
    }

    /// That, for demands that differ only in their values.
    fn carrying(&self, network: Network) -> Self {
        Self {
            tolerance: self.tolerance,
            excusals: self.excusals.clone(),
            ..Self::assemble(
                Arc::new(network),
                self.model,
                self.rules,
                self.restrictions.clone(),
                self.task,
                self.existing.clone(),
            )
        }
    }

    pub(crate) fn ensure_scalable(&self, factor: f64) -> Result<(), ProblemError> {
        if factor.is_nan() || factor < 0.0 {
            return Err(BadRule.because(format!("demands cannot be scaled by {factor}")));
        }
        let largest = |demand| self.network.peak_value(demand) * self.network[demand].unit * factor;
        if self.demands().all(|demand| largest(demand) <= MAX_MAGNITUDE) {
            return Ok(());
        }
        Err(TooLarge.because(format!("scaling by {factor} takes a demand above the limit of {MAX_MAGNITUDE:e}")))
    }

    /// The demands times `factor`, rounded up to whole units where routing is integer.
    pub fn scaled(&self, factor: f64) -> Result<Self, ProblemError> {
        self.ensure_scalable(factor)?;
        let demands = self.network.demands.map(|demand| demand.scaled(factor, self.model.routing));
        let periods = self.network.periods.as_ref().map(|periods| periods.scaled(factor, self.model.routing));
        let network = Network { periods, ..self.network.with_demands(demands) };
        Ok(Self { growth: self.growth * factor, tolerance: tolerance_for(&network), ..self.carrying(network) })
    }
}
