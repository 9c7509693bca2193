//! The law `substitution`. A derivation survives if each step does, and only a guard `!=`, `not <:`
//! or `variable` can make a step fail.
//!
//! **Rules.** Each instance of a guarded rule is taken with fresh variables of the language's kinds, as many as
//! its guards compare and at least two. Each substitution for one variable that gives neither an
//! instance nor equal sides leaves an obligation. An effect variable inside a label goes through the
//! effects that the scope's labels and the guards have.
//!
//! **Cases of `concat`.** Each is shown to be a true equation by itself, so it does not matter if
//! another case applies after the substitution. If a case looks at what an argument is, each label is
//! also taken with every value for its arguments, those of the patterns included. If a case or a
//! guarded rule has a variable inside an argument, the scope's labels and the patterns are taken with
//! variables in any of their places. If the cases have two variables inside arguments, there is no proof.
//!
//! **What a derivation may use.** In a proof for the scope, no label but those of the scope and of its
//! two ends, since the conditions know of no others. For any labels, nothing that the
//! language lacks; and claims for the scope may lean on such a proof only if a second one, `over_scope`,
//! keeps to the scope.

use super::Obligation;
use super::data::LawMethod;
use super::induction::{Goal, INSTANCES, Induction};
use super::range::Range;
use crate::labels::Labels;
use crate::{Refusal, require};
use eacheck_algebra::{Algebra, Equation, Instance, Kind, Term, TooMany, Universe};
use itertools::Itertools;

/// How many labels there may be, once their arguments can be variables.
const LABELS: usize = 1_000;

/// What the argument goes through: the labels of the claim, with variables in them.
pub(super) fn range(
    algebra: &Algebra,
    labels: Labels,
    method: LawMethod,
) -> Result<Range<'_>, Refusal> {
    match Range::new(algebra, labels)? {
        Range::Scope(..) => {
            require(algebra.has_plain_inspection(), || {
                "the cases of concat look too far into the arguments of labels".into()
            })?;
            Ok(Range::Scope(algebra, substitution_universe(algebra)?))
        }
        Range::Any(symmetry) => {
            let is_fragile = method == LawMethod::Rows
                || algebra.equations().any(|equation| !equation.fragile_variables().is_empty());
            let is_one_type = |kinds: &Vec<Kind>| matches!(kinds[..], [] | [Kind::Typ]);
            require(!is_fragile || algebra.scope.label_shapes().iter().all(is_one_type), || {
                "a guard compares labels that take more than one type".into()
            })?;
            Ok(Range::Any(symmetry.with_variables()))
        }
    }
}

/// `~` survives if each instance of a rule does.
pub(super) fn in_rules(algebra: &Algebra, induction: &mut Induction) -> Result<(), Refusal> {
    for rule in &algebra.rules {
        for suspect in substituted_instances(&rule.equation, &induction.range)? {
            let about = format!("rule {}", rule.name);
            induction.obligations.add(Obligation::new(
                &about,
                suspect.after.left,
                suspect.after.right,
            ))?;
        }
    }
    Ok(())
}

/// `⊙` survives if each case is a true equation by itself, whichever case comes to apply after
/// the substitution.
pub(super) fn in_cases(algebra: &Algebra, induction: &mut Induction) -> Result<(), Refusal> {
    for (index, case) in algebra.cases().iter().enumerate() {
        let about = format!("case {}", index + 1);
        let suspects = substituted_instances(case, &induction.range)?;
        let instances = induction.range.instances(case, &[], INSTANCES)?;
        let substituted = suspects.into_iter().map(|suspect| suspect.after);
        for Instance { left, right, variables } in instances.into_iter().chain(substituted) {
            induction.prove(&Goal::new(&about, left, Some(right), variables))?;
        }
    }
    Ok(())
}

/// The scope, with enough variables of each kind that the language has for all those in a guard to differ.
pub fn substitution_universe(algebra: &Algebra) -> Result<Universe, TooMany> {
    let needed =
        algebra.equations().map(|equation| equation.fragile_variables().len()).fold(2, usize::max);
    let mut universe = algebra.wide_universe().with_variables(needed, LABELS).ok_or(TooMany)?;
    // A guard like `T != List S` fails only for a value of that form.
    algebra.types_in_patterns(&universe.types).iter().for_each(|type_| _ = universe.admit(type_));
    let universe = algebra.with_inspected(universe, LABELS)?;
    let universe = algebra.with_nested_variables(universe, needed, LABELS)?;
    let mut universe = algebra.with_wrapped_variables(universe, LABELS)?;
    universe.retain(|member| algebra.language.has(member));
    Ok(universe)
}

/// An instance that a substitution turns into something that is no instance.
#[derive(Clone, Debug)]
pub struct Substituted {
    pub before: Instance,
    pub variable: Term,
    /// For an effect variable that is in no label, the unknown effect `Any(before.variables)`.
    pub value: Term,
    pub after: Instance,
}

/// Every such instance of `equation`. Only a guard can cause one.
pub fn substituted_instances(
    equation: &Equation,
    range: &Range,
) -> Result<Vec<Substituted>, TooMany> {
    let mut found = Vec::new();
    if equation.fragile_variables().is_empty() {
        return Ok(found);
    }
    let mut budget = 40 * INSTANCES;
    for before in range.instances(equation, &[], 10 * INSTANCES)? {
        for variable in Term::call(&before.left, &before.right).variables() {
            let values = match variable.kind() {
                Kind::Eff if is_in_label(&variable, &before) => effects_in_labels(range, equation)?,
                Kind::Eff => vec![Term::any(before.variables)],
                kind => range.choices(kind, &[&before.left, &before.right])?,
            };
            budget = budget
                .checked_sub(values.len())
                .filter(|_| found.len() < INSTANCES)
                .ok_or(TooMany)?;
            for value in values {
                let [left, right] =
                    [&before.left, &before.right].map(|side| side.substitute(&variable, &value));
                let is_in_language = range.has(&left) && range.has(&right);
                if left != right && !equation.relates(&left, &right) && is_in_language {
                    let after = Instance { left, right, variables: before.variables + 1 };
                    found.push(Substituted {
                        before: before.clone(),
                        variable: variable.clone(),
                        value,
                        after,
                    });
                }
            }
        }
    }
    Ok(found)
}

fn is_in_label(variable: &Term, instance: &Instance) -> bool {
    let mut parts = instance.left.subterms().chain(instance.right.subterms());
    parts.any(|part| part.kind() == Kind::Lab && part.contains(variable))
}

/// A label is compared as it is written, so an effect inside one goes through particular values.
fn effects_in_labels(range: &Range, equation: &Equation) -> Result<Vec<Term>, TooMany> {
    let labels = range.choices(Kind::Lab, &[])?;
    let parts = labels.iter().chain(equation.guard_terms()).flat_map(Term::subterms);
    Ok(parts
        .filter(|part| part.kind() == Kind::Eff && part.is_concrete())
        .unique()
        .cloned()
        .collect())
}
