//! Each verdict in a few words, and the lists that end a report.

use super::invariant;
use crate::block::{Tone, listed};
use crate::checked::Checked;
use eacheck_algebra::{Condition, Language, Law, Property, Setting, Subject, VerdictKind};
use eacheck_evidence::{Labels, Report, Safety};
use itertools::Itertools;

pub(crate) struct Listing {
    pub heading: &'static str,
    pub entries: Vec<Entry>,
}

pub(crate) struct Entry {
    pub name: String,
    pub verdict: String,
    pub tone: Tone,
    /// Whether it is needed, and what it is.
    pub remarks: Vec<String>,
}

/// The settings, and then the laws and conditions.
pub(crate) fn listings(report: &Report, language: &Language) -> [Listing; 2] {
    let entry = |name: String, subject, remarks| {
        let (verdict, tone) = summary(report, language, subject);
        Entry { name, verdict, tone, remarks }
    };
    let setting = |&setting: &Setting| {
        let need = if report.require.contains(&setting) { "required" } else { "not required" };
        entry(
            setting.to_string(),
            Subject::Setting(setting),
            vec![need.into(), meaning(setting).into()],
        )
    };
    let law =
        |&law: &Law| entry(law.to_string(), Subject::Property(Property::Law(law)), Vec::new());
    let mut laws = Law::ALL.iter().map(law).collect_vec();
    if laws.iter().map(|it| &it.verdict).all_equal() {
        laws.truncate(1);
        laws[0].name = "laws".into();
    }
    let condition = |&condition: &Condition| {
        let subject = Subject::Property(Property::Condition(condition));
        let needing =
            Setting::ALL.iter().find(|it| it.needs().contains(&Property::Condition(condition)));
        let remarks = Vec::from_iter(needing.map(|it| format!("for {it}")));
        entry(format!("{} {condition}", condition.number()), subject, remarks)
    };
    [
        Listing {
            heading: "Settings: can a well-typed program get stuck?",
            entries: Setting::ALL.iter().map(setting).collect(),
        },
        Listing {
            heading: "Laws and conditions: one way to show a setting safe",
            entries: laws.into_iter().chain(Condition::ALL.iter().map(condition)).collect(),
        },
    ]
}

fn meaning(setting: Setting) -> &'static str {
    match setting {
        Setting::Core => "handlers alone",
        Setting::Lift => "a call may also skip a handler",
        Setting::Erasure => "handlers are found by name alone",
        Setting::LiftErasure => "both lifts and erasure",
    }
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
