//! The arguments for the four laws.

use super::induction::{Goal, INSTANCES, Induction};
use super::range::Range;
use super::{LawMethod, Obligation, rows};
use crate::labels::Labels;
use crate::{Refusal, require};
use eacheck_algebra::{
    Algebra, Concat, Equation, Head, Instance, Kind, Law, MonoidLaw, Term, TooMany, Universe,
};
use itertools::Itertools;

/// How many labels there may be, once their arguments can be variables.
const LABELS: usize = 1_000;

/// The finished argument for `law`.
pub(super) fn argued(
    algebra: &Algebra,
    law: Law,
    labels: Labels,
    method: LawMethod,
) -> Result<Induction<'_>, Refusal> {
    let range = match (law, Range::new(algebra, labels)?) {
        (Law::Substitution, Range::Scope(..)) => {
            require(algebra.has_plain_inspection(), || {
                "the cases of concat look too far into the arguments of labels".into()
            })?;
            Range::Scope(algebra, substitution_universe(algebra)?)
        }
        (Law::Substitution, Range::Any(symmetry)) => {
            let is_fragile = method == LawMethod::Rows
                || algebra.equations().any(|equation| !equation.fragile_variables().is_empty());
            require(
                !is_fragile
                    || algebra
                        .scope
                        .label_shapes()
                        .iter()
                        .all(|kinds| matches!(kinds[..], [] | [Kind::Typ])),
                || "a guard compares labels that take more than one type".into(),
            )?;
            Range::Any(symmetry.with_variables())
        }
        (_, range) => range,
    };
    let mut induction = Induction::new(algebra, range);
    if law == Law::Substitution {
        substitution_in_rules(algebra, &mut induction)?;
    }
    match law {
        _ if method == LawMethod::Rows => rows::prove(law, &mut induction),
        Law::Unit => unit(&mut induction),
        Law::Associativity => monoid_law("associativity", MonoidLaw::Associativity, &mut induction),
        Law::Congruence => congruence(algebra, &mut induction),
        Law::Substitution => substitution_in_cases(algebra, &mut induction),
    }?;
    Ok(induction)
}

fn goal(about: &str, left: Term, right: Term, variables: usize) -> Goal {
    Goal::new(about, left, Some(right), variables)
}

fn monoid_law(about: &str, law: MonoidLaw, induction: &mut Induction) -> Result<(), Refusal> {
    let [left, right] = law.sides(&induction.algebra.empty, Term::any, Term::call);
    induction.prove(&goal(about, left, right, law.variables()))
}

fn unit(induction: &mut Induction) -> Result<(), Refusal> {
    monoid_law("right unit", MonoidLaw::RightUnit, induction)?;
    monoid_law("left unit", MonoidLaw::LeftUnit, induction)
}

/// By induction on the depth at which a rule is applied: at the root, or under a constructor.
/// A constructor that is `concat` keeps `~` by definition.
fn congruence(algebra: &Algebra, induction: &mut Induction) -> Result<(), Refusal> {
    if matches!(algebra.concat, Concat::Constructor(_)) {
        return Ok(());
    }
    let mut steps = induction.rule_steps(&[])?;
    for shape in induction.range.shapes(&[])? {
        for place in 0..shape.arity() {
            let with_twin = |twin| {
                let args = (0..shape.arity())
                    .map(|index| Term::any(if index == place { twin } else { index + 2 }));
                shape.fill(&args.collect_vec())
            };
            let step =
                goal("a step inside a constructor", with_twin(0), with_twin(1), shape.arity() + 2);
            steps.push(Goal { has_twins: true, ..step });
        }
    }
    let sides: [fn(&Term, &Term) -> Term; 2] =
        [Term::call, |effect, other| Term::call(other, effect)];
    steps.iter().cartesian_product(sides).try_for_each(|(step, concat)| {
        let other = Term::any(step.variables);
        induction.prove(&step.inside(|side| concat(side, &other), step.variables + 1))
    })
}

/// `~` survives if each instance of a rule does.
fn substitution_in_rules(algebra: &Algebra, induction: &mut Induction) -> Result<(), Refusal> {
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
fn substitution_in_cases(algebra: &Algebra, induction: &mut Induction) -> Result<(), Refusal> {
    let Concat::Cases(cases) = &algebra.concat else { return Ok(()) };
    for (index, case) in cases.iter().enumerate() {
        let substituted =
            substituted_instances(case, &induction.range)?.into_iter().map(|suspect| suspect.after);
        for instance in
            induction.range.instances(case, &[], INSTANCES)?.into_iter().chain(substituted)
        {
            induction.prove(&goal(
                &format!("case {}", index + 1),
                instance.left,
                instance.right,
                instance.variables,
            ))?;
        }
    }
    // The result of an inner call survives only up to `~`, and an outer call must not mind.
    let is_nested = |term: &Term| term.head == Head::Concat && term.args.iter().any(Term::has_call);
    match cases.iter().any(|case| case.right.subterms().any(is_nested)) {
        true => congruence(algebra, induction),
        false => Ok(()),
    }
}

/// The scope, with enough fresh variables of each kind for all those in a guard to differ.
pub fn substitution_universe(algebra: &Algebra) -> Result<Universe, TooMany> {
    let needed =
        algebra.equations().map(|equation| equation.fragile_variables().len()).fold(2, usize::max);
    let mut universe = algebra.wide_universe().with_variables(needed, LABELS).ok_or(TooMany)?;
    // A guard like `T != List S` fails only for a value of that form.
    algebra.types_in_patterns(&universe.types).iter().for_each(|type_| _ = universe.admit(type_));
    let universe = algebra.with_inspected(universe, LABELS)?;
    algebra.with_nested_variables(universe, needed, LABELS)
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
                if left != right && !equation.relates(&left, &right) {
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
