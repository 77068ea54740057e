//! The screen, driven by keys and clicks with no terminal.

mod dialogs;
mod edits;
mod maps;
mod metrics;
mod muc_steps;
mod names;
mod periods;
mod timeline;
mod views;
mod what_ifs;

use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use crossterm::event::{KeyCode, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::state::{App, Goal, Targets};
use super::{Job, Preferences, screen};

use crate::testing::bundled;
use crate::{Algorithm, Network, Options, Problem};

fn muc_only() -> Options {
    Options::default().algorithm(Algorithm::Muc)
}

fn open_with(problem: Problem, options: Options) -> App {
    open_job(Job::new(problem, options))
}

fn open_job(job: Job) -> App {
    let preferences =
        Preferences { paused: true, ascii: false, has_colour: true, file_name: None, outputs: Vec::new() };
    let opener =
        |path: &Path| Ok(Job::new(Problem::new(Network::open(path)?, Default::default()).unwrap(), muc_only()));
    let mut app = App::new(job, preferences, Arc::new(opener)).unwrap();
    settle(&mut app);
    app
}

fn open(problem: Problem) -> App {
    open_with(problem, muc_only())
}

fn iberia() -> App {
    open(bundled("iberia"))
}

/// Links as `name from to`, each with modules of 10, and demands as `from to traffic`.
fn small(links: &[&str], demands: &[&str]) -> Problem {
    let words = |line: &str| <[&str; 3]>::try_from(line.split(' ').collect::<Vec<_>>()).unwrap().map(String::from);
    let nodes: std::collections::BTreeSet<&str> = links.iter().flat_map(|link| link.split(' ').skip(1)).collect();
    let nodes: String = nodes.into_iter().flat_map(|node| [node, "\n"]).collect();
    let link = |[name, from, to]: [String; 3]| format!("{name} ( {from} {to} ) 0 0 0 0 ( 10 3 )\n");
    let demand = |[from, to, traffic]: [String; 3]| format!("{from}_{to} ( {from} {to} ) 1 {traffic} UNLIMITED\n");
    let links: String = links.iter().map(|line| link(words(line))).collect();
    let demands: String = demands.iter().map(|line| demand(words(line))).collect();
    let text = format!("NODES (\n{nodes})\nLINKS (\n{links})\nDEMANDS (\n{demands})\n");
    Problem::new(Network::parse("small", text.as_bytes()).unwrap(), Default::default()).unwrap()
}

/// Waits until nothing more happens without a key.
fn settle(app: &mut App) {
    let deadline = Instant::now() + Duration::from_secs(60);
    loop {
        assert!(Instant::now() < deadline);
        app.advance();
        app.refresh();
        let history = &app.study.history;
        let waits_for_deep = app.study.job.options.settings.algorithm == Algorithm::Full;
        let has_heard_all = history.has_heard_the_end() || waits_for_deep && history.position().is_some();
        if has_heard_all && app.study.player.goal == Goal::Pause && !app.is_working() && !app.advance() {
            return app.refresh();
        }
        std::thread::sleep(Duration::from_millis(1));
    }
}

fn press(app: &mut App, keys: &str) {
    use KeyCode::*;
    let named =
        [('\t', Tab), ('\r', Enter), ('\x1b', Esc), ('↓', Down), ('↑', Up), ('→', Right), ('←', Left), ('⇲', End)];
    for key in keys.chars() {
        app.press(named.into_iter().find(|named| named.0 == key).map_or(Char(key), |(_, code)| code).into());
        settle(app);
    }
}

fn frame(app: &App, width: u16, height: u16) -> (Buffer, Targets) {
    let mut buffer = Buffer::empty(Rect::new(0, 0, width, height));
    let targets = screen::draw(app, &mut buffer);
    (buffer, targets)
}

fn lines(buffer: &Buffer) -> Vec<String> {
    let rows = buffer.content.chunks(buffer.area.width.max(1).into());
    rows.map(|row| row.iter().map(|cell| cell.symbol()).collect::<String>().trim_end().to_owned()).collect()
}

/// The screen, without the solver time in its first line.
fn text(app: &App, width: u16, height: u16) -> String {
    lines(&frame(app, width, height).0)[1..].join("\n")
}

#[track_caller]
fn assert_shows(app: &App, wanted: &[&str]) {
    let text = text(app, 120, 36);
    for wanted in wanted.iter() {
        assert!(text.contains(wanted), "no `{wanted}` in:\n{text}");
    }
}

/// The words in the Overview's left boxes at 80×24, as one line.
fn story(app: &App) -> String {
    let text = text(app, 80, 24);
    let inside = text.lines().filter_map(|line| line.strip_prefix('│')?.split('│').next());
    inside.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn assert_tells(app: &App, wanted: &[&str]) {
    let story = story(app);
    for wanted in wanted.iter() {
        assert!(story.contains(wanted), "no `{wanted}` in:\n{}", text(app, 80, 24));
    }
}

/// The cell at which the text begins, on a screen of 120×36.
#[track_caller]
fn find(app: &App, text: &str) -> (u16, u16) {
    let lines = lines(&frame(app, 120, 36).0);
    let place =
        (0..).zip(&lines).skip(1).find_map(|(row, line)| Some((line[..line.find(text)?].chars().count() as u16, row)));
    place.unwrap_or_else(|| panic!("no `{text}` in:\n{}", lines.join("\n")))
}

fn mouse(app: &mut App, kind: MouseEventKind, (column, row): (u16, u16)) {
    app.point(MouseEvent { kind, column, row, modifiers: KeyModifiers::NONE }, &frame(app, 120, 36).1);
    settle(app);
}

fn drag(app: &mut App, from: (u16, u16), to: (u16, u16)) {
    mouse(app, MouseEventKind::Down(MouseButton::Left), from);
    if to != from {
        mouse(app, MouseEventKind::Drag(MouseButton::Left), to);
    }
    mouse(app, MouseEventKind::Up(MouseButton::Left), to);
}

fn click(app: &mut App, text: &str) {
    let cell = find(app, text);
    drag(app, cell, cell);
}

fn cost(app: &App) -> f64 {
    app.study.history.point().unwrap().value
}

fn selected(app: &App) -> &str {
    &app.study.problem().network[app.selected_link().unwrap()].name.text
}
