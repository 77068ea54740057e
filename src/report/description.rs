//! What was understood of a network's files, before any search.

use petgraph::unionfind::UnionFind;

use super::document::{Block, Columns, Document};
use super::figures::{counted, in_currency, in_traffic_unit, money, number};
use super::text::{self, lengths, range};
use crate::formats::some_of;
use crate::problem::{Coordinates, Link, Problem, Reading, Scenario};

/// So many names stand in a list.
const MAX_NAMES: usize = 10;

fn figures(problem: &Problem) -> Vec<(&'static str, Option<String>)> {
    let network = &problem.network;
    let links = || network.graph.edge_weights();
    let of_traffic =
        |values: &mut dyn Iterator<Item = f64>| range(values, number, |most| in_traffic_unit(network, most));
    let of_money = |values: &mut dyn Iterator<Item = f64>| range(values, money, |most| in_currency(network, most));
    let with_count =
        |range: Option<String>, count: usize| range.map(|range| format!("{range}, on {}", counted(count, "link")));
    let on_links = |figure: fn(&Link) -> f64, range: &dyn Fn(&mut dyn Iterator<Item = f64>) -> Option<String>| {
        let figures = || links().map(figure).filter(|&figure| figure > 0.0);
        with_count(range(&mut figures()), figures().count())
    };
    let modules = || links().flat_map(|link| &link.modules);
    let placed = network.graph.node_weights().filter(|node| node.position.is_some()).count();
    let kind = match network.coordinates() {
        Coordinates::LongitudeLatitude => "longitude and latitude",
        Coordinates::LatitudeLongitude => "latitude and longitude",
        Coordinates::Kilometres => "kilometres on a plane",
        Coordinates::Pixels => "a drawing's, which give no lengths",
    };
    vec![
        ("demands", of_traffic(&mut problem.demands().map(|demand| problem.traffic(demand)))),
        (
            "periods",
            network.periods.as_ref().and_then(|periods| {
                let totals = of_traffic(&mut periods.names().ids().map(|period| network.traffic_in(periods, period)))?;
                Some(format!("{}, with {totals} in all", some_of(periods.names().values(), 3)))
            }),
        ),
        ("modules", of_traffic(&mut modules().map(|module| module.capacity))),
        ("prices", of_money(&mut modules().map(|module| module.cost))),
        ("pre-installed", on_links(|link| link.preinstalled, &of_traffic)),
        ("setup costs", on_links(|link| link.setup_cost, &of_money)),
        ("routing costs", on_links(|link| link.routing_cost, &|values| range(values, number, number))),
        ("lengths", with_count(lengths(problem), network.lengths().values().flatten().count())),
        ("delays", range(network.delays().values().flatten().copied(), number, |most| format!("{} ms", number(most)))),
        ("positions", (placed > 0).then(|| format!("{kind}, of {}", counted(placed, "node")))),
        ("risk groups", (network.risk_groups.len() > 0).then(|| some_of(network.risk_groups.values(), MAX_NAMES))),
    ]
}

fn obstacles(problem: &Problem) -> Vec<String> {
    let network = &problem.network;
    let mut pieces = UnionFind::new(network.node_count());
    let mut is_linked = network.per_node(|_| false);
    for (source, target) in problem.links().filter(|&link| problem.is_usable(link)).map(|link| network.ends(link)) {
        pieces.union(source.index(), target.index());
        is_linked[source] = true;
        is_linked[target] = true;
    }
    let list = |names: Vec<String>, noun: &str, what: &str| {
        (!names.is_empty()).then(|| format!("{} {what}: {}", counted(names.len(), noun), some_of(&names, MAX_NAMES)))
    };
    let isolated = network.nodes().filter(|&node| !is_linked[node]).map(|node| network[node].name.to_string());
    let useless = problem.links().filter(|&link| !problem.is_usable(link)).map(|link| network[link].name.to_string());
    let apart = network
        .demands
        .values()
        .filter(|demand| demand.value > 0.0 && !pieces.equiv(demand.source.index(), demand.target.index()));
    let with_all_failures =
        problem.changed_to(problem.model, problem.rules.survive_nodes().where_possible(), problem.task);
    let mut fatal = Vec::from_iter(with_all_failures.as_ref().unwrap_or(problem).where_possible().cut_off_traffic());
    fatal.sort_by(|a, b| b.1.total_cmp(&a.1));
    let cutting = |is_of_kind: fn(Scenario) -> bool| {
        let named = |&(failed, lost): &(Scenario, f64)| {
            format!("{} ({})", network.name_of(failed), in_traffic_unit(network, lost))
        };
        fatal.iter().filter(|&&(failed, _)| is_of_kind(failed)).map(named).collect()
    };
    let cuts = "whose failure cuts traffic off, whatever is built";
    let found = [
        list(isolated.collect(), "isolated node", "with no link that could carry traffic"),
        list(useless.collect(), "link", "with no capacity, and none to buy"),
        list(apart.map(|demand| demand.name.to_string()).collect(), "demand", "with no path, so that no design exists"),
        list(cutting(|failed| matches!(failed, Scenario::Link(_))), "bridge", cuts),
        list(cutting(|failed| matches!(failed, Scenario::Node(_))), "node", cuts),
        list(cutting(|failed| matches!(failed, Scenario::Group(_))), "risk group", cuts),
    ];
    found.into_iter().flatten().collect()
}

impl Problem {
    /// What `muc describe` prints: the figures, what each column was taken for, what was converted, assumed or left out,
    /// and what stands in a design's way.
    pub fn description(&self) -> String {
        let mut document = Document::default();
        document.add_untitled([Block::Paragraph(text::heading(self))]);
        let lines = figures(self).into_iter().filter_map(|(label, figures)| Some(format!("{label:14} {}", figures?)));
        document.add_untitled(lines.map(Block::Paragraph));

        let mut table = Columns::<Reading>::new();
        table.add("file", |reading| reading.file.clone());
        table.add("heading", |reading| reading.heading.clone());
        table.add("taken for", |reading| reading.column);
        let readings =
            table.table(self.network.provenance.readings.iter().filter(|reading| !reading.heading.is_empty()));
        if !readings.is_empty() {
            document.add_untitled([Block::Table(readings)]);
        }
        for (title, items) in
            [("Converted, assumed or left out", text::notes(self)), ("In a design's way", obstacles(self))]
        {
            let nothing = if items.is_empty() { ": nothing" } else { "" };
            document.add(format!("{title}{nothing}"), [Block::List(items)]);
        }
        document.to_string()
    }
}
