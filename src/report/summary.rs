//! What the program prints after a search.

use super::document::Value::{Figure, Money};
use super::document::{Block, Columns, Document, Table};
use super::figures::{counted, duration, percent};
use super::links::Medium;
use super::question::question;
use super::routes::Split;
use super::{Report, facts, failures, links, metrics, rollout, text};
use crate::evaluation::Loss;
use crate::run::{Answer, CostAnswer, StageResult};

/// A summary has this many rows of links, and half as many of failures. Files have them all.
const MAX_ROWS: usize = 20;

pub(super) fn summary(report: &Report) -> Document {
    let plan = &report.plan;
    let mut document = Document::default();
    let question = format!("question: {}", question(plan.first_problem()));
    document.add_untitled([text::heading(&plan.problem), question].map(Block::Paragraph));
    match &plan.answer {
        Answer::Cost(answer) => add_design(&mut document, report, answer),
        Answer::Peak(_) => add_loads(&mut document, report),
    }
    document.add_untitled([Block::Facts(facts::all(report))]);
    document
}

fn add_design(document: &mut Document, report: &Report, answer: &CostAnswer) {
    let plan = &report.plan;
    if let Some(years) = &answer.years {
        document.add_untitled([Block::Table(rollout::table(years))]);
    } else if answer.affordable.is_none() {
        // Under a budget each stage's cost is for other traffic, and tells nothing.
        document.add_untitled([Block::Table(stages(report))]);
    }
    if plan.metrics_changed() > 0 {
        document.add_table("Metrics to change", metrics::table(plan));
    }
    failures::add_unprotected(document, &plan.evaluation);
}

fn stages(report: &Report) -> Table {
    let mut table = Columns::<StageResult>::new();
    table.add("stage", |result| result.stage.title());
    table.add("cost", |result| Money(result.value));
    table.add("gap", |result| Figure(report.gap(result.value).map_or("-".into(), percent)));
    table.add("time", |result| Figure(duration(result.seconds)));
    table.table(&report.plan.trace.stages)
}

fn add_loads(document: &mut Document, report: &Report) {
    let plan = &report.plan;
    let mut fullest = links::fullest_first(&plan.evaluation);
    let title = selection_title("link", "fullest", MAX_ROWS, fullest.len());
    fullest.truncate(MAX_ROWS);
    document.add_table(title, links::table(&plan.evaluation, Medium::Loads, fullest));

    let losses = plan.evaluation.failures();
    let worst = worst(losses);
    document.add_table(
        selection_title("failure", "worst", worst.len(), losses.len()),
        failures::table(&plan.problem, worst),
    );

    document.add_table("Metrics to change", metrics::table(plan));
    for demand in &report.asked {
        let split = Split::of(plan, demand);
        document.add(split.title(), split.table().map(Block::Table));
    }
}

fn selection_title(noun: &str, superlative: &str, shown: usize, all: usize) -> String {
    if all > shown {
        format!("The {shown} {superlative} of {}", counted(all, noun))
    } else {
        format!("All {noun}s, the {superlative} first")
    }
}

/// The few that lose most and the few that load most, so that a network's many bridges do not hide its worst peak.
fn worst(losses: &[Loss]) -> Vec<&Loss> {
    let mut by_peak: Vec<&Loss> = losses.iter().collect();
    by_peak.sort_by(|a, b| b.peak().total_cmp(&a.peak()));
    let mut worst: Vec<&Loss> = losses.iter().filter(|loss| loss.lost > 0.0).take(MAX_ROWS / 4).collect();
    by_peak.retain(|loss| worst.iter().all(|other| other.failed != loss.failed));
    worst.extend(by_peak.into_iter().take(MAX_ROWS / 2 - worst.len()));
    worst
}
