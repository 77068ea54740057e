//! Solutions and workbooks that the third release wrote open whole.

use crate::common::{Folder, in_project};

fn released() -> Folder {
    let folder = Folder::new();
    folder.fetch_all(&in_project("tests/released/3"), "");
    folder
}

#[test]
fn solutions_keep_their_metrics() {
    let folder = released();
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
    assert_eq!(released().cost(check), 244.0);
}

#[test]
fn workbooks_keep_their_metrics_and_periods() {
    let folder = released();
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
    assert_eq!(released().cost("check dated.xlsx dated-solution.txt"), 3.0);
}
