//! Type-checking and running a program.

use crate::algebra::Algebra;
use crate::error::{Error, Problem};
use crate::options::Options;
use crate::sources;
use eacheck_algebra::{Diagnostic, Diagnostics, Notation, Origin, Source, limit};
use eacheck_calculus::{self as calculus, Dialect, Machine, TypeError};
use eacheck_check::{Execution, execute};
use eacheck_translate::{Language, translate};
use std::path::Path;
use std::sync::Arc;

/// The text of a program, and how to run it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Program {
    source: Arc<Source>,
    language: Option<Language>,
    dialect: Dialect,
    steps: Option<usize>,
}

/// How a run ends.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Outcome {
    /// With this value.
    Value(String),
    /// The program is well typed, and yet no rule leads on.
    Stuck(Problem),
    /// It has no typing, and was not run.
    IllTyped(Problem),
    /// A typing was neither found nor ruled out, which has a place; or the run was stopped.
    Unknown(Problem),
}

impl Program {
    /// A program of the paper's calculus. It is read when it is run.
    pub fn new(text: &str) -> Program {
        Program::from_source(Source::new(Origin::Text("program".into()), text))
    }

    /// The program in a file, in the language that its ending names.
    pub fn load(path: impl AsRef<Path>) -> Result<Program, Error> {
        let path = path.as_ref();
        let source = sources::read(Origin::File(path.into())).map_err(Error::input)?;
        let language = path.extension().and_then(|ending| Language::named(ending.to_str()?));
        Ok(Program { language, ..Program::from_source(source) })
    }

    #[doc(hidden)]
    pub fn from_source(source: Arc<Source>) -> Program {
        Program { source, language: None, dialect: Dialect::default(), steps: None }
    }

    /// The core calculus that it is written in, or `None` for the paper's.
    pub fn language(self, language: impl Into<Option<Language>>) -> Program {
        Program { language: language.into(), ..self }
    }

    /// Whether handlers are found by label name alone.
    pub fn erased(self, erased: bool) -> Program {
        Program { dialect: Dialect { erased, ..self.dialect }, ..self }
    }

    /// Whether handlers are shallow.
    pub fn shallow(self, shallow: bool) -> Program {
        Program { dialect: Dialect { shallow, ..self.dialect }, ..self }
    }

    /// After how many steps of the machine to give up, or `None` for the default.
    pub fn steps(self, steps: impl Into<Option<usize>>) -> Program {
        Program { steps: steps.into(), ..self }
    }

    fn read(&self, notation: &Notation) -> Result<calculus::Program, Error> {
        let program = match self.language {
            Some(language) => translate(&self.source.text, language),
            None => calculus::Program::parse(&self.source.text, notation),
        };
        program.map_err(|problems| {
            Error::input(Diagnostics(
                problems.into_iter().map(|problem| problem.in_source(&self.source)).collect(),
            ))
        })
    }

    fn outcome(&self, result: &Result<Execution, TypeError>) -> Outcome {
        let placed = |problem: eacheck_algebra::Problem| problem.in_source(&self.source);
        match result.as_ref().map(|execution| execution.outcome.clone()).map_err(TypeError::clone) {
            Ok(calculus::Outcome::Value(value)) => Outcome::Value(value),
            Ok(calculus::Outcome::Stuck(stuck)) => Outcome::Stuck(Problem(placed(
                eacheck_algebra::Problem::new(stuck.reason, stuck.place),
            ))),
            Ok(calculus::Outcome::Unknown(why)) => {
                Outcome::Unknown(Problem(Diagnostic::unplaced(why)))
            }
            Err(TypeError::IllTyped(problem)) => Outcome::IllTyped(Problem(placed(problem))),
            Err(TypeError::Undecided(problem)) => {
                Outcome::Unknown(Problem(placed(problem).into_warning()))
            }
        }
    }
}

impl Algebra {
    /// Type-checks `program` at the empty effect under this algebra, and then runs it.
    ///
    /// ```
    /// use eacheck::{Algebra, Options, Outcome, Program};
    ///
    /// let program = Program::new(
    ///     "effect Exc { raise : Unit => Unit }
    ///      handle[Exc] lift[Exc] (raise[Exc] ()) with { return x -> x; raise p k -> () }",
    /// );
    /// let under = |name| Algebra::bundled(name)?.run(&program, &Options::new());
    /// assert!(matches!(under("set")?, Outcome::Stuck(_)));
    /// assert!(matches!(under("multiset")?, Outcome::IllTyped(_)));
    /// # Ok::<(), eacheck::Error>(())
    /// ```
    pub fn run(&self, program: &Program, options: &Options) -> Result<Outcome, Error> {
        limit::with_deep_stack(|| Ok(self.run_and(program, options, 0, |_| ())?.0))
    }

    /// The outcome, with what `look` makes of the typing and the first `traced` reductions.
    #[doc(hidden)]
    pub fn run_and<T>(
        &self,
        program: &Program,
        options: &Options,
        traced: usize,
        look: impl FnOnce(&Result<Execution, TypeError>) -> T,
    ) -> Result<(Outcome, T), Error> {
        let (algebra, limits) = (&self.file().algebra, options.limits());
        let fuel = program.steps.unwrap_or(Machine::FUEL.saturating_mul(limits.effort()));
        let read = program.read(&algebra.notation)?;
        let result =
            execute(&read, algebra, Machine { dialect: program.dialect, fuel, traced }, &limits);
        Ok((program.outcome(&result), look(&result)))
    }

    /// `program` in the paper's calculus. Its types are not checked.
    ///
    /// ```
    /// use eacheck::{Algebra, Language, Program};
    ///
    /// let program = Program::new("do x <- return 1 in return x + 1").language(Language::Eff);
    /// assert_eq!(Algebra::bundled("set")?.translate(&program)?, "let x = 1 in\nx + 1\n");
    /// # Ok::<(), eacheck::Error>(())
    /// ```
    pub fn translate(&self, program: &Program) -> Result<String, Error> {
        let notation = &self.file().algebra.notation;
        limit::with_deep_stack(|| Ok(program.read(notation)?.show(notation)))
    }
}
