//! Notes on flags that are given in vain.

use std::fmt::Display;

use super::setup::Setup;
use crate::problem::{Objective, Problem, Task, Topic};
use crate::run::Options;
use crate::solver::{Algorithm, DemandOrder, Heuristic, LinkLength, Settings};

/// The note on a flag that changes nothing.
pub(crate) fn no_effect(flag: impl Display, why: impl Display) -> String {
    format!("{flag} has no effect, since {why}")
}

impl Setup {
    /// A note for each flag that changes nothing in this problem.
    pub(super) fn idle_flags(&self, problem: &Problem) -> Vec<String> {
        let network = &problem.network;
        let mut notes = Vec::new();
        let mut idle = |is_given: bool, flag: &str, why: &str| {
            if is_given {
                notes.push(no_effect(flag, why));
            }
        };
        match problem.objective() {
            Objective::Cost => {
                let owns_modules = self.start.is_some() || problem.owns_modules();
                idle(self.setup_costs && !network.has_setup_costs(), "--setup-costs", "no link has a setup cost");
                idle(self.no_keep && !owns_modules, "--no-keep", "no modules are owned");
            }
            Objective::Peak => {
                let why = "nothing is bought";
                // The modules of a start are those that the prices offer.
                idle(self.read.prices.is_some() && self.start.is_none(), "--prices", why);
                idle(self.read.candidates.is_some() && self.start.is_none(), "--candidates", why);
                idle(self.capacities.is_some(), "--capacities", why);
                idle(self.setup_costs, "--setup-costs", why);
                idle(self.keep, "--keep", why);
                idle(self.no_keep, "--no-keep", why);
            }
        }
        idle(self.hop_limits && !network.has_hop_limits(), "--hop-limits", "no demand has a hop limit");
        if self.task == Task::Route {
            for rule in self.rules.in_force() {
                let flag = format!("--{}", rule.flag());
                idle(rule.topic == Topic::Metrics, &flag, "no metric is changed without --tune");
            }
        } else if problem.rules.max_metric_changes == Some(0) {
            let are_all_up = problem.existing.metrics.values().all(Option::is_some);
            idle(problem.task == Task::Tune, "--tune", "no metric may change");
            idle(self.rules.asymmetric_metrics && are_all_up, "--asymmetric-metrics", "the metrics stay");
        }
        notes
    }
}

impl Options {
    /// What is asked in vain, or cannot be done as it is asked.
    pub(super) fn warnings(&self, problem: &Problem) -> Vec<String> {
        if let Some(recording) = &self.replay {
            let idle = "a saved run is replayed as it was made, whatever the flags of the search say";
            return if recording.is_asked_otherwise { vec![idle.into()] } else { Vec::new() };
        }
        let Settings { algorithm, heuristic, ref start, .. } = self.settings;
        let has_metrics = problem.model.has_metrics();
        let runs_wcs = !has_metrics && start.is_none() && self.start_solution.is_none();
        let runs_muc = !has_metrics && algorithm != Algorithm::Wcs;
        let mut notes = Vec::new();
        if !runs_wcs {
            notes.extend(heuristic.of_wcs().flags().iter().map(|flag| no_effect(flag, "WCS does not run")));
        }
        if !runs_muc {
            notes.extend(heuristic.of_muc().flags().iter().map(|flag| no_effect(flag, "MUC does not run")));
        }
        if self.is_seeded {
            let searches_metrics = problem.task != Task::Route && algorithm != Algorithm::Wcs;
            let draws_lots = algorithm == Algorithm::Full
                || runs_wcs && heuristic.of_wcs().is_random()
                || runs_muc && heuristic.of_muc().is_random();
            if has_metrics && !searches_metrics {
                notes.push(no_effect("--seed", "no metrics are searched for"));
            } else if !has_metrics && !draws_lots {
                notes.push("--seed has no effect on WCS and MUC, unless one of their choices is `random`".into());
            }
        }
        if runs_wcs {
            notes.extend(wcs_warnings(heuristic, problem));
        }
        notes
    }
}

/// Of WCS's choices, those that do less on this problem than they say.
fn wcs_warnings(heuristic: Heuristic, problem: &Problem) -> Vec<String> {
    let mut notes = Vec::new();
    let has_fixed_paths = heuristic.link_length != LinkLength::Marginal
        && !problem.model.survives()
        && problem.ladders.values().all(|ladder| ladder.max_capacity().is_infinite());
    if heuristic.demand_order != DemandOrder::File && has_fixed_paths {
        notes.push(
            "--demand-order changes no path here, only some modules; under --link-length marginal it would".into(),
        );
    }
    if heuristic.link_length == LinkLength::Km {
        let lengths = problem.network.lengths();
        match lengths.values().filter(|km| km.is_none()).count() {
            0 => {}
            all if all == lengths.len() => {
                notes.push("--link-length km counts hops, since no link has a length".into())
            }
            some => notes
                .push(format!("--link-length km takes the mean length for the links that have none, {some} in all")),
        }
    }
    notes
}
