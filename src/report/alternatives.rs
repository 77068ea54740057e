//! Named designs side by side: what each costs, the new money that it needs, and what its worst cut loses.

use super::document::Value::{self, Amount, Money, Share};
use super::document::{ColumnOrder, Columns, Table};
use super::failures::{doubt, worst_loss, worst_overload};
use super::figures::whole_percent;
use super::{orders, text};
use crate::evaluation::Loss;
use crate::formats;
use crate::problem::Rules;
use crate::run::Plan;

const PAGE: ColumnOrder = &["name", "what_if", "gives_up", "worst_cut", "lost", "lost_percent", "cost", "new_money"];
const SHEET: ColumnOrder = &["name", "what_if", "cost", "new_money", "worst_cut", "lost", "lost_percent", "gives_up"];
pub(crate) const SCREEN: ColumnOrder = &["name", "cost", "new_money", "worst_cut", "lost", "lost_percent"];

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
        let Plan { problem, evaluation, .. } = &plan.last_year();
        let order = plan.order();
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

    fn share_lost(&self) -> Value {
        let (part, whole) = self.loss.as_ref().map_or((0.0, 0.0), |loss| (loss.lost, loss.all_traffic));
        Share { part, whole }
    }
}

pub(crate) fn columns(layout: ColumnOrder) -> Columns<'static, Alternative> {
    let lost = |loss: &Loss| Amount(loss.lost).qualified(doubt(loss));
    let mut table = Columns::<Alternative>::new();
    table.add("name", |row| row.name.clone()).rank(0);
    table.add("what_if", |row| row.what.clone()).titled("what if");
    table.add("cost", |row| Money(row.cost)).rank(0);
    table.add("new_money", |row| Money(row.new_money)).titled("new money").rank(0);
    table.add("gives_up", |row| row.given_up.clone()).titled("gives up");
    table.add("worst_cut", |row| row.worst_cut.clone()).titled("worst cut").rank(1);
    table.add("lost", move |row| row.loss.as_ref().map_or(Amount(0.0), lost)).titled("loses").rank(0);
    table.add("lost_percent", Alternative::share_lost).titled("of all traffic").on_screen("of all").rank(2);
    table.laid_out(layout, &[PAGE, SHEET, SCREEN])
}

pub(super) fn table(alternatives: &[Alternative]) -> Table {
    columns(PAGE).table(alternatives)
}

/// `None` if there are none.
pub(super) fn sheet(alternatives: &[Alternative]) -> Option<formats::OutputSheet> {
    (!alternatives.is_empty()).then(|| columns(SHEET).sheet("what-ifs", alternatives))
}
