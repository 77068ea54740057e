use proptest::prelude::*;

use super::*;
use crate::design::Order;
use crate::formats::fingerprint;
use crate::problem::Id;
use crate::testing::{any_problem, any_problem_of_metrics, bundled, seeded, solved};
use crate::{Algorithm, Job, Options, Plan, SolveError};

fn quick() -> Options {
    Options::default().algorithm(Algorithm::Muc).threads(1)
}

/// Some edits, and those that undo them. Sites and links stay, so they have none.
fn random_edit(network: &Network, rng: &mut fastrand::Rng) -> (Vec<Edit>, Option<Edit>) {
    let link = &network[LinkId::at(rng.usize(..network.link_count()))];
    let demand = &network.demands[Id::at(rng.usize(..network.demands.len()))];
    let [source, target] = [demand.source, demand.target].map(|node| network[node].name.to_string());
    let name = demand.name.to_string();
    let value = f64::from(rng.u8(1..30));
    let offer = link.name.to_string();
    let priced = |factor: f64| {
        let modules = link.modules.iter().rev().map(|module| (module.capacity, module.cost * factor)).collect();
        Edit::SetModules { link: offer.clone(), modules }
    };
    let valued = |value| Edit::SetDemand { demand: name.clone(), value };
    let preinstalled = |capacity| Edit::SetPreinstalled { link: offer.clone(), capacity };
    let joined = |source: &str| Edit::AddLink {
        source: source.into(),
        target: target.clone(),
        km: Some(200.0),
        preinstalled: 0.0,
    };
    match rng.u8(..8) {
        0 => (vec![priced(2.0)], Some(priced(1.0))),
        1 => (vec![preinstalled(value)], Some(preinstalled(link.preinstalled))),
        2 => (vec![valued(value)], Some(valued(demand.value))),
        3 => (vec![Edit::ScaleDemands { demands: vec![name.clone()], factor: 1.7 }], Some(valued(demand.value))),
        4 => {
            let added = Edit::RemoveDemand { demand: format!("{source}_{target}") };
            (vec![Edit::AddDemand { source, target, value }], Some(added))
        }
        5 => (vec![Edit::RemoveDemand { demand: name }], None),
        6 => (vec![joined(&source)], None),
        _ => (vec![Edit::AddSite { name: "New site".into(), position: Some((3.0, 4.0)) }, joined("New site")], None),
    }
}

/// A solved problem that owns its design and has a link frozen.
fn owning_its_design(problem: &Problem) -> Option<(Problem, Plan)> {
    let plan = solved(problem, &quick())?;
    let modules = plan.design.modules.clone();
    let first = LinkId::at(0);
    let owner = problem.owning(modules.clone(), plan.design.routing.metrics()).unwrap();
    Some((owner.restricted(first, Restriction::Frozen(modules[first].clone())), plan))
}

fn sizes(modules: &Modules) -> Vec<(f64, f64)> {
    modules.iter().map(|(module, count)| (module.capacity, count)).collect()
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn an_edit_carries_all_that_was_decided_and_can_be_undone(problem in any_problem(), seed: u64) {
        let Some((problem, plan)) = owning_its_design(&problem) else { return Err(TestCaseError::reject("no design")) };
        let (edits, undo) = random_edit(&problem.network, &mut fastrand::Rng::with_seed(seed));
        let edited = match problem.edit(&edits) {
            Err(error) if error.to_string().contains("lists none") => return Err(TestCaseError::reject("no paths")),
            edited => edited.unwrap(),
        };
        let ids = Renumbering::between(&problem.network, &edited.network);
        let carried = ids.design(&plan.design, &edited);
        for link in problem.links() {
            let same = ids.links[link].unwrap();
            prop_assert_eq!(&problem.network[link].name, &edited.network[same].name);
            prop_assert_eq!(sizes(&problem.existing.owned[link]), sizes(&edited.existing.owned[same]));
        }
        prop_assert!(matches!(&edited.restrictions[LinkId::at(0)], Restriction::Frozen(held) if *held == carried.modules[LinkId::at(0)]));
        prop_assert!(Order::of(&edited, &carried).links.is_empty());
        for (demand, same) in ids.demands.iter().filter_map(|(demand, same)| Some((demand, (*same)?))) {
            prop_assert_eq!(&plan.design.flows(&problem)[demand], &carried.flows(&edited)[same]);
        }
        let is_removal = matches!(edits[0], Edit::RemoveDemand { .. });
        prop_assert_eq!(ids.demands.values().flatten().count() + usize::from(is_removal), problem.network.demands.len());
        let undone = undo.map(|undo| edited.edit(&[undo]).unwrap());
        let back = undone.as_ref().unwrap_or(&problem);
        prop_assert_eq!(fingerprint(&back.network), fingerprint(&problem.network));
        let returned = Renumbering::between(&edited.network, &back.network).design(&carried, back);
        prop_assert!(is_removal || returned == *plan.design);
    }

    #[test]
    fn a_what_if_ends_in_a_checked_design_that_is_no_dearer_if_nothing_was_taken(
        problem in prop_oneof![3 => any_problem(), 1 => any_problem_of_metrics()],
        seed: u64,
    ) {
        let Ok(plan) = crate::solve(&problem, &quick()) else { return Err(TestCaseError::reject("no design")) };
        let edits = random_edit(&problem.network, &mut fastrand::Rng::with_seed(seed)).0;
        let Ok(job) = Job::new(problem, quick()).what_if(&edits, &plan) else { return Err(TestCaseError::reject("no paths")) };
        // A new link can make it possible, and so necessary, to protect more.
        let only_helps = matches!(edits[0], Edit::RemoveDemand { .. })
            || matches!(edits[0], Edit::AddLink { .. } | Edit::AddSite { .. }) && !job.problem().rules.where_possible;
        match job.solve() {
            Ok(report) => {
                let after = report.plan();
                prop_assert!(after.design.checked_cost(job.problem()).is_some());
                prop_assert!(!only_helps || after.cost() <= plan.cost() * (1.0 + 1e-9));
                prop_assert!((report.changes().unwrap().cost_before - plan.cost()).abs() <= 1e-9 * plan.cost());
            }
            Err(unsolved) => prop_assert!(!only_helps && !matches!(unsolved.error(), SolveError::BadStart(_))),
        }
    }
}

#[test]
fn an_edit_that_makes_no_sense_is_refused_with_its_cause() {
    let (problem, _) = owning_its_design(&bundled("nordic")).unwrap();
    let owned = problem.links().find(|&link| !problem.existing.owned[link].is_empty()).unwrap();
    let link = problem.network[owned].name.to_string();
    let node = problem.network[NodeId::at(0)].name.to_string();
    let cases = [
        (Edit::AddSite { name: node.to_uppercase(), position: None }, "a name that no node has"),
        (Edit::AddSite { name: "Pole".into(), position: Some((0.0, 91.0)) }, "a latitude from -90 to 90"),
        (
            Edit::AddLink { source: node.clone(), target: node.clone(), km: None, preinstalled: 0.0 },
            "two different nodes",
        ),
        (Edit::AddDemand { source: node, target: "Atlantis".into(), value: 1.0 }, "has no node `Atlantis`"),
        (Edit::SetModules { link: link.clone(), modules: vec![(7.0, 1.0)] }, "must stay on offer"),
        (Edit::SetModules { link: link.clone(), modules: vec![(7.0, 1.0), (7.0, 2.0)] }, "each of another capacity"),
        (Edit::SetPreinstalled { link, capacity: f64::NAN }, "must be 0 or more"),
        (Edit::RemoveDemand { demand: "none".into() }, "has no demand"),
    ];
    for (edit, cause) in cases {
        let error = problem.edit(&[edit]).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}
