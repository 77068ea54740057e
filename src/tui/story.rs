//! The step on screen, in plain words.

use ratatui::text::{Line, Span};

use super::scenario::Scenario;
use super::theme::{DETOUR, FOCUS, GOOD, QUIET, STRONG, WARM};
use crate::problem::{Hop, Problem};
use crate::report::figures::{counted, duration, modules, number};
use crate::report::{ends, route, text};
use crate::run::{LinkChange, Moment, SolveError};
use crate::solver::{Attempt, Ending, Finding, Move, Outcome, Reason, Stage};

type Lines = Vec<Line<'static>>;

/// A title, and the lines under it.
pub(super) fn story(scenario: &Scenario) -> (&'static str, Lines) {
    let (history, problem) = (&scenario.history, scenario.problem());
    let Some((moment, earlier)) = history.moments().split_last() else { return without_design(scenario) };
    let saving = earlier.last().map_or(0.0, |before| before.point.cost - moment.point.cost);
    let mut lines = match &moment.reason {
        Reason::Wcs { repaired } => {
            let repair =
                if *repaired { " Some links could not grow enough, so traffic was then rerouted." } else { "" };
            let what = format!(
                "WCS put each of {} on its shortest path, and bought modules where capacity was lacking.{repair}",
                counted(moment.rerouted, "demand")
            );
            vec![
                what.into(),
                format!(
                    "That leaves {} of capacity unused for MUC to work on.",
                    number(scenario.statistics.unused_capacity)
                )
                .into(),
            ]
        }
        Reason::Start { repaired: false } => {
            vec!["The search goes on from the given design, which is feasible as it stands.".into()]
        }
        Reason::Start { repaired: true } => vec![
            "The given design did not fit this problem. Its traffic was rerouted and its modules chosen anew.".into(),
        ],
        Reason::Muc(attempt) => of_attempt(problem, attempt, &moment.links),
        Reason::Deep(finding) => of_finding(problem, *finding, moment, saving),
    };
    let is_searching =
        history.is_at_latest() && history.trace.last().stage == Stage::Deep && moment.point.stage < Stage::Deep;
    if is_searching {
        lines = vec!["The deep search has found nothing cheaper than MUC's design so far.".into()];
    }
    if let Some(now) = history.point().filter(|now| now.stage == Stage::Deep) {
        let bound = format!("Bound {}, by {}.", number(now.bound), text::proof(now.proof));
        lines.insert(1, Line::styled(bound, WARM));
    }
    if history.is_done() {
        let more = if history.trace.ending == Some(Ending::Optimal) { "" } else { " m gives it more time." };
        let done = format!(
            "Done after {}: {}.{more}",
            duration(history.trace.seconds),
            text::ending(history.trace.ending.as_ref())
        );
        lines.insert(0, Line::styled(done, STRONG));
    }
    match moment.point.stage {
        Stage::Muc if !is_searching => ("Promising link", lines),
        Stage::Wcs | Stage::Start if !is_searching => ("First design", lines),
        _ => ("Deep search", lines),
    }
}

fn without_design(scenario: &Scenario) -> (&'static str, Lines) {
    let Some(ending) = &scenario.history.trace.ending else {
        return ("First design", vec!["Looking for a first design…".into()]);
    };
    let way_on = match (&scenario.what_if, ending) {
        (Some(_), _) => "u undoes this what-if.",
        (None, Ending::Infeasible(_)) => "o opens another network.",
        (None, _) => "m gives it more time; o opens another network.",
    };
    ("No design", vec![Line::styled(SolveError::of(ending).to_string(), WARM), way_on.into()])
}

fn change(changed: &LinkChange) -> String {
    format!("{} → {}", modules(&changed.before), modules(&changed.after))
}

fn of_attempt(problem: &Problem, attempt: &Attempt, changes: &[LinkChange]) -> Lines {
    let Attempt { link, rank, unused, capacity, extra_hops, outcome } = attempt;
    let why = if *rank == 0 { "the most of all links" } else { "the most of those not yet tried" };
    let mut lines = vec![Line::from(vec![
        Span::styled(format!("{} {}", problem.network[*link].name, ends(problem, problem.network.ends(*link))), FOCUS),
        format!(": {} of {} unused, {why}.", number(*unused), number(*capacity)).into(),
    ])];
    match outcome {
        Outcome::Saved { moves, saving } => {
            lines.extend(moves.iter().map(|made| of_move(problem, made)));
            let own = changes.iter().find(|changed| changed.link == *link);
            let others = changes.len() - usize::from(own.is_some());
            let own = own.map(|changed| {
                format!(
                    " Modules: {}{}.",
                    change(changed),
                    if others > 0 { format!(", and less on {}", counted(others, "other link")) } else { String::new() }
                )
            });
            lines.push(Line::from(vec![
                Span::styled(format!("Saves {}.", number(*saving)), GOOD.patch(STRONG)),
                own.unwrap_or_default().into(),
            ]));
        }
        Outcome::NoRoom { flow } => lines.extend([
            format!("DeleteModule: no detour of up to {} links has room for {}.", extra_hops + 1, number(*flow)).into(),
            format!("Demand move: too little room on routes up to {} longer.", counted(*extra_hops, "link")).into(),
            Line::styled("Failed: the module stays.", WARM),
        ]),
        Outcome::NoSaving { tried, extra } => {
            lines.extend([
                of_move(problem, tried),
                Line::styled(format!("Undone: the longer routes cost {} more than is saved.", number(*extra)), WARM),
            ]);
        }
    }
    lines
}

fn of_move(problem: &Problem, made: &Move) -> Line<'static> {
    let by = |what: String, path: &[Hop]| {
        Line::from(vec![what.into(), Span::styled(route(problem, path), DETOUR), ".".into()])
    };
    match made {
        Move::CheaperModules => "A cheaper set of modules holds its load.".into(),
        Move::DeleteModule { flow, detour } => {
            by(format!("DeleteModule: a flow of {} detours by ", number(*flow)), detour)
        }
        Move::Demands { flow, demands, route } => by(
            format!(
                "Demand move: a flow of {} from {} takes {} ",
                number(*flow),
                counted(*demands, "demand"),
                if *demands > 1 { "routes like" } else { "the route" }
            ),
            route,
        ),
    }
}

fn of_finding(problem: &Problem, finding: Finding, moment: &Moment, saving: f64) -> Lines {
    let how = match finding {
        Finding::Annealing => "Annealing took traffic off links and put it back cheaper".into(),
        Finding::SourceTrees => "All links were sized anew, with each source's traffic moving as a tree".into(),
        Finding::Neighbourhood { links } => format!("Branch and cut redesigned {links} neighbouring links"),
        Finding::Guided { links } => format!("Branching on {links} links that the relaxation doubts found this"),
        Finding::SlopeScaling => "The relaxation's fractional design was driven to whole modules".into(),
        Finding::Covering => "Modules were traded between links until every bottleneck held".into(),
        Finding::Tree => "Branch and cut on the whole network found this".into(),
        Finding::AllPaths => "Branch and bound over every admissible path found this".into(),
    };
    let headline = vec![
        Span::styled(format!("Saves {}. ", number(saving)), GOOD.patch(STRONG)),
        format!("{how}; {} moved.", counted(moment.rerouted, "demand")).into(),
    ];
    let extra = |changed: &LinkChange| {
        problem.level_of(changed.link, &changed.after).cost - problem.level_of(changed.link, &changed.before).cost
    };
    let mut changes: Vec<&LinkChange> = moment.links.iter().collect();
    changes.sort_by(|a, b| extra(b).abs().total_cmp(&extra(a).abs()));
    let line = |changed: &LinkChange| {
        let (sign, style) = if extra(changed) > 0.0 { ("+", WARM) } else { ("", GOOD) };
        let name =
            format!(" {} {} ", problem.network[changed.link].name, ends(problem, problem.network.ends(changed.link)));
        Line::from(vec![
            Span::styled(format!("{sign}{}", number(extra(changed))), style),
            name.into(),
            Span::styled(change(changed), QUIET),
        ])
    };
    std::iter::once(Line::from(headline)).chain(changes.into_iter().take(60).map(line)).collect()
}
