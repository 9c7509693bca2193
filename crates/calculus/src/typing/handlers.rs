//! The rules for operations, handlers and lifts, under the paper's names.

use super::strategy::Strategy;
use super::{
    Checked, Checker, Goal, Inference, TypeError, Typing, any_effect, bounded, ill_typed, undecided,
};
use crate::effects::{Fact, Residuals};
use crate::syntax::{Arm, Clause, Declaration, Effect, Expr, Form, Handler, Operation, Pattern};
use crate::types::{forall_type, function_type};
use eacheck_algebra::{Head, Name, Problem, Span, Term};

/// How often the result type of a handler may grow to fit its clauses.
const WIDENINGS: usize = 8;

/// About how often a label is repeated, to show that an effect does not allow it endlessly.
const REPETITIONS: usize = 16;

/// What a handler's continuations return, and with which effect.
struct Resumption<'r> {
    result: &'r Term,
    effect: &'r Term,
}

impl<'a> Checker<'a, '_> {
    /// Every declared operation must have a meaning, even one that is never used.
    pub(super) fn signatures(&self) -> Checked<()> {
        for declaration in &self.program.declarations {
            let Declaration::Effect(effect) = declaration else { continue };
            for type_ in effect
                .operations
                .iter()
                .flat_map(|operation| [&operation.parameter, &operation.result])
            {
                self.annotation(type_, &(0..0))?;
            }
        }
        Ok(())
    }

    fn declared(&self, label: &Term, place: &Span) -> Checked<&'a Effect> {
        let message =
            || format!("the operations of the label variable {} are unknown", self.show(label));
        self.program.effect_of(label).map_or_else(|| ill_typed(message(), place), Ok)
    }

    fn operation(&self, effect: &'a Effect, name: &Name, place: &Span) -> Checked<&'a Operation> {
        effect.operations.iter().find(|operation| operation.name == *name).ok_or_else(|| {
            let problem =
                Problem::new(format!("{} has no operation `{name}`", effect.name), place.clone());
            TypeError::IllTyped(
                problem.suggest(name, effect.operations.iter().map(|operation| &*operation.name)),
            )
        })
    }

    /// The parameter and result types of an operation of `label`, with `binders` for its own.
    fn signature(
        &self,
        operation: &Operation,
        label: &Term,
        binders: &[Term],
        place: &Span,
    ) -> Checked<[Term; 2]> {
        let variables = [&self.declared(label, place)?.parameters[..], &operation.binders].concat();
        let values = [&label.args, binders].concat();
        let instance = |type_| {
            bounded(self.annotation(type_, place)?.substitute_all(&variables, &values), place)
        };
        Ok([instance(&operation.parameter)?, instance(&operation.result)?])
    }

    pub(super) fn t_op(
        &mut self,
        name: &Name,
        label: &Term,
        place: &Span,
    ) -> Checked<Inference<'a>> {
        let label = self.annotation(label, place)?;
        let operation = self.operation(self.declared(&label, place)?, name, place)?;
        let binders: Vec<Term> =
            operation.binders.iter().map(|binder| apart_from(binder, &label)).collect();
        let [parameter, result] = self.signature(operation, &label, &binders, place)?;
        let function = function_type(&parameter, &result, &self.algebra.single(&label));
        let generalise = |body, binder| forall_type(binder, &body, &self.algebra.empty);
        Ok(Inference::new("T-Op", binders.iter().rev().fold(function, generalise), vec![]))
    }

    /// The first premise of T-Handling: the body, at `⌈label⌉ ⊙ allowed`.
    pub(super) fn handled(
        &mut self,
        body: &'a Expr,
        handler: &Handler,
        goal: Goal,
        place: &Span,
    ) -> Checked<Typing<'a>> {
        let label = self.annotation(&handler.label, place)?;
        self.covers(handler, self.declared(&label, place)?, place)?;
        let inner = self.inside(label, goal.allowed, place)?;
        self.check(body, goal.of_any_type().at(&inner))
    }

    /// `⌈label⌉ ⊙ allowed`
    fn inside(&self, label: Term, allowed: &Term, place: &Span) -> Checked<Term> {
        let starting = Term::call(&self.algebra.single(&label), &any_effect());
        if !allowed.is_concrete() {
            return Ok(any_effect());
        }
        match self.annotation(&Term::new(Head::Listed, [label, allowed.clone()]), place) {
            // It may be defined for a part of what is allowed.
            Err(_) if self.strategy == Strategy::Optimistic => Ok(starting),
            inner => inner,
        }
    }

    /// The rest of T-Handling, or of T-SHandling: the clauses, at an answer type that fits them all.
    pub(super) fn clauses(
        &mut self,
        body: Typing<'a>,
        handler: &'a Handler,
        goal: Goal,
        place: &Span,
    ) -> Checked<Inference<'a>> {
        let rule = if self.dialect.shallow { "T-SHandling" } else { "T-Handling" };
        let label = self.annotation(&handler.label, place)?;
        let effect = self.resumed_effect(&label, &body, goal);
        let (name, on_return) = &handler.on_return;
        let h_return = self.check_with(&[(name, &body.type_)], on_return, goal)?;
        let mut answer = h_return.type_.clone();
        for _ in 0..WIDENINGS {
            let result = if self.dialect.shallow { &body.type_ } else { &answer };
            let resumption = Resumption { result, effect: &effect };
            let clauses =
                handler.clauses.iter().map(|clause| self.h_op(clause, &label, &resumption, goal));
            let clauses: Vec<Typing> = clauses.collect::<Checked<_>>()?;
            let branches: Vec<Typing> = std::iter::once(h_return.clone()).chain(clauses).collect();
            let (joined, facts) = self.join_all(answer.clone(), &branches)?;
            let (wider, more) = self.outside_clauses(joined, handler)?;
            if wider == answer {
                let premises = std::iter::once(body).chain(branches).collect();
                return Ok(Inference::new(rule, answer, premises).using(facts).using(more));
            }
            answer = wider;
        }
        undecided("no result type was found that fits all clauses of this handler".into(), place)
    }

    /// The effect of a continuation. It is least when the handler itself is pure.
    fn resumed_effect(&self, label: &Term, body: &Typing, goal: Goal) -> Term {
        match (self.strategy, self.dialect.shallow) {
            (Strategy::Optimistic, true) => self.algebra.single(label),
            (Strategy::Optimistic, false) => self.algebra.empty.clone(),
            (_, true) => body.effect.clone(),
            (_, false) => goal.allowed.clone(),
        }
    }

    /// A supertype of `answer` without the variables that the clauses bind.
    fn outside_clauses(&mut self, answer: Term, handler: &Handler) -> Checked<(Term, Vec<Fact>)> {
        let binders: Vec<Term> =
            handler.clauses.iter().flat_map(|clause| clause.binders.clone()).collect();
        let escaping = handler.clauses.iter().find_map(|clause| {
            Some((clause.binders.iter().find(|binder| answer.contains(binder))?, &clause.body.span))
        });
        let Some((binder, place)) = escaping else { return Ok((answer, vec![])) };
        match self.blend(&answer, &answer, &binders) {
            Some(wider) => self.above(wider, [&answer], place),
            None => ill_typed(
                format!("{} would escape from this clause in its type", self.show(binder)),
                place,
            ),
        }
    }

    /// A handler has one clause for each operation.
    fn covers(&self, handler: &Handler, effect: &'a Effect, place: &Span) -> Checked<()> {
        for clause in &handler.clauses {
            self.operation(effect, &clause.operation, &clause.body.span)?;
        }
        effect.operations.iter().try_for_each(|Operation { name, .. }| {
            match handler.clauses.iter().filter(|clause| clause.operation == *name).count() {
                1 => Ok(()),
                count => ill_typed(
                    format!("this handler needs one clause for `{name}`, and has {count}"),
                    place,
                ),
            }
        })
    }

    /// H-Op and SH-Op, which differ in the `resumption`.
    fn h_op(
        &mut self,
        clause: &'a Clause,
        label: &Term,
        resumption: &Resumption,
        goal: Goal,
    ) -> Checked<Typing<'a>> {
        let place = &clause.body.span;
        let operation = self.operation(self.declared(label, place)?, &clause.operation, place)?;
        let [payload, reply] = self.signature(operation, label, &clause.binders, place)?;
        let continuation = function_type(&reply, resumption.result, resumption.effect);
        let bound = [(&clause.payload, &payload), (&clause.continuation, &continuation)];
        let typing = self.check_with(&bound, &clause.body, goal)?;
        if self.strategy == Strategy::Optimistic
            && self.dialect.shallow
            && let Some(call) = direct_call(&clause.body, &clause.continuation)
        {
            self.allows_endlessly(label, goal.allowed, &call.span)?;
        }
        Ok(typing)
    }

    /// A shallow continuation has the effect `⌈L⌉ ⊙ e`. To call it at the handler's own `e` needs
    /// `⌈L⌉ ⊙ e ⧀ e`, and then `e` allows `L` any number of times.
    fn allows_endlessly(&mut self, label: &Term, allowed: &Term, place: &Span) -> Checked<()> {
        for count in 2..=2 + self.algebra.size(allowed).min(REPETITIONS) {
            let repeated =
                self.annotation(&Term::new(Head::Listed, vec![label.clone(); count]), place)?;
            if let Err(refutation @ TypeError::IllTyped(_)) =
                self.subeffect(&repeated, allowed, place)
            {
                return Err(refutation);
            }
        }
        Ok(())
    }

    /// The body may have any `rest` with `⌈label⌉ ⊙ rest ~ allowed`, so each is tried.
    pub(super) fn t_lift(
        &mut self,
        label: &Term,
        body: &'a Expr,
        goal: Goal,
        place: &Span,
    ) -> Checked<Inference<'a>> {
        let part = self.algebra.single(&self.annotation(label, place)?);
        self.subeffect(&part, goal.allowed, place)?;
        let residuals = self.residuals(&part, goal.allowed);
        let mut failure = None;
        for rest in residuals.found {
            match self.check(body, goal.at(&rest)) {
                Ok(body) => {
                    let fact = Fact { part, rest, whole: goal.allowed.clone() };
                    return Ok(
                        Inference::new("T-Lift", body.type_.clone(), vec![body]).using([fact])
                    );
                }
                Err(error @ TypeError::Undecided(_)) => failure = Some(error),
                Err(error) => failure = failure.or(Some(error)),
            }
        }
        match failure {
            Some(error) if residuals.is_complete => Err(error),
            _ => {
                let (part, whole) = (self.show(&part), self.show(goal.allowed));
                undecided(
                    format!("it is undecided what may remain of {whole} without {part}"),
                    place,
                )
            }
        }
    }

    fn residuals(&mut self, part: &Term, whole: &Term) -> Residuals {
        if !whole.is_concrete() {
            return Residuals { found: vec![any_effect()], is_complete: true };
        }
        let question = self.residuals.entry((part.clone(), whole.clone()));
        question.or_insert_with(|| self.effects.residuals(part, whole)).clone()
    }
}

/// The variable under a name that `term` does not use, and that no program can write.
fn apart_from(variable: &Term, term: &Term) -> Term {
    match &variable.head {
        Head::Variable(kind, name) if term.contains(variable) => {
            Term::leaf(Head::Variable(*kind, format!("{name}*").into()))
        }
        _ => variable.clone(),
    }
}

/// A call of the variable `function` that `expr` makes at its own effect, under no binder, handler or lift.
fn direct_call<'e>(expr: &'e Expr, function: &Name) -> Option<&'e Expr> {
    let parts = match &*expr.form {
        Form::Apply(callee, _) if matches!(&*callee.form, Form::Variable(it) if it == function) => {
            return Some(expr);
        }
        Form::Function(_) | Form::Forall { .. } | Form::Handle { .. } | Form::Lift { .. } => vec![],
        Form::Let { name, bound, .. } if name == function => vec![bound],
        Form::Match(subject, arms) => {
            let is_free_in = |arm: &&Arm| match &arm.pattern {
                Pattern::Nil => true,
                Pattern::Cons(head, tail) => head != function && tail != function,
                Pattern::Declared(_, names) => !names.contains(function),
            };
            [subject]
                .into_iter()
                .chain(arms.iter().filter(is_free_in).map(|arm| &arm.body))
                .collect()
        }
        form => Vec::from_iter(form.children()),
    };
    parts.into_iter().find_map(|part| direct_call(part, function))
}
