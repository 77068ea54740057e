//! The form in which the model and the planning rules are changed.

use std::collections::BTreeMap;

use crossterm::event::{KeyCode, KeyEvent};

use super::listing::Cursor;
use super::prompt::type_into;
use crate::problem::{
    CapacityModel, Horizon, LinkModel, Model, Place, Problem, RoutingModel, Rules, Survivability, Task,
};
use crate::tui::action::{Action, Motion};

#[derive(Clone, Copy, PartialEq)]
pub(in crate::tui) enum Field {
    Model(Place),
    Nodes,
    Groups,
    WherePossible,
    Number(Figure),
    Keep,
    Asymmetry,
    Task,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::tui) enum Figure {
    Usage,
    Delay,
    Budget,
    Years,
    Growth,
    Discount,
    MetricChanges,
}

const FIELDS: [(Field, &str); 20] = [
    (Field::Model(Place::Links), "Links"),
    (Field::Model(Place::Capacities), "Modules"),
    (Field::Model(Place::SetupCosts), "Setup costs"),
    (Field::Model(Place::Routing), "Routing"),
    (Field::Model(Place::Paths), "Paths"),
    (Field::Model(Place::HopLimits), "Hop limits"),
    (Field::Model(Place::Survivability), "Survivability"),
    (Field::Nodes, "Node failures"),
    (Field::Groups, "Risk groups"),
    (Field::WherePossible, "Protected"),
    (Field::Number(Figure::Usage), "Most usage"),
    (Field::Number(Figure::Delay), "Most delay"),
    (Field::Number(Figure::Budget), "Budget"),
    (Field::Number(Figure::Years), "Years"),
    (Field::Number(Figure::Growth), "Yearly growth"),
    (Field::Number(Figure::Discount), "Discount"),
    (Field::Keep, "What is owned"),
    (Field::Number(Figure::MetricChanges), "Metric changes"),
    (Field::Asymmetry, "New metrics"),
    (Field::Task, "Task"),
];

#[derive(Clone)]
struct Values {
    model: Model,
    survives_nodes: bool,
    survives_groups: bool,
    groups_fail: bool,
    where_possible: bool,
    typed: BTreeMap<Figure, String>,
    keeps: bool,
    asymmetric_metrics: bool,
    ignores_failures: bool,
    task: Task,
}

/// What the form asks for.
pub(in crate::tui) struct Answer {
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
        FIELDS.iter().position(|&(field, _)| field == self).unwrap_or_default()
    }
}

impl Values {
    fn text(&self, figure: Figure) -> &str {
        self.typed.get(&figure).map_or("", String::as_str)
    }

    /// Drops the rule that today's metrics stay.
    fn free_metrics(&mut self) {
        if self.text(Figure::MetricChanges) == "0" {
            self.typed.remove(&Figure::MetricChanges);
        }
    }

    fn in_words(&self, field: Field) -> String {
        let (model, either) = (self.model, |is_on: bool, off, on| if is_on { on } else { off });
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
            Field::Nodes => either(self.survives_nodes, "ignored", "survived"),
            Field::Groups => either(self.survives_groups, "ignored", "survived"),
            Field::WherePossible => either(self.where_possible, "everywhere", "where possible"),
            Field::Keep => either(self.keeps, "may be given up", "stays"),
            Field::Asymmetry => either(self.asymmetric_metrics, "the same both ways", "one for each way"),
            Field::Task => match self.task {
                Task::Design => "design at least cost",
                Task::Route => "route as it stands",
                Task::Tune => "tune the metrics",
            },
            Field::Number(Figure::MetricChanges) if self.text(Figure::MetricChanges).is_empty() => "no limit",
            Field::Number(figure) if self.text(figure).is_empty() => "none",
            Field::Number(figure) => {
                let unit = match figure {
                    Figure::Usage | Figure::Growth | Figure::Discount => "%",
                    Figure::Delay => " ms",
                    Figure::Budget | Figure::Years | Figure::MetricChanges => "",
                };
                return format!("{}{unit}", self.text(figure));
            }
        };
        words.into()
    }
}

impl Form {
    pub const ROWS: usize = FIELDS.len();

    pub fn of(problem: &Problem) -> Self {
        let Rules {
            survives_nodes,
            survives_groups,
            groups_fail,
            ignores_failures,
            where_possible,
            max_usage,
            max_delay,
            budget,
            horizon,
            max_metric_changes,
            asymmetric_metrics,
        } = problem.rules;
        let figures = [
            (Figure::Usage, max_usage),
            (Figure::Delay, max_delay),
            (Figure::Budget, budget),
            (Figure::Years, horizon.map(|of| of.years as f64)),
            (Figure::Growth, horizon.map(|of| of.growth)),
            (Figure::Discount, horizon.map(|of| of.discount)),
            (Figure::MetricChanges, max_metric_changes.map(|most| most as f64)),
        ];
        let typed = figures.into_iter().filter_map(|(figure, value)| Some((figure, value?.to_string()))).collect();
        let values = Values {
            model: problem.model,
            survives_nodes,
            survives_groups,
            groups_fail,
            ignores_failures,
            where_possible,
            typed,
            keeps: problem.keeps_modules(),
            asymmetric_metrics,
            task: problem.task,
        };
        let is_running = problem.existing.is_running();
        Self { held: values.clone(), values, is_running, cursor: Cursor::default(), remark: None }
    }

    /// Asks to survive what this field stands for, with shared protection if there is none yet.
    pub fn offer_protection(&mut self, field: Field) {
        if !self.values.model.survives() {
            self.values.model.survivability = Survivability::Shared;
        }
        self.values.survives_nodes |= field == Field::Nodes;
        self.values.survives_groups |= field == Field::Groups || self.values.groups_fail;
        self.values.where_possible |= field == Field::WherePossible;
        self.cursor.row = field.row();
    }

    /// A row's label, its value, and what that was if it has changed.
    pub fn row(&self, row: usize) -> (&'static str, String, Option<String>) {
        let (field, label) = FIELDS[row];
        let (value, held) = (self.values.in_words(field), self.held.in_words(field));
        let former = (value != held).then_some(held);
        (label, value, former)
    }

    /// What differs from the problem on screen, in words.
    pub fn changes(&self) -> Vec<String> {
        let changed = (0..Self::ROWS).map(|row| self.row(row)).filter(|(.., held)| held.is_some());
        changed.map(|(label, value, _)| format!("{} = {value}", label.to_lowercase())).collect()
    }

    pub fn is_typed(row: usize) -> bool {
        matches!(FIELDS[row].0, Field::Number(_))
    }

    pub fn read(&self) -> Result<Answer, String> {
        let Values { model, survives_nodes, survives_groups, where_possible, keeps, asymmetric_metrics, task, .. } =
            self.values;
        let number = |figure: Figure| match self.values.text(figure) {
            "" => Ok(None),
            text => text
                .parse()
                .map(Some)
                .map_err(|_| format!("{} must be a number, or empty.", FIELDS[Field::Number(figure).row()].1)),
        };
        let horizon = match (number(Figure::Years)?, number(Figure::Growth)?) {
            (None, Some(_)) if self.held.text(Figure::Years).is_empty() => {
                return Err("Yearly growth needs a number of years.".into());
            }
            (None, _) => None,
            (Some(years), _) if f64::fract(years) != 0.0 => return Err("Years must be a whole number.".into()),
            (Some(_), None) => return Err("A plan over years needs a yearly growth.".into()),
            (Some(years), Some(growth)) => {
                Some(Horizon { years: years as usize, growth, discount: number(Figure::Discount)?.unwrap_or(0.0) })
            }
        };
        let max_metric_changes = match number(Figure::MetricChanges)? {
            Some(most) if f64::fract(most) != 0.0 => return Err("Metric changes must be a whole number.".into()),
            most => most.map(|most| most as usize),
        };
        if !model.has_metrics() && (max_metric_changes.is_some() || asymmetric_metrics) {
            return Err("Rules on metrics need Routing set to shortest paths.".into());
        }
        let rules = Rules {
            max_metric_changes,
            asymmetric_metrics,
            survives_nodes,
            survives_groups,
            groups_fail: self.values.groups_fail,
            ignores_failures: self.values.ignores_failures,
            where_possible,
            max_usage: number(Figure::Usage)?,
            max_delay: number(Figure::Delay)?,
            budget: number(Figure::Budget)?,
            horizon,
        };
        let model = model.validated().map_err(|_| match model.has_metrics() {
            true => "Shortest paths cannot go with listed paths or 1+1 protection.",
            false => "1+1 protection needs Routing set to single path.",
        })?;
        Ok(Answer { model, rules, task, keeps })
    }

    pub fn turn(&mut self, is_forward: bool) {
        let values = &mut self.values;
        match FIELDS[self.cursor.row].0 {
            Field::Model(place) => {
                let choices = values.model.alternatives(place);
                let chosen = choices.iter().position(|&model| model == values.model).unwrap_or_default();
                values.model = choices[(chosen + if is_forward { 1 } else { choices.len() - 1 }) % choices.len()];
                values.survives_nodes &= values.model.survives();
                values.survives_groups = (values.survives_groups || values.groups_fail) && values.model.survives();
                values.where_possible &= values.model.survives();
                if !values.model.has_metrics() {
                    values.task = Task::Design;
                    values.free_metrics();
                }
            }
            Field::Nodes if values.survives_nodes => values.survives_nodes = false,
            Field::Groups if values.survives_groups => {
                values.survives_groups = false;
                values.groups_fail = false;
            }
            Field::WherePossible if values.where_possible => values.where_possible = false,
            field @ (Field::Nodes | Field::Groups | Field::WherePossible) => self.offer_protection(field),
            Field::Keep => values.keeps ^= true,
            Field::Asymmetry => values.asymmetric_metrics ^= true,
            Field::Task => {
                values.task = match (values.task, is_forward) {
                    (Task::Design, true) | (Task::Tune, false) => Task::Route,
                    (Task::Route, true) | (Task::Design, false) => Task::Tune,
                    _ => Task::Design,
                };
                if values.task != Task::Design {
                    values.model.routing = RoutingModel::Ecmp;
                    values.free_metrics();
                } else if self.is_running && self.held.task != Task::Design {
                    values.typed.entry(Figure::MetricChanges).or_insert("0".into());
                }
            }
            Field::Number(_) => {}
        }
    }

    pub fn go(&mut self, motion: Motion) {
        self.cursor.go(motion, Self::ROWS);
    }

    /// Returns whether the row at the cursor takes text.
    pub fn paste(&mut self, text: &str) -> bool {
        let Field::Number(figure) = FIELDS[self.cursor.row].0 else { return false };
        *self.values.typed.entry(figure).or_default() += text;
        true
    }

    pub fn edit(&mut self, key: KeyEvent) {
        match (key.code, Action::of_key(key), FIELDS[self.cursor.row].0) {
            (KeyCode::Char('0'..='9' | '.') | KeyCode::Backspace, _, Field::Number(figure)) => {
                type_into(self.values.typed.entry(figure).or_default(), key);
            }
            (KeyCode::Right | KeyCode::Tab | KeyCode::Char(' '), ..) => self.turn(true),
            (KeyCode::Left | KeyCode::BackTab, ..) => self.turn(false),
            (_, Some(Action::Move(motion)), _) => self.go(motion),
            _ => {}
        }
    }
}
