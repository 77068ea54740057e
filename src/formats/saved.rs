//! What a folder holds besides its network, once a design has been saved with it.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::source::Source;
use super::{ReadError, Syntax, native, solution_text};
use crate::design::{Design, Routing, Solution};
use crate::problem::{Modules, Problem, Restriction, Rules};

const SETTINGS: &str = "muc.json";
const DESIGN: &str = "design.txt";
/// A solution file with modules and no routing.
const OWNED: &str = "owned.txt";
pub(crate) const SAVED_FILES: [&str; 3] = [SETTINGS, DESIGN, OWNED];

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
    pub forbid: Vec<String>,
    pub freeze: Vec<String>,
    pub keep: bool,
    /// In a folder: the solutions that were saved with it.
    #[serde(skip_serializing_if = "Option::is_none")]
    files: Option<Vec<String>>,
}

pub(crate) struct Saved {
    pub settings: SavedFlags,
    pub file: PathBuf,
    pub design: Option<PathBuf>,
    pub owned: Option<PathBuf>,
    /// Files of those names that muc did not save there.
    pub strays: Vec<PathBuf>,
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
        let has_start = problem.owns_modules() || problem.today.stated_metrics.is_some();
        let max_metric_changes = all.max_metric_changes.filter(|_| !has_start);
        let rules = Self { max_metric_changes, budget: problem.rules.budget, ..all };
        let mut fields = serde_json::to_value(rules).unwrap_or_default();
        if let Some(fields) = fields.as_object_mut() {
            fields.retain(|key, value| key != "keep" && (value.is_number() || *value == true));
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

impl Saved {
    /// `None` unless there is such a folder.
    pub fn within(folder: Option<&Path>) -> Result<Option<Self>, ReadError> {
        let in_folder = |name: &str| folder.map(|folder| folder.join(name)).filter(|file| file.is_file());
        let Some(file) = in_folder(SETTINGS) else { return Ok(None) };
        let source = Source::open(&file)?;
        let mut settings: SavedFlags = serde_json::from_str(&source.text).map_err(|error| {
            source
                .error_at(error.line().max(1), error.to_string())
                .hint("mend it, or delete it to open the bare network")
        })?;
        let names = settings.files.take().unwrap_or_else(|| evidently_saved(&source, in_folder));
        let is_saved = |name: &str| names.iter().any(|saved| saved == name);
        let design = in_folder(DESIGN).filter(|_| is_saved(DESIGN));
        let owned = in_folder(OWNED).filter(|_| is_saved(OWNED));
        let strays = [DESIGN, OWNED].into_iter().filter(|name| !is_saved(name)).filter_map(in_folder).collect();
        Ok(Some(Self { settings, file, design, owned, strays }))
    }

    /// The files to write beside the problem's network, each with its name.
    pub fn files(problem: &Problem, design: &Design) -> Result<Vec<(&'static str, String)>, ReadError> {
        let today = &problem.today;
        let routing = match &today.stated_metrics {
            Some(metrics) => Routing::Metrics(metrics.clone()),
            None => Routing::Flows(problem.network.demands.map(|_| Vec::new())),
        };
        let owned = Solution::of(problem, &Design { modules: today.owned.clone(), routing });
        let mut files = vec![(DESIGN, solution_text(problem, design, Syntax::Native)?)];
        if problem.owns_modules() || owned.metrics.is_some() {
            files.push((OWNED, native::solution_text(problem, &owned)));
        }
        let names = files.iter().map(|(name, _)| name.to_string()).collect();
        let settings = SavedFlags { files: Some(names), ..SavedFlags::of(problem) };
        files.push((SETTINGS, serde_json::to_string_pretty(&settings).map_err(ReadError::new)? + "\n"));
        Ok(files)
    }
}

/// For settings that do not list their files. muc writes every flag, and always a design. What is owned has the
/// design's title, and no flows.
fn evidently_saved(settings: &Source, in_folder: impl Fn(&str) -> Option<PathBuf>) -> Vec<String> {
    let text = |name: &str| Some(Source::open(&in_folder(name)?).ok()?.text);
    let title = |text: &str| text.lines().find(|line| line.starts_with("# solution of ")).map(String::from);
    let has_flows = |text: &str| text.split_once("\nROUTINGS").is_some_and(|(_, rest)| rest.matches('(').count() > 1);
    let is_complete =
        ["\"model\"", "\"forbid\"", "\"freeze\"", "\"keep\""].iter().all(|key| settings.text.contains(key));
    if !is_complete {
        return Vec::new();
    }
    let design_title = text(DESIGN).map(|design| title(&design));
    let is_its_own = |owned: String| !has_flows(&owned) && design_title.is_none_or(|design| design == title(&owned));
    if text(OWNED).is_some_and(is_its_own) { vec![DESIGN.into(), OWNED.into()] } else { vec![DESIGN.into()] }
}
