//! From arguments to the library's setup and options.

use std::path::Path;

use super::args::{BenchArgs, CheckArgs, Failing, ProblemArgs, SearchArgs, SolveArgs};
use crate::{
    Experiment, Format, Heuristic, Job, Judgement, Network, Options, Output, ReadError, ReadOptions, Rules, Setup,
    WriteError,
};

impl ProblemArgs {
    pub fn setup(&self) -> Setup {
        let read = ReadOptions {
            demands: self.demands.clone(),
            percentile: self.percentile,
            add_demands: self.add_demands.clone(),
            gravity: self.gravity,
            prices: self.prices.clone(),
            risks: self.risks.clone(),
            candidates: self.candidates.map(|count| count as usize),
            merge_directions: self.merge_directions,
            columns: self.column.clone(),
            links: self.links,
            ..ReadOptions::default()
        };
        Setup {
            read,
            model: self.model.first().cloned(),
            capacities: self.capacities,
            setup_costs: self.setup_costs,
            routing: self.routing,
            listed_paths: self.listed_paths,
            hop_limits: self.hop_limits,
            survivability: self.survivability,
            survive_links: self.survive.contains(&Failing::Links),
            rules: self.rules(),
            scale_demands: self.scale_demands,
            forbid: self.forbid.clone(),
            freeze: self.freeze.clone(),
            ..Setup::default()
        }
    }

    fn rules(&self) -> Rules {
        let mut rules = self.survive.iter().fold(Rules::default(), |rules, failing| match failing {
            Failing::Links => rules,
            Failing::Nodes => rules.survive_nodes(),
            Failing::Groups => rules.survive_groups(),
        });
        rules = if self.where_possible { rules.where_possible() } else { rules };
        rules = self.max_usage.into_iter().fold(rules, Rules::max_usage);
        rules = self.max_delay.into_iter().fold(rules, Rules::max_delay);
        rules = self.budget.into_iter().fold(rules, Rules::budget);
        rules = self.max_metric_changes.into_iter().fold(rules, Rules::max_metric_changes);
        rules = if self.asymmetric_metrics { rules.asymmetric_metrics() } else { rules };
        let (growth, discount) = (self.growth.unwrap_or(0.0), self.discount.unwrap_or(0.0));
        self.years.map_or(rules, |years| rules.years(years, growth, discount))
    }
}

impl SearchArgs {
    pub fn setup(&self, problem: &ProblemArgs) -> Setup {
        Setup {
            start: self.start.clone(),
            keep: self.keep,
            no_keep: self.no_keep,
            best_known: self.best_known.clone(),
            ..problem.setup()
        }
    }

    pub fn options(&self) -> Options {
        let mut options = self.methods.clone().unwrap_or_default().algorithm(self.algorithm);
        options = self.time_limit.into_iter().fold(options, Options::time_limit);
        options = self.iterations.into_iter().fold(options, Options::iterations);
        options = self.seed.iter().copied().fold(options, Options::seed);
        options = self.heuristics().into_iter().fold(options, Options::heuristic);
        self.threads.map(usize::from).into_iter().fold(options, Options::threads)
    }

    /// Every combination of the choices that are given.
    fn heuristics(&self) -> Vec<Heuristic> {
        fn varied<T: Copy>(all: Vec<Heuristic>, choices: &[T], set: fn(Heuristic, T) -> Heuristic) -> Vec<Heuristic> {
            match choices {
                [] => all,
                _ => all.iter().flat_map(|&of| choices.iter().map(move |&choice| set(of, choice))).collect(),
            }
        }
        let mut all = vec![Heuristic::default()];
        all = varied(all, &self.demand_order, |of, demand_order| Heuristic { demand_order, ..of });
        all = varied(all, &self.link_length, |of, link_length| Heuristic { link_length, ..of });
        all = varied(all, &self.promising_link, |of, promising_link| Heuristic { promising_link, ..of });
        varied(all, &self.moves, |of, moves| Heuristic { moves, ..of })
    }
}

impl SolveArgs {
    pub fn setup(&self) -> Setup {
        Setup { replay: self.replay.clone(), ..self.search.setup(&self.problem) }
    }

    /// The search records its steps if a file is to hold them.
    pub fn options(&self) -> Options {
        let saves_run = self.output.iter().any(|path| Format::of(path, &Network::default()) == Ok(Format::Run))
            || self.trace.as_ref().map(Format::of_trace) == Some(Format::Run);
        if saves_run { self.search.options().record_steps() } else { self.search.options() }
    }

    pub fn outputs(&self, job: &Job) -> Result<Vec<Output>, WriteError> {
        Output::all(&self.output, self.trace.as_deref(), job.problem())
    }
}

impl CheckArgs {
    /// Also says what could not be done.
    pub fn judge(&self, setup: &Setup) -> Result<(Judgement, Option<String>), ReadError> {
        let mut judgement = setup.judge(&self.network, &self.solution)?;
        let is_unranked = self.failures && !judgement.rank_failures();
        let why = "failures are ranked only for a solution that works while nothing has failed";
        Ok((judgement, is_unranked.then(|| why.into())))
    }
}

impl BenchArgs {
    pub fn experiment(&self) -> Experiment {
        let parted = |models: &String| match Path::new(models).exists() {
            true => vec![models.clone()],
            false => models.split(',').map(|model| model.trim().into()).collect(),
        };
        Experiment {
            networks: self.paths.clone(),
            problems: self.problems.clone(),
            models: self.problem.model.iter().flat_map(parted).collect(),
            heuristics: self.search.heuristics(),
            seeds: self.seeds.map_or_else(|| self.search.seed.clone(), |last| (1..=last).collect()),
        }
    }
}
