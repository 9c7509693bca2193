//! `eacheck repair`

use crate::arguments::Repair;
use crate::status::{Outcome, Status};
use crate::work::Work;
use crate::{inputs, output};
use eacheck::sources::Files;
use eacheck_algebra::{AlgebraFile, Editor, Origin, Reference};
use eacheck_check::{self as check, Repairs};
use std::path::{Component, Path, PathBuf};

pub fn repair(arguments: &Repair) -> Outcome {
    let file = inputs::load(&arguments.path, arguments.extent.size)?;
    let search = |file: &AlgebraFile, options: check::Options| {
        check::repair(&file.algebra, arguments.setting, options)
    };
    let repairs =
        Work::start(&arguments.extent)?.each(std::slice::from_ref(&file), search).swap_remove(0)?;
    let (best, status) = match &repairs {
        Repairs::Found { best, .. } => (&best[..], Status::Yes),
        Repairs::AlreadySafe => (&[][..], Status::Yes),
        Repairs::NoneFound { .. } => (&[][..], Status::No),
        Repairs::Unknown { .. } => (&[][..], Status::Unknown),
    };
    let edited = best.iter().map(|repair| Ok(with_repair(&file, repair)?.text()));
    let texts: Vec<String> =
        std::iter::once(Ok(Editor::new(&file)?.text())).chain(edited).collect::<Outcome<_>>()?;
    output::print(&eacheck_report::repairs(
        &file.algebra.name,
        arguments.setting,
        &repairs,
        &texts,
        arguments.format.format,
    ))?;
    match (&arguments.output, best.first()) {
        (Some(path), Some(repair)) => write(&file, repair, path)?,
        (Some(path), None) => output::remark(&format!("{} was not written.", path.display())),
        (None, _) => {}
    }
    Ok(status)
}

fn with_repair<'a>(file: &'a AlgebraFile, repair: &check::Repair) -> Outcome<Editor<'a>> {
    let mut editor = Editor::new(file)?;
    repair.edits.iter().for_each(|(name, rule)| editor.set_rule(name, rule.as_deref()));
    Ok(editor)
}

fn write(file: &AlgebraFile, repair: &check::Repair, path: &Path) -> Outcome<()> {
    let mut editor = with_repair(file, repair)?;
    for &(subject, expected) in &file.expect {
        let verdict = repair.report.kind(subject);
        editor
            .set_expectation(subject, if expected.is_met_by(verdict) { expected } else { verdict });
    }
    for (key, reference) in [("extends", &file.extends), ("erasable", &file.erasable)] {
        if let Some(moved) =
            reference.as_ref().and_then(|it| as_seen_from(output::folder_of(path), it))
        {
            editor.set_key(key, &moved);
        }
    }
    output::replace(path, &editor.bytes())?;
    output::remark(&format!("Wrote repair 1 to {}.", path.display()));
    Ok(())
}

/// How a file in `folder` must write a reference, if that is not how it is written now.
fn as_seen_from(folder: &Path, reference: &Reference) -> Option<String> {
    let moved = match &reference.resolve(&Files).ok()?.origin {
        Origin::File(target) => {
            let (folder, target) = (folder.canonicalize().ok()?, target.canonicalize().ok()?);
            (folder.join(reference.as_str()).canonicalize().ok() != Some(target.clone()))
                .then_some(())?;
            let shared = folder
                .components()
                .zip(target.components())
                .take_while(|(one, other)| one == other)
                .count();
            let up = folder.components().skip(shared).map(|_| Component::ParentDir);
            up.chain(target.components().skip(shared)).collect::<PathBuf>().display().to_string()
        }
        other => other.to_string(),
    };
    Some(moved).filter(|it| it != reference.as_str())
}
