//! A report in words: the settings first, then counterexamples, then what is left open.

mod counterexample;
mod invariant;
mod model;
mod program;
mod proof;
mod result;
mod summary;
mod words;

pub(crate) use counterexample::violation;
pub(crate) use invariant::{proviso, safe_settings};
pub(crate) use model::tables;
pub use program::program_files;
pub(crate) use program::{derivation, trace, unsafe_settings};
pub(crate) use proof::{argument, statement};
pub(crate) use result::{Outcome, advice, reason};
pub(crate) use summary::{Entry, Listing, listings, plain_verdict, verdict};
pub(crate) use words::{calculus, name, quoted};

use crate::block::{Block, Section, Tone, counted, listed, sentence};
use crate::checked::Checked;
use eacheck_algebra::{ScopeDefinition, Subject, VerdictKind};
use eacheck_evidence::{Report, Safety, Standing, Verdict};
use indexmap::IndexMap;
use itertools::Itertools;

/// All but the summary.
pub(crate) fn report(checked: &Checked, verbose: bool) -> Vec<Block> {
    let report = &checked.report;
    let violations = report.verdicts().filter_map(|(property, verdict)| {
        Some(violation(&checked.algebra, property, verdict.counterexample()?, verbose))
    });
    let proofs =
        report.verdicts().filter(|_| verbose).filter_map(|(property, verdict)| match verdict {
            Verdict::Proved { proof, .. } => Some(proof::section(checked, property, proof)),
            _ => None,
        });
    let sections = (safe_settings(checked, verbose).into_iter())
        .chain(unsafe_settings(checked, verbose))
        .chain(violations)
        .chain(open_questions(checked))
        .chain(proofs);
    let description = report.description.iter().filter(|_| verbose).map(Block::paragraph);
    let aside = checked.algebra.dropping_note().filter(|_| !verbose);
    let notes = report.notes.iter().filter(|&note| Some(note) != aside.as_ref());
    let idle = (!checked.algebra.language.has_arguments()).then(|| {
        "no label takes arguments, so uniqueness, erasure and lift-erasure do not apply".to_owned()
    });
    let notes = notes.chain(&idle).map(|note| Block::Paragraph(format!("Note: {note}.")));
    [Block::Title(title(checked))]
        .into_iter()
        .chain(description)
        .chain(added_labels(report))
        .chain(sections.map(Block::Section))
        .chain(notes)
        .collect()
}

pub(crate) fn added_labels(report: &Report) -> Option<Block> {
    let labels = Some(&report.added_labels).filter(|labels| !labels.is_empty())?;
    Some(Block::Paragraph(format!(
        "Added to the scope, because the rules or a counterexample need them: {}.",
        labels.join(", ")
    )))
}

pub(crate) fn title(checked: &Checked) -> String {
    format!("{}: {}", checked.report.name, extent(checked))
}

/// What was gone through.
pub(crate) fn extent(Checked { algebra, report, .. }: &Checked) -> String {
    let universe = algebra.universe();
    let own = universe.own.values().flatten().filter(|value| value.is_variable());
    let members = universe.labels.iter().chain(&universe.effect_variables).chain(own);
    let members = members.map(|member| algebra.show(member)).join(", ");
    let classes = counted(report.classes.iter().sum(), "class");
    let progress = match (report.classes.is_empty(), report.exact) {
        (true, _) => String::new(),
        (_, true) if report.size_reached == report.scope.size => format!(" ({classes})"),
        (_, true) => format!(" (finished size {}, {classes})", report.size_reached),
        (_, false) => format!(" (at most {classes} up to size {})", report.size_reached),
    };
    let members = if members.is_empty() { "no labels" } else { &members };
    format!(
        "effects up to size {} over {members}{}{progress}",
        report.scope.size,
        order(&report.scope)
    )
}

/// The sublabels of a scope, to follow its labels.
pub(crate) fn order(scope: &ScopeDefinition) -> String {
    match scope.sublabels.is_empty() {
        true => String::new(),
        false => format!(", with {}", listed(&scope.sublabels)),
    }
}

/// A section for each reason why something is unknown or uncertified.
pub(crate) fn open_questions(Checked { algebra, report, .. }: &Checked) -> Vec<Section> {
    let mut by_reason: IndexMap<(VerdictKind, &str), Vec<Subject>> = IndexMap::new();
    for (property, verdict) in report.verdicts() {
        if let Verdict::Unknown { reason, .. } = verdict {
            by_reason
                .entry((VerdictKind::Unknown, reason))
                .or_default()
                .push(Subject::Property(property));
        }
    }
    for (&setting, safety) in &report.settings {
        let reason = match safety {
            Safety::Uncertified { reason } => reason,
            Safety::Unknown { reason }
                if !matches!(report.standing(setting), Standing::Unknown(_)) =>
            {
                reason
            }
            _ => continue,
        };
        by_reason.entry((safety.kind(), reason)).or_default().push(Subject::Setting(setting));
    }
    by_reason.retain(|_, subjects| {
        subjects.retain(|&subject| algebra.language.is_affected_by(subject));
        !subjects.is_empty()
    });
    let section = |((kind, reason), subjects): ((VerdictKind, &str), Vec<Subject>)| {
        let title = sentence(&format!("{kind}: {}", listed(subjects.iter().map(|it| it.name()))));
        let blocks =
            [Block::Paragraph(sentence(reason))].into_iter().chain(how_to_ask(report, subjects[0]));
        Section {
            title: title.trim_end_matches('.').into(),
            tone: Tone::Doubtful,
            blocks: blocks.collect(),
            subjects,
        }
    };
    by_reason.into_iter().map(section).collect()
}

fn how_to_ask(report: &Report, subject: Subject) -> Option<Block> {
    let Subject::Property(property) = subject else { return None };
    let Verdict::Unknown { question, .. } = report.verdict(property)? else { return None };
    let command = format!("eacheck ask {} {}", quoted(&report.file), quoted(question.as_ref()?));
    Some(Block::Advice(vec![
        Block::paragraph("To try harder on this one question:"),
        Block::Code(vec![command]),
    ]))
}
