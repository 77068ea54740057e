//! Matching what the user types with names, whatever their case and accents.

use std::borrow::Cow;

use super::study::Study;
use crate::problem::NodeId;

pub(super) fn plain(text: &str) -> Cow<'_, str> {
    if text.is_ascii() { text.into() } else { deunicode::deunicode(text).into() }
}

pub(super) fn has_word(text: &str, word: &str) -> bool {
    plain(text).as_bytes().windows(word.len()).any(|part| part.eq_ignore_ascii_case(word.as_bytes()))
}

impl Study {
    /// The node of just that name; else the busiest whose name begins so; else the busiest that has it in its name.
    pub fn node_named(&self, text: &str) -> Option<NodeId> {
        let typed = Some(plain(text).trim().to_ascii_lowercase()).filter(|typed| !typed.is_empty())?;
        let distance = |node: NodeId| {
            let name = plain(&self.problem().network[node].name.text).trim().to_ascii_lowercase();
            Some((node, (name != typed, name.find(&typed)? > 0)))
        };
        self.busiest_nodes()
            .into_iter()
            .filter_map(distance)
            .min_by_key(|&(_, distance)| distance)
            .map(|(node, _)| node)
    }
}
