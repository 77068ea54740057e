//! Pairs that were polled one after the other, so that the times of one period differ by seconds.

use super::times::{has_instant, instants};
use super::{Period, Series, median};
use crate::formats::ReadError;
use crate::formats::source::Source;
use crate::formats::text::counted;
use crate::problem::{Note, NoteKind};

/// The most seconds between one time of a period and the next.
const MAX_SKEW: f64 = 120.0;
/// The same where no pair is measured twice, and so nothing tells how long a period lasts.
const MAX_LONE_SKEW: f64 = 59.0;
/// Times that lie this many seconds apart are periods of their own, whatever their pairs.
const POLLING_INTERVAL: f64 = 300.0;

impl Period {
    fn shares_no_pair_with(&self, other: &Self) -> bool {
        self.values.values().zip(other.values.values()).all(|(own, other)| own.is_nan() || other.is_nan())
    }

    fn take_values(&mut self, other: &Self) {
        for (own, &other) in self.values.values_mut().zip(other.values.values()) {
            if own.is_nan() {
                *own = other;
            }
        }
    }
}

impl Series {
    /// Makes one period of times that lie close together and have no pair in common.
    pub fn join_skewed_times(&mut self, source: &Source) -> Result<(), ReadError> {
        self.pad_periods();
        if self.periods.iter().all(|period| period.values.values().all(|value| !value.is_nan())) {
            return Ok(());
        }
        let by_time = self.in_order_of_time();
        let Some(&(mut first, _)) = by_time.first() else { return Ok(()) };
        let interval = self.usual_interval(&by_time);
        let has_seconds = by_time.iter().any(|(_, instant)| instant % 60.0 != 0.0);
        let mut is_joined = vec![false; self.periods.len()];
        let mut example = None;
        for (&(last, earlier), &(next, later)) in by_time.iter().zip(&by_time[1..]) {
            let skew = later - earlier;
            let is_close = interval.map_or(skew <= MAX_LONE_SKEW, |interval| skew <= MAX_SKEW && 2.0 * skew < interval);
            let is_apart = self.periods[first].shares_no_pair_with(&self.periods[next]);
            // Only a time with seconds shows a gap to be part of a round of polling.
            let has_gap = self.periods[last].is_gap() || self.periods[next].is_gap();
            if is_close && is_apart && (has_seconds || !has_gap) {
                let joined = self.periods[next].clone();
                example.get_or_insert_with(|| format!("`{}` with `{}`", joined.name, self.periods[first].name));
                self.periods[first].take_values(&joined);
                is_joined[next] = true;
                continue;
            }
            // Either the rounds of polling run into each other, or the pairs are spread over the whole interval.
            let runs_on = is_close && is_joined[last];
            let is_staggered = is_apart
                && has_seconds
                && skew < POLLING_INTERVAL
                && interval.is_none_or(|interval| skew < 0.75 * interval);
            if runs_on || is_staggered && !has_gap {
                return Err(unclear(source, &self.periods[last], &self.periods[next]));
            }
            first = next;
        }
        let mut is_joined = is_joined.into_iter();
        self.periods.retain(|_| is_joined.next() == Some(false));
        if let Some(example) = example {
            let times = counted(by_time.len(), "time");
            let periods = counted(self.periods.len(), "period");
            let words = format!("the pairs' clocks differ, so {times} were read as {periods}, like {example}");
            self.notes.push(Note::new(words).of_kind(NoteKind::SkewedClocks));
        }
        Ok(())
    }

    /// The places of the periods that are named by times, each with its seconds.
    fn in_order_of_time(&self) -> Vec<(usize, f64)> {
        let places: Vec<usize> =
            (0..self.periods.len()).filter(|&place| has_instant(&self.periods[place].name)).collect();
        let names: Vec<&str> = places.iter().map(|&place| self.periods[place].name.as_str()).collect();
        let mut by_time: Vec<(usize, f64)> = places.into_iter().zip(instants(&names).unwrap_or_default()).collect();
        by_time.sort_by(|a, b| a.1.total_cmp(&b.1));
        by_time
    }

    /// The median of the seconds from one measurement of a pair to its next.
    fn usual_interval(&self, by_time: &[(usize, f64)]) -> Option<f64> {
        let mut last_seen = self.demands.map(|_| None);
        let mut intervals = Vec::new();
        for &(place, instant) in by_time {
            for (demand, _) in self.periods[place].values.iter().filter(|(_, value)| !value.is_nan()) {
                if let Some(last) = last_seen[demand].replace(instant) {
                    intervals.push(instant - last);
                }
            }
        }
        Some(median(intervals.into_iter())).filter(|&interval| interval > 0.0)
    }
}

fn unclear(source: &Source, last: &Period, next: &Period) -> ReadError {
    let cause = format!(
        "the pairs are measured at different times, so it is not clear whether `{}` belongs to the period of `{}`",
        next.name, last.name
    );
    source.error_at(next.line, cause).hint("round the times down to the polling interval, such as five minutes")
}
