//! The arguments for the four laws.

use super::data::LawMethod;
use super::induction::{Goal, Induction};
use super::range::Range;
use super::{rows, substitution};
use crate::Refusal;
use crate::labels::Labels;
use eacheck_algebra::{Algebra, Concat, Head, Law, MonoidLaw, Term};
use itertools::Itertools;

/// The finished argument for `law`.
pub(super) fn argued(
    algebra: &Algebra,
    law: Law,
    labels: Labels,
    method: LawMethod,
) -> Result<Induction<'_>, Refusal> {
    let range = match law {
        Law::Substitution => substitution::range(algebra, labels, method)?,
        _ => Range::new(algebra, labels)?,
    };
    let mut induction = Induction::new(algebra, range);
    if law == Law::Substitution {
        substitution::in_rules(algebra, &mut induction)?;
    }
    match law {
        _ if method == LawMethod::Rows => rows::prove(law, &mut induction),
        Law::Unit => unit(&mut induction),
        Law::Associativity => monoid_law("associativity", MonoidLaw::Associativity, &mut induction),
        Law::Congruence => congruence(algebra, &mut induction),
        Law::Substitution => substitution_in_concat(algebra, &mut induction),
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

fn substitution_in_concat(algebra: &Algebra, induction: &mut Induction) -> Result<(), Refusal> {
    substitution::in_cases(algebra, induction)?;
    // The result of an inner call survives only up to `~`, and an outer call must not mind.
    let is_nested = |term: &Term| term.head == Head::Concat && term.args.iter().any(Term::has_call);
    if algebra.cases().iter().any(|case| case.right.subterms().any(is_nested)) {
        congruence(algebra, induction)?;
    }
    Ok(())
}
