//! Testing the instances of a law one by one.

use crate::confirm::confirm;
use crate::samples::{Choices, Samples};
use eacheck_algebra::{Algebra, Concat, Head, Instance, Term, Universe};
use eacheck_engine::{Budget, Depth, Oracle};
use eacheck_evidence::{Conclusion, Counterexample, Witness};
use itertools::Itertools;
use std::collections::HashSet;

/// Testing an instance costs about as much as visiting this many e-nodes, beside its questions.
const INSTANCE_PRICE: usize = 40;

/// Why a scan ends without the law holding.
pub(super) enum End {
    Violated(Box<Counterexample>),
    Undecided(String),
}

pub(super) type Scanned<T = ()> = Result<T, End>;

pub(super) struct Scan<'a> {
    pub algebra: &'a Algebra,
    pub oracle: Oracle<'a>,
    pub universe: Universe,
    samples: Samples<'a>,
    seen: HashSet<Term>,
    /// Why the law cannot be said to hold even if no instance fails.
    doubt: Option<String>,
}

pub(super) fn too_many() -> End {
    End::Undecided("there are too many instances to test; try a lower --size".into())
}

impl<'a> Scan<'a> {
    pub fn new(mut oracle: Oracle<'a>, universe: Universe) -> Scanned<Scan<'a>> {
        oracle.refuel(Budget::LAW);
        let algebra = oracle.algebra();
        let samples = Samples::new(algebra, &universe, oracle.limits()).ok_or_else(too_many)?;
        Ok(Scan { algebra, oracle, universe, samples, seen: HashSet::new(), doubt: None })
    }

    pub fn bound(&self) -> usize {
        self.algebra.scope.size
    }

    /// Each choice of `count` effects within the bound whose sizes add up to `total`. A `concat`
    /// constructor keeps `~`, so there one effect of each class will do.
    pub fn tuples(&mut self, count: usize, total: usize) -> Scanned<Choices> {
        let Scan { algebra, oracle, samples, seen, .. } = self;
        let mut is_new = |effect: &Term| {
            matches!(algebra.concat, Concat::Cases(_))
                || oracle.fuel().check().is_err()
                || oracle.canonical(effect).ok().is_none_or(|it| seen.insert(it))
        };
        samples.tuples(count, total, algebra.scope.size, &mut is_new).ok_or_else(too_many)
    }

    /// Tests that two expressions are equivalent or both undefined.
    pub fn agree(
        &mut self,
        left: &Term,
        right: &Term,
        witness: impl FnOnce(&dyn Fn(&Term) -> String) -> Witness,
    ) -> Scanned {
        self.count()?;
        let (Ok(left), Ok(right)) = (self.algebra.reduce(left), self.algebra.reduce(right)) else {
            return Err(End::Undecided("a concatenation was too long to evaluate".into()));
        };
        let answer = match Conclusion::agreement(left, right) {
            None => Ok(true),
            Some(Conclusion::Equivalent { left, right }) => {
                self.oracle.equivalent(&left, &right, Depth::Normal)
            }
            Some(_) => Ok(false),
        };
        if answer == Ok(false)
            && let Some(found) = confirm(
                &mut self.oracle,
                &witness(&|it| self.algebra.show(it)),
                self.doubt.is_none(),
            )
        {
            return Err(End::Violated(Box::new(found)));
        }
        if answer != Ok(true) {
            self.doubt("some equivalences could not be decided; state the law as a rule, if it is meant to hold");
        }
        Ok(())
    }

    pub fn count(&mut self) -> Scanned {
        self.oracle.fuel().spend(INSTANCE_PRICE).or(Err(too_many()))
    }

    pub fn doubt(&mut self, why: &str) {
        self.doubt.get_or_insert_with(|| why.into());
    }

    /// The instances of the rules, each with the size of its larger side.
    pub fn instances(&self) -> Scanned<Vec<(usize, Instance)>> {
        let mut all = Vec::new();
        for rule in &self.algebra.rules {
            let most = self.oracle.limits().allows(Budget::SAMPLES).saturating_sub(all.len());
            let instances =
                self.algebra.instances(&rule.equation, &self.universe, most).or(Err(too_many()))?;
            all.extend(
                instances
                    .into_iter()
                    .map(|it| (self.least_size(&it.left).max(self.least_size(&it.right)), it)),
            );
        }
        Ok(all)
    }

    /// The size of a side when its unknown effects are empty.
    pub fn least_size(&self, side: &Term) -> usize {
        self.algebra.size(side) - unknowns(side).len()
    }

    /// A law about equivalent effects is tested on those within the bound. That covers whole
    /// classes only if no rule changes the size.
    pub fn needs_sizes_kept(&mut self) -> Scanned {
        let measure = |side: &Term| (self.least_size(side), unknowns(side));
        if self.instances()?.iter().any(|(_, it)| measure(&it.left) != measure(&it.right)) {
            self.doubt("small effects pass, but the rules make them equivalent to larger ones");
        }
        Ok(())
    }

    pub fn finish(self) -> Scanned {
        self.doubt.map_or(Ok(()), |why| Err(End::Undecided(why)))
    }
}

/// The unknown effects of a side, in order and with repetitions.
fn unknowns(side: &Term) -> Vec<usize> {
    let index = |part: &Term| if let Head::Any(index) = part.head { Some(index) } else { None };
    side.subterms().filter_map(index).sorted().collect()
}
