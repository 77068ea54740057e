//! An operator's rules, through the program.

use crate::common::{Folder, in_project, rows_of};

fn tiny() -> Folder {
    let folder = Folder::new();
    folder.fetch_all(&in_project("tests/cases/rules"), "");
    folder
}

#[test]
fn the_optima_of_another_solver_are_reached_and_no_bound_passes_them() {
    let folder = tiny();
    for [network, rules, optimum] in rows_of("tests/cases/rules/expected.tsv") {
        let links_only = if rules.contains("--survivability") { "--survive links" } else { "" };
        let command = format!("solve {network} {rules} {links_only} --threads 1 --iterations 25");
        let Ok(optimum) = optimum.parse::<f64>() else {
            folder.fails(1, &command, &["no design exists"]);
            continue;
        };
        let result = folder.json(&command);
        let figure = |field: &str| result[field].as_f64().unwrap_or(f64::INFINITY) / optimum;
        let (found, bound) = match rules.contains("--budget") {
            true => (1.0 / figure("demand_scale"), 1.0 / figure("demand_scale_bound")),
            false => (figure("cost"), figure("lower_bound")),
        };
        // A plan is put together from searches of single years, which do not always add up to the optimum.
        let most = if rules.contains("--years") { 1.03 } else { 1.0001 };
        assert!(bound < 1.000001 && (0.999999..most).contains(&found), "{command}: {found} and {bound} of {optimum}");
    }
}

#[test]
fn solutions_for_nodes_and_groups_are_read_back_whole() {
    let folder = Folder::new();
    for rules in
        ["--survive nodes,groups", "--survive nodes,groups --survivability unrestricted --max-usage 80 --max-delay 12"]
    {
        let cost = folder.cost(&format!("solve iberia {rules} -a wcs -o design.txt -o design.xml"));
        assert!(folder.read("design.txt").contains("node:Madrid") && folder.read("design.xml").contains("group:"));
        for file in ["design.txt", "design.xml"] {
            assert_eq!(folder.cost(&format!("check iberia {file} {rules}")), cost);
            assert_eq!(folder.cost(&format!("solve iberia {rules} -a wcs --start {file}")), cost);
        }
        let failures = folder.json(&format!("check iberia design.txt {rules} --failures"))["failures"].clone();
        assert!(failures.as_array().unwrap().iter().all(|failure| failure["lost"] == 0.0));
        assert!(
            ["node", "group"].iter().all(|kind| failures
                .as_array()
                .unwrap()
                .iter()
                .any(|failure| failure[kind].is_string()))
        );
    }
    // One pair of paths needs no state of its own for them.
    folder.ok("solve iberia --survive nodes,groups --survivability dedicated --routing single-path -a wcs -o pair.txt");
    assert!(!folder.read("pair.txt").contains("node:") && !folder.read("pair.txt").contains("group:"));
}

#[test]
fn risk_groups_delays_and_lengths_survive_every_export() {
    let folder = Folder::new();
    folder.write(
        "net/links.csv",
        "link,source,target,capacity,cost,km,delay\nL1,A,B,10,5,120.5,\nL2,B,C,10,5,,2.25\nL3,A,C,10,9,30,4\n",
    );
    folder.write("net/demands.csv", "source,target,value,max_delay\nA,C,4,4.5\nA,B,1,\n");
    folder.write("net/risks.csv", "group,link\n\"Río, bridge (old)\",L1\n\"Río, bridge (old)\",L2\nduct,L2\n");
    for conversion in ["net -o first/ -o a.txt", "a.txt -o b.xml", "b.xml -o c.xlsx", "c.xlsx -o last/"] {
        folder.ok(&format!("export {conversion}"));
    }
    for (table, words) in [("links", "120.5"), ("links", "2.25"), ("demands", "4.5"), ("risks", "Río, bridge (old)")] {
        let [first, last] = ["first", "last"].map(|copy| folder.read(&format!("{copy}/{table}.csv")));
        assert!(first == last && last.contains(words), "{first}\n{last}");
    }
}

#[test]
fn no_design_is_explained_by_its_node_duct_or_delay() {
    let folder = Folder::new();
    folder.write(
        "net/links.csv",
        "link,source,target,capacity,cost,delay\nN1,A,Hub,10,5,6\nN2,A,Hub,10,5,7\nS1,Hub,B,10,5,8\nS2,Hub,B,10,5,9\n",
    );
    folder.write("net/demands.csv", "source,target,value\nA,B,9\n");
    folder.write("risks.csv", "group,link\nTunnel,S1\nTunnel,S2\n");
    folder.fails(1, "solve net --survive nodes", &["A to B", "node Hub"]);
    folder.fails(1, "solve net --survive groups --risks risks.csv", &["risk group Tunnel"]);
    folder.fails(1, "solve net --max-delay 10", &["fastest path takes 14 ms"]);
    folder.fails(1, "solve net --max-delay 14.5 --survivability shared", &["without link", "takes 15 ms"]);
    folder.fails(1, "solve net --max-usage 40 --capacities explicit", &["at most 8", "40% usage"]);
    folder.fails(1, "plan net --years 6 --growth 60 --capacities explicit", &["in year 3"]);
    folder.fails(1, "plan net --years 3 --growth 60 --max-delay 10", &["no design exists: demand"]);
    folder.fails(2, "solve net --survive groups", &["no risk groups"]);
    folder.write("risks.csv", "group,link\nTunnel,S1\nTunel,S2\n");
    folder.fails(0, "solve net --survive groups --risks risks.csv -a wcs", &["`Tunnel` holds only one link"]);
    folder.write("risks.csv", "group,link\nTunnel,S1\nTunnel,S3\n");
    folder.fails(2, "solve net --risks risks.csv", &["risks.csv:3", "unknown link `S3`"]);
}

#[test]
fn a_plan_adds_up_keeps_its_modules_and_is_no_dearer_than_buying_year_by_year() {
    let folder = Folder::new();
    let plan = folder.json(
        "plan nordic --years 3 --growth 50 --discount 10 --threads 1 --iterations 10 -o year{year}.txt -o plan.html",
    );
    let (mut held, mut sum) = (0.0, 0.0);
    for (year, figures) in plan["years"].as_array().unwrap().iter().enumerate() {
        let (scale, file) = (1.5_f64.powi(year as i32), format!("year{}.txt", year + 1));
        let cost = folder.cost(&format!("check nordic {file} --scale-demands {scale}"));
        assert!((figures["cost"].as_f64().unwrap() - (cost - held)).abs() < 1e-6, "{figures}");
        (held, sum) = (cost, sum + (cost - held) / 1.1_f64.powi(year as i32));
        assert!(folder.read("plan.html").contains(&format!("Year {}", year + 1)));
    }
    let figure = |field: &str| plan[field].as_f64().unwrap();
    assert!(
        (figure("cost") - sum).abs() < 1e-6
            && figure("lower_bound") <= sum
            && sum <= figure("year_by_year_cost") + 1e-6
    );
}

#[test]
fn kept_modules_stay_although_fewer_would_do() {
    let folder = Folder::new();
    let roomy = folder.cost("solve nordic --scale-demands 3 -a muc -o roomy.txt");
    assert_eq!(folder.cost("solve nordic -a muc --start roomy.txt --keep"), roomy);
    assert!(folder.cost("solve nordic -a muc --start roomy.txt --no-keep") < roomy);
    assert_eq!(folder.cost("solve nordic -a muc --start roomy.txt"), roomy);
    let of_sndlib = "solve nordic -a muc --start roomy.txt --model U-U-M-N-C-A-N-N";
    assert!(folder.cost(of_sndlib) < roomy);
    assert_eq!(folder.cost(&format!("{of_sndlib} --keep")), roomy);
    let plan = folder.json("plan nordic -a muc --start roomy.txt --keep --years 2 --growth 10");
    assert!(
        plan["cost"] == roomy
            && plan["years"][0]["orders"] == serde_json::json!([])
            && !plan["notes"].to_string().contains("scaled")
    );
}

#[test]
fn foresight_saves_nothing_where_nothing_grows() {
    let plan = Folder::new().json("plan iberia --years 3 --growth 0 --discount 10 --threads 1 --iterations 5");
    assert_eq!(plan["cost"], plan["year_by_year_cost"]);
}

#[test]
fn a_budget_that_covers_nothing_says_so_and_proves_the_factor() {
    let summary = Folder::new().ok("solve iberia --budget 100 --threads 1");
    assert!(summary.contains("×0 within the budget") && summary.contains("covers no more traffic"), "{summary}");
}

#[test]
fn usage_is_limited_and_shown_against_real_capacity() {
    let result = Folder::new().json("solve iberia --max-usage 70 -a muc");
    assert!((69.0..70.000001).contains(&result["statistics"]["usage_percent"]["max"].as_f64().unwrap()));
    assert_eq!(result["rules"]["max_usage"], 70.0);
}
