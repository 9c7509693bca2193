//! The choices that T-Sub leaves open: a handler's effect and answer type, and the common type of
//! branches. None is best in every algebra, so a failed search does not show that a program is
//! ill-typed. That takes a check of its own, which relies on the laws of an effect algebra.

use super::strategy::{Attempt, Strategy};
use super::{Checked, Checker, Goal, Inference, TypeError, Typing};
use crate::syntax::{Expr, Handler};
use eacheck_algebra::{Problem, Span};

/// Each effect that a handler tries brings new questions for the algebra. After this many failures
/// in one program, handlers keep to the allowed effect.
const FAILURES: usize = 1_000;

impl<'a> Checker<'a, '_> {
    /// A derivation for the program, or a reason why there is none, or else `Undecided`.
    pub(super) fn search(&mut self) -> Checked<Typing<'a>> {
        let first = match self.pass(Strategy::Widest) {
            Ok(typing) => return Ok(typing),
            Err(error) => error,
        };
        if let Err(refutation @ TypeError::IllTyped(_)) = self.pass(Strategy::Optimistic) {
            return Err(refutation);
        }
        self.pass(Strategy::Narrowest).map_err(|last| match last.or(first) {
            TypeError::IllTyped(problem) => not_found(problem),
            undecided => undecided,
        })
    }

    fn pass(&mut self, strategy: Strategy) -> Checked<Typing<'a>> {
        (self.strategy, self.visits) = (strategy, 0);
        self.check(&self.program.body, Goal { allowed: &self.algebra.empty, expected: None })
    }

    /// T-Handling and then T-Sub: the handler's own effect and type, which its continuations have,
    /// may be below those of the goal.
    pub(super) fn t_handling(
        &mut self,
        body: &'a Expr,
        handler: &'a Handler,
        goal: Goal,
        place: &Span,
    ) -> Checked<Inference<'a>> {
        match self.strategy {
            Strategy::Widest => self.widest_handling(body, handler, goal, place),
            Strategy::Narrowest => self.narrowest_handling(body, handler, goal, place),
            Strategy::Optimistic => {
                let handled = self.handled(body, handler, goal, place)?;
                self.clauses(handled, handler, goal.of_any_type(), place)
            }
        }
    }

    fn widest_handling(
        &mut self,
        body: &'a Expr,
        handler: &'a Handler,
        goal: Goal,
        place: &Span,
    ) -> Checked<Inference<'a>> {
        let empty = &self.algebra.empty;
        let handled = self.handled(body, handler, goal, place)?;
        self.clauses(handled, handler, goal, place).or_else(|error| {
            if goal.allowed == empty || matches!(error, TypeError::Undecided(_)) {
                return Err(error);
            }
            let mut as_pure = || {
                let handled = self.handled(body, handler, goal.at(empty), place)?;
                let step = self.clauses(handled, handler, goal.at(empty), place)?;
                Ok(step.using([self.subeffect(empty, goal.allowed, place)?]))
            };
            as_pure().map_err(|retry| error.or(retry))
        })
    }

    fn narrowest_handling(
        &mut self,
        body: &'a Expr,
        handler: &'a Handler,
        goal: Goal,
        place: &Span,
    ) -> Checked<Inference<'a>> {
        let mut failures = Vec::new();
        for effect in self.handler_effects(body, handler, goal) {
            if self.failures.len() >= FAILURES.saturating_mul(self.effects.effort()) {
                break;
            }
            let attempt = self.subeffect(&effect, goal.allowed, place).and_then(|fact| {
                Ok(self.handling_at(body, handler, goal.at(&effect), place)?.using([fact]))
            });
            match attempt {
                Ok(step) => return Ok(step),
                Err(error) => failures.push(error),
            }
        }
        let widest = self.handling_at(body, handler, goal, place);
        widest.map_err(|error| failures.into_iter().fold(error, TypeError::or))
    }

    /// The handler at just the allowed effect. A failure is remembered.
    fn handling_at(
        &mut self,
        body: &'a Expr,
        handler: &'a Handler,
        goal: Goal,
        place: &Span,
    ) -> Checked<Inference<'a>> {
        let attempt = Attempt {
            handler,
            effect: goal.allowed.clone(),
            expected: goal.expected.cloned(),
            variables: self.variables.clone(),
        };
        if let Some(error) = self.failures.get(&attempt) {
            return Err(error.clone());
        }
        self.handled(body, handler, goal, place)
            .and_then(|handled| self.narrowest_clauses(handled, handler, goal, place))
            .inspect_err(|error| _ = self.failures.insert(attempt, error.clone()))
    }

    /// The clauses at their own answer type, or else at the expected one.
    fn narrowest_clauses(
        &mut self,
        body: Typing<'a>,
        handler: &'a Handler,
        goal: Goal,
        place: &Span,
    ) -> Checked<Inference<'a>> {
        let Some(expected) = goal.expected else { return self.clauses(body, handler, goal, place) };
        self.clauses(body.clone(), handler, goal.of_any_type(), place)
            .and_then(|step| self.subtype(&step.type_, expected, place).map(|_| step))
            .or_else(|own| self.clauses(body, handler, goal, place).map_err(|error| error.or(own)))
    }
}

/// The failure of the choices that were tried, when there may be others.
fn not_found(problem: Problem) -> TypeError {
    let message =
        format!("no typing was found, but not every choice was tried: {}", problem.message);
    let hint = "annotate a handler's effect, as in (handle … ! [Exc]), or give the functions in \
                its clauses, or in branches, the same annotated effect";
    TypeError::Undecided(Problem::new(message, problem.span).hint(hint))
}
