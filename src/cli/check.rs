//! `muc check`.

use std::sync::Arc;

use super::args::CheckArgs;
use super::{Failure, print, tell, tell_notes};
use crate::design::{self, Statistics};
use crate::formats::{Unknown, read_solution};
use crate::report::figures::tidy;
use crate::report::{json, text};
use crate::solver::{Loss, Rerouting};

pub(super) fn check(args: &CheckArgs) -> Result<(), Failure> {
    let problem = args.problem.unrestricted(&args.network)?;
    let unknown = if args.problem.demands.is_some() { Unknown::SkipDemands } else { Unknown::Refuse };
    let solution = read_solution(&problem, &args.solution, unknown)?.0;
    let mut problem = args.problem.restrict(problem, Some(&solution))?;
    if problem.rules.horizon.is_some() {
        return Err(
            "a solution file holds one year of a plan; check it with that year's --scale-demands, and no --years"
                .into(),
        );
    }
    // Under a budget, a solution is judged at the factor on all demands that it routes.
    let scale = problem.rules.budget.map(|_| tidy(solution.demand_scale(&problem)));
    if let Some(scale) = scale {
        problem = problem.scaled(scale)?;
    }
    let problem = Arc::new(problem);
    tell_notes(&problem, &text::notes(&problem));
    let (verdict, design) = (design::check(&problem, &solution), solution.design(&problem));
    let statistics = Statistics::of(&problem, &design);
    let works = verdict.details().iter().all(|violation| violation.failure.is_some());
    let failures = (args.failures && works).then(|| {
        let asked = Loss::worth_asking(&problem, &design, &problem.scenarios).into_iter();
        let mut losses: Vec<Loss> = asked.map(|failed| Loss::of(&problem, &design, failed, Rerouting::Best)).collect();
        Loss::rank(&mut losses);
        losses
    });
    if args.failures && failures.is_none() {
        tell("note: failures are ranked only for a solution that works while nothing has failed");
    }
    if args.json {
        print(format!("{:#}\n", json::verdict(&problem, &verdict, &statistics, scale, failures.as_deref())))?;
    } else {
        let failures = failures.map(|losses| text::failures(&problem, &losses)).unwrap_or_default();
        print(text::verdict(&problem, &verdict, &statistics) + &failures)?;
    }
    if verdict.is_feasible() { Ok(()) } else { Err(Failure::Negative) }
}
