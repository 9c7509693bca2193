//! One question about two effects, answered with evidence.

use crate::InternalError;
use crate::doubt::Doubt;
use eacheck_algebra::{Algebra, Question, Term, Universe, limit};
use eacheck_engine::{Depth, GaveUp, Limits, Oracle};
use eacheck_evidence::{Claims, Conclusion, Derivation, Model, Refusal};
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
    let reply =
        limit::with_deep_stack(|| reply(&mut Oracle::beyond_scope(algebra, limits), question));
    reply.map_err(|refusal| InternalError { subject: "the answer".into(), reason: refusal.0 })
}

fn reply(oracle: &mut Oracle, question: &Question) -> Result<Reply, Refusal> {
    let algebra = oracle.algebra();
    let (conclusion, answer) = match question.clone() {
        Question::Equivalent(left, right) => {
            let answer = oracle.equivalent(&left, &right, Depth::Thorough);
            if answer == Ok(true) {
                return yes(oracle, left, right, None);
            }
            (Conclusion::Equivalent { left, right }, answer.map(drop))
        }
        Question::Subeffect(part, whole) => {
            let answer = oracle.residual(&part, &whole, Depth::Thorough);
            if let Ok(Some(rest)) = answer {
                let joined = algebra
                    .concat(&part, &rest)?
                    .ok_or(Refusal("its residual is undefined".into()))?;
                return yes(oracle, joined, whole, Some(algebra.show(&rest)));
            }
            (Conclusion::Subeffect { part, whole }, answer.map(drop))
        }
    };
    match answer {
        Ok(()) => no(oracle, conclusion),
        Err(GaveUp::Endless)
            if algebra.close_under_rules(&mut universe_of(algebra, &conclusion)).is_none() =>
        {
            let reason = "the rules may lead to labels or types beyond those that were tried";
            Ok(Reply::Unknown { reason: reason.into() })
        }
        Err(reason) => Ok(Reply::Unknown {
            reason: Doubt::conclusion(algebra, &conclusion, reason).explain(oracle.limits()),
        }),
    }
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

fn no(oracle: &mut Oracle, conclusion: Conclusion<Term>) -> Result<Reply, Refusal> {
    let universe = universe_of(oracle.algebra(), &conclusion);
    let model = oracle.refute(&conclusion, &universe, Depth::Thorough).ok();
    model
        .iter()
        .try_for_each(|model| model.refutes(oracle.algebra(), universe.clone(), &conclusion))?;
    let at_rest = "the rules, run both ways, come to rest without deriving it";
    Ok(Reply::No {
        reason: model.as_ref().map_or(at_rest.into(), |model| model.reason.clone()),
        model,
    })
}
