//! Tests on SNDlib's own files, which are read from the folder in `SNDLIB_DIR`. They run only when asked:
//! `SNDLIB_DIR=FOLDER cargo test -- --include-ignored`.

use std::path::{Path, PathBuf};

use crate::common::{Folder, in_project};

fn sndlib() -> PathBuf {
    in_project("").join(std::env::var_os("SNDLIB_DIR").expect("SNDLIB_DIR must name the folder of SNDlib's files"))
}

fn files_in(folder: &Path) -> Vec<PathBuf> {
    let mut files: Vec<_> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    files.sort();
    files
}

/// Checks `solution.txt` against `network.txt`, also with the script in `SNDLIB_CHECKER` if there is one.
fn assert_accepted(folder: &Folder, model: &str, cost: f64) {
    assert!((folder.cost(&format!("check network.txt solution.txt -m {model}")) - cost).abs() < 0.011);
    if let Some(script) = std::env::var_os("SNDLIB_CHECKER") {
        let mut command = std::process::Command::new("python3");
        let output = command
            .arg(in_project("").join(script))
            .args(["network.txt", model, "solution.txt"])
            .current_dir(folder.path(""))
            .output()
            .unwrap();
        assert!(output.status.success(), "{output:?}");
        let theirs: f64 = String::from_utf8(output.stdout).unwrap().split_whitespace().last().unwrap().parse().unwrap();
        assert!((theirs - cost).abs() < 0.011, "{theirs} against {cost}");
    }
}

#[test]
#[ignore = "needs SNDLIB_DIR"]
fn every_benchmark_problem_gives_the_same_checked_design_from_either_format() {
    let sndlib = sndlib();
    let (folder, table) = (Folder::new(), std::fs::read_to_string(in_project("tools/benchmark.tsv")).unwrap());
    for (name, model) in
        table.lines().filter_map(|line| line.strip_prefix("sndlib\t")?.split('\t').next()?.split_once("--"))
    {
        folder.fetch(sndlib.join(format!("native/{name}.txt")), "network.txt");
        folder.fetch(sndlib.join(format!("xml/{name}.xml")), "network.xml");
        let [from_xml, from_native] = ["xml", "txt"]
            .map(|format| folder.json(&format!("solve network.{format} -m {model} -a muc -o solution.txt")));
        assert!(from_xml["gap_percent"].as_f64() >= Some(0.0), "{name} is not in the catalogue");
        assert_eq!(
            (&from_xml["cost"], &from_xml["best_known"]),
            (&from_native["cost"], &from_native["best_known"]),
            "{name}"
        );
        assert_accepted(&folder, model, from_native["cost"].as_f64().unwrap());
    }
}

#[test]
#[ignore = "needs SNDLIB_DIR, and Canad's problems beside it"]
fn canads_problems_are_in_the_catalogue_and_an_easy_one_is_proven() {
    let canad = sndlib().join("../canad");
    let folder = Folder::new();
    for file in ["C", "CPlus"].iter().flat_map(|set| files_in(&canad.join(set))) {
        folder.fetch(&file, &format!("set/{}", file.file_name().unwrap().display()));
    }
    let runs = folder.json("bench set -a wcs")["runs"].as_array().unwrap().clone();
    assert_eq!(runs.iter().filter(|run| run["gap_percent"].as_f64() >= Some(0.0)).count(), 43);
    let result = folder.json("solve set/c33.dow --threads 1 --iterations 3000");
    assert_eq!((&result["cost"], &result["stop_reason"]), (&423848.0.into(), &"optimal".into()));
}

#[test]
#[ignore = "needs SNDLIB_DIR"]
fn muc_is_at_least_as_good_as_in_the_paper() {
    let sndlib = sndlib();
    for (names, papers_gap) in [(&["france", "germany50"][..], 6.23), (&["polska", "pioro40", "atlanta"], 3.22)] {
        let folder = Folder::new();
        names
            .iter()
            .for_each(|name| folder.fetch(sndlib.join(format!("native/{name}.txt")), &format!("set/{name}.txt")));
        assert!(folder.json("bench set -a muc")["mean_gap_percent"].as_f64().unwrap() <= papers_gap);
    }
}

#[test]
#[ignore = "needs SNDLIB_DIR"]
fn conversions_lose_nothing() {
    let sndlib = sndlib();
    let networks = files_in(&sndlib.join("native"));
    assert_eq!(networks.len(), 26);
    for network in networks {
        let folder = Folder::new();
        folder.fetch(&network, "original.txt");
        for conversion in ["original.txt -o first.txt -o second.xml", "second.xml -o sheets", "sheets -o last.txt"] {
            folder.ok(&format!("export {conversion}"));
        }
        assert!(folder.read("first.txt").lines().skip(2).eq(folder.read("last.txt").lines().skip(2)), "{network:?}");
    }
}

#[test]
#[ignore = "needs SNDLIB_DIR"]
fn polska_as_csv_is_solved_to_its_optimum() {
    let sndlib = sndlib();
    let folder = Folder::new();
    folder.fetch(sndlib.join("native/polska.txt"), "polska.txt");
    folder.ok("export polska.txt -o sheets");
    let result = folder.json("solve sheets --threads 1 --iterations 3000");
    assert_eq!((&result["cost"], &result["stop_reason"]), (&23619.0.into(), &"optimal".into()));
}

#[test]
#[ignore = "needs SNDLIB_DIR"]
fn other_peoples_files_are_read() {
    let sndlib = sndlib();
    let folder = Folder::new();
    for format in ["txt", "xml"] {
        ["network", "model", "solution"]
            .iter()
            .for_each(|kind| folder.fetch(sndlib.join(format!("example/{kind}.{format}")), kind));
        assert_eq!(folder.cost("check network solution --model model"), 14090.0);
        assert!(folder.cost("solve network --model model --start solution --iterations 2") <= 14090.0);
        folder.fails(2, "solve model", &["this is a model"]);
        folder.fails(2, "solve solution", &["this is a solution"]);
    }
    folder.fetch(sndlib.join("native/polska.txt"), "polska.txt");
    for model in files_in(&sndlib.join("models")) {
        folder.fetch(&model, "model");
        assert!(
            folder
                .run("solve polska.txt --model model -a wcs --json")
                .output
                .contains(model.file_stem().unwrap().to_str().unwrap())
        );
    }
    for edited in files_in(&sndlib.join("wild")) {
        folder.fetch(&edited, "edited");
        assert!(folder.cost("solve edited -a wcs") > 0.0, "{edited:?}");
    }
    for matrix in files_in(&sndlib.join("matrices")) {
        let name = matrix.file_name().unwrap().to_str().unwrap().split('-').nth(1).unwrap();
        folder.fetch(sndlib.join(format!("native/{name}.txt")), "network.txt");
        folder.fetch(&matrix, "matrix.xml");
        folder.fails(2, "solve matrix.xml", &["no links", "--demands"]);
        match name {
            "geant" => folder.fails(2, "solve network.txt --demands matrix.xml", &["matrix.xml", "empty"]),
            _ => assert!(folder.json("solve network.txt --demands matrix.xml --iterations 2")["best_known"].is_null()),
        }
    }
}

#[test]
#[ignore = "needs SNDLIB_DIR"]
fn a_seeded_sample_of_the_official_problems_is_decided() {
    let sndlib = sndlib();
    let (folder, problems) = (Folder::new(), std::fs::read_to_string(sndlib.join("problems.txt")).unwrap());
    // In two networks, some demand has no two listed paths without a link in common. All other problems have designs.
    let has_no_design = |problem: &&str| {
        (problem.starts_with("polska--") || problem.starts_with("pioro40--"))
            && problem.contains("-S-E-")
            && problem.ends_with("-P")
    };
    let (impossible, possible): (Vec<_>, Vec<_>) = problems.lines().partition(has_no_design);
    assert_eq!(impossible.len(), 16);
    for problem in fastrand::Rng::with_seed(1).choose_multiple(possible, 24).into_iter().chain(impossible) {
        let (name, model) = problem.split_once("--").unwrap();
        folder.fetch(sndlib.join(format!("native/{name}.txt")), "network.txt");
        let ran =
            folder.run(&format!("solve network.txt -m {model} --iterations 3 --threads 1 -o solution.txt --json"));
        let result: serde_json::Value = serde_json::from_str(&ran.output).expect(problem);
        match has_no_design(&problem) {
            true => assert!(
                ran.code == 1
                    && result["stop_reason"] == "infeasible"
                    && ran.output.contains("no two admissible paths"),
                "{problem}: {ran:?}"
            ),
            false => assert_accepted(&folder, model, result["cost"].as_f64().expect(problem)),
        }
    }
}

#[test]
#[ignore = "needs SNDLIB_DIR"]
fn next_hops_are_those_of_real_routers_from_each_input() {
    let case = sndlib().join("../cases/routers");
    let rows = |name: &str| -> Vec<Vec<String>> {
        let text = std::fs::read_to_string(case.join(name)).unwrap();
        text.lines().skip(1).map(|line| line.split(',').map(str::to_owned).collect()).collect()
    };
    let links = rows("links.csv");
    let neighbour = |node: &str, link: &str| {
        links.iter().find(|row| row[0] == link).unwrap()[1..3].iter().find(|end| *end != node).unwrap().clone()
    };
    let mut expected: Vec<[String; 3]> =
        rows("next-hops.csv").iter().map(|row| [row[0].clone(), row[1].clone(), neighbour(&row[0], &row[2])]).collect();
    expected.sort();
    let mut pairs: Vec<String> = expected.iter().map(|[node, target, _]| format!("--paths {node},{target}")).collect();
    pairs.dedup();
    for input in ["links.csv", "ospf.txt", "isis.txt"] {
        let folder = Folder::new();
        folder.fetch(case.join(input), input);
        if input != "links.csv" {
            folder.ok(&format!("export {input} -o sheets"));
            let named = |text: String, router: &Vec<String>| text.replace(&router[0], &router[1]);
            let sheet = rows("routers.csv").iter().fold(folder.read("sheets/links.csv"), named);
            folder.write("links.csv", sheet.replace(",,,0,", ",,,100,"));
        }
        folder.fetch(case.join("demands.csv"), "demands.csv");
        let result = folder.json(&format!("route . --links bidirected {}", pairs.join(" ")));
        let mut found = Vec::new();
        for pair in result["paths"].as_array().unwrap() {
            let text = |value: &serde_json::Value| value.as_str().unwrap().to_owned();
            let first_hops: std::collections::BTreeSet<_> = (pair["paths"].as_array().unwrap().iter())
                .map(|path| (text(&path["links"][0]), text(&path["route"]).split(" → ").nth(1).unwrap().to_owned()))
                .collect();
            found.extend(first_hops.into_iter().map(|(_, next)| [text(&pair["source"]), text(&pair["target"]), next]));
        }
        found.sort();
        assert_eq!(found, expected, "{input}");
        assert_eq!(result["peak_usage_percent"], 82.5, "{input}");
    }
}

#[test]
#[ignore = "needs SNDLIB_DIR"]
fn a_measured_day_gets_the_optimum_of_its_mip() {
    let (sndlib, folder) = (sndlib(), Folder::new());
    folder.fetch(sndlib.join("native/abilene.txt"), "network.txt");
    folder.fetch_all(&sndlib.join("series/abilene-day"), "day/");
    let flags = "--demands day --links bidirected --scale-demands 400";
    let json = folder.json(&format!("solve network.txt {flags} --threads 1 -t 60 -o solution.txt"));
    assert_eq!((json["cost"].as_f64(), json["stop_reason"].as_str()), (Some(66_144.0), Some("optimal")));
    assert_eq!(json["periods"][20]["name"], "20040301-2000");
    assert_eq!(folder.cost(&format!("check network.txt solution.txt {flags}")), 66_144.0);
}
