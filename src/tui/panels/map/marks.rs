//! What a map picks out.

use std::collections::BTreeMap;

use crate::design::Flow;
use crate::problem::{LinkId, Network, NodeId, Path, Scenario};
use crate::solver::{Attempt, Detour, Move, Outcome, Reason};
use crate::tui::panels::pen::{Dash, Nib, Pen};
use crate::tui::panels::surface::Part;
use crate::tui::state::App;
use crate::tui::theme::{ADDED, BROKEN, GIVEN_UP, NOTICE, ROUTE, STEP, STRONG};

/// The ends of a group's links are named if it has no more links than this.
const FEW_LINKS: usize = 5;

#[derive(Clone, Copy, PartialEq)]
pub(in crate::tui) enum Role {
    Selected,
    Step,
    Failed,
    Route,
    Changed,
    /// The path of traffic that no longer arrives.
    Lost,
    Added,
    GivenUp,
    /// Selected, where that must not hide the link's own mark. It covers only the middle of the link.
    Cursor,
}

impl Role {
    /// Without colour or braille, each role has a character of its own.
    pub(super) fn pen(self, app: &App) -> Pen {
        let (style, dash, character) = match self {
            Self::Selected | Self::Cursor => (STRONG, Dash::Solid, '%'),
            Self::Step => (STEP, Dash::Solid, '#'),
            Self::Failed => (BROKEN, Dash::Solid, '!'),
            Self::Route => (ROUTE, Dash::Solid, '*'),
            Self::Changed => (NOTICE, Dash::Solid, '~'),
            Self::Lost => (NOTICE, Dash::Dashed, ':'),
            Self::Added => (ADDED, Dash::Solid, '+'),
            Self::GivenUp => (GIVEN_UP, Dash::Dashed, 'x'),
        };
        let has_dots = app.preferences.has_colour && !app.preferences.ascii;
        Pen { nib: if has_dots { Nib::Dots(2, dash) } else { Nib::Character(character) }, style }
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
    /// The node that is selected.
    pub(super) focus: Option<NodeId>,
    /// The other links are grey, since their colours would be taken for marks.
    pub(super) stand_alone: bool,
}

impl Marks {
    pub fn with(mut self, role: Role, label: &'static str, links: impl IntoIterator<Item = LinkId>) -> Self {
        let links: Vec<LinkId> = links.into_iter().collect();
        if !links.is_empty() {
            self.groups.push(Group { role, label, links });
        }
        self
    }

    pub fn with_routes<'a>(self, label: &'static str, paths: impl IntoIterator<Item = &'a Path>) -> Self {
        self.with(Role::Route, label, paths.into_iter().flatten().map(|hop| hop.link()))
    }

    /// Sets apart the links that carry only a part of the demand.
    pub fn with_split(self, flows: &[Flow]) -> Self {
        let mut amounts = BTreeMap::<LinkId, f64>::new();
        for flow in flows {
            for hop in &flow.path {
                *amounts.entry(hop.link()).or_default() += flow.amount;
            }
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

    pub fn focusing(self, focus: Option<NodeId>) -> Self {
        Self { focus, ..self.naming(focus) }
    }

    pub fn alone() -> Self {
        Self { stand_alone: true, ..Self::default() }
    }

    pub fn of_step(app: &App) -> Self {
        Self { stand_alone: app.is_stepping_muc(), ..Self::default() }.with_step(app)
    }

    /// The link that the keys act on, and the step on screen.
    pub fn of_selection(app: &App) -> Self {
        let promising = app.attempt().map(|attempt| attempt.link);
        let selected = app.selected_link().filter(|&link| Some(link) != promising);
        let node = app.viewport.node.filter(|_| app.selected_link().is_none());
        Self::default().focusing(node).with(Role::Selected, "selected", selected).with_step(app)
    }

    fn with_step(self, app: &App) -> Self {
        let history = &app.study.history;
        let network = &app.study.problem().network;
        match (history.placement(), app.study.moment().map(|moment| (moment, &moment.reason))) {
            _ if !app.tells_step() => self,
            (Some(placement), _) => self
                .naming([network[placement.demand].source, network[placement.demand].target])
                .with(Role::Step, "bought on", placement.purchases.iter().map(|purchase| purchase.link))
                .with_routes("its path", app.study.routes().flows(placement.demand).iter().map(|flow| &flow.path)),
            (_, Some((_, Reason::Muc(attempt)))) => self.with_attempt(attempt),
            (_, Some((moment, Reason::Deep(_)))) => {
                self.with(Role::Step, "changed", moment.links.iter().map(|changed| changed.link))
            }
            (_, Some((moment, Reason::Metrics { .. }))) if moment.point.step > 0 => {
                self.with(Role::Step, "new metric", moment.metrics.iter().map(|&(link, _)| link))
            }
            _ => self,
        }
    }

    /// The route that was taken or tried; or else the best detour, and what blocks it.
    fn with_attempt(self, attempt: &Attempt) -> Self {
        let marks = self.with(Role::Step, "promising", [attempt.link]);
        let made = match &attempt.outcome {
            Outcome::Saved { moves, .. } => moves.last(),
            Outcome::NoSaving { tried, .. } => Some(tried),
            Outcome::NoRoom { hindrance, .. } => {
                let (label, path, blocker) = match hindrance.as_ref().and_then(|hindrance| hindrance.detour.as_ref()) {
                    Some(Detour::TooLong(path)) => ("detour, too long", path, None),
                    Some(Detour::Blocked { path, link, .. }) => ("best detour", path, Some(*link)),
                    Some(Detour::Unfit(path)) => ("best detour", path, None),
                    Some(Detour::Missing) | None => return marks,
                };
                return marks.with(Role::Failed, "blocks", blocker).with(
                    Role::Changed,
                    label,
                    path.iter().map(|hop| hop.link()),
                );
            }
        };
        match made {
            Some(Move::DeleteModule { detour, .. }) => marks.with_routes("detour", [detour]),
            Some(Move::Demands { route, .. }) => marks.with_routes("a new route", [route]),
            Some(Move::CheaperModules) | None => marks,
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
