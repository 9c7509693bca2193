//! What the parts of one check share.

use eacheck_algebra::Algebra;
use eacheck_engine::{Knowledge, Limits, Oracle, Stop};
use eacheck_evidence::{Proof, Verdict};
use std::sync::Arc;

/// How to run a check.
#[derive(Clone, Copy)]
pub struct Options<'a> {
    /// Whether a verdict may be `proved`.
    pub prove: bool,
    pub limits: &'a Limits,
    pub progress: &'a (dyn Fn(Progress) + Sync),
}

impl<'a> Options<'a> {
    /// With proofs, and with nobody watching.
    pub fn new(limits: &'a Limits) -> Options<'a> {
        Options { prove: true, limits, progress: &|_| {} }
    }
}

/// How far a long piece of work has come.
#[derive(Clone, Copy, Debug)]
pub enum Progress {
    /// `done` of the `total` candidates of one size, with `classes` found so far.
    Level { size: usize, classes: usize, done: u64, total: u64 },
    /// `done` candidate repairs of the `total` that are known.
    Repairs { done: u64, total: u64 },
}

pub(crate) struct Session<'a> {
    pub algebra: &'a Algebra,
    pub options: Options<'a>,
    /// Missing only if a limit was reached at once.
    pub knowledge: Option<Arc<Knowledge>>,
}

impl<'a> Session<'a> {
    pub fn new(algebra: &'a Algebra, options: Options<'a>) -> Session<'a> {
        let knowledge =
            Knowledge::new(algebra, algebra.universe(), options.limits).ok().map(Arc::new);
        Session { algebra, options, knowledge }
    }

    pub fn oracle(&self) -> Oracle<'a> {
        self.oracle_within(self.options.limits)
    }

    fn oracle_within<'l>(&self, limits: &'l Limits) -> Oracle<'l>
    where
        'a: 'l,
    {
        match &self.knowledge {
            Some(knowledge) => Oracle::sharing(self.algebra, knowledge, limits),
            None => Oracle::new(self.algebra, self.algebra.universe(), limits),
        }
    }

    /// Does `work`, and if a limit has cut it short, gives it a moment more. What a stopped run
    /// has already found is still worth its evidence.
    pub fn finishing<T>(&self, work: impl Fn(&mut Oracle) -> Option<T>) -> Option<T> {
        let in_time = self.stop().is_none().then(|| work(&mut self.oracle())).flatten();
        in_time.or_else(|| {
            self.stop().and_then(|_| work(&mut self.oracle_within(&self.options.limits.grace())))
        })
    }

    pub fn stop(&self) -> Option<Stop> {
        self.options.limits.reached()
    }

    /// Without `prove`, a proof is still good for the bounded verdict.
    pub fn proved(&self, proof: Proof) -> Verdict {
        if self.options.prove { Verdict::Proved { proof } } else { self.holds() }
    }

    pub fn holds(&self) -> Verdict {
        Verdict::Holds { size: self.algebra.scope.size }
    }
}

/// The verdict after a stop. `finished` is the number of sizes that were gone through.
pub(crate) fn stopped(stop: Stop, finished: usize) -> Verdict {
    let extent = match finished.checked_sub(1) {
        Some(size) => format!("with no violation up to size {size}"),
        None => "before any size was finished".into(),
    };
    let advice = match stop {
        Stop::Timeout => "raise --timeout or lower --size",
        Stop::Memory => "raise --max-memory or lower --size",
        Stop::Interrupt => "run it again, perhaps with a lower --size",
    };
    Verdict::Unknown { reason: format!("{stop} {extent}; {advice}") }
}
