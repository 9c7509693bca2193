//! Checking a whole report: each piece of evidence, and that the verdicts fit together.

use crate::invariant::Assumption;
use crate::labels::Labels;
use crate::report::{Report, Safety, Standing, Verdict};
use crate::{Refusal, missing_label, require};
use eacheck_algebra::{Algebra, Property, Setting, Subject, counted, limit};
use rayon::prelude::*;

/// What became of one verdict.
#[derive(Clone, Debug)]
pub struct Finding {
    pub subject: Subject,
    pub status: Status,
}

#[derive(Clone, Debug)]
pub enum Status {
    /// Its evidence was replayed, which is said in a few words.
    Checked(String),
    /// It is of a kind that has no evidence, for the given reason.
    NoEvidence(&'static str),
    Refused(Refusal),
}

/// Checks every verdict of `report`, which must be about `algebra`.
pub fn verify(report: &Report, algebra: &Algebra) -> Vec<Finding> {
    let finding = |subject, check: &dyn Fn() -> Result<Status, Refusal>| Finding {
        subject,
        status: limit::with_deep_stack(check).unwrap_or_else(Status::Refused),
    };
    let properties = Vec::from_iter(Property::all()).into_par_iter();
    let needs: Vec<Finding> = properties
        .map(|it| finding(Subject::Property(it), &|| verdict(report, algebra, it)))
        .collect();
    let settings = (Setting::ALL.par_iter())
        .map(|&it| finding(Subject::Setting(it), &|| safety(report, algebra, it, &needs)));
    needs.clone().into_par_iter().chain(settings).collect()
}

fn missing() -> Refusal {
    Refusal("the report has no verdict on it".into())
}

fn verdict(report: &Report, algebra: &Algebra, property: Property) -> Result<Status, Refusal> {
    let is_closed = algebra.language.is_closed;
    let is_algebra = !matches!(report.standing(Setting::Core), Standing::NoAlgebra(_));
    match report.verdict(property).ok_or_else(missing)? {
        Verdict::Unknown { .. } => Ok(Status::NoEvidence("it claims nothing")),
        _ if !is_algebra && matches!(property, Property::Condition(_)) => {
            Err(Refusal("a condition has a verdict, although this is no effect algebra".into()))
        }
        Verdict::Holds { size } => {
            is_exercised(algebra, property)?;
            let is_reached = matches!(property, Property::Law(_)) || *size <= report.size_reached;
            require(is_reached, || "the enumeration never reached its bound".into())?;
            require(*size <= report.scope.size, || "its bound is past that of the scope".into())?;
            Ok(Status::NoEvidence("a bounded verdict rests on the enumeration"))
        }
        Verdict::Proved { labels, proof } => {
            is_exercised(algebra, property)?;
            proof.check(algebra, property, *labels)?;
            let lemmas = counted(proof.kernel.lemmas.len(), "lemma");
            Ok(Status::Checked(format!("a proof for {}, with {lemmas}", labels.within(is_closed))))
        }
        Verdict::Violated { counterexample } => {
            counterexample.check(algebra, property)?;
            let steps: usize =
                counterexample.derivations.iter().map(|derivation| derivation.steps.len()).sum();
            let model = counterexample.model.as_ref().map(|model| {
                let (size, labels) =
                    (model.elements.len(), counterexample.labels.within(is_closed));
                format!(" and a model of {size} elements for {labels}")
            });
            Ok(Status::Checked(format!(
                "a counterexample with {}{}",
                counted(steps, "step"),
                model.unwrap_or_default()
            )))
        }
    }
}

fn every_program(algebra: &Algebra) -> &'static str {
    if algebra.language.is_closed { "every program over the closed scope" } else { "every program" }
}

/// A scope that lacks the labels for a condition makes it true of nothing.
fn is_exercised(algebra: &Algebra, property: Property) -> Result<(), Refusal> {
    match property {
        Property::Condition(condition) => {
            missing_label(algebra, condition).map_or(Ok(()), |why| Err(Refusal(why)))
        }
        Property::Law(_) => Ok(()),
    }
}

fn safety(
    report: &Report,
    algebra: &Algebra,
    setting: Setting,
    earlier: &[Finding],
) -> Result<Status, Refusal> {
    match (report.settings.get(&setting).ok_or_else(missing)?, report.standing(setting)) {
        (Safety::Uncertified { .. }, Standing::Violated(_) | Standing::NoAlgebra(_)) => {
            Ok(Status::NoEvidence("it follows from a violation above"))
        }
        (_, Standing::NoAlgebra(_)) => Err(does_not_follow()),
        (Safety::Unknown { .. }, Standing::Unknown(_) | Standing::Uncovered | Standing::Met(_)) => {
            Ok(Status::NoEvidence("it claims nothing"))
        }
        (Safety::Unsafe(program), _) => {
            program.check(algebra, setting)?;
            let facts = counted(program.facts.len(), "fact");
            Ok(Status::Checked(format!("a stuck program, typed from {facts}")))
        }
        (
            Safety::Safe { size: None, labels: Labels::Any, assumes, invariant: Some(invariant) },
            _,
        ) => {
            invariant.check(algebra, setting, &Assumption::read(assumes, &algebra.language)?)?;
            Ok(Status::Checked(format!("an invariant, for {}", every_program(algebra))))
        }
        (Safety::Safe { size, labels, assumes, invariant: None }, Standing::Met(bound))
            if *size == bound =>
        {
            let assumed = Assumption::read(assumes, &algebra.language)?;
            require(assumed == Assumption::all_of(&algebra.language), || {
                "the conditions assume more of the language than it says".into()
            })?;
            require(!is_need_refused(setting, earlier), || {
                "a proof that it needs is refused".into()
            })?;
            match (labels, size) {
                _ if report.proves_needs(algebra, setting) => Ok(Status::Checked(format!(
                    "all that it needs is proved for {}",
                    every_program(algebra)
                ))),
                (Labels::Any, _) => {
                    Err(Refusal("not all that it needs is proved for any labels".into()))
                }
                (_, Some(_)) => Ok(Status::NoEvidence("it rests on a bounded verdict")),
                (_, None) => {
                    Ok(Status::NoEvidence("it says only that its needs hold for the scope"))
                }
            }
        }
        _ => Err(does_not_follow()),
    }
}

fn does_not_follow() -> Refusal {
    Refusal("it does not follow from the verdicts on what the setting needs".into())
}

fn is_need_refused(setting: Setting, findings: &[Finding]) -> bool {
    let mut refused =
        findings.iter().filter(|finding| matches!(finding.status, Status::Refused(_)));
    refused.any(|finding| setting.needs().any(|need| finding.subject == Subject::Property(need)))
}
