//! Questions that take a line of text, and what is done with the answers.

use std::path::{Path, PathBuf};

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::app::App;
use super::player::Goal;
use super::scenario::Scenario;
use crate::formats::{BUNDLED, printable};
use crate::report::figures::number;
use crate::report::{Format, Output};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Question {
    Filter,
    Write,
    Open,
    Growth,
}

pub(super) struct Prompt {
    pub question: Question,
    pub text: String,
    /// The text is only offered: typing replaces it.
    pub is_offered: bool,
    /// Why the last answer would not do.
    pub complaint: Option<String>,
    /// The user has been warned that this file exists.
    may_replace: bool,
}

const EXTENSIONS: [&str; 5] = ["txt", "xml", "html", "svg", "csv"];

impl Prompt {
    pub fn new(question: Question, text: &str) -> Self {
        Self {
            question,
            text: printable(text),
            is_offered: question != Question::Filter,
            complaint: None,
            may_replace: false,
        }
    }

    /// The ready answers that tab and the arrow keys go through.
    fn choices(&self) -> Vec<String> {
        match self.question {
            Question::Open => BUNDLED.iter().map(|bundled| bundled.name.into()).collect(),
            Question::Write => EXTENSIONS
                .iter()
                .map(|extension| Path::new(&self.text).with_extension(extension).to_string_lossy().into())
                .collect(),
            Question::Growth => ["1.1", "1.3", "1.5", "2"].map(String::from).into(),
            Question::Filter => Vec::new(),
        }
    }

    fn edit(&mut self, key: KeyEvent) {
        let (choices, was_offered) = (self.choices(), std::mem::take(&mut self.is_offered));
        match key.code {
            KeyCode::Char('u') if key.modifiers == KeyModifiers::CONTROL => self.text.clear(),
            // AltGr arrives as control and alt together.
            KeyCode::Char(_) if key.modifiers == KeyModifiers::CONTROL => {}
            KeyCode::Char(typed) => {
                self.text = printable(&format!("{}{typed}", if was_offered { "" } else { &self.text }))
            }
            KeyCode::Backspace => _ = self.text.pop(),
            KeyCode::Tab | KeyCode::Down | KeyCode::BackTab | KeyCode::Up if !choices.is_empty() => {
                let step = if matches!(key.code, KeyCode::Tab | KeyCode::Down) { 1 } else { choices.len() - 1 };
                let next = choices
                    .iter()
                    .position(|choice| *choice == self.text)
                    .map_or(0, |place| (place + step) % choices.len());
                (self.text, self.is_offered) = (choices[next].clone(), true);
            }
            _ => {}
        }
        (self.complaint, self.may_replace) = (None, false);
    }

    fn path(&self) -> PathBuf {
        let at_home = self.text.strip_prefix("~/").and_then(|rest| Some(std::env::home_dir()?.join(rest)));
        at_home.unwrap_or_else(|| self.text.trim().into())
    }
}

impl App {
    pub(super) fn type_in(&mut self, mut prompt: Prompt, key: KeyEvent) {
        match key.code {
            KeyCode::Esc if prompt.question == Question::Filter => return self.set_filter(""),
            KeyCode::Esc => return,
            KeyCode::Enter => match self.answer(&mut prompt) {
                Ok(()) => return,
                Err(complaint) => prompt.complaint = Some(complaint),
            },
            _ => prompt.edit(key),
        }
        if prompt.question == Question::Filter {
            self.set_filter(&prompt.text);
        }
        self.prompt = Some(prompt);
    }

    fn answer(&mut self, prompt: &mut Prompt) -> Result<(), String> {
        match prompt.question {
            Question::Filter => Ok(()),
            _ if prompt.text.trim().is_empty() => Err("Type an answer, or press esc.".into()),
            Question::Growth => self.grow(&prompt.text),
            Question::Write => self.write(prompt),
            Question::Open => {
                let job = (self.opener)(&prompt.path()).map_err(|error| error.to_string())?;
                let goal = if self.preferences.paused { Goal::Pause } else { Goal::Run };
                self.begin_with(Scenario::start(job, goal).map_err(|error| error.to_string())?);
                Ok(())
            }
        }
    }

    fn write(&mut self, prompt: &mut Prompt) -> Result<(), String> {
        let (path, report) = (prompt.path(), self.scenario.report().ok_or("There is no design to write yet.")?);
        let (format, output) = (Format::of(&path, &report.plan.problem.network)?, Output::new(&path, &self.inputs)?);
        if !output.is_file() {
            return Err("Only a file can be written while the screen is up.".into());
        }
        if path.is_file() && !self.written.contains(&path) && !std::mem::replace(&mut prompt.may_replace, true) {
            return Err("That file exists. Press enter again to replace it.".into());
        }
        output.write_report(format, &report)?;
        self.message = Some(format!(
            "Wrote {}: the design of step {}, cost {}.",
            output.name(),
            report.plan.trace.last().step,
            number(report.plan.cost())
        ));
        if format.is_solution() {
            self.scenario.saved = Some((report.plan.cost(), output.name()));
        }
        self.written.push(path);
        Ok(())
    }

    pub(super) fn offered_file_name(&self) -> PathBuf {
        let offered = self.written.last().or(self.preferences.file_name.as_ref()).cloned();
        offered.unwrap_or_else(|| format!("{}-solution.txt", self.scenario.problem().network.name).into())
    }
}
