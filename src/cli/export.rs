//! `muc export`.

use std::path::{Path, PathBuf};

use super::args::ExportArgs;
use super::{Failure, tell, tell_notes};
use crate::formats::{Linking, Mip, ReadError, Syntax, network_tables};
use crate::problem::{Problem, Restriction};
use crate::report::Output;

pub(super) fn export(args: &ExportArgs) -> Result<(), Failure> {
    let problem = args.problem.restrict(args.problem.unrestricted(&args.network)?, None)?;
    let inputs = args.problem.inputs(&args.network);
    tell_notes(&problem, &problem.network.notes);
    let mut files = Vec::new();
    for path in &args.output {
        for (path, text) in render(&problem, path, if args.strong { Linking::Strong } else { Linking::Weak })? {
            files.push((Output::new(&path, &inputs)?, text));
        }
    }
    for (output, text) in files {
        output.write(&text)?;
        tell(format!("wrote {}", output.name()));
    }
    Ok(())
}

/// The files that one `--output` stands for.
fn render(problem: &Problem, path: &Path, linking: Linking) -> Result<Vec<(PathBuf, String)>, Failure> {
    let refuse = |why: &str| Err(ReadError::new(format!("cannot write {}: {why}", path.display())).into());
    let is_folder = path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator);
    let extension = path.extension().filter(|_| !is_folder).unwrap_or_default().to_string_lossy().to_lowercase();
    let text = match &extension[..] {
        "mps" => Mip::of(problem, linking)?.mps_text(),
        "lp" => Mip::of(problem, linking)?.lp_text(),
        _ if problem.restrictions.values().any(|restriction| *restriction != Restriction::Free) => {
            return refuse("a network file cannot hold --forbid or --freeze; a MIP can");
        }
        "txt" => problem.network.to_text(Syntax::Native),
        "xml" => problem.network.to_text(Syntax::Xml),
        "" => {
            if let Err(error) = std::fs::create_dir_all(path) {
                return refuse(&error.to_string());
            }
            // A file left from another network would be read with this one, so it is emptied.
            let tables = network_tables(&problem.network).map(|(name, text)| (path.join(name), text));
            return Ok(tables
                .into_iter()
                .filter(|(file, text)| text.lines().nth(1).is_some() || file.exists() || file.ends_with("demands.csv"))
                .collect());
        }
        _ => return refuse("name a .txt, .xml, .mps or .lp file, or a folder for CSV files"),
    };
    Ok(vec![(path.to_owned(), text)])
}
