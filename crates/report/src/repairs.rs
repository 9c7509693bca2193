//! The result of `repair`, as text or JSON.

use crate::block::{Tone, counted};
use crate::format::Format;
use crate::{json, text};
use eacheck_algebra::{Setting, Subject, printable};
use eacheck_check::{Repair, Repairs};
use itertools::Itertools;
use serde_json::{Map, Value, json};
use similar::TextDiff;

/// `texts` has the user's file, and then that file with each repair made.
pub fn repairs(
    name: &str,
    setting: Setting,
    repairs: &Repairs,
    texts: &[String],
    format: Format,
) -> String {
    let (outcome, summary) = summary(setting, repairs);
    let message = format!("{name}: {summary}");
    let (best, is_measured) = match repairs {
        Repairs::Found { best, pairs, .. } => (&best[..], *pairs > 0),
        _ => (&[][..], false),
    };
    let numbered =
        (1..).zip(best).map(|(number, repair)| (number, repair, diff(&texts[0], &texts[number])));
    if format == Format::Json {
        let all = numbered.map(|(_, repair, diff)| as_json(repair, &diff)).collect_vec();
        return json::document(json!({ "outcome": outcome, "message": message, "repairs": all }));
    }
    let all = numbered.map(|(number, repair, diff)| as_text(number, repair, &diff, is_measured));
    format!("{}\n{}", printable(&message), all.format(""))
}

/// The outcome in a word, and in sentences.
fn summary(setting: Setting, repairs: &Repairs) -> (&'static str, String) {
    match repairs {
        Repairs::AlreadySafe { is_scope_only } => {
            let reach = if *is_scope_only { " for the scope's labels" } else { "" };
            (
                "already-safe",
                format!("{setting} is already safe{reach}, so there is nothing to repair."),
            )
        }
        Repairs::NoneFound { checked } => {
            let tried = counted(*checked, "candidate");
            let found = format!("no repair was found for {setting} among {tried}.");
            ("none", found + " Only rules are edited, never concat.")
        }
        Repairs::Unknown { reason } => {
            ("unknown", format!("it is unknown what {setting} needs: {reason}."))
        }
        Repairs::Found { best, is_proved, pairs, size, stop, note } => {
            let standing = match (is_proved, stop) {
                (true, None) => String::new(),
                (true, Some(stop)) => format!(". There may be milder ones, since {stop}"),
                (false, None) => " that could not be proved safe. With each, the stuck program is gone and no other was found".into(),
                (false, Some(stop)) => format!(" that could not be proved safe before {stop}. With each, the stuck program is gone"),
            };
            let mut found = format!("{} for {setting}{standing}.", counted(best.len(), "repair"));
            if *pairs > 0 {
                let pairs = counted(*pairs, "equivalence");
                let larger = if *size > 2 {
                    format!(" and concatenations up to size {size}")
                } else {
                    String::new()
                };
                found +=
                    &format!(" The original has {pairs} between effects up to size 2{larger}.");
            }
            if let Some(note) = note {
                found += &format!(" Note: {note}.");
            }
            (if *is_proved { "repaired" } else { "unknown" }, found)
        }
    }
}

fn as_json(repair: &Repair, diff: &str) -> Value {
    let verdict =
        |subject: Subject| (subject.name().into(), repair.report.kind(subject).name().into());
    let rules = repair.edits.iter().map(|(name, rule)| (name.clone(), rule.clone().into()));
    json!({
        "rules": Map::from_iter(rules),
        "diff": diff,
        "kept": repair.kept,
        "gives_up": repair.gives_up,
        "verdicts": Map::from_iter(Subject::all().map(verdict)),
    })
}

fn as_text(number: usize, repair: &Repair, diff: &str, is_measured: bool) -> String {
    let mut title = format!("Repair {number}");
    if is_measured {
        title += &format!(" keeps {}", counted(repair.kept, "equivalence"));
    }
    let loss = repair
        .gives_up
        .as_ref()
        .map(|(one, other)| format!("It gives up {} ~ {}.\n", printable(one), printable(other)));
    format!(
        "\n{}\n{}\n{}\n{}",
        text::styled(&title, Tone::Plain),
        diff.lines().map(diff_line).join("\n"),
        loss.unwrap_or_default(),
        text::verdicts(&repair.report, &repair.language)
    )
}

fn diff(before: &str, after: &str) -> String {
    let lines = TextDiff::from_lines(before, after);
    lines.unified_diff().context_radius(1).missing_newline_hint(false).to_string()
}

fn diff_line(line: &str) -> String {
    match line.chars().next() {
        Some('+') => text::styled(line, Tone::Good),
        Some('-') => text::styled(line, Tone::Bad),
        _ => printable(line).trim_end().into(),
    }
}
