//! The results of `ask`, `verify`, `repair` and `test`, as text or JSON.

use crate::block::{Block, Section, Tone, aligned, counted, sentence};
use crate::{Checked, Format, explain, json, text};
use eacheck_algebra::{Setting, Subject, printable};
use eacheck_check::{Repair, Repairs, Reply};
use eacheck_evidence::{Finding, Status};
use itertools::Itertools;
use serde_json::json;
use similar::TextDiff;

fn section(title: String, tone: Tone, blocks: Vec<Block>) -> String {
    text::blocks(&[Block::Section(Section { title, tone, subjects: vec![], blocks })])
}

pub fn reply(reply: &Reply, format: Format) -> String {
    match reply {
        _ if format == Format::Json => json::document(reply),
        Reply::No { reason, .. } => {
            section("no".into(), Tone::Bad, vec![Block::Paragraph(sentence(reason))])
        }
        Reply::Unknown { reason } => {
            section("unknown".into(), Tone::Doubtful, vec![Block::Paragraph(sentence(reason))])
        }
        Reply::Yes { rest, derivation } => {
            let rest = rest.iter().map(|rest| {
                Block::Paragraph(format!("The left side followed by {rest} gives the right side:"))
            });
            let steps = match derivation {
                Some(derivation) if derivation.steps.is_empty() => {
                    Block::Code(vec![format!("{0}  ~  {0}    as written", derivation.from)])
                }
                Some(derivation) => explain::chain(derivation),
                None => Block::paragraph(
                    "The e-graph merges the two, but the chain of steps is too long to list.",
                ),
            };
            section("yes".into(), Tone::Good, rest.chain([steps]).collect())
        }
    }
}

/// For each report, its name and its findings, or why it could not be checked at all.
pub fn verification(reports: &[(String, Result<Vec<Finding>, String>)], format: Format) -> String {
    let rows = |findings: &Result<Vec<Finding>, String>| match findings {
        Err(reason) => vec![("report", "refused", reason.clone())],
        Ok(findings) => findings
            .iter()
            .map(|Finding { subject, status }| match status {
                Status::Checked(what) => (subject.name(), "checked", what.clone()),
                Status::NoEvidence(why) => (subject.name(), "no evidence", why.to_string()),
                Status::Refused(refusal) => (subject.name(), "refused", refusal.to_string()),
            })
            .collect(),
    };
    let count = |wanted| {
        reports
            .iter()
            .flat_map(|(_, findings)| rows(findings))
            .filter(|row| row.1 == wanted)
            .count()
    };
    let [checked, bare, refused] = ["checked", "no evidence", "refused"].map(count);
    if format == Format::Json {
        let claims = |findings| {
            rows(findings).iter().map(|(subject, status, detail)| json!({ "subject": subject, "status": status, "detail": detail })).collect_vec()
        };
        let reports = reports
            .iter()
            .map(|(name, findings)| json!({ "name": name, "claims": claims(findings) }))
            .collect_vec();
        return json::document(json!({ "accepted": refused == 0, "reports": reports }));
    }
    let report = |(name, findings): &(String, _)| {
        let lines = aligned(
            &rows(findings)
                .into_iter()
                .map(|(subject, status, detail)| vec![subject.into(), status.into(), detail])
                .collect_vec(),
        );
        text::blocks(&[Block::Title(name.clone())]) + &text::blocks(&[Block::Code(lines)])
    };
    let (outcome, detail) = match refused {
        0 => (
            text::styled("accepted", Tone::Good),
            format!("{checked} checked, {bare} with no evidence"),
        ),
        _ => (
            text::styled("refused", Tone::Bad),
            format!("{refused} refused, {checked} checked, {bare} with no evidence"),
        ),
    };
    format!("{}\n{outcome}: {detail}\n", reports.iter().map(report).join("\n"))
}

/// The evidence behind the verdicts on `subjects`, for when they are not what was expected.
pub fn surprise(checked: &Checked, subjects: &[Subject]) -> String {
    let is_wanted = |subject: &Subject| {
        let needs = |it: &Subject| matches!((it, subject), (Subject::Setting(setting), Subject::Property(need)) if setting.needs().contains(need));
        subjects.contains(subject) || subjects.iter().any(needs)
    };
    let mut blocks = explain::report(checked, false);
    blocks.retain(
        |block| matches!(block, Block::Section(section) if section.subjects.iter().any(is_wanted)),
    );
    text::blocks(&blocks)
}

/// `texts` has the user's file, and then that file with each repair made.
pub fn repairs(
    name: &str,
    setting: Setting,
    repairs: &Repairs,
    texts: &[String],
    format: Format,
) -> String {
    let diff = |number: usize| {
        TextDiff::from_lines(&texts[0], &texts[number])
            .unified_diff()
            .context_radius(1)
            .missing_newline_hint(false)
            .to_string()
    };
    let (outcome, message, best) = match repairs {
        Repairs::AlreadySafe => (
            "already-safe",
            format!("{name}: {setting} is already safe, so there is nothing to repair."),
            &[][..],
        ),
        Repairs::NoneFound { checked } => {
            let tried = counted(*checked, "candidate", "candidates");
            (
                "none",
                format!(
                    "{name}: no repair was found for {setting} among {tried}. Only rules are edited, never concat."
                ),
                &[][..],
            )
        }
        Repairs::Unknown { reason } => {
            ("unknown", format!("{name}: it is unknown what {setting} needs: {reason}."), &[][..])
        }
        Repairs::Found { best, pairs, size } => {
            let (found, pairs) = (
                counted(best.len(), "repair", "repairs"),
                counted(*pairs, "equivalence", "equivalences"),
            );
            (
                "repaired",
                format!(
                    "{name}: {found} for {setting}, ranked by how many of {pairs} between effects up to size {size} remain."
                ),
                &best[..],
            )
        }
    };
    if format == Format::Json {
        let repair = |(number, it): (usize, &Repair)| {
            let verdicts: serde_json::Map<_, _> = Subject::all()
                .map(|of| (of.name().into(), it.report.kind(of).name().into()))
                .collect();
            let rules: serde_json::Map<_, _> =
                it.edits.iter().map(|(name, rule)| (name.clone(), rule.clone().into())).collect();
            json!({ "rules": rules, "diff": diff(number), "kept": it.kept, "gives_up": it.gives_up, "verdicts": verdicts })
        };
        return json::document(
            json!({ "outcome": outcome, "message": message, "repairs": (1..).zip(best).map(repair).collect_vec() }),
        );
    }
    let repair = |(number, it): (usize, &Repair)| {
        let title = text::styled(
            &format!("Repair {number} keeps {}", counted(it.kept, "equivalence", "equivalences")),
            Tone::Plain,
        );
        let diff = diff(number).lines().map(diff_line).join("\n");
        let loss = it.gives_up.as_ref().map(|(one, other)| {
            format!("It gives up {} ~ {}.\n", printable(one), printable(other))
        });
        format!(
            "\n{title}\n{diff}\n{}\n{}",
            loss.unwrap_or_default(),
            text::verdicts(&it.report, "  ")
        )
    };
    format!("{}\n{}", printable(&message), (1..).zip(best).map(repair).join(""))
}

fn diff_line(line: &str) -> String {
    match line.chars().next() {
        Some('+') => text::styled(line, Tone::Good),
        Some('-') => text::styled(line, Tone::Bad),
        _ => printable(line).trim_end().into(),
    }
}
