//! A network that is made in code.

mod read;

use super::ReadError;
use crate::problem::Network;

/// Gathers the parts of a network, in any order. [`Self::build`] holds them to the same rules as a file's.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct NetworkBuilder {
    name: String,
    nodes: Vec<(String, Option<[f64; 2]>)>,
    links: Vec<LinkSpec>,
    demands: Vec<DemandSpec>,
}

/// A possible link, and what is on offer for it.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct LinkSpec {
    name: String,
    ends: [String; 2],
    /// Each a capacity and a cost.
    modules: Vec<[f64; 2]>,
    preinstalled: [f64; 2],
    routing_cost: f64,
    setup_cost: f64,
    km: Option<f64>,
    delay: Option<f64>,
    risk_groups: Vec<String>,
    metrics: Option<[u32; 2]>,
}

/// Traffic between two nodes.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct DemandSpec {
    name: String,
    ends: [String; 2],
    value: f64,
    unit: Option<f64>,
    max_hops: Option<usize>,
    max_delay: Option<f64>,
    paths: Vec<Vec<String>>,
}

impl Network {
    /// Begins a network in code. Errors and reports call it `name`.
    pub fn builder(name: impl Into<String>) -> NetworkBuilder {
        NetworkBuilder { name: name.into(), ..NetworkBuilder::default() }
    }
}

impl NetworkBuilder {
    /// Adds a node with no position.
    pub fn node(mut self, name: impl Into<String>) -> Self {
        self.nodes.push((name.into(), None));
        self
    }

    /// Adds a node on the earth. A link with no length or delay of its own takes them from its ends.
    pub fn node_at(mut self, name: impl Into<String>, longitude: f64, latitude: f64) -> Self {
        self.nodes.push((name.into(), Some([longitude, latitude])));
        self
    }

    /// Adds a possible link.
    pub fn link(mut self, link: LinkSpec) -> Self {
        self.links.push(link);
        self
    }

    /// Adds a demand.
    pub fn demand(mut self, demand: DemandSpec) -> Self {
        self.demands.push(demand);
        self
    }

    /// The network, or the first fault in it: an unknown or repeated name, or a figure out of range.
    pub fn build(&self) -> Result<Network, ReadError> {
        read::network_of(self)
    }
}

impl LinkSpec {
    /// A link between two nodes, with nothing on offer yet.
    pub fn new(name: impl Into<String>, source: impl Into<String>, target: impl Into<String>) -> Self {
        Self { name: name.into(), ends: [source.into(), target.into()], ..Self::default() }
    }

    /// Offers one more kind of module.
    pub fn module(mut self, capacity: f64, cost: f64) -> Self {
        self.modules.push([capacity, cost]);
        self
    }

    /// Capacity that is there already, and what every design pays for it.
    pub fn preinstalled(self, capacity: f64, cost: f64) -> Self {
        Self { preinstalled: [capacity, cost], ..self }
    }

    /// The cost of each unit of load.
    pub fn routing_cost(self, routing_cost: f64) -> Self {
        Self { routing_cost, ..self }
    }

    /// The cost of using the link at all, under a model that counts it.
    pub fn setup_cost(self, setup_cost: f64) -> Self {
        Self { setup_cost, ..self }
    }

    /// Its length. With no delay of its own, it takes 0.005 ms for each kilometre.
    pub fn km(self, km: f64) -> Self {
        Self { km: Some(km), ..self }
    }

    /// The time that traffic takes to cross it.
    pub fn delay(self, milliseconds: f64) -> Self {
        Self { delay: Some(milliseconds), ..self }
    }

    /// Its metrics for shortest-path routing: from its source to its target, and back.
    pub fn metrics(self, along: u32, against: u32) -> Self {
        Self { metrics: Some([along, against]), ..self }
    }

    /// Puts it in a group of links that fail together, such as those in one duct. It may be in several.
    pub fn risk_group(mut self, group: impl Into<String>) -> Self {
        self.risk_groups.push(group.into());
        self
    }
}

impl DemandSpec {
    /// So many routing units between two nodes.
    pub fn new(name: impl Into<String>, source: impl Into<String>, target: impl Into<String>, value: f64) -> Self {
        Self { name: name.into(), ends: [source.into(), target.into()], value, ..Self::default() }
    }

    /// The capacity that one routing unit takes; 1 by default.
    pub fn routing_unit(self, capacity: f64) -> Self {
        Self { unit: Some(capacity), ..self }
    }

    /// The most links in a path, under a model with hop limits.
    pub fn max_hops(self, links: usize) -> Self {
        Self { max_hops: Some(links), ..self }
    }

    /// The most delay of any of its paths.
    pub fn max_delay(self, milliseconds: f64) -> Self {
        Self { max_delay: Some(milliseconds), ..self }
    }

    /// Lists one more path by the names of its links, for a model with listed paths.
    pub fn path(mut self, links: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.paths.push(links.into_iter().map(Into::into).collect());
        self
    }
}
