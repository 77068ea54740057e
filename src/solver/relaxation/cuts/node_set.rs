//! The search for node sets whose cut-sets a relaxation leaves short: add or remove one node at a time, as long as the
//! rounded inequality is broken by more.

use fastrand::Rng;
use fixedbitset::FixedBitSet;
use smallvec::SmallVec;

use super::rounding::{Fractional, MetricInequality, floor, lesser, mixed_integer_rounding};
use crate::problem::PeriodId;
use crate::problem::{DemandId, Id, LinkId, LinkMap, LinkModel, NodeId, NodeMap, Problem, Scenario, Survivability};
use crate::solver::tolerance::{ROUNDING, SUMMATION};

/// Two sums of the same traffic differ by less than this share. What a bridge leaves must be nothing, not nearly so.
const SUM_ERROR: f64 = 1e-10;

/// By node: links, and the nodes at their other ends.
pub(super) type Neighbours = NodeMap<Vec<(NodeId, LinkId)>>;

/// The network as the search sees it, in one period.
pub(super) struct Adjacency {
    /// The node or risk group that is down. With none, a cut-set stands for the failures of its links too.
    pub failed: Option<Scenario>,
    neighbours: Neighbours,
    /// By node: the nodes that it exchanges traffic with, and the traffic to and from each.
    pub partners: NodeMap<Vec<(NodeId, [f64; 2])>>,
    /// By node: all its traffic, outward and inward.
    totals: NodeMap<[f64; 2]>,
    pub total_traffic: f64,
    /// By link, where nothing else is down: the demands that its failure excuses, and all their traffic.
    excused: LinkMap<(Vec<DemandId>, f64)>,
}

impl Adjacency {
    pub fn of(problem: &Problem, period: PeriodId, failed: Option<Scenario>) -> Self {
        let network = &problem.network;
        let mut neighbours = network.per_node(|_| Vec::new());
        let mut partners = network.per_node(|_| Vec::new());
        for link in problem.links().filter(|&link| problem.is_usable(link) && !problem.is_down(link, failed)) {
            let (source, target) = network.ends(link);
            neighbours[source].push((target, link));
            neighbours[target].push((source, link));
        }
        let mut excused = network.per_link(|_| (Vec::new(), 0.0));
        for (id, demand) in network
            .demands
            .iter()
            .filter(|&(id, demand)| demand.value > 0.0 && demand.period == period && !problem.is_excused(id, failed))
        {
            for link in problem.bridges_of(id).filter(|_| failed.is_none()) {
                excused[link].0.push(id);
                excused[link].1 += demand.traffic();
            }
            partners[demand.source].push((demand.target, [demand.traffic(), 0.0]));
            partners[demand.target].push((demand.source, [0.0, demand.traffic()]));
        }
        let totals = partners.map(|partners| sum_of(partners.iter()));
        Self { failed, neighbours, partners, totals, total_traffic: problem.total_traffic(), excused }
    }

    pub fn support(&self, fractionals: &LinkMap<Fractional>) -> Neighbours {
        self.neighbours.map(|links| links.iter().copied().filter(|&(_, link)| fractionals[link].mean > 0.0).collect())
    }

    /// The cut-set inequalities of a node set: one, or where links are directed, one for each way. Some may ask for nothing.
    pub fn cut_sets(&self, problem: &Problem, set: &FixedBitSet) -> impl Iterator<Item = MetricInequality> {
        let nodes = || set.ones().map(NodeId::at);
        let is_outside = |node: NodeId| !set.contains(node.index());
        let [outward, inward] =
            sum_of(nodes().flat_map(|node| &self.partners[node]).filter(|(other, _)| is_outside(*other)));
        let crossing =
            nodes().flat_map(|inner| self.neighbours[inner].iter().map(move |&(outer, link)| (link, inner, outer)));
        let crossing: Vec<_> = crossing.filter(|&(.., outer)| is_outside(outer)).collect();
        let leaving = crossing.iter().filter(|&&(link, inner, _)| leads_from(problem, link, inner));
        let entering = crossing.iter().filter(|&&(link, _, outer)| leads_from(problem, link, outer));
        // Outward and inward: what is left when the link fails, if that excuses any.
        let left = |link: LinkId| {
            let (demands, _) = Some(&self.excused[link]).filter(|(demands, _)| !demands.is_empty())?;
            let mut left = [outward, inward].map(|traffic| traffic * (1.0 - SUM_ERROR));
            for demand in demands.iter().map(|&demand| &problem.network[demand]) {
                if is_outside(demand.source) != is_outside(demand.target) {
                    left[usize::from(is_outside(demand.source))] -= demand.traffic();
                }
            }
            Some(left.map(|left| left.max(0.0)))
        };
        let [leaving_demand, entering_demand] = [[0, 1], [1, 0]]
            .map(|ways| move |traffic: [f64; 2]| cut_set_demand(problem, ways.map(|way: usize| traffic[way])));
        let cut_sets = [
            MetricInequality::cut_set(leaving.map(|&(link, ..)| link), leaving_demand([outward, inward]), self.failed)
                .lessened_by(|link| left(link).map(leaving_demand)),
            MetricInequality::cut_set(
                entering.map(|&(link, ..)| link),
                entering_demand([outward, inward]),
                self.failed,
            )
            .lessened_by(|link| left(link).map(entering_demand)),
        ];
        let ways = if problem.model.links == LinkModel::Directed { 2 } else { 1 };
        cut_sets.into_iter().take(ways)
    }
}

fn sum_of<'a>(partners: impl Iterator<Item = &'a (NodeId, [f64; 2])>) -> [f64; 2] {
    partners.fold([0.0; 2], |sum, (_, [to, from])| [sum[0] + to, sum[1] + from])
}

fn leads_from(problem: &Problem, link: LinkId, end: NodeId) -> bool {
    problem.model.links != LinkModel::Directed || problem.network.ends(link).0 == end
}

/// The capacity needed on the links that lead out of a node set with this traffic.
fn cut_set_demand(problem: &Problem, [outward, inward]: [f64; 2]) -> f64 {
    match problem.model.links {
        LinkModel::Undirected => outward + inward,
        LinkModel::Bidirected => outward.max(inward),
        LinkModel::Directed => outward,
    }
}

/// A link's fractional solution, counted in divisors above its least capacity.
struct Supply {
    least: f64,
    mean: f64,
    is_free: bool,
    /// The traffic that its failure excuses. No cut-set loses more.
    excused: f64,
    /// Each level in use: its share, its whole divisors, and the rest of one.
    shares: SmallVec<[[f64; 3]; 2]>,
}

pub(super) struct NodeSetSearch<'a> {
    problem: &'a Problem,
    adjacency: &'a Adjacency,
    /// By node: its links that have capacity in the solution. The others add nothing to any cut-set.
    support: &'a Neighbours,
    supplies: LinkMap<Supply>,
    divisor: f64,
    pub inside: FixedBitSet,
    /// The links that cross the cut-set, each with its end inside and its end outside.
    cut_set: Vec<(LinkId, NodeId, NodeId)>,
    /// Outward and inward.
    traffic: [f64; 2],
    /// By node: how both would change if it were outside and came in.
    gains: NodeMap<[f64; 2]>,
    pub work: usize,
}

impl<'a> NodeSetSearch<'a> {
    pub fn new(
        problem: &'a Problem,
        adjacency: &'a Adjacency,
        support: &'a Neighbours,
        fractionals: &LinkMap<Fractional>,
        divisor: f64,
    ) -> Self {
        let supplies = fractionals.iter().map(|(link, fractional)| {
            let above = fractional.shares.iter().filter(|used| used.capacity > fractional.least || used.is_tail);
            let split =
                |share: f64, count: f64| [share, floor(count + ROUNDING), (count - floor(count + ROUNDING)).max(0.0)];
            let shares = above.map(|used| {
                split(used.share, if used.is_tail { 1e9 } else { (used.capacity - fractional.least) / divisor })
            });
            Supply {
                least: fractional.least,
                mean: fractional.mean,
                is_free: fractional.most > fractional.least,
                excused: adjacency.excused[link].1,
                shares: shares.collect(),
            }
        });
        let gains = adjacency.totals.clone();
        let inside = FixedBitSet::with_capacity(gains.len());
        Self {
            problem,
            adjacency,
            support,
            supplies: supplies.collect(),
            divisor,
            inside,
            cut_set: Vec::new(),
            traffic: [0.0; 2],
            gains,
            work: 0,
        }
    }

    fn traffic_with(&self, node: NodeId) -> [f64; 2] {
        let sign = if self.inside.contains(node.index()) { -1.0 } else { 1.0 };
        [0, 1].map(|way| self.traffic[way] + sign * self.gains[node][way])
    }

    /// The cut-set if the node changed sides.
    fn cut_set_with(&self, node: NodeId, cut_set: &mut Vec<(LinkId, NodeId, NodeId)>) {
        let was_inside = self.inside.contains(node.index());
        cut_set.clear();
        cut_set.extend(self.cut_set.iter().filter(|&&(_, inner, outer)| inner != node && outer != node));
        for &(other, link) in
            self.support[node].iter().filter(|(other, _)| self.inside.contains(other.index()) == was_inside)
        {
            cut_set.push(if was_inside { (link, other, node) } else { (link, node, other) });
        }
    }

    pub fn flip(&mut self, node: NodeId) {
        let mut cut_set = Vec::with_capacity(self.cut_set.len() + 8);
        self.cut_set_with(node, &mut cut_set);
        self.traffic = self.traffic_with(node);
        self.cut_set = cut_set;
        self.work += 50 + 8 * self.cut_set.len() + 2 * self.adjacency.partners[node].len();
        self.inside.toggle(node.index());
        let sign = if self.inside.contains(node.index()) { -1.0 } else { 1.0 };
        for &(other, [to, from]) in &self.adjacency.partners[node] {
            self.gains[other] = self.gains[other].map(|gain| gain + sign * (to + from));
        }
    }

    /// Takes in up to `count` neighbours, mostly along links with much capacity, and never along `kept`.
    pub fn grow(&mut self, count: usize, kept: LinkId, rng: &mut Rng) {
        let (source, target) = self.problem.network.ends(kept);
        for _ in 0..count {
            let open = self.cut_set.iter().filter(|&&(_, _, outer)| outer != source && outer != target);
            let drawn = open.map(|&(link, _, outer)| (self.supplies[link].mean * rng.f64(), outer));
            let Some((_, node)) = drawn.max_by(|a, b| a.0.total_cmp(&b.0)) else { break };
            self.flip(node);
        }
    }

    /// By how many divisors the solution misses the cut-set's rounded inequality, for its size.
    fn shortfall(&self, cut_set: &[(LinkId, NodeId, NodeId)], [outward, inward]: [f64; 2]) -> f64 {
        let survivability =
            if self.adjacency.failed.is_some() { Survivability::None } else { self.problem.model.survivability };
        let mut lack = cut_set_demand(self.problem, [outward, inward]);
        let is_usable = |&&(link, inner, _): &&(LinkId, NodeId, NodeId)| leads_from(self.problem, link, inner);
        let links = || cut_set.iter().filter(is_usable).map(|&(link, ..)| link);
        // Where a failure excuses most of the traffic, as a bridge's does, the normal state says more.
        let missed = |link: LinkId| self.supplies[link].mean - self.supplies[link].excused;
        let failed = links()
            .filter(|_| matches!(survivability, Survivability::Shared | Survivability::Unrestricted))
            .filter(|&link| self.supplies[link].excused <= lack.abs() / 2.0)
            .max_by(|&a, &b| missed(a).total_cmp(&missed(b)));
        lack -= failed.map_or(0.0, |link| self.supplies[link].excused);
        let supplies = || links().filter(|&link| Some(link) != failed).map(|link| &self.supplies[link]);
        lack *= if survivability == Survivability::Dedicated { 2.0 } else { 1.0 };
        lack -= supplies().map(|supply| supply.least).sum::<f64>() + 100.0 * self.problem.tolerance;
        let count = lack / self.divisor;
        if outward + inward <= 100.0 * self.problem.tolerance {
            return f64::NEG_INFINITY;
        } else if lack <= 0.0 {
            // What is fixed covers this cut-set, but the less it does, the nearer is one that it does not.
            return count - 1e3;
        }
        let remainder = (count - floor(count)).max(SUMMATION);
        let needed = (floor(count) + 1.0) * remainder;
        let mut met = 0.0;
        let mut free = ROUNDING;
        for supply in supplies() {
            free += f64::from(supply.is_free);
            for &[share, whole, rest] in &supply.shares {
                met += share * lesser(mixed_integer_rounding(whole, rest, remainder), needed);
            }
        }
        (needed - met) / remainder / free.sqrt().sqrt()
    }

    /// Moves a node that helps. False if none does.
    pub fn step(&mut self, rng: &mut Rng) -> bool {
        let mut nodes: Vec<NodeId> = self.cut_set.iter().flat_map(|&(_, inner, outer)| [inner, outer]).collect();
        nodes.sort_unstable();
        nodes.dedup();
        rng.shuffle(&mut nodes);
        let to_beat = self.violation() + ROUNDING;
        let mut cut_set = Vec::new();
        let mut work = 30 * self.cut_set.len();
        let helps = |&node: &NodeId| {
            self.cut_set_with(node, &mut cut_set);
            work += 20 + 5 * cut_set.len();
            self.shortfall(&cut_set, self.traffic_with(node)) > to_beat
        };
        let helpful = nodes.into_iter().find(helps);
        self.work += work;
        helpful.map(|node| self.flip(node)).is_some()
    }

    /// Moves a few nodes at random.
    pub fn perturb(&mut self, rng: &mut Rng) {
        for _ in 0..3 {
            if let Some(&(_, inner, outer)) = rng.choice(&self.cut_set) {
                self.flip(if rng.bool() { inner } else { outer });
            }
        }
    }

    pub fn violation(&self) -> f64 {
        self.shortfall(&self.cut_set, self.traffic)
    }
}
