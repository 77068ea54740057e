//! The meta data of an SNDlib network or demand matrix, in either syntax.

use super::ReadError;
use super::builder::Assembler;
use super::remarks::commented_meta;
use super::source::{Field, Source};

/// Takes in the file's keys and texts. Its demands must have been read, since a matrix is converted from its unit.
pub(super) fn read(entries: &[(&str, Field)], source: &Source, builder: &mut Assembler) -> Result<(), ReadError> {
    let stated = |wanted: &str| entries.iter().find(|(key, _)| key.eq_ignore_ascii_case(wanted)).map(|&(_, text)| text);
    builder.time = stated("time").map(|time| time.text.into());
    if builder.takes_structure() {
        for (key, value) in entries {
            builder.meta(key, value.text);
        }
        for (key, text) in commented_meta(source) {
            builder.meta(&key, &text);
        }
    } else if let Some(unit) = stated("unit") {
        builder.demands_are_in(unit)?;
    }
    Ok(())
}
