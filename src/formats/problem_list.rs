//! A list of problems: on each line a network, and perhaps a model, as in SNDlib's `polska--D-B-M-N-C-A-N-N`.

use std::path::{Path, PathBuf};

use super::source::Field;
use super::{BUNDLED, ReadError, ReadOptions};
use crate::problem::Model;

/// A name is that of one of `networks`, or else a path from the list's folder, or else a bundled instance.
pub(crate) fn listed_problems(
    list: &Path,
    networks: &[PathBuf],
    options: &ReadOptions,
) -> Result<Vec<(PathBuf, Option<Model>)>, ReadError> {
    let source = options.source(list)?;
    let folder = list.parent().unwrap_or(list);
    let lines = source.text.lines().zip(1..).map(|(text, number)| source.field(text, number));
    let problem = |line: Field| {
        let (models, names): (Vec<&str>, Vec<&str>) = cells(line.text).into_iter().partition(|cell| is_model(cell));
        let ([name], [] | [_]) = (&names[..], &models[..]) else {
            return Err(line
                .error("this is no network with one model at most")
                .hint("write it like polska--D-B-M-N-C-A-N-N"));
        };
        let model = models.first().map(|model| model.parse()).transpose().map_err(|error| line.error(error))?;
        Ok((network_named(Field { text: name, ..line }, networks, folder)?, model))
    };
    let is_heading = |cell: &&str| ["network", "model", "problem"].iter().any(|word| cell.eq_ignore_ascii_case(word));
    let listed = lines.filter(|line| !line.text.starts_with('#') && !cells(line.text).iter().all(is_heading));
    let problems = listed.map(problem).collect::<Result<Vec<_>, ReadError>>()?;
    if problems.is_empty() { Err(source.error("the list names no problem")) } else { Ok(problems) }
}

/// Single letters with dashes between them, so that a slip in a model is told as one.
fn is_model(text: &str) -> bool {
    text.matches('-').count() > 3 && text.split('-').all(|letter| letter.len() <= 1)
}

/// A list may have been saved from a spreadsheet.
fn cells(line: &str) -> Vec<&str> {
    let cells = line.split([',', ';', '\t']).map(|cell| cell.trim().trim_matches('"')).flat_map(|cell| {
        let parts =
            [cell.rsplit_once("--"), cell.rsplit_once(' ')].into_iter().flatten().find(|(_, end)| is_model(end));
        parts.map_or([cell, ""], |(name, model)| [name.trim(), model])
    });
    cells.filter(|cell| !cell.is_empty()).collect()
}

fn network_named(name: Field, networks: &[PathBuf], folder: &Path) -> Result<PathBuf, ReadError> {
    let is_it = |path: &&PathBuf| [path.file_stem(), path.file_name()].contains(&Some(name.text.as_ref()));
    let beside = ["", ".txt", ".xml", ".dow"].map(|extension| folder.join(format!("{}{extension}", name.text)));
    let bundled = BUNDLED.iter().find(|bundled| bundled.name == name.text).map(|bundled| bundled.name.into());
    let found = networks.iter().find(is_it).or(beside.iter().find(|path| path.exists())).cloned().or(bundled);
    found.ok_or_else(|| match networks {
        [] => name.error(format!("there is no network {name}")).hint("name the folder that holds the networks, too"),
        _ => name.unknown("network", networks.iter().filter_map(|path| path.file_stem()?.to_str())),
    })
}
