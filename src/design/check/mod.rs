//! The independent check: SNDlib's rules and the planning rules, applied to a solution as a file states it.
//!
//! It reads only the network, the model, the rules and the planner's restrictions. It shares no ladder, load or path
//! finder with the searches, so a fault in those cannot hide itself.

mod cut_off;
mod periods;
mod routers;
mod shortest_paths;

use std::collections::BTreeSet;

use cut_off::Buildable;
use rustc_hash::FxHashMap;

use super::ViolationKind::*;
use super::violation::{costs_told_apart, figure, told_apart};
use super::{PathFlows, Solution, State, Verdict, Violation, ViolationKind};
use crate::problem::{
    CapacityModel, Demand, DemandId, LinkId, LinkMap, LinkModel, PeriodId, Problem, Restriction, Scenario, Splitting,
    Survivability,
};

/// What is put down to rounding.
#[derive(Clone, Copy)]
struct Tolerances {
    /// Load over a link's capacity.
    overload: f64,
    /// Load on a forbidden link.
    forbidden: f64,
    /// The share of a demand that may be missing, if that is less than SNDlib allows.
    unrouted: f64,
    /// The distance of a flow, and of a count of modules, from a whole number.
    flow_fraction: f64,
    module_fraction: f64,
    /// Whether metrics must be such as a search may choose, and not only such as a router takes.
    holds_to_choices: bool,
}

/// SNDlib's tolerance is absolute, so it passes anything where the figures are small.
const SNDLIB: f64 = 1e-3;

impl Tolerances {
    const SNDLIB: Self = Self {
        overload: SNDLIB,
        forbidden: SNDLIB,
        unrouted: 1.0,
        flow_fraction: SNDLIB,
        module_fraction: SNDLIB,
        holds_to_choices: false,
    };

    /// Never looser than SNDlib's. The overload leaves room for loads that are summed in another order than the searches'.
    fn relative_to(problem: &Problem) -> Self {
        let overload = (5.0 * problem.tolerance).min(SNDLIB);
        Self {
            overload,
            forbidden: 0.0,
            unrouted: 1e-9,
            flow_fraction: 1e-6,
            module_fraction: 0.0,
            holds_to_choices: true,
        }
    }

    fn of_flow(self, demand: &Demand) -> f64 {
        (self.unrouted * demand.value).min(SNDLIB)
    }
}

/// Traffic on a link, along it and against it.
type Ways = [f64; 2];
/// A link, the way it is crossed, and the traffic.
type Crossing = (LinkId, usize, f64);

struct Check<'a> {
    problem: &'a Problem,
    solution: &'a Solution,
    tolerances: Tolerances,
    normal: LinkMap<Ways>,
    /// By link, then scenario: what the failure adds to the normal traffic.
    added: LinkMap<FxHashMap<Scenario, Ways>>,
    /// By link: its largest load so far, and the period of that. Only a bidirected link has a second, for the way back.
    peaks: LinkMap<[(f64, PeriodId); 2]>,
    /// Empty unless a limit asks for them.
    delays: LinkMap<Option<f64>>,
    /// Where protection is asked only where it is possible.
    buildable: Option<Buildable<'a>>,
    peak_usage: f64,
    violations: Vec<Violation>,
}

/// For other people's solutions. SNDlib's networks are judged at SNDlib's tolerance, and all others at muc's own.
pub(crate) fn check(problem: &Problem, solution: &Solution) -> Verdict {
    let own = Tolerances { holds_to_choices: false, ..Tolerances::relative_to(problem) };
    let verdict = check_within(problem, solution, if problem.network.is_sndlib { Tolerances::SNDLIB } else { own });
    // A plan's budget is for all of its years together.
    match problem
        .rules
        .budget
        .filter(|&budget| problem.rules.horizon.is_none() && exceeds(verdict.cost(), budget, SNDLIB + budget * 1e-12))
    {
        None => verdict,
        Some(budget) => {
            let [cost, budget] = costs_told_apart(verdict.cost(), budget);
            let message = format!("the design costs {cost}, over the budget of {budget}");
            let over = Violation { kind: OverBudget, subject: String::new(), failure: None, message };
            Verdict::new(verdict.cost(), verdict.peak_usage(), [verdict.details(), &[over]].concat())
        }
    }
}

/// At a tolerance that follows the problem's magnitudes, for the designs that the solver builds on or hands out.
pub(super) fn check_strictly(problem: &Problem, solution: &Solution) -> Verdict {
    check_within(problem, solution, Tolerances::relative_to(problem))
}

fn check_within(problem: &Problem, solution: &Solution, tolerances: Tolerances) -> Verdict {
    let mut check = Check::new(problem, solution, tolerances);
    match (problem.model.has_metrics(), &solution.metrics) {
        (true, Some(metrics)) => check.routers(metrics),
        (false, None) if problem.network.periods.is_some() => check.periods(),
        (false, None) => {
            for period in problem.all_periods() {
                for demand in problem.demands().filter(|&demand| problem.period_of(demand) == period) {
                    check.demand(demand);
                }
                check.end_period(period);
            }
        }
        (true, None) => {
            check.of_whole(UnsuitedMetrics, "the solution has no metrics, which shortest-path routing needs".into())
        }
        (false, Some(_)) => {
            check.of_whole(UnsuitedMetrics, "the solution holds metrics, so its routing is ecmp".into())
        }
    }
    let cost = problem.links().fold(0.0, |cost, link| cost + check.link(link));
    Verdict::new(cost, check.peak_usage, check.violations)
}

fn is_whole(number: f64, tolerance: f64) -> bool {
    (number - number.round()).abs() <= tolerance.max(number * 4.0 * f64::EPSILON)
}

/// A shortfall that is neither within the tolerance nor below what floating point can tell apart.
fn exceeds(needed: f64, given: f64, tolerance: f64) -> bool {
    needed - given > tolerance.max(needed * 4.0 * f64::EPSILON)
}

/// A number that is not whole, with the digits that show it.
fn fraction(number: f64) -> String {
    let [text, _] = told_apart(number, number.round());
    text
}

fn too_slow(delay: f64, limit: f64) -> String {
    let [delay, limit] = told_apart(delay, limit);
    format!("uses a path of {delay} ms, over its limit of {limit}")
}

fn of_demand(
    problem: &Problem,
    demand: DemandId,
    failed: Option<Scenario>,
    kind: ViolationKind,
    what: &str,
) -> Violation {
    let network = &problem.network;
    let subject = problem.network[demand].name.to_string();
    let when = failed.map(|failed| format!(" when {} fails", network.what_fails(failed))).unwrap_or_default();
    let failure = failed.map(|failed| network.name_of(failed).to_string());
    let message = format!("demand {subject} {what}{when}");
    Violation { kind, subject, failure, message }
}

impl<'a> Check<'a> {
    fn new(problem: &'a Problem, solution: &'a Solution, tolerances: Tolerances) -> Self {
        let network = &problem.network;
        Self {
            problem,
            solution,
            tolerances,
            normal: network.per_link(|_| [0.0; 2]),
            added: network.per_link(|_| FxHashMap::default()),
            peaks: network.per_link(|_| [(0.0, PeriodId::FIRST); 2]),
            delays: if problem.limits_delay() { network.delays() } else { LinkMap::default() },
            buildable: problem.rules.where_possible.then(|| Buildable::of(problem)),
            peak_usage: 0.0,
            violations: Vec::new(),
        }
    }

    fn note_load(&mut self, link: LinkId, period: PeriodId, [along, against]: Ways) {
        let is_bidirected = self.problem.model.links == LinkModel::Bidirected;
        let loads = if is_bidirected { [along, against] } else { [along + against, 0.0] };
        for (peak, load) in self.peaks[link].iter_mut().zip(loads) {
            if load > peak.0 {
                *peak = (load, period);
            }
        }
    }

    /// Takes the traffic off the links again, and keeps their loads.
    fn end_period(&mut self, period: PeriodId) {
        for link in self.problem.links() {
            let normal = std::mem::take(&mut self.normal[link]);
            for added in std::mem::take(&mut self.added[link]).into_values().chain([[0.0; 2]]) {
                self.note_load(link, period, [normal[0] + added[0], normal[1] + added[1]]);
            }
        }
    }

    fn of_whole(&mut self, kind: ViolationKind, message: String) {
        self.violations.push(Violation { kind, subject: String::new(), failure: None, message });
    }

    /// Whether the demand has broken a rule in this failure, since `told` were known, and is excused since it could
    /// not do otherwise. Its violations are then taken back.
    fn forgives(&mut self, demand: DemandId, failed: Scenario, told: usize) -> bool {
        let is_cut_off = |buildable: &Buildable| !buildable.has_path(demand, failed, &self.delays);
        let is_forgiven = self.violations.len() > told && self.buildable.as_ref().is_some_and(is_cut_off);
        if is_forgiven {
            self.violations.truncate(told);
        }
        is_forgiven
    }

    fn demand(&mut self, demand: DemandId) {
        let network = &self.problem.network;
        let routings = &self.solution.routings[demand];
        let none = PathFlows::new();
        let normal = routings.get(&State::Normal).unwrap_or(&none);
        let working = self.crossings(demand, normal, None);
        let mut reserved = working.clone();
        let survivability = self.problem.model.survivability;
        if survivability != Survivability::None {
            let rules = self.problem.rules;
            let links = normal.iter().flat_map(|(_, links)| links);
            let hit = links.flat_map(|&link| {
                let nodes = <[_; 2]>::from(network.ends(link)).map(Scenario::Node);
                [Scenario::Link(link)]
                    .into_iter()
                    .chain(nodes)
                    .chain(network[link].risks.iter().map(|&group| Scenario::Group(group)))
            });
            let stated = routings
                .keys()
                .filter_map(|state| if let State::Failed(failed) = state { Some(*failed) } else { None });
            let may_happen = |failed: &Scenario| match failed {
                Scenario::Link(_) => true,
                Scenario::Node(_) => rules.survives_nodes,
                Scenario::Group(_) => rules.survives_groups,
            };
            let mut backups: Vec<Vec<Crossing>> = Vec::new();
            for failed in hit.chain(stated).filter(may_happen).collect::<BTreeSet<_>>() {
                let is_gone = failed.takes_an_end_of(&network[demand]);
                let told = self.violations.len();
                let routing =
                    routings.get(&State::Failed(failed)).or(routings.get(&State::DefaultBackup)).unwrap_or(&none);
                let mut crossings = if is_gone { Vec::new() } else { self.crossings(demand, routing, Some(failed)) };
                let is_excused = is_gone || self.forgives(demand, failed, told);
                if is_excused {
                    crossings.clear();
                }
                if survivability == Survivability::Shared && !is_excused {
                    self.spared_paths_stay(demand, normal, routing, failed);
                }
                if survivability != Survivability::Dedicated {
                    let released = working.iter().map(|&(link, way, traffic)| (link, way, -traffic));
                    for (link, way, traffic) in released.chain(crossings) {
                        self.added[link].entry(failed).or_default()[way] += traffic;
                    }
                } else if !is_excused && crossings != working && !backups.contains(&crossings) {
                    backups.push(crossings);
                }
            }
            if survivability == Survivability::Dedicated && rules.where_possible && backups.is_empty() {
                // No failure calls for the second path, but it is reserved. If none is stated, it is the first again.
                let stated = routings.get(&State::DefaultBackup);
                backups.push(stated.map_or(working, |backup| self.crossings(demand, backup, None)));
            }
            if backups.len() > 1 {
                self.violations.push(of_demand(
                    self.problem,
                    demand,
                    None,
                    SeveralBackups,
                    "has more than one backup path",
                ));
            }
            reserved.extend(backups.into_iter().flatten());
        }
        for (link, way, traffic) in reserved {
            self.normal[link][way] += traffic;
        }
    }

    fn spared_paths_stay(&mut self, demand: DemandId, normal: &PathFlows, routing: &PathFlows, failed: Scenario) {
        let network = &self.problem.network;
        for (flow, links) in normal.iter().filter(|(_, links)| links.iter().all(|&link| !network.cuts(failed, link))) {
            let same = routing.iter().filter(|(_, other)| other == links || other.iter().eq(links.iter().rev()));
            if exceeds(*flow, same.map(|(flow, _)| flow).sum(), self.tolerances.of_flow(&network[demand])) {
                let what = format!("moves a path that the failure of {} spares", network.what_fails(failed));
                let failure = Some(network.name_of(failed).to_string());
                self.violations
                    .push(Violation { failure, ..of_demand(self.problem, demand, None, SparedPathMoved, &what) });
            }
        }
    }

    /// Checks one routing of a demand, and lists the traffic that it puts on links.
    fn crossings(&mut self, id: DemandId, routing: &PathFlows, failed: Option<Scenario>) -> Vec<Crossing> {
        let problem = self.problem;
        let solution = self.solution;
        let tolerances = self.tolerances;
        let network = &problem.network;
        let model = problem.model;
        let demand = &network[id];
        let mut fault = |kind, what: String| self.violations.push(of_demand(problem, id, failed, kind, &what));
        let max_delay = [problem.rules.max_delay, demand.max_delay].into_iter().flatten().reduce(f64::min);
        let routed = routing.iter().fold(0.0, |sum, (flow, _)| sum + flow);
        if exceeds(demand.value, routed, tolerances.of_flow(demand)) {
            let [routed, value] = told_apart(routed, demand.value);
            fault(Unrouted, format!("has only {routed} of {value} routed"));
        }
        if model.routing.splitting() == Splitting::Never && routing.len() > 1 {
            fault(Split, format!("is split over {} paths", routing.len()));
        }
        let mut crossings = Vec::with_capacity(routing.iter().map(|(_, links)| links.len()).sum());
        for (flow, links) in routing {
            if model.routing.splitting() == Splitting::WholeUnits && !is_whole(*flow, tolerances.flow_fraction) {
                fault(FractionalFlow, format!("has a flow of {}, which is not whole", fraction(*flow)));
            }
            if failed.is_some_and(|failed| links.iter().any(|&link| network.cuts(failed, link))) {
                fault(UsesFailedLink, "uses the failed link".into());
            }
            let either_way = model.links == LinkModel::Undirected;
            let is_listed = |listed: &[LinkId]| listed == links || either_way && listed.iter().eq(links.iter().rev());
            if model.listed_paths && !demand.paths.iter().any(|listed| is_listed(&listed.links)) {
                fault(UnlistedPath, "uses a path that is not listed".into());
            }
            if let Some(limit) = demand.max_hops.filter(|&limit| model.hop_limits && links.len() > limit) {
                fault(TooManyHops, format!("uses a path of {} links, over its limit of {limit}", links.len()));
            }
            if let Some(limit) = max_delay {
                let delay: f64 = links.iter().map(|&link| self.delays[link].unwrap_or(f64::INFINITY)).sum();
                if exceeds(delay, limit, limit * 1e-9) {
                    fault(TooSlow, too_slow(delay, limit));
                }
            }
            if let Some(&link) = links.iter().find(|&&link| solution.installed[link].is_none()) {
                fault(UnconfiguredLink, format!("uses link {}, which has no configuration", network[link].name));
            }
            match problem.orient(id, links) {
                Some(path) => {
                    crossings.extend(
                        path.iter().map(|hop| (hop.link(), usize::from(!hop.is_forward()), flow * demand.unit)),
                    );
                }
                None => fault(BrokenPath, "has a path that does not lead from its source to its target".into()),
            }
        }
        crossings
    }

    /// Checks one link, and returns its cost.
    fn link(&mut self, id: LinkId) -> f64 {
        let link = &self.problem.network[id];
        let model = self.problem.model;
        let tolerances = self.tolerances;
        let mut fault = |kind, what: String| {
            let subject = link.name.to_string();
            let message = format!("link {} {what}", link.name);
            self.violations.push(Violation { kind, subject, failure: None, message });
        };
        let installed = self.solution.installed[id].as_deref().unwrap_or_default();
        let both_ways = installed.iter().fold(0.0, |sum, (capacity, count)| sum + capacity * count);
        let surplus = if model.links == LinkModel::Bidirected { link.surplus } else { [0.0; 2] };
        let [along, against] = self.peaks[id].map(|(load, _)| load);
        let is_fuller_back = match surplus {
            [0.0, 0.0] => against > along,
            _ => against / (both_ways + surplus[1]) > along / (both_ways + surplus[0]),
        };
        let (load, period) = self.peaks[id][usize::from(is_fuller_back)];
        let capacity = both_ways + surplus[usize::from(is_fuller_back)];
        let periods = self.problem.network.periods.as_ref();
        let when = periods.map(|periods| format!(" in period {}", periods.names()[period])).unwrap_or_default();
        if capacity > 0.0 {
            self.peak_usage = self.peak_usage.max(100.0 * load / capacity);
        }
        if exceeds(load, capacity, tolerances.overload) {
            let [load, capacity] = told_apart(load, capacity);
            fault(Overloaded, format!("carries {load}{when}, over its capacity of {capacity}"));
        } else if let Some(percent) = self
            .problem
            .rules
            .max_usage
            .filter(|percent| exceeds(load, capacity * percent / 100.0, tolerances.overload))
        {
            let [load, _] = told_apart(load, capacity * percent / 100.0);
            let capacity = figure(capacity);
            fault(OverUsageLimit, format!("carries {load}{when}, over {percent}% of its capacity of {capacity}"));
        }
        if link.preinstalled > 0.0 && !installed.iter().any(|&(size, count)| size == link.preinstalled && count >= 1.0)
        {
            fault(PreinstalledOmitted, format!("omits its pre-installed capacity of {}", link.preinstalled));
        }
        let bought = installed.iter().map(|&(size, count)| (size, count - f64::from(size == link.preinstalled)));
        let bought: Vec<_> = bought.filter(|&(_, count)| count > 0.0).collect();
        let usable = self.problem.rules.usable_share();
        let mut cost = link.routing_cost * (along - usable * surplus[0]).max(against - usable * surplus[1]).max(0.0);
        for &(size, count) in &bought {
            match link.modules.iter().find(|module| module.capacity == size) {
                Some(module) => cost += module.cost * count,
                None => fault(ModuleNotOnOffer, format!("has a module of {size}, which is not on offer")),
            }
            if model.capacities != CapacityModel::Linear && !is_whole(count, tolerances.module_fraction) {
                fault(
                    FractionalModules,
                    format!("has {} modules of {size}, which is not a whole number", fraction(count)),
                );
            }
            if model.capacities == CapacityModel::Single && link.modules.iter().any(|module| module.capacity < size) {
                fault(NotSmallestModule, format!("has a module of {size}, which is not its smallest"));
            }
        }
        if model.capacities == CapacityModel::Explicit
            && bought.iter().map(|(_, count)| count).sum::<f64>() > 1.0 + tolerances.module_fraction
        {
            fault(SeveralModules, "has more than one module".into());
        }
        let held = |size: f64| bought.iter().find(|entry| entry.0 == size).map_or(0.0, |entry| entry.1);
        match &self.problem.restrictions[id] {
            Restriction::Forbidden if load > tolerances.forbidden || !bought.is_empty() => {
                fault(Forbidden, "is forbidden, but in use".into())
            }
            Restriction::Frozen(modules) => {
                let kept = modules.iter().all(|(module, count)| (held(module.capacity) - count).abs() < 1e-9);
                if !kept || bought.len() > modules.iter().count() {
                    fault(Frozen, "is frozen, but has other modules".into());
                }
            }
            Restriction::Kept(modules)
                if modules.iter().any(|(module, count)| held(module.capacity) < count - 1e-9) =>
            {
                fault(NotKept, "lacks modules that must stay".into())
            }
            _ => {}
        }
        if capacity > 0.0 {
            cost += link.preinstalled_cost + if model.setup_costs { link.setup_cost } else { 0.0 };
        }
        cost
    }
}
