//! `Zed S` does not say what `Zed` takes. If the scope does not either, a check gives it one type,
//! but a program may give it any shape of the scope. A claim for any labels must hold for each.

use crate::conditions::{self, Until};
use crate::laws;
use crate::session::{Options, Session};
use crate::widen::joined;
use eacheck_algebra::{Algebra, Condition, Head, Kind, Name, Property, Term, listed};
use eacheck_evidence::{Labels, Verdict};
use itertools::Itertools;

/// How many ways to give shapes to the open names are tried.
const READINGS: usize = 64;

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
    let mut others = other_readings(algebra, names);
    let mut all_agree = true;
    for reading in others.by_ref().take(READINGS) {
        let Some(reading) = reading else { return Some(algebra.clone()) };
        for (_, verdict) in verdicts(&reading, options).filter(|(claim, _)| claims.contains(claim))
        {
            if verdict.counterexample().is_some() {
                return Some(reading.clone());
            }
            all_agree &= is_general(&verdict);
        }
    }
    (!all_agree || others.next().is_some()).then(|| algebra.clone())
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
    let scope = joined(algebra).scope;
    let mut shapes = scope.label_shapes();
    shapes.retain(|kinds| *kinds != [Kind::Typ]);
    let labels = |name: &Name, kinds: &Vec<Kind>| {
        let alike = scope.labels.iter().filter(|label| label.argument_kinds() == *kinds);
        let renamed = alike.map(|label| Term { head: Head::Label(name.clone()), ..label.clone() });
        renamed.unique().take(2).collect_vec()
    };
    // A name that stays unlisted gets the default.
    let choices = |name| {
        let listed = shapes.iter().map(|kinds| labels(name, kinds));
        std::iter::once(Vec::new()).chain(listed).collect_vec()
    };
    let readings = names.iter().map(choices).multi_cartesian_product();
    readings.skip(1).map(|labels| algebra.with_labels(&labels.concat()))
}
