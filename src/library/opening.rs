//! From a network's name and a setup to a problem.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::decisions::held_modules;
use super::setup::Setup;
use crate::design::{Baseline, Solution};
use crate::formats::{
    ReadError, ReadOptions, Saved, SolutionHeader, Unknown, printable, read_solution, read_solution_header, some_of,
};
use crate::problem::{Link, LinkId, Model, Network, Objective, Problem, Restriction, Task};
use crate::report::Judgement;
use crate::run::SavedRun;

/// A problem, and the designs that came with it.
pub(super) struct Opened {
    pub problem: Problem,
    /// To go on from.
    pub start: Option<Solution>,
    /// What is owned, to compare with.
    pub baseline: Option<Arc<Baseline>>,
    pub run: Option<SavedRun>,
}

/// The solution files that come with a problem.
struct Designs {
    /// To go on from.
    start: Option<PathBuf>,
    /// What is owned and runs today.
    owned: Option<PathBuf>,
}

impl Setup {
    /// The problem of a network's file or a bundled instance.
    pub fn problem(&self, network: impl AsRef<Path>) -> Result<Problem, ReadError> {
        Ok(self.open(network.as_ref())?.problem)
    }

    /// Judges a solution file, by the model and the rules that it names where this setup says nothing. Under a budget
    /// it is judged at the factor on all demands that it routes.
    pub fn judge(&self, network: impl AsRef<Path>, solution: impl AsRef<Path>) -> Result<Judgement, ReadError> {
        self.ensure_consistent()?;
        let saved = Saved::within(self.read.folder_of(network.as_ref()))?;
        let header = read_solution_header(solution.as_ref(), &self.read)?;
        let mut stored = saved.as_ref().map(|saved| saved.settings.clone());
        if let Some(model) = header.model.filter(|_| self.model.is_none()) {
            let folder = stored.unwrap_or_default();
            let mut own = header.rules.clone().unwrap_or_else(|| folder.clone());
            own.model = Some(model.to_string());
            own.forbid.extend(folder.forbid);
            own.freeze = folder.freeze;
            stored = Some(own);
        }
        let lists_failures = saved.is_some() || header.rules.is_some() && self.model.is_none();
        let setup = self.on_top_of(stored.as_ref(), lists_failures);
        let mut problem = setup.unrestricted(network.as_ref(), saved.as_ref(), &SolutionHeader::default())?;
        let unknown = if self.read.replaces_demands() || self.read.percentile.is_some() {
            Unknown::SkipDemands
        } else {
            Unknown::Refuse
        };
        let solution = read_solution(&problem, solution.as_ref(), &self.read, unknown)?.0;
        if self.model.is_none() && header.rules.is_none() {
            problem = self.as_shown_by(&solution, problem, setup.model.is_some())?;
        }
        for note in self.idle_flags(&problem) {
            problem.note(note);
        }
        Judgement::of(setup.restrict(problem, Some(&solution))?, &solution)
    }

    pub(super) fn open(&self, network: &Path) -> Result<Opened, ReadError> {
        self.ensure_consistent()?;
        let saved = Saved::within(self.read.folder_of(network))?;
        let run = self.replay.as_ref().map(|path| SavedRun::open(path, &self.read)).transpose()?;
        let stored = run.as_ref().map(SavedRun::flags).or(saved.as_ref().map(|saved| &saved.settings));
        let setup = self.on_top_of(stored, true);
        let header = match &self.start {
            Some(path) => read_solution_header(path, &self.read)?,
            None => SolutionHeader::default(),
        };
        let mut problem = setup.unrestricted(network, saved.as_ref(), &header)?;
        let objective = problem.objective();
        if objective == Objective::Cost && setup.holds_metrics(&problem, &header) {
            let rules = problem.rules.max_metric_changes(0);
            problem = problem.changed_to(problem.model, rules, problem.task).map_err(ReadError::new)?;
        }
        if let Some(run) = &run {
            run.ensure_of(&problem.network)?;
        }

        let files = self.designs(saved, objective);
        let start = self.read_design(files.start.as_deref(), &mut problem)?;
        let owns_start = files.owned == files.start;
        let owned = if owns_start { start.clone() } else { self.read_design(files.owned.as_deref(), &mut problem)? };
        if let Some(owned) = &owned {
            problem = owning(problem, owned)?;
        }
        problem = setup.restrict(problem, start.as_ref())?;

        let (keeps_start, compared) = match objective {
            Objective::Cost => {
                // A list of what is owned has no routing to price.
                let can_be_priced = owns_start || !has_routing_costs(&problem);
                (self.keeps_start(&problem) && run.is_none(), files.owned.filter(|_| can_be_priced))
            }
            Objective::Peak => {
                ensure_running(&problem)?;
                (false, None)
            }
        };
        match &owned {
            Some(owned) if setup.keep => problem = problem.keeping_those_of(owned)?,
            Some(owned) if keeps_start => problem = problem.keeping_what_can_stay(owned),
            None if self.keep => return Err(ReadError::new("--keep needs --start, whose modules it keeps")),
            _ => {}
        }
        for note in links_without_capacity(&problem).into_iter().chain(self.idle_flags(&problem)) {
            problem.note(note);
        }
        let baseline = compared.and_then(|file| setup.baseline(network, &problem, &file, &header));
        Ok(Opened { problem, start, baseline, run })
    }

    /// `start` takes the place of what a folder was saved with. Where nothing is bought, the saved design is what runs.
    fn designs(&self, saved: Option<Saved>, objective: Objective) -> Designs {
        match (saved.filter(|_| self.start.is_none()), objective) {
            (None, _) => Designs { start: self.start.clone(), owned: self.start.clone() },
            (Some(saved), Objective::Cost) => Designs { start: saved.design, owned: saved.owned },
            (Some(saved), Objective::Peak) => Designs { start: saved.design.clone(), owned: saved.design },
        }
    }

    /// The problem gets a note of what had to be left out.
    fn read_design(&self, file: Option<&Path>, problem: &mut Problem) -> Result<Option<Solution>, ReadError> {
        let Some(file) = file else { return Ok(None) };
        let (solution, note) = read_solution(problem, file, &self.read, Unknown::SkipAll)?;
        Arc::make_mut(&mut problem.network).note_all(note);
        Ok(Some(solution))
    }

    /// The problem, with no link forbidden or frozen yet. `start` is the header of the design that is owned.
    fn unrestricted(
        &self,
        network: &Path,
        saved: Option<&Saved>,
        start: &SolutionHeader,
    ) -> Result<Problem, ReadError> {
        let named = self.model.as_deref().map(Model::open).transpose()?;
        let options = ReadOptions { links: self.read.links.or(named.map(|model| model.links)), ..self.read.clone() };
        let mut network = Network::open_with(network, &options)?;
        let sources = &mut network.provenance_mut().sources;
        sources.extend(self.model.iter().chain(&self.best_known).map(PathBuf::from));
        sources.extend(self.start.iter().chain(&self.replay).cloned());
        if let Some(Saved { file, design, owned, strays, .. }) = saved {
            sources.extend([file].into_iter().chain(design).chain(owned).cloned());
            let file = printable(&file.to_string_lossy());
            network.note(format!("it was saved with a design, and the model and rules of {file} hold"));
            for stray in strays.iter().filter(|&stray| self.start.as_ref() != Some(stray)) {
                let stray = printable(&stray.to_string_lossy());
                network.note(format!("{stray} is not used, since muc did not save it there; --start takes it"));
            }
        }
        let task = self.task_for(&network, named, start);
        if task != Task::Design && self.start.is_none() {
            network.take_weights_as_metrics();
        }
        let model = self.model_from(named.unwrap_or_else(|| self.own_model(&network, start)), task)?;
        let rules = self.rules_for(&network, task);
        let problem = Problem::for_task(network, model, rules, task).map_err(ReadError::new)?;
        match self.scale_demands {
            Some(factor) => problem.scaled(factor).map_err(ReadError::new),
            None => Ok(problem),
        }
    }

    fn restrict(&self, mut problem: Problem, held: Option<&Solution>) -> Result<Problem, ReadError> {
        for text in &self.freeze {
            problem = problem.freeze_as_written(text, held)?;
        }
        for link in &self.forbid {
            problem = problem.forbid(link)?;
        }
        Ok(problem)
    }

    /// The design of a solution file, priced with the traffic that it was made for as far as that is known.
    fn baseline(
        &self,
        network: &Path,
        problem: &Problem,
        file: &Path,
        header: &SolutionHeader,
    ) -> Option<Arc<Baseline>> {
        let has_other_demands = self.read.replaces_demands() || !self.read.add_demands.is_empty();
        let former = if has_other_demands && has_routing_costs(problem) {
            self.with_own_demands().unrestricted(network, None, header).ok()
        } else {
            None
        };
        let former = former.filter(|former| former.network.link_count() == problem.network.link_count());
        let problem = former.as_ref().unwrap_or(problem);
        let (solution, note) = read_solution(problem, file, &self.read, Unknown::SkipAll).ok()?;
        let is_whole = note.is_none() && problem.links().all(|link| held_modules(problem, link, &solution).is_ok());
        let file = printable(&file.file_name().unwrap_or(file.as_os_str()).to_string_lossy());
        let name = if is_whole { file } else { format!("{file}, without what is no longer on offer") };
        Some(Arc::new(Baseline::of(name, problem, &solution.design(problem))))
    }

    /// The same setup, with the network's demands as they are.
    fn with_own_demands(&self) -> Self {
        let read = ReadOptions { demands: Vec::new(), percentile: None, add_demands: Vec::new(), ..self.read.clone() };
        Self { read, scale_demands: None, ..self.clone() }
    }
}

/// The problem, with the solution as the network that is owned and runs today.
pub(super) fn owning(mut problem: Problem, solution: &Solution) -> Result<Problem, ReadError> {
    if solution.metrics.is_some() && !problem.model.has_metrics() {
        let note = "the metrics of the solution that it starts from are ignored; --routing ecmp counts them";
        problem.note(note.into());
    }
    // A search mends a start that it cannot buy. A network that is only routed must be taken as it is.
    let held = |link| match problem.objective() {
        Objective::Cost => Ok(solution.bought(&problem, link)),
        Objective::Peak => held_modules(&problem, link, solution),
    };
    let modules = problem.links().map(held).collect::<Result<_, _>>()?;
    problem.owning(modules, solution.metrics.as_ref()).map_err(ReadError::new)
}

fn has_routing_costs(problem: &Problem) -> bool {
    problem.links().any(|link| problem.network[link].routing_cost > 0.0)
}

fn ensure_running(problem: &Problem) -> Result<(), ReadError> {
    if problem.links().any(|link| problem.is_always_up(link)) {
        return Ok(());
    }
    let error =
        ReadError::new(format!("{}: no link has capacity, so there is nothing to route on", problem.network.name));
    Err(error.hint(if problem.network.offers_nothing() {
        "`muc export -o FOLDER` writes sheets in which to fill in `preinstalled` and the demands"
    } else {
        "give its links a `preinstalled` capacity, or name a design with --start; if `cost` is a metric, say --column metric=cost"
    }))
}

/// A capacity that was never filled in takes a link out of the network, and moves its traffic to others.
fn links_without_capacity(problem: &Problem) -> Option<String> {
    let is_down = |&id: &LinkId| {
        let link: &Link = &problem.network[id];
        let cannot_be_bought = problem.objective() == Objective::Peak || link.modules.is_empty();
        link.metrics.is_some()
            && problem.existing.metrics[id].is_none()
            && problem.restrictions[id] != Restriction::Forbidden
            && !link.is_new_route
            && cannot_be_bought
    };
    let down: Vec<_> = problem.links().filter(is_down).map(|link| &problem.network[link].name).collect();
    (problem.network.is_running() && !down.is_empty())
        .then(|| format!("links with a metric but no capacity are down: {}", some_of(down, 10)))
}
