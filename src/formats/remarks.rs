//! What SNDlib's formats cannot hold, kept in comments that other programs pass over and muc reads back.

use serde_json::Value;

use super::source::Source;
use crate::problem::{Demand, Name, Network};

const META_KEYS: [&str; 4] = ["granularity", "time", "unit", "origin"];

/// What a comment says of its record.
#[derive(Clone, Default)]
pub(super) struct Remarks {
    /// The text that the id stands for.
    pub name: Option<String>,
    /// A routing unit that is not whole. The record then has a unit of 1, and the traffic as its value.
    pub unit: Option<f64>,
}

/// It has no `--`, which XML comments cannot hold.
fn remark(key: &str, value: impl Into<Value>) -> String {
    format!("{key}: {}", value.into()).replace("--", "-\\u002d")
}

impl Remarks {
    pub fn of(name: &Name) -> Self {
        Self { name: (name.text != name.id).then(|| name.text.clone()), unit: None }
    }

    /// Also returns the routing unit and the value to write.
    pub fn of_demand(demand: &Demand) -> (Self, f64, f64) {
        match demand.unit.fract() == 0.0 {
            true => (Self::of(&demand.name), demand.unit, demand.value),
            false => (Self { unit: Some(demand.unit), ..Self::of(&demand.name) }, 1.0, demand.traffic()),
        }
    }

    pub fn read(comment: &str) -> Self {
        let comment = comment.trim();
        let (unit, rest) = comment
            .strip_prefix("routing unit: ")
            .map_or(("", comment), |rest| rest.split_once("; ").unwrap_or((rest, "")));
        let name = rest.strip_prefix("name: ").and_then(|text| serde_json::from_str(text).ok());
        Self { name, unit: unit.parse().ok().filter(|unit| (1e-9..1e15).contains(unit)) }
    }

    pub fn comment(&self) -> Option<String> {
        let parts = self
            .unit
            .map(|unit| remark("routing unit", unit))
            .into_iter()
            .chain(self.name.as_deref().map(|name| remark("name", name)));
        parts.reduce(|first, second| format!("{first}; {second}"))
    }
}

/// The meta data that can be written as such, and comments for the rest. `is_plain` says which texts the format holds.
pub(super) fn split_meta(network: &Network, is_plain: impl Fn(&str) -> bool) -> (Vec<&(String, String)>, Vec<String>) {
    let (mut plain, mut comments): (Vec<&(String, String)>, _) = (Vec::new(), Vec::new());
    for entry @ (key, text) in &network.meta {
        match META_KEYS.contains(&key.as_str()) && is_plain(text) && plain.iter().all(|(other, _)| other != key) {
            true => plain.push(entry),
            false => comments.push(remark("meta", [key.as_str(), text.as_str()].as_slice())),
        }
    }
    (plain, comments)
}

pub(super) fn commented_meta(source: &Source) -> impl Iterator<Item = (String, String)> {
    source.text.lines().filter_map(|line| {
        let line = line.trim();
        let comment =
            line.strip_prefix("# meta: ").or_else(|| line.strip_prefix("<!-- meta: ")?.strip_suffix("-->"))?;
        serde_json::from_str(comment).ok()
    })
}
