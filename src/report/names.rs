//! What links, failures and paths are called, in reports and on the screen.

use serde::Serialize;

use super::document::{By, Columns};
use super::figures::counted;
use crate::problem::{Hop, LinkId, LinkModel, Name, Network, NodeId, Problem, Scenario};

/// What is down, by name.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
#[non_exhaustive]
#[serde(rename_all = "snake_case")]
pub enum Failure {
    /// One link.
    Link(String),
    /// A node, with its links.
    Node(String),
    /// All links of a risk group.
    RiskGroup(String),
}

impl Failure {
    pub(super) fn of(network: &Network, failed: Scenario) -> Self {
        let name = network.name_of(failed).to_string();
        match failed {
            Scenario::Link(_) => Self::Link(name),
            Scenario::Node(_) => Self::Node(name),
            Scenario::Group(_) => Self::RiskGroup(name),
        }
    }
}

pub(crate) fn ends(problem: &Problem, (source, target): (NodeId, NodeId)) -> String {
    let joint = if problem.model.links == LinkModel::Directed { "→" } else { "–" };
    format!("{} {joint} {}", problem.network[source].name, problem.network[target].name)
}

/// Whether the name of a link or a demand says no more than its two ends do, in any order and with any separator.
pub(crate) fn is_just_ends(network: &Network, name: &Name, (source, target): (NodeId, NodeId)) -> bool {
    let letters = |name: &Name| name.text.to_lowercase().replace(|letter: char| !letter.is_alphanumeric(), "");
    let [name, source, target] = [name, &network[source].name, &network[target].name].map(letters);
    let joins = |first: &str, last: &str| {
        matches!(name.strip_prefix(first).and_then(|rest| rest.strip_suffix(last)), Some("" | "to"))
    };
    joins(&source, &target) || joins(&target, &source)
}

/// Empty where the link's name says them already. The name is the one to keep, since flags and files go by it.
pub(crate) fn link_ends(problem: &Problem, link: LinkId) -> String {
    let network = &problem.network;
    if is_just_ends(network, &network[link].name, network.ends(link)) {
        return String::new();
    }
    ends(problem, network.ends(link))
}

/// The columns `link` and `between`, by which people know a link.
pub(crate) fn add_link_name<'a, Row: 'a>(table: &mut Columns<'a, Row>, problem: &'a Problem, link: fn(&Row) -> LinkId) {
    table.add("link", move |row| &problem.network[link(row)].name).rank(0).sorts_by(By::Name);
    table.add("between", move |row| link_ends(problem, link(row))).rank(2).sorts_by(By::Ends);
}

/// The columns `source` and `target`, for programs.
pub(super) fn add_link_ends<'a, Row: 'a>(table: &mut Columns<'a, Row>, problem: &'a Problem, link: fn(&Row) -> LinkId) {
    let network = &problem.network;
    table.add("source", move |row| &network[network.ends(link(row)).0].name);
    table.add("target", move |row| &network[network.ends(link(row)).1].name);
}

/// Where a failure strikes: a link's ends unless its name says them, or the links of a node or a risk group.
pub(crate) fn whereabouts(problem: &Problem, failed: Scenario) -> String {
    let network = &problem.network;
    let cut = || network.links().filter(|&link| network.cuts(failed, link));
    match failed {
        Scenario::Link(link) => link_ends(problem, link),
        Scenario::Node(_) => format!("the node and its {}", counted(cut().count(), "link")),
        Scenario::Group(_) => {
            format!("links {}", cut().map(|link| network[link].name.to_string()).collect::<Vec<_>>().join(", "))
        }
    }
}

/// The nodes along a path.
pub(crate) fn route(problem: &Problem, path: &[Hop]) -> String {
    let network = &problem.network;
    let start = path.first().map(|&hop| network.hop_ends(hop).0);
    let nodes = start.into_iter().chain(path.iter().map(|&hop| network.hop_ends(hop).1));
    nodes.map(|node| network[node].name.text.as_str()).collect::<Vec<_>>().join(" → ")
}
