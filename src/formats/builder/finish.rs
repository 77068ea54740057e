//! The last steps, once all files are read.

use std::collections::HashMap;

use super::Assembler;
use crate::formats::ReadError;
use crate::formats::names::make_ids_valid;
use crate::problem::{Coordinates, Network};

impl Assembler {
    /// `complete` adds what the files lacked.
    pub fn finish(
        mut self,
        file: &str,
        complete: impl FnOnce(&mut Network) -> Result<(), ReadError>,
    ) -> Result<Network, ReadError> {
        self.note_all(self.aliases.likely_slips(&self.network));
        self.settle_model();
        let mut network = self.network;
        complete(&mut network)?;
        // What was added may state more.
        if self.declared.model.is_none() && !network.is_sndlib {
            network.model.setup_costs |= network.has_setup_costs();
            network.model.hop_limits |= network.has_hop_limits();
        }
        if network.link_count() == 0 {
            return Err(ReadError::new(format!("{file}: the network has no links")).hint(
                "give a demand matrix with --demands, beside a network; \
                 for a list of sites, --candidates K makes links",
            ));
        }
        make_all_ids_valid(&mut network);
        if network.coordinates() == Coordinates::LatitudeLongitude {
            network.note("the coordinates look like latitude before longitude, and are drawn so");
        }
        network.note_all(nodes_alike_but_for_case(&network));
        network.note_all(risk_group_of_one(&network));
        if network.demands.values().all(|demand| demand.value == 0.0) {
            network.note("there is no traffic to carry");
        }
        Ok(network)
    }
}

fn make_all_ids_valid(Network { graph, demands, risk_groups, .. }: &mut Network) {
    make_ids_valid(graph.node_weights_mut().map(|node| &mut node.name).collect(), &[]);
    // A link's id also names the state in which it has failed.
    make_ids_valid(graph.edge_weights_mut().map(|link| &mut link.name).collect(), &["NOS", "DEFAULT_BACKUP"]);
    make_ids_valid(demands.values_mut().map(|demand| &mut demand.name).collect(), &[]);
    make_ids_valid(risk_groups.values_mut().collect(), &[]);
}

fn nodes_alike_but_for_case(network: &Network) -> Option<String> {
    let mut seen = HashMap::new();
    for name in network.graph.node_weights().map(|node| &node.name.text) {
        if let Some(other) = seen.insert(name.to_lowercase(), name) {
            return Some(format!("`{other}` and `{name}` are two nodes"));
        }
    }
    None
}

fn risk_group_of_one(network: &Network) -> Option<String> {
    let mut members = network.risk_groups.map(|_| 0);
    for &group in network.graph.edge_weights().flat_map(|link| &link.risks) {
        members[group] += 1;
    }
    let (group, _) = members.iter().find(|&(_, &count)| count == 1)?;
    Some(format!("risk group `{}` holds only one link, and so adds no failure", network.risk_groups[group]))
}
