//! Traffic at different times is never added up, however its table spells the times.

use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};

use crate::periods::{assert_reads, read, triangle};

#[track_caller]
fn assert_refused(table: &str, words: &[&str]) {
    let folder = triangle();
    folder.write("t.csv", table);
    folder.fails(2, "solve net --demands t.csv", words);
}

/// Each module carries 1 and costs 10, so the cost is ten times the traffic from S to A.
#[track_caller]
fn assert_carries(table: &str, flags: &str, traffic: f64, note: &str) {
    let folder = triangle();
    folder.write("t.csv", table);
    let json = folder.json(&format!("solve net --demands t.csv {flags}"));
    assert_eq!(json["cost"], 10.0 * traffic, "{table}");
    assert!(json["notes"].to_string().contains(note), "{}", json["notes"]);
}

#[test]
fn a_column_of_times_is_known_by_its_cells() {
    for [first, second] in [
        ["2026-03-02 08:00:00", "2026-03-02 08:05:00"],
        ["2026-03-02T08:00:00Z", "2026-03-02T09:00:00Z"],
        ["02.03.2026 08:00", "02.03.2026 09:00"],
        ["3/2/26 8:00 AM", "3/2/26 8:00 PM"],
        ["1772438400", "1772438700"],
        ["1772438400000", "1772438700000"],
        ["08:00", "09:00"],
        ["2026-03", "2026-04"],
        ["Mon", "Tue"],
    ] {
        for heading in ["", "Unnamed: 0", "时间", "polled"] {
            let table = format!("{heading},source,target,value\n{first},S,A,3\n{second},S,A,6\n");
            assert_reads(&table, &[(first, 3.0), (second, 6.0)], "names 2 periods");
        }
    }
    let hours = [("08:00", 3.0), ("09:00", 6.0)];
    assert_reads("id,source,target,value,at\n1,S,A,3,08:00\n2,S,A,6,09:00\n", &hours, "");
    assert_reads("Zeit,source,target,value\n08:00,S,A,3\n09:00,S,B,6\n", &hours, "");
    assert_reads("at,until,source,target,value\n08:00,09:00,S,A,3\n09:00,10:00,S,A,6\n", &hours, "");
    assert_reads("from,to,src,dst,value\n08:00,09:00,S,A,3\n09:00,10:00,S,A,6\n", &hours, "");
    assert_reads("busiest at,source,target,value\n08:00,S,A,3\n09:00,S,B,6\n", &[], "all rows are carried at once");
    assert_reads(",Uhrzeit,S>A\n0,08:00,3\n1,09:00,6\n", &hours, "");
    assert_reads("Stunde,source,target,value\n8,S,A,3\n9,S,A,6\n", &[("8", 3.0), ("9", 6.0)], "");
}

#[test]
fn a_date_and_a_time_name_a_period_together() {
    let periods = [("1.5.2026 08:00", 1.0), ("1.5.2026 09:00", 2.0), ("2.5.2026 08:00", 3.0)];
    for headings in ["Datum;Uhrzeit", "date;kello", "päivä;time", "päivä;kello"] {
        let list = "1.5.2026;08:00;S;A;1\n1.5.2026;09:00;S;A;2\n2.5.2026;08:00;S;A;3\n";
        assert_reads(&format!("{headings};source;target;value\n{list}"), &periods, "");
        let wide = "1.5.2026;08:00;1\n1.5.2026;09:00;2\n2.5.2026;08:00;3\n";
        assert_reads(&format!("{headings};S>A\n{wide}"), &periods, "");
    }
}

#[test]
fn a_long_list_with_an_unknown_heading_is_read_to_its_end() {
    let rows: String = (0..60_000).map(|step| format!("{},S,A,{step}\n", 1_772_438_400 + 300 * step)).collect();
    let folder = triangle();
    folder.write("t.csv", format!(",source,target,value\n{rows}"));
    let text = folder.ok("describe net --demands t.csv");
    assert!(text.contains("60,000 periods") && text.contains("59,999 in all"), "{text}");
}

#[test]
fn repeats_add_up_only_where_that_is_plain() {
    let customers = "customer,source,target,value,signed\nAda,S,A,3,2024-01-05\nBo,S,A,6,2025-11-30\n";
    assert_carries(customers, "", 9.0, "repeat a pair for each `customer`, like S to A, are added up");
    assert_carries(",source,target,value\n0,S,A,3\n1,S,A,6\n", "", 9.0, "are added up");
    let runs = "run,source,target,value\nlow,S,A,3\nhigh,S,A,6\n";
    assert_refused(runs, &["t.csv:3", "`high` for `low` under `run`", "period=run", "service=run"]);
    assert_carries(runs, "--column period=run", 6.0, "names 2 periods");
    assert_carries(runs, "--column service=run", 9.0, "are added up");
    assert_refused("date,n,source,target,value\nMay,1,S,A,1\nMay,2,S,A,2\nJune,1,S,A,3\nJune,2,S,A,4\n", &["period=n"]);
    assert_refused(",source,target,value\n0,S,A,1\n0,S,B,1\n1,S,A,2\n1,S,B,2\n", &["t.csv:4", "head that column"]);
}

#[test]
fn a_summary_is_no_period() {
    let hours = [("08:00", 7.0), ("08:05", 7.0)];
    for name in ["Max", "mean", "Mittelwert", "95th percentile", "P95", "Summe", "std", "Peak"] {
        assert_reads(&format!("time,S>A,S>B\n08:00,6,1\n08:05,2,5\n{name},6,5\n"), &hours, name);
        assert_reads(&format!("time,S>A,S>B,{name}\n08:00,6,1,6\n08:05,2,5,5\n"), &hours, name);
        assert_reads(&format!("source,target,08:00,08:05,{name}\nS,A,6,2,6\nS,B,1,5,5\n"), &hours, name);
        let list = "08:00,S,A,6\n08:00,S,B,1\n08:05,S,A,2\n08:05,S,B,5\n";
        assert_reads(&format!(",source,target,value\n{list}{name},S,A,6\n{name},S,B,5\n"), &hours, name);
    }
    assert_reads("time,S>A,S>B\n08:00,6,1\n08:05,2,5\n最大,6,5\n", &hours, "`最大`");
    assert_reads("time,S>A\n08:00,6\n08:05,2\nfinal,9\n", &[("08:00", 6.0), ("08:05", 2.0), ("final", 9.0)], "");
    assert_reads("time,S>A,S>B\nt1,6,1\nt2,2,5\nMax,6,5\n", &[("t1", 7.0), ("t2", 7.0)], "`Max`");
    assert_reads("scenario,S>A\n2026,1\n2027,2\npeak,3\n", &[("2026", 1.0), ("2027", 2.0), ("peak", 3.0)], "");
    assert_reads("scenario,S>A\nlow,1\naverage,2\nhigh,3\n", &[("low", 1.0), ("average", 2.0), ("high", 3.0)], "");
}

#[test]
fn a_gap_is_not_a_quiet_period() {
    let folder = triangle();
    folder.write("net/links.csv", "source,target,capacity,cost\nS,A,1,10\n");
    let measured = "t6,1\nt7,2\nt8,3\nt9,4\nt10,5\n";
    folder.write("net/demands.csv", format!("time,S>A\nt1,\nt2,\nt3,n/a\nt4,\nt5,\n{measured}"));
    assert_eq!(folder.cost("solve net --percentile 80"), 40.0);
    folder.ok("export net -o again");
    assert_eq!(folder.cost("solve again --percentile 80"), 40.0);
    folder.write("net/demands.csv", format!("time,S>A\nt1,0\nt2,0\nt3,0\nt4,0\nt5,0\n{measured}"));
    assert_eq!(folder.cost("solve net --percentile 80"), 30.0);
}

#[test]
fn periods_may_be_columns() {
    let hours = [("08:00", 3.5), ("09:00", 7.0)];
    assert_reads("source,target,08:00,09:00\nS,A,3,6\nS,B,0.5,1\n", &hours, "");
    assert_reads("from;to;08:00 (Mbit/s);09:00 (Gbit/s)\nS;A;3;0,006\nS;B;0,5;0,001\n", &hours, "");
    assert_reads("source,target,08:00,09:00\nS,A,3,6\nS,B,0.5,1\nMax,,3,6\n", &hours, "");
    assert_reads("pair,08:00,09:00\nS>A,3,6\nS>B,0.5,1\n", &hours, "");
    assert_reads("source,target,2027,2028\nS,A,3,6\n", &[("2027", 3.0), ("2028", 6.0)], "");
    assert_reads("source,target,day,night\nS,A,3,6\n", &[("day", 3.0), ("night", 6.0)], "");
    let days = [("Mon 08:00", 1.0), ("Tue 08:00", 3.0), ("Mon 09:00", 2.0), ("Tue 09:00", 4.0)];
    assert_reads("day,source,target,08:00,09:00\nMon,S,A,1,2\nTue,S,A,3,4\n", &days, "");
}

#[test]
fn times_that_differ_by_seconds_are_one_period() {
    let list = |times: [&str; 4]| {
        let [a, b, c, d] = times;
        format!("time,source,target,value\n{a},S,A,6\n{b},S,B,3\n{c},S,A,5\n{d},S,B,2\n")
    };
    for times in [
        ["08:00:00", "08:00:02", "08:05:01", "08:05:02"],
        ["2026-03-01 23:59:59", "2026-03-02 00:00:01", "2026-03-02 00:05:00", "2026-03-02 00:05:00"],
        ["46083.33333", "46083.33336", "46083.33682", "46083.33683"],
        ["1772438400", "1772438403", "1772438700", "1772438741"],
    ] {
        assert_reads(&list(times), &[(times[0], 9.0), (times[2], 7.0)], "the pairs' clocks differ");
    }
    let unknown = list(["08:00:00", "08:00:02", "08:05:01", "08:05:02"]).replace(",6", ",n/a");
    assert_reads(&unknown, &[("08:00:00", 3.0), ("08:05:01", 7.0)], "1 value missing");
    let apart = [("08:00", 6.0), ("08:05", 3.0), ("08:10", 5.0), ("08:15", 2.0)];
    assert_reads(&list(apart.map(|(time, _)| time)), &apart, "missing");
    assert_refused(&list(["08:00:00", "08:02:30", "08:05:00", "08:07:30"]), &["t.csv:3", "`08:02:30`", "round"]);
}

#[test]
fn demands_may_be_json() {
    let record = r#"{"source": "S", "target": "A", "value": 6}"#;
    for json in
        [format!("[{record}]"), format!(r#"{{"name": "x", "demands": [{record}]}}"#), r#"[["S", "A", 6]]"#.into()]
    {
        assert_carries(&json, "", 6.0, "");
    }
    let hours = [("08:00", 6.0), ("09:00", 6.0)];
    for json in [
        r#"[{"at": "08:00", "src": "S", "dst": "A", "value": 6}, {"at": "09:00", "src": "S", "dst": "A", "value": 6}]"#,
        &format!(r#"{{"08:00": [{record}], "09:00": [{record}]}}"#),
        &format!("{{\"time\": \"08:00\", \"demands\": [{record}]}}\n{{\"time\": \"09:00\", \"demands\": [{record}]}}"),
        r#"[{"time": "08:00", "S>A": 6}, {"time": "09:00", "S>A": 6}]"#,
    ] {
        assert_reads(json, &hours, "");
    }
    assert_refused(&format!("[{record},\n{}]", record.replace("\"A\"", "\"Z\"")), &["t.csv:2", "unknown node `Z`"]);
    assert_refused(&format!("[{record},\n"), &["malformed JSON"]);
    assert_refused(r#"{"name": "x"}"#, &["no list of demands"]);
}

/// The names of the periods of a sheet with these times down its left.
fn names_in_workbook(times: [f64; 2], format: &str) -> Vec<String> {
    let mut book = Workbook::new();
    let sheet = book.add_worksheet();
    sheet.write_row(0, 0, ["", "S>A"]).unwrap();
    for (row, time) in (1..).zip(times) {
        let time = ExcelDateTime::from_serial_datetime(time).unwrap();
        sheet.write_with_format(row, 0, &time, &Format::new().set_num_format(format)).unwrap();
        sheet.write(row, 1, row).unwrap();
    }
    let folder = triangle();
    book.save(folder.path("t.xlsx")).unwrap();
    read(&folder, "--demands t.xlsx").0.into_iter().map(|(name, _)| name).collect()
}

#[test]
fn a_workbooks_dates_and_times_are_read_as_such() {
    assert_eq!(names_in_workbook([46082.0, 46082.37499999], "d/m/yy h:mm"), ["2026-03-01 00:00", "2026-03-01 09:00"]);
    assert_eq!(names_in_workbook([46082.0, 46083.0], "d/m/yy"), ["2026-03-01", "2026-03-02"]);
    assert_eq!(names_in_workbook([0.0, 0.375], "h:mm"), ["00:00", "09:00"]);
}
