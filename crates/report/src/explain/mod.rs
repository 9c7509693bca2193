//! A report in words: counterexamples first, then stuck programs and invariants, then what is left open.

mod counterexample;
mod invariant;
mod model;
mod program;
mod proof;
mod words;

pub(crate) use counterexample::{chain, violation};
pub(crate) use invariant::safe_settings;
pub(crate) use model::tables;
pub use program::program_files;
pub(crate) use program::{derivation, trace, unsafe_settings};
pub(crate) use proof::{argument, statement};

use crate::block::{Block, Section, Tone, counted, listed, sentence};
use crate::checked::Checked;
use eacheck_algebra::{Language, Property, ScopeDefinition, Subject, VerdictKind};
use eacheck_evidence::{Labels, Report, Safety, Standing, Verdict};
use indexmap::IndexMap;
use itertools::Itertools;
pub(crate) use words::{name, quoted};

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
    let sections = violations
        .chain(unsafe_settings(checked, verbose))
        .chain(safe_settings(checked, verbose))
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
        if let Verdict::Unknown { reason } = verdict {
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
    let section = |((kind, reason), subjects): ((VerdictKind, &str), Vec<Subject>)| Section {
        title: sentence(&format!(
            "{kind}: {}",
            listed(subjects.iter().map(|subject| subject.name()))
        ))
        .trim_end_matches('.')
        .into(),
        tone: Tone::Doubtful,
        subjects,
        blocks: vec![Block::Paragraph(sentence(reason))],
    };
    by_reason.into_iter().map(section).collect()
}

/// What the text says of a subject that the language makes idle.
const IDLE: &str = "does not apply";

/// A verdict in a few words, unless its subject does not apply.
pub(crate) fn summary(report: &Report, language: &Language, subject: Subject) -> (String, Tone) {
    match language.is_affected_by(subject) {
        true => verdict(report, subject),
        false => (IDLE.into(), Tone::Plain),
    }
}

/// A verdict in a few words, with its bound.
pub(crate) fn verdict(report: &Report, subject: Subject) -> (String, Tone) {
    let is_for_any = report.labels(subject) == Some(Labels::Any);
    let is_narrow = report.labels(subject) == Some(Labels::Scope);
    let proviso = match subject {
        Subject::Setting(setting) => report.settings.get(&setting).map(invariant::proviso),
        Subject::Property(_) => None,
    };
    match (report.kind(subject), report.bound(subject)) {
        (kind, Some(size)) => (format!("{kind} to size {size}, scope only"), Tone::Good),
        (VerdictKind::Safe, None) if is_for_any => {
            (format!("safe for every program{}", proviso.unwrap_or_default()), Tone::Good)
        }
        (VerdictKind::Safe, None) => ("safe at every size, scope only".into(), Tone::Good),
        (VerdictKind::Proved, _) if is_for_any => ("proved for any labels".into(), Tone::Good),
        (VerdictKind::Proved, _) => ("proved, scope only".into(), Tone::Good),
        (VerdictKind::Unsafe, _) => ("UNSAFE".into(), Tone::Bad),
        (VerdictKind::Violated, _) if is_narrow => ("violated, scope only".into(), Tone::Bad),
        (kind @ VerdictKind::Violated, _) => (kind.to_string(), Tone::Bad),
        (kind @ (VerdictKind::Unknown | VerdictKind::Uncertified), _) => {
            (kind.to_string(), Tone::Doubtful)
        }
        (kind, _) => (kind.to_string(), Tone::Good),
    }
}

/// For a required setting that is not safe, the command that looks for a repair.
pub(crate) fn advice(Checked { algebra, report, .. }: &Checked) -> Option<String> {
    let has_failed = |setting: &&_| {
        algebra.language.is_affected_by(Subject::Setting(**setting))
            && matches!(
                report.kind(Subject::Setting(**setting)),
                VerdictKind::Unsafe | VerdictKind::Uncertified
            )
    };
    let failed = report.require.iter().filter(has_failed).collect_vec();
    let has = |is_needed: fn(eacheck_algebra::Setting) -> bool| {
        failed.iter().any(|setting| is_needed(**setting))
    };
    let wanted = (has(|setting| setting.has_lifts()), has(|setting| setting.is_erased()));
    let setting = eacheck_algebra::Setting::ALL
        .iter()
        .find(|setting| (setting.has_lifts(), setting.is_erased()) == wanted)?;
    let command = format!("eacheck repair {} --for {setting}", quoted(&report.file));
    (!failed.is_empty()).then(|| {
        format!("Required, and not safe: {}. To see what to change: {command}", listed(failed))
    })
}

/// A line for a verdict that has no evidence of its own.
pub(crate) fn plain_verdict(checked: &Checked, subject: Subject) -> String {
    let report = &checked.report;
    let grounds = match subject {
        _ if !checked.algebra.language.is_affected_by(subject) => "no label takes arguments".into(),
        Subject::Property(_) => "every instance within the bound was decided".into(),
        Subject::Setting(setting) => match report.settings.get(&setting) {
            Some(Safety::Unknown { reason }) => reason.clone(),
            _ => {
                let conditions =
                    setting.needs().filter(|need| matches!(need, Property::Condition(_)));
                format!(
                    "it needs {}",
                    listed(["the laws"].into_iter().chain(conditions.map(Property::name)))
                )
            }
        },
    };
    format!(
        "{}: {}; {grounds}.",
        subject.name(),
        summary(&checked.report, &checked.algebra.language, subject).0
    )
}
