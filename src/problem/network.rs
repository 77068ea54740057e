//! What a network file says: nodes, candidate links and demands, before any model is applied.

use std::ops::Index;
use std::sync::Arc;

use petgraph::graph::DiGraph;

use super::{
    DemandId, DemandMap, GroupId, GroupMap, Hop, LinkId, LinkMap, MetricPair, Model, Module, Name, NodeId, NodeMap,
    Note, Path, PeriodId, Periods, PriceList, Provenance, RoutingModel, Splitting, tidy, to_digits,
};

/// Nodes, the links that could join them, and the traffic between them.
#[derive(Clone, Debug, Default)]
pub struct Network {
    pub(crate) name: String,
    pub(crate) model: Model,
    /// Whether it is one of SNDlib's files, or sheets exported from one. Its model is then chosen apart from what it holds.
    pub(crate) is_sndlib: bool,
    pub(crate) meta: Vec<(String, String)>,
    pub(crate) provenance: Arc<Provenance>,
    pub(crate) graph: DiGraph<Node, Link>,
    pub(crate) demands: DemandMap<Demand>,
    /// If there are several. The demands then have their values of the busiest.
    pub(crate) periods: Option<Periods>,
    pub(crate) risk_groups: GroupMap<Name>,
    /// It is kept for links that are added later.
    pub(crate) prices: Option<PriceList>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Node {
    pub(crate) name: Name,
    pub(crate) position: Option<(f64, f64)>,
    /// Its size, for a gravity model.
    pub(crate) weight: Option<f64>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Link {
    pub(crate) name: Name,
    /// What its way back is called, if that had a row of its own.
    pub(crate) reverse_name: Option<String>,
    /// In the direction that has less, if they differ.
    pub(crate) preinstalled: f64,
    /// What each direction has beyond `preinstalled`: along the link, and against it. At most one is above zero.
    pub(crate) surplus: [f64; 2],
    pub(crate) preinstalled_cost: f64,
    pub(crate) routing_cost: f64,
    pub(crate) setup_cost: f64,
    pub(crate) modules: Vec<Module>,
    pub(crate) km: Option<f64>,
    /// In milliseconds, like all delays.
    pub(crate) delay: Option<f64>,
    pub(crate) risks: Vec<GroupId>,
    pub(crate) metrics: Option<MetricPair>,
    /// What its source and its target call their ends of it.
    pub(crate) interfaces: [Option<String>; 2],
    /// No cable lies there yet.
    pub(crate) is_new_route: bool,
    pub(crate) weighted: Option<Weighted>,
}

/// What a link is to routers, if a lone `weight` or `cost` beside its capacity is its metric.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Weighted {
    pub capacities: [f64; 2],
    pub metrics: MetricPair,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Demand {
    pub name: Name,
    pub source: NodeId,
    pub target: NodeId,
    /// The capacity that one unit of `value` takes.
    pub unit: f64,
    pub value: f64,
    /// What `value` was before it was rounded up to whole units. Further growth starts from that.
    pub unrounded: Option<f64>,
    pub max_hops: Option<usize>,
    pub max_delay: Option<f64>,
    pub paths: Vec<ListedPath>,
    /// It shares capacity with the demands of the same period. All have the first, but in a search of several.
    pub period: PeriodId,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ListedPath {
    pub id: String,
    pub links: Vec<LinkId>,
}

fn is_joint(mark: char) -> bool {
    " -–—_,:/<>→↔".contains(mark)
}

impl Link {
    /// What is pre-installed along it, and against it.
    pub(crate) fn capacities(&self) -> [f64; 2] {
        self.surplus.map(|surplus| if surplus > 0.0 { tidy(self.preinstalled + surplus) } else { self.preinstalled })
    }

    pub(crate) fn set_capacities(&mut self, capacities: [f64; 2]) {
        self.preinstalled = capacities[0].min(capacities[1]);
        self.surplus = capacities.map(|capacity| capacity - self.preinstalled);
    }

    pub(crate) fn has_surplus(&self) -> bool {
        self.surplus != [0.0; 2]
    }
}

impl Demand {
    pub fn new(name: Name, (source, target): (NodeId, NodeId), value: f64) -> Self {
        Self {
            name,
            source,
            target,
            unit: 1.0,
            value,
            unrounded: None,
            max_hops: None,
            max_delay: None,
            paths: Vec::new(),
            period: PeriodId::FIRST,
        }
    }

    pub fn exact_value(&self) -> f64 {
        self.unrounded.unwrap_or(self.value)
    }

    pub fn scaled(&self, factor: f64, routing: RoutingModel) -> Self {
        // Thirteen digits keep 1.3 × 10 at 13, not 13.000000000000002.
        let value = to_digits(self.exact_value() * factor, 13);
        let is_rounded = routing.splitting() == Splitting::WholeUnits && value.fract() != 0.0;
        Self {
            value: if is_rounded { value.ceil() } else { value },
            unrounded: is_rounded.then_some(value),
            ..self.clone()
        }
    }

    /// The capacity that the whole demand takes on each link it crosses.
    pub fn traffic(&self) -> f64 {
        self.value * self.unit
    }
}

impl Network {
    /// The name of the file or bundled instance that the network came from.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The model that its file implies: the default for an SNDlib file, `D-D-E-N-C-A-N-N` for a `.dow` file, and for
    /// other input one that counts all that it states, such as metrics, directions, setup costs and hop limits.
    pub fn model(&self) -> Model {
        self.model
    }

    /// Its own copy, if it shares one with another network.
    pub(crate) fn provenance_mut(&mut self) -> &mut Provenance {
        Arc::make_mut(&mut self.provenance)
    }

    /// Tells the user how something was taken.
    pub(crate) fn note(&mut self, note: impl Into<Note>) {
        self.provenance_mut().notes.add(note.into());
    }

    pub(crate) fn note_all(&mut self, notes: impl IntoIterator<Item: Into<Note>>) {
        for note in notes {
            self.note(note);
        }
    }

    /// A copy with other demands and no periods, which spares copying its own.
    pub(crate) fn with_demands(&self, demands: DemandMap<Demand>) -> Self {
        Self {
            name: self.name.clone(),
            model: self.model,
            is_sndlib: self.is_sndlib,
            meta: self.meta.clone(),
            provenance: Arc::clone(&self.provenance),
            graph: self.graph.clone(),
            demands,
            periods: None,
            risk_groups: self.risk_groups.clone(),
            prices: self.prices.clone(),
        }
    }

    /// Whether some link has no module on offer, so that a price list would serve it.
    pub(crate) fn lacks_modules(&self) -> bool {
        self.graph.edge_weights().any(|link| link.modules.is_empty())
    }

    /// Whether building some new route has a price. Its own model then counts setup costs, or digging would be free.
    pub(crate) fn has_routes_to_pay_for(&self) -> bool {
        self.graph.edge_weights().any(|link| link.is_new_route && link.setup_cost > 0.0)
    }

    pub(crate) fn has_setup_costs(&self) -> bool {
        self.graph.edge_weights().any(|link| link.setup_cost > 0.0)
    }

    pub(crate) fn has_hop_limits(&self) -> bool {
        self.demands.values().any(|demand| demand.max_hops.is_some())
    }

    pub(crate) fn has_metrics(&self) -> bool {
        self.graph.edge_weights().any(|link| link.metrics.is_some())
    }

    /// Whether it has links with both capacity and metrics.
    pub(crate) fn is_running(&self) -> bool {
        self.graph.edge_weights().any(|link| link.metrics.is_some() && link.preinstalled > 0.0)
    }

    pub(crate) fn node_count(&self) -> usize {
        self.graph.node_count()
    }

    pub(crate) fn link_count(&self) -> usize {
        self.graph.edge_count()
    }

    pub(crate) fn nodes(&self) -> impl Iterator<Item = NodeId> + use<> {
        self.graph.node_indices()
    }

    pub(crate) fn links(&self) -> impl Iterator<Item = LinkId> + use<> {
        self.graph.edge_indices()
    }

    pub(crate) fn per_node<T>(&self, value: impl FnMut(NodeId) -> T) -> NodeMap<T> {
        self.nodes().map(value).collect()
    }

    pub(crate) fn per_link<T>(&self, value: impl FnMut(LinkId) -> T) -> LinkMap<T> {
        self.links().map(value).collect()
    }

    pub(crate) fn ends(&self, link: LinkId) -> (NodeId, NodeId) {
        let edge = &self.graph.raw_edges()[link.index()];
        (edge.source(), edge.target())
    }

    /// The links whose ends the text names, in either order and with any usual mark between them. Those that run in
    /// the order of the text come first.
    pub(crate) fn links_by_ends(&self, text: &str) -> Vec<Hop> {
        let node = |name: &str| {
            let name = name.trim_matches(is_joint).to_lowercase();
            self.nodes()
                .find(|&node| [&self[node].name.text, &self[node].name.id].iter().any(|own| own.to_lowercase() == name))
        };
        let pairs =
            text.match_indices(is_joint).take(40).filter_map(|(at, _)| node(&text[..at]).zip(node(&text[at..])));
        let mut hops: Vec<Hop> = pairs
            .flat_map(|ends| self.links().flat_map(Hop::both).filter(move |&hop| self.hop_ends(hop) == ends))
            .collect();
        hops.sort_by_key(|hop| (!hop.is_forward(), hop.link()));
        hops.dedup();
        hops
    }

    /// Where a hop starts and where it arrives.
    pub(crate) fn hop_ends(&self, hop: Hop) -> (NodeId, NodeId) {
        let (source, target) = self.ends(hop.link());
        if hop.is_forward() { (source, target) } else { (target, source) }
    }

    /// The links as a path from `from` to `to`, if in this order they are one.
    pub(crate) fn walk(&self, from: NodeId, to: NodeId, links: impl IntoIterator<Item = LinkId>) -> Option<Path> {
        let mut node = from;
        let mut path = Path::new();
        for link in links {
            let hop = Hop::new(link, self.ends(link).0 == node);
            let (start, end) = self.hop_ends(hop);
            if start != node {
                return None;
            }
            path.push(hop);
            node = end;
        }
        (node == to).then_some(path)
    }
}

#[doc(hidden)]
impl Index<NodeId> for Network {
    type Output = Node;
    fn index(&self, node: NodeId) -> &Node {
        &self.graph[node]
    }
}

#[doc(hidden)]
impl Index<LinkId> for Network {
    type Output = Link;
    fn index(&self, link: LinkId) -> &Link {
        &self.graph[link]
    }
}

impl Index<DemandId> for Network {
    type Output = Demand;
    fn index(&self, demand: DemandId) -> &Demand {
        &self.demands[demand]
    }
}

/// The walk with every return to a node cut out.
pub(crate) fn without_loops(network: &Network, walk: impl IntoIterator<Item = Hop>) -> Path {
    let mut path = Path::new();
    for hop in walk {
        path.push(hop);
        let arrival = network.hop_ends(hop).1;
        if let Some(earlier) = path.iter().position(|&hop| network.hop_ends(hop).0 == arrival) {
            path.truncate(earlier);
        }
    }
    path
}
