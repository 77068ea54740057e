//! REPETITA's `.graph` and `.demands` files. A section is a keyword with a count, a heading, and so many rows.

use std::collections::{HashMap, VecDeque};

use super::ReadError;
use super::builder::{Assembler, DemandFigures, LinkFigures};
use super::names::{FreshNames, Naming};
use super::source::{Field, Source};
use crate::problem::LinkModel;

type Record<'a> = Vec<Field<'a>>;
/// A link's arc, and its opposite unless the link is directed.
type Arcs<'a> = (&'a Record<'a>, Option<&'a Record<'a>>);

const NODES: (&str, &str) = ("NODES", "label x y");
const EDGES: (&str, &str) = ("EDGES", "label src dest weight bw delay");
const DEMANDS: (&str, &str) = ("DEMANDS", "label src dest bw");

fn records(source: &Source) -> impl Iterator<Item = Record<'_>> {
    source.records().filter(|record| !record[0].text.starts_with('#'))
}

fn opens(record: &[Field], keyword: &str) -> Option<usize> {
    let [word, count] = record else { return None };
    count.text.parse().ok().filter(|_| word.is(keyword))
}

pub(super) fn recognises(source: &Source) -> bool {
    records(source)
        .next()
        .is_some_and(|first| [NODES, DEMANDS].iter().any(|(keyword, _)| opens(&first, keyword).is_some()))
}

/// Reads a whole section. Its rows have at least `needed` of the heading's fields.
fn section<'a>(
    source: &'a Source,
    records: &mut impl Iterator<Item = Record<'a>>,
    (keyword, heading): (&str, &str),
    needed: usize,
) -> Result<Vec<Record<'a>>, ReadError> {
    let first = records.next().ok_or_else(|| {
        source
            .error_at(source.last_line(), format!("the file ends before {keyword}"))
            .hint("it may have been cut short")
    })?;
    let count = opens(&first, keyword).ok_or_else(|| {
        first[0]
            .error(format!("found {} where {keyword} and a count should be", first[0]))
            .hint("a .graph is the network, and a .demands goes with --demands; each count must match its rows")
    })?;
    let mut rows = Vec::new();
    let names = heading.split(' ').collect::<Vec<_>>();
    if let Some(found) =
        records.next().filter(|found| !found.iter().zip(&names).take(needed).all(|(field, name)| field.is(name)))
    {
        return Err(found[0].error(format!("the heading of {keyword} should be `{heading}`")));
    }
    while rows.len() < count {
        let row = records
            .next()
            .ok_or_else(|| source.cut_short(format!("{keyword}, after {} of {count} rows", rows.len())))?;
        if !(needed..=names.len()).contains(&row.len()) {
            let cause = format!("row {} of the {count} {keyword} has {} fields", rows.len() + 1, row.len());
            return Err(row[0].error(cause).hint(format!("a row is: {heading}")));
        }
        rows.push(row);
    }
    Ok(rows)
}

fn ensure_ended<'a>(mut records: impl Iterator<Item = Record<'a>>, keyword: &str) -> Result<(), ReadError> {
    match records.next() {
        Some(extra) => Err(extra[0].error(format!("there are more rows than {keyword} announces"))),
        None => Ok(()),
    }
}

/// The names of the nodes that a row gives by their positions.
fn ends<'a>(row: &[Field<'a>], nodes: &'a [String]) -> Result<[Field<'a>; 2], ReadError> {
    let end = |field: Field<'a>| match field.text.parse().ok().and_then(|place: usize| nodes.get(place)) {
        Some(text) => Ok(Field { text, ..field }),
        None => Err(field
            .error(format!("there is no node {field}"))
            .hint(format!("the {} nodes are numbered from 0", nodes.len()))),
    };
    Ok([end(row[1])?, end(row[2])?])
}

/// Each link as an arc and its opposite of the same capacity. `None` if some arc has no such partner.
fn paired<'a>(arcs: &'a [Record<'a>]) -> Option<Vec<Arcs<'a>>> {
    let mut links: Vec<Arcs> = Vec::new();
    let mut unpaired: HashMap<_, VecDeque<usize>> = HashMap::new();
    for arc in arcs {
        let tail = arc[1].text;
        let head = arc[2].text;
        let capacity = arc[4].text.parse().map(f64::to_bits).ok();
        match unpaired.get_mut(&(head, tail, capacity)).and_then(VecDeque::pop_front) {
            Some(place) => links[place].1 = Some(arc),
            None => {
                unpaired.entry((tail, head, capacity)).or_default().push_back(links.len());
                links.push((arc, None));
            }
        }
    }
    (2 * links.len() == arcs.len()).then_some(links)
}

pub(super) fn read_graph(source: &Source, builder: &mut Assembler) -> Result<(), ReadError> {
    let mut records = records(source);
    let nodes = section(source, &mut records, NODES, 3)?;
    let mut arcs = section(source, &mut records, EDGES, 5)?;
    ensure_ended(records, EDGES.0)?;

    let mut fresh = FreshNames::default();
    let names: Vec<String> = nodes.iter().map(|node| fresh.text(node[0].text)).collect();
    for (node, text) in nodes.iter().zip(&names) {
        let is_placed = node[1..].iter().any(|coordinate| coordinate.text.parse() != Ok(0.0));
        builder.node(Naming::Text(Field { text, ..node[0] }), is_placed.then_some([node[1], node[2]]))?;
    }

    let loops = arcs.extract_if(.., |arc| arc[1].text == arc[2].text).count();
    if loops > 0 {
        builder.note(format!("{loops} arcs from a node to itself were dropped"));
    }
    let links = paired(&arcs);
    builder.own_links(if links.is_some() { LinkModel::Bidirected } else { LinkModel::Directed });
    if links.is_none() {
        builder.note("some arc has no opposite of the same capacity, so all links are directed");
    }
    if arcs.iter().any(|arc| arc.len() > 5) {
        builder.note("the column `delay` names no unit, and is not used");
    }
    let mut fresh = FreshNames::default();
    for (arc, opposite) in links.unwrap_or_else(|| arcs.iter().map(|arc| (arc, None)).collect()) {
        let name = fresh.text(arc[0].text);
        let figures = LinkFigures { preinstalled: Some(arc[4]), ..LinkFigures::NONE };
        let link = builder.link(Naming::Text(Field { text: &name, ..arc[0] }), ends(arc, &names)?, figures)?;
        builder.take_metrics(link, Ok([arc[3].metric()?, opposite.unwrap_or(arc)[3].metric()?]));
    }
    Ok(())
}

pub(super) fn read_demands(source: &Source, builder: &mut Assembler) -> Result<(), ReadError> {
    let mut records = records(source);
    let rows = section(source, &mut records, DEMANDS, 4)?;
    ensure_ended(records, DEMANDS.0)?;
    let names: Vec<String> = builder.network().graph.node_weights().map(|node| node.name.id.clone()).collect();
    for row in &rows {
        let name = builder.demand_name(row[0].text);
        let figures = DemandFigures { unit: None, value: row[3], max_hops: None };
        builder.traffic(Some(Field { text: &name, ..row[0] }), ends(row, &names)?, figures)?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    const GRAPH: &str = "NODES 2\nlabel x y\nA 0 0\nB 1 1\n\nEDGES 2\nlabel src dest weight bw delay\n\
                         there 0 1 3 100 1\nback 1 0 7 100 1\n";

    #[test]
    fn opposite_arcs_of_one_capacity_are_one_link() {
        let links = |graph: &str| {
            let network = crate::Network::parse("two.graph", graph.as_bytes()).unwrap();
            network.graph.edge_weights().map(|link| (link.preinstalled, link.metrics.unwrap())).collect::<Vec<_>>()
        };
        assert_eq!(links(GRAPH), [(100.0, [3, 7])]);
        assert_eq!(links(&GRAPH.replace("7 100", "7 40")).len(), 2);
    }

    #[test]
    fn a_fault_is_named_with_its_line() {
        for (right, wrong, words) in [
            ("back 1 0", "back 1 2", [":9", "there is no node"]),
            ("EDGES 2", "EDGES 1", [":9", "more rows than EDGES"]),
            ("1 3 100", "1 0 100", [":8", "metric"]),
        ] {
            let error =
                crate::Network::parse("two.graph", GRAPH.replace(right, wrong).as_bytes()).unwrap_err().to_string();
            assert!(words.iter().all(|word| error.contains(word)), "{error}");
        }
    }
}
