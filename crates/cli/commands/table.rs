//! `eacheck table`

use crate::arguments::Table;
use crate::round::Round;
use crate::status::{Outcome, Status, successes};
use crate::work::Work;
use crate::{inputs, output, saving};
use eacheck_algebra::{AlgebraFile, Answer, Subject, VerdictKind};
use eacheck_check::{Row, compare};

/// The rows of the paper's Table 2.
const TABLE_2: [&str; 4] = ["set", "multiset", "simple-row", "scoped-row"];

/// An algebra, and the variant that it names.
struct Entry {
    file: AlgebraFile,
    erasable: Option<AlgebraFile>,
}

impl AsRef<AlgebraFile> for Entry {
    fn as_ref(&self) -> &AlgebraFile {
        &self.file
    }
}

pub fn table(arguments: &Table) -> Outcome {
    let (format, target) = (arguments.format(), arguments.output.as_deref());
    let mut status = Status::Yes;
    let entries = successes(entries(arguments), &mut status);
    saving::spare_inputs("--output", target)?;
    let round = Round::only();
    let outcomes = Work::start(&arguments.extent, &round)?.each(
        &entries,
        |Entry { file, erasable }, options| {
            let checked = super::check::checked(file, format, options)?;
            let erasable = erasable.as_ref().map(|file| &file.algebra);
            Ok((compare(&file.algebra, checked.report.clone(), erasable, options)?, checked))
        },
    );
    let (rows, all): (Vec<_>, Vec<_>) = successes(outcomes, &mut status).into_iter().unzip();
    if !rows.is_empty() {
        let text = eacheck_report::table(&rows, &all, format, arguments.conditions);
        output::deliver(&text, format, target, &round)?;
    }
    let has_unknown = |row: &Row| match arguments.conditions {
        true => Subject::all().any(|subject| row.report.kind(subject) == VerdictKind::Unknown),
        false => row.cells().iter().any(|cell| cell.answer == Answer::Unknown),
    };
    Ok(if rows.iter().any(has_unknown) { status.max(Status::Unknown) } else { status })
}

fn entries(arguments: &Table) -> Vec<Outcome<Entry>> {
    let size = arguments.extent.size;
    let files = match arguments.paths.is_empty() {
        true => TABLE_2.into_iter().map(|name| inputs::bundled(name, size)).collect(),
        false => inputs::load_all(&arguments.paths, size),
    };
    let entry = |file: Outcome<AlgebraFile>| {
        let file = file?;
        Ok(Entry { erasable: inputs::variant(&file)?, file })
    };
    let mut entries: Vec<Outcome<Entry>> = files.into_iter().map(entry).collect();
    if arguments.paths.is_empty() && arguments.conditions {
        let variants: Vec<_> =
            entries.iter().flatten().filter_map(|entry| entry.erasable.clone()).collect();
        entries.extend(variants.into_iter().map(|file| Ok(Entry { file, erasable: None })));
    }
    entries
}
