//! Type-checking a user's program with the engine's answers, and running it.

use super::retry::wider_scopes;
use crate::counterexamples::refute::{CLOSED, Refutation, SCOPE_ONLY, are_apart};
use eacheck_algebra::{Algebra, Problem, Term, Universe};
use eacheck_calculus::{
    Answer, Dialect, Effect, Effects, Machine, Outcome, Program, Residuals, Step, TypeError, Typing,
};
use eacheck_engine::{Depth, Limits, Oracle};
use eacheck_evidence::{Conclusion, Labels};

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
    let including = written.including(&program.terms(written));
    let algebra = &limits.heeded_by(&including.with_sublabels(&sublabels));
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
    let problem =
        match program.type_check(own, &mut Noes { oracle: &mut oracle, labels: None }, dialect) {
            Err(TypeError::IllTyped(problem)) if !own.keeps_to_its_labels() => problem,
            Err(open @ TypeError::Undecided(_)) => {
                return wider_scopes(algebra, &labels, limits).find_map(over).ok_or(open);
            }
            // Where no rule brings in a label, a model over some labels is one for all.
            settled => return settled,
        };
    let mut again = |labels| {
        program.type_check(own, &mut Noes { oracle: &mut oracle, labels: Some(labels) }, dialect)
    };
    let open = match again(Labels::Any) {
        Err(open @ TypeError::Undecided(_)) => open,
        Err(TypeError::IllTyped(_)) if own.language.is_closed => {
            return Err(qualified(problem, CLOSED));
        }
        Err(TypeError::IllTyped(_)) => return Err(TypeError::IllTyped(problem)),
        Ok(typing) => return Ok(typing),
    };
    wider_scopes(algebra, &labels, limits).find_map(over).ok_or_else(|| {
        match again(Labels::Scope) {
            Err(TypeError::IllTyped(problem)) => qualified(problem, SCOPE_ONLY),
            _ => open,
        }
    })
}

fn qualified(problem: Problem, reach: &str) -> TypeError {
    TypeError::IllTyped(Problem { message: format!("{}; {reach}", problem.message), ..problem })
}

/// The answers of an oracle, without each no that is not known for `labels`.
struct Noes<'n, 'a> {
    oracle: &'n mut Oracle<'a>,
    /// With none, every no is taken as it is.
    labels: Option<Labels>,
}

impl Noes<'_, '_> {
    fn is_taken(&self, effects: [&Term; 2]) -> bool {
        let is_confined = || self.oracle.algebra().confines(&effects);
        self.labels.is_none_or(|labels| labels == Labels::Scope && is_confined())
    }

    fn has_model(&mut self, conclusion: &Conclusion<Term>) -> bool {
        let (algebra, mut universe) = (self.oracle.algebra(), Universe::default());
        conclusion.effects().into_iter().for_each(|effect| _ = universe.admit(effect));
        let found = self.oracle.refute(conclusion, &universe, Depth::Normal).ok();
        Refutation::new(
            algebra,
            conclusion,
            found.as_ref(),
            &universe,
            Labels::Any,
            self.oracle.limits(),
        )
        .is_ok_and(|refutation| conclusion.is_refuted(algebra, &refutation.proof).is_ok())
    }
}

impl Effects for Noes<'_, '_> {
    fn subeffect(&mut self, part: &Term, whole: &Term) -> Answer<Term> {
        let conclusion = Conclusion::Subeffect { part: part.clone(), whole: whole.clone() };
        match self.oracle.subeffect(part, whole) {
            Answer::No if !self.is_taken([part, whole]) && !self.has_model(&conclusion) => {
                Answer::Unknown
            }
            answer => answer,
        }
    }

    /// No finite model says that there are no others.
    fn residuals(&mut self, part: &Term, whole: &Term) -> Residuals {
        let Residuals { found, is_complete } = Effects::residuals(self.oracle, part, whole);
        Residuals { found, is_complete: is_complete && self.is_taken([part, whole]) }
    }

    fn are_apart(&mut self, one: &Term, other: &Term) -> bool {
        are_apart(self.oracle.algebra(), [one, other], self.oracle.limits())
    }

    fn effort(&self) -> usize {
        self.oracle.effort()
    }
}
