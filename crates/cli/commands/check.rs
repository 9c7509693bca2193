//! `eacheck check`

use crate::arguments::Check;
use crate::status::{Outcome, Status, successes};
use crate::work::Work;
use crate::{inputs, output};
use eacheck_algebra::{AlgebraFile, Subject};
use eacheck_check::{Options, check_file, pictures};
use eacheck_report::{Checked, Format, program_files};
use std::collections::HashSet;
use std::path::Path;

pub fn check(arguments: &Check) -> Outcome {
    let (format, target) =
        (arguments.destination.format(), arguments.destination.output.as_deref());
    let mut status = Status::Yes;
    let mut files =
        successes(inputs::load_all(&arguments.paths, arguments.extent.size), &mut status);
    output::spare_inputs(target, files.iter().map(|file| &file.source.origin))?;
    files.iter_mut().for_each(|file| file.require.extend(&arguments.require));
    let outcomes = Work::start(&arguments.extent)?
        .each(&files, |file, options| checked(file, format, options));
    let mut all = successes(outcomes, &mut status);
    if let Some(folder) = &arguments.save_programs {
        successes([save_programs(&mut all, folder)], &mut status);
    }
    if !all.is_empty() {
        output::deliver(&eacheck_report::reports(&all, format, arguments.verbose), target)?;
    }
    let required = all.iter().flat_map(|Checked { report, .. }| {
        report.require.iter().map(|&it| report.kind(Subject::Setting(it)))
    });
    Ok(Status::worst(required.map(Status::of)).max(status))
}

/// A report, with what `format` needs beside it.
pub(super) fn checked(file: &AlgebraFile, format: Format, options: Options) -> Outcome<Checked> {
    let mut checked = Checked::new(file.algebra.clone(), check_file(file, options)?);
    if format == Format::Html && options.limits.reached().is_none() {
        checked.pictures = pictures(&checked.algebra, &checked.report, options.limits);
    }
    Ok(checked)
}

fn save_programs(all: &mut [Checked], folder: &Path) -> Outcome<()> {
    std::fs::create_dir_all(folder).map_err(|error| output::cannot_write(folder, &error))?;
    let mut taken = HashSet::new();
    for checked in all {
        let stem = Path::new(&checked.report.file)
            .file_stem()
            .filter(|it| *it != "-")
            .map_or("stuck".into(), |it| it.to_string_lossy());
        let mut stems =
            std::iter::once(stem.to_string()).chain((2..).map(|number| format!("{stem}{number}")));
        let prefix = folder
            .join(stems.find(|it| taken.insert(it.clone())).unwrap_or_default())
            .display()
            .to_string();
        for (path, program) in program_files(&checked.report, &prefix) {
            output::replace(Path::new(&path), program.as_bytes())?;
        }
        checked.saved_as = Some(prefix);
    }
    Ok(())
}
