//! The comment at the top: what is claimed, and for which labels.

use crate::calculus::Outcome;
use crate::language::Language;
use crate::script::Claim;
use crate::text::{filled, inert};
use eacheck_algebra::{Kind, Property, Setting, listed};
use eacheck_evidence::{Labels, Report, Verdict};
use itertools::Itertools;

pub fn header(
    language: &Language,
    report: &Report,
    claims: &[(Property, &Verdict, Claim)],
    settings: &[(Setting, Outcome)],
) -> String {
    let title = [Some(&report.name), report.description.as_ref()].into_iter().flatten().join(": ");
    let lines = claims.iter().map(|(property, _, claim)| match claim {
        Claim::Theorem { name, statement, .. } => format!("Theorem {name} : {statement}."),
        Claim::Remark(why) => format!("No theorem on {property}: {why}."),
        Claim::Omitted(why) => {
            format!("No theorem on {property}: its evidence does not fit, for {why}.")
        }
    });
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
        paragraph(&coverage(language, claims)),
        lines.map(|line| paragraph(&line)).join("\n   "),
    ];
    format!("(* {} *)\n", paragraphs.join("\n\n   "))
}

fn paragraph(text: &str) -> String {
    filled(inert(text).split(' '), "   ")
}

fn coverage(language: &Language, claims: &[(Property, &Verdict, Claim)]) -> String {
    let members =
        |kind| language.universe().of_kind(kind).iter().map(|member| language.algebra.show(member));
    let variables = match members(Kind::Eff).len() {
        0 => "no effect variable".into(),
        _ => format!("the effect variables {}", listed(members(Kind::Eff))),
    };
    let is_wider = |(_, verdict, claim): &(_, &Verdict, Claim)| {
        matches!(
            (verdict, claim),
            (Verdict::Proved { labels: Labels::Any, .. }, Claim::Theorem { .. })
        )
    };
    let wider = match claims.iter().any(is_wider) {
        true => {
            " Where eacheck says `for any labels`, the step from these to all others is not checked here."
        }
        false => "",
    };
    format!(
        "The laws and conditions cover effects of every size over the scope's labels {}, with {variables}.{wider}",
        listed(members(Kind::Lab))
    )
}
