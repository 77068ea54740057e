//! The paper's tables, for any set of runs.

use super::trial::{Sample, Trial, cost_after, distinct, gap_after, heuristic_name, seed_of};
use crate::formats::some_of;
use crate::problem::Model;
use crate::report::document::Value::{self, Blank, Figure, Money, Percent};
use crate::report::document::{Block, Document, Table};
use crate::report::figures::{duration, money, percent, percent_at_most, with_decimals};
use crate::report::{optimality_gap, statistics, text};
use crate::solver::Stage;

/// The mean gaps of WCS and MUC that the paper states, by the number of module types in its networks.
const PAPERS_GAPS: [(usize, &str, [f64; 2]); 2] =
    [(1, "france, germany50", [17.14, 6.23]), (2, "polska, pioro40 and one more", [4.26, 3.22])];

const CUT_SHORT: &str = "*";

/// Which of a trial's model and heuristic tell it from others.
#[derive(Clone, Copy)]
pub(super) struct Labels {
    by_model: bool,
    pub by_heuristic: bool,
}

impl Labels {
    pub fn of(trials: &[Trial]) -> Self {
        Self {
            by_model: trials.iter().any(|trial| trial.problem.model != trials[0].problem.model),
            by_heuristic: trials.iter().any(|trial| text::heuristic(trial.heuristic).is_some()),
        }
    }

    fn cells(self, [network, model, heuristic]: [String; 3]) -> Vec<String> {
        [Some(network), self.by_model.then_some(model), self.by_heuristic.then_some(heuristic)]
            .into_iter()
            .flatten()
            .collect()
    }

    fn header(self) -> Vec<String> {
        self.cells(["network", "model", "heuristic"].map(Into::into))
    }

    fn row(self, trial: &Trial) -> Vec<String> {
        self.cells([
            trial.problem.network.name.clone(),
            trial.problem.model.to_string(),
            heuristic_name(trial.heuristic),
        ])
    }

    fn values(self, trial: &Trial) -> Vec<Value> {
        self.row(trial).into_iter().map(Value::Text).collect()
    }

    pub fn problem(self, trial: &Trial) -> String {
        Self { by_heuristic: false, ..self }.row(trial).join(", ")
    }
}

/// With the spread, where the seeds gave one.
fn cell(sample: Option<Sample>, write: fn(f64) -> String) -> String {
    match sample {
        None => "-".into(),
        Some(Sample { mean, deviation: Some(deviation), min, max }) if min < max => {
            format!("{} ± {}", write(mean), write(deviation))
        }
        Some(Sample { mean, .. }) => write(mean),
    }
}

fn mean_only(sample: Option<Sample>, write: fn(f64) -> String) -> String {
    sample.map_or("-".into(), |sample| write(sample.mean))
}

/// Each trial counts alike, however many seeds it has.
fn mean_gap(trials: &[&Trial], stage: Stage) -> String {
    let gaps = trials.iter().filter_map(|trial| trial.sample(|report| gap_after(report, stage)));
    mean_only(Sample::of(gaps.map(|gap| gap.mean)), percent)
}

pub(super) fn add_costs(document: &mut Document, trials: &[Trial]) {
    let remarks = remarks(trials).into_iter().map(Block::Paragraph);
    document.add("Cost and gap by stage", [Block::WideTable(by_stage(trials))].into_iter().chain(remarks));
    let table = beside_the_paper(trials);
    if !table.is_empty() {
        let remark = Block::Paragraph("The paper's gaps are to the best costs known in 2015.".into());
        document.add("Mean gaps, beside the paper's", [Block::WideTable(table), remark]);
    }
    if let Some(table) = by_iteration(trials) {
        document.add("Cost after each iteration of MUC", [Block::WideTable(table)]);
    }
}

/// A row for each trial, and one with the mean gaps of each heuristic.
fn by_stage(trials: &[Trial]) -> Table {
    let labels = Labels::of(trials);
    let results = trials.iter().flat_map(Trial::reports).flat_map(|report| &report.plan.trace.stages);
    let mut stages = distinct(results.map(|result| result.stage));
    stages.sort();
    let mut headings = labels.header();
    headings.push("best known".into());
    headings.extend(stages.iter().flat_map(|stage| [stage.title(), "gap"]).map(String::from));
    headings.extend(["demand factor", "its cost", "from optimal", "time", "no design"].map(String::from));

    let mut rows = Vec::new();
    for trial in trials {
        rows.push(labels.values(trial).into_iter().chain(figures_of(trial, &stages).into_iter().map(Figure)).collect());
    }
    for heuristic in distinct(trials.iter().map(|trial| trial.heuristic)) {
        let own: Vec<&Trial> = trials.iter().filter(|trial| trial.heuristic == heuristic).collect();
        let with_gap = own.iter().filter(|trial| trial.best_known().is_some()).count();
        let label = if [0, own.len()].contains(&with_gap) { "mean".into() } else { format!("mean of {with_gap}") };
        let names = labels.cells([label, String::new(), heuristic_name(heuristic)]);
        let mut row: Vec<Value> = names.into_iter().map(Value::Text).collect();
        row.push(Blank);
        row.extend(stages.iter().flat_map(|&stage| [Blank, Figure(mean_gap(&own, stage))]));
        row.resize(headings.len(), Blank);
        rows.push(row);
    }
    Table::new(headings, rows)
}

fn figures_of(trial: &Trial, stages: &[Stage]) -> Vec<String> {
    let mut cells = vec![trial.best_known().map_or("-".into(), |best| money(best.cost))];
    for &stage in stages {
        let mark = if stage == Stage::Muc && trial.is_muc_cut_short() { CUT_SHORT } else { "" };
        cells.push(cell(trial.sample(|report| cost_after(report, stage)), money) + mark);
        cells.push(cell(trial.sample(|report| gap_after(report, stage)), percent));
    }
    let factor = trial.sample(|report| report.plan.demand_scale());
    if factor.is_some() {
        cells.push(cell(factor, |factor| with_decimals(factor, 4)));
        cells.push(cell(trial.sample(|report| Some(report.plan.cost())), money));
    } else {
        cells.extend([String::new(), String::new()]);
    }
    let proven = trial.sample(|report| Some(optimality_gap(report.plan.cost(), report.plan.lower_bound())));
    cells.push(mean_only(proven, percent_at_most));
    cells.push(mean_only(trial.sample(|report| Some(report.plan.trace.seconds)), duration));
    let unsolved = trial.runs.len() - trial.reports().count();
    cells.push(if unsolved > 0 { format!("{unsolved} of {}", trial.runs.len()) } else { String::new() });
    cells
}

fn remarks(trials: &[Trial]) -> Vec<String> {
    let mut remarks = Vec::new();
    let rules = distinct(trials.iter().map(Trial::rules).filter(|rules| !rules.is_empty()));
    if !rules.is_empty() {
        remarks.push(format!("With {}.", rules.join("; or ")));
    }
    let seeds = trials.iter().map(|trial| trial.runs.len()).max().unwrap_or(0);
    if seeds > 1 {
        remarks.push(format!("Means of {seeds} seeds, ± their standard deviation where they differ."));
    }
    if trials.iter().any(Trial::is_muc_cut_short) {
        remarks.push(format!(
            "{CUT_SHORT} MUC was cut short. Under --algorithm muc, with no time limit, it runs to its end."
        ));
    }
    remarks
}

/// Under the paper's model, for networks with as many module types as its own.
fn beside_the_paper(trials: &[Trial]) -> Table {
    let mut rows = Vec::new();
    for (types, networks, [wcs, muc]) in PAPERS_GAPS {
        let is_alike = |trial: &&Trial| {
            let offers = trial.problem.network.graph.edge_weights().map(|link| link.modules.len());
            let has_gap = trial.sample(|report| gap_after(report, Stage::Wcs)).is_some();
            has_gap
                && !trial.is_muc_cut_short()
                && trial.problem.model == Model::default()
                && offers.max() == Some(types)
        };
        let alike: Vec<&Trial> = trials.iter().filter(is_alike).collect();
        if !alike.is_empty() {
            rows.push(vec![types.to_string().into(), "the paper".into(), networks.into(), Percent(wcs), Percent(muc)]);
        }
        for heuristic in distinct(alike.iter().map(|trial| trial.heuristic)) {
            let own: Vec<&Trial> = alike.iter().copied().filter(|trial| trial.heuristic == heuristic).collect();
            let names = some_of(own.iter().map(|trial| &trial.problem.network.name), 4);
            let varied = text::heuristic(heuristic).map(|_| format!(", {}", heuristic_name(heuristic)));
            let source = format!("here{}", varied.unwrap_or_default());
            let [wcs, muc] = [Stage::Wcs, Stage::Muc].map(|stage| Figure(mean_gap(&own, stage)));
            rows.push(vec![types.to_string().into(), source.into(), names.into(), wcs, muc]);
        }
    }
    Table::new(["module types", "results", "networks", "WCS", "MUC"], rows)
}

/// `None` if MUC has not run.
fn by_iteration(trials: &[Trial]) -> Option<Table> {
    let labels = Labels::of(trials);
    let costs: Vec<Vec<f64>> = trials.iter().map(Trial::cost_by_iteration).collect();
    let longest = costs.iter().map(Vec::len).max().filter(|&longest| longest > 1)?;
    let mut headings = labels.header();
    headings.push("start".into());
    headings.extend((1..longest).map(|iteration| iteration.to_string()));
    let rows = trials.iter().zip(costs).filter(|(_, costs)| !costs.is_empty());
    let rows =
        rows.map(|(trial, costs)| labels.values(trial).into_iter().chain(costs.into_iter().map(Money)).collect());
    Some(Table::new(headings, rows))
}

/// Of each trial's first run that found a design.
pub(super) fn statistics(trials: &[Trial]) -> impl Iterator<Item = (String, Table)> {
    let labels = Labels::of(trials);
    trials.iter().filter_map(move |trial| {
        let run = trial.runs.iter().find(|run| run.is_ok())?;
        let seed = (trial.runs.len() > 1).then(|| format!("seed {}", seed_of(run)));
        let year = trial.problem.rules.horizon.map(|_| "its last year, undiscounted".into());
        let title = labels.row(trial).into_iter().chain(seed).chain(year).collect::<Vec<_>>().join(", ");
        Some((title, statistics::table(&run.as_ref().ok()?.statistics_by_stage())))
    })
}
