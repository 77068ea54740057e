//! The files that take the place of a network's demands. Several are periods.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::builder::{Assembler, Traffic};
use super::series::Series;
use super::source::Source;
use super::tables::{self, Subject, extra_table};
use super::text::{printable, some_of};
use super::{ReadError, ReadErrorKind, ReadOptions, native, repetita, xml};
use crate::problem::{Note, Notes};

/// Of the files of a folder that are taken for matrices.
const EXTENSIONS: [&str; 10] = ["xml", "txt", "csv", "tsv", "xlsx", "xls", "ods", "demands", "dat", "tm"];

/// Those that the options name, with each folder's in the order of their names.
pub(super) fn files(options: &ReadOptions, builder: &mut Assembler) -> Result<Vec<PathBuf>, ReadError> {
    let mut files = Vec::new();
    for path in &options.demands {
        files.extend(if path.is_dir() { files_in(path, builder)? } else { vec![path.clone()] });
    }
    Ok(files)
}

fn files_in(folder: &Path, builder: &mut Assembler) -> Result<Vec<PathBuf>, ReadError> {
    let fail = |cause: &dyn std::fmt::Display| ReadError::new(format!("{}: {cause}", folder.display()));
    let entries = folder.read_dir().and_then(Iterator::collect::<Result<Vec<_>, _>>);
    let entries = entries.map_err(|error| fail(&error).of_kind(ReadErrorKind::Unreadable))?;
    let mut paths: Vec<PathBuf> = entries.iter().map(|entry| entry.path()).collect();
    paths.retain(|path| !file_name(path).starts_with('.'));
    paths.sort_by_cached_key(|path| (in_natural_order(&file_name(path)), path.clone()));
    let is_matrix = |path: &PathBuf, extensions: &[&str]| {
        let is_known =
            path.extension().is_none_or(|own| extensions.iter().any(|known| own.eq_ignore_ascii_case(known)));
        is_known && !path.is_dir() && !file_name(path).to_lowercase().starts_with("readme")
    };
    // Beside other matrices, a JSON file more likely describes them.
    let extensions = if paths.iter().any(|path| is_matrix(path, &EXTENSIONS)) { &EXTENSIONS[..] } else { &["json"] };
    let (matrices, others): (Vec<_>, Vec<_>) = paths.into_iter().partition(|path| is_matrix(path, extensions));
    if !others.is_empty() {
        let unread = some_of(others.iter().map(|path| file_name(path)), 5);
        builder.note(Note::new(format!("not taken for matrices: {unread}")).in_file(folder.display()));
    }
    if matrices.is_empty() {
        let hint = format!("their names end in .{} or .json", EXTENSIONS.join(", ."));
        return Err(fail(&"the folder has no demand matrix").hint(hint));
    }
    Ok(matrices)
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into()
}

/// So that hour 2 comes before hour 10.
fn in_natural_order(name: &str) -> Vec<(usize, Vec<u8>)> {
    let parts = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    let digits = |part: &[u8]| {
        part.iter().skip_while(|&&digit| digit == b'0').take_while(|digit| digit.is_ascii_digit()).count()
    };
    parts
        .map(|part| {
            (digits(part), if part[0].is_ascii_digit() { &part[part.len() - digits(part)..] } else { part }.into())
        })
        .collect()
}

/// Says where the demands are from, if there are any files.
pub(super) fn read(
    files: &[PathBuf],
    options: &ReadOptions,
    builder: &mut Assembler,
) -> Result<Option<String>, ReadError> {
    let place = some_of(options.demands.iter().map(|path| path.display()), 3);
    match files {
        [] => return Ok(None),
        [path] => read_one(path, options, builder)?,
        _ => {
            let series = read_several(files, options, builder)?;
            builder.take_series(series, &place);
            if builder.network().demands.len() == 0 {
                return Err(ReadError::new(format!("{place}: all demand matrices are empty")));
            }
        }
    }
    Ok(Some(printable(&format!("the demands are those of {place}"))))
}

pub(super) fn read_one(path: &Path, options: &ReadOptions, builder: &mut Assembler) -> Result<(), ReadError> {
    let source = extra_table(path, Subject::Demands, options, builder)?;
    let empty = source.error("the demand matrix is empty: it holds no demands");
    builder.replace_demands();
    read_demands(source, options, builder)?;
    if builder.network().demands.len() == 0 { Err(empty) } else { Ok(()) }
}

pub(super) fn read_demands(source: Source, options: &ReadOptions, builder: &mut Assembler) -> Result<(), ReadError> {
    builder.note_all(source.note.clone());
    match &source {
        source if repetita::recognises(source) => repetita::read_demands(source, builder),
        source if xml::recognises(source) => xml::read_network(source, builder),
        source if native::recognises(source) => native::read_network(source, builder),
        _ => tables::read(&[(Subject::Demands, source)], Vec::new(), false, options, builder).map(drop),
    }
}

/// Periods are called by the times that their files state, if those tell them apart, and else by the files' names.
fn read_several(files: &[PathBuf], options: &ReadOptions, builder: &mut Assembler) -> Result<Series, ReadError> {
    let mut series = Series::default();
    let mut times = Vec::new();
    let mut notes = Notes::default();
    for (place, path) in files.iter().enumerate() {
        builder.replace_demands();
        // A collector that is down leaves such files.
        if !path.metadata().is_ok_and(|file| file.is_file() && file.len() == 0) {
            builder.read_alike(&mut notes, place == 0, |builder| {
                read_demands(extra_table(path, Subject::Demands, options, builder)?, options, builder)
            })?;
        }
        let Traffic { mut demands, periods } = builder.take_traffic();
        let too_many = |why: String| ReadError::new(format!("{}: {why}", path.display()));
        let Some(periods) = periods else {
            let period = series.begin(&path.file_stem().unwrap_or_default().to_string_lossy(), 0);
            if let Some(time) = builder.time.take().filter(|time| !time.is_empty()) {
                times.push((period, time));
            }
            for demand in demands.values() {
                series.add(period, demand, String::new(), || demand.name.text.clone()).map_err(too_many)?;
            }
            continue;
        };
        for matrix in periods.matrices() {
            let period = series.begin(&matrix.name.text, 0);
            for (demand, &value) in demands.values_mut().zip(matrix.values.values()) {
                demand.value = value;
                series.add(period, demand, String::new(), || demand.name.text.clone()).map_err(too_many)?;
            }
        }
    }
    builder.note_all(notes);
    if times.iter().map(|(_, time)| time).collect::<HashSet<_>>().len() == times.len() {
        for (period, time) in &times {
            series.rename(*period, time);
        }
    }
    series.leave_out_summaries();
    if options.percentile.is_some() {
        series.leave_out_gaps(false);
    }
    Ok(series)
}
