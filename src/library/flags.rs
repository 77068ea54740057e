//! Flags that contradict each other, which is an error, and flags that do nothing, which gets a note.

use super::Setup;
use crate::formats::ReadError;
use crate::problem::{Problem, Survivability, Task};

impl Setup {
    /// What shows only beside the network is refused where the problem is made.
    pub(super) fn ensure_consistent(&self) -> Result<(), ReadError> {
        let is_unprotected = self.survivability == Some(Survivability::None);
        let survives_more = self.rules.survives_nodes || self.rules.survives_groups;
        let contradictions = [
            (self.keep && self.no_keep, "--keep cannot go with --no-keep"),
            (is_unprotected && survives_more, "--survive cannot go with --survivability none"),
            (is_unprotected && self.rules.where_possible, "--where-possible cannot go with --survivability none"),
        ];
        if let Some((_, why)) = contradictions.into_iter().find(|&(holds, _)| holds) {
            return Err(ReadError::new(why).hint("leave one of them out"));
        }
        let link_of = |text: &str| text.rsplit_once('=').map_or(text, |(link, _)| link).to_owned();
        for (place, text) in self.freeze.iter().enumerate() {
            if let Some(other) =
                self.freeze[..place].iter().find(|&other| other != text && link_of(other) == link_of(text))
            {
                let error = ReadError::new(format!("--freeze {other} cannot go with --freeze {text}"));
                return Err(error.hint("leave one of them out"));
            }
        }
        Ok(())
    }

    /// A note for each flag that changes nothing in this problem.
    pub(super) fn idle_flags(&self, problem: &Problem) -> Vec<String> {
        let network = &problem.network;
        let mut notes = Vec::new();
        let mut idle = |is_given: bool, flag: &str, why: &str| {
            if is_given {
                notes.push(format!("{flag} has no effect, since {why}"));
            }
        };
        let limit = self.rules.max_metric_changes;
        let is_asymmetric = self.rules.asymmetric_metrics;
        if problem.buys() {
            idle(self.setup_costs && !network.has_setup_costs(), "--setup-costs", "no link has a setup cost");
            idle(self.no_keep && self.start.is_none() && !problem.owns_modules(), "--no-keep", "no modules are owned");
        } else {
            let why = "nothing is bought";
            // The modules of a start are those that the prices offer.
            idle(self.read.prices.is_some() && self.start.is_none(), "--prices", why);
            idle(self.read.candidates.is_some() && self.start.is_none(), "--candidates", why);
            idle(self.capacities.is_some(), "--capacities", why);
            idle(self.setup_costs, "--setup-costs", why);
            idle(self.keep, "--keep", why);
            idle(self.no_keep, "--no-keep", why);
        }
        idle(self.hop_limits && !network.has_hop_limits(), "--hop-limits", "no demand has a hop limit");
        if self.task == Task::Route {
            let why = "no metric is changed without --tune";
            idle(limit.is_some(), "--max-metric-changes", why);
            idle(is_asymmetric, "--asymmetric-metrics", why);
        } else if problem.rules.max_metric_changes == Some(0) {
            let are_all_up = problem.existing.metrics.values().all(Option::is_some);
            idle(problem.task == Task::Tune, "--tune", "no metric may change");
            idle(is_asymmetric && are_all_up, "--asymmetric-metrics", "the metrics stay");
        }
        notes
    }
}
