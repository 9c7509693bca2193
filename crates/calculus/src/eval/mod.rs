//! The evaluator: an abstract machine whose continuation is data, so that deep recursion uses no
//! native stack and a continuation can be resumed any number of times.

mod control;
mod reduce;
mod stack;
mod value;

use crate::Dialect;
use crate::syntax::{Expr, Program};
use crate::types::{TYPE_NODES, elaborate};
use eacheck_algebra::{Algebra, Sublabels, Term, limit};
use stack::Stack;
use value::{Binding, Environment, Frame, Segment, Value};

/// How a run ended.
#[derive(Clone, Debug, PartialEq)]
pub enum Outcome {
    Value(String),
    Stuck(Stuck),
    /// It was stopped, for the given reason.
    Unknown(String),
}

/// A state from which no rule leads on.
#[derive(Clone, Debug, PartialEq)]
pub struct Stuck {
    /// Why, in a sentence.
    pub reason: String,
    pub place: eacheck_algebra::Span,
}

/// One reduction.
#[derive(Clone, Debug)]
pub struct Step {
    /// The paper's name for the rule.
    pub rule: &'static str,
    pub description: String,
}

/// How to run programs.
#[derive(Clone, Copy, Debug)]
pub struct Machine {
    pub dialect: Dialect,
    /// The moves after which a run counts as endless.
    pub fuel: usize,
    /// How many reductions to record.
    pub traced: usize,
}

impl Machine {
    pub const FUEL: usize = 50_000_000;

    /// A machine that records nothing.
    pub fn new(dialect: Dialect) -> Machine {
        Machine { dialect, fuel: Machine::FUEL, traced: 0 }
    }

    /// Runs a program, well typed or not. `algebra` gives `[…]` in labels its meaning.
    pub fn run(self, program: &Program, algebra: &Algebra) -> (Outcome, Vec<Step>) {
        self.run_until(program, algebra, &|| None)
    }

    /// Like [`Machine::run`], and it asks `stop` now and then for a reason to give up.
    pub fn run_until(
        self,
        program: &Program,
        algebra: &Algebra,
        stop: &dyn Fn() -> Option<String>,
    ) -> (Outcome, Vec<Step>) {
        limit::with_deep_stack(|| {
            let mut run = Run {
                machine: self,
                algebra,
                sublabels: program.sublabels(),
                spent: 0,
                frames: Stack::default(),
                segments: Vec::new(),
                confusion: None,
                trace: Vec::new(),
            };
            let mut state = State::Evaluate(&program.body, Stack::default());
            let mut next_pause = 0;
            loop {
                if run.spent >= next_pause {
                    next_pause = run.spent + 50_000;
                    if let Some(reason) = stop() {
                        return (Outcome::Unknown(reason), run.trace);
                    }
                }
                match run.advance(state) {
                    Ok(next) => state = next,
                    Err(outcome) => return (*outcome, run.trace),
                }
            }
        })
    }
}

enum State<'a> {
    Evaluate(&'a Expr, Environment<'a>),
    Return(Value<'a>),
}

/// The next state, or the end of the run.
type Next<'a, T = State<'a>> = Result<T, Box<Outcome>>;

struct Run<'a> {
    machine: Machine,
    algebra: &'a Algebra,
    sublabels: Sublabels,
    spent: usize,
    /// The continuation up to the nearest delimiter.
    frames: Stack<Frame<'a>>,
    /// The rest of it, from the outside in.
    segments: Vec<Segment<'a>>,
    /// The last call that erasure gave to a handler for other arguments.
    confusion: Option<String>,
    trace: Vec<Step>,
}

impl<'a> Run<'a> {
    fn advance(&mut self, state: State<'a>) -> Next<'a> {
        self.spent += 1;
        if self.spent > self.machine.fuel {
            return unknown(format!("it had not ended after {} steps", self.machine.fuel));
        }
        match state {
            State::Evaluate(expr, environment) => self.evaluate(expr, environment),
            State::Return(value) => match self.frames.pop() {
                Some(frame) => self.resume(frame, value),
                None => self.leave_segment(value),
            },
        }
    }

    fn record(&mut self, rule: &'static str, description: impl FnOnce(&Self) -> String) {
        if self.trace.len() < self.machine.traced {
            self.trace.push(Step { rule, description: description(self) });
        }
    }

    /// `expr` cannot go on with `value`.
    fn misuse<T>(&self, expr: &Expr, value: &Value) -> Next<'a, T> {
        let misuse =
            format!("`{}` cannot go on with the value {}.", self.outline(expr), brief(value));
        let reason = self
            .confusion
            .as_ref()
            .map_or(misuse.clone(), |confusion| format!("{confusion}, and then {misuse}"));
        Err(Box::new(Outcome::Stuck(Stuck { reason, place: expr.span.clone() })))
    }

    /// A label or a type argument with its variables replaced.
    fn closed(&mut self, term: &Term, environment: &Environment) -> Next<'a, Term> {
        if term.label_name().is_some() && term.args.is_empty() {
            return Ok(term.clone());
        }
        let mut spent = 0;
        let mut value = |variable: &Term| {
            spent += 1;
            let bindings = variable.is_variable().then(|| environment.iter())?;
            bindings.inspect(|_| spent += 1).find_map(|binding| match binding {
                Binding::Type(bound, value) if *bound == variable => Some(Term::clone(value)),
                _ => None,
            })
        };
        let closed = elaborate(term, self.algebra).ok().map(|term| term.replace(&mut value));
        let nodes = closed.iter().flat_map(Term::subterms).take(TYPE_NODES).count();
        self.spent += spent + nodes;
        closed
            .filter(|_| nodes < TYPE_NODES)
            .map_or_else(|| unknown("a type grew too large".into()), Ok)
    }

    fn outline(&self, expr: &Expr) -> String {
        expr.outline(&self.algebra.notation)
    }
}

fn unknown<'a, T>(reason: String) -> Next<'a, T> {
    Err(Box::new(Outcome::Unknown(reason)))
}

/// A value as it appears in a trace or a message.
fn brief(value: &Value) -> String {
    value.show(60)
}
