//! Structural induction on effects, for statements about a `concat` that is given by cases.
//!
//! A goal says that two expressions are both undefined, or both defined and equivalent. Both are
//! evaluated as far as they can be. If the same calls are then left on both sides, perhaps after
//! the induction hypothesis has rewritten some, what is around the calls becomes an obligation.
//! Otherwise the unknown effect that blocks a call is split into every shape.

use super::range::Range;
use super::{Obligation, Obligations};
use crate::{Refusal, require};
use eacheck_algebra::{Algebra, Head, Term};
use indexmap::IndexSet;
use itertools::Itertools;
use std::collections::HashMap;

const SPLITS: usize = 5;
const GOALS: usize = 300_000;
/// How many instances of equations an argument goes through.
pub(super) const INSTANCES: usize = 50_000;

/// `left ≈ right` for all values of `Any(0)` up to `Any(variables - 1)`.
#[derive(Clone, Debug)]
pub struct Goal {
    pub about: String,
    pub left: Term,
    /// `None` says that `left` is undefined.
    pub right: Option<Term>,
    pub variables: usize,
    /// Whether `Any(0)` and `Any(1)` are fixed effects, which are equivalent and for which an
    /// outer induction has shown congruence.
    pub has_twins: bool,
}

impl Goal {
    pub fn new(about: &str, left: Term, right: Option<Term>, variables: usize) -> Goal {
        Goal { about: about.into(), left, right, variables, has_twins: false }
    }

    /// The goal for what `around` makes of its two sides.
    pub fn inside(&self, around: impl Fn(&Term) -> Term, variables: usize) -> Goal {
        let goal =
            Goal::new(&self.about, around(&self.left), self.right.as_ref().map(around), variables);
        Goal { has_twins: self.has_twins, ..goal }
    }

    /// The two sides at `values`, evaluated.
    pub fn at(&self, algebra: &Algebra, values: &[Term]) -> Result<Sides, Refusal> {
        let side = |side: &Term| {
            let reduced = algebra.reduce(&side.fill(values))?;
            Ok::<_, Refusal>(
                reduced.map(|result| if self.has_twins { identify_twins(&result) } else { result }),
            )
        };
        Ok([side(&self.left)?, self.right.as_ref().map_or(Ok(None), side)?])
    }
}

/// How one case of an induction went.
#[derive(Clone, Debug)]
pub enum Course {
    /// The two sides have the same calls.
    Direct,
    /// So they have once the hypothesis has rewritten one of them: 0 is the left.
    Rewritten { side: usize },
    /// An unknown effect is split into every shape, whose own unknowns are numbered from `fresh`.
    Split { unknown: usize, fresh: usize, by_shape: Vec<Course> },
}

/// A goal that an induction has settled, for those who retrace it.
#[derive(Clone, Debug)]
pub struct Settled {
    pub goal: Goal,
    /// Whether it was asked to hold with no rule applied.
    pub is_exact: bool,
    pub course: Course,
}

/// The two sides of a goal, evaluated. `None` is undefined.
type Sides = [Option<Term>; 2];

pub(super) struct Induction<'a> {
    pub algebra: &'a Algebra,
    pub range: Range<'a>,
    budget: usize,
    pub obligations: Obligations,
    pub settled: Vec<Settled>,
}

impl<'a> Induction<'a> {
    pub fn new(algebra: &'a Algebra, range: Range<'a>) -> Induction<'a> {
        let (obligations, settled) = Default::default();
        Induction { algebra, range, budget: GOALS, obligations, settled }
    }

    pub fn prove(&mut self, goal: &Goal) -> Result<(), Refusal> {
        self.settle(goal, false)
    }

    fn settle(&mut self, goal: &Goal, is_exact: bool) -> Result<(), Refusal> {
        let values = (0..goal.variables).map(Term::any).collect_vec();
        let course = self.case(goal, &values, goal.variables, SPLITS)?;
        self.settled.push(Settled { goal: goal.clone(), is_exact, course });
        Ok(())
    }

    /// Whether the two sides are the very same, with no rule applied.
    pub fn is_exact(&mut self, goal: &Goal) -> Result<bool, Refusal> {
        let earlier = std::mem::take(&mut self.obligations);
        self.settle(goal, true)?;
        Ok(std::mem::replace(&mut self.obligations, earlier).into_iter().next().is_none())
    }

    /// The instances of the rules, beside these terms.
    pub fn rule_steps(&self, beside: &[&Term]) -> Result<Vec<Goal>, Refusal> {
        let mut steps = Vec::new();
        for rule in &self.algebra.rules {
            let (about, room) =
                (format!("rule {}", rule.name), INSTANCES.saturating_sub(steps.len()));
            for step in self.range.instances(&rule.equation, beside, room)? {
                steps.push(Goal::new(&about, step.left, Some(step.right), step.variables));
            }
        }
        Ok(steps)
    }

    /// `first ⊙ x` does not mind a rule at the root of `x`.
    pub fn rules_behind(&mut self, first: &Term) -> Result<(), Refusal> {
        for step in self.rule_steps(&[first])? {
            self.prove(&step.inside(|side| Term::call(first, side), step.variables))?;
        }
        Ok(())
    }

    /// The goal at `values`, in which the unknown effects are numbered below `fresh`.
    fn case(
        &mut self,
        goal: &Goal,
        values: &[Term],
        fresh: usize,
        splits: usize,
    ) -> Result<Course, Refusal> {
        let sides = self.sides(goal, values)?;
        for (course, [left, right]) in self.forms(goal, values, &sides)? {
            match (left, right) {
                (None, None) => return Ok(course),
                (Some(left), Some(right)) if calls(&left) == calls(&right) => {
                    let (left, right) = abstracted(&left, &right);
                    self.obligations.add(Obligation::new(&goal.about, left, right))?;
                    return Ok(course);
                }
                _ => {}
            }
        }
        let blockers =
            sides.iter().flatten().flat_map(calls).filter_map(|call| self.algebra.blocker(call));
        let blocker =
            blockers.into_iter().find(|&index| !goal.has_twins || index > 1).filter(|_| splits > 0);
        let blocker =
            blocker.ok_or_else(|| Refusal(format!("induction does not settle {}", goal.about)))?;
        let beside = values.iter().chain([&goal.left]).chain(&goal.right).collect_vec();
        let mut by_shape = Vec::new();
        for shape in self.range.shapes(&beside)? {
            let arity = shape.arity();
            let split = shape.fill(&(fresh..fresh + arity).map(Term::any).collect_vec());
            let values = values
                .iter()
                .map(|value| value.substitute(&Term::any(blocker), &split))
                .collect_vec();
            by_shape.push(self.case(goal, &values, fresh + arity, splits - 1)?);
        }
        Ok(Course::Split { unknown: blocker, fresh, by_shape })
    }

    fn sides(&mut self, goal: &Goal, values: &[Term]) -> Result<Sides, Refusal> {
        require(self.budget > 0, || "the induction has too many cases".into())?;
        self.budget -= 1;
        goal.at(self.algebra, values)
    }

    /// The sides as they are or, if that is not enough, with one rewritten by the hypothesis.
    fn forms(
        &mut self,
        goal: &Goal,
        values: &[Term],
        sides: &Sides,
    ) -> Result<Vec<(Course, Sides)>, Refusal> {
        let [left, right] = sides;
        if left.as_ref().map(calls) == right.as_ref().map(calls) {
            return Ok(vec![(Course::Direct, sides.clone())]);
        }
        let (mut forward, mut backward) = (HashMap::new(), HashMap::new());
        let parts = values.iter().map(|value| value.parts().into_iter().cloned().collect_vec());
        // The first choice is `values` itself, for which nothing may be assumed.
        for smaller in parts.multi_cartesian_product().skip(1) {
            let [left, right] = self.sides(goal, &smaller)?;
            forward.extend(left.clone().map(|left| (left, right.clone())));
            backward.extend(right.map(|right| (right, left)));
        }
        Ok(vec![
            (Course::Rewritten { side: 0 }, [rewritten(left, &forward), right.clone()]),
            (Course::Rewritten { side: 1 }, [left.clone(), rewritten(right, &backward)]),
        ])
    }
}

/// The outermost calls, as a set.
pub(super) fn calls(term: &Term) -> IndexSet<&Term> {
    match term.head {
        Head::Concat => IndexSet::from([term]),
        _ => term.effects().flat_map(calls).collect(),
    }
}

/// Rewrites the outermost calls only, for `⊙` may not yet be known to respect `~`.
fn rewritten(side: &Option<Term>, hypotheses: &HashMap<Term, Option<Term>>) -> Option<Term> {
    let is_defined =
        |term: &&Term| calls(term).into_iter().all(|call| hypotheses.get(call) != Some(&None));
    let result = |call: &Term| hypotheses.get(call).cloned().flatten().unwrap_or(call.clone());
    Some(
        side.as_ref()
            .filter(is_defined)?
            .replace(&mut |part| (part.head == Head::Concat).then(|| result(part))),
    )
}

/// Puts one twin for the other, under constructors and as an argument of an outermost call.
fn identify_twins(term: &Term) -> Term {
    let identified = |part: &Term| if *part == Term::any(1) { Term::any(0) } else { part.clone() };
    term.replace(&mut |part| match part.head {
        Head::Concat => Some(part.map(identified)),
        Head::Any(_) => Some(identified(part)),
        _ => None,
    })
}

/// The terms with an unknown effect for each call, and all unknowns numbered as they appear.
pub fn abstracted(left: &Term, right: &Term) -> (Term, Term) {
    let mut unknowns = IndexSet::new();
    let mut number = |part: &Term| {
        matches!(part.head, Head::Any(_) | Head::Concat)
            .then(|| Term::any(unknowns.insert_full(part.clone()).0))
    };
    (left.replace(&mut number), right.replace(&mut number))
}
