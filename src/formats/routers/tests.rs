use crate::problem::Network;

/// A router's advertisement, with the neighbour, the own address and the metric of each point-to-point link.
fn router(id: u8, sequence: u8, links: &[(u8, u32)]) -> String {
    let link = |&(neighbour, metric): &(u8, u32)| {
        format!(
            "    Link connected to: another Router (point-to-point)\n     (Link ID) Neighboring Router ID: 1.0.0.{neighbour}\n     \
             (Link Data) Router Interface address: 10.{id}.{neighbour}.1\n       TOS 0 Metric: {metric}\n\n"
        )
    };
    advertisement(id, sequence, &links.iter().map(link).collect::<Vec<_>>())
}

fn advertisement(id: u8, sequence: u8, links: &[String]) -> String {
    format!(
        "  LS age: 20\n  LS Type: router-LSA\n  Link State ID: 1.0.0.{id}\n  Advertising Router: 1.0.0.{id}\n  \
         LS Seq Number: 8000000{sequence}\n   Number of Links: {}\n\n{}",
        links.len(),
        links.concat()
    )
}

fn area(number: u8, routers: &[String]) -> String {
    format!("r1# show ip ospf database router\n\n   Router Link States (Area 0.0.0.{number})\n\n{}", routers.concat())
}

fn level(routers: &[(&str, u8, &[&str])]) -> String {
    let mut log =
        "IS-IS Level-2 link-state database:\nLSP ID  PduLen  SeqNumber  Chksum  Holdtime  ATT/P/OL\n".to_owned();
    for (name, overload, lines) in routers {
        log += &format!("{name}-00  133  0x00000003  0x8fc9  1179  0/0/{overload}\n");
        log.extend(lines.iter().map(|line| format!("  {line}\n")));
    }
    log
}

fn read(log: &str) -> Network {
    crate::Network::parse("log.txt", log.as_bytes()).unwrap()
}

fn refusal(log: &str) -> String {
    crate::Network::parse("log.txt", log.as_bytes()).unwrap_err().to_string()
}

fn metrics(network: &Network) -> Vec<[u32; 2]> {
    network.graph.edge_weights().map(|link| link.metrics.unwrap()).collect()
}

fn has_note(network: &Network, words: &str) -> bool {
    network.provenance.notes.texts().any(|note| note.contains(words))
}

#[test]
fn each_end_gives_its_own_metric_and_interface() {
    let network = read(&area(0, &[router(1, 1, &[(2, 10)]), router(2, 1, &[(1, 30)])]));
    assert_eq!(metrics(&network), [[10, 30]]);
    let link = network.graph.edge_weights().next().unwrap();
    assert_eq!(link.interfaces, [Some("10.1.2.1".into()), Some("10.2.1.1".into())]);
}

#[test]
fn a_link_that_one_end_reports_is_not_up() {
    let network = read(&area(0, &[router(1, 1, &[(2, 10), (3, 5)]), router(2, 1, &[(1, 10)]), router(3, 1, &[])]));
    assert_eq!(metrics(&network), [[10, 10]]);
    assert!(has_note(&network, "only one end reports"), "{:?}", network.provenance.notes);
    assert!(refusal(&area(0, &[router(1, 1, &[(2, 10)]), router(2, 1, &[])])).contains("both of its ends"));
}

#[test]
fn the_newest_advertisement_counts_wherever_it_stands() {
    let [old, new, other] = [router(1, 1, &[(2, 10)]), router(1, 2, &[(2, 7)]), router(2, 1, &[(1, 10)])];
    assert_eq!(metrics(&read(&area(0, &[old.clone(), other.clone(), new.clone()]))), [[7, 10]]);
    assert_eq!(metrics(&read(&area(0, &[new, other, old]))), [[7, 10]]);
}

#[test]
fn areas_are_read_as_one_with_a_note() {
    let backbone = area(0, &[router(1, 1, &[(2, 10)]), router(2, 1, &[(1, 10)])]);
    let network = read(&(backbone + &area(1, &[router(2, 1, &[(3, 4)]), router(3, 1, &[(2, 4)])])));
    assert_eq!(metrics(&network), [[10, 10], [4, 4]]);
    assert!(has_note(&network, "read as one"), "{:?}", network.provenance.notes);
}

#[test]
fn a_pager_leaves_no_trace() {
    let log = area(0, &[router(1, 1, &[(2, 10)]), router(2, 1, &[(1, 30)])]);
    let paged = log.replace("       TOS", " --More-- \x08\x08\x1b[K       TOS").replace('\n', "\r\n");
    assert_eq!(metrics(&read(&paged)), [[10, 30]]);
}

#[test]
fn a_log_that_is_cut_short_is_refused() {
    let log = area(0, &[router(1, 1, &[(2, 10)]), router(2, 1, &[(1, 30), (3, 5)])]);
    let error = refusal(&log[..log.rfind("Link connected").unwrap()]);
    assert!(error.contains("log.txt") && error.contains("1.0.0.2"), "{error}");
}

#[test]
fn a_shared_segment_joins_each_pair_at_the_metric_into_it() {
    let into = |metric: &'static str| [metric];
    let (a, b, c) =
        (into("Metric: 10 IS-Extended A.01"), into("Metric: 20 IS-Extended A.01"), into("Metric: 30 IS-Extended A.01"));
    let out = ["Metric: 0 IS-Extended A.00", "Metric: 0 IS-Extended B.00", "Metric: 0 IS-Extended C.00"];
    let network = read(&level(&[("A.00", 0, &a), ("A.01", 0, &out), ("B.00", 0, &b), ("C.00", 0, &c)]));
    assert_eq!(network.graph.node_count(), 3);
    assert_eq!(metrics(&network), [[10, 20], [10, 30], [20, 30]]);
}

#[test]
fn an_overloaded_router_is_noted() {
    let log = level(&[("A.00", 1, &["Metric: 10 IS-Extended B.00"]), ("B.00", 0, &["Metric: 12 IS-Extended A.00"])]);
    let network = read(&log);
    assert_eq!(metrics(&network), [[10, 12]]);
    assert!(has_note(&network, "overload bit"), "{:?}", network.provenance.notes);
    let both = log + &area(0, &[router(1, 1, &[(2, 10)]), router(2, 1, &[(1, 10)])]);
    assert!(has_note(&read(&both), "both OSPF and IS-IS"));
}
