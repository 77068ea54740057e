//! The results of many runs: the paper's tables and figures, and means over seeds.

mod charts;
mod sheets;
mod tables;
mod trial;

use std::fmt;
use std::path::{Path, PathBuf};

use serde::{Serialize, Serializer};
use trial::Trial;

use super::document::{Block, Document};
use super::figures::counted;
use super::json::RunFields;
use super::target::{Target, WriteError, refusal};
use super::{Report, Unsolved, date, json};
use crate::formats::{OutputSheet, workbook_bytes};
use crate::problem::Problem;

/// The results of several jobs. It prints and serialises as `muc bench` does. Jobs that follow each other and differ only
/// in their seeds are given as a mean and a spread.
#[derive(Clone, Debug)]
pub struct Bench {
    runs: Vec<Result<Report, Unsolved>>,
}

/// A file for a [`Bench`]. It is none of the inputs, and could be written when it was named.
#[derive(Clone, Debug)]
pub struct BenchOutput {
    target: Target,
    render: fn(&Bench) -> Result<Vec<u8>, String>,
}

#[derive(Serialize)]
struct Runs {
    runs: Vec<RunFields>,
    mean_gap_percent: f64,
    rows: Vec<serde_json::Value>,
    summary: Vec<serde_json::Value>,
}

impl Bench {
    /// Whether every job found a design.
    pub fn is_solved(&self) -> bool {
        self.runs.iter().all(Result::is_ok)
    }

    /// Each job's result.
    pub fn runs(&self) -> &[Result<Report, Unsolved>] {
        &self.runs
    }

    /// The tables, and the paper's figures 6 to 8 drawn from these runs, as one self-contained page.
    fn page(&self) -> String {
        let trials = Trial::all(&self.runs);
        let models = trial::distinct(trials.iter().map(|trial| trial.problem.model));
        let models: String = models.iter().map(|model| format!(" Model {model}: {}.", model.in_words())).collect();
        let mut document = Document::default();
        document.add_untitled([Block::Paragraph(format!("{}. {}.{models}", date(), counted(self.runs.len(), "run")))]);
        tables::add_costs(&mut document, &trials);
        charts::add_all(&mut document, &trials);
        let statistics =
            tables::statistics(&trials).flat_map(|(title, table)| [Block::Heading(title), Block::Table(table)]);
        document.add("Statistics", statistics);
        document.html("A bench of network designs", "Every design has passed an independent feasibility check")
    }

    /// Writes what the extension asks for: see [`BenchOutput::all`].
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), WriteError> {
        let problems = self.runs.iter().map(trial::problem_of);
        BenchOutput::all(&[path.as_ref().into()], problems)?.iter().try_for_each(|output| output.write(self))
    }

    /// A row for each run, and a row for each mean.
    fn sheets(&self) -> [OutputSheet; 2] {
        let trials = Trial::all(&self.runs);
        [
            sheets::run_columns().sheet("runs", sheets::run_rows(&trials)),
            sheets::summary_columns().sheet("summary", &trials),
        ]
    }
}

impl FromIterator<Result<Report, Unsolved>> for Bench {
    fn from_iter<I: IntoIterator<Item = Result<Report, Unsolved>>>(runs: I) -> Self {
        Self { runs: runs.into_iter().collect() }
    }
}

impl Serialize for Bench {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let runs: Vec<RunFields> =
            self.runs.iter().map(|run| run.as_ref().map_or_else(RunFields::unsolved, RunFields::solved)).collect();
        let gaps: Vec<f64> = runs.iter().filter_map(|run| run.gap_percent).collect();
        let trials = Trial::all(&self.runs);
        let rows = sheets::run_columns().records(&sheets::run_rows(&trials));
        let summary = sheets::summary_columns().records(&trials);
        Runs { runs, mean_gap_percent: gaps.iter().sum::<f64>() / gaps.len() as f64, rows, summary }
            .serialize(serializer)
    }
}

impl fmt::Display for Bench {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let trials = Trial::all(&self.runs);
        let mut document = Document::default();
        tables::add_costs(&mut document, &trials);
        for (title, table) in tables::statistics(&trials) {
            document.add_table(format!("Statistics of {title}"), table);
        }
        document.fmt(f)
    }
}

impl BenchOutput {
    /// `.csv` has a row for each run, and `.xlsx` also the means. `.json` is what `--json` prints, `.txt` the tables, and
    /// `.html` a page with the tables and the paper's figures 6 to 8. No file that one of the problems was read from is overwritten.
    pub fn all<'a>(
        paths: &[PathBuf],
        problems: impl IntoIterator<Item = &'a Problem>,
    ) -> Result<Vec<Self>, WriteError> {
        let mut inputs: Vec<PathBuf> =
            problems.into_iter().flat_map(|problem| problem.network.provenance.sources.clone()).collect();
        inputs.sort();
        inputs.dedup();
        let outputs = paths.iter().map(|path| Self::new(path, &inputs)).collect::<Result<Vec<_>, _>>()?;
        Target::ensure_apart(outputs.iter().map(|output| &output.target))?;
        Ok(outputs)
    }

    fn new(path: &Path, inputs: &[PathBuf]) -> Result<Self, WriteError> {
        let render: fn(&Bench) -> _ = match &path.extension().unwrap_or_default().to_string_lossy().to_lowercase()[..] {
            "csv" => |bench| Ok(bench.sheets()[0].csv_text().into()),
            "xlsx" => |bench| workbook_bytes(&bench.sheets()),
            "json" => |bench| Ok(json::text(bench).into()),
            "html" | "htm" => |bench| Ok(bench.page().into()),
            "txt" => |bench| Ok(bench.to_string().into()),
            _ => return Err(refusal(path, "its extension must be .csv, .json, .html, .xlsx or .txt")),
        };
        Ok(Self { target: Target::new(path, inputs)?, render })
    }

    /// Its name, safe to print.
    pub fn name(&self) -> String {
        self.target.name()
    }

    /// A file is replaced whole or not at all.
    pub fn write(&self, bench: &Bench) -> Result<(), WriteError> {
        self.target.write(&(self.render)(bench).map_err(|why| refusal(&self.target.path, why))?)
    }
}
