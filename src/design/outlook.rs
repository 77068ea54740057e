//! The answer to a question about several years, or about a budget: a design for each year's demands.

use std::sync::Arc;

use super::{CostParts, Design, link_uses};
use crate::problem::{LinkId, Modules, Problem, Restriction};

#[derive(Clone, Debug)]
pub(crate) struct Year {
    pub problem: Arc<Problem>,
    /// With all modules bought so far.
    pub design: Arc<Design>,
    /// In this year, and what that counts for today.
    pub paid: f64,
    pub discounted: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Outlook {
    pub years: Vec<Year>,
    /// What buying for each year as it comes costs, once that is known.
    pub year_by_year: Option<f64>,
    pub affordable: Option<Affordable>,
}

/// The factor on all demands that a budget covers.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Affordable {
    pub scale: f64,
    /// It is proven that the budget covers no more. Infinite until something is.
    pub bound: f64,
}

impl Outlook {
    /// `None` unless each year passes the independent check, and keeps the modules of the one before.
    pub fn checked(designs: Vec<(Arc<Problem>, Arc<Design>)>) -> Option<Self> {
        let (mut years, mut invested) = (Vec::<Year>::new(), 0.0);
        for (problem, design) in designs {
            let keeps = |link: LinkId| {
                years.last().is_none_or(|last| last.design.modules[link].without(&design.modules[link]).is_empty())
            };
            let cost = design.checked_cost(&problem).filter(|_| problem.links().all(keeps))?;
            let routing = CostParts::of(&link_uses(&problem, &design)).routing;
            let paid = (cost - std::mem::replace(&mut invested, cost - routing)).max(0.0);
            let weight = problem.rules.horizon.map_or(1.0, |horizon| horizon.weight(years.len()));
            years.push(Year { problem, design, paid, discounted: paid * weight });
        }
        (!years.is_empty()).then_some(Self { years, year_by_year: None, affordable: None })
    }

    pub fn cost(&self) -> f64 {
        self.years.iter().fold(0.0, |sum, year| sum + year.discounted)
    }

    pub fn last(&self) -> &Year {
        &self.years[self.years.len() - 1]
    }

    /// The modules to buy in a year, counted from 0. Those that were kept from a start are there already.
    pub fn orders(&self, year: usize) -> impl Iterator<Item = (LinkId, Modules)> {
        let Year { problem, design, .. } = &self.years[year];
        let orders =
            design.modules.iter().map(move |(link, held)| match (year.checked_sub(1), &problem.restrictions[link]) {
                (Some(before), _) => (link, held.without(&self.years[before].design.modules[link])),
                (None, Restriction::Kept(kept)) => (link, held.without(kept)),
                (None, _) => (link, held.clone()),
            });
        orders.filter(|(_, order)| !order.is_empty())
    }
}
