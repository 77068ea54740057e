//! Demands, with their paths and periods.

use super::{Assembler, MAX_DEMANDS};
use crate::formats::ReadError;
use crate::formats::headings::Holds;
use crate::formats::names::{FreshNames, Names, Naming, is_valid_id, transliterated};
use crate::formats::remarks::Remarks;
use crate::formats::series::Series;
use crate::formats::source::{Field, Source};
use crate::formats::units::Unit;
use crate::problem::{Demand, DemandId, DemandMap, Id, ListedPath, Name, Note, Periods, tidy};

/// All the demands of a network, and their periods.
#[derive(Default)]
pub(in crate::formats) struct Traffic {
    pub demands: DemandMap<Demand>,
    pub periods: Option<Periods>,
}

pub(in crate::formats) struct DemandFigures<'a> {
    pub unit: Option<Field<'a>>,
    pub value: Field<'a>,
    pub max_hops: Option<Field<'a>>,
}

impl Assembler {
    pub fn demand(&mut self, name: Naming, ends: [Field; 2], figures: DemandFigures) -> Result<DemandId, ReadError> {
        let name = self.demands.define(name)?;
        Ok(self.network.demands.push(self.described(name, ends, figures)?))
    }

    /// A demand that is not added.
    pub fn described(&self, name: Name, [from, to]: [Field; 2], figures: DemandFigures) -> Result<Demand, ReadError> {
        let (source, target) = (self.find_node(from)?, self.find_node(to)?);
        let value = figures.value.amount("demand value")?;
        if source == target && value > 0.0 {
            let error = to.error(format!("demand `{name}` leads from node {to} to itself"));
            return Err(error.hint("such traffic needs no link: remove it, or make it 0"));
        }
        let unit = figures.unit.map_or(Ok(1.0), |unit| unit.size("routing unit"))?;
        let max_hops = figures.max_hops.filter(|limit| !limit.is("UNLIMITED")).map(hop_limit).transpose()?;
        Ok(Demand { unit, max_hops, ..Demand::new(name, (source, target), value) })
    }

    /// Adds a demand from a table or a graph. One with no name is called `source_target`, with a number if that is
    /// taken, and traffic from a node to itself is left out.
    pub fn traffic(
        &mut self,
        name: Option<Field>,
        ends: [Field; 2],
        figures: DemandFigures,
    ) -> Result<Option<DemandId>, ReadError> {
        if self.leaves_out(ends, figures.value)? {
            return Ok(None);
        }
        let mut made_up = format!("{}_{}", ends[0].text, ends[1].text);
        if self.demands.get(&made_up).is_some() {
            made_up += &format!("_{}", self.network.demands.len() + 1);
        }
        self.demand(Naming::Text(name.unwrap_or(ends[0].with_text(&made_up))), ends, figures).map(Some)
    }

    /// Whether it is traffic from a node to itself, which is then noted.
    pub fn leaves_out(&mut self, ends: [Field; 2], value: Field) -> Result<bool, ReadError> {
        let is_local = self.find_node(ends[0])? == self.find_node(ends[1])? && value.amount("demand value")? > 0.0;
        if is_local {
            self.note_local_traffic(value.source);
        }
        Ok(is_local)
    }

    pub fn note_local_traffic(&mut self, source: &Source) {
        self.note(Note::new("traffic from a node to itself needs no link, and was left out").in_file(&source.name));
    }

    /// The label, with a number if it has been used before.
    pub fn demand_name(&mut self, label: &str) -> String {
        self.made_up_demands.text(label)
    }

    pub fn find_demand(&self, name: Field) -> Result<DemandId, ReadError> {
        self.demands.find(name).map(DemandId::at)
    }

    pub fn max_delay(&mut self, demand: DemandId, limit: Option<f64>) {
        self.network.demands[demand].max_delay = limit;
    }

    /// Gives a demand back what SNDlib's formats could not hold.
    pub fn restore_demand(&mut self, demand: DemandId, remarks: &Remarks) {
        let demand = &mut self.network.demands[demand];
        demand.max_delay = remarks.max_delay;
        if let Some(unit) = remarks.unit.filter(|_| demand.unit == 1.0) {
            demand.unit = unit;
            demand.value = tidy(demand.value / unit);
        }
    }

    pub fn path(&mut self, demand: DemandId, id: Field, links: &[Field]) -> Result<(), ReadError> {
        let links = links.iter().map(|&link| self.find_link(link)).collect::<Result<Vec<_>, _>>()?;
        let Demand { name, source, target, paths, .. } = &self.network[demand];
        let joins = |from, to| self.network.walk(from, to, links.iter().copied()).is_some();
        if !joins(*source, *target) && !joins(*target, *source) {
            let ends = format!(
                "list its links in order, from {} to {}",
                self.network[*source].name, self.network[*target].name
            );
            return Err(id.error(format!("path {id} does not join the ends of demand `{name}`")).hint(ends));
        }
        if links.len() > self.network.link_count()
            || (1..links.len()).any(|place| links[..place].contains(&links[place]))
        {
            return Err(id
                .error(format!("path {id} of demand `{name}` crosses a link twice"))
                .hint("take the loop out"));
        }
        let plain = transliterated(id.text);
        let path = ListedPath { id: if is_valid_id(&plain) { plain } else { format!("P{plain}") }, links };
        if paths.iter().rev().take(1000).any(|other| other.id == path.id) {
            return Err(id.error(format!("path {id} of demand `{name}` is repeated")).hint("rename one"));
        }
        self.network.demands[demand].paths.push(path);
        Ok(())
    }

    /// Turns the demands that were just read, whose file names their unit, into the network's unit.
    pub fn demands_are_in(&mut self, unit: Field) -> Result<(), ReadError> {
        let subject = unit.with_text("the traffic");
        let factor = self.factor_for(&Unit::parse(unit.text, Holds::Rates), Holds::Rates, subject, true)?;
        if factor != 1.0 {
            for demand in self.network.demands.values_mut() {
                demand.value = tidy(demand.value * factor);
            }
        }
        Ok(())
    }

    /// Drops the demands. The next file adds only its demands, between the nodes that there are.
    pub fn replace_demands(&mut self) {
        self.nodes = Names::of("node", self.network.graph.raw_nodes().iter().map(|node| &node.weight.name));
        self.know_links_by_any_name();
        self.demands = Names::new("demand", MAX_DEMANDS);
        self.take_traffic();
        self.time = None;
        self.demands_only = true;
        self.made_up_demands = FreshNames::default();
    }

    pub fn take_traffic(&mut self) -> Traffic {
        Traffic { demands: std::mem::take(&mut self.network.demands), periods: self.network.periods.take() }
    }

    pub fn restore_traffic(&mut self, traffic: Traffic) {
        self.network.demands = traffic.demands;
        self.network.periods = traffic.periods;
    }

    /// Makes it the traffic. `place` is where it was read.
    pub fn take_series(&mut self, series: Series, place: &str) {
        for note in series.finish(&mut self.network) {
            self.note(note.in_file(place));
        }
        self.demands = Names::of("demand", self.network.demands.values().map(|demand| &demand.name));
    }
}

fn hop_limit(limit: Field) -> Result<usize, ReadError> {
    match limit.amount("hop limit") {
        Ok(hops) if hops >= 1.0 && hops.fract() == 0.0 => Ok(hops as usize),
        _ => Err(limit.error(format!("{limit} is no hop limit")).hint("write a whole number from 1, or UNLIMITED")),
    }
}
