//! Fair queueing of the methods: a thread that is free runs the one that is furthest behind its share of the work.

use std::sync::Mutex;
use std::time::Instant;

use fastrand::Rng;

use super::methods::{Copies, METHODS, Method};
use super::roster::{Record, Roster};
use super::shared::Shared;
use crate::solver::effort::{Effort, MILLISECOND, Stop, Work, locked};

/// Long enough that choosing costs nothing, and short enough that a key is answered at once.
const SLICE: Work = 6 * MILLISECOND;
/// An improvement earns its method full credit if it closes this share of the gap. Polishing earns little.
const FULL_CREDIT: f64 = 0.02;
/// What such an improvement leaves of the credit for earlier ones.
const CREDIT_DECAY: f64 = 0.8;

pub(super) struct Scheduler {
    queues: Mutex<Vec<Queue>>,
    roster: Roster,
}

/// The copies of one method.
struct Queue {
    name: &'static str,
    idle: Vec<Box<dyn Method>>,
    /// The work that it is behind the method that ran last, each piece divided by the share at the time.
    wait: f64,
    credit: f64,
}

impl Scheduler {
    pub fn new(shared: &Shared, threads: usize, roster: &Roster, rng: &mut Rng) -> Self {
        let queues = METHODS.iter().filter(|(name, ..)| roster.has(name)).map(|&(name, new, copies)| {
            let count = if copies == Copies::One { 1 } else { threads };
            Queue { name, idle: (0..count).map_while(|_| new(shared, rng.fork())).collect(), wait: 0.0, credit: 1.0 }
        });
        Self { queues: Mutex::new(queues.filter(|queue| !queue.idle.is_empty()).collect()), roster: roster.clone() }
    }

    /// Runs one method for a moment, and returns the work done.
    pub fn run_slice(&self, shared: &Shared, stop: &Stop) -> Work {
        let Some((place, share, mut method)) = self.next(shared) else { return SLICE };
        let mut effort = Effort::new(stop, SLICE);
        let before = shared.cost();
        let began = Instant::now();
        let bound = shared.bound().value;
        let has_improved = method.run(shared, &mut effort);
        let mut queues = locked(&self.queues);
        self.roster.add(&Record {
            name: queues[place].name,
            work: effort.spent(),
            seconds: began.elapsed().as_secs_f64(),
            designs: usize::from(has_improved),
            saving: if has_improved { before - shared.cost() } else { 0.0 },
            proof: shared.bound().value.min(before) - bound.min(before),
        });
        if has_improved {
            let gain = (before - shared.cost()) / (before - shared.bound().value).max(f64::MIN_POSITIVE);
            let credit = (gain / FULL_CREDIT).clamp(0.0, 1.0);
            for queue in queues.iter_mut() {
                queue.credit *= CREDIT_DECAY.powf(credit);
            }
            queues[place].credit += credit;
        }
        queues[place].wait += (effort.spent().max(SLICE / 10) as f64 - SLICE as f64) / share;
        queues[place].idle.push(method);
        effort.spent()
    }

    /// Takes an idle copy of the method that has waited longest, with its queue's place and its share of the work.
    fn next(&self, shared: &Shared) -> Option<(usize, f64, Box<dyn Method>)> {
        let mut queues = locked(&self.queues);
        let credit: f64 = queues.iter().map(|queue| queue.credit).sum();
        let willing = queues.iter().enumerate().filter_map(|(place, queue)| {
            let share = queue.idle.last()?.share(shared, queue.credit / credit);
            (share > 0.0).then_some((place, share))
        });
        let (place, share) = willing.min_by(|a, b| queues[a.0].wait.total_cmp(&queues[b.0].wait))?;
        let waited = queues[place].wait;
        for queue in queues.iter_mut() {
            queue.wait = (queue.wait - waited).max(0.0);
        }
        // Charged in advance, so that other threads turn to other methods meanwhile.
        queues[place].wait = SLICE as f64 / share;
        Some((place, share, queues[place].idle.pop()?))
    }
}
