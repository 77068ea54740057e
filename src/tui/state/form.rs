//! The form in which the model and the planning rules are changed.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use crossterm::event::{KeyCode, KeyEvent};

use super::listing::Cursor;
use super::prompt::type_into;
use crate::problem::{
    CapacityModel, Horizon, LinkModel, Model, Place, Problem, RoutingModel, Rule, RuleKind, Rules, Survivability, Task,
    Topic,
};
use crate::tui::action::{Action, Motion};

#[derive(Clone, Copy, PartialEq)]
pub(in crate::tui) enum Field {
    Model(Place),
    Rule(&'static Rule),
    Years,
    Growth,
    Discount,
    Keep,
    Task,
}

/// The rows, from the top.
static FIELDS: LazyLock<Vec<Field>> = LazyLock::new(|| {
    let rules = |topic| Rule::about(topic).map(Field::Rule);
    let mut fields: Vec<Field> =
        Place::ALL.into_iter().filter(|&place| place != Place::Demands).map(Field::Model).collect();
    fields.extend([Topic::Failures, Topic::Limits, Topic::Spending].into_iter().flat_map(rules));
    fields.extend([Field::Years, Field::Growth, Field::Discount, Field::Keep]);
    fields.extend(rules(Topic::Metrics));
    fields.push(Field::Task);
    fields
});

const METRIC_CHANGES: Field = Field::Rule(&Rule::MAX_METRIC_CHANGES);

#[derive(Clone)]
struct Values {
    model: Model,
    /// Only its switches count. The numbers are in `typed`.
    rules: Rules,
    /// The text of each field that takes a number, by its row.
    typed: BTreeMap<usize, String>,
    keeps: bool,
    task: Task,
}

/// What the form asks for.
pub(in crate::tui) struct Choices {
    pub model: Model,
    pub rules: Rules,
    pub task: Task,
    /// Whether what is owned is to stay.
    pub keeps: bool,
}

pub(in crate::tui) struct Form {
    values: Values,
    /// Those of the problem on screen.
    held: Values,
    /// Whether some links are up today, with metrics that a design should leave alone.
    is_running: bool,
    pub cursor: Cursor,
    /// Why it was filled in as it is.
    pub remark: Option<String>,
}

impl Field {
    fn row(self) -> usize {
        FIELDS.iter().position(|&field| field == self).unwrap_or_default()
    }

    fn label(self) -> &'static str {
        match self {
            Self::Model(Place::Demands | Place::Links) => "Links",
            Self::Model(Place::Capacities) => "Modules",
            Self::Model(Place::SetupCosts) => "Setup costs",
            Self::Model(Place::Routing) => "Routing",
            Self::Model(Place::Paths) => "Paths",
            Self::Model(Place::HopLimits) => "Hop limits",
            Self::Model(Place::Survivability) => "Survivability",
            Self::Rule(rule) => rule.prompt.label,
            Self::Years => "Years",
            Self::Growth => "Yearly growth",
            Self::Discount => "Discount",
            Self::Keep => "What is owned",
            Self::Task => "Task",
        }
    }

    /// Whether it takes a number, as against one of a few choices.
    fn is_typed(self) -> bool {
        match self {
            Self::Rule(rule) => !matches!(rule.kind, RuleKind::Switch { .. }),
            Self::Years | Self::Growth | Self::Discount => true,
            Self::Model(_) | Self::Keep | Self::Task => false,
        }
    }

    /// The number that it has under these rules, as text.
    fn text_under(self, mut rules: Rules) -> Option<String> {
        match self {
            Self::Rule(rule) => match rule.kind {
                RuleKind::Switch { .. } => None,
                RuleKind::Amount { field, .. } => field(&mut rules).map(|amount| amount.to_string()),
                RuleKind::Count { field, .. } => field(&mut rules).map(|count| count.to_string()),
            },
            Self::Years => rules.horizon.map(|horizon| horizon.years.to_string()),
            Self::Growth => rules.horizon.map(|horizon| horizon.growth.to_string()),
            Self::Discount => rules.horizon.map(|horizon| horizon.discount.to_string()),
            Self::Model(_) | Self::Keep | Self::Task => None,
        }
    }
}

impl Values {
    fn text(&self, field: Field) -> &str {
        self.typed.get(&field.row()).map_or("", String::as_str)
    }

    fn number(&self, field: Field) -> Result<Option<f64>, String> {
        match self.text(field) {
            "" => Ok(None),
            text => text.parse().map(Some).map_err(|_| format!("{} must be a number, or empty.", field.label())),
        }
    }

    fn count(&self, field: Field) -> Result<Option<usize>, String> {
        match self.number(field)? {
            Some(number) if number.fract() != 0.0 => Err(format!("{} must be a whole number.", field.label())),
            number => Ok(number.map(|number| number as usize)),
        }
    }

    /// Drops the rule that today's metrics stay.
    fn free_metrics(&mut self) {
        if self.text(METRIC_CHANGES) == "0" {
            self.typed.remove(&METRIC_CHANGES.row());
        }
    }

    /// Takes the next or the former choice at this place of the model, and drops what cannot go with it.
    fn turn_model(&mut self, place: Place, is_forward: bool) {
        let choices = self.model.alternatives(place);
        let chosen = choices.iter().position(|&model| model == self.model).unwrap_or_default();
        let step = if is_forward { 1 } else { choices.len() - 1 };
        self.model = choices[(chosen + step) % choices.len()];
        if self.model.survives() {
            self.rules.survives_groups |= self.rules.groups_fail;
        } else {
            for rule in Rule::about(Topic::Failures) {
                rule.copy(Rules::default(), &mut self.rules);
                self.typed.remove(&Field::Rule(rule).row());
            }
        }
        if !self.model.has_metrics() {
            self.task = Task::Design;
            self.free_metrics();
        }
    }

    fn in_words(&self, field: Field) -> String {
        let model = self.model;
        let either = |is_on: bool, off, on| if is_on { on } else { off };
        let typed = |if_empty: &str, suffix: &str| match self.text(field) {
            "" => if_empty.to_owned(),
            text => format!("{text}{suffix}"),
        };
        let words = match field {
            Field::Model(Place::Demands | Place::Links) => match model.links {
                LinkModel::Undirected => "undirected",
                LinkModel::Bidirected => "bidirected",
                LinkModel::Directed => "directed",
            },
            Field::Model(Place::Capacities) => match model.capacities {
                CapacityModel::Modular => "any number",
                CapacityModel::Single => "smallest only",
                CapacityModel::Explicit => "one a link",
                CapacityModel::Linear => "fractions",
            },
            Field::Model(Place::SetupCosts) => either(model.setup_costs, "ignored", "counted"),
            Field::Model(Place::Routing) => match model.routing {
                RoutingModel::Continuous => "split freely",
                RoutingModel::Integer => "whole units",
                RoutingModel::SinglePath => "single path",
                RoutingModel::Ecmp => "shortest paths (ECMP)",
            },
            Field::Model(Place::Paths) => either(model.listed_paths, "all", "listed only"),
            Field::Model(Place::HopLimits) => either(model.hop_limits, "ignored", "obeyed"),
            Field::Model(Place::Survivability) => match model.survivability {
                Survivability::None => "none",
                Survivability::Dedicated => "1+1 protection",
                Survivability::Shared => "shared protection",
                Survivability::Unrestricted => "unrestricted restoration",
            },
            Field::Rule(rule) => match rule.kind {
                RuleKind::Switch { states: [off, on], .. } => either(rule.is_set(self.rules), off, on),
                RuleKind::Amount { measure, .. } => return typed("none", measure.suffix()),
                RuleKind::Count { .. } => return typed("no limit", ""),
            },
            Field::Years => return typed("none", ""),
            Field::Growth | Field::Discount => return typed("none", "%"),
            Field::Keep => either(self.keeps, "may be given up", "stays"),
            Field::Task => match self.task {
                Task::Design => "design at least cost",
                Task::Route => "route as it stands",
                Task::Tune => "tune the metrics",
            },
        };
        words.into()
    }
}

impl Form {
    pub fn of(problem: &Problem) -> Self {
        let typed = FIELDS.iter().filter_map(|field| Some((field.row(), field.text_under(problem.rules)?))).collect();
        let values = Values {
            model: problem.model,
            rules: problem.rules,
            typed,
            keeps: problem.keeps_modules(),
            task: problem.task,
        };
        let is_running = problem.existing.is_running();
        Self { held: values.clone(), values, is_running, cursor: Cursor::default(), remark: None }
    }

    pub fn rows() -> usize {
        FIELDS.len()
    }

    /// Asks to survive what this field stands for, with shared protection if there is none yet.
    pub fn offer_protection(&mut self, offered: Field) {
        let Values { model, rules, .. } = &mut self.values;
        if !model.survives() {
            model.survivability = Survivability::Shared;
        }
        rules.survives_groups |= rules.groups_fail;
        if let Field::Rule(rule) = offered
            && let RuleKind::Switch { field, .. } = rule.kind
        {
            *field(rules) = true;
        }
        self.cursor.row = offered.row();
    }

    /// A row's label, its value, and what that was if it has changed.
    pub fn row(&self, row: usize) -> (&'static str, String, Option<String>) {
        let field = FIELDS[row];
        let value = self.values.in_words(field);
        let former = Some(self.held.in_words(field)).filter(|held| *held != value);
        (field.label(), value, former)
    }

    /// What differs from the problem on screen, in words.
    pub fn changes(&self) -> Vec<String> {
        let changed = (0..Self::rows()).map(|row| self.row(row)).filter(|(.., held)| held.is_some());
        changed.map(|(label, value, _)| format!("{} = {value}", label.to_lowercase())).collect()
    }

    pub fn is_typed(row: usize) -> bool {
        FIELDS[row].is_typed()
    }

    pub fn read(&self) -> Result<Choices, String> {
        let Values { model, mut rules, keeps, task, .. } = self.values;
        rules.horizon = self.horizon()?;
        for rule in Rule::ALL {
            match rule.kind {
                RuleKind::Switch { .. } => {}
                RuleKind::Amount { field, .. } => *field(&mut rules) = self.values.number(Field::Rule(rule))?,
                RuleKind::Count { field, .. } => *field(&mut rules) = self.values.count(Field::Rule(rule))?,
            }
        }
        if !model.has_metrics() && rules.speak_of(Topic::Metrics) {
            return Err("Rules on metrics need Routing set to shortest paths.".into());
        }
        match model.validated() {
            Ok(model) => Ok(Choices { model, rules, task, keeps }),
            Err(_) if model.has_metrics() => {
                Err("Shortest paths cannot go with listed paths or 1+1 protection.".into())
            }
            Err(_) => Err("1+1 protection needs Routing set to single path.".into()),
        }
    }

    fn horizon(&self) -> Result<Option<Horizon>, String> {
        let had_years = !self.held.text(Field::Years).is_empty();
        match (self.values.count(Field::Years)?, self.values.number(Field::Growth)?) {
            (None, Some(_)) if !had_years => Err("Yearly growth needs a number of years.".into()),
            (None, _) => Ok(None),
            (Some(_), None) => Err("A plan over years needs a yearly growth.".into()),
            (Some(years), Some(growth)) => {
                let discount = self.values.number(Field::Discount)?.unwrap_or(0.0);
                Ok(Some(Horizon { years, growth, discount }))
            }
        }
    }

    pub fn turn(&mut self, is_forward: bool) {
        match FIELDS[self.cursor.row] {
            Field::Model(place) => self.values.turn_model(place, is_forward),
            Field::Rule(rule) => self.toggle(rule),
            Field::Keep => self.values.keeps ^= true,
            Field::Task => self.turn_task(is_forward),
            Field::Years | Field::Growth | Field::Discount => {}
        }
    }

    fn toggle(&mut self, rule: &'static Rule) {
        let RuleKind::Switch { field, .. } = rule.kind else { return };
        let rules = &mut self.values.rules;
        if rule.topic == Topic::Failures && !rule.is_set(*rules) {
            return self.offer_protection(Field::Rule(rule));
        }
        *field(rules) ^= true;
        // Groups that still failed would be survived again.
        if *rule == Rule::SURVIVE_GROUPS {
            rules.groups_fail = false;
        }
    }

    fn turn_task(&mut self, is_forward: bool) {
        let values = &mut self.values;
        values.task = match (values.task, is_forward) {
            (Task::Design, true) | (Task::Tune, false) => Task::Route,
            (Task::Route, true) | (Task::Design, false) => Task::Tune,
            _ => Task::Design,
        };
        if values.task != Task::Design {
            values.model.routing = RoutingModel::Ecmp;
            values.free_metrics();
        } else if self.is_running && self.held.task != Task::Design {
            values.typed.entry(METRIC_CHANGES.row()).or_insert("0".into());
        }
    }

    pub fn go(&mut self, motion: Motion) {
        self.cursor.go(motion, Self::rows());
    }

    /// Returns whether the row at the cursor takes text.
    pub fn paste(&mut self, text: &str) -> bool {
        let row = self.cursor.row;
        if Self::is_typed(row) {
            *self.values.typed.entry(row).or_default() += text;
        }
        Self::is_typed(row)
    }

    pub fn edit(&mut self, key: KeyEvent) {
        let row = self.cursor.row;
        match (key.code, Action::of_key(key)) {
            (KeyCode::Char('0'..='9' | '.') | KeyCode::Backspace, _) if Self::is_typed(row) => {
                type_into(self.values.typed.entry(row).or_default(), key);
            }
            (KeyCode::Right | KeyCode::Tab | KeyCode::Char(' '), _) => self.turn(true),
            (KeyCode::Left | KeyCode::BackTab, _) => self.turn(false),
            (_, Some(Action::Move(motion))) => self.go(motion),
            _ => {}
        }
    }
}
