//! Opens a Topology Zoo file with a price list, forbids a link, solves, ranks the failures and writes the report.
//!
//! `cargo run --release --no-default-features --example topology -- Geant2012.gml prices.csv report.html`
//!
//! With no arguments it takes a small file of the same layout, and writes to a temporary folder.

use std::path::{Path, PathBuf};
use std::time::Duration;

use muc::{Model, Network, Options, Problem, ReadOptions, Report};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (data, folder) = (Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/data"), tempfile::tempdir()?);
    let mut arguments = std::env::args_os().skip(1).map(PathBuf::from);
    let [topology, prices, page] = [data.join("Alps.gml"), data.join("prices.csv"), folder.path().join("report.html")]
        .map(|default| arguments.next().unwrap_or(default));

    let mut added = ReadOptions::default();
    (added.prices, added.gravity) = (Some(prices), Some(500.0));
    let network = Network::open_with(topology, &added)?;
    let first = network.list_links().into_iter().next().ok_or("the network has no link")?;
    let problem = Problem::new(network, Model::default())?.forbid(&first.name)?;
    problem.notes().iter().for_each(|note| println!("note: {note}"));

    let report = Report::of(muc::solve(&problem, &Options::default().time_limit(Duration::from_secs(2)))?);
    print!("{}", report.summary());
    for failure in report.plan().failures().iter().take(3) {
        println!("without {}, {:.1} of traffic is lost", failure.link.as_deref().unwrap_or_default(), failure.lost);
    }
    report.save(&page)?;
    println!("wrote {}", page.display());
    Ok(())
}
