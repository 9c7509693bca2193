//! The real checker on one candidate, stopped as soon as the answer is known.

use crate::conditions::{self, Until};
use crate::context::session::{Options, Session};
use crate::settings::{UNCOVERED, invariants};
use crate::{laws, stuck};
use eacheck_algebra::{Algebra, Condition, Law, Property, Setting};
use eacheck_calculus::{Dialect, Program};
use eacheck_evidence::{StuckProgram, Verdict};
use itertools::Itertools;
use std::collections::BTreeMap;

pub(super) enum Assessment {
    /// Up to a size, or at every size.
    Safe,
    /// Any repair must weaken one of the `rules` behind a violation.
    Blames {
        property: Property,
        rules: Vec<String>,
        /// Whether a program gets stuck, or this is no effect algebra.
        is_certain: bool,
    },
    Unknown(String),
}

/// `earlier` is the program that got stuck before any edit.
pub(super) fn assess(
    algebra: &Algebra,
    setting: Setting,
    earlier: Option<&StuckProgram>,
    options: Options,
) -> Assessment {
    let session = Session::new(algebra, options);
    let monoid = Law::MONOID.map(|law| (law, laws::verdict(&session, law))).into();
    if let Some(blame) = blame(&monoid, true) {
        return blame;
    }
    let stuck = stuck::short_program(&mut session.oracle(), setting)
        .or_else(|| earlier.filter(|it| is_typed(&session, it)).cloned());
    if stuck.is_none() && invariants::safety(algebra, setting, options).is_some() {
        return Assessment::Safe;
    }
    let needs = setting.needs().filter_map(|need| match need {
        Property::Condition(condition) => Some(condition),
        Property::Law(_) => None,
    });
    let conditions =
        conditions::decide(&session, &monoid, &needs.collect_vec(), Until::Settled).verdicts;
    if let Some(blame) = blame(&conditions, stuck.is_some()) {
        return blame;
    }
    let laws = laws::decide(&session);
    let verdicts = laws.values().chain(conditions.values());
    blame(&laws, stuck.is_some())
        .or_else(|| stuck.as_ref().map(rules_of))
        .unwrap_or_else(|| by_needs(algebra, setting, verdicts))
}

fn is_typed(session: &Session, stuck: &StuckProgram) -> bool {
    let algebra = session.algebra;
    Program::parse(&stuck.program, &algebra.notation).is_ok_and(|program| {
        program.type_check(algebra, &mut session.oracle(), Dialect::default()).is_ok()
    })
}

fn blame<K>(verdicts: &BTreeMap<K, Verdict>, is_certain: bool) -> Option<Assessment> {
    let found = verdicts.values().find_map(Verdict::counterexample)?;
    let (property, rules) = (found.instance.property(), found.blame.clone());
    Some(Assessment::Blames { property, rules, is_certain })
}

/// Where no violation is known, the rules that type the program are to blame.
fn rules_of(stuck: &StuckProgram) -> Assessment {
    let property = Property::Condition(Condition::Preservation);
    Assessment::Blames { property, rules: stuck.rules().cloned().collect(), is_certain: true }
}

fn by_needs<'v>(
    algebra: &Algebra,
    setting: Setting,
    mut verdicts: impl Iterator<Item = &'v Verdict>,
) -> Assessment {
    if setting != Setting::Core && !algebra.scope.sublabels.is_empty() {
        return Assessment::Unknown(UNCOVERED.into());
    }
    let doubt = verdicts.find_map(|verdict| match verdict {
        Verdict::Unknown { reason, .. } => Some(reason.clone()),
        _ => None,
    });
    doubt.map_or(Assessment::Safe, Assessment::Unknown)
}
