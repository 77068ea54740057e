//! Stored files open, and JSON fields and flags stay. `released/1` and `released/2` hold files that commits 938eafb and
//! 5424460 wrote, and the flags that they had. `released/3` is of the first release with saved runs and periods. They
//! are never written anew.

use std::mem::discriminant;

use muc::Network;
use serde_json::Value;

use crate::common::{Folder, csv_rows, in_project};

fn released(version: u8) -> Folder {
    let folder = Folder::new();
    folder.fetch_all(&in_project(&format!("tests/released/{version}")), "");
    folder
}

#[test]
fn stored_networks_open_whole() {
    let folder = released(1);
    let records = |text: String| {
        text.lines()
            .filter(|line| !line.starts_with('#'))
            .flat_map(str::split_whitespace)
            .map(String::from)
            .collect::<Vec<_>>()
    };
    for name in ["towns", "paths"] {
        for stored in [".txt", ".xml", "/"] {
            folder.ok(&format!("export {name}{stored} -o again.txt"));
            assert_eq!(
                records(folder.read("again.txt")),
                records(folder.read(&format!("{name}.txt"))),
                "{name}{stored}"
            );
        }
    }
}

#[test]
fn stored_solutions_pass_the_check_and_serve_as_starts() {
    let folder = released(1);
    for (name, model, cost) in [("towns", "U-U-M-Y-C-A-N-S", 269.25), ("paths", "U-U-M-N-S-E-N-P", 200.649)] {
        for (network, solution) in [(".txt", "xml"), (".xml", "txt"), ("/", "txt")] {
            let network = format!("{name}{network} -m {model}");
            let solution = format!("{name}-solution.{solution}");
            for command in [format!("check {network} {solution}"), format!("solve {network} -a wcs --start {solution}")]
            {
                assert!((folder.cost(&command) - cost).abs() < 1e-9, "{command}");
            }
        }
    }
}

/// What the JSON of a command must have in common with the stored one.
#[derive(Clone, Copy, PartialEq)]
enum Same {
    /// Every field and its type. A search may find another design than it did.
    Fields,
    /// Their values too, but for times and sentences.
    Values,
}

fn assert_holds(now: &Value, then: &Value, field: &str, same: Same) {
    let may_differ =
        same == Same::Fields || field.starts_with("seconds") || ["message", "notes", "violations"].contains(&field);
    match (now, then) {
        (Value::Object(now), Value::Object(then)) => {
            for (field, value) in then {
                assert_holds(now.get(field).expect(field), value, field, same);
            }
        }
        (Value::Array(now), Value::Array(then)) => {
            assert!(now.len() == then.len() || same == Same::Fields && !now.is_empty(), "{field}");
            for (now, then) in now.iter().zip(then) {
                assert_holds(now, then, field, same);
            }
        }
        (Value::Number(now), Value::Number(then)) => {
            let is_near = (now.as_f64().unwrap() - then.as_f64().unwrap()).abs() < 1e-4;
            assert!(now.is_f64() == then.is_f64() && (is_near || may_differ), "{field}: {now}, not {then}");
        }
        _ if may_differ => assert_eq!(discriminant(now), discriminant(then), "{field}"),
        _ => assert_eq!(now, then, "{field}"),
    }
}

fn assert_json_holds(folder: &Folder, stored: &str, now: &Value, same: Same) {
    let then = serde_json::from_str(&folder.read(&format!("{stored}.json"))).unwrap();
    assert_holds(now, &then, stored, same);
}

#[test]
fn json_fields_the_traces_columns_and_exit_codes_stay() {
    let folder = released(1);
    for (stored, code, same, command) in [
        ("solve", 0, Same::Fields, "solve towns.txt -m U-U-M-Y-C-A-N-S -a muc --best-known 260 --trace again.csv"),
        ("infeasible", 1, Same::Values, "solve towns.txt --forbid L2 --forbid L3"),
        ("check", 0, Same::Values, "check towns.txt unprotected.txt --failures"),
        ("rejected", 1, Same::Values, "check towns.txt unprotected.txt --survivability shared"),
        ("bench", 0, Same::Fields, "bench towns.txt -a muc"),
    ] {
        let ran = folder.run(&format!("{command} --json"));
        assert_json_holds(&folder, stored, &serde_json::from_str(&ran.output).unwrap(), same);
        assert_eq!(ran.code, code, "{command}");
    }
    let [now, then] = ["again.csv", "trace.csv"].map(|name| csv_rows(&folder.read(name)).remove(0));
    for column in then.keys() {
        assert!(now.contains_key(column), "{column}");
    }
    for column in ["step", "stage", "iteration"] {
        assert_eq!(now[column], then[column]);
    }
    folder.fails(2, "solve trace.csv", &["error: "]);
}

#[test]
fn the_second_versions_files_open_whole_and_its_json_fields_stay() {
    const RULES: &str = "--survive nodes,groups --max-usage 80";
    let folder = released(2);
    folder.ok("export ducts.txt -o first.txt");
    for stored in ["ducts.txt", "ducts.xml", "ducts.xlsx", "ducts/"] {
        folder.ok(&format!("export {stored} -o again.txt"));
        let [first, again] = ["first.txt", "again.txt"].map(|name| Network::open(folder.path(name)).unwrap());
        assert_eq!((again.list_links(), again.list_demands()), (first.list_links(), first.list_demands()), "{stored}");
        assert!(again.list_links().iter().any(|link| !link.risk_groups.is_empty() && link.delay.is_some()));
        for solution in ["robust.txt", "robust.xml"] {
            assert_eq!(folder.cost(&format!("check {stored} {solution} {RULES}")), 252.0);
        }
    }
    for (stored, same, command) in [
        ("robust", Same::Fields, format!("solve ducts.txt {RULES} -a muc")),
        ("budget", Same::Fields, "solve ducts.txt --budget 100 -a muc".into()),
        ("plan", Same::Fields, "plan ducts.txt --years 2 --growth 50 --discount 10 -a muc".into()),
        ("check", Same::Values, format!("check ducts.txt robust.txt {RULES} --failures")),
        ("budget-check", Same::Values, "check ducts.txt budget.txt --budget 100".into()),
        ("start", Same::Fields, "solve ducts.txt --start robust.txt --keep --scale-demands 2 -a muc".into()),
    ] {
        assert_json_holds(&folder, stored, &folder.json(&command), same);
    }
}

#[test]
fn the_third_versions_runs_replay_and_its_periods_and_folders_open() {
    let folder = released(3);
    for (stored, same, command) in [
        ("run", Same::Values, "solve ducts.txt --replay run.jsonl"),
        ("plain", Same::Values, "solve ducts.txt --replay plain.jsonl"),
        ("periods", Same::Values, "check ducts.txt periods.txt --demands hours.csv"),
        ("periods", Same::Values, "check ducts.txt periods.xml --demands hours.csv"),
        ("saved", Same::Values, "solve saved -a wcs"),
        ("bench", Same::Fields, "bench ducts.txt -a wcs --link-length cost,hops"),
    ] {
        assert_json_holds(&folder, stored, &folder.json(command), same);
    }
}

#[test]
fn the_third_versions_exports_mean_what_they_did() {
    let folder = released(3);
    for (network, cost) in [
        ("opposed", 200.0),
        ("opposed --survivability shared", 400.0),
        ("opposed.xlsx --survivability shared", 400.0),
        ("opposed.txt --survivability shared", 400.0),
        ("metrics", 0.0),
    ] {
        assert_eq!(folder.cost(&format!("solve {network} --iterations 30")), cost, "{network}");
    }
    folder.ok("export opposed -o again/");
    assert_eq!(folder.cost("solve again --survivability shared --iterations 30"), 400.0);
    assert_eq!(folder.json("route metrics")["peak_usage_percent"], 180.0);
    let grown = folder.json("solve grown -a wcs");
    assert_eq!((&grown["cost"], &grown["new_money"]), (&3000.0.into(), &2000.0.into()));

    folder.write("routers/links.csv", folder.read("routers/links.csv").replace(",,,0,", ",,,100,"));
    folder.write("routers/demands.csv", "source,target,value\nOslo,Bergen,150\n");
    folder.write("routers/prices.csv", "capacity,cost\n100,7\n");
    assert_eq!(folder.cost("solve routers --iterations 30"), 7.0);

    folder.fetch(folder.path("saved/design.txt"), "saved/owned.txt");
    folder.fails(0, "describe saved", &["owned.txt is not used"]);
}

#[test]
fn solutions_keep_their_metrics() {
    let folder = released(3);
    for file in ["metrics.txt", "metrics.xml"] {
        // The network's own metrics overload two links.
        let json =
            folder.json(&format!("check iberian-ring {file} --links bidirected --routing ecmp --asymmetric-metrics"));
        assert_eq!(json["feasible"], true, "{file}");
        assert_eq!(json["statistics"]["working_capacity"], 28.0, "{file}");
    }
}

#[test]
fn a_solution_keeps_its_failures_of_nodes_and_groups() {
    let check = "check ducts.txt periods-failures.xml --demands hours.csv --survive nodes,groups";
    assert_eq!(released(3).cost(check), 244.0);
}

#[test]
fn workbooks_keep_their_metrics_and_periods() {
    let folder = released(3);
    folder.ok("export routers.xlsx -o from-book");
    let links = folder.read("from-book/links.csv");
    assert!(links.contains("metric,reverse_metric"), "{links}");
    assert!(links.contains("L2,León,Vigo,10,20,10,0,0,0,10,15"), "{links}");
    let json = folder.json("solve hours.xlsx -a wcs");
    assert_eq!(json["fingerprint"], "9eefaf6e25b0b6e4");
    assert_eq!(json["periods"][1]["name"], "night");
    assert_eq!(json["periods"][1]["traffic"], 15.0);
}

#[test]
fn a_solution_still_finds_the_periods_that_a_workbooks_dates_name() {
    assert_eq!(released(3).cost("check dated.xlsx dated-solution.txt"), 3.0);
}

#[test]
fn every_flag_is_still_there() {
    let folder = released(1);
    let listed = [1, 2, 3].map(|version| released(version).read("flags.txt")).concat();
    for (command, flags) in listed.lines().filter_map(|line| line.split_once(':')) {
        let help = folder.ok(&format!("{command} -h"));
        let has = |flag| help.split([' ', ',', '\n']).any(|word| word == flag);
        for flag in flags.split_whitespace() {
            assert!(has(flag), "muc {command} {flag}");
        }
    }
    for choices in [
        "--links undirected --capacities modular --routing continuous --survivability none",
        "--links bidirected --capacities single --routing integer --survivability shared",
        "--links directed --capacities linear",
        "--capacities explicit --survivability unrestricted",
        "--routing single-path --survivability dedicated",
    ] {
        folder.ok(&format!("solve paths.txt -a full --iterations 1 {choices}"));
    }
}
