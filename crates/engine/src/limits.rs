//! Time, memory and interruption. These only ever stop a run; they never shape an answer.

use eacheck_algebra::{Algebra, Halt};
use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

/// How long after a stop the evidence for what was already found may still be gathered.
const GRACE: Duration = Duration::from_millis(400);

/// Why a run was stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Timeout,
    Memory,
    Interrupt,
}

impl fmt::Display for Stop {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(match self {
            Stop::Timeout => "the time limit was reached",
            Stop::Memory => "the memory limit was reached",
            Stop::Interrupt => "the run was interrupted",
        })
    }
}

/// When a run was interrupted, if it was.
pub type Interrupt = Arc<OnceLock<Instant>>;

/// The limits of one run. Once one is reached it stays so, for all clones.
#[derive(Clone, Debug)]
pub struct Limits {
    watch: Arc<Watch>,
    /// What every budget is multiplied by.
    effort: usize,
    /// Whether the work matters little, so that some budgets are smaller.
    pub(crate) is_thrifty: bool,
}

#[derive(Debug)]
struct Watch {
    start: Instant,
    deadline: Option<Instant>,
    max_memory: u64,
    interrupt: Interrupt,
    /// Milliseconds from the start at which memory is next measured.
    next_measurement: AtomicU64,
    /// With the moment at which the run should have stopped.
    stop: OnceLock<(Stop, Instant)>,
}

impl Limits {
    pub const TIMEOUT: Duration = Duration::from_secs(300);
    pub const MAX_MEMORY: u64 = 4 << 30;

    /// `max_memory` is for the whole process.
    pub fn new(deadline: Option<Instant>, max_memory: u64, interrupt: Interrupt) -> Limits {
        let (start, next_measurement, stop) = (Instant::now(), AtomicU64::new(0), OnceLock::new());
        let watch = Watch { start, deadline, max_memory, interrupt, next_measurement, stop };
        Limits { watch: Arc::new(watch), effort: 1, is_thrifty: false }
    }

    pub fn with_effort(self, effort: usize) -> Limits {
        Limits { effort, ..self }
    }

    /// The same limits, for work that is not worth waiting for.
    pub fn thrifty(&self) -> Limits {
        Limits { is_thrifty: true, ..self.clone() }
    }

    pub fn effort(&self) -> usize {
        self.effort
    }

    /// A moment more after a stop. It ends at one time, however often it is asked for.
    pub fn grace(&self) -> Limits {
        let end = self.watch.stop.get().map(|(_, moment)| *moment + GRACE);
        Limits::new(end, u64::MAX, Arc::default()).with_effort(self.effort)
    }

    /// `algebra`, whose own loops give up when the grace is over.
    pub fn heeded_by(&self, algebra: &Algebra) -> Algebra {
        let limits = self.clone();
        let is_over = move || {
            let stop = limits.check().err().and(limits.watch.stop.get());
            stop.is_some_and(|(_, moment)| moment.elapsed() > GRACE)
        };
        algebra.clone().with_halt(Halt::when(is_over))
    }

    /// The limit that has stopped some work, if one has.
    pub fn reached(&self) -> Option<Stop> {
        self.watch.stop.get().map(|(stop, _)| *stop)
    }

    /// An error if work should stop now.
    pub fn check(&self) -> Result<(), Stop> {
        let (watch, now) = (&*self.watch, Instant::now());
        let elapsed = now.duration_since(watch.start).as_millis() as u64;
        if let Some(&moment) = watch.interrupt.get() {
            watch.stop.get_or_init(|| (Stop::Interrupt, moment));
        } else if let Some(deadline) = watch.deadline.filter(|&deadline| now >= deadline) {
            watch.stop.get_or_init(|| (Stop::Timeout, deadline));
        } else if elapsed >= watch.next_measurement.load(Relaxed) {
            watch.next_measurement.store(elapsed + 10, Relaxed);
            return self.reserve(0);
        }
        self.reached().map_or(Ok(()), Err)
    }

    /// An error if `bytes` more would not fit.
    pub(crate) fn reserve(&self, bytes: u64) -> Result<(), Stop> {
        if Limits::memory_in_use().saturating_add(bytes) > self.watch.max_memory {
            return Err(self.out_of_room());
        }
        self.reached().map_or(Ok(()), Err)
    }

    /// Stops the run because something would not fit.
    pub(crate) fn out_of_room(&self) -> Stop {
        self.watch.stop.get_or_init(|| (Stop::Memory, Instant::now())).0
    }

    pub fn memory_in_use() -> u64 {
        memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64)
    }
}

impl Default for Limits {
    fn default() -> Limits {
        Limits::new(Some(Instant::now() + Limits::TIMEOUT), Limits::MAX_MEMORY, Arc::default())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_grace_counts_from_the_deadline_and_not_from_when_it_was_noticed() {
        let late = Limits::new(Instant::now().checked_sub(2 * GRACE), u64::MAX, Arc::default());
        assert_eq!([late.check(), late.grace().check()], [Err(Stop::Timeout); 2]);
        let algebra = late.heeded_by(&eacheck_algebra::toy::rows("", "'A'"));
        assert!(algebra.templates(&algebra.universe()).is_err());
    }
}
