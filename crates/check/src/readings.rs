//! `Zed S` does not say what `Zed` takes. If the scope does not either, a check gives it a default,
//! but a program may give it any shape of the language. A claim for any labels must hold for each.

use crate::conditions::{self, Until};
use crate::laws;
use crate::session::{Options, Session};
use crate::widen::joined;
use eacheck_algebra::{Algebra, Condition, Name, Property, listed};
use eacheck_evidence::{Labels, Report, Verdict};
use itertools::Itertools;

/// How many ways to give shapes to the open names are tried.
const READINGS: usize = 64;
/// The other readings are wanted for their proofs, so their effects are listed to this size only.
const SIZE: usize = 3;

pub(crate) fn note(algebra: &Algebra) -> String {
    format!(
        "the laws and conditions may depend on the arguments of {}, which the rules leave open; list such names in [scope] for claims about any labels",
        listed(algebra.open_names())
    )
}

/// The rules of `edited` over the scope as it is `written`, if that leaves arguments to a guess. In
/// a scope that has grown, the guess would pass for the user's word.
pub(crate) fn unguessed(edited: &Algebra, written: &Algebra) -> Option<Algebra> {
    let algebra = edited.in_scope_of(written)?;
    let has_guess = !algebra.open_names().is_empty() || !algebra.shapeless_names().is_empty();
    has_guess.then_some(algebra)
}

/// What to check instead, unless every reading proves all that `report` does for any labels.
pub(crate) fn dissenting(algebra: &Algebra, report: &Report, options: Options) -> Option<Algebra> {
    let names = &algebra.open_names();
    if names.is_empty() || algebra.language.shapes.len() < 2 {
        return None;
    }
    let proved = report.verdicts().filter(|(_, verdict)| is_general(verdict));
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
    let mut shapes = algebra.language.shapes.clone();
    shapes.retain(|shape| *shape != algebra.default_shape());
    // A name that stays unlisted gets the default.
    let choices = |name| {
        let listed = shapes.iter().map(|shape| algebra.labels_called(name, shape));
        std::iter::once(Vec::new()).chain(listed).collect_vec()
    };
    let readings = names.iter().map(choices).multi_cartesian_product();
    readings.skip(1).map(|labels| algebra.with_labels(&labels.concat()))
}
