//! The headline figures of an answer. Each is worded here once, for the summary, the page and the workbook.

use super::document::Fact;
use super::document::Value::{self, Money, Percent};
use super::figures::{
    counted, duration, in_currency, in_traffic_unit, money, number, percent, percent_at_least, percent_at_most,
};
use super::{Report, changes, failures, links, optimality_gap, orders, periods, rollout, text};
use crate::design::{Comparison, CostParts};
use crate::problem::Problem;
use crate::run::{Answer, CostAnswer, PeakAnswer, Plan};
use crate::solver::Precision;

pub(super) fn all(report: &Report) -> Vec<Fact> {
    let plan = &report.plan;
    let (mut facts, has_searched) = match &plan.answer {
        Answer::Cost(answer) => (of_cost(report, answer), true),
        Answer::Peak(answer) => (of_peak(plan, answer), answer.tuning.is_some()),
    };
    facts.push(Fact::new("risk", failures::risk(plan)));
    facts.extend(plan.problem.assumptions().map(|assumption| Fact::in_summary("caution", assumption)));
    if has_searched {
        let why = text::ending(&plan.problem, plan.trace.ending.as_ref());
        facts.push(Fact::in_summary("stopped", format!("after {}: {why}", duration(plan.trace.seconds))));
    }
    facts
}

fn of_cost(report: &Report, answer: &CostAnswer) -> Vec<Fact> {
    let plan = &report.plan;
    let problem = &plan.problem;
    let mut facts = of_order(problem, answer);
    facts.extend(rollout::facts(problem, answer));
    facts.push(cost(plan, answer));
    facts.push(bound(problem, answer));
    facts.push(Fact::in_summary("proven by", text::proof(answer.proof)));
    facts.extend(answer.free_routing_cost.map(|free| free_routing(problem, answer.cost, free)));
    if answer.may_change_metrics {
        let links = counted(plan.metrics_changed(), "link");
        facts.push(Fact::new("metrics", format!("change on {links} of those up today")));
    }
    facts.extend(periods::deciding_in_words(plan).map(|words| Fact::new("decided by", words)));
    facts.extend(of_best_known(report, answer.cost));
    if let Some(comparison) = report.comparison() {
        facts.extend(of_baseline(problem, answer, &comparison));
    }
    facts.extend(text::heuristic(plan.trace.heuristic).map(|words| Fact::in_summary("heuristic", words)));
    facts
}

fn of_order(problem: &Problem, CostAnswer { order, .. }: &CostAnswer) -> Vec<Fact> {
    let purchases = orders::purchases(order);
    let mut values = vec![("new money", Money(order.cost())), ("to order", purchases.clone().into())];
    let disposals = orders::disposals(problem, order);
    values.extend(disposals.clone().map(|words| ("gives up", words.into())));
    let mut facts = vec![Fact::in_workbook(values)];
    if orders::is_worth_telling(problem, order) {
        let new_money = in_currency(&problem.network, order.cost());
        let words = format!("{new_money} of new money: {purchases}");
        facts.push(Fact::in_summary("to order", words).with_card("New money", new_money, purchases));
        let remedy = if problem.keeps_modules() { "" } else { "; --keep keeps what is owned" };
        facts.extend(disposals.map(|words| Fact::in_summary("gives up", words + remedy)));
    }
    facts
}

fn cost(plan: &Plan, answer: &CostAnswer) -> Fact {
    let uses = plan.evaluation.links();
    let total = in_currency(&plan.problem.network, answer.cost);
    let with_owned = if plan.problem.owns_modules() { ", with what is owned and used" } else { "" };
    let about = if answer.years.is_some() {
        "of all years together, discounted".to_owned()
    } else {
        format!("{} of {} links have capacity", uses.values().filter(|used| used.is_installed()).count(), uses.len())
    };
    let parts = CostParts::of(uses);
    Fact::new("cost", total.clone() + with_owned).with_card("Cost", total, about + with_owned).with_values([
        ("cost", Money(answer.cost)),
        ("cost of modules", Money(parts.modules)),
        ("cost of pre-installed capacity", Money(parts.preinstalled)),
        ("cost of setup", Money(parts.setup)),
        ("cost of routing", Money(parts.routing)),
    ])
}

fn bound(problem: &Problem, &CostAnswer { cost, bound, .. }: &CostAnswer) -> Fact {
    let gap = optimality_gap(cost, bound);
    let (title, figure) = if Precision::proves(bound, cost) {
        ("Proven", "optimal".into())
    } else {
        ("From optimal", format!("at most {}", percent_at_most(gap)))
    };
    Fact::new("bound", format!("{} ({})", in_currency(&problem.network, bound), text::optimality(cost, bound)))
        .with_card(title, figure, format!("no design costs less than {}", money(bound)))
        .with_values([("lower bound", Money(bound)), ("at most this many percent from optimal", Percent(gap))])
}

fn free_routing(problem: &Problem, cost: f64, free: f64) -> Fact {
    let words = format!("{} (traffic engineering would save {:.1}%)", money(free), optimality_gap(cost, free));
    let figure = in_currency(&problem.network, free);
    Fact::new("any routes", words).with_card("With free routing", figure, "if traffic could be sent any way")
}

fn of_best_known(report: &Report, cost: f64) -> Vec<Fact> {
    let Some(best) = report.best_known() else { return Vec::new() };
    let provenance = text::provenance(best);
    let gap = best.gap(cost).map_or("-".into(), percent);
    let record = if best.is_beaten_by(cost) { " (this design beats the best-known cost)" } else { "" };
    let remark = format!("{}: {provenance}", money(best.cost));
    vec![
        Fact::in_summary(
            "best known",
            format!("{} ({provenance})", in_currency(&report.plan.problem.network, best.cost)),
        ),
        Fact::in_summary("gap", gap.clone() + record).with_card("Gap to the best known", gap, remark),
    ]
}

fn of_baseline(problem: &Problem, answer: &CostAnswer, comparison: &Comparison) -> [Fact; 2] {
    let Comparison { name, before, after, .. } = comparison;
    let total = in_currency(&problem.network, before.total());
    let mut change = changes::in_cost(before.total(), after.total());
    if answer.years.is_some() {
        change += &format!(", to a network worth {} undiscounted", money(after.total()));
    }
    let baseline = Fact::new("baseline", format!("{total} ({name})"))
        .with_card("Baseline", total, format!("{name}; this design: {change}"))
        .with_values([
            ("baseline", Value::Text(name.clone())),
            ("baseline's cost", Money(before.total())),
            ("baseline's cost of modules", Money(before.modules)),
            ("baseline's cost of pre-installed capacity", Money(before.preinstalled)),
            ("baseline's cost of setup", Money(before.setup)),
            ("baseline's cost of routing", Money(before.routing)),
        ]);
    [baseline, Fact::in_summary("change", change)]
}

fn of_peak(plan: &Plan, answer: &PeakAnswer) -> Vec<Fact> {
    let mut facts = vec![Fact::headline("peak", percent(answer.peak), place_of_peak(plan).unwrap_or_default())];
    if let Some(tuning) = answer.tuning {
        facts.push(Fact::headline("before", percent(tuning.before), ""));
        facts.push(Fact::headline("bound", percent_at_least(tuning.bound), "(no routing at all does better)"));
        facts.push(Fact::headline("metrics", "", format!("change on {}", counted(plan.metrics_changed(), "link"))));
    }
    let overloaded: Vec<_> = plan.evaluation.links().values().filter(|used| used.is_overloaded()).collect();
    if let Some(most) = overloaded.iter().map(|used| used.load - used.capacity).reduce(f64::max) {
        let remark = format!("(the worst by {})", in_traffic_unit(&plan.problem.network, most));
        facts.push(Fact::headline("overloaded", counted(overloaded.len(), "link"), remark));
    }
    if let Some(limit) = plan.problem.rules.max_usage {
        let remark = if plan.evaluation.has_unrouted_traffic() {
            "is not kept, since some traffic has no path"
        } else if plan.is_over_usage_limit() {
            "is passed"
        } else {
            "is kept"
        };
        facts.push(Fact::headline("limit", format!("{}%", number(limit)), remark));
    }
    match plan.evaluation.unmet() {
        [] => {}
        [only] => facts.push(Fact::headline("unmet", "", only.to_string())),
        [first, others @ ..] => {
            facts.push(Fact::headline("unmet", "", format!("{first}, and {} more", number(others.len() as f64))));
        }
    }
    facts.extend(periods::deciding_in_words(plan).map(|words| Fact::in_workbook([("fullest in", words.into())])));
    facts
}

fn place_of_peak(plan: &Plan) -> Option<String> {
    let network = &plan.problem.network;
    let fullest = links::fullest_first(&plan.evaluation).into_iter().next()?;
    let period = periods::during(network, fullest.used.worst_period);
    let state = fullest.used.worst_failure.map(|failed| format!(", if {} fails", network.what_fails(failed)));
    Some(format!("on link {}{period}{}", network[fullest.link].name, state.unwrap_or_default()))
}
