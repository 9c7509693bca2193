//! `eacheck run`

use crate::arguments::Run;
use crate::status::{Outcome, Status};
use crate::{inputs, output};
use eacheck::sources;
use eacheck_algebra::Diagnostics;
use eacheck_calculus::{self as calculus, Dialect, Machine, Program, TypeError};
use eacheck_check::execute;

/// The most reductions that `--trace` prints.
const TRACED: usize = 100_000;

pub fn run(arguments: &Run) -> Outcome {
    let file = inputs::load(&arguments.algebra, None)?;
    let source = sources::read(inputs::origin(&arguments.program))?;
    output::spare_inputs(arguments.output.as_deref(), [&source.origin, &file.source.origin])?;
    let program = Program::parse(&source.text, &file.algebra.notation).map_err(|problems| {
        Diagnostics(problems.into_iter().map(|it| it.in_source(&source)).collect())
    })?;
    let trace_limit = arguments.trace.then_some(TRACED);
    let dialect = Dialect { erased: arguments.erased, shallow: arguments.shallow };
    let fuel = arguments.steps.unwrap_or(Machine::FUEL.saturating_mul(arguments.resources.effort));
    let machine = Machine { dialect, fuel, traced: trace_limit.unwrap_or(0) };
    let result =
        execute(&program, &file.algebra, machine, &arguments.resources.limits(Default::default()));
    match &result {
        Err(TypeError::IllTyped(problem)) => {
            output::diagnose(&problem.clone().in_source(&source).into())
        }
        Err(TypeError::Undecided(problem)) => {
            output::diagnose(&problem.clone().in_source(&source).into_warning().into())
        }
        Ok(_) => {}
    }
    let run = eacheck_report::Run {
        algebra: &file.algebra,
        result: &result,
        with_derivation: arguments.derivation,
        trace_limit,
    };
    output::deliver(&eacheck_report::run(&run, arguments.format), arguments.output.as_deref())?;
    Ok(match result.map(|execution| execution.outcome) {
        Ok(calculus::Outcome::Value(_)) => Status::Yes,
        Ok(calculus::Outcome::Stuck(_)) | Err(TypeError::IllTyped(_)) => Status::No,
        Ok(calculus::Outcome::Unknown(_)) | Err(TypeError::Undecided(_)) => Status::Unknown,
    })
}
