//! A document as plain text.

use std::fmt;

use unicode_width::UnicodeWidthStr;

use super::{Block, Document, Table, Value};

/// A blank line stands between sections.
impl fmt::Display for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (place, section) in self.sections.iter().enumerate() {
            if place > 0 {
                writeln!(f)?;
            }
            if let Some(title) = &section.title {
                writeln!(f, "{title}")?;
            }
            for block in &section.blocks {
                write!(f, "{block}")?;
            }
        }
        Ok(())
    }
}

impl fmt::Display for Block {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Heading(words) | Self::Paragraph(words) | Self::Lead(words) => writeln!(f, "{words}"),
            Self::List(items) | Self::Cautions(items) => items.iter().try_for_each(|item| writeln!(f, "  {item}")),
            Self::Facts(facts) => {
                let mut lines = facts.iter().filter_map(|fact| fact.line.as_ref());
                lines.try_for_each(|(label, words)| writeln!(f, "{label:11} {words}"))
            }
            Self::Table(table) | Self::WideTable(table) => write!(f, "{table}"),
            Self::Chart(_) => Ok(()),
        }
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut lines = vec![self.headings.clone()];
        lines.extend(self.rows.iter().chain(&self.total).map(|row| row.iter().map(Value::in_words).collect()));
        let widest =
            |column| lines.iter().filter_map(|cells| cells.get(column)).map(|cell: &String| cell.width()).max();
        let widths: Vec<usize> = (0..self.headings.len()).filter_map(widest).collect();
        let are_figures = self.figure_columns();
        for cells in &lines {
            let mut line = String::new();
            for (column, cell) in cells.iter().enumerate() {
                let padding = " ".repeat(widths[column] - cell.width());
                line += &if are_figures[column] { format!("{padding}{cell}  ") } else { format!("{cell}{padding}  ") };
            }
            writeln!(f, "{}", line.trim_end())?;
        }
        Ok(())
    }
}
