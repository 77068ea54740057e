//! Questions that take a line of text.

use std::path::Path;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use crate::formats::printable;
use crate::problem::LinkId;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::tui) enum PromptKind {
    Filter,
    /// A node to find on the map.
    Node,
    Write,
    /// Of all demands, or of the so many that a filter shows.
    Growth(Option<usize>),
    /// For the what-if on screen.
    Name,
    Metric(LinkId),
}

impl PromptKind {
    /// Whether it is asked in the footer, and answered on screen with each key.
    pub fn is_search(self) -> bool {
        matches!(self, Self::Filter | Self::Node)
    }
}

pub(in crate::tui) struct Prompt {
    pub kind: PromptKind,
    pub text: String,
    /// The text is only offered: typing replaces it.
    pub is_offered: bool,
    /// The user has been warned that this file exists.
    pub may_replace: bool,
}

const EXTENSIONS: [&str; 6] = ["txt", "xml", "html", "svg", "csv", "xlsx"];

/// Applies a key that types or deletes, and says whether it was one.
pub(super) fn type_into(text: &mut String, key: KeyEvent) -> bool {
    match key.code {
        KeyCode::Char('u') if key.modifiers == KeyModifiers::CONTROL => text.clear(),
        // AltGr arrives as control and alt together.
        KeyCode::Char(typed) if key.modifiers != KeyModifiers::CONTROL => *text = printable(&format!("{text}{typed}")),
        KeyCode::Backspace => _ = text.pop(),
        _ => return false,
    }
    true
}

impl Prompt {
    pub fn new(kind: PromptKind, text: &str) -> Self {
        Self { kind, text: printable(text), is_offered: !kind.is_search(), may_replace: false }
    }

    /// The ready answers that tab and the arrow keys go through.
    fn choices(&self) -> Vec<String> {
        match self.kind {
            PromptKind::Write => {
                let path = Path::new(self.text.trim_end_matches(std::path::is_separator));
                let with = |extension: &str| path.with_extension(extension).to_string_lossy().into_owned();
                EXTENSIONS.into_iter().map(with).chain([with("") + "/"]).collect()
            }
            PromptKind::Growth(_) => ["1.1", "1.3", "1.5", "2"].map(String::from).into(),
            PromptKind::Filter | PromptKind::Node | PromptKind::Name | PromptKind::Metric(_) => Vec::new(),
        }
    }

    pub fn paste(&mut self, text: &str) {
        if std::mem::take(&mut self.is_offered) {
            self.text.clear();
        }
        self.may_replace = false;
        self.text += text;
    }

    pub fn edit(&mut self, key: KeyEvent) {
        let choices = self.choices();
        let was_offered = std::mem::take(&mut self.is_offered);
        self.may_replace = false;
        match key.code {
            KeyCode::Tab | KeyCode::Down | KeyCode::BackTab | KeyCode::Up if !choices.is_empty() => {
                let step = if matches!(key.code, KeyCode::Tab | KeyCode::Down) { 1 } else { choices.len() - 1 };
                let place = choices.iter().position(|choice| *choice == self.text);
                let next = place.map_or(0, |place| (place + step) % choices.len());
                self.text = choices[next].clone();
                self.is_offered = true;
            }
            code => {
                if was_offered && matches!(code, KeyCode::Char(_)) {
                    self.text.clear();
                }
                type_into(&mut self.text, key);
            }
        }
    }
}
