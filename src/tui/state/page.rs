//! What lies over the view when something is inspected.

use std::cell::Cell;
use std::collections::HashSet;

use crossbeam_channel::Sender;

use super::background::Derived;
use super::listing::{Cursor, Listing};
use super::rows::{BY_LOAD, Crossing, paths_of};
use super::study::Study;
use crate::design::Resizing;
use crate::evaluation::{Evaluation, Hit, Impact};
use crate::problem::{DemandId, LinkId, NodeId, PeriodMap, Scenario};
use crate::report::links::LinkRow;
use crate::tui::action::Motion;

pub(in crate::tui) enum Page {
    Link(LinkPage),
    Node(Box<NodePage>),
    Demand(DemandId, Cursor),
    Failure(FailurePage),
    Log,
    Explanation(Scroll),
    /// The named what-ifs.
    SideBySide(Cursor),
}

pub(in crate::tui) struct LinkPage {
    pub link: LinkId,
    pub resizing: Derived<Resizing>,
    pub loads: Derived<PeriodMap<f64>>,
    pub users: Listing<Crossing>,
}

pub(in crate::tui) struct NodePage {
    pub node: NodeId,
    /// Of its failure.
    pub impact: Derived<Impact>,
    pub links: Listing<LinkRow>,
    /// Those that start or end there.
    pub demands: Listing<DemandId>,
}

pub(in crate::tui) struct FailurePage {
    pub failed: Scenario,
    pub impact: Derived<Impact>,
    pub hits: Listing<Hit>,
}

/// The first line in sight of a text. Only drawing knows how many lines there are, so drawing keeps it in range.
#[derive(Default)]
pub(in crate::tui) struct Scroll(pub Cell<usize>);

impl Scroll {
    pub fn go(&self, motion: Motion) {
        let mut cursor = Cursor { row: self.0.get(), ..Cursor::default() };
        cursor.go(motion, usize::MAX);
        self.0.set(cursor.row);
    }
}

impl Page {
    pub fn of_link(link: LinkId) -> Self {
        Self::Link(LinkPage {
            link,
            resizing: Derived::default(),
            loads: Derived::default(),
            users: Listing::default(),
        })
    }

    pub fn of_node(node: NodeId) -> Self {
        let mut links = Listing::default();
        links.selection.sort(BY_LOAD);
        Self::Node(Box::new(NodePage { node, impact: Derived::default(), links, demands: Listing::default() }))
    }

    pub fn of_failure(failed: Scenario) -> Self {
        Self::Failure(FailurePage { failed, impact: Derived::default(), hits: Listing::default() })
    }

    pub fn is_working(&self) -> bool {
        match self {
            Self::Link(page) => page.resizing.is_running() || page.loads.is_running(),
            Self::Node(page) => page.impact.is_running(),
            Self::Failure(page) => page.impact.is_running(),
            _ => false,
        }
    }

    pub fn invalidate(&mut self) {
        match self {
            Self::Link(page) => page.users.selection.invalidate(),
            Self::Node(page) => {
                page.links.selection.invalidate();
                page.demands.selection.invalidate();
            }
            Self::Failure(page) => page.hits.selection.invalidate(),
            _ => {}
        }
    }

    pub fn refresh(&mut self, study: &Study) {
        let version = study.version();
        let held = || (study.history.problem().clone(), study.history.design().clone());
        let fail = |failed, is_abandoned| {
            let evaluation = Evaluation::of(study.shown().0, study.shown().1).cancel_on(is_abandoned);
            move |sender: Sender<_>| _ = sender.send(evaluation.impact(failed))
        };
        match self {
            Self::Link(LinkPage { link, resizing, loads, users }) => {
                let link = *link;
                if study.history.problem().network.periods.is_some() {
                    loads.update(study.history.version(), |_| {
                        let (problem, design) = held();
                        move |sender: Sender<_>| _ = sender.send(design.loads_over_time(&problem, link))
                    });
                }
                let work = |_| {
                    let (problem, design) = held();
                    move |sender: Sender<_>| _ = sender.send(Resizing::of(&problem, &design, link))
                };
                if resizing.update(version, work) {
                    users.selection.invalidate();
                }
                users.refresh(study, None, || {
                    crossings(study, link, resizing.value().filter(|_| resizing.is_of(version)))
                });
            }
            Self::Node(page) => {
                let network = &study.problem().network;
                let failed = Scenario::Node(page.node);
                if study.has_design() {
                    page.impact.update(version, |is_abandoned| fail(failed, is_abandoned));
                }
                page.links.refresh(study, None, || {
                    network.cut_by(failed).map(|link| LinkRow::of(&study.evaluation, link)).collect()
                });
                let own = || network.demands.ids().filter(|&demand| failed.takes_an_end_of(&network[demand])).collect();
                page.demands.refresh(study, None, own);
            }
            Self::Failure(FailurePage { failed, impact, hits }) => {
                if impact.update(version, |is_abandoned| fail(*failed, is_abandoned)) {
                    hits.selection.invalidate();
                }
                hits.refresh(study, None, || impact.value().map(|impact| impact.hits.clone()).unwrap_or_default());
            }
            Self::Demand(demand, cursor) => cursor.go(Motion::By(0), paths_of(&study.routes().flows(*demand)).len()),
            Self::Log | Self::Explanation(_) | Self::SideBySide(_) => {}
        }
    }
}

fn crossings(study: &Study, link: LinkId, resizing: Option<&Resizing>) -> Vec<Crossing> {
    let down = resizing.and_then(|resizing| resizing.down.as_ref());
    let in_the_way: HashSet<DemandId> = down.into_iter().flat_map(|down| &down.in_the_way).copied().collect();
    let crossing = |(demand, amount)| Crossing { link, demand, amount, is_in_the_way: in_the_way.contains(&demand) };
    study.routes().crossing(link).into_iter().map(crossing).collect()
}
