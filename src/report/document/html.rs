//! A document as one self-contained page.

use maud::{DOCTYPE, Markup, PreEscaped, Render, html};

use super::{Block, Document, Table, capitalised};

const STYLE: &str = include_str!("../../../assets/report.css");

impl Document {
    /// `checked` says in the footer what has been checked.
    pub fn html(&self, title: &str, checked: &str) -> String {
        let page = html! {
            (DOCTYPE) "\n"
            html lang="en" {
                head {
                    meta charset="utf-8";
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    title { (title) } "\n"
                    style { (PreEscaped(STYLE)) }
                } "\n"
                body {
                    h1 { (title) } "\n"
                    @for section in &self.sections {
                        @if let Some(title) = &section.title {
                            section { h2 { (title) } "\n" (blocks(&section.blocks)) } "\n"
                        } @else {
                            (blocks(&section.blocks))
                        }
                    }
                    footer { "Made by muc " (env!("CARGO_PKG_VERSION")) ". " (checked) "." }
                }
            } "\n"
        };
        page.into_string()
    }
}

fn blocks(blocks: &[Block]) -> Markup {
    html! {
        @for block in blocks {
            @match block {
                Block::Heading(words) => h3 { (words) },
                Block::Paragraph(words) => p { (words) },
                Block::Lead(words) => p.summary { (words) },
                Block::List(items) => ul { @for item in items { li { (item) } } },
                Block::Cautions(items) => ul.notes { @for item in items { li { (item) } } },
                Block::Facts(facts) => dl {
                    @for card in facts.iter().filter_map(|fact| fact.card.as_ref()) {
                        div { dt { (card.title) } dd { b { (card.figure) } (card.remark) } } "\n"
                    }
                },
                Block::Table(table) => (table),
                Block::WideTable(table) => div.wide { (table) },
                Block::Chart(chart) => (chart),
            } "\n"
        }
    }
}

impl Render for Table {
    fn render(&self) -> Markup {
        let classes: Vec<_> =
            self.figure_columns().into_iter().map(|is_figure| is_figure.then_some("figure")).collect();
        html! {
            table {
                thead { tr { @for (heading, class) in self.headings.iter().zip(&classes) { th class=[class] { (capitalised(heading)) } } } }
                tbody {
                    @for row in &self.rows {
                        "\n" tr { @for (value, class) in row.iter().zip(&classes) { td class=[class] { (value.in_words()) } } }
                    }
                    @if let Some(row) = &self.total {
                        "\n" tr { @for (value, class) in row.iter().zip(&classes) { th class=[class] { (value.in_words()) } } }
                    }
                }
            }
        }
    }
}
