//! `eacheck run`

use crate::arguments::Run;
use crate::round::Round;
use crate::status::{Outcome, Status};
use crate::{inputs, output, saving};
use eacheck::{Algebra, Outcome as Ending};
use eacheck_algebra::Diagnostic;

/// The most reductions that `--trace` prints.
const TRACED: usize = 100_000;

pub fn run(arguments: &Run, round: &Round) -> Outcome {
    // Both are read before either fails, so that `--watch` knows of both.
    let (algebra, program) =
        (algebra(arguments, round), inputs::program(&arguments.program, round));
    let (algebra, program, target) = (algebra?, program?, arguments.output.as_deref());
    if target.is_some() {
        inputs::note_variant(&algebra, round);
    }
    saving::spare_inputs("--output", target)?;
    let program =
        program.erased(arguments.erased).shallow(arguments.shallow).steps(arguments.steps);
    let (options, trace_limit) =
        (arguments.sequential.options(round), arguments.trace.then_some(TRACED));
    let (ending, (text, note)) =
        algebra.run_and(&program, &options, trace_limit.unwrap_or(0), |result| {
            let (algebra, with_derivation) = (&algebra.file().algebra, arguments.derivation);
            let run = eacheck_report::Run { algebra, result, with_derivation, trace_limit };
            (eacheck_report::run(&run, arguments.format), run.note())
        })?;
    if round.is_abandoned() {
        return Ok(Status::Unknown);
    }
    diagnose_typing(&ending);
    if let Some(note) = note {
        output::remark(&format!("note: {note}"));
    }
    let (status, summary) = match ending {
        Ending::Value(value) => (Status::Yes, format!("value {value}")),
        Ending::Stuck(_) => (Status::No, "stuck".into()),
        Ending::IllTyped(_) => (Status::No, "ill-typed".into()),
        _ => (Status::Unknown, "unknown".into()),
    };
    round.note_outcome(&inputs::origin(&arguments.program.path), summary);
    output::deliver(&text, arguments.format, target, round)?;
    Ok(status)
}

fn algebra(arguments: &Run, round: &Round) -> Outcome<Algebra> {
    match (&arguments.algebra, arguments.program.language()) {
        (Some(path), _) => inputs::algebra(path, round),
        (None, Some(language)) => Ok(Algebra::bundled(language.algebra())?),
        (None, None) => {
            let hint =
                "name one, as in `--algebra multiset`; only Eff, Links and Koka have their own";
            Err(Diagnostic::unplaced("this program needs an --algebra").hint(hint).into())
        }
    }
}

/// Points at the place where no typing was found, and gives the status for that.
pub(super) fn diagnose_typing(ending: &Ending) -> Status {
    let (problem, status) = match ending {
        Ending::IllTyped(problem) => (problem, Status::No),
        Ending::Unknown(problem) if problem.place().is_some() => (problem, Status::Unknown),
        _ => return Status::Yes,
    };
    output::diagnose(&problem.diagnostic().into());
    status
}
