//! The step on screen, or the result of the run, in plain words.

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::result::{findings, result};
use super::step_lines::{by, change, resized_links};
use super::surface::{Lines, Surface, height_for};
use super::{metric_step, muc_step};
use crate::problem::Problem;
use crate::report::figures::{counted, modules, money, number};
use crate::report::{ends, text};
use crate::run::{Answer, Moment, Position, SolveError};
use crate::solver::{DemandOrder, Ending, Finding, Placement, PlanningMethod, Reason, Stage};
use crate::tui::state::{App, Study};
use crate::tui::theme::{BOUND, BROKEN, COST, QUIET, STEP, STRONG};

pub(in crate::tui) fn story(app: &App, area: Rect, surface: &mut Surface) {
    let (title, lines) = story_of(app);
    let is_cut = height_for(&lines, area.width) > area.height;
    surface.paragraph(&title, lines, area);
    if is_cut {
        surface.corner("e tells more", area);
    }
}

/// The height of a box of this width that holds all of it.
pub(in crate::tui) fn story_height(app: &App, width: u16) -> u16 {
    height_for(&story_of(app).1, width)
}

fn story_of(app: &App) -> (String, Lines) {
    match app.study.answer() {
        Some(answer) if !app.tells_step() => ("Result".into(), result(app, &answer)),
        _ => {
            let (title, lines) = tell(&app.study);
            let history = &app.study.history;
            let is_at_start = matches!(history.position(), None | Some(Position::Step(0))) && !history.is_done();
            let totals =
                is_at_start.then(|| Line::styled(format!("Given: {}.", text::totals(&app.study.job.problem)), QUIET));
            (title, totals.into_iter().chain(lines).chain(muc_step::moved_demands(&app.study)).collect())
        }
    }
}

/// A title for the step on screen, and the lines under it.
pub(super) fn tell(study: &Study) -> (String, Lines) {
    let history = &study.history;
    let problem = study.problem();
    let (title, mut lines) = match (history.position(), study.moment()) {
        (None, _) => return without_design(study),
        (Some(Position::Placed(_)), _) => {
            let order = match study.job.options.settings.heuristic.demand_order {
                DemandOrder::File => "in the order of the file",
                DemandOrder::Largest => "from the largest down",
                DemandOrder::Smallest => "from the smallest up",
                DemandOrder::Random => "in a random order",
            };
            let start = || vec![format!("WCS begins with nothing bought, and takes the demands {order}.").into()];
            (
                "WCS places a demand".into(),
                history.placement().map_or_else(start, |placement| of_placement(study, placement)),
            )
        }
        (_, None) if problem.model.has_metrics() => {
            ("Deep search".into(), vec!["It has found no better metrics yet.".into()])
        }
        (_, None) => ("Deep search".into(), vec!["It has found nothing cheaper than MUC's design.".into()]),
        (_, Some(moment)) => match &moment.reason {
            Reason::Wcs { repaired } => ("First design".into(), of_wcs(study, *repaired)),
            Reason::Start { repaired } => {
                let words = if *repaired {
                    "The given design did not fit this problem. Its traffic was rerouted and its modules chosen anew."
                } else {
                    "The search goes on from the given design, which is feasible as it stands."
                };
                ("First design".into(), vec![words.into()])
            }
            Reason::Periods { searched, .. } => {
                let found = format!(
                    "it was designed for {} at once, and then routed and checked in all.",
                    counted(*searched, "period")
                );
                let lead = if moment.saving > 0.0 {
                    format!("Saves {}", money(moment.saving))
                } else {
                    format!("Step {}", moment.point.step)
                };
                (
                    "All periods".into(),
                    vec![Line::from(vec![Span::styled(lead + ": ", STRONG.patch(COST)), found.into()])],
                )
            }
            Reason::Muc(attempt) => muc_step::tell(problem, attempt, moment),
            Reason::Deep(finding) => ("Deep search".into(), of_finding(problem, *finding, moment)),
            Reason::Metrics { origin, .. } => metric_step::tell(study, *origin, moment),
            Reason::Rollout { method: origin, .. } => (
                if *origin == PlanningMethod::Budget { "Budget" } else { "Plan" }.into(),
                of_rollout(study, *origin, moment),
            ),
        },
    };
    if let Some(now) =
        history.point().filter(|now| now.stage == Stage::Deep && history.rollout().is_none() && now.bound > 0.0)
    {
        lines.insert(
            1,
            Line::styled(
                format!("Bound {}, by {}.", problem.objective().figure(now.bound), text::proof(now.proof)),
                BOUND,
            ),
        );
    }
    (title, lines)
}

pub(super) fn origin_of(origin: PlanningMethod) -> String {
    match origin {
        PlanningMethod::FirstPlan => "the last year's first routes serve all years".into(),
        PlanningMethod::YearByYear => "each year was designed on top of the one before".into(),
        PlanningMethod::YearAlone(year) => format!("year {} was designed on its own", year + 1),
        PlanningMethod::Rerouted(first, last) if first == last => format!("year {} was rerouted", last + 1),
        PlanningMethod::Rerouted(first, last) => format!("years {} to {} were rerouted together", first + 1, last + 1),
        PlanningMethod::Budget => "a design within the budget was found".into(),
    }
}

fn of_rollout(study: &Study, origin: PlanningMethod, moment: &Moment) -> Lines {
    let saving =
        (moment.saving > 0.0 && origin != PlanningMethod::Budget).then(|| format!("Saves {}: ", money(moment.saving)));
    let lead = Span::styled(saving.unwrap_or_else(|| format!("Step {}: ", moment.point.step)), STRONG.patch(COST));
    let answer = study.answer();
    let findings = answer.iter().filter_map(Answer::of_cost).flat_map(|answer| findings(study.problem(), answer));
    [Line::from(vec![lead, format!("{}.", origin_of(origin)).into()])].into_iter().chain(findings).collect()
}

fn of_wcs(study: &Study, is_repaired: bool) -> Lines {
    let repair = if is_repaired { " Some links could not grow enough, so traffic was then rerouted." } else { "" };
    let demands = counted(study.history.placements().len(), "demand");
    let unused = number(study.uses().values().map(|used| used.unused).sum());
    vec![
        format!(
            "WCS put each of {demands} on its shortest path, and bought modules where capacity was lacking.{repair}"
        )
        .into(),
        format!("That leaves {unused} of capacity unused for MUC to work on.").into(),
        Line::styled("b steps back through WCS.", QUIET),
    ]
}

fn of_placement(study: &Study, placement: &Placement) -> Lines {
    let problem = study.problem();
    let flows = study.routes().flows(placement.demand);
    let demand = &problem.network[placement.demand];
    let mut lines = vec![Line::from(vec![
        Span::styled(ends(problem, (demand.source, demand.target)), STRONG),
        format!(": traffic {}.", number(demand.traffic())).into(),
    ])];
    let mut purchases: Vec<_> = placement.purchases.iter().collect();
    purchases.sort_by_key(|purchase| !purchase.is_improved());
    let backups = if problem.model.survives() { ", with backups" } else { "" };
    let way = if flows.iter().any(|flow| flow.path != flows[0].path) {
        "It splits; the first path is"
    } else {
        "Its shortest path is"
    };
    lines.extend(flows.first().map(|flow| by(problem, format!("{way} "), &flow.path, backups)));
    for purchase in purchases {
        let before = &purchase.before;
        let after = &purchase.after;
        let added = problem.level_of(purchase.link, after).capacity - problem.level_of(purchase.link, before).capacity;
        let remedy = match purchase.bought.without(before) {
            _ if added + problem.tolerance < purchase.lack => "it cannot grow enough, and waits for the repair".into(),
            bought if before.without(&purchase.bought).is_empty() => format!("buys {}", modules(&bought)),
            _ => change(before, &purchase.bought),
        };
        let name = Span::styled(problem.network[purchase.link].name.to_string(), STEP);
        lines.push(Line::from(vec![name, format!(" lacks {}: {remedy}.", number(purchase.lack)).into()]));
        if purchase.is_improved() {
            let saving = Some(purchase.bought.cost() - after.cost()).filter(|&saving| saving > 0.0);
            let gain = saving.map_or("at the same cost".into(), |saving| format!("saves {}", money(saving)));
            lines.push(Line::styled(format!("ImproveModule: {}, {gain}.", change(&purchase.bought, after)), COST));
        }
    }
    if placement.purchases.is_empty() {
        lines.push("There is room all the way, so nothing is bought.".into());
    }
    lines
}

fn without_design(study: &Study) -> (String, Lines) {
    let Some(ending) = &study.history.trace.ending else {
        return ("First design".into(), vec!["Looking for a first design…".into()]);
    };
    let way_on = match (&study.what_if, ending) {
        (Some(_), Ending::Infeasible(_)) => "u goes back to how things were before this what-if.",
        (Some(_), _) => "u goes back to how things were before this what-if; m gives it more time.",
        (None, Ending::Infeasible(_)) => "M changes the model; o opens another network.",
        (None, _) => "m gives it more time; o opens another network.",
    };
    ("No design".into(), vec![Line::styled(SolveError::of(ending).to_string(), BROKEN), way_on.into()])
}

pub(super) fn method(finding: Finding) -> &'static str {
    match finding {
        Finding::Annealing => "annealing",
        Finding::SourceTrees => "source trees",
        Finding::SpareCapacity => "spare capacity",
        Finding::Guided { .. } => "guided branching",
        Finding::SlopeScaling => "slope scaling",
        Finding::Covering => "covering search",
        Finding::Tree => "branch and cut",
        Finding::AllPaths => "branch and bound",
    }
}

fn of_finding(problem: &Problem, finding: Finding, moment: &Moment) -> Lines {
    let how = match finding {
        Finding::Annealing => "Annealing took traffic off links and put it back cheaper".into(),
        Finding::SourceTrees => "All links were sized anew, with each source's traffic moving as a tree".into(),
        Finding::Guided { links } => format!("Branching on {links} links that the relaxation doubts found this"),
        Finding::SpareCapacity => "Paths and backups were chosen together, so that failures share capacity".into(),
        Finding::SlopeScaling => "The relaxation's fractional design was driven to whole modules".into(),
        Finding::Covering => "Modules were traded between links until every bottleneck held".into(),
        Finding::Tree => "Branch and cut on the whole network found this".into(),
        Finding::AllPaths => "Branch and bound over every admissible path found this".into(),
    };
    let headline = vec![
        Span::styled(format!("Saves {}. ", money(moment.saving)), STRONG.patch(COST)),
        format!("{how}; {} moved.", counted(moment.rerouted, "demand")).into(),
    ];
    std::iter::once(Line::from(headline)).chain(resized_links(problem, moment)).collect()
}
