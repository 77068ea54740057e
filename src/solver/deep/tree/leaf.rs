//! Turning a solution of a relaxation, with every link at one level, into flows that obey the whole model.

use fastrand::Rng;

use crate::design::Flows;
use crate::problem::{LinkMap, RoutingModel, SearchProblem, Survivability};
use crate::solver::deep::candidate::Candidate;
use crate::solver::draft::Draft;
use crate::solver::effort::{Effort, MILLISECOND, Work};
use crate::solver::relaxation::{Domain, Linear, MAX_CAPACITY_ROWS, MetricInequality, Relaxation};
use crate::solver::restoration::{Restoration, Restored};
use crate::solver::step::Finding;
use crate::solver::wcs::lengths;

const NEGOTIATION_WORK_A_DEMAND: Work = 10_000;
/// Routing cannot be resumed, so it is given up after this much.
const ROUTING_WORK: Work = 2000 * MILLISECOND;

pub(in crate::solver::deep) struct LeafRouter {
    draft: Draft,
    restoration: Option<Restoration>,
}

pub(in crate::solver::deep) enum Leaf {
    Design(Candidate),
    /// The capacities do not survive some failure.
    Breaks(MetricInequality),
    Nothing,
}

impl LeafRouter {
    pub fn new(problem: &SearchProblem) -> Self {
        Self { draft: Draft::new(problem), restoration: problem.model.restores().then(|| Restoration::new(problem)) }
    }

    /// Also returns what no design with exactly these levels costs less than.
    pub fn route<R: Relaxation>(
        &mut self,
        relaxation: &R,
        base: &Candidate,
        finding: Finding,
        rng: &mut Rng,
        effort: &mut Effort,
    ) -> (Leaf, f64) {
        let problem = self.draft.problem.clone();
        if !R::IS_EXACT {
            let choices = relaxation.domain().choices.clone();
            let rounded =
                |link| choices[link].with_whole_tail(relaxation.rounded_up(link)..=relaxation.rounded_up(link));
            let domain = Domain { ranges: problem.network.per_link(rounded), choices };
            return self.route_within(domain, &base.flows, base, finding, rng, effort);
        }
        let Some(flows) = relaxation.flows() else { return (Leaf::Nothing, 0.0) };
        let capacities = problem.network.per_link(|link| {
            let leeway = if problem.ladders[link].is_linear() { 0.0 } else { relaxation.tolerance() };
            problem.cover(link, relaxation.mean_level(link).capacity - leeway).capacity
        });
        (
            self.fit(flows, &capacities, base, rng, effort)
                .map_or_else(|leaf| leaf, |()| Leaf::Design(Candidate::of(&self.draft, finding))),
            0.0,
        )
    }

    /// Routes at least cost where each link has one level, or its tail, starting from these paths. Also returns what no
    /// design with those levels costs less than.
    pub fn route_within(
        &mut self,
        domain: Domain,
        paths: &Flows,
        base: &Candidate,
        finding: Finding,
        rng: &mut Rng,
        effort: &mut Effort,
    ) -> (Leaf, f64) {
        let problem = self.draft.problem.clone();
        if problem.links().filter(|&link| domain.highest(link).capacity > 0.0).count() * problem.periods().len()
            > MAX_CAPACITY_ROWS / 2
        {
            return (Leaf::Nothing, 0.0);
        }
        let mut linear = Linear::new(&problem, domain, paths, &base.levels, base.cost);
        effort.spend(600 * paths.len());
        effort.lend(ROUTING_WORK, |effort| linear.optimise(2.0 * base.cost, 0.0, effort));
        (self.route(&linear, base, finding, rng, effort).0, linear.bound())
    }

    /// Leaves a design in the draft, within the capacities if it can.
    fn fit(
        &mut self,
        flows: Flows,
        capacities: &LinkMap<f64>,
        base: &Candidate,
        rng: &mut Rng,
        effort: &mut Effort,
    ) -> Result<(), Leaf> {
        let problem = self.draft.problem.clone();
        let is_exact = problem.model.survivability == Survivability::Unrestricted
            && problem.model.routing == RoutingModel::Continuous;
        let flows = match &mut self.restoration {
            None => Some(flows),
            Some(restoration) => {
                match effort.lend(ROUTING_WORK, |effort| restoration.route(capacities, is_exact, effort)) {
                    Some(Restored::Short(inequality, _)) => return Err(Leaf::Breaks(inequality)),
                    Some(Restored::All(flows)) => is_exact.then_some(flows),
                    None => return Err(Leaf::Nothing),
                }
            }
        };
        match flows {
            Some(flows) => self.draft.adopt_all(&flows, &lengths(&problem), effort).map_err(|_| Leaf::Nothing)?,
            None => self.draft.reset(&base.flows),
        }
        self.draft.commit();
        let allowance = NEGOTIATION_WORK_A_DEMAND * problem.network.demands.len() as Work;
        if !effort.lend(allowance, |effort| self.draft.negotiate(capacities, rng, effort)) {
            self.draft.undo();
        }
        self.draft.charge(effort);
        self.draft.fits().then_some(()).ok_or(Leaf::Nothing)
    }
}
