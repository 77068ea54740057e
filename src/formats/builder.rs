//! Assembles a network from the records of any format, and holds the rules that all formats share.

use super::ReadError;
use super::names::{Names, Naming, printable};
use super::source::Field;
use crate::problem::{
    Coordinates, Demand, DemandId, Id, Link, LinkId, ListedPath, Model, Module, Network, Node, NodeId,
};

const MAX_NODES: usize = 100_000;
const MAX_LINKS: usize = 200_000;
const MAX_DEMANDS: usize = 2_000_000;
const MAX_MODULES: usize = 200;

pub(super) struct NetworkBuilder {
    network: Network,
    nodes: Names,
    links: Names,
    demands: Names,
    demands_only: bool,
}

/// A link's optional figures; each is zero if absent.
pub(super) struct LinkFigures<'a> {
    pub preinstalled: Option<Field<'a>>,
    pub preinstalled_cost: Option<Field<'a>>,
    pub routing_cost: Option<Field<'a>>,
    pub setup_cost: Option<Field<'a>>,
}

pub(super) struct DemandFigures<'a> {
    pub unit: Option<Field<'a>>,
    pub value: Field<'a>,
    pub max_hops: Option<Field<'a>>,
}

impl NetworkBuilder {
    pub fn new(name: &str) -> Self {
        Self {
            network: Network { name: printable(name), ..Network::default() },
            nodes: Names::new("node", MAX_NODES),
            links: Names::new("link", MAX_LINKS),
            demands: Names::new("demand", MAX_DEMANDS),
            demands_only: false,
        }
    }

    pub fn network(&self) -> &Network {
        &self.network
    }

    /// Drops the demands. The next file adds only its demands, between the nodes that there are.
    pub fn replace_demands(&mut self) {
        self.nodes = Names::of("node", self.network.graph.raw_nodes().iter().map(|node| &node.weight.name));
        self.links = Names::of("link", self.network.graph.raw_edges().iter().map(|link| &link.weight.name));
        self.demands = Names::new("demand", MAX_DEMANDS);
        self.network.demands = Default::default();
        self.demands_only = true;
    }

    pub fn takes_structure(&self) -> bool {
        !self.demands_only
    }

    pub fn own_model(&mut self, model: Model) {
        self.network.model = model;
    }

    pub fn note(&mut self, note: Option<String>) {
        self.network.notes.extend(note.map(|note| printable(&note)).filter(|note| !self.network.notes.contains(note)));
    }

    pub fn meta(&mut self, key: &str, value: &str) {
        self.network.meta.push((super::names::transliterated(key).to_lowercase(), printable(value).trim().to_owned()));
    }

    pub fn has_node(&self, name: Field) -> bool {
        self.nodes.get(name.text).is_some()
    }

    pub fn has_demand(&self, name: &str) -> bool {
        self.demands.get(name).is_some()
    }

    pub fn find_node(&self, name: Field) -> Result<NodeId, ReadError> {
        self.nodes.find(name).map(NodeId::at)
    }

    pub fn find_demand(&self, name: Field) -> Result<DemandId, ReadError> {
        self.demands.find(name).map(DemandId::at)
    }

    pub fn node(&mut self, name: Naming, position: Option<[Field; 2]>) -> Result<(), ReadError> {
        let name = self.nodes.define(name)?;
        let position = match position {
            Some([x, y]) => Some((x.signed("coordinate")?, y.signed("coordinate")?)),
            None => None,
        };
        self.network.graph.add_node(Node { name, position });
        Ok(())
    }

    pub fn link(&mut self, name: Naming, [from, to]: [Field; 2], figures: LinkFigures) -> Result<LinkId, ReadError> {
        let name = self.links.define(name)?;
        let (source, target) = (self.find_node(from)?, self.find_node(to)?);
        if source == target {
            return Err(to.error(format!("link `{name}` joins node {to} to itself")).hint("a link needs two nodes"));
        }
        let figure = |field: Option<Field>, what| field.map_or(Ok(0.0), |field| field.amount(what));
        let link = Link {
            name,
            preinstalled: figure(figures.preinstalled, "pre-installed capacity")?,
            preinstalled_cost: figure(figures.preinstalled_cost, "pre-installed cost")?,
            routing_cost: figure(figures.routing_cost, "routing cost")?,
            setup_cost: figure(figures.setup_cost, "setup cost")?,
            modules: Vec::new(),
        };
        Ok(self.network.graph.add_edge(source, target, link))
    }

    pub fn module(&mut self, link: LinkId, capacity: Field, cost: Field) -> Result<(), ReadError> {
        let module = Module { capacity: capacity.size("module capacity")?, cost: cost.amount("module cost")? };
        let Link { name, modules, .. } = &mut self.network.graph[link];
        if modules.iter().any(|other| other.capacity == module.capacity) {
            let error = capacity.error(format!("link `{name}` has two modules of capacity {capacity}"));
            return Err(error.hint("keep the cheaper one, or make them two links with names of their own"));
        }
        if modules.len() == MAX_MODULES {
            return Err(
                capacity.error(format!("link `{name}` has more than {MAX_MODULES} modules, which is the limit"))
            );
        }
        modules.push(module);
        Ok(())
    }

    pub fn demand(
        &mut self,
        name: Naming,
        [from, to]: [Field; 2],
        figures: DemandFigures,
    ) -> Result<DemandId, ReadError> {
        let name = self.demands.define(name)?;
        let (source, target) = (self.find_node(from)?, self.find_node(to)?);
        let value = figures.value.amount("demand value")?;
        if source == target && value > 0.0 {
            let error = to.error(format!("demand `{name}` leads from node {to} to itself"));
            return Err(error.hint("such traffic needs no link: remove it, or make it 0"));
        }
        let unit = figures.unit.map_or(Ok(1.0), |unit| unit.size("routing unit"))?;
        let max_hops = match figures.max_hops.filter(|limit| !limit.is("UNLIMITED")) {
            Some(limit) => match limit.amount("hop limit") {
                Ok(hops) if hops >= 1.0 && hops.fract() == 0.0 => Some(hops as usize),
                _ => {
                    return Err(limit
                        .error(format!("{limit} is no hop limit"))
                        .hint("write a whole number from 1, or UNLIMITED"));
                }
            },
            None => None,
        };
        Ok(self.network.demands.push(Demand { name, source, target, unit, value, max_hops, paths: Vec::new() }))
    }

    pub fn path(&mut self, demand: DemandId, id: Field, links: &[Field]) -> Result<(), ReadError> {
        let links = links.iter().map(|&link| self.links.find(link).map(LinkId::at)).collect::<Result<Vec<_>, _>>()?;
        let Demand { name, source, target, paths, .. } = &self.network[demand];
        let joins = |from, to| self.network.walk(from, to, links.iter().copied()).is_some();
        if !joins(*source, *target) && !joins(*target, *source) {
            let ends = format!(
                "list its links in order, from {} to {}",
                self.network[*source].name, self.network[*target].name
            );
            return Err(id.error(format!("path {id} does not join the ends of demand `{name}`")).hint(ends));
        }
        if links.len() > self.network.link_count()
            || (1..links.len()).any(|place| links[..place].contains(&links[place]))
        {
            return Err(id
                .error(format!("path {id} of demand `{name}` crosses a link twice"))
                .hint("take the loop out"));
        }
        let path = ListedPath { id: super::names::transliterated(id.text), links };
        if paths.iter().rev().take(1000).any(|other| other.id == path.id) {
            return Err(id.error(format!("path {id} of demand `{name}` is repeated")).hint("rename one"));
        }
        self.network.demands[demand].paths.push(path);
        Ok(())
    }

    pub fn finish(mut self, file: &str) -> Result<Network, ReadError> {
        if self.network.link_count() == 0 {
            let error = ReadError::new(format!("{file}: the network has no links"));
            return Err(error.hint("if this is a demand matrix, give it with --demands, beside a network"));
        }
        let swapped = self.network.coordinates() == Coordinates::LatitudeLongitude;
        self.note(swapped.then(|| "the coordinates look like latitude before longitude, and are drawn so".into()));
        let mut seen = std::collections::HashMap::new();
        let mut names = self.network.graph.node_weights().map(|node| &node.name.text);
        let twins = names
            .find_map(|name| Some(format!("`{}` and `{name}` are two nodes", seen.insert(name.to_lowercase(), name)?)));
        self.note(twins);
        let idle = self.network.demands.values().all(|demand| demand.value == 0.0);
        self.note(idle.then(|| "there is no traffic to carry".into()));
        Ok(self.network)
    }
}
