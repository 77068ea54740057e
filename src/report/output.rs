//! Files to write: which format an extension asks for, and what may not be overwritten.

use std::path::{Path, PathBuf};

use super::{Report, csv, html, json, svg};
use crate::formats::{Syntax, ensure_writable, printable, write_atomically};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Format {
    Solution(Syntax),
    Page,
    Map,
    Links,
    Json,
    Trace,
}

/// A file that is none of the inputs, and could be written when it was named.
#[derive(Clone, Debug)]
pub(crate) struct Output {
    path: PathBuf,
}

impl Format {
    pub fn of(path: &Path) -> Result<Self, String> {
        match path.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
            "" | "txt" | "sol" | "native" | "out" => Ok(Self::Solution(Syntax::Native)),
            "xml" => Ok(Self::Solution(Syntax::Xml)),
            "html" | "htm" => Ok(Self::Page),
            "svg" => Ok(Self::Map),
            "csv" => Ok(Self::Links),
            "json" => Ok(Self::Json),
            "mps" | "lp" => Err(refusal(path, "`muc export` writes a MIP")),
            _ => Err(refusal(path, "its extension must be .txt, .xml, .html, .svg, .csv or .json")),
        }
    }

    /// Whether it holds the whole design, so that a search can go on from it.
    pub fn is_solution(self) -> bool {
        matches!(self, Self::Solution(_))
    }

    fn render(self, report: &Report) -> Result<String, String> {
        Ok(match self {
            Self::Solution(syntax) => report.plan.solution(syntax).map_err(|error| error.to_string())?,
            Self::Page => html::page(report),
            Self::Map => svg::map(&report.plan),
            Self::Links => csv::links(&report.plan),
            Self::Json => format!("{:#}\n", json::solved(report)),
            Self::Trace => csv::trace(&report.plan),
        })
    }
}

fn refusal(path: &Path, why: impl std::fmt::Display) -> String {
    printable(&format!("cannot write {}: {why}", path.display()))
}

impl Output {
    pub fn new(path: &Path, inputs: &[PathBuf]) -> Result<Self, String> {
        let real = |path: &Path| {
            let in_its_folder =
                || Some(std::path::absolute(path).ok()?.parent()?.canonicalize().ok()?.join(path.file_name()?));
            path.canonicalize().ok().or_else(in_its_folder)
        };
        if real(path).is_some() && inputs.iter().any(|input| real(input) == real(path)) {
            return Err(refusal(path, "it is an input file, and those are never overwritten"));
        }
        ensure_writable(path).map_err(|error| refusal(path, error))?;
        Ok(Self { path: path.to_owned() })
    }

    pub fn name(&self) -> String {
        printable(&self.path.to_string_lossy())
    }

    pub fn write(&self, text: &str) -> Result<(), String> {
        match write_atomically(&self.path, text) {
            Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => Err(refusal(&self.path, error)),
            _ => Ok(()),
        }
    }

    pub fn write_report(&self, format: Format, report: &Report) -> Result<(), String> {
        self.write(&format.render(report).map_err(|why| refusal(&self.path, why))?)
    }
}
