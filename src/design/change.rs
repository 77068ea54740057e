//! The difference between two designs.

use super::{Design, Flow};
use crate::problem::{DemandId, LinkId, Modules};

/// The parts in which another design differs from the one at hand.
#[derive(Clone, Debug, Default)]
pub(crate) struct Change {
    pub modules: Vec<(LinkId, Modules)>,
    pub flows: Vec<(DemandId, Vec<Flow>)>,
}

impl Change {
    pub fn between(from: &Design, to: &Design) -> Self {
        let modules = to.modules.iter().filter(|&(link, modules)| *modules != from.modules[link]);
        let flows = to.flows.iter().filter(|&(demand, flows)| *flows != from.flows[demand]);
        Self {
            modules: modules.map(|(link, modules)| (link, modules.clone())).collect(),
            flows: flows.map(|(demand, flows)| (demand, flows.clone())).collect(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.modules.is_empty() && self.flows.is_empty()
    }

    /// Trades parts with the design. The change then holds the old parts, so a second swap undoes the first.
    pub fn swap(&mut self, design: &mut Design) {
        for (link, modules) in &mut self.modules {
            std::mem::swap(modules, &mut design.modules[*link]);
        }
        for (demand, flows) in &mut self.flows {
            std::mem::swap(flows, &mut design.flows[*demand]);
        }
    }

    /// Roughly the memory held.
    pub fn bytes(&self) -> usize {
        let paths: usize = self.flows.iter().flat_map(|(_, flows)| flows).map(|flow| 1 + flow.backups.len()).sum();
        (self.modules.len() + self.flows.len() + 2 * paths) * size_of::<Flow>()
    }
}
