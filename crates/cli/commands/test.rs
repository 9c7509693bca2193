//! `eacheck test`

use crate::arguments::Test;
use crate::draft::{self, Draft};
use crate::round::Round;
use crate::status::{Outcome, Status, successes};
use crate::{inputs, output, saving, work};
use eacheck::{Algebra, Options};
use eacheck_algebra::{Diagnostic, Origin, Subject, VerdictKind};
use eacheck_check::Reply;
use eacheck_file::{AlgebraFile, Editor};
use eacheck_report::{Asked, Checked, Tested};

pub fn test(arguments: &Test, round: &Round) -> Outcome {
    let mut status = Status::Yes;
    let loaded = inputs::algebras(&arguments.paths, round);
    let total = loaded.len();
    let algebras = successes(loaded, &mut status);
    let outcomes = work::each(&arguments.extent.options(round), &algebras, |algebra, options| {
        tested(algebra, arguments.bless, options)
    })?;
    if round.is_abandoned() {
        return Ok(Status::Unknown);
    }
    let all = successes(outcomes, &mut status);
    all.iter().for_each(|tested| round.note_verdicts(&tested.checked));
    all.iter().filter(|it| it.is_blessed).for_each(|it| warn_of_pinned_failures(&it.checked));
    output::print(&eacheck_report::tests(&all, total - all.len()))?;
    Ok(Status::worst(all.iter().map(status_of)).max(status))
}

fn tested(algebra: &Algebra, bless: bool, options: &Options) -> Outcome<Tested> {
    let (file, report) = (algebra.file(), algebra.check(options)?);
    // A verdict that only says the run was cut short is not one to record.
    let is_due = bless && !report.is_cut_short();
    let checked = report.into_checked();
    let is_blessed = is_due && record(file, &checked)?;
    let expect = if is_blessed {
        Subject::all().map(|subject| (subject, checked.report.kind(subject))).collect()
    } else {
        file.expect.clone()
    };
    Ok(Tested { checked, expect, asked: asked(algebra, options)?, is_blessed })
}

fn asked(algebra: &Algebra, options: &Options) -> Outcome<Vec<Asked>> {
    algebra.asking(options, |ask| {
        let one = |(text, expected): &(String, bool)| {
            Ok(Asked { text: text.clone(), expected: *expected, reply: ask(text)? })
        };
        algebra.file().answers.iter().map(one).collect()
    })
}

/// Once such a verdict is expected, `test` passes where `check` fails.
fn warn_of_pinned_failures(Checked { report, .. }: &Checked) {
    for &setting in &report.require {
        let kind = report.kind(Subject::Setting(setting));
        if kind != VerdictKind::Safe {
            let message = format!(
                "{} now expects {setting} to be {kind}, but that setting is required",
                report.file
            );
            output::warn(
                Diagnostic::unplaced(message).hint("`test` will pass, and `check` will not"),
            );
        }
    }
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

/// A verdict or an answer that has become unknown does not contradict what was expected.
fn status_of(tested: &Tested) -> Status {
    if tested.expects_nothing() {
        return Status::No;
    }
    let verdicts = tested
        .surprises()
        .into_iter()
        .map(|(subject, _)| Status::of(tested.checked.report.kind(subject)) == Status::Unknown);
    let answers = tested.wrong_answers().map(|it| matches!(it.reply, Reply::Unknown { .. }));
    Status::worst(
        verdicts.chain(answers).map(|is_open| if is_open { Status::Unknown } else { Status::No }),
    )
}
