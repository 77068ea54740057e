//! `muc check`.

use std::sync::Arc;

use super::args::CheckArgs;
use super::{Failure, print, tell, tell_notes};
use crate::design::{self, Statistics};
use crate::formats::{Unknown, read_solution};
use crate::report::{json, text};
use crate::solver::Impact;

pub(super) fn check(args: &CheckArgs) -> Result<(), Failure> {
    let problem = args.problem.unrestricted(&args.network)?;
    let unknown = if args.problem.demands.is_some() { Unknown::SkipDemands } else { Unknown::Refuse };
    let solution = read_solution(&problem, &args.solution, unknown)?.0;
    let problem = Arc::new(args.problem.restrict(problem, Some(&solution))?);
    tell_notes(&problem, &text::notes(&problem));
    let (verdict, design) = (design::check(&problem, &solution), solution.design(&problem));
    let statistics = Statistics::of(&problem, &design);
    let failures = (args.failures && verdict.is_feasible()).then(|| {
        let installed = problem.links().filter(|&link| problem.level_of(link, &design.modules[link]).capacity > 0.0);
        let mut impacts: Vec<Impact> = installed.map(|link| Impact::of(&problem, &design, link)).collect();
        impacts.sort_by(|a, b| b.lost().total_cmp(&a.lost()).then(b.traffic().total_cmp(&a.traffic())));
        impacts
    });
    if args.failures && failures.is_none() {
        tell("note: failures are ranked only for a feasible solution");
    }
    if args.json {
        print(format!("{:#}\n", json::verdict(&problem, &verdict, &statistics, failures.as_deref())))?;
    } else {
        let failures = failures.map(|impacts| text::failures(&problem, &impacts)).unwrap_or_default();
        print(text::verdict(&problem, &verdict, &statistics) + &failures)?;
    }
    if verdict.is_feasible() { Ok(()) } else { Err(Failure::Negative) }
}
