use super::*;
use crate::problem::{Model, RoutingModel, Task};

fn running_network() -> App {
    let network = Network::open("europe").unwrap();
    let model = Model { routing: RoutingModel::Ecmp, ..network.model };
    open(Problem::new(network, model).unwrap().with_task(Task::Tune).unwrap())
}

#[test]
fn a_step_names_its_metric_and_can_be_taken_back() {
    let mut app = running_network();
    assert_shows(&app, &["Peak usage", "peak 103.33%"]);
    press(&mut app, "n");
    assert_shows(&app, &["The peak falls from 103.33%", "metrics changed 1", "moves, from"]);
    press(&mut app, "b");
    assert_shows(&app, &["peak 103.33%"]);
}

#[test]
fn another_metric_shows_its_loads_at_once_and_is_undone() {
    let mut app = running_network();
    press(&mut app, "2\rv999\r");
    assert_shows(&app, &["What if L8 has metric 999", "Load       0,"]);
    press(&mut app, "u");
    assert_shows(&app, &["peak 103.33%"]);
}

#[test]
fn a_network_as_it_stands_is_tuned_on_a_key() {
    let mut app = open(running_network().study.problem().with_task(Task::Route).unwrap());
    press(&mut app, ">");
    assert_shows(&app, &["peak 103.33%", "T tune"]);
    press(&mut app, "6");
    assert_shows(&app, &["overload links, up to 123"]);
    press(&mut app, "\r");
    assert!(!text(&app, 120, 36).contains("Nothing is lost"));
    press(&mut app, "\x1b1T");
    assert_eq!(app.study.problem().task, Task::Tune);
    assert_shows(&app, &["What if the metrics are tuned"]);
}

#[test]
fn every_view_of_a_running_network_is_drawn_at_any_size() {
    let mut app = running_network();
    for keys in ["n1", "e", "\x1b2", "\r", "\x1b3", "\r", "\x1b4", "5", "6", "\r", "\x1b7"] {
        press(&mut app, keys);
        for (width, height) in [(80, 24), (120, 36), (200, 60)] {
            assert!(text(&app, width, height).contains("peak"), "{keys:?} at {width}×{height}");
        }
    }
    press(&mut app, "M");
    assert_shows(&app, &["Metric changes"]);
}
