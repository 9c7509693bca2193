//! The type-and-effect system, checked from the outside in: each expression is checked at the
//! effect that its context allows, so no effect is ever inferred or unified. Where the rules
//! leave a choice, `search.rs` says how it is made.

mod candidates;
mod data;
mod handlers;
mod join;
mod rules;
mod search;
mod strategy;
mod subtype;

use crate::Dialect;
use crate::effects::{Answer, Effects, Fact, Residuals};
use crate::syntax::{Expr, Form, Program};
use crate::types::{Meaningless, TYPE_NODES, elaborate};
use eacheck_algebra::{Algebra, Head, Name, Problem, Span, Term, limit};
use itertools::Itertools;
use std::collections::HashMap;
use strategy::{Attempt, Strategy};

/// Lifts try every residual and handlers several effects and types, so nests of them can take
/// exponential time. Past this many expressions the answer is unknown.
const VISITS: usize = 2_000_000;

/// A derivation of `expr : type_ | effect`.
#[derive(Clone, Debug)]
pub struct Typing<'a> {
    /// The paper's name for the last rule. Uses of T-Sub show as `facts`.
    pub rule: &'static str,
    pub expr: &'a Expr,
    pub type_: Term,
    pub effect: Term,
    pub facts: Vec<Fact>,
    pub premises: Vec<Typing<'a>>,
}

impl Typing<'_> {
    /// This derivation and those in it, each after its premises.
    pub fn steps(&self) -> Vec<&Self> {
        let (mut steps, mut stack) = (Vec::new(), vec![self]);
        while let Some(step) = stack.pop() {
            steps.push(step);
            stack.extend(&step.premises);
        }
        steps.reverse();
        steps
    }

    /// The algebra facts that the whole derivation rests on, each once.
    pub fn all_facts(&self) -> Vec<&Fact> {
        self.steps().into_iter().flat_map(|step| &step.facts).unique().collect()
    }
}

/// Why a program has no derivation, or none that was found.
#[derive(Clone, Debug)]
pub enum TypeError {
    IllTyped(Problem),
    Undecided(Problem),
}

impl TypeError {
    /// The error to report for two failed choices. One that is undecided may yet be right.
    fn or(self, other: TypeError) -> TypeError {
        match (&self, &other) {
            (TypeError::IllTyped(_), TypeError::Undecided(_)) => other,
            _ => self,
        }
    }
}

type Checked<T> = Result<T, TypeError>;

fn ill_typed<T>(message: String, place: &Span) -> Checked<T> {
    Err(TypeError::IllTyped(Problem::new(message, place.clone())))
}

fn undecided<T>(message: String, place: &Span) -> Checked<T> {
    Err(TypeError::Undecided(Problem::new(message, place.clone())))
}

impl Program {
    /// Checks the program at the empty effect.
    pub fn type_check<'a>(
        &'a self,
        algebra: &Algebra,
        effects: &mut dyn Effects,
        dialect: Dialect,
    ) -> Result<Typing<'a>, TypeError> {
        let mut checker = Checker {
            program: self,
            algebra,
            effects,
            dialect,
            variables: Vec::new(),
            answers: HashMap::new(),
            residuals: HashMap::new(),
            failures: HashMap::new(),
            visits: 0,
            strategy: Strategy::Widest,
        };
        limit::with_deep_stack(|| {
            self.sublabels_with(&algebra.scope.sublabels).map_err(TypeError::IllTyped)?;
            checker.signatures()?;
            checker.search()
        })
    }
}

/// What the context of an expression asks of it.
#[derive(Clone, Copy)]
struct Goal<'g> {
    allowed: &'g Term,
    expected: Option<&'g Term>,
}

impl<'g> Goal<'g> {
    fn of_any_type(self) -> Goal<'g> {
        Goal { expected: None, ..self }
    }

    fn of_type(self, expected: &'g Term) -> Goal<'g> {
        Goal { expected: Some(expected), ..self }
    }

    fn at(self, allowed: &'g Term) -> Goal<'g> {
        Goal { allowed, ..self }
    }
}

/// What a rule gives, before it is tied to its expression.
struct Inference<'a> {
    rule: &'static str,
    type_: Term,
    facts: Vec<Fact>,
    premises: Vec<Typing<'a>>,
}

impl<'a> Inference<'a> {
    fn new(rule: &'static str, type_: Term, premises: Vec<Typing<'a>>) -> Inference<'a> {
        Inference { rule, type_, facts: Vec::new(), premises }
    }

    fn using(mut self, facts: impl IntoIterator<Item = Fact>) -> Inference<'a> {
        self.facts.extend(facts);
        self
    }
}

struct Checker<'a, 'e> {
    program: &'a Program,
    algebra: &'e Algebra,
    effects: &'e mut dyn Effects,
    dialect: Dialect,
    variables: Vec<(Name, Term)>,
    answers: HashMap<(Term, Term), Answer<Term>>,
    residuals: HashMap<(Term, Term), Residuals>,
    /// Without these, a nest of handlers would try every combination of their effects.
    failures: HashMap<Attempt, TypeError>,
    visits: usize,
    strategy: Strategy,
}

impl<'a> Checker<'a, '_> {
    fn check(&mut self, expr: &'a Expr, goal: Goal) -> Checked<Typing<'a>> {
        let place = &expr.span;
        self.visits += 1;
        if self.visits > VISITS.saturating_mul(self.effects.effort()) {
            return undecided("the search for a derivation ran out of budget".into(), place);
        }
        let Inference { rule, type_, mut facts, premises } = self.step(expr, goal)?;
        if is_value(&expr.form) {
            facts.push(self.subeffect(&self.algebra.empty.clone(), goal.allowed, place)?);
        }
        if let Some(expected) = goal.expected {
            facts.extend(self.subtype(&type_, expected, place)?);
        }
        let type_ = goal.expected.cloned().unwrap_or(type_);
        Ok(Typing { rule, expr, type_, effect: goal.allowed.clone(), facts, premises })
    }

    fn step(&mut self, expr: &'a Expr, goal: Goal) -> Checked<Inference<'a>> {
        let place = &expr.span;
        match &*expr.form {
            Form::Variable(name) => self.t_var(name, place),
            Form::Function(function) => self.t_abs(function, goal, place),
            Form::Apply(function, argument) => self.t_app(function, argument, goal, place),
            Form::Forall { variable, effect, body } => {
                self.t_tabs(variable, effect, body, goal, place)
            }
            Form::Instantiate(function, argument) => self.t_tapp(function, argument, goal, place),
            Form::Let { name, bound, body } => self.t_let(name, bound, body, goal),
            Form::Narrow(body, effect) => self.t_sub(body, effect, goal, place),
            Form::Operation { name, label } => self.t_op(name, label, place),
            Form::Handle { body, handler } => self.t_handling(body, handler, goal, place),
            Form::Lift { label, body } => self.t_lift(label, body, goal, place),
            Form::Literal(literal) => Ok(Checker::t_const(literal)),
            Form::If { condition, then, otherwise } => {
                self.t_if(condition, [then, otherwise], goal)
            }
            Form::Binary(operator, left, right) => self.t_prim(*operator, left, right, goal),
            Form::List(items) => self.t_list(items, goal),
            Form::Construct(name, parts) => self.t_construct(name, parts, goal, place),
            Form::Match(subject, arms) => self.t_match(subject, arms, goal, place),
        }
    }

    /// Checks `expr` with more variables in scope.
    fn check_with(
        &mut self,
        bound: &[(&Name, &Term)],
        expr: &'a Expr,
        goal: Goal,
    ) -> Checked<Typing<'a>> {
        let outer = self.variables.len();
        self.variables.extend(bound.iter().map(|&(name, type_)| (name.clone(), type_.clone())));
        let typing = self.check(expr, goal);
        self.variables.truncate(outer);
        typing
    }

    /// `needed ⧀ allowed`
    fn subeffect(&mut self, needed: &Term, allowed: &Term, place: &Span) -> Checked<Fact> {
        if let (Head::Concat, [first, _]) = (&allowed.head, &*allowed.args)
            && self.effects.are_apart(needed, first)
        {
            let (needed, first) = (self.show(needed), self.show(first));
            return ill_typed(
                format!(
                    "this needs the effect {needed}, which no effect that starts with {first} allows"
                ),
                place,
            );
        }
        if !allowed.is_concrete() {
            return Ok(Fact { part: needed.clone(), rest: any_effect(), whole: any_effect() });
        }
        let question = self.answers.entry((needed.clone(), allowed.clone()));
        let answer = question.or_insert_with(|| self.effects.subeffect(needed, allowed)).clone();
        let shown = || (self.show(needed), self.show(allowed));
        match answer {
            Answer::Yes(rest) => Ok(Fact { part: needed.clone(), rest, whole: allowed.clone() }),
            Answer::No => {
                let (needed, allowed) = shown();
                ill_typed(
                    format!("this needs the effect {needed}, but {allowed} is allowed"),
                    place,
                )
            }
            Answer::Unknown => {
                let (needed, allowed) = shown();
                undecided(
                    format!("it is undecided whether {needed} is a subeffect of {allowed}"),
                    place,
                )
            }
        }
    }

    /// The meaning of an annotation in this algebra.
    fn annotation(&self, term: &Term, place: &Span) -> Checked<Term> {
        match elaborate(term, self.algebra) {
            Ok(term) => Ok(term),
            Err(Meaningless::Undefined(parts)) => {
                let parts = parts.iter().map(|part| self.show(part)).join(" ⊙ ");
                ill_typed(format!("the effect {parts} is undefined in this algebra"), place)
            }
            Err(Meaningless::TooLarge) => too_large(place),
        }
    }

    fn show(&self, term: &Term) -> String {
        self.algebra.show(term)
    }
}

/// Allows everything. Only [`Strategy::Optimistic`] uses it, so it is in no derivation.
fn any_effect() -> Term {
    Term::any(0)
}

fn too_large<T>(place: &Span) -> Checked<T> {
    undecided("a type or effect here is too large to work with".into(), place)
}

fn bounded(type_: Term, place: &Span) -> Checked<Term> {
    if type_.fits(TYPE_NODES) { Ok(type_) } else { too_large(place) }
}

/// A value has the empty effect, and any other by T-Sub.
fn is_value(form: &Form) -> bool {
    match form {
        Form::List(items) => items.is_empty(),
        Form::Variable(_) | Form::Literal(_) | Form::Operation { .. } => true,
        Form::Function(_) | Form::Forall { .. } => true,
        _ => false,
    }
}
