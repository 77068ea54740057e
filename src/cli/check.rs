//! `muc check`.

use std::sync::Arc;

use super::args::CheckArgs;
use super::{Failure, print, tell, tell_notes};
use crate::design::{self, Statistics};
use crate::formats::{Unknown, read_solution};
use crate::report::{json, text};
use crate::solver::Loss;

pub(super) fn check(args: &CheckArgs) -> Result<(), Failure> {
    let problem = args.problem.unrestricted(&args.network)?;
    let unknown = if args.problem.demands.is_some() { Unknown::SkipDemands } else { Unknown::Refuse };
    let solution = read_solution(&problem, &args.solution, unknown)?.0;
    let problem = Arc::new(args.problem.restrict(problem, Some(&solution))?);
    tell_notes(&problem, &text::notes(&problem));
    let (verdict, design) = (design::check(&problem, &solution), solution.design(&problem));
    let statistics = Statistics::of(&problem, &design);
    let failures = (args.failures && verdict.is_feasible()).then(|| {
        let mut losses: Vec<Loss> = Loss::of_each(&problem, &design).collect();
        Loss::rank(&mut losses);
        losses
    });
    if args.failures && failures.is_none() {
        tell("note: failures are ranked only for a feasible solution");
    }
    if args.json {
        print(format!("{:#}\n", json::verdict(&problem, &verdict, &statistics, failures.as_deref())))?;
    } else {
        let failures = failures.map(|losses| text::failures(&problem, &losses)).unwrap_or_default();
        print(text::verdict(&problem, &verdict, &statistics) + &failures)?;
    }
    if verdict.is_feasible() { Ok(()) } else { Err(Failure::Negative) }
}
