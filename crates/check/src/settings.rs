//! The verdict on each setting: safe by its needs, or unsafe by a stuck program.

use crate::doubt::advice_after;
use crate::session::Session;
use crate::stuck::{self, NestSearch};
use eacheck_algebra::{Law, Property, Setting, listed};
use eacheck_engine::Budget;
use eacheck_evidence::{Report, Safety, Standing, Verdict, missing_label};
use itertools::Itertools;
use rayon::prelude::*;

pub(crate) const UNCOVERED: &str =
    "the paper's arguments for lifts and erasure do not cover sublabels, so only core can be safe";

pub(crate) fn decide(session: &Session, report: &mut Report) {
    let searches: Vec<Option<NestSearch>> =
        Setting::ALL.par_iter().map(|&setting| search(session, report, setting)).collect();
    if let Some(law @ Verdict::Unknown { .. }) = report.laws.get_mut(&Law::Substitution) {
        let mut programs = searches.iter().flatten().filter_map(|search| search.found.as_ref());
        let shown = programs
            .find_map(|found| session.finishing(|oracle| found.against_substitution(oracle)));
        if let Some(counterexample) = shown {
            *law = Verdict::Violated { counterexample: Box::new(counterexample) };
        }
    }
    let safety = |(&setting, own): (&Setting, &Option<NestSearch>)| {
        // An earlier setting's program is preferred, so that a report shows as few as it can.
        let found = searches
            .iter()
            .flatten()
            .filter_map(|search| search.found.as_ref())
            .sorted_by_key(|stuck| stuck.moves);
        let program = found
            .filter(|_| own.is_some())
            .find_map(|stuck| stuck.in_setting(session.algebra, setting));
        let otherwise =
            || without_program(report, setting, &what_was_searched(session, own.as_ref()));
        (setting, program.map_or_else(otherwise, Safety::Unsafe))
    };
    report.settings = Setting::ALL.iter().zip(&searches).map(safety).collect();
}

fn search(session: &Session, report: &Report, setting: Setting) -> Option<NestSearch> {
    // What the scope cannot exercise, no program over the scope can break.
    let is_open = |&need: &Property| !matches!(need, Property::Condition(condition) if missing_label(session.algebra, condition).is_some());
    let budget = match report.standing(setting) {
        Standing::Violated(_) | Standing::Uncovered => Budget::STUCK_PROGRAM,
        Standing::Unknown(unknown) if !report.classes.is_empty() && unknown.iter().any(is_open) => {
            Budget::GLANCE_AT_NESTS
        }
        _ => return None,
    };
    let through_variables = !matches!(
        report.laws.get(&Law::Substitution),
        Some(Verdict::Proved { .. } | Verdict::Holds { .. })
    );
    session.finishing(|oracle| {
        let search = stuck::search(oracle, setting, through_variables, budget);
        (search.found.is_some() || oracle.limits().check().is_ok()).then_some(search)
    })
}

/// A stuck program rests on no counterexample, so it stays when one is withdrawn.
pub(crate) fn after_withdrawal(report: &mut Report) {
    for &setting in Setting::ALL {
        if !matches!(report.settings.get(&setting), Some(Safety::Unsafe(_))) {
            let safety = without_program(report, setting, "No stuck program was found");
            report.settings.insert(setting, safety);
        }
    }
}

fn without_program(report: &Report, setting: Setting, searched: &str) -> Safety {
    let are = |properties: &[Property]| {
        format!("{} {}", listed(properties), if properties.len() == 1 { "is" } else { "are" })
    };
    match report.standing(setting) {
        Standing::Met(size) => Safety::Safe { size, labels: report.labels_of_needs(setting) },
        Standing::NoAlgebra(law) => Safety::Uncertified {
            reason: format!("the {law} law is violated, so this is not an effect algebra"),
        },
        Standing::Violated(violated) => Safety::Uncertified {
            reason: format!(
                "{} violated, so nothing shows that it is safe. {searched}",
                are(&violated)
            ),
        },
        Standing::Uncovered => Safety::Unknown { reason: format!("{UNCOVERED}. {searched}") },
        Standing::Unknown(unknown) => {
            Safety::Unknown { reason: format!("{} unknown", are(&unknown)) }
        }
    }
}

/// A search that found no stuck program speaks only of the nests that it decided.
fn what_was_searched(session: &Session, search: Option<&NestSearch>) -> String {
    let more = format!("--effort {} searches further", 4 * session.options.limits.effort());
    match (search, session.stop()) {
        (None, Some(stop)) => {
            format!("No stuck program was looked for, because {stop}; {}", advice_after(stop))
        }
        (None | Some(NestSearch { depth: 0, .. }), _) => {
            format!("The search for a stuck program ran out before it had tried a handler; {more}")
        }
        (Some(NestSearch { has_doubts: true, .. }), _) => {
            "The search for a stuck program left questions undecided, so it rules none out".into()
        }
        (Some(NestSearch { depth, is_cut_short, .. }), _) => format!(
            "No nest of handlers and lifts up to {depth} deep got stuck, but another program may{}",
            if *is_cut_short { format!("; {more}") } else { String::new() }
        ),
    }
}
