//! Stopping work from another thread.

use eacheck_check::Interrupt;
use std::time::Instant;

/// A switch that stops all work whose [`Options`](crate::Options) have it. What was finished is still reported.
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
pub struct Cancel(pub(crate) Interrupt);

impl Cancel {
    /// One that is off. Its clones are the same switch.
    pub fn new() -> Cancel {
        Cancel::default()
    }

    /// Turns it on for good.
    pub fn cancel(&self) {
        self.0.get_or_init(Instant::now);
    }

    /// Whether it is on.
    pub fn is_cancelled(&self) -> bool {
        self.0.get().is_some()
    }
}
