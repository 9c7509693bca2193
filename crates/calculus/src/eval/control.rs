//! Handlers and lifts: entering and leaving them, calling an operation, resuming.

use super::value::{Binding, Call, Continuation, Delimiter, Segment, Value};
use super::{Next, Outcome, Run, State, Stuck, brief};
use crate::syntax::Expr;
use eacheck_algebra::{Term, limit};
use std::mem::take;
use std::rc::Rc;

impl<'a> Run<'a> {
    pub(super) fn enter(&mut self, delimiter: Delimiter<'a>) {
        self.segments.push(Segment { delimiter, outside: take(&mut self.frames) });
    }

    /// A value has reached the nearest delimiter.
    pub(super) fn leave_segment(&mut self, value: Value<'a>) -> Next<'a> {
        let Some(Segment { delimiter, outside }) = self.segments.pop() else {
            return Err(Box::new(Outcome::Value(value.show(16 * limit::FILE_BYTES))));
        };
        self.frames = outside;
        match delimiter {
            Delimiter::Handler(label, handler, environment) => {
                self.record("R-Handle1", |run| {
                    format!("handle[{}] returns {}", run.algebra.show(&label), brief(&value))
                });
                let (name, body) = &handler.on_return;
                return Ok(State::Evaluate(body, environment.with(Binding::Value(name, value))));
            }
            Delimiter::Lift(label) => {
                self.record("R-Lift", |run| {
                    format!("lift[{}] passes {} on", run.algebra.show(&label), brief(&value))
                });
            }
            Delimiter::Resumed => {}
        }
        Ok(State::Return(value))
    }

    /// The place of the handler for `label` or an ancestor: each lift of those skips one. If there is
    /// none, the number of handlers that were skipped.
    fn find_handler(&mut self, label: &Term) -> Result<usize, usize> {
        let is_erased = self.machine.dialect.erased;
        let concerns = |other: &Term| match is_erased {
            true => self.sublabels.is_name_below(label, other),
            false => self.sublabels.is_below(label, other),
        };
        let (mut lifts, mut skipped) = (0, 0);
        for (place, segment) in self.segments.iter().enumerate().rev() {
            self.spent += 2;
            match &segment.delimiter {
                Delimiter::Lift(other) if concerns(other) => lifts += 1,
                Delimiter::Handler(other, ..) if concerns(other) && lifts == skipped => {
                    return Ok(place);
                }
                Delimiter::Handler(other, ..) if concerns(other) => skipped += 1,
                _ => {}
            }
        }
        Err(skipped)
    }

    /// R-Handle2, with its variants for erasure and for shallow handlers.
    pub(super) fn r_handle2(
        &mut self,
        expr: &'a Expr,
        call: &Call<'a>,
        payload: Value<'a>,
    ) -> Next<'a> {
        let place = self
            .find_handler(&call.label)
            .map_err(|skipped| self.unhandled(expr, call, skipped))?;
        let Segment { delimiter, outside } = self.segments[place].clone();
        let Delimiter::Handler(label, handler, mut environment) = delimiter.clone() else {
            return self.misuse(expr, &payload);
        };
        let Some(clause) = handler.clauses.iter().find(|clause| clause.operation == *call.name)
        else {
            return self.misuse(expr, &payload);
        };
        let caught = |run: &Self| {
            format!(
                "{} {} is caught by the handler for {}",
                run.call(call),
                brief(&payload),
                run.algebra.show(&label)
            )
        };
        let dialect = self.machine.dialect;
        let rule = if dialect.shallow {
            "R-SHandle"
        } else if dialect.erased {
            "R-Handle2'"
        } else {
            "R-Handle2"
        };
        self.record(rule, caught);
        if label.args != call.label.args {
            self.confusion = Some(format!("With its arguments erased, {}", caught(self)));
        }
        let continuation = Continuation {
            handler: if dialect.shallow { Delimiter::Resumed } else { delimiter },
            segments: self.segments.drain(place..).skip(1).collect(),
            frames: std::mem::replace(&mut self.frames, outside),
        };
        for (binder, argument) in clause.binders.iter().zip(&call.arguments) {
            environment.push(Binding::Type(binder, Rc::new(argument.clone())));
        }
        environment.push(Binding::Value(&clause.payload, payload));
        environment
            .push(Binding::Value(&clause.continuation, Value::Continuation(Rc::new(continuation))));
        Ok(State::Evaluate(&clause.body, environment))
    }

    /// In the paper a continuation is a function, so resuming one is R-App.
    pub(super) fn reinstate(
        &mut self,
        continuation: &Continuation<'a>,
        reply: Value<'a>,
    ) -> State<'a> {
        self.record("R-App", |_| format!("the continuation resumes with {}", brief(&reply)));
        // A shallow continuation in tail position needs no mark, so loops of them stay flat.
        if !(matches!(continuation.handler, Delimiter::Resumed) && self.frames.is_empty()) {
            self.enter(continuation.handler.clone());
        }
        self.spent += 2 * continuation.segments.len();
        self.segments.extend(continuation.segments.iter().cloned());
        self.frames = continuation.frames.clone();
        State::Return(reply)
    }

    fn unhandled(&self, expr: &Expr, call: &Call, skipped: usize) -> Box<Outcome> {
        let (call, label) = (self.call(call), self.algebra.show(&call.label));
        let reason = match skipped {
            0 => format!("{call} is called, and no handler for {label} is around it."),
            1 => {
                format!("{call} skips one handler because of the lift, and there is no second one.")
            }
            _ => format!(
                "{call} skips {skipped} handlers because of the lifts, and there is no other."
            ),
        };
        Box::new(Outcome::Stuck(Stuck { reason, place: expr.span.clone() }))
    }

    fn call(&self, call: &Call) -> String {
        format!("{}[{}]", call.name, self.algebra.show(&call.label))
    }
}
