//! From a design for a few periods to one for all. Each of the others gets a routing that has served another period, if
//! one fits. Else it is rerouted, and only if that fails do links grow: it is then violated, for the search to take in.

use std::sync::Arc;

use fastrand::Rng;

use super::draft::Draft;
use super::effort::{Effort, MILLISECOND, Stop, Work};
use super::restoration::{Restoration, Restored};
use super::tolerance::{ROUNDING, is_cheaper};
use super::wcs::lengths;
use crate::design::{Design, Flows, Routing, Schedule, UnitLoads, link_uses};
use crate::problem::{
    LinkId, LinkMap, Objective, PeriodId, PeriodMap, Periods, Problem, RoutingModel, SearchProblem, Splitting,
    Survivability,
};

const NEGOTIATION_WORK_A_DEMAND: Work = 5_000;
/// With more capacity rows, a linear program for each period takes too long.
const MOST_ROUTED_ROWS: usize = 700;
const ROUTING_WORK: Work = 300 * MILLISECOND;
/// For one period, links grow one at a time so often. Then all grow that are overloaded.
const MOST_RAISES: usize = 8;
/// A period tries so many of the routings that were made last or fitted last.
const MOST_TRIED: usize = 64;

/// While more periods than this are left, a new routing leaves room on the links, so that it serves others too.
const MANY_PERIODS: usize = 30;
/// That share of their capacity.
const ROOM: f64 = 0.12;
/// It is halved so many times where it cannot be had.
const ROOM_HALVINGS: usize = 6;

pub(crate) struct Fitted {
    /// It has yet to pass the check.
    pub design: Option<Design>,
    /// In its place if the fitting was cut short: a routing that suits the chosen periods and the violated ones.
    pub partial: Option<Routing>,
    /// The periods that made it dearer, the worst first.
    pub violated: Vec<PeriodId>,
    pub work: Work,
}

struct Fitting<'a> {
    problem: &'a Problem,
    periods: &'a Periods,
    /// By link: the most load that costs no more.
    limits: LinkMap<f64>,
    routings: Vec<(Flows, UnitLoads)>,
    /// Their places, in the order in which they are tried.
    order: Vec<usize>,
    violated: Vec<PeriodId>,
    most_violated: usize,
    /// Once it is stopped. Else it goes on, and lets links grow in the place of rerouting.
    may_give_up: bool,
    rng: Rng,
    effort: Effort<'a>,
}

/// `found` is a design of `searched`. `known` may have routings that fit. It is cut short at `most_violated` periods.
pub(crate) fn fit_all_periods(
    problem: &Problem,
    searched: &SearchProblem,
    found: &Design,
    known: Option<&Design>,
    most_violated: usize,
    stop: &Stop,
) -> Fitted {
    let (Some(periods), Some(flows)) = (&problem.network.periods, found.routing.flows()) else {
        return under_metrics(problem, searched, found);
    };
    let mut fitting = Fitting { most_violated, ..Fitting::new(problem, periods, searched, found, stop) };
    let mut of_period = fitting.add_searched(searched, flows);
    if let Some(Design { routing: Routing::Periods(schedule), modules }) = known
        && *modules == found.modules
    {
        fitting.add_known(schedule, &mut of_period);
    }
    let mut routing = fitting.schedule(of_period).map(Routing::Periods);
    let partial = routing.take_if(|_| fitting.violated.len() >= most_violated);
    let design = routing.map(|routing| Design::sized_for(problem, routing));
    Fitted { design, partial, violated: fitting.violated, work: fitting.effort.spent() }
}

/// The same for flows that can be done without: it gives up once it is stopped. The design has yet to pass the check.
pub(crate) fn fit_in_time(problem: &Problem, searched: &SearchProblem, found: &Design, stop: &Stop) -> Option<Design> {
    let periods = problem.network.periods.as_ref().filter(|_| !stop.is_due())?;
    let mut fitting = Fitting { may_give_up: true, ..Fitting::new(problem, periods, searched, found, stop) };
    let of_period = fitting.add_searched(searched, found.routing.flows()?);
    Some(Design::sized_for(problem, Routing::Periods(fitting.schedule(of_period)?)))
}

/// Routers leave no choice.
fn under_metrics(problem: &Problem, searched: &SearchProblem, found: &Design) -> Fitted {
    let objective = problem.objective();
    let design = match objective {
        Objective::Cost => Design::sized_for(problem, found.routing.clone()),
        Objective::Peak => found.clone(),
    };
    let searched_uses = link_uses(searched, found);
    let peak = searched_uses.values().fold(0.0, |peak, used| used.usage().max(peak));
    let mut rises = Vec::new();
    for (link, used) in link_uses(problem, &design).iter() {
        let (before, after) = match objective {
            Objective::Cost => (searched_uses[link].cost.total(), used.cost.total()),
            Objective::Peak => (peak, used.usage()),
        };
        if is_cheaper(before, after) {
            rises.push((after - before, used.worst_period));
        }
    }
    rises.sort_by(|a, b| b.0.total_cmp(&a.0));
    let network = &problem.network;
    let states = if problem.model.survives() { 5 } else { 1 };
    let periods = network.periods.as_ref().map_or(1, |periods| periods.names().len());
    let work = (20 * periods + 30 * network.link_count()) * network.demands.len() * states;
    let violated = rises.into_iter().map(|(_, period)| period).collect();
    Fitted { design: Some(design), partial: None, violated, work: work as Work }
}

fn adopt(draft: &mut Draft, flows: &Flows) -> bool {
    draft.adopt_all(flows, &lengths(&draft.problem), &mut Effort::new(&Stop::default(), 0)).is_ok()
}

impl<'a> Fitting<'a> {
    fn new(problem: &'a Problem, periods: &'a Periods, searched: &Problem, found: &Design, stop: &'a Stop) -> Self {
        let needs = found.routing.needs(searched);
        let limit = |link: LinkId| {
            if problem.network[link].routing_cost > 0.0 {
                needs[link]
            } else {
                problem.cover(link, needs[link]).capacity
            }
        };
        Self {
            problem,
            periods,
            limits: problem.network.per_link(limit),
            routings: Vec::new(),
            order: Vec::new(),
            violated: Vec::new(),
            most_violated: usize::MAX,
            may_give_up: false,
            rng: Rng::with_seed(0),
            effort: Effort::new(stop, Work::MAX),
        }
    }

    /// Adds the routing of each searched period. Returns their places, by period.
    fn add_searched(&mut self, searched: &SearchProblem, flows: &Flows) -> PeriodMap<Option<usize>> {
        let mut of_period = self.periods.names().map(|_| None);
        let by_period: Vec<_> = flows.values().as_slice().chunks(self.problem.network.demands.len().max(1)).collect();
        for (&period, own) in searched.chosen().iter().zip(&by_period) {
            // A demand that has no traffic in this period borrows the paths of another.
            let filled = (0..own.len()).map(|place| {
                let mut candidates = [own].into_iter().chain(&by_period).map(|flows| &flows[place]);
                candidates.find(|flows| !flows.is_empty()).cloned().unwrap_or_default()
            });
            of_period[period] = Some(self.add(filled.collect()));
        }
        if self.problem.model.routing.splitting() == Splitting::WholeUnits {
            // Shares of a demand are seldom whole in another period.
            let mut unsplit = self.routings[0].0.clone();
            for flows in unsplit.values_mut() {
                flows.sort_by(|a, b| b.amount.total_cmp(&a.amount));
                flows.truncate(1);
            }
            self.add(unsplit);
        }
        of_period
    }

    /// Adds the routings of an earlier design. Each keeps the periods that it still fits.
    fn add_known(&mut self, known: &Schedule, of_period: &mut PeriodMap<Option<usize>>) {
        let places: Vec<usize> = known.routings.iter().map(|flows| self.add(flows.clone())).collect();
        for (period, &place) in known.of_period.iter().take(of_period.len()) {
            if self.overload(places[place], period) == 0.0 {
                of_period[period].get_or_insert(places[place]);
            }
        }
    }

    fn has_given_up(&self) -> bool {
        self.may_give_up && self.effort.is_stopped()
    }

    fn add(&mut self, flows: Flows) -> usize {
        let loads = UnitLoads::of_flows(self.problem, &flows);
        // The check will take longer over it than this does.
        self.effort.spend(300 * loads.size());
        self.order.insert(0, self.routings.len());
        self.routings.push((flows, loads));
        self.routings.len() - 1
    }

    /// The sum of the loads that are over their limits. Infinite if the routing does not suit the period at all.
    fn overload(&mut self, routing: usize, period: PeriodId) -> f64 {
        let problem = self.problem;
        let (flows, loads) = &self.routings[routing];
        self.effort.spend(4 * loads.size());
        let suits = flows.iter().all(|(demand, flows)| {
            let value = self.periods.value(period, demand);
            let must_be_whole = flows.len() > 1 && problem.model.routing.splitting() == Splitting::WholeUnits;
            let part = |amount: f64| amount / flows.iter().map(|flow| flow.amount).sum::<f64>() * value;
            let is_whole = |part: f64| (part - part.round()).abs() <= ROUNDING;
            value == 0.0
                || !flows.is_empty() && (!must_be_whole || flows.iter().all(|flow| is_whole(part(flow.amount))))
        });
        let loads = loads.in_period(problem, self.periods, period);
        let overloads = loads.iter().map(|(link, load)| problem.on_ladder(link, load.on_rows()) - self.limits[link]);
        let overload =
            overloads.filter(|&overload| overload > problem.tolerance).fold(0.0, |sum, overload| sum + overload);
        if suits { overload } else { f64::INFINITY }
    }

    /// The routing that overloads least, with that. One that fits is tried first from then on.
    fn nearest(&mut self, period: PeriodId) -> (usize, f64) {
        let mut nearest = (self.order[0], f64::INFINITY);
        for place in 0..self.order.len().min(MOST_TRIED) {
            let routing = self.order[place];
            let overload = self.overload(routing, period);
            if overload < nearest.1 {
                nearest = (routing, overload);
            }
            if overload == 0.0 {
                self.order[..=place].rotate_right(1);
                break;
            }
        }
        nearest
    }

    fn schedule(&mut self, mut of_period: PeriodMap<Option<usize>>) -> Option<Schedule> {
        let mut left = Vec::new();
        for &period in self.periods.busiest_first() {
            if self.has_given_up() {
                return None;
            }
            match of_period[period].map_or_else(|| self.nearest(period), |routing| (routing, 0.0)) {
                (routing, 0.0) => of_period[period] = Some(routing),
                (_, overload) => left.push((overload, period)),
            }
        }
        left.sort_by(|a, b| b.0.total_cmp(&a.0));
        for (done, &(_, period)) in left.iter().enumerate() {
            if self.has_given_up() {
                return None;
            }
            if self.violated.len() >= self.most_violated {
                // The routing is only one to start again from, so any will do.
                of_period[period] = Some(0);
                continue;
            }
            of_period[period] = Some(match self.nearest(period) {
                (routing, 0.0) => routing,
                (routing, _) => self.reroute(routing, period, left.len() - done > MANY_PERIODS)?,
            });
        }
        let mut kept = Vec::new();
        let mut places = vec![None; self.routings.len()];
        let mut place_of = |routing: usize| {
            *places[routing].get_or_insert_with(|| {
                kept.push(std::mem::take(&mut self.routings[routing].0));
                kept.len() - 1
            })
        };
        let of_period = of_period.values().map(|&routing| routing.map(&mut place_of)).collect::<Option<_>>()?;
        Some(Schedule::new(self.problem, Arc::new(kept), Arc::new(of_period)))
    }

    /// Makes a new routing from one that is near. `None` if the period could not be carried at any price.
    fn reroute(&mut self, near: usize, period: PeriodId, serves_many: bool) -> Option<usize> {
        let problem = SearchProblem::in_periods(self.problem, self.periods, &[period]);
        let mut draft = Draft::new(&problem);
        let limits = self.limits.clone();
        self.effort.spend(1000 * problem.network.demands.len());
        let is_routed = self.route(&mut draft, near) && draft.fits();
        if !is_routed || self.limits != limits {
            self.violated.push(period);
        }
        if is_routed && serves_many && self.violated.len() < self.most_violated {
            self.leave_room(&mut draft);
        }
        let pairs = draft.flows().values().zip(self.routings[near].0.values());
        let flows = pairs.map(|(own, near)| if own.is_empty() { near } else { own }.clone()).collect();
        is_routed.then(|| self.add(flows))
    }

    /// Leaves flows in the draft that are within the limits, which it raises if it must.
    fn route(&mut self, draft: &mut Draft, near: usize) -> bool {
        let problem = draft.problem.clone();
        let mut program = None;
        if !adopt(draft, &self.routings[near].0) {
            return false;
        }
        for _ in 0..MOST_RAISES {
            match self.fit_within(&self.limits.clone(), draft, &mut program) {
                Ok(()) => return true,
                Err(wanted) => self.raise_one(&wanted),
            }
        }
        for link in problem.links() {
            self.limits[link] = self.limits[link].max(problem.cover(link, draft.load(link)).capacity);
        }
        true
    }

    /// Moves flows that fit, so that they stay further under the limits.
    fn leave_room(&mut self, draft: &mut Draft) {
        let mut targets = self.limits.map(|limit| limit * (1.0 - ROOM));
        let mut program = None;
        let fitting = draft.flows().clone();
        draft.commit();
        for _ in 0..ROOM_HALVINGS {
            let Err(wanted) = self.fit_within(&targets, draft, &mut program) else { return };
            let is_cut = program.is_some();
            let limits = &self.limits;
            for link in limits.ids().filter(|link| !is_cut || wanted.iter().any(|(short, _)| short == link)) {
                let lack = wanted.iter().map(|&(_, lack)| lack).fold(f64::INFINITY, f64::min);
                targets[link] = limits[link].min(targets[link].midpoint(limits[link]).max(targets[link] + lack));
            }
        }
        draft.reset(&fitting);
    }

    /// If the draft's flows cannot be brought within the limits, returns links that would each do with so much more.
    fn fit_within(
        &mut self,
        limits: &LinkMap<f64>,
        draft: &mut Draft,
        program: &mut Option<Restoration>,
    ) -> Result<(), Vec<(LinkId, f64)>> {
        let problem = draft.problem.clone();
        let allowance = NEGOTIATION_WORK_A_DEMAND * (100 + problem.network.demands.len() as Work);
        let mut negotiate = |draft: &mut Draft, effort: &mut Effort| {
            effort.lend(allowance, |effort| draft.negotiate(limits, &mut self.rng, effort))
        };
        if program.is_none() && negotiate(draft, &mut self.effort) {
            return Ok(());
        }
        let overloads = problem.links().map(|link| (link, draft.load(link) - limits[link]));
        let wanted = overloads.filter(|&(_, overload)| overload > problem.tolerance).collect();
        draft.undo();
        let is_linear = problem.model.routing == RoutingModel::Continuous
            && matches!(problem.model.survivability, Survivability::None | Survivability::Unrestricted);
        if !is_linear || problem.capacity_rows.count() > MOST_ROUTED_ROWS {
            return Err(wanted);
        }
        let program = program.get_or_insert_with(|| Restoration::new(&problem));
        let before = draft.flows().clone();
        match self.effort.lend(ROUTING_WORK, |effort| program.route(limits, true, effort)) {
            Some(Restored::All(flows)) if adopt(draft, &flows) && negotiate(draft, &mut self.effort) => Ok(()),
            Some(Restored::Short(inequality, _)) => {
                let lack = inequality.demand - inequality.supply(|link| limits[link]);
                Err(inequality.weights.iter().map(|&(link, weight)| (link, lack / weight)).collect())
            }
            _ => {
                draft.reset(&before);
                Err(wanted)
            }
        }
    }

    /// Of links that would each do with so much more, the one for which that costs least grows.
    fn raise_one(&mut self, wanted: &[(LinkId, f64)]) {
        let problem = self.problem;
        let offers = wanted.iter().map(|&(link, more)| {
            let held = self.limits[link];
            let load = held + more.max(4.0 * problem.tolerance);
            let price = problem.cost_of_load(link, load) - problem.cost_of_load(link, held);
            (price, link, problem.cover(link, load).capacity)
        });
        let larger = offers.filter(|&(_, link, capacity)| capacity > self.limits[link]);
        if let Some((_, link, capacity)) = larger.min_by(|a, b| a.0.total_cmp(&b.0)) {
            self.limits[link] = capacity;
        }
    }
}
