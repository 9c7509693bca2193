//! The settings that an invariant shows safe. They are decided before the laws and conditions, and
//! depend on the language alone, however the scope grows.

use crate::laws;
use crate::session::{Options, Session};
use eacheck_algebra::{Algebra, Law, Setting, Subject};
use eacheck_engine::{Assuming, Limits, find_invariant};
use eacheck_evidence::invariant::Invariant;
use eacheck_evidence::{Labels, Proof, Prover, Safety, Verdict};
use rayon::prelude::*;
use std::collections::BTreeMap;

/// The verdict `safe` for each setting that has an invariant.
pub(crate) type Invariants = BTreeMap<Setting, Safety>;

/// Every invariant also proves `core`, so the others are looked for only if that has one.
pub(crate) fn decide(algebra: &Algebra, options: Options) -> Invariants {
    let decided = |&setting: &Setting| Some((setting, safety(algebra, setting, options)?));
    let Some(core) = decided(&Setting::Core) else { return Invariants::new() };
    Setting::ALL[1..].par_iter().filter_map(decided).chain([core]).collect()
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

/// Proves again what a report of an earlier release claims, within the default limits.
pub struct Reprover;

impl Prover for Reprover {
    fn invariant(&self, algebra: &Algebra, setting: Setting) -> Option<Invariant> {
        Some(find_invariant(algebra, setting, &Limits::default()).ok()?.invariant)
    }

    fn substitution(&self, algebra: &Algebra) -> Option<Proof> {
        let limits = Limits::default();
        match laws::verdict(&Session::new(algebra, Options::new(&limits)), Law::Substitution) {
            Verdict::Proved { proof, .. } => Some(proof),
            _ => None,
        }
    }
}
