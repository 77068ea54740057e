//! From a plan's trace to a saved run.

use serde_json::{Value, json};

use super::{
    Change, Detail, Detour, Flow, Header, Modules, Move, NamedPath, NamedScenario, Outcome, Placement, Purchase,
    Reason, SecondRoutes, VERSION,
};
use crate::formats::{JsonLines, SavedFlags, fingerprint};
use crate::problem::{self, Hop, LinkId, Network, Scenario};
use crate::run::{Plan, StepRecord};
use crate::{design, solver};

impl Plan {
    pub(crate) fn saved_run(&self) -> Result<String, &'static str> {
        let problem = self.first_problem();
        let trace = &self.trace;
        let rows = self.steps();
        let recorded = trace.recorded.ok_or("the search did not record its steps; name this file as its trace")?;
        let header = Header {
            version: VERSION,
            lines: rows.len(),
            network: problem.network.name.clone(),
            fingerprint: fingerprint(&problem.network),
            scale_demands: problem.growth,
            owns_modules: problem.owns_modules(),
            flags: SavedFlags::of(problem),
            seed: trace.seed.to_string(),
            heuristic: trace.heuristic,
        };
        let line = |(place, row): (usize, &StepRecord)| -> Value {
            let mut line = json!(row);
            if place == 0 {
                line["muc_run"] = json!(header);
            }
            // No bound rises between the steps that are recorded, so each has the place of its number.
            if place < recorded.steps {
                line["detail"] = json!(Writer(&problem.network).detail(&trace.steps[place]));
            }
            line
        };
        Ok(JsonLines::text(rows.iter().enumerate().map(line)))
    }
}

struct Writer<'a>(&'a Network);

fn modules(modules: &problem::Modules) -> Modules {
    modules.iter().map(|(module, count)| [count, module.capacity, module.cost]).collect()
}

impl Writer<'_> {
    fn detail(&self, step: &solver::Step) -> Option<Detail> {
        let reason = match step.reason {
            solver::Reason::Wcs { repaired } => {
                let construction = step.construction.as_ref()?;
                let placements = construction.placements.iter().map(|placement| self.placement(placement)).collect();
                Reason::Wcs { repaired, placements, repair: self.change(&construction.repair) }
            }
            solver::Reason::Start { repaired } => Reason::Start { repaired },
            solver::Reason::Muc(solver::Attempt {
                link,
                has_most_unused,
                unused,
                capacity,
                smaller,
                ref outcome,
                ..
            }) => {
                let link = self.link(link);
                let outcome = self.outcome(outcome);
                Reason::Muc { link, has_most_unused, unused, capacity, smaller, outcome }
            }
            _ => return None,
        };
        Some(Detail { reason, change: self.change(&step.change) })
    }

    fn link(&self, link: LinkId) -> String {
        self.0[link].name.to_string()
    }

    fn links(&self, path: &[Hop]) -> Vec<String> {
        path.iter().map(|hop| self.link(hop.link())).collect()
    }

    fn route(&self, path: &[Hop]) -> NamedPath {
        let ends = [path.first().map(|&hop| self.0.hop_ends(hop).0), path.last().map(|&hop| self.0.hop_ends(hop).1)];
        let [from, to] = ends.map(|node| node.map(|node| self.0[node].name.to_string()).unwrap_or_default());
        NamedPath { from, to, links: self.links(path) }
    }

    fn failure(&self, failed: Option<Scenario>) -> Option<NamedScenario> {
        let name = self.0.name_of(failed?).to_string();
        Some(match failed? {
            Scenario::Link(_) => NamedScenario::Link(name),
            Scenario::Node(_) => NamedScenario::Node(name),
            Scenario::Group(_) => NamedScenario::Group(name),
        })
    }

    fn change(&self, change: &design::Change) -> Change {
        let flow = |flow: &design::Flow| Flow {
            amount: flow.amount,
            path: self.links(&flow.path),
            backups: flow
                .backups
                .iter()
                .map(|backup| (self.failure(backup.failed), self.links(&backup.path)))
                .collect(),
        };
        let flows = change.flows.iter();
        Change {
            modules: change.modules.iter().map(|(link, held)| (self.link(*link), modules(held))).collect(),
            flows: flows.map(|(id, flows)| (self.0[*id].name.to_string(), flows.iter().map(flow).collect())).collect(),
        }
    }

    fn placement(&self, placement: &solver::Placement) -> Placement {
        let purchases = placement.purchases.iter().map(|purchase| {
            let [before, bought, after] = [&purchase.before, &purchase.bought, &purchase.after].map(modules);
            Purchase { link: self.link(purchase.link), lack: purchase.lack, before, bought, after }
        });
        let demand = self.0[placement.demand].name.to_string();
        Placement { demand, cost: placement.cost, purchases: purchases.collect() }
    }

    fn outcome(&self, outcome: &solver::Outcome) -> Outcome {
        match *outcome {
            solver::Outcome::Saved { ref moves, saving } => {
                Outcome::Saved { moves: moves.iter().map(|made| self.made(made)).collect(), saving }
            }
            solver::Outcome::NoSaving { ref tried, extra } => Outcome::NoSaving { tried: self.made(tried), extra },
            solver::Outcome::NoRoom { flow, ref hindrance } => {
                let solver::Hindrance { failed, detour, second_routes } = *hindrance.clone().unwrap_or_default();
                let second_routes = second_routes.map(|routes| match routes {
                    solver::SecondRoutes::TooFew { flow } => SecondRoutes::TooFew { flow },
                    solver::SecondRoutes::TooFull { found } => SecondRoutes::TooFull { found },
                });
                let failed = self.failure(failed);
                let detour = detour.map(|detour| self.detour(detour));
                Outcome::NoRoom { flow, failed, detour, second_routes }
            }
        }
    }

    fn made(&self, made: &solver::Move) -> Move {
        match *made {
            solver::Move::CheaperModules => Move::CheaperModules,
            solver::Move::DeleteModule { flow, ref detour } => Move::DeleteModule { flow, detour: self.route(detour) },
            solver::Move::Demands { demands, ref route } => Move::Demand { demands, route: self.route(route) },
        }
    }

    fn detour(&self, detour: solver::Detour) -> Detour {
        match detour {
            solver::Detour::Missing => Detour::Missing,
            solver::Detour::TooLong(path) => Detour::TooLong(self.route(&path)),
            solver::Detour::Unfit(path) => Detour::Unfit(self.route(&path)),
            solver::Detour::Blocked { path, flow, link, capacity, load } => {
                Detour::Blocked { route: self.route(&path), flow, link: self.link(link), capacity, load }
            }
        }
    }
}
