//! SNDlib's XML format.

mod network;
mod solution;
mod tree;
mod writer;

pub(super) use network::{network_text, read_network};
pub(super) use solution::{read_solution, solution_text};
pub(super) use tree::{Element, parse, parse_any, root_name};
pub(crate) use writer::XmlWriter;

use super::Kind;
use super::source::Source;
use crate::problem::{LinkId, Network};

/// Where the markup begins: at the start of the text, or under a title of a few lines.
fn start(source: &Source) -> Option<usize> {
    let mut offset = 0;
    for line in source.text.split_inclusive('\n').take(50) {
        let trimmed = line.trim_start();
        if trimmed.starts_with('<') && (source.text[..offset].trim().is_empty() || opens_document(trimmed)) {
            return Some(offset + line.len() - trimmed.len());
        }
        let is_native = trimmed.starts_with('?') || trimmed.trim_end().ends_with('(');
        if is_native {
            return None;
        }
        offset += line.len();
    }
    None
}

fn opens_document(line: &str) -> bool {
    line.starts_with("<?xml") || line.contains("xmlns")
}

pub(super) fn recognises(source: &Source) -> bool {
    start(source).is_some()
}

fn document(kind: Kind, content: impl FnOnce(&mut XmlWriter)) -> String {
    let namespace = format!("http://sndlib.zib.de/{}", kind.word());
    XmlWriter::document(kind.word(), &[("xmlns", &namespace), ("version", "1.0")], content)
}

fn write_link_ids(xml: &mut XmlWriter, network: &Network, links: &[LinkId]) {
    for &link in links {
        xml.value("linkId", &network[link].name.id);
    }
}
