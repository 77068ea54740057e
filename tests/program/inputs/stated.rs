//! What the input states holds with no flag, and a flag overrides it.

use crate::common::{Folder, in_project};
use muc::{LinkModel, Network, Setup, Task};

fn cases() -> Folder {
    let folder = Folder::new();
    folder.fetch_all(&in_project("tests/cases/stated"), "");
    folder
}

fn peak(folder: &Folder, arguments: &str) -> f64 {
    folder.json(&format!("route {arguments}"))["peak_usage_percent"].as_f64().unwrap()
}

fn solved(folder: &Folder, arguments: &str) -> serde_json::Value {
    folder.json(&format!("solve {arguments} --iterations 30 --threads 1"))
}

#[test]
fn a_running_network_is_routed_as_its_routers_would() {
    let folder = cases();
    folder.write("shared-names/links.csv", "link,from,to,capacity,metric\nL,A,B,100,10\nL,B,A,100,30\n");
    folder.write("shared-names/demands.csv", "source,target,value\nA,B,60\nB,A,70\n");
    folder.write("costs/links.csv", "from,to,cost,capacity\nA,B,10,100\nB,A,20,100\n");
    folder.write("costs/demands.csv", "source,target,value\nA,B,60\nB,A,70\n");
    let rows = "A,B,100,10,up\nB,A,100,10,down\nA,B,50,10,up\nB,A,50,10,up\n";
    folder.write("one-down/links.csv", format!("from,to,capacity,metric,status\n{rows}"));
    folder.write("one-down/demands.csv", "source,target,value\nA,B,40\n");
    folder.write("one-empty/links.csv", "from,to,capacity,metric\nA,B,,10\nA,B,50,10\n");
    folder.write("one-empty/demands.csv", "source,target,value\nA,B,40\n");
    folder.fetch(folder.path("weight-is-metric/net.csv"), "weights/links.csv");
    folder.fetch(folder.path("weight-is-metric/load.csv"), "weights/demands.csv");
    for (arguments, expected) in [
        ("full-duplex", 60.0),
        ("full-duplex --links undirected", 120.0),
        ("row-per-interface", 120.0),
        ("row-per-interface --links undirected", 60.0),
        ("shared-names", 70.0),
        ("one-down", 80.0),
        ("one-empty", 80.0),
        ("stated-groups --survivability shared", 200.0),
        ("stated-groups --survive links", 80.0),
        ("cost-is-metric", 60.0),
        ("costs", 70.0),
        ("weights", 60.0),
        ("weight-is-metric/net.csv --demands weight-is-metric/load.csv", 60.0),
        ("netbox-circuits/circuits.csv --demands netbox-circuits/load.csv", 30.0),
    ] {
        assert_eq!(peak(&folder, arguments), expected, "{arguments}");
    }
    folder.fails(0, "route capacity-unfilled", &["no capacity are down: Ash-Birch"]);
    folder.fails(0, "route netbox-circuits/circuits.csv", &["no target for DIA-1"]);
}

#[test]
fn a_design_counts_all_that_is_stated_and_so_does_that_of_an_export() {
    let folder = cases();
    for (place, (network, flags, new_money)) in [
        ("row-per-direction", "--survivability shared", 700.0),
        ("own-metrics", "", 1000.0),
        ("own-metrics", "--routing ecmp", 0.0),
        ("own-metrics", "--routing continuous", 0.0),
        ("srlg", "--survivability shared", 600.0),
        ("srlg", "--survive links", 200.0),
        ("srlg", "", 100.0),
        ("setup-cost", "", 500.0),
        ("setup-cost", "--model U-U-M-N-C-A-N-N", 200.0),
        ("max-hops", "", 500.0),
        ("max-hops", "--model U-U-M-N-C-A-N-N", 200.0),
        ("directed-graph/net.json", "", 200.0),
        ("directed-graph/net.json", "--links undirected", 100.0),
        ("owned", "--start owned/today.txt --scale-demands 1.5", 100.0),
        ("owned", "--start owned/today.txt --scale-demands 1.5 --no-keep", 250.0),
    ]
    .into_iter()
    .enumerate()
    {
        let exports = ["/", ".xlsx", ".txt", ".xml"].map(|ending| format!("again{place}{ending}"));
        folder.ok(&format!("export {network} -o {}", exports.join(" -o ")));
        for network in exports.iter().map(String::as_str).chain([network]) {
            assert_eq!(solved(&folder, &format!("{network} {flags}"))["new_money"], new_money, "{network} {flags}");
        }
    }
    assert_eq!(solved(&folder, "row-per-direction --survivability shared --links undirected")["cost"], 200.0);
}

#[test]
fn each_direction_keeps_its_capacity_its_metric_and_its_name_through_an_export() {
    let folder = cases();
    folder.write("rows.csv", "link,source,target,capacity,metric\nup,A,B,40,10\ndown,B,A,100,30\n");
    folder.write(
        "typed.csv",
        "link,source,target,capacity,reverse_capacity,metric,reverse_metric,reverse_link\nup,A,B,40,100,10,30,down\n",
    );
    folder.ok("export rows.csv -o first.txt -o first.xml -o first.xlsx -o first/");
    for (place, network) in ["typed.csv", "first.txt", "first.xml", "first.xlsx", "first"].into_iter().enumerate() {
        folder.ok(&format!("export {network} -o again{place}/"));
        let links = folder.read(&format!("again{place}/links.csv"));
        assert_eq!(links.lines().nth(1), Some("up,A,B,,,40,0,0,0,10,30,100,down"), "{network}");
        folder.fails(0, &format!("describe {network} --forbid down"), &["link up is forbidden", "D-B-M-N-E"]);
        let directed = folder.json(&format!("route {network} --links directed"));
        assert_eq!([0, 1].map(|link| directed["links"][link]["capacity"].as_f64()), [Some(40.0), Some(100.0)]);
    }
}

#[test]
fn a_design_that_names_both_directions_is_a_start() {
    let folder = cases();
    folder.ok("solve row-per-direction --links undirected --survivability shared -o apart.txt");
    assert_eq!(folder.cost("check row-per-direction apart.txt"), 200.0);
    assert_eq!(solved(&folder, "row-per-direction --start apart.txt")["cost"], 100.0);
}

#[test]
fn risk_groups_are_ranked_without_being_survived() {
    let folder = cases();
    let has_group = |command: &str| {
        folder.json(command)["failures"].as_array().unwrap().iter().any(|failure| failure["group"] == "duct")
    };
    folder.ok("solve srlg -o plain.txt");
    assert!(has_group("route stated-groups") && has_group("check srlg plain.txt --failures"));
    assert!(!has_group("route stated-groups --survive links --survivability none"));
    assert_eq!(peak(&folder, "stated-groups"), 40.0);
}

#[test]
fn a_solution_is_checked_under_what_it_names_or_shows() {
    let folder = cases();
    let design = folder.read("check-model/design.txt");
    folder.write("untitled.txt", design.replace("# solution of", "#"));
    folder.fails(1, "check check-model check-model/design.txt", &[]);
    folder.fails(1, "check check-model untitled.txt", &[]);
    folder.ok("check check-model check-model/design.txt --survivability none");

    folder.ok("solve srlg --survive links --max-usage 80 -o links.txt");
    let verdict = folder.json("check srlg links.txt");
    assert_eq!((&verdict["model"], &verdict["rules"]["max_usage"]), (&"U-U-M-N-C-A-N-S".into(), &80.0.into()));
    folder.fails(1, "check srlg links.txt --survive groups", &["duct"]);
    folder.fails(1, "check srlg links.txt --max-usage 40", &[]);

    folder.ok("solve own-metrics --routing continuous -o free.txt -o free.xml");
    folder.ok("solve own-metrics --routing ecmp --iterations 30 -o tuned.txt -o tuned.xml");
    for solution in ["free.txt", "free.xml", "tuned.txt", "tuned.xml"] {
        assert_eq!(folder.cost(&format!("check own-metrics {solution}")), 0.0);
    }
}

#[test]
fn a_start_with_metrics_is_a_running_network() {
    let folder = cases();
    folder.ok("solve owned --routing ecmp --iterations 5 -o today.txt");
    let grown = solved(&folder, "owned --start today.txt --scale-demands 1.5");
    assert_eq!((&grown["model"], &grown["rules"]["max_metric_changes"]), (&"D-B-M-N-E-A-N-N".into(), &0.into()));
}

#[test]
fn a_saved_folder_keeps_its_meaning_and_adopts_no_stray_file() {
    let folder = cases();
    folder.ok("solve srlg --survive links -o saved/");
    folder.ok("solve srlg --survivability shared -o saved/owned.txt");
    let again = solved(&folder, "saved");
    assert_eq!((&again["cost"], &again["new_money"]), (&200.0.into(), &200.0.into()));
    folder.fails(0, "describe saved", &["owned.txt is not used"]);

    folder.ok("solve own-metrics --iterations 5 -o running/");
    assert_eq!(solved(&folder, "running")["cost"], 1000.0);
    assert_eq!(solved(&folder, "running --routing continuous")["cost"], 0.0);
}

#[test]
fn flags_that_contradict_each_other_are_refused_and_idle_ones_are_named() {
    let folder = cases();
    for (command, words) in [
        ("solve owned --start owned/today.txt --keep --no-keep", "--keep cannot go with --no-keep"),
        ("solve owned --forbid L1 --freeze L1=1x40", "both frozen and forbidden"),
        ("solve owned --freeze L1=1x40 --freeze L1=2x10", "cannot go with --freeze"),
        ("solve owned --percentile 95", "only one matrix"),
        ("solve row-per-direction --merge-directions --links directed", "cannot go with directed links"),
        ("route full-duplex --tune --budget 5", "cannot go with a budget"),
    ] {
        folder.fails(2, command, &[words]);
    }
    for (command, flag) in [
        ("route full-duplex", "--asymmetric-metrics"),
        ("route full-duplex --max-metric-changes 0", "--tune"),
        ("route full-duplex", "--max-metric-changes 2"),
        ("route full-duplex", "--prices own-metrics/prices.csv"),
        ("route full-duplex", "--iterations 3"),
        ("solve owned", "--no-keep"),
        ("solve owned", "--setup-costs"),
        ("solve owned", "--hop-limits"),
        ("solve owned", "--merge-directions"),
        ("solve owned -a muc", "--threads 2"),
        ("owned", "--paused"),
        ("export owned -o owned.txt", "--strong"),
        ("export owned -o owned.txt", "--survivability shared"),
    ] {
        let name = flag.split(' ').next().unwrap();
        folder.fails(0, &format!("{command} {flag}"), &[&format!("{name} has no effect")]);
    }
}

#[test]
fn a_network_in_memory_has_the_same_defaults() {
    let folder = cases();
    let network = Network::open(folder.path("cost-is-metric")).unwrap();
    let mut setup = Setup::default();
    setup.task = Task::Route;
    setup.read.give_network("given", network);
    setup.read.demands = vec![folder.path("cost-is-metric/demands.csv")];
    let problem = setup.problem("given").unwrap();
    assert_eq!(muc::solve(&problem, &muc::Options::default()).unwrap().peak_usage(), 60.0);

    let mut setup = Setup::default();
    setup.read.give_network("given", Network::open(folder.path("row-per-interface")).unwrap());
    assert_eq!(setup.problem("given").unwrap().network().list_links().len(), 3);
    setup.read.links = Some(LinkModel::Directed);
    assert_eq!(setup.problem("given").unwrap().network().list_links().len(), 6);
}

#[test]
fn the_screen_opens_a_running_network_as_it_stands_unless_a_design_is_asked_for() {
    let folder = cases();
    let mut setup = Setup::default();
    setup.route_if_running = true;
    let new_money = |setup: &Setup| {
        let job = muc::Job::open(folder.path("own-metrics"), setup, muc::Options::default().iterations(5)).unwrap();
        serde_json::to_value(job.solve().unwrap()).unwrap()["new_money"].as_f64()
    };
    assert_eq!(new_money(&setup), None);
    setup.scale_demands = Some(1.1);
    assert_eq!(new_money(&setup), Some(1000.0));
}
