//! What the functions in a proof mean: the algebra's `concat`, and the proof's own models.

use super::clause::{Atom, Literal, conditions, unknown};
use super::model::Model;
use crate::symbolic::{Pattern, Patterns};
use eacheck_algebra::{Algebra, Equation, Head, Term};
use std::cell::Cell;

/// How many parts of patterns and entries of tables the check of one lemma or model may evaluate.
const WORK: usize = 200_000_000;

pub struct World<'a> {
    pub algebra: &'a Algebra,
    pub models: &'a [Model],
    pub(super) cases: Vec<ConcatCase>,
    work: Cell<usize>,
}

/// A case of `concat`, for the arguments `x` and `y`.
pub(super) struct ConcatCase {
    /// Its two arguments, with anything for their variables.
    forms: Vec<Pattern>,
    /// It matches just when all are true.
    pub tests: Vec<Literal>,
    pub result: Pattern,
}

impl<'a> World<'a> {
    pub fn new(algebra: &'a Algebra, models: &'a [Model]) -> World<'a> {
        let cases = algebra.cases().iter().map(|case| ConcatCase::new(algebra, case)).collect();
        World { algebra, models, cases, work: Cell::new(0) }
    }

    /// The work so far.
    pub fn work(&self) -> usize {
        self.work.get()
    }

    /// False once there is no work left. Nothing is then evaluated any further.
    pub(super) fn spend(&self, work: usize) -> bool {
        self.work.set(self.work().saturating_add(work));
        self.work() <= WORK
    }
}

impl ConcatCase {
    /// Each variable is the part of an argument where it first stands.
    fn new(algebra: &Algebra, equation: &Equation) -> ConcatCase {
        let variables = vec![Pattern::Anything; equation.variables.len()];
        let mut patterns = Patterns { algebra, equation, variables };
        let arguments = equation.left.args.iter().zip(["x", "y"].map(unknown));
        let forms: Vec<_> = equation.left.args.iter().map(|form| patterns.value(form)).collect();
        let have_forms =
            arguments.clone().zip(&forms).map(|((_, it), form)| Atom::equal(&it, form));
        let mut tests: Vec<Literal> = have_forms.map(|atom| (atom, true)).collect();
        for (index, part) in arguments.flat_map(|(form, whole)| places(equation, form, &whole)) {
            match &patterns.variables[index] {
                Pattern::Anything => patterns.variables[index] = part,
                first => tests.push((Atom::equal(first, &part), true)),
            }
        }
        tests.extend(conditions(&patterns));
        ConcatCase { forms, tests, result: patterns.value(&equation.right) }
    }

    /// False only if one of the tests is.
    pub fn may_match(&self, arguments: [&Pattern; 2]) -> bool {
        !self.forms.iter().zip(arguments).any(|(form, argument)| form.clashes_with(argument))
    }
}

/// Each place in `form` that has a variable, as a part of the `whole` that matches it.
fn places(equation: &Equation, form: &Term, whole: &Pattern) -> Vec<(usize, Pattern)> {
    let inside = |holder: &Pattern| -> Vec<(usize, Pattern)> {
        let arguments = form.args.iter().enumerate();
        arguments.flat_map(|(place, inner)| places(equation, inner, &holder.part(place))).collect()
    };
    let in_label = || match &*form.args {
        [Term { head: Head::Any(list), .. }] if equation.is_list(*list) => {
            vec![(*list, whole.part(1))]
        }
        _ => inside(&whole.part(1)),
    };
    match form.head {
        Head::Any(index) => vec![(index, whole.clone())],
        Head::AnyName(index) => [vec![(index, whole.part(0))], in_label()].concat(),
        Head::Label(_) => in_label(),
        _ => inside(whole),
    }
}
