use crossterm::event::{KeyEvent, KeyEventKind};

use super::*;
use crate::run::Position::{self, Placed, Step};

fn position(app: &App) -> Position {
    app.study.history.position().unwrap()
}

#[test]
fn stepping_back_shows_the_same_moment_again() {
    let mut app = iberia();
    press(&mut app, "nn");
    let lower_half = |app: &App| text(app, 120, 36).lines().skip(24).collect::<String>();
    let before = lower_half(&app);
    press(&mut app, "N");
    assert_eq!((app.study.history.point().unwrap().iteration, app.study.history.upcoming().unwrap().1), (1, 2));
    press(&mut app, "Bnnnnbb");
    assert_eq!(lower_half(&app), before);
    app.press(KeyEvent::new_with_kind(KeyCode::Char('n'), KeyModifiers::NONE, KeyEventKind::Release));
    settle(&mut app);
    assert_eq!(position(&app), Step(2));
}

#[test]
fn brackets_visit_exactly_the_improvements() {
    let mut app = iberia();
    let mut visited = Vec::new();
    while !app.study.history.is_done() {
        visited.push(position(&app));
        press(&mut app, "]");
    }
    let moments = app.study.history.all_moments().windows(2);
    let gains = moments.filter(|pair| pair[1].point.value < pair[0].point.value).map(|pair| Step(pair[1].point.step));
    assert_eq!(visited, [Step(0)].into_iter().chain(gains).collect::<Vec<_>>());
    for &gain in visited.iter().rev() {
        press(&mut app, "[");
        assert_eq!(position(&app), gain);
    }
    press(&mut app, ">");
    assert!(app.study.history.is_done());
    press(&mut app, "<");
    assert_eq!(position(&app), Step(0));
}

#[test]
fn a_running_search_spends_its_time_on_the_steps_that_gain() {
    let mut app = iberia();
    press(&mut app, "><");
    let study = &mut app.study;
    let mut times = [Duration::ZERO; 2];
    while study.history.forward() {
        let began = Instant::now();
        study.player.aim(Goal::Run);
        let dwell = study.player.due(&study.history).map_or(Duration::ZERO, |due| due - began);
        times[usize::from(study.moment().unwrap().saving > 0.0)] += dwell;
    }
    assert!(times[1] > 5 * times[0], "{times:?}");
}

#[test]
fn wcs_is_stepped_through_demand_by_demand() {
    let mut app = iberia();
    let first = app.study.history.design().clone();
    press(&mut app, "bb");
    assert_eq!(position(&app), Placed(241));
    assert_eq!(
        app.study.history.design().routing.flows().unwrap().values().filter(|flows| !flows.is_empty()).count(),
        241
    );
    assert_shows(&app, &["cost so far", "Its shortest path is", "WCS, by demand"]);
    press(&mut app, "[");
    assert_shows(&app, &["lacks", "ImproveModule: ", "3×40 → "]);
    press(&mut app, "w");
    assert_shows(&app, &["WCS has not finished"]);
    press(&mut app, "Bn");
    assert_eq!(position(&app), Placed(1));
    press(&mut app, "N");
    assert_eq!((position(&app), app.study.history.design()), (Step(0), &first));
}

#[test]
fn the_curve_and_the_log_go_to_the_step_that_is_pointed_at() {
    let mut app = iberia();
    press(&mut app, ">");
    let (tick, row) = find(&app, "100 ");
    drag(&mut app, (tick + 1, row - 3), (tick + 1, row - 3));
    assert!((Step(97)..=Step(103)).contains(&position(&app)), "{:?}", position(&app));
    drag(&mut app, (tick, row - 3), (0, row));
    assert_eq!(position(&app), Step(0));
    press(&mut app, "t↓↓↓");
    assert_eq!(position(&app), Step(3));
    click(&mut app, "the first design");
    press(&mut app, "↑");
    assert_eq!(position(&app), Placed(242));
    press(&mut app, "⇲");
    assert!(app.study.history.is_done());
}

#[test]
fn the_cursor_follows_the_promising_link_until_it_is_moved() {
    let mut app = iberia();
    press(&mut app, "nnn");
    assert_eq!(selected(&app), "L2");
    let promising_rows = |app: &App| {
        let text = text(app, 80, 24);
        let words = |start: &str| {
            text.lines().find_map(|line| {
                Some(line.split_once(start)?.1.split_whitespace().take(3).collect::<Vec<_>>().join(" "))
            })
        };
        [words("L2   "), words(" was ")].map(Option::unwrap)
    };
    assert_eq!(promising_rows(&app), ["2×40 80 0", "1×160 89 71"]);
    press(&mut app, "⇲");
    let chosen = selected(&app).to_owned();
    assert_eq!(promising_rows(&app), ["2×40 80 0", "1×160 89 71"]);
    press(&mut app, "nn");
    assert_eq!(selected(&app), chosen);
    press(&mut app, "\x1b");
    assert_eq!(app.selected_link(), app.study.attempt().map(|attempt| attempt.link));
}

#[test]
fn the_explanation_follows_the_step() {
    let mut app = iberia();
    press(&mut app, "e");
    assert_shows(&app, &["Working Capacity Search", "ImproveModule", "is a proof", "The gap, "]);
    press(&mut app, "nnn");
    assert_shows(&app, &["Maximum Unused Capacity", "DeleteModule", "Demand move", "paid for already"]);
    press(&mut app, "e");
    assert!(app.pages.is_empty());
}

#[test]
fn the_curve_gives_the_gain_and_what_is_left_their_true_heights() {
    let mut app = open(Problem::new(Network::open("nordic").unwrap(), "UUMNCANS".parse().unwrap()).unwrap());
    app.study.job.reference = None;
    press(&mut app, ">");
    let buffer = frame(&app, 200, 55).0;
    let trace = &app.study.history.trace;
    let rows = |style: ratatui::style::Style| {
        let is_line = |cell: &ratatui::buffer::Cell| Some(cell.fg) == style.fg && cell.symbol() > "\u{2800}";
        (4..25).filter(|&y| (0..90).any(|x| is_line(&buffer[(x, y)]))).map(f64::from).collect::<Vec<_>>()
    };
    let costs = rows(crate::tui::theme::COST);
    let bound = rows(crate::tui::theme::BOUND)[0];
    let share_gained = (trace.points[0].value - trace.last().value) / (trace.points[0].value - trace.last().bound);
    assert!((costs[costs.len() - 1] - costs[0] - share_gained * (bound - costs[0])).abs() <= 1.5, "{costs:?} {bound}");
}

#[test]
fn a_saved_run_shows_each_step_as_it_was_and_can_go_on() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run.jsonl");
    let heuristic = crate::Heuristic { moves: crate::Moves::DemandFirst, ..Default::default() };
    let mut live = open_with(bundled("nordic"), muc_only().heuristic(heuristic));
    press(&mut live, ">");
    live.report().unwrap().save(&path).unwrap();
    let setup = crate::Setup { replay: Some(path), ..Default::default() };
    let mut saved =
        open_job(Job::open("nordic", &setup, Options::default().time_limit(Duration::from_millis(1))).unwrap());
    press(&mut saved, ">");
    assert_shows(&saved, &["a saved run", "the saved run"]);
    let boxes = |app: &App| text(app, 120, 36).split_once('╭').unwrap().1.rsplit_once('╯').unwrap().0.to_owned();
    while position(&live) != Placed(0) {
        for app in [&mut live, &mut saved] {
            press(app, "b");
        }
        assert_eq!((position(&saved), saved.study.history.design()), (position(&live), live.study.history.design()));
        assert_eq!(boxes(&saved), boxes(&live));
    }
    press(&mut saved, ">m");
    assert_eq!(saved.study.history.trace.last().stage, crate::Stage::Deep);
    assert!(saved.study.history.design().checked_cost(saved.study.problem()).is_some());
}
