//! What people have: their own tables, workbooks, bare topologies and lists of sites.

mod stated;

use crate::common::{Folder, in_project};

const TRIANGLE: &str = "link,source,target,capacity,cost\nL1,Ash,Birch,10,4\nL2,Birch,Cedar,10,3\nL3,Ash,Cedar,10,9\n";
const DEMANDS: &str = "source,target,value\nAsh,Cedar,6\nAsh,Birch,3\n";
/// On the equator, where a degree is 111.195 km. The last two lie far from the others.
const SITES: &str = "City,Lon,Lat,Population\nAsh,0,0,1\nBirch,1,0,2\nCedar,3,0,3\nOak,20,0,0\nPine,21,0,0\n";

/// A folder with a copy of one of `tests/cases/files`, under the same name.
fn case(name: &str) -> Folder {
    let (folder, path) = (Folder::new(), in_project("tests/cases/files").join(name));
    match path.read_dir() {
        Ok(files) => files
            .flatten()
            .for_each(|file| folder.fetch(file.path(), &format!("{name}/{}", file.file_name().display()))),
        Err(_) => folder.fetch(path, name),
    }
    folder
}

fn tables(files: &[(&str, &str)]) -> Folder {
    let folder = Folder::new();
    [("links.csv", TRIANGLE), ("demands.csv", DEMANDS)]
        .iter()
        .chain(files)
        .for_each(|(name, text)| folder.write(&format!("net/{name}"), text));
    folder
}

fn assert_solved(folder: &Folder, arguments: &str, cost: f64, note: &str) {
    let result = folder.json(&format!("solve {arguments} --threads 1 --iterations 50"));
    assert_eq!(result["cost"], cost, "{arguments}");
    let notes = result["notes"].to_string();
    assert!(if note.is_empty() { notes == "[]" } else { notes.contains(note) }, "{arguments}: {notes}");
}

#[test]
fn files_as_people_have_them_give_the_right_result() {
    let protected = "--routing single-path --survivability dedicated";
    let cases = [
        ("clean", "", 7.0, ""),
        ("demand-column", "", 7.0, "not as its name"),
        ("node-id", "", 7.0, ""),
        ("short-headers", "", 7.0, ""),
        ("no-link-column", "", 7.0, ""),
        ("repeated-labels", "", 7.0, ""),
        ("diagonal", "", 7.0, "to itself"),
        ("float-ids", "", 7.0, ""),
        ("both-directions", protected, 16.0, "3 pairs"),
        ("both-directions", &format!("{protected} --links undirected"), 14.0, "--merge-directions"),
        ("both-directions", &format!("{protected} --merge-directions"), 16.0, "3 pairs"),
        ("both-directions", "--links directed", 7.0, ""),
        ("mixed-decimal-marks", "", 825.0, "it was read as 1500"),
        ("misspelt-node", "", 50.0, "is it `Bergen`"),
    ];
    cases
        .iter()
        .for_each(|(name, flags, cost, note)| assert_solved(&case(name), &format!("{name} {flags}"), *cost, note));
    case("unclosed-quote").fails(2, "solve unclosed-quote", &["links.csv:2", "quote"]);
    case("no-prices").fails(2, "solve no-prices", &["no column `cost`", "--prices"]);
    case("no-modules.xml").fails(1, "solve no-modules.xml", &["link L1 has no capacity, and nothing on offer"]);
    let folder = case("link-named-nos");
    assert_eq!(folder.cost("solve link-named-nos --survivability shared -o plan.txt"), 18.0);
    assert_eq!(folder.cost("check link-named-nos plan.txt --survivability shared"), 18.0);
}

#[test]
fn other_spellings_of_the_triangle_cost_the_same() {
    let cases: [(&str, &str, &str); 9] = [
        (
            "links.csv",
            ",Node A,Node B,Bandwidth [Gb/s],Price (EUR)\n0,Ash,Birch,10,4\n1,Birch,Cedar,10,3\n2,Ash,Cedar,10,9\n",
            "",
        ),
        (
            "links.csv",
            "name,fromNode,toNode,capacity,cost\nfibre,Ash,Birch,10,4\nfibre,Birch,Cedar,10,3\nradio,Ash,Cedar,10,9\n",
            "",
        ),
        ("links.csv", "from,to,capacity,cost\nAsh,Birch,1,3\nAsh,Birch,10,4\nBirch,Cedar,10,3\nTotal,,,10\n", ""),
        (
            "demands.csv",
            "From/To,ASH,birch,Cedar,Total\nash,-,3,6,9\nBirch,–,x,,0\nCEDAR,0,0,n/a,0\nTotal,0,3,6,9\n",
            "",
        ),
        ("demands.csv", ",site,Ash,Birch,Cedar\n0,Ash,0,3,6\n1,Birch,0,0,0\n2,Cedar,0,0,0\n", ""),
        (
            "demands.csv",
            "Origin,Destination,Volume,Traffic\nash,CEDAR,60,6\nAsh,Birch,30,3\n",
            "which `Volume` could be too",
        ),
        ("nodes.csv", "id,name\nAsh,Ashford\nBirch,Birchington\nCedar,Cedar Falls\n", ""),
        ("nodes.csv", "id,name\nAsh,Town\nBirch,Town\nCedar,Town\n", ""),
        ("prices.csv", "what,else\nnot,ours\n", ""),
    ];
    cases.iter().for_each(|&(name, text, note)| assert_solved(&tables(&[(name, text)]), "net", 7.0, note));
    let (links, demands) =
        (TRIANGLE.replace("capacity", "capacity_gbps"), "from,to,Traffic (Mbit/s)\nAsh,Cedar,6000\nAsh,Birch,3000\n");
    assert_solved(&tables(&[("links.csv", &links), ("demands.csv", demands)]), "net", 7.0, "converted");
}

#[test]
fn all_that_is_missing_is_told_at_once_and_can_be_mapped() {
    let folder = tables(&[
        ("links.csv", "von,nach,capacity,Preis\nAsh,Birch,10,4\nBirch,Cedar,10,3\n"),
        ("demands.csv", &DEMANDS.replace("value", "Menge")),
    ]);
    folder.fails(
        2,
        "solve net",
        &["`source`, nor `target`", "no column `cost`", "no column `value`", "`Menge`", "--column"],
    );
    let flags = "--column source=von --column target=nach --column cost=Preis --column value=menge";
    assert_solved(&folder, &format!("net {flags}"), 7.0, "");
    folder.fails(2, &format!("solve net {flags} --column km=Lange"), &["nothing has the heading `Lange`"]);
    folder.fails(2, "solve net --column colour=x", &["no column `colour`"]);
}

#[test]
fn a_price_list_serves_the_links_with_no_modules() {
    let links = "from,to,capacity,cost,length (miles)\nAsh,Birch,8,,100\nBirch,Cedar,,,\nAsh,Cedar,10,900,\n";
    let folder =
        tables(&[("links.csv", links), ("nodes.csv", SITES), ("prices.csv", "capacity,cost,cost_per_km\n10,5,1\n")]);
    folder.ok("export net -o priced");
    let priced = folder.read("priced/links.csv");
    for row in ["Ash,Birch,10,165.9344,8,", "Birch,Cedar,10,227.389", "Ash,Cedar,10,900,0,"] {
        assert!(priced.contains(row), "{row} is not in {priced}");
    }
    folder.write("flat.csv", "Capacity;Price\n10;2,5\n");
    assert_solved(&folder, "net --prices flat.csv", 5.0, "pre-installed");
    folder.fails(2, "solve net --prices flat.csv -o flat.csv", &["input file"]);
}

#[test]
fn a_list_of_sites_is_enough() {
    let folder = Folder::new();
    folder.write("sites.csv", SITES);
    folder.fails(2, "solve sites.csv", &["--candidates"]);
    folder.ok("export sites.csv --candidates 1 --gravity 22 -o net");
    let (links, demands) = (folder.read("net/links.csv"), folder.read("net/demands.csv"));
    let mut names: Vec<&str> = links.lines().skip(1).filter_map(|row| row.split(',').next()).collect();
    names.dedup();
    assert_eq!(names, ["Ash-Birch", "Birch-Cedar", "Oak-Pine", "Cedar-Oak"]);
    let values: Vec<&str> = demands.lines().skip(1).filter_map(|row| row.split(',').nth(3)).collect();
    assert_eq!(values, ["4", "6", "12"]);
    assert!(folder.json("solve net -a wcs")["notes"].to_string().contains("prices are assumed"));
    // Real prices take the place of assumed ones, but not of one that was edited.
    folder.write("net/links.csv", links.replace("Oak,Pine,10,", "Oak,Pine,11,"));
    folder.write("net/prices.csv", "capacity,cost\n5,1\n");
    assert!(!folder.ok("export net -o priced").contains("assumed"));
    let priced = folder.read("priced/links.csv");
    assert!(priced.contains("Ash,Birch,5,1,") && priced.contains("Oak,Pine,11,"), "{priced}");
    folder.write("summed.csv", "site,lon,lat,population\nAsh,0,0,1\nOak,1,0,2\nTotal,,,3\n");
    assert!(folder.ok("solve summed.csv --candidates 1").contains("2 nodes"));
}

#[test]
fn every_output_says_what_was_assumed() {
    let folder = Folder::new();
    folder.write("net", "graph [ node [ id 1 lon 0 lat 0 ] node [ id 2 lon 1 lat 0 ] edge [ source 1 target 2 ] ]");
    let outputs = ["a.txt", "a.xml", "a.html", "a.svg", "a.csv", "a.json", "a.graphml", "a.geojson"];
    let summary = folder.ok(&format!("solve net --trace t.csv -o {}", outputs.join(" -o ")));
    let exports = ["n.txt", "n.xml", "n.lp", "n.mps"];
    folder.ok(&format!("export net -o {}", exports.join(" -o ")));
    for text in outputs.iter().chain(&exports).chain(&["t.csv"]).map(|name| folder.read(name)).chain([summary]) {
        assert!(
            ["prices are assumed", "prices FILE", "traffic is assumed", "gravity TOTAL"]
                .iter()
                .all(|words| text.contains(words)),
            "{text}"
        );
    }
    // Twenty units over 111 km.
    assert_eq!(folder.cost("check net a.xml"), 422.0);
    let map: serde_json::Value = serde_json::from_str(&folder.read("a.geojson")).unwrap();
    assert_eq!(map["features"][2]["geometry"]["coordinates"].to_string(), "[[0.0,0.0],[1.0,0.0]]");
    assert_eq!(folder.cost("solve a.graphml"), 422.0);
    folder.write("prices.csv", "capacity,cost\n5,1\n");
    folder.write("traffic.csv", "source,target,value\n1,2,7\n");
    assert!(!folder.ok("solve net --prices prices.csv --demands traffic.csv").contains("assumed"));
}

#[test]
fn a_workbook_reads_back_the_same_and_keeps_names_as_text() {
    let folder = tables(&[("links.csv", &TRIANGLE.replace("L1", "=1+1").replace("L2", "007").replace(",9", ",9.125"))]);
    folder.ok("export net -o book.xlsx -o before");
    folder.ok("export book.xlsx -o after");
    for file in ["nodes.csv", "links.csv", "demands.csv"] {
        assert_eq!(folder.read(&format!("after/{file}")), folder.read(&format!("before/{file}")));
    }
    assert_solved(&folder, "book.xlsx -o plan.xlsx", 7.0, "");
    use calamine::{Data, Reader};
    let mut plan = calamine::open_workbook_auto(folder.path("plan.xlsx")).unwrap();
    assert_eq!(plan.sheet_names(), ["summary", "links", "orders", "failures", "routes"]);
    let orders = plan.worksheet_range("orders").unwrap();
    assert_eq!(
        [&orders[(1, 0)], &orders[(2, 0)], &orders[(2, 6)]],
        [&Data::String("=1+1".into()), &Data::String("007".into()), &Data::Float(3.0)]
    );
    assert!(plan.worksheet_formula("orders").unwrap().is_empty());
    folder.write("cut.xlsx", &std::fs::read(folder.path("book.xlsx")).unwrap()[..900]);
    folder.fails(2, "solve cut.xlsx", &["cut.xlsx", "damaged"]);
}

#[test]
fn sndlib_output_has_only_what_the_format_allows_and_reads_back() {
    for name in ["awkward-names", "accents.txt"] {
        let folder = case(name);
        if name == "awkward-names" {
            folder.write("awkward-names/meta.csv", "key,value\n2024 plan,a -- b\norigin,ticket #12 (old)\n");
        }
        folder.ok(&format!("export {name} -o n.xml -o n.txt"));
        let xml = folder.read("n.xml");
        for id in xml.split(" id=\"").skip(1).filter_map(|rest| rest.split('"').next()) {
            assert!(
                id.starts_with(char::is_alphanumeric)
                    && id.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_.".contains(&byte)),
                "{id}"
            );
        }
        assert!(!["<2024", "<demandValue>0<", "<routingUnit>2.5"].iter().any(|invalid| xml.contains(invalid)), "{xml}");
        let problem = |network: &str| folder.json(&format!("solve {network}"))["fingerprint"].clone();
        assert_eq!([problem("n.xml"), problem("n.txt")], [problem(name), problem(name)]);
        for (from, to) in [("n.xml", "x"), ("n.txt", "t")].into_iter().filter(|_| name == "awkward-names") {
            folder.ok(&format!("export {from} -o {to}"));
            let meta = folder.read(&format!("{to}/meta.csv"));
            assert!(meta.contains("2024_plan,a -- b") && meta.contains("origin,ticket #12 (old)"), "{meta}");
        }
    }
}

#[test]
fn a_solution_with_ids_that_sndlib_forbids_is_still_read() {
    let folder = case("awkward-names");
    let routes = "ROUTINGS (\n _s-Hertogenbosch_Breda ( 4 ( _1 _new__2 ) )\n)\n";
    folder.write("old.txt", format!("LINK-CONFIGURATIONS (\n _1 ( 10 1 )\n _new__2 ( 10 1 )\n)\n{routes}"));
    assert_eq!(folder.cost("check awkward-names old.txt"), 10.0);
}

#[test]
fn a_start_may_name_links_that_are_gone() {
    let folder = tables(&[]);
    folder.ok("solve net -o plan.txt");
    folder.write("net/links.csv", TRIANGLE.replace("L2,Birch,Cedar,10,3\n", ""));
    assert_solved(&folder, "net --start plan.txt", 13.0, "does not have: `L2`");
    folder.fails(2, "check net plan.txt", &["unknown link `L2`"]);
}
