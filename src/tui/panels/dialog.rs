//! The boxes that open over the screen to ask something.

use ratatui::layout::Constraint::Length;
use ratatui::layout::{Margin, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Clear, Widget};
use unicode_width::UnicodeWidthStr;

use super::help::help;
use super::surface::{Lines, Surface, fitted, height_for};
use crate::formats::printable;
use crate::report::figures::counted;
use crate::tui::action::Action;
use crate::tui::state::browser::{Browser, Kind};
use crate::tui::state::editor::{Addition, Editor};
use crate::tui::state::form::Form;
use crate::tui::state::{App, Cursor, Dialog, Prompt, PromptKind, Study, Target, Targets, typed_path};
use crate::tui::theme::{BROKEN, NOTICE, PLAIN, QUIET, SELECTED, STRONG};

const WIDTH: u16 = 78;
const BROWSER_ROWS: usize = 18;

/// Lines, then rows to choose from, then advice or a complaint.
struct Content<'a> {
    title: String,
    head: Lines,
    list: Option<List<'a>>,
    advice: &'a str,
    keys: &'static str,
}

struct List<'a> {
    rows: usize,
    /// The room that it takes, however many rows it has.
    height: usize,
    cursor: &'a Cursor,
    row: Box<dyn Fn(usize) -> Line<'static> + 'a>,
}

pub(in crate::tui) fn dialog(app: &App, screen: Rect, surface: &mut Surface) {
    let Some(dialog) = &app.dialog else { return };
    let width = WIDTH.min(screen.width);
    surface.targets = Targets::default();
    let Content { title, mut head, list, advice, keys } = match dialog {
        Dialog::Help(scroll) => return help(app, scroll, screen, surface),
        Dialog::Prompt(prompt) if prompt.kind.is_search() => return,
        Dialog::Prompt(prompt) => question(prompt, width),
        Dialog::Browser(browser) => files(browser, width),
        Dialog::Form(form) => model(form),
        Dialog::Editor(editor) => edits(editor, &app.study, width),
        Dialog::Confirm(action) => confirmation(app, *action),
    };
    let foot: Lines = match &app.message {
        Some(complaint) => complaint.lines().map(|line| Line::styled(line.to_owned(), BROKEN)).collect(),
        None if advice.is_empty() => Vec::new(),
        None => vec![Line::styled(advice.to_owned(), QUIET)],
    };
    let first = head.len() as u16;
    let frame = height_for(&[head.clone(), foot.clone()].concat(), width);
    let room = list.as_ref().map_or(0, |list| list.height.min(screen.height.saturating_sub(frame).into()));
    head.extend(std::iter::repeat_n(Line::default(), room).chain(foot));
    let area = screen.centered(Length(width), Length(frame + room as u16));
    Clear.render(area, surface.buffer);
    surface.paragraph(&title, head, area);
    surface.hint(keys, area);
    let Some(list) = list else { return };
    let inner = area.inner(Margin::new(1, 1));
    for (y, row) in (inner.y + first..).zip(list.cursor.in_sight(list.rows, room, 0)) {
        let line = Rect { y, height: 1, ..inner };
        let is_selected = row == list.cursor.row;
        surface.buffer.set_line(line.x + 1, y, &(list.row)(row), line.width - 2);
        if is_selected {
            surface.buffer.set_string(line.x, y, ">", SELECTED);
            surface.buffer.set_style(line, SELECTED);
        }
        surface.targets.add(line, Target::Row { row, is_selected });
    }
    if list.rows > room {
        surface.corner(&format!("{}/{}", list.cursor.row + 1, list.rows), area);
    }
}

/// The end of the text, as far as it fits.
fn typed(text: &str, is_offered: bool, width: u16) -> Lines {
    let text = printable(text);
    let mut shown = text.chars();
    while shown.as_str().width() > usize::from(width - 8) {
        shown.next();
    }
    let shown = Span::styled(shown.as_str().to_owned(), if is_offered { SELECTED } else { STRONG });
    vec![Line::from(vec![Span::styled("> ", QUIET), shown, (if is_offered { "" } else { "_" }).into()])]
}

fn question(prompt: &Prompt, width: u16) -> Content<'static> {
    let growth = "A factor like 1.3, or growth like 30%, on top of the demands on screen";
    let (title, advice) = match prompt.kind {
        PromptKind::Write => (
            "Write the design on screen".into(),
            ".txt or .xml solution, .html report, .svg map, .csv links, .xlsx orders, .jsonl run. NAME/ saves it with its network.",
        ),
        PromptKind::Metric(_) => (
            "What if this link has another metric?".into(),
            "One for both ways, like 25, or there and back, like 25/10",
        ),
        PromptKind::Name => {
            ("Keep this design under a name".into(), "8 sets the named ones side by side, as reports do.")
        }
        PromptKind::Growth(Some(shown)) => {
            (format!("What if only the {} shown grow?", counted(shown, "demand")), growth)
        }
        _ => ("What if the demands grow?".into(), growth),
    };
    let keys = match prompt.kind {
        PromptKind::Metric(_) | PromptKind::Name => "enter accepts · esc cancels",
        _ => "enter accepts · tab offers another · esc cancels",
    };
    Content { title, head: typed(&prompt.text, prompt.is_offered, width), list: None, advice, keys }
}

fn confirmation(app: &App, action: Action) -> Content<'static> {
    let (title, keys) = match action {
        Action::Open => ("Open another network?", "o or y goes on · w writes · esc stays"),
        _ => ("Quit without saving?", "q or y quits · w writes · esc stays"),
    };
    let head = app.unsaved().into_iter().map(|words| Line::styled(words, NOTICE)).collect();
    Content { title: title.into(), head, list: None, advice: "", keys }
}

fn edits<'a>(editor: &'a Editor, study: &'a Study, width: u16) -> Content<'a> {
    let row = move |row: usize| {
        let entry = &editor.entries[row];
        let caret = if row == editor.cursor.row && !entry.is_offered { "_" } else { "" };
        let remark = match entry.nodes(study) {
            Err(_) => Span::styled("  no such node", BROKEN),
            Ok(nodes) if !nodes.is_empty() => Span::styled(format!("  {}", nodes.join(", ")), NOTICE),
            Ok(_) if entry.text != entry.held && !entry.held.is_empty() => {
                Span::styled(format!("  was {}", entry.held), NOTICE)
            }
            Ok(_) => "".into(),
        };
        let text = format!("[ {}{caret} ]", fitted(&entry.text, usize::from(width / 2)));
        Line::from(vec![format!("{:17} ", entry.label).into(), Span::styled(text, STRONG), remark])
    };
    let kinds = editor.addition().map(|chosen| {
        let kind =
            |kind: Addition| Span::styled(format!(" {} ", kind.noun()), if kind == chosen { SELECTED } else { QUIET });
        Line::from_iter([format!("{:17} ", "Add a").into()].into_iter().chain(Addition::ALL.map(kind)))
    });
    let rows = editor.entries.len();
    Content {
        title: editor.title(),
        keys: match kinds {
            Some(_) => "← → what to add · tab next row · enter solves · esc cancels",
            None => "tab next row · enter solves · esc cancels",
        },
        head: kinds.into_iter().collect(),
        list: Some(List { rows, height: rows, cursor: &editor.cursor, row: Box::new(row) }),
        advice: editor.entries[editor.cursor.row].advice,
    }
}

fn files(browser: &Browser, width: u16) -> Content<'_> {
    let row = move |row: usize| {
        let entry = &browser.entries[row];
        let (slash, about) = match entry.kind {
            Kind::Bundled(about) => ("", about),
            Kind::ThisFolder => ("/", "the tables in this folder"),
            Kind::Folder => ("/", ""),
            Kind::File => ("", ""),
        };
        let name = fitted(&format!("{}{slash}", printable(&entry.name)), usize::from(width - 4));
        Line::from(vec![
            Span::styled(format!("{name:8}"), if slash.is_empty() { PLAIN } else { STRONG }),
            Span::styled(about, QUIET),
        ])
    };
    Content {
        title: "Open a network".into(),
        head: typed(&browser.text, false, width),
        list: Some(List {
            rows: browser.entries.len(),
            height: BROWSER_ROWS,
            cursor: &browser.cursor,
            row: Box::new(row),
        }),
        advice: if browser.entries.is_empty() && !typed_path(&browser.text).exists() {
            "Nothing here has such a name."
        } else {
            "Type a path, or pick: → enters a folder, ← leaves it."
        },
        keys: "enter opens · tab completes · esc cancels",
    }
}

fn model(form: &Form) -> Content<'_> {
    let row = |row: usize| {
        let (label, value, held) = form.row(row);
        let value = if Form::is_typed(row) { format!("[ {value} ]") } else { format!("‹ {value} ›") };
        let held = held.map(|held| format!("  was {held}")).unwrap_or_default();
        Line::from(vec![format!("{label:15}").into(), Span::styled(value, STRONG), Span::styled(held, NOTICE)])
    };
    Content {
        title: "What if the model or the rules change?".into(),
        head: Vec::new(),
        list: Some(List { rows: Form::rows(), height: Form::rows(), cursor: &form.cursor, row: Box::new(row) }),
        advice: if Form::is_typed(form.cursor.row) {
            "Type a number; with none, the rule is off."
        } else {
            form.remark.as_deref().unwrap_or("← and → change it.")
        },
        keys: "↑ ↓ pick · enter solves · esc cancels",
    }
}
