//! `muc check`.

use super::args::CheckArgs;
use super::{Failure, print, print_json, tell, tell_notes};

pub(super) fn check(args: &CheckArgs) -> Result<(), Failure> {
    let mut judgement = args.problem.setup().judge(&args.network, &args.solution)?;
    tell_notes(judgement.problem());
    if args.failures && !judgement.rank_failures() {
        tell("note: failures are ranked only for a solution that works while nothing has failed");
    }
    if args.json { print_json(&judgement) } else { print(&judgement) }?;
    if judgement.verdict().is_feasible() { Ok(()) } else { Err(Failure::Negative) }
}
