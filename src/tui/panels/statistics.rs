//! The paper's statistics after each stage, for the design on screen and for the best known, as a table and as bars.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Paragraph, Widget};

use super::surface::Surface;
use super::table::Table;
use crate::design::Statistics;
use crate::report::document::{Columns, Value};
use crate::report::figures::brief;
use crate::report::statistics::rows;
use crate::tui::state::App;
use crate::tui::theme::{self, PLAIN, QUIET};

type Compared<'a> = (&'static str, &'a Statistics, Style);
type Measure = (&'static str, fn(&Statistics) -> f64);

const CAPACITIES: [Measure; 3] = [
    ("Installed", |design| design.installed_capacity),
    ("Working", |design| design.working_capacity),
    ("Unused", |design| design.unused_capacity),
];
const LENGTHS: [Measure; 2] =
    [("Mean", |design| design.routing.path_length.mean), ("Longest", |design| design.routing.path_length.max)];

pub(in crate::tui) fn statistics(app: &App, area: Rect, surface: &mut Surface) {
    let study = &app.study;
    let ended = study
        .history
        .trace
        .stages
        .iter()
        .filter_map(|result| Some((result.stage.title(), result.statistics.as_ref()?, QUIET)));
    let best =
        study.job.reference.as_ref().and_then(|reference| Some(("Best known", reference.statistics.as_ref()?, QUIET)));
    let designs: Vec<Compared> = ended.chain([("On screen", study.statistics(), PLAIN)]).chain(best).collect();
    let mut values: Vec<_> = designs.iter().map(|(_, statistics, _)| rows(statistics)).collect();
    if usize::from(area.width) < 26 + 20 * designs.len() {
        for (_, value) in values.iter_mut().flatten() {
            *value = value.replace(" / ", "/");
        }
    }
    let width = |row: &(String, String)| row.1.len() as u16;
    let needed = 26 + values.iter().map(|column| 2 + column.iter().map(width).max().unwrap_or(0)).sum::<u16>();
    let bars_height = (CAPACITIES.len() * designs.len()) as u16 + 2;
    let (table, [capacities, lengths]) = if area.width >= needed + 30 {
        let [table, bars] = Layout::horizontal([Length(needed.max(area.width / 2)), Fill(1)]).areas(area);
        (table, Layout::vertical([Fill(3), Fill(2)]).areas(bars))
    } else {
        let height = if area.height >= bars_height + 8 { bars_height } else { 0 };
        let [table, bars] = Layout::vertical([Fill(1), Length(height)]).areas(area);
        (table, Layout::horizontal([Fill(1), Fill(1)]).areas(bars))
    };
    let mut columns = Columns::<usize>::new();
    columns.add("", |&row| values[0][row].0.clone()).rank(0);
    for (&(title, ..), figures) in designs.iter().zip(&values) {
        columns.add(title, |&row| Value::Figure(figures[row].1.clone())).rank(0);
    }
    Table::plain("Statistics", columns, values[0].len(), Some(&app.tables.statistics)).draw(|row| row, table, surface);
    surface.hint("* min / mean / max", table);
    bars("Capacity", &CAPACITIES, &designs, capacities, surface);
    bars("Path length", &LENGTHS, &designs, lengths, surface);
}

/// All bars of a box share one scale.
fn bars(title: &str, measures: &[Measure], designs: &[Compared], area: Rect, surface: &mut Surface) {
    let inner = surface.boxed(title, area);
    let largest = measures
        .iter()
        .flat_map(|(_, measure)| designs.iter().map(|design| measure(design.1)))
        .fold(f64::MIN_POSITIVE, f64::max);
    let has_headings = usize::from(inner.height) >= measures.len() * (designs.len() + 1);
    let name_width = designs.iter().map(|design| design.0.len()).max().unwrap_or(0);
    let mut lines = Vec::new();
    for (label, measure) in measures {
        if has_headings {
            lines.push(Line::from(*label));
        }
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
    Paragraph::new(lines).render(inner, surface.buffer);
}
