//! Type-checking a user's program with the engine's answers, and running it.

use crate::retry::wider_scopes;
use eacheck_algebra::{Algebra, Problem, Term};
use eacheck_calculus::{Dialect, Effect, Machine, Outcome, Program, Step, TypeError, Typing};
use eacheck_engine::{Depth, Limits, Oracle};

/// A well-typed program and its run.
#[derive(Debug)]
pub struct Execution<'a> {
    pub typing: Typing<'a>,
    pub outcome: Outcome,
    pub trace: Vec<Step>,
    /// What it uses and the language lacks. No verdict covers it then.
    pub outside: Option<String>,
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
    let written = algebra;
    let algebra = &written.including(&program.terms(written)).with_sublabels(&sublabels);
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
    Ok(Execution { outside: outside_language(program, &typing, written), typing, outcome, trace })
}

/// An instance of a polymorphic function may have labels that the program does not write.
fn outside_language(program: &Program, typing: &Typing, algebra: &Algebra) -> Option<String> {
    let mut effects = typing.all_facts().into_iter().flat_map(|fact| [&fact.part, &fact.whole]);
    let in_typing = || effects.find_map(|effect| algebra.outside_language(effect));
    program.outside_language(algebra).or_else(in_typing)
}

fn typing<'a>(
    program: &'a Program,
    algebra: &Algebra,
    dialect: Dialect,
    limits: &Limits,
) -> Result<Typing<'a>, TypeError> {
    let labels: Vec<Term> = program.effects().map(Effect::label).collect();
    let own = &algebra.declaring(&labels);
    let mut oracle = Oracle::beyond_scope(own, limits);
    oracle.set_depth(Depth::Thorough);
    // Its facts may be derived through labels that neither the scope nor the program has.
    let over = |wide: Algebra| {
        program.type_check(own, &mut Oracle::new(&wide, wide.wide_universe(), limits), dialect).ok()
    };
    match program.type_check(own, &mut oracle, dialect) {
        Err(open @ TypeError::Undecided(_)) => {
            wider_scopes(algebra, &labels, limits).find_map(over).ok_or(open)
        }
        settled => settled,
    }
}
