//! The result of `eacheck run`.

use crate::block::{Block, Tone, counted};
use crate::format::Format;
use crate::{explain, json, latex, markdown, text};
use eacheck_algebra::{Algebra, printable};
use eacheck_calculus::{Outcome, TypeError};
use eacheck_check::Execution;
use serde_json::json;

/// What became of a program, and how much of it to show.
pub struct Run<'a> {
    pub algebra: &'a Algebra,
    pub result: &'a Result<Execution<'a>, TypeError>,
    pub with_derivation: bool,
    /// The most reductions that were recorded, if they are to be shown.
    pub trace_limit: Option<usize>,
}

impl Run<'_> {
    /// The outcome's name, and the value or the reason.
    fn outcome(&self) -> (&'static str, &str) {
        match self.result.as_ref().map(|execution| &execution.outcome) {
            Ok(Outcome::Value(value)) => ("value", value),
            Ok(Outcome::Stuck(stuck)) => ("stuck", &stuck.reason),
            Ok(Outcome::Unknown(reason)) => ("unknown", reason),
            Err(TypeError::IllTyped(problem)) => ("ill-typed", &problem.message),
            Err(TypeError::Undecided(problem)) => ("unknown", &problem.message),
        }
    }

    fn details(&self) -> Vec<Block> {
        let Ok(execution) = self.result else { return vec![] };
        let derivation = self.with_derivation.then(|| {
            Block::Fold(
                "Typing derivation".into(),
                explain::derivation(self.algebra, &execution.typing),
            )
        });
        let trace = self.trace_limit.map(|limit| {
            let cut = (execution.trace.len() == limit).then(|| {
                Block::Paragraph(format!("The trace ends after {}.", counted(limit, "step")))
            });
            Block::Fold(
                "Trace".into(),
                [explain::trace(&execution.trace)].into_iter().chain(cut).collect(),
            )
        });
        derivation.into_iter().chain(trace).collect()
    }

    /// One line, if no verdict on the algebra covers the program.
    pub fn note(&self) -> Option<String> {
        let why = self.result.as_ref().ok()?.outside.as_ref()?;
        Some(format!("no verdict of `check` covers this program, since {why}"))
    }

    fn json(&self) -> String {
        let (outcome, detail) = self.outcome();
        let mut fields = json!({ "outcome": outcome });
        fields[if outcome == "value" { "value" } else { "reason" }] = detail.into();
        if let Ok(Execution { typing, trace, .. }) = self.result {
            fields["type"] = self.algebra.show(&typing.type_).into();
            if let Some(note) = self.note() {
                fields["note"] = note.into();
            }
            if self.with_derivation {
                let lines = explain::derivation(self.algebra, typing).into_iter();
                fields["derivation"] = lines
                    .flat_map(|block| if let Block::Code(lines) = block { lines } else { vec![] })
                    .collect();
            }
            if self.trace_limit.is_some() {
                fields["trace"] = trace
                    .iter()
                    .map(|step| json!({ "rule": step.rule, "description": step.description }))
                    .collect();
            }
        }
        json::document(fields)
    }
}

/// CSV and HTML give the text.
pub fn run(run: &Run, format: Format) -> String {
    let (outcome, detail) = run.outcome();
    let with_outcome =
        || [run.details(), vec![Block::Paragraph(format!("{outcome}: {detail}"))]].concat();
    let last_line = || match outcome {
        "value" => printable(detail),
        "unknown" => format!("{}: {}", text::styled(outcome, Tone::Doubtful), printable(detail)),
        _ => format!("{}: {}", text::styled(outcome, Tone::Bad), printable(detail)),
    };
    match format {
        Format::Json => run.json(),
        Format::Latex => latex::blocks(run.algebra, &with_outcome()),
        Format::Markdown => markdown::blocks(&with_outcome()),
        Format::Text | Format::Csv | Format::Html => {
            format!("{}{}\n", text::blocks(&run.details()), last_line())
        }
    }
}
