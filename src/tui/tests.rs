use std::time::{Duration, Instant};

use crossterm::event::{KeyCode, KeyEvent, KeyEventKind, KeyModifiers};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::{Color, Modifier};

use super::app::App;
use super::player::Goal;
use super::*;
use crate::formats::BestKnown;
use crate::testing::bundled;
use crate::{Algorithm, Network};

fn job(problem: Problem) -> Job {
    let reference = BestKnown::of(&problem).map(|best| Reference { best, statistics: None });
    Job {
        problem: Arc::new(problem),
        options: Options::default().algorithm(Algorithm::Muc),
        reference,
        inputs: Vec::new(),
    }
}

fn open(problem: Problem) -> App {
    let preferences = Preferences { paused: true, ascii: false, has_colour: true, file_name: None };
    let opener = |path: &Path| Ok(job(Problem::new(Network::open(path)?, Default::default()).unwrap()));
    let mut app = App::new(job(problem), preferences, Box::new(opener)).unwrap();
    settle(&mut app);
    app
}

/// Waits until the solver has said all that it has to say, and the player has shown all that it was asked to.
fn settle(app: &mut App) {
    let deadline = Instant::now() + Duration::from_secs(60);
    while !app.scenario.history.has_heard_the_end() || app.scenario.player.goal != Goal::Pause {
        assert!(Instant::now() < deadline);
        app.scenario.advance();
    }
    app.scenario.advance();
    app.refresh();
}

fn press(app: &mut App, keys: &str) {
    for key in keys.chars() {
        let named = [('\t', KeyCode::Tab), ('\r', KeyCode::Enter), ('\x1b', KeyCode::Esc)]
            .into_iter()
            .find(|named| named.0 == key);
        app.press(named.map_or(KeyCode::Char(key), |(_, code)| code).into());
        settle(app);
    }
}

fn frame(app: &App, width: u16, height: u16) -> Buffer {
    let mut buffer = Buffer::empty(Rect::new(0, 0, width, height));
    screen::draw(app, &mut buffer);
    buffer
}

/// The screen, without the solver time in its first line.
fn text(app: &App, width: u16, height: u16) -> String {
    let buffer = frame(app, width, height);
    let lines = buffer
        .content
        .chunks(width.into())
        .map(|row| row.iter().map(|cell| cell.symbol()).collect::<String>().trim_end().to_owned());
    lines.skip(1).collect::<Vec<_>>().join("\n")
}

fn cost(app: &App) -> f64 {
    app.scenario.history.point().unwrap().cost
}

#[test]
fn views_look_as_they_should() {
    let mut app = open(bundled("iberia"));
    let views = [
        ("overview", "n"),
        ("link", "\r"),
        ("demand", "\r"),
        ("failure", "\x1bf"),
        ("links", "\t"),
        ("demands", "\t/porto\r"),
        ("statistics", "\t"),
        ("help", "?"),
    ];
    for (name, keys) in views {
        press(&mut app, keys);
        insta::assert_snapshot!(name, text(&app, 80, 24));
    }
}

#[test]
fn stepping_back_shows_the_same_moment_again() {
    let mut app = open(bundled("iberia"));
    press(&mut app, "nn");
    let before = text(&app, 120, 36);
    press(&mut app, "N");
    assert_eq!((app.scenario.history.point().unwrap().iteration, app.scenario.history.upcoming().unwrap().1), (1, 2));
    press(&mut app, "Bnnnnbb");
    assert_eq!(text(&app, 120, 36).lines().skip(22).collect::<Vec<_>>(), before.lines().skip(22).collect::<Vec<_>>());
    app.press(KeyEvent::new_with_kind(KeyCode::Char('n'), KeyModifiers::NONE, KeyEventKind::Release));
    settle(&mut app);
    assert_eq!(app.scenario.history.point().unwrap().step, 2);
}

#[test]
fn what_ifs_change_the_problem_and_can_be_undone() {
    let mut app = open(bundled("iberia"));
    press(&mut app, "++++ ");
    let (before, link) = (cost(&app), app.selected_link().unwrap());
    press(&mut app, "x");
    assert!(app.scenario.uses[link].load == 0.0 && app.scenario.job.reference.is_none());
    assert!(text(&app, 120, 36).contains("is forbidden: cost before"));
    press(&mut app, "g50%\r");
    assert!(cost(&app) > before && app.scenario.uses[link].load == 0.0);
    press(&mut app, "uuz");
    assert_eq!(app.scenario.history.design().modules[link], app.earlier[0].history.design().modules[link]);
    press(&mut app, "u");
    assert!(cost(&app) == before && app.scenario.job.reference.is_some());
    press(&mut app, "/l1\r");
    assert_eq!(app.scenario.problem().network[app.selected_link().unwrap()].name.text, "L1");
    press(&mut app, "onowhere\r");
    assert!(text(&app, 120, 36).contains("nowhere: "));
    press(&mut app, "\x1bo\r");
    assert_eq!(app.scenario.problem().network.name, "nordic");
    assert_eq!(app.closed[0].report.as_ref().unwrap().plan.cost(), before);
}

#[test]
fn without_colour_or_braille_the_selection_still_shows() {
    let mut app = open(bundled("iberia"));
    (app.preferences.has_colour, app.preferences.ascii) = (false, true);
    press(&mut app, "n");
    let cells = frame(&app, 120, 36).content;
    assert!(cells.iter().all(|cell| cell.symbol().is_ascii() && cell.fg == Color::Reset));
    assert!(cells.iter().any(|cell| cell.symbol() == ">" && cell.modifier.contains(Modifier::REVERSED)));
}

#[test]
fn every_view_can_be_drawn_at_any_size() {
    let odd = |price: u8, demand: &str, model: &str| {
        let link = format!("東京の長い長い長い長いリンク ( 東京東京東京東京東京東京 大阪 ) 0 0 0 0 ( 10 {price} )");
        let text =
            format!("NODES (\n東京東京東京東京東京東京\n大阪\n島\n)\nLINKS (\n{link}\n)\nDEMANDS (\n{demand}\n)\n");
        Problem::new(Network::parse("日本", text.as_bytes()).unwrap(), model.parse().unwrap()).unwrap()
    };
    let demand = "需要 ( 東京東京東京東京東京東京 大阪 ) 1 5 UNLIMITED";
    let survivable = Problem::new(Network::open("nordic").unwrap(), "UUMNCANS".parse().unwrap()).unwrap();
    let sizes = [0, 1, 2, 30, 59, 60, 61, 67, 79, 80, 97, 104, 200]
        .into_iter()
        .flat_map(|width| [0, 1, 15, 16, 17, 24, 60].map(|height| (width, height)));
    for problem in [odd(0, demand, "UUMNCANN"), odd(3, "", "UUMNCANN"), odd(3, demand, "UUMNCANU"), survivable] {
        let mut app = open(problem);
        for keys in ["", "nl", "\r", "\r", "\x1bf", "\t", "/無\r", "\x1b\t", "\t", "?", "?w", "\x1bo", "\x1b\tx", "g"]
        {
            press(&mut app, keys);
            for (width, height) in sizes.clone() {
                let is_refused = frame(&app, width, height)
                    .content
                    .iter()
                    .map(|cell| cell.symbol())
                    .collect::<String>()
                    .contains("too small");
                assert!(width < 30 || height == 0 || is_refused == (width < 60 || height < 16));
            }
        }
    }
}
