//! `eacheck check`

use crate::arguments::{Check, Document};
use crate::round::Round;
use crate::status::{Outcome, Status, successes};
use crate::{inputs, output, saving, work};
use eacheck::{Algebra, Options};
use eacheck_algebra::{Diagnostic, Subject};
use eacheck_check::pictures;
use eacheck_report::{Checked, Format, program_files};
use std::collections::HashSet;
use std::path::Path;

pub fn check(arguments: &Check, round: &Round) -> Outcome {
    let (document, target) = (arguments.document(), arguments.output.as_deref());
    let format = match document {
        Document::Report(format) => format,
        Document::Coq => Format::Text,
    };
    let mut status = Status::Yes;
    let loaded = inputs::algebras(&arguments.paths, round);
    let total = loaded.len();
    let algebras = successes(loaded, &mut status);
    if target.is_some() || arguments.save_programs.is_some() {
        algebras.iter().for_each(|algebra| inputs::note_variant(algebra, round));
    }
    saving::spare_inputs("--output", target)?;
    let outcomes = work::each(&arguments.extent.options(round), &algebras, |algebra, options| {
        checked(algebra, format, options)
    })?;
    if round.is_abandoned() {
        return Ok(Status::Unknown);
    }
    let mut all = successes(outcomes, &mut status);
    for checked in &mut all {
        let required = &mut checked.report.require;
        required.extend(&arguments.require);
        required.sort();
        required.dedup();
        round.note_verdicts(checked);
    }
    if let Some(folder) = &arguments.save_programs {
        successes([save_programs(&mut all, folder, round)], &mut status);
    }
    if !all.is_empty() {
        let text = match document {
            Document::Report(Format::Text) if total > 1 => {
                let reports = eacheck_report::reports(&all, format, arguments.verbose);
                reports + &eacheck_report::tally(&all, total - all.len())
            }
            Document::Report(format) => eacheck_report::reports(&all, format, arguments.verbose),
            Document::Coq => for_coq(&all, target)?,
        };
        output::deliver(&text, format, target, round)?;
    }
    let required = all.iter().flat_map(|Checked { report, .. }| {
        report.require.iter().map(|&setting| report.kind(Subject::Setting(setting)))
    });
    Ok(Status::worst(required.map(Status::of)).max(status))
}

fn for_coq(all: &[Checked], target: Option<&Path>) -> Result<String, Diagnostic> {
    let file = target.filter(|path| path.extension().is_some_and(|ending| ending == "v"));
    let stem = file.and_then(|path| path.file_stem()?.to_str());
    if let Some(better) = stem.and_then(eacheck_coq::better_file_stem) {
        let warning = Diagnostic::unplaced("coqc takes only a file whose name is one word of Coq");
        output::warn(warning.hint(format!("call it {better}.v")));
    }
    let hint = "the conditions in Coq have the scope's labels alone; list those that are missing in [scope], or use fewer";
    let reports: Vec<_> = all.iter().map(|checked| (&checked.algebra, &checked.report)).collect();
    let export =
        eacheck_coq::export(&reports).map_err(|why| Diagnostic::unplaced(why.0).hint(hint))?;
    for omission in export.omissions {
        output::warn(Diagnostic::unplaced(omission).hint(hint));
    }
    Ok(export.text)
}

/// A report, with what `format` needs beside it.
pub(super) fn checked(algebra: &Algebra, format: Format, options: &Options) -> Outcome<Checked> {
    let report = algebra.check(options)?;
    let has_pictures = format == Format::Html && !report.is_cut_short();
    let mut checked = report.into_checked();
    if has_pictures {
        let Checked { algebra, report, .. } = &checked;
        checked.pictures =
            options.working(algebra, |options| pictures(algebra, report, options.limits))?;
    }
    Ok(checked)
}

fn save_programs(all: &mut [Checked], folder: &Path, round: &Round) -> Outcome<()> {
    if round.is_interrupted() {
        output::remark(&format!("Interrupted: no program was saved in {}.", folder.display()));
        return Ok(());
    }
    let prefixes = prefixes(all, folder);
    let programs = all
        .iter()
        .zip(&prefixes)
        .flat_map(|(checked, prefix)| program_files(&checked.report, prefix));
    let programs: Vec<_> = programs.collect();
    // Only once the folder is there does a path such as `new/..` lead anywhere.
    std::fs::create_dir_all(folder).map_err(|error| saving::cannot_write(folder, &error))?;
    for (path, _) in &programs {
        saving::spare_inputs("--save-programs", Some(Path::new(path)))?;
    }
    for (path, program) in &programs {
        saving::replace(Path::new(path), program.as_bytes())?;
    }
    all.iter_mut().zip(prefixes).for_each(|(checked, prefix)| checked.saved_as = Some(prefix));
    Ok(())
}

/// What the paths of each report's programs start with. No two are the same.
fn prefixes(all: &[Checked], folder: &Path) -> Vec<String> {
    let mut taken = HashSet::new();
    let prefix = |checked: &Checked| {
        let stem = Path::new(&checked.report.file).file_stem().filter(|stem| *stem != "-");
        let stem = stem.map_or("stuck".into(), |stem| stem.to_string_lossy());
        let mut stems =
            std::iter::once(stem.to_string()).chain((2..).map(|number| format!("{stem}{number}")));
        let free = stems.find(|stem| taken.insert(stem.clone())).unwrap_or_default();
        folder.join(free).display().to_string()
    };
    all.iter().map(prefix).collect()
}
