//! Assembles a network from the records of any format, and holds the rules that all formats share.

use std::collections::{BTreeSet, HashMap};

use super::complete::{all_pair_up, most_pair_up};
use super::headings::{Holds, Mapping};
use super::names::{FreshNames, Names, Naming, is_valid_id, make_ids_valid};
use super::node_names::NodeAliases;
use super::own_model::Declared;
use super::remarks::Remarks;
use super::series::Series;
use super::source::Field;
use super::units::{Conversion, Unit};
use super::{ReadError, positions, printable};
use crate::problem::tidy;
use crate::problem::{
    Assumption, Coordinates, Demand, DemandId, DemandMap, GroupId, Id, Link, LinkId, LinkModel, ListedPath, Metric,
    Model, Module, Name, Network, Node, NodeId, Note, NoteKind, Notes, Periods, PriceList, Reading, Weighted,
};

const MAX_NODES: usize = 100_000;
pub(super) const MAX_LINKS: usize = 200_000;
pub(super) const MAX_DEMANDS: usize = 2_000_000;
pub(crate) const MAX_MODULES: usize = 200;

/// What a file's links are to each other.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Listing {
    /// Each stands for itself.
    #[default]
    Links,
    /// Each has an opposite, and the two are one cable.
    Directions,
}

pub(super) type Traffic = (DemandMap<Demand>, Option<Periods>);

pub(super) struct Assembler {
    network: Network,
    declared: Declared,
    /// Whether the links are the user's own, and not such as muc wrote.
    may_list_directions: bool,
    pub listing: Listing,
    nodes: Names,
    links: Names,
    demands: Names,
    risk_groups: Names,
    demands_only: bool,
    aliases: NodeAliases,
    /// For links, and for demands, that their file does not name or names alike.
    made_up: [FreshNames; 2],
    /// All headings and attributes that were looked at.
    headings: BTreeSet<String>,
    /// Known once a price has needed a distance.
    coordinates: Option<Coordinates>,
    /// What the last demand matrix says of when it was measured.
    pub time: Option<String>,
}

/// A link's optional figures; each is zero if absent.
pub(super) struct LinkFigures<'a> {
    pub preinstalled: Option<Field<'a>>,
    pub preinstalled_cost: Option<Field<'a>>,
    pub routing_cost: Option<Field<'a>>,
    pub setup_cost: Option<Field<'a>>,
}

impl LinkFigures<'_> {
    pub const NONE: Self = Self { preinstalled: None, preinstalled_cost: None, routing_cost: None, setup_cost: None };
}

pub(super) struct DemandFigures<'a> {
    pub unit: Option<Field<'a>>,
    pub value: Field<'a>,
    pub max_hops: Option<Field<'a>>,
}

impl Assembler {
    pub fn new(name: &str) -> Self {
        Self {
            network: Network { name: printable(name), ..Network::default() },
            declared: Declared::default(),
            listing: Listing::Links,
            nodes: Names::new("node", MAX_NODES),
            links: Names::new("link", MAX_LINKS),
            demands: Names::new("demand", MAX_DEMANDS),
            risk_groups: Names::new("risk group", MAX_LINKS),
            demands_only: false,
            aliases: NodeAliases::default(),
            made_up: Default::default(),
            headings: Default::default(),
            coordinates: None,
            time: None,
            may_list_directions: false,
        }
    }

    pub fn network(&self) -> &Network {
        &self.network
    }

    /// Drops the demands. The next file adds only its demands, between the nodes that there are.
    pub fn replace_demands(&mut self) {
        self.nodes = Names::of("node", self.network.graph.raw_nodes().iter().map(|node| &node.weight.name));
        self.know_links_by_any_name();
        self.demands = Names::new("demand", MAX_DEMANDS);
        (self.network.demands, self.network.periods, self.time) = Default::default();
        (self.demands_only, self.made_up) = (true, Default::default());
    }

    pub fn swap_traffic(&mut self, (demands, periods): Traffic) -> Traffic {
        (std::mem::replace(&mut self.network.demands, demands), std::mem::replace(&mut self.network.periods, periods))
    }

    /// Makes it the traffic. `place` is where it was read.
    pub fn take_series(&mut self, series: Series, place: &str) {
        for note in series.finish(&mut self.network) {
            self.note(note.in_file(place));
        }
        self.demands = Names::of("demand", self.network.demands.values().map(|demand| &demand.name));
    }

    /// Reads one of many like files, or one part of a long file. Its notes go to `notes`, which counts those that are
    /// alike. How the columns were taken is kept only of the first.
    pub fn read_alike<T>(&mut self, notes: &mut Notes, is_first: bool, read: impl FnOnce(&mut Self) -> T) -> T {
        let earlier = std::mem::take(&mut self.network.provenance_mut().notes);
        let readings = self.network.provenance.readings.len();
        let outcome = read(self);
        let provenance = self.network.provenance_mut();
        if !is_first {
            provenance.readings.truncate(readings);
        }
        for note in std::mem::replace(&mut provenance.notes, earlier) {
            notes.add_or_count(note);
        }
        outcome
    }

    /// Keeps the price list if it can be read. Since no link needs it yet, nothing is said of it.
    pub fn keep_spare_prices(&mut self, read: impl FnOnce(&mut Self) -> Result<PriceList, ReadError>) {
        let notes = self.network.provenance.notes.clone();
        let meta = self.network.meta.clone();
        self.network.prices = read(self).ok();
        self.network.provenance_mut().notes = notes;
        self.network.meta = meta;
    }

    pub fn takes_structure(&self) -> bool {
        !self.demands_only
    }

    pub fn own_model(&mut self, model: Model) {
        self.declared.model = Some(model);
    }

    pub fn note(&mut self, note: impl Into<Note>) {
        self.network.note(note);
    }

    pub fn note_all(&mut self, notes: impl IntoIterator<Item: Into<Note>>) {
        self.network.note_all(notes);
    }

    pub fn own_links(&mut self, links: LinkModel) {
        self.network.state_links(links);
    }

    pub fn meta(&mut self, key: &str, value: &str) {
        let key = super::names::transliterated(key).to_lowercase();
        let value = printable(value).trim().to_owned();
        if !self.declared.take(&key, &value) {
            self.network.meta.push((key, value));
        }
    }

    /// Says that the file is in one of SNDlib's formats. Only its own comments can say otherwise.
    pub fn is_in_sndlib_format(&mut self) {
        self.declared.is_sndlib.get_or_insert(true);
    }

    /// Says that the links are a table that muc exported. Where its meta data do not say which defaults hold, they are
    /// SNDlib's, unless it came from routers.
    pub fn is_exported(&mut self) {
        let is_of_routers = self.network.has_metrics() && self.network.stated_links().is_some();
        self.declared.is_sndlib.get_or_insert(!is_of_routers);
    }

    /// Says that the links are the user's own, which may have a row for each direction.
    pub fn look_for_directions(&mut self) {
        self.may_list_directions = true;
        if all_pair_up(&self.network) {
            self.listing = Listing::Directions;
            self.own_links(self.network.stated_links().unwrap_or(LinkModel::Bidirected));
        }
    }

    /// The same for a table of a running network, in which a row or two may be missing. A graph says for itself whether it is directed.
    pub fn look_for_most_directions(&mut self) {
        if self.may_list_directions && self.network.stated_links().is_none() && most_pair_up(&self.network) {
            self.listing = Listing::Directions;
        }
    }

    /// Gives the network the model that it has as far as it is read.
    pub fn settle_model(&mut self) {
        self.network.is_sndlib = self.declared.is_sndlib.unwrap_or(false);
        self.network.model = self.declared.model.unwrap_or_else(|| self.network.implied_model());
    }

    pub fn find_node_quietly(&self, name: &str) -> Option<NodeId> {
        self.nodes.get(name).map(NodeId::at).or_else(|| self.aliases.find(name))
    }

    pub fn find_node(&self, name: Field) -> Result<NodeId, ReadError> {
        self.find_node_quietly(name.text).map_or_else(|| self.nodes.find(name).map(NodeId::at), Ok)
    }

    pub fn find_demand(&self, name: Field) -> Result<DemandId, ReadError> {
        self.demands.find(name).map(DemandId::at)
    }

    pub fn node(&mut self, name: Naming, position: Option<[Field; 2]>) -> Result<NodeId, ReadError> {
        let name = self.nodes.define(name)?;
        let position = match position {
            Some([x, y]) => Some((x.signed("coordinate")?, y.signed("coordinate")?)),
            None => None,
        };
        let node = self.network.graph.add_node(Node { name, position, weight: None });
        self.aliases.add(node, &self.network[node].name.text);
        Ok(node)
    }

    /// Adds the end of a link as a node, unless it is one already.
    pub fn implied_node(&mut self, name: Field) -> Result<(), ReadError> {
        if self.nodes.get(name.text).or(self.aliases.same_number(name.text).map(NodeId::index)).is_none() {
            let node = self.node(Naming::Text(name), None)?;
            self.aliases.implied.push(node);
        }
        Ok(())
    }

    /// Lets tables call the node so too, unless that could be another.
    pub fn alias(&mut self, node: NodeId, alias: &str) {
        self.aliases.add(node, alias);
    }

    /// From now on a node is also found by an alias, in another letter case, or as the same number.
    pub fn match_names_loosely(&mut self) {
        self.aliases.is_on = true;
    }

    pub fn weight(&mut self, node: NodeId, weight: Option<Field>) {
        self.network.graph[node].weight = self.optional_amount(weight, "weight");
    }

    pub fn length(&mut self, link: LinkId, length: Option<Field>) {
        self.network.graph[link].km = self.optional_amount(length, "length");
    }

    /// Its own, or else the distance between its ends, for a price by length.
    pub fn length_for(&mut self, link: LinkId, price: Field) -> Result<f64, ReadError> {
        if self.network[link].km.is_none() && self.coordinates.is_none() {
            self.vet_positions();
            self.coordinates = Some(self.network.coordinates());
        }
        let network = &self.network;
        network[link].km.or_else(|| network.distance(network.ends(link), self.coordinates?)).ok_or_else(|| {
            let error = price.error(format!("link `{}` has a price for each km, and no length", network[link].name));
            error.hint("give it a `km`, or its ends a longitude and a latitude")
        })
    }

    /// Mends or drops the positions that cannot be right.
    pub fn vet_positions(&mut self) {
        positions::vet(&mut self.network).into_iter().for_each(|note| self.note_all(Some(note)));
    }

    pub fn setup_cost(&mut self, link: LinkId, cost: f64) {
        self.network.graph[link].setup_cost = cost;
    }

    pub fn delay(&mut self, link: LinkId, delay: Option<Field>) {
        self.network.graph[link].delay = self.optional_amount(delay, "delay");
    }

    /// Lets solutions and other tables call links by these ids too, which are given by the links' names.
    pub fn former_link_ids(&mut self, mut ids: HashMap<String, String>) {
        for Link { name, .. } in self.network.graph.edge_weights_mut() {
            name.former_id = ids.remove(&name.text).filter(|id| *id != name.id);
        }
    }

    pub fn lay_out_in(&mut self, coordinates: Coordinates) {
        self.network.lay_out_in(coordinates);
    }

    /// Along the link, and against it if that differs. A bad one stops only the runs that need metrics.
    pub fn metrics(&mut self, link: LinkId, [along, against]: [Option<Field>; 2]) {
        let metrics = match (along, against) {
            (None, None) => return,
            (None, Some(against)) => {
                Err(against.error(format!("the reverse metric {against} has no metric beside it")))
            }
            (Some(along), _) => along.metric().and_then(|metric| Ok([metric, against.unwrap_or(along).metric()?])),
        };
        self.take_metrics(link, metrics);
    }

    pub fn take_metrics(&mut self, link: LinkId, metrics: Result<[Metric; 2], ReadError>) {
        match metrics {
            Ok(metrics) => self.network.graph[link].metrics = Some(metrics),
            Err(error) if self.network.provenance.bad_metric.is_none() => {
                self.note_all(
                    error.to_string().lines().next().map(|cause| format!("{cause}; it and its like are not used")),
                );
                self.network.provenance_mut().bad_metric = Some(error.to_string());
            }
            Err(_) => {}
        }
    }

    /// What is pre-installed against the link's direction.
    pub fn reverse_capacity(&mut self, link: LinkId, capacity: f64) {
        let link = &mut self.network.graph[link];
        link.set_capacities([link.preinstalled, capacity]);
    }

    pub fn reverse_name(&mut self, link: LinkId, name: Option<&str>) {
        self.network.graph[link].reverse_name = name.map(printable);
    }

    /// `heading` is that of the column which gives the metric.
    pub fn weighted(&mut self, link: LinkId, weighted: Weighted, heading: &str) {
        self.network.graph[link].weighted = Some(weighted);
        self.network.provenance_mut().weight_heading.get_or_insert_with(|| printable(heading));
    }

    pub fn interfaces(&mut self, link: LinkId, names: [Option<&str>; 2]) {
        self.network.graph[link].interfaces = names.map(|name| name.map(printable));
    }

    /// Puts a link in a risk group, which is made if it is new.
    pub fn risk(&mut self, group: Field, link: LinkId) -> Result<(), ReadError> {
        let group = match self.risk_groups.get(group.text) {
            Some(known) => GroupId::at(known),
            None => self.network.risk_groups.push(self.risk_groups.define(Naming::Text(group))?),
        };
        let risks = &mut self.network.graph[link].risks;
        risks.extend((!risks.contains(&group)).then_some(group));
        Ok(())
    }

    pub fn know_links_by_any_name(&mut self) {
        self.links = Names::of_links(&self.network);
    }

    /// For a table that takes their place.
    pub fn drop_risks(&mut self) {
        (self.risk_groups, self.network.risk_groups) = (Names::new("risk group", MAX_LINKS), Default::default());
        self.network.graph.edge_weights_mut().for_each(|link| link.risks.clear());
    }

    pub fn find_link(&self, name: Field) -> Result<LinkId, ReadError> {
        let by_ends = |error| match self.network.links_by_ends(name.text)[..] {
            [only] => Ok(only.link()),
            _ => Err(error),
        };
        self.links.find(name).map(LinkId::at).or_else(by_ends)
    }

    /// A figure that many runs do not need, and that therefore should not stop them.
    fn optional_amount(&mut self, field: Option<Field>, what: &'static str) -> Option<f64> {
        let field = field?;
        let amount = field.amount(what).ok();
        let kind = NoteKind::BadFigure { what };
        if amount.is_none() && !self.network.provenance.notes.has(&kind) {
            let note = Note::new(format!("{field} is no {what}; it and its like are not used"));
            self.note(note.of_kind(kind).in_file(&field.source.name).at_line(field.line));
        }
        amount
    }

    pub fn link_name(&mut self, [from, to]: [Field; 2]) -> String {
        self.made_up[0].text(&format!("{}-{}", from.text, to.text))
    }

    /// The label, with a number if it has been used before.
    pub fn demand_name(&mut self, label: &str) -> String {
        self.made_up[1].text(label)
    }

    pub fn has_assumed_prices(&self) -> bool {
        self.network.assumption(Assumption::Prices).is_some()
    }

    pub fn needs_prices(&self) -> bool {
        self.has_assumed_prices() || self.network.lacks_modules()
    }

    pub fn saw_headings<'h>(&mut self, headings: impl Iterator<Item = &'h str>) {
        self.headings.extend(headings.map(str::to_owned));
    }

    /// Refuses a mapping that met no heading, which is a slip.
    pub fn ensure_mapped(&self, mappings: &[Mapping]) -> Result<(), ReadError> {
        let unmet = mappings.iter().find(|mapping| !self.headings.iter().any(|heading| mapping.fits(heading)));
        unmet.map_or(Ok(()), |Mapping { column, heading }| {
            let error = ReadError::new(format!("--column {column}={heading}: nothing has the heading `{heading}`"));
            Err(error.hint(super::suggestion(heading, self.headings.iter().map(String::as_str))))
        })
    }

    pub fn read_as(&mut self, file: &str, heading: &str, column: &'static str) {
        self.network.provenance_mut().readings.push(Reading {
            file: printable(file),
            heading: printable(heading),
            column,
        });
    }

    /// What figures in this unit must be multiplied by. `subject` is what to call them. Only a unit that a whole column
    /// has can give the network's money a scale.
    pub fn factor_for(
        &mut self,
        unit: &Unit,
        holds: Holds,
        subject: Field,
        is_of_column: bool,
    ) -> Result<f64, ReadError> {
        let conversion = Conversion::of(unit, holds, &mut self.network, !is_of_column);
        let conversion = conversion
            .map_err(|why| Field { line: subject.line.max(1), ..subject }.error(format!("{} {why}", subject.text)))?;
        for remark in conversion.remarks {
            self.note_all(Some(format!("{}: {} {remark}", subject.source.name, subject.text)));
        }
        Ok(conversion.factor)
    }

    /// That in which such figures are held.
    pub fn unit_name(&self, holds: Holds) -> &str {
        match holds {
            Holds::Lengths => "km",
            Holds::Delays => "ms",
            Holds::Rates => self.network.traffic_unit().unwrap_or("they stand"),
            _ => "they stand",
        }
    }

    /// Turns the demands that were just read, whose file names their unit, into the network's unit.
    pub fn demands_are_in(&mut self, unit: Field) -> Result<(), ReadError> {
        let subject = Field { text: "the traffic", ..unit };
        let factor = self.factor_for(&Unit::parse(unit.text, Holds::Rates), Holds::Rates, subject, true)?;
        self.network
            .demands
            .values_mut()
            .filter(|_| factor != 1.0)
            .for_each(|demand| demand.value = tidy(demand.value * factor));
        Ok(())
    }

    pub fn mark_as_new_route(&mut self, link: LinkId) {
        self.network.graph[link].is_new_route = true;
    }

    pub fn link(&mut self, name: Naming, [from, to]: [Field; 2], figures: LinkFigures) -> Result<LinkId, ReadError> {
        let name = self.links.define(name)?;
        let (source, target) = (self.find_node(from)?, self.find_node(to)?);
        if source == target {
            return Err(to.error(format!("link `{name}` joins node {to} to itself")).hint("a link needs two nodes"));
        }
        let figure = |field: Option<Field>, what| field.map_or(Ok(0.0), |field| field.amount(what));
        let link = Link {
            name,
            preinstalled: figure(figures.preinstalled, "pre-installed capacity")?,
            preinstalled_cost: figure(figures.preinstalled_cost, "pre-installed cost")?,
            routing_cost: figure(figures.routing_cost, "routing cost")?,
            setup_cost: figure(figures.setup_cost, "setup cost")?,
            ..Link::default()
        };
        Ok(self.network.graph.add_edge(source, target, link))
    }

    pub fn module(&mut self, link: LinkId, capacity: Field, cost: Field) -> Result<(), ReadError> {
        let module = Module { capacity: capacity.size("module capacity")?, cost: cost.amount("module cost")? };
        let Link { name, modules, .. } = &mut self.network.graph[link];
        if modules.iter().any(|other| other.capacity == module.capacity) {
            let error = capacity.error(format!("link `{name}` has two modules of capacity {capacity}"));
            return Err(error.hint("keep the cheaper one, or make them two links with names of their own"));
        }
        if modules.len() == MAX_MODULES {
            return Err(
                capacity.error(format!("link `{name}` has more than {MAX_MODULES} modules, which is the limit"))
            );
        }
        modules.push(module);
        Ok(())
    }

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
        let max_hops = match figures.max_hops.filter(|limit| !limit.is("UNLIMITED")) {
            Some(limit) => match limit.amount("hop limit") {
                Ok(hops) if hops >= 1.0 && hops.fract() == 0.0 => Some(hops as usize),
                _ => {
                    return Err(limit
                        .error(format!("{limit} is no hop limit"))
                        .hint("write a whole number from 1, or UNLIMITED"));
                }
            },
            None => None,
        };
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
        self.demand(Naming::Text(name.unwrap_or(Field { text: &made_up, ..ends[0] })), ends, figures).map(Some)
    }

    /// Whether it is traffic from a node to itself, which is then noted.
    pub fn leaves_out(&mut self, ends: [Field; 2], value: Field) -> Result<bool, ReadError> {
        let is_local = self.find_node(ends[0])? == self.find_node(ends[1])? && value.amount("demand value")? > 0.0;
        self.note_all(
            is_local.then(|| {
                format!("{}: traffic from a node to itself needs no link, and was left out", value.source.name)
            }),
        );
        Ok(is_local)
    }

    pub fn max_delay(&mut self, demand: DemandId, limit: Option<f64>) {
        self.network.demands[demand].max_delay = limit;
    }

    /// Gives a link back what SNDlib's formats could not hold. `at` is where it stands.
    pub fn restore_link(&mut self, link: LinkId, remarks: &Remarks, at: Field) -> Result<(), ReadError> {
        (self.network.graph[link].km, self.network.graph[link].delay) = (remarks.km, remarks.delay);
        self.metrics(link, remarks.metrics.each_ref().map(|text| text.as_ref().map(|text| Field { text, ..at })));
        self.network.graph[link].is_new_route = remarks.is_new_route;
        self.network.graph[link].surplus = remarks.surplus;
        self.reverse_name(link, remarks.reverse_name.as_deref());
        self.interfaces(link, remarks.interfaces.each_ref().map(Option::as_deref));
        remarks.risks.iter().try_for_each(|text| self.risk(Field { text, ..at }, link))
    }

    /// Gives a demand back what SNDlib's formats could not hold.
    pub fn restore_demand(&mut self, demand: DemandId, remarks: &Remarks) {
        let demand = &mut self.network.demands[demand];
        demand.max_delay = remarks.max_delay;
        if let Some(unit) = remarks.unit.filter(|_| demand.unit == 1.0) {
            (demand.unit, demand.value) = (unit, tidy(demand.value / unit));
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
        let plain = super::names::transliterated(id.text);
        let path = ListedPath { id: if is_valid_id(&plain) { plain } else { format!("P{plain}") }, links };
        if paths.iter().rev().take(1000).any(|other| other.id == path.id) {
            return Err(id.error(format!("path {id} of demand `{name}` is repeated")).hint("rename one"));
        }
        self.network.demands[demand].paths.push(path);
        Ok(())
    }

    /// `complete` adds what the files lacked.
    pub fn finish(
        mut self,
        file: &str,
        complete: impl FnOnce(&mut Network) -> Result<(), ReadError>,
    ) -> Result<Network, ReadError> {
        self.aliases.likely_slips(&self.network).into_iter().for_each(|note| self.note_all(Some(note)));
        self.settle_model();
        complete(&mut self.network)?;
        // What was added may state more.
        let has_stated_model = self.declared.model.is_some() || self.network.is_sndlib;
        self.network.model.setup_costs |= !has_stated_model && self.network.has_setup_costs();
        self.network.model.hop_limits |= !has_stated_model && self.network.has_hop_limits();
        if self.network.link_count() == 0 {
            let error = ReadError::new(format!("{file}: the network has no links"));
            return Err(error.hint("give a demand matrix with --demands, beside a network; for a list of sites, --candidates K makes links"));
        }
        let Network { graph, demands, risk_groups, .. } = &mut self.network;
        make_ids_valid(graph.node_weights_mut().map(|node| &mut node.name).collect(), &[]);
        // A link's id also names the state in which it has failed.
        make_ids_valid(graph.edge_weights_mut().map(|link| &mut link.name).collect(), &["NOS", "DEFAULT_BACKUP"]);
        make_ids_valid(demands.values_mut().map(|demand| &mut demand.name).collect(), &[]);
        make_ids_valid(risk_groups.values_mut().collect(), &[]);
        let swapped = self.network.coordinates() == Coordinates::LatitudeLongitude;
        self.note_all(swapped.then(|| "the coordinates look like latitude before longitude, and are drawn so"));
        let mut seen = HashMap::new();
        let mut names = self.network.graph.node_weights().map(|node| &node.name.text);
        let twins = names
            .find_map(|name| Some(format!("`{}` and `{name}` are two nodes", seen.insert(name.to_lowercase(), name)?)));
        self.note_all(twins);
        let mut members = self.network.risk_groups.map(|_| 0);
        self.network.graph.edge_weights().flat_map(|link| &link.risks).for_each(|&group| members[group] += 1);
        let lone = members.iter().find(|&(_, &count)| count == 1).map(|(group, _)| &self.network.risk_groups[group]);
        self.note_all(lone.map(|name| format!("risk group `{name}` holds only one link, and so adds no failure")));
        let idle = self.network.demands.values().all(|demand| demand.value == 0.0);
        self.note_all(idle.then(|| "there is no traffic to carry"));
        Ok(self.network)
    }
}
