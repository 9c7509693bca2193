//! Type-checking a user's program with the engine's answers, and running it.

use crate::widen::wider_scopes;
use eacheck_algebra::{Algebra, Head, Problem, Term};
use eacheck_calculus::{Declaration, Dialect, Machine, Outcome, Program, Step, TypeError, Typing};
use eacheck_engine::{Depth, Limits, Oracle};

/// A well-typed program and its run.
#[derive(Debug)]
pub struct Execution<'a> {
    pub typing: Typing<'a>,
    pub outcome: Outcome,
    pub trace: Vec<Step>,
}

/// A program that is not known to be well typed is not run.
pub fn execute<'a>(
    program: &'a Program,
    algebra: &Algebra,
    machine: Machine,
    limits: &Limits,
) -> Result<Execution<'a>, TypeError> {
    let sublabels =
        program.sublabels_with(&algebra.scope.sublabels).map_err(TypeError::IllTyped)?;
    let algebra = &algebra.with_sublabels(&sublabels);
    let typing = typing(program, algebra, machine.dialect, limits).map_err(|error| {
        match (error, limits.reached()) {
            (TypeError::Undecided(problem), Some(stop)) => {
                TypeError::Undecided(Problem::new(stop.to_string(), problem.span))
            }
            (error, _) => error,
        }
    })?;
    let (outcome, trace) =
        machine.run_until(program, algebra, &|| limits.check().err().map(|stop| stop.to_string()));
    Ok(Execution { typing, outcome, trace })
}

fn typing<'a>(
    program: &'a Program,
    algebra: &Algebra,
    dialect: Dialect,
    limits: &Limits,
) -> Result<Typing<'a>, TypeError> {
    let mut oracle = Oracle::beyond_scope(algebra, limits);
    oracle.set_depth(Depth::Thorough);
    match program.type_check(algebra, &mut oracle, dialect) {
        Err(open @ TypeError::Undecided(_)) => {
            over_more_labels(program, algebra, dialect, limits).ok_or(open)
        }
        settled => settled,
    }
}

/// A typing whose facts are derived through labels that neither the scope nor the program has.
fn over_more_labels<'a>(
    program: &'a Program,
    algebra: &Algebra,
    dialect: Dialect,
    limits: &Limits,
) -> Option<Typing<'a>> {
    let label = |declaration: &Declaration| match declaration {
        Declaration::Effect(effect) => {
            Some(Term::new(Head::Label(effect.name.clone()), effect.parameters.clone()))
        }
        Declaration::Type(..) => None,
    };
    let labels: Vec<Term> = program.declarations.iter().filter_map(label).collect();
    wider_scopes(algebra, &labels.iter().collect::<Vec<_>>()).iter().find_map(|wide| {
        let mut oracle = Oracle::new(wide, wide.wide_universe(), limits);
        program.type_check(algebra, &mut oracle, dialect).ok()
    })
}
