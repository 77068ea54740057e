//! The paths that demands take.

use std::sync::Arc;

use serde::Serialize;

use super::document::Value::{Amount, Percent, Share};
use super::document::{ColumnOrder, Columns, Table};
use super::figures::{number, tidy};
use super::names::route;
use crate::design::{Routes, working_paths};
use crate::formats;
use crate::problem::{Demand, DemandId, Hop, Network, Path, Problem};
use crate::run::Plan;

/// A page lists the routes of so many demands. A workbook has them all.
pub(super) const MAX_LISTED: usize = 100;

const PAGE: ColumnOrder = &["demand once", "nodes", "share_percent", "traffic"];
const SHEET: ColumnOrder =
    &["demand", "source", "target", "role", "traffic", "share_percent", "nodes", "links", "delay"];

/// One path of a demand.
struct PathRow<'a> {
    demand: &'a Demand,
    is_first: bool,
    role: String,
    amount: f64,
    path: Path,
}

fn columns<'a>(problem: &'a Problem, layout: ColumnOrder) -> Columns<'a, PathRow<'a>> {
    let network = &problem.network;
    let mut table = Columns::<PathRow>::new();
    table.add("demand", |row| &row.demand.name);
    table.add("demand once", |row| row.is_first.then_some(&row.demand.name)).titled("demand");
    table.add("source", |row| &network[row.demand.source].name);
    table.add("target", |row| &network[row.demand.target].name);
    table.add("role", |row| row.role.clone());
    table.add("traffic", |row| Amount(row.amount));
    table.add("share_percent", |row| Share { part: row.amount, whole: row.demand.traffic() }).titled("share");
    table.add("nodes", |row| route(problem, &row.path)).titled("path");
    table.add("links", |row| link_names(network, &row.path).join(", "));
    table.add("delay", |row| Some(problem.delay(&row.path)).filter(|delay| delay.is_finite()).map(Amount)).optional();
    table.laid_out(layout, &[PAGE, SHEET])
}

fn link_names<'a>(network: &'a Network, path: &[Hop]) -> Vec<&'a str> {
    path.iter().map(|hop| network[hop.link()].name.text.as_str()).collect()
}

/// The working paths of the largest demands, and the number of all that have traffic.
pub(super) fn of_largest_demands(plan: &Plan) -> (Table, usize) {
    let problem = &plan.problem;
    let routes = Routes::of(problem, &plan.design);
    let mut demands: Vec<DemandId> = problem.demands().filter(|&demand| problem.traffic(demand) > 0.0).collect();
    demands.sort_by(|&a, &b| problem.traffic(b).total_cmp(&problem.traffic(a)));
    let mut rows = Vec::new();
    for &id in demands.iter().take(MAX_LISTED) {
        let flows = routes.flows(id);
        let mut paths = working_paths(&flows);
        paths.sort_by(|a, b| b.0.total_cmp(&a.0));
        for (place, (amount, path)) in paths.into_iter().enumerate() {
            let demand = &problem.network[id];
            rows.push(PathRow { demand, is_first: place == 0, role: String::new(), amount, path: path.clone() });
        }
    }
    (columns(problem, PAGE).table(rows), demands.len())
}

/// Each demand's working paths, then its backups with the failure that they answer.
pub(super) fn sheet(plan: &Plan) -> formats::OutputSheet {
    let problem = &plan.problem;
    let routes = Routes::of(problem, &plan.design);
    let mut rows = Vec::new();
    for (id, demand) in problem.network.demands.iter() {
        let mut add = |role: String, amount: f64, path: &Path| {
            rows.push(PathRow { demand, is_first: false, role, amount, path: path.clone() });
        };
        let flows = routes.flows(id);
        let working = working_paths(&flows);
        let count = routes.path_count(id);
        let role = if count > working.len() as f64 {
            format!("working; with the others it stands for {} paths", number(count))
        } else {
            "working".into()
        };
        for (amount, path) in working {
            add(role.clone(), amount, path);
        }
        for flow in flows.iter() {
            for backup in &flow.backups {
                let role = backup.failed.map(|failed| format!("if {} fails", problem.network.what_fails(failed)));
                add(role.unwrap_or("backup".into()), flow.amount, &backup.path);
            }
        }
    }
    columns(problem, SHEET).sheet("routes", rows)
}

/// How the traffic from one node to another splits under shortest-path routing.
#[derive(Serialize)]
pub(super) struct Split {
    demand: Option<String>,
    source: String,
    target: String,
    traffic: f64,
    /// Where there are too many to list, a few that load the links alike stand for them.
    path_count: f64,
    paths: Vec<PathShare>,
}

#[derive(Serialize)]
struct PathShare {
    /// From 0 to 1.
    share: f64,
    links: Vec<String>,
    route: String,
}

impl Split {
    pub fn of(plan: &Plan, demand: &Demand) -> Self {
        let network = &plan.problem.network;
        let one_unit = Demand { value: 1.0, unit: 1.0, ..demand.clone() };
        let alone = Arc::new(plan.problem.with_demands([one_unit].into_iter().collect()));
        let routes = Routes::of(&alone, &plan.design);
        let paths = alone.demands().flat_map(|id| routes.flows(id).into_owned()).map(|flow| PathShare {
            share: tidy(flow.amount),
            links: link_names(network, &flow.path).into_iter().map(String::from).collect(),
            route: route(&alone, &flow.path),
        });
        Self {
            demand: Some(demand.name.to_string()).filter(|name| !name.is_empty()),
            source: network[demand.source].name.to_string(),
            target: network[demand.target].name.to_string(),
            traffic: tidy(demand.traffic()),
            path_count: alone.demands().map(|id| routes.path_count(id)).sum(),
            paths: paths.collect(),
        }
    }

    pub fn title(&self) -> String {
        let demand = self.demand.as_ref().map_or(String::new(), |name| format!("of {name}, "));
        let paths = if self.paths.is_empty() { "No path" } else { "Paths" };
        let mut title = format!("{paths} {demand}from {} to {}", self.source, self.target);
        if self.path_count > self.paths.len() as f64 {
            title += &format!(": {} in all, which load the links as these do", number(self.path_count));
        }
        title
    }

    /// `None` if there is no path.
    pub fn table(&self) -> Option<Table> {
        let mut table = Columns::<PathShare>::new();
        table.add("path", |path| path.route.clone());
        table.add("links", |path| path.links.join(", "));
        table.add("share", |path| Percent(100.0 * path.share));
        table.add("traffic", |path| Amount(path.share * self.traffic));
        (!self.paths.is_empty()).then(|| table.table(&self.paths))
    }
}
