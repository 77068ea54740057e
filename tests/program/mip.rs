//! An exported MIP, read from its text and solved by another solver, has the problem's optimum.

use std::collections::BTreeMap;

use crate::common::{Folder, in_project, rows_of};
use microlp::{ComparisonOp, OptimizationDirection};

/// By name. The objective is the row `cost`.
#[derive(Debug, Default, PartialEq)]
struct Program {
    rows: BTreeMap<String, Row>,
    /// The largest value of each whole variable.
    whole: BTreeMap<String, i32>,
}

#[derive(Debug, Default, PartialEq)]
struct Row {
    terms: BTreeMap<String, f64>,
    is_equality: bool,
    bound: f64,
}

const MANY: i32 = 100_000;

impl Program {
    fn add(&mut self, row: &str, variable: &str, factor: &str) {
        let factor: f64 = factor.parse().unwrap();
        let terms = &mut self.rows.entry(row.into()).or_default().terms;
        assert!(factor == 0.0 || terms.insert(variable.into(), factor).is_none(), "{variable} is twice in {row}");
    }

    fn of_lp(text: &str) -> Self {
        let (mut program, mut row, mut most) = (Self::default(), "", None);
        let mut words = text.lines().filter(|line| !line.starts_with('\\')).flat_map(str::split_whitespace);
        while let Some(word) = words.next() {
            match (word, most) {
                ("Minimize" | "Subject" | "To" | "End", _) => {}
                ("General" | "Binary", _) => most = Some(if word == "Binary" { 1 } else { MANY }),
                (_, Some(most)) => _ = program.whole.insert(word.into(), most),
                ("=" | "<=", _) => {
                    let row = program.rows.get_mut(row).unwrap();
                    (row.is_equality, row.bound) = (word == "=", words.next().unwrap().parse().unwrap());
                }
                _ if word.ends_with(':') => row = word.trim_end_matches(':'),
                _ => program.add(row, words.next().unwrap(), word),
            }
        }
        program
    }

    fn of_mps(text: &str) -> Self {
        let (mut program, mut is_whole) = (Self::default(), false);
        for line in text.lines().filter(|line| line.starts_with(' ')) {
            match line.split_whitespace().collect::<Vec<_>>()[..] {
                [sense, row] => program.rows.entry(row.into()).or_default().is_equality = sense == "E",
                ["MARKER", _, mark] => is_whole = mark == "'INTORG'",
                ["rhs", row, bound] => program.rows.get_mut(row).unwrap().bound = bound.parse().unwrap(),
                [kind, "bound", variable] => {
                    *program.whole.get_mut(variable).unwrap() = if kind == "BV" { 1 } else { MANY }
                }
                [variable, row, factor] => {
                    program.whole.extend(is_whole.then(|| (variable.into(), 1)));
                    program.add(row, variable, factor);
                }
                _ => panic!("{line}"),
            }
        }
        program
    }

    fn optimum(&self) -> f64 {
        let (mut mip, mut variables) = (microlp::Problem::new(OptimizationDirection::Minimize), BTreeMap::new());
        for name in self.rows.values().flat_map(|row| row.terms.keys()) {
            let cost = self.rows["cost"].terms.get(name).copied().unwrap_or(0.0);
            variables.entry(name).or_insert_with(|| match self.whole.get(name) {
                Some(&most) => mip.add_integer_var(cost, (0, most)),
                None => mip.add_var(cost, (0.0, f64::INFINITY)),
            });
        }
        for (_, row) in self.rows.iter().filter(|(name, _)| *name != "cost") {
            let terms: Vec<_> = row.terms.iter().map(|(name, &factor)| (variables[name], factor)).collect();
            mip.add_constraint(&terms, if row.is_equality { ComparisonOp::Eq } else { ComparisonOp::Le }, row.bound);
        }
        mip.solve().unwrap().into_solution().unwrap().objective()
    }
}

pub fn assert_optimum(folder: &Folder, problem: &str, optimum: f64) {
    folder.ok(&format!("export {problem} -o mip.lp -o mip.mps"));
    let program = Program::of_lp(&folder.read("mip.lp"));
    assert_eq!(program, Program::of_mps(&folder.read("mip.mps")), "{problem}");
    let found = program.optimum();
    assert!((found - optimum).abs() <= 2e-6 * optimum, "{problem}: {found}, not {optimum}");
}

#[test]
fn each_model_has_its_optimum_or_is_refused_by_name() {
    let folder = Folder::new();
    folder.fetch_all(&in_project("tests/cases/exact"), "");
    for [name, model, optimum] in rows_of("tests/cases/exact/expected.tsv") {
        let problem = format!("{name}.txt -m {model}");
        match &name[..] {
            // The other solver takes a quarter of a minute over this one.
            "uulysenu" => {}
            _ if model.ends_with('S') => {
                folder.fails(2, &format!("export {problem} -o no.lp"), &["shared path protection"])
            }
            "uumycayn" | "uusniayu" => folder.fails(2, &format!("export {problem} -o no.lp"), &["hop limits"]),
            _ => ["", " --strong"]
                .iter()
                .for_each(|linking| assert_optimum(&folder, &(problem.clone() + linking), optimum.parse().unwrap())),
        }
    }
}

#[test]
fn each_rule_is_in_it_or_is_refused_by_name() {
    let folder = Folder::new();
    folder.fetch_all(&in_project("tests/cases/rules/2"), "net/");
    for rules in [
        "--max-usage 70",
        "--max-delay 6 --routing single-path",
        "--survivability unrestricted --survive nodes,groups --capacities linear",
        "--survivability dedicated --survive nodes --routing single-path --capacities linear",
    ] {
        let solved = folder.json(&format!("solve net {rules} --threads 1 --iterations 2000"));
        assert_eq!(solved["stop_reason"], "optimal", "{rules}");
        assert_optimum(&folder, &format!("net {rules}"), solved["cost"].as_f64().unwrap());
    }
    for (rules, name) in [
        ("--max-delay 6", "limits on delay"),
        ("--budget 250", "no budget"),
        ("--years 2 --growth 5", "no plan over years"),
        ("--survive groups --survivability dedicated --routing single-path", "risk groups"),
    ] {
        folder.fails(2, &format!("export net {rules} -o no.lp"), &[name]);
    }
}

#[test]
fn its_figures_stay_near_one_and_slight_traffic_is_tied_to_what_it_opens() {
    let folder = Folder::new();
    folder.write("net/links.csv", "source,target,capacity,cost,setup_cost\nA,B,4e10,3,50\nA,C,4e10,4,60\n");
    folder.write("net/demands.csv", "source,target,value\nA,B,2e12\nA,C,1e5\n");
    for (flags, optimum) in [("", 264.0), ("--model U-U-M-N-C-A-N-N", 154.0)] {
        assert_optimum(&folder, &format!("net {flags}"), optimum);
        let text = folder.ok(&format!("export net {flags} -o net.lp")) + &folder.read("net.lp");
        let rows = text.split_once("Subject To").unwrap().1;
        assert!(
            rows.split_whitespace().filter_map(|word| word.parse::<f64>().ok()).all(|figure| figure.abs() < 1e5),
            "{text}"
        );
    }
}
