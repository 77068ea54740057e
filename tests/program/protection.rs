//! Protecting what can be.

use crate::common::Folder;
use crate::mip::assert_optimum;

const ONE_PLUS_ONE: &str = "--survivability dedicated --routing single-path";

/// A triangle, and D on a bridge from C. Every link takes modules of 10, and 1 ms.
fn kite() -> Folder {
    let folder = Folder::new();
    folder.write(
        "net/links.csv",
        "link,source,target,capacity,cost,delay\nAB,A,B,10,10,1\nBC,B,C,10,10,1\nAC,A,C,10,11,1\nCD,C,D,10,7,1\n",
    );
    folder.write("net/demands.csv", "source,target,value\nA,B,4\nA,D,6\n");
    folder.write("net/risks.csv", "group,link\nduct,BC\nduct,AC\n");
    folder
}

/// The rules, the optimum, and what the failures lose in all.
fn cases() -> Vec<(String, f64, f64)> {
    let cases: Vec<(String, f64, f64)> = vec![
        ("--survivability shared".into(), 38.0, 6.0),
        ("--survivability unrestricted --routing integer".into(), 38.0, 6.0),
        ("--routing ecmp".into(), 38.0, 6.0),
        // C and the duct each cut D off. What D's own failure takes is not lost.
        ("--survive nodes,groups".into(), 38.0, 18.0),
        // The bridge carries 12.
        (ONE_PLUS_ONE.into(), 45.0, 6.0),
        (format!("{ONE_PLUS_ONE} --survive nodes"), 45.0, 12.0),
        // A tree: each demand has its one path, twice under 1+1 protection.
        ("--forbid BC".into(), 28.0, 16.0),
        ("--forbid BC --routing ecmp".into(), 28.0, 16.0),
        (format!("--forbid BC {ONE_PLUS_ONE}"), 46.0, 16.0),
        // D is too far by way of B, but routers send its traffic there all the same.
        ("--max-delay 2".into(), 38.0, 12.0),
        ("--max-delay 2 --routing ecmp".into(), 38.0, 12.0),
        // AC carries 16.
        (format!("--max-delay 2 {ONE_PLUS_ONE}"), 56.0, 12.0),
        // One way only, and nothing leads back to B.
        ("--links directed".into(), 38.0, 10.0),
    ];
    // The duct fails only where a case says so.
    let kinds = |rules: &str| if rules.contains("--survive ") { "" } else { " --survive links" };
    cases.into_iter().map(|(rules, optimum, lost)| (format!("{rules}{}", kinds(&rules)), optimum, lost)).collect()
}

#[test]
fn the_optimum_is_proven_and_its_file_checks_only_under_its_rules() {
    let folder = kite();
    for (rules, optimum, lost) in cases() {
        let solved =
            folder.json(&format!("solve net --where-possible {rules} --threads 1 --iterations 50 -o a.txt -o a.xml"));
        assert_eq!(
            (solved["cost"].as_f64(), solved["lower_bound"].as_f64()),
            (Some(optimum), Some(optimum)),
            "{rules}"
        );
        let unprotected = solved["unprotected"].as_array().unwrap().iter();
        assert_eq!(unprotected.map(|failure| failure["lost"].as_f64().unwrap()).sum::<f64>(), lost, "{rules}");
        for file in ["a.txt", "a.xml"] {
            let checked = folder.json(&format!("check net {file} --where-possible {rules} --failures"));
            let losses =
                checked["failures"].as_array().unwrap().iter().map(|failure| failure["lost"].as_f64().unwrap());
            assert_eq!((checked["cost"].as_f64(), losses.sum::<f64>()), (Some(optimum), lost), "{rules}");
            assert_eq!(folder.cost(&format!("solve net --where-possible {rules} -a wcs --start {file}")), optimum);
        }
        let protection = if rules.contains("--survivability") { "" } else { "--survivability shared" };
        for file in ["a.txt", "a.xml"] {
            assert_eq!(folder.cost(&format!("check net {file}")), optimum, "{rules}");
        }
        folder.fails(1, &format!("check net a.txt --model U-U-M-N-C-A-N-N {rules} {protection}"), &["when CD fails"]);
    }
}

#[test]
fn a_link_that_could_be_built_excuses_nobody() {
    let folder = kite();
    folder.ok("solve net --where-possible --forbid BC -a wcs -o tree.txt");
    folder.ok("check net tree.txt");
    let check = "check net tree.txt --where-possible --model U-U-M-N-C-A-N-S";
    folder.fails(1, check, &["when AB fails", "when AC fails"]);
    assert!(!folder.run(check).output.contains("when CD fails"));
}

#[test]
fn a_path_that_stands_for_both_carries_both() {
    let folder = kite();
    folder.ok("solve net --forbid BC -a wcs -o once.txt");
    let check = format!("check net once.txt --where-possible --forbid BC {ONE_PLUS_ONE}");
    folder.fails(1, &check, &["link AC carries 12, over its capacity of 10", "link CD carries 12"]);
}

#[test]
fn the_mip_has_the_same_optimum() {
    let folder = kite();
    for (rules, optimum) in [
        ("--survivability unrestricted --survive nodes,groups".into(), 38.0),
        ("--survivability unrestricted --routing single-path --max-delay 2 --survive links".into(), 38.0),
        (format!("{ONE_PLUS_ONE} --survive nodes"), 45.0),
        (format!("{ONE_PLUS_ONE} --forbid BC --strong --survive links"), 46.0),
    ] {
        assert_optimum(&folder, &format!("net --where-possible {rules}"), optimum);
    }
}

#[test]
fn the_refusal_names_every_failure_that_cannot_be_survived_and_the_ways_on() {
    let all = "No design survives 5 failures, given here with the traffic cut off: \
               links AC (6), CD (6), AB (4); node C (6); risk group duct (6)";
    kite().fails(1, "solve net --survive nodes,groups --forbid BC", &[all, "--where-possible", "--candidates"]);
}

#[test]
fn a_message_has_only_the_digits_that_it_needs() {
    let folder = kite();
    folder.ok("solve net --forbid BC -a wcs -o tree.txt");
    folder.fails(1, "check net tree.txt --scale-demands 1.23456789", &["has only 4 of 4.938 routed"]);
    folder.fails(1, "check net tree.txt --scale-demands 1.0002", &["has only 6 of 6.001 routed"]);
    folder.fails(
        1,
        "solve net --capacities explicit --scale-demands 1.6666677",
        &["carry 10.00001, but can hold at most 10"],
    );
}
