//! What a folder holds besides its network, once a design has been saved with it.

use std::path::{Path, PathBuf};

use super::saved_flags::SavedFlags;
use super::source::Source;
use super::{ReadError, Syntax, native, solution_text};
use crate::design::{Design, Routing, Solution};
use crate::problem::Problem;

const SETTINGS: &str = "muc.json";
const DESIGN: &str = "design.txt";
/// A solution file with modules and no routing.
const OWNED: &str = "owned.txt";
pub(crate) const SAVED_FILES: [&str; 3] = [SETTINGS, DESIGN, OWNED];

pub(crate) struct Saved {
    pub settings: SavedFlags,
    pub file: PathBuf,
    pub design: Option<PathBuf>,
    pub owned: Option<PathBuf>,
    /// Files of those names that muc did not save there.
    pub strays: Vec<PathBuf>,
}

impl Saved {
    /// `None` unless there is such a folder.
    pub fn within(folder: Option<&Path>) -> Result<Option<Self>, ReadError> {
        let in_folder = |name: &str| folder.map(|folder| folder.join(name)).filter(|file| file.is_file());
        let Some(file) = in_folder(SETTINGS) else { return Ok(None) };
        let source = Source::open(&file)?;
        let mut settings: SavedFlags = serde_json::from_str(&source.text).map_err(|error| {
            source
                .error_at(error.line().max(1), error.to_string())
                .hint("mend it, or delete it to open the bare network")
        })?;
        let names = settings.files.take().unwrap_or_else(|| evidently_saved(&source, in_folder));
        let is_saved = |name: &str| names.iter().any(|saved| saved == name);
        let design = in_folder(DESIGN).filter(|_| is_saved(DESIGN));
        let owned = in_folder(OWNED).filter(|_| is_saved(OWNED));
        let strays = [DESIGN, OWNED].into_iter().filter(|name| !is_saved(name)).filter_map(in_folder).collect();
        Ok(Some(Self { settings, file, design, owned, strays }))
    }

    /// The files to write beside the problem's network, each with its name.
    pub fn files(problem: &Problem, design: &Design) -> Result<Vec<(&'static str, String)>, ReadError> {
        let today = &problem.existing;
        let routing = match &today.stated_metrics {
            Some(metrics) => Routing::Metrics(metrics.clone()),
            None => Routing::Flows(problem.network.demands.map(|_| Vec::new())),
        };
        let owned = Solution::of(problem, &Design { modules: today.owned.clone(), routing });
        let mut files = vec![(DESIGN, solution_text(problem, design, Syntax::Native)?)];
        if problem.owns_modules() || owned.metrics.is_some() {
            files.push((OWNED, native::solution_text(problem, &owned)));
        }
        let mut settings = SavedFlags::of(problem);
        settings.files = Some(files.iter().map(|(name, _)| name.to_string()).collect());
        files.push((SETTINGS, serde_json::to_string_pretty(&settings).map_err(ReadError::new)? + "\n"));
        Ok(files)
    }
}

/// For settings that do not list their files. muc writes every flag, and always a design. What is owned has the
/// design's title, and no flows.
fn evidently_saved(settings: &Source, in_folder: impl Fn(&str) -> Option<PathBuf>) -> Vec<String> {
    let text = |name: &str| Some(Source::open(&in_folder(name)?).ok()?.text);
    let title = |text: &str| text.lines().find(|line| line.starts_with("# solution of ")).map(String::from);
    let has_flows = |text: &str| text.split_once("\nROUTINGS").is_some_and(|(_, rest)| rest.matches('(').count() > 1);
    let is_complete =
        ["\"model\"", "\"forbid\"", "\"freeze\"", "\"keep\""].iter().all(|key| settings.text.contains(key));
    if !is_complete {
        return Vec::new();
    }
    let design_title = text(DESIGN).map(|design| title(&design));
    let is_its_own = |owned: String| !has_flows(&owned) && design_title.is_none_or(|design| design == title(&owned));
    if text(OWNED).is_some_and(is_its_own) { vec![DESIGN.into(), OWNED.into()] } else { vec![DESIGN.into()] }
}
