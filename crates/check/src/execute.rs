//! Type-checking a user's program with the engine's answers, and running it.

use eacheck_algebra::{Algebra, Problem};
use eacheck_calculus::{Machine, Outcome, Program, Step, TypeError, Typing};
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
    let mut oracle = Oracle::beyond_scope(algebra, limits);
    oracle.set_depth(Depth::Thorough);
    let typing = program.type_check(algebra, &mut oracle, machine.dialect);
    let typing = typing.map_err(|error| match (error, limits.reached()) {
        (TypeError::Undecided(problem), Some(stop)) => {
            TypeError::Undecided(Problem::new(stop.to_string(), problem.span))
        }
        (error, _) => error,
    })?;
    let (outcome, trace) =
        machine.run_until(program, algebra, &|| limits.check().err().map(|stop| stop.to_string()));
    Ok(Execution { typing, outcome, trace })
}
