//! A link's ladder: the capacities worth buying, each at its lowest cost. It makes all capacity models alike.
//!
//! With any number of modules the ladder has no end, but from some point on it repeats with the best-value module.
//! Only the levels up to that point are stored.

use super::{CapacityModel, Module, Modules};

/// Levels found one by one. Past this many, the ladder grows in steps of 1% and is no longer exact.
const EXACT_LEVELS: usize = 2048;

/// A usable capacity and all that it costs, routing aside.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Level {
    pub capacity: f64,
    pub cost: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Ladder {
    /// The link with nothing bought.
    ground: Level,
    /// The cost of having any capacity at all.
    fixed_cost: f64,
    rungs: Vec<Rung>,
    top: Top,
    /// The module with the lowest cost per unit.
    best: Option<Module>,
    exact: bool,
}

/// Bought capacity: that of a lower rung, plus some modules of one type.
#[derive(Clone, Copy, Debug)]
struct Rung {
    capacity: f64,
    cost: f64,
    built_on: Option<(usize, Module, f64)>,
}

/// What comes after the stored rungs.
#[derive(Clone, Copy, Debug)]
enum Top {
    End,
    /// The rungs from `first` on, again and again with one more `module`.
    Repeats {
        first: usize,
        module: Module,
    },
    /// Any fraction of the module.
    Linear(Module),
}

const NOTHING: Rung = Rung { capacity: 0.0, cost: 0.0, built_on: None };

fn close(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-12 * a.abs().max(b.abs())
}

impl Ladder {
    pub fn new(model: CapacityModel, preinstalled: f64, fixed_cost: f64, offer: &[Module]) -> Self {
        let mut offer = offer.to_vec();
        offer.sort_by(|a, b| a.capacity.total_cmp(&b.capacity));
        if model == CapacityModel::Single {
            offer.truncate(1);
        }
        let ground = Level { capacity: preinstalled, cost: if preinstalled > 0.0 { fixed_cost } else { 0.0 } };
        let best = offer.iter().copied().min_by(|a, b| a.rate().total_cmp(&b.rate()));
        let mut ladder = Self { fixed_cost, best, ..Self::fixed(ground) };
        match (model, best) {
            (_, None) => {}
            (CapacityModel::Linear, Some(best)) => ladder.top = Top::Linear(best),
            (CapacityModel::Explicit, _) => ladder.stack_singly(&offer),
            (_, Some(best)) if best.cost == 0.0 => ladder.stack_freely(&[best], best),
            (_, Some(best)) => ladder.stack_freely(&offer, best),
        }
        ladder
    }

    /// A ladder of one level.
    pub fn fixed(ground: Level) -> Self {
        Self { ground, fixed_cost: ground.cost, rungs: vec![NOTHING], top: Top::End, best: None, exact: true }
    }

    fn rung_on(&self, base: usize, module: Module, count: f64) -> Rung {
        let Rung { capacity, cost, .. } = self.rungs[base];
        Rung {
            capacity: capacity + module.capacity * count,
            cost: cost + module.cost * count,
            built_on: Some((base, module, count)),
        }
    }

    fn stack_singly(&mut self, offer: &[Module]) {
        for (place, &module) in offer.iter().enumerate() {
            if offer[place + 1..].iter().all(|larger| larger.cost > module.cost) {
                self.rungs.push(self.rung_on(0, module, 1.0));
            }
        }
    }

    /// Adds rungs in order of cost until a stretch as long as the largest module merely repeats earlier rungs
    /// with one more `best`. Every later rung is built on that stretch, so it must repeat too.
    fn stack_freely(&mut self, offer: &[Module], best: Module) {
        let largest = offer.iter().map(|module| module.capacity).fold(0.0, f64::max);
        let mut reached = 0.0;
        let mut repeating_since = 0.0;
        while reached - repeating_since < largest * (1.0 - 1e-12) && (self.exact || reached < 2.0 * best.capacity) {
            self.exact = self.rungs.len() < EXACT_LEVELS;
            let wanted = reached * if self.exact { 1.0 + 1e-12 } else { 1.01 };
            let cheapest_with = |module: Module| {
                let base = self.rungs.partition_point(|rung| rung.capacity + module.capacity <= wanted);
                let base = base.min(self.rungs.len() - 1);
                self.rung_on(
                    base,
                    module,
                    ((wanted - self.rungs[base].capacity) / module.capacity).floor().max(0.0) + 1.0,
                )
            };
            let with_best = cheapest_with(best);
            let next = offer.iter().rev().map(|&module| cheapest_with(module)).fold(with_best, |held, rung| {
                let better =
                    if close(rung.cost, held.cost) { rung.capacity > held.capacity } else { rung.cost < held.cost };
                if better { rung } else { held }
            });
            if !(close(next.capacity, with_best.capacity) && close(next.cost, with_best.cost)) {
                repeating_since = next.capacity;
            }
            reached = next.capacity;
            self.rungs.push(next);
        }
        let first = self.rungs.partition_point(|rung| rung.capacity + best.capacity <= reached * (1.0 + 1e-12));
        self.top = Top::Repeats { first: first.clamp(1, self.rungs.len() - 1), module: best };
    }

    /// The position of the lowest level that holds `load`, or of the highest level if none does.
    pub fn position(&self, load: f64) -> usize {
        let last = self.rungs.len() - 1;
        let wanted = load - self.ground.capacity;
        let stored = |wanted: f64| self.rungs.partition_point(|rung| rung.capacity < wanted).min(last);
        match self.top {
            Top::Repeats { first, module } if wanted > self.rungs[last].capacity => {
                let laps = ((wanted - self.rungs[last].capacity) / module.capacity).ceil();
                let rung = stored(wanted - laps * module.capacity).max(first);
                (laps as usize).saturating_mul(last + 1 - first).saturating_add(rung)
            }
            _ => stored(wanted),
        }
    }

    /// The stored rung behind a position, and the modules that repetition adds to it.
    fn unroll(&self, position: usize) -> (usize, Option<(Module, f64)>) {
        match self.top {
            Top::Repeats { first, module } if position >= self.rungs.len() => {
                let period = self.rungs.len() - first;
                (first + (position - first) % period, Some((module, ((position - first) / period) as f64)))
            }
            _ => (position.min(self.rungs.len() - 1), None),
        }
    }

    pub fn level(&self, position: usize) -> Level {
        let (rung, laps) = self.unroll(position);
        match (rung, laps) {
            (0, _) => self.ground,
            (_, None) => self.level_with(self.rungs[rung]),
            (_, Some((module, count))) => self.level_with(self.rung_on(rung, module, count)),
        }
    }

    fn level_with(&self, bought: Rung) -> Level {
        Level { capacity: self.ground.capacity + bought.capacity, cost: self.fixed_cost + bought.cost }
    }

    /// The cheapest level that holds `load` but for `tolerance`, or the highest level if none does.
    pub fn cover(&self, load: f64, tolerance: f64) -> Level {
        match self.top {
            _ if load - tolerance <= self.ground.capacity => self.ground,
            Top::Linear(module) => Level { capacity: load, cost: self.linear_cost(module.rate(), load) },
            _ => self.level(self.position(load - tolerance)),
        }
    }

    /// `cover`, with the capacity under which a lower level would do, and the next level up if there is one.
    pub fn around(&self, load: f64, tolerance: f64) -> (f64, Level, Level) {
        if self.is_linear() {
            let level = self.cover(load, tolerance);
            return (level.capacity, level, level);
        }
        let position = self.position(load - tolerance);
        let below = position.checked_sub(1).map_or(f64::NEG_INFINITY, |below| self.level(below).capacity);
        (below, self.level(position), self.level(position.saturating_add(1)))
    }

    fn linear_cost(&self, rate: f64, capacity: f64) -> f64 {
        self.fixed_cost + rate * (capacity - self.ground.capacity)
    }

    /// The level at `capacity` if modules could be cut to size: never dearer than the real one.
    pub fn linear_level(&self, capacity: f64) -> Level {
        Level { capacity, cost: self.linear_cost(self.rate(), capacity) }
    }

    /// The modules behind `cover`.
    pub fn modules(&self, load: f64, tolerance: f64) -> Modules {
        match self.top {
            _ if load - tolerance <= self.ground.capacity => Modules::default(),
            Top::Linear(module) => [(module, (load - self.ground.capacity) / module.capacity)].into_iter().collect(),
            _ => {
                let (rung, laps) = self.unroll(self.position(load - tolerance));
                let parts = std::iter::successors(self.rungs[rung].built_on, |&(base, ..)| self.rungs[base].built_on);
                parts.map(|(_, module, count)| (module, count)).chain(laps).collect()
            }
        }
    }

    /// The levels under `capacity`, from the nearest down to the ground.
    pub fn below(&self, capacity: f64) -> impl Iterator<Item = Level> + '_ {
        let count = if self.is_linear() { 1 } else { self.position(capacity).saturating_add(1) };
        (0..count)
            .rev()
            .map(|position| self.level(position))
            .filter(move |level| level.capacity < capacity * (1.0 - 1e-13))
    }

    pub fn ground(&self) -> Level {
        self.ground
    }

    pub fn max_capacity(&self) -> f64 {
        match self.top {
            Top::End => self.level(self.rungs.len() - 1).capacity,
            _ => f64::INFINITY,
        }
    }

    /// The lowest cost of a unit of bought capacity; zero where nothing is on offer.
    pub fn rate(&self) -> f64 {
        self.best.map_or(0.0, Module::rate)
    }

    pub fn best_module(&self) -> Option<Module> {
        self.best
    }

    pub fn is_linear(&self) -> bool {
        matches!(self.top, Top::Linear(_))
    }

    /// The position from which `level` no longer lists every capacity worth buying, if there is one.
    pub fn first_inexact(&self) -> Option<usize> {
        if self.is_linear() { Some(1) } else { (!self.exact).then_some(EXACT_LEVELS) }
    }

    /// Those of the positions whose levels can be vertices of their convex hull. A level that repeats on both sides is not.
    pub fn extreme_positions(&self, first: usize, last: usize) -> impl Iterator<Item = usize> + use<> {
        let head_end = last.min(first.saturating_add(self.rungs.len()));
        (first..=head_end).chain(last.saturating_sub(self.rungs.len()).max(head_end.saturating_add(1))..=last)
    }

    /// Whether `level` lists every capacity worth buying.
    pub fn is_complete(&self) -> bool {
        self.exact && !self.is_linear()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn modular(offer: &[(f64, f64)]) -> Ladder {
        let offer: Vec<_> = offer.iter().map(|&(capacity, cost)| Module { capacity, cost }).collect();
        Ladder::new(CapacityModel::Modular, 0.0, 0.0, &offer)
    }

    #[test]
    fn a_huge_load_needs_no_long_ladder() {
        let ladder = modular(&[(1.0, 1.0), (7.0, 5.0)]);
        assert!(ladder.rungs.len() < 20);
        assert_eq!(ladder.cover(7e11 + 2.0, 0.0), Level { capacity: 7e11 + 2.0, cost: 5e11 + 2.0 });
    }

    #[test]
    fn modules_of_far_apart_sizes_give_a_coarse_ladder() {
        let ladder = modular(&[(1.0, 1.0), (1e9, 9e8)]);
        assert!(!ladder.is_complete() && ladder.rungs.len() < 5000);
        for load in [3.0, 5e5, 9.5e8, 7.3e10] {
            let level = ladder.cover(load, 0.0);
            assert!(level.capacity >= load && level.cost <= load * 1.02, "{load}: {level:?}");
            assert_eq!(ladder.modules(load, 0.0).capacity(), level.capacity);
        }
    }

    proptest! {
            #![proptest_config(crate::testing::seeded(200))]
            #[test]
            fn levels_cost_what_a_knapsack_costs(offer in proptest::collection::btree_map(1..30usize, 0..60u32, 1..5)) {
                let ladder = modular(&offer.iter().map(|(&size, &cost)| (size as f64, f64::from(cost))).collect::<Vec<_>>());
                let mut cheapest = vec![0];
                for load in 1..1200usize {
                    cheapest.push(offer.iter().map(|(&size, cost)| cheapest[load.saturating_sub(size)] + cost).min().unwrap());
    let level = ladder.cover(load as f64, 0.0);
    let modules = ladder.modules(load as f64, 0.0);
                    prop_assert_eq!(level.cost, f64::from(cheapest[load]));
                    prop_assert!(level.capacity >= load as f64);
                    prop_assert_eq!((modules.capacity(), modules.cost()), (level.capacity, level.cost));
                }
            }
        }
}
