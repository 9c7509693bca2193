//! `eacheck translate`

use super::run::diagnose_typing;
use crate::arguments::Translate;
use crate::round::Round;
use crate::status::{Outcome, Status};
use crate::{inputs, output, saving};
use eacheck::{Algebra, Options};
use eacheck_algebra::Diagnostic;
use eacheck_report::Format;
use std::time::Duration;

/// The paper translates well-typed programs, so one that is ill-typed is not printed.
pub fn translate(arguments: &Translate) -> Outcome {
    let language = arguments.program.language().ok_or_else(|| {
        Diagnostic::unplaced(format!(
            "the language of {} is not known",
            arguments.program.path.display()
        ))
        .hint("pass --from eff, links or koka, or give the file that ending")
    })?;
    let round = Round::only(Duration::MAX);
    let (program, target) =
        (inputs::program(&arguments.program, &round)?, arguments.output.as_deref());
    saving::spare_inputs("--output", target)?;
    let algebra = Algebra::bundled(language.algebra())?;
    let status = diagnose_typing(&algebra.run(&program.clone().steps(0), &Options::new())?);
    if status != Status::No {
        output::deliver(&algebra.translate(&program)?, Format::Text, target, &round)?;
    }
    Ok(status)
}
