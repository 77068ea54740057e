//! A network that is owned: its orders, edits on the screen, and named what-ifs.

use tempfile::TempDir;

use super::*;
use crate::Setup;
use crate::tui::action::Action;

/// A triangle with modules of 10. Two are owned on AB and one on BC, which is twice as dear.
fn owned() -> (TempDir, App) {
    let folder = TempDir::new().unwrap();
    let files = [
        ("links.csv", "link,source,target,capacity,cost\nAB,Aa,Bb,10,100\nBC,Bb,Cc,10,200\nAC,Aa,Cc,10,1000\n"),
        ("demands.csv", "demand,source,target,value\nfirst,Aa,Bb,9\nsecond,Aa,Cc,9\n"),
        ("start.txt", "LINK-CONFIGURATIONS (\nAB ( 10 2 )\nBC ( 10 1 )\n)\nROUTINGS (\n)\n"),
    ];
    for (name, text) in files.iter() {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let setup = Setup { start: Some(folder.path().join("start.txt")), no_keep: true, ..Setup::default() };
    let mut app = open_job(Job::open(folder.path(), &setup, Options::default()).unwrap());
    press(&mut app, ">");
    (folder, app)
}

fn new_money(app: &App) -> f64 {
    app.report().unwrap().plan().new_money()
}

#[test]
fn orders_stay_against_what_is_owned_through_what_ifs() {
    let (_folder, mut app) = owned();
    press(&mut app, "g\rg\r7");
    // 15.21 of each: two more modules on AB, and one on BC. The first what-if had ordered one on each.
    assert_eq!((cost(&app), new_money(&app)), (800.0, 400.0));
    assert_shows(&app, &["400.00 of new money, to order 3×10 on 2 links", "700.00 → 800.00"]);
    assert_eq!(app.report().unwrap().changes().unwrap().order_cost, 400.0);
}

#[test]
fn giving_up_is_said_and_one_key_keeps_what_is_owned() {
    let (_folder, mut app) = owned();
    press(&mut app, "3/second\rd7");
    assert_shows(&app, &["demand second is removed", "It gives up 2×10 on 2 links, worth 300.00. O keeps"]);
    press(&mut app, "O");
    assert_eq!((cost(&app), new_money(&app)), (400.0, 0.0));
    press(&mut app, "2/AB\rzz");
    assert_eq!(cost(&app), 400.0);
    let mut app = iberia();
    press(&mut app, "O");
    assert_shows(&app, &["No modules are owned"]);
}

#[test]
fn each_edit_is_a_what_if_that_u_undoes() {
    let (_folder, mut app) = owned();
    for (keys, words, wanted) in [
        ("Aa\tc\t\t9\r", "link Aa-Cc is added", 100.0),
        ("3Ab\tc\t5\r", "demand Bb_Cc of 5 is added", 600.0),
        ("3/first\rE15\r\x1b", "demand first is 15", 500.0),
        ("3/second\rg2\r\x1b", "1 demand is ×2", 700.0),
        ("2/BC\rE150\r\x1b", "BC offers 10 for 150.00", 350.0),
        ("2/BC\rE\t\t\t9\r\x1b", "BC has 9 pre-installed", 200.0),
        ("2A←Dd\t\t\tc\r", "site Dd is added, link Dd-Cc is added", 400.0),
    ] {
        press(&mut app, keys);
        assert_shows(&app, &[words]);
        assert_eq!(cost(&app), wanted, "{words}");
        for view in "1234567".chars() {
            press(&mut app, &format!("{view}⇲"));
            assert_shows(&app, &["What if"]);
        }
        press(&mut app, "u2");
        assert_eq!((cost(&app), app.study.problem().network.link_count()), (400.0, 3));
    }
}

#[test]
fn an_edit_that_cannot_be_made_says_why_and_keeps_what_was_typed() {
    let (_folder, mut app) = owned();
    for (keys, why) in [
        ("Azz\tb\r", "No node has `zz`"),
        ("Aa\ta\r", "two different nodes"),
        ("A→a\tb\t1,5\r", "with no comma"),
        ("2/AB\rE\r", "Nothing has changed"),
    ] {
        press(&mut app, keys);
        assert_shows(&app, &[why]);
        assert!(app.dialog.is_some() && app.earlier.is_empty());
        press(&mut app, "\x1b");
    }
}

#[test]
fn quitting_asks_until_the_edits_are_saved_and_those_open_again() {
    let (_folder, mut app) = owned();
    let quit = |app: &mut App| app.press(KeyCode::Char('q').into());
    press(&mut app, "3Ab\tc\t5\r");
    assert_eq!(quit(&mut app), None);
    assert_shows(&app, &["The edited network is not saved"]);
    assert_eq!(quit(&mut app), Some(Action::Quit));
    let elsewhere = TempDir::new().unwrap();
    let saved = elsewhere.path().join("saved");
    press(&mut app, &format!("w{}/\r", saved.display()));
    assert_eq!(quit(&mut app), Some(Action::Quit));
    let again = Job::open(saved, &Setup::default(), muc_only()).unwrap().solve().unwrap();
    assert_eq!((again.plan().cost(), again.plan().new_money()), (600.0, 200.0));
}

#[test]
fn named_what_ifs_stand_side_by_side_and_can_be_returned_to() {
    let (_folder, mut app) = owned();
    press(&mut app, "Wtoday\rg2\rWdouble\ru8");
    let screen = text(&app, 80, 24);
    let row =
        |name: &str| screen.lines().find(|line| line.contains(name)).unwrap().split_whitespace().collect::<Vec<_>>();
    assert!(row("double").join(" ").contains("double 800.00 400.00 AB 36 100.00%"), "{screen}");
    press(&mut app, "↓\r");
    assert_eq!(cost(&app), 800.0);
    assert_eq!(app.report().unwrap().alternatives.len(), 2);
    press(&mut app, "8dd");
    assert_shows(&app, &["None has a name yet"]);
}
