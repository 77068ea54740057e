//! Builds a small network in code, solves it under an operator's rules, and prints the links and routes.
//!
//! `cargo run --release --no-default-features --example ring`

use muc::{DemandSpec, LinkSpec, Model, Network, Options, Problem, Rules};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let link = |from: &str, to: &str, km: f64| {
        LinkSpec::new(format!("{from}-{to}"), from, to).km(km).module(10.0, km).module(40.0, 2.5 * km)
    };
    let network = Network::builder("ring")
        .node("North")
        .node("East")
        .node("South")
        .node("West")
        .link(link("North", "East", 120.0).risk_group("bridge"))
        .link(link("North", "South", 180.0).risk_group("bridge"))
        .link(link("East", "South", 100.0))
        .link(link("South", "West", 140.0))
        .link(link("West", "North", 110.0))
        .demand(DemandSpec::new("backup", "North", "South", 22.0))
        .demand(DemandSpec::new("voice", "East", "West", 6.0).max_delay(1.5))
        .build()?;

    let rules = Rules::default().survive_groups().max_usage(80.0);
    let plan = muc::solve(&Problem::with_rules(network, Model::default(), rules)?, &Options::default())?;

    println!("cost {}, bound {}: {:?}", plan.cost(), plan.lower_bound(), plan.stop_reason());
    for link in plan.links() {
        println!("{:12} carries up to {:2.0} of {}, for {}", link.name, link.load, link.capacity, link.cost);
    }
    for flow in plan.flows() {
        println!("{} sends {:.1} over {}", flow.demand, flow.amount, flow.path.join(", "));
    }
    Ok(())
}
