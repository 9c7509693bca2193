//! `eacheck table`

use crate::arguments::Table;
use crate::round::Round;
use crate::status::{Outcome, Status, successes};
use crate::{inputs, output, saving, work};
use eacheck::{Algebra, Options};
use eacheck_algebra::{Answer, Subject, VerdictKind};
use eacheck_check::{Row, compare};
use eacheck_report::Checked;

/// The rows of the paper's Table 2.
const TABLE_2: [&str; 4] = ["set", "multiset", "simple-row", "scoped-row"];

/// An algebra, and the variant that it names.
struct Entry {
    algebra: Algebra,
    /// It is used over the algebra's scope, so the warnings about its own are not shown.
    erasable: Option<Algebra>,
}

pub fn table(arguments: &Table) -> Outcome {
    let (format, target) = (arguments.format(), arguments.output.as_deref());
    let mut status = Status::Yes;
    let round = Round::only(arguments.extent.resources.timeout);
    let entries = successes(entries(arguments, &round), &mut status);
    saving::spare_inputs("--output", target)?;
    let outcomes = work::each(&arguments.extent.options(&round), &entries, |entry, options| {
        let checked = super::check::checked(&entry.algebra, format, options)?;
        Ok((row(entry, &checked, options)?, checked))
    })?;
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

fn row(entry: &Entry, Checked { report, .. }: &Checked, options: &Options) -> Outcome<Row> {
    let algebra = entry.algebra.sized(options)?.algebra;
    let erasable = entry.erasable.as_ref().map(|variant| &variant.file().algebra);
    Ok(options
        .working(&algebra, |options| compare(&algebra, report.clone(), erasable, options))??)
}

fn entries(arguments: &Table, round: &Round) -> Vec<Outcome<Entry>> {
    let algebras = match arguments.paths.is_empty() {
        true => TABLE_2.into_iter().map(|name| Ok(Algebra::bundled(name)?)).collect(),
        false => inputs::algebras(&arguments.paths, round),
    };
    let entry = |algebra: Outcome<Algebra>| {
        let algebra = algebra?;
        Ok(Entry { erasable: inputs::variant(&algebra, round)?, algebra })
    };
    let mut entries: Vec<Outcome<Entry>> = algebras.into_iter().map(entry).collect();
    if arguments.paths.is_empty() && arguments.conditions {
        let variants: Vec<_> =
            entries.iter().flatten().filter_map(|entry| entry.erasable.clone()).collect();
        entries.extend(variants.into_iter().map(|algebra| Ok(Entry { algebra, erasable: None })));
    }
    entries
}
