//! The columns of a table. They are declared once, and give a table for people, a sheet, records or a table on screen.

use std::borrow::Borrow;

use super::{Table, Value};
use crate::formats::{self, Cell};

/// The ids of the columns that one output shows, in its order.
pub(crate) type ColumnOrder = &'static [&'static str];

/// A way to sort a table on the screen.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum By {
    #[cfg(feature = "cli")]
    File,
    Name,
    Ends,
    /// The largest first, by the column that sorts under these words.
    Figure(&'static str),
}

type Getter<'a, Row, T> = Box<dyn Fn(&Row) -> T + 'a>;

pub(crate) struct Column<'a, Row> {
    pub id: &'static str,
    name: &'static str,
    pub(super) title: &'static str,
    pub(super) screen_title: Option<&'static str>,
    pub rank: u8,
    pub(super) order: Option<By>,
    is_shown: bool,
    is_optional: bool,
    total: Option<Value>,
    value: Getter<'a, Row, Value>,
    pub(super) sort_figure: Option<Getter<'a, Row, f64>>,
}

pub(crate) struct Columns<'a, Row>(pub(super) Vec<Column<'a, Row>>);

impl<'a, Row> Column<'a, Row> {
    /// Its heading in sheets and records, where that is not its id.
    pub fn named(&mut self, name: &'static str) -> &mut Self {
        self.name = name;
        self
    }

    /// Its heading for people, where that is not its id.
    pub fn titled(&mut self, title: &'static str) -> &mut Self {
        self.title = title;
        self
    }

    /// A shorter heading for the screen.
    pub fn on_screen(&mut self, title: &'static str) -> &mut Self {
        self.screen_title = Some(title);
        self
    }

    /// A narrow screen first drops the columns with no rank, then those with the highest, and never those with rank 0.
    pub fn rank(&mut self, rank: u8) -> &mut Self {
        self.rank = rank;
        self
    }

    /// No output shows it unless this holds.
    pub fn when(&mut self, is_shown: bool) -> &mut Self {
        self.is_shown = is_shown;
        self
    }

    /// A sheet leaves it out if every row is blank, as pages and the screen do with any column.
    pub fn optional(&mut self) -> &mut Self {
        self.is_optional = true;
        self
    }

    /// Gives the table a last row, with this value in this column.
    pub fn total(&mut self, total: Value) -> &mut Self {
        self.total = Some(total);
        self
    }

    /// What a click on its heading sorts by. With no such word, a column of figures sorts under its heading.
    pub fn sorts_by(&mut self, order: By) -> &mut Self {
        self.order = Some(order);
        self
    }

    /// The figure to sort by, where that is not the column's own value.
    pub fn sort_figure(&mut self, figure: impl Fn(&Row) -> f64 + 'a) -> &mut Self {
        self.sort_figure = Some(Box::new(figure));
        self
    }

    pub fn value(&self, row: &Row) -> Value {
        (self.value)(row)
    }
}

impl<'a, Row> Columns<'a, Row> {
    pub fn new() -> Self {
        Self(Vec::new())
    }

    pub fn add<V: Into<Value>>(&mut self, id: &'static str, value: impl Fn(&Row) -> V + 'a) -> &mut Column<'a, Row> {
        let place = self.0.len();
        self.0.push(Column {
            id,
            name: id,
            title: id,
            screen_title: None,
            rank: u8::MAX,
            order: None,
            is_shown: true,
            is_optional: false,
            total: None,
            value: Box::new(move |row| value(row).into()),
            sort_figure: None,
        });
        &mut self.0[place]
    }

    /// The columns of one of a table's layouts. A column that none of `all` names goes at the end of each.
    pub fn laid_out(mut self, layout: ColumnOrder, all: &[ColumnOrder]) -> Self {
        debug_assert!(layout.iter().all(|&id| self.0.iter().any(|column| column.id == id)), "{layout:?}");
        self.0.retain(|column| layout.contains(&column.id) || !all.iter().any(|other| other.contains(&column.id)));
        self.0.sort_by_key(|column| layout.iter().position(|&id| id == column.id).unwrap_or(layout.len()));
        self
    }

    pub fn shown(&self) -> Vec<&Column<'a, Row>> {
        self.0.iter().filter(|column| column.is_shown).collect()
    }

    pub fn table(&self, rows: impl IntoIterator<Item = impl Borrow<Row>>) -> Table {
        let columns = self.shown();
        let headings = columns.iter().map(|column| column.title.to_owned()).collect();
        let rows =
            rows.into_iter().map(|row| columns.iter().map(|column| column.value(row.borrow())).collect()).collect();
        Table { headings, rows, total: total_row(&columns, "Total") }.without_blank_columns()
    }

    pub fn sheet(&self, name: &'static str, rows: impl IntoIterator<Item = impl Borrow<Row>>) -> formats::OutputSheet {
        let rows: Vec<_> = rows.into_iter().collect();
        let mut columns = self.shown();
        columns.retain(|column| !column.is_optional || rows.iter().any(|row| !column.value(row.borrow()).is_blank()));
        let names: Vec<&str> = columns.iter().map(|column| column.name).collect();
        let cells = |row: &Row| columns.iter().map(|column| column.value(row).into_cell()).collect::<Vec<Cell>>();
        let total = total_row(&columns, "total").map(|values| values.into_iter().map(Value::into_cell).collect());
        formats::OutputSheet::new(name, &names, rows.into_iter().map(|row| cells(row.borrow())).chain(total))
    }

    pub fn records(&self, rows: &[Row]) -> Vec<serde_json::Value> {
        let columns = self.shown();
        let record = |row| columns.iter().map(|column| (column.name, column.value(row).into_json())).collect();
        rows.iter().map(record).collect()
    }
}

fn total_row<Row>(columns: &[&Column<Row>], label: &str) -> Option<Vec<Value>> {
    if columns.iter().all(|column| column.total.is_none()) {
        return None;
    }
    let totals = columns.iter().skip(1).map(|column| column.total.clone().into());
    Some([label.into()].into_iter().chain(totals).collect())
}
