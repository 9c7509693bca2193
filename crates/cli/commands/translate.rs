//! `eacheck translate`

use crate::arguments::Translate;
use crate::round::Round;
use crate::status::{Outcome, Status};
use crate::{inputs, output, saving};
use eacheck::sources;
use eacheck_algebra::Diagnostic;
use eacheck_calculus::{Dialect, Machine, TypeError};
use eacheck_check::{Limits, execute};
use eacheck_report::Format;

/// The paper translates well-typed programs, so one that is ill-typed is not printed.
pub fn translate(arguments: &Translate) -> Outcome {
    let language = arguments.program.language().ok_or_else(|| {
        Diagnostic::unplaced(format!(
            "the language of {} is not known",
            arguments.program.path.display()
        ))
        .hint("pass --from eff, links or koka, or give the file that ending")
    })?;
    let source = sources::read(inputs::origin(&arguments.program.path))?;
    let (algebra, target) = (inputs::algebra_of(language)?.algebra, arguments.output.as_deref());
    saving::spare_inputs("--output", target)?;
    let program = inputs::program(&source, Some(language), &algebra)?;
    let no_steps = Machine { fuel: 0, ..Machine::new(Dialect::default()) };
    let status = match execute(&program, &algebra, no_steps, &Limits::default()) {
        Ok(_) => Status::Yes,
        Err(TypeError::Undecided(problem)) => {
            output::warn(problem.in_source(&source));
            Status::Unknown
        }
        Err(TypeError::IllTyped(problem)) => {
            output::diagnose(&problem.in_source(&source).into());
            return Ok(Status::No);
        }
    };
    output::deliver(&program.show(&algebra.notation), Format::Text, target, &Round::only())?;
    Ok(status)
}
