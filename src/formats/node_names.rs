//! Other ways in which tables spell a node's name, and spellings that look like slips.

use std::collections::HashMap;

use super::printable;
use crate::problem::{Network, NodeId};

/// Each suspect is compared with every node.
const MAX_SUSPECTS: usize = 200;

#[derive(Default)]
pub(super) struct NodeAliases {
    pub is_on: bool,
    /// By a spelling in lower case, or a number in its plainest form. `None` where two nodes share it.
    nodes: HashMap<String, Option<NodeId>>,
    /// The nodes that no table lists, but only some link names.
    pub implied: Vec<NodeId>,
}

/// `2` for `2.0` or `2,00`, as spreadsheets and data frames write it.
fn whole_number(name: &str) -> Option<&str> {
    let (whole, fraction) = name.split_once(['.', ',']).unwrap_or((name, ""));
    (!whole.is_empty() && whole.bytes().all(|byte| byte.is_ascii_digit()) && fraction.bytes().all(|byte| byte == b'0'))
        .then_some(whole)
}

fn key(name: &str) -> String {
    printable(whole_number(name).unwrap_or(name)).to_lowercase()
}

/// A name without its accents, and without its marks but for those between digits.
fn without_marks(name: &str) -> Option<String> {
    let plain = deunicode::deunicode(name).to_lowercase();
    let is_digit = |c: char| c.is_ascii_digit();
    let mut joined = String::new();
    for word in plain.split(|c: char| !c.is_alphanumeric()) {
        if joined.ends_with(is_digit) && word.starts_with(is_digit) {
            joined.push('.');
        }
        joined += word;
    }
    // Other scripts have many names that are spelt alike in Latin letters.
    Some(joined).filter(|joined| joined.len() > 2 && name.contains(|c: char| c.is_ascii_alphabetic()))
}

impl NodeAliases {
    pub fn add(&mut self, node: NodeId, name: &str) {
        self.nodes.entry(key(name)).and_modify(|held| *held = held.filter(|&held| held == node)).or_insert(Some(node));
    }

    pub fn find(&self, name: &str) -> Option<NodeId> {
        if self.is_on { *self.nodes.get(&key(name))? } else { None }
    }

    pub fn same_number(&self, name: &str) -> Option<NodeId> {
        self.find(whole_number(name)?)
    }

    /// Notes on implied nodes whose name is another's but for marks, or nearly another's and named only once.
    pub fn likely_slips(&self, network: &Network) -> Vec<String> {
        let mut mentions = network.per_node(|node| network.graph.neighbors_undirected(node).count());
        for demand in network.demands.values() {
            mentions[demand.source] += 1;
            mentions[demand.target] += 1;
        }
        let letters = |node: NodeId| {
            network[node].name.text.chars().filter(|c| c.is_alphabetic()).take(64).collect::<String>().to_lowercase()
        };
        let slip = |&node: &NodeId| {
            let own = letters(node);
            let most = (own.chars().count() / 4).min(2);
            let is_near = |&other: &NodeId| (1..=most).contains(&strsim::osa_distance(&own, &letters(other)));
            let meant = network.nodes().filter(|&other| mentions[other] > 1).find(is_near)?;
            Some(format!(
                "node `{}` is named only once; is it `{}`, misspelt?",
                network[node].name, network[meant].name
            ))
        };
        let mut seen = HashMap::new();
        let twin = |&node: &NodeId| {
            let name = &network[node].name;
            let other = seen.insert(without_marks(&name.text)?, name)?;
            (name.text.to_lowercase() != other.text.to_lowercase())
                .then(|| format!("`{other}` and `{name}` are two nodes; is one misspelt?"))
        };
        let lone = self.implied.iter().filter(|&&node| mentions[node] == 1).take(MAX_SUSPECTS).filter_map(slip);
        self.implied.iter().filter_map(twin).chain(lone).take(10).collect()
    }
}
