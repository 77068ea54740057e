//! Traffic matrices gathered into periods, and what is amiss in measured ones.

mod skew;
mod summaries;
mod times;

use rustc_hash::FxHashMap;

pub(super) use summaries::is_summary;
pub(super) use times::{TimeKind, is_time};

use super::ReadError;
use super::names::FreshNames;
use super::text::{counted, printable, some_of};
use crate::problem::{Demand, DemandId, DemandMap, Matrix, Network, NodeId, Note, NoteKind, to_digits};

/// Periods times demands: more than a year of five minutes between 22 nodes.
const MAX_VALUES: usize = 60_000_000;
const MAX_PERIODS: usize = 1_000_000;
/// A spike is so many times its pair's median, and this share of the median period's whole traffic.
const SPIKE_FACTOR: f64 = 50.0;
const SPIKE_SHARE: f64 = 0.2;
/// Stands for a pair that a period does not list.
const MISSING: f64 = f64::NAN;

/// What makes demands of different periods the same: their ends, routing unit, hop limit, limit on delay and service.
type Pair = (NodeId, NodeId, u64, Option<usize>, Option<u64>, String);

#[derive(Default)]
pub(super) struct Series {
    demands: DemandMap<Demand>,
    /// A pair that a period lists twice has two demands.
    of_pair: FxHashMap<Pair, Vec<DemandId>>,
    periods: Vec<Period>,
    by_name: FxHashMap<String, usize>,
    /// Of periods and values together.
    entries: usize,
    /// Of what was done to the periods.
    notes: Vec<Note>,
}

#[derive(Clone)]
struct Period {
    name: String,
    /// Where its file first names it.
    line: usize,
    values: DemandMap<f64>,
    /// The pairs that it lists once at least, twice at least and so on.
    rounds: Vec<Round>,
}

#[derive(Clone, Copy)]
struct Round {
    /// Where it begins among all the entries of the series.
    first_entry: usize,
    pairs: usize,
}

impl Period {
    /// Whether nothing at all was measured in it.
    fn is_gap(&self) -> bool {
        self.values.values().all(|value| value.is_nan())
    }

    /// How often it lists most of its pairs.
    fn listings(&self) -> usize {
        self.rounds.iter().filter(|round| 2 * round.pairs > self.rounds[0].pairs).count().max(1)
    }
}

impl Series {
    /// A new period, even if an earlier one has its name.
    pub fn begin(&mut self, name: &str, line: usize) -> usize {
        self.entries += 1;
        let values = self.demands.map(|_| MISSING);
        let rounds = vec![Round { first_entry: self.entries, pairs: 0 }];
        self.periods.push(Period { name: printable(name), line, values, rounds });
        self.periods.len() - 1
    }

    pub fn named(&mut self, name: &str, line: usize) -> usize {
        self.by_name.get(name).copied().unwrap_or_else(|| {
            self.by_name.insert(name.into(), self.periods.len());
            self.begin(name, line)
        })
    }

    pub fn rename(&mut self, period: usize, name: &str) {
        self.periods[period].name = printable(name);
    }

    /// `service` tells the parts of a pair's traffic apart, or is empty. `name` is asked only of the first period that has the demand.
    pub fn add(
        &mut self,
        period: usize,
        demand: &Demand,
        service: String,
        name: impl FnOnce() -> String,
    ) -> Result<(), String> {
        if self.periods.len() > MAX_PERIODS || self.periods.len() * self.demands.len() > MAX_VALUES {
            let limits = format!("the limits are {MAX_PERIODS} periods, and {MAX_VALUES} for periods times demands");
            return Err(format!("{limits}; if each pair has times of its own, round them to the polling interval"));
        }
        let Period { values, rounds, .. } = &mut self.periods[period];
        let limits = (demand.max_hops, demand.max_delay.map(f64::to_bits));
        let own = self
            .of_pair
            .entry((demand.source, demand.target, demand.unit.to_bits(), limits.0, limits.1, service))
            .or_default();
        pad(values, self.demands.len(), MISSING);
        let round = own.partition_point(|&known| !values[known].is_nan());
        if round == own.len() {
            let mut demand = demand.clone();
            demand.name.text = name();
            own.push(self.demands.push(demand));
            values.push(MISSING);
        }
        self.entries += 1;
        if round == rounds.len() {
            rounds.push(Round { first_entry: self.entries, pairs: 0 });
        }
        values[own[round]] = demand.value;
        rounds[round].pairs += 1;
        Ok(())
    }

    /// A name that comes round again, as when the clocks go back, stands for a second period. If the rows have more to
    /// tell them apart, such as a class of traffic, what all periods repeat is no such thing.
    pub fn part_repeats(&mut self, rows_say_more: bool) {
        let usual = self.periods.iter().map(Period::listings).min().filter(|_| rows_say_more).unwrap_or(1);
        self.pad_periods();
        for place in 0..self.periods.len() {
            for first in (1..self.periods[place].listings() / usual).rev().map(|repeat| repeat * usual) {
                let period = &mut self.periods[place];
                let mut values = self.demands.map(|_| MISSING);
                for own in self.of_pair.values() {
                    for (&to, &from) in own.iter().zip(own.iter().skip(first)) {
                        values[to] = std::mem::replace(&mut period.values[from], MISSING);
                    }
                }
                let rounds = period.rounds.split_off(first);
                let repeat = Period { name: period.name.clone(), line: period.line, values, rounds };
                self.periods.push(repeat);
            }
        }
        self.periods.sort_by_key(|period| period.rounds[0].first_entry);
    }

    /// Gives every period a place for every demand.
    fn pad_periods(&mut self) {
        for period in &mut self.periods {
            pad(&mut period.values, self.demands.len(), MISSING);
        }
    }

    /// For a percentile, which would count a gap in the measurements as a quiet period. muc writes a gap as zeros, so
    /// its own tables need `zeros_are_gaps`.
    pub fn leave_out_gaps(&mut self, zeros_are_gaps: bool) {
        let is_idle = |period: &Period| !period.values.values().any(|&value| value > 0.0);
        let is_gap = |period: &Period| period.is_gap() || zeros_are_gaps && is_idle(period);
        if self.periods.iter().all(is_gap) {
            return;
        }
        let names: Vec<String> = self.periods.extract_if(.., |period| is_gap(period)).map(|gap| gap.name).collect();
        if !names.is_empty() {
            let gaps = counted(names.len(), "period");
            let words =
                format!("{gaps} with no measurements left out, and not counted as quiet: {}", some_of(names, 4));
            self.notes.push(Note::new(words).of_kind(NoteKind::PeriodsWithoutMeasurements));
        }
    }

    /// Makes it the network's traffic. Returns what was found.
    pub fn finish(mut self, network: &mut Network) -> Vec<Note> {
        self.pad_periods();
        let is_listed = |&demand: &DemandId| self.periods.iter().any(|period| !period.values[demand].is_nan());
        let listed: Vec<DemandId> = self.demands.ids().filter(is_listed).collect();
        let mut names = FreshNames::default();
        let mut faults = Faults::default();
        let mut matrices = Vec::new();
        for period in self.periods {
            let name = names.take_counted(&period.name);
            if name.text != period.name {
                faults.repeated.push(name.text.clone());
            }
            let missing: Vec<&DemandId> = listed.iter().filter(|&&demand| period.values[demand].is_nan()).collect();
            match missing[..] {
                [] => {}
                _ if missing.len() == listed.len() => faults.empty.push(name.text.clone()),
                [&first, ..] => {
                    faults.missing_values += missing.len();
                    faults.incomplete_periods += 1;
                    faults.first_missing.get_or_insert_with(|| format!("{} in {name}", self.demands[first].name));
                }
            }
            let values = listed.iter().map(|&demand| period.values[demand].max(0.0)).collect();
            matrices.push(Matrix { name, values });
        }
        let mut names = FreshNames::default();
        let named = |&demand: &DemandId| Demand {
            name: names.take(&self.demands[demand].name.text),
            ..self.demands[demand].clone()
        };
        network.demands = listed.iter().map(named).collect();
        network.set_periods(matrices);
        self.notes.extend(faults.notes());
        self.notes
    }
}

/// What is amiss in the periods of a series.
#[derive(Default)]
struct Faults {
    /// The names of the periods that were called as an earlier one is.
    repeated: Vec<String>,
    /// The names of those that list no pair.
    empty: Vec<String>,
    incomplete_periods: usize,
    missing_values: usize,
    /// A demand and a period, in words.
    first_missing: Option<String>,
}

impl Faults {
    fn notes(self) -> Vec<Note> {
        let mut notes = Vec::new();
        let repeated = "with the name of an earlier one, as when the clocks go back, kept apart";
        for (names, what, kind) in [
            (self.repeated, repeated, NoteKind::RepeatedPeriods),
            (self.empty, "with no rows, and so no traffic", NoteKind::PeriodsWithoutRows),
        ] {
            if !names.is_empty() {
                let periods = counted(names.len(), "period");
                notes.push(Note::new(format!("{periods} {what}: {}", some_of(names, 4))).of_kind(kind));
            }
        }
        if let Some(example) = self.first_missing {
            let values = counted(self.missing_values, "value");
            let periods = counted(self.incomplete_periods, "period");
            let words = format!("{values} missing in {periods}, like {example}; a missing pair counts as no traffic");
            notes.push(Note::new(words).of_kind(NoteKind::MissingValues));
        }
        notes
    }
}

fn pad(values: &mut DemandMap<f64>, length: usize, value: f64) {
    while values.len() < length {
        values.push(value);
    }
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.filter(|&value| value > 0.0).collect();
    let middle = values.len().saturating_sub(1) / 2;
    if values.is_empty() { 0.0 } else { *values.select_nth_unstable_by(middle, f64::total_cmp).1 }
}

/// Values that look like a counter's wrap.
pub(super) fn spikes(network: &Network) -> Option<String> {
    let periods = network.periods.as_ref()?;
    let all = || periods.names().ids();
    let least = SPIKE_SHARE * median(all().map(|period| network.traffic_in(periods, period)));
    let mut found = Vec::new();
    for (id, demand) in network.demands.iter().filter(|&(id, demand)| network.peak_value(id) * demand.unit > least) {
        let usual = median(all().map(|period| periods.value(period, id)));
        let is_spike = |value: f64| value >= SPIKE_FACTOR * usual && value * demand.unit > least;
        let values = all().map(|period| (periods.value(period, id), period)).filter(|&(value, _)| is_spike(value));
        found.extend(values.map(|(value, period)| (value, usual, id, period)));
    }
    let &(value, usual, demand, period) = found.iter().max_by(|a, b| a.0.total_cmp(&b.0))?;
    Some(format!(
        "{}, as from a counter's wrap: {} is {} in {}, and {} as a rule; it is carried, unless --percentile drops its period",
        counted(found.len(), "spike"),
        network[demand].name,
        to_digits(value, 3),
        periods.names()[period],
        to_digits(usual, 3)
    ))
}

/// Keeps so many percent of the periods, rounded up: those with the least traffic in all. Returns a note.
pub(super) fn drop_busiest(network: &mut Network, percentile: f64) -> Result<String, ReadError> {
    let Some(periods) = network.periods.clone() else {
        let error = ReadError::new("--percentile drops the busiest periods, and there is only one matrix");
        return Err(error.hint("give --demands a folder of matrices, or a table with a `period` column"));
    };
    let count = periods.names().len();
    let kept = ((count as f64 * percentile / 100.0 * (1.0 - 1e-12)).ceil() as usize).clamp(1, count);
    let dropped = &periods.busiest_first()[..count - kept];
    let mut is_kept = periods.names().map(|_| true);
    for &period in dropped {
        is_kept[period] = false;
    }
    network.set_periods(
        periods.matrices().zip(is_kept.values()).filter(|(_, is_kept)| **is_kept).map(|(matrix, _)| matrix).collect(),
    );
    let names = some_of(dropped.iter().map(|&period| &periods.names()[period]), 4);
    Ok(match dropped.len() {
        0 => format!("--percentile {percentile} drops none of {count} periods, since it drops only whole ones"),
        some => format!(
            "--percentile {percentile} drops the busiest {some} of {count} periods, by their total traffic: {names}"
        ),
    })
}
