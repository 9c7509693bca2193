//! Every budget, the fuel that it gives, and the reasons for giving up.
//!
//! Fuel counts work and never time, so an answer does not depend on the machine. One unit is
//! some tens of nanoseconds. `--effort` multiplies every budget.

use crate::limits::{Limits, Stop};
use std::fmt;

/// How much one piece of work may take at effort 1.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    /// What it pays for, as a message names it.
    what: &'static str,
    amount: usize,
    /// What it is divided by where the limits are [thrifty](Limits::thrifty).
    thrift: usize,
}

macro_rules! budgets {
    ($($(#[$why:meta])* $name:ident = $amount:literal $(/ $thrift:literal)?, $what:literal;)*) => {
        impl Budget {
            $($(#[$why])* pub const $name: Budget = Budget { what: $what, amount: $amount, thrift: 0 $(+ $thrift)? };)*
        }
    };
}

// Fuel for one procedure on one question. Failing costs all of it.
budgets! {
    /// For a guess that may well be false.
    SHORT_DERIVATION = 60_000, "a derivation";
    /// For a step of a proof.
    DERIVATION = 800_000, "a derivation";
    /// For an equation that is known to hold, or that the user asked about.
    LONG_DERIVATION = 30_000_000, "a derivation";
    /// A class that needs more is most likely endless.
    COMPLETE_CLASS = 1_000_000, "listing a class";
    /// The same for a guess.
    SMALL_CLASS = 60_000, "listing a class";
    /// One step of an induction that lets a rule be kept on words.
    INDUCTION = 200_000, "reading effects as words";
    /// All the inductions that let unions be kept as words.
    INDUCTIONS = 20_000_000, "reading effects as words";
    /// For the two results of one overlap. Most are merged in a few steps, or never.
    SHRINKING = 4_000, "a derivation";
    /// Lemmas for a step of a proof.
    LEMMAS = 1_500_000, "lemmas";
    /// Lemmas for an equation that the user asked about.
    MANY_LEMMAS = 80_000_000, "lemmas";
    /// For one size of a few elements, or for all counts together.
    SMALL_MODEL = 1_000_000, "a finite model";
    /// For one size, where the user asked or all else has failed.
    LARGE_MODEL = 12_000_000, "a finite model";
    /// For turning a model into one that can be said in words.
    FAMILIAR_MODEL = 1_000_000, "a familiar model";
    /// Checking that a large finite structure keeps the rules.
    MODEL_CHECK = 45_000_000, "checking a finite model";
}

// Fuel for one step of a command, which asks many questions. A divisor is for thrifty limits.
budgets! {
    /// One level of classes for the default size, as the level before lets one expect.
    LEVEL = 30_000_000 / 3, "listing the classes";
    /// The same, before the proofs or after every verdict is in.
    BRISK_LEVEL = 2_500_000, "listing the classes";
    /// One e-graph of a level, beside what each of its candidates brings.
    SHARD = 4_000_000, "listing the classes";
    /// The same, before the proofs or after every verdict is in.
    BRISK_SHARD = 200_000, "listing the classes";
    /// Each small level of classes that do not come to rest, before the proofs.
    GLANCE_AT_LEVEL = 500_000, "listing the classes";
    /// The suspects in those.
    GLANCE_AT_SUSPECTS = 2_000_000, "confirming counterexamples";
    /// All levels of classes that do not come to rest, up to a size that was asked for.
    SKETCH = 40_000_000, "listing the classes";
    /// The same for the default size.
    BRISK_SKETCH = 2_000_000, "listing the classes";
    /// What detours through larger effects may add to those.
    DETOURS = 1_500_000, "listing the classes";
    /// The suspects of one scan.
    CONFIRMATION = 12_000_000, "confirming counterexamples";
    /// Small questions, until one is found that stays open.
    OPEN_QUESTION = 2_000_000, "looking for an open question";
    /// One law, on all small effects.
    LAW = 60_000_000 / 6, "testing the law";
    /// One method for a condition, or one no.
    PROOF = 10_000_000 / 2, "a proof";
    /// The method of pairs, where others have failed. It succeeds early or not at all.
    PAIRS = 3_000_000, "a proof";
    /// All the methods for one law.
    LAW_PROOF = 25_000_000, "a proof";
    /// Splitting the rules by the questions that a proof's tables ask.
    PROOF_ROWS = 1_500_000, "a proof";
    /// One setting, under one list of assumptions.
    INVARIANT = 20_000_000, "an invariant";
    /// The nests of one setting, or the polymorphic functions that go into them.
    STUCK_PROGRAM = 10_000_000, "the search for a stuck program";
    /// The same where no need is known to be violated, or over a single label.
    GLANCE_AT_NESTS = 1_000_000, "the search for a stuck program";
    /// The shortest nests, before anything else.
    SHORT_NESTS = 200_000, "the search for a stuck program";
    /// One shard of the cases for an implementation.
    CASES = 20_000_000, "deciding the cases";
    /// The effects of two algebras, side by side.
    VARIANT = 60_000_000, "comparing the two algebras";
}

// Counts of things that are kept or tried.
budgets! {
    /// In the e-graph of a class, or of a shard beside its candidates. It bounds the memory.
    CLASS_NODES = 25_000, "nodes of a class";
    /// With its factors finished, a class closes in a few rounds.
    CLASS_ROUNDS = 64, "rounds of a class";
    /// Small classes that stand in for a variable that only one side of a rule has.
    STAND_INS = 12, "stand-ins";
    /// Tried as residuals where nothing says which to try.
    GUESSES = 400, "guesses";
    /// That each level gives to the rules that words have only in part.
    STUBBORN_INSTANCES = 400, "instances";
    /// With no more classes than this, it is worth going past the bound to see whether they end.
    FEW_CLASSES = 1_500, "classes";
    /// In the two results of an overlap. Larger ones are dropped.
    LEMMA_NODES = 60, "nodes of a lemma";
    /// Earlier models that a question is tried in.
    KNOWN_MODELS = 200, "models";
    /// Of one table of a model, before its elements are merged.
    TABLE_ROWS = 1_048_576, "rows of a table";
    /// In all the tables of an invariant.
    ROWS = 400, "rows of an invariant";
    /// Of a question. Larger effects get no answer.
    QUESTION_NODES = 4_000, "nodes of an effect";
    /// In all the effects of one derivation, which a report must hold.
    DERIVATION_NODES = 2_000_000, "writing a derivation down";
    /// Of one condition in one scan.
    SUSPECTS = 200, "suspects";
    /// Of one size, as terms.
    SAMPLES = 120_000, "small effects";
    /// Nests of handlers and lifts.
    NESTS = 60_000, "the search for a stuck program";
    /// Polymorphic functions that turn one effect into another.
    CASTS = 200, "casts";
    /// Edited algebras that `repair` checks.
    REPAIRS = 400, "candidates";
    /// Those that it goes on to check after the first safe one. The mildest come first.
    MORE_REPAIRS = 32, "candidates";
}

impl Budget {
    /// This budget with more for work that is larger than usual.
    pub fn plus(self, more: usize) -> Budget {
        Budget { amount: self.amount.saturating_add(more), ..self }
    }

    /// A part of this budget, for work that is less likely to succeed than usual.
    pub fn divided_by(self, parts: usize) -> Budget {
        Budget { amount: self.amount / parts.max(1), ..self }
    }
}

impl Limits {
    /// What `budget` comes to at this run's effort.
    pub fn allows(&self, budget: Budget) -> usize {
        let thrift = if self.is_thrifty { budget.thrift.max(1) } else { 1 };
        (budget.amount / thrift).saturating_mul(self.effort())
    }

    pub fn fuel(&self, budget: Budget) -> Fuel<'_> {
        Fuel { limits: self, what: budget.what, amount: self.allows(budget), spent: 0, checked: 0 }
    }

    /// Fuel for work that only time and memory may stop.
    pub fn endless_fuel(&self) -> Fuel<'_> {
        self.fuel(Budget { what: "", amount: usize::MAX, thrift: 0 })
    }
}

/// Why a procedure has no answer. None of these means no.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum GaveUp {
    /// It tried all that it knows, or the question is not one for it.
    NothingFound,
    /// The rules lead on and on.
    Endless,
    /// The budget for this ran out, so more effort may help.
    OutOfFuel(&'static str),
    Stopped(Stop),
}

impl GaveUp {
    pub fn out_of(budget: Budget) -> GaveUp {
        GaveUp::OutOfFuel(budget.what)
    }

    /// The reason that tells a user more. Of two alike, the later one.
    pub fn or(self, later: GaveUp) -> GaveUp {
        let rank = |reason: GaveUp| match reason {
            GaveUp::NothingFound => 0,
            GaveUp::Endless => 1,
            GaveUp::OutOfFuel(_) => 2,
            GaveUp::Stopped(_) => 3,
        };
        if rank(self) > rank(later) { self } else { later }
    }
}

impl From<Stop> for GaveUp {
    fn from(stop: Stop) -> GaveUp {
        GaveUp::Stopped(stop)
    }
}

impl fmt::Display for GaveUp {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            GaveUp::NothingFound => out.write_str("no derivation and no finite model was found"),
            GaveUp::Endless => out.write_str("the rules do not come to rest"),
            GaveUp::OutOfFuel(what) => write!(out, "the budget for {what} ran out"),
            GaveUp::Stopped(stop) => stop.fmt(out),
        }
    }
}

/// An answer, or the reason why there is none.
pub type Attempt<T> = Result<T, GaveUp>;

/// Turns a step that found nothing into the reason for giving up.
pub trait OrGiveUp<T> {
    fn or_give_up(self) -> Attempt<T>;
}

impl<T> OrGiveUp<T> for Option<T> {
    fn or_give_up(self) -> Attempt<T> {
        self.ok_or(GaveUp::NothingFound)
    }
}

/// What is left of a budget.
#[derive(Debug)]
pub struct Fuel<'a> {
    limits: &'a Limits,
    what: &'static str,
    amount: usize,
    spent: usize,
    /// What was spent when the limits were last looked at.
    checked: usize,
}

impl<'a> Fuel<'a> {
    /// Reading the clock costs about one unit, and this many are a fraction of a millisecond.
    const BETWEEN_CHECKS: usize = 4_096;

    pub fn limits(&self) -> &'a Limits {
        self.limits
    }

    pub fn left(&self) -> usize {
        self.amount.saturating_sub(self.spent)
    }

    pub fn spent(&self) -> usize {
        self.spent
    }

    /// Pays for work that was done.
    pub fn charge(&mut self, work: usize) {
        self.spent = self.spent.saturating_add(work);
    }

    /// The same, and fails if no more may be done.
    pub fn spend(&mut self, work: usize) -> Attempt<()> {
        self.charge(work);
        if self.spent - self.checked < Self::BETWEEN_CHECKS && self.left() > 0 {
            return Ok(());
        }
        self.checked = self.spent;
        self.check()
    }

    /// Fails if work that is yet to be done could not be paid for.
    pub fn afford(&self, work: usize) -> Attempt<()> {
        if work > self.left() { Err(GaveUp::OutOfFuel(self.what)) } else { Ok(()) }
    }

    /// Fails if no more work may be done.
    pub fn check(&self) -> Attempt<()> {
        self.limits.check()?;
        if self.left() == 0 { Err(GaveUp::OutOfFuel(self.what)) } else { Ok(()) }
    }

    /// Does `work` on a whole budget of its own, and pays for it afterwards. So the outcome does
    /// not depend on what was spent before.
    pub fn part<T>(&mut self, budget: Budget, work: impl FnOnce(&mut Fuel<'a>) -> T) -> T {
        let mut fuel = self.limits.fuel(budget);
        let outcome = work(&mut fuel);
        self.charge(fuel.spent);
        outcome
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn effort_multiplies_a_budget() {
        let spend = |effort| {
            let limits = Limits::default().with_effort(effort);
            limits.fuel(Budget::SHORT_DERIVATION).spend(2 * Budget::SHORT_DERIVATION.amount)
        };
        assert_eq!(spend(1), Err(GaveUp::OutOfFuel("a derivation")));
        assert_eq!(spend(3), Ok(()));
    }

    #[test]
    fn a_part_has_its_whole_budget_and_is_paid_for() {
        let limits = Limits::default();
        let mut fuel = limits.fuel(Budget::SHORT_DERIVATION);
        let outcome = fuel.part(Budget::DERIVATION, |part| part.spend(100_000));
        assert_eq!((outcome, fuel.left()), (Ok(()), 0));
    }
}
