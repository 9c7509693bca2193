//! Testing the instances of a law one by one.

use crate::context::doubt::Doubt;
use crate::context::samples::{Choices, Samples};
use crate::counterexamples::confirm::confirm;
use eacheck_algebra::{Algebra, Concat, Head, Instance, Term, Universe};
use eacheck_engine::{Attempt, Budget, Depth, GaveUp, Oracle};
use eacheck_evidence::{Conclusion, Counterexample, Witness};
use itertools::Itertools;
use std::collections::HashSet;

/// The fuel for testing an instance, beside its questions.
const INSTANCE_PRICE: usize = 40;

/// Why a scan ends without the law holding.
pub(super) enum End {
    Violated(Box<Counterexample>),
    GaveUp(GaveUp),
}

impl From<GaveUp> for End {
    fn from(reason: GaveUp) -> End {
        End::GaveUp(reason)
    }
}

pub(super) type Scanned<T = ()> = Result<T, End>;

pub(super) struct LawScan<'a> {
    pub algebra: &'a Algebra,
    pub oracle: Oracle<'a>,
    pub universe: Universe,
    samples: Samples<'a>,
    seen: HashSet<Term>,
    /// Whether `a ⊙ 0` and `0 ⊙ a` are `a` itself, for every `a`.
    has_literal_unit: bool,
    /// The largest size up to which every instance was decided.
    pub decided: Option<usize>,
    /// Why the law cannot be said to hold any further, even if no instance fails.
    pub doubt: Option<Doubt>,
}

pub(super) fn too_many() -> End {
    End::GaveUp(GaveUp::out_of(Budget::SAMPLES))
}

impl<'a> LawScan<'a> {
    pub fn new(mut oracle: Oracle<'a>, universe: Universe) -> Attempt<LawScan<'a>> {
        oracle.refuel(Budget::LAW);
        let algebra = oracle.algebra();
        let samples = Samples::new(algebra, &universe, oracle.limits()).ok_or(GaveUp::Endless)?;
        let is_kept = |a: &Term, joined| matches!(joined, Ok(Some(whole)) if whole == *a);
        let is_literal = |a: &Term| {
            is_kept(a, algebra.concat(a, &algebra.empty))
                && is_kept(a, algebra.concat(&algebra.empty, a))
        };
        let has_literal_unit =
            algebra.templates(&universe).is_ok_and(|templates| templates.iter().all(is_literal));
        Ok(LawScan {
            has_literal_unit,
            algebra,
            oracle,
            universe,
            samples,
            seen: HashSet::new(),
            decided: None,
            doubt: None,
        })
    }

    pub fn bound(&self) -> usize {
        self.algebra.scope.size
    }

    /// Each choice of `count` effects within the bound whose sizes add up to `total`. A `concat`
    /// constructor keeps `~`, so there one effect of each class will do.
    pub fn tuples(&mut self, count: usize, total: usize) -> Scanned<Choices> {
        let LawScan { algebra, oracle, samples, seen, .. } = self;
        let mut is_new = |effect: &Term| {
            matches!(algebra.concat, Concat::Cases(_))
                || oracle.fuel().check().is_err()
                || oracle.canonical(effect).ok().is_none_or(|smallest| seen.insert(smallest))
        };
        samples.tuples(count, total, algebra.scope.size, &mut is_new).ok_or_else(too_many)
    }

    /// Whether concatenating this effect changes nothing, so that an instance with it needs no test.
    pub fn is_idle(&self, effect: &Term) -> bool {
        self.has_literal_unit && *effect == self.algebra.empty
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
            self.doubt(Doubt::plain("a concatenation was too long to evaluate"));
            return Err(GaveUp::NothingFound.into());
        };
        let Some(conclusion) = Conclusion::agreement(left, right) else { return Ok(()) };
        // The first instance that resists gets a harder look. After it, only a no is of any use.
        let is_first = self.doubt.is_none();
        let depth = if is_first { Depth::Normal } else { Depth::Glance };
        let answer = match &conclusion {
            Conclusion::Equivalent { left, right } => self.oracle.equivalent(left, right, depth),
            _ => Ok(false),
        };
        let answer = answer.or_else(|reason| match is_first {
            true => Err(reason),
            false => self.oracle.fails(&conclusion, Depth::Normal).map(|()| false),
        });
        let outcome = match answer {
            Ok(true) => return Ok(()),
            Err(reason) if !is_first => Err(reason),
            _ => confirm(
                &mut self.oracle,
                &witness(&|effect| self.algebra.show(effect)),
                is_first,
                Depth::Thorough,
            ),
        };
        match outcome {
            Ok(counterexample) => return Err(End::Violated(Box::new(counterexample))),
            Err(reason) => self.doubt(Doubt::conclusion(self.algebra, &conclusion, reason)),
        }
        Ok(())
    }

    pub fn count(&mut self) -> Scanned {
        Ok(self.oracle.fuel().spend(INSTANCE_PRICE)?)
    }

    pub fn doubt(&mut self, doubt: Doubt) {
        self.doubt.get_or_insert(doubt);
    }

    /// Notes that all instances up to `size` have been gone through.
    pub fn finished(&mut self, size: Option<usize>) {
        if self.doubt.is_none() {
            self.decided = size;
        }
    }

    /// The instances of the rules, each with the size of its larger side.
    pub fn instances(&self) -> Scanned<Vec<(usize, Instance)>> {
        let mut all = Vec::new();
        for rule in &self.algebra.rules {
            let most = self.oracle.limits().allows(Budget::SAMPLES).saturating_sub(all.len());
            let instances =
                self.algebra.instances(&rule.equation, &self.universe, most).or(Err(too_many()))?;
            all.extend(instances.into_iter().map(|instance| {
                (self.least_size(&instance.left).max(self.least_size(&instance.right)), instance)
            }));
        }
        Ok(all)
    }

    /// The size of a side when its unknown effects are empty.
    pub fn least_size(&self, side: &Term) -> usize {
        self.algebra.size(side) - unknowns(side).len()
    }

    /// A law about equivalent effects is tested on those within the bound. That covers whole
    /// classes only if no rule changes the size.
    pub fn about_classes(&mut self, test: impl FnOnce(&mut Self) -> Scanned) -> Scanned {
        let outcome = test(self);
        if let Err(End::Violated(_)) = outcome {
            return outcome;
        }
        let decided = self.decided.take();
        let measure = |side: &Term| (self.least_size(side), unknowns(side));
        match self.instances()?.iter().all(|(_, instance)| measure(&instance.left) == measure(&instance.right)) {
            true => self.decided = decided,
            false => self.doubt(Doubt::plain("small effects pass, but the rules make them equivalent to larger ones, and no proof was found")),
        }
        outcome
    }
}

/// The unknown effects of a side, in order and with repetitions.
fn unknowns(side: &Term) -> Vec<usize> {
    let index = |part: &Term| if let Head::Any(index) = part.head { Some(index) } else { None };
    side.subterms().filter_map(index).sorted().collect()
}
