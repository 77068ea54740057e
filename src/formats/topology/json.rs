//! Node-link JSON, as NetworkX writes it, with TopoHub's demands.

use serde::Deserialize;
use serde_json::value::RawValue;
use serde_json::{Map, Value};

use super::{Graph, Item};
use crate::formats::ReadError;
use crate::formats::source::{MAX_DEPTH, Source};

#[derive(Deserialize)]
struct Document<'a> {
    #[serde(borrow)]
    nodes: Vec<&'a RawValue>,
    #[serde(borrow, default, alias = "links")]
    edges: Vec<&'a RawValue>,
    #[serde(borrow)]
    graph: Option<&'a RawValue>,
}

pub(super) fn recognises(source: &Source) -> bool {
    source.text.trim_start().starts_with('{')
}

pub(super) fn parse(source: &Source) -> Result<Graph, ReadError> {
    let json = strict(source)?;
    let document: Document = serde_json::from_str(&json).map_err(|error| match error.classify() {
        serde_json::error::Category::Eof => source.cut_short("its JSON"),
        _ => source
            .error_at(error.line(), format!("this is not node-link JSON: {error}"))
            .hint("it needs a list `nodes`, and a list `edges` or `links`"),
    })?;
    let line_starts: Vec<usize> = json.match_indices('\n').map(|(offset, _)| offset).collect();
    let read = |raw: &RawValue, what: &str| {
        let offset = raw.get().as_ptr() as usize - json.as_ptr() as usize;
        let line = 1 + line_starts.partition_point(|&start| start < offset);
        let object = serde_json::from_str::<Map<String, Value>>(raw.get());
        object
            .map(|object| (line, object))
            .map_err(|error| source.error_at(line, format!("{what} cannot be read: {error}")))
    };
    let mut graph = Graph::default();
    for (raw, number) in document.nodes.into_iter().zip(1..) {
        let what = format!("node number {number}");
        let (line, mut object) = read(raw, &what)?;
        // D3's nodes have no id, and its links count them from 0.
        object.entry("id").or_insert(Value::from(number - 1));
        graph.nodes.push(item(line, &object, ["id"], &what, source)?);
    }
    for (raw, number) in document.edges.into_iter().zip(1..) {
        let what = format!("edge number {number}");
        let (line, object) = read(raw, &what)?;
        graph.edges.push(item(line, &object, ["source", "target"], &what, source)?);
    }
    if let Some((line, about)) = document.graph.and_then(|raw| read(raw, "the graph").ok()) {
        for (from, targets) in about.get("demands").and_then(Value::as_object).into_iter().flatten() {
            let demand = |(to, value): (&String, &Value)| Item {
                line,
                ids: [from.clone(), to.clone()],
                attributes: vec![(String::new(), text(value))],
            };
            graph.demands.extend(targets.as_object().into_iter().flatten().map(demand));
        }
    }
    Ok(graph)
}

/// The text with `null` for each `NaN`, which Python writes for a missing number. Deep nesting is refused.
fn strict(source: &Source) -> Result<String, ReadError> {
    let (mut json, mut depth, mut is_in_string, mut is_escaped) = (String::new(), 0, false, false);
    for c in source.text.chars() {
        json.push(c);
        match c {
            '"' if !is_escaped => is_in_string = !is_in_string,
            _ if is_in_string => {}
            '[' | '{' if depth == MAX_DEPTH => {
                let cause = format!("lists and objects nest deeper than the limit of {MAX_DEPTH}");
                return Err(source.error_at(json.lines().count(), cause));
            }
            '[' | '{' => depth += 1,
            ']' | '}' => depth = depth.saturating_sub(1),
            'N' if json.ends_with("NaN") => json.replace_range(json.len() - 3.., "null"),
            _ => {}
        }
        is_escaped = c == '\\' && !is_escaped;
    }
    Ok(json)
}

fn item<const N: usize>(
    line: usize,
    object: &Map<String, Value>,
    keys: [&str; N],
    what: &str,
    source: &Source,
) -> Result<Item<N>, ReadError> {
    if let Some(missing) = keys.iter().find(|&&key| !object.contains_key(key)) {
        return Err(source.error_at(line, format!("{what} has no `{missing}`")));
    }
    let plain = object.iter().filter(|(_, value)| !value.is_object() && !value.is_array());
    let mut attributes: Vec<_> = plain.map(|(key, value)| (key.clone(), text(value))).collect();
    let position = object.get("pos").and_then(Value::as_array).into_iter().flatten();
    attributes.extend(["x", "y"].into_iter().zip(position).map(|(key, value)| (key.to_owned(), text(value))));
    Ok(Item { line, ids: keys.map(|key| object.get(key).map(text).unwrap_or_default()), attributes })
}

/// `2` and `2.0` are the same id.
fn text(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string().trim_end_matches(".0").into(), Into::into)
}
