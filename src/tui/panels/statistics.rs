//! The paper's statistics for the first design, the one on screen and the best known, as a table and as bars.

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Paragraph, Widget};

use super::table::{Table, figure, text};
use super::{boxed, caption};
use crate::design::Statistics;
use crate::report::figures::brief;
use crate::report::statistics_rows;
use crate::tui::app::App;
use crate::tui::screen::Targets;
use crate::tui::theme::{self, ACCENT, GOOD, QUIET, WARM};

type Compared<'a> = (&'static str, &'a Statistics, Style);
type Measure = (&'static str, fn(&Statistics) -> f64);

const CAPACITIES: [Measure; 3] = [
    ("Installed", |design| design.installed_capacity),
    ("Working", |design| design.working_capacity),
    ("Unused", |design| design.unused_capacity),
];
const LENGTHS: [Measure; 2] =
    [("Mean", |design| design.routing.path_length.mean), ("Longest", |design| design.routing.path_length.max)];

pub(in crate::tui) fn statistics(app: &App, area: Rect, buffer: &mut Buffer, targets: &mut Targets) {
    let scenario = &app.scenario;
    let first = scenario
        .history
        .trace
        .stages
        .first()
        .and_then(|result| Some((result.stage.title(), result.statistics.as_ref()?, WARM)));
    let best = scenario
        .job
        .reference
        .as_ref()
        .and_then(|reference| Some(("Best known", reference.statistics.as_ref()?, GOOD)));
    let designs: Vec<Compared> =
        first.into_iter().chain([("Current", &scenario.statistics, ACCENT)]).chain(best).collect();
    let values: Vec<_> = designs.iter().map(|(_, statistics, _)| statistics_rows(statistics)).collect();
    let width = |row: &(String, String)| row.1.len() as u16;
    let needed = 26 + values.iter().map(|column| 2 + column.iter().map(width).max().unwrap_or(0)).sum::<u16>();
    let bars_height = (CAPACITIES.len() * designs.len()) as u16 + 2;
    let (table, [capacities, lengths]) = if area.width >= needed + 22 {
        let [table, bars] = Layout::horizontal([Length(needed.max(area.width / 2)), Fill(1)]).areas(area);
        (table, Layout::vertical([Fill(3), Fill(2)]).areas(bars))
    } else {
        let [table, bars] = Layout::vertical([Fill(1), Length(bars_height.min(area.height / 2 + 1))]).areas(area);
        (table, Layout::horizontal([Fill(1), Fill(1)]).areas(bars))
    };
    let columns: Vec<_> =
        [text("", 0)].into_iter().chain(designs.iter().map(|&(title, ..)| figure(title, 0))).collect();
    let cells = |row: usize| {
        [&values[0][row].0]
            .into_iter()
            .chain(values.iter().map(|column| &column[row].1))
            .map(|cell| Span::from(cell.clone()))
            .collect()
    };
    Table { title: "Statistics", columns: &columns, rows: values[0].len(), cursor: &app.statistics, if_empty: "" }
        .draw(cells, table, buffer, targets);
    caption(vec![Span::styled("* min / mean / max", QUIET)], table, buffer);
    bars("Capacity", &CAPACITIES, &designs, capacities, buffer);
    bars("Path length", &LENGTHS, &designs, lengths, buffer);
}

/// All bars of a box share one scale.
fn bars(title: &str, measures: &[Measure], designs: &[Compared], area: Rect, buffer: &mut Buffer) {
    let inner = boxed(title, area, buffer);
    let largest = measures
        .iter()
        .flat_map(|(_, measure)| designs.iter().map(|design| measure(design.1)))
        .fold(f64::MIN_POSITIVE, f64::max);
    let has_headings = usize::from(inner.height) >= measures.len() * (designs.len() + 1);
    let name_width = designs.iter().map(|design| design.0.len()).max().unwrap_or(0);
    let mut lines = Vec::new();
    for (label, measure) in measures {
        lines.extend(has_headings.then(|| Line::from(*label)));
        for (place, &(name, design, style)) in designs.iter().enumerate() {
            let label =
                if has_headings { String::new() } else { format!("{:10}", if place == 0 { label } else { "" }) };
            let room = usize::from(inner.width).saturating_sub(label.len() + name_width + 8);
            let bar = Span::styled(theme::bar(measure(design) / largest, room), style);
            lines.push(Line::from(vec![
                label.into(),
                Span::styled(format!("{name:name_width$} "), QUIET),
                bar,
                format!("{:>7}", brief(measure(design))).into(),
            ]));
        }
    }
    Paragraph::new(lines).render(inner, buffer);
}
