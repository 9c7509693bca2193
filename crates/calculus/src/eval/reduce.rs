//! Finding the next redex, and the reductions that need no handler.

use super::stack::Stack;
use super::value::{Binding, Call, Delimiter, Environment, Failure, Frame, Value};
use super::{Next, Run, State, brief, unknown};
use crate::syntax::{Arm, Expr, Form, Literal, Operator, Pattern};
use eacheck_algebra::{Name, Term};
use std::rc::Rc;

impl<'a> Run<'a> {
    pub(super) fn evaluate(&mut self, expr: &'a Expr, environment: Environment<'a>) -> Next<'a> {
        let value = match &*expr.form {
            Form::Variable(name) => self.lookup(name, &environment, expr)?,
            Form::Literal(literal) => Value::Literal(literal.clone()),
            Form::Function(_) | Form::Forall { .. } => Value::Closure(expr, environment),
            Form::Operation { name, label } => {
                let label = self.closed(label, &environment)?;
                Value::Operation(Rc::new(Call { name, label, arguments: Vec::new() }))
            }
            Form::List(items) | Form::Construct(_, items) => {
                return Ok(self.next_item(expr, items, environment, Stack::default(), 0));
            }
            Form::Narrow(body, _) => return Ok(State::Evaluate(body, environment)),
            Form::Lift { label, body } => {
                let label = self.closed(label, &environment)?;
                self.enter(Delimiter::Lift(label));
                return Ok(State::Evaluate(body, environment));
            }
            Form::Handle { body, handler } => {
                let label = self.closed(&handler.label, &environment)?;
                self.enter(Delimiter::Handler(label, handler, environment.clone()));
                return Ok(State::Evaluate(body, environment));
            }
            Form::Let { bound: first, .. }
            | Form::If { condition: first, .. }
            | Form::Instantiate(first, _)
            | Form::Apply(first, _)
            | Form::Binary(_, first, _)
            | Form::Match(first, _) => {
                self.frames.push(Frame {
                    expr,
                    environment: environment.clone(),
                    earlier: None,
                    done: 0,
                });
                return Ok(State::Evaluate(first, environment));
            }
        };
        Ok(State::Return(value))
    }

    fn lookup(
        &mut self,
        name: &Name,
        environment: &Environment<'a>,
        expr: &Expr,
    ) -> Next<'a, Value<'a>> {
        let found = environment.iter().enumerate().find_map(|(depth, binding)| match binding {
            Binding::Value(bound, value) if *bound == name => Some((depth, value.clone())),
            _ => None,
        });
        let Some((depth, value)) = found else {
            return self.misuse(expr, &Value::Literal(Literal::Unit));
        };
        self.spent += depth / 16;
        Ok(value)
    }

    /// Goes on with `frame`, now that a subexpression has given `value`.
    pub(super) fn resume(&mut self, frame: Frame<'a>, value: Value<'a>) -> Next<'a> {
        let Frame { expr, environment, earlier, done } = frame;
        match (&*expr.form, earlier) {
            (Form::Let { name, body, .. }, _) => {
                self.record("R-Let", |_| format!("{name} is {}", brief(&value)));
                Ok(State::Evaluate(body, environment.with(Binding::Value(name, value))))
            }
            (Form::If { then, otherwise, .. }, _) => {
                let Value::Literal(Literal::Bool(holds)) = value else {
                    return self.misuse(expr, &value);
                };
                self.record("R-If", |run| {
                    format!("the condition of {} is {holds}", run.outline(expr))
                });
                Ok(State::Evaluate(if holds { then } else { otherwise }, environment))
            }
            (Form::Instantiate(_, argument), _) => {
                let argument = self.closed(argument, &environment)?;
                self.r_tapp(expr, value, argument)
            }
            (Form::Binary(operator, ..), None) if decides(*operator, &value) => {
                Ok(State::Return(value))
            }
            (Form::Apply(_, second) | Form::Binary(_, _, second), None) => {
                self.frames.push(Frame {
                    expr,
                    environment: Stack::default(),
                    earlier: Some(value),
                    done: 1,
                });
                Ok(State::Evaluate(second, environment))
            }
            (Form::Apply(..), Some(function)) => self.r_app(expr, function, value),
            (Form::Binary(operator, ..), Some(left)) => self.r_prim(expr, *operator, &left, &value),
            (Form::List(items) | Form::Construct(_, items), Some(Value::List(reversed))) => {
                Ok(self.next_item(expr, items, environment, reversed.with(value), done + 1))
            }
            (Form::Match(_, arms), _) => self.r_match(expr, arms, value, environment),
            _ => self.misuse(expr, &value),
        }
    }

    fn next_item(
        &mut self,
        expr: &'a Expr,
        items: &'a [Expr],
        environment: Environment<'a>,
        reversed: Stack<Value<'a>>,
        done: u32,
    ) -> State<'a> {
        let Some(item) = items.get(done as usize) else {
            self.spent += items.len();
            let items = reversed.iter().cloned().fold(Stack::default(), Stack::with);
            return State::Return(match &*expr.form {
                Form::Construct(name, _) => Value::Constructed(name, items),
                _ => Value::List(items),
            });
        };
        let earlier = Some(Value::List(reversed));
        self.frames.push(Frame { expr, environment: environment.clone(), earlier, done });
        State::Evaluate(item, environment)
    }

    fn r_app(&mut self, expr: &'a Expr, function: Value<'a>, argument: Value<'a>) -> Next<'a> {
        match &function {
            Value::Operation(call) => self.r_handle2(expr, call, argument),
            Value::Continuation(continuation) => Ok(self.reinstate(continuation, argument)),
            Value::Closure(code, environment) => {
                let Form::Function(code) = &*code.form else { return self.misuse(expr, &function) };
                self.record("R-App", |run| {
                    format!("{}: {} is {}", run.outline(expr), code.parameter, brief(&argument))
                });
                let mut environment = environment.clone();
                if let Some((name, _)) = &code.recursion {
                    environment.push(Binding::Value(name, function.clone()));
                }
                Ok(State::Evaluate(
                    &code.body,
                    environment.with(Binding::Value(&code.parameter, argument)),
                ))
            }
            _ => self.misuse(expr, &function),
        }
    }

    fn r_tapp(&mut self, expr: &'a Expr, function: Value<'a>, argument: Term) -> Next<'a> {
        match &function {
            Value::Operation(call) => {
                let mut call = Call::clone(call);
                call.arguments.push(argument);
                Ok(State::Return(Value::Operation(Rc::new(call))))
            }
            Value::Closure(code, environment) => {
                let Form::Forall { variable, body, .. } = &*code.form else {
                    return self.misuse(expr, &function);
                };
                self.record("R-TApp", |run| {
                    format!(
                        "{}: {} is {}",
                        run.outline(expr),
                        run.algebra.show(variable),
                        run.algebra.show(&argument)
                    )
                });
                Ok(State::Evaluate(
                    body,
                    environment.clone().with(Binding::Type(variable, Rc::new(argument))),
                ))
            }
            _ => self.misuse(expr, &function),
        }
    }

    fn r_prim(
        &mut self,
        expr: &Expr,
        operator: Operator,
        left: &Value<'a>,
        right: &Value<'a>,
    ) -> Next<'a> {
        match left.combine(operator, right) {
            Ok((result, copied)) => {
                self.spent += copied;
                self.record("R-Prim", |_| {
                    format!(
                        "{} {} {} is {}",
                        brief(left),
                        operator.symbol(),
                        brief(right),
                        brief(&result)
                    )
                });
                Ok(State::Return(result))
            }
            Err(Failure::Arithmetic(reason)) => unknown(reason.into()),
            Err(Failure::Misuse) => {
                let is_left_wrong =
                    matches!(right.combine(operator, right), Ok(_) | Err(Failure::Arithmetic(_)));
                self.misuse(expr, if is_left_wrong { left } else { right })
            }
        }
    }

    fn r_match(
        &mut self,
        expr: &Expr,
        arms: &'a [Arm],
        value: Value<'a>,
        environment: Environment<'a>,
    ) -> Next<'a> {
        let taken = arms
            .iter()
            .find_map(|arm| Some((arm, bind(&arm.pattern, &value, environment.clone())?)));
        let Some((arm, environment)) = taken else { return self.misuse(expr, &value) };
        self.record("R-Match", |_| format!("on {}", brief(&value)));
        Ok(State::Evaluate(&arm.body, environment))
    }
}

/// Whether the left operand alone gives the result.
fn decides(operator: Operator, left: &Value) -> bool {
    matches!(
        (operator, left),
        (Operator::Or, Value::Literal(Literal::Bool(true)))
            | (Operator::And, Value::Literal(Literal::Bool(false)))
    )
}

fn bind<'a>(
    pattern: &'a Pattern,
    value: &Value<'a>,
    environment: Environment<'a>,
) -> Option<Environment<'a>> {
    match (pattern, value) {
        (Pattern::Nil, Value::List(items)) if items.is_empty() => Some(environment),
        (Pattern::Declared(name, _), Value::Literal(Literal::Declared(other))) if name == other => {
            Some(environment)
        }
        (Pattern::Declared(name, names), Value::Constructed(other, parts)) if name == *other => {
            let bindings = names.iter().zip(parts.iter().cloned());
            Some(
                bindings
                    .fold(environment, |all, (name, part)| all.with(Binding::Value(name, part))),
            )
        }
        (Pattern::Cons(first, rest), Value::List(items)) => {
            let mut items = items.clone();
            let environment = environment.with(Binding::Value(first, items.pop()?));
            Some(environment.with(Binding::Value(rest, Value::List(items))))
        }
        _ => None,
    }
}
