//! Two link-disjoint paths, found as a pair: taking the shortest path first can leave no second.

use super::{DemandId, Finder, Hop, NodeId, Path, crosses, disjoint, without_loops};

/// Hops tried before giving up on a pair within a hop limit, which is NP-hard to find.
const ENUMERATION_LIMIT: usize = 20_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum NoPair {
    Impossible,
    GaveUp,
}

impl Finder {
    /// Two admissible paths with no link in common, the shorter first. Their total length is the least there is,
    /// unless a hop limit rules that pair out.
    pub fn pair(&mut self, demand: DemandId, length: impl Fn(Hop) -> f64) -> Result<[Path; 2], NoPair> {
        let mut pair = self.shortest_pair(demand, &length).ok_or(NoPair::Impossible)?;
        if pair.iter().any(|path| path.len() > self.problem.hop_limit(demand)) {
            pair = self.short_pair(demand, &length)?;
        }
        pair.sort_by_key(Path::len);
        Ok(pair)
    }

    /// The pair of least total length. It may break a hop limit.
    pub fn shortest_pair(&mut self, demand: DemandId, length: impl Fn(Hop) -> f64) -> Option<[Path; 2]> {
        if self.problem.model.listed_paths { self.listed_pair(demand, length) } else { self.suurballe(demand, length) }
    }

    fn listed_pair(&mut self, demand: DemandId, length: impl Fn(Hop) -> f64) -> Option<[Path; 2]> {
        let mut listed = self.measure_listed(demand, length);
        listed.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut shortest, mut best) = (f64::INFINITY, None);
        for (place, &(first_length, first)) in listed.iter().enumerate() {
            let mut promising = listed[place + 1..].iter().take_while(|(length, _)| first_length + length < shortest);
            if let Some(&(second_length, second)) = promising.find(|(_, second)| disjoint(first, second)) {
                (shortest, best) = (first_length + second_length, Some([first, second]));
            }
        }
        best.map(|pair| pair.map(Path::clone))
    }

    /// Suurballe's algorithm: a second path may run back along the first, which cancels the link in both.
    fn suurballe(&mut self, demand: DemandId, length: impl Fn(Hop) -> f64) -> Option<[Path; 2]> {
        let network = self.problem.network.clone();
        let (source, target) = (network[demand].source, network[demand].target);
        self.grow_tree(source, &length);
        let first = self.path_to(target)?;
        let potential = self.distance.clone();
        let reduced = |from: NodeId, to: NodeId, hop: Hop| match length(hop) {
            length if length.is_infinite() || crosses(&first, hop.link()) => f64::INFINITY,
            length => (length + potential[from] - potential[to]).max(0.0),
        };
        let way_back = |node: NodeId| {
            let hop = first.iter().find(|&&hop| network.hop_ends(hop).1 == node)?;
            Some((network.hop_ends(*hop).0, hop.reversed()))
        };
        self.explore(source, Some(target), reduced, way_back);
        let second = self.path_to(target)?;
        let all = first.iter().chain(&second).copied();
        let mut hops: Vec<Hop> =
            all.filter(|hop| !(crosses(&first, hop.link()) && crosses(&second, hop.link()))).collect();
        let mut follow = || {
            let (mut node, mut walk) = (source, Path::new());
            while node != target {
                let hop = hops.remove(hops.iter().position(|&hop| network.hop_ends(hop).0 == node)?);
                node = network.hop_ends(hop).1;
                walk.push(hop);
            }
            Some(without_loops(&network, walk))
        };
        Some([follow()?, follow()?])
    }

    /// Tries each first path within the hop limit in turn: a beginning, finished by the shortest way.
    fn short_pair(&mut self, demand: DemandId, length: impl Fn(Hop) -> f64) -> Result<[Path; 2], NoPair> {
        let network = self.problem.network.clone();
        let (source, target, limit) = (network[demand].source, network[demand].target, self.problem.hop_limit(demand));
        let mut beginnings = std::collections::VecDeque::from([(source, Path::new())]);
        for _ in 0..ENUMERATION_LIMIT {
            let (node, beginning) = beginnings.pop_front().ok_or(NoPair::Impossible)?;
            let visited = |node: NodeId| beginning.iter().any(|&hop| network.hop_ends(hop).0 == node);
            let onward = |hop: Hop| if visited(network.hop_ends(hop).1) { f64::INFINITY } else { length(hop) };
            let Some(rest) = self.between(node, target, limit - beginning.len(), onward) else { continue };
            let first: Path = beginning.iter().copied().chain(rest).collect();
            let apart = |hop: Hop| if crosses(&first, hop.link()) { f64::INFINITY } else { length(hop) };
            if let Some(second) = self.between(source, target, limit, apart) {
                return Ok([first, second]);
            }
            if node != target {
                let exits = self.exits[node].iter().filter(|&&(_, hop)| onward(hop).is_finite());
                beginnings.extend(exits.map(|&(next, hop)| (next, beginning.iter().copied().chain([hop]).collect())));
            }
        }
        Err(NoPair::GaveUp)
    }
}
