//! Numbers for people to read.

use crate::problem::Modules;

/// With thousands grouped, and only the decimals that matter: `86,492,550.3`, `0.0042`.
pub(crate) fn number(value: f64) -> String {
    let is_small = value.abs() < 0.1 && value.abs() > 1e-9;
    with_decimals(value, if is_small { (1.0 - value.abs().log10().floor()) as usize } else { 2 })
}

fn with_decimals(value: f64, decimals: usize) -> String {
    if !value.is_finite() {
        return "-".into();
    }
    let text = format!("{:.decimals$}", value.abs());
    let (whole, fraction) = text.split_once('.').unwrap_or((&text, ""));
    let groups: Vec<_> = whole.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    let fraction = fraction.trim_end_matches('0');
    let sign = if value < 0.0 && (whole != "0" || !fraction.is_empty()) { "-" } else { "" };
    format!("{sign}{}{}{fraction}", groups.join(","), if fraction.is_empty() { "" } else { "." })
}

/// In at most seven characters or so: `12.5`, `99,999`, `1.25M`.
pub(crate) fn brief(value: f64) -> String {
    let (unit, suffix) =
        [(1e12, "T"), (1e9, "G"), (1e6, "M")].into_iter().find(|&(unit, _)| value.abs() >= unit).unwrap_or((1.0, ""));
    match (value / unit).abs() {
        100.0.. => with_decimals(value / unit, 0) + suffix,
        10.0.. => with_decimals(value / unit, 1) + suffix,
        _ => number(value / unit) + suffix,
    }
}

pub(crate) fn percent(value: f64) -> String {
    format!("{value:.2}%")
}

/// Rounded up, since it is a promise.
pub(crate) fn percent_at_most(value: f64) -> String {
    percent(((value - 1e-4) * 100.0).ceil().max(0.0) / 100.0 + 0.0)
}

pub(crate) fn duration(seconds: f64) -> String {
    if seconds < 0.9995 { format!("{:.1} ms", seconds * 1e3) } else { format!("{seconds:.2} s") }
}

pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", number(count as f64), if count == 1 { "" } else { "s" })
}

/// `2×40 + 1×160`, or `none`.
pub(crate) fn modules(modules: &Modules) -> String {
    let parts: Vec<_> =
        modules.iter().map(|(module, count)| format!("{}×{}", number(count), brief(module.capacity))).collect();
    if parts.is_empty() { "none".into() } else { parts.join(" + ") }
}

/// Without the noise that sums leave in the last digits.
pub(crate) fn tidy(value: f64) -> f64 {
    format!("{value:.13e}").parse().unwrap_or(value)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_keep_what_matters() {
        assert_eq!(
            [86_492_550.3, 0.004_21, -1200.0, -1e-12, 999.999].map(number),
            ["86,492,550.3", "0.0042", "-1,200", "0", "1,000"]
        );
        assert_eq!([1_250_000.0, 99_999.4, 12.54, 7e11].map(brief), ["1.25M", "99,999", "12.5", "700G"]);
        assert_eq!([0.0, 1.231].map(percent_at_most), ["0.00%", "1.24%"]);
    }
}
