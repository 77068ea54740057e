//! Networks in the native format.

use std::fmt::Write;

use super::tokens::Tokens;
use super::{NETWORK_SECTIONS, header, link_list};
use crate::formats::builder::{Assembler, DemandFigures, LinkFigures};
use crate::formats::names::Naming;
use crate::formats::remarks::{Remarks, split_meta};
use crate::formats::source::{Field, Source};
use crate::formats::{Kind, ReadError, sndlib_meta};
use crate::problem::{Demand, Link, LinkId, Name, Network, Node, NodeId};

type Pair<'a> = [Field<'a>; 2];

/// Sections come in any order, so all records are read before any is built.
#[derive(Default)]
struct Records<'a> {
    nodes: Vec<(Head<'a>, Option<Pair<'a>>)>,
    links: Vec<(Head<'a>, Pair<'a>, LinkFigures<'a>, Vec<Pair<'a>>)>,
    demands: Vec<(Head<'a>, Pair<'a>, DemandFigures<'a>)>,
    paths: Vec<(Field<'a>, Field<'a>, Vec<Field<'a>>)>,
}

/// A record's id, and what its comment says.
struct Head<'a> {
    id: Field<'a>,
    remarks: Remarks,
}

impl Head<'_> {
    fn naming(&self) -> Naming<'_> {
        Naming::Id(self.id, self.remarks.name.as_deref())
    }
}

pub(in crate::formats) fn read_network(source: &Source, builder: &mut Assembler) -> Result<(), ReadError> {
    let mut tokens = Tokens::new(source, Kind::Network)?;
    let mut records = Records::default();
    let mut meta = Vec::new();
    let mut seen = Vec::new();
    while let Some((section, _)) = tokens.section(&NETWORK_SECTIONS)? {
        seen.push(section);
        if section == "META" {
            while let Some((key, text)) = tokens.free_text()? {
                meta.push((key, source.field(text, 1)));
            }
        } else {
            while let Some(id) = tokens.item()? {
                records.read(section, id, &mut tokens)?;
            }
        }
    }
    let needed = if builder.takes_structure() { &["NODES", "DEMANDS"][..] } else { &["DEMANDS"] };
    if let Some(missing) = needed.iter().find(|section| !seen.contains(section)) {
        let error = source.error_at(source.last_line(), format!("the file ends with no {missing} section"));
        return Err(error.hint("it may have been cut short"));
    }
    records.build(builder)?;
    sndlib_meta::read(&meta, source, builder)
}

fn one_pair<'a>(id: Field, tokens: &mut Tokens<'a>, what: &str) -> Result<Option<Pair<'a>>, ReadError> {
    match tokens.pairs(what)?[..] {
        [] => Ok(None),
        [pair] => Ok(Some(pair)),
        _ => Err(id.error(format!("{id} has too much in its parentheses")).hint(format!("they hold {what}"))),
    }
}

fn ends<'a>(id: Field, tokens: &mut Tokens<'a>) -> Result<Pair<'a>, ReadError> {
    let ends = one_pair(id, tokens, "a source and a target; a name cannot have a space")?;
    ends.ok_or_else(|| id.error(format!("{id} has no source and target")))
}

impl<'a> Records<'a> {
    fn read(&mut self, section: &str, id: Field<'a>, tokens: &mut Tokens<'a>) -> Result<(), ReadError> {
        let head = Head { id, remarks: tokens.remarks() };
        match section {
            "NODES" => {
                let position = if tokens.list_follows() { one_pair(id, tokens, "two coordinates")? } else { None };
                self.nodes.push((head, position));
            }
            "LINKS" => {
                let ends = ends(id, tokens)?;
                let figures = LinkFigures {
                    preinstalled: Some(tokens.word("the pre-installed capacity")?),
                    preinstalled_cost: Some(tokens.word("the pre-installed cost")?),
                    routing_cost: Some(tokens.word("the routing cost")?),
                    setup_cost: Some(tokens.word("the setup cost")?),
                };
                self.links.push((head, ends, figures, tokens.pairs("a capacity and a cost for each module")?));
            }
            "DEMANDS" => {
                let ends = ends(id, tokens)?;
                let figures = DemandFigures {
                    unit: Some(tokens.word("the routing unit")?),
                    value: tokens.word("the demand value")?,
                    max_hops: Some(tokens.word("the hop limit or UNLIMITED")?),
                };
                self.demands.push((head, ends, figures));
            }
            _ => {
                tokens.open()?;
                while let Some(path) = tokens.item()? {
                    self.paths.push((id, path, tokens.list()?));
                }
                return Ok(());
            }
        }
        tokens.end_record()
    }

    fn build(self, builder: &mut Assembler) -> Result<(), ReadError> {
        if builder.takes_structure() {
            for (head, position) in self.nodes {
                builder.node(head.naming(), position)?;
            }
            for (head, ends, figures, modules) in self.links {
                let link = builder.link(head.naming(), ends, figures)?;
                builder.restore_link(link, &head.remarks, head.id)?;
                for [capacity, cost] in modules {
                    builder.module(link, capacity, cost)?;
                }
            }
        }
        for (head, ends, figures) in self.demands {
            let demand = builder.demand(head.naming(), ends, figures)?;
            builder.restore_demand(demand, &head.remarks);
        }
        for (demand, path, links) in self.paths {
            builder.path(builder.find_demand(demand)?, path, &links)?;
        }
        Ok(())
    }
}

pub(in crate::formats) fn network_text(network: &Network) -> String {
    let mut text = format!("{}# network {}\n", header(Kind::Network), network.name);
    let (meta, comments) = split_meta(network, |text| !text.is_empty() && !text.contains(['#', '(', ')']));
    for comment in comments {
        _ = writeln!(text, "# {comment}");
    }
    if !meta.is_empty() {
        text += &section("META", meta.iter().map(|(key, text)| format!("  {key} = {text}\n")));
    }
    let demands: Vec<&Demand> = network.demands.values().filter(|demand| demand.value > 0.0).collect();
    let with_paths = demands.iter().filter(|demand| !demand.paths.is_empty());
    text += &section("NODES", network.graph.node_weights().map(node_record));
    text += &section("LINKS", network.links().map(|link| link_record(network, link)));
    text += &section("DEMANDS", demands.iter().map(|demand| demand_record(network, demand)));
    text + &section("ADMISSIBLE_PATHS", with_paths.map(|demand| paths_record(network, demand)))
}

fn section(keyword: &str, records: impl Iterator<Item = String>) -> String {
    format!("\n{keyword} (\n{})\n", records.collect::<String>())
}

fn record(name: &Name, fields: &str, remarks: &Remarks) -> String {
    match remarks.comment() {
        Some(comment) => format!("  {}{fields} # {comment}\n", name.id),
        None => format!("  {}{fields}\n", name.id),
    }
}

fn ends_text(network: &Network, (source, target): (NodeId, NodeId)) -> String {
    format!("( {} {} )", network[source].name.id, network[target].name.id)
}

fn node_record(node: &Node) -> String {
    let position = node.position.map(|(x, y)| format!(" ( {x} {y} )")).unwrap_or_default();
    record(&node.name, &position, &Remarks::of(&node.name))
}

fn link_record(network: &Network, link: LinkId) -> String {
    let Link { name, preinstalled, preinstalled_cost, routing_cost, setup_cost, modules, .. } = &network[link];
    let ends = ends_text(network, network.ends(link));
    let modules: String = modules.iter().map(|module| format!("{} {} ", module.capacity, module.cost)).collect();
    let fields = format!(" {ends} {preinstalled} {preinstalled_cost} {routing_cost} {setup_cost} ( {modules})");
    record(name, &fields, &Remarks::of_link(network, &network[link]))
}

fn demand_record(network: &Network, demand: &Demand) -> String {
    let (remarks, unit, value) = Remarks::of_demand(demand);
    let ends = ends_text(network, (demand.source, demand.target));
    let limit = demand.max_hops.map_or("UNLIMITED".into(), |hops| hops.to_string());
    record(&demand.name, &format!(" {ends} {unit} {value} {limit}"), &remarks)
}

fn paths_record(network: &Network, demand: &Demand) -> String {
    let paths = demand.paths.iter().map(|path| format!("    {} {}\n", path.id, link_list(network, &path.links)));
    format!("  {} (\n{}  )\n", demand.name.id, paths.collect::<String>())
}
