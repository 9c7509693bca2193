//! One question about two effects, answered with evidence.

use super::retry::wider_scopes;
use crate::check::InternalError;
use crate::context::doubt::Doubt;
use crate::counterexamples::refute::{CLOSED, Refutation, SCOPE_ONLY};
use eacheck_algebra::{Algebra, Kind, Question, Term, Universe, limit};
use eacheck_engine::{Attempt, Budget, Depth, Limits, Oracle};
use eacheck_evidence::{Claims, Conclusion, Derivation, Labels, Model, Refusal, logic};
use serde::Serialize;

#[derive(Clone, Debug, Serialize)]
#[serde(tag = "answer", rename_all = "lowercase")]
pub enum Reply {
    Yes {
        /// For `a <= b`, an effect with `a ⊙ rest ~ b`.
        rest: Option<String>,
        /// Missing only if the chain of steps was too long to find.
        derivation: Option<Derivation>,
    },
    No {
        reason: String,
        /// Missing only if the model is too large to write down.
        model: Option<Model>,
        /// The labels that a derivation would not help with.
        labels: Labels,
        /// The model for all those labels, with the proof that it shows the answer.
        #[serde(skip_serializing_if = "Option::is_none")]
        proof: Option<logic::Proof>,
    },
    Unknown {
        reason: String,
    },
}

pub fn ask(
    algebra: &Algebra,
    question: &Question,
    limits: &Limits,
) -> Result<Reply, InternalError> {
    let effects = question.sides().map(Term::clone);
    let algebra = &limits.heeded_by(&algebra.including(&effects));
    let reply = limit::with_deep_stack(|| {
        match reply(&mut Oracle::beyond_scope(&algebra.declaring(&effects), limits), question)? {
            open @ (Reply::Unknown { .. } | Reply::No { labels: Labels::Scope, .. }) => {
                let scopes = wider_scopes(algebra, &effects, limits);
                Ok(over_more_labels(scopes, question, limits)?.unwrap_or(open))
            }
            settled => Ok(settled),
        }
    });
    reply.map_err(|refusal: Refusal| InternalError {
        subject: "the answer".into(),
        reason: refusal.0,
    })
}

/// Answers many questions, and keeps what it learns from each.
pub struct Asker<'a> {
    oracle: Oracle<'a>,
    universe: Universe,
    /// Whether what cannot be derived over a question's own labels cannot be derived at all.
    needs_no_other_labels: bool,
}

impl<'a> Asker<'a> {
    pub fn new(algebra: &'a Algebra, limits: &'a Limits) -> Asker<'a> {
        let (oracle, universe) = (Oracle::beyond_scope(algebra, limits), algebra.universe());
        let needs_no_other_labels =
            algebra.keeps_to_its_labels() || algebra.brings_in_only_namesakes();
        Asker { oracle, universe, needs_no_other_labels }
    }

    pub(crate) fn with_one_budget(algebra: &'a Algebra, limits: &'a Limits) -> Asker<'a> {
        let mut asker = Asker::new(algebra, limits);
        asker.oracle.refuel(Budget::CASES);
        asker
    }

    /// What [`ask`] answers. A question that brings labels of its own gets an algebra of its own.
    pub fn ask(&mut self, question: &Question) -> Result<Reply, InternalError> {
        let algebra = self.oracle.algebra();
        let is_known = |part: &Term| part.kind() == Kind::Eff || self.universe.covers(part);
        let is_plain = |side: &Term| algebra.language.has(side) && side.subterms().all(is_known);
        if question.sides().into_iter().all(is_plain)
            && let Ok(settled @ (Reply::Yes { .. } | Reply::No { proof: Some(_), .. })) =
                limit::with_deep_stack(|| reply(&mut self.oracle, question))
        {
            return Ok(settled);
        }
        ask(algebra, question, self.oracle.limits())
    }

    /// The bare answer, if it comes easily. A no is one for all the labels of the language.
    pub(crate) fn decide(&mut self, question: &Question) -> Option<bool> {
        self.oracle.fuel().check().ok()?;
        let [left, right] = question.sides();
        let is_true = match question {
            Question::Equivalent(..) => self.oracle.equivalent(left, right, Depth::Normal).ok()?,
            Question::Subeffect(..) => {
                self.oracle.residual(left, right, Depth::Normal).ok()?.is_some()
            }
        };
        if is_true || self.needs_no_other_labels {
            return Some(is_true);
        }
        let reply = no(&mut self.oracle, &conclusion_of(question));
        matches!(reply, Ok(Reply::No { proof: Some(_), .. })).then_some(false)
    }
}

/// A yes whose derivation goes through labels that neither the scope nor the question has.
fn over_more_labels(
    scopes: impl Iterator<Item = Algebra>,
    question: &Question,
    limits: &Limits,
) -> Result<Option<Reply>, Refusal> {
    for wide in scopes {
        let mut oracle = Oracle::new(&wide, wide.wide_universe(), limits);
        if let Ok(Some(reply)) = affirm(&mut oracle, question, Depth::Normal)? {
            return Ok(Some(reply));
        }
    }
    Ok(None)
}

fn conclusion_of(question: &Question) -> Conclusion<Term> {
    match question.clone() {
        Question::Equivalent(left, right) => Conclusion::Equivalent { left, right },
        Question::Subeffect(part, whole) => Conclusion::Subeffect { part, whole },
    }
}

fn reply(oracle: &mut Oracle, question: &Question) -> Result<Reply, Refusal> {
    let (algebra, conclusion) = (oracle.algebra(), conclusion_of(question));
    match affirm(oracle, question, Depth::Thorough)? {
        Ok(Some(yes)) => Ok(yes),
        Ok(None) => no(oracle, &conclusion),
        Err(reason) => {
            let reason = Doubt::conclusion(algebra, &conclusion, reason).explain(oracle.limits());
            Ok(Reply::Unknown { reason })
        }
    }
}

/// The yes to a question, or `None` if the answer is no.
fn affirm(
    oracle: &mut Oracle,
    question: &Question,
    depth: Depth,
) -> Result<Attempt<Option<Reply>>, Refusal> {
    let algebra = oracle.algebra();
    let reply = match question {
        Question::Equivalent(left, right) => match oracle.equivalent(left, right, depth) {
            Ok(true) => yes(oracle, left.clone(), right.clone(), None)?,
            other => return Ok(other.map(|_| None)),
        },
        Question::Subeffect(part, whole) => match oracle.residual(part, whole, depth) {
            Ok(Some(rest)) => {
                let undefined = Refusal("its residual is undefined".into());
                let joined = algebra.concat(part, &rest)?.ok_or(undefined)?;
                yes(oracle, joined, whole.clone(), Some(algebra.show(&rest)))?
            }
            other => return Ok(other.map(|_| None)),
        },
    };
    Ok(Ok(Some(reply)))
}

/// All that the scope, the rules and the question name.
fn universe_of(algebra: &Algebra, conclusion: &Conclusion<Term>) -> Universe {
    let mut universe = algebra.wide_universe();
    conclusion.effects().into_iter().for_each(|effect| _ = universe.admit(effect));
    universe
}

fn yes(
    oracle: &mut Oracle,
    left: Term,
    right: Term,
    rest: Option<String>,
) -> Result<Reply, Refusal> {
    let derivation = oracle.derive(&left, &right, Depth::Thorough).ok();
    if let Some(derivation) = &derivation {
        let claims = Claims { premises: vec![(left, right)], conclusion: None };
        claims.check_premises(oracle.algebra(), std::slice::from_ref(derivation))?;
    }
    Ok(Reply::Yes { rest, derivation })
}

/// The search has found no derivation over the labels that it tried.
fn no(oracle: &mut Oracle, conclusion: &Conclusion<Term>) -> Result<Reply, Refusal> {
    let (algebra, universe) = (oracle.algebra(), universe_of(oracle.algebra(), conclusion));
    let model = oracle.refute(conclusion, &universe, Depth::Thorough).ok();
    let refutation = Refutation::new(
        algebra,
        conclusion,
        model.as_ref(),
        &universe,
        Labels::Any,
        oracle.limits(),
    );
    if let Ok(Refutation { labels, model, proof }) = refutation {
        conclusion.is_refuted(algebra, &proof)?;
        // A closed language has the labels of the scope and of the question, and no others.
        let (labels, reason) = match algebra.language.is_closed {
            true => (Labels::Scope, format!("{}; {CLOSED}", model.reason)),
            false => (labels, model.reason.clone()),
        };
        return Ok(Reply::No { reason, model: Some(model), labels, proof: Some(proof) });
    }
    if !algebra.confines(&conclusion.effects()) {
        let reason = "it is not so over the labels that were tried, but the rules may lead to labels or types beyond those";
        return Ok(Reply::Unknown { reason: reason.into() });
    }
    let at_rest = "the rules, run both ways, come to rest without deriving it";
    let reason = model.as_ref().map_or(at_rest, |model| &model.reason);
    Ok(Reply::No {
        reason: format!("{reason}; {SCOPE_ONLY}"),
        model,
        labels: Labels::Scope,
        proof: None,
    })
}
