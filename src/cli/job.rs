//! From arguments to a problem, and to everything else that a search needs.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::args::{Failing, ProblemArgs, SearchArgs};
use crate::design::{Baseline, Solution, Statistics, check};
use crate::formats::{
    BestKnown, ReadError, ReadOptions, Unknown, files_of, printable, read_model, read_network, read_solution,
    suggestion,
};
use crate::problem::{Horizon, LinkId, Model, Modules, Problem, Restriction, Rules, Survivability};
use crate::report::Reference;
use crate::run::Options;
use crate::tui::Job;

impl ProblemArgs {
    fn model(&self, base: Model) -> Result<Model, ReadError> {
        if self.survivability == Some(Survivability::None) && !self.survive.is_empty() {
            return Err(ReadError::new("--survive cannot go with --survivability none").hint("leave one of them out"));
        }
        let model = Model {
            links: self.links.unwrap_or(base.links),
            capacities: self.capacities.unwrap_or(base.capacities),
            setup_costs: self.setup_costs || base.setup_costs,
            routing: self.routing.unwrap_or(base.routing),
            listed_paths: self.listed_paths || base.listed_paths,
            hop_limits: self.hop_limits || base.hop_limits,
            survivability: self.survivability.unwrap_or(base.survivability),
        };
        model.validated().map_err(|error| ReadError::new(error).hint("add --routing single-path"))
    }

    fn rules(&self) -> Rules {
        let (growth, discount) = (self.growth.unwrap_or(0.0), self.discount.unwrap_or(0.0));
        Rules {
            survives_nodes: self.survive.contains(&Failing::Nodes),
            survives_groups: self.survive.contains(&Failing::Groups),
            max_usage: self.max_usage,
            max_delay: self.max_delay,
            budget: self.budget,
            horizon: self.years.map(|years| Horizon { years, growth, discount }),
        }
    }

    /// The problem, with no link forbidden or frozen yet.
    pub fn unrestricted(&self, network: &Path) -> Result<Problem, ReadError> {
        let named = self.model.as_deref().map(read_model).transpose()?;
        let options = ReadOptions {
            demands: self.demands.clone(),
            gravity: self.gravity,
            prices: self.prices.clone(),
            risks: self.risks.clone(),
            candidates: self.candidates.map(|count| count as usize),
            merge_directions: self.merge_directions,
            columns: self.column.clone(),
            links: self.links.or(named.map(|model| model.links)),
        };
        let network = read_network(network, &options)?;
        let model = self.model(named.unwrap_or(network.model()))?;
        Problem::with_rules(network, model, self.rules())
            .and_then(|problem| {
                self.scale_demands.into_iter().try_fold(problem, |problem, factor| problem.scaled(factor))
            })
            .map_err(ReadError::new)
    }

    /// Forbids and freezes links. A frozen link with no modules named keeps those it has in `held`.
    pub fn restrict(&self, mut problem: Problem, held: Option<&Solution>) -> Result<Problem, ReadError> {
        for text in &self.freeze {
            let split = text.rsplit_once('=').filter(|_| link_named(&problem, text).is_err());
            let (name, listed) = split.map_or((&text[..], None), |(name, listed)| (name, Some(listed)));
            let link = link_named(&problem, name)?;
            let modules = match (listed, held) {
                (Some(listed), _) => listed_modules(&problem, link, listed)?,
                (None, Some(solution)) => held_modules(&problem, link, solution)?,
                (None, None) if problem.network[link].preinstalled > 0.0 => Modules::default(),
                (None, None) => {
                    let error = ReadError::new(format!("--freeze {name}: there are no modules to freeze"));
                    return Err(error.hint("name them, as in LINK=2x40; `solve` can also take them from --start"));
                }
            };
            problem.ensure_allowed(link, &modules).map_err(ReadError::new)?;
            problem = problem.restricted(link, Restriction::Frozen(modules));
        }
        for name in &self.forbid {
            let link = link_named(&problem, name)?;
            if matches!(problem.restrictions[link], Restriction::Frozen(_)) {
                return Err(ReadError::new(format!("link {name} cannot be both frozen and forbidden")));
            }
            problem = problem.restricted(link, Restriction::Forbidden);
        }
        Ok(problem)
    }

    /// The design of a solution file, priced with the traffic that it was made for as far as that is known.
    fn baseline(&self, network: &Path, problem: &Problem, start: &Path) -> Option<Arc<Baseline>> {
        let has_routing_costs = problem.links().any(|link| problem.network[link].routing_cost > 0.0);
        let with_own_demands = Self { demands: None, scale_demands: None, ..self.clone() };
        let former = (self.demands.is_some() && has_routing_costs).then(|| with_own_demands.unrestricted(network).ok());
        let former = former.flatten().filter(|former| former.network.link_count() == problem.network.link_count());
        let problem = former.as_ref().unwrap_or(problem);
        let (solution, note) = read_solution(problem, start, Unknown::SkipAll).ok()?;
        let is_whole = note.is_none() && problem.links().all(|link| held_modules(problem, link, &solution).is_ok());
        let file = printable(&start.file_name().unwrap_or(start.as_os_str()).to_string_lossy());
        let name = if is_whole { file } else { format!("{file}, without what is no longer on offer") };
        Some(Arc::new(Baseline::of(name, problem, &solution.design(problem))))
    }

    /// The files that must not be overwritten.
    pub fn inputs(&self, network: &Path) -> Vec<PathBuf> {
        files_of(network)
            .into_iter()
            .chain(self.demands.clone())
            .chain(self.prices.clone())
            .chain(self.risks.clone())
            .chain(self.model.as_ref().map(PathBuf::from))
            .collect()
    }

    /// The same model, rules and price list, for another network.
    pub fn model_only(&self) -> Self {
        Self {
            demands: None,
            gravity: None,
            risks: None,
            candidates: None,
            merge_directions: false,
            column: Vec::new(),
            scale_demands: None,
            forbid: Vec::new(),
            freeze: Vec::new(),
            ..self.clone()
        }
    }
}

fn link_named(problem: &Problem, name: &str) -> Result<LinkId, ReadError> {
    let (network, text) = (&problem.network, printable(name));
    let link = network.links().find(|&link| network[link].name.text == text).or_else(|| {
        network
            .links()
            .find(|&link| network[link].name.id == text || network[link].name.former_id.as_ref() == Some(&text))
    });
    let names = network.graph.edge_weights().map(|link| &link.name.text[..]);
    link.ok_or_else(|| {
        ReadError::new(format!("{} has no link `{name}`", network.name)).hint(if name.contains(',') {
            "for several links, repeat the flag".into()
        } else {
            suggestion(name, names)
        })
    })
}

fn held_modules(problem: &Problem, link: LinkId, solution: &Solution) -> Result<Modules, ReadError> {
    let offer = &problem.network[link];
    let is_known = |size: f64| size == offer.preinstalled || offer.modules.iter().any(|module| module.capacity == size);
    match solution.installed[link].iter().flatten().find(|&&(size, _)| !is_known(size)) {
        Some((size, _)) => Err(ReadError::new(format!(
            "link {} cannot be held as it is: its module of {size} is no longer on offer",
            offer.name
        ))),
        None => Ok(solution.bought(problem, link)),
    }
}

/// Reads modules written like `2x40+1x160`.
fn listed_modules(problem: &Problem, link: LinkId, text: &str) -> Result<Modules, ReadError> {
    let offer = &problem.network[link];
    let module = |part: &str| {
        let (count, capacity) = part.split_once(['x', '×', '*']).unwrap_or(("1", part));
        let (count, capacity): (f64, f64) = (count.trim().parse().ok()?, capacity.trim().parse().ok()?);
        let module = offer.modules.iter().find(|module| module.capacity == capacity)?;
        (0.0..1e12).contains(&count).then_some((*module, count))
    };
    let parts = text.split('+').filter(|_| !matches!(text, "none" | "0"));
    parts.map(module).collect::<Option<Modules>>().ok_or_else(|| {
        let sizes: Vec<_> = offer.modules.iter().map(|module| module.capacity.to_string()).collect();
        let error = ReadError::new(format!("`{text}` names no modules of link {}", offer.name));
        error.hint(format!("write COUNTxCAPACITY, joined by +; its capacities are {}", sizes.join(", ")))
    })
}

impl SearchArgs {
    pub fn job(&self, network: &Path, args: &ProblemArgs) -> Result<Job, ReadError> {
        let mut problem = args.unrestricted(network)?;
        let (start, note) =
            self.start.as_ref().map(|path| read_solution(&problem, path, Unknown::SkipAll)).transpose()?.unzip();
        note.flatten().into_iter().for_each(|note| Arc::make_mut(&mut problem.network).notes.push(note));
        let mut problem = args.restrict(problem, start.as_ref())?;
        if let Some(start) = start.as_ref().filter(|_| self.keep) {
            let held = |link| {
                let modules = held_modules(&problem, link, start)?;
                problem.ensure_allowed(link, &modules).map(|()| modules).map_err(ReadError::new)
            };
            problem = problem.keeping(&problem.links().map(held).collect::<Result<_, _>>()?);
        }
        let problem = Arc::new(problem);
        let mut options = Options::default().algorithm(self.algorithm);
        options = self.time_limit.into_iter().fold(options, Options::time_limit);
        options = self.iterations.into_iter().fold(options, Options::iterations);
        options = self.seed.into_iter().fold(options, Options::seed);
        options = self.threads.map(usize::from).into_iter().fold(options, Options::threads);
        options.settings.start = start.map(|solution| Arc::new(solution.design(&problem)));
        let baseline = self.start.as_ref().and_then(|path| args.baseline(network, &problem, path));
        let reference = match &self.best_known {
            Some(given) => Some(given_reference(&problem, given)?),
            None => BestKnown::of(&problem).map(|best| Reference { best, statistics: None }),
        };
        let inputs = args
            .inputs(network)
            .into_iter()
            .chain(self.start.clone())
            .chain(self.best_known.as_ref().map(PathBuf::from))
            .collect();
        Ok(Job { problem, options, reference, baseline, inputs })
    }
}

fn given_reference(problem: &Problem, given: &str) -> Result<Reference, ReadError> {
    let best = |cost, source: String| BestKnown { cost, proven: false, source: printable(&source) };
    match given.parse::<f64>() {
        Ok(cost) if cost.is_finite() && cost >= 0.0 => {
            return Ok(Reference { best: best(cost, "given with --best-known".into()), statistics: None });
        }
        Ok(_) => return Err(ReadError::new(format!("--best-known {given}: a cost is a number, 0 or more"))),
        Err(_) => {}
    }
    let solution = read_solution(problem, Path::new(given), Unknown::Refuse)?.0;
    let verdict = check(problem, &solution);
    if let Some(violation) = verdict.violations().first() {
        return Err(ReadError::new(format!(
            "{given}: this is no best-known solution under model {}: {violation}",
            problem.model
        )));
    }
    Ok(Reference {
        best: best(verdict.cost(), format!("from {given}")),
        statistics: Some(Statistics::of(problem, &solution.design(problem))),
    })
}
