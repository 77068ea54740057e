//! A typed cell, and how each medium writes it.

use serde_json::json;

use crate::formats::{Cell, modules_text};
use crate::problem::{Modules, Name, tidy};
use crate::report::figures::{modules, money, number, percent, share};

#[derive(Clone, Debug)]
pub(crate) enum Value {
    Blank,
    Text(String),
    /// Words that stand where a figure would, such as `10/25` or `+1,200.00`.
    Figure(String),
    /// A whole number that names or ranks something, such as a year or a metric.
    Integer(u64),
    /// Traffic, capacity, or a count.
    Amount(f64),
    Money(f64),
    Percent(f64),
    /// A part of a whole. It is written in percent, and shows as zero only if it is zero.
    Share {
        part: f64,
        whole: f64,
    },
    Modules(Modules),
    /// A share from 0 to 1, which only the screen draws.
    Bar(f64),
    /// What only a record can hold.
    Nested(Box<serde_json::Value>),
    /// Sheets and records hold the value alone.
    Qualified(Box<Value>, Qualifier),
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Qualifier {
    AtMost,
    AtLeast,
    InSomePeriods,
    /// The link is not up, so the screen shows a dash.
    OutOfService,
}

impl Value {
    pub fn nested(value: impl serde::Serialize) -> Self {
        Self::Nested(Box::new(json!(value)))
    }

    pub fn qualified(self, qualifier: Option<Qualifier>) -> Self {
        match qualifier {
            Some(qualifier) => Self::Qualified(Box::new(self), qualifier),
            None => self,
        }
    }

    pub fn is_blank(&self) -> bool {
        match self {
            Self::Blank => true,
            Self::Text(text) | Self::Figure(text) => text.is_empty(),
            _ => false,
        }
    }

    pub fn is_figure(&self) -> bool {
        !matches!(self, Self::Blank | Self::Text(_) | Self::Modules(_) | Self::Bar(_) | Self::Nested(_))
    }

    /// What it sorts by.
    pub fn number(&self) -> Option<f64> {
        match *self {
            Self::Integer(integer) => Some(integer as f64),
            Self::Amount(number) | Self::Money(number) | Self::Percent(number) => Some(number),
            Self::Share { part, whole } => Some(100.0 * part / whole.max(f64::MIN_POSITIVE)),
            Self::Qualified(_, Qualifier::OutOfService) => None,
            Self::Qualified(ref value, _) => value.number(),
            _ => None,
        }
    }

    /// For a summary or a page.
    pub fn in_words(&self) -> String {
        match self {
            Self::Blank | Self::Bar(_) | Self::Nested(_) => String::new(),
            Self::Text(text) | Self::Figure(text) => text.clone(),
            Self::Integer(integer) => integer.to_string(),
            Self::Amount(amount) => number(*amount),
            Self::Money(amount) => money(*amount),
            Self::Percent(value) => percent(*value),
            Self::Share { part, whole } => share(*part, *whole),
            Self::Modules(held) => modules(held),
            Self::Qualified(value, Qualifier::AtMost) => format!("at most {}", value.in_words()),
            Self::Qualified(value, Qualifier::AtLeast) => format!("at least {}", value.in_words()),
            Self::Qualified(value, Qualifier::InSomePeriods) => format!("{} in some periods", value.in_words()),
            Self::Qualified(value, Qualifier::OutOfService) => value.in_words(),
        }
    }

    /// For a CSV file or a workbook.
    pub fn into_cell(self) -> Cell {
        match self {
            Self::Blank | Self::Bar(_) | Self::Nested(_) => Cell::Text(String::new()),
            Self::Text(text) | Self::Figure(text) => Cell::Text(text),
            Self::Integer(integer) => Cell::Number(integer as f64),
            Self::Amount(number) | Self::Percent(number) => Cell::Figure(tidy(number)),
            Self::Money(number) => Cell::Money(tidy(number)),
            Self::Share { .. } => Cell::Figure(tidy(self.number().unwrap_or_default())),
            Self::Modules(held) => Cell::Text(modules_text(&held)),
            Self::Qualified(value, _) => value.into_cell(),
        }
    }

    /// For JSON and Python.
    pub fn into_json(self) -> serde_json::Value {
        match self {
            Self::Blank => serde_json::Value::Null,
            Self::Text(text) | Self::Figure(text) => text.into(),
            Self::Integer(integer) => integer.into(),
            Self::Amount(number) | Self::Money(number) | Self::Bar(number) => number.into(),
            Self::Percent(_) | Self::Share { .. } => self.number().map(tidy).into(),
            Self::Modules(held) => {
                let kinds = held.iter();
                kinds
                    .map(|(module, count)| json!({"capacity": module.capacity, "cost": module.cost, "count": count}))
                    .collect()
            }
            Self::Nested(value) => *value,
            Self::Qualified(value, _) => value.into_json(),
        }
    }
}

impl From<String> for Value {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl From<&Name> for Value {
    fn from(name: &Name) -> Self {
        Self::Text(name.text.clone())
    }
}

impl From<u32> for Value {
    fn from(integer: u32) -> Self {
        Self::Integer(integer.into())
    }
}

impl From<usize> for Value {
    fn from(integer: usize) -> Self {
        Self::Integer(integer as u64)
    }
}

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Blank, Into::into)
    }
}
