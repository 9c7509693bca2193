//! Proofs for every size: guess the arguments, and have egg derive what they need. A wrong guess
//! can only make the proof fail.

mod deletion;
mod pairs;
mod prover;
mod roles;
mod states;

use crate::doubt::Doubt;
use crate::session::Session;
use eacheck_algebra::{Condition, Law, Property};
use eacheck_engine::{Attempt, Budget, Depth, GaveUp, Knowledge, OrGiveUp, Oracle};
use eacheck_evidence::{Context, Labels, LawMethod, Lemma, Proof, law_obligations};
use itertools::Itertools;
use prover::{Proved, Prover, lemmas};
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::sync::OnceLock;

/// For the labels that are wanted, or else for those of the scope.
pub(crate) fn law(oracle: &mut Oracle, law: Law, wanted: Labels) -> Proved<(Labels, Proof)> {
    let mut attempt = |labels| {
        let proof = law_by(oracle, law, labels, LawMethod::Induction)
            .or_else(|doubt| law_by(oracle, law, labels, LawMethod::Rows).or(Err(doubt)));
        proof.map(|proof| (labels, proof))
    };
    attempt(wanted)
        .or_else(|doubt| if wanted == Labels::Any { attempt(Labels::Scope) } else { Err(doubt) })
}

fn law_by(oracle: &mut Oracle, law: Law, labels: Labels, method: LawMethod) -> Proved {
    oracle.refuel(Budget::PROOF);
    oracle.fuel().check()?;
    let algebra = oracle.algebra();
    let needed = law_obligations(algebra, law, labels, method)?;
    // A case of `concat` may give a name the arguments of another.
    if !needed.iter().all(|obligation| {
        algebra.can_write(&obligation.left) && algebra.can_write(&obligation.right)
    }) {
        return Err(Doubt::plain("concat builds a label with the wrong number of arguments"));
    }
    let obligations = lemmas(oracle, needed, Depth::Normal)?;
    let proof = Proof { obligations, method, ..Proof::default() };
    // The oracle for `substitution` has more labels than a derivation may go through.
    if law == Law::Substitution && !proof.obligations.is_empty() {
        proof.check(algebra, Property::Law(law), labels)?;
    }
    Ok(proof)
}

/// A proof for any labels has more to go through, so it is only tried where it is likely: by roles if
/// the classes come to rest, and otherwise once the scope has a proof.
pub(crate) fn conditions(
    session: &Session,
    wanted: &[Condition],
    is_resting: bool,
) -> BTreeMap<Condition, Proved<(Labels, Proof)>> {
    let contexts = [OnceLock::new(), OnceLock::new()];
    let mut scope = Team::new(session, Labels::Scope, &contexts[0]);
    let mut any = Team::new(session, Labels::Any, &contexts[1]);
    let mut proofs = BTreeMap::new();
    for &condition in wanted {
        let mut attempt = || {
            if is_resting && let Ok((_, proof)) = any.prove(condition, &[Method::Roles]) {
                return Ok((Labels::Any, proof));
            }
            let (method, proof) = scope.prove(condition, methods(condition))?;
            let likely =
                [&[method], methods(condition)].concat().into_iter().unique().collect_vec();
            Ok(any
                .prove(condition, &likely)
                .map_or((Labels::Scope, proof), |wider| (Labels::Any, wider.1)))
        };
        let proof = match proofs.get(&Condition::Preservation) {
            // Each argument for `removal` has one for `preservation` in it.
            Some(failure @ Err(_)) if condition == Condition::Removal => Proved::clone(failure),
            _ => attempt(),
        };
        proofs.insert(condition, proof);
    }
    proofs
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Method {
    Roles,
    Deletion,
    States(Depth),
    Pairs,
}

/// The cheapest first.
fn methods(condition: Condition) -> &'static [Method] {
    use Method::*;
    match condition {
        Condition::Nonempty | Condition::Uniqueness => &[Roles, Pairs],
        Condition::Preservation => {
            &[Roles, States(Depth::Glance), Deletion, Pairs, States(Depth::Normal)]
        }
        Condition::Removal => {
            &[Roles, Deletion, States(Depth::Glance), Pairs, States(Depth::Normal)]
        }
    }
}

/// The provers for the subjects of one context, which are set up when they are first needed.
struct Team<'a> {
    session: &'a Session<'a>,
    labels: Labels,
    context: &'a OnceLock<Option<Context<'a>>>,
    provers: Vec<Prover<'a>>,
}

impl<'a> Team<'a> {
    fn new(
        session: &'a Session<'a>,
        labels: Labels,
        context: &'a OnceLock<Option<Context<'a>>>,
    ) -> Team<'a> {
        Team { session, labels, context, provers: Vec::new() }
    }

    fn ready(&mut self) -> Attempt<&'a Context<'a>> {
        let Session { algebra, options, .. } = *self.session;
        let context = || {
            Context::new(algebra, self.labels).ok().filter(|_| self.labels <= self.session.labels)
        };
        let context = self.context.get_or_init(context).as_ref().or_give_up()?;
        if self.provers.is_empty() {
            let knowledge = match self.labels {
                Labels::Scope => self.session.knowledge.clone().or_give_up()?,
                Labels::Any => {
                    Knowledge::new(algebra, context.signature.universe.clone(), options.limits)?
                        .into()
                }
            };
            let prover = |&label| {
                Prover::new(context, label, Oracle::sharing(algebra, &knowledge, options.limits))
            };
            self.provers = context.subjects().iter().map(prover).collect();
        }
        Ok(context)
    }

    /// One method serves all subjects. If all fail, the doubt is that of the pairs, which is the
    /// nearest to the condition itself.
    fn prove(&mut self, condition: Condition, methods: &[Method]) -> Proved<(Method, Proof)> {
        let context = self.ready()?;
        self.provers.iter_mut().for_each(|prover| prover.oracle.refuel(Budget::PROOF));
        let mut doubt = Doubt::from(GaveUp::NothingFound);
        for &method in methods {
            match by_method(context, &mut self.provers, condition, method) {
                Ok(proof) => return Ok((method, proof)),
                Err(why) if method == Method::Pairs => doubt = why,
                Err(_) => {}
            }
        }
        Err(doubt)
    }
}

/// The first label goes ahead, so that a method that does not work is not tried for all.
fn by_method(
    context: &Context,
    provers: &mut [Prover],
    condition: Condition,
    method: Method,
) -> Proved {
    let invariants = match method {
        Method::Roles => {
            provers.par_iter_mut().map(Prover::invariant).collect::<Option<_>>().or_give_up()?
        }
        _ => Vec::new(),
    };
    let by_roles = Proof { invariants, ..Proof::default() };
    let part = |prover: &mut Prover| match method {
        Method::Roles => prover.by_roles(condition, &by_roles),
        Method::Deletion => prover.by_deletion(condition),
        Method::States(depth) => prover.by_states(condition, depth),
        Method::Pairs => prover.by_pairs(condition),
    };
    let (first, others) = provers.split_first_mut().or_give_up()?;
    let mut parts = vec![Ok(part(first)?)];
    parts.par_extend(others.par_iter_mut().with_max_len(1).map(part));
    assembled(context, condition, parts)
}

/// One proof from those for each label, with each obligation once.
fn assembled(context: &Context, condition: Condition, parts: Vec<Proved>) -> Proved {
    let mut proof = Proof::default();
    for part in parts {
        let Proof { invariants, arguments, obligations, .. } = part?;
        proof.invariants.extend(invariants);
        proof.arguments.extend(arguments);
        proof.obligations.extend(obligations);
    }
    let statement = |lemma: &Lemma| {
        let mut ends = [lemma.derivation.from.clone(), lemma.derivation.to().into()];
        ends.sort();
        (lemma.assuming.clone(), ends)
    };
    proof.obligations = proof.obligations.into_iter().unique_by(statement).collect();
    proof.fits(context, condition)?;
    Ok(proof)
}
