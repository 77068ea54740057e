//! One link: its capacity, cost and flow, its history, and the demands that cross it.

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length, Percentage};
use ratatui::layout::{Layout, Rect};
use ratatui::text::{Line, Span};

use super::table::{Table, figure, text};
use super::{Marks, paragraph};
use crate::problem::{DemandId, LinkId, Restriction, crosses};
use crate::report::figures::{brief, modules, number};
use crate::report::{UsageBand, ends};
use crate::solver::{Outcome, Reason};
use crate::tui::app::App;
use crate::tui::listing::Cursor;
use crate::tui::scenario::Scenario;
use crate::tui::screen::Targets;
use crate::tui::theme::{self, QUIET};

pub(in crate::tui) fn link_page(
    app: &App,
    (link, users): (LinkId, &[(DemandId, f64)]),
    cursor: &Cursor,
    area: Rect,
    buffer: &mut Buffer,
    targets: &mut Targets,
) -> Marks {
    let (scenario, problem) = (&app.scenario, app.scenario.problem());
    let (facts, flows) = (facts(scenario, link), &scenario.history.design().flows);
    let [upper, lower] = Layout::vertical([Length(facts.len() as u16 + 2), Fill(1)]).areas(area);
    let [left, right] = Layout::horizontal([Percentage(50), Fill(1)]).areas(lower);
    paragraph(
        &format!("Link {}: {}", problem.network[link].name, ends(problem, problem.network.ends(link))),
        facts,
        upper,
        buffer,
    );
    paragraph("History, latest first", history(scenario, link), right, buffer);
    let cells = |row: usize| {
        let (id, amount) = users[row];
        let demand = &problem.network[id];
        let role = if flows[id].iter().any(|flow| crosses(&flow.path, link)) { "" } else { "backup" };
        [
            demand.name.to_string(),
            ends(problem, (demand.source, demand.target)),
            brief(amount),
            brief(demand.traffic()),
            role.into(),
        ]
        .map(Span::from)
        .into()
    };
    let columns = [text("demand", 3), text("between", 0), figure("here", 0), figure("in all", 2), text("", 1)];
    let title = format!("Demands that cross it: {}", users.len());
    Table { title: &title, columns: &columns, rows: users.len(), cursor, if_empty: "None." }
        .draw(cells, left, buffer, targets);
    let selected =
        users.get(cursor.row).into_iter().flat_map(|&(demand, _)| &flows[demand]).flat_map(|flow| flow.paths());
    Marks {
        links: vec![link],
        link_label: "this link",
        routes: selected.filter(|path| crosses(path, link)).cloned().collect(),
        route_label: "selected demand",
        ..Marks::default()
    }
}

fn facts(scenario: &Scenario, link: LinkId) -> Vec<Line<'static>> {
    let (problem, used) = (scenario.problem(), &scenario.uses[link]);
    let (network, offer, cost) = (&problem.network, &problem.network[link], used.cost);
    let fact = |label: &str, value: String| Line::from(vec![Span::styled(format!("{label:11}"), QUIET), value.into()]);
    let (source, target) = network.ends(link);
    let preinstalled = if offer.preinstalled > 0.0 {
        format!(", pre-installed {}", number(offer.preinstalled))
    } else {
        String::new()
    };
    let on_offer: Vec<_> =
        offer.modules.iter().map(|module| format!("{} for {}", brief(module.capacity), number(module.cost))).collect();
    let mut load = fact("Load", format!("{}, leaving {} unused  ", number(used.load), number(used.unused())));
    load.extend([
        Span::styled(theme::bar(used.usage(), 12), theme::usage(UsageBand::of(used))),
        format!(" {:.0}%", 100.0 * used.usage()).into(),
    ]);
    let [along, against] = used.by_direction.map(number);
    let parts = [
        ("modules", cost.modules),
        ("pre-installed", cost.preinstalled),
        ("setup", cost.setup),
        ("routing", cost.routing),
    ];
    let mut lines = vec![
        fact(
            "Capacity",
            format!(
                "{}: bought {}{preinstalled}",
                number(used.capacity),
                modules(&scenario.history.design().modules[link])
            ),
        ),
        load,
        fact("Flow", format!("{along} towards {}, {against} towards {}", network[target].name, network[source].name)),
    ];
    lines.extend(match problem.restrictions[link] {
        Restriction::Free => None,
        Restriction::Forbidden => Some(fact("Forbidden", "nothing may be bought or carried; x allows it again".into())),
        Restriction::Frozen(_) => Some(fact("Frozen", "its modules may not change; z thaws them".into())),
    });
    if problem.model.survives() {
        let worst = used.worst_failure.map(|failed| format!("; loaded most if {} fails", network[failed].name));
        lines.push(fact(
            "Protection",
            format!("working {}, spare {}{}", number(used.working), number(used.spare()), worst.unwrap_or_default()),
        ));
    }
    let price = match &scenario.history.trace.dual_prices {
        Some(prices) => format!("{}: the worth of one more unit of capacity, by the LP", number(prices[link])),
        None => "not known until the deep search has solved its LP".into(),
    };
    lines.extend([
        fact(
            "Cost",
            format!(
                "{} = {}",
                number(cost.total()),
                parts.map(|(part, cost)| format!("{part} {}", number(cost))).join(" + ")
            ),
        ),
        fact("On offer", if on_offer.is_empty() { "nothing".into() } else { on_offer.join(", ") }),
        fact("Dual price", price),
    ]);
    lines
}

fn history(scenario: &Scenario, link: LinkId) -> Vec<Line<'static>> {
    let entries = scenario.history.moments().iter().rev().filter_map(|moment| {
        let has_failed = matches!(&moment.reason, Reason::Muc(attempt) if attempt.link == link && !matches!(attempt.outcome, Outcome::Saved { .. }));
        let what = match moment.links.iter().find(|changed| changed.link == link) {
            Some(changed) => Span::from(format!("{} → {}", modules(&changed.before), modules(&changed.after))),
            None => has_failed.then(|| Span::styled("tried, and kept", QUIET))?,
        };
        Some(Line::from(vec![Span::styled(format!("step {:<4}{:6}", moment.point.step, moment.point.stage.title()), QUIET), what]))
    });
    let lines: Vec<Line> = entries.take(100).collect();
    if lines.is_empty() { vec![Line::styled("Nothing has been bought here.", QUIET)] } else { lines }
}
