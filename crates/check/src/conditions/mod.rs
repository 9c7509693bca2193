//! The four conditions: scanned on the classes after each size, then proved for every size.

mod exercise;
mod nonempty;
mod preservation;
mod removal;
mod scan;
mod uniqueness;

pub(crate) use exercise::missing_label;

use crate::confirm::confirm;
use crate::prove::{invariants, prove};
use crate::session::{Progress, Session, stopped};
use eacheck_algebra::{Condition, Law, Property};
use eacheck_engine::{Attempt, Budget, Classes, Knowledge, Reach};
use eacheck_evidence::{Verdict, Witness};
use itertools::Itertools;
use rayon::prelude::*;
use scan::Scan;
use std::collections::{BTreeMap, BTreeSet};

/// How much of an answer is wanted.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Until {
    /// Every verdict, and the classes up to the bound.
    Bound,
    /// Only enough to tell whether all hold. Some verdicts may be missing once one is violated.
    Settled,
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
    let mut search = Search {
        session,
        wanted,
        until,
        found: Conditions::default(),
        doubted: BTreeSet::new(),
        has_tried_proofs: false,
    };
    let broken =
        Law::MONOID.into_iter().find(|law| matches!(laws.get(law), Some(Verdict::Violated { .. })));
    if let Some(law) = broken {
        let reason =
            format!("{law} is violated, so this is not an effect algebra; mend that first");
        search
            .found
            .verdicts
            .extend(wanted.iter().map(|&it| (it, Verdict::Unknown { reason: reason.clone() })));
        return search.found;
    }
    if let Some(knowledge) = &session.knowledge {
        search.run(knowledge);
    }
    // Classes are listed without `a ⊙ 0`.
    search.found.is_exact &= !matches!(laws.get(&Law::Unit), Some(Verdict::Unknown { .. }));
    search.conclude()
}

struct Search<'s> {
    session: &'s Session<'s>,
    wanted: &'s [Condition],
    until: Until,
    found: Conditions,
    /// Conditions for which the last scan was not a full answer.
    doubted: BTreeSet<Condition>,
    has_tried_proofs: bool,
}

impl Search<'_> {
    fn open(&self) -> Vec<Condition> {
        self.wanted.iter().copied().filter(|it| !self.found.verdicts.contains_key(it)).collect()
    }

    fn is_settled(&self) -> bool {
        let is_violated = self.found.verdicts.values().any(|it| it.counterexample().is_some());
        self.until == Until::Settled && (is_violated || self.open().is_empty())
    }

    fn run(&mut self, knowledge: &Knowledge) {
        let (bound, limits) = (self.session.algebra.scope.size, self.session.options.limits);
        if self.until == Until::Settled {
            self.prove();
        }
        if self.enumerate(knowledge).is_err() && self.session.stop().is_none() {
            for reach in [Reach::End, Reach::Detours] {
                let classes = Classes::sketch(knowledge, bound, reach, limits);
                if self.session.stop().is_none() {
                    self.scan(&classes);
                    self.prove();
                }
                if self.open().is_empty()
                    || self.is_settled()
                    || self.found.is_exact
                    || self.session.stop().is_some()
                {
                    break;
                }
            }
        }
        if self.session.options.prove || !self.doubted.is_empty() {
            self.prove();
        }
    }

    fn enumerate(&mut self, knowledge: &Knowledge) -> Attempt<()> {
        let Session { algebra, options, .. } = *self.session;
        let mut classes = Classes::new(knowledge, options.limits);
        for size in 0..=algebra.scope.size {
            if self.is_settled() {
                break;
            }
            let so_far = classes.total();
            classes.grow(options.limits, &|done, total| {
                (options.progress)(Progress::Level { size, classes: so_far, done, total })
            })?;
            self.scan(&classes);
        }
        Ok(())
    }

    /// Looks for violations in the classes. A scan that a limit cut short counts for nothing else.
    fn scan(&mut self, classes: &Classes) {
        let (session, open) = (self.session, self.open());
        if !open.is_empty() {
            let scan = Scan::new(session.algebra, classes, session.options.limits);
            let results: Vec<_> =
                open.par_iter().map(|&it| (it, judge(session, &scan, it))).collect();
            for (condition, (verdict, is_full)) in results {
                self.found.verdicts.extend(verdict.map(|it| (condition, it)));
                if is_full {
                    self.doubted.remove(&condition)
                } else {
                    self.doubted.insert(condition)
                };
            }
        }
        let counts = classes.counts();
        if (open.is_empty() || session.stop().is_none()) && counts.len() >= self.found.classes.len()
        {
            (self.found.classes, self.found.is_exact) = (counts, classes.is_exact());
        }
    }

    fn prove(&mut self) {
        let session = self.session;
        let provable = self
            .open()
            .into_iter()
            .filter(|&it| missing_label(session.algebra, it).is_none())
            .collect_vec();
        if provable.is_empty()
            || self.is_settled()
            || session.stop().is_some()
            || std::mem::replace(&mut self.has_tried_proofs, true)
        {
            return;
        }
        let mut oracle = session.oracle();
        let Some(invariants) = invariants(&mut oracle) else { return };
        for condition in provable {
            let proof = prove(&mut oracle, Property::Condition(condition), &invariants);
            self.found.verdicts.extend(proof.map(|proof| (condition, session.proved(proof))));
        }
    }

    fn conclude(mut self) -> Conditions {
        let (session, finished) = (self.session, self.found.classes.len());
        let is_finished = finished > session.algebra.scope.size;
        for condition in if self.is_settled() { vec![] } else { self.open() } {
            let is_exact = self.found.is_exact && !self.doubted.contains(&condition);
            let verdict = match (missing_label(session.algebra, condition), session.stop()) {
                (Some(reason), _) => Verdict::Unknown { reason },
                (None, _) if is_finished && is_exact => session.holds(),
                (None, Some(stop)) => stopped(stop, finished),
                (None, None) => undecided(finished, self.found.is_exact),
            };
            self.found.verdicts.insert(condition, verdict);
        }
        self.found
    }
}

/// A violation, if a suspect is confirmed, and whether the scan leaves no doubt.
fn judge(session: &Session, scan: &Scan, condition: Condition) -> (Option<Verdict>, bool) {
    let suspects: Option<Vec<Witness>> = match condition {
        Condition::Nonempty => Some(nonempty::suspects(scan)),
        Condition::Preservation => Some(preservation::suspects(scan)),
        Condition::Removal => removal::suspects(scan),
        Condition::Uniqueness => Some(uniqueness::suspects(scan)),
    };
    let Some(suspects) = suspects else { return (None, false) };
    if suspects.is_empty() {
        return (None, scan.prefixes.is_exact());
    }
    let counterexample = session.finishing(|oracle| {
        oracle.refuel(Budget::CONFIRMATION);
        suspects.iter().enumerate().find_map(|(place, suspect)| {
            let is_worth_trying = oracle.fuel().check().is_ok()
                && (scan.prefixes.is_exact() || scan::may_fail(oracle, suspect));
            is_worth_trying
                .then(|| confirm(oracle, suspect, place == 0 && scan.prefixes.is_exact()))?
        })
    });
    (counterexample.map(|it| Verdict::Violated { counterexample: Box::new(it) }), false)
}

fn undecided(finished: usize, has_exact_classes: bool) -> Verdict {
    let size = finished.saturating_sub(1);
    let obstacle = match has_exact_classes {
        true => {
            "a suspect could not be confirmed, or the cases of concat could not be followed for all effects"
        }
        false => "the rules do not come to rest, so classes that look different may be one",
    };
    Verdict::Unknown {
        reason: format!(
            "{obstacle}. Derivations under a growth cap and finite models gave no violation up to size {size}, \
             and no proof was found. Try another --size, or `eacheck ask` on the effects in doubt"
        ),
    }
}
