//! The verdict on each setting: safe by an invariant or by its needs, or unsafe by a stuck program.

use super::invariants::Invariants;
use super::searches::Searches;
use crate::context::session::Session;
use crate::laws::no_algebra;
use eacheck_algebra::{Algebra, Setting, listed};
use eacheck_evidence::invariant::Assumption;
use eacheck_evidence::{Labels, Report, Safety, Standing};
use itertools::Itertools;
use std::collections::BTreeMap;
use std::fmt::Display;

pub(crate) const UNCOVERED: &str = "the paper's arguments for lifts and erasure do not cover sublabels, and no invariant was found";

pub(crate) fn decide(
    session: &Session,
    report: &Report,
    invariants: &Invariants,
    searches: &Searches,
) -> BTreeMap<Setting, Safety> {
    let safety = |&setting: &Setting| {
        let searched = searches.extent(session, setting);
        let otherwise = || without_program(session.algebra, report, invariants, setting, &searched);
        (setting, searches.program(session.algebra, setting).map_or_else(otherwise, Safety::Unsafe))
    };
    Setting::ALL.iter().map(safety).collect()
}

/// These things and their verb.
fn are(things: &[impl Display]) -> String {
    format!("{} {}", listed(things), if things.len() == 1 { "is" } else { "are" })
}

fn without_program(
    algebra: &Algebra,
    report: &Report,
    invariants: &Invariants,
    setting: Setting,
    searched: &str,
) -> Safety {
    match report.standing(setting) {
        Standing::NoAlgebra(law) => Safety::Uncertified { reason: no_algebra(law, &report.laws) },
        _ if invariants.contains_key(&setting) => invariants[&setting].clone(),
        Standing::Met(size) => by_its_needs(algebra, report, setting, size),
        Standing::Violated(violated) => Safety::Uncertified {
            reason: format!(
                "{} violated and no invariant was found, so nothing shows that it is safe. {searched}",
                are(&violated)
            ),
        },
        Standing::Uncovered => Safety::Unknown { reason: format!("{UNCOVERED}. {searched}") },
        Standing::Unknown(unknown) => {
            Safety::Unknown { reason: format!("{} unknown", are(&unknown)) }
        }
    }
}

fn by_its_needs(
    algebra: &Algebra,
    report: &Report,
    setting: Setting,
    size: Option<usize>,
) -> Safety {
    let labels = if report.proves_needs(algebra, setting) { Labels::Any } else { Labels::Scope };
    let unknown =
        |reason: &str| Safety::Unknown { reason: format!("no invariant was found, and {reason}") };
    match (labels, algebra.rule_with_foreign_type()) {
        _ if !algebra.language.survives_substitution() => unknown(
            "a polymorphic function can use the rules at labels that the closed scope does not list",
        ),
        (Labels::Scope, Some(rule)) => unknown(&format!(
            "rule {} brings in types that the scope lacks; list labels in [scope] that take them",
            rule.name
        )),
        _ => {
            let assumes =
                Assumption::all_of(&algebra.language).into_iter().map(Assumption::name).collect();
            Safety::Safe { size, labels, assumes, invariant: None }
        }
    }
}

/// Where safety needs less than the paper asks, and where it needs a kind of polymorphism to be missing.
pub(crate) fn notes(algebra: &Algebra, report: &Report) -> Vec<String> {
    let by_invariant = report.settings.iter().filter(|(_, safety)| safety.invariant().is_some());
    let by_invariant = by_invariant.collect_vec();
    let mut notes = Vec::new();
    for (property, _) in report.verdicts().filter(|(_, verdict)| verdict.counterexample().is_some())
    {
        let settings = by_invariant.iter().map(|(setting, _)| *setting);
        let settings = settings.filter(|setting| setting.needs().contains(&property)).collect_vec();
        if !settings.is_empty() {
            notes.push(format!(
                "{} safe although {property} is violated, so here that is stronger than safety needs",
                are(&settings)
            ));
        }
    }
    for &kind in &algebra.language.monomorphic {
        let name = Assumption::Monomorphic(kind).name();
        let needing = by_invariant.iter().filter(|(_, safety)| safety.assumes().contains(&name));
        let settings = needing.map(|(setting, _)| *setting).collect_vec();
        if !settings.is_empty() {
            notes.push(format!(
                "{} shown safe only because the language has {name}; give the scope such variables to see what they change",
                are(&settings)
            ));
        }
    }
    notes
}
