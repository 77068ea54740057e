//! The form in which the model and the planning rules are changed.

use crossterm::event::{KeyCode, KeyEvent};

use super::listing::Cursor;
use super::prompt::type_into;
use crate::problem::{Horizon, Model, Problem, Rules, Survivability};
use crate::tui::action::{Action, Motion};

/// The first seven are the places of a model code from its second on.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::tui) enum Field {
    Links,
    Capacities,
    SetupCosts,
    Routing,
    Paths,
    HopLimits,
    Survivability,
    Nodes,
    Groups,
    Usage,
    Delay,
    Budget,
    Years,
    Growth,
    Discount,
    Keep,
}

enum Kind {
    Choice(&'static [&'static str]),
    /// With its unit.
    Number(&'static str),
}

/// In the order of `Field`.
const FIELDS: [(Field, &str, Kind); 16] = {
    use Kind::*;
    [
        (Field::Links, "Links", Choice(&["undirected", "bidirected", "directed"])),
        (Field::Capacities, "Modules", Choice(&["any number", "smallest only", "one a link", "fractions"])),
        (Field::SetupCosts, "Setup costs", Choice(&["ignored", "counted"])),
        (Field::Routing, "Routing", Choice(&["split freely", "whole units", "single path"])),
        (Field::Paths, "Paths", Choice(&["all", "listed only"])),
        (Field::HopLimits, "Hop limits", Choice(&["ignored", "obeyed"])),
        (
            Field::Survivability,
            "Survivability",
            Choice(&["none", "1+1 protection", "shared protection", "unrestricted restoration"]),
        ),
        (Field::Nodes, "Node failures", Choice(&["ignored", "survived"])),
        (Field::Groups, "Risk groups", Choice(&["ignored", "survived"])),
        (Field::Usage, "Most usage", Number("%")),
        (Field::Delay, "Most delay", Number(" ms")),
        (Field::Budget, "Budget", Number("")),
        (Field::Years, "Years", Number("")),
        (Field::Growth, "Yearly growth", Number("%")),
        (Field::Discount, "Discount", Number("%")),
        (Field::Keep, "Modules held", Choice(&["may change", "stay"])),
    ]
};

#[derive(Clone, Default, PartialEq)]
struct Value {
    choice: usize,
    text: String,
}

pub(in crate::tui) struct Form {
    values: Vec<Value>,
    /// Those of the problem on screen.
    held: Vec<Value>,
    pub cursor: Cursor,
}

impl Form {
    pub const ROWS: usize = FIELDS.len();

    pub fn of(problem: &Problem) -> Self {
        let (rules, horizon) = (problem.rules, problem.rules.horizon);
        let choice = |choice: usize| Value { choice, ..Value::default() };
        let number = |figure: Option<f64>| Value {
            text: figure.map(|figure| figure.to_string()).unwrap_or_default(),
            choice: 0,
        };
        let choices = problem
            .model
            .choices()
            .into_iter()
            .skip(1)
            .chain([rules.survives_nodes, rules.survives_groups].map(usize::from));
        let of_years = [horizon.map(|of| of.years as f64), horizon.map(|of| of.growth), horizon.map(|of| of.discount)];
        let numbers = [rules.max_usage, rules.max_delay, rules.budget].into_iter().chain(of_years);
        let values: Vec<Value> =
            choices.map(choice).chain(numbers.map(number)).chain([choice(problem.keeps_modules().into())]).collect();
        Self { held: values.clone(), values, cursor: Cursor::default() }
    }

    /// Asks to survive what this field stands for, with shared protection if there is none yet.
    pub fn offer_protection(&mut self, field: Field) {
        let survivability = &mut self.values[Field::Survivability as usize].choice;
        *survivability = if *survivability == 0 { Survivability::Shared as usize } else { *survivability };
        self.values[field as usize].choice = self.values[field as usize].choice.max(1);
        self.cursor.row = field as usize;
    }

    /// A row's label, its value, and what that was if it has changed.
    pub fn row(&self, row: usize) -> (&'static str, String, Option<String>) {
        let words = |value: &Value| match FIELDS[row].2 {
            Kind::Choice(choices) => choices[value.choice].to_owned(),
            Kind::Number(_) if value.text.is_empty() => "none".to_owned(),
            Kind::Number(unit) => format!("{}{unit}", value.text),
        };
        (FIELDS[row].1, words(&self.values[row]), (self.values[row] != self.held[row]).then(|| words(&self.held[row])))
    }

    pub fn is_typed(row: usize) -> bool {
        matches!(FIELDS[row].2, Kind::Number(_))
    }

    /// The model, the rules, and whether the modules on screen are to stay.
    pub fn read(&self) -> Result<(Model, Rules, bool), String> {
        let is_on = |field: Field| self.values[field as usize].choice > 0;
        let number = |field: Field| match self.values[field as usize].text.clone() {
            text if text.is_empty() => Ok(None),
            text => {
                text.parse().map(Some).map_err(|_| format!("{} must be a number, or empty.", FIELDS[field as usize].1))
            }
        };
        let model = Model::of_choices(std::array::from_fn(|place| self.values[place.saturating_sub(1)].choice));
        let horizon = match (number(Field::Years)?, number(Field::Growth)?) {
            (None, Some(_)) if self.held[Field::Years as usize].text.is_empty() => {
                return Err("Yearly growth needs a number of years.".into());
            }
            (None, _) => None,
            (Some(years), _) if f64::fract(years) != 0.0 => return Err("Years must be a whole number.".into()),
            (Some(_), None) => return Err("A plan over years needs a yearly growth.".into()),
            (Some(years), Some(growth)) => {
                Some(Horizon { years: years as usize, growth, discount: number(Field::Discount)?.unwrap_or(0.0) })
            }
        };
        let rules = Rules {
            survives_nodes: is_on(Field::Nodes),
            survives_groups: is_on(Field::Groups),
            max_usage: number(Field::Usage)?,
            max_delay: number(Field::Delay)?,
            budget: number(Field::Budget)?,
            horizon,
        };
        Ok((
            model.validated().map_err(|_| "1+1 protection needs Routing set to single path.")?,
            rules,
            is_on(Field::Keep),
        ))
    }

    pub fn turn(&mut self, is_forward: bool) {
        let (field, _, Kind::Choice(choices)) = FIELDS[self.cursor.row] else { return };
        let choice = &mut self.values[self.cursor.row].choice;
        *choice = (*choice + if is_forward { 1 } else { choices.len() - 1 }) % choices.len();
        match (field, *choice) {
            (Field::Nodes | Field::Groups, 1) => self.offer_protection(field),
            (Field::Survivability, 0) => {
                [Field::Nodes, Field::Groups].into_iter().for_each(|field| self.values[field as usize].choice = 0)
            }
            _ => {}
        }
    }

    pub fn go(&mut self, motion: Motion) {
        self.cursor.go(motion, Self::ROWS);
    }

    pub fn edit(&mut self, key: KeyEvent) {
        match (key.code, Action::of_key(key)) {
            (KeyCode::Char('0'..='9' | '.') | KeyCode::Backspace, _) if Self::is_typed(self.cursor.row) => {
                type_into(&mut self.values[self.cursor.row].text, key);
            }
            (KeyCode::Right | KeyCode::Tab | KeyCode::Char(' '), _) => self.turn(true),
            (KeyCode::Left | KeyCode::BackTab, _) => self.turn(false),
            (_, Some(Action::Move(motion))) => self.go(motion),
            _ => {}
        }
    }
}
