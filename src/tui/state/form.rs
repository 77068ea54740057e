//! The form in which the model is changed.

use crossterm::event::{KeyCode, KeyEvent};

use super::listing::Cursor;
use crate::problem::Model;
use crate::tui::action::{Action, Motion};

/// The places of a model code from the second on, each with its choices in their order.
pub(in crate::tui) const FIELDS: [(&str, &[&str]); 7] = [
    ("Links", &["undirected", "bidirected", "directed"]),
    ("Modules", &["any number", "smallest only", "one a link", "fractions"]),
    ("Setup costs", &["ignored", "counted"]),
    ("Routing", &["split freely", "whole units", "single path"]),
    ("Paths", &["all", "listed only"]),
    ("Hop limits", &["ignored", "obeyed"]),
    ("Survivability", &["none", "1+1 protection", "shared protection", "unrestricted restoration"]),
];

pub(in crate::tui) struct Form {
    pub model: Model,
    pub cursor: Cursor,
}

impl Form {
    pub fn choice(model: Model, field: usize) -> &'static str {
        FIELDS[field].1[model.choices()[field + 1]]
    }

    pub fn turn(&mut self, is_forward: bool) {
        let (mut choices, count) = (self.model.choices(), FIELDS[self.cursor.row].1.len());
        let choice = &mut choices[self.cursor.row + 1];
        *choice = (*choice + if is_forward { 1 } else { count - 1 }) % count;
        self.model = Model::of_choices(choices);
    }

    pub fn go(&mut self, motion: Motion) {
        self.cursor.go(motion, FIELDS.len());
    }

    pub fn edit(&mut self, key: KeyEvent) {
        match (key.code, Action::of_key(key)) {
            (KeyCode::Right | KeyCode::Tab | KeyCode::Char(' '), _) => self.turn(true),
            (KeyCode::Left | KeyCode::BackTab, _) => self.turn(false),
            (_, Some(Action::Move(motion))) => self.go(motion),
            _ => {}
        }
    }
}
