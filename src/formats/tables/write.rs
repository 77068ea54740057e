//! Tables to write, as CSV text or as sheets, and those that hold a whole network.

use super::Subject;
use super::lines::{FORMULA_STARTS, Line};
use crate::formats::grid::{Grid, GridCell};
use crate::problem::{Demand, Link, Name, Network, PriceList};

const NODE_HEADER: [&str; 4] = ["node", "longitude", "latitude", "weight"];
const LINK_HEADER: [&str; 18] = [
    "link",
    "source",
    "target",
    "capacity",
    "cost",
    "preinstalled",
    "preinstalled_cost",
    "setup_cost",
    "routing_cost",
    "km",
    "delay",
    "metric",
    "reverse_metric",
    "interface",
    "reverse_interface",
    "new_route",
    "reverse_preinstalled",
    "reverse_link",
];
const DEMAND_HEADER: [&str; 8] = ["demand", "source", "target", "value", "unit", "max_hops", "max_delay", "period"];
const PATH_HEADER: [&str; 3] = ["demand", "path", "link"];
const RISK_HEADER: [&str; 2] = ["group", "link"];

/// Whether muc could have written a table with this header. Its names are then taken letter for letter.
pub(super) fn is_own_header(header: &Line) -> bool {
    let always = [&NODE_HEADER[..3], &LINK_HEADER[..9], &DEMAND_HEADER[..6], &PATH_HEADER, &RISK_HEADER];
    always.iter().any(|own| header.texts().take(own.len()).eq(own.iter().copied()))
}

pub(crate) struct OutputSheet {
    pub name: &'static str,
    pub header: Vec<&'static str>,
    pub rows: Vec<Vec<Cell>>,
}

#[derive(Clone)]
pub(crate) enum Cell {
    Text(String),
    /// Shown as it is.
    Number(f64),
    /// Shown with its thousands grouped, and the decimals that its column needs.
    Figure(f64),
    /// The same, with two decimals at least.
    Money(f64),
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl From<&Name> for Cell {
    fn from(name: &Name) -> Self {
        Self::Text(name.text.clone())
    }
}

impl From<f64> for Cell {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

impl From<Option<f64>> for Cell {
    fn from(number: Option<f64>) -> Self {
        number.map_or("".into(), Self::Number)
    }
}

/// Text that a spreadsheet would run as a formula gets an apostrophe in front, which our reader drops.
fn guarded(text: &str) -> String {
    let is_number = text.starts_with('-') && text.parse::<f64>().is_ok_and(f64::is_finite);
    if text.trim_start_matches('\'').starts_with(FORMULA_STARTS) && !is_number {
        format!("'{text}")
    } else {
        text.into()
    }
}

impl OutputSheet {
    pub fn new(name: &'static str, header: &[&'static str], rows: impl IntoIterator<Item = Vec<Cell>>) -> Self {
        Self { name, header: header.into(), rows: rows.into_iter().collect() }
    }

    /// Drops those of the last `optional` columns that are empty.
    pub fn trimmed(mut self, optional: usize) -> Self {
        for column in (self.header.len() - optional..self.header.len()).rev() {
            if self.rows.iter().all(|row| matches!(&row[column], Cell::Text(text) if text.is_empty())) {
                self.header.remove(column);
                for row in &mut self.rows {
                    row.remove(column);
                }
            }
        }
        self
    }

    /// What a reader would find in it.
    pub(in crate::formats) fn into_grid(self) -> Grid {
        let read = |cell: Cell| match cell {
            Cell::Text(text) => GridCell::of_text(text),
            Cell::Number(number) | Cell::Figure(number) | Cell::Money(number) => GridCell::of_number(number),
        };
        let header = self.header.into_iter().map(GridCell::of_text).collect();
        let rows = self.rows.into_iter().map(|row| row.into_iter().map(read).collect());
        Grid::of_cells([header].into_iter().chain(rows))
    }

    pub fn csv_text(&self) -> String {
        let text = |cell: &Cell| match cell {
            Cell::Text(text) => guarded(text),
            Cell::Number(number) | Cell::Figure(number) | Cell::Money(number) => number.to_string(),
        };
        let mut writer = csv::Writer::from_writer(Vec::new());
        // Writing to memory cannot fail.
        _ = writer.write_record(&self.header);
        for row in &self.rows {
            _ = writer.write_record(row.iter().map(text));
        }
        String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
    }
}

/// A row for each demand in each period.
fn demand_table(network: &Network) -> OutputSheet {
    let row = |demand: &Demand, value: f64, period: Cell| {
        let names = [&demand.name, &network[demand.source].name, &network[demand.target].name].map(Cell::from);
        let figures = [Some(value), Some(demand.unit), demand.max_hops.map(|hops| hops as f64), demand.max_delay];
        [&names[..], &figures.map(Cell::from), &[period]].concat()
    };
    let rows: Vec<_> = match &network.periods {
        None => network.demands.values().map(|demand| row(demand, demand.value, "".into())).collect(),
        Some(periods) => (periods.names().iter())
            .flat_map(|(period, name)| {
                network.demands.iter().map(move |(id, demand)| row(demand, periods.value(period, id), name.into()))
            })
            .collect(),
    };
    OutputSheet::new(Subject::Demands.name(), &DEMAND_HEADER, rows).trimmed(2)
}

/// The tables of prices, risks and paths are left out if they are empty.
pub(crate) fn network_tables(network: &Network) -> Vec<OutputSheet> {
    let nodes = network.graph.node_weights().map(|node| {
        let (x, y) = node.position.unzip();
        vec![(&node.name).into(), x.into(), y.into(), node.weight.into()]
    });
    let links = network.links().flat_map(|id| {
        let Link {
            name,
            reverse_name,
            preinstalled_cost,
            routing_cost,
            setup_cost,
            modules,
            km,
            delay,
            metrics,
            interfaces,
            is_new_route,
            ..
        } = &network[id];
        let (source, target) = network.ends(id);
        let [along, against] = network[id].capacities();
        let mut offers: Vec<_> = modules.iter().map(|module| [Some(module.capacity), Some(module.cost)]).collect();
        offers.resize(offers.len().max(1), [None; 2]);
        offers.into_iter().map(move |offer| {
            let names = [name, &network[source].name, &network[target].name].map(Cell::from);
            let figures = [along, *preinstalled_cost, *setup_cost, *routing_cost].map(Cell::from);
            let metrics = [0, 1].map(|way| metrics.map(|metrics| f64::from(metrics[way])).into());
            let interfaces = interfaces.each_ref().map(|name| name.as_deref().unwrap_or_default().into());
            [
                &names[..],
                &offer.map(Cell::from),
                &figures,
                &[*km, *delay].map(Cell::from),
                &metrics,
                &interfaces,
                &[if *is_new_route { "yes" } else { "" }.into()],
                &[(against != along).then_some(against).into(), reverse_name.as_deref().unwrap_or_default().into()],
            ]
            .concat()
        })
    });
    let paths = network.demands.values().flat_map(|demand| {
        let steps = demand.paths.iter().flat_map(|path| path.links.iter().map(move |&link| (path, link)));
        steps.map(|(path, link)| vec![(&demand.name).into(), path.id.as_str().into(), (&network[link].name).into()])
    });
    let meta = network.meta_for_tables().into_iter().map(|(key, text)| vec![Cell::Text(key), Cell::Text(text)]);
    let always = [
        OutputSheet::new(Subject::Nodes.name(), &NODE_HEADER, nodes).trimmed(1),
        OutputSheet::new(Subject::Links.name(), &LINK_HEADER, links).trimmed(9),
        demand_table(network),
    ];
    let mut risks: Vec<_> =
        network.links().flat_map(|link| network[link].risks.iter().map(move |&group| (group, link))).collect();
    risks.sort();
    let risks =
        risks.into_iter().map(|(group, link)| vec![(&network.risk_groups[group]).into(), (&network[link].name).into()]);
    let prices = network.prices.iter().flat_map(|PriceList { modules, setup }| {
        let setup = [setup.fixed, setup.per_km].map(|cost| Cell::from((cost > 0.0).then_some(cost)));
        modules.iter().map(move |&(capacity, price)| {
            [&[capacity, price.fixed, price.per_km].map(Cell::from)[..], &setup].concat()
        })
    });
    let price_header = ["capacity", "cost", "cost_per_km", "setup_cost", "setup_cost_per_km"];
    let optional = [
        OutputSheet::new(Subject::Prices.name(), &price_header, prices).trimmed(2),
        OutputSheet::new(Subject::Risks.name(), &RISK_HEADER, risks),
        OutputSheet::new(Subject::Paths.name(), &PATH_HEADER, paths),
        OutputSheet::new(Subject::Meta.name(), &["key", "value"], meta),
    ];
    always.into_iter().chain(optional.into_iter().filter(|table| !table.rows.is_empty())).collect()
}
