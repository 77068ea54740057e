//! The formulation: module counts for links, and flows on arcs or on listed paths.

use std::collections::BTreeMap;

use super::commodity::{Commodity, MAX_WHOLE_FLOW};
use super::scaling::{SLIGHT, WELL_SCALED, largest_module, scale_of};
use super::{Domain, Linking, Mip, Sense, Terms, VariableId};
use crate::problem::{
    CapacityModel, Demand, Hop, Id, Limits, LinkId, LinkMap, LinkModel, NodeId, PeriodId, Problem, Scenario, Splitting,
    Survivability,
};

const MAX_VARIABLES: usize = 20_000_000;

struct Formulation<'a> {
    problem: &'a Problem,
    linking: Linking,
    mip: Mip,
    /// The load that each link is paid for.
    loads: LinkMap<VariableId>,
    /// The capacity that one unit of a load stands for.
    scale: f64,
    /// Whether the link's setup is paid, where it has one.
    setups: LinkMap<Option<VariableId>>,
    /// Counts of which some must be 1 or more if the link carries anything. Empty where that is not so.
    counts: LinkMap<Vec<VariableId>>,
    /// The modules on offer, each with its usable capacity.
    offers: LinkMap<Terms>,
}

impl Mip {
    /// The program, or why there is none.
    pub fn of(problem: &Problem, linking: Linking) -> Result<Self, String> {
        let model = problem.model;
        let refusal = |why: &str| format!("model {model} cannot be written as a MIP: {why}");
        if let Some(why) = why_unformulated(problem) {
            return Err(refusal(why));
        }
        let commodities = Commodity::all(problem, linking);
        let mut states = vec![None];
        if model.restores() {
            states.extend(problem.scenarios.all.iter().copied().map(Some));
        }
        if states.len() * commodities.len() * problem.network.link_count() * 2 > MAX_VARIABLES {
            return Err(refusal(&format!("it would have more than {MAX_VARIABLES} variables")));
        }
        let mut formulation = Formulation::new(problem, linking, &commodities);
        let one = formulation.mip.variable("one".into(), 0.0, Domain::Real);
        formulation.mip.row(vec![(1.0, one)], Sense::Equal, 1.0);
        for link in problem.links() {
            formulation.equip(link, one);
        }
        for failed in states {
            formulation.route(&commodities, failed);
        }
        for node in problem.network.nodes() {
            formulation.round_up_at(node);
        }
        Ok(formulation.mip)
    }
}

fn why_unformulated(problem: &Problem) -> Option<&'static str> {
    let model = problem.model;
    let has_one_path = model.routing.splitting() == Splitting::Never && model.survivability != Survivability::Dedicated;
    let can_limit_paths = model.listed_paths || has_one_path;
    if problem.network.periods.is_some() {
        Some("periods are not formulated; give one matrix with --demands")
    } else if model.has_metrics() {
        Some("shortest-path routing is not formulated; without it the MIP is the free routing's")
    } else if model.survivability == Survivability::Shared {
        Some("shared path protection needs a variable for every path")
    } else if !can_limit_paths && problem.limits_delay() {
        Some("limits on delay need listed paths, or one path a demand")
    } else if !can_limit_paths && problem.has_limits() {
        Some("hop limits need listed paths, or one path a demand")
    } else if !model.listed_paths && model.survivability == Survivability::Dedicated && problem.rules.survives_groups {
        Some("1+1 protection against risk groups needs listed paths")
    } else if problem.rules.budget.is_some() || problem.rules.horizon.is_some() {
        Some("it has one year's demands as they are, and so no budget and no plan over years")
    } else {
        None
    }
}

impl<'a> Formulation<'a> {
    fn new(problem: &'a Problem, linking: Linking, commodities: &[Commodity]) -> Self {
        let is_integer = problem.model.routing.splitting() == Splitting::WholeUnits;
        let largest = largest_module(problem);
        let mut scale = scale_of(if largest > 0.0 { largest } else { problem.total_traffic() });
        // Whole flows cannot be scaled, and solvers drop a factor that is too small.
        for commodity in commodities.iter().filter(|commodity| is_integer && commodity.is_whole) {
            scale = scale.min(commodity.unit * WELL_SCALED.end);
        }
        let mut remarks: Vec<String> = problem.network.assumptions().map(Into::into).collect();
        if scale != 1.0 {
            remarks.push(format!("loads are in units of {scale}"));
        }
        if is_integer && commodities.iter().any(|commodity| !commodity.is_whole) {
            remarks.push(format!("flows of more than {MAX_WHOLE_FLOW} units need not be whole"));
        }
        let title = format!("{}--{}", problem.network.name, problem.model);
        Self {
            problem,
            linking,
            mip: Mip { title, remarks, ..Mip::default() },
            scale,
            loads: LinkMap::default(),
            setups: LinkMap::default(),
            counts: LinkMap::default(),
            offers: LinkMap::default(),
        }
    }

    /// Adds a link's modules and load. The variable `one` carries the costs that no choice changes.
    fn equip(&mut self, id: LinkId, one: VariableId) {
        let Self { problem, mip, scale, .. } = self;
        let link = &problem.network[id];
        let number = id.position();
        let ground = problem.ladders[id].ground();
        let capacities = problem.model.capacities;
        mip.variables[one.0].cost += ground.cost;
        let is_smallest = |size: f64| link.modules.iter().all(|module| module.capacity >= size);
        let domain = match capacities {
            CapacityModel::Linear => Domain::Real,
            CapacityModel::Explicit => Domain::Binary,
            _ => Domain::Integer,
        };
        let mut bought = Terms::new();
        let can_buy = problem.ladders[id].best_module().is_some();
        for (place, module) in link.modules.iter().enumerate() {
            if can_buy && (capacities != CapacityModel::Single || is_smallest(module.capacity)) {
                let count = mip.variable(format!("modules_{number}_{place}"), module.cost, domain);
                bought.push((-problem.usable(*module).capacity / *scale, count));
            }
        }
        if capacities == CapacityModel::Explicit && bought.len() > 1 {
            mip.row(bought.iter().map(|&(_, count)| (1.0, count)).collect(), Sense::AtMost, 1.0);
        }
        let is_charged = ground.capacity == 0.0 && !bought.is_empty() && problem.fixed_cost(id) > 0.0;
        let setup = is_charged.then(|| mip.variable(format!("open_{number}"), problem.fixed_cost(id), Domain::Binary));
        let needs_a_module = ground.capacity == 0.0 && capacities != CapacityModel::Linear;
        let counts: Vec<VariableId> =
            if needs_a_module { bought.iter().map(|&(_, count)| count).collect() } else { Vec::new() };
        if let Some(setup) = setup
            && needs_a_module
        {
            mip.row(counts.iter().map(|&count| (-1.0, count)).chain([(1.0, setup)]).collect(), Sense::AtMost, 0.0);
        }
        self.setups.push(setup);
        self.counts.push(counts);
        self.offers.push(bought.iter().map(|&(factor, count)| (-factor * *scale, count)).collect());
        let load = mip.variable(format!("load_{number}"), link.routing_cost * *scale, Domain::Real);
        mip.row([bought, vec![(1.0, load)]].concat(), Sense::AtMost, ground.capacity / *scale);
        self.loads.push(load);
    }

    /// Where a slight demand ends beside a large one, solvers take it for a rounding error of that. The node's cut-set
    /// inequality, rounded up to whole modules, does not.
    fn round_up_at(&mut self, node: NodeId) {
        let problem = self.problem;
        let network = &problem.network;
        let ends = |is_leaving: bool| {
            let is_own = move |demand: &&Demand| node == if is_leaving { demand.source } else { demand.target };
            network.demands.values().filter(is_own).map(Demand::traffic).filter(|&traffic| traffic > 0.0)
        };
        let [leaving, arriving] = [true, false].map(|is_leaving| ends(is_leaving).sum::<f64>());
        let traffic =
            if problem.model.links == LinkModel::Bidirected { leaving.max(arriving) } else { leaving + arriving };
        let has_slight = ends(true).chain(ends(false)).any(|own| own < traffic / WELL_SCALED.end);
        let links = || network.cut_by(Scenario::Node(node));
        let offers = || links().flat_map(|link| &self.offers[link]);
        let Some(size) = offers().map(|&(capacity, _)| capacity).reduce(f64::min) else { return };
        if has_slight && problem.model.capacities != CapacityModel::Linear {
            let lacking = traffic - links().map(|link| problem.ladders[link].ground().capacity).sum::<f64>();
            let terms = offers().map(|&(capacity, count)| (-(capacity / size).ceil(), count)).collect();
            self.mip.row(terms, Sense::AtMost, -((lacking - problem.tolerance) / size).ceil());
        }
    }

    /// Routes all traffic in one state.
    fn route(&mut self, commodities: &[Commodity], failed: Option<Scenario>) {
        let problem = self.problem;
        let rows = self.problem.capacity_rows;
        let slight = SLIGHT * largest_module(self.problem);
        let mut traffic: Vec<Terms> = (0..rows.count()).map(|row| vec![(-1.0, self.loads[rows.link(row)])]).collect();
        let state = match failed {
            None => String::new(),
            Some(Scenario::Link(link)) => format!("without{}_", link.position()),
            Some(Scenario::Node(node)) => format!("withoutnode{}_", node.position()),
            Some(Scenario::Group(group)) => format!("withoutgroup{}_", group.position()),
        };
        for (number, commodity) in commodities.iter().enumerate() {
            let Some(commodity) = &commodity.left_in(problem, failed) else { continue };
            let name = format!("flow_{state}{number}");
            let flows = if problem.model.listed_paths {
                self.on_paths(commodity, &name, failed)
            } else {
                self.on_arcs(commodity, &name, failed)
            };
            let mut by_link: BTreeMap<LinkId, Terms> = BTreeMap::new();
            for (hop, flow) in flows {
                traffic[rows.of_hop(hop, PeriodId::FIRST)].push((commodity.unit / self.scale, flow));
                by_link.entry(hop.link()).or_default().push((1.0, flow));
            }
            let units = commodity.units_by_target(problem).values().sum::<f64>();
            let is_tied = self.linking == Linking::Strong || units * commodity.unit < slight;
            for (link, terms) in by_link {
                let counts = if is_tied { &self.counts[link][..] } else { &[] };
                let open = self.setups[link].as_ref().map_or(counts, std::slice::from_ref);
                if !open.is_empty() {
                    let open = open.iter().map(|&open| (-units, open));
                    self.mip.row(terms.iter().copied().chain(open).collect(), Sense::AtMost, 0.0);
                }
                if commodity.keeps_apart(problem, Scenario::Link(link)) {
                    self.mip.row(terms, Sense::AtMost, 1.0);
                }
            }
        }
        for terms in traffic {
            self.mip.row(terms, Sense::AtMost, 0.0);
        }
    }

    fn flow(&mut self, commodity: &Commodity, name: String) -> VariableId {
        let domain = match self.problem.model.routing.splitting() {
            Splitting::WholeUnits if commodity.is_whole => Domain::Integer,
            Splitting::Free | Splitting::WholeUnits => Domain::Real,
            Splitting::Never if self.problem.is_doubled(commodity.demand) => Domain::Integer,
            Splitting::Never => Domain::Binary,
        };
        self.mip.variable(name, 0.0, domain)
    }

    fn on_paths(&mut self, commodity: &Commodity, name: &str, failed: Option<Scenario>) -> Vec<(Hop, VariableId)> {
        let problem = self.problem;
        let mut flows = Vec::new();
        let mut all = Terms::new();
        let mut threatened: BTreeMap<Scenario, Terms> = BTreeMap::new();
        for (number, path) in problem.listed(commodity.demand).iter().enumerate() {
            if path.iter().all(|hop| !problem.is_down(hop.link(), failed)) {
                let flow = self.flow(commodity, format!("{name}_path{number}"));
                flows.extend(path.iter().map(|&hop| (hop, flow)));
                all.push((1.0, flow));
                for threat in problem.threats(commodity.demand, path) {
                    if !matches!(threat, Scenario::Link(_)) {
                        threatened.entry(threat).or_default().push((1.0, flow));
                    }
                }
            }
        }
        if problem.model.survivability == Survivability::Dedicated {
            for paths in threatened.into_values() {
                self.mip.row(paths, Sense::AtMost, 1.0);
            }
        }
        self.mip.row(all, Sense::Equal, commodity.units_by_target(problem).values().sum());
        flows
    }

    fn on_arcs(&mut self, commodity: &Commodity, name: &str, failed: Option<Scenario>) -> Vec<(Hop, VariableId)> {
        let problem = self.problem;
        let network = &problem.network;
        let hops = problem.links().filter(|&link| !problem.is_down(link, failed)).flat_map(Hop::both);
        let hops = hops.filter(|hop| hop.is_forward() || problem.model.links != LinkModel::Directed);
        let way = |hop: Hop| if hop.is_forward() { "along" } else { "against" };
        let flows: Vec<_> = hops
            .map(|hop| (hop, self.flow(commodity, format!("{name}_{}{}", way(hop), hop.link().position()))))
            .collect();
        let mut inflow = network.per_node(|_| Terms::new());
        for &(hop, flow) in &flows {
            let (from, to) = network.hop_ends(hop);
            inflow[from].push((-1.0, flow));
            inflow[to].push((1.0, flow));
        }
        let wanted = commodity.units_by_target(problem);
        for node in network.nodes().filter(|&node| node != network[commodity.demand].source) {
            if problem.scenarios.has_nodes && commodity.keeps_apart(problem, Scenario::Node(node)) {
                let entering = inflow[node].iter().copied().filter(|&(sign, _)| sign > 0.0).collect();
                self.mip.row(entering, Sense::AtMost, 1.0);
            }
            self.mip.row(std::mem::take(&mut inflow[node]), Sense::Equal, wanted.get(&node).copied().unwrap_or(0.0));
        }
        let Limits { hops, delay } = problem.limits(commodity.demand);
        if hops < usize::MAX {
            self.mip.row(flows.iter().map(|&(_, flow)| (1.0, flow)).collect(), Sense::AtMost, hops as f64);
        }
        if delay.is_finite() {
            let delays = flows.iter().map(|&(hop, flow)| (problem.delays[hop.link()], flow)).collect();
            self.mip.row(delays, Sense::AtMost, delay);
        }
        flows
    }
}
