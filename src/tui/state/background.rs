//! Work that could hold up a key, done on a thread of its own.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender, unbounded};

/// Most work is over within this time. Waiting for it spares the user a frame that only says "working".
pub(in crate::tui) const GRACE: Duration = Duration::from_millis(12);

/// The work should stop once its sending fails. If there is no thread to be had, nothing ever arrives.
pub(in crate::tui) fn spawn<T: Send + 'static>(work: impl FnOnce(Sender<T>) + Send + 'static) -> Receiver<T> {
    let (sender, receiver) = unbounded();
    _ = std::thread::Builder::new().name("background".into()).spawn(move || work(sender));
    receiver
}

/// A value that follows the design on screen. The old one stays until there is a new one.
pub(in crate::tui) struct Derived<T> {
    /// With the version of the design that it is of.
    value: Option<(u64, T)>,
    running: Option<Running<T>>,
}

struct Running<T> {
    version: u64,
    receiver: Receiver<T>,
    /// It is set once nobody waits for the work any more.
    is_abandoned: Arc<AtomicBool>,
}

impl<T> Drop for Running<T> {
    fn drop(&mut self) {
        self.is_abandoned.store(true, Ordering::Relaxed);
    }
}

impl<T> Default for Derived<T> {
    fn default() -> Self {
        Self { value: None, running: None }
    }
}

impl<T: Send + 'static> Derived<T> {
    pub fn value(&self) -> Option<&T> {
        self.value.as_ref().map(|(_, value)| value)
    }

    pub fn is_of(&self, version: u64) -> bool {
        self.value.as_ref().is_some_and(|(held, _)| *held == version)
    }

    pub fn is_running(&self) -> bool {
        self.running.is_some()
    }

    /// Starts the work if the design has changed; it may send ever better values. Returns whether one has arrived.
    /// `work` gets a flag that tells it when to give up.
    pub fn update<W: FnOnce(Sender<T>) + Send + 'static>(
        &mut self,
        version: u64,
        work: impl FnOnce(Arc<AtomicBool>) -> W,
    ) -> bool {
        // Work that has not answered yet is left to do so, or a design that keeps changing would never get a value.
        let is_awaited = self.running.as_ref().is_some_and(|running| !self.is_of(running.version));
        let starts = !is_awaited && !self.is_of(version);
        if starts {
            let is_abandoned = Arc::<AtomicBool>::default();
            self.running = Some(Running { version, receiver: spawn(work(is_abandoned.clone())), is_abandoned });
        }
        self.receive(Instant::now() + if starts { GRACE } else { Duration::ZERO })
    }

    fn receive(&mut self, deadline: Instant) -> bool {
        let mut has_changed = false;
        while let Some(Running { version, receiver, .. }) = &self.running {
            match receiver.recv_deadline(deadline) {
                Ok(value) => self.value = Some((*version, value)),
                Err(RecvTimeoutError::Timeout) => break,
                Err(RecvTimeoutError::Disconnected) => self.running = None,
            }
            has_changed = true;
        }
        has_changed
    }

    /// Stops the work, and forgets what it had not finished.
    pub fn cancel(&mut self) {
        if self.running.take().is_some() {
            self.value = None;
        }
    }
}
