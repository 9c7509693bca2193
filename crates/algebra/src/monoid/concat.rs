//! Concatenation. When it is given by cases it is evaluated here, outside the e-graph: as an
//! e-node, congruence closure would merge effects that the rules keep apart.

use crate::algebra::{Algebra, Concat};
use crate::labels::scope::Universe;
use crate::terms::equation::{Binding, Equation, Sort, is_unknown};
use crate::terms::term::{Head, Term};
use itertools::Itertools;
use std::cmp::Ordering;

/// An evaluation was too long to finish. It says nothing about whether the result is defined.
#[derive(Clone, Copy, Debug)]
pub struct Exhausted;

const FUEL: usize = 1_000_000;
const DEPTH: usize = 5_000;

/// What one step makes of a call whose arguments are evaluated.
#[derive(Clone, Debug, PartialEq)]
pub enum Selection {
    Case(Term),
    Undefined,
    BlockedBy(Term),
}

/// What falls in the inner calls of `concat`: the size of some arguments, or else that of the next.
pub type Measure = &'static [&'static [usize]];

/// The first argument then the second, the second then the first, or both together.
const MEASURES: [Measure; 3] = [&[&[0], &[1]], &[&[1], &[0]], &[&[0, 1]]];

impl Algebra {
    /// `left ⊙ right`, if it is defined.
    pub fn concat(&self, left: &Term, right: &Term) -> Result<Option<Term>, Exhausted> {
        self.reduce(&Term::call(left, right))
    }

    /// `first ⊙ (… ⊙ last)`, and the empty effect for none.
    pub fn concat_all(&self, effects: &[Term]) -> Result<Option<Term>, Exhausted> {
        let chain = effects.iter().rev().cloned().reduce(|rest, first| Term::call(&first, &rest));
        self.reduce(&chain.unwrap_or_else(|| self.empty.clone()))
    }

    /// Evaluates the calls in `term`. One that depends on an unknown effect stays as it is, and
    /// the whole is then defined just when all the calls that stayed are.
    pub fn reduce(&self, term: &Term) -> Result<Option<Term>, Exhausted> {
        self.evaluate(term, &mut { FUEL }, 0)
    }

    fn evaluate(
        &self,
        term: &Term,
        fuel: &mut usize,
        depth: usize,
    ) -> Result<Option<Term>, Exhausted> {
        *fuel = fuel.checked_sub(1).filter(|_| depth < DEPTH).ok_or(Exhausted)?;
        if !term.has_call() {
            return Ok(Some(term.clone()));
        }
        let mut term = term.clone();
        if term.args.iter().any(Term::has_call) {
            let args = term.args.iter().map(|arg| self.evaluate(arg, fuel, depth + 1));
            let Some(args) = args.collect::<Result<Option<_>, _>>()? else { return Ok(None) };
            term.args = args;
        }
        if term.head != Head::Concat {
            return Ok(Some(term));
        }
        match self.select(&term) {
            Selection::Case(result) if self.cases().is_empty() => Ok(Some(result)),
            Selection::Case(result) => self.evaluate(&result, fuel, depth + 1),
            Selection::Undefined => Ok(None),
            Selection::BlockedBy(_) => Ok(Some(term)),
        }
    }

    /// One step of a call, whose arguments are evaluated as far as they can be.
    pub fn select(&self, call: &Term) -> Selection {
        match &self.concat {
            Concat::Constructor(index) => {
                Selection::Case(Term { head: Head::Constructor(*index), args: call.args.clone() })
            }
            Concat::Cases(cases) => select(cases, call),
        }
    }

    /// The cases of `concat`. A constructor has none.
    pub fn cases(&self) -> &[Equation] {
        self.concat.cases()
    }

    /// Why `concat` terminates.
    pub fn measure(&self) -> Option<Measure> {
        MEASURES.into_iter().find(|measure| first_failure(self.cases(), measure).is_none())
    }

    /// The unknown effect that keeps a call from being evaluated.
    pub fn blocker(&self, call: &Term) -> Option<usize> {
        match (&call.head, &self.concat) {
            (Head::Any(index), _) => Some(*index),
            (Head::Concat, Concat::Cases(cases)) => match select(cases, call) {
                Selection::BlockedBy(unknown) => self.blocker(&unknown),
                _ => None,
            },
            _ => None,
        }
    }

    /// A context `C` such that `left ⊙ x` is `C` with `x` for `Any(0)`, for every effect `x`
    /// over `universe`. Unions and rows have one for a label; rows that grow at their end do not.
    pub fn prefix_context(&self, left: &Term, universe: &Universe) -> Option<Term> {
        let direct = self.concat(left, &Term::any(0)).ok()??;
        if !direct.has_call() {
            return Some(direct);
        }
        // An earlier case may single out one template and still give what the general one would.
        let templates = self.templates(universe).ok()?;
        let sample = templates.iter().max_by_key(|template| template.arity())?;
        let marker = Term::any(usize::MAX);
        let marked = self.concat(left, sample).ok()??.substitute(sample, &marker);
        let is_context = |term: &Term| *term == marker || !is_unknown(term);
        let agrees = |template: &Term| matches!(self.concat(left, template), Ok(Some(whole)) if whole == marked.substitute(&marker, template));
        (marked.subterms().all(is_context) && templates.iter().all(agrees))
            .then(|| marked.substitute(&marker, &Term::any(0)))
    }
}

fn select(cases: &[Equation], call: &Term) -> Selection {
    let is_known = call.args.iter().all(Term::is_concrete);
    for case in cases {
        let mut pairs = case.left.args.iter().zip(call.args.iter());
        // Most cases fail at the root of an argument, and need no binding to tell.
        if pairs.clone().any(|(pattern, arg)| {
            !is_unknown(pattern) && !is_unknown(arg) && pattern.head != arg.head
        }) {
            continue;
        }
        let mut binding = Binding::new(case);
        if !pairs.all(|(pattern, arg)| binding.matches(pattern, arg))
            || !binding.may_pass(&case.guards)
        {
            continue;
        }
        let blocker = if is_known {
            None
        } else {
            binding.blocked_by.clone().or_else(|| awaited(case, &binding))
        };
        return match blocker {
            Some(unknown) => Selection::BlockedBy(unknown),
            None => Selection::Case(binding.apply(&case.right)),
        };
    }
    Selection::Undefined
}

/// What a matching case must still wait for: an unknown effect that a guard asks about, or a
/// call that the case would drop although it may be undefined.
fn awaited(case: &Equation, binding: &Binding) -> Option<Term> {
    let values = binding.values.iter().enumerate();
    values.filter_map(|(index, value)| Some((index, value.as_ref()?))).find_map(|(index, value)| {
        if is_unknown(value) && case.guards.iter().any(|guard| guard.asks_about() == Some(index)) {
            return Some(value.clone());
        }
        let is_kept = case.right.pattern_variables().contains(&index);
        if is_kept {
            None
        } else {
            value.subterms().find(|part| part.head == Head::Concat).cloned()
        }
    })
}

/// A case that might not terminate. Cases terminate if one measure falls in all inner calls.
pub(crate) fn endless_case(cases: &[Equation]) -> Option<usize> {
    let failures = MEASURES.into_iter().map(|measure| first_failure(cases, measure));
    failures.collect::<Option<Vec<_>>>()?.into_iter().max()
}

fn first_failure(cases: &[Equation], measure: Measure) -> Option<usize> {
    cases.iter().position(|case| {
        let mut calls = case.right.subterms().filter(|term| term.head == Head::Concat);
        !calls.all(|call| {
            let mut changes = measure.iter().map(|places| compare(case, call, places));
            changes.find(|change| change.is_ne()) == Some(Ordering::Less)
        })
    })
}

/// How the arguments of `call` at `places` compare with those of the case, at worst.
fn compare(case: &Equation, call: &Term, places: &[usize]) -> Ordering {
    let parts = |call: &Term| -> Vec<Head> {
        let terms = places.iter().flat_map(|&place| call.args[place].subterms());
        let counts = |term: &&Term| match term.head {
            Head::Any(index) => case.variables[index].sort == Sort::Effect,
            Head::Constructor(_) | Head::Concat => true,
            _ => false,
        };
        terms.filter(counts).map(|term| term.head.clone()).collect()
    };
    let (inner, outer) = (parts(call), parts(&case.left));
    let available = outer.iter().counts();
    let is_bounded = inner.iter().counts().into_iter().all(|(head, count)| {
        matches!(head, Head::Constructor(_)) || available.get(head).is_some_and(|&n| count <= n)
    });
    if is_bounded { inner.len().cmp(&outer.len()) } else { Ordering::Greater }
}
