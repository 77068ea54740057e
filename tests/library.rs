//! The library, as another crate sees it. These tests need no default feature.

use std::ops::ControlFlow;
use std::time::Duration;

use muc::*;

fn triangle() -> NetworkBuilder {
    let link = |name: &str, cost| LinkSpec::new(name, &name[..1], &name[1..]).module(10.0, cost).km(200.0);
    let nodes = Network::builder("triangle").node("A").node("B").node_at("C", 4.9, 52.4);
    nodes.link(link("AB", 1.0)).link(link("BC", 2.0)).link(link("AC", 7.0)).demand(DemandSpec::new("X", "A", "C", 9.0))
}

fn under(rules: Rules) -> Result<Problem, ProblemError> {
    Problem::with_rules(triangle().build().unwrap(), Model::default(), rules)
}

fn solved(rules: Rules) -> Plan {
    solve(&under(rules).unwrap(), &Options::default().threads(1).iterations(50)).unwrap()
}

fn iberia() -> Problem {
    Problem::new(Network::open("iberia").unwrap(), Model::default()).unwrap()
}

#[test]
fn a_network_made_in_code_gives_links_and_flows_by_name() {
    let plan = solved(Rules::default());
    assert_eq!((plan.cost(), plan.lower_bound(), plan.stop_reason()), (3.0, 3.0, StopReason::Optimal));
    let links = plan.links();
    let rows: Vec<_> =
        links.iter().map(|link| (&link.name[..], &link.target[..], link.load, link.capacity, link.cost)).collect();
    assert_eq!(rows, [("AB", "B", 9.0, 10.0, 1.0), ("BC", "C", 9.0, 10.0, 2.0)]);
    assert!(matches!(links[1].modules[..], [InstalledModules { capacity: 10.0, cost: 2.0, count: 1.0, .. }]));
    let [flow] = &plan.flows()[..] else { panic!() };
    assert_eq!((&flow.demand[..], flow.amount, flow.path.join(" "), flow.backups.len()), ("X", 9.0, "AB BC".into(), 0));
    assert_eq!((plan.years(), plan.year(0).unwrap().links(), plan.year(1).is_none()), (1, links, true));
}

#[test]
fn each_rule_changes_the_answer() {
    let none = Rules::default();
    assert_eq!(solved(none.max_usage(80.0)).cost(), 6.0);
    assert_eq!(solved(none.max_delay(1.5)).cost(), 7.0);
    assert!((solved(none.budget(8.0)).demand_scale().unwrap() - 20.0 / 9.0).abs() < 1e-6);

    let plan = solved(none.years(2, 100.0, 50.0));
    assert_eq!((plan.years(), plan.cost()), (2, 3.0 + 3.0 / 1.5));
    assert_eq!([0, 1].map(|year| plan.year(year).unwrap().links()[0].capacity), [10.0, 20.0]);

    let plan = solved(none.survive_nodes());
    assert_eq!(plan.cost(), 10.0);
    for flow in plan.flows() {
        let at_risk = if flow.path == ["AC"] { Failure::Link("AC".into()) } else { Failure::Node("B".into()) };
        assert!(
            flow.backups.iter().any(|backup| backup.failure.as_ref() == Some(&at_risk) && backup.path != flow.path)
        );
    }
}

#[test]
fn faults_have_kinds_and_name_their_part() {
    use ReadErrorKind::*;
    let link = || LinkSpec::new("L", "A", "B");
    let demand = |value| DemandSpec::new("Y", "A", "B", value);
    for (builder, kind, words) in [
        (triangle().node("A"), RepeatedName, "node `A`"),
        (triangle().node_at("D", f64::NAN, 0.0), BadNumber, "node `D`"),
        (triangle().link(LinkSpec::new("L", "A", "Z")), UnknownName, "link `L`: unknown node `Z`"),
        (triangle().link(LinkSpec::new("L", "A", "A")), Other, "to itself"),
        (triangle().link(link().module(0.0, 1.0)), BadNumber, "module capacity"),
        (triangle().link(link().delay(-1.0)), BadNumber, "delay"),
        (triangle().demand(demand(f64::INFINITY)), BadNumber, "demand `Y`"),
        (triangle().demand(demand(1.0).path(["BC"])), Other, "does not join"),
        (Network::builder("empty"), Other, "no links"),
    ] {
        let error = builder.build().unwrap_err();
        assert!(error.kind() == kind && error.line().is_none() && error.to_string().contains(words), "{error:?}");
    }
    let error = Network::parse("file", b"NODES (\nA\nA\n)\nLINKS (\n)\nDEMANDS (\n)\n").unwrap_err();
    assert_eq!((error.kind(), error.line()), (RepeatedName, Some(3)));
    assert_eq!(Network::open("no such network").unwrap_err().kind(), Unreadable);
    assert_eq!(under(Rules::default().max_usage(f64::NAN)).unwrap_err().kind(), ProblemErrorKind::BadRule);
    assert_eq!(under(Rules::default().survive_groups()).unwrap_err().kind(), ProblemErrorKind::Unsuited);
    assert_eq!(under(Rules::default().years(50, 900.0, 0.0)).unwrap_err().kind(), ProblemErrorKind::TooLarge);
    let too_slow = solve(&under(Rules::default().max_delay(0.5)).unwrap(), &Options::default());
    assert!(matches!(too_slow, Err(SolveError::Infeasible(why)) if why.contains("takes 1 ms")));
}

#[test]
fn mucs_savings_add_up_and_each_design_shown_passes_the_check() {
    let problem = iberia();
    let mut first = None;
    let mut saved = 0.0;
    let plan = solve_watching(&problem, &Options::default().algorithm(Algorithm::Muc), |event| {
        let (stage, cost) = *first.get_or_insert((event.stage(), event.cost()));
        if let Some(saving) = event.attempt().and_then(|attempt| attempt.saving) {
            saved += saving;
            let verdict = problem.check(event.plan().solution(Syntax::Xml).unwrap().as_bytes()).unwrap();
            assert!(verdict.is_feasible() && verdict.cost() == event.cost());
        }
        assert!(stage == Stage::Wcs && event.cost() == cost - saved && event.lower_bound() <= event.cost());
        ControlFlow::Continue(())
    });
    assert!(saved > 0.0 && plan.unwrap().cost() == first.unwrap().1 - saved);
}

#[test]
fn a_watcher_stops_any_search_and_is_not_called_again() {
    let options = Options::default().time_limit(Duration::from_secs(100_000));
    for (rules, stage) in [
        (Rules::default(), Stage::Muc),
        (Rules::default(), Stage::Deep),
        (Rules::default().years(3, 20.0, 5.0), Stage::Deep),
        (Rules::default().budget(9e4), Stage::Deep),
    ] {
        let problem = Problem::with_rules(Network::open("usa").unwrap(), Model::default(), rules).unwrap();
        let mut seen = None;
        let plan = solve_watching(&problem, &options, |event| {
            assert!(seen.is_none());
            seen = (event.stage() == stage).then(|| event.cost());
            if seen.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        assert!(seen.is_some() && plan.unwrap().stop_reason() == StopReason::Interrupted);
    }
}

#[test]
fn a_start_is_kept_repaired_or_refused() {
    let good = solve(&iberia(), &Options::default().algorithm(Algorithm::Muc)).unwrap();
    let from_good = Options::default().algorithm(Algorithm::Wcs).start_from(good.solution(Syntax::Native).unwrap());
    assert_eq!(solve(&iberia(), &from_good).unwrap().links(), good.links());

    let roomy =
        Problem::with_rules(Network::open("iberia").unwrap(), Model::default(), Rules::default().max_usage(50.0));
    assert!(
        solve(&roomy.unwrap(), &from_good).unwrap().links().iter().all(|link| link.load <= link.capacity / 2.0 + 1e-6)
    );
    assert_eq!(solve(&under(Rules::default()).unwrap(), &from_good).unwrap().flows()[0].amount, 9.0);
    assert!(matches!(solve(&iberia(), &Options::default().start_from("(")), Err(SolveError::BadStart(_))));
}

#[test]
fn a_network_is_listed_and_saved_and_never_over_its_own_file() {
    let network = triangle().build().unwrap();
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(network.list_nodes()[2].position, Some((4.9, 52.4)));
    assert_eq!((&network.list_links()[2].modules[..], network.list_links()[2].delay), (&[(10.0, 7.0)][..], Some(1.0)));
    for name in ["a.txt", "a.xml", "a.xlsx", "tables"] {
        let path = folder.path().join(name);
        network.save(&path).unwrap();
        let again = Network::open(&path).unwrap();
        assert_eq!((again.list_links(), again.list_demands()), (network.list_links(), network.list_demands()));
        assert!(again.save(&path).unwrap_err().to_string().contains("never overwritten"), "{name}");
    }
    assert!(network.save(folder.path().join("a.lp")).unwrap_err().to_string().contains("needs a model"));
}

#[test]
fn links_are_forbidden_frozen_and_kept_and_the_designs_compared() {
    let problem = under(Rules::default()).unwrap();
    let options = Options::default().threads(1).iterations(5);
    let free = solved(Rules::default());
    let direct = solve(&problem.forbid("AB").unwrap(), &options).unwrap();
    let kept = problem.keep(direct.solution(Syntax::Native).unwrap().as_bytes()).unwrap();
    let frozen = problem.freeze("BC", "2x10").unwrap();
    assert_eq!([&kept, &frozen].map(|problem| solve(problem, &options).unwrap().cost()), [7.0, 5.0]);
    assert!(frozen.forbid("BC").is_err() && problem.forbid("AD").is_err() && problem.scaled(f64::NAN).is_err());

    let changes = Report::of(direct).against("free", &free).unwrap().changes().unwrap();
    assert_eq!((changes.cost_before, changes.cost_after, changes.order_cost, changes.links.len()), (3.0, 7.0, 7.0, 3));
    let other = Problem::new(Network::open("nordic").unwrap(), Model::default()).unwrap();
    assert!(Report::of(solve(&other, &options.algorithm(Algorithm::Wcs)).unwrap()).against("free", &free).is_err());
}

#[test]
fn failures_are_ranked_and_every_report_is_at_hand() {
    let report = Report::of(solved(Rules::default()));
    let failures = serde_json::to_value(report.plan().failures()).unwrap();
    assert_eq!((&failures[0]["link"], &failures[0]["lost"]), (&"AB".into(), &9.0.into()));
    let json: serde_json::Value = serde_json::from_slice(&report.render(Format::Json).unwrap()).unwrap();
    assert_eq!((&json["cost"], &json["stop_reason"]), (&3.0.into(), &"optimal".into()));
    assert_eq!(json["stop_reason"], serde_json::to_value(report.plan().stop_reason()).unwrap());
    for (format, start) in [(Format::Page, "<!"), (Format::Map, "<svg"), (Format::Workbook, "PK")] {
        assert!(report.render(format).unwrap().starts_with(start.as_bytes()), "{format:?}");
    }
    assert!(report.summary().contains("cost        3"));
}

#[test]
fn another_thread_cancels_a_search_even_before_it_begins() {
    use std::sync::Arc;
    use std::sync::atomic::{AtomicBool, Ordering};
    let mut setup = Setup::default();
    let flag = Arc::new(AtomicBool::new(false));
    setup.survivability = Some(Survivability::Shared);
    let options = Options::default().threads(1).time_limit(Duration::from_secs(3600)).cancel_on(flag.clone());
    let job = Job::open("usa", &setup, options).unwrap();
    let report = job.solve_watching(|_| {
        std::thread::scope(|scope| _ = scope.spawn(|| flag.store(true, Ordering::Relaxed)));
        ControlFlow::Continue(())
    });
    assert_eq!(report.unwrap().plan().stop_reason(), StopReason::Interrupted);
    assert_eq!(job.solve().unwrap_err().error(), &SolveError::NoneFound);
}
