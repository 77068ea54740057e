//! The bench, the heuristic's choices, the trace and saved runs.

use std::ops::ControlFlow;

use serde_json::Value;

use crate::common::{Folder, csv_rows};

#[test]
fn each_choice_changes_the_run_and_the_defaults_are_the_papers() {
    let folder = Folder::new();
    let run = |flags: &str| {
        folder.ok(&format!("solve usa -a muc --trace trace.csv -o design.txt {flags}"));
        folder.ok("check usa design.txt");
        let steps = csv_rows(&folder.read("trace.csv")).into_iter();
        steps.map(|row| ["cost", "link", "move"].map(|column| row[column].clone())).collect::<Vec<_>>()
    };
    let mut runs = vec![run("")];
    assert_eq!(
        run("--demand-order file --link-length cost --promising-link most-unused --moves delete-first"),
        runs[0]
    );
    for (flag, choices) in [
        ("link-length", "hops km marginal"),
        ("link-length marginal --demand-order", "largest smallest random"),
        ("promising-link", "least-used most-saving random"),
        ("moves", "demand-first delete-only demand-only"),
    ] {
        for choice in choices.split(' ') {
            let own = run(&format!("--{flag} {choice}"));
            assert!(!runs.contains(&own), "--{flag} {choice}");
            runs.push(own);
        }
    }
    let uses = |steps: &[[String; 3]], name: &str| steps.iter().any(|[.., made]| made.contains(name));
    assert!(!uses(&runs[11], "demand") && !uses(&runs[12], "delete_module"));
    assert_ne!(run("--promising-link random --seed 2"), runs[9]);
}

#[test]
fn what_can_have_no_effect_is_said() {
    let folder = Folder::new();
    folder.ok("solve nordic -a muc -o start.txt");
    for (flags, note) in [
        ("solve nordic -a muc --seed 2", Some("--seed has no effect")),
        ("solve nordic -a wcs --promising-link random --seed 2", Some("--seed has no effect")),
        ("route europe --seed 2", Some("--seed has no effect")),
        ("bench nordic -a muc --seeds 2", Some("--seed has no effect")),
        ("solve nordic -a wcs --moves demand-only", Some("--moves demand-only has no effect, since MUC")),
        ("solve nordic -a muc --start start.txt --link-length km", Some("--link-length km has no effect, since WCS")),
        ("solve nordic -a muc --demand-order random --seed 2", None),
        ("solve nordic --iterations 1 --seed 2", None),
        ("solve nordic -a muc", None),
        ("bench nordic -a muc --seeds 2 --promising-link most-unused,random", None),
        ("solve nordic -a muc --demand-order largest", Some("--demand-order changes no path")),
    ] {
        let errors = folder.run(flags).errors;
        assert_eq!(
            errors.matches(note.unwrap_or("no effect")).count(),
            usize::from(note.is_some()),
            "{flags}: {errors}"
        );
    }
    for question in ["nordic", "nordic-day", "nordic --years 3 --growth 30", "nordic --budget 20000"] {
        let [one, other] =
            [1, 2].map(|seed| folder.json(&format!("solve {question} -a muc --seed {seed}"))["statistics"].take());
        assert_eq!(one, other, "{question}");
    }
}

#[test]
fn a_bench_gives_the_mean_and_the_spread_of_its_rows() {
    let folder = Folder::new();
    let flags =
        "bench nordic japan -a muc -m U-U-M-N-C-A-N-N,D-B-M-N-C-A-N-N --promising-link most-unused,random --seeds 3";
    let tables = folder.ok(&format!("{flags} -o runs.csv -o runs.json -o runs.html -o runs.xlsx"));
    let (rows, json) =
        (csv_rows(&folder.read("runs.csv")), serde_json::from_str::<Value>(&folder.read("runs.json")).unwrap());
    assert_eq!((rows.len(), json["summary"].as_array().unwrap().len()), (24, 8));
    for (rows, summary) in rows.chunks(3).zip(json["summary"].as_array().unwrap()) {
        let costs: Vec<f64> = rows.iter().map(|row| row["cost"].parse().unwrap()).collect();
        let mean = costs.iter().sum::<f64>() / 3.0;
        let deviation = (costs.iter().map(|cost| (cost - mean).powi(2)).sum::<f64>() / 2.0).sqrt();
        assert!((summary["cost"].as_f64().unwrap() - mean).abs() < 1e-6);
        assert!((summary["cost_sd"].as_f64().unwrap() - deviation).abs() < 1e-6);
    }
    let alone = folder.cost("solve japan -a muc -m D-B-M-N-C-A-N-N --promising-link random --seed 3");
    assert_eq!(rows[23]["cost"], alone.to_string());
    assert!([" ± ", "the paper", "4.26%", "3.22%", "promising-link random"].iter().all(|words| tables.contains(words)));
    let page = folder.read("runs.html");
    assert!(
        ["Figure 6", "Figure 7", "Figure 8", "4.26%"].iter().all(|words| page.contains(words)) && !page.contains("NaN")
    );
    folder.fails(2, "solve nordic --seed 1 --seed 2", &["multiple times"]);
    folder.fails(2, "bench nordic -o runs.svg", &["its extension must be"]);
}

#[test]
fn a_bench_takes_a_list_of_problems_and_counts_those_with_no_design() {
    let folder = Folder::new();
    folder.ok("export nordic -o own.txt");
    folder.write("nets/far.txt", folder.read("own.txt"));
    folder.write(
        "list.txt",
        "# three\r\nnetwork,model\r\nfar--D-B-M-N-C-A-N-N\r\n\r\n\"own.txt\", U-U-M-Y-C-A-N-N,\r\njapan\r\n",
    );
    let rows = folder.json("bench nets --problems list.txt -a wcs -m U-U-S-N-C-A-N-N")["rows"].take();
    let problems: Vec<_> =
        rows.as_array().unwrap().iter().map(|row| format!("{} {}", row["network"], row["model"])).collect();
    assert_eq!(problems, [r#""far" "D-B-M-N-C-A-N-N""#, r#""own" "U-U-M-Y-C-A-N-N""#, r#""japan" "U-U-S-N-C-A-N-N""#]);
    folder.fails(2, "bench --problems list.txt", &["list.txt:3:", "no network `far`"]);
    folder.fails(2, "bench nets --problems list.txt -o list.txt", &["input file"]);
    folder.write("slip.txt", "japan\njapan--U-U-X-N-C-A-N-N\n");
    folder.fails(2, "bench --problems slip.txt", &["slip.txt:2:", "X"]);
    folder.fails(1, "bench iberia nordic -a muc --max-delay 7.5 -o some.html", &["no design", "1 of 1"]);
}

#[test]
fn a_bench_sets_only_whole_runs_of_muc_beside_the_paper_and_says_what_it_solved() {
    let folder = Folder::new();
    let says = |flags: &str, words: [&str; 2]| words.map(|words| folder.ok(&format!("bench {flags}")).contains(words));
    assert_eq!(says("nordic -a muc --years 2 --growth 30", ["2 years at 30% growth", "each iteration"]), [true, false]);
    assert_eq!(says("nordic-day nordic -a muc", ["mean of 1", "mean  "]), [true, false]);
    assert_eq!(says("nordic -a muc --budget 12000 -o budget.csv", ["demand factor", "each iteration"]), [true, false]);
    let (row, alone) = (&csv_rows(&folder.read("budget.csv"))[0], folder.json("solve nordic -a muc --budget 12000"));
    assert_eq!((&row["rules"][..], &row["muc_cost"][..]), ("budget 12,000.00", ""));
    assert!((row["demand_scale"].parse::<f64>().unwrap() - alone["demand_scale"].as_f64().unwrap()).abs() < 1e-9);

    let seeds = folder.json("bench nordic -a muc --budget 12000 --promising-link random --seeds 3");
    assert_eq!(seeds["summary"][0]["runs"], 3);

    let job = muc::Job::open("nordic", &Default::default(), muc::Options::default()).unwrap();
    let after_a_step =
        |event: &muc::Event| event.attempt().map_or(ControlFlow::Continue(()), |_| ControlFlow::Break(()));
    let tables = muc::Bench::from_iter([job.solve_watching(after_a_step)]).to_string();
    assert!(tables.contains("* MUC was cut short") && !tables.contains("the paper"), "{tables}");
}

#[test]
fn the_trace_tells_each_step_and_both_forms_agree() {
    let folder = Folder::new();
    let run = folder.json("solve japan --iterations 3 --threads 1 --trace trace.csv -o run.jsonl");
    let (rows, text) = (csv_rows(&folder.read("trace.csv")), folder.read("run.jsonl"));
    let lines: Vec<Value> = text.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert!(rows.iter().map(|row| &row["outcome"]).eq(lines.iter().map(|line| line["outcome"].as_str().unwrap())));
    let of_muc = || rows.iter().filter(|row| row["stage"] == "muc");
    assert!(of_muc().count() > 20 && of_muc().all(|row| !row["link"].is_empty() && !row["move"].is_empty()));
    let saved: f64 = rows.iter().filter_map(|row| row["saving"].parse::<f64>().ok()).sum();
    assert_eq!(run["stages"][0]["cost"].as_f64().unwrap() - saved, run["cost"].as_f64().unwrap());
    assert_eq!(folder.json("solve japan --replay run.jsonl")["cost"], run["stages"][1]["cost"]);
}

#[test]
fn a_saved_run_brings_its_rules_and_is_refused_for_any_other_problem() {
    let folder = Folder::new();
    let run = folder.json("solve iberia -a muc --survive nodes --max-usage 80 --moves demand-first --trace run.jsonl");
    let again = folder.json("solve iberia --replay run.jsonl");
    assert!(
        ["cost", "model", "rules", "heuristic", "cost_by_iteration", "statistics"]
            .iter()
            .all(|field| again[field] == run[field])
    );
    folder.fails(0, "solve iberia --replay run.jsonl --moves delete-only", &["replayed as it was made"]);
    folder.ok("solve nordic -a muc -o owned.txt");
    folder.ok("solve nordic -a muc --start owned.txt --keep --scale-demands 1.5 --trace grown.jsonl");
    folder.ok("solve nordic --replay grown.jsonl --start owned.txt --scale-demands 1.5");
    folder.ok("route europe --trace routed.jsonl");
    folder.ok("solve nordic -a muc --trace trace.csv");
    for (arguments, words) in [
        ("nordic --replay run.jsonl", "a run of another network: iberia, not nordic"),
        ("iberia --replay run.jsonl --max-usage 90", "other rules"),
        ("iberia --replay run.jsonl --years 2 --growth 5", "other rules"),
        ("iberia --replay run.jsonl --trace run.jsonl", "input file"),
        ("nordic --replay grown.jsonl", "--scale-demands 1.5"),
        ("nordic --replay grown.jsonl --scale-demands 1.5", "made with --start"),
        ("europe --replay routed.jsonl", "cannot be replayed"),
        ("nordic --replay trace.csv", "not a saved run"),
        ("run.jsonl", "--replay"),
    ] {
        folder.fails(2, &format!("solve {arguments}"), &[words]);
    }
}

#[test]
fn a_damaged_run_is_refused_at_its_line() {
    let folder = Folder::new();
    folder.ok("solve nordic -a muc --trace run.jsonl");
    let text = folder.read("run.jsonl");
    let lines: Vec<&str> = text.split_inclusive('\n').collect();
    for (damaged, words) in [
        (lines[..5].concat(), ":5: the file is damaged: it has 5 of its"),
        (lines[..5].concat() + &lines[5][..40], ":6: the file is damaged: this line is cut short"),
        ([&lines[..3], &lines[4..]].concat().concat(), ":4: the file is damaged"),
        (text.replacen("\"step\":7,", "\"step\":8,", 1), ":8: the file is damaged: this line has been changed"),
        (text.repeat(2), "the file is damaged"),
    ] {
        folder.write("damaged.jsonl", damaged);
        folder.fails(2, "solve nordic --replay damaged.jsonl", &["damaged.jsonl", words]);
    }
    folder.write("windows.jsonl", format!("\u{feff}{}\r\n", text.replace('\n', "\r\n")));
    assert_eq!(folder.cost("solve nordic --replay windows.jsonl"), folder.cost("solve nordic -a muc"));
}
