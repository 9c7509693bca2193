//! `Zed S` does not say what `Zed` takes. If the scope does not either, a check gives it one type,
//! but a program may give it any shape of the scope. A claim for any labels must hold for each.

use crate::conditions::{self, Until};
use crate::laws;
use crate::session::{Options, Session};
use crate::widen::joined;
use eacheck_algebra::{Algebra, Condition, Head, Kind, Name, Property, Term, listed};
use eacheck_evidence::{Labels, Verdict};
use itertools::Itertools;

/// What an open name takes, unless a reading lists it.
const DEFAULT: [Kind; 1] = [Kind::Typ];
/// How many ways to give shapes to the open names are tried.
const READINGS: usize = 64;
/// The other readings are wanted for their proofs, so their effects are listed to this size only.
const SIZE: usize = 3;

/// The algebra that a check starts from.
pub(crate) struct Reading {
    pub algebra: Algebra,
    /// What its claims may be about.
    pub labels: Labels,
    pub note: Option<String>,
}

/// The default, unless another reading violates what that proves.
pub(crate) fn choose(algebra: &Algebra, options: Options) -> Reading {
    let (names, default) = (algebra.open_names(), algebra.clone());
    if !options.prove || !algebra.shapeless_names().is_empty() {
        return Reading { algebra: default, labels: Labels::Scope, note: None };
    }
    let Some(algebra) = dissenting(algebra, &names, options) else {
        return Reading { algebra: default, labels: Labels::Any, note: None };
    };
    let note = format!(
        "the verdicts may depend on the arguments of {}, which the rules leave open; list such names in [scope] for claims about any labels",
        listed(&names)
    );
    Reading { algebra, labels: Labels::Scope, note: Some(note) }
}

/// The rules of `edited` over the scope as it is `written`, if that leaves arguments to a guess. In
/// a scope that has grown, the guess would pass for the user's word.
pub(crate) fn unguessed(edited: &Algebra, written: &Algebra) -> Option<Algebra> {
    let algebra = edited.in_scope_of(written)?;
    let has_guess = !algebra.open_names().is_empty() || !algebra.shapeless_names().is_empty();
    has_guess.then_some(algebra)
}

/// What to check instead, unless every reading proves all that the default does for any labels.
fn dissenting(algebra: &Algebra, names: &[Name], options: Options) -> Option<Algebra> {
    if names.is_empty() || algebra.scope.is_closed {
        return None;
    }
    let proved = verdicts(algebra, options).filter(|(_, verdict)| is_general(verdict));
    let claims = proved.map(|(property, _)| property).collect_vec();
    if claims.is_empty() {
        return None;
    }
    let others: Option<Vec<Algebra>> = other_readings(algebra, names).take(READINGS).collect();
    let Some(others) = others.filter(|others| others.len() < READINGS) else {
        return Some(algebra.clone());
    };
    let mut all_agree = true;
    for reading in others {
        let mut small = reading.clone();
        small.scope.size = small.scope.size.min(SIZE);
        for (_, verdict) in verdicts(&small, options).filter(|(claim, _)| claims.contains(claim)) {
            if verdict.counterexample().is_some() {
                return Some(reading);
            }
            all_agree &= is_general(&verdict);
        }
    }
    (!all_agree).then(|| algebra.clone())
}

fn is_general(verdict: &Verdict) -> bool {
    matches!(verdict, Verdict::Proved { labels: Labels::Any, .. })
}

fn verdicts(algebra: &Algebra, options: Options) -> impl Iterator<Item = (Property, Verdict)> {
    let wide = joined(algebra);
    let options = Options { progress: &|_| {}, ..options };
    let session = Session { labels: Labels::Any, ..Session::new(&wide, options) };
    let laws = laws::decide(&session);
    let conditions = conditions::decide(&session, &laws, Condition::ALL, Until::Bound).verdicts;
    let laws = laws.into_iter().map(|(law, verdict)| (Property::Law(law), verdict));
    laws.chain(
        conditions
            .into_iter()
            .map(|(condition, verdict)| (Property::Condition(condition), verdict)),
    )
}

/// The algebra with some of `names` listed in other shapes, or `None` where that cannot be written.
fn other_readings(algebra: &Algebra, names: &[Name]) -> impl Iterator<Item = Option<Algebra>> {
    // The rules may name labels of shapes that the file's scope lacks.
    let wide = joined(algebra);
    let mut shapes = wide.scope.label_shapes();
    shapes.retain(|kinds| *kinds != DEFAULT);
    let labels = |name: &Name, kinds: &Vec<Kind>| {
        let alike = wide.scope.labels.iter().filter(|label| label.argument_kinds() == *kinds);
        let renamed = alike.map(|label| Term { head: Head::Label(name.clone()), ..label.clone() });
        renamed.unique().take(2).collect_vec()
    };
    // A name that stays unlisted gets the default.
    let choices = |name| {
        let listed = shapes.iter().map(|kinds| labels(name, kinds));
        std::iter::once(Vec::new()).chain(listed).collect_vec()
    };
    let (readings, kept) =
        (names.iter().map(choices).multi_cartesian_product(), of_default_shape(&wide, names));
    readings
        .skip(1)
        .map(move |labels| algebra.with_labels(&[labels.concat(), kept.clone()].concat()))
}

/// The claims cover other names of the default shape too, so each reading needs one.
fn of_default_shape(wide: &Algebra, names: &[Name]) -> Vec<Term> {
    let is_one = |label: &Term| {
        label.argument_kinds() == DEFAULT
            && label.label_name().is_some_and(|name| !names.contains(name))
    };
    if wide.scope.labels.iter().any(is_one) {
        return Vec::new();
    }
    wide.fresh_labels(2).into_iter().filter(is_one).take(2).collect()
}
