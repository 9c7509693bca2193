//! The settings that an invariant shows safe. They depend on the language alone, however the scope grows.

use crate::context::session::{Options, Session};
use crate::stuck;
use eacheck_algebra::{Algebra, Setting, Subject};
use eacheck_engine::{Assuming, find_invariant};
use eacheck_evidence::invariant::Invariant;
use eacheck_evidence::{Labels, Safety};
use rayon::prelude::*;
use std::collections::BTreeMap;

/// The verdict `safe` for each setting that has an invariant.
pub(crate) type Invariants = BTreeMap<Setting, Safety>;

/// Whether a very short program gets stuck. The setting can then have no invariant.
pub(crate) fn is_refuted_at_a_glance(session: &Session, setting: Setting) -> bool {
    session.options.prove && stuck::short_program(&mut session.oracle(), setting).is_some()
}

/// Every invariant also proves `core`, so the others are looked for only if that has one.
pub(crate) fn decide(algebra: &Algebra, session: &Session) -> Invariants {
    let decided = |&setting: &Setting| Some((setting, safety(algebra, setting, session.options)?));
    let Some(core) = decided(&Setting::Core) else { return Invariants::new() };
    let others = Setting::ALL[1..].par_iter().filter(|&&it| !is_refuted_at_a_glance(session, it));
    let mut all: Invariants = others.filter_map(decided).chain([core]).collect();
    for (plain, erased) in
        [(Setting::Core, Setting::Erasure), (Setting::Lift, Setting::LiftErasure)]
    {
        if let (Some(own), Some(other)) = (all.get(&plain), all.get(&erased))
            && is_plainer(algebra, plain, own, other)
        {
            all.insert(plain, other.clone());
        }
    }
    all
}

/// Whether the invariant of `other` serves `setting` too, and can be said in words where `own` cannot.
fn is_plainer(algebra: &Algebra, setting: Setting, own: &Safety, other: &Safety) -> bool {
    let has_words = |safety: &Safety| safety.invariant().is_some_and(Invariant::has_words);
    let serves = |invariant: &Invariant| invariant.check(algebra, setting, &[]).is_ok();
    !has_words(own)
        && has_words(other)
        && other.assumes().is_empty()
        && other.invariant().is_some_and(serves)
}

pub(crate) fn safety(algebra: &Algebra, setting: Setting, options: Options) -> Option<Safety> {
    if !options.prove || !algebra.language.is_affected_by(Subject::Setting(setting)) {
        return None;
    }
    let Assuming { assumptions, invariant } =
        find_invariant(algebra, setting, options.limits).ok()?;
    let assumes = assumptions.iter().map(|assumption| assumption.name()).collect();
    Some(Safety::Safe {
        size: None,
        labels: Labels::Any,
        assumes,
        invariant: Some(invariant.into()),
    })
}
