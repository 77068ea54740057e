//! The least peak usage of any routing at all: a linear program, by Dantzig and Wolfe's decomposition. A column is one
//! way to carry all traffic for one target, and a capacity row joins the program only once it is too full.
//!
//! The bound does not rest on the program's being solved. For any lengths of the rows, traffic times its distance
//! cannot exceed the peak times capacity times length.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use crate::design::Design;
use crate::design::{Forwarding, Topology, link_uses, peak_usage};
use crate::problem::{Hop, Metrics, PeriodId, Scenario, SearchProblem};
use crate::solver::effort::Effort;
use crate::solver::lp::{Column, LEAST_GAIN, Lp, Set, Status};
use crate::solver::tolerance::{AGREEMENT, ROUNDING, SUMMATION};

/// Makes a path prefer rows with room where the duals do not care.
const TIE_BREAK: f64 = 1e-8;
const ROWS_AT_ONCE: usize = 20;

/// Capacity rows with their usage, as a share of the design's peak.
type Usage = Vec<(usize, f64)>;

pub(super) struct PeakBound {
    problem: SearchProblem,
    metrics: Metrics,
    /// The design's, in percent.
    peak: f64,
    /// By capacity row: the usage that one unit of load adds.
    weights: Vec<f64>,
    /// Each with the design's usage in it, the highest last.
    states: Vec<(f64, PeriodId, Option<Scenario>)>,
    program: Option<Program>,
    /// In percent.
    pub value: f64,
}

/// For one state of one period. It uses the capacity rows of the first.
struct Program {
    topology: Arc<Topology>,
    failed: Option<Scenario>,
    lp: Lp,
    peak: Column,
    /// By target.
    sets: Vec<Set>,
    columns: Vec<(Column, Usage)>,
    /// By capacity row: its row in the program.
    rows: Vec<Option<usize>>,
}

impl PeakBound {
    /// The design's flows are the first columns.
    pub fn new(problem: &SearchProblem, design: &Design) -> Option<Self> {
        let uses = link_uses(problem, design);
        let rows = problem.capacity_rows;
        let peak = Some(peak_usage(&uses)).filter(|&peak| peak > 0.0)?;
        let normal = uses.values().filter(|used| used.is_installed()).map(|used| {
            let loads = problem.on_rows(used.by_direction);
            (loads[0] / used.capacities[0]).max(loads[1] / used.capacities[1])
        });
        let capacity = |(hop, _): (Hop, _)| uses[hop.link()].capacities[hop.way()];
        let failures =
            uses.values().filter_map(|used| Some((100.0 * used.usage(), used.worst_period, Some(used.worst_failure?))));
        let normal = 100.0 * normal.fold(0.0, f64::max);
        let mut states: Vec<_> = failures.chain(problem.periods().map(|period| (normal, period, None))).collect();
        states.sort_by(|a, b| (a.1, a.2).cmp(&(b.1, b.2)).then(b.0.total_cmp(&a.0)));
        states.dedup_by_key(|&mut (_, period, failed)| (period, failed));
        states.sort_by(|a, b| a.0.total_cmp(&b.0));
        Some(Self {
            problem: problem.clone(),
            metrics: design.routing.metrics()?.clone(),
            peak,
            weights: (0..rows.count()).map(|row| 100.0 / (peak * capacity(rows.meaning(row)))).collect(),
            states,
            program: None,
            value: 0.0,
        })
    }

    /// False once there is nothing more to prove.
    pub fn improve(&mut self, effort: &mut Effort) -> bool {
        while !effort.is_over() {
            let mut program = match self.program.take() {
                Some(program) => program,
                None => match self.states.pop() {
                    Some((usage, period, failed)) if usage > self.value => self.program_for(period, failed, effort),
                    _ => return false,
                },
            };
            if self.iterate(&mut program, effort) {
                self.program = Some(program);
            }
        }
        true
    }

    fn usage(&self, loads: impl Iterator<Item = (Hop, f64)>) -> Usage {
        let rows = loads
            .filter(|&(_, load)| load > 0.0)
            .map(|(hop, load)| (self.problem.capacity_rows.of_hop(hop, PeriodId::FIRST), load));
        let mut usage: Usage = rows.map(|(row, load)| (row, load * self.weights[row])).collect();
        usage.sort_unstable_by_key(|&(row, _)| row);
        usage.chunk_by(|a, b| a.0 == b.0).map(|same| (same[0].0, same.iter().map(|(_, usage)| usage).sum())).collect()
    }

    fn program_for(&self, period: PeriodId, failed: Option<Scenario>, effort: &mut Effort) -> Program {
        let mut forwarding = Forwarding::in_period(&self.problem, period, &self.metrics);
        if let Some(failed) = failed {
            forwarding.propose_failure(&self.problem.network, failed);
            forwarding.accept();
        }
        let mut lp = Lp::new();
        let range = lp.add_set(2.0);
        lp.add_column(range, 0.0, Vec::new());
        let peak = lp.add_column(range, 1.0, Vec::new());
        let sets = (0..forwarding.topology.target_count()).map(|_| lp.add_set(1.0)).collect();
        let mut program = Program {
            topology: forwarding.topology.clone(),
            failed,
            lp,
            peak,
            sets,
            columns: Vec::new(),
            rows: vec![None; self.weights.len()],
        };
        for target in 0..program.sets.len() {
            let paths = forwarding.paths_to(target);
            program.add(target, self.usage(self.problem.usable_hops().map(|hop| (hop, paths.traffic_on(hop)))));
            effort.spend(20 * self.weights.len());
        }
        program
    }

    /// Solves the program, and adds rows or columns. False if that was the last of it.
    fn iterate(&mut self, program: &mut Program, effort: &mut Effort) -> bool {
        match program.lp.solve(f64::INFINITY, effort) {
            Status::Optimal => {}
            Status::Unfinished => return true,
            Status::OverLimit | Status::Failed => return false,
        }
        let peak = program.lp.value(program.peak);
        let mut usage = vec![0.0; self.weights.len()];
        for (column, own) in program.columns.iter().filter(|(column, _)| program.lp.value(*column) > 0.0) {
            for &(row, share) in own {
                usage[row] += share * program.lp.value(*column);
            }
            effort.spend(2 * own.len());
        }
        let mut too_full: Vec<usize> =
            (0..usage.len()).filter(|&row| program.rows[row].is_none() && usage[row] > peak + AGREEMENT).collect();
        too_full.sort_by(|&a, &b| usage[b].total_cmp(&usage[a]));
        for &row in too_full.iter().take(ROWS_AT_ONCE) {
            let entry = |(column, own): &(Column, Usage)| {
                Some((*column, -own[own.binary_search_by_key(&row, |&(row, _)| row).ok()?].1))
            };
            let entries = program.columns.iter().filter_map(entry).chain([(program.peak, 1.0)]);
            program.rows[row] = Some(program.lp.add_row(0.0, entries));
            effort.spend(50 * program.columns.len());
        }
        if !too_full.is_empty() {
            return true;
        }
        let duals: Vec<f64> = program.rows.iter().map(|row| row.map_or(0.0, |row| program.lp.dual(row))).collect();
        let prices: Vec<f64> = (duals.iter().zip(&usage))
            .map(|(dual, usage)| dual + TIE_BREAK * (0.01 + (usage / peak.max(ROUNDING)).powi(8)) / duals.len() as f64)
            .collect();
        let mut total = 0.0;
        let mut has_grown = false;
        for target in 0..program.sets.len() {
            let own = self.usage(self.tree(program, target, &prices).into_iter());
            let worth = |prices: &[f64]| own.iter().map(|&(row, usage)| usage * prices[row]).sum::<f64>();
            total += worth(&prices);
            effort.spend(60 * self.weights.len());
            if worth(&duals) < program.lp.set_dual(program.sets[target]) - LEAST_GAIN {
                program.add(target, own);
                has_grown = true;
            }
        }
        self.value = self.value.max(self.peak * total / prices.iter().sum::<f64>() * (1.0 - SUMMATION));
        has_grown && self.peak * peak > self.value * (1.0 + AGREEMENT)
    }

    /// The load on each hop of the target's cheapest tree, by Dijkstra's algorithm.
    fn tree(&self, &Program { ref topology, failed, .. }: &Program, target: usize, prices: &[f64]) -> Vec<(Hop, f64)> {
        let mut held = topology.offered(&self.problem, target);
        let root = topology.node_of(target);
        let mut distances = vec![f64::INFINITY; held.len()];
        let mut exits = vec![None; held.len()];
        let mut queue = BinaryHeap::from([Reverse((0, root))]);
        let mut order = Vec::new();
        distances[root] = 0.0;
        while let Some(Reverse((bits, node))) = queue.pop() {
            if bits != f64::to_bits(distances[node]) {
                continue;
            }
            order.push(node);
            for entry in topology.entries(node).iter().filter(|entry| !self.problem.is_down(entry.hop.link(), failed)) {
                let row = self.problem.capacity_rows.of_hop(entry.hop, PeriodId::FIRST);
                let tail = entry.neighbour();
                let distance = distances[node] + prices[row] * self.weights[row];
                if distance < distances[tail] {
                    distances[tail] = distance;
                    exits[tail] = Some((entry.hop, node));
                    queue.push(Reverse((distance.to_bits(), tail)));
                }
            }
        }
        let load = |node: usize| {
            let (hop, next) = exits[node]?;
            held[next] += held[node];
            Some((hop, held[node]))
        };
        order.into_iter().rev().filter_map(load).collect()
    }
}

impl Program {
    fn add(&mut self, target: usize, usage: Usage) {
        let mut entries: Vec<_> =
            usage.iter().filter_map(|&(row, usage)| Some((self.rows[row]? as u32, -usage))).collect();
        entries.sort_unstable_by_key(|&(row, _)| row);
        self.columns.push((self.lp.add_column(self.sets[target], 0.0, entries), usage));
    }
}
