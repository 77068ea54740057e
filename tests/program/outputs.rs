//! Outputs harm nothing. Every link and pipe here is made in a temporary folder.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::{Command, Stdio};
use std::time::Duration;

use crate::common::Folder;

fn names_in(folder: &Folder, path: &str) -> Vec<String> {
    let mut names: Vec<_> =
        folder.path(path).read_dir().unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn a_dash_is_standard_output() {
    let folder = Folder::new();
    folder.write("plan", folder.ok("solve nordic -a wcs -o -"));
    folder.write("network", folder.ok("export nordic -o -"));
    assert_eq!(folder.cost("check network plan"), folder.cost("solve nordic -a wcs"));
    assert_eq!(names_in(&folder, ""), ["network", "plan"]);
    folder.fails(2, "solve nordic -o - --json", &["standard output"]);
}

#[test]
fn a_link_is_written_through() {
    let folder = Folder::new();
    folder.write("log", "before\n");
    symlink("log", folder.path("out")).unwrap();
    let log = fs::OpenOptions::new().append(true).open(folder.path("log")).unwrap();
    assert!(folder.command("solve nordic -a wcs -o out").stdout(log).stderr(Stdio::null()).status().unwrap().success());
    assert!(folder.read("log").starts_with("before\n?SNDlib"));

    symlink("not-yet.txt", folder.path("dangling")).unwrap();
    symlink("nowhere/plan.txt", folder.path("lost")).unwrap();
    folder.ok("solve nordic -a wcs -o dangling");
    folder.fails(2, "solve nordic -a wcs -o lost", &["cannot write lost"]);
    assert!(folder.read("not-yet.txt").starts_with("?SNDlib"));
    assert!(["out", "dangling", "lost"].iter().all(|name| folder.path(name).is_symlink()));
}

#[test]
fn one_output_does_not_replace_another_or_change_permissions() {
    let folder = Folder::new();
    folder.fails(2, "solve nordic -t 1000 -o a.csv --trace ./a.csv", &["both name"]);
    folder.write("plan.txt", "old");
    fs::set_permissions(folder.path("plan.txt"), fs::Permissions::from_mode(0o766)).unwrap();
    folder.ok("solve nordic -a wcs -o plan.txt");
    assert_eq!(folder.path("plan.txt").metadata().unwrap().permissions().mode() & 0o777, 0o766);
}

#[test]
fn waiting_for_the_reader_of_a_pipe_can_be_interrupted() {
    let folder = Folder::new();
    assert!(Command::new("mkfifo").arg(folder.path("pipe")).status().unwrap().success());
    let mut child = folder.command("solve nordic -a wcs -o pipe -o plan.txt").stderr(Stdio::null()).spawn().unwrap();
    let has_ended = (0..300).any(|_| {
        std::thread::sleep(Duration::from_millis(100));
        if folder.path("plan.txt").exists() {
            Command::new("sh").args(["-c", &format!("kill -TERM {}", child.id())]).status().unwrap();
        }
        child.try_wait().unwrap().is_some()
    });
    _ = (child.kill(), child.wait());
    assert!(has_ended && folder.read("plan.txt").starts_with("?SNDlib"));
}

#[test]
fn an_export_loses_nothing_and_leaves_a_folder_that_loads() {
    let folder = Folder::new();
    let old = [
        ("meta.csv", "minutes of a meeting\n"),
        ("Paths.csv", "demand,path,link\nD,P,gone\n"),
        ("links.csv", "mine\n"),
    ];
    old.iter().for_each(|(name, text)| folder.write(&format!("net/{name}"), text));

    let script = format!("trap '' XFSZ; ulimit -f 8; exec '{}' export usa -o net", crate::common::MUC);
    assert_eq!(
        Command::new("sh").args(["-c", &script]).current_dir(folder.path("")).output().unwrap().status.code(),
        Some(2)
    );
    assert_eq!((names_in(&folder, "net").len(), &folder.read("net/links.csv")[..]), (3, "mine\n"));

    folder.ok("export nordic -o net");
    let names = names_in(&folder, "net");
    old.iter().for_each(|(name, text)| assert_eq!(folder.read(&format!("net/{name}.bak")), *text));
    assert_eq!(folder.cost("solve net -a wcs"), folder.cost("solve nordic -a wcs"));
    folder.ok("export nordic -o net");
    assert_eq!(names_in(&folder, "net"), names);
}

#[test]
fn a_start_design_is_the_baseline_of_the_report_and_the_order_sheet() {
    use calamine::{Data, Reader, Xlsx, open_workbook};
    let folder = Folder::new();
    folder.write(
        "pair/links.csv",
        "source,target,capacity,cost,preinstalled,routing_cost\nA,B,10,30,4,1\nA,B,40,70,4,1\n",
    );
    folder.write("pair/demands.csv", "source,target,value\nA,B,12\n");
    folder.write("later.csv", "source,target,value\nA,B,36\n");
    assert_eq!(folder.cost("solve pair -o today.txt"), 42.0);
    for growth in ["--scale-demands 3", "--demands later.csv"] {
        let result =
            folder.json(&format!("solve pair --start today.txt --no-keep {growth} -o report.html -o orders.xlsx"));
        let baseline = serde_json::json!({ "name": "today.txt", "cost": 42.0, "links_changed": 1, "order_cost": 70.0 });
        assert_eq!((&result["cost"], &result["baseline"]), (&106.0.into(), &baseline));
        for part in ["<dt>Baseline</dt><dd><b>42.00</b>", "+64.00", "1×40 on 1 link", "Given up", "Pre-installed"] {
            assert!(folder.read("report.html").contains(part), "{part}");
        }
        let mut book: Xlsx<_> = open_workbook(folder.path("orders.xlsx")).unwrap();
        let orders = book.worksheet_range("orders").unwrap();
        let rows: Vec<String> =
            orders.rows().map(|row| row[3..].iter().map(Data::to_string).collect::<Vec<_>>().join(" ")).collect();
        assert_eq!(rows, ["module count price cost", "40 1 70 70", "   70"]);
        assert_eq!(book.worksheet_range("given up").unwrap()[(1, 6)], 30.0);
        assert_eq!(book.worksheet_range("changes").unwrap().height(), 2);
    }
}

#[test]
fn an_xml_solution_shows_other_programs_only_what_the_schema_has() {
    let folder = Folder::new();
    folder.fetch_all(&crate::common::in_project("tests/released/3"), "");
    for (network, flags, own) in [
        ("routers", "--links bidirected --routing ecmp", "<linkMetrics>"),
        ("ducts.txt", "--demands hours.csv --survive nodes,groups", "node:"),
        ("triangle", "", "<periods>"),
    ] {
        folder.write("triangle/links.csv", "source,target,capacity,cost\nS,A,1,10\nS,B,1,10\nA,B,1,10\n");
        folder.write("triangle/demands.csv", "time,S>A,S>B\n1,2,0\n2,0,2\n3,1,1\n");
        let cost = folder.cost(&format!("solve {network} {flags} --iterations 20 -o design.xml"));
        assert_eq!(folder.cost(&format!("check {network} design.xml {flags}")), cost);
        let text = folder.read("design.xml");
        let plain: String = text.split("<?").filter_map(|part| Some(part.split_once("?>")?.1)).collect();
        assert!(text.contains(own) && plain.contains("<demandRoutings state=\"NOS\">"), "{text}");
        for foreign in ["<linkMetrics>", "<periods>", "node:", "group:"] {
            assert!(!plain.contains(foreign), "{text}");
        }
    }
}
