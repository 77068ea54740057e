//! The values that flags take. The command line and Python both have them read and refused here.

use std::ffi::OsStr;
use std::fmt::Display;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use clap::ValueEnum;
use clap::builder::PossibleValue;

/// What kind of value a flag takes. Its completions and its type in Python follow from that.
pub(crate) enum Kind {
    Text,
    Path,
    /// A file, in whose place Python may give a table.
    Table,
    Number,
    Whole,
    Choice(Vec<PossibleValue>),
}

/// Gives the value, or the reason why there is none.
type Parse<T> = Box<dyn Fn(&OsStr) -> Result<T, String> + Send + Sync>;

pub(super) struct Parser<T> {
    pub kind: Kind,
    pub parse: Parse<T>,
}

impl<T> Parser<T> {
    pub fn new(kind: Kind, parse: impl Fn(&str) -> Result<T, String> + Send + Sync + 'static) -> Self {
        Self { kind, parse: Box::new(move |text| parse(text.to_str().ok_or("it is not valid UTF-8")?)) }
    }
}

/// Whatever the type's own `FromStr` takes.
pub(super) fn parsed<T: FromStr<Err: Display>>(kind: Kind) -> Parser<T> {
    Parser::new(kind, |text| text.parse().map_err(|error: T::Err| error.to_string()))
}

pub(super) fn text() -> Parser<String> {
    parsed(Kind::Text)
}

pub(super) fn path() -> Parser<PathBuf> {
    let parse = |text: &OsStr| if text.is_empty() { Err("it must name a file".into()) } else { Ok(text.into()) };
    Parser { kind: Kind::Path, parse: Box::new(parse) }
}

pub(super) fn table() -> Parser<PathBuf> {
    Parser { kind: Kind::Table, ..path() }
}

pub(super) fn count() -> Parser<usize> {
    parsed(Kind::Whole)
}

pub(super) fn count_within(range: RangeInclusive<u32>) -> Parser<u32> {
    Parser::new(Kind::Whole, move |text| {
        let number = text.parse::<i64>().map_err(|error| error.to_string())?;
        let count = u32::try_from(number).ok().filter(|count| range.contains(count));
        count.ok_or_else(|| format!("{number} is not in {range:?}"))
    })
}

pub(super) fn percentage() -> Parser<f64> {
    Parser::new(Kind::Number, |text| {
        finite(text.trim_end_matches('%')).ok_or_else(|| "it must be a number of percent, like 80".into())
    })
}

pub(super) fn positive() -> Parser<f64> {
    Parser::new(Kind::Number, above_zero)
}

pub(super) fn seconds() -> Parser<Duration> {
    Parser::new(Kind::Number, |text| {
        Duration::try_from_secs_f64(above_zero(text)?).map_err(|_| "it is too long".into())
    })
}

/// One of an enum's words, in any letter case.
pub(super) fn choice<T: ValueEnum>() -> Parser<T> {
    let choices: Vec<PossibleValue> = T::value_variants().iter().filter_map(T::to_possible_value).collect();
    let words: Vec<&str> = choices.iter().map(PossibleValue::get_name).collect();
    let refusal = format!("it is none of the choices [possible values: {}]", words.join(", "));
    Parser::new(Kind::Choice(choices), move |text| T::from_str(text, true).map_err(|_| refusal.clone()))
}

fn finite(text: &str) -> Option<f64> {
    text.parse().ok().filter(|number: &f64| number.is_finite())
}

fn above_zero(text: &str) -> Result<f64, String> {
    finite(text).filter(|&number| number > 0.0).ok_or_else(|| "it must be a number above zero".into())
}
