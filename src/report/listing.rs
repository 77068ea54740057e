//! A network and its problem, by names and figures.

use serde::Serialize;

use super::text;
use crate::problem::{Model, Name, Network, NodeId, Problem};

/// A node of a network.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct NodeRecord {
    /// As in its file.
    pub name: String,
    /// As in its file: a longitude and a latitude, or a place in a drawing.
    pub position: Option<(f64, f64)>,
    /// Its size, for a gravity model.
    pub weight: Option<f64>,
}

/// A possible link of a network.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LinkRecord {
    /// As in its file.
    pub name: String,
    /// The node at its one end.
    pub source: String,
    /// The node at its other end.
    pub target: String,
    /// The capacity and the cost of each module on offer.
    pub modules: Vec<(f64, f64)>,
    /// The capacity that is there already.
    pub preinstalled: f64,
    /// The same from its target to its source, if that differs.
    pub reverse_preinstalled: Option<f64>,
    /// What every design pays for that.
    pub preinstalled_cost: f64,
    /// Of each unit of load.
    pub routing_cost: f64,
    /// Of using it at all.
    pub setup_cost: f64,
    /// Its own length, or else the great circle between its ends.
    pub km: Option<f64>,
    /// In milliseconds: its own, or else that of its length.
    pub delay: Option<f64>,
    /// The groups that it fails with.
    pub risk_groups: Vec<String>,
    /// From its source to its target, if its file gives one.
    pub metric: Option<u32>,
    /// For the way back.
    pub reverse_metric: Option<u32>,
    /// Whether no cable lies there yet.
    pub new_route: bool,
}

/// A demand of a network.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct DemandRecord {
    /// As in its file.
    pub name: String,
    /// The node where it begins.
    pub source: String,
    /// The node where it ends.
    pub target: String,
    /// In routing units.
    pub value: f64,
    /// The capacity that one routing unit takes.
    pub routing_unit: f64,
    /// The most links in a path.
    pub max_hops: Option<usize>,
    /// The most delay of a path, in milliseconds.
    pub max_delay: Option<f64>,
}

/// A demand in one period.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct TrafficRecord {
    /// The period's name.
    pub period: String,
    /// The demand, with its value in that period.
    #[serde(flatten)]
    pub demand: DemandRecord,
}

impl Network {
    /// Its nodes, in its file's order.
    pub fn list_nodes(&self) -> Vec<NodeRecord> {
        let record =
            |node| NodeRecord { name: self.called(node), position: self[node].position, weight: self[node].weight };
        self.nodes().map(record).collect()
    }

    /// Its possible links, in its file's order.
    pub fn list_links(&self) -> Vec<LinkRecord> {
        let lengths = self.lengths();
        let delays = self.delays();
        let record = |id| {
            let link = &self.graph[id];
            let (source, target) = self.ends(id);
            LinkRecord {
                name: link.name.to_string(),
                source: self.called(source),
                target: self.called(target),
                modules: link.modules.iter().map(|module| (module.capacity, module.cost)).collect(),
                preinstalled: link.capacities()[0],
                reverse_preinstalled: link.has_surplus().then(|| link.capacities()[1]),
                preinstalled_cost: link.preinstalled_cost,
                routing_cost: link.routing_cost,
                setup_cost: link.setup_cost,
                metric: link.metrics.map(|pair| pair[0]),
                reverse_metric: link.metrics.map(|pair| pair[1]),
                new_route: link.is_new_route,
                km: lengths[id],
                delay: delays[id],
                risk_groups: link.risks.iter().map(|&group| self.risk_groups[group].to_string()).collect(),
            }
        };
        self.links().map(record).collect()
    }

    /// Its demands, in its file's order. Under periods they have the values of the busiest.
    pub fn list_demands(&self) -> Vec<DemandRecord> {
        let records = self.demands.values().map(|demand| DemandRecord {
            name: demand.name.to_string(),
            source: self.called(demand.source),
            target: self.called(demand.target),
            value: demand.value,
            routing_unit: demand.unit,
            max_hops: demand.max_hops,
            max_delay: demand.max_delay,
        });
        records.collect()
    }

    /// Each demand in each period. None if it has one matrix.
    pub fn list_traffic(&self) -> Vec<TrafficRecord> {
        let Some(periods) = &self.periods else { return Vec::new() };
        let demands = self.list_demands();
        let in_period = |(period, name): (_, &Name)| {
            let record = |(id, demand): (_, &DemandRecord)| TrafficRecord {
                period: name.to_string(),
                demand: DemandRecord { value: periods.value(period, id), ..demand.clone() },
            };
            self.demands.ids().zip(&demands).map(record).collect::<Vec<_>>()
        };
        periods.names().iter().flat_map(in_period).collect()
    }

    /// What its reader had to assume, convert or leave out.
    pub fn warnings(&self) -> Vec<String> {
        self.assumptions().map(Into::into).chain(self.provenance.notes.texts()).collect()
    }

    fn called(&self, node: NodeId) -> String {
        self[node].name.to_string()
    }
}

impl Problem {
    /// With its demands as they have been scaled.
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// What a design may do, and what it costs.
    pub fn model(&self) -> Model {
        self.model
    }

    /// What a user should be told: what has been changed, what the model ignores, and what the reader assumed.
    pub fn notes(&self) -> Vec<String> {
        text::notes(self)
    }

    /// Those of the notes that do not just repeat what was asked.
    pub fn warnings(&self) -> Vec<String> {
        text::warnings(self)
    }
}
