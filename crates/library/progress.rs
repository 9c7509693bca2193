//! How far a long piece of work has come.

use eacheck_algebra::Algebra;
use std::fmt;
use std::sync::Arc;

/// What [`Options::progress`](crate::Options::progress) is told. Work that is quick may tell nothing.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// The name of the algebra.
    pub algebra: &'a str,
    /// What is being gone through.
    pub stage: Stage,
    /// How many candidates of that stage are done.
    pub done: u64,
    /// How many are known.
    pub total: u64,
}

/// A part of the work whose candidates can be counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// Listing the classes of one size.
    #[non_exhaustive]
    Classes {
        /// That size.
        size: usize,
        /// The last size that may be listed.
        bound: usize,
        /// The number of smaller classes.
        found: usize,
    },
    /// Checking edited rules.
    Repairs,
}

#[derive(Clone)]
pub(crate) struct Listener(pub Arc<dyn Fn(Progress) + Send + Sync>);

impl Listener {
    pub fn tell(&self, algebra: &Algebra, progress: eacheck_check::Progress) {
        let (stage, done, total) = match progress {
            eacheck_check::Progress::Level { size, classes, done, total } => {
                (Stage::Classes { size, bound: algebra.scope.size, found: classes }, done, total)
            }
            eacheck_check::Progress::Repairs { done, total } => (Stage::Repairs, done, total),
        };
        (self.0)(Progress { algebra: &algebra.name, stage, done, total });
    }
}

impl fmt::Debug for Listener {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("Listener")
    }
}
