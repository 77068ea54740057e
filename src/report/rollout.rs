//! An answer about years or a budget, in the words and rows that the screen and the reports share.

use super::figures::{counted, in_currency, money, number, with_decimals};
use super::orders;
use crate::design::{Affordable, EarlyOrder, Rollout};

pub(crate) const YEAR_HEADER: [&str; 5] = ["year", "to order", "demands", "to pay", "discounted"];

pub(crate) fn year_rows(rollout: &Rollout) -> Vec<Vec<String>> {
    let row = |year: usize| {
        let (of, to_pay) = (&rollout.years[year], rollout.to_pay(year));
        let routing = (of.routing_cost > 0.0).then(|| format!("; routing costs {}", money(of.routing_cost)));
        vec![
            (year + 1).to_string(),
            orders::purchases(&rollout.order(year)) + &routing.unwrap_or_default(),
            format!("×{}", number(of.problem.growth)),
            money(to_pay),
            money(to_pay * of.weight),
        ]
    };
    (0..rollout.years.len()).map(row).collect()
}

/// Why something is ordered while what is owned would still do, if it is.
pub(crate) fn early_order(rollout: &Rollout) -> Option<String> {
    let (EarlyOrder { years, saving }, problem) = (rollout.early_order?, &rollout.last().problem);
    let served = if years == 1 { "year 1".into() } else { format!("the first {}", counted(years, "year")) };
    let saved = in_currency(&problem.network, saving);
    let why = match rollout.order(0).gives_up_anything() {
        _ if saving.is_infinite() => "but the later years cannot be built on top of it".into(),
        true => format!("but the plan orders sooner so as to give up modules, and counts that as saving {saved}"),
        false => format!("but ordering sooner saves {saved} over the plan"),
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

/// Each with a short label.
pub(crate) fn findings(rollout: &Rollout) -> Vec<(&'static str, String)> {
    let affordable = rollout.affordable.map(|affordable| {
        let short = if affordable.scale < 1.0 { "; that does not cover today's traffic" } else { "" };
        ("demands", format!("{} within the budget ({}){short}", scale(affordable.scale), scale_proof(affordable)))
    });
    let saving = rollout.year_by_year.map(|cost| {
        let saved = (cost - rollout.cost()).max(0.0);
        let share = if cost > 0.0 { format!(" ({:.1}%)", 100.0 * saved / cost) } else { String::new() };
        ("foresight", format!("saves {}{share}: buying year by year costs {}", money(saved), money(cost)))
    });
    let rules = rollout.last().problem.rules;
    let unknown = (rules.horizon.is_some() && rules.budget.is_none())
        .then(|| ("foresight", "is not measured: buying year by year has not reached the last year".into()));
    let early = early_order(rollout).map(|words| ("early", words));
    affordable.into_iter().chain(early).chain(saving.or(unknown)).collect()
}
