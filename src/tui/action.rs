//! What the keys mean. One table serves both the key handling and the help.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum View {
    Overview,
    Links,
    Demands,
    Statistics,
    Map,
    Failures,
    Changes,
}

impl View {
    pub const ALL: [Self; 7] =
        [Self::Overview, Self::Links, Self::Demands, Self::Statistics, Self::Map, Self::Failures, Self::Changes];
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Action {
    RunOrPause,
    Step,
    Iteration,
    Gain,
    ToEnd,
    Back,
    BackIteration,
    BackGain,
    ToFirstDesign,
    Faster,
    Slower,
    MoreTime,
    NextView,
    PreviousView,
    Show(View),
    Explain,
    Log,
    Move(Motion),
    Inspect,
    Close,
    Sort,
    Reverse,
    Filter,
    SwitchAxis,
    ZoomIn,
    ZoomOut,
    /// Across and down.
    Pan(i8, i8),
    WholeMap,
    Recolour,
    /// Shows or hides the links that are not built.
    Unbuilt,
    Fail,
    Forbid,
    Freeze,
    TryMetric,
    Tune,
    Grow,
    Add,
    Edit,
    Remove,
    Keep,
    Name,
    SideBySide,
    ChangeModel,
    Protect,
    Undo,
    Pin,
    Year(isize),
    Period(isize),
    AllFailures,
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

pub(super) const BINDINGS: [(&str, &[Binding]); 5] = {
    use Action::*;
    use KeyCode::{
        BackTab, Backspace, Char, Delete, Down, End, Enter, Esc, F, Home, Left, PageDown, PageUp, Right, Tab, Up,
    };
    use Motion::{By, To};
    [
        (
            "The run",
            &[
                bind("space", "run or pause", &[(Char(' '), RunOrPause)]),
                bind("n  →", "one step", &[(Char('n'), Step), (Right, Step)]),
                bind("b  ←", "one step back", &[(Char('b'), Back), (Left, Back)]),
                bind("N  B", "one iteration on, back", &[(Char('N'), Iteration), (Char('B'), BackIteration)]),
                bind("]  [", "next, previous improvement", &[(Char(']'), Gain), (Char('['), BackGain)]),
                bind(">", "run to the end", &[(Char('>'), ToEnd)]),
                bind("<", "first design; then b for WCS", &[(Char('<'), ToFirstDesign)]),
                bind("e", "explain this step", &[(Char('e'), Explain)]),
                bind("t", "log of steps", &[(Char('t'), Log)]),
                bind("y  Y", "a plan's next, previous year", &[(Char('y'), Year(1)), (Char('Y'), Year(-1))]),
                bind("+  -", "faster, slower", &[(Char('+'), Faster), (Char('='), Faster), (Char('-'), Slower)]),
                bind("m", "more time (the deep search)", &[(Char('m'), MoreTime)]),
            ],
        ),
        (
            "What if",
            &[
                bind("f", "fail the selected link", &[(Char('f'), Fail)]),
                bind("x", "forbid it, or allow it", &[(Char('x'), Forbid)]),
                bind("z", "freeze its modules, or thaw", &[(Char('z'), Freeze)]),
                bind("v  T", "try a metric on it; tune all", &[(Char('v'), TryMetric), (Char('T'), Tune)]),
                bind("g", "grow the demands shown", &[(Char('g'), Grow)]),
                bind("A", "add a link, demand or site", &[(Char('A'), Add)]),
                bind("E", "edit the link or demand", &[(Char('E'), Edit)]),
                bind("d", "remove the demand", &[(Char('d'), Remove), (Delete, Remove)]),
                bind("O", "keep what is owned, or not", &[(Char('O'), Keep)]),
                bind("M", "change the model or the rules", &[(Char('M'), ChangeModel)]),
                bind("r", "redesign to survive failures", &[(Char('r'), Protect)]),
                bind("u", "undo the last what-if", &[(Char('u'), Undo)]),
                bind("p", "pin this step as the baseline", &[(Char('p'), Pin)]),
                bind("W  8", "name it; see all side by side", &[(Char('W'), Name), (Char('8'), SideBySide)]),
            ],
        ),
        (
            "Looking",
            &[
                bind(
                    "1-7",
                    "pick a view",
                    &[
                        (Char('1'), Show(View::Overview)),
                        (Char('2'), Show(View::Links)),
                        (Char('3'), Show(View::Demands)),
                        (Char('4'), Show(View::Statistics)),
                        (Char('5'), Show(View::Map)),
                        (Char('6'), Show(View::Failures)),
                        (Char('7'), Show(View::Changes)),
                    ],
                ),
                bind("tab", "next view", &[(Tab, NextView), (BackTab, PreviousView)]),
                bind(
                    "↑↓ j k",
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
                bind("enter", "inspect what is selected", &[(Enter, Inspect)]),
                bind("esc", "close; clear filter or choice", &[(Esc, Close), (Backspace, Close)]),
                bind("s  S", "sort, reverse (or click)", &[(Char('s'), Sort), (Char('S'), Reverse)]),
                bind("/", "filter by name", &[(Char('/'), Filter)]),
                bind("a", "all kinds of failure, or not", &[(Char('a'), AllFailures)]),
                bind(".  ,", "next, previous period", &[(Char('.'), Period(1)), (Char(','), Period(-1))]),
                bind("l", "curve: cost or log gap", &[(Char('l'), SwitchAxis)]),
            ],
        ),
        (
            "The Map view",
            &[
                bind("i  I", "zoom in, out (or wheel)", &[(Char('i'), ZoomIn), (Char('I'), ZoomOut)]),
                bind(
                    "HJKL",
                    "pan (or drag)",
                    &[(Char('H'), Pan(-1, 0)), (Char('J'), Pan(0, 1)), (Char('K'), Pan(0, -1)), (Char('L'), Pan(1, 0))],
                ),
                bind("0", "the whole map", &[(Char('0'), WholeMap)]),
                bind("c", "colour: load/usage/cost/loss", &[(Char('c'), Recolour)]),
                bind("h", "show the links not built", &[(Char('h'), Unbuilt)]),
                bind("/", "find a node (or click it)", &[]),
            ],
        ),
        (
            "Files",
            &[
                bind("w", "write a design or a report", &[(Char('w'), Write)]),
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
