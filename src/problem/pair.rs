//! Two paths that no one failure cuts both of, found as a pair: taking the shortest path first can leave no second.
//! They share what the demand cannot do without, so they may even be one path twice.

use super::{DELAY_TOLERANCE, DemandId, Finder, Hop, Limits, NodeId, Path, Scenario, crosses, without_loops};

/// Hops tried before giving up on a pair within limits or apart from risk groups, which is NP-hard to find.
const ENUMERATION_LIMIT: usize = 20_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum NoPair {
    Impossible,
    GaveUp,
}

impl Finder {
    /// Two admissible paths that are apart, the shorter first. Their total length is the least there is, unless a limit
    /// or a risk group rules that pair out.
    pub fn pair(&mut self, demand: DemandId, length: impl Fn(Hop) -> f64) -> Result<[Path; 2], NoPair> {
        let mut pair = self.shortest_pair(demand, &length).ok_or(NoPair::Impossible)?;
        let problem = &self.problem;
        if !pair.iter().all(|path| problem.is_within(path, problem.limits(demand)))
            || !problem.are_apart(demand, &pair[0], &pair[1])
        {
            pair = self.any_pair(demand, &length)?;
        }
        pair.sort_by_key(Path::len);
        Ok(pair)
    }

    /// The pair of least total length. It may break a limit, or share a risk group.
    pub fn shortest_pair(&mut self, demand: DemandId, length: impl Fn(Hop) -> f64) -> Option<[Path; 2]> {
        if self.problem.model.listed_paths { self.listed_pair(demand, length) } else { self.suurballe(demand, length) }
    }

    fn listed_pair(&mut self, demand: DemandId, length: impl Fn(Hop) -> f64) -> Option<[Path; 2]> {
        let problem = self.problem.clone();
        let mut listed = self.measure_listed(demand, length);
        listed.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut shortest = f64::INFINITY;
        let mut best = None;
        for (place, &(first_length, first)) in listed.iter().enumerate() {
            let mut promising = listed[place..].iter().take_while(|(length, _)| first_length + length < shortest);
            if let Some(&(second_length, second)) =
                promising.find(|(_, second)| problem.are_apart(demand, first, second))
            {
                shortest = first_length + second_length;
                best = Some([first, second]);
            }
        }
        best.map(|pair| pair.map(Path::clone))
    }

    /// Suurballe's algorithm: a second path may run back along the first, which cancels the link in both. Where
    /// nodes may fail, it must do so as soon as it meets the first. A link or node that cuts the demand off has room for both.
    fn suurballe(&mut self, demand: DemandId, length: impl Fn(Hop) -> f64) -> Option<[Path; 2]> {
        let network = self.problem.network.clone();
        let excusals = self.problem.excusals.clone();
        let source = network[demand].source;
        let target = network[demand].target;
        let may_share = |failed: Scenario| excusals.cutting_off(demand).contains(&failed);
        self.grow_tree(source, &length);
        let first = self.path_to(target)?;
        let potential = self.distance.clone();
        let is_taken =
            |hop: Hop| crosses(&first, hop.link()) && !(may_share(Scenario::Link(hop.link())) && first.contains(&hop));
        let reduced = |from: NodeId, to: NodeId, hop: Hop| match length(hop) {
            length if length.is_infinite() || is_taken(hop) => f64::INFINITY,
            length => (length + potential[from] - potential[to]).max(0.0),
        };
        let way_back = |node: NodeId| {
            let hop = first.iter().find(|&&hop| network.hop_ends(hop).1 == node)?;
            Some((network.hop_ends(*hop).0, hop.reversed()))
        };
        let has_nodes = self.problem.scenarios.has_nodes;
        let forced = |node: NodeId| {
            (has_nodes && node != target && !may_share(Scenario::Node(node))).then(|| way_back(node)).flatten()
        };
        // Two calls, so that the inner loop pays for nodes only where they may fail.
        if has_nodes {
            self.explore(source, Some(target), reduced, way_back, |node| {
                forced(node).map_or(node, |(before, _)| before)
            });
        } else {
            self.explore(source, Some(target), reduced, way_back, |node| node);
        }
        let with_forced = |hop: Hop| {
            let back = forced(network.hop_ends(hop).1).filter(|_| !crosses(&first, hop.link()));
            [hop].into_iter().chain(back.map(|(_, hop)| hop))
        };
        let second: Path = self.path_to(target)?.into_iter().flat_map(with_forced).collect();
        let is_cancelled = |hop: &Hop| first.contains(&hop.reversed()) || second.contains(&hop.reversed());
        let mut hops: Vec<Hop> = first.iter().chain(&second).copied().filter(|hop| !is_cancelled(hop)).collect();
        let mut follow = || {
            let mut node = source;
            let mut walk = Path::new();
            while node != target {
                let hop = hops.remove(hops.iter().position(|&hop| network.hop_ends(hop).0 == node)?);
                node = network.hop_ends(hop).1;
                walk.push(hop);
            }
            Some(without_loops(&network, walk))
        };
        Some([follow()?, follow()?])
    }

    /// Tries each first path within the limits in turn: a beginning, finished by the shortest way.
    fn any_pair(&mut self, demand: DemandId, length: impl Fn(Hop) -> f64) -> Result<[Path; 2], NoPair> {
        let problem = self.problem.clone();
        let network = &problem.network;
        let limits = problem.limits(demand);
        let source = network[demand].source;
        let target = network[demand].target;
        let avoiding = |finder: &mut Self, path: &Path| {
            let mut threats = problem.threats(demand, path);
            let end = path.last().map(|&hop| Scenario::Node(network.hop_ends(hop).1));
            threats.extend(end.filter(|_| problem.scenarios.has_nodes && !problem.is_excused(demand, end)));
            let is_open = |hop: Hop| threats.iter().all(|&threat| !network.cuts(threat, hop.link()));
            finder.between(source, target, limits, |hop| if is_open(hop) { length(hop) } else { f64::INFINITY })
        };
        let mut beginnings = std::collections::VecDeque::from([(source, Path::new())]);
        for _ in 0..ENUMERATION_LIMIT {
            let (node, beginning) = beginnings.pop_front().ok_or(NoPair::Impossible)?;
            let visited = |node: NodeId| beginning.iter().any(|&hop| network.hop_ends(hop).0 == node);
            let onward = |hop: Hop| if visited(network.hop_ends(hop).1) { f64::INFINITY } else { length(hop) };
            let spent =
                if limits.delay.is_finite() { problem.delay(&beginning) * (1.0 - DELAY_TOLERANCE) } else { 0.0 };
            let left = Limits { hops: limits.hops - beginning.len(), delay: (limits.delay - spent).max(0.0) };
            let Some(rest) = self.between(node, target, left, onward) else { continue };
            let first: Path = beginning.iter().copied().chain(rest).collect();
            if !problem.is_within(&first, limits) {
                continue;
            }
            if let Some(second) = avoiding(self, &first) {
                return Ok([first, second]);
            }
            if node != target && beginning.len() < limits.hops && avoiding(self, &beginning).is_some() {
                let exits = self.exits[node].iter().filter(|&&(_, hop)| onward(hop).is_finite());
                beginnings.extend(exits.map(|&(next, hop)| (next, beginning.iter().copied().chain([hop]).collect())));
            }
        }
        Err(NoPair::GaveUp)
    }
}
