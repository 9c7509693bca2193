//! An implementation's answers beside the algebra's, with the evidence where they differ.

use super::case::Case;
use super::cases::Cases;
use crate::check::{InternalError, check};
use crate::context::session::Options;
use crate::questions::ask::{Reply, ask};
use crate::{picks, stuck};
use eacheck_algebra::{Algebra, Setting, Subject, VerdictKind};
use eacheck_engine::Oracle;
use eacheck_evidence::{Derivation, Labels};
use itertools::Itertools;
use serde::Serialize;

/// How many wrong yeses are tried for a stuck program, smallest first.
const SUSPECTS: usize = 12;

#[derive(Clone, Debug, Serialize)]
pub struct Conformance {
    pub asked: usize,
    pub skipped: usize,
    pub too_lax: Option<TooLax>,
    pub too_strict: Option<TooStrict>,
    /// Whether a limit kept some cases from being made or asked.
    #[serde(rename = "cut_short")]
    pub is_cut_short: bool,
}

/// The wrong yeses.
#[derive(Clone, Debug, Serialize)]
pub struct TooLax {
    pub count: usize,
    /// The smallest.
    pub case: Case,
    /// Why its answer is no.
    pub reason: Option<String>,
    #[serde(flatten)]
    pub harm: Option<Harm>,
}

/// A program that one wrong yes lets through, and that gets stuck where the algebra is safe.
#[derive(Clone, Debug, Serialize)]
pub struct Harm {
    pub program: String,
    pub setting: Setting,
    /// Why it is stuck.
    pub stuck: String,
    /// The question of that wrong yes.
    pub relies_on: String,
}

/// The wrong noes.
#[derive(Clone, Debug, Serialize)]
pub struct TooStrict {
    pub count: usize,
    /// The smallest.
    pub case: Case,
    /// For `a <= b`, an effect with `a ⊙ rest ~ b`.
    pub rest: Option<String>,
    pub derivation: Option<Derivation>,
}

/// `answers` are those to the first cases, with `None` for one that was skipped.
pub fn judge(
    algebra: &Algebra,
    cases: &Cases,
    answers: &[Option<bool>],
    options: Options,
) -> Result<Conformance, InternalError> {
    let wrong = |given: bool| {
        let both = cases.all.iter().zip(answers);
        let wrong = both.filter(|(case, answer)| **answer == Some(given) && case.answer != given);
        wrong.map(|(case, _)| case).collect_vec()
    };
    Ok(Conformance {
        asked: answers.len(),
        skipped: answers.iter().filter(|answer| answer.is_none()).count(),
        too_strict: too_strict(algebra, &wrong(false), options)?,
        too_lax: too_lax(algebra, &wrong(true), options)?,
        is_cut_short: cases.is_cut_short || answers.len() < cases.all.len(),
    })
}

/// The answer once more, with evidence that the kernel has checked.
fn evidence(algebra: &Algebra, case: &Case, options: Options) -> Result<Reply, InternalError> {
    match (ask(algebra, &case.question, options.limits)?, case.answer) {
        (Reply::Yes { .. }, false) | (Reply::No { .. }, true) => {
            let reason = "it has been answered both ways".into();
            Err(InternalError { subject: case.text.clone(), reason })
        }
        (reply, _) => Ok(reply),
    }
}

fn too_strict(
    algebra: &Algebra,
    wrong: &[&Case],
    options: Options,
) -> Result<Option<TooStrict>, InternalError> {
    let Some(&case) = wrong.first() else { return Ok(None) };
    let (rest, derivation) = match evidence(algebra, case, options)? {
        Reply::Yes { rest, derivation } => (rest, derivation),
        _ => (None, None),
    };
    Ok(Some(TooStrict { count: wrong.len(), case: case.clone(), rest, derivation }))
}

fn too_lax(
    algebra: &Algebra,
    wrong: &[&Case],
    options: Options,
) -> Result<Option<TooLax>, InternalError> {
    let Some(&case) = wrong.first() else { return Ok(None) };
    let reason = match evidence(algebra, case, options)? {
        Reply::No { reason, .. } => Some(reason),
        _ => None,
    };
    let harm = harm(algebra, wrong, options)?;
    Ok(Some(TooLax { count: wrong.len(), case: case.clone(), reason, harm }))
}

/// Only where the algebra is safe for every program is a stuck one the implementation's fault.
fn harm(
    algebra: &Algebra,
    wrong: &[&Case],
    options: Options,
) -> Result<Option<Harm>, InternalError> {
    let report = check(algebra, options)?;
    let is_safe = |&setting: &Setting| {
        let subject = Subject::Setting(setting);
        report.kind(subject) == VerdictKind::Safe && report.labels(subject) == Some(Labels::Any)
    };
    let settings = Setting::ALL.iter().copied().filter(is_safe).collect_vec();
    let algebra = &picks::joined(algebra);
    let mut oracle = Oracle::new(algebra, algebra.universe(), options.limits);
    let mut tries = wrong.iter().take(SUSPECTS).cartesian_product(settings);
    Ok(tries.find_map(|(case, setting)| {
        let stuck = stuck::by_wrong_yes(&mut oracle, &case.question, setting)?;
        let relies_on = case.text.clone();
        Some(Harm { program: stuck.program, setting, stuck: stuck.reason, relies_on })
    }))
}
