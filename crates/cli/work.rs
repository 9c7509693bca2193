//! Threads, limits and the progress bar.

use crate::arguments::{Extent, Resources, Sequential};
use crate::output;
use crate::round::Round;
use crate::status::Outcome;
use eacheck_algebra::{AlgebraFile, Diagnostic, printable};
use eacheck_check::{Limits, Options, Progress};
use indicatif::{HumanCount, ProgressBar, ProgressDrawTarget, ProgressStyle};
use rayon::prelude::*;
use std::sync::Once;
use std::time::{Duration, Instant};

/// A shorter run shows no bar.
const PATIENCE: Duration = Duration::from_millis(300);

impl Resources {
    fn options(&self, round: &Round) -> eacheck::Options {
        let options = eacheck::Options::new().effort(self.effort).timeout(self.timeout);
        options.max_memory(self.max_memory.as_u64()).owning_process().cancel(round.arm())
    }
}

impl Sequential {
    pub fn options(&self, round: &Round) -> eacheck::Options {
        if self.jobs.is_some_and(|jobs| jobs > 1) {
            output::warn(Diagnostic::unplaced(
                "this command uses one thread, whatever --jobs says",
            ));
        }
        self.resources.options(round)
    }
}

/// A run of checks under one deadline.
pub struct Work {
    prove: bool,
    limits: Limits,
    pool: rayon::ThreadPool,
    start: Instant,
}

impl Work {
    pub fn start(extent: &Extent, round: &Round) -> Outcome<Work> {
        let options = extent.resources.options(round).jobs(extent.jobs.unwrap_or(0));
        keep_freed_memory();
        let (limits, pool) = (options.limits(), options.pool()?);
        Ok(Work { prove: !extent.no_prove, limits, pool, start: Instant::now() })
    }

    /// The same deadline, for work on this thread.
    pub fn limits(&self) -> Limits {
        self.limits.sibling()
    }

    /// Does `job` for each item in parallel. The results keep the order of the items.
    pub fn each<I: AsRef<AlgebraFile> + Sync, T: Send>(
        &self,
        items: &[I],
        job: impl Fn(&I, Options) -> T + Sync,
    ) -> Vec<T> {
        let (bar, reveal) = (ProgressBar::hidden(), Once::new());
        let one = |item: &I| {
            let progress = |progress| {
                show(&bar, &item.as_ref().algebra, progress);
                if self.start.elapsed() > PATIENCE {
                    reveal.call_once(|| reveal_bar(&bar));
                }
            };
            job(
                item,
                Options { prove: self.prove, limits: &self.limits.sibling(), progress: &progress },
            )
        };
        let results = self.pool.install(|| items.par_iter().with_max_len(1).map(one).collect());
        bar.finish_and_clear();
        results
    }
}

/// By default glibc hands memory back after each small e-graph, and that stalls every thread.
/// Freeing one large block, which is never touched, makes it raise its threshold for doing so.
/// mimalloc would do the same, but takes two to four times the memory and is not faster throughout.
fn keep_freed_memory() {
    drop(std::hint::black_box(Vec::<u8>::with_capacity(8 << 20)));
}

/// indicatif draws only on a terminal.
fn reveal_bar(bar: &ProgressBar) {
    let style = ProgressStyle::with_template("{spinner} {msg} {wide_bar} {eta} left");
    bar.set_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    bar.set_draw_target(ProgressDrawTarget::stderr());
    bar.enable_steady_tick(Duration::from_millis(100));
}

fn show(bar: &ProgressBar, algebra: &eacheck_algebra::Algebra, progress: Progress) {
    let name: String = printable(&algebra.name).chars().take(24).collect();
    let (message, done, total) = match progress {
        Progress::Level { size, classes, done, total } => (
            format!(
                "{name}: size {size} of {}, {} classes",
                algebra.scope.size,
                HumanCount(classes as u64)
            ),
            done,
            total,
        ),
        Progress::Repairs { done, total } => {
            (format!("{name}: {done} candidate repairs checked"), done, total)
        }
    };
    if done == 0 {
        bar.reset();
    }
    bar.set_length(total);
    bar.set_position(done);
    bar.set_message(message);
}
