//! CSV text, and the files that hold a whole network.

use super::sheet::FORMULA_STARTS;
use crate::problem::{Link, Network};

/// A CSV file. A cell that a spreadsheet would run as a formula gets an apostrophe in front, which our reader drops.
pub(crate) fn table(header: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let guarded = |cell: String| {
        let is_number = cell.starts_with('-') && cell.parse::<f64>().is_ok_and(f64::is_finite);
        if cell.trim_start_matches('\'').starts_with(FORMULA_STARTS) && !is_number { format!("'{cell}") } else { cell }
    };
    let mut writer = csv::Writer::from_writer(Vec::new());
    // Writing to memory cannot fail.
    _ = writer.write_record(header);
    rows.into_iter().for_each(|row| _ = writer.write_record(row.into_iter().map(guarded)));
    String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
}

/// Each file's name and text.
pub(crate) fn network_tables(network: &Network) -> [(&'static str, String); 5] {
    let nodes = network.graph.node_weights().map(|node| {
        let (x, y) = node.position.map(|(x, y)| (x.to_string(), y.to_string())).unwrap_or_default();
        vec![node.name.text.clone(), x, y]
    });
    let links = network.links().flat_map(|id| {
        let Link { name, preinstalled, preinstalled_cost, routing_cost, setup_cost, modules } = &network[id];
        let (source, target) = network.ends(id);
        let mut offers: Vec<_> =
            modules.iter().map(|module| [module.capacity.to_string(), module.cost.to_string()]).collect();
        offers.resize(offers.len().max(1), Default::default());
        offers.into_iter().map(move |offer| {
            let names = [name, &network[source].name, &network[target].name].map(ToString::to_string);
            [&names[..], &offer, &[preinstalled, preinstalled_cost, setup_cost, routing_cost].map(f64::to_string)]
                .concat()
        })
    });
    let demands = network.demands.values().map(|demand| {
        let names = [&demand.name, &network[demand.source].name, &network[demand.target].name].map(ToString::to_string);
        let hops = demand.max_hops.map(|hops| hops.to_string()).unwrap_or_default();
        [names, [demand.value.to_string(), demand.unit.to_string(), hops]].concat()
    });
    let paths = network.demands.values().flat_map(|demand| {
        let steps = demand.paths.iter().flat_map(|path| path.links.iter().map(move |&link| (path, link)));
        steps.map(|(path, link)| vec![demand.name.to_string(), path.id.clone(), network[link].name.to_string()])
    });
    let meta = network.meta.iter().map(|(key, text)| vec![key.clone(), text.clone()]);
    let link_header = [
        "link",
        "source",
        "target",
        "capacity",
        "cost",
        "preinstalled",
        "preinstalled_cost",
        "setup_cost",
        "routing_cost",
    ];
    [
        ("nodes.csv", table(&["node", "longitude", "latitude"], nodes)),
        ("links.csv", table(&link_header, links)),
        ("demands.csv", table(&["demand", "source", "target", "value", "unit", "max_hops"], demands)),
        ("paths.csv", table(&["demand", "path", "link"], paths)),
        ("meta.csv", table(&["key", "value"], meta)),
    ]
}
