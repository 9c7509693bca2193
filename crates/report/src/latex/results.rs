//! The verdicts as a paper states them: the theorems on safety, and then the lemmas.

use super::characters::escaped;
use super::math::Typesetter;
use crate::block::{Block, Section, listed};
use crate::checked::Checked;
use crate::explain;
use eacheck_algebra::{Property, Setting, Subject, VerdictKind};
use eacheck_evidence::{Labels, Verdict};
use itertools::Itertools;

const CONCLUSION: &str = "Each step of a well-typed program keeps its type, as long as each call reaches a handler that serves it. \
    By the typing rules for handlers and lifts, the invariant makes sure of that.";

impl Typesetter {
    pub fn results(&self, checked: &Checked, verbose: bool) -> String {
        let safe =
            explain::safe_settings(checked, true).into_iter().map(|it| self.safety(checked, it));
        let by_needs = Setting::ALL.iter().filter_map(|&it| self.safety_by_needs(checked, it));
        let stuck = explain::unsafe_settings(checked, verbose).into_iter().map(|section| {
            let claim = format!("With {}, a well-typed program gets stuck.", calculi(&section));
            self.statement("proposition", "Unsafety", &claim, &section.blocks)
        });
        let lemmas = checked
            .report
            .verdicts()
            .filter_map(|(it, verdict)| self.property(checked, it, verdict, verbose));
        safe.chain(by_needs).chain(stuck).chain(lemmas).chain(remainder(checked)).join("\n")
    }

    fn statement(&self, environment: &str, name: &str, claim: &str, proof: &[Block]) -> String {
        let (claim, proof) = (self.prose(claim), self.blocks(proof));
        format!(
            "\\begin{{{environment}}}[{name}]\n{claim}\n\\end{{{environment}}}\n\\begin{{proof}}\n{proof}\\end{{proof}}\n"
        )
    }

    fn safety(&self, checked: &Checked, section: Section) -> String {
        let proviso = settings(&section)
            .next()
            .and_then(|it| checked.report.settings.get(&it))
            .map(explain::proviso);
        let claim = safety_claim(&calculi(&section), &proviso.unwrap_or_default());
        self.statement(
            "theorem",
            "Safety",
            &claim,
            &[section.blocks, vec![Block::paragraph(CONCLUSION)]].concat(),
        )
    }

    fn safety_by_needs(
        &self,
        Checked { algebra, report, .. }: &Checked,
        setting: Setting,
    ) -> Option<String> {
        let safety = report
            .settings
            .get(&setting)
            .filter(|it| it.kind() == VerdictKind::Safe && it.invariant().is_none())?;
        let needs = listed(
            setting.needs().filter(|it| matches!(it, Property::Condition(_))).map(Property::name),
        );
        let proof = format!(
            "The lemmas below show the laws of an effect algebra, and {needs}. \
             These suffice, as is shown in “Abstracting Effect Systems for Algebraic Effect Handlers”."
        );
        let claim = safety_claim(explain::calculus(setting), &explain::proviso(safety));
        report
            .proves_needs(algebra, setting)
            .then(|| self.statement("theorem", "Safety", &claim, &[Block::Paragraph(proof)]))
    }

    fn property(
        &self,
        checked: &Checked,
        property: Property,
        verdict: &Verdict,
        verbose: bool,
    ) -> Option<String> {
        let (report, name) = (&checked.report, escaped(&explain::name(property)));
        let labels = |labels| match labels {
            Labels::Any => "any labels".into(),
            Labels::Scope => format!("the labels {} only", listed(&report.scope.labels)),
        };
        let statement = explain::statement(report, property);
        match verdict {
            Verdict::Proved { labels: reach, proof } => {
                let claim =
                    format!("For effects of every size over {}: {statement}.", labels(*reach));
                Some(self.statement(
                    "lemma",
                    &name,
                    &claim,
                    &explain::argument(checked, property, proof),
                ))
            }
            Verdict::Violated { counterexample } => {
                let claim = format!(
                    "For effects over {}, this does not always hold: {statement}.",
                    labels(counterexample.labels)
                );
                let proof =
                    explain::violation(&checked.algebra, property, counterexample, verbose).blocks;
                Some(self.statement("proposition", &format!("{name} fails"), &claim, &proof))
            }
            Verdict::Holds { .. } | Verdict::Unknown { .. } => None,
        }
    }
}

fn safety_claim(calculi: &str, proviso: &str) -> String {
    format!(
        "With {calculi}, safety holds for every program{proviso}: none that is closed and has the empty effect gets stuck."
    )
}

fn settings(section: &Section) -> impl Iterator<Item = Setting> {
    section
        .subjects
        .iter()
        .filter_map(|it| if let Subject::Setting(setting) = it { Some(*setting) } else { None })
}

fn calculi(section: &Section) -> String {
    settings(section).map(explain::calculus).join(", or with ")
}

/// The verdicts that are no theorems.
fn remainder(Checked { algebra, report, .. }: &Checked) -> Option<String> {
    let is_left = |&subject: &Subject| match (subject, report.kind(subject)) {
        (_, VerdictKind::Holds | VerdictKind::Unknown | VerdictKind::Uncertified) => true,
        (Subject::Setting(setting), VerdictKind::Safe) => {
            report.settings[&setting].invariant().is_none()
                && !report.proves_needs(algebra, setting)
        }
        _ => false,
    };
    let left = Subject::all().filter(|&it| algebra.language.is_affected_by(it)).filter(is_left);
    let left =
        left.map(|it| format!("{} ({})", it.name(), explain::verdict(report, it).0)).collect_vec();
    (!left.is_empty())
        .then(|| format!("\\noindent No theorem settles {}.\n", escaped(&listed(left))))
}
