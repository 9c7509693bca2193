//! The rules for functions and polymorphism, under the paper's names.

use super::{Checked, Checker, Goal, Inference, TypeError, bounded, ill_typed};
use crate::syntax::{Expr, Function};
use crate::types::{forall_type, function_type, instantiate, never};
use eacheck_algebra::{Head, Name, Problem, Span, Term};

impl<'a> Checker<'a, '_> {
    pub(super) fn t_var(&self, name: &Name, place: &Span) -> Checked<Inference<'a>> {
        let Some((_, type_)) = self.variables.iter().rev().find(|(other, _)| other == name) else {
            let problem = Problem::new(format!("`{name}` is not bound"), place.clone())
                .hint("an operation is called with its label, as in raise[Exc]")
                .suggest(name, self.variables.iter().map(|(name, _)| &**name));
            return Err(TypeError::IllTyped(problem));
        };
        Ok(Inference::new("T-Var", type_.clone(), vec![]))
    }

    pub(super) fn t_abs(
        &mut self,
        function: &'a Function,
        goal: Goal,
        place: &Span,
    ) -> Checked<Inference<'a>> {
        let parameter = self.annotation(&function.parameter_type, place)?;
        let effect = self.annotation(&function.effect, place)?;
        let argument = (&function.parameter, &parameter);
        let body = match &function.recursion {
            Some((name, result)) => {
                let result = self.annotation(result, place)?;
                let itself = function_type(&parameter, &result, &effect);
                let goal = Goal { allowed: &effect, expected: Some(&result) };
                self.check_with(&[(name, &itself), argument], &function.body, goal)?
            }
            None => {
                let expected = goal
                    .expected
                    .filter(|type_| type_.head == Head::Function)
                    .map(|function| &function.args[1]);
                self.check_with(&[argument], &function.body, Goal { allowed: &effect, expected })?
            }
        };
        let type_ = bounded(function_type(&parameter, &body.type_, &effect), place)?;
        Ok(Inference::new("T-Abs", type_, vec![body]))
    }

    pub(super) fn t_app(
        &mut self,
        function: &'a Expr,
        argument: &'a Expr,
        goal: Goal,
        place: &Span,
    ) -> Checked<Inference<'a>> {
        let function = self.check(function, goal.of_any_type())?;
        let type_ = function.type_.clone();
        match (&type_.head, &*type_.args) {
            (Head::Function, [parameter, result, effect]) => {
                let argument = self.check(argument, goal.of_type(parameter))?;
                let fact = self.subeffect(effect, goal.allowed, place)?;
                Ok(Inference::new("T-App", result.clone(), vec![function, argument]).using([fact]))
            }
            _ if type_ == never() => Ok(Inference::new(
                "T-App",
                never(),
                vec![function, self.check(argument, goal.of_any_type())?],
            )),
            (head, _) => {
                let advice = if matches!(head, Head::Forall(..)) {
                    "; instantiate it first, with `@`"
                } else {
                    ""
                };
                let message =
                    format!("this has the type {}, and is no function{advice}", self.show(&type_));
                ill_typed(message, &function.expr.span)
            }
        }
    }

    pub(super) fn t_tabs(
        &mut self,
        variable: &Term,
        effect: &Term,
        body: &'a Expr,
        goal: Goal,
        place: &Span,
    ) -> Checked<Inference<'a>> {
        let effect = self.annotation(effect, place)?;
        let is_alike =
            |type_: &&Term| matches!(type_.head, Head::Forall(kind, _) if kind == variable.kind());
        let expected =
            goal.expected.filter(is_alike).map(|type_| instantiate(&type_.args[0], variable));
        let body = self.check(body, Goal { allowed: &effect, expected: expected.as_ref() })?;
        let type_ = bounded(forall_type(variable, &body.type_, &effect), place)?;
        Ok(Inference::new("T-TAbs", type_, vec![body]))
    }

    pub(super) fn t_tapp(
        &mut self,
        function: &'a Expr,
        argument: &Term,
        goal: Goal,
        place: &Span,
    ) -> Checked<Inference<'a>> {
        let function = self.check(function, goal.of_any_type())?;
        let argument = self.annotation(argument, place)?;
        match (&function.type_.head, &*function.type_.args) {
            (Head::Forall(kind, _), [body, effect]) if *kind == argument.kind() => {
                let type_ = bounded(instantiate(body, &argument), place)?;
                let effect = bounded(instantiate(effect, &argument), place)?;
                let fact = self.subeffect(&effect, goal.allowed, place)?;
                Ok(Inference::new("T-TApp", type_, vec![function]).using([fact]))
            }
            _ if function.type_ == never() => Ok(Inference::new("T-TApp", never(), vec![function])),
            (Head::Forall(kind, _), _) => ill_typed(
                format!(
                    "this takes {} after `@`, and gets {}",
                    kind.noun(),
                    argument.kind().noun()
                ),
                place,
            ),
            _ => {
                let message = format!(
                    "this has the type {}, and is not polymorphic",
                    self.show(&function.type_)
                );
                ill_typed(message, &function.expr.span)
            }
        }
    }

    pub(super) fn t_let(
        &mut self,
        name: &Name,
        bound: &'a Expr,
        body: &'a Expr,
        goal: Goal,
    ) -> Checked<Inference<'a>> {
        let bound = self.check(bound, goal.of_any_type())?;
        let body = self.check_with(&[(name, &bound.type_)], body, goal)?;
        Ok(Inference::new("T-Let", body.type_.clone(), vec![bound, body]))
    }

    /// T-Sub where the program asks for it: `(body ! effect)`.
    pub(super) fn t_sub(
        &mut self,
        body: &'a Expr,
        effect: &Term,
        goal: Goal,
        place: &Span,
    ) -> Checked<Inference<'a>> {
        let effect = self.annotation(effect, place)?;
        let fact = self.subeffect(&effect, goal.allowed, place)?;
        let body = self.check(body, goal.at(&effect))?;
        Ok(Inference::new("T-Sub", body.type_.clone(), vec![body]).using([fact]))
    }
}
