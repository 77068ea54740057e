//! Model files: ten settings, in either syntax.

use super::source::{Field, Source};
use super::{Kind, ReadError, native, xml};
use crate::problem::{Model, Place};

/// The settings for which SNDlib supports one value only.
const FIXED: [(&str, &str); 2] = [("NODE_MODEL", "NO_NODE_HARDWARE"), ("OBJECTIVE_MODEL", "MINIMIZE_TOTAL_COST")];

pub(super) fn read(source: &Source) -> Result<Model, ReadError> {
    if xml::recognises(source) {
        let root = xml::parse(source, Kind::Model)?;
        assemble(
            source,
            root.children.iter().map(|setting| (source.field(setting.name, setting.line), setting.value())),
        )
    } else {
        assemble(source, native::settings(source)?.into_iter())
    }
}

fn assemble<'a>(source: &Source, settings: impl Iterator<Item = (Field<'a>, Field<'a>)>) -> Result<Model, ReadError> {
    let mut letters = [None; Place::ALL.len()];
    for (key, value) in settings {
        let is_key = |known: &str| key.text.replace('_', "").eq_ignore_ascii_case(&known.replace('_', ""));
        let unsupported = |choices: String| {
            value.error(format!("{} = {value} is not supported", key.text)).hint(format!("use {choices}"))
        };
        if let Some(&(_, only)) = FIXED.iter().find(|(known, _)| is_key(known)) {
            if !value.is(only) {
                return Err(unsupported(only.into()));
            }
            continue;
        }
        let known = Place::ALL.map(Place::key).into_iter().chain(FIXED.map(|(key, _)| key));
        let position =
            Place::ALL.iter().position(|place| is_key(place.key())).ok_or_else(|| key.unknown("setting", known))?;
        let place = Place::ALL[position];
        let values: Vec<_> = Model::default().alternatives(place).iter().map(|model| model.spelling(place)).collect();
        let chosen = values.iter().find(|(_, known)| value.is(known));
        let &(letter, _) =
            chosen.ok_or_else(|| unsupported(values.iter().map(|value| value.1).collect::<Vec<_>>().join(" or ")))?;
        if letters[position].replace(letter).is_some() {
            return Err(key.error(format!("setting {key} is repeated")));
        }
    }
    let missing = |key| source.error_at(source.last_line(), format!("the model does not set {key}"));
    let code = letters
        .iter()
        .zip(Place::ALL)
        .map(|(letter, place)| letter.map(String::from).ok_or_else(|| missing(place.key())));
    code.collect::<Result<Vec<_>, _>>()?.join("-").parse().map_err(|error| source.error(error))
}
