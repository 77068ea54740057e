//! Links, with their modules, metrics and risk groups.

use std::collections::HashMap;

use super::{Assembler, Listing, MAX_LINKS, MAX_MODULES};
use crate::formats::complete::Opposed;
use crate::formats::names::{Names, Naming};
use crate::formats::remarks::Remarks;
use crate::formats::source::Field;
use crate::formats::{ReadError, printable};
use crate::problem::{Assumption, GroupId, Id, Link, LinkId, LinkModel, Metric, Module, PriceList, Weighted};

/// A link's optional figures; each is zero if absent.
pub(in crate::formats) struct LinkFigures<'a> {
    pub preinstalled: Option<Field<'a>>,
    pub preinstalled_cost: Option<Field<'a>>,
    pub routing_cost: Option<Field<'a>>,
    pub setup_cost: Option<Field<'a>>,
}

impl LinkFigures<'_> {
    pub const NONE: Self = Self { preinstalled: None, preinstalled_cost: None, routing_cost: None, setup_cost: None };
}

impl Assembler {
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

    pub fn link_mut(&mut self, link: LinkId) -> &mut Link {
        &mut self.network.graph[link]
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

    pub fn link_name(&mut self, [from, to]: [Field; 2]) -> String {
        self.made_up_links.text(&format!("{}-{}", from.text, to.text))
    }

    pub fn find_link(&self, name: Field) -> Result<LinkId, ReadError> {
        let by_ends = |error| match self.network.links_by_ends(name.text)[..] {
            [only] => Ok(only.link()),
            _ => Err(error),
        };
        self.links.find(name).map(LinkId::at).or_else(by_ends)
    }

    pub fn know_links_by_any_name(&mut self) {
        self.links = Names::of_links(&self.network);
    }

    /// Lets solutions and other tables call links by these ids too, which are given by the links' names.
    pub fn former_link_ids(&mut self, mut ids: HashMap<String, String>) {
        for Link { name, .. } in self.network.graph.edge_weights_mut() {
            name.former_id = ids.remove(&name.text).filter(|id| *id != name.id);
        }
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

    pub fn delay(&mut self, link: LinkId, delay: Option<Field>) {
        self.network.graph[link].delay = self.optional_amount(delay, "delay");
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
                let message = error.to_string();
                let cause = message.lines().next().unwrap_or_default();
                self.note(format!("{cause}; it and its like are not used"));
                self.network.provenance_mut().bad_metric = Some(message);
            }
            Err(_) => {}
        }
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
        if !risks.contains(&group) {
            risks.push(group);
        }
        Ok(())
    }

    /// For a table that takes their place.
    pub fn drop_risks(&mut self) {
        self.risk_groups = Names::new("risk group", MAX_LINKS);
        self.network.risk_groups = Default::default();
        for link in self.network.graph.edge_weights_mut() {
            link.risks.clear();
        }
    }

    /// Gives a link back what SNDlib's formats could not hold. `at` is where it stands.
    pub fn restore_link(&mut self, link: LinkId, remarks: &Remarks, at: Field) -> Result<(), ReadError> {
        let restored = self.link_mut(link);
        restored.km = remarks.km;
        restored.delay = remarks.delay;
        restored.is_new_route = remarks.is_new_route;
        restored.surplus = remarks.surplus;
        restored.reverse_name = remarks.reverse_name.as_deref().map(printable);
        self.metrics(link, remarks.metrics.each_ref().map(|metric| Some(at.with_text(metric.as_ref()?))));
        self.interfaces(link, remarks.interfaces.each_ref().map(Option::as_deref));
        for group in &remarks.risks {
            self.risk(at.with_text(group), link)?;
        }
        Ok(())
    }

    pub fn has_assumed_prices(&self) -> bool {
        self.network.assumption(Assumption::Prices).is_some()
    }

    pub fn needs_prices(&self) -> bool {
        self.has_assumed_prices() || self.network.lacks_modules()
    }

    /// Keeps the price list if it can be read. Since no link needs it yet, nothing is said of it.
    pub fn keep_spare_prices(&mut self, read: impl FnOnce(&mut Self) -> Result<PriceList, ReadError>) {
        let notes = self.network.provenance.notes.clone();
        let meta = self.network.meta.clone();
        self.network.prices = read(self).ok();
        self.network.provenance_mut().notes = notes;
        self.network.meta = meta;
    }

    /// Says that the links are the user's own, which may have a row for each direction.
    pub fn look_for_directions(&mut self) {
        if self.opposed.insert(Opposed::of(&self.network)).are_all() {
            self.listing = Listing::Directions;
            self.own_links(self.network.stated_links().unwrap_or(LinkModel::Bidirected));
        }
    }

    /// The same for a table of a running network, in which a row or two may be missing. A graph says for itself whether it is directed.
    pub fn look_for_most_directions(&mut self) {
        let most_pair_up = self.opposed.as_ref().is_some_and(Opposed::are_most);
        if most_pair_up && self.network.stated_links().is_none() {
            self.listing = Listing::Directions;
        }
    }
}
