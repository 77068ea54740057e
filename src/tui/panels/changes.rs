//! The design on screen beside what is owned, and beside the baseline.

use ratatui::layout::Constraint::{Fill, Length, Percentage};
use ratatui::layout::{Layout, Rect};
use ratatui::text::{Line, Span};

use super::map::{Marks, Role};
use super::order_sizes;
use super::result::peak_change;
use super::surface::{Lines, Surface, height_for};
use super::table::Table;
use crate::design::Comparison;
use crate::problem::Objective;
use crate::report::figures::{counted, in_currency, money};
use crate::report::{changes, orders};
use crate::tui::state::{App, ChangedLink, Changes};
use crate::tui::theme::{GIVEN_UP, QUIET, STRONG};

pub(in crate::tui) fn changes(app: &App, area: Rect, surface: &mut Surface) -> Marks {
    let Changes { comparison, order, lists_order } = &app.changes;
    let problem = app.study.problem();
    let title = match comparison {
        _ if *lists_order && problem.rules.horizon.is_some() => format!("Year {}", app.study.history.year() + 1),
        _ if *lists_order => "Against what is owned".into(),
        Some(comparison) => format!("Against {}", comparison.name),
        None => {
            surface.paragraph("Changes", without_baseline(app), area);
            return Marks::default();
        }
    };
    let mut summary = order_in_words(app);
    let mut costs = Vec::new();
    match (comparison, problem.objective()) {
        (Some(comparison), Objective::Cost) => {
            summary.push(change_in_cost(app, comparison));
            costs = changes::cost_rows(comparison);
        }
        (Some(comparison), Objective::Peak) => summary.extend(change_in_peak(comparison)),
        (None, _) => {}
    }
    let sizes = order.as_ref().map(order_sizes::rows).unwrap_or_default();

    // On a low screen the links matter more than the sums, which the first lines give in short.
    let head = height_for(&summary, area.width);
    let links = app.tables.changes.rows.len().clamp(3, 8) as u16 + 3;
    let rows = costs.len().max(sizes.len()).min(8) as u16;
    let sums = if rows > 0 && head + rows + 3 + links <= area.height { rows + 3 } else { 0 };
    let [upper, middle, lower] = Layout::vertical([Length(head), Length(sums), Fill(1)]).areas(area);
    surface.paragraph(&title, summary, upper);
    let [left, right] = if costs.is_empty() || sizes.is_empty() {
        [middle; 2]
    } else {
        Layout::horizontal([Percentage(56), Fill(1)]).areas(middle)
    };
    if !costs.is_empty() {
        Table::plain("Cost by part", changes::cost_columns(), costs.len(), None).draw(|row| &costs[row], left, surface);
    }
    if !sizes.is_empty() {
        let table = Table::plain("Modules to order", order_sizes::columns(), sizes.len(), None);
        table.draw(|row| &sizes[row], right, surface);
    }
    link_table(app, lower, surface);
    marks(app)
}

fn link_table(app: &App, area: Rect, surface: &mut Surface) {
    let (title, if_empty) = if app.changes.lists_order {
        ("To order and given up", "Nothing needs to be ordered.")
    } else if app.study.problem().model.has_metrics() {
        ("Links that change", "No link differs.")
    } else {
        ("Links that change", "No link's modules differ.")
    };
    let listing = &app.tables.changes;
    Table::of(title, &app.study, listing, if_empty).draw(|row| &listing.rows[row], area, surface);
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

fn order_in_words(app: &App) -> Lines {
    let problem = app.study.problem();
    let Some(order) = &app.changes.order else { return Vec::new() };
    let cost = in_currency(&problem.network, order.cost());
    let mut lines = vec![Line::styled(format!("{cost} of new money, to order {}.", orders::purchases(order)), STRONG)];
    if let Some(words) = orders::disposals(problem, order) {
        let remedy = if problem.keeps_modules() { "" } else { " O keeps what is owned." };
        lines.push(Line::styled(format!("It gives up {words}.{remedy}"), GIVEN_UP));
    }
    lines
}

fn change_in_peak(comparison: &Comparison) -> Lines {
    let changed = comparison.rerouted.iter().filter(|link| link.metrics[0] != link.metrics[1]).count();
    let peak = peak_change(comparison.peaks[0], comparison.peaks[1]);
    vec![
        Line::styled(format!("Other metrics on {}: {peak}.", counted(changed, "link")), STRONG),
        Line::styled("w writes the list for each router, in an .html or .xlsx report.", QUIET),
    ]
}

fn change_in_cost(app: &App, comparison: &Comparison) -> Line<'static> {
    let before = comparison.before.total();
    let after = comparison.after.total();
    let is_what_if = app.pinned.is_none() && app.study.what_if.is_some() && app.study.history.rollout().is_none();
    let caveat = match &app.study.what_if {
        Some(what_if) if is_what_if && what_if.only_tightens && after < before * (1.0 - 1e-9) => {
            " The longer search saved that, not the what-if."
        }
        _ if !app.study.history.is_done() && is_what_if => " The search is not done.",
        _ => "",
    };
    let cost = format!("{} → {}: {}.", money(before), money(after), changes::in_cost(before, after));
    if app.changes.lists_order {
        format!("Cost against {}: {cost}{caveat}", comparison.name).into()
    } else {
        Line::from(vec![Span::styled(format!("Cost {cost}"), STRONG), caveat.into()])
    }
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
