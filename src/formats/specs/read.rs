//! Reads the parts of a network that was made in code. Each part stands for a file, so that an error can name it.

use super::{DemandSpec, LinkSpec, NetworkBuilder};
use crate::formats::ReadError;
use crate::formats::builder::{Assembler, DemandFigures, LinkFigures};
use crate::formats::names::Naming;
use crate::formats::source::{Field, Source};
use crate::problem::Network;

pub(super) fn network_of(parts: &NetworkBuilder) -> Result<Network, ReadError> {
    let mut builder = Assembler::new(&parts.name);
    let source = |kind, name| Source::unwritten(format!("{}, {kind} `{name}`", parts.name));
    for (name, position) in &parts.nodes {
        let source = source("node", name);
        let position = position.map(spelt);
        builder.node(Naming::Text(source.part(name)), position.as_ref().map(|position| fields(&source, position)))?;
    }
    for link in &parts.links {
        read_link(link, &source("link", &link.name), &mut builder)?;
    }
    for demand in &parts.demands {
        read_demand(demand, &source("demand", &demand.name), &mut builder)?;
    }
    builder.finish(&parts.name, |_| Ok(()))
}

/// The shortest spellings that read back as the same numbers.
fn spelt<const N: usize>(figures: [f64; N]) -> [String; N] {
    figures.map(|figure| format!("{figure:?}"))
}

fn fields<'a, const N: usize>(source: &'a Source, texts: &'a [String; N]) -> [Field<'a>; N] {
    texts.each_ref().map(|text| source.part(text))
}

fn read_link(spec: &LinkSpec, source: &Source, builder: &mut Assembler) -> Result<(), ReadError> {
    let texts = spelt([spec.preinstalled[0], spec.preinstalled[1], spec.routing_cost, spec.setup_cost]);
    let [preinstalled, preinstalled_cost, routing_cost, setup_cost] = fields(source, &texts).map(Some);
    let figures = LinkFigures { preinstalled, preinstalled_cost, routing_cost, setup_cost };
    let link = builder.link(Naming::Text(source.part(&spec.name)), fields(source, &spec.ends), figures)?;
    for [capacity, cost] in spec.modules.iter().copied().map(spelt) {
        builder.module(link, source.part(&capacity), source.part(&cost))?;
    }
    let [km, delay] = [spec.km, spec.delay].map(|figure| figure.map(|figure| format!("{figure:?}")));
    let [km, delay] = [&km, &delay].map(|text| text.as_ref().map(|text| source.part(text)));
    // A table's odd length or delay is passed over with a note, which a program would never see.
    km.map(|km| km.amount("length")).transpose()?;
    delay.map(|delay| delay.amount("delay")).transpose()?;
    builder.length(link, km);
    builder.delay(link, delay);
    if let Some(metrics) = spec.metrics {
        let [along, against] = metrics.map(|metric| source.part(&metric.to_string()).metric());
        builder.take_metrics(link, Ok([along?, against?]));
    }
    for group in &spec.risk_groups {
        builder.risk(source.part(group), link)?;
    }
    Ok(())
}

fn read_demand(spec: &DemandSpec, source: &Source, builder: &mut Assembler) -> Result<(), ReadError> {
    let [value, unit] = spelt([spec.value, spec.unit.unwrap_or(1.0)]);
    let max_hops = spec.max_hops.map(|hops| hops.to_string());
    let figures = DemandFigures {
        unit: Some(source.part(&unit)),
        value: source.part(&value),
        max_hops: max_hops.as_ref().map(|hops| source.part(hops)),
    };
    let demand = builder.demand(Naming::Text(source.part(&spec.name)), fields(source, &spec.ends), figures)?;
    if let Some(limit) = spec.max_delay {
        builder.max_delay(demand, Some(source.part(&format!("{limit:?}")).size("limit on delay")?));
    }
    for (number, links) in spec.paths.iter().enumerate() {
        let links: Vec<Field> = links.iter().map(|link| source.part(link)).collect();
        builder.path(demand, source.part(&format!("P{number}")), &links)?;
    }
    Ok(())
}
