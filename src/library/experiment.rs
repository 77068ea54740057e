//! Many jobs at once: problems, heuristics and seeds in every combination.

use std::path::PathBuf;
use std::sync::Arc;

use super::job::Job;
use super::setup::Setup;
use crate::formats::{ReadError, listed_problems};
use crate::problem::Network;
use crate::run::Options;
use crate::solver::Heuristic;

/// What `muc bench` runs. Where a list is empty, the setup or the options say what is taken.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Experiment {
    /// Networks, or folders of them.
    pub networks: Vec<PathBuf>,
    /// A file with a network and perhaps a model on each line. Only those are solved, and `networks` says where they are.
    pub problems: Option<PathBuf>,
    /// As [`Setup::model`], for each network that the list gives none.
    pub models: Vec<String>,
    /// The heuristics to compare.
    pub heuristics: Vec<Heuristic>,
    /// A run for each.
    pub seeds: Vec<u64>,
}

/// The list's items, or else one that leaves things as they are.
fn or_unchanged<T: Clone + PartialEq>(list: &[T]) -> Vec<Option<T>> {
    let distinct = list.iter().enumerate().filter(|&(place, item)| !list[..place].contains(item));
    if list.is_empty() { vec![None] } else { distinct.map(|(_, item)| Some(item.clone())).collect() }
}

impl Experiment {
    /// Reads every file, so that a bad one wastes no search. The jobs' results make a [`crate::Bench`].
    pub fn jobs(&self, setup: &Setup, options: &Options) -> Result<Vec<Job>, ReadError> {
        let problems = self.networks_and_models(setup)?;
        if problems.len() > 1 && setup.best_known.is_some() {
            return Err(ReadError::new("--best-known belongs to one network and model, but several are named"));
        }
        let seeds = or_unchanged(&self.seeds);
        let mut jobs = Vec::new();
        let mut opened = Vec::new();
        // The seeds are not in vain if they serve one of the heuristics.
        let has_random_choice = self.heuristics.iter().any(|heuristic| heuristic.is_random());
        for (network, model) in problems {
            let setup = Setup { model: model.or(setup.model.clone()), ..setup.clone() };
            let mut job = Job::open(&network, &setup, options.clone())?;
            // Flags can make two models the same.
            if opened.contains(&(network.clone(), job.problem.model)) {
                continue;
            }
            opened.push((network, job.problem.model));
            Arc::make_mut(&mut Arc::make_mut(&mut job.problem).network)
                .provenance_mut()
                .sources
                .extend(self.problems.clone());
            for heuristic in or_unchanged(&self.heuristics) {
                for &seed in &seeds {
                    let mut options = options.clone();
                    if let Some(heuristic) = heuristic {
                        options = options.heuristic(heuristic);
                    }
                    if let Some(seed) = seed {
                        options = options.seed(seed);
                    }
                    options.is_seeded &= !has_random_choice || options.settings.heuristic.is_random();
                    jobs.push(job.with_options(options));
                }
            }
        }
        Ok(jobs)
    }

    fn networks_and_models(&self, setup: &Setup) -> Result<Vec<(PathBuf, Option<String>)>, ReadError> {
        let networks =
            self.networks.iter().map(|path| Network::paths_in(path)).collect::<Result<Vec<_>, _>>()?.concat();
        let listed = match &self.problems {
            Some(list) => listed_problems(list, &networks, &setup.read)?,
            None => networks.into_iter().map(|network| (network, None)).collect(),
        };
        let problems = listed.into_iter().flat_map(|(network, own)| {
            let models = own.map_or_else(|| or_unchanged(&self.models), |model| vec![Some(model.to_string())]);
            models.into_iter().map(move |model| (network.clone(), model))
        });
        Ok(problems.collect())
    }
}
