use ratatui::layout::Position;

use super::*;
use crate::problem::NodeId;
use crate::tui::state::{Projection, Target};

const SIZES: [(u16, u16); 4] = [(60, 16), (80, 24), (120, 36), (200, 55)];

fn projection(targets: &Targets, area: Rect) -> Projection {
    let map = |cell| if let Some((_, Target::Map(projection))) = targets.at(cell) { Some(projection) } else { None };
    area.positions().find_map(map).unwrap()
}

/// The screen with every name blank, so that only links and nodes are drawn.
fn nameless(app: &mut App, width: u16, height: u16) -> Buffer {
    let problem = app.study.history.problem().clone();
    let network = Arc::make_mut(&mut Arc::make_mut(app.study.history.problem_mut()).network);
    network.graph.node_weights_mut().for_each(|node| node.name.text = " ".into());
    let buffer = frame(app, width, height).0;
    *app.study.history.problem_mut() = problem;
    buffer
}

#[test]
fn names_cover_no_link_and_touch_no_other_node_and_the_promising_link_has_its_own() {
    for (name, is_ascii, view) in
        [("iberia", false, "1"), ("iberia", true, "5"), ("usa", false, "5"), ("usa", true, "1")]
    {
        let mut app = open(bundled(name));
        app.preferences.ascii = is_ascii;
        press(&mut app, view);
        for (width, height) in (0..12).flat_map(|_| SIZES) {
            press(&mut app, "n");
            let (bare, (buffer, targets)) = (nameless(&mut app, width, height), frame(&app, width, height));
            let (map, network, screen) =
                (projection(&targets, buffer.area), &app.study.problem().network, lines(&buffer).join("\n"));
            let cell = |node: NodeId| map.in_sight(app.study.layout.positions[node]).unwrap();
            let is_marker = |at: Position| matches!(buffer[at].symbol(), "●" | "@");
            for at in map.area.positions().filter(|&at| buffer[at].symbol().starts_with(char::is_alphabetic)) {
                let is_number = |x: u16| bare[(x, at.y)].symbol().starts_with(char::is_numeric);
                assert!(
                    bare[at].symbol() == " " || is_number(at.x) || is_number(at.x - 1),
                    "a name covers a link at {at}:\n{screen}"
                );
                assert!(
                    ![at.x - 1, at.x + 1].into_iter().any(|x| is_marker(Position::new(x, at.y))),
                    "fused at {at}:\n{screen}"
                );
            }
            let rows: Vec<String> = (map.area.y - 1..map.area.bottom())
                .map(|y| (map.area.x..map.area.right()).map(|x| buffer[(x, y)].symbol()).collect())
                .collect();
            for node in network.nodes() {
                let name = &network[node].name.text;
                let found =
                    (map.area.y - 1..).zip(&rows).find_map(|(y, row)| Some((row[..row.find(name)?].to_owned(), y)));
                let Some((before, y)) = found.filter(|(before, _)| !before.ends_with('=')) else { continue };
                let left = i32::from(map.area.x) + before.chars().count() as i32;
                let distance = |at: Position| {
                    (left - i32::from(at.x)).max(i32::from(at.x) + 1 - left - name.len() as i32).max(0).pow(2)
                        + 4 * i32::from(at.y.abs_diff(y)).pow(2)
                };
                let others = map.area.positions().filter(|&at| is_marker(at) && at != cell(node));
                assert!(
                    others.map(distance).all(|other| other > distance(cell(node))),
                    "{name} is misplaced:\n{screen}"
                );
            }
            for end in <[NodeId; 2]>::from(network.ends(app.study.attempt().unwrap().link)) {
                let name = &network[end].name.text;
                assert!(
                    rows.iter().any(|row| row.contains(&name[..name.len().min(7)])),
                    "{name} is missing:\n{screen}"
                );
            }
        }
    }
}

#[test]
fn the_map_zooms_pans_and_selects() {
    let mut app = iberia();
    press(&mut app, "5");
    let cell = |app: &App, node: NodeId| {
        let (buffer, targets) = frame(app, 120, 36);
        projection(&targets, buffer.area).cell(app.study.layout.positions[node])
    };
    let network = app.study.problem().network.clone();
    let (from, to) = network.ends(network.links().next().unwrap());
    let middle = |app: &App| {
        (((cell(app, from).0 + cell(app, to).0) / 2.0) as u16, ((cell(app, from).1 + cell(app, to).1) / 2.0) as u16)
    };
    let (at, length) = (middle(&app), cell(&app, to).0 - cell(&app, from).0);
    drag(&mut app, at, at);
    assert_eq!(selected(&app), "L1");
    (0..2).for_each(|_| mouse(&mut app, MouseEventKind::ScrollUp, at));
    assert!((cell(&app, to).0 - cell(&app, from).0 - 1.5 * length).abs() <= 2.0 && middle(&app).0.abs_diff(at.0) <= 2);
    let before = cell(&app, from);
    drag(&mut app, at, (at.0 + 6, at.1 + 1));
    assert_eq!((cell(&app, from), app.pages.len()), ((before.0 + 6.0, before.1 + 1.0), 0));
    press(&mut app, "L");
    assert!(cell(&app, from).0 < before.0);
    press(&mut app, "0c");
    assert_shows(&app, &["Map, by cost", "capacity "]);
    let node = (cell(&app, from).0 as u16, cell(&app, from).1 as u16);
    drag(&mut app, node, node);
    assert_shows(&app, &["Madrid · ", "its own traffic"]);
    (0..2).for_each(|_| drag(&mut app, at, at));
    assert_shows(&app, &["Link L1: "]);
    press(&mut app, "\x1bc");
    assert_shows(&app, &["Map, by loss on failure", "its failure loses"]);
}

#[test]
fn without_colour_every_mark_in_a_legend_is_its_own() {
    for is_ascii in [false, true] {
        let mut app = iberia();
        (app.preferences.has_colour, app.preferences.ascii) = (false, is_ascii);
        press(&mut app, "nnn↓");
        let text = text(&app, 200, 55);
        let mark = |label: &str| text.split_once(label).unwrap().0.split(' ').next_back().unwrap().to_owned();
        for labels in
            [&[" selected", " promising", " detour  ", " <60%", " 60-90%", " >90%"][..], &[" cost  ", " bound  "]]
        {
            let marks: std::collections::BTreeSet<String> = labels.iter().map(|label| mark(label)).collect();
            assert_eq!(marks.len(), labels.len(), "{marks:?}\n{text}");
        }
    }
}
