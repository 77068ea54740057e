//! Which paths a problem's demands may take, and how they may split.

use super::{DELAY_TOLERANCE, Demand, DemandId, Hop, Limits, LinkId, LinkModel, Path, Problem, Splitting};

impl Problem {
    pub(super) fn admitted_paths(&self, id: DemandId) -> Vec<Path> {
        let listed = if self.model.listed_paths { &self.network[id].paths[..] } else { &[] };
        let paths = listed.iter().filter_map(|path| self.orient(id, &path.links));
        paths.filter(|path| self.is_within(path, self.limits(id))).collect()
    }

    /// The links as a path from the demand's source to its target, if the model lets them be read as one.
    pub(crate) fn orient(&self, demand: DemandId, links: &[LinkId]) -> Option<Path> {
        let Demand { source, target, .. } = self.network[demand];
        let forward = self.network.walk(source, target, links.iter().copied());
        match self.model.links {
            LinkModel::Undirected => forward.or_else(|| self.network.walk(source, target, links.iter().rev().copied())),
            LinkModel::Bidirected => forward,
            LinkModel::Directed => forward.filter(|path| path.iter().all(|hop| hop.is_forward())),
        }
    }

    /// The most links that a path of this demand may have; `usize::MAX` where no limit can bind.
    fn hop_limit(&self, demand: DemandId) -> usize {
        let binds = |&limit: &usize| {
            self.model.hop_limits && (self.model.listed_paths || limit + 1 < self.network.node_count())
        };
        self.network[demand].max_hops.filter(binds).unwrap_or(usize::MAX)
    }

    pub(crate) fn limits(&self, demand: DemandId) -> Limits {
        let [all, own] =
            [self.rules.max_delay, self.network[demand].max_delay].map(|limit| limit.unwrap_or(f64::INFINITY));
        Limits { hops: self.hop_limit(demand), delay: all.min(own) }
    }

    /// Whether any demand has a limit on its paths.
    pub(crate) fn has_limits(&self) -> bool {
        self.demands().any(|demand| self.limits(demand) != Limits::NONE)
    }

    pub(crate) fn limits_delay(&self) -> bool {
        self.demands().any(|demand| self.limits(demand).delay.is_finite())
    }

    pub(crate) fn delay(&self, path: &[Hop]) -> f64 {
        path.iter().fold(0.0, |sum, hop| sum + self.delays[hop.link()])
    }

    pub(crate) fn is_within(&self, path: &[Hop], limits: Limits) -> bool {
        path.len() <= limits.hops
            && (limits.delay.is_infinite() || self.delay(path) <= limits.delay * (1.0 + DELAY_TOLERANCE))
    }

    pub(crate) fn listed(&self, demand: DemandId) -> &[Path] {
        &self.listed[demand]
    }

    /// Whether a path between the demand's ends obeys its limits and its list of paths.
    pub(crate) fn admits(&self, demand: DemandId, path: &Path) -> bool {
        self.is_within(path, self.limits(demand)) && (!self.model.listed_paths || self.listed[demand].contains(path))
    }

    /// The most of `amount` that may be split off from the demand without exceeding `limit`.
    pub(crate) fn portion(&self, demand: DemandId, amount: f64, limit: f64) -> f64 {
        let unit = self.network[demand].unit;
        match self.model.routing.splitting() {
            _ if amount <= limit + self.tolerance => amount,
            Splitting::Free => limit.max(0.0),
            Splitting::WholeUnits => ((limit + self.tolerance) / unit).floor().max(0.0) * unit,
            Splitting::Never => 0.0,
        }
    }

    /// The least of `amount` that may be split off from the demand and still reach `need`.
    pub(crate) fn portion_covering(&self, demand: DemandId, amount: f64, need: f64) -> f64 {
        let unit = self.network[demand].unit;
        match self.model.routing.splitting() {
            _ if amount <= need + self.tolerance => amount,
            Splitting::Free => need,
            Splitting::WholeUnits => (((need - self.tolerance) / unit).ceil().max(1.0) * unit).min(amount),
            Splitting::Never => amount,
        }
    }
}
