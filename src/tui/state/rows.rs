//! What the screen's sortable tables list, and their columns.

use super::changes::ChangedLink;
use super::study::Study;
use crate::design::{Flow, LinkDifference, LinkOrder, totals, working_paths};
use crate::evaluation::{Hit, Loss};
use crate::problem::{DemandId, LinkId, Modules, Name, Network, NodeId, Objective, Path, Problem, Scenario, crosses};
use crate::report::document::Value::{Amount, Figure, Money};
use crate::report::document::{By, Columns};
use crate::report::figures::{difference, modules, money_difference, whole_percent};
use crate::report::links::{self, LinkRow, holdings};
use crate::report::orders::{self, NEW_ROUTE};
use crate::report::{add_link_name, ends, failures, is_just_ends, metrics, route};

pub(in crate::tui) const BY_LOAD: By = By::Figure("load");
pub(in crate::tui) const BY_USAGE: By = By::Figure("usage");
pub(in crate::tui) const BY_NEW_MONEY: By = By::Figure("new money");

/// What a row is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::tui) enum Subject {
    Link(LinkId),
    Demand(DemandId),
    /// Of a node or a risk group.
    Failure(Scenario),
}

impl Subject {
    pub fn of_failure(failed: Scenario) -> Self {
        if let Scenario::Link(link) = failed { Self::Link(link) } else { Self::Failure(failed) }
    }

    /// What would fail.
    pub fn scenario(self) -> Option<Scenario> {
        match self {
            Self::Link(link) => Some(Scenario::Link(link)),
            Self::Failure(failed) => Some(failed),
            Self::Demand(_) => None,
        }
    }

    pub fn name_and_ends(self, network: &Network) -> (&Name, (NodeId, NodeId)) {
        match self {
            Self::Link(link) => (&network[link].name, network.ends(link)),
            Self::Demand(id) => (&network[id].name, (network[id].source, network[id].target)),
            Self::Failure(failed @ Scenario::Node(node)) => (network.name_of(failed), (node, node)),
            Self::Failure(failed) => (
                network.name_of(failed),
                network.ends(network.links().find(|&link| network.cuts(failed, link)).unwrap_or_default()),
            ),
        }
    }
}

pub(in crate::tui) trait Row: Sized {
    /// Those that `s` goes through, from the first.
    const ORDERS: &'static [By];
    fn subject(&self) -> Subject;
    fn columns(study: &Study) -> Columns<'_, Self>;
}

impl Row for LinkRow {
    const ORDERS: &'static [By] =
        &[By::Figure("unused capacity"), BY_USAGE, By::Figure("cost"), BY_LOAD, By::Figure("capacity"), By::File];

    fn subject(&self) -> Subject {
        Subject::Link(self.link)
    }

    fn columns(study: &Study) -> Columns<'_, Self> {
        links::columns(&study.evaluation, links::Medium::Screen)
    }
}

impl Row for Loss {
    const ORDERS: &'static [By] = &[
        By::Figure("traffic lost"),
        By::Figure("traffic hit"),
        By::Figure("traffic rerouted"),
        By::Figure("demands hit"),
        By::File,
    ];

    fn subject(&self) -> Subject {
        Subject::of_failure(self.failed)
    }

    fn columns(study: &Study) -> Columns<'_, Self> {
        failures::columns(study.problem(), failures::SCREEN)
    }
}

/// The columns by which people know a demand. Its name is left out where it only repeats the ends.
pub(in crate::tui) fn demand_columns<'a, R: 'a>(
    problem: &'a Problem,
    name_rank: u8,
    id: fn(&R) -> DemandId,
) -> Columns<'a, R> {
    let network = &problem.network;
    let ends_of = move |row: &R| (network[id(row)].source, network[id(row)].target);
    let name = move |row: &R| Some(&network[id(row)].name).filter(|name| !is_just_ends(network, name, ends_of(row)));
    let mut table = Columns::new();
    table.add("demand", name).rank(name_rank).sorts_by(By::Name);
    table.add("between", move |row| ends(problem, ends_of(row))).rank(0).sorts_by(By::Ends);
    table
}

impl Row for DemandId {
    const ORDERS: &'static [By] = &[
        By::Figure("traffic"),
        By::Figure("number of paths"),
        By::Figure("longest path"),
        By::Figure("delay"),
        By::File,
    ];

    fn subject(&self) -> Subject {
        Subject::Demand(*self)
    }

    fn columns(study: &Study) -> Columns<'_, Self> {
        let problem = study.problem();
        let backups =
            |&id: &Self| paths_of(&study.routes().flows(id)).iter().filter(|(role, ..)| *role != Role::Working).count();
        let main_route = |&id: &Self| {
            let flows = study.routes().flows(id);
            working_paths(&flows).iter().max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, path)| route(problem, path))
        };
        let mut table = demand_columns::<Self>(problem, 3, |&id| id);
        table.add("traffic", |&id| Amount(problem.traffic(id))).rank(0);
        table.add("paths", |&id| Amount(study.routes().path_count(id))).rank(1).sorts_by(By::Figure("number of paths"));
        table
            .add("backups", backups)
            .when(problem.model.survives() && !problem.model.has_metrics())
            .rank(1)
            .sorts_by(By::Figure("number of backups"));
        table.add("longest", |&id| study.routes().longest(id)).rank(2).sorts_by(By::Figure("longest path"));
        table
            .add("ms", |&id| Some(study.routes().delay(id)).filter(|delay| delay.is_finite()).map(Amount))
            .rank(if problem.limits_delay() { 0 } else { 2 })
            .sorts_by(By::Figure("delay"));
        table.add("main route", main_route).rank(4);
        table
    }
}

/// A demand on a link.
pub(in crate::tui) struct Crossing {
    pub link: LinkId,
    pub demand: DemandId,
    pub amount: f64,
    /// Of the link's next step down.
    pub is_in_the_way: bool,
}

impl Row for Crossing {
    const ORDERS: &'static [By] = &[By::Figure("traffic here"), By::Figure("traffic"), By::File];

    fn subject(&self) -> Subject {
        Subject::Demand(self.demand)
    }

    fn columns(study: &Study) -> Columns<'_, Self> {
        let remark = |row: &Self| {
            if row.is_in_the_way {
                "in the way"
            } else if study.routes().flows(row.demand).iter().any(|flow| crosses(&flow.path, row.link)) {
                ""
            } else {
                "backup"
            }
        };
        let mut table = demand_columns::<Self>(study.problem(), 3, |row| row.demand);
        table.add("here", |row| Amount(row.amount)).rank(0).sorts_by(By::Figure("traffic here"));
        table.add("in all", |row| Amount(study.problem().traffic(row.demand))).rank(2).sorts_by(By::Figure("traffic"));
        table.add("", remark).rank(1);
        table
    }
}

impl Row for Hit {
    const ORDERS: &'static [By] =
        &[By::Figure("traffic lost"), By::Figure("traffic hit"), By::Figure("traffic rerouted"), By::File];

    fn subject(&self) -> Subject {
        Subject::Demand(self.demand)
    }

    fn columns(study: &Study) -> Columns<'_, Self> {
        let mut table = demand_columns::<Self>(study.problem(), 1, |hit| hit.demand);
        table.add("hit", |hit| Amount(hit.traffic)).rank(0).sorts_by(By::Figure("traffic hit"));
        table.add("rerouted", |hit| Amount(hit.carried())).rank(0).sorts_by(By::Figure("traffic rerouted"));
        table.add("lost", |hit| Amount(hit.lost())).rank(0).sorts_by(By::Figure("traffic lost"));
        table
    }
}

impl Row for ChangedLink {
    const ORDERS: &'static [By] = &[By::Figure("change in cost"), BY_NEW_MONEY, By::Figure("capacity"), By::File];

    fn subject(&self) -> Subject {
        Subject::Link(self.link)
    }

    /// A row fills either the columns of its order or those of its difference from the baseline.
    fn columns(study: &Study) -> Columns<'_, Self> {
        let problem = study.problem();
        let mut table = Columns::<Self>::new();
        add_link_name(&mut table, problem, |row| row.link);
        add_order_columns(&mut table, problem);
        add_difference_columns(&mut table, problem);
        table
    }
}

fn add_order_columns<'a>(table: &mut Columns<'a, ChangedLink>, problem: &'a Problem) {
    fn having(row: &ChangedLink, part: fn(&LinkOrder) -> &Modules) -> Option<&LinkOrder> {
        row.order.as_ref().filter(|order| row.shows_order && !part(order).is_empty())
    }
    table
        .add("owned", |row| row.shows_order.then(|| holdings(problem, row.link, &problem.existing.owned[row.link])))
        .rank(3);
    table.add("to order", |row| having(row, |order| &order.bought).map(orders::on_link)).rank(0);
    table.add("given up", |row| having(row, |order| &order.given_up).map(|order| modules(&order.given_up))).rank(1);
    table
        .add("new money", |row| having(row, |order| &order.bought).map(|order| Money(order.cost())))
        .rank(0)
        .sort_figure(|row| row.order.as_ref().map_or(-1.0, LinkOrder::cost));
}

fn add_difference_columns<'a>(table: &mut Columns<'a, ChangedLink>, problem: &'a Problem) {
    fn shown(row: &ChangedLink) -> Option<&LinkDifference> {
        row.difference.as_ref().filter(|_| !row.shows_order)
    }
    fn routed(row: &ChangedLink) -> Option<&LinkDifference> {
        row.difference.as_ref().filter(|link| link.metrics != [None, None])
    }
    fn by(figure: fn(&LinkDifference) -> f64) -> impl Fn(&ChangedLink) -> f64 {
        move |row| row.difference.as_ref().map_or(0.0, figure)
    }
    let (is_priced, weight): (bool, fn(&LinkDifference) -> f64) =
        match problem.objective() {
            Objective::Cost => (true, |link| link.cost[1] - link.cost[0]),
            // New metrics come first, and then the usages that they move most.
            Objective::Peak => (false, |link| {
                if link.metrics[0] == link.metrics[1] { (link.usage[1] - link.usage[0]).abs() } else { f64::MAX }
            }),
        };
    let now = |row: &ChangedLink| {
        let held = holdings(problem, row.link, &shown(row)?.after);
        let is_new_route = row.order.as_ref().is_some_and(|order| order.is_new_route);
        Some(if is_new_route { format!("{held}, {NEW_ROUTE}") } else { held })
    };
    let change =
        |[before, after]: [String; 2]| Figure(if before == after { after } else { format!("{before} → {after}") });
    let metrics = move |link: &LinkDifference| change(link.metrics.map(|pair| metrics::in_words(problem, pair)));

    table
        .add("baseline", |row| shown(row).map(|link| holdings(problem, row.link, &link.before)))
        .when(is_priced)
        .rank(1);
    table.add("now", now).when(is_priced).rank(0);
    table
        .add("capacity", |row| shown(row).map(|link| Figure(difference(link.capacity[0], link.capacity[1]))))
        .when(is_priced)
        .rank(3)
        .sort_figure(by(|link| link.capacity[1] - link.capacity[0]));
    table
        .add("cost", |row| shown(row).map(|link| Figure(money_difference(link.cost[0], link.cost[1]))))
        .when(is_priced)
        .rank(0)
        .sorts_by(By::Figure("change in cost"))
        .sort_figure(by(weight));
    table
        .add("metric", move |row| routed(row).map(metrics))
        .rank(0)
        .sort_figure(by(|link| f64::from(link.metrics[0] != link.metrics[1])));
    table
        .add("usage", move |row| routed(row).map(|link| change(link.usage.map(whole_percent))))
        .rank(2)
        .sort_figure(by(|link| link.usage[1]));
}

/// What one of a demand's paths is for.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::tui) enum Role {
    Working,
    /// For this failure, or for any.
    Backup(Option<Scenario>),
}

/// A demand's distinct paths with their amounts: the working ones, then the backups by failure.
pub(in crate::tui) fn paths_of(flows: &[Flow]) -> Vec<(Role, f64, &Path)> {
    let mut backups: Vec<_> = flows
        .iter()
        .flat_map(|flow| flow.backups.iter().map(|backup| (backup.failed, flow.amount, &backup.path)))
        .collect();
    backups.sort_by_key(|&(failed, ..)| failed);
    let by_failure = backups
        .chunk_by(|a, b| a.0 == b.0)
        .map(|same| (Role::Backup(same[0].0), totals(same.iter().map(|&(_, amount, path)| (amount, path)))));
    let groups = [(Role::Working, working_paths(flows))].into_iter().chain(by_failure);
    groups.flat_map(|(role, paths)| paths.into_iter().map(move |(amount, path)| (role, amount, path))).collect()
}
