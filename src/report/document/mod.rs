//! The one model of what is reported: facts, tables of typed values, and charts.
//!
//! A report is composed once as these types. Text, HTML, sheets, records and the screen's tables are rendered from them,
//! and know nothing of networks.

mod columns;
mod html;
#[cfg(feature = "cli")]
mod screen;
#[cfg(test)]
mod tests;
mod text;
mod value;

#[cfg(feature = "cli")]
pub(crate) use columns::Column;
pub(crate) use columns::{By, ColumnOrder, Columns};
use maud::Markup;
pub(crate) use value::{Qualifier, Value};

/// Sections, as a summary in a terminal or as a page.
#[derive(Default)]
pub(crate) struct Document {
    sections: Vec<Section>,
}

struct Section {
    title: Option<String>,
    blocks: Vec<Block>,
}

pub(crate) enum Block {
    Heading(String),
    Paragraph(String),
    /// A paragraph that stands out.
    Lead(String),
    List(Vec<String>),
    /// A list of what the reader should be careful of.
    Cautions(Vec<String>),
    Facts(Vec<Fact>),
    Table(Table),
    /// A table that needs small print to fit a page.
    WideTable(Table),
    /// An SVG picture. Text leaves it out.
    Chart(Markup),
}

/// A table for people. [`Columns::table`] makes one from typed rows.
pub(crate) struct Table {
    headings: Vec<String>,
    rows: Vec<Vec<Value>>,
    /// A last row that adds up the others.
    total: Option<Vec<Value>>,
}

/// One finding of a run, as each output gives it.
pub(crate) struct Fact {
    /// A short label and the finding in words, for a summary.
    pub line: Option<(&'static str, String)>,
    /// For the top of a page.
    card: Option<Card>,
    /// Named values, for a workbook.
    pub values: Vec<(&'static str, Value)>,
}

struct Card {
    title: &'static str,
    figure: String,
    remark: String,
}

pub(super) fn capitalised(words: &str) -> String {
    let mut letters = words.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

impl Document {
    pub fn add(&mut self, title: impl Into<String>, blocks: impl IntoIterator<Item = Block>) {
        self.sections.push(Section { title: Some(title.into()), blocks: blocks.into_iter().collect() });
    }

    pub fn add_untitled(&mut self, blocks: impl IntoIterator<Item = Block>) {
        self.sections.push(Section { title: None, blocks: blocks.into_iter().collect() });
    }

    /// Adds a section with just this table, unless the table has no rows.
    pub fn add_table(&mut self, title: impl Into<String>, table: Table) {
        if !table.is_empty() {
            self.add(title, [Block::Table(table)]);
        }
    }
}

impl Table {
    /// Columns in which every row is blank are left out. A row may be shorter than the headings.
    pub fn new(headings: impl IntoIterator<Item = impl ToString>, rows: impl IntoIterator<Item = Vec<Value>>) -> Self {
        let headings = headings.into_iter().map(|heading| heading.to_string()).collect();
        Self { headings, rows: rows.into_iter().collect(), total: None }.without_blank_columns()
    }

    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    fn values_in(&self, column: usize) -> impl Iterator<Item = &Value> {
        self.rows.iter().filter_map(move |row| row.get(column))
    }

    fn without_blank_columns(mut self) -> Self {
        for column in (0..self.headings.len()).rev() {
            if self.is_empty() || !self.values_in(column).all(Value::is_blank) {
                continue;
            }
            self.headings.remove(column);
            for row in self.rows.iter_mut().chain(&mut self.total).filter(|row| column < row.len()) {
                row.remove(column);
            }
        }
        self
    }

    /// By column: whether it holds figures, which align to the right.
    fn figure_columns(&self) -> Vec<bool> {
        (0..self.headings.len()).map(|column| self.values_in(column).any(Value::is_figure)).collect()
    }
}

impl Fact {
    /// A line of the summary, and the same words in the workbook.
    pub fn new(label: &'static str, words: impl Into<String>) -> Self {
        let words = words.into();
        Self { line: Some((label, words.clone())), card: None, values: vec![(label, words.into())] }
    }

    /// A line that only the summary has.
    pub fn in_summary(label: &'static str, words: impl Into<String>) -> Self {
        Self::new(label, words).with_values([])
    }

    /// Values that only the workbook has.
    pub fn in_workbook(values: impl IntoIterator<Item = (&'static str, Value)>) -> Self {
        Self { line: None, card: None, values: values.into_iter().collect() }
    }

    /// A figure and the words after it, alike in every output.
    pub fn headline(label: &'static str, figure: impl Into<String>, remark: impl Into<String>) -> Self {
        let figure = figure.into();
        let remark = remark.into();
        Self::new(label, format!("{figure} {remark}").trim()).with_card(label, figure, remark)
    }

    pub fn with_card(self, title: &'static str, figure: impl Into<String>, remark: impl Into<String>) -> Self {
        Self { card: Some(Card { title, figure: figure.into(), remark: remark.into() }), ..self }
    }

    /// The workbook gets these values in the place of the words.
    pub fn with_values(self, values: impl IntoIterator<Item = (&'static str, Value)>) -> Self {
        Self { values: values.into_iter().collect(), ..self }
    }
}
