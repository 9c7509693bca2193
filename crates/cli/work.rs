//! From flags to the library's options, with one deadline and a progress bar.

use crate::arguments::{Cases, Extent, Resources, Sequential};
use crate::output;
use crate::round::Round;
use crate::status::Outcome;
use eacheck::{Options, Progress, Stage};
use eacheck_algebra::{Diagnostic, printable};
use indicatif::{HumanCount, ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};
use std::sync::Once;
use std::time::{Duration, Instant};

/// A shorter run shows no bar.
const PATIENCE: Duration = Duration::from_millis(300);

impl Resources {
    fn options(&self, round: &Round) -> Options {
        Options::new()
            .effort(self.effort)
            .timeout(self.timeout)
            .deadline(round.deadline)
            .max_memory(self.max_memory.as_u64())
            .count_all_memory(true)
            .cancel(round.arm())
    }
}

impl Sequential {
    pub fn options(&self, round: &Round) -> Options {
        if self.jobs.is_some_and(|jobs| jobs > 1) {
            output::warn(Diagnostic::unplaced(
                "this command uses one thread, whatever --jobs says",
            ));
        }
        self.resources.options(round)
    }
}

impl Extent {
    pub fn options(&self, round: &Round) -> Options {
        keep_freed_memory();
        let options = self.resources.options(round);
        options.size(self.size).prove(!self.no_prove).jobs(self.jobs.unwrap_or(0))
    }
}

impl Cases {
    pub fn options(&self, round: &Round) -> Options {
        let options = self.resources.options(round).jobs(self.jobs.unwrap_or(0));
        options.size(self.size).count(self.count).seed(self.seed)
    }
}

/// A bar that counts to `total`, and goes away when it is dropped.
pub fn bar(message: &'static str, total: usize) -> ProgressBar {
    let bar = ProgressBar::hidden().with_message(message).with_finish(ProgressFinish::AndClear);
    bar.set_length(total as u64);
    reveal_bar(&bar);
    bar
}

/// Does `job` for each item in parallel, under one progress bar.
pub fn each<I: Sync, T: Send>(
    options: &Options,
    items: &[I],
    job: impl Fn(&I, &Options) -> T + Sync,
) -> Outcome<Vec<T>> {
    let (bar, reveal, start) = (ProgressBar::hidden(), Once::new(), Instant::now());
    let shown = bar.clone();
    let options = options.clone().progress(move |progress| {
        show(&shown, progress);
        if start.elapsed() > PATIENCE {
            reveal.call_once(|| reveal_bar(&shown));
        }
    });
    let results = options.each(items, |item| job(item, &options));
    bar.finish_and_clear();
    Ok(results?)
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

fn show(bar: &ProgressBar, Progress { algebra, stage, done, total, .. }: Progress) {
    let name: String = printable(algebra).chars().take(24).collect();
    if done == 0 {
        bar.reset();
    }
    bar.set_length(total);
    bar.set_position(done);
    bar.set_message(match stage {
        Stage::Classes { size, bound, found, .. } => {
            format!("{name}: size {size} of {bound}, {} classes", HumanCount(found as u64))
        }
        Stage::Repairs => format!("{name}: {done} candidate repairs checked"),
        _ => name,
    });
}
