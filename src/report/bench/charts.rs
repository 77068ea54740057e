//! The paper's figures 6 to 8, drawn from a bench's own runs.

use maud::Markup;

use super::tables::Labels;
use super::trial::{Sample, Trial, distinct, heuristic_name};
use crate::design::Statistics;
use crate::report::charts::{Canvas, Stroke, WIDTH, axis};
use crate::report::document::{Block, Document};
use crate::report::figures::{brief, number};
use crate::solver::Heuristic;

/// Okabe and Ito's palette, which the colour-blind can tell apart.
const COLOURS: [&str; 7] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000"];
const PANELS_A_ROW: usize = 3;
const BAR_PITCH: f64 = 20.0;
/// About the width of a letter.
const LETTER: f64 = 6.6;

/// A label, and the figures of a trial's designs after one stage.
type Bar = (String, Vec<Statistics>);

pub(super) fn add_all(document: &mut Document, trials: &[Trial]) {
    let labels = Labels::of(trials);
    let problems = trials.chunk_by(|a, b| a.problem_number == b.problem_number);
    let problems: Vec<&[Trial]> =
        problems.filter(|own| own.iter().any(|trial| trial.reports().next().is_some())).collect();
    let bars: Vec<(String, Vec<Bar>)> =
        problems.iter().map(|own| (labels.problem(&own[0]), bars_of(own, labels))).collect();
    let convergence =
        "The cost of the first design, and after each iteration of MUC. The dashed line is the best cost known.";
    let capacities = "The whole bar is the installed capacity: dark what works, light what is unused, and green what is spare for failures. Each problem has its own scale.";
    let lengths = "The mean number of links in a path, while nothing has failed.";
    let sections = [
        ("Figure 6: how MUC converges", convergence, curves(&problems, labels)),
        ("Figure 7: capacities and their usage", capacities, bars.iter().map(capacity_bars).collect()),
        ("Figure 8: the mean length of paths", lengths, length_bars(&bars)),
    ];
    for (title, caption, charts) in sections {
        if !charts.is_empty() {
            document
                .add(title, [Block::Paragraph(caption.into())].into_iter().chain(charts.into_iter().map(Block::Chart)));
        }
    }
}

fn curves(problems: &[&[Trial]], labels: Labels) -> Vec<Markup> {
    let heuristics = distinct(problems.iter().copied().flatten().map(|trial| trial.heuristic));
    let style = |heuristic: Heuristic| {
        let place = heuristics.iter().position(|&other| other == heuristic).unwrap_or(0);
        Stroke { colour: COLOURS[place % COLOURS.len()], width: 2.0, is_dashed: place >= COLOURS.len() }
    };
    let has_iterations = |own: &&[Trial]| own.iter().any(|trial| trial.cost_by_iteration().len() > 1);
    let problems: Vec<&[Trial]> = problems.iter().copied().filter(has_iterations).collect();
    let mut pictures = Vec::new();
    for row in problems.chunks(PANELS_A_ROW) {
        let mut canvas = Canvas::default();
        for (place, own) in row.iter().enumerate() {
            draw_panel(&mut canvas, own, &labels.problem(&own[0]), place, &style);
        }
        pictures.push(canvas.picture("The cost after each iteration of MUC", 225.0));
    }
    if labels.by_heuristic && !problems.is_empty() {
        let mut legend = Canvas::default();
        for (place, &heuristic) in heuristics.iter().enumerate() {
            let y = BAR_PITCH * (place as f64 + 0.5);
            legend.line([(10.0, y), (40.0, y)], style(heuristic));
            legend.label((48.0, y + 4.0), "start", "#444", &heuristic_name(heuristic));
        }
        pictures.push(legend.picture("The heuristics", BAR_PITCH * heuristics.len() as f64));
    }
    pictures
}

fn draw_panel(canvas: &mut Canvas, trials: &[Trial], title: &str, place: usize, style: &impl Fn(Heuristic) -> Stroke) {
    const TOP: f64 = 34.0;
    const BOTTOM: f64 = 185.0;
    let width = WIDTH / PANELS_A_ROW as f64;
    let left = width * place as f64 + 75.0;
    let right = width * (place + 1) as f64 - 12.0;
    let costs: Vec<Vec<f64>> = trials.iter().map(Trial::cost_by_iteration).collect();
    let best = trials.iter().find_map(Trial::best_known).map(|best| best.cost);
    let Some(all) = Sample::of(costs.iter().flatten().copied().chain(best)) else { return };
    let (low, high) = axis::range(all.min, all.max);
    let (low, high) = (low - 0.06 * (high - low), high + 0.06 * (high - low));
    let last = costs.iter().map(Vec::len).max().unwrap_or(0).max(2) - 1;
    let x = |iteration: usize| left + iteration as f64 / last as f64 * (right - left);
    let y = |cost: f64| BOTTOM - (cost - low) / (high - low) * (BOTTOM - TOP);
    canvas.label(((left + right) / 2.0, TOP - 14.0), "middle", "#1c2530", title);
    for (cost, text) in axis::ticks(low, high, 5) {
        canvas.grid_line([left, right], y(cost), &text);
    }
    for iteration in (0..=last).step_by(last.div_ceil(8)) {
        canvas.label((x(iteration), BOTTOM + 16.0), "middle", "#555", &iteration.to_string());
    }
    canvas.label(((left + right) / 2.0, BOTTOM + 32.0), "middle", "#555", "iteration");
    if let Some(best) = best {
        canvas.line([(left, y(best)), (right, y(best))], Stroke::dashed("#555", 1.0));
    }
    for (trial, costs) in trials.iter().zip(&costs) {
        canvas.line(costs.iter().enumerate().map(|(iteration, &cost)| (x(iteration), y(cost))), style(trial.heuristic));
    }
}

fn bars_of(trials: &[Trial], labels: Labels) -> Vec<Bar> {
    let mut bars: Vec<Bar> = Vec::new();
    for trial in trials {
        let varied = if labels.by_heuristic { format!("{}: ", heuristic_name(trial.heuristic)) } else { String::new() };
        for (stage, statistics) in trial.reports().flat_map(|report| report.statistics_by_stage()) {
            let name = format!("{varied}{stage}");
            match bars.iter_mut().find(|(other, _)| *other == name) {
                Some((_, all)) => all.push(statistics),
                None => bars.push((name, vec![statistics])),
            }
        }
    }
    bars
}

fn mean(all: &[Statistics], figure: fn(&Statistics) -> f64) -> f64 {
    Sample::of(all.iter().map(figure)).map_or(0.0, |sample| sample.mean)
}

fn capacity_bars((title, bars): &(String, Vec<Bar>)) -> Markup {
    let most = bars.iter().map(|(_, all)| mean(all, |of| of.installed_capacity)).fold(0.0, f64::max);
    chart(title, bars, most, |all| {
        let [installed, working, spare, unused] = [
            mean(all, |of| of.installed_capacity),
            mean(all, |of| of.working_capacity),
            mean(all, |of| of.spare_capacity),
            mean(all, |of| of.unused_capacity),
        ];
        let held = if spare > 0.0 { format!(" + {}", brief(spare)) } else { String::new() };
        let words = format!("{} = {}{held} + {}", brief(installed), brief(working), brief(unused));
        (vec![(working, COLOURS[0]), (spare, COLOURS[2]), (unused, COLOURS[5])], words)
    })
}

fn length_bars(problems: &[(String, Vec<Bar>)]) -> Vec<Markup> {
    let length = |all: &[Statistics]| mean(all, |of| of.routing.path_length.mean);
    let most = problems.iter().flat_map(|(_, bars)| bars).map(|(_, all)| length(all)).fold(0.0, f64::max);
    let parts = |all: &[Statistics]| (vec![(length(all), COLOURS[0])], number(length(all)));
    problems.iter().map(|(title, bars)| chart(title, bars, most, parts)).collect()
}

/// `parts` gives a bar's pieces, each with its colour, and the words behind it. One of `most` has the full width.
fn chart(
    title: &str,
    bars: &[Bar],
    most: f64,
    parts: impl Fn(&[Statistics]) -> (Vec<(f64, &'static str)>, String),
) -> Markup {
    let longest = bars.iter().map(|(name, _)| name.chars().count()).max().unwrap_or(0);
    let left = (LETTER * longest as f64 + 20.0).clamp(100.0, 0.6 * WIDTH);
    let scale = (WIDTH - 240.0 - left) / most.max(f64::MIN_POSITIVE);
    let mut canvas = Canvas::default();
    canvas.label((left, 16.0), "start", "#1c2530", title);
    for (place, (name, all)) in bars.iter().enumerate() {
        let (pieces, words) = parts(all);
        let y = 34.0 + BAR_PITCH * place as f64;
        let mut x = left;
        for (value, colour) in pieces.into_iter().filter(|&(value, _)| value > 0.0) {
            canvas.line([(x, y), (x + value * scale, y)], Stroke::solid(colour, BAR_PITCH - 5.0));
            x += value * scale;
        }
        canvas.label((left - 8.0, y + 4.0), "end", "#444", name);
        canvas.label((x + 8.0, y + 4.0), "start", "#444", &words);
    }
    canvas.picture(title, 30.0 + BAR_PITCH * bars.len() as f64)
}
