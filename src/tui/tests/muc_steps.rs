use super::*;
use crate::report::figures::money;
use crate::report::{ends, route};

#[test]
fn a_failed_step_gives_its_sums_and_the_link_that_blocks_the_best_detour() {
    // Of the two detours round L1, that by D has more room.
    let links = ["L1 A B", "L2 A C", "L3 C B", "L4 A D", "L5 D B"];
    let mut app = open(small(&links, &["A B 15", "A C 9", "C B 6", "A D 6", "D B 7"]));
    press(&mut app, "n");
    assert_tells(
        &app,
        &["20 − load 15 = 5 unused", "Tries 1×10: load 15 − 10 = 5 must move", "blocked at L5: 10 − 7 = 3 free"],
    );
    let screen = text(&app, 80, 24);
    assert!(screen.contains(" blocks ") && screen.contains(" best detour") && !screen.contains(" was "), "{screen}");
}

#[test]
fn full_links_are_not_blamed_where_no_detour_is_short_enough() {
    let ring = ["L1 A B", "L2 B C", "L3 C D", "L4 D A"];
    let mut app = open(small(&ring, &["A B 11", "B C 2", "C D 2", "D A 2"]));
    press(&mut app, "n");
    assert_tells(&app, &["the shortest detour has 3 links; the limit is 2", "no demand may take a route up to 1 link"]);
    press(&mut app, "e");
    assert_tells(&app, &["the shortest is A → D → C → B"]);
    assert!(!story(&app).contains("too full"));
    press(&mut app, "et");
    assert_shows(&app, &["failed: no route"]);
}

#[test]
fn a_full_link_says_why_it_is_tried_and_a_bridge_that_it_has_no_detour() {
    let mut app = open(small(&["L1 A B", "L2 B C"], &["A B 10", "B C 10"]));
    press(&mut app, "n");
    assert_tells(&app, &["all 10 is used, but traffic may fit elsewhere", "no other way joins its ends"]);
    press(&mut app, "e");
    assert_tells(&app, &["unused capacity only sets the order"]);
}

#[test]
fn an_accepted_move_shows_its_saving_and_each_demand_with_its_old_and_new_path() {
    let mut app = iberia();
    for _ in 0..8 {
        let before = app.study.history.design().clone();
        press(&mut app, "]");
        assert_tells(&app, &[&format!("Saves {}", money(app.study.moment().unwrap().saving))]);
        press(&mut app, "e");
        let screen = text(&app, 300, 200);
        let problem = app.study.problem();
        let flows = [&before, app.study.history.design()].map(|design| design.routing.flows().unwrap());
        for id in problem.demands().filter(|&id| flows[0][id] != flows[1][id]) {
            let (_, told) = screen
                .split_once(&format!(
                    "{} moves",
                    ends(problem, (problem.network[id].source, problem.network[id].target))
                ))
                .unwrap();
            let told = told.split(" moves").next().unwrap();
            for (word, flows) in ["off", "onto"].into_iter().zip(flows) {
                assert!(
                    flows[id].iter().any(|flow| told.contains(&format!("{word} {}", route(problem, &flow.path)))),
                    "{screen}"
                );
            }
        }
        press(&mut app, "e");
    }
    assert!(!app.study.history.former_flows().is_empty());
}

#[test]
fn a_run_that_is_done_tells_its_result_and_its_steps_can_still_be_read() {
    let mut app = iberia();
    press(&mut app, ">");
    let before = cost(&app);
    assert_tells(&app, &[&format!("The design costs {}", money(before)), "Against the first design: -"]);
    assert!(!text(&app, 120, 36).contains("romising"));
    press(&mut app, "g\r");
    assert_tells(&app, &[&format!("Against {} before the what-if: +", money(before))]);
    press(&mut app, "e");
    assert_shows(&app, &["The last step. Promising link"]);
    press(&mut app, "e[");
    assert_tells(&app, &["Saves "]);
}

#[test]
fn more_time_after_muc_announces_the_deep_search() {
    let mut app = iberia();
    press(&mut app, ">");
    assert!(text(&app, 80, 24).contains("m deep search"));
    app.press(KeyCode::Char('m').into());
    assert_shows(&app, &["The deep search, which is not in the paper, takes over for 10 s"]);
}
