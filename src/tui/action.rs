//! What the keys mean. One table serves both the key handling and the help.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Action {
    RunOrPause,
    Step,
    Iteration,
    Back,
    BackIteration,
    Faster,
    Slower,
    MoreTime,
    NextView,
    PreviousView,
    Move(Motion),
    Inspect,
    Close,
    Sort,
    Reverse,
    Filter,
    Zoom,
    Fail,
    Forbid,
    Freeze,
    Grow,
    Undo,
    Write,
    Open,
    Help,
    Quit,
    /// Quits at once, whatever is open.
    Interrupt,
    Suspend,
    Redraw,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Motion {
    By(isize),
    To(usize),
}

const PAGE: isize = 10;

/// A line of the help: the keys as it shows them, what they do, and what each key is bound to.
pub(super) struct Binding {
    pub keys: &'static str,
    pub meaning: &'static str,
    actions: &'static [(KeyCode, Action)],
}

const fn bind(keys: &'static str, meaning: &'static str, actions: &'static [(KeyCode, Action)]) -> Binding {
    Binding { keys, meaning, actions }
}

pub(super) const BINDINGS: [(&str, &[Binding]); 4] = {
    use Action::*;
    use KeyCode::{BackTab, Backspace, Char, Down, End, Enter, Esc, F, Home, Left, PageDown, PageUp, Right, Tab, Up};
    use Motion::{By, To};
    [
        (
            "The run",
            &[
                bind("space", "run or pause", &[(Char(' '), RunOrPause)]),
                bind("n  →", "one step", &[(Char('n'), Step), (Right, Step)]),
                bind("N", "one iteration", &[(Char('N'), Iteration)]),
                bind("b  ←", "one step back", &[(Char('b'), Back), (Left, Back)]),
                bind("B", "one iteration back", &[(Char('B'), BackIteration)]),
                bind("+  -", "faster, slower", &[(Char('+'), Faster), (Char('='), Faster), (Char('-'), Slower)]),
                bind("m", "more time, once done", &[(Char('m'), MoreTime)]),
            ],
        ),
        (
            "What if",
            &[
                bind("f", "fail the selected link", &[(Char('f'), Fail)]),
                bind("x", "forbid it, or allow it", &[(Char('x'), Forbid)]),
                bind("z", "freeze its modules, or thaw", &[(Char('z'), Freeze)]),
                bind("g", "grow the demands", &[(Char('g'), Grow)]),
                bind("u", "undo the last what-if", &[(Char('u'), Undo)]),
            ],
        ),
        (
            "Looking",
            &[
                bind("tab", "next view", &[(Tab, NextView), (BackTab, PreviousView)]),
                bind(
                    "↑ ↓ j k",
                    "rows (also page, mouse)",
                    &[
                        (Up, Move(By(-1))),
                        (Char('k'), Move(By(-1))),
                        (Down, Move(By(1))),
                        (Char('j'), Move(By(1))),
                        (PageUp, Move(By(-PAGE))),
                        (PageDown, Move(By(PAGE))),
                        (Home, Move(To(0))),
                        (End, Move(To(usize::MAX))),
                    ],
                ),
                bind("enter", "inspect a link or demand", &[(Enter, Inspect)]),
                bind("esc", "go back, clear the filter", &[(Esc, Close), (Backspace, Close)]),
                bind("s  S", "sort by next column, reverse", &[(Char('s'), Sort), (Char('S'), Reverse)]),
                bind("/", "filter by name", &[(Char('/'), Filter)]),
                bind("l", "curve: log gap or cost", &[(Char('l'), Zoom)]),
            ],
        ),
        (
            "Files",
            &[
                bind("w", "write a solution or report", &[(Char('w'), Write)]),
                bind("o", "open another network", &[(Char('o'), Open)]),
                bind("?", "this help", &[(Char('?'), Help), (F(1), Help)]),
                bind("q", "quit (ctrl-z suspends)", &[(Char('q'), Quit)]),
            ],
        ),
    ]
};

impl Action {
    /// The keys that work even while text is being typed.
    pub fn of_control_key(key: KeyEvent) -> Option<Self> {
        match key.code {
            _ if !key.modifiers.contains(KeyModifiers::CONTROL) => None,
            KeyCode::Char('c') => Some(Self::Interrupt),
            KeyCode::Char('z') => Some(Self::Suspend),
            KeyCode::Char('l') => Some(Self::Redraw),
            _ => None,
        }
    }

    pub fn of_key(key: KeyEvent) -> Option<Self> {
        let mut actions = BINDINGS.iter().flat_map(|(_, bindings)| *bindings).flat_map(|binding| binding.actions);
        actions
            .find(|(code, _)| *code == key.code && !key.modifiers.contains(KeyModifiers::CONTROL))
            .map(|&(_, action)| action)
    }
}
