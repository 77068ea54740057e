//! SNDlib's XML format.

mod network;
mod solution;
mod tree;
mod writer;

pub(super) use network::{network_text, read_network};
pub(super) use solution::{read_solution, solution_text};
pub(super) use tree::{Element, parse, parse_any, root_name};
pub(crate) use writer::escaped;

use super::source::Source;

/// Where the markup begins: at the start of the text, or under a title of a few lines.
fn start(source: &Source) -> Option<usize> {
    let mut offset = 0;
    for line in source.text.split_inclusive('\n').take(50) {
        match line.trim_start() {
            markup
                if markup.starts_with('<') && (source.text[..offset].trim().is_empty() || opens_document(markup)) =>
            {
                return Some(offset + line.len() - markup.len());
            }
            native if native.starts_with('?') || native.trim_end().ends_with('(') => return None,
            _ => offset += line.len(),
        }
    }
    None
}

fn opens_document(line: &str) -> bool {
    line.starts_with("<?xml") || line.contains("xmlns")
}

pub(super) fn recognises(source: &Source) -> bool {
    start(source).is_some()
}
