//! Waits for keys, signals and the solver, and draws only when one of them has changed something.

use std::io;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Sender, select_biased, unbounded};
use crossterm::event::Event;

use super::action::Action;
use super::state::{App, Targets};
use super::terminal::Terminal;
use super::{Job, LastState, Opener, Preferences, screen};

/// The solver's events are drawn no more often than this. A key is always answered at once.
const FRAME: Duration = Duration::from_millis(50);
/// How often an idle program looks whether its terminal is still there.
const PULSE: Duration = Duration::from_millis(500);

/// How often work in the background is looked at.
const POLL: Duration = Duration::from_millis(20);

enum Input {
    Terminal(Event),
    /// From a signal, or the end of the input.
    Action(Action),
    /// The signal that stops a job.
    #[cfg(unix)]
    Stop,
}

/// Returns a last_state for each network that was opened, in order.
pub(crate) fn run(job: Job, preferences: Preferences, opener: Opener) -> io::Result<Vec<LastState>> {
    let mut app = App::new(job, preferences, opener)?;
    let (sender, inputs) = unbounded();
    #[cfg(unix)]
    forward_signals(sender.clone())?;
    let mut terminal = Terminal::take()?;
    let (resume, resumed) = unbounded();
    forward_keys(sender, resumed)?;
    let served = serve(&mut app, &mut terminal, &inputs, &resume);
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
fn forward_keys(sender: Sender<Input>, resumed: Receiver<()>) -> io::Result<()> {
    let forward = move || {
        while let Ok(event) = crossterm::event::read() {
            let key = event.as_key_press_event();
            let suspends = key.and_then(Action::of_control_key) == Some(Action::Suspend);
            resumed.try_iter().for_each(drop);
            // What is typed after Ctrl-Z is for the shell, and reading it from the background would stop us again.
            if sender.send(Input::Terminal(event)).is_err() || suspends && resumed.recv().is_err() {
                return;
            }
        }
        _ = sender.send(Input::Action(Action::Interrupt));
    };
    std::thread::Builder::new().name("keys".into()).spawn(forward).map(drop)
}

#[cfg(unix)]
fn forward_signals(sender: Sender<Input>) -> io::Result<()> {
    use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP};
    let mut signals = signal_hook::iterator::Signals::new([SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP])?;
    let input = |signal| match signal {
        SIGCONT => Input::Action(Action::Redraw),
        SIGTSTP => Input::Stop,
        _ => Input::Action(Action::Interrupt),
    };
    let forward = move || signals.forever().for_each(|signal| _ = sender.send(input(signal)));
    std::thread::Builder::new().name("signals".into()).spawn(forward).map(drop)
}

fn serve(app: &mut App, terminal: &mut Terminal, inputs: &Receiver<Input>, resume: &Sender<()>) -> io::Result<()> {
    let mut targets = Targets::default();
    let mut draw_at = Some(Instant::now());
    let mut next_frame = Instant::now();
    let mut is_spoilt = false;
    while terminal.is_open() {
        // No signal tells a job that runs in the background that it has been brought back.
        if (std::mem::take(&mut is_spoilt) || !terminal.is_taken()) && terminal.retake()? {
            _ = resume.send(());
            draw_at = Some(Instant::now());
        }
        if app.advance() {
            draw_at = draw_at.or(Some(next_frame));
        }
        if draw_at.is_some_and(|time| time <= Instant::now()) {
            let began = Instant::now();
            app.refresh();
            terminal.draw(|buffer| targets = screen::draw(app, buffer))?;
            // A slow frame is followed by a longer rest, which leaves time for keys and for the solver.
            draw_at = None;
            next_frame = began + FRAME.max(4 * began.elapsed());
        }
        let rest = if app.is_working() { POLL } else { PULSE };
        let step_due = app.study.player.due(&app.study.history);
        let wake_at = [draw_at, step_due].into_iter().flatten().fold(Instant::now() + rest, Instant::min);
        let events = app.study.solver.events.clone();
        select_biased! {
            recv(inputs) -> input => {
                for input in input.into_iter().chain(inputs.try_iter().take(64)) {
                    match handle(app, terminal, &targets, input)? {
                        Some(Action::Suspend) => terminal.stop_job()?,
                        Some(Action::Redraw) => is_spoilt = true,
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

/// Returns the action if it is for the loop, not the app.
fn handle(app: &mut App, terminal: &mut Terminal, targets: &Targets, input: Input) -> io::Result<Option<Action>> {
    match input {
        Input::Action(action) => return Ok(Some(action)),
        #[cfg(unix)]
        Input::Stop => terminal.stop()?,
        Input::Terminal(Event::Key(key)) => return Ok(app.press(key)),
        Input::Terminal(Event::Mouse(mouse)) => app.point(mouse, targets),
        Input::Terminal(Event::Paste(text)) => app.paste(&text),
        Input::Terminal(_) => {}
    }
    Ok(None)
}
