//! How far a piece of work may go.

use crate::error::Error;
use eacheck_algebra::{Diagnostic, limit};
use eacheck_check::Limits;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

/// Bounds and limits. A limit that is reached gives `unknown`, and never an error or a no.
///
/// ```
/// use eacheck::{Algebra, Condition, Options, Verdict};
/// use std::time::Duration;
///
/// let options = Options::new().size(3).prove(false).timeout(Duration::from_secs(60));
/// let report = Algebra::bundled("multiset")?.check(&options)?;
/// assert_eq!(report.condition(Condition::Removal), Verdict::Holds);
/// # Ok::<(), eacheck::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    size: Option<usize>,
    prove: bool,
    effort: usize,
    timeout: Duration,
    max_memory: u64,
    owns_process: bool,
    jobs: usize,
    cancel: Cancel,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            size: None,
            prove: true,
            effort: 1,
            timeout: Limits::TIMEOUT,
            max_memory: Limits::MAX_MEMORY,
            owns_process: false,
            jobs: 0,
            cancel: Cancel::new(),
        }
    }
}

impl Options {
    /// The defaults of the command: proofs, five minutes, 4 GiB, and a thread for each core.
    pub fn new() -> Options {
        Options::default()
    }

    /// The size bound, in place of the algebra's own.
    pub fn size(self, size: usize) -> Options {
        Options { size: Some(size), ..self }
    }

    /// Whether a verdict may be a proof for every size.
    pub fn prove(self, prove: bool) -> Options {
        Options { prove, ..self }
    }

    /// What every budget is multiplied by, from 1 to 1,000,000.
    pub fn effort(self, effort: usize) -> Options {
        Options { effort: effort.clamp(1, 1_000_000), ..self }
    }

    /// How long each call may take.
    pub fn timeout(self, timeout: Duration) -> Options {
        Options { timeout, ..self }
    }

    /// By how many bytes the process may grow during a call. What it had before does not count, but
    /// what its other threads take meanwhile does. `u64::MAX` sets no limit.
    pub fn max_memory(self, max_memory: u64) -> Options {
        Options { max_memory, ..self }
    }

    /// The number of threads, or 0 for one for each core.
    pub fn jobs(self, jobs: usize) -> Options {
        Options { jobs, ..self }
    }

    /// Lets another thread stop the work.
    pub fn cancel(self, cancel: &Cancel) -> Options {
        Options { cancel: cancel.clone(), ..self }
    }

    /// Counts all the memory of the process.
    #[doc(hidden)]
    pub fn owning_process(self) -> Options {
        Options { owns_process: true, ..self }
    }

    /// Limits that start now.
    #[doc(hidden)]
    pub fn limits(&self) -> Limits {
        let limits = Limits::new(self.timeout, self.max_memory, self.cancel.0.clone())
            .with_effort(self.effort);
        if self.owns_process { limits } else { limits.beyond_present_memory() }
    }

    #[doc(hidden)]
    pub fn pool(&self) -> Result<rayon::ThreadPool, Error> {
        let pool =
            rayon::ThreadPoolBuilder::new().num_threads(self.jobs).stack_size(limit::STACK_BYTES);
        pool.build().map_err(|error| {
            Error::input(
                Diagnostic::unplaced(format!("cannot start the threads: {error}"))
                    .hint("try one job"),
            )
        })
    }

    pub(crate) fn named_size(&self) -> Result<Option<usize>, Error> {
        match self.size {
            Some(size) if size > limit::SIZE => Err(Error::input(Diagnostic::unplaced(format!(
                "the size is past the limit of {}",
                limit::SIZE
            )))),
            size => Ok(size),
        }
    }

    /// Does `work` on the threads and within the limits.
    pub(crate) fn working<T: Send>(
        &self,
        work: impl FnOnce(eacheck_check::Options) -> T + Send,
    ) -> Result<T, Error> {
        let limits = self.limits();
        Ok(self.pool()?.install(|| {
            work(eacheck_check::Options {
                prove: self.prove,
                ..eacheck_check::Options::new(&limits)
            })
        }))
    }
}

/// A switch that stops all work whose [`Options`] have it. What was finished is still reported.
///
/// ```
/// use eacheck::{Algebra, Cancel, Options, Safety, Setting};
///
/// let cancel = Cancel::new();
/// let options = Options::new().cancel(&cancel);
/// cancel.cancel();
/// assert_eq!(Algebra::bundled("multiset")?.check(&options)?.setting(Setting::Core), Safety::Unknown);
/// # Ok::<(), eacheck::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// One that is off. Its clones are the same switch.
    pub fn new() -> Cancel {
        Cancel::default()
    }

    /// Turns it on for good.
    pub fn cancel(&self) {
        self.0.store(true, Relaxed);
    }

    /// Whether it is on.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Relaxed)
    }
}
