//! `eacheck run`

use crate::arguments::Run;
use crate::round::Round;
use crate::status::{Outcome, Status};
use crate::{inputs, output, saving};
use eacheck::sources;
use eacheck_algebra::Diagnostic;
use eacheck_calculus::{self as calculus, Dialect, Machine, TypeError};
use eacheck_check::{Execution, execute};

/// The most reductions that `--trace` prints.
const TRACED: usize = 100_000;

pub fn run(arguments: &Run, round: &Round) -> Outcome {
    // Both are read before either fails, so that `--watch` knows of both.
    let language = arguments.program.language();
    let file = match (&arguments.algebra, language) {
        (Some(path), _) => inputs::load(path, None),
        (None, Some(language)) => inputs::algebra_of(language),
        (None, None) => {
            let hint =
                "name one, as in `--algebra multiset`; only Eff, Links and Koka have their own";
            return Err(Diagnostic::unplaced("this program needs an --algebra").hint(hint).into());
        }
    };
    let source = sources::read(inputs::origin(&arguments.program.path));
    let (file, source, target) = (file?, source?, arguments.output.as_deref());
    if target.is_some() {
        inputs::note_variant(&file);
    }
    saving::spare_inputs("--output", target)?;
    let program = inputs::program(&source, language, &file.algebra)?;
    let limits = arguments.sequential.start(round);
    let result = execute(&program, &file.algebra, machine(arguments), &limits);
    if round.is_abandoned() {
        return Ok(Status::Unknown);
    }
    match &result {
        Err(TypeError::IllTyped(problem)) => {
            output::diagnose(&problem.clone().in_source(&source).into())
        }
        Err(TypeError::Undecided(problem)) => output::warn(problem.clone().in_source(&source)),
        Ok(_) => {}
    }
    let run = eacheck_report::Run {
        algebra: &file.algebra,
        result: &result,
        with_derivation: arguments.derivation,
        trace_limit: arguments.trace.then_some(TRACED),
    };
    let (status, outcome) = summary(&result);
    round.note_outcome(&source.origin, outcome);
    output::deliver(&eacheck_report::run(&run, arguments.format), arguments.format, target, round)?;
    Ok(status)
}

fn machine(arguments: &Run) -> Machine {
    let effort = arguments.sequential.resources.effort;
    Machine {
        dialect: Dialect { erased: arguments.erased, shallow: arguments.shallow },
        fuel: arguments.steps.unwrap_or(Machine::FUEL.saturating_mul(effort)),
        traced: if arguments.trace { TRACED } else { 0 },
    }
}

fn summary(result: &Result<Execution, TypeError>) -> (Status, String) {
    match result.as_ref().map(|execution| &execution.outcome) {
        Ok(calculus::Outcome::Value(value)) => (Status::Yes, format!("value {value}")),
        Ok(calculus::Outcome::Stuck(_)) => (Status::No, "stuck".into()),
        Err(TypeError::IllTyped(_)) => (Status::No, "ill-typed".into()),
        Ok(calculus::Outcome::Unknown(_)) | Err(TypeError::Undecided(_)) => {
            (Status::Unknown, "unknown".into())
        }
    }
}
