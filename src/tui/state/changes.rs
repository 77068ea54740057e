//! What the Changes view shows: the order against what is owned, and the comparison with a baseline.

use std::collections::BTreeMap;

use super::study::Study;
use crate::design::{Baseline, Comparison, LinkDifference, LinkOrder, Order, link_uses};
use crate::problem::LinkId;
use crate::report::orders;
use crate::run::Answer;

#[derive(Default)]
pub(in crate::tui) struct Changes {
    pub comparison: Option<Comparison>,
    /// Of a plan, that of the year on screen. `None` where it would only be the whole design.
    pub order: Option<Order>,
    /// Whether the table lists the order. Otherwise it lists how links differ from the baseline.
    pub lists_order: bool,
}

#[derive(Clone)]
pub(in crate::tui) struct ChangedLink {
    pub link: LinkId,
    pub order: Option<LinkOrder>,
    pub difference: Option<LinkDifference>,
    /// Whether the table lists the order.
    pub shows_order: bool,
}

impl Changes {
    pub fn of(study: &Study, baseline: Option<&Baseline>, is_pinned: bool) -> Self {
        let history = &study.history;
        let problem = &**history.problem();
        let Some(answer) = study.answer() else { return Self::default() };
        let order = match answer {
            Answer::Cost(answer) => match answer.years {
                Some(years) => Some(years.order(history.year())),
                None => Some(answer.order).filter(|order| orders::is_worth_telling(problem, order)),
            },
            Answer::Peak(_) => None,
        };
        Self {
            comparison: baseline.map(|baseline| {
                Comparison::of(baseline, problem, history.design(), &link_uses(problem, history.design()))
            }),
            lists_order: order.is_some() && !is_pinned && (problem.owns_capacity() || history.rollout().is_some()),
            order,
        }
    }

    pub fn rows(&self) -> Vec<ChangedLink> {
        let ordered: BTreeMap<LinkId, &LinkOrder> =
            self.order.iter().flat_map(|order| &order.links).map(|order| (order.link, order)).collect();
        let row = |link, difference: Option<&LinkDifference>| ChangedLink {
            link,
            order: ordered.get(&link).map(|&order| order.clone()),
            difference: difference.cloned(),
            shows_order: self.lists_order,
        };
        let Some(Comparison { links, rerouted, unchanged, .. }) = &self.comparison else {
            return ordered.keys().map(|&link| row(link, None)).collect();
        };
        let is_listed = |changed: &&LinkDifference| {
            let has_new_metrics = changed.metrics[1].is_some() && changed.metrics[0] != changed.metrics[1];
            !self.lists_order || ordered.contains_key(&changed.link) || has_new_metrics
        };
        let all = links.iter().chain(rerouted).chain(unchanged.iter().filter(|_| self.lists_order));
        all.filter(is_listed).map(|changed| row(changed.link, Some(changed))).collect()
    }
}
