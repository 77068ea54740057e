//! The path formulation: a commodity for each demand in each state, and all of its admissible routes.

use std::ops::Range;

use smallvec::SmallVec;

use super::PARAMETERS;
use super::step_cost::StepCost;
use crate::design::{self, Flow};
use crate::problem::{
    DemandId, Finder, LinkId, LinkMap, NodeMap, Path, Problem, Scenario, SearchProblem, Splitting, Survivability,
};
use crate::solver::effort::Effort;
use crate::solver::precision::greatest_common_divisor;

pub(super) struct Formulation {
    pub problem: SearchProblem,
    /// By state, then demand.
    pub commodities: Vec<Requirement>,
    /// The number of demands that have traffic.
    pub demands: usize,
    pub routes: Vec<RouteOnRows>,
    /// Under integer routing every load is a multiple of this. Else it is zero.
    pub grain: f64,
}

/// One demand in one state. The shares of its routes add up to 1. If it is excused, its one route has no path.
pub(super) struct Requirement {
    pub demand: DemandId,
    pub failed: Option<Scenario>,
    pub traffic: f64,
    /// The number of equal pieces that it travels in, unless it splits freely.
    pub pieces: Option<f64>,
    pub routes: Range<usize>,
    /// Under shared protection: its route with no path, which stands for the share that the failure spares.
    pub spared: Option<usize>,
    /// The routes that carry it: its own, and under shared protection the working paths that the failure spares.
    pub carriers: Vec<usize>,
}

/// A path, or a 1+1 pair.
#[derive(Clone)]
pub(super) struct RouteOnRows {
    paths: design::Route,
    /// The capacity rows that it crosses, ascending, and how often: a listed path may come back to a link, and a
    /// pair may share one.
    pub crossings: SmallVec<[(usize, f64); 6]>,
}

impl RouteOnRows {
    fn new(problem: &Problem, demand: DemandId, path: Path, backup: Option<Path>) -> Self {
        let paths = design::Route { path, backup };
        let mut rows: Vec<usize> =
            paths.hops().map(|hop| problem.capacity_rows.of_hop(hop, problem.period_of(demand))).collect();
        rows.sort_unstable();
        Self { paths, crossings: rows.chunk_by(|a, b| a == b).map(|same| (same[0], same.len() as f64)).collect() }
    }

    fn nowhere(problem: &Problem, demand: DemandId) -> Self {
        Self::new(problem, demand, Path::new(), None)
    }

    pub fn path(&self) -> &Path {
        &self.paths.path
    }

    pub fn uses(&self, link: LinkId) -> bool {
        self.paths.hops().any(|hop| hop.link() == link)
    }

    pub fn carrying(&self, amount: f64) -> Flow {
        self.paths.carrying(amount)
    }

    pub fn times_across(&self, row: usize) -> f64 {
        self.crossings.iter().find(|crossing| crossing.0 == row).map_or(0.0, |crossing| crossing.1)
    }
}

impl Formulation {
    /// `None` if it would be too large.
    pub fn of(problem: &SearchProblem, effort: &mut Effort) -> Option<Self> {
        let demands: Vec<DemandId> = problem.demands().filter(|&demand| problem.traffic(demand) > 0.0).collect();
        let states = states(problem);
        let size = demands.len() * states.len() * problem.capacity_rows.count();
        if size == 0 || size > PARAMETERS.max_commodities_times_rows {
            return None;
        }
        let mut lister = Lister::new(problem, PARAMETERS.max_routes / states.len());
        let listed: Option<Vec<Vec<RouteOnRows>>> = demands.iter().map(|&demand| lister.routes(demand)).collect();
        effort.spend(10 * lister.hops_tried);
        let listed = listed?;
        let commodities = Vec::new();
        let routes = Vec::new();
        let units = || demands.iter().map(|&demand| problem.network[demand].unit);
        let is_whole =
            problem.model.routing.splitting() == Splitting::WholeUnits && units().all(|unit| unit.fract() == 0.0);
        let grain = if is_whole { units().fold(0.0, greatest_common_divisor) } else { 0.0 };
        let mut formulation = Self { problem: problem.clone(), commodities, demands: demands.len(), routes, grain };
        for failed in states {
            demands.iter().zip(&listed).for_each(|(&demand, routes)| formulation.add_commodity(demand, failed, routes));
        }
        effort.spend(200 * formulation.routes.len());
        Some(formulation)
    }

    fn add_commodity(&mut self, demand: DemandId, failed: Option<Scenario>, routes: &[RouteOnRows]) {
        let problem = &self.problem;
        let first = self.routes.len();
        let survives = |route: &RouteOnRows| failed.is_none_or(|failed| !problem.network.hits(failed, route.path()));
        self.routes.extend(routes.iter().filter(|route| survives(route)).cloned());
        let is_excused = problem.is_excused(demand, failed);
        if is_excused {
            self.routes.push(RouteOnRows::nowhere(problem, demand));
        }
        let mut carriers: Vec<usize> = (first..self.routes.len()).collect();
        let mut spared = None;
        if failed.is_some() && !is_excused && problem.model.survivability == Survivability::Shared {
            let working = self.working(self.commodities.len()).routes.clone();
            carriers.extend(working.filter(|&route| survives(&self.routes[route])));
            spared = Some(self.routes.len());
            self.routes.push(RouteOnRows::nowhere(problem, demand));
        }
        let pieces = match problem.model.routing.splitting() {
            Splitting::Free => None,
            Splitting::WholeUnits => Some(problem.network[demand].value),
            Splitting::Never => Some(1.0),
        };
        let traffic = problem.traffic(demand);
        let routes = first..self.routes.len();
        self.commodities.push(Requirement { demand, failed, traffic, pieces, routes, spared, carriers });
    }

    /// The commodity of the same demand in the first state.
    pub fn working(&self, commodity: usize) -> &Requirement {
        &self.commodities[commodity % self.demands]
    }

    /// The commodities of each state.
    pub fn states(&self) -> impl Iterator<Item = Range<usize>> + use<> {
        let demands = self.demands;
        (0..self.commodities.len()).step_by(demands).map(move |first| first..first + demands)
    }

    pub fn step_cost(&self, link: LinkId) -> StepCost<'_> {
        StepCost::of(&self.problem, link, self.grain)
    }

    pub fn per_link<T>(&self, value: impl FnMut(LinkId) -> T) -> LinkMap<T> {
        self.problem.network.per_link(value)
    }
}

/// The failure of each state. Where any routing will do after a failure, the first failure's routing serves the
/// normal state too, unless it leaves some demand out.
fn states(problem: &Problem) -> Vec<Option<Scenario>> {
    let matters = |&failed: &Scenario| !matches!(failed, Scenario::Link(link) if !problem.is_usable(link));
    let failures = problem.scenarios.all.iter().copied().filter(|_| problem.model.restores()).filter(matters).map(Some);
    let mut states: Vec<_> = failures.collect();
    let leaves_out = |&first: &Option<Scenario>| problem.demands().any(|demand| problem.is_excused(demand, first));
    if problem.model.survivability != Survivability::Unrestricted || states.first().is_some_and(leaves_out) {
        states.insert(0, None);
    }
    states
}

/// Lists routes until there are too many.
struct Lister<'a> {
    problem: &'a Problem,
    finder: Finder,
    is_on_path: NodeMap<bool>,
    routes_left: usize,
    hops_tried: usize,
}

impl<'a> Lister<'a> {
    fn new(problem: &'a SearchProblem, routes_left: usize) -> Self {
        let is_on_path = problem.network.per_node(|_| false);
        Self { problem, finder: problem.finder(), is_on_path, routes_left, hops_tried: 0 }
    }

    /// The shortest come first, and no two load the links alike.
    fn routes(&mut self, demand: DemandId) -> Option<Vec<RouteOnRows>> {
        let problem = self.problem;
        let paths = if problem.model.listed_paths {
            let is_open = |path: &&Path| path.iter().all(|hop| problem.is_usable(hop.link()));
            problem.listed(demand).iter().filter(is_open).cloned().collect()
        } else {
            self.simple_paths(demand)?
        };
        let mut routes: Vec<RouteOnRows> = match problem.model.survivability {
            Survivability::Dedicated => self.pairs(demand, paths)?,
            _ => paths.into_iter().map(|path| RouteOnRows::new(problem, demand, path, None)).collect(),
        };
        self.routes_left = self.routes_left.checked_sub(routes.len())?;
        routes.sort_by_cached_key(|route| {
            (route.crossings.len(), route.crossings.iter().map(|crossing| crossing.0).collect::<Vec<_>>())
        });
        routes.dedup_by(|a, b| a.crossings == b.crossings);
        Some(routes)
    }

    fn simple_paths(&mut self, demand: DemandId) -> Option<Vec<Path>> {
        let ends = &self.problem.network[demand];
        let limits = self.problem.limits(demand);
        // The nodes of the path at hand, each with the number of its exits that have been tried.
        let mut stack = vec![(ends.source, 0)];
        let mut path = Path::new();
        let mut paths = Vec::new();
        while let Some((node, tried)) = stack.last_mut() {
            let exit = self
                .finder
                .exits(*node)
                .get(*tried)
                .filter(|_| path.len() < limits.hops && self.problem.is_within(&path, limits));
            self.is_on_path[*node] = exit.is_some();
            *tried += 1;
            self.hops_tried += 1;
            match exit {
                _ if self.hops_tried > PARAMETERS.max_hops_tried || paths.len() > self.routes_left => return None,
                None => _ = (stack.pop(), path.pop()),
                Some(&(next, hop)) if next == ends.target => paths.push(path.iter().copied().chain([hop]).collect()),
                Some(&(next, hop)) if !self.is_on_path[next] => {
                    stack.push((next, 0));
                    path.push(hop);
                }
                Some(_) => {}
            }
        }
        paths.retain(|path: &Path| self.problem.is_within(path, limits));
        Some(paths)
    }

    /// The shorter path of a pair is its working path.
    fn pairs(&mut self, demand: DemandId, mut paths: Vec<Path>) -> Option<Vec<RouteOnRows>> {
        paths.sort_by_key(Path::len);
        let mut pairs = Vec::new();
        for (place, path) in paths.iter().enumerate() {
            self.hops_tried += paths.len() - place;
            if self.hops_tried > PARAMETERS.max_hops_tried || pairs.len() > self.routes_left {
                return None;
            }
            let apart = paths[place..].iter().filter(|other| self.problem.are_apart(demand, path, other));
            pairs.extend(apart.map(|other| RouteOnRows::new(self.problem, demand, path.clone(), Some(other.clone()))));
        }
        Some(pairs)
    }
}
