//! Graphs as other programs write them, and muc's own designs opened as networks.

use serde_json::Value;

use crate::common::Folder;
use crate::everyday::assert_read;

/// Its links, as `name source target`, and what was said while it was read.
fn read(text: &str, flags: &str) -> (Vec<String>, String, Folder) {
    let folder = Folder::new();
    folder.write("graph", text);
    let ran = folder.run(&format!("export graph {flags} -o copy"));
    assert_eq!(ran.code, 0, "{text}: {ran:?}");
    let rows = folder.read("copy/links.csv");
    let mut links: Vec<String> =
        rows.lines().skip(1).map(|row| row.split(',').take(3).collect::<Vec<_>>().join(" ")).collect();
    links.dedup();
    (links, ran.errors, folder)
}

fn graphml(keys: &str, graph: &str) -> String {
    format!("<graphml xmlns:y=\"y\">{keys}<graph edgedefault=\"undirected\">{graph}</graph></graphml>")
}

#[test]
fn json_has_many_shapes() {
    for text in [
        r#"{"nodes": [{"node_id": 2, "name": "A"}, {"node_id": 0, "name": "B"}, {"node_id": 1, "name": "C"}], "edges": [{"source": 2, "target": 0}, {"source": 0, "target": 1}]}"#,
        r#"{"nodes": [{"name": "A"}, {"name": "B"}, {"name": "C"}], "links": [{"source": 0, "target": 1}, {"source": 1, "target": 2}]}"#,
        r#"{"nodes": ["A", "B", "C"], "edges": [{"from": "A", "to": "B"}, ["B", "C"]]}"#,
        r#"{"data": [], "elements": {"nodes": [{"data": {"id": "A", "value": "A"}}, {"data": {"id": "B"}}, {"data": {"id": "C"}}], "edges": [{"data": {"source": "A", "target": "B"}}, {"data": {"source": "B", "target": "C"}}]}}"#,
        r#"{"graph": {"nodes": {"1": {"label": "A"}, "2": {"label": "B"}, "3": {"label": "C"}}, "edges": [{"source": "1", "target": "2"}, {"source": "2", "target": "3"}]}}"#,
        r#"{"graph": [], "nodes": [{"id": "A"}, {"id": "B"}, {"id": "C"}], "adjacency": [[{"id": "B"}], [{"id": "A"}, {"id": "C"}], [{"id": "B"}]]}"#,
        r#"{"A": ["B"], "B": ["A", "C"], "C": ["B"]}"#,
        r#"[{"source": "A", "target": "B"}, {"source": "B", "target": "C"}]"#,
    ] {
        let (links, said, _) = read(text, "");
        assert!(links == ["A-B A B", "B-C B C"] && !said.contains("not used"), "{text}: {links:?} {said}");
    }
    let folder = Folder::new();
    let links = r#""links": [{"source": "A", "target": "B", "Bandwidth": "10G", "cost": 7}]"#;
    folder.write(
        "a.json",
        format!(r#"{{{links}, "demands": [{{"src": "A", "dst": "B", "mbps": 15000}}], "paths": [1]}}"#),
    );
    assert_read(&folder, "a.json", 14.0, "of the graph, `paths`");
}

#[test]
fn a_graph_says_what_it_does_not_use() {
    let edge = |more: &str| {
        format!(
            "node [ id 0 label \"Z&uuml;rich\" ] node [ id 1 label \"R&D K&#246;ln\" ] edge [ source 0 target 1 {more} ]"
        )
    };
    let speeds = edge("LinkSpeed \"10\" LinkSpeedUnits \"G\" LinkSpeedRaw 10000000000.0");
    for (text, flags, words, cells) in [
        (
            edge("weight 3 preinstalled 5 preinstalled_cost 70"),
            "",
            "`weight` is used only",
            "Zürich,R&D Köln,10,200,5,70",
        ),
        (edge("delay 900") + "delay_unit \"us\"", "", "converted to ms", ",0.9"),
        (edge("capacity +INF"), "", "`+INF`", ",10,200,0,"),
        (edge("weight 3"), "", "of edges, `weight`", ""),
        (edge("") + "] graph [", "", "only the first graph", ""),
        (speeds.clone(), "", "--column capacity=LinkSpeedRaw", ",10,200,0,"),
        (speeds.clone(), "--column capacity=LinkSpeedRaw", "converted to Gbit/s", ",10,200,10,"),
        (speeds, "--column capacity=LinkSpeedRaw --gravity 5", "in the same unit?", ",10,200,10000000000,"),
    ] {
        let (_, said, folder) = read(&format!("graph [ {text} ]"), flags);
        let links = folder.read("copy/links.csv");
        assert!(said.contains(words) && links.contains(cells), "{text}: {said}{links}");
    }
}

#[test]
fn a_drawing_has_no_lengths_and_a_box_is_no_node() {
    let node = |id, x| {
        format!(
            "<node id=\"{id}\"><data key=\"d\"><y:Shape><y:Geometry x=\"{x}\" y=\"9\"/><y:NodeLabel>N{id}</y:NodeLabel></y:Shape></data></node>"
        )
    };
    let graph = format!(
        "<node id=\"box\"><graph>{}</graph></node>{}<edge source=\"1\" target=\"2\"/>",
        node(1, 15),
        node(2, 150)
    );
    let (_, said, folder) = read(&graphml("<key id=\"d\" yfiles.type=\"nodegraphics\"/>", &graph), "");
    assert_eq!(folder.read("copy/nodes.csv"), "node,longitude,latitude\nN1,15,9\nN2,150,9\n");
    assert!(said.contains("have no length") && !said.contains("not used"), "{said}");
    folder.fails(0, "describe copy", &["a drawing's"]);
}

#[test]
fn an_edges_id_names_its_link() {
    for (ids, names) in [(["north", "south"], ["north A B", "south A B"]), (["e0", "e1"], ["A-B A B", "A-B 2 A B"])] {
        let edges = ids.map(|id| format!("<edge id=\"{id}\" source=\"A\" target=\"B\"/>")).concat();
        let (links, _, folder) = read(&graphml("", &format!("<node id=\"A\"/><node id=\"B\"/>{edges}")), "");
        assert_eq!(links, names);
        folder.write("risks.csv", format!("group,link\nduct,{}\nduct,{}\n", ids[0], ids[1]));
        folder.fails(1, "solve graph --risks risks.csv --survive groups", &["duct"]);
        // A solution from when links went by their ends.
        folder.write("old.txt", "LINK-CONFIGURATIONS (\n A-B_2 ( 100 1 )\n)\nROUTINGS (\n A_B ( 20 ( A-B_2 ) )\n)\n");
        folder.ok("check graph old.txt");
    }
}

#[test]
fn a_format_that_is_not_read_is_named() {
    let folder = Folder::new();
    for (text, name) in [
        ("<?xml version=\"1.0\"?>\n<gexf><graph/></gexf>", "GEXF"),
        ("<kml><Document/></kml>", "KML"),
        ("<network version=\"5\"><node id=\"1\"/><layer id=\"0\"/></network>", "Net2Plan"),
        ("network:\n  nodes:\n    - A\n", "YAML"),
        ("{\"type\": \"FeatureCollection\", \"features\": []}", "GeoJSON"),
        ("graph G {\n a -- b\n}", "DOT"),
    ] {
        folder.write("file", text);
        folder.fails(2, "solve file", &[name, "hint: "]);
    }
}

#[test]
fn outputs_on_the_earth_and_over_years_are_true() {
    let folder = Folder::new();
    folder.write("net/nodes.csv", "node,longitude,latitude\nSuva,170,-10\nApia,-170,-20\n");
    folder.write("net/links.csv", "source,target,capacity,cost\nSuva,Apia,10,100\n");
    folder.write("net/demands.csv", "source,target,value\nSuva,Apia,8\n");
    folder.ok("plan net --years 2 --growth 50 --discount 10 -o y{year}.geojson -o y{year}.graphml");
    let first: Value = serde_json::from_str(&folder.read("y1.geojson")).unwrap();
    let line = &first["features"][2]["geometry"]["coordinates"];
    assert_eq!(line.to_string(), "[[[170.0,-10.0],[180.0,-15.0]],[[-180.0,-15.0],[-170.0,-20.0]]]");
    assert_eq!(first["cost"], 100.0);
    assert!(folder.read("y2.graphml").contains("\"total_cost\">200<"));
}
