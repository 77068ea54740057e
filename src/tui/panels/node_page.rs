//! One node: its traffic, what its failure loses, its links, and its own demands.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::text::{Line, Span};

use super::link_page::fact;
use super::links::link_table;
use super::map::{Marks, Role};
use super::surface::{Lines, Surface, height_for};
use super::table::Table;
use crate::problem::{DemandId, Scenario};
use crate::report::document::Value;
use crate::report::failures::qualified;
use crate::report::figures::{counted, number};
use crate::report::periods;
use crate::tui::state::{App, NodePage, Study, demand_columns};
use crate::tui::theme::BROKEN;

pub(in crate::tui) fn node_page(app: &App, page: &NodePage, area: Rect, surface: &mut Surface) -> Marks {
    let problem = app.study.problem();
    let facts = facts(&app.study, page);
    let demands = &page.demands.rows;
    let [upper, lower] = Layout::vertical([Length(height_for(&facts, area.width)), Fill(1)]).areas(area);
    // On a low screen the links take all the room.
    let links_height = (page.links.rows.len() + 3).clamp(4, usize::from(lower.height * 2 / 3).max(4)) as u16;
    let links_height = if lower.height < links_height + 4 { lower.height } else { links_height };
    let [middle, lower] = Layout::vertical([Length(links_height), Fill(1)]).areas(lower);
    surface.paragraph(&format!("Node {}", problem.network[page.node].name), facts, upper);
    link_table(&app.study, "Its links", &page.links, middle, surface);
    let mut columns = demand_columns::<DemandId>(problem, 1, |&demand| demand);
    columns.add("traffic", |&demand| Value::Amount(problem.traffic(demand))).rank(0);
    let table = Table::plain("Its demands, by traffic", columns, demands.len(), None);
    Table { if_empty: "None.", ..table }.draw(|row| demands[row], lower, surface);
    Marks::default().focusing(Some(page.node)).with(Role::Selected, "selected", app.selected_link())
}

fn facts(study: &Study, page: &NodePage) -> Lines {
    let problem = study.problem();
    let network = &study.problem().network;
    let links: Vec<_> = network.cut_by(Scenario::Node(page.node)).map(|link| &study.uses()[link]).collect();
    let in_service = || links.iter().filter(|used| used.is_in_service());
    let [load, capacity] =
        in_service().fold([0.0; 2], |[load, capacity], used| [load + used.load, capacity + used.capacity]);
    let traffic = |starts_here: bool| {
        let own = page.demands.rows.iter().filter(|&&demand| (network[demand].source == page.node) == starts_here);
        own.fold(0.0, |sum, &demand| sum + problem.traffic(demand))
    };
    let sent = traffic(true);
    let received = traffic(false);
    let mut lines = vec![
        fact(
            "Links",
            format!(
                "{} of {} in use, with load {} of {}",
                in_service().count(),
                links.len(),
                number(load),
                number(capacity)
            ),
        ),
        fact(
            "Traffic",
            format!(
                "{} in {}: {} from here, {} to here",
                number(sent + received),
                counted(page.demands.rows.len(), "demand"),
                number(sent),
                number(received)
            ),
        ),
    ];
    match page.impact.value().filter(|_| page.impact.is_of(study.version())) {
        _ if !study.has_design() => {}
        None => lines.extend(["Transit", "Failure"].map(|label| fact(label, "working…".into()))),
        Some(impact) => {
            let through = format!("{} in {}", number(impact.loss.traffic), counted(impact.hits.len(), "other demand"));
            let loss = match (impact.loss.lost, impact.loss.over_capacity()) {
                (0.0, 0.0) => "none of the transit".into(),
                (lost, 0.0) => {
                    Span::styled(format!("{} of the transit", qualified(&impact.loss, number(lost))), BROKEN)
                }
                (0.0, over) => Span::styled(format!("{} over capacity", number(over)), BROKEN),
                (lost, over) => {
                    Span::styled(format!("{} with no path and {} over capacity", number(lost), number(over)), BROKEN)
                }
            };
            let through = through + &periods::during(network, impact.loss.period);
            let failure = fact("Failure", format!("loses its own {}, and ", number(impact.excused)));
            lines.extend([fact("Transit", through), Line::from_iter(failure.into_iter().chain([loss]))]);
        }
    }
    lines
}
