//! The typed cells that every reader of tables gives.

use std::borrow::Cow;
use std::fmt::{self, Display};
use std::sync::Arc;

use super::series::TimeKind;

/// A cell of a table that is read.
#[derive(Clone, Debug, Default)]
pub(super) enum GridCell<'a> {
    #[default]
    Empty,
    /// As somebody typed it, which may spell a number or a time in some local way. It is borrowed from its file if
    /// it stands there letter for letter.
    Text(Cow<'a, str>),
    Number(Arc<Number>),
    Time(Arc<Time>),
    /// A workbook's formula that has no value.
    Uncalculated(Arc<str>),
}

#[derive(Debug)]
pub(super) struct Number {
    value: f64,
    /// For messages, and for a number that is a name.
    spelling: Box<str>,
    /// What its format shows beside it.
    unit: Option<Box<str>>,
}

#[derive(Debug)]
pub(super) struct Time {
    kind: TimeKind,
    /// It names a period.
    spelling: String,
}

impl<'a> GridCell<'a> {
    pub fn of_text(text: impl Into<Cow<'a, str>>) -> Self {
        let text = text.into();
        if text.is_empty() { Self::Empty } else { Self::Text(text) }
    }

    /// Text from another program, without what cannot be seen in it or is only round it.
    pub fn of_loose_text(text: &str) -> Self {
        Self::of_text(unquoted(&text.replace(['\u{feff}', '\u{200b}'], "")).to_owned())
    }

    pub fn of_number(value: f64) -> Self {
        Self::of_spelt_number(value, value.to_string())
    }

    pub fn of_whole(whole: i64) -> Self {
        Self::of_spelt_number(whole as f64, whole.to_string())
    }

    pub fn of_spelt_number(value: f64, spelling: impl Into<Box<str>>) -> Self {
        Self::Number(Arc::new(Number { value, spelling: spelling.into(), unit: None }))
    }

    pub fn of_time(kind: TimeKind, spelling: String) -> Self {
        Self::Time(Arc::new(Time { kind, spelling }))
    }

    /// Gives a number the unit that its format shows. Other cells stay as they are.
    pub fn show_in(&mut self, unit: &str) {
        if let Some(value) = self.as_number() {
            *self = Self::Number(Arc::new(Number { value, spelling: self.text().into(), unit: Some(unit.into()) }));
        }
    }

    pub fn append(&mut self, text: &str) {
        match self {
            Self::Text(own) => own.to_mut().push_str(text),
            _ => *self = Self::of_text(self.text().to_owned() + text),
        }
    }

    /// Puts another figure in its place. Text stays text, which takes less memory than a number with its spelling.
    pub fn set_figure(&mut self, value: f64) {
        *self = if self.is_text() { Self::of_text(value.to_string()) } else { Self::of_number(value) };
    }

    pub fn borrowed(&self) -> GridCell<'_> {
        match self {
            Self::Text(text) => GridCell::Text(Cow::Borrowed(text)),
            other => other.clone(),
        }
    }

    pub fn is_empty(&self) -> bool {
        matches!(self, Self::Empty)
    }

    pub fn is_text(&self) -> bool {
        matches!(self, Self::Text(_))
    }

    pub fn text(&self) -> &str {
        match self {
            Self::Empty => "",
            Self::Text(text) => text,
            Self::Number(number) => &number.spelling,
            Self::Time(time) => &time.spelling,
            Self::Uncalculated(formula) => formula,
        }
    }

    /// Its value, if it was stored as a number.
    pub fn stored_number(&self) -> Option<f64> {
        match self {
            Self::Number(number) => Some(number.value),
            _ => None,
        }
    }

    /// The same, or else the number that its text spells plainly.
    pub fn as_number(&self) -> Option<f64> {
        match self {
            Self::Text(text) => text.parse().ok(),
            other => other.stored_number(),
        }
    }

    pub fn shown_unit(&self) -> Option<&str> {
        match self {
            Self::Number(number) => number.unit.as_deref(),
            _ => None,
        }
    }

    /// How much of a time it gives. A number may be a Unix time.
    pub fn time_kind(&self) -> Option<TimeKind> {
        match self {
            Self::Time(time) => Some(time.kind),
            other => TimeKind::of(other.text()),
        }
    }
}

/// As an error quotes it in its row.
impl Display for GridCell<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self, self.shown_unit()) {
            (Self::Text(text), _) if text.contains([',', '"']) => write!(f, "\"{}\"", text.replace('"', "\"\"")),
            (Self::Uncalculated(formula), _) => write!(f, "uncalculated formula {formula}"),
            (_, Some(unit)) => write!(f, "{} {unit}", self.text()),
            (_, None) => f.write_str(self.text()),
        }
    }
}

/// The text without the spaces and the quotes round it.
pub(super) fn unquoted(text: &str) -> &str {
    let text = text.trim();
    let inner = text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    inner.filter(|inner| !inner.contains('"')).unwrap_or(text)
}

/// A table in memory, which is read as a sheet of a workbook is. Its copies share their cells.
#[derive(Clone, Debug)]
pub struct Grid {
    rows: Arc<[Vec<GridCell<'static>>]>,
}

/// What a cell of a [`Grid`] holds.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum GridValue {
    /// It is read as in a CSV file, so it may be empty, or a figure with its unit like `10 Gbit/s`.
    Text(String),
    /// A figure, or the number of a node.
    Whole(i64),
    /// A figure. It is never taken for thousands, as the text `1.234` can be.
    Number(f64),
}

impl From<GridValue> for GridCell<'_> {
    fn from(value: GridValue) -> Self {
        match value {
            GridValue::Text(text) => Self::of_loose_text(&text),
            GridValue::Whole(whole) => Self::of_whole(whole),
            GridValue::Number(number) => Self::of_spelt_number(number, format!("{number:?}")),
        }
    }
}

impl Grid {
    /// The header is one of the rows. Errors count them from 1, as they count a file's lines.
    pub fn new(rows: impl IntoIterator<Item = Vec<GridValue>>) -> Self {
        Self::of_cells(rows.into_iter().map(|row| row.into_iter().map(GridCell::from).collect()))
    }

    pub(super) fn of_cells(rows: impl IntoIterator<Item = Vec<GridCell<'static>>>) -> Self {
        Self { rows: rows.into_iter().collect() }
    }

    pub(super) fn rows(&self) -> &[Vec<GridCell<'static>>] {
        &self.rows
    }

    pub(super) fn has_one_column(&self) -> bool {
        self.rows.iter().all(|row| row.len() <= 1)
    }

    /// The row of this line, for an error.
    pub(super) fn quote(&self, line: usize) -> String {
        let cells = self.rows.get(line.saturating_sub(1)).into_iter().flatten();
        cells.map(GridCell::to_string).collect::<Vec<_>>().join(",")
    }
}
