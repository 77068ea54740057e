//! JSON that is taken apart bit by bit, so that each value knows its line.

use std::collections::BTreeMap;

use serde_json::value::RawValue;

/// An object's keys and values.
pub(super) type Fields<'a> = Vec<(String, &'a RawValue)>;

/// Of an object, in the file's order.
pub(super) fn fields(value: &RawValue) -> Option<Fields<'_>> {
    let mut fields = Vec::from_iter(serde_json::from_str::<BTreeMap<String, &RawValue>>(value.get()).ok()?);
    fields.sort_by_key(|(_, value)| value.get().as_ptr());
    Some(fields)
}

/// Of a list.
pub(super) fn elements(value: &RawValue) -> Option<Vec<&RawValue>> {
    serde_json::from_str(value.get()).ok()
}

pub(super) fn is_nested(value: &RawValue) -> bool {
    value.get().starts_with(['[', '{'])
}

/// Finds the line of each value that is borrowed from one text.
pub(super) struct LineIndex<'a> {
    text: &'a str,
    line_ends: Vec<usize>,
}

impl<'a> LineIndex<'a> {
    pub fn of(text: &'a str) -> Self {
        Self { text, line_ends: text.match_indices('\n').map(|(offset, _)| offset).collect() }
    }

    pub fn line(&self, value: &RawValue) -> usize {
        let offset = value.get().as_ptr() as usize - self.text.as_ptr() as usize;
        1 + self.line_ends.partition_point(|&end| end < offset)
    }
}
