//! What a design needs beyond what is owned, and what it gives up of that.

use super::Design;
use crate::problem::{LinkId, LinkMap, Modules, Problem};

/// The links on which anything is bought or given up.
#[derive(Clone, Debug, Default)]
pub(crate) struct Order {
    pub links: Vec<LinkOrder>,
}

#[derive(Clone, Debug)]
pub(crate) struct LinkOrder {
    pub link: LinkId,
    pub bought: Modules,
    /// A module is priced for its link, so one that is given up here fills no order elsewhere.
    pub given_up: Modules,
    /// Paid because the link had no capacity before.
    pub setup: f64,
    /// It is a new route, and is built now.
    pub is_new_route: bool,
}

impl LinkOrder {
    pub fn cost(&self) -> f64 {
        self.bought.cost() + self.setup
    }
}

impl Order {
    pub fn of(problem: &Problem, design: &Design) -> Self {
        Self::between(problem, &problem.existing.owned, &design.modules)
    }

    pub(super) fn between(problem: &Problem, held: &LinkMap<Modules>, wanted: &LinkMap<Modules>) -> Self {
        let links = problem.links().map(|link| {
            let offer = &problem.network[link];
            let bought = wanted[link].without(&held[link]);
            let is_opened = offer.preinstalled == 0.0 && held[link].is_empty() && !bought.is_empty();
            LinkOrder {
                link,
                bought,
                given_up: held[link].without(&wanted[link]),
                setup: if is_opened { problem.fixed_cost(link) } else { 0.0 },
                is_new_route: is_opened && offer.is_new_route,
            }
        });
        Self { links: links.filter(|link| !link.bought.is_empty() || !link.given_up.is_empty()).collect() }
    }

    pub fn purchases(&self) -> impl Iterator<Item = &LinkOrder> + Clone {
        self.links.iter().filter(|link| !link.bought.is_empty())
    }

    pub fn disposals(&self) -> impl Iterator<Item = &LinkOrder> + Clone {
        self.links.iter().filter(|link| !link.given_up.is_empty())
    }

    pub fn buys_anything(&self) -> bool {
        self.purchases().next().is_some()
    }

    pub fn gives_up_anything(&self) -> bool {
        self.disposals().next().is_some()
    }

    /// The new money: modules, and the setup of links that had no capacity. Nothing comes back for what is given up.
    pub fn cost(&self) -> f64 {
        self.links.iter().fold(0.0, |sum, link| sum + link.cost())
    }

    /// At today's prices.
    pub fn given_up_worth(&self) -> f64 {
        self.links.iter().fold(0.0, |sum, link| sum + link.given_up.cost())
    }
}
