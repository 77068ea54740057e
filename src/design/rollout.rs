//! The answer to a question about several years, or about a budget: a design for each year's demands.

use std::sync::Arc;

use super::{CostParts, Design, Order, link_uses};
use crate::problem::{LinkId, Problem};

#[derive(Clone, Debug)]
pub(crate) struct Year {
    pub problem: Arc<Problem>,
    /// With all modules bought so far.
    pub design: Arc<Design>,
    /// Its part of the plan's cost. The first year's holds the worth of what is owned and used.
    pub cost: f64,
    pub routing_cost: f64,
    /// What a payment in this year counts for today.
    pub weight: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Rollout {
    pub years: Vec<Year>,
    /// What buying for each year as it comes costs, once that is known.
    pub year_by_year: Option<f64>,
    pub affordable: Option<Affordable>,
    pub early_order: Option<EarlyOrder>,
}

/// Why something is ordered in a year that what is owned could serve.
#[derive(Clone, Copy, Debug)]
pub(crate) struct EarlyOrder {
    /// How many years it could serve.
    pub years: usize,
    /// What waiting would add to the plan's cost. Infinite if the plan's later years could not follow.
    pub saving: f64,
}

/// The factor on all demands that a budget covers.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Affordable {
    pub scale: f64,
    /// It is proven that the budget covers no more. Infinite until something is.
    pub bound: f64,
}

impl Rollout {
    /// `None` unless each year passes the independent check, and keeps the modules of the one before.
    pub fn checked(designs: Vec<(Arc<Problem>, Arc<Design>)>) -> Option<Self> {
        let mut years = Vec::<Year>::new();
        let mut invested = 0.0;
        for (problem, design) in designs {
            let keeps = |link: LinkId| {
                years.last().is_none_or(|last| last.design.modules[link].without(&design.modules[link]).is_empty())
            };
            let cost = design.checked_cost(&problem).filter(|_| problem.links().all(keeps))?;
            let routing_cost = CostParts::of(&link_uses(&problem, &design)).routing;
            let cost = (cost - std::mem::replace(&mut invested, cost - routing_cost)).max(0.0);
            let weight = problem.rules.horizon.map_or(1.0, |horizon| horizon.weight(years.len()));
            years.push(Year { problem, design, cost, routing_cost, weight });
        }
        (!years.is_empty()).then_some(Self { years, year_by_year: None, affordable: None, early_order: None })
    }

    pub fn cost(&self) -> f64 {
        self.years.iter().fold(0.0, |sum, year| sum + year.cost * year.weight)
    }

    pub fn last(&self) -> &Year {
        &self.years[self.years.len() - 1]
    }

    /// What to buy in a year, counted from 0. The orders of all years add up to that of the last design, and the first
    /// holds what no year keeps of what is owned.
    pub fn order(&self, year: usize) -> Order {
        let Year { problem, design, .. } = &self.years[year];
        let owned = &problem.existing.owned;
        let last = &self.last().design.modules;
        let with_owned = |design: &Design| problem.network.per_link(|link| design.modules[link].union(&owned[link]));
        match year.checked_sub(1) {
            Some(before) => Order::between(problem, &with_owned(&self.years[before].design), &with_owned(design)),
            None => {
                let stays = |link: LinkId| owned[link].without(&owned[link].without(&last[link]));
                Order::between(
                    problem,
                    owned,
                    &problem.network.per_link(|link| design.modules[link].union(&stays(link))),
                )
            }
        }
    }

    /// The new money of a year: its order, and its routing costs.
    pub fn to_pay(&self, year: usize) -> f64 {
        self.order(year).cost() + self.years[year].routing_cost
    }
}
