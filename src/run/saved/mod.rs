//! A saved run: the rows of the trace as JSON lines. The first says what was solved, and those of WCS and MUC hold all that
//! the screen shows of them. These types are the file's format, which later releases must read. They go by names, so a
//! network's records may stand in any order.

mod read;
mod write;

pub(crate) use read::SavedRun;
use serde::{Deserialize, Serialize};

use crate::formats::SavedFlags;
use crate::solver::Heuristic;

const VERSION: u32 = 1;

#[derive(Debug, Deserialize, Serialize)]
struct Header {
    version: u32,
    lines: usize,
    network: String,
    fingerprint: String,
    scale_demands: f64,
    owns_modules: bool,
    flags: SavedFlags,
    /// As text, since many readers of JSON round a large number.
    seed: String,
    heuristic: Heuristic,
}

/// What a step has besides its row.
#[derive(Deserialize, Serialize)]
struct Detail {
    reason: Reason,
    change: Change,
}

#[derive(Deserialize, Serialize)]
#[serde(rename_all = "snake_case")]
enum Reason {
    /// `repair` leads from the first design back to the one that WCS left.
    Wcs {
        repaired: bool,
        placements: Vec<Placement>,
        repair: Change,
    },
    Start {
        repaired: bool,
    },
    Muc {
        link: String,
        has_most_unused: bool,
        unused: f64,
        capacity: f64,
        smaller: Option<f64>,
        outcome: Outcome,
    },
}

#[derive(Deserialize, Serialize)]
struct Change {
    modules: Vec<(String, Modules)>,
    flows: Vec<(String, Vec<Flow>)>,
}

/// Each a count, a capacity and a cost.
type Modules = Vec<[f64; 3]>;

#[derive(Deserialize, Serialize)]
struct Flow {
    amount: f64,
    path: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    backups: Vec<(Option<NamedScenario>, Vec<String>)>,
}

#[derive(Deserialize, Serialize)]
#[serde(rename_all = "snake_case")]
enum NamedScenario {
    Link(String),
    Node(String),
    Group(String),
}

#[derive(Deserialize, Serialize)]
struct Placement {
    demand: String,
    cost: f64,
    purchases: Vec<Purchase>,
}

#[derive(Deserialize, Serialize)]
struct Purchase {
    link: String,
    lack: f64,
    before: Modules,
    bought: Modules,
    after: Modules,
}

#[derive(Deserialize, Serialize)]
#[serde(rename_all = "snake_case")]
enum Outcome {
    Saved { moves: Vec<Move>, saving: f64 },
    NoSaving { tried: Move, extra: f64 },
    NoRoom { flow: f64, failed: Option<NamedScenario>, detour: Option<Detour>, second_routes: Option<SecondRoutes> },
}

#[derive(Deserialize, Serialize)]
#[serde(rename_all = "snake_case")]
enum Move {
    CheaperModules,
    DeleteModule { flow: f64, detour: NamedPath },
    Demand { demands: usize, route: NamedPath },
}

#[derive(Deserialize, Serialize)]
#[serde(rename_all = "snake_case")]
enum Detour {
    Missing,
    TooLong(NamedPath),
    Blocked { route: NamedPath, flow: f64, link: String, capacity: f64, load: f64 },
    Unfit(NamedPath),
}

#[derive(Deserialize, Serialize)]
#[serde(rename_all = "snake_case")]
enum SecondRoutes {
    TooFew { flow: f64 },
    TooFull { found: f64 },
}

#[derive(Deserialize, Serialize)]
struct NamedPath {
    from: String,
    to: String,
    links: Vec<String>,
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use proptest::prelude::*;

    use super::*;
    use crate::formats::ReadOptions;
    use crate::run::Options;
    use crate::solver::{Algorithm, DemandOrder, LinkLength, Moves, PromisingLink};
    use crate::testing::{any_problem, seeded, solved};

    fn any_heuristic() -> impl Strategy<Value = Heuristic> {
        use prop::sample::select;
        let orders = select(vec![DemandOrder::File, DemandOrder::Largest, DemandOrder::Smallest, DemandOrder::Random]);
        let lengths = select(vec![LinkLength::Cost, LinkLength::Hops, LinkLength::Km, LinkLength::Marginal]);
        let unused = PromisingLink::MostUnused;
        let used = PromisingLink::LeastUsed;
        let rules = select(vec![unused, used, PromisingLink::MostSaving, PromisingLink::Random]);
        let moves = select(vec![Moves::DeleteFirst, Moves::DemandFirst, Moves::DeleteOnly, Moves::DemandOnly]);
        (orders, lengths, rules, moves).prop_map(|(demand_order, link_length, promising_link, moves)| Heuristic {
            demand_order,
            link_length,
            promising_link,
            moves,
        })
    }

    proptest! {
            #![proptest_config(seeded(300))]
            #[test]
            fn a_run_comes_back_step_for_step(problem in any_problem(), heuristic in any_heuristic(), seed: u64) {
                let mut options = Options::default().algorithm(Algorithm::Muc).heuristic(heuristic).seed(seed).record_steps();
                let plan = solved(&problem, &options);
                prop_assume!(plan.is_some());
                let plan = plan.unwrap();
    let text = plan.saved_run().unwrap();
    let mut files = ReadOptions::default();
                files.give_file("run", text.as_bytes());
                options = SavedRun::open("run".as_ref(), &files).unwrap().replayed(&Arc::new(problem.clone()), options).unwrap();
                let again = crate::solve(&problem, &options).unwrap();
                prop_assert_eq!(&again.trace.steps, &plan.trace.steps);
                prop_assert_eq!((&again.design, again.lower_bound()), (&plan.design, plan.lower_bound()));
            }
        }
}
