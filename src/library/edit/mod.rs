//! Changes to a problem's network: sites, links, prices and demands.

use std::collections::HashSet;

use super::names::{demand_named, link_named, node_named};
use crate::design::Renumbering;
use crate::formats::{FreshNames, MAX_MODULES, MIN_SIZE, ReadError, price_new_link, printable};
use crate::problem::{
    Coordinates, Demand, Link, LinkId, LinkModel, MAX_MAGNITUDE, Model, Module, Modules, Network, Node, NodeId,
    Problem, Restriction, Splitting,
};
use crate::report::figures::{counted, money, number, tidy};

/// A change to a network. Things are named as in its file, a link also by its two ends, and a demand as `SOURCE,TARGET`.
#[derive(Clone, Debug, PartialEq, serde::Deserialize)]
#[non_exhaustive]
pub enum Edit {
    /// A site with no links yet.
    AddSite {
        /// One that no node has.
        name: String,
        /// Its longitude and latitude, or in a drawing its x and y.
        position: Option<(f64, f64)>,
    },
    /// A new route, one each way if links are directed. It is priced from the network's price list, or if there is none,
    /// like the link that is nearest to it in length.
    AddLink {
        /// A node.
        source: String,
        /// Another node.
        target: String,
        /// In the place of the great circle between them.
        km: Option<f64>,
        /// Capacity that is there already. With some it is no new route.
        preinstalled: f64,
    },
    /// Other modules on offer. A size that is owned, kept or frozen must stay among them.
    SetModules {
        /// The link.
        link: String,
        /// The capacity and the cost of each.
        modules: Vec<(f64, f64)>,
    },
    /// Other capacity that is there already.
    SetPreinstalled {
        /// The link.
        link: String,
        /// It may be zero.
        capacity: f64,
    },
    /// Another cost of using a link at all.
    SetSetupCost {
        /// The link.
        link: String,
        /// It may be zero.
        cost: f64,
    },
    /// More traffic in every period, called `source_target`, with a number if that is taken.
    AddDemand {
        /// A node.
        source: String,
        /// Another node.
        target: String,
        /// Above zero.
        value: f64,
    },
    /// Another value for a demand. It is refused under periods.
    SetDemand {
        /// The demand.
        demand: String,
        /// In its routing units.
        value: f64,
    },
    /// One demand fewer.
    RemoveDemand {
        /// The demand.
        demand: String,
    },
    /// Some demands grow alone. Under integer routing they are rounded up to whole units.
    ScaleDemands {
        /// The demands.
        demands: Vec<String>,
        /// Like 1.3.
        factor: f64,
    },
}

impl Network {
    /// The network with these edits, under its own model.
    pub fn edit(&self, edits: &[Edit]) -> Result<Self, ReadError> {
        let (network, model) = self.edited(self.model, edits)?;
        Ok(network.with_model(model))
    }

    /// Also returns the model, which may have come to count setup costs.
    fn edited(&self, mut model: Model, edits: &[Edit]) -> Result<(Self, Model), ReadError> {
        let mut network = self.clone();
        for edit in edits {
            let words = edit.apply(&mut network, model)?;
            network.provenance_mut().edits.push(words);
        }
        if !model.setup_costs && network.has_routes_to_pay_for() && !self.has_routes_to_pay_for() {
            model.setup_costs = true;
            network.provenance_mut().edits.push("setup costs count, since a new route has one".into());
        }
        model.setup_costs |= !self.is_sndlib && network.has_setup_costs() && !self.has_setup_costs();
        Ok((network, model))
    }
}

impl Problem {
    /// The problem with its network edited. What is owned, forbidden, frozen and kept stays so.
    pub fn edit(&self, edits: &[Edit]) -> Result<Self, ReadError> {
        let (network, model) = self.network.edited(self.model, edits)?;
        let ids = Renumbering::between(&self.network, &network);
        for (old, link) in ids.links.iter().filter_map(|(old, &link)| Some((old, link?))) {
            let decided = match &self.restrictions[old] {
                Restriction::Frozen(modules) | Restriction::Kept(modules) => modules,
                _ => &Modules::default(),
            };
            ensure_on_offer(&network[link], &self.existing.owned[old].union(decided))?;
        }
        let restrictions = ids.by_link(&self.restrictions, |link, restriction| match restriction {
            Restriction::Frozen(modules) => Restriction::Frozen(ids.repriced(link, modules)),
            Restriction::Kept(modules) => Restriction::Kept(ids.repriced(link, modules)),
            other => other.clone(),
        });
        let [owned, running] = [&self.existing.owned, &self.existing.modules].map(|modules| ids.modules(modules));
        let metrics = self.existing.stated_metrics.as_ref().map(|metrics| ids.metrics(metrics));
        let edited = || {
            let problem = self.on_network(network, model, restrictions)?.owning(owned, None)?;
            // Making it anew under its own model checks the frozen and kept modules against the new offers.
            problem.running(running, metrics.as_ref())?.changed_to(model, self.rules, self.task)
        };
        edited().map_err(ReadError::new)
    }
}

fn ensure_on_offer(link: &Link, held: &Modules) -> Result<(), ReadError> {
    let is_gone = |(held, _): &(Module, f64)| link.modules.iter().all(|module| module.capacity != held.capacity);
    let Some((module, _)) = held.iter().find(is_gone) else { return Ok(()) };
    let size = number(module.capacity);
    Err(ReadError::new(format!("link {} holds a module of {size}, so that size must stay on offer", link.name)))
}

fn amount(value: f64, what: &str, least: f64) -> Result<f64, ReadError> {
    match value {
        _ if (least..=MAX_MAGNITUDE).contains(&value) => Ok(value + 0.0),
        MAX_MAGNITUDE.. => Err(ReadError::new(format!("{what} is over the limit of {MAX_MAGNITUDE:e}"))),
        _ => Err(ReadError::new(format!("{what} must be {}", if least > 0.0 { "above zero" } else { "0 or more" }))),
    }
}

fn two_nodes(network: &Network, source: &str, target: &str, what: &str) -> Result<(NodeId, NodeId), ReadError> {
    let ends = (node_named(network, source)?, node_named(network, target)?);
    if ends.0 == ends.1 { Err(ReadError::new(format!("{what} joins two different nodes"))) } else { Ok(ends) }
}

impl Edit {
    /// Returns what it did, in words.
    fn apply(&self, network: &mut Network, model: Model) -> Result<String, ReadError> {
        match self {
            Self::AddSite { name, position } => add_site(network, name, *position),
            Self::AddLink { source, target, km, preinstalled } => {
                let ends = two_nodes(network, source, target, "a link")?;
                let km = km.map(|km| amount(km, "a length", 0.0)).transpose()?;
                let preinstalled = amount(*preinstalled, "pre-installed capacity", 0.0)?;
                let link = Link { km, preinstalled, is_new_route: preinstalled == 0.0, ..Link::default() };
                let ways =
                    [ends, (ends.1, ends.0)].into_iter().take(if model.links == LinkModel::Directed { 2 } else { 1 });
                let words = ways.map(|ends| add_link(network, model, ends, link.clone()));
                Ok(words.collect::<Result<Vec<_>, _>>()?.join(", "))
            }
            Self::SetModules { link, modules } => set_modules(network, link_named(network, model, link)?, modules),
            Self::SetPreinstalled { link, capacity } => {
                let link = link_named(network, model, link)?;
                let link = &mut network.graph[link];
                link.set_capacities([amount(*capacity, "pre-installed capacity", 0.0)?; 2]);
                if let Some(weighted) = &mut link.weighted {
                    weighted.capacities = [link.preinstalled; 2];
                }
                link.is_new_route &= link.preinstalled == 0.0;
                Ok(format!("{} has {} pre-installed", link.name, number(*capacity)))
            }
            Self::SetSetupCost { link, cost } => {
                let link = link_named(network, model, link)?;
                network.graph[link].setup_cost = amount(*cost, "a setup cost", 0.0)?;
                Ok(format!("{} costs {} to set up", network[link].name, money(*cost)))
            }
            Self::AddDemand { source, target, value } => {
                let ends = two_nodes(network, source, target, "a demand")?;
                let mut names = FreshNames::beside(network.demands.values().map(|demand| &demand.name));
                let name = names.take(&format!("{}_{}", network[ends.0].name, network[ends.1].name));
                let words = format!("demand {name} of {} is added", number(*value));
                network.demands.push(Demand::new(name, ends, amount(*value, "a demand", MIN_SIZE)?));
                network.change_periods(false, |values| _ = values.push(*value));
                Ok(words)
            }
            Self::SetDemand { demand, .. } if network.periods.is_some() => {
                Err(ReadError::new(format!("demand {demand} has a value for each period, so it can only be scaled")))
            }
            Self::SetDemand { demand, value } => {
                let demand = demand_named(network, demand)?;
                let changed = &mut network.demands[demand];
                changed.value = amount(*value, "a demand", 0.0)?;
                changed.unrounded = None;
                Ok(format!("demand {} is {}", network[demand].name, number(*value)))
            }
            Self::RemoveDemand { demand } => {
                let gone = demand_named(network, demand)?;
                let words = format!("demand {} is removed", network[gone].name);
                let others = network.demands.iter().filter(|&(id, _)| id != gone);
                network.demands = others.map(|(_, demand)| demand.clone()).collect();
                network.change_periods(false, |values| {
                    *values = values.iter().filter(|&(id, _)| id != gone).map(|(_, &value)| value).collect();
                });
                Ok(words)
            }
            Self::ScaleDemands { demands, factor } => scale_demands(network, model, demands, *factor),
        }
    }
}

fn add_site(network: &mut Network, name: &str, position: Option<(f64, f64)>) -> Result<String, ReadError> {
    let name = printable(name.trim());
    if name.is_empty() || node_named(network, &name).is_ok() {
        return Err(ReadError::new("a new site needs a name that no node has"));
    }
    let coordinates = network.coordinates();
    let (wide, high) = if matches!(coordinates, Coordinates::Kilometres | Coordinates::Pixels) {
        (MAX_MAGNITUDE, MAX_MAGNITUDE)
    } else {
        (180.0, 90.0)
    };
    if position.is_some_and(|(x, y)| !(x.abs() <= wide && y.abs() <= high)) {
        return Err(ReadError::new("a longitude is from -180 to 180, and a latitude from -90 to 90"));
    }
    let position = position.map(|(x, y)| if coordinates == Coordinates::LatitudeLongitude { (y, x) } else { (x, y) });
    let name = FreshNames::beside(network.graph.node_weights().map(|node| &node.name)).take(&name);
    let words = format!("site {name} is added");
    network.graph.add_node(Node { name, position, weight: None });
    Ok(words)
}

fn add_link(network: &mut Network, model: Model, ends: (NodeId, NodeId), link: Link) -> Result<String, ReadError> {
    let mut names = FreshNames::beside(network.graph.edge_weights().map(|link| &link.name));
    let name = names.take(&format!("{}-{}", network[ends.0].name, network[ends.1].name));
    let link = network.graph.add_edge(ends.0, ends.1, Link { name, ..link });
    let Some(like) = price_new_link(network, link)? else { return Ok(format!("link {} is added", network[link].name)) };
    if !model.setup_costs {
        // That of the other link is ignored, and a new route's would not be.
        network.graph[link].setup_cost = 0.0;
    }
    Ok(format!("link {} is added, priced like {} for want of a price list", network[link].name, network[like].name))
}

fn set_modules(network: &mut Network, link: LinkId, offers: &[(f64, f64)]) -> Result<String, ReadError> {
    let mut modules: Vec<Module> = Vec::new();
    for &(capacity, cost) in offers {
        if modules.len() == MAX_MODULES || modules.iter().any(|module| module.capacity == capacity) {
            return Err(ReadError::new(format!("a link offers up to {MAX_MODULES} modules, each of another capacity")));
        }
        let capacity = amount(capacity, "a module's capacity", MIN_SIZE)?;
        modules.push(Module { capacity, cost: amount(cost, "a module's cost", 0.0)? });
    }
    let words: Vec<String> =
        modules.iter().map(|module| format!("{} for {}", number(module.capacity), money(module.cost))).collect();
    network.graph[link].modules = modules;
    Ok(format!(
        "{} offers {}",
        network[link].name,
        if words.is_empty() { "nothing".into() } else { words.join(" and ") }
    ))
}

fn scale_demands(network: &mut Network, model: Model, names: &[String], factor: f64) -> Result<String, ReadError> {
    let factor = amount(factor, "a factor", 0.0)?;
    let known: HashSet<&String> = network.demands.values().map(|demand| &demand.name.text).collect();
    let text = |name: &String| {
        if known.contains(name) {
            return Ok(name.clone());
        }
        demand_named(network, name).map(|demand| network[demand].name.text.clone())
    };
    let names = names.iter().map(text).collect::<Result<HashSet<String>, _>>()?;
    let chosen: Vec<_> = network.demands.ids().filter(|&demand| names.contains(&network[demand].name.text)).collect();
    for &demand in &chosen {
        network.demands[demand] = network[demand].scaled(factor, model.routing);
    }
    let are_whole = model.routing.splitting() == Splitting::WholeUnits;
    network.change_periods(are_whole, |values| {
        for &demand in &chosen {
            values[demand] *= factor;
        }
    });
    Ok(format!("{} ×{}", counted(names.len(), "demand") + if names.len() == 1 { " is" } else { " are" }, tidy(factor)))
}

#[cfg(test)]
mod tests;
