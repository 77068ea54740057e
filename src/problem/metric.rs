//! The number by which routers measure a link.

use super::LinkMap;

pub(crate) type Metric = u32;
/// Along a link, and against it.
pub(crate) type MetricPair = [Metric; 2];
/// `None` for a link that is down.
pub(crate) type Metrics = LinkMap<Option<MetricPair>>;

/// The largest that OSPF takes.
pub(crate) const MAX_METRIC: Metric = 65_535;
/// The largest that IS-IS routes on.
pub(crate) const MAX_WIDE_METRIC: Metric = 16_777_214;
/// Every path is shorter than this.
pub(crate) const UNREACHABLE: Metric = Metric::MAX / 2;
