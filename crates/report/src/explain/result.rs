//! Whether a file passed, and what to do if it did not.

use super::summary::verdict;
use super::words::quoted;
use crate::block::{Tone, listed};
use crate::checked::Checked;
use eacheck_algebra::{Concat, Law, Setting, Subject, VerdictKind};
use eacheck_evidence::{Safety, Standing};
use itertools::Itertools;

/// What the exit code says of one file. With several, the greatest counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Outcome {
    Passed,
    Unknown,
    Failed,
}

impl Outcome {
    pub fn of(Checked { report, .. }: &Checked) -> Outcome {
        let outcomes =
            report.require.iter().map(|&it| Outcome::of_kind(report.kind(Subject::Setting(it))));
        outcomes.max().unwrap_or(Outcome::Passed)
    }

    fn of_kind(kind: VerdictKind) -> Outcome {
        match kind {
            VerdictKind::Safe => Outcome::Passed,
            VerdictKind::Unknown => Outcome::Unknown,
            _ => Outcome::Failed,
        }
    }

    pub fn word(self) -> (&'static str, Tone) {
        match self {
            Outcome::Passed => ("ok", Tone::Good),
            Outcome::Unknown => ("unknown", Tone::Doubtful),
            Outcome::Failed => ("FAILED", Tone::Bad),
        }
    }
}

/// The reason for the outcome, in a sentence.
pub(crate) fn reason(checked: &Checked) -> String {
    let (report, outcome) = (&checked.report, Outcome::of(checked));
    let decides = |it: &&Setting| Outcome::of_kind(report.kind(Subject::Setting(**it))) == outcome;
    let in_words = |&&setting: &&Setting| match Subject::Setting(setting) {
        idle if !checked.algebra.language.is_affected_by(idle) && outcome == Outcome::Unknown => {
            "unknown, since no label takes arguments".into()
        }
        subject => verdict(report, subject).0.replace("UNSAFE", "unsafe"),
    };
    let groups = report.require.iter().filter(decides).chunk_by(in_words);
    let clauses = groups.into_iter().map(|(verdict, settings)| match &settings.collect_vec()[..] {
        [only] => format!("{only} is required, and is {verdict}"),
        several => format!("{} are required, and are {verdict}", listed(several)),
    });
    let mut reason = clauses.collect_vec().join("; ");
    if let Standing::NoAlgebra(law) = report.standing(Setting::Core) {
        reason += &format!(", since the {law} law is violated");
    }
    let fate = match outcome {
        Outcome::Passed => "The file passed",
        Outcome::Unknown => "The file is undecided",
        Outcome::Failed => "The file failed",
    };
    format!("{fate}: {reason}.")
}

/// For a required setting that is not safe, where to go from here.
pub(crate) fn advice(checked @ Checked { algebra, report, .. }: &Checked) -> Option<String> {
    let has_failed = |&&setting: &&Setting| {
        let subject = Subject::Setting(setting);
        algebra.language.is_affected_by(subject)
            && Outcome::of_kind(report.kind(subject)) == Outcome::Failed
    };
    let failed = report.require.iter().filter(has_failed).collect_vec();
    let needs = |has: fn(Setting) -> bool| failed.iter().any(|it| has(**it));
    let wanted = (needs(Setting::has_lifts), needs(Setting::is_erased));
    let setting = *Setting::ALL.iter().find(|it| (it.has_lifts(), it.is_erased()) == wanted)?;
    let way = match can_be_repaired(checked, setting) {
        true => format!(
            "To see what to change: eacheck repair {} --for {setting}",
            quoted(&report.file)
        ),
        false => "No rule is to blame: change `empty`, `single` or `concat` in [algebra].".into(),
    };
    (!failed.is_empty()).then(|| format!("Required, and not safe: {}. {way}", listed(failed)))
}

/// `repair` weakens rules, and adds the monoid laws of a `concat` that is a constructor.
fn can_be_repaired(Checked { algebra, report, .. }: &Checked, setting: Setting) -> bool {
    let is_editable = |name: &String| {
        algebra
            .rules
            .iter()
            .any(|rule| rule.name == *name && !algebra.is_monoid_law(&rule.equation))
    };
    let violations = Law::MONOID.iter().filter_map(|law| report.laws.get(law)?.counterexample());
    let violations = violations.collect_vec();
    match report.settings.get(&setting) {
        _ if !violations.is_empty() => {
            matches!(algebra.concat, Concat::Constructor(_))
                || violations.iter().all(|found| found.blame.iter().any(is_editable))
        }
        Some(Safety::Unsafe(stuck)) => stuck.rules().any(is_editable),
        _ => {
            let violations =
                setting.needs().filter_map(|need| report.verdict(need)?.counterexample());
            violations.flat_map(|found| &found.blame).any(is_editable)
        }
    }
}
