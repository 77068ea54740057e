//! From a network's name and the user's choices to a problem.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::decisions::held_modules;
use crate::design::{Baseline, Solution};
use crate::formats::{
    ReadError, ReadOptions, Saved, SavedFlags, SolutionHeader, Unknown, printable, read_solution, read_solution_header,
    some_of,
};
use crate::problem::{
    CapacityModel, Link, Model, Network, Problem, Restriction, RoutingModel, Rules, Survivability, Task,
};
use crate::report::Judgement;
use crate::run::SavedRun;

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

/// A problem, and the designs that came with it.
pub(super) struct Opened {
    pub problem: Problem,
    /// To go on from.
    pub start: Option<Solution>,
    /// What is owned, to compare with.
    pub baseline: Option<Arc<Baseline>>,
    pub run: Option<SavedRun>,
}

impl Setup {
    /// The problem of a network's file or a bundled instance.
    pub fn problem(&self, network: impl AsRef<Path>) -> Result<Problem, ReadError> {
        Ok(self.open(network.as_ref())?.problem)
    }

    /// Judges a solution file, by the model and the rules that it names where this setup says nothing. Under a budget it
    /// is judged at the factor on all demands that it routes.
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

    /// The same model, rules and price list, without what belongs to one network.
    #[must_use]
    pub fn for_any_network(&self) -> Self {
        let ReadOptions { prices, links, in_memory, .. } = self.read.clone();
        let read = ReadOptions { prices, links, in_memory, ..ReadOptions::default() };
        let (forbid, freeze, paths) = (Vec::new(), Vec::new(), Vec::new());
        Self {
            read,
            scale_demands: None,
            forbid,
            freeze,
            paths,
            start: None,
            replay: None,
            keep: false,
            no_keep: false,
            best_known: None,
            task: Task::Design,
            ..self.clone()
        }
    }

    /// These flags, and where they say nothing, those that a folder, a run or a solution was saved with. With
    /// `lists_failures`, what that was made to survive is taken as given.
    fn on_top_of(&self, saved: Option<&SavedFlags>, lists_failures: bool) -> Self {
        let Some(settings) = saved else { return self.clone() };
        let protects = self.survivability != Some(Survivability::None);
        let mut rules = settings.rules_under(self.rules, protects);
        if self.survive_links {
            rules.survives_nodes = self.rules.survives_nodes;
            rules.survives_groups = self.rules.survives_groups;
        }
        let is_routed_freely = self.routing.is_some_and(|routing| routing != RoutingModel::Ecmp);
        let asks_for_metrics = self.routing.is_some() || self.task != Task::Design;
        if is_routed_freely || asks_for_metrics && rules.max_metric_changes == Some(0) {
            rules.max_metric_changes = self.rules.max_metric_changes;
        }
        if is_routed_freely {
            rules.asymmetric_metrics = self.rules.asymmetric_metrics;
        }
        let model = self.model.clone().or(settings.model.clone());
        let was_protected = settings.model.iter().any(|code| code.parse().is_ok_and(Model::survives));
        Self {
            survive_links: self.survive_links || lists_failures && was_protected && protects && self.model.is_none(),
            model,
            rules,
            forbid: [&settings.forbid[..], &self.forbid].concat(),
            freeze: [&settings.freeze[..], &self.freeze].concat(),
            keep: self.keep || settings.keep && !self.no_keep,
            ..self.clone()
        }
    }

    pub(super) fn open(&self, network: &Path) -> Result<Opened, ReadError> {
        self.ensure_consistent()?;
        let saved = Saved::within(self.read.folder_of(network))?;
        let run = self.replay.as_ref().map(|path| SavedRun::open(path, &self.read)).transpose()?;
        let stored = run.as_ref().map(SavedRun::flags).or(saved.as_ref().map(|saved| &saved.settings));
        let setup = self.on_top_of(stored, true);
        let header = self.start.as_ref().map(|path| read_solution_header(path, &self.read)).transpose()?;
        let header = header.unwrap_or_default();
        let mut problem = setup.unrestricted(network, saved.as_ref(), &header)?;
        if setup.holds_metrics(&problem, &header) {
            let rules = problem.rules.max_metric_changes(0);
            problem = problem.changed_to(problem.model, rules, problem.task).map_err(ReadError::new)?;
        }
        run.iter().try_for_each(|run| run.ensure_of(&problem.network))?;
        let (design, owned) = match (&self.start, saved) {
            (None, Some(saved)) if problem.buys() => (saved.design, saved.owned),
            (None, Some(saved)) => (saved.design.clone(), saved.design),
            (start, _) => (start.clone(), start.clone()),
        };
        let mut read = |path: &PathBuf| {
            let (solution, note) = read_solution(&problem, path, &self.read, Unknown::SkipAll)?;
            Arc::make_mut(&mut problem.network).note_all(note);
            Ok::<_, ReadError>(solution)
        };
        let start = design.as_ref().map(&mut read).transpose()?;
        let held = if owned == design { start.clone() } else { owned.as_ref().map(read).transpose()? };
        if let Some(held) = &held {
            problem = owning(problem, held)?;
        }
        problem = setup.restrict(problem, start.as_ref())?;
        ensure_running(&problem)?;
        let keeps_start = self.keeps_start(&problem) && run.is_none();
        match &held {
            Some(held) if setup.keep => problem = problem.keeping_those_of(held)?,
            Some(held) if keeps_start => problem = problem.keeping_what_can_stay(held),
            None if self.keep => return Err(ReadError::new("--keep needs --start, whose modules it keeps")),
            _ => {}
        }
        for note in links_without_capacity(&problem).into_iter().chain(self.idle_flags(&problem)) {
            problem.note(note);
        }
        // A list of what is owned has no routing to price.
        let is_priced = problem.buys() && (owned == design || !has_routing_costs(&problem));
        let baseline = owned.filter(|_| is_priced).and_then(|owned| setup.baseline(network, &problem, &owned));
        Ok(Opened { problem, start, baseline, run })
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
        network
            .provenance_mut()
            .sources
            .extend(self.model.iter().chain(&self.best_known).map(PathBuf::from).chain(self.start.clone()));
        network.provenance_mut().sources.extend(self.replay.clone());
        if let Some(Saved { file, design, owned, strays, .. }) = saved {
            network.provenance_mut().sources.extend([file].into_iter().chain(design).chain(owned).cloned());
            network.note(printable(&format!(
                "it was saved with a design, and the model and rules of {} hold",
                file.display()
            )));
            for stray in strays.iter().filter(|&stray| self.start.as_ref() != Some(stray)) {
                let note =
                    format!("{} is not used, since muc did not save it there; --start takes it", stray.display());
                network.note(note);
            }
        }
        let task = self.task_for(&network, named, start);
        if task != Task::Design && self.start.is_none() {
            network.take_weights_as_metrics();
        }
        let model = self.model_from(named.unwrap_or_else(|| self.own_model(&network, start)), task)?;
        let rules = self.rules_for(&network, task);
        Problem::for_task(network, model, rules, task)
            .and_then(|problem| {
                self.scale_demands.into_iter().try_fold(problem, |problem, factor| problem.scaled(factor))
            })
            .map_err(ReadError::new)
    }

    fn restrict(&self, problem: Problem, held: Option<&Solution>) -> Result<Problem, ReadError> {
        let problem = self.freeze.iter().try_fold(problem, |problem, text| problem.freeze_as_written(text, held))?;
        self.forbid.iter().try_fold(problem, |problem, link| problem.forbid(link))
    }

    /// The design of a solution file, priced with the traffic that it was made for as far as that is known.
    fn baseline(&self, network: &Path, problem: &Problem, start: &Path) -> Option<Arc<Baseline>> {
        let header = &read_solution_header(start, &self.read).ok()?;
        let with_own_demands = Self {
            read: ReadOptions { demands: Vec::new(), percentile: None, add_demands: Vec::new(), ..self.read.clone() },
            scale_demands: None,
            ..self.clone()
        };
        let former = ((self.read.replaces_demands() || !self.read.add_demands.is_empty())
            && has_routing_costs(problem))
        .then(|| with_own_demands.unrestricted(network, None, header).ok());
        let former = former.flatten().filter(|former| former.network.link_count() == problem.network.link_count());
        let problem = former.as_ref().unwrap_or(problem);
        let (solution, note) = read_solution(problem, start, &self.read, Unknown::SkipAll).ok()?;
        let is_whole = note.is_none() && problem.links().all(|link| held_modules(problem, link, &solution).is_ok());
        let file = printable(&start.file_name().unwrap_or(start.as_os_str()).to_string_lossy());
        let name = if is_whole { file } else { format!("{file}, without what is no longer on offer") };
        Some(Arc::new(Baseline::of(name, problem, &solution.design(problem))))
    }
}

/// The problem, with the solution as the network that is owned and runs today.
pub(super) fn owning(mut problem: Problem, solution: &Solution) -> Result<Problem, ReadError> {
    if solution.metrics.is_some() && !problem.model.has_metrics() {
        let note = "the metrics of the solution that it starts from are ignored; --routing ecmp counts them";
        problem.note(note.into());
    }
    // A search mends a start that it cannot buy. A network that is only routed must be taken as it is.
    let held = |link| {
        if problem.buys() { Ok(solution.bought(&problem, link)) } else { held_modules(&problem, link, solution) }
    };
    let modules = problem.links().map(held).collect::<Result<_, _>>()?;
    problem.owning(modules, solution.metrics.as_ref()).map_err(ReadError::new)
}

fn has_routing_costs(problem: &Problem) -> bool {
    problem.links().any(|link| problem.network[link].routing_cost > 0.0)
}

fn ensure_running(problem: &Problem) -> Result<(), ReadError> {
    if problem.buys() || problem.links().any(|link| problem.is_always_up(link)) {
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
    let is_down = |&id: &_| {
        let link: &Link = &problem.network[id];
        let cannot_be_bought = !problem.buys() || link.modules.is_empty();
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
