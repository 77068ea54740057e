//! The design on screen beside what is owned, and beside the baseline.

use ratatui::layout::Constraint::{Fill, Length, Percentage};
use ratatui::layout::{Layout, Rect};
use ratatui::text::{Line, Span};

use super::map::{Marks, Role};
use super::names::link_cells;
use super::surface::{Lines, Surface, height_for};
use super::table::{Table, figure, text};
use crate::design::{Comparison, LinkDifference};
use crate::problem::{Modules, Problem};
use crate::report::changes::{self, COST_HEADER};
use crate::report::figures::{counted, difference, in_currency, modules, money, money_difference, whole_percent};
use crate::report::orders::{self, NEW_ROUTE, SIZE_HEADER};
use crate::report::{holdings, metrics};
use crate::tui::state::{App, By, ChangedLink, Changes};
use crate::tui::theme::{GIVEN_UP, QUIET, STRONG};

pub(in crate::tui) fn changes(app: &App, area: Rect, surface: &mut Surface) -> Marks {
    let (Changes { comparison, order, lists_order }, problem) = (&app.changes, app.study.problem());
    let title = match comparison {
        _ if *lists_order && problem.rules.horizon.is_some() => format!("Year {}", app.study.history.year() + 1),
        _ if *lists_order => "Against what is owned".into(),
        Some(comparison) => format!("Against {}", comparison.name),
        None => {
            surface.paragraph("Changes", without_baseline(app), area);
            return Marks::default();
        }
    };
    let summary = summary(app);
    let sums = [
        comparison.as_ref().map(|comparison| ("Cost by part", COST_HEADER, changes::cost_rows(comparison))),
        order.as_ref().map(|order| ("Modules to order", SIZE_HEADER, orders::size_rows(order))),
    ];
    let sums: Vec<_> = sums.into_iter().flatten().filter(|_| problem.buys()).collect();
    // On a low screen the links matter more than the sums, which the first lines give in short.
    let (head, links) = (height_for(&summary, area.width), app.tables.changes.rows.len().clamp(3, 8) as u16 + 3);
    let height = sums.iter().map(|(.., rows)| rows.len().min(8) as u16 + 3).max();
    let height = height.filter(|height| head + height + links <= area.height).unwrap_or(0);
    let [upper, middle, lower] = Layout::vertical([Length(head), Length(height), Fill(1)]).areas(area);
    surface.paragraph(&title, summary, upper);
    let places = Layout::horizontal([Percentage(if sums.len() == 1 { 100 } else { 56 }), Fill(1)]).split(middle);
    for ((title, header, rows), &area) in sums.into_iter().zip(places.iter()) {
        let header = header.map(str::to_lowercase);
        let columns = [text("", 0), figure(&header[1], 0), figure(&header[2], 0), figure(&header[3], 1)];
        let cells = |row: usize| rows[row].iter().map(|cell| Span::from(cell.clone())).collect();
        Table::plain(title, &columns, rows.len(), None).draw(cells, area, surface);
    }
    link_table(app, lower, surface);
    marks(app)
}

fn link_table(app: &App, area: Rect, surface: &mut Surface) {
    let (problem, listing, lists_order) = (app.study.problem(), &app.tables.changes, app.changes.lists_order);
    let cells = |row: usize| {
        let changed = &listing.rows[row];
        let bought = match &changed.difference {
            _ if lists_order => order_cells(problem, changed),
            Some(difference) if problem.buys() => difference_cells(problem, difference, changed),
            _ => Default::default(),
        };
        let routed = changed.difference.as_ref().filter(|_| problem.model.has_metrics()).map(|link| {
            [link.metrics.map(|pair| metrics::in_words(problem, pair)), link.usage.map(whole_percent)]
                .map(|[before, after]| if before == after { after } else { format!("{before} → {after}") })
        });
        let cells = link_cells(problem, changed.link).into_iter().chain(bought).chain(routed.unwrap_or_default());
        cells.map(Span::from).collect()
    };
    let (title, if_empty, bought) = match lists_order {
        true => (
            "To order and given up",
            "Nothing needs to be ordered.",
            [text("owned", 3), text("to order", 0), text("given up", 1), figure("new money", 0).by(By::Order)],
        ),
        false => (
            "Links that change",
            if problem.model.has_metrics() { "No link differs." } else { "No link's modules differ." },
            [
                text("baseline", 1),
                text("now", 0),
                figure("capacity", 3).by(By::Capacity),
                figure("cost", 0).by(By::Change),
            ],
        ),
    };
    let names = [text("link", 0).by(By::Name), text("between", 2).by(By::Ends)];
    let columns =
        [&names[..], &bought, &[figure("metric", 0).by(By::Metric), figure("usage", 2).by(By::Usage)]].concat();
    Table::of(title, &columns, listing, if_empty).draw(cells, area, surface);
}

fn order_cells(problem: &Problem, changed: &ChangedLink) -> [String; 4] {
    let owned = holdings(problem, changed.link, &problem.existing.owned[changed.link]);
    let Some(order) = &changed.order else { return [owned, String::new(), String::new(), String::new()] };
    let unless_none = |held: &Modules, words: String| if held.is_empty() { String::new() } else { words };
    [
        owned,
        unless_none(&order.bought, orders::on_link(order)),
        unless_none(&order.given_up, modules(&order.given_up)),
        unless_none(&order.bought, money(order.cost())),
    ]
}

fn difference_cells(problem: &Problem, link: &LinkDifference, changed: &ChangedLink) -> [String; 4] {
    let [before, after] = [&link.before, &link.after].map(|bought| holdings(problem, link.link, bought));
    let is_new_route = changed.order.as_ref().is_some_and(|order| order.is_new_route);
    [
        before,
        if is_new_route { format!("{after}, {NEW_ROUTE}") } else { after },
        difference(link.capacity[0], link.capacity[1]),
        money_difference(link.cost[0], link.cost[1]),
    ]
}

fn marks(app: &App) -> Marks {
    let gains_and_loses = |changed: &ChangedLink| match (app.changes.lists_order, &changed.order, &changed.difference) {
        (true, Some(order), _) => (!order.bought.is_empty(), !order.given_up.is_empty()),
        (false, _, Some(link)) => (!link.added().is_empty(), !link.removed().is_empty()),
        _ => (false, false),
    };
    let rows = &app.tables.changes.rows;
    let with = |both| rows.iter().filter(move |changed| gains_and_loses(changed) == both).map(|changed| changed.link);
    let differences = rows.iter().filter_map(|changed| changed.difference.as_ref());
    let with_new_metrics = differences.filter(|link| link.metrics[0].zip(link.metrics[1]).is_some_and(|(a, b)| a != b));
    Marks::alone()
        .with(Role::Added, "added", with((true, false)))
        .with(Role::GivenUp, "given up", with((false, true)))
        .with(Role::Step, "swapped", with((true, true)))
        .with(Role::Changed, "new metric", with_new_metrics.map(|changed| changed.link))
        .with(Role::Cursor, "selected", app.selected_link())
}

/// The new money comes first.
fn summary(app: &App) -> Lines {
    let (Changes { comparison, order, .. }, problem) = (&app.changes, app.study.problem());
    let mut lines = Vec::new();
    if let Some(order) = order {
        let (cost, purchases) = (in_currency(&problem.network, order.cost()), orders::purchases(order));
        lines.push(Line::styled(format!("{cost} of new money, to order {purchases}."), STRONG));
        let remedy = if problem.keeps_modules() { "" } else { " O keeps what is owned." };
        let given_up = orders::disposals(problem, order);
        lines.extend(given_up.map(|words| Line::styled(format!("It gives up {words}.{remedy}"), GIVEN_UP)));
    }
    lines.extend(comparison.iter().flat_map(|comparison| compared(app, comparison)));
    lines
}

fn compared(app: &App, comparison: &Comparison) -> Lines {
    if !app.study.problem().buys() {
        let changed = comparison.rerouted.iter().filter(|link| link.metrics[0] != link.metrics[1]).count();
        let peak = changes::in_peak(comparison.peaks[0], comparison.peaks[1]);
        return vec![
            Line::styled(format!("Other metrics on {}: {peak}.", counted(changed, "link")), STRONG),
            Line::styled("w writes the list for each router, in an .html or .xlsx report.", QUIET),
        ];
    }
    let (before, after) = (comparison.before.total(), comparison.after.total());
    let is_what_if = app.pinned.is_none() && app.study.what_if.is_some() && app.study.history.rollout().is_none();
    let caveat = match &app.study.what_if {
        Some(what_if) if is_what_if && what_if.only_tightens && after < before * (1.0 - 1e-9) => {
            " The longer search saved that, not the what-if."
        }
        _ if !app.study.history.is_done() && is_what_if => " The search is not done.",
        _ => "",
    };
    let cost = format!("{} → {}: {}.", money(before), money(after), changes::in_cost(before, after));
    vec![match app.changes.lists_order {
        true => format!("Cost against {}: {cost}{caveat}", comparison.name).into(),
        false => Line::from(vec![Span::styled(format!("Cost {cost}"), STRONG), caveat.into()]),
    }]
}

fn without_baseline(app: &App) -> Lines {
    let lines: &[&str] = match app.earlier.last() {
        _ if !app.study.has_design() => &["There is no whole design to compare."],
        Some(earlier) if earlier.history.is_done() => {
            &["There was no one design before the what-if. p pins the step on screen as the baseline."]
        }
        Some(_) => &[
            "The search before the what-if has not ended, so its design is no fair baseline yet.",
            "It goes on whenever this one runs, and the comparison shows when it is done.",
        ],
        None => &[
            "There is no baseline yet. There are three ways to get one:",
            "",
            "  p        pins the step on screen; then step or run on",
            "  x g A M  ask what if, and compare with the design before",
            "  --start  on the command line says what is owned",
        ],
    };
    lines.iter().enumerate().map(|(place, &line)| Line::styled(line, if place == 0 { STRONG } else { QUIET })).collect()
}
