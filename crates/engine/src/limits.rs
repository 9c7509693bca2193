//! Time, memory and interruption. These only ever stop a run; they never shape an answer.

use std::fmt;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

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

/// The limits of one run. Once one is reached it stays so.
#[derive(Debug)]
pub struct Limits {
    start: Instant,
    timeout: Duration,
    max_memory: u64,
    /// What every budget is multiplied by.
    effort: usize,
    interrupt: Arc<AtomicBool>,
    /// Milliseconds from the start at which memory is next measured.
    next_measurement: AtomicU64,
    stop: OnceLock<Stop>,
}

impl Limits {
    pub const TIMEOUT: Duration = Duration::from_secs(300);
    pub const MAX_MEMORY: u64 = 4 << 30;

    /// Limits that start now. Setting `interrupt` stops the run.
    pub fn new(timeout: Duration, max_memory: u64, interrupt: Arc<AtomicBool>) -> Limits {
        let (start, next_measurement) = (Instant::now(), AtomicU64::new(0));
        let stop = OnceLock::new();
        Limits { start, timeout, max_memory, effort: 1, interrupt, next_measurement, stop }
    }

    pub fn with_effort(self, effort: usize) -> Limits {
        Limits { effort, ..self }
    }

    /// The same limits, with the memory that the process already has left out of the count.
    pub fn beyond_present_memory(self) -> Limits {
        Limits { max_memory: self.max_memory.saturating_add(memory_in_use()), ..self }
    }

    pub fn effort(&self) -> usize {
        self.effort
    }

    /// A moment more after a stop, to gather the evidence for what was already found.
    pub fn grace(&self) -> Limits {
        Limits::new(Duration::from_millis(1_500), u64::MAX, Arc::default()).with_effort(self.effort)
    }

    /// The limit that has stopped some work, if one has.
    pub fn reached(&self) -> Option<Stop> {
        self.stop.get().copied()
    }

    /// An error if work should stop now.
    pub fn check(&self) -> Result<(), Stop> {
        let elapsed = self.start.elapsed();
        let now = elapsed.as_millis() as u64;
        if self.interrupt.load(Relaxed) {
            self.stop.get_or_init(|| Stop::Interrupt);
        } else if elapsed >= self.timeout {
            self.stop.get_or_init(|| Stop::Timeout);
        } else if now >= self.next_measurement.load(Relaxed) {
            self.next_measurement.store(now + 10, Relaxed);
            return self.reserve(0);
        }
        self.reached().map_or(Ok(()), Err)
    }

    /// An error if `bytes` more would not fit.
    pub(crate) fn reserve(&self, bytes: u64) -> Result<(), Stop> {
        if memory_in_use().saturating_add(bytes) > self.max_memory {
            return Err(self.out_of_room());
        }
        self.reached().map_or(Ok(()), Err)
    }

    /// Stops the run because something would not fit.
    pub(crate) fn out_of_room(&self) -> Stop {
        *self.stop.get_or_init(|| Stop::Memory)
    }
}

fn memory_in_use() -> u64 {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64)
}

impl Default for Limits {
    fn default() -> Limits {
        Limits::new(Limits::TIMEOUT, Limits::MAX_MEMORY, Arc::default())
    }
}
