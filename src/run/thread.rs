//! The solver thread: commands in over one channel, events out over a bounded other.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use crossbeam_channel::{Receiver, Sender, bounded, unbounded};

use super::{Driver, Event, Options};
use crate::problem::Problem;
use crate::solver::{Progress, Stage};

const WAITING_EVENTS: usize = 256;

/// What the deep search is to do. WCS and MUC end by themselves, so they always run ahead, and are paced in replay.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Command {
    Hold,
    Run,
    /// Gives a search that has ended more time.
    Extend(Duration),
}

/// Dropping it stops the thread, without waiting for it.
pub(crate) struct SolverThread {
    pub events: Receiver<Event>,
    commands: Sender<Command>,
    interrupt: Arc<AtomicBool>,
}

impl SolverThread {
    pub fn spawn(problem: &Arc<Problem>, options: &Options) -> io::Result<Self> {
        let (sender, events) = bounded(WAITING_EVENTS);
        let (commands, receiver) = unbounded();
        let interrupt = Arc::new(AtomicBool::new(false));
        let driver = Driver::new(problem, options);
        let flag = interrupt.clone();
        std::thread::Builder::new().name("solver".into()).spawn(move || serve(driver, &flag, &receiver, &sender))?;
        Ok(Self { events, commands, interrupt })
    }

    pub fn send(&self, command: Command) {
        // The thread listens for as long as this sender lives.
        _ = self.commands.send(command);
    }
}

impl Drop for SolverThread {
    fn drop(&mut self) {
        self.interrupt.store(true, Ordering::Relaxed);
    }
}

/// Returns once either channel is closed.
fn serve(
    mut driver: Driver,
    interrupt: &Arc<AtomicBool>,
    commands: &Receiver<Command>,
    events: &Sender<Event>,
) -> Option<()> {
    let mut may_go_deep = false;
    let mut has_ended = false;
    loop {
        let is_idle = has_ended || driver.next_stage() == Some(Stage::Deep) && !may_go_deep;
        let command = if is_idle { Some(commands.recv().ok()?) } else { commands.try_recv().ok() };
        match command {
            Some(Command::Extend(time)) => {
                driver.extend(time);
                has_ended = false;
            }
            Some(command) => may_go_deep = command == Command::Run,
            None => {
                let event = driver.step(interrupt);
                has_ended = matches!(event.progress, Progress::Ended(_));
                events.send(event).ok()?;
            }
        }
    }
}
