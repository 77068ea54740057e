//! The largest metric that a network's routers accept.

use super::Network;
use super::metric::{MAX_METRIC, MAX_WIDE_METRIC, Metric, Metrics, UNREACHABLE};

impl Network {
    /// The key of the meta data that holds the largest metric that its routers accept.
    pub(crate) const MAX_METRIC_KEY: &str = "max_metric";

    /// The largest metric that may be chosen, given those that its links have. Unless the network says what its routers
    /// accept, they run OSPF, or IS-IS if a metric is beyond OSPF's.
    pub(super) fn max_metric(&self, metrics: &Metrics) -> Metric {
        let known: Vec<Metric> = metrics.values().flatten().map(|pair| pair[0].max(pair[1])).collect();
        let implied = if known.iter().any(|&metric| metric > MAX_METRIC) { MAX_WIDE_METRIC } else { MAX_METRIC };
        let accepted = self.stated(Self::MAX_METRIC_KEY).and_then(|text| text.trim().parse().ok()).unwrap_or(implied);
        let room = self.room_beside(self.longest_path(known));
        accepted.clamp(1, (room as Metric).clamp(MAX_METRIC, MAX_WIDE_METRIC))
    }

    /// No path over links with these metrics is longer.
    pub(crate) fn longest_path(&self, mut metrics: Vec<Metric>) -> u64 {
        metrics.sort_unstable();
        metrics.into_iter().rev().take(self.node_count()).map(u64::from).sum()
    }

    /// The largest metric that any links may get, so that even the longest path does not become too long to count.
    pub(crate) fn room_beside(&self, longest_path: u64) -> u64 {
        u64::from(UNREACHABLE).saturating_sub(longest_path) / (2 * self.node_count().max(1) as u64)
    }
}
