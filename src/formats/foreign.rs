//! Formats that muc knows of and does not read, and what to export instead.

use super::source::Source;
use super::{ReadError, xml};

const AS_TABLES: &str = "export a table of its sites with name, longitude and latitude, and one of its links with source and target, as nodes.csv and links.csv";
const AS_GRAPH: &str = "export it as GraphML or GML";

fn refusal(source: &Source, (format, remedy): (&str, &str)) -> ReadError {
    source.error(format!("this is {format}, which muc does not read")).hint(remedy)
}

/// Of XML and JSON, which other readers would take up.
pub(super) fn refuse_markup(source: &Source) -> Result<(), ReadError> {
    let has = |text: &str| source.text.contains(text);
    let format = match xml::root_name(source).map(|name| name.to_lowercase()).as_deref() {
        Some("gexf") => ("GEXF", "in Gephi or NetworkX, export it as GraphML or GML"),
        Some("kml") => ("KML", AS_TABLES),
        Some("osm") => ("OpenStreetMap's XML", "export it as GraphML, as OSMnx does"),
        Some("mxfile" | "mxgraphmodel") => ("a draw.io diagram", AS_TABLES),
        Some("graph") => ("XGMML", "in Cytoscape, export it as GraphML or JSON"),
        Some("workbook") => ("an XML spreadsheet", "save it as .xlsx"),
        Some("network") if (has("<layer") || has("originNodeId")) && !has("networkStructure") => (
            "a Net2Plan design",
            "export its tables of nodes, links and demands, as CSV files or as sheets of those names",
        ),
        None if source.text.trim_start().starts_with('{') && has("\"muc_run\"") => {
            return Err(source
                .error("this is a saved run, not a network")
                .hint("name its network, and give it with --replay"));
        }
        None if source.text.trim_start().starts_with('{') && has("\"FeatureCollection\"") => ("GeoJSON", AS_TABLES),
        _ => return Ok(()),
    };
    Err(refusal(source, format))
}

/// Of text that no reader knows.
pub(super) fn refuse_text(source: &Source) -> Result<(), ReadError> {
    let lines = source.text.lines().map(str::trim_end).filter(|line| !line.is_empty() && !line.starts_with(['#', '/']));
    let first: Vec<String> = lines.take(3).map(str::to_lowercase).collect();
    let is_key = |line: &String| {
        let key = line
            .trim_start_matches([' ', '-'])
            .split_once(':')
            .filter(|(_, rest)| rest.is_empty() || rest.starts_with(' '));
        key.is_some_and(|(key, _)| key.chars().all(|c| c.is_alphanumeric() || "_-".contains(c)))
    };
    let Some(opening) = first.first() else { return Ok(()) };
    let is_all_keys = is_key(opening) && first.iter().all(|line| is_key(line) || line.starts_with([' ', '-']));
    let opens_with =
        |words: [&str; 2]| words.iter().any(|word| opening.trim_start_matches("strict ").starts_with(word));
    let format = if opens_with(["graph", "digraph"]) && source.text.contains('{') {
        ("Graphviz's DOT", "convert it to GML, as gv2gml does")
    } else if opens_with(["*vertices", "*network"]) {
        ("Pajek's format", AS_GRAPH)
    } else if opens_with(["---", "%yaml"]) || is_all_keys {
        ("YAML", "convert it to JSON with a list `nodes` and a list `links`, or to tables of links and demands")
    } else {
        return Ok(());
    };
    Err(refusal(source, format))
}
