//! Assembles a solution from the records of either format.

use std::collections::btree_map::Entry;
use std::collections::{BTreeSet, HashSet};
use std::sync::Arc;

use jiff::civil::{DateTime, Time, datetime};

use super::names::{Names, transliterated};
use super::source::Field;
use super::{ReadError, SolutionHeader, printable, some_of};
use crate::design::{FurtherRouting, Solution, State};
use crate::problem::{
    DemandId, GroupId, Id, LinkId, LinkModel, Metric, Metrics, Network, NodeId, PeriodId, Problem, Scenario,
};

/// What to do with a demand or a link that the network does not have.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Unknown {
    Refuse,
    /// For a design that was made for other traffic.
    SkipDemands,
    /// For a design that is only a start. Flows over a link that is gone are dropped.
    SkipAll,
}

pub(super) struct SolutionBuilder {
    network: Arc<Network>,
    solution: Solution,
    links: Names,
    demands: Names,
    nodes: Names,
    risk_groups: Names,
    periods: Names,
    /// Those that a further routing serves.
    served: HashSet<PeriodId>,
    /// The spellings under which links were configured. A link that was two rows may stand under both names.
    configured: HashSet<String>,
    /// Whether the solution was made with a link for each direction.
    has_directions: bool,
    unknown: Unknown,
    /// The links that the solution names and the network does not have.
    gone: BTreeSet<String>,
}

/// SNDlib has no name for the failure of a node or a risk group. Ours cannot be a link's id, which has no colon.
pub(super) fn state_name(network: &Network, state: State) -> String {
    match state {
        State::Normal => "NOS".into(),
        State::DefaultBackup => "DEFAULT_BACKUP".into(),
        State::Failed(Scenario::Link(link)) => network[link].name.id.clone(),
        State::Failed(Scenario::Node(node)) => format!("node:{}", network[node].name.id),
        State::Failed(Scenario::Group(group)) => format!("group:{}", network.risk_groups[group].id),
    }
}

pub(super) fn period_ids<'a>(network: &'a Network, periods: &'a [PeriodId]) -> impl Iterator<Item = &'a str> {
    network.periods.iter().flat_map(|all| periods.iter().map(|&period| all.names()[period].id.as_str()))
}

/// Each link that is up, with its metrics along it and against it.
pub(super) fn links_with_metrics(metrics: &Metrics) -> impl Iterator<Item = (LinkId, [Metric; 2])> {
    metrics.iter().filter_map(|(link, &metrics)| Some((link, metrics?)))
}

impl SolutionBuilder {
    pub fn new(problem: &Problem, unknown: Unknown, header: &SolutionHeader) -> Self {
        let network = &problem.network;
        Self {
            network: network.clone(),
            solution: Solution::blank(problem),
            links: Names::of_links(network),
            demands: Names::of("demand", network.demands.values().map(|demand| &demand.name)),
            nodes: Names::of("node", network.graph.raw_nodes().iter().map(|node| &node.weight.name)),
            risk_groups: Names::of("risk group", network.risk_groups.values()),
            periods: Names::of("period", network.periods.iter().flat_map(|periods| periods.names().values())),
            served: Default::default(),
            configured: Default::default(),
            has_directions: header.model.is_some_and(|model| model.links != LinkModel::Bidirected),
            unknown,
            gone: Default::default(),
        }
    }

    /// `None` if the link is gone, and that is allowed.
    fn link(&mut self, name: Field) -> Result<Option<LinkId>, ReadError> {
        if self.unknown == Unknown::SkipAll && self.links.get(name.text).is_none() {
            self.gone.insert(name.to_string());
            return Ok(None);
        }
        self.links.find(name).map(|link| Some(LinkId::at(link)))
    }

    fn names_reverse(&self, link: LinkId, name: Field) -> bool {
        let back = self.network[link].reverse_name.as_deref();
        back.is_some_and(|back| name.text == back || name.text == transliterated(back))
    }

    /// Takes a link's modules, each a capacity and a count.
    pub fn configuration(&mut self, name: Field, modules: &[[Field; 2]]) -> Result<(), ReadError> {
        let Some(link) = self.link(name)? else { return Ok(()) };
        let mut counts = Vec::new();
        for [capacity, count] in modules {
            counts.push((capacity.amount("module capacity")?, count.amount("module count")?));
        }
        counts.retain(|&(capacity, count)| capacity > 0.0 && count > 0.0);
        let is_new_name = self.configured.insert(name.text.into());
        let offer = &self.network[link];
        let own = offer.capacities()[usize::from(self.names_reverse(link, name))];
        let place_of = |capacity: f64| counts.iter().position(|&(size, count)| size == capacity && count >= 1.0);
        // Where each direction was a link, it stated its own pre-installed capacity. A cable states the smaller.
        if let Some(place) = place_of(own)
            && (self.has_directions || place_of(offer.preinstalled).is_none())
        {
            counts[place].1 -= 1.0;
            counts.push((offer.preinstalled, 1.0));
            counts.retain(|&(capacity, count)| capacity > 0.0 && count > 0.0);
        }
        if is_new_name && offer.reverse_name.is_some() {
            // A module serves both directions, so the cable holds as many as the direction that has more.
            for (capacity, count) in self.solution.installed[link].take().unwrap_or_default() {
                let own: f64 = counts.iter().filter(|other| other.0 == capacity).map(|other| other.1).sum();
                counts.push((capacity, (count - own).max(0.0)));
            }
        }
        counts.sort_by(|a, b| b.0.total_cmp(&a.0));
        let merged =
            counts.chunk_by(|a, b| a.0 == b.0).map(|same| (same[0].0, same.iter().map(|(_, count)| count).sum()));
        match self.solution.installed[link].replace(merged.collect()) {
            Some(_) => Err(name.error(format!("link {name} is configured twice")).hint("put its modules on one line")),
            None => Ok(()),
        }
    }

    /// Says that the solution has metrics, even if no link is up.
    pub fn begin_metrics(&mut self) -> &mut Metrics {
        self.solution.metrics.get_or_insert_with(|| self.solution.installed.map(|_| None))
    }

    /// Takes a link's metric, and its reverse metric if that differs.
    pub fn metrics(&mut self, name: Field, metrics: &[Field]) -> Result<(), ReadError> {
        let Some(link) = self.link(name)? else { return Ok(()) };
        let pair = match metrics {
            [both] => [both.metric()?; 2],
            [along, against] => [along.metric()?, against.metric()?],
            _ => {
                let error = name.error(format!("link {name} has {} metrics", metrics.len()));
                return Err(error.hint("give one, or one for each direction"));
            }
        };
        let names_reverse = self.names_reverse(link, name);
        if self.network[link].reverse_name.is_some() {
            // Of a cable that stands under both names, each line gives the direction that it names.
            match &mut self.begin_metrics()[link] {
                Some(known) => known[usize::from(names_reverse)] = pair[0],
                unknown => *unknown = Some(if names_reverse { [pair[1], pair[0]] } else { pair }),
            }
            return Ok(());
        }
        match self.begin_metrics()[link].replace(pair) {
            Some(_) => Err(name.error(format!("link {name} has metrics twice")).hint("keep one line")),
            None => Ok(()),
        }
    }

    /// Stored solutions may name a workbook's date by its count of days, as in `the_date_46082.375`.
    fn period_by_serial_date(&self, id: &str) -> Option<PeriodId> {
        let days: f64 = id.strip_prefix("the_date_")?.parse().ok()?;
        let seconds = (days * 86_400.0).round() as i64;
        let is_then = |text: &str| match text.parse::<DateTime>() {
            Ok(moment) => moment.duration_since(datetime(1899, 12, 30, 0, 0, 0, 0)).as_secs() == seconds,
            Err(_) => text.parse::<Time>().is_ok_and(|time| time.duration_since(Time::midnight()).as_secs() == seconds),
        };
        let mut names = self.network.periods.as_ref()?.names().iter();
        names.find(|(_, name)| is_then(&name.text)).map(|(period, _)| period)
    }

    /// The routings from here on are those of these periods.
    pub fn begin_periods(&mut self, names: &[Field]) -> Result<(), ReadError> {
        let mut periods = Vec::new();
        for &name in names {
            let period = match (self.periods.find(name), self.period_by_serial_date(name.text)) {
                (Ok(place), _) => PeriodId::at(place),
                (_, Some(period)) => period,
                _ if self.unknown != Unknown::Refuse => continue,
                (Err(error), _) => {
                    return Err(error.hint("give the traffic that the design was made for, with --demands"));
                }
            };
            if !self.served.insert(period) {
                return Err(name.error(format!("period {name} has two routings")).hint("name it once"));
            }
            periods.push(period);
        }
        self.solution.further.pop_if(|further| further.periods.is_empty());
        self.solution
            .further
            .push(FurtherRouting { periods, routings: self.solution.routings.map(|_| Default::default()) });
        Ok(())
    }

    /// `None` for the failure of something that is gone.
    pub fn state(&mut self, name: Option<Field>) -> Result<Option<State>, ReadError> {
        let Some(name) = name else { return Ok(Some(State::Normal)) };
        let names = |keyword: &str| name.text == keyword || name.is(keyword) && self.links.get(name.text).is_none();
        let (known, text, scenario): (_, _, fn(usize) -> Scenario) = match name.text.split_once(':') {
            _ if names("NOS") => return Ok(Some(State::Normal)),
            _ if names("DEFAULT_BACKUP") => return Ok(Some(State::DefaultBackup)),
            Some(("node", text)) if self.nodes.get(text).is_some() || self.links.get(name.text).is_none() => {
                (&self.nodes, text, |place| Scenario::Node(NodeId::at(place)))
            }
            Some(("group", text)) if self.risk_groups.get(text).is_some() || self.links.get(name.text).is_none() => {
                (&self.risk_groups, text, |place| Scenario::Group(GroupId::at(place)))
            }
            _ => return Ok(self.link(name)?.map(|link| State::Failed(Scenario::Link(link)))),
        };
        match known.find(Field { text, ..name }) {
            Err(_) if self.unknown == Unknown::SkipAll => Ok(None),
            found => Ok(Some(State::Failed(scenario(found?)))),
        }
    }

    /// Takes a demand's flows in one state, each a value and the links of its path.
    pub fn routing(
        &mut self,
        state: Option<State>,
        name: Field,
        flows: &[(Field, Vec<Field>)],
    ) -> Result<(), ReadError> {
        let Some(state) = state else { return Ok(()) };
        if self.unknown != Unknown::Refuse && self.demands.get(name.text).is_none() {
            return Ok(());
        }
        let demand = DemandId::at(self.demands.find(name)?);
        let is_of_cable =
            matches!(state, State::Failed(Scenario::Link(link)) if self.network[link].reverse_name.is_some());
        let mut routing = Vec::new();
        for (value, links) in flows {
            let path = links.iter().map(|&link| self.link(link)).collect::<Result<Option<Vec<_>>, _>>()?;
            let amount = value.amount("flow")?;
            if let Some(path) = path {
                routing.push((amount, path));
            }
        }
        let routings =
            self.solution.further.last_mut().map_or(&mut self.solution.routings, |further| &mut further.routings);
        match routings[demand].entry(state) {
            // Both directions of a cable may have had a failure of their own.
            Entry::Occupied(_) if is_of_cable => Ok(()),
            Entry::Occupied(_) => {
                Err(name.error(format!("demand {name} is routed twice in one state")).hint("list its flows together"))
            }
            Entry::Vacant(place) => {
                place.insert(routing);
                Ok(())
            }
        }
    }

    pub fn finish(mut self) -> (Solution, Option<String>) {
        self.solution.further.pop_if(|further| further.periods.is_empty());
        let note = (!self.gone.is_empty()).then(|| {
            let links = printable(&some_of(&self.gone, 5));
            format!("the start names links that the network does not have: {links}; their traffic is routed anew")
        });
        (self.solution, note)
    }
}
