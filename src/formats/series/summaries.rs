//! Maxima, means and totals that stand among periods, and are none.

use super::times::is_time;
use super::{Period, Series};
use crate::formats::text::some_of;

const TOTALS: &str = "total totals subtotal totale totaal sum summe summa somme suma soma gesamt razem itogo";
/// These are also what planners call their scenarios.
const LEVELS: &str = "max maximum maxima maximo massimo maks peak spitze min minimum minima minimo \
    mean avg average ave median mittel mittelwert durchschnitt moyenne media medio promedio gemiddelde srednia";
const STATISTICS: &str = "std stdev stddev sd deviation variance count percentile pctl pct perzentil quantile";
const PERCENTILES: [&str; 12] = ["p50", "p75", "p90", "p95", "p98", "p99", "90th", "95th", "99th", "25%", "50%", "75%"];
const MAX_SUMMARIES: usize = 10;
/// How far a rounded figure may lie from what it sums up.
const ROUNDING: f64 = 0.01;

fn has_word_of(name: &str, known: &str) -> bool {
    let plain = deunicode::deunicode(name).to_lowercase();
    plain.split(|c: char| !c.is_ascii_alphanumeric()).any(|word| known.split(' ').any(|known| known == word))
}

fn is_percentile(name: &str) -> bool {
    let name = name.to_lowercase();
    name == "95%" || name.split([' ', '_', '.']).any(|word| PERCENTILES.contains(&word))
}

/// Whether the name is one that a summary has. `5 min` and `peak 18:00` are not.
pub(in crate::formats) fn is_summary(name: &str) -> bool {
    if name.len() > 40 || name.ends_with(|c: char| c.is_ascii_digit()) && !name.contains(['p', 'P']) {
        return false;
    }
    let is_minutes = name.starts_with(|c: char| c.is_ascii_digit()) && name.ends_with("min");
    let is_named = is_percentile(name) || [TOTALS, LEVELS, STATISTICS].iter().any(|words| has_word_of(name, words));
    is_named && !is_minutes && !is_time(name)
}

impl Series {
    /// Leaves out the periods that only sum up the others.
    pub fn leave_out_summaries(&mut self) {
        self.pad_periods();
        // Among many times, any other name may be a summary's, in a language that is not known.
        let times = self.periods.iter().filter(|period| is_time(&period.name)).count();
        let are_mostly_times = times > 1 && self.periods.len() - times <= MAX_SUMMARIES;
        let is_suspect = |period: &Period| is_summary(&period.name) || are_mostly_times && !is_time(&period.name);
        let is_suspect: Vec<bool> = self.periods.iter().map(is_suspect).collect();
        let others: Vec<&Period> = self
            .periods
            .iter()
            .zip(&is_suspect)
            .filter(|(_, is_suspect)| !**is_suspect)
            .map(|(period, _)| period)
            .collect();
        if others.is_empty() || others.len() == self.periods.len() {
            return;
        }
        let are_times = others.iter().all(|period| is_time(&period.name));
        let mut is_left_out = Vec::new();
        for (period, &is_suspect) in self.periods.iter().zip(&is_suspect) {
            let is_confirmed = || {
                if is_summary(&period.name) {
                    are_times || sums_up(period, &others)
                } else {
                    is_worked_out(period, &others)
                }
            };
            is_left_out.push(is_suspect && is_confirmed());
        }
        let mut is_left_out = is_left_out.into_iter();
        let left_out = self.periods.extract_if(.., |_| is_left_out.next() == Some(true));
        let names: Vec<String> = left_out.map(|period| format!("`{}`", period.name)).collect();
        if !names.is_empty() {
            self.notes.push(format!("left out as a summary of the periods: {}", some_of(names, 8)).into());
        }
    }
}

/// Whether each of its figures is the maximum of the others', or each their sum or their mean.
fn is_worked_out(suspect: &Period, others: &[&Period]) -> bool {
    let mut fits = [true; 3];
    for (demand, &value) in suspect.values.iter() {
        let figures: Vec<f64> =
            others.iter().map(|period| period.values[demand]).filter(|value| !value.is_nan()).collect();
        let maximum = figures.iter().copied().fold(0.0, f64::max);
        let sum: f64 = figures.iter().sum();
        let mean = sum / figures.len().max(1) as f64;
        for (fits, figure) in fits.iter_mut().zip([maximum, sum, mean]) {
            *fits &= (value.max(0.0) - figure).abs() <= figure * ROUNDING;
        }
    }
    fits.contains(&true)
}

/// Beside periods that are no times, `peak` or `average` may be a scenario of its own. Its figures tell.
fn sums_up(suspect: &Period, others: &[&Period]) -> bool {
    if has_word_of(&suspect.name, TOTALS) {
        return true;
    }
    let are_numbered = others.iter().all(|period| period.name.contains(|c: char| c.is_ascii_digit()));
    if are_numbered && has_word_of(&suspect.name, STATISTICS) {
        return true;
    }
    let is_within = suspect.values.iter().all(|(demand, &value)| {
        let maximum = others.iter().map(|period| period.values[demand]).fold(0.0, f64::max);
        value.is_nan() || value <= maximum * (1.0 + ROUNDING)
    });
    others.len() > 1 && are_numbered && is_within
}
