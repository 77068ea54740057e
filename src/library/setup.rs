//! The user's choices that make a problem of a network, and how they combine with those that were saved.

use std::path::PathBuf;

use crate::formats::{ReadError, ReadOptions, SavedFlags};
use crate::problem::{CapacityModel, Model, RoutingModel, Rule, Rules, Survivability, Task, Topic};

/// All that makes a problem of a network's file. The fields are the program's flags of the same names. Where they
/// say nothing, what the input states holds: its metrics, directions, setup costs, hop limits and risk groups.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Setup {
    /// What is added to the network's own file. Its `links` are the model's too.
    pub read: ReadOptions,
    /// Eight letters or a model file, in the place of the network's own model. The next fields change its parts.
    pub model: Option<String>,
    /// Which modules may be bought.
    pub capacities: Option<CapacityModel>,
    /// Counts each used link's setup cost.
    pub setup_costs: bool,
    /// How demands travel.
    pub routing: Option<RoutingModel>,
    /// Allows only the paths that the network lists.
    pub listed_paths: bool,
    /// Obeys each demand's hop limit.
    pub hop_limits: bool,
    /// How the design survives a failure.
    pub survivability: Option<Survivability>,
    /// `--survive links`: failures are those of links and those that the rules name, whatever risk groups there are.
    pub survive_links: bool,
    /// The planning rules.
    pub rules: Rules,
    /// Multiplies every demand.
    pub scale_demands: Option<f64>,
    /// Links by name.
    pub forbid: Vec<String>,
    /// Each `LINK=2x40+1x160`, or `LINK` alone for the modules of `start`.
    pub freeze: Vec<String>,
    /// A solution file with the design that is owned. The search goes on from it, and orders are against it.
    pub start: Option<PathBuf>,
    /// Keeps all modules that are owned, or fails. With neither this nor `no_keep`, those of `start` are kept as far as
    /// they are on offer, unless `model` makes an SNDlib network one of SNDlib's problems.
    pub keep: bool,
    /// Lets owned modules be given up, in search of the cheapest network.
    pub no_keep: bool,
    /// A cost or a solution file to compare with, in the place of the published cost.
    pub best_known: Option<String>,
    /// What is asked: a design, or the loads or the best metrics of the network as it stands, `start` included.
    pub task: Task,
    /// Takes [`Task::Route`] for a running network, unless a design is plainly asked for.
    pub route_if_running: bool,
    /// Under shortest-path routing, the report lists the paths of these: each a demand's name, or `SOURCE,TARGET`.
    pub paths: Vec<String>,
    /// A saved run of this network, whose steps take the place of the search. It brings its model and rules.
    pub replay: Option<PathBuf>,
}

impl Setup {
    /// The same model, rules and price list, without what belongs to one network.
    #[must_use]
    pub fn for_any_network(&self) -> Self {
        let ReadOptions { prices, links, in_memory, .. } = self.read.clone();
        Self {
            read: ReadOptions { prices, links, in_memory, ..ReadOptions::default() },
            scale_demands: None,
            forbid: Vec::new(),
            freeze: Vec::new(),
            paths: Vec::new(),
            start: None,
            replay: None,
            keep: false,
            no_keep: false,
            best_known: None,
            task: Task::Design,
            ..self.clone()
        }
    }

    /// Refuses flags that contradict each other. What shows only beside the network is refused where the problem is
    /// made.
    pub(super) fn ensure_consistent(&self) -> Result<(), ReadError> {
        let refuse = |one: &str, other: &str| {
            Err(ReadError::new(format!("--{one} cannot go with --{other}")).hint("leave one of them out"))
        };
        if self.keep && self.no_keep {
            return refuse("keep", "no-keep");
        }
        if !self.allows_protection()
            && let Some(rule) = self.rules.in_force().find(|rule| rule.topic == Topic::Failures)
        {
            return refuse(rule.flag(), "survivability none");
        }
        let link_of = |text: &str| text.rsplit_once('=').map_or(text, |(link, _)| link).to_owned();
        for (place, text) in self.freeze.iter().enumerate() {
            let differs = |other: &&String| *other != text && link_of(other) == link_of(text);
            if let Some(other) = self.freeze[..place].iter().find(differs) {
                return refuse(&format!("freeze {other}"), &format!("freeze {text}"));
            }
        }
        Ok(())
    }

    /// These flags, and where they say nothing, those that a folder, a run or a solution was saved with. With
    /// `lists_failures`, what that was made to survive is taken as given.
    pub(super) fn on_top_of(&self, saved: Option<&SavedFlags>, lists_failures: bool) -> Self {
        let Some(saved) = saved else { return self.clone() };
        let mut rules = self.rules;
        for rule in saved.rules.in_force().filter(|rule| !self.overrides(rule, saved.rules)) {
            rule.copy(saved.rules, &mut rules);
        }
        let was_protected = saved.model.iter().any(|code| code.parse().is_ok_and(Model::survives));
        let stays_protected = was_protected && self.allows_protection() && self.model.is_none();
        Self {
            survive_links: self.survive_links || lists_failures && stays_protected,
            model: self.model.clone().or(saved.model.clone()),
            rules,
            forbid: [&saved.forbid[..], &self.forbid].concat(),
            freeze: [&saved.freeze[..], &self.freeze].concat(),
            keep: self.keep || saved.keep && !self.no_keep,
            ..self.clone()
        }
    }

    /// Whether these flags set one of the saved rules anew, or ask for something that it cannot go with.
    fn overrides(&self, rule: &Rule, saved: Rules) -> bool {
        let is_ruled_out = match rule.topic {
            Topic::Failures => !self.allows_protection() || self.survive_links && rule.survived().is_some(),
            Topic::Metrics => {
                let is_routed_freely = self.routing.is_some_and(|routing| routing != RoutingModel::Ecmp);
                let asks_for_metrics = self.routing.is_some() || self.task != Task::Design;
                let holds_metrics = *rule == Rule::MAX_METRIC_CHANGES && saved.max_metric_changes == Some(0);
                is_routed_freely || asks_for_metrics && holds_metrics
            }
            Topic::Limits | Topic::Spending => false,
        };
        rule.is_set(self.rules) || is_ruled_out
    }

    fn allows_protection(&self) -> bool {
        self.survivability != Some(Survivability::None)
    }
}
