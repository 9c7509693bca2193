//! Reading an input within the time limit.

use crate::round::Round;
use crate::status::{Failure, Outcome};
use eacheck_algebra::{Diagnostic, limit};
use std::path::Path;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

/// How long past the deadline files are still read, so that each gets its report.
const GRACE: Duration = Duration::from_millis(500);
/// How often the clock is looked at meanwhile.
const TICK: Duration = Duration::from_millis(20);

/// What `read` gives, unless the time is up first. Reading may wait on a pipe, and heeds no limit, so
/// it has a thread of its own that can be left behind.
pub fn in_time<T: Send + 'static>(
    round: &Round,
    path: &Path,
    read: impl FnOnce() -> Outcome<T> + Send + 'static,
) -> Outcome<T> {
    let late = || Failure::Late(path.into());
    let (sender, receiver) = mpsc::channel();
    let is_over = || round.deadline.is_some_and(|it| it.elapsed() > GRACE);
    if is_over() {
        return Err(late());
    }
    let reader = thread::Builder::new()
        .stack_size(limit::STACK_BYTES)
        .spawn(move || sender.send(read()).is_ok());
    reader.map_err(|error| Diagnostic::unplaced(format!("cannot start the threads: {error}")))?;
    loop {
        match receiver.recv_timeout(TICK) {
            Ok(outcome) => return outcome,
            Err(RecvTimeoutError::Timeout) if !is_over() => {}
            Err(RecvTimeoutError::Timeout) => return Err(late()),
            Err(RecvTimeoutError::Disconnected) => {
                return Err(Failure::Internal(format!("reading {} broke off", path.display())));
            }
        }
    }
}
