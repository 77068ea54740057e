//! What the screen needs to draw and sort a table.

use super::{By, Column, Columns, Qualifier, Value};
use crate::report::figures::{brief, whole_percent};

impl By {
    pub fn label(self) -> &'static str {
        match self {
            Self::File => "file order",
            Self::Name => "name",
            Self::Ends => "ends",
            Self::Figure(label) => label,
        }
    }
}

impl<Row> Column<'_, Row> {
    pub fn screen_title(&self) -> &'static str {
        self.screen_title.unwrap_or(self.title)
    }

    pub fn order(&self, holds_figures: bool) -> Option<By> {
        self.order.or(holds_figures.then(|| By::Figure(self.screen_title())))
    }

    /// Rows that have no figure sort last.
    pub fn figure(&self, row: &Row) -> f64 {
        match &self.sort_figure {
            Some(figure) => figure(row),
            None => self.value(row).number().unwrap_or(f64::NEG_INFINITY),
        }
    }
}

impl<'a, Row> Columns<'a, Row> {
    /// The column that gives this order, whether it is shown or not.
    pub fn sorting(&self, order: By) -> Option<&Column<'a, Row>> {
        self.0.iter().find(|column| column.order(true) == Some(order))
    }
}

impl Value {
    /// For the screen, where room is short.
    pub fn in_brief(&self) -> String {
        match self {
            Self::Amount(amount) => brief(*amount),
            Self::Percent(value) => whole_percent(value / 100.0),
            Self::Qualified(value, Qualifier::AtMost) => format!("<={}", value.in_brief()),
            Self::Qualified(value, Qualifier::AtLeast) => value.in_brief(),
            Self::Qualified(value, Qualifier::InSomePeriods) => format!("~{}", value.in_brief()),
            Self::Qualified(_, Qualifier::OutOfService) => "-".into(),
            _ => self.in_words(),
        }
    }
}
