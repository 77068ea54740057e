//! Growing a network that is owned: orders, plans, new routes, units, and the risk in the report.

use calamine::{Data, Reader};
use serde_json::{Value, json};

use crate::common::{Folder, in_project};

/// The guide's network `north`, and its design in `plan.txt`.
fn north() -> Folder {
    let (folder, guide) = (Folder::new(), std::fs::read_to_string(in_project("docs/guide.md")).unwrap());
    for name in ["north.gml", "prices.csv"] {
        let text = guide.split_once(&format!("cat > {name} <<END\n")).unwrap().1;
        folder.write(name, text.split_once("END\n").unwrap().0);
    }
    folder.ok("export north.gml --prices prices.csv --gravity 400 --output north");
    folder.ok("solve north --output plan.txt");
    folder
}

fn cents(value: &Value) -> String {
    format!("{:.2}", value.as_f64().unwrap())
}

fn sheet(folder: &Folder, file: &str, name: &str) -> Vec<String> {
    let range = calamine::open_workbook_auto(folder.path(file)).unwrap().worksheet_range(name).unwrap();
    range.rows().map(|row| row.iter().map(Data::to_string).collect::<Vec<_>>().join("|")).collect()
}

#[track_caller]
fn assert_in_order(text: &str, parts: &[&str]) {
    parts
        .iter()
        .fold(text, |rest, part| rest.split_once(part).unwrap_or_else(|| panic!("no `{part}` next in:\n{text}")).1);
}

#[test]
fn a_design_that_gives_up_what_is_owned_says_so_and_leads_with_new_money() {
    let (folder, grown) = (north(), "solve north --start plan.txt --scale-demands 1.3");
    let summary = folder.ok(&format!("{grown} --no-keep -o report.html -o grown/"));
    assert_in_order(
        &summary,
        &["15,366.53 of new money", "gives up    2×100 on 2 links, worth 9,841.82", "--keep", "\ncost "],
    );
    let parts =
        ["It needs 15,366.53", "It gives up", "The worst cut", "What was assumed", ">added<", ">given up<", "Total"];
    assert_in_order(
        &folder.read("report.html"),
        &[&parts[..], &["Failures", "100.00%", "U-U-M-N-C-A-N-N", "Convergence"]].concat(),
    );
    // The folder opens with its design, and orders are still against plan.txt.
    assert_eq!(cents(&folder.json("solve grown -a wcs")["new_money"]), "15366.53");
    assert_eq!(folder.json("check grown grown/design.txt")["feasible"], true);
    for kept in [grown.into(), format!("{grown} --keep"), "solve grown --keep".into()] {
        let result = folder.json(&kept);
        assert_eq!(cents(&result["new_money"]), "8171.03");
        assert!(result["orders"].as_array().unwrap().iter().all(|order| order["given_up"] == json!([])));
    }
    folder.fails(2, "solve grown -o grown/", &["is an input file"]);
    folder.fails(2, "solve north --keep", &["--keep needs --start"]);
}

#[test]
fn a_saved_folder_keeps_its_model_rules_and_decisions() {
    let folder = north();
    let flags = "--keep --survive nodes --max-usage 90 --forbid Trondheim-Bergen --freeze Oslo-Trondheim=2x100";
    let first = folder.json(&format!("solve north --start plan.txt {flags} -a muc -o safe/"));
    let again = folder.json("solve safe -a wcs");
    for field in ["model", "rules", "cost", "new_money", "orders"] {
        assert_eq!(first[field], again[field], "{field}");
    }
    assert!(again["notes"].to_string().contains("Bergen-Trondheim is forbidden"));
    assert_eq!(folder.json("solve safe -a wcs --survivability none")["model"], "U-U-M-N-C-A-N-N");
    folder.write("safe/muc.json", "{\n\"max_usage\": \"most\"}");
    folder.fails(2, "solve safe", &["muc.json:2"]);
}

#[test]
fn a_plan_waits_while_what_is_owned_can_serve_and_has_one_order() {
    let (folder, plan) = (north(), "plan north --start plan.txt --years 3 --growth 30");
    let kept = folder.json(&format!("{plan} -o years.html"));
    let plan = &format!("{plan} --no-keep");
    assert_eq!((cents(&kept["new_money"]), &kept["years"][0]["orders"]), ("15392.69".into(), &json!([])));
    assert!(folder.read("years.html").contains("Year 1: 0.00 to pay"));
    for (result, new_money) in [(kept, 15_392.69), (folder.json(plan), 17_601.84)] {
        let years = result["years"].as_array().unwrap();
        let paid: f64 = years.iter().map(|year| year["to_pay"].as_f64().unwrap()).sum();
        let ordered: f64 = years
            .iter()
            .flat_map(|year| year["orders"].as_array().unwrap())
            .map(|order| order["cost"].as_f64().unwrap())
            .sum();
        assert!((paid - new_money).abs() < 0.01 && (ordered - new_money).abs() < 0.01, "{paid} {ordered}");
    }
    assert_in_order(&folder.ok(plan), &["17,601.84 of new money", "gives up", "what is owned could serve year 1"]);
}

#[test]
fn an_order_that_comes_early_says_what_it_saves() {
    let folder = Folder::new();
    let links = "source,target,capacity,cost,preinstalled,routing_cost\nA,B,,,20,3\nB,C,,,20,3\nA,C,20,100,0,0\n";
    folder.write("net/links.csv", links);
    folder.write("net/demands.csv", "source,target,value\nA,C,10\n");
    // The way round costs 60 in year 1 and 90 in year 2, and the direct link 100 once.
    let summary = folder.ok("plan net --years 2 --growth 50");
    assert_in_order(&summary, &["could serve the first 2 years, but ordering sooner saves 50.00 over the plan"]);
}

#[test]
fn a_customer_comes_on_top_of_the_traffic() {
    let folder = north();
    folder.write("customer.csv", "source,target,value\nOslo,Bergen,250\nAarhus,Trondheim,5\n");
    folder.ok("export north --add-demands customer.csv --add-demands customer.csv -o both");
    let demands = folder.read("both/demands.csv");
    assert_eq!(demands.lines().count(), 1 + 21 + 4);
    assert_in_order(&demands, &["Oslo_Bergen,", "Oslo_Bergen 2,Oslo,Bergen,250", "Oslo_Bergen 3,Oslo,Bergen,250"]);
    let added = folder.json("solve north --start plan.txt --keep --add-demands customer.csv");
    assert!(added["new_money"].as_f64().unwrap() > 0.0);
    assert_eq!(
        folder.ok("export north.gml --gravity 9 --add-demands customer.csv -o -").matches("UNLIMITED").count(),
        23
    );
    folder.write("stranger.csv", "source,target,value\nOslo,Bergn,25\n");
    folder.fails(2, "solve north --add-demands stranger.csv", &["stranger.csv:2", "Bergen"]);
}

fn sites() -> Folder {
    let folder = Folder::new();
    folder.write("net/nodes.csv", "node,longitude,latitude\nA,0,0\nB,1,0\nC,0,1\n");
    folder.write("net/links.csv", "source,target,km\nA,B,10\nA,C,10\n");
    folder.write("net/demands.csv", "source,target,Traffic (Gbit/s)\nB,C,4\n");
    folder.write("net/prices.csv", "Capacity (Gbit/s),Cost (EUR),cost_per_km,setup_cost\n10,100,0,5000\n");
    folder
}

#[test]
fn a_new_route_costs_its_digging_and_is_marked_wherever_it_is_ordered() {
    let folder = sites();
    assert_eq!(folder.cost("solve net --candidates 2"), 200.0);
    let protected = "solve net --candidates 2 --survivability shared";
    let summary = folder.ok(&format!("{protected} -o report.html -o orders.xlsx"));
    assert_in_order(&summary, &["money in EUR, traffic in Gbit/s", "5,300.00 EUR of new money", "with 1 new route"]);
    assert!(folder.read("report.html").contains("1×10, new route"));
    let orders = sheet(&folder, "orders.xlsx", "orders");
    assert_eq!(
        orders[3..],
        ["B-C|B|C|10|1|100|100|new route", "B-C|B|C|setup|1|5000|5000|new route", "total||||||5300|"]
    );
    for stored in ["folder", "book.xlsx", "file.txt", "file.xml"] {
        folder.ok(&format!("export net --candidates 2 -o {stored}"));
        let result = folder.json(&format!("solve {stored} --survivability shared"));
        assert_eq!((&result["cost"], &result["orders"][2]["new_route"]), (&5300.0.into(), &true.into()), "{stored}");
        assert_eq!([&result["currency"], &result["traffic_unit"]], ["EUR", "Gbit/s"]);
    }
}

#[test]
fn an_exported_folder_prices_a_row_that_has_only_its_ends() {
    let folder = sites();
    folder.ok("export net -o first");
    folder.ok("export first -o again");
    folder.write("again/links.csv", folder.read("again/links.csv") + ",C,B\n");
    let result = folder.json("solve again --survivability shared");
    assert_eq!((&result["cost"], &result["orders"][2]["link"]), (&5300.0.into(), &"C-B".into()));
    assert!(result["notes"].to_string().contains("links.csv:4: `C-B` has only its ends"));
    // A price list that lies in the folder is an input, and stays as it is.
    folder.write("new/prices.csv", folder.read("net/prices.csv"));
    folder.ok("export net --prices new/prices.csv -o new");
    assert_eq!(folder.read("new/prices.csv"), folder.read("net/prices.csv"));
}

#[test]
fn a_link_is_found_by_its_ends_in_either_order() {
    let folder = north();
    for name in ["Bergen-Oslo", "oslo,bergen", "Bergen–Oslo"] {
        let notes = folder.json(&format!("solve north -a wcs --forbid {name}"))["notes"].clone();
        assert_eq!(notes[0], "link Oslo-Bergen is forbidden");
    }
    folder.write("twins/links.csv", "link,source,target,capacity,cost\nnorth,A,B,10,1\nsouth,A,B,10,2\n");
    folder.write("twins/demands.csv", "source,target,value\nA,B,1\n");
    folder.fails(2, "solve twins --forbid B-A", &["2 links between", "north, south"]);
}

#[test]
fn the_worst_cut_is_told_and_failures_come_first() {
    let folder = north();
    let summary = folder.ok("solve north --start plan.txt -a wcs -o risk.xlsx");
    assert!(summary.contains("loses 89.78: 22.44% of all traffic"), "{summary}");
    let lost: Vec<f64> = sheet(&folder, "risk.xlsx", "failures")[1..]
        .iter()
        .map(|row| row.split('|').nth(4).unwrap().parse().unwrap())
        .collect();
    assert!(lost.len() == 8 && lost.is_sorted_by(|a, b| a >= b) && (lost[0] - 89.78).abs() < 0.005);
    assert!(sheet(&folder, "risk.xlsx", "routes")[0].contains("share_percent"));
    let ran = folder.run("check north plan.txt --survivability shared --failures");
    assert_in_order(&ran.output, &["by traffic lost", "Oslo-Stockholm", "infeasible, cost 38,332.48"]);
    assert!(folder.ok("solve north --survivability shared -a muc").contains("no cut of one link loses any traffic"));
    let grown = folder.run("check north plan.txt --scale-demands 1.3").output;
    let decimals = grown.split('.').skip(1).map(|rest| rest.chars().take_while(char::is_ascii_digit).count());
    assert!(decimals.max() <= Some(4), "{grown}");
}
