//! One question about two effects, answered with evidence.

use crate::InternalError;
use eacheck_algebra::{Algebra, Question, Term, limit};
use eacheck_calculus::{Answer, Effects};
use eacheck_engine::{Depth, Limits, Oracle};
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
    match question.clone() {
        Question::Equivalent(left, right) => {
            match oracle.equivalent(&left, &right, Depth::Thorough) {
                Ok(false) => no(oracle, Conclusion::Equivalent { left, right }),
                Err(_) => Ok(unknown(oracle)),
                Ok(true) => yes(oracle, left, right, None),
            }
        }
        Question::Subeffect(part, whole) => match oracle.subeffect(&part, &whole) {
            Answer::No => no(oracle, Conclusion::Subeffect { part, whole }),
            Answer::Unknown => Ok(unknown(oracle)),
            Answer::Yes(rest) => {
                let joined = algebra
                    .concat(&part, &rest)?
                    .ok_or(Refusal("its residual is undefined".into()))?;
                yes(oracle, joined, whole, Some(algebra.show(&rest)))
            }
        },
    }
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
    let mut universe = oracle.algebra().wide_universe();
    conclusion.effects().into_iter().for_each(|effect| _ = universe.admit(effect));
    let model = oracle.refute(&conclusion, &universe).ok();
    model
        .iter()
        .try_for_each(|model| model.refutes(oracle.algebra(), universe.clone(), &conclusion))?;
    let at_rest = "the rules, run both ways, come to rest without deriving it";
    Ok(Reply::No { reason: model.as_ref().map_or(at_rest.into(), |it| it.reason.clone()), model })
}

fn unknown(oracle: &Oracle) -> Reply {
    let reason = match oracle.limits().check().is_err() {
        true => "a limit was reached first",
        false => {
            "the rules did not come to rest, no derivation was found under the growth cap, and no small model tells the two apart"
        }
    };
    Reply::Unknown { reason: reason.into() }
}
