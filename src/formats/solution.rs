//! Assembles a solution from the records of either format.

use std::collections::btree_map::Entry;

use super::ReadError;
use super::names::Names;
use super::source::Field;
use crate::design::{Solution, State};
use crate::problem::{DemandId, Id, LinkId, Network, Problem};

/// What to do with the routing of a demand that the network does not have.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum UnknownDemands {
    Refuse,
    /// For a design that was made for other traffic.
    Skip,
}

pub(super) struct SolutionBuilder {
    solution: Solution,
    links: Names,
    demands: Names,
    unknown: UnknownDemands,
}

pub(super) fn state_name(network: &Network, state: State) -> &str {
    match state {
        State::Normal => "NOS",
        State::DefaultBackup => "DEFAULT_BACKUP",
        State::Failed(link) => &network[link].name.id,
    }
}

impl SolutionBuilder {
    pub fn new(problem: &Problem, unknown: UnknownDemands) -> Self {
        let network = &problem.network;
        Self {
            solution: Solution::blank(problem),
            links: Names::of("link", network.graph.raw_edges().iter().map(|link| &link.weight.name)),
            demands: Names::of("demand", network.demands.values().map(|demand| &demand.name)),
            unknown,
        }
    }

    fn link(&self, name: Field) -> Result<LinkId, ReadError> {
        let hint = "to plan without a link that the solution uses, keep it in the network and give --forbid";
        self.links
            .find(name)
            .map(LinkId::at)
            .map_err(|error| if self.unknown == UnknownDemands::Skip { error.hint(hint) } else { error })
    }

    /// Takes a link's modules, each a capacity and a count.
    pub fn configuration(&mut self, name: Field, modules: &[[Field; 2]]) -> Result<(), ReadError> {
        let link = self.link(name)?;
        let mut counts = Vec::new();
        for [capacity, count] in modules {
            counts.push((capacity.amount("module capacity")?, count.amount("module count")?));
        }
        counts.retain(|&(capacity, count)| capacity > 0.0 && count > 0.0);
        counts.sort_by(|a, b| b.0.total_cmp(&a.0));
        let merged =
            counts.chunk_by(|a, b| a.0 == b.0).map(|same| (same[0].0, same.iter().map(|(_, count)| count).sum()));
        match self.solution.installed[link].replace(merged.collect()) {
            Some(_) => Err(name.error(format!("link {name} is configured twice")).hint("put its modules on one line")),
            None => Ok(()),
        }
    }

    pub fn state(&self, name: Option<Field>) -> Result<State, ReadError> {
        match name.filter(|name| name.text != "NOS") {
            None => Ok(State::Normal),
            Some(name) if name.text != "DEFAULT_BACKUP" && self.links.get(name.text).is_some() => {
                self.link(name).map(State::Failed)
            }
            Some(name) if name.is("NOS") => Ok(State::Normal),
            Some(name) if name.is("DEFAULT_BACKUP") => Ok(State::DefaultBackup),
            Some(name) => self.link(name).map(State::Failed),
        }
    }

    /// Takes a demand's flows in one state, each a value and the links of its path.
    pub fn routing(&mut self, state: State, name: Field, flows: &[(Field, Vec<Field>)]) -> Result<(), ReadError> {
        if self.unknown == UnknownDemands::Skip && self.demands.get(name.text).is_none() {
            return Ok(());
        }
        let demand = DemandId::at(self.demands.find(name)?);
        let mut routing = Vec::new();
        for (value, links) in flows {
            routing.push((value.amount("flow")?, links.iter().map(|&link| self.link(link)).collect::<Result<_, _>>()?));
        }
        match self.solution.routings[demand].entry(state) {
            Entry::Occupied(_) => {
                Err(name.error(format!("demand {name} is routed twice in one state")).hint("list its flows together"))
            }
            Entry::Vacant(place) => {
                place.insert(routing);
                Ok(())
            }
        }
    }

    pub fn finish(self) -> Solution {
        self.solution
    }
}
