//! JSON lines that show damage. Each has a `check` of its own values and those of all lines before it. Spacing, the
//! order of fields and the encoding do not count.

use std::fmt::Display;
use std::path::Path;

use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

use super::catalogue::{mix, unordered};
use super::source::Source;
use super::{ReadError, ReadOptions};

const CHECK: &str = "check";

pub(crate) struct JsonLines(Source);

fn digest(value: &Value) -> u64 {
    let of_text = |text: &str| mix(text.bytes().map(u64::from));
    match value {
        Value::Null => 0,
        Value::Bool(truth) => 1 + u64::from(*truth),
        Value::Number(number) => mix(number.as_f64().map(|number| (number + 0.0).to_bits())),
        Value::String(text) => of_text(text),
        Value::Array(values) => mix(values.iter().map(digest)),
        Value::Object(fields) => unordered(fields.iter().map(|(key, value)| mix([of_text(key), digest(value)]))),
    }
}

/// Takes a line into the running sum, and returns its check. The letter keeps it from being taken for a number.
fn check_of(line: &Value, sum: &mut u64) -> Value {
    *sum = mix([*sum, digest(line)]);
    format!("x{:08x}", *sum >> 32).into()
}

impl JsonLines {
    /// Each line is an object.
    pub fn text(lines: impl Iterator<Item = Value>) -> String {
        let mut sum = 0;
        let mut text = String::new();
        for mut line in lines {
            line[CHECK] = check_of(&line, &mut sum);
            text += &line.to_string();
            text += "\n";
        }
        text
    }

    pub fn open(path: &Path, options: &ReadOptions) -> Result<Self, ReadError> {
        options.source(path).map(Self)
    }

    pub fn mentions(&self, text: &str) -> bool {
        self.0.text.contains(text)
    }

    /// Each line that is not blank, with its number.
    pub fn lines<T: DeserializeOwned>(&self) -> impl Iterator<Item = Result<(usize, T), ReadError>> {
        let mut sum = 0;
        self.0.text.lines().zip(1..).filter(|(text, _)| !text.trim().is_empty()).map(move |(text, number)| {
            let damaged = |why: &str| self.error_at(number, format!("the file is damaged: {why}"));
            let mut fields: Map<String, Value> = serde_json::from_str(text).map_err(|error| {
                if error.is_eof() {
                    damaged("this line is cut short")
                } else {
                    damaged(&format!("this line is no JSON object from column {} on", error.column()))
                }
            })?;
            let check = fields.shift_remove(CHECK);
            let line = Value::Object(fields);
            if check != Some(check_of(&line, &mut sum)) {
                return Err(damaged("this line has been changed, or the one before it is missing"));
            }
            let unknown = |error| self.error_at(number, error).hint("a later version of muc may have written it");
            Ok((number, serde_json::from_value(line).map_err(unknown)?))
        })
    }

    pub fn error(&self, cause: impl Display) -> ReadError {
        self.0.error(cause)
    }

    pub fn error_at(&self, line: usize, cause: impl Display) -> ReadError {
        self.0.error_at(line, cause)
    }
}
