//! Each reason for which the independent check rejects a solution.

use super::ViolationKind::{self, *};
use super::{Design, Routing};
use crate::problem::{Id, LinkId, MetricPair, Restriction};
use crate::{DemandSpec, LinkSpec, Network, Problem, Rules};

/// One demand of 8 from A to C, with three ways: direct, by B, and by D. AC and AB share a duct.
fn network() -> Network {
    let link = |name: &str| LinkSpec::new(name, &name[..1], &name[1..]).module(10.0, 1.0).module(40.0, 3.0).delay(1.0);
    let links = [
        link("AC").risk_group("duct"),
        link("AB").risk_group("duct"),
        link("BC"),
        link("AD"),
        link("DC").preinstalled(5.0, 0.0),
    ];
    let nodes = ["A", "B", "C", "D"].into_iter().fold(Network::builder("kite"), |builder, name| builder.node(name));
    let demand = DemandSpec::new("X", "A", "C", 8.0).max_hops(1).path(["AC"]);
    links.into_iter().fold(nodes, |builder, link| builder.link(link)).demand(demand).build().unwrap()
}

/// Each link has a module of 10, unless `changed` gives it others, or `-` to leave it out. A state is `NAME=flows`.
fn solution(changed: &str, states: &str) -> String {
    let configuration = |link: &str| match changed.strip_prefix(link).map(str::trim) {
        Some("-") => String::new(),
        Some(modules) => format!("{link} ( {modules} )\n"),
        None => format!("{link} ( 10 1 {} )\n", if link == "DC" { "5 1" } else { "" }),
    };
    let states = states.split(';').filter_map(|state| state.split_once('='));
    let states: String = states
        .map(|(name, flows)| {
            format!("ROUTINGS {} (\nX (\n{}\n)\n)\n", name.replace("NOS", ""), flows.replace(") ", ")\n"))
        })
        .collect();
    let links = ["AC", "AB", "BC", "AD", "DC"].map(configuration).concat();
    format!("LINK-CONFIGURATIONS (\n{links})\n{states}")
}

fn under(model: &str, rules: Rules) -> Problem {
    Problem::with_rules(Network { is_sndlib: true, ..network() }, model.parse().unwrap(), rules).unwrap()
}

/// Each row is a solution that breaks just one rule, and the nearest one that breaks none.
#[test]
fn each_broken_rule_is_found_and_its_neighbour_accepted() {
    let none = Rules::default();
    let model = |code: &str| under(code, Rules::default());
    let plain = || model("UUMNCANN");
    let ruled = |rules| under("UUMNCANN", rules);
    let decided = |restriction| plain().restricted(LinkId::at(0), restriction);
    let one_of = |size: usize| [(network()[LinkId::at(0)].modules[size], 1.0)].into_iter().collect();
    const DIRECT: &str = "NOS=8 ( AC )";
    const BY_B: &str = "NOS=8 ( AB BC )";
    const HALVES: &str = "NOS=4 ( AC ) 4 ( AB BC )";
    const SAVED_BY_B: &str = "NOS=8 ( AC ); AC=8 ( AB BC )";
    const SAVED_BY_D: &str = "NOS=8 ( AC ); DEFAULT_BACKUP=8 ( AD DC )";
    type Stated = (&'static str, &'static str);
    #[rustfmt::skip]
    let table: Vec<(ViolationKind, Problem, Stated, Stated)> = vec![
        (Unrouted, plain(), ("", "NOS=7.99 ( AC )"), ("", "NOS=7.9995 ( AC )")),
        (Unrouted, model("UUMNCANU"), ("", DIRECT), ("", SAVED_BY_B)),
        (Unrouted, ruled(none.survive_groups()), ("", SAVED_BY_B), ("", SAVED_BY_D)),
        (Unrouted, ruled(none.survive_nodes()), ("", "NOS=8 ( AB BC ); AB=8 ( AC ); BC=8 ( AC )"), ("", "NOS=8 ( AB BC ); AB=8 ( AC ); BC=8 ( AC ); node:B=8 ( AC )")),
        (Split, model("UUMNSANN"), ("", HALVES), ("", DIRECT)),
        (FractionalFlow, model("UUMNIANN"), ("", "NOS=3.5 ( AC ) 4.5 ( AB BC )"), ("", HALVES)),
        (UsesFailedLink, model("UUMNCANU"), ("", "NOS=8 ( AC ); AC=8 ( AC )"), ("", SAVED_BY_B)),
        (UsesFailedLink, under("UUMNSANP", none.survive_groups()), ("", "NOS=8 ( AC ); DEFAULT_BACKUP=8 ( AB BC )"), ("", SAVED_BY_D)),
        (UnlistedPath, model("UUMNCENN"), ("", BY_B), ("", DIRECT)),
        (TooManyHops, model("UUMNCAYN"), ("", BY_B), ("", DIRECT)),
        (TooSlow, ruled(none.max_delay(1.9)), ("", BY_B), ("", DIRECT)),
        (UnconfiguredLink, plain(), ("AB -", "NOS=8 ( AC ) 0.0001 ( AB BC )"), ("AB -", DIRECT)),
        (BrokenPath, plain(), ("", "NOS=8 ( AB DC )"), ("", "NOS=8 ( BC AB )")),
        (BrokenPath, model("DDMNCANN"), ("", "NOS=8 ( BC AB )"), ("", BY_B)),
        (SeveralBackups, model("UUMNSANP"), ("", "NOS=8 ( AB BC ); AB=8 ( AC ); BC=8 ( AD DC )"), ("", "NOS=8 ( AB BC ); AB=8 ( AC ); BC=8 ( AC )")),
        (SparedPathMoved, model("UUMNCANS"), ("", "NOS=8 ( AC ); AC=8 ( AB BC ); BC=8 ( AD DC )"), ("", "NOS=8 ( AC ); AC=8 ( AB BC ); BC=8 ( AC )")),
        (Overloaded, plain(), ("", "NOS=10.01 ( AC )"), ("", "NOS=10 ( AC )")),
        (Overloaded, model("UUMNCANS"), ("DC 5 1", SAVED_BY_D), ("DC 5 1", SAVED_BY_B)),
        (Overloaded, model("UUMNSANP"), ("DC 5 1", SAVED_BY_D), ("", SAVED_BY_D)),
        (OverUsageLimit, ruled(none.max_usage(79.0)), ("", DIRECT), ("", HALVES)),
        (OverUsageLimit, under("UUMNCANU", none.max_usage(60.0)), ("AC 40 1", SAVED_BY_B), ("AC 40 1", "NOS=8 ( AC ); AC=4 ( AB BC ) 4 ( AD DC )")),
        (PreinstalledOmitted, plain(), ("DC 10 1", DIRECT), ("DC 5 1", DIRECT)),
        (ModuleNotOnOffer, plain(), ("AC 20 1", DIRECT), ("AC 40 1", DIRECT)),
        (FractionalModules, plain(), ("AC 10 0.8", DIRECT), ("AC 10 2", DIRECT)),
        (NotSmallestModule, model("UUSNCANN"), ("AC 40 1", DIRECT), ("AC 10 4", DIRECT)),
        (SeveralModules, model("UUENCANN"), ("AC 10 2", DIRECT), ("AC 40 1", DIRECT)),
        (Forbidden, decided(Restriction::Forbidden), ("", BY_B), ("AC", BY_B)),
        (Frozen, decided(Restriction::Frozen(one_of(0))), ("AC 10 1 40 1", DIRECT), ("", DIRECT)),
        (NotKept, decided(Restriction::Kept(one_of(1))), ("AC 10 4", DIRECT), ("AC 10 1 40 1", DIRECT)),
        (OverBudget, ruled(none.budget(5.0)), ("AC 10 2", DIRECT), ("", DIRECT)),
    ];
    assert!((0..=OverBudget as usize).all(|kind| table.iter().any(|row| row.0 as usize == kind)));
    for (kind, problem, broken, sound) in table {
        let [broken, sound] =
            [broken, sound].map(|(changed, states)| problem.check(solution(changed, states).as_bytes()).unwrap());
        assert!(
            !broken.is_feasible() && broken.details().iter().all(|found| found.kind == kind),
            "{kind:?}: {broken:?}"
        );
        assert!(sound.is_feasible(), "{kind:?}: {sound:?}");
    }
}

#[test]
fn only_sndlibs_networks_are_judged_at_sndlibs_tolerance() {
    let nearly = solution("AC", "NOS=7.9991 ( AB BC ) 0.0009 ( AC )");
    for is_sndlib in [true, false] {
        let problem = Problem::new(Network { is_sndlib, ..network() }, Default::default()).unwrap();
        assert_eq!(problem.check(nearly.as_bytes()).unwrap().is_feasible(), is_sndlib);
    }
}

#[test]
fn a_violation_names_its_subject_and_its_failure() {
    let problem = under("UUMNCANS", Rules::default().survive_groups());
    let verdict = problem.check(solution("", "NOS=8 ( AC ); AC=8 ( AB BC )").as_bytes()).unwrap();
    let [found] = verdict.details() else { panic!("{verdict:?}") };
    assert_eq!((&found.subject[..], found.failure.as_deref()), ("X", Some("duct")));
    assert_eq!(found.to_string(), "demand X has only 0 of 8 routed when risk group duct fails");
    assert_eq!(verdict.cost(), 5.0);
}

/// The kite as it runs, with a module of 10 and a metric of 1 on each link.
fn running(rules: Rules) -> (Problem, Design) {
    let problem = under("DBMNEANN", rules);
    let modules = problem.network.per_link(|link| [(problem.network[link].modules[0], 1.0)].into_iter().collect());
    let metrics = problem.network.per_link(|_| Some([1; 2]));
    (problem.owning(modules.clone(), Some(&metrics)).unwrap(), Design { modules, routing: Routing::Metrics(metrics) })
}

#[test]
fn each_broken_rule_on_metrics_is_found_and_its_neighbour_accepted() {
    let none = Rules::default();
    let kinds = |rules: Rules, changes: &[Option<MetricPair>]| {
        let (problem, mut design) = running(rules);
        let Routing::Metrics(metrics) = &mut design.routing else { unreachable!() };
        for (held, &new) in metrics.values_mut().zip(changes) {
            *held = new;
        }
        design.verdict(&problem).details().iter().map(|violation| violation.kind).collect::<Vec<_>>()
    };
    assert_eq!(kinds(none, &[None]), [BadMetric]);
    assert_eq!(kinds(none, &[Some([65_536; 2])]), [BadMetric]);
    assert_eq!(kinds(none, &[Some([65_535; 2])]), []);
    assert_eq!(kinds(none, &[Some([1, 2])]), [BadMetric]);
    assert_eq!(kinds(none.asymmetric_metrics(), &[Some([1, 2])]), []);
    assert_eq!(kinds(none.max_metric_changes(1), &[Some([2; 2]); 2]), [TooManyMetricChanges]);
    assert_eq!(kinds(none.max_metric_changes(2), &[Some([2; 2]); 2]), []);

    let (problem, design) = running(none);
    let with_flows = problem.check(solution("", "NOS=8 ( AC )").as_bytes()).unwrap();
    for verdict in [with_flows, design.verdict(&under("DBMNCANN", none))] {
        assert_eq!(verdict.details()[0].kind, UnsuitedMetrics);
    }
}
