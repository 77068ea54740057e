//! What a plan over years or a budget has found.

use super::document::Value::{Figure, Money};
use super::document::{Columns, Fact, Table};
use super::figures::{counted, in_currency, money, number, with_decimals};
use super::orders;
use crate::design::{Affordable, EarlyOrder, Rollout};
use crate::problem::Problem;
use crate::run::CostAnswer;

/// A row is a year, counted from 0.
pub(crate) fn columns(rollout: &Rollout) -> Columns<'_, usize> {
    let mut table = Columns::<usize>::new();
    table.add("year", |year| (year + 1).to_string()).rank(0);
    table.add("to order", |&year| purchases(rollout, year)).rank(1);
    table.add("demands", |&year| Figure(format!("×{}", number(rollout.years[year].problem.growth)))).rank(2);
    table.add("to pay", |&year| Money(rollout.to_pay(year))).rank(0);
    table.add("discounted", |&year| Money(rollout.to_pay(year) * rollout.years[year].weight)).rank(3);
    table
}

pub(super) fn table(rollout: &Rollout) -> Table {
    columns(rollout).table(0..rollout.years.len())
}

fn purchases(rollout: &Rollout, year: usize) -> String {
    let words = orders::purchases(&rollout.order(year));
    let routing = rollout.years[year].routing_cost;
    if routing > 0.0 { format!("{words}; routing costs {}", money(routing)) } else { words }
}

/// Why something is ordered while what is owned would still do, if it is.
pub(super) fn early_order(rollout: &Rollout) -> Option<String> {
    let EarlyOrder { years, saving } = rollout.early_order?;
    let served = if years == 1 { "year 1".into() } else { format!("the first {}", counted(years, "year")) };
    let saved = in_currency(&rollout.last().problem.network, saving);
    let why = if saving.is_infinite() {
        "but the later years cannot be built on top of it".into()
    } else if rollout.order(0).gives_up_anything() {
        format!("but the plan orders sooner so as to give up modules, and counts that as saving {saved}")
    } else {
        format!("but ordering sooner saves {saved} over the plan")
    };
    Some(format!("what is owned could serve {served}, {why}"))
}

/// Rounded down, since it is a promise.
pub(crate) fn scale(factor: f64) -> String {
    let decimals = (3.0 - factor.log10().floor()).clamp(0.0, 30.0);
    format!(
        "×{}",
        with_decimals((factor * 10_f64.powf(decimals) + 1e-4).floor() / 10_f64.powf(decimals), decimals as usize)
    )
}

pub(crate) fn scale_proof(Affordable { scale: reached, bound }: Affordable) -> String {
    match bound {
        f64::INFINITY => "no limit is proven".into(),
        _ if bound <= reached * 1.000_1 => "proven the most".into(),
        _ => format!("at most {} is possible", scale(bound * 1.001)),
    }
}

pub(crate) fn facts(problem: &Problem, answer: &CostAnswer) -> Vec<Fact> {
    let mut facts = Vec::new();
    if let Some(affordable) = answer.affordable {
        let factor = scale(affordable.scale);
        let proof = scale_proof(affordable);
        let shortfall = if affordable.scale < 1.0 { "; that does not cover today's traffic" } else { "" };
        let words = format!("{factor} within the budget ({proof}){shortfall}");
        facts.push(Fact::new("demands", words).with_card("Demands can grow", factor, proof));
    }
    let Some(years) = &answer.years else { return facts };
    facts.extend(early_order(years).map(|words| Fact::new("early", words)));
    if let Some(cost) = years.year_by_year {
        let saved = (cost - years.cost()).max(0.0);
        let share = if cost > 0.0 { format!(" ({:.1}%)", 100.0 * saved / cost) } else { String::new() };
        let remark = format!("buying year by year costs {}", money(cost));
        let fact = Fact::new("foresight", format!("saves {}{share}: {remark}", money(saved)));
        facts.push(fact.with_card("Looking ahead saves", in_currency(&problem.network, saved), remark));
    } else if answer.affordable.is_none() {
        facts.push(Fact::new("foresight", "is not measured: buying year by year has not reached the last year"));
    }
    facts
}
