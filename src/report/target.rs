//! A place to write to, and what may not be overwritten.

use std::io::Cursor;
use std::path::{Path, PathBuf};

use crate::formats::{Destination, printable, write_together};

/// Why something was not written. The text names the file.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{0}")]
pub struct WriteError(pub(super) String);

/// A file that is none of the inputs, and could be written when it was named.
#[derive(Clone, Debug)]
pub(super) struct Target {
    pub path: PathBuf,
    pub destination: Destination,
}

pub(super) fn refusal(path: &Path, why: impl std::fmt::Display) -> WriteError {
    WriteError(printable(&format!("cannot write {}: {why}", path.display())))
}

pub(super) fn ensure_no_input(path: &Path, inputs: &[PathBuf]) -> Result<(), WriteError> {
    let Some(file) = real_file(path) else { return Ok(()) };
    if inputs.iter().any(|input| real_file(input).as_ref() == Some(&file)) {
        return Err(refusal(path, "it is an input file, and those are never overwritten"));
    }
    Ok(())
}

/// The plain file that the path leads to, or would make.
fn real_file(path: &Path) -> Option<PathBuf> {
    // An input may be reached through an open stream too, as when standard output is appended to it.
    if let Ok(real) = path.canonicalize()
        && real.is_file()
    {
        return Some(real);
    }
    match Destination::of(path) {
        Ok(Destination::File(file)) => Some(file),
        _ => None,
    }
}

impl Target {
    pub fn new(path: &Path, inputs: &[PathBuf]) -> Result<Self, WriteError> {
        ensure_no_input(path, inputs)?;
        let destination = Destination::of(path).map_err(|error| refusal(path, error))?;
        destination.ensure_writable().map_err(|error| refusal(path, error))?;
        Ok(Self { path: path.to_owned(), destination })
    }

    /// A folder that is made if need be. It stands for the table of links in it.
    pub fn folder(path: &Path, inputs: &[PathBuf]) -> Result<Self, WriteError> {
        let probe = if path.is_dir() { path.join("links.csv") } else { path.components().collect() };
        if !path.is_dir() && probe.exists() {
            return Err(refusal(path, "it is a file, not a folder"));
        }
        Ok(Self { path: path.to_owned(), ..Self::new(&probe, inputs)? })
    }

    /// Refuses two outputs of which one would replace the other.
    pub fn ensure_apart<'a>(outputs: impl Iterator<Item = &'a Self>) -> Result<(), WriteError> {
        let files: Vec<&Self> = outputs.filter(|output| output.is_file()).collect();
        for (place, file) in files.iter().enumerate() {
            if let Some(other) = files[..place].iter().find(|other| other.destination == file.destination) {
                let why = format!("two outputs both name this file, the other as {}", other.name());
                return Err(refusal(&file.path, why));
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

    pub fn write(&self, bytes: &[u8]) -> Result<(), WriteError> {
        self.replace(bytes).map(drop)
    }

    /// People fill in workbooks, so an old one is kept as a folder's tables are. Returns its new name.
    pub fn replace(&self, bytes: &[u8]) -> Result<Option<PathBuf>, WriteError> {
        if let Destination::File(file) = &self.destination
            && replaces_other_workbook(bytes, file)
        {
            let kept = write_together(&[(file.clone(), bytes)], std::slice::from_ref(file));
            return Ok(kept.map_err(|error| refusal(&self.path, error))?.pop());
        }
        match self.destination.write(bytes) {
            Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => Err(refusal(&self.path, error)),
            _ => Ok(None),
        }
    }
}

/// Whether the bytes are a workbook, and the file holds anything but the same one.
fn replaces_other_workbook(bytes: &[u8], file: &Path) -> bool {
    let Some(new) = checksums(bytes) else { return false };
    match std::fs::read(file) {
        Ok(old) => !old.is_empty() && checksums(&old) != Some(new),
        Err(_) => file.exists(),
    }
}

/// Of a workbook's parts, but for the one that says when it was written.
fn checksums(bytes: &[u8]) -> Option<Vec<u32>> {
    if !bytes.starts_with(b"PK") {
        return None;
    }
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).ok()?;
    let dated = archive.index_for_name("docProps/core.xml");
    let parts = (0..archive.len()).filter(|&part| Some(part) != dated);
    parts.map(|part| Some(archive.by_index_raw(part).ok()?.crc32())).collect()
}
