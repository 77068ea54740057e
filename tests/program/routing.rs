//! Shortest-path routing: `route`, and `--routing ecmp`.

use serde_json::Value;

use crate::common::Folder;

/// From A to D the three shortest paths are A-B-D, A-C-D and A-C-E-D.
fn running_network() -> Folder {
    let folder = Folder::new();
    folder.write(
        "links.csv",
        "link,source,target,capacity,ospf_cost\nAB,A,B,100,2\nBD,B,D,50,2\nAC,A,C,100,2\nCD,C,D,100,2\nCE,C,E,100,1\n\
         ED,E,D,100,1\n",
    );
    folder.write("demands.csv", "source,target,value\nA,D,120\n");
    folder
}

fn figures(rows: &Value, field: &str) -> Vec<f64> {
    rows.as_array().unwrap().iter().map(|row| row[field].as_f64().unwrap()).collect()
}

#[test]
fn traffic_splits_at_each_router_and_not_over_whole_paths() {
    let result = running_network().json("route . --paths A,D");
    assert_eq!(figures(&result["links"], "load"), [60.0, 60.0, 60.0, 30.0, 30.0, 30.0]);
    assert_eq!(figures(&result["paths"][0]["paths"], "share"), [0.5, 0.25, 0.25]);
    assert_eq!(result["peak_usage_percent"], 120.0);
    assert_eq!(result["failures"][0]["peak_usage_percent"], 240.0);
}

#[test]
fn an_overload_is_an_answer_unless_a_limit_is_given() {
    let folder = running_network();
    assert!(folder.ok("route .").contains("120.00% on link BD"));
    folder.ok("route . --max-usage 100 --scale-demands 0.5");
    assert_eq!(folder.command("route . --max-usage 100").output().unwrap().status.code(), Some(1));
}

#[test]
fn tuning_keeps_to_its_changes_and_a_solution_file_holds_them() {
    let folder = running_network();
    let unchanged = folder.json("route . --tune --max-metric-changes 0 --iterations 3");
    assert_eq!((&unchanged["metrics_changed"], &unchanged["peak_usage_percent"]), (&0.into(), &120.0.into()));
    let tuned = folder.json("route europe --tune --max-metric-changes 2 --iterations 3 -o tuned.txt");
    let [before, peak, bound] =
        ["_before", "", "_bound"].map(|kind| tuned[format!("peak_usage{kind}_percent")].as_f64().unwrap());
    assert!(bound <= peak && peak < 100.0 && 100.0 < before, "{tuned}");
    let changed = tuned["metrics_changed"].as_u64().unwrap() as usize;
    assert!((1..=2).contains(&changed));
    assert_eq!(tuned["metric_changes"].as_array().unwrap().len(), 2 * changed, "a row for each of a link's routers");
    assert_eq!(folder.json("route europe --start tuned.txt")["peak_usage_percent"], peak);
}

#[test]
fn no_change_is_left_in_that_gains_nothing() {
    let folder = running_network();
    folder.write("links.csv", "source,target,capacity,metric\nA,D,200,1\nA,B,1,5\nB,D,1,5\nB,C,1,7\nC,D,1,9\n");
    assert_eq!(folder.json("route . --tune --iterations 5")["metrics_changed"], 0);
}

#[test]
fn a_design_for_routers_passes_the_check_until_traffic_grows() {
    let folder = Folder::new();
    for rules in ["", "--survivability shared --max-usage 80", "--links bidirected --max-delay 12"] {
        let result = folder.json(&format!("solve nordic --routing ecmp --iterations 3 {rules} -o plan.txt"));
        assert!(result["lower_bound"].as_f64().unwrap() <= result["cost"].as_f64().unwrap());
        let (free, cost) = (result["free_routing_cost"].as_f64(), result["cost"].as_f64().unwrap());
        assert!(
            free.is_none_or(|free| free < cost || result["lower_bound"] == cost),
            "{free:?} is no saving on {cost}"
        );
        assert_eq!(folder.json(&format!("check nordic plan.txt {rules}"))["cost"], result["cost"]);
    }
    let heavier = folder.command("check nordic plan.txt --links bidirected --scale-demands 3").output().unwrap();
    assert_eq!(heavier.status.code(), Some(1));
}

#[test]
fn what_routers_cannot_do_is_refused_by_name() {
    let folder = Folder::new();
    folder.fails(2, "solve nordic --routing ecmp --survivability dedicated", &["1+1 protection"]);
    folder.fails(2, "solve nordic --max-metric-changes 3", &["--routing ecmp"]);
    folder.fails(2, "route iberia", &["no link has capacity"]);
}
