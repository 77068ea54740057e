use super::*;
use crate::tui::action::{Action, BINDINGS};
use crate::tui::panels::hints;
use crate::tui::state::Dialog;

fn typed(app: &App) -> &str {
    if let Some(Dialog::Browser(browser)) = &app.dialog { &browser.text } else { panic!("the browser is closed") }
}

#[test]
fn the_browser_completes_paths_and_opens_files_folders_and_bundled_networks() {
    let folder = tempfile::tempdir().unwrap();
    let root = folder.path().to_str().unwrap();
    std::fs::create_dir_all(folder.path().join("plans/north")).unwrap();
    for name in ["plans/ring-a.txt", "plans/ring-b.txt"] {
        std::fs::write(folder.path().join(name), include_str!("../../../instances/nordic.txt")).unwrap();
    }
    std::fs::write(folder.path().join("plans/north/links.csv"), "source,target,capacity,cost\nA,B,10,3\n").unwrap();
    std::fs::write(folder.path().join("plans/north/demands.csv"), "source,target,value\nA,B,4\n").unwrap();
    let mut app = iberia();
    press(&mut app, &format!("o{root}/p\t"));
    assert_eq!(typed(&app), format!("{root}/plans/"));
    press(&mut app, "←↓\rr\t");
    assert_eq!(typed(&app), format!("{root}/plans/ring-"));
    press(&mut app, "\t\r");
    assert_eq!(app.study.problem().network.name, "ring-b");
    assert_eq!(app.closed[0].report.as_ref().unwrap().plan.cost(), 35_990.0);
    press(&mut app, &format!("o{root}/plans/"));
    for _ in 0..2 {
        click(&mut app, "north/");
    }
    assert_eq!(cost(&app), 3.0);
    press(&mut app, "onowhere\t\r");
    assert_eq!(typed(&app), "nowhere");
    assert_shows(&app, &["nowhere: "]);
    press(&mut app, "\x1bo\r");
    assert_eq!(app.study.problem().network.name, "iberia");
}

#[test]
fn all_of_the_help_can_be_read_on_the_smallest_screen() {
    let mut app = open(bundled("japan"));
    let mut seen = String::new();
    press(&mut app, "?");
    for _ in 0..50 {
        seen += &text(&app, 60, 16);
        press(&mut app, "↓");
    }
    let meanings = BINDINGS.iter().flat_map(|(_, bindings)| *bindings).map(|binding| binding.meaning);
    for meaning in meanings.chain(["setup costs are ignored"]) {
        assert!(seen.contains(meaning), "{meaning}");
    }
}

#[test]
fn each_key_in_the_footer_does_something() {
    for state in ["", "n", "bb", ">", ">x", "3", "4", "5", "5i", "6", "7", "\r", "\r\r", "f", "ne", "t"] {
        let reach = || {
            let mut app = open(bundled("nordic"));
            press(&mut app, state);
            app
        };
        // More time would be ten seconds.
        for hint in hints(&reach()).into_iter().flatten().filter(|hint| !matches!(hint.key, "q" | "m" | "space")) {
            let mut app = reach();
            let before = text(&app, 120, 36);
            let key = [("enter", "\r"), ("esc", "\x1b"), ("HJKL", "H")].into_iter().find(|named| named.0 == hint.key);
            press(&mut app, key.map_or(hint.key, |named| named.1));
            app.message = app.message.take().filter(|_| hint.key == "p");
            assert_ne!(text(&app, 120, 36), before, "`{}` after {state:?}", hint.key);
        }
    }
    let mut app = iberia();
    press(&mut app, ">");
    assert!(app.refusal(Action::Step).is_some());
    let footer = text(&app, 80, 24).lines().last().unwrap().to_owned();
    assert!(
        ["f fail", "x forbid", "g grow"].iter().all(|hint| footer.contains(hint)) && !footer.contains("step"),
        "{footer}"
    );
}

#[test]
fn pasted_text_goes_into_what_is_open_and_is_never_taken_for_keys() {
    let mut app = iberia();
    app.paste("Halifax");
    assert!(app.earlier.is_empty() && app.work.is_none());
    assert_shows(&app, &["Pasted text is ignored"]);
    press(&mut app, "g");
    app.paste("2.55\n");
    app.press(crossterm::event::KeyEvent::new(KeyCode::Char('h'), KeyModifiers::CONTROL));
    assert_shows(&app, &["> 2.5_"]);
    press(&mut app, "\x1bM");
    app.paste("jjj ");
    assert_shows(&app, &["This row takes no text", ">Links "]);
    press(&mut app, &"↓".repeat(10));
    app.paste("80");
    assert_shows(&app, &["[ 80% ]"]);
    press(&mut app, "\x1b5/");
    app.paste("Madrid");
    assert_shows(&app, &["Madrid · "]);
}
