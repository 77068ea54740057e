//! What SNDlib's formats cannot hold, kept in comments that other programs pass over and muc reads back.

use serde_json::Value;

use super::source::Source;
use crate::problem::{Demand, Link, Name, Network};

const META_KEYS: [&str; 4] = ["granularity", "time", "unit", "origin"];

/// What a comment says of its record.
#[derive(Clone, Default)]
pub(super) struct Remarks {
    /// The text that the id stands for.
    pub name: Option<String>,
    /// A routing unit that is not whole. The record then has a unit of 1, and the traffic as its value.
    pub unit: Option<f64>,
    pub max_delay: Option<f64>,
    pub km: Option<f64>,
    pub delay: Option<f64>,
    /// The names of a link's risk groups.
    pub risks: Vec<String>,
    /// Along a link and against it, as they are spelt.
    pub metrics: [Option<String>; 2],
    pub interfaces: [Option<String>; 2],
    pub is_new_route: bool,
    /// What each direction has beyond the record's pre-installed capacity.
    pub surplus: [f64; 2],
    pub reverse_name: Option<String>,
}

/// It has no `--`, which XML comments cannot hold.
fn remark(key: &str, value: impl Into<Value>) -> String {
    format!("{key}: {}", value.into()).replace("--", "-\\u002d")
}

impl Remarks {
    pub fn of(name: &Name) -> Self {
        Self { name: (name.text != name.id).then(|| name.text.clone()), ..Self::default() }
    }

    pub fn of_link(network: &Network, link: &Link) -> Self {
        let risks = link.risks.iter().map(|&group| network.risk_groups[group].text.clone()).collect();
        let [along, against] = link.metrics.map_or([None; 2], |metrics| metrics.map(Some));
        let metrics =
            [along, against.filter(|_| against != along)].map(|metric| metric.map(|metric| metric.to_string()));
        Self {
            km: link.km,
            delay: link.delay,
            risks,
            metrics,
            interfaces: link.interfaces.clone(),
            is_new_route: link.is_new_route,
            surplus: link.surplus,
            reverse_name: link.reverse_name.clone(),
            ..Self::of(&link.name)
        }
    }

    /// Also returns the routing unit and the value to write.
    pub fn of_demand(demand: &Demand) -> (Self, f64, f64) {
        let remarks = Self { max_delay: demand.max_delay, ..Self::of(&demand.name) };
        if demand.unit.fract() == 0.0 {
            (remarks, demand.unit, demand.value)
        } else {
            (Self { unit: Some(demand.unit), ..remarks }, 1.0, demand.traffic())
        }
    }

    /// Reads `key: value; key: value`, with values in JSON, as far as the comment is of that form.
    pub fn read(comment: &str) -> Self {
        let mut remarks = Self::default();
        let mut rest = comment.trim();
        while let Some((key, text)) = rest.split_once(": ") {
            // A number must be followed by white space for the stream to end it.
            let end = if text.starts_with(['"', '[']) { text.len() } else { text.find(';').unwrap_or(text.len()) };
            let mut values = serde_json::Deserializer::from_str(&text[..end]).into_iter::<Value>();
            let Some(Ok(value)) = values.next() else { break };
            let after = &text[values.byte_offset()..];
            let figure = |least: f64| value.as_f64().filter(|figure| (least..1e15).contains(figure));
            match key {
                _ if !after.is_empty() && !after.starts_with("; ") => break,
                "routing unit" => remarks.unit = figure(1e-9),
                "max delay" => remarks.max_delay = figure(1e-9),
                "km" => remarks.km = figure(0.0),
                "delay" => remarks.delay = figure(0.0),
                "risks" => remarks.risks = serde_json::from_value(value).unwrap_or_default(),
                "metric" => remarks.metrics[0] = Some(value.to_string()),
                "reverse metric" => remarks.metrics[1] = Some(value.to_string()),
                "interface" => remarks.interfaces[0] = value.as_str().map(Into::into),
                "reverse interface" => remarks.interfaces[1] = value.as_str().map(Into::into),
                "new route" => remarks.is_new_route = value == true,
                "surplus" => remarks.surplus = [figure(0.0).unwrap_or(0.0), 0.0],
                "reverse surplus" => remarks.surplus = [0.0, figure(0.0).unwrap_or(0.0)],
                "reverse name" => remarks.reverse_name = value.as_str().map(Into::into),
                "name" => remarks.name = value.as_str().map(Into::into),
                _ => break,
            }
            rest = after.trim_start_matches("; ");
        }
        remarks
    }

    pub fn comment(&self) -> Option<String> {
        let mut parts = Vec::new();
        let mut add = |key: &str, value: Option<Value>| parts.extend(value.map(|value| remark(key, value)));
        let text = |text: &Option<String>| text.as_deref().map(Value::from);
        let [metric, reverse_metric] = self.metrics.each_ref().map(|spelling| spelling.as_ref()?.parse().ok());
        let [surplus, reverse_surplus] = self.surplus.map(|surplus| (surplus > 0.0).then(|| surplus.into()));
        add("routing unit", self.unit.map(Value::from));
        add("max delay", self.max_delay.map(Value::from));
        add("km", self.km.map(Value::from));
        add("delay", self.delay.map(Value::from));
        add("metric", metric);
        add("reverse metric", reverse_metric);
        add("interface", text(&self.interfaces[0]));
        add("reverse interface", text(&self.interfaces[1]));
        add("risks", (!self.risks.is_empty()).then(|| self.risks.clone().into()));
        add("name", text(&self.name));
        add("new route", self.is_new_route.then_some(Value::Bool(true)));
        add("surplus", surplus);
        add("reverse surplus", reverse_surplus);
        add("reverse name", text(&self.reverse_name));
        (!parts.is_empty()).then(|| parts.join("; "))
    }
}

/// The meta data that can be written as such, and comments for the rest. `is_plain` says which texts the format holds.
pub(super) fn split_meta(network: &Network, is_plain: impl Fn(&str) -> bool) -> (Vec<(String, String)>, Vec<String>) {
    let mut plain: Vec<(String, String)> = Vec::new();
    let mut comments = Vec::new();
    for (key, text) in network.meta_for_sndlib() {
        if META_KEYS.contains(&key.as_str()) && is_plain(&text) && plain.iter().all(|(other, _)| *other != key) {
            plain.push((key, text));
        } else {
            comments.push(remark("meta", vec![key, text]));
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
