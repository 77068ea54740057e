use super::*;
use crate::problem::Restriction;
use crate::report::changes::in_cost;
use crate::report::figures::number;
use crate::run::Position;
use crate::tui::state::Dialog;

#[test]
fn what_ifs_change_the_problem_and_can_be_undone() {
    let mut app = iberia();
    press(&mut app, ">");
    let before = cost(&app);
    let link = app.selected_link().unwrap();
    press(&mut app, "x");
    assert!(app.study.uses()[link].load == 0.0 && app.study.job.reference.is_none());
    assert_shows(&app, &["is forbidden: ", "cost before"]);
    press(&mut app, "g50%\r");
    assert!(cost(&app) > before && app.study.uses()[link].load == 0.0);
    press(&mut app, "uuz");
    assert_eq!(app.study.history.design().modules[link], app.earlier[0].history.design().modules[link]);
    press(&mut app, "u");
    assert!(cost(&app) == before && app.study.job.reference.is_some());
}

#[test]
fn a_what_if_keeps_the_pause_and_waits_for_its_baseline_to_end() {
    let mut finished = iberia();
    press(&mut finished, ">");
    let mut app = iberia();
    press(&mut app, "ng\r7");
    assert_eq!(app.study.history.position(), Some(Position::Step(0)));
    assert!(app.baseline().is_none() && !text(&app, 120, 36).contains("cost before"));
    press(&mut app, ">");
    let before = format!("cost before {}", number(cost(&finished)));
    let change = in_cost(cost(&finished), cost(&app));
    assert!(change.starts_with('+'));
    assert_shows(&app, &[&before, &change, "Cost by part", "Cost by part"]);
    press(&mut app, "u");
    assert_eq!((app.study.history.position(), app.study.player.goal), (Some(Position::Step(1)), Goal::Pause));
}

#[test]
fn a_restriction_is_never_shown_as_a_saving() {
    // The search stops early here, so that of the what-if finds more.
    let mut app = open_with(bundled("iberia"), Options::default().algorithm(Algorithm::Wcs));
    app.study.job.options = muc_only();
    press(&mut app, "z");
    assert!(cost(&app) < app.earlier[0].history.trace.last().value);
    assert_shows(&app, &["no dearer; a longer search did better"]);
}

#[test]
fn forbidding_and_freezing_do_not_cancel_each_other() {
    let mut app = iberia();
    press(&mut app, "xz");
    let link = app.selected_link().unwrap();
    assert_eq!(app.study.problem().restrictions[link], Restriction::Forbidden);
    assert_shows(&app, &["That link is forbidden"]);
    press(&mut app, "xzx");
    assert!(matches!(app.study.problem().restrictions[link], Restriction::Frozen(_)));
}

#[test]
fn a_forbidden_link_has_no_unused_capacity() {
    let problem = bundled("nordic");
    let link = problem.links().find(|&link| problem.network[link].preinstalled > 0.0).unwrap();
    let app = open(problem.restricted(link, Restriction::Forbidden));
    let place = app.tables.links.rows.iter().position(|other| other.link == link).unwrap();
    assert!(app.tables.links.rows[place..].iter().all(|later| !later.used.is_in_service()));
    assert_eq!(app.study.uses()[link].unused, 0.0);
}

#[test]
fn failures_are_ranked_and_a_redesign_survives_them() {
    let mut app = open(bundled("nordic"));
    press(&mut app, ">6");
    let losses = app.tables.losses.rows.clone();
    assert_eq!(losses.len(), app.study.statistics().installed_links);
    assert!(losses[0].lost > 0.0 && losses.is_sorted_by(|a, b| a.lost >= b.lost));
    press(&mut app, "\r");
    assert_shows(&app, &[&format!("It loses {}", number(losses[0].lost))]);
    press(&mut app, "\x1br\r");
    assert_shows(&app, &["survivability = shared protection: +", "The design survives each"]);
    press(&mut app, "r");
    assert_shows(&app, &["The rules cover that kind already"]);
    in_form(&mut app, 6, "←");
    assert_shows(&app, &["1+1 protection needs"]);
    press(&mut app, "↑↑↑←←\r");
    assert_eq!(app.study.problem().model.to_string(), "U-U-M-N-S-A-N-P");
    assert!(app.study.history.design().checked_cost(app.study.problem()).is_some());
}

#[test]
fn the_model_can_be_changed_where_no_design_exists() {
    let network = "NODES (\nA\nB\n)\nLINKS (\nL ( A B ) 0 0 0 0 ( 10 3 )\n)\nDEMANDS (\nD ( A B ) 1 5 UNLIMITED\n)\n";
    let mut app =
        open(Problem::new(Network::parse("pair", network.as_bytes()).unwrap(), "UUMNCANU".parse().unwrap()).unwrap());
    press(&mut app, "M↓↓↓↓↓↓→\r");
    assert_eq!(cost(&app), 3.0);
    assert_shows(&app, &["there was no design before"]);
}

#[test]
fn a_pinned_step_is_the_baseline_of_the_view_and_of_the_report() {
    let mut app = iberia();
    press(&mut app, "nnpn7");
    assert_shows(&app, &["Against step 2", "-260", "Links that change"]);
    assert_eq!((selected(&app), app.tables.changes.rows.len()), ("L2", 1));
    assert_eq!(app.report().unwrap().baseline.unwrap().name, "step 2");
    press(&mut app, "bp");
    assert_shows(&app, &["There is no baseline"]);
}

/// Opens the form, goes down to a row, and types.
fn in_form(app: &mut App, row: usize, keys: &str) {
    press(app, &format!("M{}{keys}\r", "↓".repeat(row)));
}

#[test]
fn each_rule_is_a_what_if_and_shows_in_the_header() {
    let mut app = iberia();
    press(&mut app, ">");
    let before = cost(&app);
    for (row, keys, words) in [(7, "→", "node"), (8, "→", "risk group"), (10, "70", "70%"), (11, "9", "9 ms")] {
        in_form(&mut app, row, keys);
        press(&mut app, ">");
        let problem = app.study.problem();
        assert!(problem.rules != Default::default() && app.study.history.design().checked_cost(problem).is_some());
        assert!(lines(&frame(&app, 200, 55).0)[0].contains(words), "{}", lines(&frame(&app, 200, 55).0)[0]);
        assert!(cost(&app) > before || row == 11);
        press(&mut app, "u");
    }
    in_form(&mut app, 11, "2");
    assert_shows(&app, &["is limited to 2 ms", "path takes 3.5 ms"]);
}

#[test]
fn a_plan_is_paged_through_by_year() {
    let mut app = open(bundled("nordic"));
    in_form(&mut app, 13, "3↓40");
    press(&mut app, ">YYY");
    let mut traffic = Vec::new();
    for year in 1..=3 {
        assert!(lines(&frame(&app, 120, 36).0).concat().contains(&format!("year {year} of 3")));
        assert!(app.study.history.design().checked_cost(app.study.problem()).is_some());
        traffic.push(app.study.problem().total_traffic());
        press(&mut app, "y");
    }
    assert!((traffic[2] / traffic[0] - 1.96).abs() < 1e-9);
    assert_shows(&app, &["This is the last year."]);
    let folder = tempfile::tempdir().unwrap();
    app.preferences.file_name = Some(folder.path().join("y.txt"));
    press(&mut app, "Yw\r");
    let worth = app.study.history.design().checked_cost(app.study.problem()).unwrap();
    assert_shows(&app, &[&format!("year 2 of 3, a network worth {}", number(worth))]);
}

#[test]
fn a_budget_shows_the_growth_that_it_covers() {
    let mut app = open(bundled("nordic"));
    in_form(&mut app, 12, "20000");
    press(&mut app, ">");
    let growth = app.study.problem().growth;
    assert!(cost(&app) <= 20000.0 && growth > 1.5);
    assert_shows(&app, &[&format!("×{}", &growth.to_string()[..3])]);
}

#[test]
fn a_redesign_protects_where_possible_only_if_some_failure_cuts_a_demand_off() {
    let offer = |links: &[&str], keys: &str| {
        let mut app = open(small(links, &["A D 5", "A B 8"]));
        press(&mut app, keys);
        let Some(Dialog::Form(form)) = &app.dialog else { panic!("{}", text(&app, 80, 24)) };
        let rules = form.read().unwrap().rules;
        (rules.survives_nodes, rules.where_possible)
    };
    let spur = ["L1 A B", "L2 B C", "L3 A C", "L4 C D"];
    let bow_tie = ["L1 A B", "L2 B C", "L3 A C", "L4 C D", "L5 D E", "L6 E C"];
    assert_eq!(offer(&spur, ">6/L1\rr"), (false, true));
    assert_eq!(offer(&bow_tie, ">6r"), (false, false));
    assert_eq!(offer(&bow_tie, ">5/A\rr"), (true, true));
}

#[test]
fn after_a_what_if_without_a_design_every_view_says_why_and_how_to_go_back() {
    let mut app = open(small(&["L1 A B"], &["A B 5"]));
    press(&mut app, ">x");
    for view in ["1", "2", "3", "4", "5", "6", "7"] {
        press(&mut app, view);
        assert_tells(&app, &["has no path", "u goes back"]);
    }
}
