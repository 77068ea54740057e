//! What a map picks out.

use std::collections::BTreeMap;

use crate::design::Flow;
use crate::problem::{LinkId, Network, NodeId, Path, Scenario};
use crate::solver::Reason;
use crate::tui::panels::pen::{Dash, Nib, Pen};
use crate::tui::panels::surface::Part;
use crate::tui::state::App;
use crate::tui::theme::{BROKEN, NOTICE, ROUTE, STEP, STRONG};

/// The ends of a group's links are named if it has no more links than this.
const FEW_LINKS: usize = 5;

#[derive(Clone, Copy, PartialEq)]
pub(in crate::tui) enum Role {
    Selected,
    Step,
    Failed,
    Route,
    Changed,
}

impl Role {
    /// Without colour or braille, each role has a character of its own.
    pub(super) fn pen(self, app: &App) -> Pen {
        let (style, character) =
            [(STRONG, '%'), (STEP, '#'), (BROKEN, '!'), (ROUTE, '*'), (NOTICE, '+')][self as usize];
        let has_dots = app.preferences.has_colour && !app.preferences.ascii;
        Pen { nib: if has_dots { Nib::Dots(2, Dash::Solid) } else { Nib::Character(character) }, style }
    }
}

pub(super) struct Group {
    pub role: Role,
    /// What the legend calls it.
    label: &'static str,
    pub links: Vec<LinkId>,
}

/// The first group matters most, and lies on top.
#[derive(Default)]
pub(in crate::tui) struct Marks {
    pub(super) groups: Vec<Group>,
    nodes: Vec<NodeId>,
}

impl Marks {
    pub fn with(mut self, role: Role, label: &'static str, links: impl IntoIterator<Item = LinkId>) -> Self {
        let links: Vec<LinkId> = links.into_iter().collect();
        self.groups.extend((!links.is_empty()).then_some(Group { role, label, links }));
        self
    }

    pub fn with_routes<'a>(self, label: &'static str, paths: impl IntoIterator<Item = &'a Path>) -> Self {
        self.with(Role::Route, label, paths.into_iter().flatten().map(|hop| hop.link()))
    }

    /// Sets apart the links that carry only a part of the demand.
    pub fn with_split(self, flows: &[Flow]) -> Self {
        let mut amounts = BTreeMap::<LinkId, f64>::new();
        for flow in flows {
            flow.path.iter().for_each(|hop| *amounts.entry(hop.link()).or_default() += flow.amount);
        }
        let whole = flows.iter().map(|flow| flow.amount).sum::<f64>() * (1.0 - 1e-9);
        let carrying = |is_whole: bool| {
            amounts.iter().filter(move |&(_, &amount)| (amount >= whole) == is_whole).map(|(&link, _)| link)
        };
        self.with(Role::Route, "all of it", carrying(true)).with(Role::Changed, "a share", carrying(false))
    }

    pub fn with_failure(self, role: Role, label: &'static str, network: &Network, failed: Option<Scenario>) -> Self {
        let cut = network.links().filter(|&link| failed.is_some_and(|failed| network.cuts(failed, link)));
        self.naming(if let Some(Scenario::Node(node)) = failed { Some(node) } else { None }).with(role, label, cut)
    }

    /// Names these nodes before all others.
    pub fn naming(mut self, nodes: impl IntoIterator<Item = NodeId>) -> Self {
        self.nodes.extend(nodes);
        self
    }

    pub fn of_step(app: &App) -> Self {
        Self::default().with_step(app)
    }

    /// The link that the keys act on, and the step on screen.
    pub fn of_selection(app: &App) -> Self {
        let promising = app.study.attempt().map(|attempt| attempt.link);
        let selected = app.selected_link().filter(|&link| Some(link) != promising);
        let node = app.viewport.node.filter(|_| app.selected_link().is_none());
        Self::default().naming(node).with(Role::Selected, "selected", selected).with_step(app)
    }

    fn with_step(self, app: &App) -> Self {
        let (history, network) = (&app.study.history, &app.study.problem().network);
        match (history.placement(), app.study.moment().map(|moment| (moment, &moment.reason))) {
            (Some(placement), _) => self
                .naming([network[placement.demand].source, network[placement.demand].target])
                .with(Role::Step, "bought on", placement.purchases.iter().map(|purchase| purchase.link))
                .with_routes("its path", app.study.routes().flows(placement.demand).iter().map(|flow| &flow.path)),
            (_, Some((_, Reason::Muc(attempt)))) => {
                self.with(Role::Step, "promising", [attempt.link]).with_routes("detour", attempt.route())
            }
            (_, Some((moment, Reason::Deep(_)))) if !history.is_done() => {
                self.with(Role::Step, "changed", moment.links.iter().map(|changed| changed.link))
            }
            (_, Some((moment, Reason::Metrics { .. }))) if moment.point.step > 0 && !history.is_done() => {
                self.with(Role::Step, "new metric", moment.metrics.iter().map(|&(link, _)| link))
            }
            _ => self,
        }
    }

    pub(super) fn named_nodes(&self, network: &Network) -> Vec<NodeId> {
        let links = self.groups.iter().filter(|group| group.links.len() <= FEW_LINKS).flat_map(|group| &group.links);
        self.nodes.iter().copied().chain(links.flat_map(|&link| <[NodeId; 2]>::from(network.ends(link)))).collect()
    }

    pub(super) fn legend(&self, app: &App) -> Vec<Part> {
        (0..).zip(self.groups.iter().map(|group| group.role.pen(app).key(group.label))).collect()
    }
}
