//! Named designs side by side: what each costs, the new money that it needs, and what its worst cut loses.

use super::failures::{qualified, worst_loss, worst_overload};
use super::figures::{money, number, share, whole_percent};
use super::{orders, text};
use crate::evaluation::Loss;
use crate::problem::Rules;
use crate::run::Plan;

pub(crate) const HEADER: [&str; 8] =
    ["Name", "What if", "Gives up", "Worst cut", "Loses", "Of all traffic", "Cost", "New money"];

#[derive(Clone, Debug)]
pub(crate) struct Alternative {
    pub name: String,
    /// How its problem differs from the plain one.
    pub what: String,
    pub cost: f64,
    pub new_money: f64,
    pub given_up: Option<String>,
    /// What fails, with the worst overload that any failure causes.
    pub worst_cut: String,
    pub loss: Option<Loss>,
}

impl Alternative {
    pub fn of(name: String, plan: &Plan) -> Self {
        let (Plan { problem, evaluation, .. }, order) = (&plan.last_year(), plan.order());
        let first = plan.first_problem();
        let rules = (first.model != first.network.model || first.rules != Rules::default()).then(|| text::rules(first));
        let words: Vec<String> = text::changes(first).into_iter().chain(rules).collect();
        let loss = worst_loss(evaluation.worst_failures());
        let overload = worst_overload(evaluation.worst_failures());
        let failed = loss.or(overload).map(|worst| problem.network.what_fails(worst.failed));
        let peak = overload.map(|worst| format!(" (peak {})", whole_percent(worst.peak() / 100.0))).unwrap_or_default();
        Self {
            name,
            what: if words.is_empty() { "nothing changes".into() } else { words.join(", ") },
            cost: plan.cost(),
            new_money: order.cost(),
            given_up: orders::disposals(problem, &order),
            worst_cut: failed.map_or("none".into(), |failed| failed + &peak),
            loss: loss.cloned(),
        }
    }

    /// What its worst failure loses, and that as a share of all traffic.
    pub fn lost(&self) -> [String; 2] {
        match &self.loss {
            Some(loss) => [qualified(loss, number(loss.lost)), share(loss.lost, loss.all_traffic)],
            None => [number(0.0), share(0.0, 0.0)],
        }
    }

    /// Under `HEADER`.
    pub fn row(&self) -> Vec<String> {
        let words =
            [self.name.clone(), self.what.clone(), self.given_up.clone().unwrap_or_default(), self.worst_cut.clone()];
        [&words[..], &self.lost(), &[money(self.cost), money(self.new_money)]].concat()
    }
}
