//! The comment at the top: what is claimed, and for which labels.

use crate::settings::Outcome;
use crate::text::{filled, inert};
use eacheck_algebra::Setting;
use eacheck_evidence::Report;
use itertools::Itertools;

pub fn header(report: &Report, settings: &[(Setting, Outcome)]) -> String {
    let title = [Some(&report.name), report.description.as_ref()].into_iter().flatten().join(": ");
    let of_settings = settings.iter().map(|(setting, outcome)| match outcome {
        Outcome::Theorem { name, statement } => format!("Theorem {name} : {statement}."),
        Outcome::Remark(why) | Outcome::Omitted(why) => format!("No theorem on {setting}: {why}."),
    });
    let paragraphs = [
        paragraph(&title),
        paragraph(
            "Written by eacheck for Coq 8.16. Safe says that no well-typed program gets stuck, for all \
             labels of the language. The algebra, the calculus and the statements come first.",
        ),
        of_settings.map(|line| paragraph(&line)).join("\n   "),
    ];
    format!("(* {} *)\n", paragraphs.join("\n\n   "))
}

fn paragraph(text: &str) -> String {
    filled(inert(text).split(' '), "   ")
}
