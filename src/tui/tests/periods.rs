use super::*;

fn day() -> App {
    let mut app = open(crate::testing::bundled("nordic-day"));
    press(&mut app, ">");
    app
}

#[track_caller]
fn assert_heads(app: &App, (width, height): (u16, u16), wanted: &str) {
    let first = &lines(&frame(app, width, height).0)[0];
    assert!(first.contains(wanted), "no `{wanted}` in {first}");
}

#[test]
fn keys_page_through_the_periods_and_come_round() {
    let mut app = day();
    let whole = app.study.uses().clone();
    assert_heads(&app, (120, 36), "all periods");
    let mut most = whole.map(|_| 0.0_f64);
    for hour in 0..24 {
        press(&mut app, ".");
        assert_heads(&app, (120, 36), &format!("period {hour:02}:00"));
        for (link, used) in app.study.uses().iter() {
            most[link] = most[link].max(used.load);
        }
    }
    assert!(whole.iter().all(|(link, used)| (used.load - most[link]).abs() < 1e-6));
    press(&mut app, ".");
    assert_eq!(*app.study.uses(), whole);
    press(&mut app, ",");
    assert_heads(&app, (120, 36), "period 23:00");
}

#[test]
fn a_what_if_from_one_period_keeps_them_all() {
    let mut app = day();
    press(&mut app, ".2x>");
    assert_shows(&app, &["is forbidden"]);
    assert_heads(&app, (200, 60), "24 periods");
}

#[test]
fn every_view_of_a_period_is_drawn_at_any_size() {
    let mut app = day();
    press(&mut app, "2\r");
    assert_shows(&app, &["Load by period", "Fullest in"]);
    for keys in [".", "\x1b1", "e", "\x1bt", "\x1b3", "\r", "\x1b4", "5", "6", "\r", "\x1b7"] {
        press(&mut app, keys);
        for size in [(80, 24), (120, 36), (200, 60)] {
            assert_heads(&app, size, "period 00:00");
        }
    }
}
