//! What a problem's links can carry, and at what cost.

use super::ProblemErrorKind::Unsuited;
use super::{
    CapacityModel, Hop, Ladder, Level, LinkId, LinkModel, Module, Modules, Objective, Problem, ProblemError,
    Restriction,
};

impl Problem {
    pub(super) fn ladder_of(&self, link: LinkId) -> Ladder {
        let on_top_of = |held: &Modules| {
            let is_full = self.model.capacities == CapacityModel::Explicit && !held.is_empty();
            let offer = self.network[link].modules.iter().filter(|_| !is_full).map(|&module| self.usable(module));
            let ground = self.level_of(link, held).capacity;
            let fixed_cost = self.fixed_cost(link) + held.cost();
            Ladder::new(self.model.capacities, ground, fixed_cost, &offer.collect::<Vec<_>>())
        };
        match &self.restrictions[link] {
            _ if self.objective() == Objective::Peak => {
                Ladder::fixed(self.level_of(link, &self.modules_for(link, 0.0)))
            }
            Restriction::Free => on_top_of(&Modules::default()),
            Restriction::Kept(modules) => on_top_of(modules),
            Restriction::Forbidden => Ladder::fixed(self.level_of(link, &Modules::default())),
            Restriction::Frozen(modules) => Ladder::fixed(self.level_of(link, modules)),
        }
    }

    /// Refuses to hold a link at modules that the model rules out.
    pub(crate) fn ensure_allowed(&self, link: LinkId, modules: &Modules) -> Result<(), ProblemError> {
        let offer = &self.network[link];
        let are_whole = modules.iter().all(|(_, count)| count.fract() == 0.0);
        let is_smallest = |held: Module| offer.modules.iter().all(|other| held.capacity <= other.capacity);
        let is_allowed = match self.model.capacities {
            CapacityModel::Linear => true,
            CapacityModel::Modular => are_whole,
            CapacityModel::Single => are_whole && modules.iter().all(|(held, _)| is_smallest(held)),
            CapacityModel::Explicit => are_whole && modules.iter().map(|(_, count)| count).sum::<f64>() <= 1.0,
        };
        let name = &offer.name;
        let model = self.model;
        let refusal =
            || Unsuited.because(format!("link {name} cannot be held at modules that model {model} does not allow"));
        is_allowed.then_some(()).ok_or_else(refusal)
    }

    /// What a link costs as soon as it has any capacity.
    pub(crate) fn fixed_cost(&self, link: LinkId) -> f64 {
        let link = &self.network[link];
        link.preinstalled_cost + if self.model.setup_costs { link.setup_cost } else { 0.0 }
    }

    /// The usable capacity and the cost of a link with these modules.
    pub(crate) fn level_of(&self, link: LinkId, modules: &Modules) -> Level {
        let capacity = self.network[link].preinstalled + modules.capacity();
        let cost = if capacity > 0.0 { self.fixed_cost(link) + modules.cost() } else { 0.0 };
        let share = if self.restrictions[link] == Restriction::Forbidden { 0.0 } else { self.rules.usable_share() };
        Level { capacity: capacity * share, cost }
    }

    pub(crate) fn cover(&self, link: LinkId, load: f64) -> Level {
        self.ladders[link].cover(load, self.tolerance)
    }

    /// All that a link costs at this level and load.
    #[inline]
    pub(crate) fn link_cost(&self, link: LinkId, level: Level, load: f64) -> f64 {
        level.cost + self.network[link].routing_cost * load
    }

    /// The same at the cheapest level that holds the load; infinite if none does.
    pub(crate) fn cost_of_load(&self, link: LinkId, load: f64) -> f64 {
        let level = self.cover(link, load);
        if load <= level.capacity + self.tolerance { self.link_cost(link, level, load) } else { f64::INFINITY }
    }

    /// The cheapest modules that let the link carry `load`.
    pub(crate) fn modules_for(&self, link: LinkId, load: f64) -> Modules {
        match &self.restrictions[link] {
            Restriction::Frozen(modules) => modules.clone(),
            Restriction::Forbidden => Modules::default(),
            _ if self.objective() == Objective::Peak => self.existing.modules[link].clone(),
            Restriction::Kept(modules) => modules.iter().chain(self.further_modules(link, load).iter()).collect(),
            _ => self.further_modules(link, load),
        }
    }

    /// Those of them that come on top of the lowest level.
    pub(crate) fn further_modules(&self, link: LinkId, load: f64) -> Modules {
        let on_ladder = self.ladders[link].modules(load, self.tolerance);
        if self.rules.max_usage.is_none() {
            return on_ladder;
        }
        let real =
            |usable: Module| self.network[link].modules.iter().copied().find(|&real| self.usable(real) == usable);
        on_ladder.iter().filter_map(|(usable, count)| Some((real(usable)?, count))).collect()
    }

    /// The module as a ladder holds it.
    pub(crate) fn usable(&self, module: Module) -> Module {
        Module { capacity: module.capacity * self.rules.usable_share(), ..module }
    }

    /// The lowest cost of carrying one more unit on a link that is full.
    pub(crate) fn unit_cost(&self, link: LinkId) -> f64 {
        self.ladders[link].rate() + self.network[link].routing_cost
    }

    /// Whether the link can have any capacity.
    pub(crate) fn is_usable(&self, link: LinkId) -> bool {
        self.ladders[link].max_capacity() > 0.0
    }

    /// The ways in which traffic may cross such links.
    pub(crate) fn usable_hops(&self) -> impl Iterator<Item = Hop> {
        self.links().filter(|&link| self.is_usable(link)).flat_map(|link| self.hops_of(link))
    }

    /// What a link must hold for this traffic along it and against it.
    pub(crate) fn load_of(&self, [along, against]: [f64; 2]) -> f64 {
        if self.model.links == LinkModel::Bidirected { along.max(against) } else { along + against }
    }

    /// The same for each of its capacity rows. Only a bidirected link has a second, for the way back.
    #[inline]
    pub(crate) fn on_rows(&self, [along, against]: [f64; 2]) -> [f64; 2] {
        if self.model.links == LinkModel::Bidirected { [along, against] } else { [along + against, 0.0] }
    }

    /// By row: the capacity that it has beyond that of the link's ladder, which is the same both ways.
    #[inline]
    pub(crate) fn surplus(&self, link: LinkId) -> [f64; 2] {
        if self.model.links == LinkModel::Bidirected { self.network[link].surplus } else { [0.0; 2] }
    }

    /// The part of that which the limit on usage lets traffic take.
    #[inline]
    pub(crate) fn usable_surplus(&self, link: LinkId) -> [f64; 2] {
        self.surplus(link).map(|surplus| surplus * self.rules.usable_share())
    }

    /// By row: all that the link has with these modules.
    pub(crate) fn capacities(&self, link: LinkId, modules: &Modules) -> [f64; 2] {
        self.surplus(link).map(|surplus| self.network[link].preinstalled + modules.capacity() + surplus)
    }

    /// What the link's ladder must hold, for these loads on its rows.
    #[inline]
    pub(crate) fn on_ladder(&self, link: LinkId, [first, second]: [f64; 2]) -> f64 {
        let usable = self.usable_surplus(link);
        (first - usable[0]).max(second - usable[1]).max(0.0)
    }

    /// The capacity to size a link for under metrics. However little it carries, it must have some to be up.
    pub(crate) fn need_of(&self, load: f64) -> f64 {
        if load > 0.0 { load.max(2.0 * self.tolerance) } else { 0.0 }
    }

    /// The links that have no prohibitive price. Only these should set the scale of a heuristic's numbers.
    pub(crate) fn ordinary_links(&self) -> impl Iterator<Item = LinkId> {
        self.links().filter(|&link| self.unit_cost(link) <= self.ordinary_unit_cost)
    }
}
