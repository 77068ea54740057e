//! A report's files: which format an extension asks for, and where each goes.

use std::path::{Path, PathBuf};

use super::export::save_with_network;
use super::target::{Target, WriteError, refusal};
use super::{Report, charts, graph, json, links, page, trace, workbook};
use crate::formats::{Destination, Syntax, workbook_bytes};
use crate::problem::{Network, Problem};

/// In the name of a plan's output, it stands for the year.
const YEAR: &str = "{year}";

/// What a [`Report`] can be written as.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Format {
    /// An SNDlib solution: `.txt` or `.xml`.
    Solution(Syntax),
    /// The whole report: `.html`.
    Page,
    /// The map: `.svg`.
    Map,
    /// A table of the links: `.csv`.
    Links,
    /// All tables: `.xlsx`.
    Workbook,
    /// The design as a graph: `.graphml`.
    GraphMl,
    /// The design on the earth: `.geojson`.
    GeoJson,
    /// The figures: `.json`.
    Json,
    /// A row for each step, as CSV.
    Trace,
    /// The network as CSV files, with the design, what is owned and the rules: a name that ends in `/`.
    Folder,
    /// The trace as JSON lines, which can be replayed: `.jsonl`. It needs [`crate::Options::record_steps`].
    Run,
}

/// A place for one format of a report. It is none of the inputs, and could be written when it was named, so that no
/// search is wasted.
#[derive(Clone, Debug)]
pub struct Output {
    target: Target,
    format: Format,
    /// Of a plan, the year whose design it is to hold.
    year: Option<usize>,
}

impl Format {
    /// The format that a file's extension asks for, if the network can be written so.
    pub fn of(path: impl AsRef<Path>, network: &Network) -> Result<Self, WriteError> {
        let path = path.as_ref();
        if path.to_string_lossy().ends_with(std::path::is_separator) {
            return Ok(Self::Folder);
        }
        match path.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
            "" | "txt" | "sol" | "native" | "out" => Ok(Self::Solution(Syntax::Native)),
            "xml" => Ok(Self::Solution(Syntax::Xml)),
            "html" | "htm" => Ok(Self::Page),
            "svg" => Ok(Self::Map),
            "csv" => Ok(Self::Links),
            "xlsx" => Ok(Self::Workbook),
            "graphml" => Ok(Self::GraphMl),
            "geojson" => graph::ensure_on_earth(network).map(|()| Self::GeoJson).map_err(|why| refusal(path, why)),
            "json" => Ok(Self::Json),
            "jsonl" | "ndjson" => Ok(Self::Run),
            "mps" | "lp" => Err(refusal(path, "`muc export` writes a MIP")),
            _ => Err(refusal(
                path,
                "its extension must be .txt, .xml, .html, .svg, .csv, .xlsx, .graphml, .geojson, .json or .jsonl",
            )),
        }
    }

    /// The format of a trace of this name: [`Self::Run`] if its extension is one of JSON's, and else [`Self::Trace`].
    pub fn of_trace(path: impl AsRef<Path>) -> Self {
        match Self::of(path, &Network::default()) {
            Ok(Self::Run | Self::Json) => Self::Run,
            _ => Self::Trace,
        }
    }

    /// Whether it holds the whole design, so that a search can go on from it.
    pub fn is_solution(self) -> bool {
        matches!(self, Self::Solution(_) | Self::Folder)
    }

    fn render(self, report: &Report) -> Result<Vec<u8>, String> {
        let text = match self {
            Self::Solution(syntax) => report.plan.solution(syntax).map_err(|error| error.to_string())?,
            Self::Page => page::page(report),
            Self::Map => charts::map(&report.plan).into_string(),
            Self::Links => links::sheet(&report.plan.evaluation).csv_text(),
            Self::Workbook => return workbook_bytes(&workbook::workbook(report)),
            Self::GraphMl => graph::graphml(&report.plan),
            Self::GeoJson => {
                graph::ensure_on_earth(&report.plan.problem.network).map(|()| graph::geojson(&report.plan))?
            }
            Self::Json => json::text(report),
            Self::Folder => return Err("a folder is more than one file".into()),
            Self::Run => report.plan.saved_run()?,
            Self::Trace => trace::sheet(&report.plan).csv_text(),
        };
        Ok(text.into_bytes())
    }
}

impl Output {
    /// Refuses a file that the network or its problem was read from.
    pub fn new(path: impl AsRef<Path>, format: Format, network: &Network) -> Result<Self, WriteError> {
        Self::sparing(path.as_ref(), format, &network.provenance.sources)
    }

    pub(crate) fn sparing(path: &Path, format: Format, inputs: &[PathBuf]) -> Result<Self, WriteError> {
        let target = if format == Format::Folder { Target::folder(path, inputs) } else { Target::new(path, inputs) };
        Ok(Self { target: target?, format, year: None })
    }

    /// The outputs for these names, each once, and last the trace. Of a plan, a name with `{year}` in it gets a file a
    /// year. Files come before pipes, which may wait for ever for their reader.
    pub fn all(paths: &[PathBuf], trace: Option<&Path>, problem: &Problem) -> Result<Vec<Self>, WriteError> {
        let years = problem.rules.horizon.map(|horizon| horizon.years);
        let by_year = |path: &PathBuf| match path.to_str().filter(|name| name.contains(YEAR)).zip(years) {
            Some((name, years)) => {
                (0..years).map(|year| (name.replace(YEAR, &(year + 1).to_string()).into(), Some(year))).collect()
            }
            None => vec![(path.clone(), None)],
        };
        let named =
            paths.iter().flat_map(by_year).map(|(path, year)| (Format::of(&path, &problem.network), path, year));
        let mut outputs: Vec<Self> = Vec::new();
        let trace = trace.map(|path| (Ok(Format::of_trace(path)), path.to_owned(), None));
        for (format, path, year) in named.chain(trace) {
            let output = Self { year, ..Self::new(&path, format?, &problem.network)? };
            let is_same =
                |other: &Self| other.target.destination == output.target.destination && other.format == output.format;
            if !outputs.iter().any(is_same) {
                outputs.push(output);
            }
        }
        Target::ensure_apart(outputs.iter().map(|output| &output.target))?;
        outputs.sort_by_key(|output| !output.is_file());
        Ok(outputs)
    }

    /// What it is to hold.
    pub fn format(&self) -> Format {
        self.format
    }

    /// False for standard output, a pipe or a device.
    pub fn is_file(&self) -> bool {
        self.target.is_file()
    }

    /// Whether it is `-`, or the same as that.
    pub fn is_standard_output(&self) -> bool {
        self.target.destination == Destination::StandardOutput
    }

    /// Its name, safe to print.
    pub fn name(&self) -> String {
        self.target.name()
    }

    /// A file is replaced whole or not at all. An old workbook is kept, with `.bak` behind its name.
    pub fn write(&self, report: &Report) -> Result<(), WriteError> {
        let of_year = self.year.and_then(|year| Some(Report { plan: report.plan.year(year)?, ..report.clone() }));
        let report = of_year.as_ref().unwrap_or(report);
        if self.format == Format::Folder {
            return save_with_network(&report.plan, &self.target.path);
        }
        let bytes = self.format.render(report);
        self.target.write(&bytes.map_err(|why| refusal(&self.target.path, why))?)
    }
}

impl Report {
    /// The bytes of a file of this format.
    pub fn render(&self, format: Format) -> Result<Vec<u8>, WriteError> {
        format.render(self).map_err(|why| WriteError(format!("cannot write {}: {why}", self.plan.problem.network.name)))
    }

    /// Writes the format that the extension asks for: see [`Format::of`].
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), WriteError> {
        let network = &self.plan.problem.network;
        Output::new(&path, Format::of(&path, network)?, network)?.write(self)
    }
}
