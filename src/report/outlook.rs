//! An answer about years or a budget, in the words and rows that the screen and the reports share.

use super::changes::in_short;
use super::figures::{number, with_decimals};
use crate::design::{Affordable, Outlook};

pub(crate) const YEAR_HEADER: [&str; 5] = ["year", "to order", "demands", "paid", "discounted"];

pub(crate) fn year_rows(outlook: &Outlook) -> Vec<Vec<String>> {
    let row = |year: usize| {
        let (order, of) = (in_short(outlook.orders(year).map(|(_, order)| order)), &outlook.years[year]);
        vec![
            (year + 1).to_string(),
            order,
            format!("×{}", number(of.problem.growth)),
            number(of.paid),
            number(of.discounted),
        ]
    };
    (0..outlook.years.len()).map(row).collect()
}

/// Rounded down, since it is a promise.
pub(crate) fn scale(factor: f64) -> String {
    let decimals = (3.0 - factor.log10().floor()).clamp(0.0, 10.0);
    format!(
        "×{}",
        with_decimals((factor * 10_f64.powf(decimals) + 1e-4).floor() / 10_f64.powf(decimals), decimals as usize)
    )
}

pub(crate) fn scale_proof(Affordable { scale: reached, bound }: Affordable) -> String {
    match bound {
        f64::INFINITY => "no limit is proven".into(),
        _ if bound <= (reached * 1.000_1).max(1e-6) => "proven the most".into(),
        _ => format!("at most {} is possible", scale(bound * 1.001)),
    }
}

/// Each with a short label.
pub(crate) fn findings(outlook: &Outlook) -> Vec<(&'static str, String)> {
    let affordable = outlook.affordable.map(|affordable| {
        let short = if affordable.scale < 1.0 { "; that does not cover today's traffic" } else { "" };
        ("demands", format!("{} within the budget ({}){short}", scale(affordable.scale), scale_proof(affordable)))
    });
    let saving = outlook.year_by_year.map(|cost| {
        let saved = (cost - outlook.cost()).max(0.0);
        let share = if cost > 0.0 { format!(" ({:.1}%)", 100.0 * saved / cost) } else { String::new() };
        ("foresight", format!("saves {}{share}: buying year by year costs {}", number(saved), number(cost)))
    });
    let rules = outlook.last().problem.rules;
    let unknown = (rules.horizon.is_some() && rules.budget.is_none())
        .then(|| ("foresight", "is not measured: buying year by year has not reached the last year".into()));
    affordable.into_iter().chain(saving.or(unknown)).collect()
}
