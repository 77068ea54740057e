//! From a saved run to steps that can be replayed. Nothing in it is believed that can be checked.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use serde::Deserialize;

use super::{
    Change, Detail, Detour, Flow, Header, Modules, Move, NamedPath, NamedScenario, Outcome, Placement, Reason,
    SecondRoutes, VERSION,
};
use crate::design::{self, Design};
use crate::formats::{JsonLines, ReadError, ReadOptions, SavedFlags, fingerprint};
use crate::problem::{self, DemandId, GroupId, LinkId, Module, Network, NodeId, Problem, Question, Scenario, tidy};
use crate::run::Options;
use crate::run::engines::Recording;
use crate::solver::{self, Algorithm, Heuristic, Stage, Step};

pub(crate) struct SavedRun {
    file: JsonLines,
    header: Header,
    /// Each with its number in the file.
    lines: Vec<(usize, Line)>,
}

#[derive(Deserialize)]
struct Line {
    iteration: usize,
    seconds: f64,
    cost: Option<f64>,
    muc_run: Option<Header>,
    detail: Option<Detail>,
}

impl SavedRun {
    pub fn open(path: &Path, options: &ReadOptions) -> Result<Self, ReadError> {
        let file = JsonLines::open(path, options)?;
        let not_a_run =
            || file.error("this is not a saved run").hint("--trace saves one, under a name that ends in .jsonl");
        if !file.mentions("\"step\":") {
            return Err(not_a_run());
        }
        let mut lines = file.lines::<Line>().collect::<Result<Vec<_>, _>>()?;
        let header = lines.first_mut().and_then(|(_, line)| line.muc_run.take()).ok_or_else(not_a_run)?;
        if header.version > VERSION {
            return Err(file.error("a later version of muc saved this run"));
        }
        if let Some(&(last, _)) = lines.last().filter(|_| lines.len() != header.lines) {
            let cause = format!("the file is damaged: it has {} of its {} lines", lines.len(), header.lines);
            return Err(file.error_at(last, cause).hint("it may have been cut short"));
        }
        if lines.iter().all(|(_, line)| line.detail.is_none()) {
            let why = "one with shortest paths, periods, years or a budget is saved only as rows";
            return Err(file.error(format!("this run cannot be replayed: {why}")));
        }
        Ok(Self { file, header, lines })
    }

    /// The model, the rules and the decisions that it was made with.
    pub fn flags(&self) -> &SavedFlags {
        &self.header.flags
    }

    pub fn ensure_of(&self, network: &Network) -> Result<(), ReadError> {
        let Header { network: name, fingerprint: theirs, scale_demands, .. } = &self.header;
        if *theirs == fingerprint(network) {
            return Ok(());
        }
        let error = if *name == network.name {
            self.file.error(format!("this is a run of {name} with other links, prices or demands"))
        } else {
            self.file.error(format!("this is a run of another network: {name}, not {}", network.name))
        };
        let scaled =
            if *scale_demands == 1.0 { String::new() } else { format!(", and --scale-demands {scale_demands}") };
        Err(error.hint(format!("give the files that it was made with{scaled}")))
    }

    /// Options under which the problem is not searched, but takes these steps.
    pub fn replayed(self, problem: &Arc<Problem>, mut options: Options) -> Result<Options, ReadError> {
        let Self { file, header, lines } = self;
        if header.owns_modules != problem.owns_modules() {
            let (how, hint) = if header.owns_modules { ("with", "give it again") } else { ("without", "leave it out") };
            return Err(file.error(format!("this run was made {how} --start")).hint(hint));
        }
        let is_plain = problem.network.periods.is_none() && problem.question() == Question::Design;
        if header.flags != SavedFlags::of(problem) || !is_plain {
            let model = header.flags.model.unwrap_or_default();
            let error = file.error(format!("this run was made with other rules or decisions, under model {model}"));
            return Err(error.hint("leave out the flags for those, since the run has its own"));
        }
        let reader = Reader::new(&problem.network, header.heuristic);
        let asked = &options.settings;
        let seed = header.seed.parse().unwrap_or(1);
        let is_asked_otherwise = ![Heuristic::default(), header.heuristic].contains(&asked.heuristic)
            || options.is_seeded && asked.seed != seed
            || asked.iterations.is_some()
            || asked.algorithm == Algorithm::Wcs && lines.len() > 1;
        let mut design = Design::empty(problem);
        let mut steps = Vec::new();
        for (number, line) in lines.into_iter().take_while(|(_, line)| line.detail.is_some()) {
            let step = reader.step(line, problem, &mut design, steps.last());
            steps.push(step.map_err(|cause| file.error_at(number, cause))?);
        }
        let has_muc = steps.len() > 1;
        options.settings.algorithm = if has_muc { Algorithm::Muc } else { Algorithm::Wcs };
        options.settings.heuristic = header.heuristic;
        options.settings.seed = seed;
        options.replay = Some(Arc::new(Recording { steps, is_asked_otherwise }));
        Ok(options)
    }
}

type Read<T> = Result<T, String>;

struct Reader<'a> {
    network: &'a Network,
    heuristic: Heuristic,
    nodes: HashMap<&'a str, NodeId>,
    links: HashMap<&'a str, LinkId>,
    demands: HashMap<&'a str, DemandId>,
    groups: HashMap<&'a str, GroupId>,
}

fn all<T, U>(items: impl IntoIterator<Item = T>, read: impl Fn(T) -> Read<U>) -> Read<Vec<U>> {
    items.into_iter().map(read).collect()
}

impl<'a> Reader<'a> {
    fn new(network: &'a Network, heuristic: Heuristic) -> Self {
        Self {
            network,
            heuristic,
            nodes: network.nodes().map(|node| (&network[node].name.text[..], node)).collect(),
            links: network.links().map(|link| (&network[link].name.text[..], link)).collect(),
            demands: network.demands.iter().map(|(id, demand)| (&demand.name.text[..], id)).collect(),
            groups: network.risk_groups.iter().map(|(id, name)| (&name.text[..], id)).collect(),
        }
    }

    /// A line as a step, with its time. `design` is that after the step `before`, and takes this one's change.
    fn step(
        &self,
        line: Line,
        problem: &Problem,
        design: &mut Design,
        before: Option<&(Step, Duration)>,
    ) -> Read<(Step, Duration)> {
        let damaged = || "the file is damaged: this is no step of WCS or MUC".to_owned();
        let Line { iteration, seconds, cost: Some(stated), detail: Some(Detail { reason, change }), .. } = line else {
            return Err(damaged());
        };
        let (reason, construction) = self.reason(reason, iteration)?;
        let change = self.change(change)?;
        let time = Duration::try_from_secs_f64(seconds).map_err(|_| damaged())?;
        let earlier = before.map(|&(_, time)| time);
        if earlier.is_some() != (reason.stage() == Stage::Muc) || earlier > Some(time) {
            return Err(damaged());
        }
        let cost = match before {
            Some((before, _)) if change.is_empty() => before.value,
            _ => {
                change.clone().swap(design);
                let verdict = design.verdict(problem);
                if let Some(violation) = verdict.details().first() {
                    return Err(format!("this step's design does not pass the check: {violation}"));
                }
                verdict.cost()
            }
        };
        if (cost - stated).abs() > 1e-9 * stated.max(1.0) {
            return Err(format!("this step's design costs {}, not {stated}", tidy(cost)));
        }
        Ok((Step { iteration, value: cost, reason, change, construction }, time))
    }

    fn named<T: Copy>(&self, known: &HashMap<&str, T>, what: &str, name: &str) -> Read<T> {
        let unknown = || format!("this is a run of another network: {} has no {what} `{name}`", self.network.name);
        known.get(name).copied().ok_or_else(unknown)
    }

    fn link(&self, name: &str) -> Read<LinkId> {
        self.named(&self.links, "link", name)
    }

    fn path(&self, (from, to): (NodeId, NodeId), links: &[String]) -> Read<problem::Path> {
        let [source, target] = [from, to].map(|node| &self.network[node].name);
        let broken = || format!("this is a run of another network: these links do not lead from {source} to {target}");
        self.network.walk(from, to, all(links, |link| self.link(link))?).ok_or_else(broken)
    }

    fn route(&self, NamedPath { from, to, links }: NamedPath) -> Read<problem::Path> {
        self.path((self.named(&self.nodes, "node", &from)?, self.named(&self.nodes, "node", &to)?), &links)
    }

    fn failure(&self, failure: Option<NamedScenario>) -> Read<Option<Scenario>> {
        let scenario = failure.map(|failure| match failure {
            NamedScenario::Link(name) => self.link(&name).map(Scenario::Link),
            NamedScenario::Node(name) => self.named(&self.nodes, "node", &name).map(Scenario::Node),
            NamedScenario::Group(name) => self.named(&self.groups, "risk group", &name).map(Scenario::Group),
        });
        scenario.transpose()
    }

    fn modules(&self, link: LinkId, modules: Modules) -> Read<problem::Modules> {
        let offer = &self.network[link];
        let module = |[count, capacity, cost]: [f64; 3]| match (Module { capacity, cost }) {
            module if offer.modules.contains(&module) && count > 0.0 => Ok((module, count)),
            _ => Err(format!("this is a run of another network: link {} offers no such module", offer.name)),
        };
        modules.into_iter().map(module).collect()
    }

    fn change(&self, Change { modules, flows }: Change) -> Read<design::Change> {
        let modules = all(modules, |(name, modules)| {
            let link = self.link(&name)?;
            Ok((link, self.modules(link, modules)?))
        })?;
        let flows = all(flows, |(name, flows)| {
            let demand = self.named(&self.demands, "demand", &name)?;
            Ok((demand, all(flows, |flow| self.flow(demand, flow))?))
        })?;
        Ok(design::Change { modules, flows, ..design::Change::default() })
    }

    fn flow(&self, demand: DemandId, Flow { amount, path, backups }: Flow) -> Read<design::Flow> {
        let ends = (self.network[demand].source, self.network[demand].target);
        let backups = all(backups, |(failure, path)| {
            Ok(design::Backup { failed: self.failure(failure)?, path: self.path(ends, &path)? })
        })?;
        Ok(design::Flow { amount, path: self.path(ends, &path)?, backups })
    }

    fn reason(&self, reason: Reason, iteration: usize) -> Read<(solver::Reason, Option<Box<solver::Construction>>)> {
        Ok(match reason {
            Reason::Wcs { repaired, placements, repair } => {
                let placements = all(placements, |step| self.placement(step))?;
                let repair = self.change(repair)?;
                (solver::Reason::Wcs { repaired }, Some(Box::new(solver::Construction { placements, repair })))
            }
            Reason::Start { repaired } => (solver::Reason::Start { repaired }, None),
            Reason::Muc { link, has_most_unused, unused, capacity, smaller, outcome } => {
                let link = self.link(&link)?;
                let outcome = self.outcome(outcome)?;
                let heuristic = self.heuristic;
                let extra_hops = iteration;
                let attempt = solver::Attempt {
                    link,
                    heuristic,
                    has_most_unused,
                    unused,
                    capacity,
                    smaller,
                    extra_hops,
                    outcome,
                };
                (solver::Reason::Muc(attempt), None)
            }
        })
    }

    fn placement(&self, Placement { demand, cost, purchases }: Placement) -> Read<solver::Placement> {
        let purchases = all(purchases, |purchase| {
            let link = self.link(&purchase.link)?;
            let [before, bought, after] =
                [purchase.before, purchase.bought, purchase.after].map(|of| self.modules(link, of));
            Ok(solver::Purchase { link, lack: purchase.lack, before: before?, bought: bought?, after: after? })
        })?;
        Ok(solver::Placement { demand: self.named(&self.demands, "demand", &demand)?, purchases, cost })
    }

    fn outcome(&self, outcome: Outcome) -> Read<solver::Outcome> {
        Ok(match outcome {
            Outcome::Saved { moves, saving } => {
                solver::Outcome::Saved { moves: all(moves, |made| self.made(made))?, saving }
            }
            Outcome::NoSaving { tried, extra } => solver::Outcome::NoSaving { tried: self.made(tried)?, extra },
            Outcome::NoRoom { flow, detour: None, second_routes: None, .. } => {
                solver::Outcome::NoRoom { flow, hindrance: None }
            }
            Outcome::NoRoom { flow, failed, detour, second_routes } => {
                let second_routes = second_routes.map(|routes| match routes {
                    SecondRoutes::TooFew { flow } => solver::SecondRoutes::TooFew { flow },
                    SecondRoutes::TooFull { found } => solver::SecondRoutes::TooFull { found },
                });
                let failed = self.failure(failed)?;
                let detour = detour.map(|detour| self.detour(detour)).transpose()?;
                solver::Outcome::NoRoom {
                    flow,
                    hindrance: Some(Box::new(solver::Hindrance { failed, detour, second_routes })),
                }
            }
        })
    }

    fn made(&self, made: Move) -> Read<solver::Move> {
        Ok(match made {
            Move::CheaperModules => solver::Move::CheaperModules,
            Move::DeleteModule { flow, detour } => solver::Move::DeleteModule { flow, detour: self.route(detour)? },
            Move::Demand { demands, route } => solver::Move::Demands { demands, route: self.route(route)? },
        })
    }

    fn detour(&self, detour: Detour) -> Read<solver::Detour> {
        Ok(match detour {
            Detour::Missing => solver::Detour::Missing,
            Detour::TooLong(route) => solver::Detour::TooLong(self.route(route)?),
            Detour::Unfit(route) => solver::Detour::Unfit(self.route(route)?),
            Detour::Blocked { route, flow, link, capacity, load } => {
                solver::Detour::Blocked { path: self.route(route)?, flow, link: self.link(&link)?, capacity, load }
            }
        })
    }
}
