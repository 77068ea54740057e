//! The linear program of a subtree, and the Lagrangian bound that its duals give.

use super::PARAMETERS;
use super::constraint::{Constraint, violated};
use super::domain::Domain;
use super::formulation::Formulation;
use super::point::{LEAST_SHARE, Point};
use super::step_cost::{Span, Vertex};
use crate::problem::{LinkId, LinkMap};
use crate::solver::effort::Effort;
use crate::solver::lp::{Basis, Column, Lp, Set, Status};
use crate::solver::tolerance::{LAST_DIGITS, SUMMATION};

/// What a hop costs in the program, though not in the bound. It breaks ties, and favours short paths.
const NUDGE: f64 = 1e-8;

pub(super) struct Program {
    lp: Lp,
    /// By route; none for those that were ruled out from the start.
    routes: Vec<Option<Column>>,
    links: LinkMap<LinkColumns>,
    rows: Vec<Row>,
    /// By link: its largest load, which is the unit of its capacity rows.
    units: LinkMap<f64>,
    /// The cost that is 1 in the program.
    cost_unit: f64,
    new_columns: usize,
}

struct LinkColumns {
    set: Set,
    most: f64,
    /// Every vertex that has had a column.
    known: Vec<(Column, Vertex)>,
    /// The first and the last step that are allowed, and their vertices.
    steps: Option<(usize, usize)>,
    enabled: Vec<(Column, Vertex)>,
}

struct Row {
    constraint: Constraint,
    link: Option<LinkId>,
    routes: Vec<(usize, f64)>,
}

/// A lower bound, and how much each choice would add to it.
pub(super) struct Lagrangian {
    pub bound: f64,
    of_routes: Vec<f64>,
    /// In the order of the enabled vertices.
    of_vertices: LinkMap<Vec<f64>>,
}

impl Program {
    /// It holds for this domain and all within it.
    pub fn new(formulation: &Formulation, domain: &Domain, incumbent: f64, effort: &mut Effort) -> Self {
        let mut lp = Lp::new();
        let mut routes = vec![None; formulation.routes.len()];
        for commodity in &formulation.commodities {
            let set = lp.add_set(1.0);
            for route in domain.allowed_routes(commodity) {
                let crossings = formulation.routes[route].crossings.iter();
                let length: f64 = crossings.map(|&(row, _)| 1.0 + (row as f64 * 0.618).fract()).sum();
                routes[route] = Some(lp.add_column(set, NUDGE * length, Vec::new()));
            }
        }
        let links = domain.spans.map(|span| LinkColumns {
            set: lp.add_set(1.0),
            most: span.most,
            known: Vec::new(),
            steps: None,
            enabled: Vec::new(),
        });
        let units = domain.spans.map(|span| if span.most > 0.0 { span.most } else { 1.0 });
        let cost_unit = incumbent / PARAMETERS.incumbent_cost;
        let mut program = Self { lp, routes, links, rows: Vec::new(), units, cost_unit, new_columns: 0 };
        program.restrict(formulation, domain, effort);
        program.new_columns = 0;
        effort.spend(100 * program.lp.column_count());
        program
    }

    /// Whether a new program would be much smaller or much better scaled.
    pub fn is_outgrown(&self, domain: &Domain, incumbent: f64) -> bool {
        let has_shrunk = |now: f64, then: f64| now > 0.0 && now * PARAMETERS.rescale_at < then;
        self.new_columns > PARAMETERS.max_new_columns
            || has_shrunk(incumbent, self.cost_unit * PARAMETERS.incumbent_cost)
            || domain.spans.iter().any(|(link, span)| has_shrunk(span.most, self.units[link]))
    }

    pub fn row_count(&self) -> usize {
        self.rows.len()
    }

    /// Enables just the columns that the domain allows.
    pub fn restrict(&mut self, formulation: &Formulation, domain: &Domain, effort: &mut Effort) {
        for (column, &allowed) in self.routes.iter().zip(&domain.allowed) {
            column.inspect(|&column| self.lp.enable(column, allowed));
        }
        effort.spend(2 * self.routes.len());
        for (link, &Span { first, last, .. }) in domain.spans.iter() {
            let columns = &mut self.links[link];
            if columns.steps.replace((first, last)) != Some((first, last)) {
                for &(column, _) in &columns.enabled {
                    self.lp.enable(column, false);
                }
                let vertices = formulation.step_cost(link).vertices(first, last, columns.most);
                let scanned = formulation.problem.ladders[link].extreme_positions(first, last).size_hint().0;
                effort.spend(200 + 25 * scanned + vertices.len() * columns.known.len());
                self.links[link].enabled = vertices
                    .into_iter()
                    .map(|vertex| (self.enable_vertex(formulation, link, vertex), vertex))
                    .collect();
            }
        }
    }

    fn enable_vertex(&mut self, formulation: &Formulation, link: LinkId, vertex: Vertex) -> Column {
        let LinkColumns { set, known, .. } = &mut self.links[link];
        if let Some(&(column, _)) = known.iter().find(|(_, held)| held.is_same_column(&vertex)) {
            self.lp.enable(column, true);
            return column;
        }
        let entries = self.rows.iter().zip(0..).filter(|(row, _)| row.link == Some(link)).map(|(row, number)| {
            (number, PARAMETERS.full_row * row.constraint.vertex_entry(formulation, &self.units, &vertex))
        });
        let entries = entries.filter(|&(_, entry)| entry != 0.0).collect();
        let column = self.lp.add_column(*set, vertex.cost / self.cost_unit, entries);
        known.push((column, vertex));
        self.new_columns += 1;
        column
    }

    /// It may stop early once the objective is over `limit`.
    pub fn solve(&mut self, limit: f64, effort: &mut Effort) -> Status {
        self.lp.solve(limit / self.cost_unit, effort)
    }

    pub fn point(&self, formulation: &Formulation, effort: &mut Effort) -> Point {
        let share = |column: Column| Some(self.lp.value(column)).filter(|&share| share > LEAST_SHARE);
        let shares = self.routes.iter().map(|column| column.and_then(share).unwrap_or(0.0)).collect();
        let mixes = self.links.map(|columns| {
            columns.enabled.iter().filter_map(|&(column, vertex)| Some((share(column)?, vertex))).collect()
        });
        let point = Point::new(formulation, shares, mixes);
        effort.spend(6 * self.routes.len() + 4 * point.usage.len() + 100 * self.links.len());
        point
    }

    /// Adds rows that the point breaks, and says whether there were any.
    pub fn separate(&mut self, formulation: &Formulation, domain: &Domain, point: &Point, effort: &mut Effort) -> bool {
        let is_new = |constraint| self.rows.iter().all(|row| row.constraint != constraint);
        let violated = violated(formulation, domain, &self.units, point, is_new);
        for &constraint in &violated {
            let link = constraint.link(formulation);
            let mut routes = constraint.route_entries(formulation, &self.units);
            routes.retain(|&(route, _)| self.routes[route].is_some());
            let of_routes = routes.iter().filter_map(|&(route, entry)| Some((self.routes[route]?, entry)));
            let of_vertices = link.iter().flat_map(|&link| &self.links[link].known);
            let of_vertices = of_vertices
                .map(|(column, vertex)| (*column, constraint.vertex_entry(formulation, &self.units, vertex)));
            let entries = of_routes.chain(of_vertices).filter(|&(_, entry)| entry != 0.0);
            let entries = entries.map(|(column, entry)| (column, PARAMETERS.full_row * entry));
            self.lp.add_row(PARAMETERS.full_row * constraint.bound(&self.units), entries);
            effort.spend(1000 + 40 * routes.len() + 30 * self.rows.len());
            self.rows.push(Row { constraint, link, routes });
        }
        !violated.is_empty()
    }

    /// Prices every choice from the problem's own numbers, so the bound holds whatever the duals are.
    pub fn lagrangian(&self, formulation: &Formulation, domain: &Domain, effort: &mut Effort) -> Lagrangian {
        let mut of_routes = vec![0.0; self.routes.len()];
        let mut of_vertices =
            self.links.map(|link| link.enabled.iter().map(|(_, vertex)| vertex.cost).collect::<Vec<_>>());
        // The magnitude is about the sum of the terms' sizes, which limits the rounding error in the bound.
        let mut bound = 0.0;
        let mut magnitude = 0.0;
        for (number, row) in self.rows.iter().enumerate().filter(|&(number, _)| self.lp.dual(number) > 0.0) {
            let dual = self.lp.dual(number) * PARAMETERS.full_row * self.cost_unit;
            bound += dual * row.constraint.bound(&self.units);
            magnitude += dual;
            for &(route, entry) in &row.routes {
                of_routes[route] -= dual * entry;
            }
            if let Some(link) = row.link {
                for (net, (_, vertex)) in of_vertices[link].iter_mut().zip(&self.links[link].enabled) {
                    *net -= dual * row.constraint.vertex_entry(formulation, &self.units, vertex);
                }
            }
            effort.spend(60 + 2 * row.routes.len());
        }
        let mut take_least = |nets: &mut [f64], least: f64| {
            bound += least;
            magnitude += least.abs();
            for net in nets.iter_mut() {
                *net -= least;
            }
        };
        for commodity in &formulation.commodities {
            let least = domain.allowed_routes(commodity).map(|route| of_routes[route]).fold(f64::INFINITY, f64::min);
            take_least(&mut of_routes[commodity.routes.clone()], least);
        }
        for nets in of_vertices.values_mut() {
            let least = nets.iter().copied().fold(f64::INFINITY, f64::min);
            take_least(nets, least);
        }
        effort.spend(4 * of_routes.len() + 80 * self.links.len());
        Lagrangian { bound: bound - LAST_DIGITS * magnitude, of_routes, of_vertices }
    }

    /// Rules out the routes and the outermost steps that alone take the bound past `cutoff`. Returns the least bound
    /// of all that it ruled out.
    pub fn fix_by_reduced_cost(
        &self,
        formulation: &Formulation,
        lagrangian: &Lagrangian,
        cutoff: f64,
        domain: &mut Domain,
    ) -> f64 {
        let mut least = f64::INFINITY;
        let mut is_affordable = |excess: f64| {
            let bound = lagrangian.bound + excess * (1.0 - SUMMATION);
            least = if bound > cutoff { least.min(bound) } else { least };
            bound <= cutoff
        };
        for commodity in &formulation.commodities {
            // A route that is used at all takes a piece. Where demands split freely, that may be next to nothing.
            let Some(pieces) = commodity.pieces else { continue };
            for route in commodity.routes.clone() {
                domain.allowed[route] = domain.allowed[route] && is_affordable(lagrangian.of_routes[route] / pieces);
            }
        }
        for (link, columns) in self.links.iter() {
            let priced = columns.enabled.iter().zip(&lagrangian.of_vertices[link]);
            let mut affordable = priced.filter(|&(_, &excess)| is_affordable(excess)).map(|((_, vertex), _)| vertex);
            if let Some(lowest) = affordable.next() {
                let span = &mut domain.spans[link];
                span.first = lowest.first;
                span.last = affordable.last().unwrap_or(lowest).last;
            }
        }
        least
    }

    /// Drops the rows from `first` on that do not bind, and returns the basis. Earlier bases must have no more rows
    /// than `first`.
    pub fn snapshot(&mut self, first: usize, effort: &mut Effort) -> Basis {
        if self.rows.len() > first + 2 {
            let mut stays = std::iter::repeat_n(true, first).chain(self.lp.drop_loose_rows(first));
            self.rows.retain(|_| stays.next() == Some(true));
            effort.spend(self.rows.len().pow(2) + 8 * self.lp.column_count());
        }
        effort.spend(self.rows.len() * (60 + self.rows.len() / 2));
        self.lp.snapshot()
    }

    pub fn restore(&mut self, basis: Basis) {
        self.rows.truncate(basis.rows());
        self.lp.restore(basis);
    }
}
