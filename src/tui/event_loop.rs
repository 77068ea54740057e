//! Waits for keys, signals and the solver, and draws only when one of them has changed something.

use std::io;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Sender, select_biased, unbounded};
use crossterm::event::Event;

use super::action::Action;
use super::state::{App, Targets};
use super::terminal::Terminal;
use super::{Farewell, Job, Opener, Preferences, screen};

/// The solver's news is drawn no more often than this. A key is always answered at once.
const FRAME: Duration = Duration::from_millis(50);
/// How often an idle program looks whether its terminal is still there.
const PULSE: Duration = Duration::from_millis(500);

/// How often work in the background is looked at.
const POLL: Duration = Duration::from_millis(20);

enum Input {
    Terminal(Event),
    /// From a signal, or the end of the input.
    Action(Action),
}

/// Returns a farewell for each network that was opened, in order.
pub(crate) fn run(job: Job, preferences: Preferences, opener: Opener) -> io::Result<Vec<Farewell>> {
    let mut app = App::new(job, preferences, opener)?;
    let (sender, inputs) = unbounded();
    #[cfg(unix)]
    forward_signals(sender.clone())?;
    let mut terminal = Terminal::take()?;
    forward_keys(sender)?;
    let served = serve(&mut app, &mut terminal, &inputs);
    app.finish_writing();
    match served {
        Err(error) if terminal.is_open() => Err(error),
        _ => {
            app.close();
            Ok(app.closed)
        }
    }
}

/// The thread is never joined: once the terminal has closed, crossterm's read may not return.
fn forward_keys(sender: Sender<Input>) -> io::Result<()> {
    let forward = move || {
        while crossterm::event::read().is_ok_and(|event| sender.send(Input::Terminal(event)).is_ok()) {}
        _ = sender.send(Input::Action(Action::Interrupt));
    };
    std::thread::Builder::new().name("keys".into()).spawn(forward).map(drop)
}

#[cfg(unix)]
fn forward_signals(sender: Sender<Input>) -> io::Result<()> {
    use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP};
    let mut signals = signal_hook::iterator::Signals::new([SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP])?;
    let action = |signal| match signal {
        SIGCONT => Action::Redraw,
        SIGTSTP => Action::Suspend,
        _ => Action::Interrupt,
    };
    let forward = move || signals.forever().for_each(|signal| _ = sender.send(Input::Action(action(signal))));
    std::thread::Builder::new().name("signals".into()).spawn(forward).map(drop)
}

fn serve(app: &mut App, terminal: &mut Terminal, inputs: &Receiver<Input>) -> io::Result<()> {
    let (mut targets, mut draw_at, mut next_frame) = (Targets::default(), Some(Instant::now()), Instant::now());
    while terminal.is_open() {
        if app.advance() {
            draw_at = draw_at.or(Some(next_frame));
        }
        if draw_at.is_some_and(|time| time <= Instant::now()) {
            let began = Instant::now();
            app.refresh();
            terminal.draw(|buffer| targets = screen::draw(app, buffer))?;
            // A slow frame is followed by a longer rest, which leaves time for keys and for the solver.
            (draw_at, next_frame) = (None, began + FRAME.max(4 * began.elapsed()));
        }
        let rest = if app.is_working() { POLL } else { PULSE };
        let step_due = app.study.player.due(&app.study.history);
        let wake_at = [draw_at, step_due].into_iter().flatten().fold(Instant::now() + rest, Instant::min);
        let events = app.study.solver.events.clone();
        select_biased! {
            recv(inputs) -> input => {
                for input in input.into_iter().chain(inputs.try_iter().take(64)) {
                    match handle(app, &targets, input) {
                        Some(Action::Suspend) => terminal.suspend()?,
                        Some(Action::Redraw) => terminal.retake()?,
                        Some(_) => return Ok(()),
                        None => {}
                    }
                }
                draw_at = Some(Instant::now());
            }
            recv(events) -> event => {
                app.study.history.receive(event.map_err(io::Error::other)?);
                draw_at = draw_at.or(Some(next_frame));
            }
            default(wake_at.saturating_duration_since(Instant::now())) => {}
        }
    }
    Ok(())
}

/// Returns the action if it is for the terminal, not the app.
fn handle(app: &mut App, targets: &Targets, input: Input) -> Option<Action> {
    match input {
        Input::Action(action) => Some(action),
        Input::Terminal(Event::Key(key)) => app.press(key),
        Input::Terminal(Event::Mouse(mouse)) => {
            app.point(mouse, targets);
            None
        }
        Input::Terminal(_) => None,
    }
}
