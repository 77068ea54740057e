//! Tiny problems with any mix of routing, periods, failures, limits, years, a budget and owned capacity.

use std::sync::Arc;

use fastrand::Rng;
use proptest::prelude::*;

use crate::design::{CostParts, Design};
use crate::evaluation::{Evaluation, Loss};
use crate::formats::{Unknown, parse_solution_bytes};
use crate::problem::{Finder, Id, LinkId, Matrix, Objective};
use crate::testing::{name, random_network, seeded, with_random_periods};
use crate::{
    Algorithm, CapacityModel, Job, Judgement, LinkModel, Model, Network, Options, Plan, Problem, Report, RoutingModel,
    Rules, Setup, StopReason, Survivability, Syntax, Task,
};

fn is_near(one: f64, other: f64) -> bool {
    (one - other).abs() <= 1e-6 * one.abs().max(1.0)
}

fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

/// A ring with chords. If it runs, each link has capacity, and its delay as its metric, so that routers take the fastest way.
fn network(rng: &mut Rng, runs: bool, links: LinkModel) -> Network {
    let mut network = random_network(rng.u64(..));
    for link in network.graph.edge_weights_mut() {
        let delay = rng.u32(1..4);
        link.delay = Some(delay.into());
        if runs {
            link.preinstalled = 10.0 * f64::from(rng.u8(1..4));
            link.metrics = Some([delay; 2]);
            if links == LinkModel::Bidirected && rng.u8(..8) == 0 {
                link.surplus[rng.usize(..2)] = 15.0;
            }
        }
    }
    let duct = network.risk_groups.push(name("duct"));
    for link in rng.choose_multiple(0..network.link_count(), 2) {
        network.graph[LinkId::at(link)].risks.push(duct);
    }
    network.is_sndlib = false;
    network.demands.values_mut().take(1).for_each(|demand| demand.value += 1.0);
    network
}

/// It has a design: any amount of capacity is on offer, and what no design could protect is excused.
fn feasible_problem(seed: u64) -> Problem {
    use {CapacityModel as C, LinkModel as L, RoutingModel as R, Survivability as S};
    let rng = &mut Rng::with_seed(seed);
    let runs = rng.bool();
    let links = pick(rng, &[L::Undirected, L::Bidirected, L::Bidirected, L::Directed]);
    let network = network(rng, runs, links);
    let routing = pick(rng, &[R::Continuous, R::Integer, R::SinglePath, R::Ecmp, R::Ecmp]);
    let model = Model::default()
        .links(links)
        .capacities(pick(rng, &[C::Modular, C::Modular, C::Single, C::Linear]))
        .setup_costs(rng.bool())
        .routing(routing)
        .survivability(pick(rng, &[S::None, S::None, S::Shared, S::Shared, S::Unrestricted]));
    let mut rules = Rules { max_usage: rng.bool().then(|| f64::from(rng.u8(60..95))), ..Rules::default() };
    if model.survives() {
        rules.survives_nodes = rng.u8(..3) == 0;
        rules.survives_groups = rng.u8(..3) == 0;
    }
    if (runs || routing != R::Ecmp) && rng.u8(..3) == 0 {
        let plain = Arc::new(Problem::new(network.clone(), model).unwrap());
        let mut finder = Finder::new(&plain);
        let mut fastest = |demand| finder.path(demand, usize::MAX, |hop| plain.delays[hop.link()]).unwrap();
        let slowest = plain.demands().map(|demand| plain.delay(&fastest(demand))).fold(0.0, f64::max);
        rules.max_delay = Some(slowest + f64::from(rng.u8(..3)));
    }
    rules.where_possible =
        model.survives() && (model.links == L::Directed || rules.survives_groups || rules.max_delay.is_some());
    if routing == R::Ecmp && runs {
        rules.max_metric_changes = pick(rng, &[Some(0), Some(0), Some(1), None]);
    }
    let task = if routing == R::Ecmp && runs {
        pick(rng, &[Task::Design, Task::Design, Task::Route, Task::Tune])
    } else {
        Task::Design
    };
    if task == Task::Design && rng.u8(..4) == 0 {
        rules = rules.years(rng.usize(2..=3), 30.0, pick(rng, &[0.0, 10.0]));
    }
    if task == Task::Design && rng.u8(..5) == 0 {
        rules = rules.budget(f64::from(rng.u32(3000..6000)));
    }
    let mut problem = Problem::with_rules(network, model, rules).unwrap();
    if rng.bool() {
        problem = with_random_periods(&problem, seed);
    }
    if task == Task::Design && rng.u8(..3) == 0 {
        let smallest =
            |link: LinkId| [(problem.network[link].modules[0], f64::from(rng.u8(..2)))].into_iter().collect();
        let owned = problem.network.per_link(smallest);
        problem = problem.owning(owned, None).unwrap().keeping_owned(rng.bool()).unwrap();
    }
    problem.with_task(task).unwrap()
}

/// A budget takes many plans, and a plan many searches, so together they do without the deep search.
fn options(problem: &Problem, seed: u64) -> Options {
    let is_long = problem.rules.budget.is_some() && problem.rules.horizon.is_some();
    let algorithm = if is_long { Algorithm::Wcs } else { Algorithm::Full };
    Options::default().algorithm(algorithm).threads(1).iterations(2).seed(seed)
}

fn assert_evaluation_search_and_check_agree(plan: &Plan) {
    let years: Vec<Plan> = (0..plan.years()).map(|year| plan.year(year).unwrap()).collect();
    for Plan { problem, design, evaluation, .. } in &years {
        let verdict = design.verdict(problem);
        assert_eq!(verdict.first_fault(problem), None);
        assert!(is_near(verdict.cost(), CostParts::of(evaluation.links()).total()));
        assert!(is_near(verdict.peak_usage(), evaluation.peak_usage()));
        if problem.objective() == Objective::Cost && problem.model.survives() {
            let is_harmless = |loss: &Loss| loss.lost == 0.0 || problem.unprotected().contains(&loss.failed);
            assert!(evaluation.failures().iter().all(|loss| is_harmless(loss) && loss.over_capacity() == 0.0));
        }
    }
    let verdict = plan.design.verdict(&plan.problem);
    if plan.problem.objective() == Objective::Peak {
        assert!(is_near(plan.trace.last().value, verdict.peak_usage()));
    } else if plan.problem.rules.horizon.is_none() {
        assert!(is_near(plan.cost(), verdict.cost()));
    }
    assert!(plan.lower_bound() <= plan.cost());
}

fn assert_check_accepts_what_was_written(posed: &Problem, plan: &Plan) {
    for syntax in [Syntax::Native, Syntax::Xml] {
        let text = plan.solution(syntax).unwrap();
        // A file holds one year of a plan.
        let mut problem = posed.clone();
        if posed.rules.horizon.is_some() {
            problem = plan.problem().clone();
            problem.rules = Rules { horizon: None, budget: None, ..problem.rules };
        }
        let solution = parse_solution_bytes(&problem, text.as_bytes(), Unknown::Refuse).unwrap();
        let judgement = Judgement::of(problem, &solution).unwrap();
        assert_eq!(judgement.verdict().first_fault(posed), None);
    }
}

fn assert_reopens_at_its_cost(plan: &Plan) {
    let folder = tempfile::tempdir().unwrap();
    let saved = folder.path().join("saved/");
    Report::of(plan.clone()).save(&saved).unwrap();
    let task = if plan.problem.objective() == Objective::Cost { Task::Design } else { Task::Route };
    let job =
        Job::open(&saved, &Setup { task, ..Setup::default() }, Options::default().algorithm(Algorithm::Wcs)).unwrap();
    let again = job.solve().unwrap().plan;
    let cost = plan.design.verdict(&plan.problem).cost();
    assert!(again.cost() <= cost + 1e-6, "{} against {cost}", again.cost());
    assert!(plan.problem.objective() == Objective::Cost || is_near(again.peak_usage(), plan.peak_usage()));
}

fn assert_a_period_given_twice_changes_nothing(posed: &Problem, plan: &Plan, seed: u64) {
    let Some(periods) = &posed.network.periods else { return };
    let mut matrices: Vec<Matrix> = periods.matrices().collect();
    matrices.push(Matrix { name: name("again"), values: matrices[seed as usize % matrices.len()].values.clone() });
    let mut network = (*posed.network).clone();
    network.set_periods(matrices);
    let mut twice = posed.clone();
    twice.network = Arc::new(network);
    let other = crate::solve(&twice, &options(posed, seed)).unwrap();
    if posed.rules.budget.is_none() {
        assert!(other.lower_bound() <= plan.cost() + 1e-6 && plan.lower_bound() <= other.cost() + 1e-6);
    }
    if posed.rules.horizon.is_none() && posed.rules.budget.is_none() && posed.model.has_metrics() {
        let evaluation = Evaluation::of(&Arc::new(twice), &plan.design);
        assert_eq!(evaluation.links(), plan.evaluation.links());
        assert_eq!(evaluation.failures(), plan.evaluation.failures());
    }
    if posed.has_fixed_routing() {
        assert_eq!((other.cost(), other.demand_scale()), (plan.cost(), plan.demand_scale()));
    }
}

/// It does no harm, and each of its changes is needed.
fn assert_tuned_with_care(plan: &Plan) {
    let Plan { problem, design, .. } = plan;
    let today = Design::empty(problem);
    let worst = |design: &Design| design.verdict(&problem.in_failures()).peak_usage();
    assert!(worst(design) <= worst(&today) + 1e-6);
    assert!(plan.metrics_changed() == 0 || plan.peak_usage() < today.verdict(problem).peak_usage());
}

proptest! {
    #![proptest_config(seeded(std::env::var("SOLVER_CASES").map_or(150, |cases| cases.parse().unwrap())))]

    #[test]
    fn features_hold_in_any_mix(seed in any::<u64>().no_shrink()) {
        let problem = feasible_problem(seed);
        // It is shown only if the case fails.
        println!("{:?} under {}: {:?}", problem.task, problem.model, problem.rules);
        let plan = crate::solve(&problem, &options(&problem, seed)).unwrap();
        assert_evaluation_search_and_check_agree(&plan);
        assert_check_accepts_what_was_written(&problem, &plan);
        assert_reopens_at_its_cost(&plan);
        assert_a_period_given_twice_changes_nothing(&problem, &plan, seed);
        if problem.task == Task::Tune {
            assert_tuned_with_care(&plan);
        }
        if problem.objective() == Objective::Cost && problem.has_fixed_routing() && problem.rules.budget.is_none() {
            prop_assert_eq!(plan.stop_reason(), StopReason::Optimal);
        }
    }
}
