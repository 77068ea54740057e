//! Solutions in the native format.

use std::fmt::Write;

use super::tokens::Tokens;
use super::{SOLUTION_SECTIONS, header, link_list};
use crate::design::{PathFlows, Solution, State};
use crate::formats::solution::{SolutionBuilder, links_with_metrics, period_ids, state_name};
use crate::formats::source::Source;
use crate::formats::{Kind, ReadError, SolutionHeader};
use crate::problem::{DemandId, Network, Problem};

pub(in crate::formats) fn read_solution(source: &Source, builder: &mut SolutionBuilder) -> Result<(), ReadError> {
    let mut tokens = Tokens::new(source, Kind::Solution)?;
    while let Some((section, state)) = tokens.section(&SOLUTION_SECTIONS)? {
        let state = builder.state(state)?;
        match section {
            "ROUTINGS" => read_routings(&mut tokens, state, builder)?,
            "METRICS" => {
                builder.begin_metrics();
                while let Some(link) = tokens.item()? {
                    builder.metrics(link, &tokens.list()?)?;
                }
            }
            "PERIODS" => {
                let mut periods = Vec::new();
                while let Some(period) = tokens.item()? {
                    periods.push(period);
                }
                builder.begin_periods(&periods)?;
            }
            _ => {
                while let Some(link) = tokens.item()? {
                    builder.configuration(link, &tokens.pairs("a capacity and a count for each module")?)?;
                }
            }
        }
    }
    Ok(())
}

fn read_routings(tokens: &mut Tokens, state: Option<State>, builder: &mut SolutionBuilder) -> Result<(), ReadError> {
    while let Some(demand) = tokens.item()? {
        tokens.open()?;
        let mut flows = Vec::new();
        while let Some(value) = tokens.item()? {
            flows.push((value, tokens.list()?));
        }
        builder.routing(state, demand, &flows)?;
    }
    Ok(())
}

pub(in crate::formats) fn solution_text(problem: &Problem, solution: &Solution) -> String {
    let network = &problem.network;
    let mut text = header(Kind::Solution);
    for comment in SolutionHeader::comments(problem) {
        _ = writeln!(text, "# {comment}");
    }
    text += "\nLINK-CONFIGURATIONS (\n";
    for (link, installed) in solution.installed.iter() {
        let modules: String =
            installed.iter().flatten().map(|(capacity, count)| format!("{capacity} {count} ")).collect();
        _ = writeln!(text, "  {} ( {modules})", network[link].name.id);
    }
    text += ")\n";
    if let Some(metrics) = &solution.metrics {
        text += "\n# link ( metric reverseMetric )\nMETRICS (\n";
        for (link, [along, against]) in links_with_metrics(metrics) {
            _ = writeln!(text, "  {} ( {along} {against} )", network[link].name.id);
        }
        text += ")\n";
    }
    for (periods, states) in solution.sections() {
        if !periods.is_empty() {
            text += "\n# in these periods, the demands that follow travel otherwise\nPERIODS (\n";
            for line in periods.chunks(6) {
                _ = writeln!(text, "  {}", Vec::from_iter(period_ids(network, line)).join(" "));
            }
            text += ")\n";
        }
        for (state, routings) in states {
            write_routings(&mut text, network, state, &routings);
        }
    }
    text
}

fn write_routings(text: &mut String, network: &Network, state: State, routings: &[(DemandId, &PathFlows)]) {
    let state = if state == State::Normal { String::new() } else { format!("{} ", state_name(network, state)) };
    _ = writeln!(text, "\nROUTINGS {state}(");
    for &(demand, routing) in routings {
        _ = writeln!(text, "  {} (", network[demand].name.id);
        for (flow, links) in routing {
            _ = writeln!(text, "    {flow} {}", link_list(network, links));
        }
        *text += "  )\n";
    }
    *text += ")\n";
}
