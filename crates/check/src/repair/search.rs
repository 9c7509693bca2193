//! Best-first search over edited algebras. Edits only weaken, so the candidate that keeps the most
//! equivalences is checked first. If it fails, the rules to blame for its violation are edited in turn.

use super::assess::{Assessment, assess};
use super::edits;
use super::offer::Repair;
use super::rank::{Partition, Yardstick};
use crate::check::{InternalError, check};
use crate::context::session::{Options, Progress};
use eacheck_algebra::{Algebra, Property, Setting};
use eacheck_calculus::Answer;
use eacheck_engine::{Budget, Limits};
use eacheck_evidence::{Report, StuckProgram};
use itertools::Itertools;
use rayon::prelude::*;
use std::cmp::Reverse;
use std::collections::HashSet;

/// Candidates that are checked together. It is fixed, so the result is the same on any machine.
const BATCH: usize = 8;

pub(super) struct Candidate {
    pub algebra: Algebra,
    pub partition: Partition,
    /// How many edits led to it, where dropping a rule is the simplest.
    effort: usize,
    /// That of the edited file, once the candidate is among the best.
    pub repair: Option<Repair>,
}

/// What a search is for.
#[derive(Clone, Copy)]
pub(super) struct Task<'a> {
    /// As its file has it. What is shown of a repair is what a check of the edited file says.
    pub written: &'a Algebra,
    /// The same over the scope that shows the fault, which candidates are judged over.
    pub original: &'a Algebra,
    pub setting: Setting,
    pub stuck: Option<&'a StuckProgram>,
    /// How many repairs.
    pub wanted: usize,
    /// A candidate that this turns down is not edited further.
    pub admits: &'a (dyn Fn(&Algebra) -> Answer + Sync),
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
    pub safe: Vec<Candidate>,
    /// The same for those that are not known to be safe, nor to have a stuck program.
    pub unproved: Vec<Candidate>,
    pub checked: usize,
    /// Whether some candidate was left undecided or unchecked.
    pub has_doubts: bool,
}

impl RepairSearch {
    pub fn run(task: Task, options: Options) -> Result<RepairSearch, InternalError> {
        let (limits, quiet) = (options.limits, Options { progress: &|_| {}, ..options });
        let yardstick = Yardstick::new(task.original, limits);
        let mut search = RepairSearch { yardstick, ..RepairSearch::default() };
        let mut fresh = vec![(task.original.clone(), 0)];
        let mut most = limits.allows(Budget::REPAIRS);
        while search.checked < most && limits.check().is_ok() {
            search.enqueue(std::mem::take(&mut fresh), task.wanted, limits);
            if search.queue.is_empty() {
                break;
            }
            let (done, waiting) = (search.checked as u64, search.queue.len());
            (options.progress)(Progress::Repairs { done, total: done + waiting as u64 });
            fresh = search.check_batch(task, quiet);
            // Each is checked in full at once, so that a stop loses none.
            describe(&mut search.safe, search.yardstick.as_ref(), task, quiet)?;
            if !search.safe.is_empty() {
                most = most.min(search.checked + limits.allows(Budget::MORE_REPAIRS));
            } else if search.unproved.first().is_some_and(|best| best.repair.is_none()) {
                describe(&mut search.unproved[..1], search.yardstick.as_ref(), task, quiet)?;
            }
        }
        if search.safe.is_empty() {
            describe(&mut search.unproved, search.yardstick.as_ref(), task, quiet)?;
        }
        search.has_doubts |=
            search.yardstick.is_none() || !search.queue.is_empty() || !fresh.is_empty();
        Ok(search)
    }

    /// Judges the best candidates that are waiting, and gives the edits of those that fail.
    fn check_batch(&mut self, task: Task, options: Options) -> Vec<(Algebra, usize)> {
        let outcome = |candidate: &Candidate| match (task.admits)(&candidate.algebra) {
            Answer::Yes(()) => Some(assess(&candidate.algebra, task.setting, task.stuck, options)),
            Answer::No => None,
            Answer::Unknown => Some(Assessment::Unknown(String::new())),
        };
        let batch = self.queue.drain(..self.queue.len().min(BATCH)).collect_vec();
        let (outcomes, mut fresh): (Vec<_>, _) =
            (batch.par_iter().map(outcome).collect(), Vec::new());
        self.checked += batch.len();
        for (candidate, outcome) in batch.into_iter().zip(outcomes) {
            let may_do = task.stuck.is_some() && options.limits.reached().is_none();
            match outcome {
                Some(Assessment::Safe) => self.safe.push(candidate),
                Some(Assessment::Blames { property, rules, is_certain }) => {
                    fresh.extend(candidate.successors(task.original, property, &rules));
                    self.failed.push(candidate.partition.clone());
                    self.unproved.extend((may_do && !is_certain).then_some(candidate));
                }
                Some(Assessment::Unknown(_)) => {
                    self.has_doubts = true;
                    self.unproved.extend(may_do.then_some(candidate));
                }
                None => {}
            }
        }
        keep_best(&mut self.safe, task.wanted);
        keep_best(&mut self.unproved, task.wanted);
        fresh
    }

    /// Ranks newly edited algebras, each with its effort, and drops what cannot win.
    fn enqueue(&mut self, mut fresh: Vec<(Algebra, usize)>, wanted: usize, limits: &Limits) {
        let Some(yardstick) = &self.yardstick else { return };
        fresh.par_iter_mut().for_each(|(algebra, _)| edits::restore_monoid_laws(algebra, limits));
        fresh.retain(|(algebra, _)| {
            self.seen.insert(algebra.definition.rules.values().cloned().collect())
        });
        let ranked = |(algebra, effort)| {
            Some(Candidate {
                partition: yardstick.partition(&algebra, limits)?,
                algebra,
                effort,
                repair: None,
            })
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
        let is_better = |safe: &Candidate| safe.rank() <= candidate.rank();
        !self.safe.get(wanted - 1).is_some_and(is_better)
            && !self
                .safe
                .iter()
                .any(|found| is_better(found) && found.partition.includes(&candidate.partition))
    }
}

fn keep_best(candidates: &mut Vec<Candidate>, wanted: usize) {
    for next in std::mem::take(candidates).into_iter().sorted_by_key(Candidate::rank) {
        let is_included =
            candidates.iter().any(|better| better.partition.includes(&next.partition));
        if candidates.len() < wanted && !is_included {
            candidates.push(next);
        }
    }
}

/// Gives each candidate its repair, unless it has one.
fn describe(
    candidates: &mut [Candidate],
    yardstick: Option<&Yardstick>,
    task: Task,
    options: Options,
) -> Result<(), InternalError> {
    candidates.par_iter_mut().filter(|it| it.repair.is_none()).try_for_each(|candidate| {
        let Candidate { algebra, partition, repair, .. } = candidate;
        let Some(edited) = algebra.in_scope_of(task.written) else { return Ok(()) };
        *repair = Some(Repair {
            edits: Repair::edits_between(task.original, algebra),
            report: Report {
                require: [Setting::Core, task.setting].into_iter().dedup().collect(),
                ..check(&edited, options)?
            },
            language: edited.language,
            kept: partition.pairs(),
            gives_up: yardstick.and_then(|it| it.given_up(algebra, partition, options.limits)),
        });
        Ok(())
    })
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
