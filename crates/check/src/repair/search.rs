//! Best-first search over edited algebras. Edits only weaken, so the candidate that keeps the most
//! equivalences is checked first. If it fails, the rules to blame for its violation are edited in turn.

use super::edits;
use super::rank::{Partition, Yardstick};
use crate::conditions::{self, Until};
use crate::context::session::{Options, Progress, Session};
use crate::laws;
use crate::settings::UNCOVERED;
use crate::settings::invariants;
use crate::stuck;
use eacheck_algebra::{Algebra, Law, Property, Setting};
use eacheck_calculus::Answer;
use eacheck_engine::{Budget, Limits};
use eacheck_evidence::Verdict;
use itertools::Itertools;
use rayon::prelude::*;
use std::cmp::Reverse;
use std::collections::{BTreeMap, HashSet};

/// Candidates that are checked together. It is fixed, so the result is the same on any machine.
const BATCH: usize = 8;

pub(super) enum Assessment {
    /// Up to a size, or at every size.
    Safe(Option<usize>),
    /// The rules behind a violation. Any repair must weaken one of them.
    Blames(Property, Vec<String>),
    Unknown(String),
}

/// The real checker, stopped as soon as the answer is known.
pub(super) fn assess(algebra: &Algebra, setting: Setting, options: Options) -> Assessment {
    let session = Session::new(algebra, options);
    let is_wanted =
        |need| if let Property::Condition(condition) = need { Some(condition) } else { None };
    let wanted = setting.needs().filter_map(is_wanted).collect_vec();
    let decided = |laws: &_| conditions::decide(&session, laws, &wanted, Until::Settled).verdicts;
    let monoid = Law::MONOID.map(|law| (law, laws::verdict(&session, law))).into();
    if let Some(blame) = blame(&monoid) {
        return blame;
    }
    let is_refuted = stuck::has_short_program(&mut session.oracle(), setting);
    if !is_refuted && invariants::safety(algebra, setting, options).is_some() {
        return Assessment::Safe(None);
    }
    // A short program most often shows a small violation, and `substitution` is dearer to decide.
    let early = is_refuted.then(|| decided(&monoid));
    if let Some(blame) = early.as_ref().and_then(blame) {
        return blame;
    }
    let laws = laws::decide(&session);
    if let Some(blame) = blame(&laws) {
        return blame;
    }
    let conditions = early.unwrap_or_else(|| decided(&laws));
    if let Some(blame) = blame(&conditions) {
        return blame;
    }
    if setting != Setting::Core && !algebra.scope.sublabels.is_empty() {
        return Assessment::Unknown(UNCOVERED.into());
    }
    let verdicts = laws.values().chain(conditions.values());
    verdicts.fold(Assessment::Safe(None), |so_far, verdict| match (so_far, verdict) {
        (Assessment::Safe(_), Verdict::Unknown { reason }) => Assessment::Unknown(reason.clone()),
        (Assessment::Safe(_), Verdict::Holds { size }) => Assessment::Safe(Some(*size)),
        (so_far, _) => so_far,
    })
}

fn blame<K>(verdicts: &BTreeMap<K, Verdict>) -> Option<Assessment> {
    let found = verdicts.values().find_map(Verdict::counterexample)?;
    Some(Assessment::Blames(found.instance.property(), found.blame.clone()))
}

pub(super) struct Candidate {
    pub algebra: Algebra,
    pub partition: Partition,
    /// How many edits led to it, where dropping a rule is the simplest.
    effort: usize,
}

#[derive(Default)]
pub(super) struct RepairSearch {
    /// Best first.
    queue: Vec<Candidate>,
    /// The rules of every candidate so far.
    seen: HashSet<Vec<String>>,
    /// What each candidate that failed keeps. One that keeps just the same most likely fails too.
    failed: Vec<Partition>,
    pub yardstick: Option<Yardstick>,
    /// Best first. None keeps only what an earlier one keeps.
    pub safe: Vec<(Candidate, Option<usize>)>,
    pub checked: usize,
    /// Whether some candidate was left undecided or unchecked.
    pub has_doubts: bool,
}

impl RepairSearch {
    /// A candidate that `admits` turns down is not edited further.
    pub fn run(
        original: &Algebra,
        setting: Setting,
        wanted: usize,
        options: Options,
        admits: &(dyn Fn(&Algebra) -> Answer + Sync),
    ) -> RepairSearch {
        let (limits, quiet) = (options.limits, Options { progress: &|_| {}, ..options });
        let mut search =
            RepairSearch { yardstick: Yardstick::new(original, limits), ..RepairSearch::default() };
        let mut fresh = vec![(original.clone(), 0)];
        let outcome = |candidate: &Candidate| match admits(&candidate.algebra) {
            Answer::Yes(()) => Some(assess(&candidate.algebra, setting, quiet)),
            Answer::No => None,
            Answer::Unknown => Some(Assessment::Unknown(String::new())),
        };
        let mut most = limits.allows(Budget::REPAIRS);
        while search.checked < most && limits.check().is_ok() {
            search.enqueue(std::mem::take(&mut fresh), wanted, limits);
            if search.queue.is_empty() {
                break;
            }
            let (done, waiting) = (search.checked as u64, search.queue.len());
            (options.progress)(Progress::Repairs { done, total: done + waiting as u64 });
            let batch = search.queue.drain(..waiting.min(BATCH)).collect_vec();
            let outcomes: Vec<_> = batch.par_iter().map(outcome).collect();
            search.checked += batch.len();
            for (candidate, outcome) in batch.into_iter().zip(outcomes) {
                match outcome {
                    Some(Assessment::Safe(bound)) => search.safe.push((candidate, bound)),
                    Some(Assessment::Blames(property, rules)) => {
                        fresh.extend(candidate.successors(original, property, &rules));
                        search.failed.push(candidate.partition);
                    }
                    Some(Assessment::Unknown(_)) => search.has_doubts = true,
                    None => {}
                }
            }
            keep_best(&mut search.safe, wanted);
            if !search.safe.is_empty() {
                most = most.min(search.checked + limits.allows(Budget::MORE_REPAIRS));
            }
        }
        search.has_doubts |=
            search.yardstick.is_none() || !search.queue.is_empty() || !fresh.is_empty();
        search
    }

    /// Ranks newly edited algebras, each with its effort, and drops what cannot win.
    fn enqueue(&mut self, mut fresh: Vec<(Algebra, usize)>, wanted: usize, limits: &Limits) {
        let Some(yardstick) = &self.yardstick else { return };
        fresh.par_iter_mut().for_each(|(algebra, _)| edits::restore_monoid_laws(algebra, limits));
        fresh.retain(|(algebra, _)| {
            self.seen.insert(algebra.definition.rules.values().cloned().collect())
        });
        let ranked = |(algebra, effort)| {
            Some(Candidate { partition: yardstick.partition(&algebra, limits)?, algebra, effort })
        };
        let ranked: Vec<Candidate> = fresh.into_par_iter().filter_map(ranked).collect();
        let all = std::mem::take(&mut self.queue).into_iter().chain(ranked);
        self.queue = all
            .filter(|next| self.could_improve(next, wanted))
            .sorted_by_cached_key(|next| (self.failed.contains(&next.partition), next.rank()))
            .collect();
    }

    /// Whether the candidate, or a weakening of it, could be among the best.
    fn could_improve(&self, candidate: &Candidate, wanted: usize) -> bool {
        let is_better = |(safe, _): &(Candidate, _)| safe.rank() <= candidate.rank();
        !self.safe.get(wanted - 1).is_some_and(is_better)
            && !self
                .safe
                .iter()
                .any(|found| is_better(found) && found.0.partition.includes(&candidate.partition))
    }
}

fn keep_best(safe: &mut Vec<(Candidate, Option<usize>)>, wanted: usize) {
    for next in std::mem::take(safe).into_iter().sorted_by_key(|(candidate, _)| candidate.rank()) {
        if safe.len() < wanted
            && !safe.iter().any(|(better, _)| better.partition.includes(&next.0.partition))
        {
            safe.push(next);
        }
    }
}

impl Candidate {
    fn rank(&self) -> (Reverse<usize>, usize) {
        (Reverse(self.partition.pairs()), self.effort)
    }

    /// Each way to edit one of the rules to blame for `property`. An edit that broke a law is given
    /// up, and not edited further.
    fn successors(
        &self,
        original: &Algebra,
        property: Property,
        blamed: &[String],
    ) -> Vec<(Algebra, usize)> {
        let algebra = &self.algebra;
        let is_unedited = |name: &String| {
            original.definition.rules.get(name) == algebra.definition.rules.get(name)
        };
        let rules = algebra.rules.iter().filter(|rule| {
            blamed.contains(&rule.name)
                && (matches!(property, Property::Condition(_)) || is_unedited(&rule.name))
                && !algebra.is_monoid_law(&rule.equation)
        });
        let edited = |rule: &eacheck_algebra::Rule| {
            let name = rule.name.clone();
            let forms = std::iter::once(None)
                .chain(edits::weakenings(algebra, &rule.equation).into_iter().map(Some));
            forms.map(move |form| {
                let (mut algebra, effort) =
                    (algebra.clone(), self.effort + 2 + usize::from(form.is_some()));
                algebra.set_rule(&name, form);
                (algebra, effort)
            })
        };
        rules.flat_map(edited).collect()
    }
}
