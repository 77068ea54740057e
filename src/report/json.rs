//! JSON for programs. Fields may be added; none is renamed or removed.

use serde::{Serialize, Serializer};

use super::figures::tidy;
use super::judgement::Judgement;
use super::question::question;
use super::records::{FailureImpact, OrderedLink};
use super::routes::Split;
use super::{MetricChange, PeriodUse, Reference, Report, Unsolved, optimality_gap, periods, rules, text};
use crate::design::{Rollout, Statistics, Year};
use crate::evaluation::Loss;
use crate::formats::fingerprint;
use crate::problem::Problem;
use crate::run::{Answer, CostAnswer};
use crate::solver::{Ending, Heuristic};

#[derive(Default, Serialize)]
struct ProblemFields {
    network: String,
    model: String,
    rules: serde_json::Value,
}

/// Every field of a solve, with `null` for all that needs a design where there is none.
#[derive(Default, Serialize)]
pub(super) struct RunFields {
    #[serde(flatten)]
    problem: ProblemFields,
    question: String,
    cost: Option<f64>,
    lower_bound: Option<f64>,
    lower_bound_source: Option<&'static str>,
    optimality_gap_percent: Option<f64>,
    best_known: Option<f64>,
    best_known_proven: Option<bool>,
    best_known_source: Option<String>,
    pub gap_percent: Option<f64>,
    beats_best_known: bool,
    seconds: f64,
    seed: u64,
    heuristic: Heuristic,
    stop_reason: &'static str,
    message: String,
    notes: Vec<String>,
    fingerprint: String,
    stages: Vec<StageFields>,
    cost_by_iteration: Vec<f64>,
    statistics: Option<Statistics>,
    baseline: Option<BaselineFields>,
    new_money: Option<f64>,
    orders: Option<Vec<OrderedLink>>,
    unprotected: Option<Vec<FailureImpact>>,
    currency: Option<String>,
    traffic_unit: Option<String>,
    demand_scale: Option<f64>,
    demand_scale_bound: Option<f64>,
    years: Option<Vec<YearFields>>,
    year_by_year_cost: Option<f64>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    periods: Vec<PeriodUse>,
    #[serde(flatten)]
    shortest_paths: Option<MetricFields>,
}

/// What a run has besides under shortest-path routing.
#[derive(Default, Serialize)]
struct MetricFields {
    peak_usage_percent: Option<f64>,
    peak_usage_before_percent: Option<f64>,
    peak_usage_bound_percent: Option<f64>,
    free_routing_cost: Option<f64>,
    metrics_changed: Option<usize>,
    metric_changes: Vec<MetricChange>,
    links: Vec<serde_json::Value>,
    /// Where nothing is bought, like the unmet demands.
    failures: Option<Vec<FailureImpact>>,
    unmet_demands: Vec<String>,
    unrouted_traffic: Option<f64>,
    paths: Vec<Split>,
}

#[derive(Serialize)]
struct StageFields {
    name: &'static str,
    cost: f64,
    gap_percent: Option<f64>,
    seconds: f64,
    statistics: Statistics,
}

#[derive(Serialize)]
struct BaselineFields {
    name: String,
    cost: f64,
    links_changed: usize,
    order_cost: f64,
}

#[derive(Serialize)]
struct YearFields {
    year: usize,
    demand_scale: f64,
    cost: f64,
    discounted_cost: f64,
    to_pay: f64,
    orders: Vec<YearOrder>,
}

#[derive(Serialize)]
struct YearOrder {
    link: String,
    capacity: f64,
    count: f64,
    cost: f64,
    new_route: bool,
}

#[derive(Serialize)]
struct CheckFields<'a> {
    #[serde(flatten)]
    problem: ProblemFields,
    demand_scale: Option<f64>,
    feasible: bool,
    cost: f64,
    violations: Vec<String>,
    statistics: &'a Statistics,
    failures: Option<Vec<FailureImpact>>,
    unprotected: Vec<FailureImpact>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    periods: Vec<PeriodUse>,
}

pub(super) fn text(report: &impl Serialize) -> String {
    // Only a map with keys that are not text can fail, and there is none.
    serde_json::to_string_pretty(report).unwrap_or_default() + "\n"
}

impl ProblemFields {
    fn of(problem: &Problem) -> Self {
        let rules = rules::as_json(problem);
        Self { network: problem.network.name.clone(), model: problem.model.to_string(), rules }
    }
}

fn years(rollout: &Rollout) -> Vec<YearFields> {
    let year = |(number, year): (usize, &Year)| {
        let mut orders = Vec::new();
        for order in rollout.order(number).purchases() {
            orders.extend(order.bought.iter().map(|(module, count)| YearOrder {
                link: year.problem.network[order.link].name.to_string(),
                capacity: module.capacity,
                count: tidy(count),
                cost: tidy(count * module.cost),
                new_route: order.is_new_route,
            }));
        }
        let [demand_scale, cost, discounted_cost, to_pay] =
            [year.problem.growth, year.cost, year.cost * year.weight, rollout.to_pay(number)].map(tidy);
        YearFields { year: number + 1, demand_scale, cost, discounted_cost, to_pay, orders }
    };
    rollout.years.iter().enumerate().map(year).collect()
}

impl MetricFields {
    fn of(report: &Report) -> Self {
        let plan = &report.plan;
        Self {
            peak_usage_percent: Some(tidy(plan.peak_usage())),
            peak_usage_before_percent: plan.peak_usage_before().map(tidy),
            peak_usage_bound_percent: plan.peak_usage_bound().map(tidy),
            free_routing_cost: plan.free_routing_cost().map(tidy),
            metrics_changed: Some(plan.metrics_changed()),
            metric_changes: plan.metric_changes(),
            links: plan.link_records(),
            failures: matches!(plan.answer, Answer::Peak(_)).then(|| plan.failures()),
            unmet_demands: plan.unmet_demands(),
            unrouted_traffic: Some(plan.evaluation.unrouted().map_or(0.0, |unrouted| tidy(unrouted.traffic))),
            paths: report.asked.iter().map(|demand| Split::of(plan, demand)).collect(),
        }
    }
}

impl RunFields {
    fn blank(problem: &Problem, reference: Option<&Reference>, ending: Option<&Ending>, seconds: f64) -> Self {
        let best = reference.map(|reference| &reference.best);
        Self {
            problem: ProblemFields::of(problem),
            question: question(problem),
            best_known: best.map(|best| best.cost),
            best_known_proven: best.map(|best| best.proven),
            best_known_source: best.map(|best| best.source.clone()),
            seconds,
            stop_reason: text::stop_reason(ending),
            message: text::ending(problem, ending).into(),
            notes: text::notes(problem),
            currency: problem.network.currency().map(Into::into),
            traffic_unit: problem.network.traffic_unit().map(Into::into),
            fingerprint: fingerprint(&problem.network),
            shortest_paths: problem.model.has_metrics().then(MetricFields::default),
            ..Self::default()
        }
    }

    pub fn solved(report: &Report) -> Self {
        let plan = &report.plan;
        let trace = &plan.trace;
        let run = Self {
            cost: Some(tidy(plan.cost())),
            seed: trace.seed,
            heuristic: trace.heuristic,
            statistics: Some(plan.evaluation.statistics().clone()),
            unprotected: Some(plan.unprotected()),
            periods: plan.periods(),
            shortest_paths: plan.problem.model.has_metrics().then(|| MetricFields::of(report)),
            ..Self::blank(plan.first_problem(), report.reference.as_ref(), trace.ending.as_ref(), trace.seconds)
        };
        match &plan.answer {
            Answer::Cost(answer) => run.with_costs(report, answer),
            Answer::Peak(_) => run,
        }
    }

    fn with_costs(self, report: &Report, answer: &CostAnswer) -> Self {
        let trace = &report.plan.trace;
        let CostAnswer { cost, bound, affordable, .. } = *answer;
        let stages =
            trace.stages.iter().zip(report.statistics_by_stage()).map(|(result, (_, statistics))| StageFields {
                name: result.stage.name(),
                cost: tidy(result.value),
                gap_percent: report.gap(result.value),
                seconds: result.seconds,
                statistics,
            });
        Self {
            lower_bound: Some(tidy(bound)),
            lower_bound_source: Some(answer.proof.name()),
            optimality_gap_percent: Some(optimality_gap(cost, bound)),
            gap_percent: report.gap(cost),
            beats_best_known: report.best_known().is_some_and(|best| best.is_beaten_by(cost)),
            stages: stages.collect(),
            cost_by_iteration: trace.cost_by_iteration().into_iter().map(tidy).collect(),
            baseline: report.changes().map(|changes| BaselineFields {
                name: changes.name,
                cost: tidy(changes.cost_before),
                links_changed: changes.links.len(),
                order_cost: tidy(changes.order_cost),
            }),
            new_money: Some(tidy(answer.order.cost())),
            orders: Some(report.plan.orders()),
            demand_scale: affordable.map(|affordable| affordable.scale),
            demand_scale_bound: affordable.map(|affordable| tidy(affordable.bound)),
            years: answer.years.as_deref().map(years),
            year_by_year_cost: answer.years.as_ref().and_then(|years| years.year_by_year).map(tidy),
            ..self
        }
    }

    pub fn unsolved(unsolved: &Unsolved) -> Self {
        let Unsolved { ref problem, ref reference, ref error, seconds, seed, heuristic } = *unsolved;
        let blank = Self::blank(problem, reference.as_deref(), Some(&unsolved.ending()), seconds);
        Self { message: error.to_string(), seed, heuristic, ..blank }
    }
}

impl Serialize for Report {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        RunFields::solved(self).serialize(serializer)
    }
}

impl Serialize for Unsolved {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        RunFields::unsolved(self).serialize(serializer)
    }
}

impl Serialize for Judgement {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let evaluation = &self.evaluation;
        let impacts = |losses: &[Loss]| FailureImpact::all(&evaluation.problem.network, losses);
        let checked = CheckFields {
            problem: ProblemFields::of(&evaluation.problem),
            demand_scale: self.demand_scale,
            feasible: self.verdict.is_feasible(),
            cost: tidy(self.verdict.cost()),
            violations: self.verdict.details().iter().map(ToString::to_string).collect(),
            statistics: evaluation.statistics(),
            failures: self.ranks_failures.then(|| impacts(evaluation.failures())),
            unprotected: impacts(&evaluation.unprotected()),
            periods: periods::uses(evaluation),
        };
        checked.serialize(serializer)
    }
}
