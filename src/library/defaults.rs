//! The task, the model and the rules of a setup: its flags, and where they say nothing, what the input states.

use super::setup::Setup;
use crate::design::{Solution, State};
use crate::formats::{ReadError, SolutionHeader};
use crate::problem::{LinkModel, Model, Network, Problem, RoutingModel, Rules, Scenario, Survivability, Task};

impl Setup {
    pub(super) fn task_for(&self, network: &Network, named: Option<Model>, start: &SolutionHeader) -> Task {
        let routing = self.routing.or(named.map(|model| model.routing));
        let is_about_cost = self.rules.budget.is_some() || self.rules.horizon.is_some() || self.best_known.is_some();
        if self.task != Task::Design || is_about_cost || routing.is_some_and(|routing| routing != RoutingModel::Ecmp) {
            return self.task;
        }
        let is_running = network.is_running() || start.has_metrics;
        let stands = network.offers_nothing() || is_running && !self.asks_to_buy();
        if stands && self.route_if_running { Task::Route } else { Task::Design }
    }

    /// Whether the flags ask for a design, of a network that has something on offer.
    fn asks_to_buy(&self) -> bool {
        let of_routing = self.model.is_some() || self.routing.is_some() || self.listed_paths;
        let of_offers = self.read.prices.is_some() || self.read.candidates.is_some() || self.capacities.is_some();
        let of_orders = self.setup_costs || self.keep || self.no_keep || !self.freeze.is_empty();
        let of_growth = self.scale_demands.is_some() || !self.read.add_demands.is_empty();
        of_routing || self.rules.max_metric_changes.is_some() || of_offers || of_orders || of_growth
    }

    /// The network's model. With a start that has metrics, it is that of a running network.
    pub(super) fn own_model(&self, network: &Network, start: &SolutionHeader) -> Model {
        let mut model = network.model;
        if start.has_metrics {
            model.routing = RoutingModel::Ecmp;
            if network.is_sndlib {
                model.links = start.model.map_or(model.links, |made_for| made_for.links);
            } else {
                model.links = network.stated_links().unwrap_or(LinkModel::Bidirected);
            }
        }
        if self.listed_paths && model.has_metrics() {
            model.routing = RoutingModel::Continuous;
        }
        model
    }

    /// The base with the parts that the flags change.
    pub(super) fn model_from(&self, base: Model, task: Task) -> Result<Model, ReadError> {
        let routing = match (task, self.routing) {
            (Task::Design, routing) => routing.unwrap_or(base.routing),
            (_, None | Some(RoutingModel::Ecmp)) => RoutingModel::Ecmp,
            _ => {
                let error = ReadError::new("a network is routed and tuned on shortest paths only");
                return Err(error.hint("leave out --routing"));
            }
        };
        let survivability =
            if self.survive_links && !base.survives() { Survivability::Shared } else { base.survivability };
        let model = Model {
            links: self.read.links.unwrap_or(base.links),
            capacities: self.capacities.unwrap_or(base.capacities),
            setup_costs: self.setup_costs || base.setup_costs,
            routing,
            listed_paths: self.listed_paths || base.listed_paths,
            hop_limits: self.hop_limits || base.hop_limits,
            survivability: self.survivability.unwrap_or(survivability),
        };
        let asks_for_metrics = task != Task::Design || self.routing == Some(RoutingModel::Ecmp);
        model.validated().map_err(|error| {
            if asks_for_metrics {
                ReadError::new(error)
            } else {
                ReadError::new(error).hint("add --routing single-path")
            }
        })
    }

    pub(super) fn rules_for(&self, network: &Network, task: Task) -> Rules {
        let lists_failures = self.survive_links || self.rules.survives_nodes || self.rules.survives_groups;
        Rules {
            groups_fail: !network.is_sndlib && network.risk_groups.len() > 0 && !lists_failures,
            ignores_failures: task != Task::Design && self.survivability == Some(Survivability::None),
            ..self.rules
        }
    }

    /// For a design: whether the network is running, and nothing says that its metrics may change.
    pub(super) fn holds_metrics(&self, problem: &Problem, start: &SolutionHeader) -> bool {
        let is_running = problem.network.is_running() || start.has_metrics;
        let is_left_open = self.routing.is_none() && self.model.is_none() && self.rules.max_metric_changes.is_none();
        problem.model.has_metrics() && is_running && is_left_open
    }

    /// For a design: whether the modules of the start stay with no flag. An SNDlib network under a named model is a
    /// published problem, and its optimum must not depend on where the search begins.
    pub(super) fn keeps_start(&self, problem: &Problem) -> bool {
        let is_sndlib_problem = problem.network.is_sndlib && self.model.is_some();
        self.start.is_some() && !self.no_keep && !is_sndlib_problem
    }

    /// The problem that a solution with no word on its rules shows that it was made for: by its metrics, its flows and
    /// its backups. With `has_model`, the solution or its folder has named the model.
    pub(super) fn as_shown_by(
        &self,
        solution: &Solution,
        problem: Problem,
        has_model: bool,
    ) -> Result<Problem, ReadError> {
        let states = || solution.routings.values().flat_map(|routings| routings.keys());
        let mut model = problem.model;
        let mut rules = problem.rules;
        if self.routing.is_none() {
            if solution.metrics.is_some() {
                model.routing = RoutingModel::Ecmp;
            } else if model.has_metrics() && !has_model && states().next().is_some() {
                model.routing = RoutingModel::Continuous;
            }
        }
        let has_backups = states().any(|&state| state != State::Normal);
        if has_backups && !has_model && !problem.network.is_sndlib && !model.survives() {
            // Backups of every kind pass under this.
            model.survivability = self.survivability.unwrap_or(Survivability::Unrestricted);
        }
        if model.survives() && !self.survive_links && !self.rules.survives_nodes && !self.rules.survives_groups {
            rules.survives_nodes |= states().any(|state| matches!(state, State::Failed(Scenario::Node(_))));
            rules.survives_groups |= states().any(|state| matches!(state, State::Failed(Scenario::Group(_))));
        }
        if (model, rules) == (problem.model, problem.rules) {
            return Ok(problem);
        }
        problem.changed_to(model, rules, problem.task).map_err(ReadError::new)
    }
}
