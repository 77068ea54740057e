//! Traffic with several periods.

use serde_json::Value;

use crate::common::Folder;

/// A triangle with modules of 1 for 10 each, and an explicit capacity of 1 in `tight`.
pub fn triangle() -> Folder {
    let folder = Folder::new();
    folder.write("net/links.csv", "source,target,capacity,cost\nS,A,1,10\nS,B,1,10\nA,B,1,10\n");
    folder.write("net/demands.csv", "period,source,target,value\nday,S,A,2\nnight,S,B,2\n");
    folder
}

/// The name and the traffic of each period, and the notes.
pub fn read(folder: &Folder, flags: &str) -> (Vec<(String, f64)>, String) {
    let json = folder.json(&format!("solve net -a wcs {flags}"));
    let periods = json["periods"].as_array().into_iter().flatten();
    let named = |period: &Value| (period["name"].as_str().unwrap().to_owned(), period["traffic"].as_f64().unwrap());
    (periods.map(named).collect(), json["notes"].to_string())
}

#[track_caller]
pub fn assert_reads(table: &str, periods: &[(&str, f64)], note: &str) {
    let folder = triangle();
    folder.write("t.csv", table);
    let (found, notes) = read(&folder, "--demands t.csv");
    assert_eq!(Vec::from_iter(found.iter().map(|(name, traffic)| (name.as_str(), *traffic))), periods);
    assert!(notes.contains(note), "{notes}");
}

#[test]
fn one_source_may_cross_a_link_both_ways_in_two_periods() {
    let folder = triangle();
    for flags in ["", "--capacities explicit", "--routing integer"] {
        let json = folder.json(&format!("solve net {flags} -o design.txt -o design.xml"));
        assert_eq!((json["cost"].as_f64(), json["lower_bound"].as_f64()), (Some(30.0), Some(30.0)), "{flags}");
        for file in ["design.txt", "design.xml"] {
            assert_eq!(folder.json(&format!("check net {file} {flags}"))["periods"][1]["peak_usage_percent"], 100.0);
        }
    }
    assert_eq!(folder.cost("solve net --routing single-path"), 40.0);
}

#[test]
fn the_check_names_the_period_that_does_not_fit() {
    let folder = triangle();
    folder.ok("solve net -o design.txt");
    folder.write("more.csv", "period,source,target,value\nday,S,A,2\nnight,S,B,3\n");
    folder.fails(1, "check net design.txt --demands more.csv", &["in period night"]);
    folder.write("bad.txt", folder.read("design.txt").replace("  night\n", "  noon\n"));
    folder.fails(2, "check net bad.txt", &["bad.txt:", "unknown period `noon`"]);
}

#[test]
fn every_layout_gives_the_same_periods() {
    let same = [("b", 3.0), ("a", 5.0)];
    for heading in ["period", "Time", "timestamp", "Date", "scenario"] {
        assert_reads(
            &format!("source,target,value,{heading}\nS,A,1,b\nS,A,5,a\nS,B,2,b\n"),
            &same,
            "1 value missing in 1 period",
        );
    }
    for header in ["time,S>A,S>B", "Time (UTC),S_A,S_B", ",S-A,S-B", "period,S -> A,S -> B"] {
        assert_reads(&format!("{header}\nb,1,2\na,5,0\n"), &same, "");
    }
    let dated = [("1.5. 10:00", 1.0), ("2.5. 10:00", 2.0)];
    assert_reads("date;time;from;to;value\n1.5.;10:00;S;A;1\n2.5.;10:00;S;A;2\n", &dated, "");
    assert_reads("date;time;S>A;S>B\n1.5.;10:00;1;0\n2.5.;10:00;1,5;0,5\n", &dated, "");
    let folder = triangle();
    folder.write("t.csv", "S>A,time,S>B\n1,b,2\n");
    folder.fails(2, "solve net --demands t.csv", &["t.csv:1", "must name the periods"]);
    folder.write("hours/h10.csv", "source,target,value\nS,A,5\n");
    folder.write("hours/h2.csv", ",A,B\nS,1,2\n");
    folder.write("hours/h3.csv", "");
    let (periods, notes) = read(&folder, "--demands hours");
    assert_eq!(periods, [("h2".into(), 3.0), ("h3".into(), 0.0), ("h10".into(), 5.0)]);
    assert!(notes.contains("1 period with no rows, and so no traffic: h3"), "{notes}");
    assert_eq!(read(&folder, "--demands hours/h10.csv --demands hours/h2.csv").0[1], ("h2".into(), 3.0));
}

#[test]
fn a_timestamp_that_comes_again_is_a_period_of_its_own() {
    let periods = [("01:00", 3.0), ("02:00", 7.0), ("02:00 (2)", 11.0), ("03:00", 15.0)];
    let by_time =
        "01:00,S,A,1\n01:00,S,B,2\n02:00,S,A,3\n02:00,S,B,4\n02:00,S,A,5\n02:00,S,B,6\n03:00,S,A,7\n03:00,S,B,8\n";
    let by_pair =
        "01:00,S,A,1\n02:00,S,A,3\n02:00,S,A,5\n03:00,S,A,7\n01:00,S,B,2\n02:00,S,B,4\n02:00,S,B,6\n03:00,S,B,8\n";
    for rows in [by_time, by_pair] {
        assert_reads(&format!("time,source,target,value\n{rows}"), &periods, "as when the clocks go back");
    }
    assert_reads("time,S>A,S>B\n01:00,1,2\n02:00,3,4\n02:00,5,6\n03:00,7,8\n", &periods, "as when the clocks go back");
    let classes = "time,source,target,value,class\n1,S,A,1,voice\n1,S,A,2,data\n2,S,A,3,voice\n2,S,A,4,data\n";
    assert_reads(classes, &[("1", 3.0), ("2", 7.0)], "columns not used: `class`");
}

#[test]
fn a_long_list_is_read_to_its_end() {
    let rows: String = (0..30_000).map(|time| format!("t{time},S,A,{}\nt{time},S,B,1000\n", 1000 + time)).collect();
    let folder = triangle();
    folder.write("t.csv", format!("time,source,target,value\n,,,Mbit/s\n{rows}"));
    let text = folder.ok("describe net --demands t.csv");
    assert!(
        text.contains("30,000 periods") && text.contains("31,999 Mbit/s in all in the busiest period, t29999"),
        "{text}"
    );
}

#[test]
fn a_spike_is_named_and_a_percentile_drops_it() {
    let folder = triangle();
    let rows: String = (0..20).map(|hour| format!("h{hour},{},1\n", if hour == 7 { 4e6 } else { 2.0 })).collect();
    folder.write("t.csv", format!("time,S>A,S>B\n{rows}"));
    assert!(read(&folder, "--demands t.csv").1.contains("1 spike, as from a counter's wrap: S_A is 4000000 in h7"));
    let (periods, notes) = read(&folder, "--demands t.csv --percentile 95");
    assert!(
        periods.len() == 19 && notes.contains("drops the busiest 1 of 20 periods, by their total traffic: h7"),
        "{notes}"
    );
    assert_eq!(folder.cost("solve net --demands t.csv --percentile 95"), 30.0);
    assert_eq!(read(&folder, "--demands t.csv --percentile 96").0.len(), 20);
    folder.fails(2, "solve nordic --percentile 95", &["only one matrix"]);
    folder.fails(2, "solve net --percentile 101", &["100 at most"]);
}

#[test]
fn one_period_is_a_plain_problem() {
    assert_reads("date,source,target,value\nMay,S,A,1\nMay,S,B,2\n", &[], "columns not used: `date`");
}

#[test]
fn all_periods_grow_alike() {
    let folder = triangle();
    assert_eq!(folder.cost("solve net --scale-demands 2"), 60.0);
    assert_eq!(folder.json("solve net --budget 60")["demand_scale"], 2.0);
    assert_eq!(folder.cost("plan net --years 2 --growth 100"), 60.0);
    folder.write("new.csv", "source,target,value\nA,B,1\n");
    assert_eq!(read(&folder, "--add-demands new.csv").0, [("day".into(), 3.0), ("night".into(), 3.0)]);
}

#[test]
fn routers_have_one_set_of_metrics_for_all_periods() {
    let folder = triangle();
    folder.write("net/links.csv", "source,target,preinstalled,metric\nS,A,1,1\nS,B,4,1\nA,B,4,1\n");
    let json = folder.json("route net");
    assert_eq!([0, 1].map(|period| json["periods"][period]["peak_usage_percent"].as_f64()), [Some(200.0), Some(50.0)]);
    assert_eq!(folder.json("route net --tune")["peak_usage_percent"], 50.0);
}

#[test]
fn periods_are_exported_or_refused_by_name() {
    let folder = triangle();
    folder.ok("export nordic-day -o day -o day.xlsx");
    let fingerprints = ["nordic-day", "day", "day.xlsx", "nordic"]
        .map(|name| folder.json(&format!("solve {name} -a wcs"))["fingerprint"].clone());
    assert!(
        fingerprints[1..3] == [fingerprints[0].clone(), fingerprints[0].clone()] && fingerprints[3] != fingerprints[0]
    );
    for file in ["net.txt", "net.xml", "net.mps"] {
        folder.fails(2, &format!("export net -o {file}"), &["periods"]);
    }
    folder.ok("solve net -o report.html -o links.csv");
    assert!(["Traffic over time", "Sized by"].iter().all(|words| folder.read("report.html").contains(words)));
    assert!(folder.read("links.csv").lines().next().unwrap().ends_with("sized_by"));
}

#[test]
fn like_notes_on_the_files_of_a_folder_are_told_once() {
    let folder = triangle();
    folder.write("days/1.csv", "period,source,target,value\na,S,A,2\nb,S,A,3\nb,S,B,n/a\n");
    folder.write("days/2.csv", "period,source,target,value\nc,S,A,2\nc,S,B,?\nd,S,A,3\nd,S,B,n/a\n");
    let (periods, notes) = read(&folder, "--demands days");
    assert_eq!(periods.len(), 4);
    assert_eq!(notes.matches("not known").count(), 1, "{notes}");
    assert!(notes.contains("such traffic is left out; there are more like it"), "{notes}");
}
