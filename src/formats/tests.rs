use proptest::prelude::*;

use super::*;
use crate::testing::{any_problem, random_network, seeded, solved};
use crate::{Algorithm, Options, solve};

const CLEAN: &str = "?SNDlib native format; type: network; version: 1.0
NODES (
  Köln ( 6.96 50.94 )
  Zürich ( 8.54 47.37 )
  Besançon ( 6.02 47.24 )
)
LINKS (
  L1 ( Köln Zürich ) 0 0 0 0 ( 1000 12.5 )
  L2 ( Zürich Besançon ) 40 3 0 0 ( 1000 7 )
)
DEMANDS (
  D1 ( Köln Besançon ) 1 1500 UNLIMITED
)
";

const DOW: &str = "MULTIGEN.DAT:\n 3 3 1\n 1 2 2 10 100 1 1\n 2 3 3 10 50 1 2\n 3 1 1 10 1 1 3\n 1 3 4\n";

const GML: &str = r#"Creator "x" graph [ # a comment
 node [ id 7 label "K&#246;ln" Longitude 7 Latitude 51 ]
 node [ id 8 label "Bonn" ] node [ id 9 label "Bonn" Longitude 9 Latitude 51 population 3 ]
 edge [ source 7 target 8 dist 30 link "a" LinkLabel "10 Gbps" LinkSpeed "10" ] edge [ source 8 target 9 link "a" ]
 edge [ source 8 target 9 link "b" LinkLabel "10 Gbps" ] edge [ source 9 target 9 ]
]"#;
const GRAPHML: &str = r#"<graphml><key id="a" for="node" attr.name="label"><default>Bonn</default></key>
<key id="x" attr.name="Longitude"/><key id="y" attr.name="Latitude"/><key id="p" attr.name="population"/><key id="km"/><graph>
<node id="7"><data key="a">Köln</data><data key="x">7</data><data key="y">51</data></node><node id="8"/>
<node id="9"><data key="x">9</data><data key="y">51</data><data key="p">3</data></node>
<edge source="7" target="8"><data key="km">30</data></edge><edge source="8" target="9"/><edge source="8" target="9"/>
<edge source="9" target="9"/></graph></graphml>"#;
const NODE_LINK: &str = r#"{"nodes": [{"id": 7, "name": "Köln", "pos": [7, 51]}, {"id": 8.0, "name": "Bonn", "population": NaN},
{"id": 9, "name": "Bonn", "pos": [9, 51], "population": 3}], "links": [{"source": 7, "target": 8, "length": 30},
{"source": 8, "target": 9}, {"source": 8, "target": 9}, {"source": 9, "target": 9}]}"#;

fn read(bytes: impl AsRef<[u8]>) -> Result<String, String> {
    Network::parse("net", bytes.as_ref())
        .map(|network| network.to_text(Syntax::Native))
        .map_err(|error| error.to_string())
}

fn clean_xml() -> String {
    Network::parse("net", CLEAN.as_bytes()).unwrap().to_text(Syntax::Xml)
}

fn latin1(text: &str) -> Vec<u8> {
    text.chars().map(|c| c as u8).collect()
}

#[test]
fn ordinary_files_read_like_clean_ones() {
    let clean = read(CLEAN).unwrap();
    let xml = clean_xml();
    let (header, body) = CLEAN.split_once('\n').unwrap();
    let (structure, demands) = body.split_at(body.find("DEMANDS").unwrap());
    let prefixed = xml.replace('<', "<s:").replace("<s:/", "</s:").replace("<s:?", "<?").replace("<s:!", "<!");
    let prefixed = prefixed.replace("xmlns", "xmlns:s");
    let texts = [
        format!("\u{feff}{}", CLEAN.replace('\n', "\r\n")),
        CLEAN.replace('\n', "\r").replace("  ", "\t").replace(" 1 ", "\u{a0}1\u{a0}"),
        CLEAN.replace("NODES", "nodes").replace("LINKS", "Links").replace("UNLIMITED", "unlimited"),
        CLEAN.replace(" ( ", "(").replace(" ) ", ")").replace(" )", ")").replace("1000", "1.0E+3"),
        CLEAN.replace("UNLIMITED", "UNLIMITED () # a comment").replace('ö', "o\u{308}"),
        body.to_owned(),
        format!("Our network (draft)\n\n{header}\n{demands}{structure}"),
        format!("Our network\n{xml}"),
        xml.replace("Koln", "K&#111;ln").replace("1500", "\n 15<!-- ! -->00 ").replace("12.5", "<![CDATA[1.25e1]]>"),
        xml.replace("UTF-8", "ISO-8859-1"),
        prefixed,
    ];
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<u8>>();
    let encoded = [
        latin1(CLEAN),
        latin1(&xml.replace("UTF-8", "ISO-8859-1")),
        utf16(&format!("\u{feff}{xml}"), u16::to_be_bytes),
        utf16(&format!("\u{feff}{CLEAN}"), u16::to_le_bytes),
    ];
    for bytes in texts.into_iter().map(String::into_bytes).chain(encoded) {
        assert_eq!(read(&bytes).as_ref(), Ok(&clean), "{}", String::from_utf8_lossy(&bytes));
    }
}

#[test]
fn broken_files_are_refused_with_line_text_and_hint() {
    let xml = clean_xml();
    let bomb = xml
        .replace("<network ", "<!DOCTYPE n [<!ENTITY e SYSTEM \"file:///secret\">]><network ")
        .replace("1500", "&e;");
    let cases: [(String, &[&str]); 14] = [
        (CLEAN.replace("( Köln Bes", "( Koln Bes"), &["net:12:", "unknown node `Koln`", "nearest name is `Köln`"]),
        (CLEAN.replace("L2", "L1"), &["net:9:", "`L1` is repeated", "line 8"]),
        (CLEAN.replace("12.5", "NaN"), &["net:8:", "`NaN` is not a number"]),
        (CLEAN.replace("1500", "-1500"), &["net:12:", "negative"]),
        (CLEAN.replace("1500", "1e99"), &["net:12:", "limit"]),
        (CLEAN.replace("( 1000 7 )", "( 0 7 )"), &["net:9:", "above zero"]),
        (CLEAN.replace("12.5 )", "12.5"), &["net:8:", "never closed"]),
        (CLEAN.replace(" 1 1500", " 1500"), &["net:12:", "a demand is:"]),
        (CLEAN.replace("LINKS", "LINK"), &["net:7:", "`LINKS`"]),
        (CLEAN.replace("type: network", "type: solution"), &["net:1:", "this is a solution"]),
        (xml.replace("demandValue", "demandValeu"), &["`demandValeu`", "`demandValue`"]),
        (xml.replace("</source>", "</target>"), &["malformed XML"]),
        (bomb, &["`&e;` is not expanded"]),
        ("<network>".repeat(100_000), &["limit of 32"]),
    ];
    for (text, words) in cases {
        let error = read(text).unwrap_err();
        assert!(words.iter().all(|word| error.contains(word)), "{words:?} not in {error}");
    }
}

#[test]
fn a_topology_reads_alike_in_each_format() {
    let network = Network::parse("net", GML.as_bytes()).unwrap();
    let names: Vec<_> = network.graph.node_weights().map(|node| node.name.text.as_str()).collect();
    assert_eq!(
        (&names[..], network.link_count(), network.demands.len()),
        (&["Köln", "Bonn (8)", "Bonn (9)"][..], 3, 3)
    );
    assert!(
        network.provenance.notes.texts().any(|note| note.contains("`Bonn (9)` to itself was dropped")),
        "{:?}",
        network.provenance.notes
    );
    // The middle node stands a third of the way from its double neighbour: two thirds of 70 km, give or take.
    let prices: Vec<f64> = network.graph.edge_weights().map(|link| link.modules[0].cost).collect();
    assert!(prices[0] == 130.0 && (145.0..149.0).contains(&prices[1]) && prices[1] == prices[2], "{prices:?}");
    assert_eq!(network.assumptions().count(), 3);
    for other in [GRAPHML, NODE_LINK] {
        assert_eq!(read(other), read(GML));
    }
}

#[test]
fn broken_topologies_are_refused_with_their_place() {
    let cases = [
        (GML.replace("target 8", "target 6"), "net:4: unknown node `6`"),
        (GML.replace("id 8", "id 7"), "net:3: two nodes have the id `7`"),
        (GML.replace("source 7 ", ""), "net:4: the edge has no source"),
        (GML.replace("Longitude 7", "Longitude east"), "net:2: coordinate `east` is not a number"),
        (GML.trim_end_matches(']').into(), "the file ends inside a list"),
        ("graph [ ".to_owned() + &"a [ ".repeat(100_000), "limit of 32"),
        (GRAPHML.replace("target=\"8\"", ""), "net:5: <edge> has no target"),
        (NODE_LINK.replace("{\"source\": 9, ", "{"), "net:3: edge number 4 has no `source`"),
        ("{\"cost\": 7}".into(), "holds no graph"),
        (format!("{{\"nodes\": [{}", "[".repeat(100_000)), "limit of 32"),
    ];
    for (text, words) in cases {
        let error = read(text).unwrap_err();
        assert!(error.contains(words), "{words:?} not in {error}");
    }
}

#[test]
fn a_workbook_is_held_to_the_size_limit_when_unpacked() {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    let options = zip::write::SimpleFileOptions::default().compression_level(Some(1));
    archive.start_file("xl/workbook.xml", options).unwrap();
    std::io::copy(&mut std::io::Read::take(std::io::repeat(b' '), source::MAX_BYTES + 1), &mut archive).unwrap();
    assert!(
        read(archive.finish().unwrap().into_inner()).unwrap_err().contains("unpacked, the workbook is over the limit")
    );
}

#[test]
fn a_dow_file_is_solved_under_its_own_model() {
    for text in [DOW.to_owned(), DOW.replace("MULTIGEN.DAT:\n", "\n").replace(' ', "\t").replace('\n', "\r\n")] {
        let network = Network::parse("net", text.as_bytes()).unwrap();
        let model = network.model();
        assert_eq!(model.to_string(), "D-D-E-N-C-A-N-N");
        // The cheap arc leads the wrong way.
        assert_eq!(solve(&Problem::new(network, model).unwrap(), &Options::default()).unwrap().cost(), 170.0);
    }
}

#[test]
fn a_dow_file_must_hold_what_it_announces() {
    let cases = [
        (DOW.replace("3 3 1\n", "3 4 1\n"), "net:6: arc 4 of 4 has 3 fields"),
        (DOW.replace("3 3 1\n", "3 2 1\n"), "net:5: demand 1 of 1 has 7 fields"),
        (DOW.replace("3 3 1\n", "3 3 2\n"), "net:6: the file ends inside its demands, at 2 of 2"),
        (DOW.replace("3 3 1\n", "3 3 0\n"), "net:6: the file goes on after its last demand"),
        (DOW.replace("3 3 1\n", "2 3 1\n"), "net:4: unknown node `3`"),
        (DOW.replace("3 3 1\n", "999999999999 3 1\n"), "net:2: there are more than 100000 nodes"),
        (DOW.replace("100", "-100"), "net:3: module cost `-100` is negative"),
    ];
    for (text, words) in cases {
        let error = read(text).unwrap_err();
        assert!(error.contains(words), "{words:?} not in {error}");
    }
}

#[test]
fn a_file_cut_short_anywhere_is_refused() {
    for text in [CLEAN.to_owned(), clean_xml()] {
        for length in 0..text.trim_end().len() {
            assert!(read(&text.as_bytes()[..length]).is_err(), "{length}");
        }
    }
}

/// Random edits of good files. `FUZZ_CASES` sets how many.
#[test]
fn no_edit_of_a_file_causes_a_panic() {
    const PIECES: [&str; 26] = [
        "(", ")", "\n", " ", "<", ">", "/", "&", "\"", ",", ";", "#", "-", "0", "1e15", "1e-9", "é", "\u{a0}", "N1",
        "L0", "<!--", "[", "]", "{", "}", "\u{feff}",
    ];
    let plain = Problem::new(random_network(3), "UUMNCANS".parse().unwrap()).unwrap();
    let problems = [crate::testing::with_random_periods(&plain, 1), plain.clone()];
    let network = &plain.network;
    let plans =
        problems.each_ref().map(|problem| solve(problem, &Options::default().threads(1).iterations(2)).unwrap());
    let model = "LINK_MODEL = UNDIRECTED\nDEMAND_MODEL = UNDIRECTED\nROUTING_MODEL = INTEGER\n".to_owned();
    let mut samples = vec![model, DOW.into(), GML.into(), GRAPHML.into(), NODE_LINK.into()];
    samples.extend(
        [
            "Prices in k€\nFrom To Capacity (Gbit/s) Cost/km Length SRLG Status\nA B 10G $2 800m 1;2 up\n#B C 1 n/a 2 2 down\n",
            "1,2,7\n2,3,7\n3,1,7\n",
            "name;lat;lon\nA;59°54'N;10,7° E\nB;0;0\nC;-96,8;32\n",
            r#"{"elements": [{"data": {"id": "a"}, "position": {"x": 1, "y": 2}}, {"data": {"id": "b"}}, ["a", "b", 1]]}"#,
            r#"{"a": {"b": {"km": NaN}}, "b": ["a", {"id": "c"}]}"#,
        ]
        .map(String::from),
    );
    samples.extend([Syntax::Native, Syntax::Xml].iter().flat_map(|&syntax| {
        [network.to_text(syntax), plans[0].solution(syntax).unwrap(), plans[1].solution(syntax).unwrap()]
    }));
    let tables: Vec<_> =
        network_tables(network).iter().map(|table| (format!("{}.csv", table.name), table.csv_text())).collect();
    let workbook = workbook_bytes(&network_tables(network)).unwrap();
    let others = [
        ("demands.csv", "date,time,from,to,value\nMay,1,N0,N1,2\nMay,2,N1,N2,3\nMay,2,N1,N2,n/a\nMay,3,N0,N1,9\n"),
        ("demands.csv", "time,N0>N1,N1_N2,total\n1,2,3,5\n2,,4,4\n2,1,1,2\n"),
        ("prices.csv", "capacity,cost,cost_per_km\n10,5,0.5\n"),
    ];
    // Of two tables with one name, the later counts, unless the earlier is the one that is edited.
    let tables = [others.map(|(name, text)| (name.to_owned(), text.to_owned())).into(), tables].concat();
    let folder = tempfile::tempdir().unwrap();
    let mut accepted = 0;
    let cases = std::env::var("FUZZ_CASES").map_or(4000, |cases| cases.parse().unwrap());
    for seed in 0..cases {
        let mut rng = fastrand::Rng::with_seed(seed);
        let choice = rng.usize(..samples.len() + 2);
        let table = rng.usize(..tables.len());
        let mut bytes = samples.get(choice).unwrap_or(&tables[table].1).clone().into_bytes();
        if choice == 0 && rng.bool() {
            bytes.clone_from(&workbook);
        }
        for _ in 0..rng.usize(1..4) {
            let start = rng.usize(..=bytes.len());
            let other = rng.usize(..=bytes.len());
            let pieces = [
                rng.choice(PIECES).unwrap().into(),
                vec![rng.u8(..)],
                Vec::new(),
                bytes[other..bytes.len().min(other + 40)].to_vec(),
            ];
            bytes.splice(start..bytes.len().min(start + rng.usize(..4)), rng.choice(pieces).unwrap());
        }
        let read = if choice < samples.len() {
            let problem = &problems[rng.usize(..2)];
            _ = problem.check(&bytes);
            _ = Source::decode("fuzz", &bytes).map(|source| {
                (
                    model::read(&source),
                    parse_solution(problem, &source, Unknown::SkipAll).map(|read| read.0.design(problem)),
                )
            });
            Network::parse("fuzz", &bytes)
        } else {
            for (name, text) in &tables {
                std::fs::write(folder.path().join(name), text).unwrap();
            }
            std::fs::write(folder.path().join(&tables[table].0), &bytes).unwrap();
            Network::open(folder.path())
        };
        match read.map(|network| Problem::new(network, Model::default())) {
            Ok(problem) => {
                accepted += usize::from(
                    problem.is_ok_and(|problem| solve(&problem, &Options::default().algorithm(Algorithm::Muc)).is_ok()),
                )
            }
            Err(error) => assert!(!error.to_string().contains(|c: char| c.is_control() && c != '\n'), "{error:?}"),
        }
    }
    assert!(accepted > 0);
}

proptest! {
    #![proptest_config(seeded(100))]
    #[test]
    fn writing_then_reading_is_the_identity(problem in any_problem()) {
        for syntax in [Syntax::Native, Syntax::Xml] {
            let again = Network::parse("random", problem.network.to_text(syntax).as_bytes()).unwrap();
            prop_assert!(again.demands.values().eq(problem.network.demands.values().filter(|demand| demand.value > 0.0)));
            prop_assert!(again.graph.edge_weights().eq(problem.network.graph.edge_weights()));
            prop_assert!(again.graph.node_weights().eq(problem.network.graph.node_weights()));
            prop_assert_eq!(fingerprint(&again), fingerprint(&problem.network));
        }
    }

    #[test]
    fn a_design_opens_as_the_network_that_it_built(problem in any_problem()) {
        let plan = solved(&problem, &Options::default().algorithm(Algorithm::Muc));
        prop_assume!(plan.as_ref().is_some_and(|plan| !plan.links().is_empty()));
        let report = crate::Report::of(plan.unwrap());
let folder = tempfile::tempdir().unwrap();
        let options = ReadOptions { gravity: Some(1.0), ..ReadOptions::default() };
        for file in ["a.csv", "a.graphml", "a.xlsx"].map(|name| folder.path().join(name)) {
            report.save(&file).unwrap();
            let again = Network::open_with(&file, &options).unwrap();
            prop_assert_eq!(again.link_count(), report.plan().links().len());
            for (link, built) in again.graph.edge_weights().zip(report.plan().links()) {
                let is_near = |read: f64, built: f64| (read - built).abs() < 1e-6;
                prop_assert!(link.name.text == built.name && is_near(link.preinstalled, built.capacity));
                prop_assert!(is_near(link.preinstalled_cost, built.cost));
                prop_assert!(link.modules.is_empty() || again.assumption(crate::problem::Assumption::Prices).is_some());
            }
        }
    }

    #[test]
    fn a_solution_reads_back_as_it_was_written(problem in any_problem()) {
        let plan = solved(&problem, &Options::default().algorithm(Algorithm::Muc));
        prop_assume!(plan.is_some());
        let plan = plan.unwrap();
        for syntax in [Syntax::Native, Syntax::Xml] {
            let source = Source::decode("solution", plan.solution(syntax).unwrap().as_bytes()).unwrap();
            let solution = parse_solution(&problem, &source, Unknown::Refuse).unwrap().0;
            prop_assert_eq!(&solution.routings, &Solution::of(&problem, &plan.design).routings);
            prop_assert_eq!(solution.design(&problem).checked_cost(&problem).map(f64::round), Some(plan.cost().round()));
        }
    }
}

#[test]
fn a_number_in_a_grid_is_never_ambiguous_and_its_row_is_quoted() {
    let links = |cost: GridValue| {
        let header = ["source", "target", "capacity", "cost"].map(|heading| GridValue::Text(heading.into()));
        let row = [GridValue::Whole(1), GridValue::Text("Bonn, West".into()), GridValue::Text("10G".into()), cost];
        Network::from_grids("net", &[("links", Grid::new([header.into(), row.into()]))], &ReadOptions::default())
    };
    let is_doubted = |network: &Network| network.provenance.notes.texts().any(|note| note.contains("two ways"));
    let network = links(GridValue::Number(1.234)).unwrap();
    assert_eq!(network.graph.edge_weights().next().unwrap().modules[0].cost, 1.234);
    assert!(!is_doubted(&network));
    assert!(is_doubted(&links(GridValue::Text("1.234".into())).unwrap()));
    let error = links(GridValue::Whole(-7)).unwrap_err().to_string();
    assert!(error.contains("links:2: module cost `-7`") && error.contains("1,\"Bonn, West\",10G,-7"), "{error}");
}
