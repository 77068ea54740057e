//! A network as a folder of CSV files.

mod demands;
mod links;
mod sheet;
mod write;

use std::path::{Path, PathBuf};

use sheet::{Column, Sheet};
pub(crate) use write::{network_tables, table};

use super::ReadError;
use super::builder::NetworkBuilder;
use super::names::Naming;
use super::source::{Source, read_bytes};

const FILES: [&str; 5] = ["nodes.csv", "links.csv", "demands.csv", "paths.csv", "meta.csv"];

/// The folder of CSV files that the path names, itself or by its `links.csv`.
pub(super) fn folder_of(path: &Path) -> Option<&Path> {
    let names_links = path.is_file() && path.file_name().is_some_and(|name| name.eq_ignore_ascii_case("links.csv"));
    let parent = || path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    path.is_dir().then_some(path).or_else(|| names_links.then(parent))
}

/// The file of this name in the folder, in any letter case.
fn find(folder: &Path, name: &str) -> Option<PathBuf> {
    let in_other_case = || {
        let entries = folder.read_dir().ok()?.flatten();
        entries.filter(|entry| entry.file_name().eq_ignore_ascii_case(name)).map(|entry| entry.path()).min()
    };
    Some(folder.join(name)).filter(|path| path.exists()).or_else(in_other_case)
}

/// The files that a network at this path is read from, or would be if they were there.
pub(crate) fn files_of(path: &Path) -> Vec<PathBuf> {
    folder_of(path).map_or_else(
        || vec![path.to_owned()],
        |folder| FILES.iter().map(|name| find(folder, name).unwrap_or_else(|| folder.join(name))).collect(),
    )
}

pub(super) fn read_folder(folder: &Path, with_demands: bool, builder: &mut NetworkBuilder) -> Result<(), ReadError> {
    let mut files = Vec::new();
    for name in FILES.into_iter().filter(|name| with_demands || !matches!(*name, "demands.csv" | "paths.csv")) {
        match find(folder, name) {
            Some(path) => files.push((name, read_bytes(&path)?, path)),
            None if matches!(name, "links.csv" | "demands.csv") => {
                let error = ReadError::new(format!("{}: the folder has no {name}", folder.display()));
                return Err(error.hint("a network folder holds links.csv and demands.csv, and may hold nodes.csv"));
            }
            None => {}
        }
    }
    let all: Vec<&[u8]> = files.iter().map(|(_, bytes, _)| &bytes[..]).collect();
    let sources = files.iter().map(|(_, bytes, path)| Source::decode_among(&path.to_string_lossy(), bytes, &all));
    let sources = sources.collect::<Result<Vec<_>, _>>()?;
    let sheets = files.iter().zip(&sources).map(|((name, ..), source)| match *name {
        "nodes.csv" => Sheet::read(source, NODE_COLUMNS),
        "links.csv" => Sheet::read(source, links::COLUMNS),
        "demands.csv" => demands::sheet(source),
        "paths.csv" => Sheet::read(source, demands::PATH_COLUMNS),
        _ => Sheet::read(source, META_COLUMNS),
    });
    let mut sheets = sheets.collect::<Result<Vec<_>, _>>()?;
    let evidence: Vec<_> = sheets.iter().filter_map(|sheet| Some((sheet.delimiter, sheet.evident_mark()?))).collect();
    for ((name, ..), sheet) in files.iter().zip(&mut sheets) {
        // Files with one delimiter were likely saved by one program.
        let alike = evidence.iter().find(|(delimiter, _)| *delimiter == sheet.delimiter);
        sheet.respell_numbers(alike.map(|&(_, mark)| mark), builder)?;
        match *name {
            "nodes.csv" => read_nodes(sheet, builder)?,
            "links.csv" => links::read(sheet, builder)?,
            "demands.csv" => demands::read(sheet, builder)?,
            "paths.csv" => demands::read_paths(sheet, builder)?,
            _ => sheet.rows().for_each(|row| builder.meta(row.cell("key").text, row.cell("value").text)),
        }
    }
    Ok(())
}

pub(super) fn read_demands(source: &Source, builder: &mut NetworkBuilder) -> Result<(), ReadError> {
    let mut sheet = demands::sheet(source)?;
    sheet.respell_numbers(None, builder)?;
    demands::read(&sheet, builder)
}

const META_COLUMNS: &[Column] = &[Column::text(&["key"]).required(), Column::text(&["value"]).required()];

const NODE_COLUMNS: &[Column] = &[
    Column::text(&["node", "name", "id"]).required(),
    Column::number(&["longitude", "lon", "lng", "long", "x"]),
    Column::number(&["latitude", "lat", "y"]),
];

fn read_nodes(sheet: &Sheet, builder: &mut NetworkBuilder) -> Result<(), ReadError> {
    sheet.rows().try_for_each(|row| {
        let position = [row.cell("longitude"), row.cell("latitude")];
        builder
            .node(Naming::Text(row.cell("node")), position.iter().any(|cell| !cell.text.is_empty()).then_some(position))
    })
}
