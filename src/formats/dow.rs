//! The `.dow` files of Crainic, Frangioni and Gendron's fixed-charge problems: a title, the numbers of nodes, arcs and
//! demands, and then a line for each arc and each demand.

use super::ReadError;
use super::builder::{Assembler, DemandFigures, LinkFigures};
use super::names::Naming;
use super::source::{Field, Source};
use crate::problem::{CapacityModel, LinkModel, Model};

fn is_counts(fields: &[Field]) -> bool {
    fields.len() == 3 && fields.iter().all(|field| field.text.bytes().all(|byte| byte.is_ascii_digit()))
}

/// Whether the first line of numbers is three counts. A list of edges with a figure each has only such lines.
pub(super) fn recognises(source: &Source) -> bool {
    let is_numbers = |fields: &Vec<Field>| fields.iter().all(|field| field.text.parse::<f64>().is_ok());
    source.records().find(is_numbers).is_some_and(|fields| is_counts(&fields))
        && (source.records().filter(is_numbers).nth(1).is_none()
            || source.records().filter(is_numbers).any(|fields| fields.len() != 3))
}

pub(super) fn read_network(source: &Source, builder: &mut Assembler) -> Result<(), ReadError> {
    let mut records = source.records().skip_while(|fields| !is_counts(fields));
    let counts = records.next().ok_or_else(|| source.cut_short("its title"))?;
    let count = |place: usize| counts[place].amount("count").map(|count| count as usize);
    let nodes = count(0)?;
    let arcs = count(1)?;
    let demands = count(2)?;
    if builder.takes_structure() {
        builder.own_model(Model {
            links: LinkModel::Directed,
            capacities: CapacityModel::Explicit,
            ..Model::default()
        });
        for node in 1..=nodes {
            builder.node(Naming::Id(source.field(&node.to_string(), counts[0].line), None), None)?;
        }
    }
    let mut next = |what: &str, number: usize, of: usize, lengths: &[usize], form: &str| {
        let fields = records.next().ok_or_else(|| source.cut_short(format!("its {what}s, at {number} of {of}")))?;
        if !lengths.contains(&fields.len()) {
            return Err(fields[0].error(format!("{what} {number} of {of} has {} fields", fields.len())).hint(form));
        }
        Ok(fields)
    };
    for arc in 1..=arcs {
        let form = "an arc is: from to unitCost capacity fixedCost, and up to two numbers that are ignored";
        let fields = next("arc", arc, arcs, &[5, 6, 7], form)?;
        if builder.takes_structure() {
            let name = format!("A{arc}");
            let figures = LinkFigures { routing_cost: Some(fields[2]), ..LinkFigures::NONE };
            let name = Naming::Id(source.field(&name, fields[0].line), None);
            let link = builder.link(name, [fields[0], fields[1]], figures)?;
            builder.module(link, fields[3], fields[4])?;
        }
    }
    for demand in 1..=demands {
        let fields = next("demand", demand, demands, &[3], "a demand is: from to value")?;
        let name = format!("D{demand}");
        let figures = DemandFigures { unit: None, value: fields[2], max_hops: None };
        builder.demand(Naming::Id(source.field(&name, fields[0].line), None), [fields[0], fields[1]], figures)?;
    }
    match records.next() {
        Some(extra) => Err(extra[0]
            .error("the file goes on after its last demand")
            .hint(format!("line {} announces {arcs} arcs and {demands} demands", counts[0].line))),
        None => Ok(()),
    }
}
