//! `eacheck test`

use crate::arguments::Test;
use crate::draft::{self, Draft};
use crate::round::Round;
use crate::status::{Outcome, Status, successes};
use crate::work::Work;
use crate::{inputs, output, saving};
use eacheck_algebra::{AlgebraFile, Diagnostic, Editor, Origin, Subject};
use eacheck_check::{Options, check_file};
use eacheck_report::{Checked, Tested};

pub fn test(arguments: &Test, round: &Round) -> Outcome {
    let mut status = Status::Yes;
    let loaded = inputs::load_all(&arguments.paths, arguments.extent.size);
    let total = loaded.len();
    let files = successes(loaded, &mut status);
    let outcomes = Work::start(&arguments.extent, round)?
        .each(&files, |file, options| tested(file, arguments.bless, options));
    if round.is_abandoned() {
        return Ok(Status::Unknown);
    }
    let all = successes(outcomes, &mut status);
    all.iter().for_each(|tested| round.note_verdicts(&tested.checked));
    output::print(&eacheck_report::tests(&all, total - all.len()))?;
    Ok(Status::worst(all.iter().map(status_of)).max(status))
}

fn tested(file: &AlgebraFile, bless: bool, options: Options) -> Outcome<Tested> {
    let checked = Checked::new(file.algebra.clone(), check_file(file, options)?);
    // A verdict that only says the run was cut short is not one to record.
    let is_blessed = bless && options.limits.reached().is_none() && record(file, &checked)?;
    let expect = if is_blessed {
        Subject::all().map(|subject| (subject, checked.report.kind(subject))).collect()
    } else {
        file.expect.clone()
    };
    Ok(Tested { checked, expect, is_blessed })
}

/// Writes the verdicts into the file, and says whether that changed it.
fn record(file: &AlgebraFile, checked: &Checked) -> Outcome<bool> {
    let path = match &file.source.origin {
        Origin::File(path) if !saving::is_stream(path) => path,
        origin => {
            let message = format!("--bless needs a file to write to, and `{origin}` is none");
            let hint = "`eacheck new FILE --from NAME` copies a bundled algebra";
            return Err(Diagnostic::unplaced(message).hint(hint).into());
        }
    };
    let verdicts = || Subject::all().map(|subject| (subject, checked.report.kind(subject)));
    if verdicts().all(|verdict| file.expect.contains(&verdict)) {
        return Ok(false);
    }
    let mut editor = Editor::new(file)?;
    verdicts().for_each(|(subject, verdict)| editor.set_expectation(subject, verdict));
    draft::spare_newer_save(file, path)?;
    saving::replace(path, &Draft::new(&editor, path)?.bytes)?;
    Ok(true)
}

/// A verdict that has become unknown does not contradict what was expected.
fn status_of(tested: &Tested) -> Status {
    let surprise = |subject| Status::of(tested.checked.report.kind(subject)) == Status::Unknown;
    match tested.surprises() {
        _ if tested.expect.is_empty() => Status::No,
        surprises => Status::worst(
            surprises
                .into_iter()
                .map(|(subject, _)| if surprise(subject) { Status::Unknown } else { Status::No }),
        ),
    }
}
