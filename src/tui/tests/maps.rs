use ratatui::layout::Position;
use ratatui::style::Style;

use super::*;
use crate::problem::NodeId;
use crate::tui::state::{Projection, Target};
use crate::tui::theme::{NOTICE, QUIET, SCALE};

const SIZES: [(u16, u16); 4] = [(60, 16), (80, 24), (120, 36), (200, 55)];

fn projection(targets: &Targets, area: Rect) -> Projection {
    let map = |cell| if let Some((_, Target::Map(projection))) = targets.at(cell) { Some(projection) } else { None };
    area.positions().find_map(map).unwrap()
}

#[test]
fn names_are_nearest_to_their_own_node_and_the_promising_link_has_its_own() {
    for (name, is_ascii, view) in
        [("iberia", false, "1"), ("iberia", true, "5"), ("usa", false, "5"), ("usa", true, "1")]
    {
        let mut app = open(bundled(name));
        app.preferences.ascii = is_ascii;
        press(&mut app, view);
        for (width, height) in (0..12).flat_map(|_| SIZES) {
            press(&mut app, "n");
            let (buffer, targets) = frame(&app, width, height);
            let map = projection(&targets, buffer.area);
            let network = &app.study.problem().network;
            let screen = lines(&buffer).join("\n");
            let cell = |node: NodeId| map.in_sight(app.study.layout.positions[node]).unwrap();
            let is_marker = |at: Position| matches!(buffer[at].symbol(), "●" | "@");
            for at in map.area.positions().filter(|&at| buffer[at].symbol().starts_with(char::is_alphabetic)) {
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
    let at = middle(&app);
    let length = cell(&app, to).0 - cell(&app, from).0;
    drag(&mut app, at, at);
    assert_eq!(selected(&app), "L1");
    for _ in 0..2 {
        mouse(&mut app, MouseEventKind::ScrollUp, at);
    }
    assert!((cell(&app, to).0 - cell(&app, from).0 - 1.5 * length).abs() <= 2.0 && middle(&app).0.abs_diff(at.0) <= 2);
    let before = cell(&app, from);
    drag(&mut app, at, (at.0 + 6, at.1 + 1));
    assert_eq!((cell(&app, from), app.pages.len()), ((before.0 + 6.0, before.1 + 1.0), 0));
    press(&mut app, "L");
    assert!(cell(&app, from).0 < before.0);
    press(&mut app, "0cc");
    assert_shows(&app, &["Map, by cost", "capacity "]);
    let node = (cell(&app, from).0 as u16, cell(&app, from).1 as u16);
    drag(&mut app, node, node);
    assert_shows(&app, &["Node Madrid"]);
    press(&mut app, "\x1b");
    assert_shows(&app, &["Madrid · ", "its own traffic"]);
    for _ in 0..2 {
        drag(&mut app, at, at);
    }
    assert_shows(&app, &["Link L1: "]);
    press(&mut app, "\x1bc");
    assert_shows(&app, &["Map, by loss on failure", "its failure loses"]);
}

#[test]
fn without_colour_every_mark_in_a_legend_is_its_own() {
    for is_ascii in [false, true] {
        let mut app = iberia();
        app.preferences.has_colour = false;
        app.preferences.ascii = is_ascii;
        press(&mut app, "5c1nnn↓");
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

#[test]
fn every_node_is_named_where_there_is_room() {
    for (name, width, height) in [("nordic", 80, 24), ("iberia", 120, 36), ("europe", 200, 50), ("usa", 200, 50)] {
        let mut app = open(bundled(name));
        press(&mut app, ">5");
        let screen = text(&app, width, height);
        let network = &app.study.problem().network;
        let map = screen.rsplit_once('╰').unwrap().0;
        for node in network.nodes() {
            assert!(map.contains(&network[node].name.text[..]), "{}:\n{map}", network[node].name);
        }
    }
}

#[test]
fn a_finished_design_has_links_of_each_colour_and_shows_the_unbuilt_on_request() {
    let mut app = iberia();
    press(&mut app, ">5");
    let cells_in = |app: &App, style: Style| {
        let buffer = frame(app, 200, 50).0;
        buffer
            .content
            .iter()
            .filter(|cell| Some(cell.fg) == style.fg && ('⠁'..='⣿').any(|dots| cell.symbol().starts_with(dots)))
            .count()
    };
    let counts = [0, 1, 2].map(|band| cells_in(&app, SCALE[band]));
    assert!(counts.iter().all(|count| count * 6 > counts.iter().sum()), "{counts:?}");
    assert_eq!(cells_in(&app, QUIET), 0);
    press(&mut app, "h");
    assert!(cells_in(&app, QUIET) > 20);
    assert_shows(
        &app,
        &[&format!("{} not built", app.study.uses().values().filter(|used| !used.is_installed()).count())],
    );
}

#[test]
fn a_lost_path_is_not_green() {
    let mut app = open(small(&["L1 A B", "L2 B C"], &["A C 5"]));
    press(&mut app, ">f");
    assert_eq!(Some(frame(&app, 120, 36).0[find(&app, "lost path")].fg), NOTICE.fg);
}

#[test]
fn the_changes_map_tells_what_is_added_from_what_is_given_up() {
    let mut app = open(small(&["L1 A B", "L2 B C", "L3 A C"], &["A C 5"]));
    press(&mut app, ">x7");
    let colour = |label| frame(&app, 120, 36).0[find(&app, label)].fg;
    assert_ne!(colour(" added"), colour(" given up"));
    app.preferences.has_colour = false;
    let screen = text(&app, 200, 50);
    // The link that is given up is also the selected one.
    assert!(["++ added", "xx given up", "%% selected"].iter().all(|key| screen.contains(key)), "{screen}");
    assert!(['+', 'x'].iter().all(|&mark| screen.matches(mark).count() > 15), "{screen}");
}

#[test]
fn a_node_is_found_by_name_and_has_a_page() {
    let mut app =
        open(small(&["L1 Ålesund Bergen", "L2 Bergen Berg", "L3 Bergen Oslo"], &["Ålesund Oslo 5", "Bergen Berg 3"]));
    for (typed, found) in
        [("ale", "Ålesund · "), ("ber", "Bergen · "), ("berg", "Berg · "), ("x", "none has such a name")]
    {
        press(&mut app, &format!("5/{typed}"));
        assert_shows(&app, &[found]);
        press(&mut app, "\x1b");
    }
    press(&mut app, "/gen\r\r");
    assert_shows(
        &app,
        &["Node Bergen", "3 of 3 in use", "3 from here, 0 to here", "loses its own 3, and 5 of the transit"],
    );
    press(&mut app, "f");
    assert_shows(&app, &["If node Bergen fails"]);
    press(&mut app, "\x1b\r");
    assert_shows(&app, &["Link L1: "]);
}
