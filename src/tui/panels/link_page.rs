//! One link: its capacity, cost and flow, what a step up or down would take, its history, and the demands on it.

use ratatui::layout::Constraint::{Fill, Length, Percentage};
use ratatui::layout::{Layout, Rect};
use ratatui::text::{Line, Span};

use super::load_chart::load_chart;
use super::map::{Marks, Role};
use super::muc_step::verdict;
use super::names::with_place;
use super::step_lines::change;
use super::surface::{Lines, Surface, fitted, height_for};
use super::table::Table;
use crate::design::{CostParts, Resizing, StepDown, StepUp};
use crate::problem::{LinkId, Module, Objective, Problem, Restriction, crosses};
use crate::report::figures::{brief, counted, modules, money, number, whole_percent};
use crate::report::links::{UsageBand, capacities};
use crate::report::{ends, link_ends, metrics, periods};
use crate::run::Position;
use crate::solver::{Outcome, Reason};
use crate::tui::state::{App, LinkPage, Study};
use crate::tui::theme::{self, QUIET};

const LABEL_WIDTH: usize = 11;

pub(in crate::tui) fn link_page(app: &App, page: &LinkPage, area: Rect, surface: &mut Surface) -> Marks {
    let study = &app.study;
    let problem = study.problem();
    let LinkPage { link, ref users, .. } = *page;
    let facts = facts(study, page);
    let [upper, lower] =
        Layout::vertical([Length(height_for(&facts, area.width).min(area.height - 4)), Fill(1)]).areas(area);
    let [left, right] = Layout::horizontal([Percentage(56), Fill(1)]).areas(lower);
    let title = with_place(format!("Link {}", problem.network[link].name), ": ", link_ends(problem, link));
    surface.paragraph(&title, facts, upper);
    let chart_height =
        page.loads.value().map_or(0, |_| if right.height < 14 { right.height } else { right.height / 2 });
    let [chart, right] = Layout::vertical([Length(chart_height), Fill(1)]).areas(right);
    if let Some(loads) = page.loads.value() {
        load_chart(study, link, loads, chart, surface);
    }
    if right.height > 0 {
        surface.paragraph("History, latest first", history(study, link), right);
    }
    Table::of("Demands that cross it", study, users, "None.").draw(|row| &users.rows[row], left, surface);
    let flows = users.selected().map(|user| study.routes().flows(user.demand)).unwrap_or_default();
    let paths = flows.iter().flat_map(|flow| flow.paths());
    Marks::default()
        .with(Role::Selected, "this link", [link])
        .with_routes("selected demand", paths.filter(|path| crosses(path, link)))
}

pub(super) fn fact(label: &str, value: String) -> Line<'static> {
    Line::from(vec![Span::styled(format!("{label:LABEL_WIDTH$}"), QUIET), value.into()])
}

fn facts(study: &Study, page: &LinkPage) -> Lines {
    let problem = study.problem();
    let network = &problem.network;
    let link = page.link;
    let used = &study.uses()[link];
    let offer = &network[link];
    let is_priced = problem.objective() == Objective::Cost;
    let preinstalled = if offer.preinstalled > 0.0 {
        format!(", pre-installed {}", number(offer.preinstalled))
    } else {
        String::new()
    };
    let bought = modules(&study.history.design().modules[link]);
    let mut lines = vec![fact("Capacity", format!("{}: bought {bought}{preinstalled}", capacities(used)))];
    if used.is_in_service() {
        let rest = if used.is_overloaded() {
            format!("which is {} too much", number(used.load - used.capacity))
        } else {
            format!("leaving {} unused", number(used.unused))
        };
        let mut load = fact("Load", format!("{}, {rest}  ", number(used.load)));
        load.extend([
            format!("{} ", whole_percent(used.usage())).into(),
            Span::styled(theme::bar(used.usage(), 10), theme::usage(UsageBand::of(used))),
        ]);
        lines.push(load);
    }
    let fullest = periods::sizing(problem, used);
    if !fullest.is_empty() {
        lines.push(fact("Fullest in", format!("period {fullest}")));
    }
    if let Some(pair) = study.history.design().metrics_of(link) {
        let today = problem.existing.metrics[link].filter(|&today| today != pair);
        let today = today.map(|today| format!(", today {}", metrics::in_words(problem, Some(today))));
        lines.push(fact(
            "Metric",
            format!("{}{}; v tries another", metrics::in_words(problem, Some(pair)), today.unwrap_or_default()),
        ));
    }
    match (&problem.restrictions[link], page.resizing.value().filter(|_| page.resizing.is_of(study.version()))) {
        (Restriction::Forbidden, _) => {
            lines.push(fact("Forbidden", "nothing may be bought or carried; x allows it again".into()))
        }
        (Restriction::Frozen(_), _) => lines.push(fact("Frozen", "its modules may not change; z thaws them".into())),
        _ if !is_priced => {}
        (_, Some(resizing)) => lines.extend(steps(problem, resizing)),
        (_, None) => lines.extend(["Step up", "Step down"].map(|label| fact(label, "working…".into()))),
    }
    if is_priced {
        lines.push(fact("Cost", cost_by_part(used.cost)));
    }
    let (source, target) = network.ends(link);
    let [along, against] = used.by_direction.map(number);
    lines.push(fact(
        "Flow",
        format!("{along} towards {}, {against} towards {}", network[target].name, network[source].name),
    ));
    if problem.model.survives() {
        let worst = used.worst_failure.map(|failed| format!("; loaded most if {} fails", network.what_fails(failed)));
        lines.push(fact(
            "Protection",
            format!("working {}, spare {}{}", number(used.working), number(used.spare), worst.unwrap_or_default()),
        ));
    }
    if problem.delays[link].is_finite() {
        lines.push(fact("Delay", format!("{} ms", number(problem.delays[link]))));
    }
    if !offer.risks.is_empty() {
        let risks: Vec<String> = offer.risks.iter().map(|&group| network.risk_groups[group].to_string()).collect();
        lines.push(fact("Risks", risks.join(", ")));
    }
    if is_priced {
        let priced = |module: &Module| format!("{} for {}", brief(module.capacity), money(module.cost));
        let on_offer = offer.modules.iter().map(priced).collect::<Vec<_>>().join(", ");
        lines.push(fact("On offer", if on_offer.is_empty() { "nothing".into() } else { fitted(&on_offer, 120) }));
    }
    lines
}

fn cost_by_part(cost: CostParts) -> String {
    let paid = cost.named().into_iter().filter(|&(_, cost)| cost > 0.0);
    let parts: Vec<String> = paid.map(|(part, cost)| format!("{part} {}", money(cost))).collect();
    if parts.is_empty() { money(cost.total()) } else { format!("{} = {}", money(cost.total()), parts.join(" + ")) }
}

fn steps(problem: &Problem, Resizing { up, down }: &Resizing) -> Lines {
    let up = match up {
        None => "nothing larger is on offer".into(),
        Some(StepUp::Rate(rate)) => format!("each further unit costs {}", number(*rate)),
        Some(StepUp::Level { modules: bought, capacity, cost }) => {
            let price =
                if *cost < 0.0 { format!("saves {}", money(-cost)) } else { format!("costs {} more", money(*cost)) };
            format!("{} adds {} and {price}", modules(bought), number(*capacity))
        }
    };
    let Some(StepDown { modules: bought, saving, excess, in_the_way }) = down else {
        return vec![fact("Step up", up), fact("Step down", "there is nothing to save".into())];
    };
    let named =
        in_the_way.iter().take(2).map(|&id| ends(problem, (problem.network[id].source, problem.network[id].target)));
    let more = in_the_way.len().checked_sub(3).map(|more| counted(more + 1, "other"));
    let (condition, traffic) = match in_the_way.len() {
        0 => (String::new(), "nothing: its load fits".into()),
        _ => (format!(", if {} of its load leaves", number(*excess)), named.chain(more).collect::<Vec<_>>().join(", ")),
    };
    let bought = if bought.is_empty() { "buying nothing".into() } else { modules(bought) };
    vec![
        fact("Step up", up),
        fact("Step down", format!("{bought} saves {} here{condition}", money(*saving))),
        fact("In the way", traffic),
    ]
}

fn history(study: &Study, link: LinkId) -> Lines {
    let history = &study.history;
    let entry = |when: String, what: Span<'static>| Line::from(vec![Span::styled(format!("{when:9} "), QUIET), what]);
    let is_told_by_wcs =
        |reason: &Reason| matches!(reason, Reason::Wcs { repaired: false }) && !history.placements().is_empty();
    let mut later = history.design().metrics_of(link);
    let steps = history.moments().iter().rev().filter(|moment| !is_told_by_wcs(&moment.reason)).filter_map(|moment| {
        let former = moment.metrics.iter().find(|(changed, _)| *changed == link).map(|&(_, former)| former);
        let metrics = former.map(|former| {
            [former, std::mem::replace(&mut later, former)].map(|pair| metrics::in_words(study.problem(), pair))
        });
        let what = match (moment.links.iter().find(|changed| changed.link == link), &moment.reason) {
            (Some(changed), _) if moment.point.step == 0 => format!("starts at {}", modules(&changed.after)).into(),
            (Some(changed), _) => change(&changed.before, &changed.after).into(),
            (None, Reason::Muc(attempt)) if attempt.link == link => match attempt.outcome {
                Outcome::Saved { .. } => return None,
                _ => Span::styled(verdict(attempt), QUIET),
            },
            _ => metrics.map(|[former, new]| format!("metric {former} → {new}"))?.into(),
        };
        Some(entry(format!("step {}", moment.point.step), what))
    });
    let placed =
        if let Some(Position::Placed(count)) = history.position() { count } else { history.placements().len() };
    let purchases = history.placements()[..placed].iter().enumerate().rev().flat_map(|(place, placement)| {
        let own = placement
            .purchases
            .iter()
            .rev()
            .filter(|purchase| purchase.link == link && purchase.before != purchase.after);
        own.map(move |purchase| entry(format!("WCS {}", place + 1), change(&purchase.before, &purchase.after).into()))
    });
    let lines: Lines = steps.chain(purchases).take(100).collect();
    if lines.is_empty() {
        vec![Line::styled(
            match study.problem().objective() {
                Objective::Cost => "Nothing has been bought here.",
                Objective::Peak => "Its metric is today's.",
            },
            QUIET,
        )]
    } else {
        lines
    }
}
