//! The results of `ask` and `verify`, as text or JSON.

use crate::block::{Block, Section, Tone, aligned, counted, listed, sentence};
use crate::format::Format;
use crate::{explain, json, text};
use eacheck_check::{Reply, Verification};
use eacheck_evidence::{Finding, Status};
use itertools::Itertools;
use serde_json::json;

fn section(title: String, tone: Tone, blocks: Vec<Block>) -> String {
    text::blocks(&[Block::Section(Section { title, tone, subjects: vec![], blocks })])
}

pub fn reply(reply: &Reply, format: Format) -> String {
    match reply {
        _ if format == Format::Json => json::document(reply),
        Reply::No { reason, model, .. } => {
            let tables = model.iter().filter(|model| model.tabular).flat_map(explain::tables);
            section(
                "no".into(),
                Tone::Bad,
                [Block::Paragraph(sentence(reason))].into_iter().chain(tables).collect(),
            )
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
                Some(derivation) => Block::Chain(derivation.clone()),
                None => Block::paragraph(
                    "The e-graph merges the two, but the chain of steps is too long to list.",
                ),
            };
            section("yes".into(), Tone::Good, rest.chain([steps]).collect())
        }
    }
}

/// The JSON of a reply, for `ask --batch`.
pub fn reply_line(reply: &Reply) -> String {
    json::document_line(reply)
}

/// What stands in its place for a bad line.
pub fn error_line(message: &str, column: Option<usize>) -> String {
    json::document_line(json!({ "error": message, "column": column }))
}

/// What each claim is about, what became of it, and why.
fn claims(verification: &Verification) -> Vec<[String; 3]> {
    let claim = |Finding { subject, status }: &Finding| match status {
        Status::Checked(what) => [subject.name(), "checked", what].map(String::from),
        Status::NoEvidence(why) => [subject.name(), "no evidence", why].map(String::from),
        Status::Refused(refusal) => [subject.name(), "refused", &refusal.0].map(String::from),
    };
    match &verification.findings {
        Ok(findings) => findings.iter().map(claim).collect(),
        Err(refusal) => vec![["report", "refused", &refusal.0].map(String::from)],
    }
}

pub fn verification(all: &[Verification], format: Format) -> String {
    let count = |status| all.iter().flat_map(claims).filter(|claim| claim[1] == status).count();
    let [checked, bare, refused] = ["checked", "no evidence", "refused"].map(count);
    if format == Format::Json {
        let claim = |[subject, status, detail]: [String; 3]| json!({ "subject": subject, "status": status, "detail": detail });
        let report = |verified: &Verification| json!({ "name": verified.name, "scope": verified.scope, "claims": claims(verified).into_iter().map(claim).collect_vec() });
        return json::document(
            json!({ "accepted": refused == 0, "reports": all.iter().map(report).collect_vec() }),
        );
    }
    let report = |verified: &Verification| {
        let lines = aligned(&claims(verified).into_iter().map(Vec::from).collect_vec());
        text::blocks(&[Block::Title(verified_title(verified))])
            + &text::blocks(&[Block::Code(lines)])
    };
    let (outcome, refusals) = match refused {
        0 => (text::styled("accepted", Tone::Good), String::new()),
        _ => (text::styled("refused", Tone::Bad), format!("{refused} refused, ")),
    };
    format!(
        "{}\n{outcome}: {refusals}{checked} checked, {bare} with no evidence\n",
        all.iter().map(report).join("\n")
    )
}

/// The name of a report, with the scope that it was verified over.
fn verified_title(Verification { name, scope, .. }: &Verification) -> String {
    let Some(scope) = scope else { return name.clone() };
    let labels = if scope.labels.is_empty() { "no labels".into() } else { scope.labels.join(", ") };
    let counts = [("label", &scope.label_variables), ("effect", &scope.effect_variables)];
    let counts =
        counts.into_iter().chain(scope.variables.iter().map(|(kind, count)| (&**kind, count)));
    let variables =
        listed(counts.map(|(kind, &count)| counted(count, &format!("{kind} variable"))));
    format!("{name}: over {labels}, {variables}{}", explain::order(scope))
}
