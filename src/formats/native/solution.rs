//! Solutions in the native format.

use std::fmt::Write;

use super::tokens::Tokens;
use super::{SOLUTION_SECTIONS, header, link_list};
use crate::design::{Solution, State};
use crate::formats::solution::{SolutionBuilder, period_ids, state_name};
use crate::formats::source::Source;
use crate::formats::{Kind, ReadError, SolutionHeader};
use crate::problem::Problem;

pub(in crate::formats) fn read_solution(source: &Source, builder: &mut SolutionBuilder) -> Result<(), ReadError> {
    let mut tokens = Tokens::new(source, Kind::Solution)?;
    while let Some((section, state)) = tokens.section(&SOLUTION_SECTIONS)? {
        let state = builder.state(state)?;
        if section == "METRICS" {
            builder.begin_metrics();
        }
        let mut periods = Vec::new();
        while let Some(id) = tokens.item()? {
            if section == "PERIODS" {
                periods.push(id);
            } else if section == "ROUTINGS" {
                tokens.open()?;
                let mut flows = Vec::new();
                while let Some(value) = tokens.item()? {
                    flows.push((value, tokens.list()?));
                }
                builder.routing(state, id, &flows)?;
            } else if section == "METRICS" {
                builder.metrics(id, &tokens.list()?)?;
            } else {
                builder.configuration(id, &tokens.pairs("a capacity and a count for each module")?)?;
            }
        }
        if section == "PERIODS" {
            builder.begin_periods(&periods)?;
        }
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
    if let Some(metrics) = &solution.metrics {
        text += ")\n\n# link ( metric reverseMetric )\nMETRICS (\n";
        for (link, [along, against]) in metrics.iter().filter_map(|(link, metrics)| Some((link, (*metrics)?))) {
            _ = writeln!(text, "  {} ( {along} {against} )", network[link].name.id);
        }
    }
    for (periods, states) in solution.sections() {
        if !periods.is_empty() {
            text += ")\n\n# in these periods, the demands that follow travel otherwise\nPERIODS (\n";
            for line in periods.chunks(6) {
                _ = writeln!(text, "  {}", Vec::from_iter(period_ids(network, line)).join(" "));
            }
        }
        for (state, routings) in states {
            let state = if state == State::Normal { String::new() } else { format!("{} ", state_name(network, state)) };
            _ = write!(text, ")\n\nROUTINGS {state}(\n");
            for (demand, routing) in routings {
                _ = writeln!(text, "  {} (", network[demand].name.id);
                for (flow, links) in routing {
                    _ = writeln!(text, "    {flow} {}", link_list(network, links));
                }
                text += "  )\n";
            }
        }
    }
    text + ")\n"
}
