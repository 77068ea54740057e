//! The link table. The promising link leads it, with a row for how it was if the step changed it.

use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Span;

use super::names::link_cells;
use super::surface::Surface;
use super::table::{Table, figure, text};
use crate::design::LinkUse;
use crate::problem::{LinkId, Modules, Restriction};
use crate::report::figures::{brief, money, whole_percent};
use crate::report::{UsageBand, holdings, metrics};
use crate::tui::state::{App, By, Listing, Study};
use crate::tui::theme::{self, BROKEN, NOTICE, PLAIN, QUIET, STEP};

pub(in crate::tui) fn links(app: &App, area: Rect, surface: &mut Surface) {
    link_table(&app.study, "Links", &app.tables.links, area, surface);
}

pub(super) fn link_table(study: &Study, title: &str, listing: &Listing<LinkId>, area: Rect, surface: &mut Surface) {
    let problem = study.problem();
    let columns = [
        text("link", 0).by(By::Name),
        text("between", 3).by(By::Ends),
        text("", 1),
        text("modules", 2).by(By::Capacity),
        figure("metric", 1).by(By::Metric),
        figure("load", 1).by(By::Load),
        figure("spare", 7).by(By::Spare),
        figure("capacity", 5).by(By::Capacity),
        figure("unused", 0).by(By::Unused),
        figure("usage", 0).by(By::Usage),
        text("", 4),
        figure("cost", 6).by(By::Cost),
    ];
    let row = |names: [Span<'static>; 3], link: LinkId, bought: &Modules, used: &LinkUse, style: Style| {
        let in_service = |figure: String| if used.is_in_service() { figure } else { "-".into() };
        let spare = if problem.model.survives() { in_service(brief(used.spare)) } else { String::new() };
        let if_buying = |cell: String| if problem.buys() { cell } else { String::new() };
        let metric =
            problem.model.has_metrics().then(|| metrics::in_words(problem, study.history.design().metrics_of(link)));
        let style = if used.is_overloaded() && problem.model.has_metrics() { BROKEN } else { style };
        let figures = [
            if_buying(holdings(problem, link, bought)),
            metric.unwrap_or_default(),
            in_service(brief(used.load)),
            spare,
            brief(used.capacity),
        ];
        let rest = [in_service(brief(used.unused)), in_service(whole_percent(used.usage()))];
        let bar = Span::styled(
            theme::bar(used.usage(), if area.width < 90 { 5 } else { 10 }),
            theme::usage(UsageBand::of(used)),
        );
        let figures = figures.into_iter().chain(rest).map(|figure| Span::styled(figure, style));
        names
            .into_iter()
            .chain(figures)
            .chain([bar, Span::styled(if_buying(money(used.cost.total())), style)])
            .collect::<Vec<_>>()
    };
    let cells = |place: usize| {
        let link = listing.rows[place];
        let ruling = match problem.restrictions[link] {
            Restriction::Free | Restriction::Kept(_) => "",
            Restriction::Forbidden => "forbidden",
            Restriction::Frozen(_) => "frozen",
        };
        let style = if study.uses()[link].is_in_service() { PLAIN } else { QUIET };
        let name_style = if place == 0 && listing.selection.has_lead { STEP } else { style };
        let [name, ends] = link_cells(problem, link).map(|name| Span::styled(name, name_style));
        row(
            [name, ends, Span::styled(ruling, NOTICE)],
            link,
            &study.history.design().modules[link],
            &study.uses()[link],
            style,
        )
    };
    let before = before_the_step(study).filter(|_| listing.selection.has_lead).map(|(link, bought, used)| {
        let mut cells = row(["was", "", ""].map(|word| Span::styled(word, QUIET)), link, bought, &used, QUIET);
        // The step does not tell how the load was shared between working and spare.
        cells[6] = Span::default();
        cells
    });
    let table = Table::of(title, &columns, listing, "There are no links.");
    Table { under_first: before, ..table }.draw(cells, area, surface);
}

fn before_the_step(study: &Study) -> Option<(LinkId, &Modules, LinkUse)> {
    let (attempt, problem) = (study.attempt()?, study.problem());
    let link = attempt.link;
    let bought = &study.moment()?.links.iter().find(|changed| changed.link == link)?.before;
    let (capacity, mut used) = (problem.network[link].preinstalled + bought.capacity(), study.uses()[link]);
    (used.capacity, used.load) = (capacity, attempt.capacity - attempt.unused);
    used.unused =
        Some(capacity - used.load).filter(|&unused| unused > problem.tolerance.max(capacity * 1e-12)).unwrap_or(0.0);
    used.cost.modules = problem.level_of(link, bought).cost;
    (used.cost.preinstalled, used.cost.setup, used.cost.routing) =
        (0.0, 0.0, problem.network[link].routing_cost * used.load);
    Some((link, bought, used))
}
