//! The flags that a folder, a run or a solution is saved with.

use serde::{Deserialize, Serialize};

use crate::problem::{Modules, Problem, Restriction, Rules};

/// The flags that the design was made with. A folder's demands are saved as they were scaled, so only a solution states a budget.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct SavedFlags {
    pub model: Option<String>,
    survive_nodes: bool,
    survive_groups: bool,
    where_possible: bool,
    max_usage: Option<f64>,
    max_delay: Option<f64>,
    max_metric_changes: Option<usize>,
    asymmetric_metrics: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    budget: Option<f64>,
    /// With a budget: the factor on the network's own demands that the solution was made for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub demand_scale: Option<f64>,
    pub forbid: Vec<String>,
    pub freeze: Vec<String>,
    pub keep: bool,
    /// In a folder: the solutions that were saved with it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) files: Option<Vec<String>>,
}

/// As `--freeze` takes them.
pub(crate) fn modules_text(modules: &Modules) -> String {
    let parts = modules.iter().map(|(module, count)| format!("{}x{}", crate::problem::tidy(count), module.capacity));
    parts.collect::<Vec<_>>().join("+")
}

impl SavedFlags {
    pub fn of(problem: &Problem) -> Self {
        let (rules, mut forbid, mut freeze) = (problem.rules, Vec::new(), Vec::new());
        for (link, restriction) in problem.restrictions.iter() {
            let name = &problem.network[link].name;
            match restriction {
                Restriction::Forbidden => forbid.push(name.to_string()),
                Restriction::Frozen(modules) if modules.is_empty() => freeze.push(format!("{name}=none")),
                Restriction::Frozen(modules) => freeze.push(format!("{name}={}", modules_text(modules))),
                Restriction::Free | Restriction::Kept(_) => {}
            }
        }
        Self {
            model: Some(problem.model.to_string()),
            survive_nodes: rules.survives_nodes,
            survive_groups: rules.survives_groups,
            where_possible: rules.where_possible,
            max_usage: rules.max_usage,
            max_delay: rules.max_delay,
            max_metric_changes: rules.max_metric_changes,
            asymmetric_metrics: rules.asymmetric_metrics,
            budget: None,
            demand_scale: None,
            forbid,
            freeze,
            keep: problem.keeps_modules(),
            files: None,
        }
    }

    /// The rules that a solution can be checked by, as a line of JSON with only those that are set.
    pub(super) fn rules_text(problem: &Problem) -> String {
        let all = Self::of(problem);
        // Changes are counted from today's metrics, and the check does not know those of a start.
        let has_start = problem.owns_modules() || problem.existing.stated_metrics.is_some();
        let max_metric_changes = all.max_metric_changes.filter(|_| !has_start);
        let budget = problem.rules.budget;
        let rules = Self { max_metric_changes, budget, demand_scale: budget.map(|_| problem.growth), ..all };
        let mut fields = serde_json::to_value(rules).unwrap_or_default();
        if let Some(fields) = fields.as_object_mut() {
            fields.retain(|key, value| match key.as_str() {
                "keep" => false,
                "forbid" => value.as_array().is_some_and(|links| !links.is_empty()),
                _ => value.is_number() || *value == true,
            });
        }
        fields.to_string()
    }

    /// The given rules, and these where those say nothing.
    pub fn rules_under(&self, given: Rules, protects: bool) -> Rules {
        Rules {
            survives_nodes: given.survives_nodes || protects && self.survive_nodes,
            survives_groups: given.survives_groups || protects && self.survive_groups,
            where_possible: given.where_possible || protects && self.where_possible,
            max_usage: given.max_usage.or(self.max_usage),
            max_delay: given.max_delay.or(self.max_delay),
            max_metric_changes: given.max_metric_changes.or(self.max_metric_changes),
            asymmetric_metrics: given.asymmetric_metrics || self.asymmetric_metrics,
            budget: given.budget.or(self.budget),
            ..given
        }
    }
}
