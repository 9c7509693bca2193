//! How far a piece of work may go.

use crate::cancel::Cancel;
use crate::error::Error;
use crate::progress::{Listener, Progress};
use eacheck_algebra::{Diagnostic, limit};
use eacheck_check::{Limits, Sampling};
use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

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
    pub(crate) sampling: Sampling,
    effort: usize,
    timeout: Duration,
    deadline: Option<Instant>,
    max_memory: u64,
    counts_all_memory: bool,
    jobs: usize,
    /// Started when they are first needed.
    threads: Arc<OnceLock<ThreadPool>>,
    cancel: Cancel,
    listener: Option<Listener>,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            size: None,
            prove: true,
            sampling: Sampling::DEFAULT,
            effort: 1,
            timeout: Limits::TIMEOUT,
            max_memory: Limits::MAX_MEMORY,
            deadline: None,
            counts_all_memory: false,
            jobs: 0,
            threads: Arc::default(),
            cancel: Cancel::new(),
            listener: None,
        }
    }
}

impl Options {
    /// The defaults of the command: proofs, five minutes, 4 GiB, and a thread for each core.
    pub fn new() -> Options {
        Options::default()
    }

    /// The size bound, or `None` for the algebra's own.
    pub fn size(self, size: impl Into<Option<usize>>) -> Options {
        Options { size: size.into(), ..self }
    }

    /// Whether a verdict may be a proof for every size.
    pub fn prove(self, prove: bool) -> Options {
        Options { prove, ..self }
    }

    /// How many [cases](crate::Algebra::cases) are wanted, up to 1,000,000.
    pub fn count(self, count: usize) -> Options {
        Options { sampling: Sampling { count: count.min(Sampling::MOST), ..self.sampling }, ..self }
    }

    /// Which near misses are among them.
    pub fn seed(self, seed: u64) -> Options {
        Options { sampling: Sampling { seed, ..self.sampling }, ..self }
    }

    /// What every budget is multiplied by, from 1 to 1,000,000.
    pub fn effort(self, effort: usize) -> Options {
        Options { effort: effort.clamp(1, 1_000_000), ..self }
    }

    /// How long each call may take.
    pub fn timeout(self, timeout: Duration) -> Options {
        Options { timeout, ..self }
    }

    /// When every call must stop, however long its own timeout.
    pub fn deadline(self, deadline: impl Into<Option<Instant>>) -> Options {
        Options { deadline: deadline.into(), ..self }
    }

    /// By how many bytes the process may grow during a call. What it had before does not count, but
    /// what its other threads take meanwhile does. `u64::MAX` sets no limit.
    pub fn max_memory(self, max_memory: u64) -> Options {
        Options { max_memory, ..self }
    }

    /// Whether the limit on memory counts all that the process has, as that of the command does.
    pub fn count_all_memory(self, counts_all_memory: bool) -> Options {
        Options { counts_all_memory, ..self }
    }

    /// The number of threads, or 0 for one for each core. Clones of these options share them.
    pub fn jobs(self, jobs: usize) -> Options {
        Options { jobs, threads: Arc::default(), ..self }
    }

    /// Lets another thread stop the work.
    pub fn cancel(self, cancel: &Cancel) -> Options {
        Options { cancel: cancel.clone(), ..self }
    }

    /// Calls `listener` as a check or a repair goes on, from any of the threads.
    ///
    /// ```
    /// use eacheck::{Algebra, Options, Stage};
    ///
    /// let (sender, stages) = std::sync::mpsc::channel();
    /// let options = Options::new().size(4).progress(move |progress| _ = sender.send(progress.stage));
    /// Algebra::bundled("multiset")?.check(&options)?;
    /// assert!(stages.try_iter().any(|stage| matches!(stage, Stage::Classes { size: 4, .. })));
    /// # Ok::<(), eacheck::Error>(())
    /// ```
    pub fn progress(self, listener: impl Fn(Progress) + Send + Sync + 'static) -> Options {
        Options { listener: Some(Listener(Arc::new(listener))), ..self }
    }

    /// Does `job` for each item in parallel, on the threads of these options. The results keep the
    /// order of the items.
    ///
    /// ```
    /// use eacheck::{Algebra, Options, Safety, Setting};
    ///
    /// let options = Options::new();
    /// let lift = |name: &&str| Ok(Algebra::bundled(name)?.check(&options)?.setting(Setting::Lift));
    /// let all: Result<Vec<_>, eacheck::Error> = options.each(&["set", "multiset"], lift)?.into_iter().collect();
    /// assert_eq!(all?, [Safety::Unsafe, Safety::Safe]);
    /// # Ok::<(), eacheck::Error>(())
    /// ```
    pub fn each<I: Sync, T: Send>(
        &self,
        items: &[I],
        job: impl Fn(&I) -> T + Sync,
    ) -> Result<Vec<T>, Error> {
        Ok(self.threads()?.install(|| items.par_iter().with_max_len(1).map(&job).collect()))
    }

    /// The same, with one time limit for all the calls from now on.
    pub(crate) fn starting_now(&self) -> Options {
        self.clone().deadline(self.end())
    }

    fn end(&self) -> Option<Instant> {
        Instant::now().checked_add(self.timeout).into_iter().chain(self.deadline).min()
    }

    /// Limits that start now.
    pub(crate) fn limits(&self) -> Limits {
        let deadline = self.end();
        let before = if self.counts_all_memory { 0 } else { Limits::memory_in_use() };
        Limits::new(deadline, self.max_memory.saturating_add(before), self.cancel.0.clone())
            .with_effort(self.effort)
    }

    fn threads(&self) -> Result<&ThreadPool, Error> {
        if let Some(threads) = self.threads.get() {
            return Ok(threads);
        }
        let builder =
            ThreadPoolBuilder::new().num_threads(self.jobs).stack_size(limit::STACK_BYTES);
        let threads = builder.build().map_err(|error| {
            let message = format!("cannot start the threads: {error}");
            Error::input(Diagnostic::unplaced(message).hint("try one job"))
        })?;
        Ok(self.threads.get_or_init(|| threads))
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

    /// Does `work` about `algebra` on the threads, and within the limits.
    #[doc(hidden)]
    pub fn working<T: Send>(
        &self,
        algebra: &eacheck_algebra::Algebra,
        work: impl FnOnce(eacheck_check::Options) -> T + Send,
    ) -> Result<T, Error> {
        let limits = &self.limits();
        let progress =
            &|progress| self.listener.iter().for_each(|listener| listener.tell(algebra, progress));
        let options = eacheck_check::Options { prove: self.prove, limits, progress };
        Ok(self.threads()?.install(|| work(options)))
    }
}
