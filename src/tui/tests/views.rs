use ratatui::style::{Color, Modifier};

use super::*;
use crate::evaluation::{Hit, Loss};
use crate::problem::DemandId;
use crate::report::document::By;
use crate::report::links::LinkRow;
use crate::tui::state::rows::Crossing;
use crate::tui::state::{ChangedLink, Row, Study};
use crate::tui::theme::{BOUND, BROKEN, COST, NOTICE, ROUTE, SCALE, STEP};

#[test]
fn views_look_as_they_should() {
    let mut app = iberia();
    let views = [
        ("overview", "pnnn"),
        ("link", "\r"),
        ("demand", "\r"),
        ("failure", "\x1bf"),
        ("links", "\t"),
        ("demands", "\t/porto\r"),
        ("statistics", "\t"),
        ("map", "\t"),
        ("failures", "\t"),
        ("changes", "\t"),
        ("log", "t"),
        ("model", "M"),
        ("help", "\x1b?"),
    ];
    for (name, keys) in views {
        press(&mut app, keys);
        insta::assert_snapshot!(name, text(&app, 80, 24));
    }
}

#[test]
fn a_link_says_what_a_step_up_or_down_takes_and_which_attempts_failed() {
    let mut app = iberia();
    press(&mut app, "nnb/l2\r\r");
    assert_eq!(selected(&app), "L2");
    assert_shows(
        &app,
        &[
            "1×160 + 1×40 adds 40 and costs 260.00 more",
            "2×40 saves 260.00 here, if 9 of its load leaves",
            "in the way",
        ],
    );
    press(&mut app, ">");
    assert_shows(&app, &["failed: no room", "1×160 → 2×40", "WCS "]);
}

#[test]
fn statistics_keep_the_papers_columns_in_the_deep_search() {
    let mut app = open_with(bundled("nordic"), Options::default().threads(1).iterations(3));
    press(&mut app, ">4");
    for (width, height) in [(60, 16), (80, 24)] {
        let text = text(&app, width, height);
        assert!(
            text.lines().any(|line| ["WCS", "MUC", "On screen"].iter().all(|title| line.contains(title))),
            "{text}"
        );
    }
}

#[test]
fn every_order_that_s_offers_has_its_column() {
    fn assert_sortable<R: Row>(study: &Study) {
        for &order in R::ORDERS {
            assert!(order == By::File || R::columns(study).sorting(order).is_some(), "{order:?}");
        }
    }
    let study = &iberia().study;
    assert_sortable::<LinkRow>(study);
    assert_sortable::<DemandId>(study);
    assert_sortable::<Loss>(study);
    assert_sortable::<Hit>(study);
    assert_sortable::<Crossing>(study);
    assert_sortable::<ChangedLink>(study);
}

#[test]
fn a_click_on_a_heading_sorts_and_a_second_reverses() {
    let mut app = iberia();
    press(&mut app, "2");
    let loads = |app: &App| app.tables.links.rows.iter().map(|row| row.used.load).collect::<Vec<_>>();
    click(&mut app, "load");
    assert!(loads(&app).is_sorted_by(|a, b| a >= b));
    click(&mut app, "load ↓");
    assert!(loads(&app).is_sorted());
    click(&mut app, "link ");
    assert!(app.tables.links.rows.iter().map(|row| row.link).eq(app.study.problem().links()));
    click(&mut app, "Failures");
    click(&mut app, "demands ");
    assert!(app.tables.losses.rows.is_sorted_by(|a, b| a.demands >= b.demands));
}

#[test]
fn rounding_errors_are_not_shown_as_figures() {
    let demands: String = (0..3).map(|demand| format!("D{demand} ( A B ) 1 333333333.3333333 UNLIMITED\n")).collect();
    let network = format!("NODES (\nA\nB\n)\nLINKS (\nL ( A B ) 0 0 0 0 ( 1e9 3 )\n)\nDEMANDS (\n{demands})\n");
    let mut app = open(Problem::new(Network::parse("pair", network.as_bytes()).unwrap(), Default::default()).unwrap());
    press(&mut app, "2");
    let text = text(&app, 120, 36);
    let row: Vec<&str> = text.lines().find(|line| line.contains(">L")).unwrap().split_whitespace().collect();
    assert_eq!(row[4..9], ["1×1G", "1G", "1G", "0", "100%"]);
}

#[test]
fn no_colour_has_two_meanings() {
    let colours: Vec<_> =
        [COST, BOUND, STEP, ROUTE, NOTICE, BROKEN].iter().chain(&SCALE[..3]).map(|style| style.fg).collect();
    assert!(colours.iter().enumerate().all(|(place, colour)| !colours[..place].contains(colour)));
    let mut app = iberia();
    press(&mut app, "N↓5c");
    let (buffer, _) = frame(&app, 120, 36);
    let words_in = |style: ratatui::style::Style| {
        let cells = buffer.content.iter().filter(|cell| Some(cell.fg) == style.fg && cell.symbol().is_ascii());
        cells.map(|cell| cell.symbol()).collect::<String>()
    };
    assert_eq!(words_in(SCALE[2]).trim(), ">90%");
    assert!(words_in(STEP).contains("promising") && !words_in(STEP).contains("selected"));
}

#[test]
fn without_colour_or_braille_the_selection_still_shows() {
    let mut app = iberia();
    app.preferences.has_colour = false;
    app.preferences.ascii = true;
    for keys in ["pn", "5", "6", "7", "t", "e", "M", "\x1bo"] {
        press(&mut app, keys);
        let cells = frame(&app, 120, 36).0.content;
        assert!(cells.iter().all(|cell| cell.symbol().is_ascii() && cell.fg == Color::Reset));
        assert!(
            matches!(keys, "5" | "e")
                || cells.iter().any(|cell| cell.symbol() == ">" && cell.modifier.contains(Modifier::REVERSED))
        );
    }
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
    let sizes = [0, 2, 30, 59, 60, 61, 79, 80, 99, 112, 200]
        .into_iter()
        .flat_map(|width| [0, 1, 15, 16, 17, 24, 30, 60].map(|height| (width, height)));
    let tour = [
        "",
        "b",
        "B",
        "<pnl",
        "\r",
        "\r",
        "\x1bf",
        "2",
        "/無\r",
        "\x1b3",
        "4",
        "5hccc",
        "/o\r\r",
        "\x1b",
        "iiiiiiiiH",
        "6",
        "7",
        "t",
        "e",
        "?",
        "?w",
    ];
    for problem in [odd(0, demand, "UUMNCANN"), odd(3, "", "UUMNCANN"), odd(3, demand, "UUMNCANU"), survivable] {
        let mut app = open(problem);
        for keys in tour.into_iter().chain(["\x1bo", "\x1bM", "\x1b1x", ">7", "1\r", "g"]) {
            press(&mut app, keys);
            for (width, height) in sizes.clone() {
                let is_refused = lines(&frame(&app, width, height).0).concat().contains("too small");
                assert!(width < 30 || height == 0 || is_refused == (width < 60 || height < 16));
            }
        }
    }
}
