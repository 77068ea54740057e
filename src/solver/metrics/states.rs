//! A setting of the metrics, with its loads in the normal state of each period and in the failures that matter.

use std::sync::Arc;

use super::scoring::{Score, Scoring, Term};
use super::space::{Failures, Setting, Space};
use crate::design::{DOWN, Forwarding};
use crate::problem::{Hop, LinkId, LinkMap, MetricPair, PeriodId, PeriodMap, Scenario};
use crate::solver::effort::Work;

/// The most nodes times targets that one search keeps, over all its states. Each takes 20 bytes.
const MAX_ENTRIES: usize = 5_000_000;
/// Few failures decide a peak: those of so many of the fullest links are looked for at a time.
const FULLEST_LINKS: usize = 10;
const MAX_FAILURES_OF_A_PEAK: usize = 3 * FULLEST_LINKS;
/// For each link that a failure takes above the ceiling, and for the share by which it does.
const CEILING_PENALTY: [f64; 2] = [0.01, 2.0];
const WORK_A_LINK: Work = 12;

/// A failure in a period.
type FailureState = (PeriodId, Scenario);

/// A failure whose loads are kept up with every move.
struct WatchedFailure {
    period: PeriodId,
    failed: Scenario,
    cut: Vec<LinkId>,
    forwarding: Forwarding,
    /// While what it cuts carries nothing, its loads are the normal ones, and its forwarding is not kept up.
    is_idle: bool,
}

pub(super) struct States {
    pub space: Arc<Space>,
    pub scoring: Scoring,
    pub setting: Setting,
    /// The most links whose metrics a move may leave changed.
    pub most_changes: Option<usize>,
    normal: PeriodMap<Forwarding>,
    /// The one that last ruled out a change comes first.
    failures: Vec<WatchedFailure>,
    max_failures: usize,
    /// By link: the load on each of its capacity rows, in the worst state.
    worst: LinkMap<[f64; 2]>,
    pub terms: LinkMap<Term>,
    guides: f64,
    excess: f64,
    trial: Trial,
    work: Work,
}

/// What a proposed change would make of the links that it touches.
#[derive(Default)]
struct Trial {
    changes: Vec<(LinkId, MetricPair)>,
    links: Vec<(LinkId, [f64; 2], Term)>,
    /// By link: its place among those.
    places: LinkMap<Option<u32>>,
    excess: f64,
}

/// How many searches can run side by side in a few times the memory of the largest.
pub(super) fn most_searches(space: &Space) -> usize {
    let problem = &space.problem;
    let states = if space.has_failures() { problem.scenarios.all.len() } else { 1 };
    let entries = space.topology().target_count() * problem.network.node_count() * states * space.topologies.len();
    4 * MAX_ENTRIES / entries.clamp(1, MAX_ENTRIES)
}

fn hops<'a>(changes: &'a [(LinkId, MetricPair)], cut: &'a [LinkId]) -> impl Iterator<Item = (Hop, u32)> + 'a {
    changes
        .iter()
        .filter(|(link, _)| !cut.contains(link))
        .flat_map(|&(link, pair)| Hop::both(link).into_iter().zip(pair))
}

fn higher(one: [f64; 2], other: [f64; 2]) -> [f64; 2] {
    [one[0].max(other[0]), one[1].max(other[1])]
}

impl States {
    pub fn new(space: &Arc<Space>, setting: &Setting) -> Self {
        let problem = &space.problem;
        let network = &problem.network;
        let needs_all = space.schedule.needs_all_failures;
        let room = (MAX_ENTRIES / (space.topology().target_count() * network.node_count()).max(1)).max(2);
        let mut states = Self {
            space: space.clone(),
            scoring: Scoring::new(space),
            setting: network.per_link(|_| [DOWN; 2]),
            most_changes: problem.rules.max_metric_changes,
            normal: space.topologies.map(|topology| Forwarding::new(problem, topology)),
            failures: Vec::new(),
            max_failures: if needs_all { room } else { room.min(MAX_FAILURES_OF_A_PEAK) },
            worst: network.per_link(|_| [0.0; 2]),
            terms: network.per_link(|_| Term::NONE),
            guides: 0.0,
            excess: 0.0,
            trial: Trial { places: network.per_link(|_| None), ..Trial::default() },
            work: 0,
        };
        if needs_all && states.scenarios().len() <= room {
            for state in states.scenarios() {
                states.watch(state);
            }
        }
        states.go_to(setting);
        states.calibrate();
        states
    }

    /// In the first period.
    pub fn normal(&self) -> &Forwarding {
        &self.normal[PeriodId::FIRST]
    }

    fn scenarios(&self) -> Vec<FailureState> {
        let problem = &self.space.problem;
        let may_matter = |failed: &Scenario| problem.network.cut_by(*failed).any(|link| problem.is_usable(link));
        let failures = problem.scenarios.all.iter().copied().filter(|_| self.space.has_failures()).filter(may_matter);
        failures.flat_map(|failed| problem.periods().map(move |period| (period, failed))).collect()
    }

    fn watch(&mut self, (period, failed): FailureState) {
        self.failures.truncate(self.max_failures - 1);
        let cut = self.space.problem.network.cut_by(failed).collect();
        let forwarding = self.normal[period].clone();
        self.failures.insert(0, WatchedFailure { period, failed, cut, forwarding, is_idle: true });
    }

    fn has_one_state(&self) -> bool {
        self.counted_failures().is_empty() && self.normal.len() == 1
    }

    #[inline]
    fn on_rows(&self, loads: [f64; 2]) -> [f64; 2] {
        self.space.problem.on_rows(loads)
    }

    fn counts_failures(&self) -> bool {
        matches!(self.space.failures, Failures::Counted)
    }

    /// Those whose loads count in the score.
    fn counted_failures(&self) -> &[WatchedFailure] {
        if self.counts_failures() { &self.failures } else { &[] }
    }

    fn forwardings(&self) -> impl Iterator<Item = &Forwarding> {
        let failures = self.counted_failures().iter().filter(|failure| !failure.is_idle);
        self.normal.values().chain(failures.map(|failure| &failure.forwarding))
    }

    /// The faults of a failure's proposed loads: against the ceiling if there is one, and else of paths over their limits.
    fn faults_in(&self, failure: &Forwarding) -> f64 {
        let Failures::Capped(ceiling) = self.space.failures else { return failure.proposed_excess() };
        let mut faults = 0.0;
        for (link, capacities) in self.space.capacities.iter() {
            let loads = self.on_rows(failure.proposed_loads(link));
            let excess = ceiling.excess((loads[0] / capacities[0]).max(loads[1] / capacities[1]));
            if excess > 0.0 {
                faults += CEILING_PENALTY[0] + CEILING_PENALTY[1] * excess;
            }
        }
        faults
    }

    /// The state in which the link is fullest.
    pub fn worst_state(&self, link: LinkId) -> &Forwarding {
        let load = |forwarding: &Forwarding| self.space.problem.load_of(forwarding.loads(link));
        self.forwardings().fold(self.normal(), |worst, other| if load(other) > load(worst) { other } else { worst })
    }

    pub fn carries(&self, link: LinkId) -> bool {
        self.worst[link] != [0.0; 2]
    }

    pub fn energy(&self) -> f64 {
        self.scoring.energy(self.guides, self.excess)
    }

    pub fn score(&self) -> Score {
        self.scoring.score(&self.terms, self.excess)
    }

    pub fn take_work(&mut self) -> Work {
        std::mem::take(&mut self.work)
    }

    /// Scales the scoring to the loads at hand.
    pub fn calibrate(&mut self) {
        self.scoring.calibrate(&self.terms);
        self.recount();
    }

    fn recount(&mut self) {
        for link in self.space.problem.links() {
            self.worst[link] =
                self.forwardings().fold([0.0; 2], |worst, state| higher(worst, self.on_rows(state.loads(link))));
            self.terms[link] = self.scoring.term(&self.space, link, self.worst[link], &self.terms[link]);
        }
        self.guides = self.terms.values().map(|term| term.guide).sum();
    }

    pub fn go_to(&mut self, setting: &Setting) {
        self.propose(&self.setting.changes_to(setting), f64::INFINITY);
        self.accept();
    }

    /// The energy after these changes. `None` as soon as some states have raised it well over `limit`: the others
    /// would seldom win that back.
    pub fn propose(&mut self, changes: &[(LinkId, MetricPair)], limit: f64) -> Option<f64> {
        let mut trial = std::mem::take(&mut self.trial);
        for (link, ..) in trial.links.drain(..) {
            trial.places[link] = None;
        }
        trial.changes.clear();
        trial.changes.extend_from_slice(changes);
        let energy = self.try_out(&mut trial, limit);
        self.trial = trial;
        energy
    }

    fn try_out(&mut self, trial: &mut Trial, limit: f64) -> Option<f64> {
        let limit = limit + self.space.schedule.margin;
        let mut guides = self.guides;
        trial.excess = 0.0;
        for period in self.normal.ids() {
            if period != PeriodId::FIRST && self.scoring.energy(guides, trial.excess) > limit {
                return None;
            }
            self.normal[period].propose(hops(&trial.changes, &[]));
            self.work += 100 + self.normal[period].take_work();
            trial.excess += self.normal[period].proposed_excess();
            guides += self.raise(trial, &self.normal[period]);
        }
        let is_counted = self.counts_failures();
        for place in 0..self.failures.len() {
            if self.scoring.energy(guides, trial.excess) > limit {
                self.failures[..place].rotate_right(place.min(1));
                return None;
            }
            let WatchedFailure { period, failed, cut, forwarding, is_idle } = &mut self.failures[place];
            let normal = &self.normal[*period];
            if *is_idle {
                if cut.iter().all(|&link| normal.proposed_loads(link) == [0.0; 2]) {
                    if is_counted {
                        trial.excess += normal.proposed_excess();
                    }
                    continue;
                }
                forwarding.copy_from(normal);
                forwarding.propose_failure(&self.space.problem.network, *failed);
                forwarding.accept();
                *is_idle = false;
            }
            forwarding.propose(hops(&trial.changes, cut));
            self.work += forwarding.take_work() + WORK_A_LINK * forwarding.shifted_links().len() as Work;
            trial.excess += self.faults_in(&self.failures[place].forwarding);
            if is_counted {
                guides += self.raise(trial, &self.failures[place].forwarding);
            }
        }
        guides = self.guides;
        for (link, worst, term) in &mut trial.links {
            if !self.has_one_state() {
                let loads = self.forwardings().map(|state| self.on_rows(state.proposed_loads(*link)));
                *worst = loads.fold([0.0; 2], higher);
                *term = self.scoring.term(&self.space, *link, *worst, term);
            }
            guides += term.guide - self.terms[*link].guide;
        }
        self.work += trial.links.len() as Work * (WORK_A_LINK + 2 * self.failures.len() as Work);
        Some(self.scoring.energy(guides, trial.excess))
    }

    /// Takes in one state's proposed loads, and returns what they add to the guides. Until all states are known, a link's
    /// worst load can only be seen to rise.
    fn raise(&self, trial: &mut Trial, state: &Forwarding) -> f64 {
        let mut rise = 0.0;
        for &link in state.shifted_links() {
            let place = *trial.places[link].get_or_insert_with(|| {
                trial.links.push((link, self.worst[link], self.terms[link]));
                trial.links.len() as u32 - 1
            });
            let (_, worst, term) = &mut trial.links[place as usize];
            let loads = self.on_rows(state.proposed_loads(link));
            let loads = if self.has_one_state() { loads } else { higher(loads, *worst) };
            if loads != *worst {
                rise -= term.guide;
                *worst = loads;
                *term = self.scoring.term(&self.space, link, loads, term);
                rise += term.guide;
            }
        }
        rise
    }

    /// The score after the change that was last proposed, if that got an energy.
    pub fn proposed_score(&self) -> Score {
        let mut terms = self.terms.clone();
        for &(link, _, term) in &self.trial.links {
            terms[link] = term;
        }
        self.scoring.score(&terms, self.trial.excess)
    }

    /// Makes the change that was last proposed, if that got an energy.
    pub fn accept(&mut self) {
        for &(link, metrics) in &self.trial.changes {
            self.setting[link] = metrics;
        }
        for normal in self.normal.values_mut() {
            normal.accept();
        }
        for failure in self.failures.iter_mut().filter(|failure| !failure.is_idle) {
            failure.forwarding.accept();
            failure.is_idle = failure.cut.iter().all(|&link| self.normal[failure.period].loads(link) == [0.0; 2]);
        }
        for &(link, worst, term) in &self.trial.links {
            self.worst[link] = worst;
            self.terms[link] = term;
        }
        self.guides = self.terms.values().map(|term| term.guide).sum();
        self.excess = self.trial.excess;
        self.work += 3 * self.terms.len() as Work;
    }

    /// Tries every failure, and from now on watches those that turn out to matter. Returns the true score, and whether
    /// the failures that were watched already had given it.
    pub fn verify(&mut self) -> (Score, bool) {
        let (score, mut missed) = match self.space.failures {
            Failures::Capped(_) => self.try_against_ceiling(),
            Failures::Counted | Failures::Ignored => self.try_for_loads(),
        };
        missed.sort();
        missed.dedup();
        if !missed.is_empty() {
            for &state in &missed {
                self.watch(state);
            }
            self.propose(&[], f64::INFINITY);
            self.accept();
            self.recount();
        }
        (score, missed.is_empty())
    }

    fn unwatched(&self) -> Vec<FailureState> {
        let mut states = self.scenarios();
        states.retain(|&state| self.failures.iter().all(|failure| (failure.period, failure.failed) != state));
        states
    }

    /// Proposes the failure to the normal state of its period, and returns its faults.
    fn try_failure(&mut self, (period, failed): FailureState) -> f64 {
        self.normal[period].propose_failure(&self.space.problem.network, failed);
        self.work += self.normal[period].take_work();
        self.faults_in(&self.normal[period])
    }

    /// The true score, and the unwatched failures that are furthest above the ceiling.
    fn try_against_ceiling(&mut self) -> (Score, Vec<FailureState>) {
        let mut excess = self.excess;
        let mut faulty = Vec::new();
        for state in self.unwatched() {
            let faults = self.try_failure(state);
            excess += faults;
            if faults > 0.0 {
                faulty.push((faults, state));
            }
        }
        faulty.sort_by(|a, b| f64::total_cmp(&b.0, &a.0));
        faulty.truncate(FULLEST_LINKS.min(self.max_failures) / 2);
        (self.scoring.score(&self.terms, excess), faulty.into_iter().map(|(_, state)| state).collect())
    }

    /// The true score, and the unwatched failures that break a limit on paths or decide the load of a link that matters.
    fn try_for_loads(&mut self) -> (Score, Vec<FailureState>) {
        let mut worst = self.worst.clone();
        let mut terms = self.terms.clone();
        let mut excess = self.excess;
        let mut causes = self.worst.map(|_| None);
        let mut missed = Vec::new();
        for state @ (period, _) in self.unwatched() {
            let faults = self.try_failure(state);
            excess += faults;
            if faults > 0.0 && self.excess == 0.0 {
                missed.push(state);
            }
            let failure = &self.normal[period];
            for &link in failure.shifted_links() {
                worst[link] = higher(worst[link], self.on_rows(failure.proposed_loads(link)));
                let term = self.scoring.term(&self.space, link, worst[link], &terms[link]);
                if term.value > terms[link].value || term.overload > terms[link].overload {
                    terms[link] = term;
                    causes[link] = Some(state);
                }
            }
        }
        missed.truncate(self.max_failures / 2);
        missed.extend(self.most_misjudged(&terms).into_iter().filter_map(|link| causes[link]));
        if !missed.is_empty() {
            self.sort_out_failures();
        }
        (self.scoring.score(&terms, excess), missed)
    }

    /// The links whose true terms matter most: those that cost most beyond what was seen, or else the fullest.
    fn most_misjudged(&self, terms: &LinkMap<Term>) -> Vec<LinkId> {
        let (weights, count): (LinkMap<f64>, _) = match self.scoring {
            Scoring::Cost { .. } => {
                (terms.iter().map(|(link, term)| term.guide - self.terms[link].guide).collect(), self.max_failures / 2)
            }
            Scoring::Peak { .. } => (terms.map(|term| term.value), FULLEST_LINKS),
        };
        let mut links: Vec<LinkId> = terms.ids().collect();
        links.sort_by(|&a, &b| weights[b].total_cmp(&weights[a]));
        links.truncate(count);
        links
    }

    /// Puts those last that are least likely to be missed.
    fn sort_out_failures(&mut self) {
        let mut failures = std::mem::take(&mut self.failures);
        let merit = |failure: &WatchedFailure| {
            let decides = |&link: &LinkId| {
                let loads = self.on_rows(failure.forwarding.loads(link));
                let worst = self.worst[link];
                !failure.is_idle
                    && loads[0].max(loads[1]) == worst[0].max(worst[1])
                    && loads != self.on_rows(self.normal[failure.period].loads(link))
            };
            let highest =
                self.space.problem.links().filter(decides).fold(0.0, |most, link| self.terms[link].value.max(most));
            std::cmp::Reverse(f64::to_bits(highest))
        };
        failures.sort_by_cached_key(merit);
        self.failures = failures;
    }
}
