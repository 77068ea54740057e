//! The difference between two designs.

use super::{Design, Flow, Routing};
use crate::problem::{DemandId, LinkId, MetricPair, Modules};

/// The parts in which another design differs from the one at hand.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Change {
    pub modules: Vec<(LinkId, Modules)>,
    pub flows: Vec<(DemandId, Vec<Flow>)>,
    pub metrics: Vec<(LinkId, Option<MetricPair>)>,
    /// In the place of the flows, where periods have their own.
    pub routing: Option<Box<Routing>>,
}

impl Change {
    /// Both designs are of one problem, and so have the same kind of routing.
    pub fn between(from: &Design, to: &Design) -> Self {
        let is_whole = [from, to].iter().any(|design| matches!(design.routing, Routing::Periods(_)));
        let flows = from.routing.flows().zip(to.routing.flows()).filter(|_| !is_whole);
        let metrics = from.routing.metrics().zip(to.routing.metrics());
        Self {
            modules: from.modules.changes_to(&to.modules),
            flows: flows.map(|(from, to)| from.changes_to(to)).unwrap_or_default(),
            metrics: metrics.map(|(from, to)| from.changes_to(to)).unwrap_or_default(),
            routing: is_whole.then(|| Box::new(to.routing.clone())),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.modules.is_empty() && self.flows.is_empty() && self.metrics.is_empty() && self.routing.is_none()
    }

    /// Trades parts with the design. The change then holds the old parts, so a second swap undoes the first.
    pub fn swap(&mut self, design: &mut Design) {
        design.modules.swap_with(&mut self.modules);
        match (&mut design.routing, &mut self.routing) {
            (routing, Some(whole)) => std::mem::swap(routing, &mut **whole),
            (Routing::Flows(flows), _) => flows.swap_with(&mut self.flows),
            (Routing::Metrics(metrics), _) => metrics.swap_with(&mut self.metrics),
            (Routing::Periods(_), _) => {}
        }
    }

    /// Roughly the memory held.
    pub fn bytes(&self) -> usize {
        let paths: usize = self.flows.iter().flat_map(|(_, flows)| flows).map(|flow| 1 + flow.backups.len()).sum();
        (self.modules.len() + self.flows.len() + self.metrics.len() + 2 * paths) * size_of::<Flow>()
            + self.routing.as_deref().map_or(0, Routing::bytes)
    }
}
