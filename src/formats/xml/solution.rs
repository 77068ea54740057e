//! Solutions in XML. Metrics, periods and the failures of nodes and risk groups stand in extensions, so that the
//! file is valid by SNDlib's schema.

use super::tree::{Element, parse};
use super::writer::EXTENSION;
use super::{XmlWriter, document, write_link_ids};
use crate::design::{PathFlows, Solution, State};
use crate::formats::solution::{SolutionBuilder, links_with_metrics, period_ids, state_name};
use crate::formats::source::Source;
use crate::formats::{Kind, ReadError, SolutionHeader};
use crate::problem::{DemandId, Metrics, Network, Problem, Scenario};

/// The same text on the same lines, with its extensions as plain elements.
fn with_extensions_open(source: &Source) -> Source {
    let start = format!("<?{EXTENSION}");
    let mut parts = source.text.split(&start);
    let mut text = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        text += &part.replacen("?>", "", 1);
    }
    Source { text, ..Source::unwritten(source.name.clone()) }
}

pub(in crate::formats) fn read_solution(source: &Source, builder: &mut SolutionBuilder) -> Result<(), ReadError> {
    let source = with_extensions_open(source);
    let root = parse(&source, Kind::Solution)?;
    root.expect_only(&["linkConfigurations", "demandRoutings", "linkMetrics", "periods"])?;
    for section in &root.children {
        if section.is("linkConfigurations") {
            read_configurations(section, builder)?;
        } else if section.is("linkMetrics") {
            read_metrics(section, builder)?;
        } else if section.is("periods") {
            builder.begin_periods(&section.values("periodId")?)?;
        } else {
            read_routings(section, builder)?;
        }
    }
    Ok(())
}

fn read_configurations(section: &Element, builder: &mut SolutionBuilder) -> Result<(), ReadError> {
    for link in section.all("linkConfiguration")? {
        let modules = link.all("installedModule")?.iter().map(|module| module.pair(["capacity", "installCount"]));
        builder.configuration(link.id("linkId")?, &modules.collect::<Result<Vec<_>, _>>()?)?;
    }
    Ok(())
}

fn read_metrics(section: &Element, builder: &mut SolutionBuilder) -> Result<(), ReadError> {
    builder.begin_metrics();
    for link in section.all("linkMetric")? {
        builder.metrics(link.id("linkId")?, &link.pair(["metric", "reverseMetric"])?)?;
    }
    Ok(())
}

fn read_routings(section: &Element, builder: &mut SolutionBuilder) -> Result<(), ReadError> {
    let state = builder.state(section.attribute("state"))?;
    for demand in section.all("demandRouting")? {
        let mut flows = Vec::new();
        for flow in demand.all("flowPath")? {
            let [value, path] = flow.parts(["flowPathValue", "routingPath"])?;
            flows.push((value.value()?, path.all("linkId")?.iter().map(Element::value).collect()));
        }
        builder.routing(state, demand.id("demandId")?, &flows)?;
    }
    Ok(())
}

pub(in crate::formats) fn solution_text(problem: &Problem, solution: &Solution) -> String {
    let network = &problem.network;
    document(Kind::Solution, |xml| {
        for comment in SolutionHeader::comments(problem) {
            xml.comment(&comment);
        }
        xml.element("linkConfigurations", &[], |xml| {
            for (link, installed) in solution.installed.iter() {
                xml.element("linkConfiguration", &[("linkId", &network[link].name.id)], |xml| {
                    for &(capacity, count) in installed.iter().flatten() {
                        xml.pair("installedModule", [("capacity", capacity), ("installCount", count)]);
                    }
                });
            }
        });
        if let Some(metrics) = &solution.metrics {
            xml.extension(|xml| write_metrics(xml, network, metrics));
            // The schema asks for one, though the metrics say it all.
            write_routings(xml, network, State::Normal, &[]);
        }
        for (periods, states) in solution.sections() {
            if periods.is_empty() {
                for (state, routings) in states {
                    write_state(xml, network, state, routings);
                }
                continue;
            }
            xml.extension(|xml| {
                xml.element("periods", &[], |xml| {
                    for id in period_ids(network, periods) {
                        xml.value("periodId", id);
                    }
                });
                for (state, routings) in states {
                    write_routings(xml, network, state, &routings);
                }
            });
        }
    })
}

fn write_metrics(xml: &mut XmlWriter, network: &Network, metrics: &Metrics) {
    xml.element("linkMetrics", &[], |xml| {
        for (link, [along, against]) in links_with_metrics(metrics) {
            xml.element("linkMetric", &[("linkId", &network[link].name.id)], |xml| {
                xml.value("metric", along);
                xml.value("reverseMetric", against);
            });
        }
    });
}

/// The schema knows no failure but a link's, and no demand that has no path.
fn write_state(xml: &mut XmlWriter, network: &Network, state: State, routings: Vec<(DemandId, &PathFlows)>) {
    if matches!(state, State::Failed(Scenario::Node(_) | Scenario::Group(_))) {
        return xml.extension(|xml| write_routings(xml, network, state, &routings));
    }
    let (pathless, routed): (Vec<_>, Vec<_>) = routings.into_iter().partition(|(_, routing)| routing.is_empty());
    write_routings(xml, network, state, &routed);
    if !pathless.is_empty() {
        xml.extension(|xml| write_routings(xml, network, state, &pathless));
    }
}

fn write_routings(xml: &mut XmlWriter, network: &Network, state: State, routings: &[(DemandId, &PathFlows)]) {
    xml.element("demandRoutings", &[("state", &state_name(network, state))], |xml| {
        for &(demand, routing) in routings {
            let id = &network[demand].name.id;
            xml.element("demandRouting", &[("demandId", id)], |xml| write_flows(xml, network, routing));
        }
    });
}

fn write_flows(xml: &mut XmlWriter, network: &Network, routing: &PathFlows) {
    for (flow, links) in routing {
        xml.element("flowPath", &[], |xml| {
            xml.value("flowPathValue", flow);
            xml.element("routingPath", &[], |xml| write_link_ids(xml, network, links));
        });
    }
}
