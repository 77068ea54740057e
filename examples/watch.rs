//! Watches MUC's steps, stops the search after five savings, and goes on from that design with the deep search.
//!
//! `cargo run --release --no-default-features --example watch [NETWORK]`

use std::ops::ControlFlow;
use std::time::Duration;

use muc::{Attempt, Network, Options, Problem, Syntax};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let network = Network::open(std::env::args().nth(1).unwrap_or("iberia".into()))?;
    let model = network.model();
    let problem = Problem::new(network, model)?;

    let mut savings = 0;
    let early = muc::solve_watching(&problem, &Options::default(), |event| {
        if let Some(Attempt { link, unused, saving: Some(saving), .. }) = event.attempt() {
            println!("{link} had {unused} unused: saved {saving}, down to {}", event.cost());
            savings += 1;
        }
        if savings < 5 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    })?;
    println!("{:?} at {}", early.stop_reason(), early.cost());

    let options = Options::default().start_from(early.solution(Syntax::Native)?).time_limit(Duration::from_secs(1));
    let plan = muc::solve(&problem, &options)?;
    println!("a second later: {}, and no design costs less than {}", plan.cost(), plan.lower_bound());
    Ok(())
}
