//! What the parts of one check share.

use super::doubt::{Doubt, advice_after};
use super::proofs::{Proofs, Proved};
use eacheck_algebra::{Algebra, Property};
use eacheck_engine::{Knowledge, Limits, Oracle, Stop};
use eacheck_evidence::{Labels, Verdict};
use std::sync::Arc;

/// A bounded verdict for a smaller size says too little.
const LEAST_BOUND: usize = 3;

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
    pub proofs: Arc<Proofs>,
    /// Missing only if a limit was reached at once.
    pub knowledge: Option<Arc<Knowledge>>,
}

impl<'a> Session<'a> {
    pub fn new(algebra: &'a Algebra, options: Options<'a>) -> Session<'a> {
        let knowledge =
            Knowledge::new(algebra, algebra.universe(), options.limits).ok().map(Arc::new);
        let proofs = Arc::new(Proofs::new(Labels::Any.within(algebra.language.is_closed)));
        Session { algebra, options, proofs, knowledge }
    }

    /// A proof for the whole language. Without `prove`, it is still good for the bounded verdict.
    pub fn proved(&self, property: Property) -> Proved {
        let verdict = self.proofs.of(self.algebra, property, self.options.limits)?;
        Ok(if self.options.prove {
            verdict
        } else {
            Verdict::Holds { size: self.algebra.scope.size }
        })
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

    /// The verdict on a property of which every instance up to size `decided` holds, if that is
    /// enough for one. A size that was asked for must be reached.
    pub fn bounded(&self, decided: Option<usize>) -> Option<Verdict> {
        let scope = &self.algebra.scope;
        let least = if scope.is_size_named { scope.size } else { LEAST_BOUND };
        decided
            .filter(|&size| size >= least)
            .map(|size| Verdict::Holds { size: size.min(scope.size) })
    }

    /// The verdict on a property that was neither proved nor refuted.
    pub fn undecided(&self, decided: Option<usize>, doubt: Option<Doubt>) -> Verdict {
        let unlisted = || Doubt::plain("not every instance could be listed");
        let doubt = doubt.unwrap_or_else(unlisted);
        let mut reason = doubt.explain(self.options.limits);
        if let Some(size) = decided.filter(|&size| size >= LEAST_BOUND) {
            reason +=
                &format!(". It holds up to size {size}, which --size {size} gives as its verdict");
        }
        Verdict::Unknown { reason, question: doubt.question().cloned() }
    }
}

/// The verdict after a stop. `decided` is the largest size that was gone through.
pub(crate) fn stopped(stop: Stop, decided: Option<usize>) -> Verdict {
    let advice = advice_after(stop);
    let reason = match decided {
        Some(size) => format!(
            "{stop} with no violation up to size {size}; {advice}, or ask for --size {size}"
        ),
        None => format!("{stop} before any size was finished; {advice}"),
    };
    Verdict::unknown(reason)
}

#[cfg(test)]
mod tests {
    use super::*;
    use eacheck_algebra::toy::rows;

    #[test]
    fn a_bounded_verdict_needs_size_three_or_the_size_that_was_named() {
        let bound = |named: Option<usize>, decided| {
            let (mut algebra, limits) = (rows("", "'A'"), Limits::default());
            algebra.scope.name_size(named);
            Session::new(&algebra, Options::new(&limits)).bounded(decided)
        };
        let holds = |size| Some(Verdict::Holds { size });
        assert_eq!(
            [None, Some(2), Some(3), Some(9)].map(|decided| bound(None, decided)),
            [None, None, holds(3), holds(5)]
        );
        assert_eq!([bound(Some(4), Some(3)), bound(Some(2), Some(2))], [None, holds(2)]);
    }
}
