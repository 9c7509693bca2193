//! `eacheck repair`

use crate::arguments::Repair;
use crate::draft::{self, Draft};
use crate::round::Round;
use crate::status::{Outcome, Status};
use crate::{inputs, output, saving, work};
use eacheck::{Algebra, Options};
use eacheck_algebra::Answer;
use eacheck_check::{self as check, Repairs};
use eacheck_file::{AlgebraFile, Editor};
use std::path::Path;

pub fn repair(arguments: &Repair) -> Outcome {
    let round = Round::only(arguments.extent.resources.timeout);
    let algebra = inputs::algebra(&arguments.path, &round)?;
    let (file, target) = (algebra.file(), arguments.output.as_deref());
    let is_in_place =
        |path| saving::is_input(path, &file.source.origin) && !saving::is_stream(path);
    if !target.is_none_or(is_in_place) {
        inputs::note_variant(&algebra, &round);
        saving::spare_inputs("--output", target)?;
    }
    let search = |algebra: &Algebra, options: &Options| algebra.repairs(arguments.setting, options);
    let options = arguments.extent.options(&round);
    let repairs = work::each(&options, std::slice::from_ref(&algebra), search)?.swap_remove(0)?;
    let (best, status) = match &repairs {
        Repairs::Found { best, is_proved: true, .. } => (&best[..], Status::Yes),
        Repairs::Found { best, .. } => (&best[..], Status::Unknown),
        Repairs::AlreadySafe { .. } => (&[][..], Status::Yes),
        Repairs::NoneFound { .. } => (&[][..], Status::No),
        Repairs::Unknown { .. } => (&[][..], Status::Unknown),
    };
    let edited = best.iter().map(|repair| Ok(repair.applied_to(file)?.text()));
    let texts: Vec<String> =
        std::iter::once(Ok(Editor::new(file)?.text())).chain(edited).collect::<Outcome<_>>()?;
    output::print(&eacheck_report::repairs(
        &file.algebra.name,
        arguments.setting,
        &repairs,
        &texts,
        arguments.format.format,
    ))?;
    match (target, best.first().filter(|_| status == Status::Yes)) {
        (Some(path), Some(repair)) => write(&algebra, repair, path, &options, &round)?,
        (Some(path), None) => say_unwritten(path, &round),
        (None, _) => {}
    }
    Ok(status)
}

fn say_unwritten(path: &Path, round: &Round) {
    let why = if round.is_interrupted() { "Interrupted: the result is partial, and " } else { "" };
    output::remark(&format!("{why}{} was not written.", path.display()));
}

fn write(
    algebra: &Algebra,
    repair: &check::Repair,
    path: &Path,
    options: &Options,
    round: &Round,
) -> Outcome<()> {
    let file = algebra.file();
    let mut editor = repair.applied_to(file)?;
    for &(subject, expected) in &file.expect {
        let verdict = repair.report.kind(subject);
        editor
            .set_expectation(subject, if expected.is_met_by(verdict) { expected } else { verdict });
    }
    draft::move_links(&mut editor, file, path);
    let keeps_variant = keeps_variant(algebra, repair, &Draft::new(&editor, path)?, options)?;
    if keeps_variant == Answer::No {
        editor.set_erasable(None);
    }
    if round.is_interrupted() {
        say_unwritten(path, round);
        return Ok(());
    }
    draft::spare_newer_save(file, path)?;
    saving::replace(path, &Draft::new(&editor, path)?.bytes)?;
    output::remark(&format!("Wrote repair 1 to {}.", path.display()));
    let link = file.erasable.as_ref().map_or("", |link| link.as_str());
    match keeps_variant {
        Answer::Yes(()) => {}
        Answer::No => output::remark(&format!("Removed `erasable`: {link} is no variant of it.")),
        Answer::Unknown => {
            output::remark(&format!("It is unknown whether {link} is still a variant of it."))
        }
    }
    Ok(())
}

/// Whether `erasable` is still right.
fn keeps_variant(
    original: &Algebra,
    repair: &check::Repair,
    draft: &Draft,
    options: &Options,
) -> Outcome<Answer> {
    let Some(link) = &draft.file.erasable else { return Ok(Answer::Yes(())) };
    // A variant that did not load before is none of the repair's doing.
    if original.erasable().is_err() {
        return Ok(Answer::Unknown);
    }
    // It may extend the very file that is rewritten, so it is read as it will be.
    let source = link.resolve(draft).ok();
    let Some(variant) = source.and_then(|source| AlgebraFile::load(&source, draft).ok()) else {
        return Ok(Answer::No);
    };
    let mut repaired = draft.file.algebra.clone();
    repaired.scope = original.sized(options)?.algebra.scope;
    let repaired = repair.report.widened(&repaired).unwrap_or(repaired);
    Ok(options.working(&repaired, |options| {
        check::has_variant(&repaired, &variant.algebra, options.limits)
    })?)
}
