//! `muc export`.

use std::path::{Path, PathBuf};

use super::args::ExportArgs;
use super::{Failure, tell, tell_notes};
use crate::formats::{
    Linking, Mip, Subject, Syntax, files_about, network_tables, printable, workbook_bytes, write_together,
};
use crate::problem::{Network, Problem, Restriction};
use crate::report::{Output, ensure_no_input, refusal, text};

pub(super) fn export(args: &ExportArgs) -> Result<(), Failure> {
    let problem = args.problem.restrict(args.problem.unrestricted(&args.network)?, None)?;
    let inputs = args.problem.inputs(&args.network);
    tell_notes(&problem, &text::reading_notes(&problem));
    let linking = if args.strong { Linking::Strong } else { Linking::Weak };
    // All is made and checked before anything is written.
    let (mut files, mut folders) = (Vec::new(), Vec::new());
    for path in &args.output {
        match render(&problem, path, linking)? {
            Some(bytes) => files.push((Output::new(path, &inputs)?, bytes)),
            None => folders.push(Folder::plan(&problem.network, path, &inputs)?),
        }
    }
    Output::ensure_apart(files.iter().map(|(output, _)| output))?;
    folders.into_iter().try_for_each(Folder::write)?;
    for (output, bytes) in files {
        output.write(&bytes)?;
        tell(format!("wrote {}", output.name()));
    }
    Ok(())
}

/// `None` if the path stands for a folder.
fn render(problem: &Problem, path: &Path, linking: Linking) -> Result<Option<Vec<u8>>, Failure> {
    let network = &problem.network;
    let is_folder = path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator);
    let extension = path.extension().filter(|_| !is_folder).unwrap_or_default().to_string_lossy().to_lowercase();
    let sndlib = |syntax: Syntax| {
        if network.demands.values().any(|demand| demand.value == 0.0) {
            tell("note: demands of no traffic are left out, since SNDlib's formats cannot hold them");
        }
        network.to_text(syntax)
    };
    let text = match &extension[..] {
        "mps" => Mip::of(problem, linking)?.mps_text(),
        "lp" => Mip::of(problem, linking)?.lp_text(),
        _ if problem.restrictions.values().any(|restriction| *restriction != Restriction::Free) => {
            return Err(refusal(path, "a network file cannot hold --forbid or --freeze; a MIP can").into());
        }
        "txt" => sndlib(Syntax::Native),
        "xml" => sndlib(Syntax::Xml),
        "xlsx" => return Ok(Some(workbook_bytes(&network_tables(network)).map_err(|why| refusal(path, why))?)),
        "" if !is_folder && (path.as_os_str() == "-" || path.exists()) && !Output::new(path, &[])?.is_file() => {
            sndlib(Syntax::Native)
        }
        "" => return Ok(None),
        _ => return Err(refusal(path, "name a .txt, .xml, .xlsx, .mps or .lp file, or a folder for CSV files").into()),
    };
    Ok(Some(text.into_bytes()))
}

/// The changes that make a folder hold a network.
struct Folder {
    path: PathBuf,
    new: Vec<(PathBuf, String)>,
    /// Files that would be replaced, or read as part of the network. They are kept under other names.
    old: Vec<PathBuf>,
}

impl Folder {
    fn plan(network: &Network, path: &Path, inputs: &[PathBuf]) -> Result<Self, String> {
        let tables = network_tables(network).into_iter();
        let mut new: Vec<_> =
            tables.map(|table| (path.join(format!("{}.csv", table.name)), table.csv_text())).collect();
        let needs_prices = network.lacks_modules();
        let subjects = Subject::ALL.into_iter().filter(|&subject| subject != Subject::Prices || needs_prices);
        let mut old: Vec<PathBuf> = subjects.flat_map(|subject| files_about(path, subject)).collect();
        new.iter().map(|(file, _)| file).chain(&old).try_for_each(|file| ensure_no_input(file, inputs))?;
        new.retain(|(file, text)| {
            let is_there = std::fs::read(file).is_ok_and(|bytes| bytes == text.as_bytes());
            old.retain(|other| !is_there || other != file);
            !is_there
        });
        Ok(Self { path: path.to_owned(), new, old })
    }

    fn write(self) -> Result<(), String> {
        let written = std::fs::create_dir_all(&self.path).and_then(|()| write_together(&self.new, &self.old));
        for (old, backup) in self.old.iter().zip(written.map_err(|error| refusal(&self.path, error))?) {
            tell(printable(&format!("note: the old {} is kept as {}", old.display(), backup.display())));
        }
        tell(printable(&format!("wrote {}", self.path.display())));
        Ok(())
    }
}
