//! The four conditions, in three phases: small counterexamples, proofs for every size, and the
//! enumeration for what is still open.

mod judge;
mod nonempty;
mod open;
mod preservation;
mod removal;
mod scan;
mod uniqueness;

use crate::context::doubt::Doubt;
use crate::context::proofs::Proved;
use crate::context::session::{Progress, Session, stopped};
use crate::laws::no_algebra;
use eacheck_algebra::{Condition, Law, Property};
use eacheck_engine::{Attempt, Classes, Depth, GaveUp, Knowledge, Pace, Reach};
use eacheck_evidence::{Verdict, missing_label};
use itertools::Itertools;
use judge::{Judgement, judge};
use rayon::prelude::*;
use scan::ConditionScan;
use std::cell::LazyCell;
use std::collections::BTreeMap;

/// Counterexamples up to this size are looked for before any proof.
const SMALL: usize = 3;

/// How much of an answer is wanted.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Until {
    /// Every verdict, and the classes up to the bound.
    Bound,
    /// Only enough to tell whether all hold. Some verdicts may be missing once one is violated.
    Settled,
    /// Only the counterexamples in classes that are easy to list.
    Glimpsed,
}

#[derive(Default)]
pub(crate) struct Conditions {
    pub verdicts: BTreeMap<Condition, Verdict>,
    /// The number of classes of each finished size.
    pub classes: Vec<usize>,
    pub is_exact: bool,
}

pub(crate) fn decide(
    session: &Session,
    laws: &BTreeMap<Law, Verdict>,
    wanted: &[Condition],
    until: Until,
) -> Conditions {
    let is_violated = |law: &Law| laws.get(law).and_then(Verdict::counterexample).is_some();
    if let Some(law) = Law::MONOID.into_iter().find(is_violated) {
        let reason = format!("{}; mend that first", no_algebra(law, laws));
        let verdicts = wanted.iter().map(|&condition| (condition, Verdict::unknown(&reason)));
        return Conditions { verdicts: verdicts.collect(), ..Conditions::default() };
    }
    let mut phases = Phases {
        session,
        until,
        // Classes are listed without `a ⊙ 0`.
        has_unit: !matches!(laws.get(&Law::Unit), Some(Verdict::Unknown { .. })),
        open: wanted.iter().map(|&condition| (condition, Open::default())).collect(),
        proved: Vec::new(),
        found: Conditions::default(),
    };
    if let Some(knowledge) = &session.knowledge {
        phases.run(knowledge);
    }
    phases.conclude()
}

/// What is known of a condition that has no verdict yet.
#[derive(Default)]
struct Open {
    /// The largest size up to which every instance was decided.
    decided: Option<usize>,
    doubt: Option<Doubt>,
}

struct Phases<'s> {
    session: &'s Session<'s>,
    until: Until,
    has_unit: bool,
    open: BTreeMap<Condition, Open>,
    /// Proved, where only bounded verdicts are wanted.
    proved: Vec<Condition>,
    found: Conditions,
}

impl Phases<'_> {
    fn run(&mut self, knowledge: &Knowledge) {
        let (scope, limits) = (&self.session.algebra.scope, self.session.options.limits);
        let mut classes = Classes::new(knowledge, limits);
        let first = if self.until == Until::Glimpsed { scope.size } else { scope.size.min(SMALL) };
        let small = self.enumerate(&mut classes, first, Pace::Brisk);
        if small.is_err() && !self.is_over() {
            let classes = Classes::sketch(knowledge, scope.size.min(SMALL), Reach::Glance, limits);
            self.scan(&classes, Depth::Glance);
        }
        if self.until == Until::Glimpsed {
            return;
        }
        let all = match self.session.options.prove {
            true => self.prove_and_list(&mut classes, small),
            false => self.list_or_prove(&mut classes),
        };
        if let Err(reason) = all {
            self.open.values_mut().for_each(|open| _ = open.doubt.get_or_insert(reason.into()));
            self.sketch_the_rest(knowledge);
        }
    }

    /// Classes that come easily are listed beside the proofs, and the others only if they are needed.
    fn prove_and_list(&mut self, classes: &mut Classes, small: Attempt<()>) -> Attempt<()> {
        let size = self.session.algebra.scope.size;
        let is_listing = small.is_ok() && !self.is_over() && self.until == Until::Bound;
        let listing = || if is_listing { self.grow(classes, size, Pace::Brisk) } else { small };
        let (proofs, brisk) = rayon::join(|| self.proofs(), listing);
        self.heed_proofs(proofs);
        if is_listing {
            self.scan(classes, Depth::Thorough);
        }
        let is_worth_more = self.needs_classes() && brisk != Err(GaveUp::Endless);
        if is_worth_more { self.enumerate(classes, size, self.pace()) } else { brisk }
    }

    /// A bounded verdict needs a proof only where the classes do not decide it.
    fn list_or_prove(&mut self, classes: &mut Classes) -> Attempt<()> {
        let size = self.session.algebra.scope.size;
        let all = self.enumerate(classes, size, self.pace());
        if all.is_err() || self.open.values().any(|open| open.decided != Some(size)) {
            self.heed_proofs(self.proofs());
        }
        all
    }

    /// Classes that are not exact certify nothing, but may still hold a counterexample.
    fn sketch_the_rest(&mut self, knowledge: &Knowledge) {
        if self.is_over() || !self.needs_classes() {
            return;
        }
        let (size, limits) = (self.session.algebra.scope.size, self.session.options.limits);
        let pace = if self.wants_counts() { Pace::Patient } else { Pace::Brisk };
        let is_open = !self.exercisable().is_empty();
        let (plain, with_detours) = rayon::join(
            || Classes::sketch(knowledge, size, Reach::End(pace), limits),
            || is_open.then(|| Classes::sketch(knowledge, size.min(SMALL), Reach::Detours, limits)),
        );
        self.scan(&plain, Depth::Thorough);
        let is_open = !self.exercisable().is_empty() && self.found.classes.len() <= size;
        if let Some(classes) = with_detours.filter(|_| is_open && !self.is_over()) {
            self.scan(&classes, Depth::Thorough);
        }
    }

    fn wants_counts(&self) -> bool {
        self.session.algebra.scope.is_size_named || !self.proved.is_empty()
    }

    /// With every verdict in, classes that are hard to list are not worth waiting for.
    fn needs_classes(&self) -> bool {
        self.wants_counts() || !self.exercisable().is_empty()
    }

    /// The open conditions that the scope has the labels for.
    fn exercisable(&self) -> Vec<Condition> {
        let has_labels =
            |condition: &Condition| missing_label(self.session.algebra, *condition).is_none();
        self.open.keys().copied().filter(has_labels).collect()
    }

    /// Whether nothing more is wanted, or can be had.
    fn is_over(&self) -> bool {
        let is_violated =
            self.found.verdicts.values().any(|verdict| verdict.counterexample().is_some());
        self.session.stop().is_some()
            || (self.until != Until::Bound && (is_violated || self.open.is_empty()))
    }

    fn settle(&mut self, condition: Condition, verdict: Verdict) {
        self.open.remove(&condition);
        self.found.verdicts.insert(condition, verdict);
    }

    fn pace(&self) -> Pace {
        if self.session.algebra.scope.is_size_named { Pace::Patient } else { Pace::Steady }
    }

    /// Goes on with the exact classes, and scans them at each size.
    fn enumerate(&mut self, classes: &mut Classes, bound: usize, pace: Pace) -> Attempt<()> {
        for size in classes.counts().len()..=bound {
            if self.is_over() {
                break;
            }
            self.grow(classes, size, pace)?;
            self.scan(classes, Depth::Thorough);
        }
        Ok(())
    }

    fn grow(&self, classes: &mut Classes, bound: usize, pace: Pace) -> Attempt<()> {
        let options = self.session.options;
        for size in classes.counts().len()..=bound {
            let so_far = classes.total();
            classes.grow(pace, options.limits, &|done, total| {
                (options.progress)(Progress::Level { size, classes: so_far, done, total })
            })?;
        }
        Ok(())
    }

    /// Looks for violations in the classes. A scan that a limit cut short counts for nothing else.
    fn scan(&mut self, classes: &Classes, depth: Depth) {
        let (session, open) = (self.session, self.open.keys().copied().collect_vec());
        let (counts, is_exact) = (classes.counts(), classes.is_exact() && self.has_unit);
        if !open.is_empty() {
            let scan = ConditionScan::new(session.algebra, classes, session.options.limits);
            let judged = open
                .par_iter()
                .map(|&condition| (condition, judge(session, &scan, condition, depth)));
            for (condition, judgement) in judged.collect::<Vec<_>>() {
                self.heed(condition, judgement, counts.len().checked_sub(1).filter(|_| is_exact));
            }
        }
        let Conditions { classes: earlier, is_exact: was_exact, .. } = &self.found;
        // Exact counts give way only if they do not even reach the small sizes.
        let worth = |levels: usize, is_exact: bool| (is_exact && levels > SMALL, levels, is_exact);
        if worth(counts.len(), is_exact) >= worth(earlier.len(), *was_exact)
            && (open.is_empty() || session.stop().is_none())
        {
            (self.found.classes, self.found.is_exact) = (counts, is_exact);
        }
    }

    fn heed(&mut self, condition: Condition, judgement: Judgement, exact_size: Option<usize>) {
        let Some(open) = self.open.get_mut(&condition) else { return };
        match judgement {
            Judgement::Violated(counterexample) => {
                self.settle(condition, Verdict::Violated { counterexample })
            }
            Judgement::Clean if self.session.stop().is_none() => {
                open.decided = open.decided.max(exact_size)
            }
            Judgement::Doubted(doubt) => open.doubt = Some(doubt),
            Judgement::Clean | Judgement::Inconclusive => {}
        }
    }

    fn proofs(&self) -> Vec<(Condition, Proved)> {
        let mut wanted = if self.is_over() { Vec::new() } else { self.exercisable() };
        let is_violated = |verdict: &Verdict| verdict.counterexample().is_some();
        if self.found.verdicts.get(&Condition::Preservation).is_some_and(is_violated) {
            wanted.retain(|&condition| condition != Condition::Removal);
        }
        // The longest proof starts first.
        wanted.sort_by_key(|&condition| condition != Condition::Removal);
        let outcome = |condition| (condition, self.session.proved(Property::Condition(condition)));
        wanted.into_par_iter().with_max_len(1).map(outcome).collect()
    }

    fn heed_proofs(&mut self, proofs: Vec<(Condition, Proved)>) {
        for (condition, outcome) in proofs {
            match (outcome, self.open.get_mut(&condition)) {
                (Ok(verdict @ Verdict::Proved { .. }), _) => self.settle(condition, verdict),
                (Ok(_), _) => self.proved.extend(self.open.remove_entry(&condition).map(|it| it.0)),
                (Err(doubt), Some(open)) => _ = open.doubt.get_or_insert(doubt),
                (Err(_), None) => {}
            }
        }
    }

    fn conclude(mut self) -> Conditions {
        let session = self.session;
        let is_violated =
            self.found.verdicts.values().any(|verdict| verdict.counterexample().is_some());
        if self.until == Until::Settled && is_violated {
            return self.found;
        }
        let reached = self.found.classes.len().checked_sub(1);
        let proved = |&condition| (condition, Open { decided: reached, doubt: None });
        self.open.extend(self.proved.iter().map(proved));
        let smallest = LazyCell::new(|| open::smallest_question(session));
        let asking = |condition, doubt: Option<Doubt>| {
            let is_wanted =
                self.until == Until::Bound && !doubt.as_ref().is_some_and(Doubt::is_about_instance);
            let question = is_wanted.then(|| smallest.clone()).flatten();
            question.filter(|it| open::bears_on(session, &it.0, condition)).map(|it| it.1).or(doubt)
        };
        for (condition, Open { decided, doubt }) in self.open {
            // A limit can strike after a scan and before its size is recorded.
            let decided = decided.min(reached);
            let verdict = match (
                missing_label(session.algebra, condition),
                session.bounded(decided),
                session.stop(),
            ) {
                (Some(reason), ..) => Verdict::unknown(reason),
                (None, Some(holds), _) => holds,
                (None, None, Some(stop)) => stopped(stop, decided),
                (None, None, None) => session.undecided(decided, asking(condition, doubt)),
            };
            self.found.verdicts.insert(condition, verdict);
        }
        self.found
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::context::session::Options;
    use eacheck_algebra::VerdictKind::{self, Holds, Unknown, Violated};
    use eacheck_algebra::toy::rows;
    use eacheck_engine::Limits;
    use std::time::Instant;

    const SWAP: &str = "swap = '<l S | <m T | r>> ~ <m T | <l S | r>> if l != m'";

    fn verdicts(rules: &str, limits: &Limits) -> Vec<VerdictKind> {
        let algebra = rows(rules, "'A', 'W Int', 'W Bool'");
        let session = Session::new(&algebra, Options { prove: false, ..Options::new(limits) });
        let found = decide(&session, &BTreeMap::new(), Condition::ALL, Until::Bound);
        found.verdicts.values().map(Verdict::kind).collect()
    }

    #[test]
    fn each_condition_fails_by_its_own_kind_of_rule() {
        let with = |rule: &str| verdicts(&format!("{SWAP}\nrule = '{rule}'"), &Limits::default());
        assert_eq!(with("<A | r> ~ <A | r>"), [Holds; 4]);
        assert_eq!(with("<A | r> ~ r")[0], Violated);
        assert_eq!(with("<W Int | r> ~ <A | r>")[..2], [Holds, Violated]);
        assert_eq!(with("<A | <A | r>> ~ <A | r>"), [Holds, Holds, Violated, Holds]);
        assert_eq!(with("<L | <M | r>> ~ <M | <L | r>>"), [Holds, Holds, Holds, Violated]);
    }

    #[test]
    fn a_run_that_is_stopped_at_once_claims_nothing() {
        let stopped = Limits::new(Some(Instant::now()), u64::MAX, Default::default());
        assert_eq!(verdicts(SWAP, &stopped), [Unknown; 4]);
    }
}
