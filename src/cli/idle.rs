//! Notes on the flags of a command that do nothing. Those on the problem's own flags come from the library.

use super::args::{ExportArgs, ScreenArgs, SearchArgs};
use crate::{Algorithm, Task};

/// A note for each of the flags that is given.
fn notes(flags: &[(&str, bool)], why: &str) -> Vec<String> {
    let given = flags.iter().filter(|&&(_, is_given)| is_given);
    given.map(|(flag, _)| format!("{flag} has no effect, since {why}")).collect()
}

impl ScreenArgs {
    /// Where there is no screen.
    pub fn idle_flags(&self) -> Vec<String> {
        notes(&[("--paused", self.paused), ("--ascii", self.ascii)], "there is no screen")
    }
}

impl SearchArgs {
    pub fn idle_flags(&self, task: Task) -> Vec<String> {
        let iterations = ("--iterations", self.iterations.is_some());
        let threads = ("--threads", self.threads.is_some_and(|threads| threads > 1));
        match self.algorithm {
            algorithm if task == Task::Route => notes(
                &[("--algorithm", algorithm != Algorithm::Full), iterations],
                "nothing is searched without --tune",
            ),
            Algorithm::Wcs => notes(&[iterations, threads], "only WCS runs"),
            Algorithm::Muc => notes(&[threads], "the deep search does not run"),
            Algorithm::Full => Vec::new(),
        }
    }
}

impl ExportArgs {
    pub fn idle_flags(&self) -> Vec<String> {
        let mut extensions = self.output.iter().filter_map(|path| path.extension());
        if extensions.any(|extension| extension.eq_ignore_ascii_case("mps") || extension.eq_ignore_ascii_case("lp")) {
            return Vec::new();
        }
        let problem = &self.problem;
        let flags = [
            ("--strong", self.strong),
            ("--model", !problem.model.is_empty()),
            ("--capacities", problem.capacities.is_some()),
            ("--setup-costs", problem.setup_costs),
            ("--routing", problem.routing.is_some()),
            ("--listed-paths", problem.listed_paths),
            ("--hop-limits", problem.hop_limits),
            ("--survivability", problem.survivability.is_some()),
            ("--survive", !problem.survive.is_empty()),
            ("--where-possible", problem.where_possible),
            ("--max-usage", problem.max_usage.is_some()),
            ("--max-delay", problem.max_delay.is_some()),
            ("--max-metric-changes", problem.max_metric_changes.is_some()),
            ("--asymmetric-metrics", problem.asymmetric_metrics),
            ("--budget", problem.budget.is_some()),
            ("--years", problem.years.is_some()),
        ];
        notes(&flags, "only the network is written, and no MIP (.mps, .lp)")
    }
}
