//! The search for a stuck program in each setting that may have one.

use super::invariants::Invariants;
use crate::context::doubt::{advice_after, more_effort};
use crate::context::session::Session;
use crate::stuck::{self, Found, NestSearch};
use eacheck_algebra::{Algebra, Law, Property, Setting};
use eacheck_engine::Budget;
use eacheck_evidence::{Report, Standing, StuckProgram, Verdict, missing_label};
use itertools::Itertools;
use rayon::prelude::*;
use std::collections::BTreeMap;

pub(crate) struct Searches(BTreeMap<Setting, NestSearch>);

impl Searches {
    pub fn new(session: &Session, report: &Report, invariants: &Invariants) -> Searches {
        let open = Setting::ALL.par_iter().filter(|setting| !invariants.contains_key(setting));
        Searches(open.filter_map(|&it| Some((it, search(session, report, it)?))).collect())
    }

    fn found(&self) -> impl Iterator<Item = &Found> {
        self.0.values().filter_map(|search| search.found.as_ref())
    }

    /// An earlier setting's program is preferred, so that a report shows as few as it can.
    pub fn program(&self, algebra: &Algebra, setting: Setting) -> Option<StuckProgram> {
        self.0.get(&setting)?;
        let mut programs = self.found().sorted_by_key(|stuck| stuck.moves);
        programs.find_map(|stuck| stuck.in_setting(algebra, setting))
    }

    /// A polymorphic function in a stuck program can settle a `substitution` that is still unknown.
    pub fn against_substitution(
        &self,
        session: &Session,
        report: &Report,
    ) -> Option<(Law, Verdict)> {
        let law = Law::Substitution;
        report.laws.get(&law).filter(|it| matches!(it, Verdict::Unknown { .. }))?;
        let shown = |found: &Found| session.finishing(|oracle| found.against_substitution(oracle));
        Some((law, Verdict::Violated { counterexample: self.found().find_map(shown)?.into() }))
    }

    pub fn extent(&self, session: &Session, setting: Setting) -> String {
        extent(session, self.0.get(&setting))
    }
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
    // A proof of `substitution` may go through labels that the scope lacks, and a cast then does their work.
    let survives = matches!(
        report.laws.get(&Law::Substitution),
        Some(Verdict::Proved { .. } | Verdict::Holds { .. })
    );
    let through_variables = !survives || !matches!(report.standing(setting), Standing::Violated(_));
    session.finishing(|oracle| {
        let search = stuck::search(oracle, setting, through_variables, budget);
        (search.found.is_some() || oracle.limits().check().is_ok()).then_some(search)
    })
}

/// A search that found no stuck program speaks only of the nests that it decided.
fn extent(session: &Session, search: Option<&NestSearch>) -> String {
    let more = more_effort(session.options.limits, "searches further");
    match (search, session.stop()) {
        (None, Some(stop)) => {
            format!("No stuck program was looked for, because {stop}; {}", advice_after(stop))
        }
        (None | Some(NestSearch { depth: 0, .. }), _) => {
            format!("The search for a stuck program ran out before it had tried a handler{more}")
        }
        (Some(NestSearch { has_doubts: true, .. }), _) => {
            "The search for a stuck program left questions undecided, so it rules none out".into()
        }
        (Some(NestSearch { depth, is_cut_short, .. }), _) => format!(
            "No nest of handlers and lifts up to {depth} deep got stuck, but another program may{}",
            if *is_cut_short { more } else { String::new() }
        ),
    }
}
