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

/// A ring of four. By day and by night other links are busy, and each cut reroutes a demand off links that the other needs.
fn ring(demands: &str) -> Folder {
    let folder = Folder::new();
    folder.write(
        "links.csv",
        "link,source,target,capacity,metric\nAB,A,B,100,1\nBC,B,C,100,1\nCD,C,D,100,1\nDA,D,A,20,2\n",
    );
    folder.write("demands.csv", format!("period,source,target,value\n{demands}"));
    folder
}

#[test]
fn a_failure_is_ranked_in_its_own_worst_period() {
    let folder = ring("day,A,B,10\nday,C,D,15\nday,D,C,15\nday,C,B,15\nday,B,A,10\nnight,B,C,60\n");
    let result = folder.json("route .");
    let worst = &result["failures"][0];
    assert_eq!((&worst["link"], &worst["peak_period"]), (&"BC".into(), &"night".into()));
    assert_eq!((&worst["peak_usage_percent"], &worst["over_capacity"]), (&300.0.into(), &40.0.into()));
    assert!(folder.ok("route .").contains("a cut of BC loads DA to 300.00% of its capacity in period night"));
    let protected = folder.json("route . --survivability shared");
    let link = &protected["links"][3];
    assert_eq!(protected["peak_usage_percent"], 300.0);
    assert_eq!((&link["worst_period"], &link["worst_failure"]["link"]), (&"night".into(), &"BC".into()));
}

#[test]
fn under_todays_metrics_the_order_is_optimal_or_its_obstacle_is_named() {
    let folder = ring("day,A,B,70\nnight,B,C,60\n");
    folder.fails(1, "solve . --survivability shared", &["link DA carries 70 in period day", "--prices"]);
    folder.write("prices.csv", "capacity,cost\n10,100\n40,300\n");
    let result = folder.json("solve . --survivability shared -o report.html");
    assert_eq!((&result["new_money"], &result["stop_reason"]), (&400.0.into(), &"optimal".into()));
    assert!(result["question"].as_str().unwrap().contains("under today's metrics"));
    assert!(!folder.read("report.html").contains("at most"));
    let plan = folder.json("plan . --survivability shared --years 3 --growth 20 --discount 10");
    assert_eq!((&plan["stop_reason"], &plan["lower_bound"]), (&"optimal".into(), &plan["cost"]));
}

#[test]
fn each_direction_keeps_its_own_capacity() {
    let folder = Folder::new();
    folder.write("links.csv", "source,target,metric,capacity\nA,B,10,100\nB,A,10,40\n");
    folder.write("demands.csv", "source,target,value\nA,B,60\nB,A,10\n");
    folder.fails(1, "solve . --routing continuous --scale-demands 2", &["no design exists"]);
    folder.write("prices.csv", "capacity,cost\n10,7\n");
    assert_eq!(folder.json("route .")["peak_usage_percent"], 60.0);
    for routing in ["", "--routing ecmp", "--routing continuous"] {
        assert_eq!(folder.cost(&format!("solve . --iterations 2 {routing}")), 0.0);
        assert_eq!(folder.cost(&format!("solve . --iterations 2 --scale-demands 2 {routing}")), 14.0);
    }
    folder.write("prices.csv", "capacity,cost\n100,500\n");
    folder.ok("route . --links directed -o arcs.txt");
    assert_eq!(folder.json("route . --start arcs.txt")["peak_usage_percent"], 60.0, "what is installed is not bought");
    folder.write("demands.csv", "source,target,value\nA,B,10\nB,A,30\n");
    for design in ["design.csv", "design.graphml", "design.xlsx"] {
        folder.ok(&format!("route . -o {design}"));
        let again = folder.json(&format!("route {design} --demands demands.csv --scale-demands 2"));
        assert_eq!((&again["peak_usage_percent"], &again["links"][0]["capacity"]), (&150.0.into(), &40.0.into()));
    }
}

#[test]
fn a_missing_row_does_not_double_the_other_cables() {
    let folder = Folder::new();
    folder.write("links.csv", "source,target,capacity,metric\nA,B,100,1\nB,A,100,1\nB,C,100,1\nC,B,100,1\nA,C,100,1\n");
    folder.write("demands.csv", "source,target,value\nA,B,60\n");
    let result = folder.json("route .");
    assert_eq!(result["peak_usage_percent"], 60.0);
    assert!(result["notes"].to_string().contains("no row for their way back, which is taken to be alike: A-C"));
    folder.ok("export . --links undirected -o apart/");
    assert_eq!(folder.json("route apart --links bidirected")["links"].as_array().unwrap().len(), 5);
}

#[test]
fn check_knows_of_the_links_that_were_forbidden() {
    let folder = ring("day,A,B,10\nnight,B,C,10\n");
    folder.ok("solve . --forbid AB -o plan.txt -o plan.xml");
    for file in ["plan.txt", "plan.xml"] {
        assert_eq!(folder.json(&format!("check . {file}"))["feasible"], true);
    }
}

#[test]
fn times_are_periods_beside_classes_under_any_heading_and_under_none() {
    let folder = ring("");
    for traffic in [
        "time,class,source,target,value\n09:00:00,gold,A,B,30\n09:00:02,be,A,B,30\n09:05:00,gold,A,B,40\n09:05:02,be,A,B,10\n",
        "name,source,target,value\n3/1/2026 9:00 AM,A,B,30\n3/1/2026 10:00 AM,A,B,60\n",
        "A,B,30,09:00\nA,B,60,10:00\n",
        "09:00,A,B,30\n10:00,A,B,60\n",
    ] {
        folder.write("traffic.csv", traffic);
        let result = folder.json("route links.csv --demands traffic.csv");
        assert_eq!(
            (&result["peak_usage_percent"], result["periods"].as_array().unwrap().len()),
            (&60.0.into(), 2),
            "{traffic}"
        );
    }
}

#[test]
fn traffic_with_no_path_does_not_keep_a_limit() {
    let folder = Folder::new();
    folder.write("links.csv", "source,target,capacity,metric\nA,B,10,10\nC,D,10,10\n");
    folder.write("demands.csv", "source,target,value\nA,B,5\nA,C,5\n");
    folder.fails(1, "route . --max-usage 80", &["some traffic has no path", "50.00% of all traffic has no path"]);
}

#[test]
fn tuning_makes_no_failure_worse_unless_failures_are_to_be_ignored() {
    let folder = Folder::new();
    let worst = |result: &Value| figures(&result["failures"], "peak_usage_percent").into_iter().fold(0.0, f64::max);
    let today = folder.json("route europe");
    let [careful, reckless] = ["", "--survivability none"]
        .map(|flag| folder.json(&format!("route europe --tune --iterations 60 --threads 1 {flag}")));
    assert!(careful["peak_usage_percent"].as_f64().unwrap() < 90.0 && worst(&careful) <= worst(&today) + 1e-6);
    assert!(worst(&reckless) > worst(&today));
}

#[test]
fn tuning_changes_nothing_that_the_peak_does_not_need() {
    let folder = Folder::new();
    folder.write("links.csv", "source,target,capacity,metric\nA,B,100,10\nA,C,100,10\nC,B,100,10\nB,E,100,10\n");
    folder.write("demands.csv", "source,target,value\nA,B,60\nB,E,80\n");
    assert_eq!(folder.json("route . --tune --iterations 20")["metrics_changed"], 0);
    folder.write("demands.csv", "source,target,value\nA,B,90\nB,E,80\n");
    let tuned = folder.json("route . --tune --iterations 20");
    assert_eq!((&tuned["metrics_changed"], &tuned["peak_usage_percent"]), (&1.into(), &80.0.into()));
}

#[test]
fn metrics_use_the_range_that_the_routers_accept() {
    let folder = Folder::new();
    let links =
        |metric: u32| format!("source,target,capacity,metric\nA,B,10,{metric}\nA,C,100,{metric}\nC,B,100,{metric}\n");
    let tune = "route . --tune --max-metric-changes 1 --iterations 20";
    folder.write("demands.csv", "source,target,value\nA,B,50\n");
    folder.write("links.csv", links(100_000));
    assert_eq!(folder.json(tune)["peak_usage_percent"], 50.0);
    folder.write("links.csv", links(40));
    assert_eq!(folder.json(tune)["peak_usage_percent"], 50.0);
    folder.write("meta.csv", "key,value\nmax_metric,63\n");
    assert_eq!(folder.json(tune)["metrics_changed"], 0, "the way round is 80 long");
}
