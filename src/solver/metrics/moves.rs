//! The changes that a search tries.

use fastrand::Rng;
use smallvec::smallvec;

use super::space::Move;
use super::states::States;
use crate::design::{Adjacency, ShortestPaths};
use crate::problem::{Hop, Id, LinkId, NodeId, UNREACHABLE};

/// Of the moves that open or close no link, the share that change a metric at random.
const BLIND_MOVES: f64 = 0.3;

/// One of the items, by its weight.
fn weighted<T>(items: impl Iterator<Item = (T, f64)> + Clone, rng: &mut Rng) -> Option<T> {
    let mut left = rng.f64() * items.clone().map(|(_, weight)| weight).sum::<f64>();
    let is_drawn = |&(_, weight): &(T, f64)| {
        left -= weight;
        left < 0.0
    };
    items.into_iter().find(is_drawn).map(|(item, _)| item)
}

impl States {
    /// `None` if the draw has led to nothing that the rules allow.
    pub fn random_move(&self, rng: &mut Rng) -> Option<Move> {
        let space = &self.space;
        let draw = rng.f64();
        let link = *space.movable.get(rng.usize(..space.movable.len().max(1)))?;
        let mut made = if space.schedule.topology_moves.is_some_and(|share| rng.f64() < share) {
            self.open_or_close(link, rng)?
        } else if draw < BLIND_MOVES {
            self.nudge(link, rng)?
        } else {
            self.relieve(self.link_to_relieve(rng), rng)?
        };
        made.retain(|&mut (link, metrics)| space.is_movable[link] && metrics != self.setting[link]);
        self.within_limit(made, rng).filter(|made| !made.is_empty())
    }

    /// Where the limit on changes is passed, earlier ones are taken back.
    fn within_limit(&self, mut made: Move, rng: &mut Rng) -> Option<Move> {
        let Some(limit) = self.most_changes else { return Some(made) };
        let space = &self.space;
        let is_moved = |link: LinkId| made.iter().any(|&(moved, _)| moved == link);
        let mut others: Vec<LinkId> = space.changes(&self.setting).filter(|&link| !is_moved(link)).collect();
        let room = limit.checked_sub(made.iter().filter(|&&(link, metrics)| space.is_change(link, metrics)).count())?;
        while others.len() > room {
            let link = others.swap_remove(rng.usize(..others.len()));
            made.push((link, space.plain[link]));
        }
        Some(made)
    }

    fn with_metric(&self, hop: Hop, metric: i64) -> (LinkId, [u32; 2]) {
        (hop.link(), self.space.with_metric(self.setting[hop.link()], hop, metric))
    }

    fn lengthened(&self, hop: Hop, by: i64) -> (LinkId, [u32; 2]) {
        self.with_metric(hop, i64::from(self.setting[hop.link()][hop.way()]) + by)
    }

    fn random_hop(&self, link: LinkId, rng: &mut Rng) -> Option<Hop> {
        self.space.problem.hops_of(link).take(rng.usize(1..=2)).last()
    }

    fn nudge(&self, link: LinkId, rng: &mut Rng) -> Option<Move> {
        if self.space.is_closed(link, &self.setting) {
            return self.open(link, rng).map(|opened| smallvec![opened]);
        }
        let hop = self.random_hop(link, rng)?;
        let held = self.setting[link][hop.way()];
        let plain = self.space.plain[link];
        let reach = f64::from(held.max(plain[hop.way()])) + 2.0;
        let step = reach.powf(rng.f64()) as i64;
        Some(smallvec![match rng.u8(..8) {
            0 => (link, plain),
            1..=3 => self.lengthened(hop, step),
            _ => self.lengthened(hop, -step),
        }])
    }

    /// With a metric that is no longer than the way round.
    fn open(&self, link: LinkId, rng: &mut Rng) -> Option<(LinkId, [u32; 2])> {
        let space = &self.space;
        let hop = self.random_hop(link, rng)?;
        let (tail, head) = space.problem.network.hop_ends(hop);
        let distance =
            |from: NodeId, to| Some(self.normal().paths_to(space.topology().target_at(to)?).distances[from.position()]);
        let way_round = distance(tail, head)
            .or(distance(head, tail))
            .filter(|&distance| distance < self.setting[link][0].min(UNREACHABLE));
        let way_round = f64::from(way_round.unwrap_or(2 * space.plain[link][0].min(u32::MAX / 4)));
        Some(self.with_metric(hop, (way_round * (1.2 * rng.f64()).min(1.0)).ceil() as i64))
    }

    /// Half of the time a link at one of its ends does the reverse.
    fn open_or_close(&self, link: LinkId, rng: &mut Rng) -> Option<Move> {
        let space = &self.space;
        let is_open = |link: LinkId| !space.is_closed(link, &self.setting) && self.carries(link);
        let toggle = |link: LinkId, rng: &mut Rng| {
            if is_open(link) { Some((link, space.closed(link))) } else { self.open(link, rng) }
        };
        let mut made: Move = smallvec![toggle(link, rng)?];
        if rng.bool() {
            let end = space.problem.network.hop_ends(Hop::new(link, rng.bool())).0.position();
            let around =
                space.topology().exits(end).iter().chain(space.topology().entries(end)).map(|exit| exit.hop.link());
            let other = weighted(around.map(|other| (other, f64::from(is_open(other) != is_open(link)))), rng);
            if let Some(toggled) = other.and_then(|other| toggle(other, rng)) {
                made.push(toggled);
            }
        }
        Some(made)
    }

    /// The best of a tournament of random size.
    fn link_to_relieve(&self, rng: &mut Rng) -> LinkId {
        let links = self.terms.len();
        let urge = |link: LinkId| self.scoring.urge(&self.terms[link]);
        let entrants = (0..self.scoring.entrants(links, rng)).map(|_| LinkId::at(rng.usize(..links)));
        entrants.max_by(|&a, &b| urge(a).total_cmp(&urge(b))).unwrap_or_default()
    }

    /// Takes some of one target's traffic off the link, at a node on its way there, by the least change that does.
    /// Splitting at a node is Fortz and Thorup's move.
    fn relieve(&self, link: LinkId, rng: &mut Rng) -> Option<Move> {
        let state = self.worst_state(link);
        let topology = &state.topology;
        let loads = state.loads(link);
        let is_shared = self.space.problem.load_of(loads) > loads[0].max(loads[1]);
        let mut hop =
            Hop::new(link, if is_shared { rng.f64() * (loads[0] + loads[1]) < loads[0] } else { loads[0] >= loads[1] });
        let first = rng.usize(..topology.target_count().max(1));
        let mut targets = (first..topology.target_count()).chain(0..first).map(|target| state.paths_to(target));
        let paths = targets.find(|paths| paths.traffic_on(hop) > 0.0)?;
        let mut node = topology.ends(hop)?.0;
        while rng.bool() || self.detour(paths, node, hop, rng).is_none() {
            let previous: smallvec::SmallVec<[Adjacency; 8]> = paths.previous_hops(node).collect();
            let Some(entry) = weighted(previous.iter().map(|&entry| (entry, paths.share(entry.neighbour()))), rng)
            else {
                break;
            };
            hop = entry.hop;
            node = entry.neighbour();
        }
        let (exit, slack) = self.detour(paths, node, hop, rng)?;
        // A tie splits the traffic, and one more takes all of it.
        let by = i64::from(slack) + i64::from(slack == 0 || rng.bool());
        let room = i64::from(self.setting[exit.hop.link()][exit.hop.way()]) - 1;
        Some(match rng.u8(..8) {
            _ if self.space.is_closed(exit.hop.link(), &self.setting) => smallvec![self.lengthened(exit.hop, -by)],
            0..=2 if by <= room => smallvec![self.lengthened(exit.hop, -by)],
            3 if by > 1 && room > 0 => {
                let part = rng.i64(1..=room.min(by - 1));
                smallvec![self.lengthened(exit.hop, -part), self.lengthened(hop, by - part)]
            }
            4 | 5 if slack > 0 => paths.next_hops(node).map(|next| self.lengthened(next.hop, by)).collect(),
            _ => smallvec![self.lengthened(hop, by)],
        })
    }

    /// Another exit of the node than `hop`, with its slack: the better of two at random, of those that do not lead back.
    fn detour(&self, paths: ShortestPaths, node: usize, hop: Hop, rng: &mut Rng) -> Option<(Adjacency, u32)> {
        let leads_back = |exit: Adjacency| {
            paths.next_hops(exit.neighbour()).all(|next| next.neighbour() == node)
                && paths.distances[exit.neighbour()] > 0
        };
        let exits = self.space.topology().exits(node);
        let first = rng.usize(..exits.len());
        let others = exits[first..].iter().chain(&exits[..first]).filter(|exit| exit.hop != hop && !leads_back(**exit));
        let slacks = others.filter_map(|&exit| Some((exit, paths.slack(node, exit)?)));
        slacks.take(rng.usize(1..=3)).min_by_key(|&(_, slack)| slack)
    }
}
