//! Networks in XML.

use super::tree::{Element, parse};
use super::{XmlWriter, document, write_link_ids};
use crate::formats::builder::{Assembler, DemandFigures, LinkFigures};
use crate::formats::remarks::{Remarks, split_meta};
use crate::formats::source::Source;
use crate::formats::{Kind, ReadError, sndlib_meta};
use crate::problem::{Coordinates, Demand, LinkId, Name, Network, NodeId};

pub(in crate::formats) fn read_network(source: &Source, builder: &mut Assembler) -> Result<(), ReadError> {
    let root = parse(source, Kind::Network)?;
    let [meta, structure, demands] = root.parts(["meta", "networkStructure", "demands"])?;
    if builder.takes_structure() {
        let [nodes, links] = structure.required()?.parts(["nodes", "links"])?;
        for node in nodes.all("node")? {
            read_node(node, builder)?;
        }
        for link in links.all("link")? {
            read_link(link, builder)?;
        }
    }
    for demand in demands.required()?.all("demand")? {
        read_demand(demand, builder)?;
    }
    let entries = meta.element.iter().flat_map(|meta| &meta.children);
    let entries: Vec<_> = entries.map(|entry| (entry.name, entry.value())).collect();
    sndlib_meta::read(&entries, source, builder)
}

fn read_node(element: &Element, builder: &mut Assembler) -> Result<(), ReadError> {
    let [coordinates] = element.parts(["coordinates"])?;
    let coordinates = coordinates.element.filter(|coordinates| !coordinates.children.is_empty());
    builder.node(element.naming()?, coordinates.map(|coordinates| coordinates.pair(["x", "y"])).transpose()?)?;
    Ok(())
}

fn read_link(element: &Element, builder: &mut Assembler) -> Result<(), ReadError> {
    let [source, target, routing_cost, setup_cost, preinstalled, modules] =
        element.parts(["source", "target", "routingCost", "setupCost", "preInstalledModule", "additionalModules"])?;
    let preinstalled = preinstalled.element.map(|module| module.pair(["capacity", "cost"])).transpose()?;
    let figures = LinkFigures {
        preinstalled: preinstalled.map(|[capacity, _]| capacity),
        preinstalled_cost: preinstalled.map(|[_, cost]| cost),
        routing_cost: routing_cost.optional(),
        setup_cost: setup_cost.optional(),
    };
    let link = builder.link(element.naming()?, [source.value()?, target.value()?], figures)?;
    if let Some(remarks) = element.remarks() {
        builder.restore_link(link, remarks, element.value())?;
    }
    for module in modules.all("addModule")? {
        let [capacity, cost] = module.pair(["capacity", "cost"])?;
        builder.module(link, capacity, cost)?;
    }
    Ok(())
}

fn read_demand(element: &Element, builder: &mut Assembler) -> Result<(), ReadError> {
    let [source, target, unit, value, max_hops, paths] =
        element.parts(["source", "target", "routingUnit", "demandValue", "maxPathLength", "admissiblePaths"])?;
    let figures = DemandFigures { unit: unit.optional(), value: value.value()?, max_hops: max_hops.optional() };
    let demand = builder.demand(element.naming()?, [source.value()?, target.value()?], figures)?;
    if let Some(remarks) = element.remarks() {
        builder.restore_demand(demand, remarks);
    }
    for path in paths.all("admissiblePath")? {
        builder.path(demand, path.id("id")?, &path.values("linkId")?)?;
    }
    Ok(())
}

pub(in crate::formats) fn network_text(network: &Network) -> String {
    document(Kind::Network, |xml| {
        write_meta(xml, network);
        xml.element("networkStructure", &[], |xml| {
            write_nodes(xml, network);
            xml.element("links", &[], |xml| {
                for link in network.links() {
                    write_link(xml, network, link);
                }
            });
        });
        xml.element("demands", &[], |xml| {
            for demand in network.demands.values().filter(|demand| demand.value > 0.0) {
                write_demand(xml, network, demand);
            }
        });
    })
}

fn write_meta(xml: &mut XmlWriter, network: &Network) {
    let (meta, comments) = split_meta(network, |_| true);
    for comment in &comments {
        xml.comment(comment);
    }
    if !meta.is_empty() {
        xml.element("meta", &[], |xml| {
            for (key, text) in &meta {
                xml.value(key, text);
            }
        });
    }
}

/// The element of a node, a link or a demand.
fn write_record(xml: &mut XmlWriter, tag: &str, name: &Name, remarks: &Remarks, content: impl FnOnce(&mut XmlWriter)) {
    xml.element(tag, &[("id", &name.id)], |xml| {
        if let Some(comment) = remarks.comment() {
            xml.comment(&comment);
        }
        content(xml);
    });
}

fn write_nodes(xml: &mut XmlWriter, network: &Network) {
    let kind = if network.coordinates() == Coordinates::LongitudeLatitude { "geographical" } else { "pixel" };
    xml.element("nodes", &[("coordinatesType", kind)], |xml| {
        for node in network.graph.node_weights() {
            write_record(xml, "node", &node.name, &Remarks::of(&node.name), |xml| {
                if let Some((x, y)) = node.position {
                    xml.pair("coordinates", [("x", x), ("y", y)]);
                }
            });
        }
    });
}

fn write_ends(xml: &mut XmlWriter, network: &Network, (source, target): (NodeId, NodeId)) {
    xml.value("source", &network[source].name.id);
    xml.value("target", &network[target].name.id);
}

fn write_link(xml: &mut XmlWriter, network: &Network, id: LinkId) {
    let link = &network[id];
    write_record(xml, "link", &link.name, &Remarks::of_link(network, link), |xml| {
        write_ends(xml, network, network.ends(id));
        for (name, cost) in [("routingCost", link.routing_cost), ("setupCost", link.setup_cost)] {
            if cost > 0.0 {
                xml.value(name, cost);
            }
        }
        if link.preinstalled > 0.0 || link.preinstalled_cost > 0.0 {
            xml.pair("preInstalledModule", [("capacity", link.preinstalled), ("cost", link.preinstalled_cost)]);
        }
        if !link.modules.is_empty() {
            xml.element("additionalModules", &[], |xml| {
                for module in &link.modules {
                    xml.pair("addModule", [("capacity", module.capacity), ("cost", module.cost)]);
                }
            });
        }
    });
}

fn write_demand(xml: &mut XmlWriter, network: &Network, demand: &Demand) {
    let (remarks, unit, value) = Remarks::of_demand(demand);
    write_record(xml, "demand", &demand.name, &remarks, |xml| {
        write_ends(xml, network, (demand.source, demand.target));
        if unit != 1.0 {
            xml.value("routingUnit", unit);
        }
        xml.value("demandValue", value);
        if let Some(hops) = demand.max_hops {
            xml.value("maxPathLength", hops);
        }
        if !demand.paths.is_empty() {
            xml.element("admissiblePaths", &[], |xml| {
                for path in &demand.paths {
                    xml.element("admissiblePath", &[("id", &path.id)], |xml| write_link_ids(xml, network, &path.links));
                }
            });
        }
    });
}
