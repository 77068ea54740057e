//! What-ifs that are kept under a name.

use super::SlowTask;
use crate::report::alternatives::Alternative;
use crate::tui::action::Motion;
use crate::tui::state::{App, NamedWhatIf, Page, WhatIf};

impl App {
    pub(super) fn offered_name(&self) -> String {
        self.study.what_if.as_ref().map_or("As it is".into(), |what_if| what_if.what.chars().take(40).collect())
    }

    /// It takes the place of any other of that name.
    pub(super) fn name_what_if(&self, name: &str) -> Result<SlowTask, String> {
        let plan = self.study.history.plan().ok_or("There is no design to name yet.")?;
        let name = name.trim().to_owned();
        let job = self.study.job.clone();
        let layout = self.study.layout.clone();
        let is_done = self.study.history.is_done();
        Ok(SlowTask::new("Looking for its worst cut…", move || {
            let job = job.changed_to((*job.problem).clone(), Some((&job.problem, &plan.design)));
            let named = NamedWhatIf { figures: Alternative::of(name.clone(), &plan), job, layout, is_reported: false };
            Ok(move |app: &mut App| {
                let caveat = if is_done { "" } else { ", although its search is not done" };
                app.message = Some(format!("Kept as \"{name}\"{caveat}. 8 sets the named what-ifs side by side."));
                match app.named.iter_mut().find(|other| other.figures.name == name) {
                    Some(other) => *other = named,
                    None => app.named.push(named),
                }
            })
        }))
    }

    /// As one more what-if, so that `u` leads back.
    pub(super) fn return_to(&mut self, place: usize) {
        let NamedWhatIf { figures, job, layout, .. } = &self.named[place];
        let prepared = (WhatIf::new(format!("we return to \"{}\"", figures.name), false), job.clone(), layout.clone());
        self.carry_out(Self::ask(|| Ok(prepared)), None);
    }

    pub(super) fn drop_name(&mut self, place: usize) {
        self.message = Some(format!("Dropped \"{}\".", self.named.remove(place).figures.name));
        if let Some(Page::SideBySide(cursor)) = self.pages.last_mut() {
            cursor.go(Motion::By(0), self.named.len());
        }
    }
}
