//! Model files: ten settings, in either syntax.

use super::source::{Field, Source};
use super::{Kind, ReadError, native, xml};
use crate::problem::{Model, Place};

/// The settings for which SNDlib supports one value only.
const FIXED: [(&str, &str); 2] = [("NODE_MODEL", "NO_NODE_HARDWARE"), ("OBJECTIVE_MODEL", "MINIMIZE_TOTAL_COST")];

pub(super) fn read(source: &Source) -> Result<Model, ReadError> {
    if xml::recognises(source) {
        let root = xml::parse(source, Kind::Model)?;
        let settings = root.children.iter().map(|setting| (source.field(setting.name, setting.line), setting.value()));
        assemble(source, settings.collect())
    } else {
        assemble(source, native::settings(source)?)
    }
}

fn assemble(source: &Source, settings: Vec<(Field, Field)>) -> Result<Model, ReadError> {
    let mut letters = [None; Place::ALL.len()];
    for (key, value) in settings {
        let is_key = |known: &str| key.text.replace('_', "").eq_ignore_ascii_case(&known.replace('_', ""));
        if let Some(position) = Place::ALL.iter().position(|place| is_key(place.key())) {
            let letter = letter_for(Place::ALL[position], key, value)?;
            if letters[position].replace(letter).is_some() {
                return Err(key.error(format!("setting {key} is repeated")));
            }
        } else if let Some(&(_, only)) = FIXED.iter().find(|(known, _)| is_key(known)) {
            if !value.is(only) {
                return Err(unsupported(key, value, &[only]));
            }
        } else {
            let known = Place::ALL.map(Place::key).into_iter().chain(FIXED.map(|(key, _)| key));
            return Err(key.unknown("setting", known));
        }
    }
    let mut code = Vec::new();
    for (letter, place) in letters.into_iter().zip(Place::ALL) {
        let missing = || source.error_at(source.last_line(), format!("the model does not set {}", place.key()));
        code.push(letter.ok_or_else(missing)?.to_string());
    }
    code.join("-").parse().map_err(|error| source.error(error))
}

/// The letter that stands for the value in the model's code.
fn letter_for(place: Place, key: Field, value: Field) -> Result<char, ReadError> {
    let alternatives = Model::default().alternatives(place);
    let (letters, words): (Vec<_>, Vec<_>) = alternatives.iter().map(|model| model.spelling(place)).unzip();
    match words.iter().position(|word| value.is(word)) {
        Some(chosen) => Ok(letters[chosen]),
        None => Err(unsupported(key, value, &words)),
    }
}

fn unsupported(key: Field, value: Field, choices: &[&str]) -> ReadError {
    value.error(format!("{} = {value} is not supported", key.text)).hint(format!("use {}", choices.join(" or ")))
}
