//! Nodes, and the names that they are found by.

use super::Assembler;
use crate::formats::names::Naming;
use crate::formats::source::Field;
use crate::formats::{ReadError, positions};
use crate::problem::{Coordinates, Id, Node, NodeId};

impl Assembler {
    pub fn node(&mut self, name: Naming, position: Option<[Field; 2]>) -> Result<NodeId, ReadError> {
        let name = self.nodes.define(name)?;
        let position = match position {
            Some([x, y]) => Some((x.signed("coordinate")?, y.signed("coordinate")?)),
            None => None,
        };
        let node = self.network.graph.add_node(Node { name, position, weight: None });
        self.aliases.add(node, &self.network[node].name.text);
        Ok(node)
    }

    /// Adds the end of a link as a node, unless it is one already.
    pub fn implied_node(&mut self, name: Field) -> Result<(), ReadError> {
        if self.nodes.get(name.text).or(self.aliases.same_number(name.text).map(NodeId::index)).is_none() {
            let node = self.node(Naming::Text(name), None)?;
            self.aliases.implied.push(node);
        }
        Ok(())
    }

    /// Lets tables call the node so too, unless that could be another.
    pub fn alias(&mut self, node: NodeId, alias: &str) {
        self.aliases.add(node, alias);
    }

    /// From now on a node is also found by an alias, in another letter case, or as the same number.
    pub fn match_names_loosely(&mut self) {
        self.aliases.is_on = true;
    }

    pub fn find_node_quietly(&self, name: &str) -> Option<NodeId> {
        self.nodes.get(name).map(NodeId::at).or_else(|| self.aliases.find(name))
    }

    pub fn find_node(&self, name: Field) -> Result<NodeId, ReadError> {
        self.find_node_quietly(name.text).map_or_else(|| self.nodes.find(name).map(NodeId::at), Ok)
    }

    pub fn weight(&mut self, node: NodeId, weight: Option<Field>) {
        self.network.graph[node].weight = self.optional_amount(weight, "weight");
    }

    pub fn lay_out_in(&mut self, coordinates: Coordinates) {
        self.network.lay_out_in(coordinates);
    }

    /// Mends or drops the positions that cannot be right.
    pub fn vet_positions(&mut self) {
        let notes = positions::vet(&mut self.network);
        self.note_all(notes);
    }
}
