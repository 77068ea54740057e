//! What has been released keeps working. `released/1` and `released/2` hold files that commits 938eafb and 5424460 wrote,
//! and the flags that they had. `released/3` is of the first release with saved runs and periods. They are never written anew.

use std::process::ExitCode;
use std::time::Duration;

use crate::common::{Folder, in_project};
use muc::{
    Algorithm, Model, ModelError, Network, Options, Plan, Problem, ProblemError, ReadError, SolveError, Syntax, Verdict,
};
use serde_json::Value;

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
            let (network, solution) = (format!("{name}{network} -m {model}"), format!("{name}-solution.{solution}"));
            for command in [format!("check {network} {solution}"), format!("solve {network} -a wcs --start {solution}")]
            {
                assert!((folder.cost(&command) - cost).abs() < 1e-9, "{command}");
            }
        }
    }
}

/// Every field is still there with its value. Only times and sentences may differ, and keep their types.
fn assert_holds(now: &Value, then: &Value, field: &str) {
    match (now, then) {
        (Value::Object(now), Value::Object(then)) => {
            then.iter().for_each(|(field, value)| assert_holds(now.get(field).expect(field), value, field));
        }
        (Value::Array(now), Value::Array(then)) => {
            assert_eq!(now.len(), then.len(), "{field}");
            now.iter().zip(then).for_each(|(now, then)| assert_holds(now, then, field));
        }
        (Value::Number(_), Value::Number(_)) if field.starts_with("seconds") => {}
        (Value::Number(now), Value::Number(then)) => {
            assert!(
                (now.as_f64().unwrap() - then.as_f64().unwrap()).abs() < 1e-4 && now.is_f64() == then.is_f64(),
                "{field}: {now}, not {then}"
            );
        }
        (Value::String(_), Value::String(_)) if ["message", "notes", "violations"].contains(&field) => {}
        _ => assert_eq!(now, then, "{field}"),
    }
}

#[test]
fn json_the_trace_and_exit_codes_are_as_they_were() {
    let folder = released(1);
    for (stored, code, command) in [
        ("solve", 0, "solve towns.txt -m U-U-M-Y-C-A-N-S -a muc --best-known 260 --trace again.csv"),
        ("infeasible", 1, "solve towns.txt --forbid L2 --forbid L3"),
        ("check", 0, "check towns.txt unprotected.txt --failures"),
        ("rejected", 1, "check towns.txt unprotected.txt --survivability shared"),
        ("bench", 0, "bench towns.txt -a muc"),
    ] {
        let ran = folder.run(&format!("{command} --json"));
        let [now, then] =
            [&ran.output, &folder.read(&format!("{stored}.json"))].map(|text| serde_json::from_str(text).unwrap());
        assert_holds(&now, &then, stored);
        assert_eq!(ran.code, code, "{command}");
    }
    let [now, then] = ["again.csv", "trace.csv"].map(|name| folder.read(name));
    assert!(now.starts_with(then.lines().next().unwrap()) && now.lines().nth(1).unwrap().starts_with("0,wcs,0,"));
    folder.fails(2, "solve trace.csv", &["error: "]);
}

#[test]
fn the_second_versions_files_open_whole_and_its_json_is_as_it_was() {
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
    for (stored, command) in [
        ("robust", format!("solve ducts.txt {RULES} -a muc")),
        ("budget", "solve ducts.txt --budget 100 -a muc".into()),
        ("plan", "plan ducts.txt --years 2 --growth 50 --discount 10 -a muc".into()),
        ("check", format!("check ducts.txt robust.txt {RULES} --failures")),
        ("budget-check", "check ducts.txt budget.txt --budget 100".into()),
        ("start", "solve ducts.txt --start robust.txt --keep --scale-demands 2 -a muc".into()),
    ] {
        let then = serde_json::from_str(&folder.read(&format!("{stored}.json"))).unwrap();
        assert_holds(&folder.json(&command), &then, stored);
    }
}

#[test]
fn the_third_versions_runs_replay_and_its_periods_and_folders_open() {
    let folder = released(3);
    for (stored, command) in [
        ("run", "solve ducts.txt --replay run.jsonl"),
        ("plain", "solve ducts.txt --replay plain.jsonl"),
        ("periods", "check ducts.txt periods.txt --demands hours.csv"),
        ("periods", "check ducts.txt periods.xml --demands hours.csv"),
        ("saved", "solve saved -a wcs"),
        ("bench", "bench ducts.txt -a wcs --link-length cost,hops"),
    ] {
        let then = serde_json::from_str(&folder.read(&format!("{stored}.json"))).unwrap();
        assert_holds(&folder.json(command), &then, stored);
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
fn every_flag_is_still_there() {
    let folder = released(1);
    for (command, flags) in [1, 2, 3]
        .map(|version| released(version).read("flags.txt"))
        .concat()
        .lines()
        .filter_map(|line| line.split_once(':'))
    {
        let help = folder.ok(&format!("{command} -h"));
        let has = |flag| help.split([' ', ',', '\n']).any(|word| word == flag);
        flags.split_whitespace().for_each(|flag| assert!(has(flag), "muc {command} {flag}"));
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

#[test]
fn a_program_for_the_first_library_compiles_and_runs() {
    fn is_plain_data<T: Clone + std::fmt::Debug + Send + Sync + 'static>(value: T) -> T {
        value
    }
    let _: fn() -> ExitCode = muc::command_line;
    let network: Result<Network, ReadError> = Network::parse("towns", released(1).read("towns.xml").as_bytes());
    let model: Result<Model, ModelError> = "U-U-M-Y-C-A-N-S".parse();
    assert_eq!(Network::open("nordic").unwrap().name(), "nordic");
    let problem: Result<Problem, ProblemError> =
        Problem::new(is_plain_data(network).unwrap(), is_plain_data(model).unwrap());
    let problem = is_plain_data(problem).unwrap();
    let options = Options::default()
        .algorithm(Algorithm::Full)
        .time_limit(Duration::from_secs(9))
        .iterations(2)
        .seed(3)
        .threads(1);
    let plan: Result<Plan, SolveError> = muc::solve(&problem, &is_plain_data(options));
    let plan = match is_plain_data(plan) {
        Ok(plan) => plan,
        Err(SolveError::Infeasible(why)) => panic!("{}", String::as_str(&why)),
        Err(other) => panic!("{}", other == SolveError::NoneFound),
    };
    for syntax in [Syntax::Native, Syntax::Xml] {
        let verdict: Verdict = is_plain_data(problem.check(plan.solution(syntax).unwrap().as_bytes())).unwrap();
        let violations = verdict.details();
        assert!(
            verdict.is_feasible()
                && violations.is_empty()
                && verdict.cost() == 269.25
                && plan.lower_bound() <= plan.cost()
        );
    }
}
