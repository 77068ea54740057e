//! Opening another network, and writing the design on screen.

use std::path::PathBuf;

use super::{SlowTask, discard};
use crate::report::figures::money;
use crate::report::{Format, Output};
use crate::tui::state::{App, Goal, Prompt, REPORTS, Study, Tables, Viewport, typed_path};

impl App {
    pub(super) fn open(&self, path: PathBuf) -> SlowTask {
        let opener = self.opener.clone();
        SlowTask::new("Opening…", move || {
            let job = opener(&path).map_err(|error| error.to_string())?;
            let study = Study::start(job, None).map_err(|error| error.to_string())?;
            Ok(move |app: &mut App| app.begin_with(study))
        })
    }

    fn begin_with(&mut self, mut study: Study) {
        self.close();
        self.inputs.extend(study.job.problem.network.provenance.sources.clone());
        self.tables = Tables::of(&study.job.problem);
        self.viewport = Viewport::default();
        self.pinned = None;
        self.grip = None;
        (self.preferences.file_name, self.preferences.outputs, self.written, self.named) = Default::default();
        self.saved_edits = vec![study.job.problem.network.provenance.edits.clone()];
        study.player.aim(if self.preferences.paused { Goal::Pause } else { Goal::Run });
        discard((self.switch_to(study), std::mem::take(&mut self.earlier)));
    }

    pub(super) fn write(&self, prompt: &mut Prompt) -> Result<SlowTask, String> {
        let path = typed_path(&prompt.text);
        let format = Format::of(&path, &self.study.problem().network).map_err(|error| error.to_string())?;
        let output = Output::sparing(&path, format, &self.inputs).map_err(|error| error.to_string())?;
        if !output.is_file() {
            return Err("Only a file can be written while the screen is up.".into());
        }
        if path.exists() && !self.written.contains(&path) && !std::mem::replace(&mut prompt.may_replace, true) {
            return Err(format!(
                "That {} exists. Press enter again to replace it.",
                if path.is_dir() { "folder" } else { "file" }
            ));
        }
        let report = self.report().ok_or("There is no design to write yet.")?;
        let history = &self.study.history;
        let years = report.plan.years();
        let what = match report.plan.answer.years() {
            _ if format == Format::Run => match report.plan.trace.recorded.map_or(0, |recorded| recorded.steps) {
                0 => "the run as rows, which cannot be replayed".into(),
                steps => {
                    format!("the run, which --replay shows up to step {}", steps.min(report.plan.steps().len()) - 1)
                }
            },
            Some(_) if format.is_solution() => format!(
                "year {} of {years}, a network worth {}",
                history.year() + 1,
                money(self.study.statistics().cost.total())
            ),
            _ => {
                let objective = report.plan.problem.objective();
                let now = report.plan.trace.last();
                format!("the design of step {}, {} {}", now.step, objective.name(), objective.figure(now.value))
            }
        };
        let request = SlowTask::new("Writing…", move || {
            output.write(&report).map_err(|error| error.to_string())?;
            let name = output.name();
            let design = report.plan.last_year().design;
            Ok(move |app: &mut App| {
                app.message = Some(format!("Wrote {name}: {what}."));
                if format.is_solution() {
                    app.study.saved = Some((design, name));
                }
                if format == Format::Folder {
                    app.saved_edits.push(report.plan.problem.network.provenance.edits.clone());
                }
                for named in &mut app.named {
                    named.is_reported |= REPORTS.contains(&format);
                }
                app.written.push(path);
            })
        });
        Ok(SlowTask { is_writing: true, ..request })
    }

    pub(super) fn offered_file_name(&self) -> PathBuf {
        let name = &self.study.problem().network.name;
        let mut used = self.written.iter().rev().chain(&self.preferences.file_name).cloned();
        // A solution file would not open without the edits.
        if self.has_unsaved_edits() {
            used.find(|path| path.is_dir()).unwrap_or_else(|| format!("{name}-edited/").into())
        } else {
            used.next().unwrap_or_else(|| format!("{name}-solution.txt").into())
        }
    }
}
