//! The CSV files of a folder.

use std::path::{Path, PathBuf};

use super::Subject;
use crate::formats::ReadError;
use crate::formats::source::Source;

/// The folder of CSV files that the path names, itself or by its `links.csv`.
pub(in crate::formats) fn folder_of(path: &Path) -> Option<&Path> {
    let names_links = path.is_file() && path.file_name().is_some_and(|name| name.eq_ignore_ascii_case("links.csv"));
    let parent = || path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    path.is_dir().then_some(path).or_else(|| names_links.then(parent))
}

/// The files that have the subject's own name in any letter case, the plainest spelling first.
pub(crate) fn files_about(folder: &Path, subject: Subject) -> Vec<PathBuf> {
    files_named(folder, subject.name())
}

fn files_named(folder: &Path, stem: &str) -> Vec<PathBuf> {
    let name = format!("{stem}.csv");
    let entries = folder.read_dir().into_iter().flatten().flatten();
    let mut paths: Vec<PathBuf> =
        entries.filter(|entry| entry.file_name().eq_ignore_ascii_case(&name)).map(|entry| entry.path()).collect();
    paths.sort_by_key(|path| (!path.ends_with(&name), path.clone()));
    paths
}

/// Beside a `links.csv`, only `nodes.csv` lists the nodes: a `sites.csv` there may be any list of sites.
fn find_all(folder: &Path, subject: Subject) -> Vec<PathBuf> {
    let is_plain = subject == Subject::Nodes && !files_about(folder, Subject::Links).is_empty();
    let names = subject.names().iter().take(if is_plain { 1 } else { usize::MAX });
    names.flat_map(|stem| files_named(folder, stem)).collect()
}

fn find(folder: &Path, subject: Subject) -> Option<PathBuf> {
    find_all(folder, subject).into_iter().next()
}

/// Whether it has a table of links or of nodes.
#[cfg(feature = "cli")]
pub(crate) fn is_network_folder(folder: &Path) -> bool {
    [Subject::Links, Subject::Nodes].into_iter().any(|subject| find(folder, subject).is_some())
}

/// The files that a network at this path is read from, or would be if they were there.
pub(crate) fn files_of(path: &Path) -> Vec<PathBuf> {
    let in_folder = |folder: &Path| {
        Subject::ALL
            .map(|subject| find(folder, subject).unwrap_or_else(|| folder.join(format!("{}.csv", subject.name()))))
    };
    folder_of(path).map_or_else(|| vec![path.to_owned()], |folder| in_folder(folder).into())
}

pub(in crate::formats) fn read_folder(
    folder: &Path,
    is_wanted: impl Fn(Subject) -> bool,
) -> Result<Vec<(Subject, Source)>, ReadError> {
    let found = Subject::ALL
        .into_iter()
        .filter(|&subject| is_wanted(subject))
        .filter_map(|subject| Some((subject, find(folder, subject)?)));
    let open = |(subject, path): (Subject, PathBuf)| {
        let mut source = Source::open(&path)?;
        for other in find_all(folder, subject).iter().skip(1) {
            source.note_rivals(other.display());
        }
        Ok((subject, source))
    };
    found.map(open).collect()
}
