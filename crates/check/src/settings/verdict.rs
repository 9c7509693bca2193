//! The verdict on each setting: safe by an invariant or by its needs, or unsafe by a stuck program.

use super::invariants::Invariants;
use crate::context::doubt::advice_after;
use crate::context::session::Session;
use crate::stuck::{self, NestSearch};
use eacheck_algebra::{Algebra, Law, Property, Setting, listed};
use eacheck_engine::Budget;
use eacheck_evidence::invariant::Assumption;
use eacheck_evidence::{Labels, Report, Safety, Standing, Verdict, missing_label};
use itertools::Itertools;
use rayon::prelude::*;

pub(crate) const UNCOVERED: &str = "the paper's arguments for lifts and erasure do not cover sublabels, and no invariant was found";

pub(crate) fn decide(session: &Session, report: &mut Report, invariants: &Invariants) {
    let search = |setting: &Setting| match invariants.contains_key(setting) {
        true => None,
        false => search(session, report, *setting),
    };
    let searches: Vec<Option<NestSearch>> = Setting::ALL.par_iter().map(search).collect();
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
        let searched = what_was_searched(session, own.as_ref());
        let otherwise = || without_program(session.algebra, report, invariants, setting, &searched);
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
        // What holds for the scope may fail in a typing that leaves it.
        Standing::Met(_)
            if session.options.prove && !report.proves_needs(session.algebra, setting) =>
        {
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

fn without_program(
    algebra: &Algebra,
    report: &Report,
    invariants: &Invariants,
    setting: Setting,
    searched: &str,
) -> Safety {
    let are = |properties: &[Property]| {
        format!("{} {}", listed(properties), if properties.len() == 1 { "is" } else { "are" })
    };
    match report.standing(setting) {
        Standing::NoAlgebra(law) => {
            let counterexample = report.laws.get(&law).and_then(|it| it.counterexample());
            let reach = counterexample.map_or("", |it| it.reach());
            let reason =
                format!("the {law} law is violated{reach}, so this is not an effect algebra");
            Safety::Uncertified { reason }
        }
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
    let are = |settings: &[&Setting]| {
        format!("{} {}", listed(settings), if settings.len() == 1 { "is" } else { "are" })
    };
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
