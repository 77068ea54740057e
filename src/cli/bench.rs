//! `muc bench`.

use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;

use serde_json::{Value, json};

use super::args::BenchArgs;
use super::solve::{catch_interrupts, run};
use super::{Failure, print};
use crate::formats::{ReadError, files_of};
use crate::report::{self, Report, bench_tables};

pub(super) fn bench(args: &BenchArgs) -> Result<(), Failure> {
    let networks = args.paths.iter().map(|path| networks_in(path)).collect::<Result<Vec<_>, _>>()?.concat();
    if networks.len() > 1 && args.search.best_known.is_some() {
        return Err("--best-known belongs to one network, but several are named".into());
    }
    // Every file is read before the first search, so that a bad one wastes no time.
    let jobs = networks.iter().map(|network| args.search.job(network, &args.problem)).collect::<Result<Vec<_>, _>>()?;
    let interrupt = catch_interrupts()?;
    let results: Vec<_> =
        jobs.iter().take_while(|_| !interrupt.load(Ordering::Relaxed)).map(|job| run(job, &interrupt)).collect();
    if args.json {
        let runs: Value = results
            .iter()
            .map(|result| result.as_ref().map_or_else(|unsolved| *unsolved.clone(), report::json::solved))
            .collect();
        let gaps: Vec<f64> =
            runs.as_array().into_iter().flatten().filter_map(|run| run["gap_percent"].as_f64()).collect();
        print(format!(
            "{:#}\n",
            json!({ "runs": runs, "mean_gap_percent": gaps.iter().sum::<f64>() / gaps.len() as f64 })
        ))?;
    } else {
        print(bench_tables(&results.iter().flatten().cloned().collect::<Vec<Report>>()))?;
    }
    if results.iter().all(Result::is_ok) { Ok(()) } else { Err(Failure::Negative) }
}

/// The path itself if it is a network; else the networks in the folder.
fn networks_in(path: &Path) -> Result<Vec<PathBuf>, ReadError> {
    let holds_one = |path: &Path| files_of(path).iter().any(|file| file.exists());
    if !path.is_dir() || holds_one(path) {
        return Ok(vec![path.to_owned()]);
    }
    let is_network = |path: &PathBuf| match path.is_dir() {
        true => holds_one(path),
        false => path.extension().is_some_and(|extension| {
            ["txt", "xml", "dow", "gml", "graphml", "xlsx", "xls", "ods"]
                .iter()
                .any(|known| extension.eq_ignore_ascii_case(known))
        }),
    };
    let entries = path.read_dir().map_err(|error| ReadError::new(format!("{}: {error}", path.display())))?;
    let mut networks: Vec<PathBuf> = entries.flatten().map(|entry| entry.path()).filter(is_network).collect();
    networks.sort();
    let none =
        || ReadError::new(format!("{}: the folder has no network file, and no folder of CSV files", path.display()));
    Some(networks).filter(|networks| !networks.is_empty()).ok_or_else(none)
}
