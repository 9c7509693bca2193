//! `eacheck repair`

use crate::arguments::Repair;
use crate::draft::{self, Draft};
use crate::round::Round;
use crate::status::{Outcome, Status};
use crate::work::Work;
use crate::{inputs, output, saving};
use eacheck_algebra::{AlgebraFile, Answer, Editor};
use eacheck_check::{self as check, Repairs};
use std::path::Path;

pub fn repair(arguments: &Repair) -> Outcome {
    let file = inputs::load(&arguments.path, arguments.extent.size)?;
    let target = arguments.output.as_deref();
    let is_in_place =
        |path| saving::is_input(path, &file.source.origin) && !saving::is_stream(path);
    if !target.is_none_or(is_in_place) {
        inputs::note_variant(&file);
        saving::spare_inputs("--output", target)?;
    }
    let search = |file: &AlgebraFile, options: check::Options| {
        check::repair(&file.algebra, arguments.setting, options)
    };
    let round = Round::only();
    let work = Work::start(&arguments.extent, &round)?;
    let repairs = work.each(std::slice::from_ref(&file), search).swap_remove(0)?;
    let (best, status) = match &repairs {
        Repairs::Found { best, .. } => (&best[..], Status::Yes),
        Repairs::AlreadySafe => (&[][..], Status::Yes),
        Repairs::NoneFound { .. } => (&[][..], Status::No),
        Repairs::Unknown { .. } => (&[][..], Status::Unknown),
    };
    let edited = best.iter().map(|repair| Ok(repair.applied_to(&file)?.text()));
    let texts: Vec<String> =
        std::iter::once(Ok(Editor::new(&file)?.text())).chain(edited).collect::<Outcome<_>>()?;
    output::print(&eacheck_report::repairs(
        &file.algebra.name,
        arguments.setting,
        &repairs,
        &texts,
        arguments.format.format,
    ))?;
    match (target, best.first()) {
        (Some(path), Some(repair)) => write(&file, repair, path, &work, &round)?,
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
    file: &AlgebraFile,
    repair: &check::Repair,
    path: &Path,
    work: &Work,
    round: &Round,
) -> Outcome<()> {
    let mut editor = repair.applied_to(file)?;
    for &(subject, expected) in &file.expect {
        let verdict = repair.report.kind(subject);
        editor
            .set_expectation(subject, if expected.is_met_by(verdict) { expected } else { verdict });
    }
    draft::move_links(&mut editor, file, path);
    let keeps_variant = keeps_variant(file, repair, &Draft::new(&editor, path)?, work);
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
fn keeps_variant(file: &AlgebraFile, repair: &check::Repair, draft: &Draft, work: &Work) -> Answer {
    let Some(link) = &draft.file.erasable else { return Answer::Yes(()) };
    // A variant that did not load before is none of the repair's doing.
    if inputs::variant(file).is_err() {
        return Answer::Unknown;
    }
    // It may extend the very file that is rewritten, so it is read as it will be.
    let source = link.resolve(draft).ok();
    let Some(variant) = source.and_then(|source| AlgebraFile::load(&source, draft).ok()) else {
        return Answer::No;
    };
    let mut repaired = draft.file.algebra.clone();
    repaired.scope = file.algebra.scope.clone();
    let repaired = repair.report.widened(&repaired).unwrap_or(repaired);
    check::has_variant(&repaired, &variant.algebra, &work.limits())
}
