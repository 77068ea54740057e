//! A step of MUC, in plain words: what it tried, with the sums, and what moved or stood in the way.

use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::names::link_name;
use super::step_lines::{by, change};
use super::surface::Lines;
use crate::design::Flow;
use crate::problem::{Path, Problem, Scenario};
use crate::report::figures::{counted, modules, money, number};
use crate::report::{ends, route};
use crate::run::Moment;
use crate::solver::{Attempt, Detour, Hindrance, Move, Moves, Outcome, PromisingLink, SecondRoutes};
use crate::tui::state::{Role, Study, paths_of};
use crate::tui::theme::{BROKEN, COST, NOTICE, QUIET, ROUTE, STEP, STRONG};

/// More demands than this would slow the drawing of each frame.
const MAX_LISTED: usize = 500;

/// For a row of a table.
pub(super) fn verdict(attempt: &Attempt) -> &'static str {
    match &attempt.outcome {
        Outcome::NoRoom { hindrance: Some(hindrance), .. } if lacks_routes(hindrance) => "failed: no route",
        Outcome::NoRoom { .. } => "failed: no room",
        Outcome::NoSaving { .. } => "failed: no saving",
        Outcome::Saved { moves, .. } => match moves.last() {
            Some(Move::DeleteModule { .. }) => "DeleteModule",
            Some(Move::Demands { .. }) => "Demand move",
            _ => "cheaper modules",
        },
    }
}

/// Whether the moves would have failed on empty links, too.
fn lacks_routes(hindrance: &Hindrance) -> bool {
    matches!(hindrance.detour, None | Some(Detour::Missing | Detour::TooLong(_)))
        && matches!(hindrance.second_routes, None | Some(SecondRoutes::TooFew { .. }))
}

fn is_full(problem: &Problem, attempt: &Attempt) -> bool {
    attempt.unused <= problem.tolerance.max(attempt.capacity * 1e-12)
}

/// A title, and the lines under it.
pub(super) fn tell(problem: &Problem, attempt: &Attempt, moment: &Moment) -> (String, Lines) {
    let mut lines = vec![choice(problem, attempt)];
    let verdict = match &attempt.outcome {
        Outcome::Saved { moves, saving } => {
            lines.push(gain(attempt, *saving, moment));
            for made in moves {
                let sum = excess(attempt).filter(|_| !matches!(made, Move::CheaperModules));
                lines.extend(sum.map(|sum| format!("Load {sum}").into()));
                lines.push(of_move(problem, made));
            }
            format!("saves {}", money(*saving))
        }
        Outcome::NoRoom { flow, hindrance } => {
            lines.extend(trial(problem, attempt));
            lines.extend(match hindrance {
                Some(hindrance) => {
                    let detour = hindrance.detour.as_ref();
                    let routes = hindrance.second_routes;
                    let hops = attempt.extra_hops;
                    let detour = detour.map(|detour| of_detour(problem, detour, hindrance.failed, *flow, hops));
                    as_tried(attempt, detour, routes.map(|routes| of_second_routes(problem, routes, *flow, hops)))
                }
                None => vec!["The search was stopped before that flow had found room.".into()],
            });
            "fails".into()
        }
        Outcome::NoSaving { tried, extra } => {
            let undone = format!("Undone: the longer routes cost {} more than is saved.", money(*extra));
            lines.extend(
                trial(problem, attempt).into_iter().chain([of_move(problem, tried), Line::styled(undone, STRONG)]),
            );
            "fails".into()
        }
    };
    (format!("Promising link: {verdict}"), lines)
}

/// What is said of DeleteModule and of the Demand move, in the order in which they were tried.
fn as_tried<T>(attempt: &Attempt, of_delete: Option<T>, of_demand: Option<T>) -> Vec<T> {
    let both =
        if attempt.heuristic.moves == Moves::DemandFirst { [of_demand, of_delete] } else { [of_delete, of_demand] };
    both.into_iter().flatten().collect()
}

/// Why it is this link's turn.
fn choice(problem: &Problem, attempt: &Attempt) -> Line<'static> {
    let usable = if problem.rules.max_usage.is_some() { " usable" } else { "" };
    let [capacity, load, unused] = [attempt.capacity, attempt.capacity - attempt.unused, attempt.unused].map(number);
    let why = match attempt.heuristic.promising_link {
        PromisingLink::MostUnused if attempt.has_most_unused => "the most of all",
        PromisingLink::MostUnused => "the most of the untried",
        PromisingLink::LeastUsed => "the largest share of the untried",
        PromisingLink::MostSaving => "and the most to save of the untried",
        PromisingLink::Random => "picked at random",
    };
    let words = if is_full(problem, attempt) {
        format!(": all {capacity}{usable} is used, but traffic may fit elsewhere.")
    } else {
        format!(": {capacity}{usable} − load {load} = {unused} unused, {why}.")
    };
    Line::from(vec![Span::styled(link_name(problem, attempt.link), STEP), words.into()])
}

/// The modules that a failed step tried.
fn trial(problem: &Problem, attempt: &Attempt) -> Option<Line<'static>> {
    let bought = problem.modules_for(attempt.link, attempt.smaller?);
    let bought = match (problem.network[attempt.link].preinstalled, bought.is_empty()) {
        (0.0, true) => "closing it".into(),
        (0.0, false) => modules(&bought),
        (there, true) => format!("the pre-installed {} alone", number(there)),
        (there, false) => format!("{} on the pre-installed {}", modules(&bought), number(there)),
    };
    Some(format!("Tries {bought}: load {}", excess(attempt)?).into())
}

/// The sum that gives the flow which the smaller capacity leaves without room.
fn excess(attempt: &Attempt) -> Option<String> {
    let smaller = attempt.smaller?;
    let load = attempt.capacity - attempt.unused;
    Some(format!("{} − {} = {} must move.", number(load), number(smaller), number(load - smaller)))
}

fn gain(attempt: &Attempt, saving: f64, moment: &Moment) -> Line<'static> {
    let own = moment.links.iter().find(|changed| changed.link == attempt.link);
    let others = moment.links.len() - usize::from(own.is_some());
    let rest = match own.map(|changed| change(&changed.before, &changed.after)) {
        _ if moment.saving == 0.0 => ". It shows once it is checked, with the next gains.".into(),
        _ if moment.saving > saving * 1.001 => {
            format!(". With the gains before it, the cost falls by {}.", money(moment.saving))
        }
        Some(own) if others > 0 => format!(": {own}, and less on {}.", counted(others, "other link")),
        Some(own) => format!(": {own}."),
        None => ".".into(),
    };
    Line::from(vec![Span::styled(format!("Saves {}", money(saving)), STRONG.patch(COST)), rest.into()])
}

fn of_move(problem: &Problem, made: &Move) -> Line<'static> {
    match made {
        Move::CheaperModules => "A cheaper set of modules holds its load.".into(),
        Move::DeleteModule { flow, detour } => {
            by(problem, format!("DeleteModule: {} detours by ", number(*flow)), detour, "")
        }
        Move::Demands { demands, .. } => format!("Demand move: {} rerouted.", counted(*demands, "demand")).into(),
    }
}

fn of_detour(
    problem: &Problem,
    detour: &Detour,
    failed: Option<Scenario>,
    own_flow: f64,
    extra_hops: usize,
) -> Line<'static> {
    let network = &problem.network;
    let state = failed.map(|failed| format!(", with {} down", network.what_fails(failed)));
    let path = |path: &Path| Span::styled(route(problem, path), NOTICE);
    let words: Vec<Span> = match detour {
        Detour::Missing => vec!["no other way joins its ends.".into()],
        Detour::TooLong(path) => {
            vec![format!("the shortest detour has {} links; the limit is {}.", path.len(), extra_hops + 1).into()]
        }
        Detour::Blocked { link, flow, capacity, load, .. } => {
            let [room, needed] = [(capacity - load).max(0.0), *flow].map(number);
            // The other direction, or another failure, has a flow of its own to move.
            let need = if needed == number(own_flow) { String::new() } else { format!(", not {needed}") };
            let why = if *capacity > 0.0 {
                format!(": {} − {} = {room} free{need}.", number(*capacity), number(*load))
            } else {
                ", which is not built.".into()
            };
            vec![
                "the best detour is blocked at ".into(),
                Span::styled(network[*link].name.to_string(), BROKEN),
                why.into(),
            ]
        }
        Detour::Unfit(detour) => vec![path(detour), " has room, but the rules keep the demands off it.".into()],
    };
    [format!("DeleteModule{}: ", state.unwrap_or_default()).into()].into_iter().chain(words).collect()
}

fn of_second_routes(problem: &Problem, routes: SecondRoutes, needed: f64, extra_hops: usize) -> Line<'static> {
    let longer = format!("up to {} longer", counted(extra_hops, "link"));
    let words = match routes {
        SecondRoutes::TooFew { flow: 0.0 } => format!("no demand may take a route {longer}"),
        SecondRoutes::TooFew { flow } => format!("only {} may take a route {longer}", number(flow)),
        SecondRoutes::TooFull { .. } if problem.model.survives() => {
            "too little room for new routes and their backups".into()
        }
        SecondRoutes::TooFull { found } => {
            format!("other routes are too full; it gives up at {} of {}", number(found), number(needed))
        }
    };
    format!("Demand move: {words}.").into()
}

/// The reasons behind the step, for the explanation.
pub(super) fn why(problem: &Problem, attempt: &Attempt) -> Lines {
    let is_by_unused = matches!(attempt.heuristic.promising_link, PromisingLink::MostUnused | PromisingLink::LeastUsed);
    let full = (is_by_unused && is_full(problem, attempt)).then(|| {
        "A link with nothing unused is tried too, after all others: unused capacity only sets the order. What saves is \
         that a module's worth of its traffic fits into room that other links have to spare."
            .into()
    });
    let outcome: Vec<String> = match &attempt.outcome {
        Outcome::NoRoom { hindrance, .. } => {
            let reasons = hindrance.iter().flat_map(|hindrance| why_not(problem, hindrance, attempt));
            reasons.chain(["Nothing changes. Most steps end so; ] skips to the next that saves.".into()]).collect()
        }
        Outcome::NoSaving { .. } => {
            vec![
                "Links charge for the traffic that they carry, and the longer way costs more than the module does."
                    .into(),
            ]
        }
        Outcome::Saved { moves, .. } => vec![
            match moves.last() {
                Some(Move::DeleteModule { .. }) => {
                    "The detour had room that was paid for already, so moving there needs no new module."
                }
                Some(Move::Demands { .. }) if attempt.heuristic.moves == Moves::DeleteFirst => {
                    "No single detour would do, but some demands had other routes with room that was paid for already."
                }
                Some(Move::Demands { .. }) => "Some demands had other routes with room that was paid for already.",
                _ => "No traffic had to move: the link had more than its load needs, or had it in dearer modules.",
            }
            .into(),
        ],
    };
    full.into_iter().chain(outcome).map(Line::from).collect()
}

fn why_not(problem: &Problem, hindrance: &Hindrance, attempt: &Attempt) -> Vec<String> {
    let extra_hops = attempt.extra_hops;
    let detour = hindrance.detour.as_ref().map(|detour| match detour {
        Detour::Missing => "There is no detour of any length, however much room the other links have.".into(),
        Detour::TooLong(path) => format!(
            "No detour is short enough, whatever room it has: iteration {extra_hops} allows {extra_hops} + 1 = {} links, and the shortest is {}.",
            extra_hops + 1,
            route(problem, path)
        ),
        Detour::Blocked { path, link, .. } => format!(
            "Of the detours of up to {} links, {} has the most room. It takes only what is free on its fullest link, {}, \
             and MUC never buys more.",
            extra_hops + 1,
            route(problem, path),
            link_name(problem, *link)
        ),
        Detour::Unfit(_) => {
            "A demand that takes the detour must still keep to its limits and listed paths, move in the pieces \
                             that the model allows, and have room for any backups."
                .into()
        }
    });
    let longer = counted(extra_hops, "link");
    let second_routes = hindrance.second_routes.map(|routes| match routes {
        SecondRoutes::TooFew { .. } => format!(
            "A demand's new route may be {longer} longer than its old one, and may not use a link that it left in this \
             iteration. Too few demands have such a route, even over empty links."
        ),
        SecondRoutes::TooFull { .. } => format!(
            "Enough demands have another route at most {longer} longer, but too little is free on those, or they are not built."
        ),
    });
    as_tried(attempt, detour, second_routes)
}

/// Each demand that the step on screen moved: the paths that lost traffic, and those that gained it.
pub(super) fn moved_demands(study: &Study) -> Lines {
    let problem = study.problem();
    let mut lines = Lines::new();
    let moved = if study.attempt().is_some() { study.history.former_flows() } else { &[] };
    for (id, before) in moved.iter().take(MAX_LISTED) {
        let demand = &problem.network[*id];
        let after = study.routes().flows(*id);
        let name = Span::styled(ends(problem, (demand.source, demand.target)), STRONG);
        lines.push(Line::from(vec![name, " moves".into()]));
        lines.extend(shifted(problem, before, &after, ("off", QUIET)));
        lines.extend(shifted(problem, &after, before, ("onto", ROUTE)));
    }
    let more = moved.len().saturating_sub(MAX_LISTED);
    if more > 0 {
        lines.push(format!("And {} more.", counted(more, "demand")).into());
    }
    lines
}

/// The paths that carry more in `more` than in `less`.
fn shifted(problem: &Problem, more: &[Flow], less: &[Flow], (word, style): (&str, Style)) -> Lines {
    let less = paths_of(less);
    let line = |(role, amount, path): (Role, f64, &Path)| {
        let same = less.iter().find(|&&(other_role, _, other)| (other_role, other) == (role, path));
        let excess = Some(amount - same.map_or(0.0, |same| same.1)).filter(|&excess| excess > problem.tolerance)?;
        let purpose = match role {
            Role::Working => String::new(),
            Role::Backup(None) => ", as backup".into(),
            Role::Backup(Some(failed)) => format!(", if {} fails", problem.network.what_fails(failed)),
        };
        let path = Span::styled(route(problem, path), style);
        Some(Line::from(vec![format!(" {} {word} ", number(excess)).into(), path, purpose.into()]))
    };
    paths_of(more).into_iter().filter_map(line).collect()
}
