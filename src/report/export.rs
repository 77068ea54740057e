//! A network written as a network again, alone or with a design, or its problem as a MIP.

use std::path::{Path, PathBuf};

use super::target::{Target, WriteError, ensure_no_input, refusal};
use super::text;
use crate::formats::{
    Linking, Mip, SAVED_FILES, Saved, Subject, Syntax, files_about, network_tables, printable, workbook_bytes,
    write_together,
};
use crate::problem::{Network, Problem, Restriction};
use crate::run::Plan;

/// Hears each line for the user.
type Tell<'a> = &'a mut dyn FnMut(&str);

impl Network {
    /// Writes it as `.txt` or `.xml` (SNDlib), as `.xlsx`, or with no extension as a folder of CSV files. Returns what
    /// the program would say of that, line by line.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<Vec<String>, WriteError> {
        let mut lines = Vec::new();
        export(self, None, &[path.as_ref().to_owned()], &mut |line| lines.push(line.to_owned()))?;
        Ok(lines)
    }
}

impl Problem {
    /// Writes its network as [`Network::save`] does, or itself as a MIP (`.mps`, `.lp`). A `strong` MIP gives each
    /// demand its own flow. `tell` hears the notes, and of each file that is written.
    pub fn export(&self, paths: &[PathBuf], strong: bool, mut tell: impl FnMut(&str)) -> Result<(), WriteError> {
        for note in text::reading_notes(self) {
            tell(&format!("note: {}: {note}", self.network.name));
        }
        export(&self.network, Some((self, if strong { Linking::Strong } else { Linking::Weak })), paths, &mut tell)
    }
}

/// The plan's network as a folder, with its design, what is owned and the flags that it was made with.
pub(super) fn save_with_network(plan: &Plan, path: &Path) -> Result<(), WriteError> {
    let saved = Saved::files(&plan.problem, &plan.design).map_err(|error| refusal(path, error))?;
    Folder::plan(&plan.problem.network, path, saved)?.write(&mut |_| {})
}

/// All is made and checked before anything is written.
fn export(
    network: &Network,
    mip: Option<(&Problem, Linking)>,
    paths: &[PathBuf],
    tell: Tell,
) -> Result<(), WriteError> {
    let mut files = Vec::new();
    let mut folders = Vec::new();
    for path in paths {
        match render(network, mip, path, tell)? {
            Some(bytes) => files.push((Target::new(path, &network.provenance.sources)?, bytes)),
            None => folders.push(Folder::plan(network, path, Vec::new())?),
        }
    }
    Target::ensure_apart(files.iter().map(|(target, _)| target))?;
    for folder in folders {
        folder.write(tell)?;
    }
    for (target, bytes) in files {
        if let Some(backup) = target.replace(&bytes)? {
            tell(&kept_as(&target.path, &backup));
        }
        tell(&format!("wrote {}", target.name()));
    }
    Ok(())
}

fn kept_as(old: &Path, backup: &Path) -> String {
    printable(&format!("note: the old {} is kept as {}", old.display(), backup.display()))
}

/// `None` if the path stands for a folder.
fn render(
    network: &Network,
    mip: Option<(&Problem, Linking)>,
    path: &Path,
    tell: Tell,
) -> Result<Option<Vec<u8>>, WriteError> {
    let is_folder = path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator);
    let extension = path.extension().filter(|_| !is_folder).unwrap_or_default().to_string_lossy().to_lowercase();
    let mut sndlib = |syntax: Syntax| {
        if network.periods.is_some() {
            return Err(refusal(
                path,
                "an SNDlib network cannot hold periods; a folder of CSV files or a workbook can",
            ));
        }
        if network.demands.values().any(|demand| demand.value == 0.0) {
            tell("note: demands of no traffic are left out, since SNDlib's formats cannot hold them");
        }
        Ok(network.to_text(syntax))
    };
    let program = || {
        let (problem, linking) = mip.ok_or_else(|| refusal(path, "a MIP needs a model, so export a problem"))?;
        Mip::of(problem, linking).map_err(|error| WriteError(error.to_string()))
    };
    let is_decided = |decided: &Restriction| matches!(decided, Restriction::Forbidden | Restriction::Frozen(_));
    let is_restricted = mip.is_some_and(|(problem, _)| problem.restrictions.values().any(is_decided));
    let text = match &extension[..] {
        "mps" => program()?.mps_text(),
        "lp" => program()?.lp_text(),
        _ if is_restricted => return Err(refusal(path, "a network file cannot hold --forbid or --freeze; a MIP can")),
        "txt" => sndlib(Syntax::Native)?,
        "xml" => sndlib(Syntax::Xml)?,
        "xlsx" => return Ok(Some(workbook_bytes(&network_tables(network)).map_err(|why| refusal(path, why))?)),
        "" if !is_folder && is_stream(path)? => sndlib(Syntax::Native)?,
        "" => return Ok(None),
        _ => return Err(refusal(path, "name a .txt, .xml, .xlsx, .mps or .lp file, or a folder for CSV files")),
    };
    Ok(Some(text.into_bytes()))
}

fn is_stream(path: &Path) -> Result<bool, WriteError> {
    Ok((path.as_os_str() == "-" || path.exists()) && !Target::new(path, &[])?.is_file())
}

/// The changes that make a folder hold a network.
struct Folder {
    path: PathBuf,
    new: Vec<(PathBuf, String)>,
    /// Files that would be replaced, or read as part of the network. They are kept under other names.
    old: Vec<PathBuf>,
}

impl Folder {
    fn plan(network: &Network, path: &Path, saved: Vec<(&str, String)>) -> Result<Self, WriteError> {
        let is_input = |file: &PathBuf| file.exists() && ensure_no_input(file, &network.provenance.sources).is_err();
        // The price list that was given may lie in the folder already.
        let has_its_prices = network.prices.is_some() && files_about(path, Subject::Prices).iter().any(is_input);
        let tables =
            network_tables(network).into_iter().filter(|table| !has_its_prices || table.name != Subject::Prices.name());
        let mut new: Vec<_> =
            tables.map(|table| (path.join(format!("{}.csv", table.name)), table.csv_text())).collect();
        new.extend(saved.into_iter().map(|(name, text)| (path.join(name), text)));
        let needs_prices = !has_its_prices && (network.lacks_modules() || network.prices.is_some());
        let subjects = Subject::ALL.into_iter().filter(|&subject| subject != Subject::Prices || needs_prices);
        let mut old: Vec<PathBuf> = subjects.flat_map(|subject| files_about(path, subject)).collect();
        // A design.txt that muc did not save there is the user's own, and goes only if it is in the way.
        let was_saved = !matches!(Saved::within(Some(path)), Ok(None));
        let is_stale = |file: &PathBuf| file.is_file() && (was_saved || new.iter().any(|(other, _)| other == file));
        old.extend(SAVED_FILES.iter().map(|name| path.join(name)).filter(is_stale));
        for file in new.iter().map(|(file, _)| file).chain(&old) {
            ensure_no_input(file, &network.provenance.sources)?;
        }
        let is_unchanged = |file: &Path, text: &str| std::fs::read(file).is_ok_and(|bytes| bytes == text.as_bytes());
        for (unchanged, _) in new.extract_if(.., |(file, text)| is_unchanged(file, text)) {
            old.retain(|file| *file != unchanged);
        }
        Ok(Self { path: path.to_owned(), new, old })
    }

    fn write(self, tell: Tell) -> Result<(), WriteError> {
        let written = std::fs::create_dir_all(&self.path).and_then(|()| write_together(&self.new, &self.old));
        for (old, backup) in self.old.iter().zip(written.map_err(|error| refusal(&self.path, error))?) {
            tell(&kept_as(old, &backup));
        }
        tell(&printable(&format!("wrote {}", self.path.display())));
        Ok(())
    }
}
