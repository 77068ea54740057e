//! Files to write: which format an extension asks for, and what may not be overwritten.

use std::path::{Path, PathBuf};

use super::{Report, graph, html, json, sheets, svg};
use crate::formats::{Destination, Syntax, printable, workbook_bytes};
use crate::problem::Network;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Format {
    Solution(Syntax),
    Page,
    Map,
    Links,
    Workbook,
    GraphMl,
    GeoJson,
    Json,
    Trace,
}

/// A file that is none of the inputs, and could be written when it was named.
#[derive(Clone, Debug)]
pub(crate) struct Output {
    path: PathBuf,
    pub destination: Destination,
    /// Of a plan, the year whose design it is to hold.
    year: Option<usize>,
}

impl Format {
    pub fn of(path: &Path, network: &Network) -> Result<Self, String> {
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
            "mps" | "lp" => Err(refusal(path, "`muc export` writes a MIP")),
            _ => Err(refusal(
                path,
                "its extension must be .txt, .xml, .html, .svg, .csv, .xlsx, .graphml, .geojson or .json",
            )),
        }
    }

    /// Whether it holds the whole design, so that a search can go on from it.
    pub fn is_solution(self) -> bool {
        matches!(self, Self::Solution(_))
    }

    fn render(self, report: &Report) -> Result<Vec<u8>, String> {
        let text = match self {
            Self::Solution(syntax) => report.plan.solution(syntax).map_err(|error| error.to_string())?,
            Self::Page => html::page(report),
            Self::Map => svg::map(&report.plan),
            Self::Links => sheets::links(&report.plan).csv_text(),
            Self::Workbook => return workbook_bytes(&sheets::workbook(report)),
            Self::GraphMl => graph::graphml(&report.plan),
            Self::GeoJson => graph::geojson(&report.plan),
            Self::Json => format!("{:#}\n", json::solved(report)),
            Self::Trace => sheets::trace(&report.plan).csv_text(),
        };
        Ok(text.into_bytes())
    }
}

pub(crate) fn refusal(path: &Path, why: impl std::fmt::Display) -> String {
    printable(&format!("cannot write {}: {why}", path.display()))
}

pub(crate) fn ensure_no_input(path: &Path, inputs: &[PathBuf]) -> Result<(), String> {
    let real = |path: &Path| {
        path.canonicalize().ok().filter(|real| real.is_file()).map(Destination::File).or(Destination::of(path).ok())
    };
    match real(path) {
        Some(file @ Destination::File(_)) if inputs.iter().any(|input| real(input).as_ref() == Some(&file)) => {
            Err(refusal(path, "it is an input file, and those are never overwritten"))
        }
        _ => Ok(()),
    }
}

impl Output {
    pub fn new(path: &Path, inputs: &[PathBuf]) -> Result<Self, String> {
        ensure_no_input(path, inputs)?;
        let destination = Destination::of(path).map_err(|error| refusal(path, error))?;
        destination.ensure_writable().map_err(|error| refusal(path, error))?;
        Ok(Self { path: path.to_owned(), destination, year: None })
    }

    pub fn of_year(self, year: Option<usize>) -> Self {
        Self { year, ..self }
    }

    /// Refuses two outputs of which one would replace the other.
    pub fn ensure_apart<'a>(outputs: impl Iterator<Item = &'a Self> + Clone) -> Result<(), String> {
        for (place, output) in outputs.clone().enumerate().filter(|(_, output)| output.is_file()) {
            if let Some(other) = outputs.clone().take(place).find(|other| other.destination == output.destination) {
                return Err(refusal(
                    &output.path,
                    format!("two outputs both name this file, the other as {}", other.name()),
                ));
            }
        }
        Ok(())
    }

    pub fn is_file(&self) -> bool {
        matches!(self.destination, Destination::File(_))
    }

    pub fn name(&self) -> String {
        if self.path.as_os_str() == "-" { "standard output".into() } else { printable(&self.path.to_string_lossy()) }
    }

    pub fn write(&self, bytes: &[u8]) -> Result<(), String> {
        match self.destination.write(bytes) {
            Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => Err(refusal(&self.path, error)),
            _ => Ok(()),
        }
    }

    pub fn write_report(&self, format: Format, report: &Report) -> Result<(), String> {
        let of_year = self.year.and_then(|year| Some(Report { plan: report.plan.year(year)?, ..report.clone() }));
        self.write(&format.render(of_year.as_ref().unwrap_or(report)).map_err(|why| refusal(&self.path, why))?)
    }
}
