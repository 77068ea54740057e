//! Round numbers for the axes of charts.

use crate::report::figures::with_decimals;

/// Values that differ by less than this share look the same in every figure that is shown.
const FLAT: f64 = 1e-4;
/// The share of its value that a flat curve gets above and below it.
const FLAT_MARGIN: f64 = 0.1;

/// The range for a curve that runs from `low` to `high`. A flat one is not magnified until rounding fills the chart.
pub(crate) fn range(low: f64, high: f64) -> (f64, f64) {
    match high {
        ..=1e-9 => (0.0, 1.0),
        _ if high - low < high * FLAT => (high * (1.0 - FLAT_MARGIN), high * (1.0 + FLAT_MARGIN)),
        _ => (low, high),
    }
}

/// The least of 1, 2 and 5 times a power of ten that is at least `least`.
pub(crate) fn round_step(least: f64) -> f64 {
    let power = 10_f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0].map(|factor| factor * power).into_iter().find(|&step| step >= least).unwrap_or(10.0 * power)
}

/// A multiple of `step` on an axis that goes up to `high`. All ticks of an axis get the same unit.
pub(crate) fn tick_label(value: f64, step: f64, high: f64) -> String {
    let units = [(1e12, "T"), (1e9, "G"), (1e6, "M")];
    let (unit, suffix) = units.into_iter().find(|&(unit, _)| high >= unit && step >= unit / 100.0).unwrap_or((1.0, ""));
    let decimals = (-((step / unit).log10() + 1e-9).floor()).max(0.0) as usize;
    with_decimals(value / unit, decimals) + if value == 0.0 { "" } else { suffix }
}

/// Round values from `low` to `high`, with their labels, at most `intervals` steps apart.
pub(crate) fn ticks(low: f64, high: f64, intervals: usize) -> Vec<(f64, String)> {
    let step = round_step((high - low).max(f64::MIN_POSITIVE) / intervals.max(1) as f64);
    let values = (0..=intervals).map(|tick| ((low / step).ceil() + tick as f64) * step + 0.0);
    values.filter(|&value| value <= high + step * 1e-9).map(|value| (value, tick_label(value, step, high))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_flat_curve_lies_between_round_ticks() {
        let labels = |(low, high)| ticks(low, high, 4).into_iter().map(|(_, label)| label).collect::<Vec<_>>();
        assert_eq!(labels(range(38_332.47, 38_332.48)), ["36,000", "38,000", "40,000", "42,000"]);
        assert_eq!(labels(range(0.0, 0.0)), ["0", "0.5", "1"]);
        assert_eq!(range(990.0, 1000.0), (990.0, 1000.0));
    }

    #[test]
    fn ticks_are_round_and_share_a_unit() {
        let labels = |low, high| ticks(low, high, 4).into_iter().map(|(_, label)| label).collect::<Vec<_>>();
        assert_eq!(labels(22_460.0, 35_990.0), ["25,000", "30,000", "35,000"]);
        assert_eq!(labels(0.0, 1.6e9), ["0", "0.5G", "1G", "1.5G"]);
        assert_eq!(labels(0.101, 0.118), ["0.105", "0.11", "0.115"]);
        assert_eq!(labels(86_492_100.0, 86_492_900.0)[0], "86,492,200");
    }
}
