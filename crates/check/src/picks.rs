//! Picking the labels of the scope. Where a claim is not proved for any labels, the scope may hide a
//! counterexample. It is looked for over fresh labels, and those that it needs join the scope.

use crate::conditions::{self, Until};
use crate::context::session::{Options, Session};
use crate::laws;
use crate::verdicts::Verdicts;
use eacheck_algebra::{Algebra, Condition, Kind, Law, Name, Property, Setting, Term};
use eacheck_engine::{Depth, Oracle};
use eacheck_evidence::{Conclusion, Counterexample, Derivation, Labels, Verdict};
use itertools::Itertools;

/// The largest size at which conditions are tried over fresh labels, and that for laws.
const SIZE: usize = 4;
const SIZE_FOR_LAWS: usize = 2;
/// If rules still make new labels after this many steps, they are taken to make endlessly many.
const STEPS: usize = 6;
/// How many ways to give shapes to names are tried.
const GUESSES: usize = 64;

/// The algebra with the labels that its rules name, need or make, unless its scope is closed.
pub(crate) fn joined(algebra: &Algebra) -> Algebra {
    if algebra.scope.is_closed {
        return algebra.clone();
    }
    let mut wide = grown(algebra.clone(), &algebra.named_labels());
    for rule in algebra.idle_rules() {
        if wide.idle_rules().any(|idle| idle.name == rule.name) {
            let needed = wide.labels_for(rule);
            wide = grown(wide, &needed);
        }
    }
    with_made(&wide, STEPS).unwrap_or(wide)
}

fn grown(algebra: Algebra, labels: &[Term]) -> Algebra {
    if labels.is_empty() { algebra } else { algebra.with_labels(labels).unwrap_or(algebra) }
}

fn with_made(algebra: &Algebra, steps: usize) -> Option<Algebra> {
    match algebra.made_labels() {
        made if made.is_empty() => Some(algebra.clone()),
        made => with_made(&algebra.with_labels(&made)?, steps.checked_sub(1)?),
    }
}

/// Notes on what the rules need and the scope could not be given.
pub(crate) fn left_out(wide: &Algebra) -> Vec<String> {
    let why = if wide.scope.is_closed {
        "the scope is closed"
    } else {
        "not all that they lead to fit in one scope"
    };
    let label = wide.named_labels().into_iter().chain(wide.made_labels()).take(1).map(|label| {
        let label = wide.show(&label);
        format!("the rules lead to {label}, but {why}; a verdict on the scope leaves those instances out")
    });
    if wide.scope.is_closed {
        return label.collect();
    }
    let idle = wide.idle_rules().map(|rule| {
        format!(
            "rule {} has no instance in the scope, so a verdict on the scope leaves it out",
            rule.name
        )
    });
    label.chain(idle).collect()
}

/// The algebra with more labels, if some of `verdicts` would be another over those.
pub(crate) fn wider(
    session: &Session,
    verdicts: &Verdicts,
    has_invariants: bool,
) -> Option<Algebra> {
    let Session { algebra, options, .. } = *session;
    if algebra.scope.is_closed {
        return None;
    }
    let counterexamples = verdicts.all().filter_map(|(_, verdict)| verdict.counterexample());
    let mut narrow = counterexamples.filter(|found| found.labels == Labels::Scope);
    let overturned = narrow.find_map(|found| with_new(algebra, &detour(found, algebra, options)?));
    let cast = || for_cast(algebra, verdicts).filter(|_| !has_invariants);
    overturned.or_else(|| against(session, verdicts)).or_else(cast)
}

/// `Zed S` does not say what `Zed` takes, so the scope has a guess. This is a scope with other guesses, if
/// only that has a counterexample to what `core` needs.
pub(crate) fn with_other_shapes(session: &Session, verdicts: &Verdicts) -> Option<Algebra> {
    let needs = || verdicts.all().filter(|(it, _)| Setting::Core.needs().contains(it));
    let holding = needs().filter(|(_, verdict)| matches!(verdict, Verdict::Holds { .. }));
    let claims = holding.map(|(property, _)| property).collect_vec();
    if claims.is_empty() || needs().any(|(_, verdict)| verdict.counterexample().is_some()) {
        return None;
    }
    let listed = session.algebra.as_listed().filter(|it| !it.scope.is_closed)?;
    let choices = |name: &Name| {
        listed.language.shapes.iter().map(|shape| listed.labels_called(name, shape)).collect_vec()
    };
    let names = listed.open_names();
    let guesses = names.iter().map(choices).multi_cartesian_product().take(GUESSES);
    guesses
        .filter(|labels| !labels.is_empty())
        .filter_map(|labels| Some(joined(&listed.with_labels(&labels.concat())?)))
        .find(|wide| counterexample(session, wide.clone(), &claims, verdicts).is_some())
}

/// A stuck program is made of the scope's labels, so it needs those that a substitution brings about.
fn for_cast(algebra: &Algebra, verdicts: &Verdicts) -> Option<Algebra> {
    let counterexample = verdicts.laws.get(&Law::Substitution)?.counterexample()?;
    let conclusion = counterexample.instance.claims(algebra).ok()?.conclusion?;
    let closed = |effect: &Term| {
        let value = |part: &Term| algebra.closed_values(part.kind()).into_iter().next();
        effect.replace(&mut |part| if part.is_variable() { value(part) } else { None })
    };
    with_new(
        algebra,
        &named_in(conclusion.effects().into_iter().map(closed).collect(), &[], algebra)?,
    )
}

fn with_new(algebra: &Algebra, labels: &[Term]) -> Option<Algebra> {
    let wider = joined(&algebra.with_labels(labels)?);
    (wider.scope.labels.len() > algebra.scope.labels.len()).then_some(wider)
}

/// A model of the scope misses what a variable on one side of a rule brings in. These are the labels
/// through which the conclusion of a counterexample can be derived after all.
fn detour(
    counterexample: &Counterexample,
    algebra: &Algebra,
    options: Options,
) -> Option<Vec<Term>> {
    let conclusion = counterexample.instance.claims(algebra).ok()?.conclusion?;
    let mut oracle = Oracle::beyond_scope(algebra, options.limits);
    let (from, to) = match conclusion {
        Conclusion::Equivalent { left, right }
            if oracle.equivalent(&left, &right, Depth::Glance) == Ok(true) =>
        {
            (left, right)
        }
        Conclusion::Subeffect { part, whole } => {
            let rest = oracle.residual(&part, &whole, Depth::Glance).ok()??;
            (algebra.concat(&part, &rest).ok()??, whole)
        }
        _ => return None,
    };
    let derivation = oracle.derive(&from, &to, Depth::Normal).ok()?;
    named_in(vec![from], &[derivation], algebra)
}

/// The algebra with more labels, over which something that is not proved is false.
fn against(session: &Session, verdicts: &Verdicts) -> Option<Algebra> {
    let Session { algebra, options, .. } = *session;
    let is_open = |(property, verdict): &(Property, &Verdict)| match verdict {
        Verdict::Holds { .. } => true,
        Verdict::Unknown { .. } => *property == Property::Law(Law::Substitution),
        Verdict::Proved { .. } | Verdict::Violated { .. } => false,
    };
    let claims = verdicts.all().filter(is_open).map(|(property, _)| property).collect_vec();
    // Without proofs every claim is about the scope, and nothing singles this algebra out.
    if claims.is_empty() || !options.prove {
        return None;
    }
    over_fresh_labels(algebra).find_map(|wide| {
        let needed = labels_in(&counterexample(session, wide.clone(), &claims, verdicts)?, &wide)?;
        with_new(algebra, &needed)
    })
}

/// The fewest labels first, and at most as many as one instance and the label of a condition can
/// tell apart.
pub(crate) fn over_fresh_labels(algebra: &Algebra) -> impl Iterator<Item = Algebra> {
    (2..=algebra.width() + 1)
        .filter_map(|count| Some(joined(&algebra.with_labels(&algebra.fresh_labels(count))?)))
}

fn counterexample(
    narrow: &Session,
    mut wide: Algebra,
    claims: &[Property],
    verdicts: &Verdicts,
) -> Option<Counterexample> {
    let limits = &narrow.options.limits.thrifty();
    let (options, proofs) =
        (Options { progress: &|_| {}, limits, ..narrow.options }, narrow.proofs.clone());
    let size = wide.scope.size.min(SIZE).min(wide.width().max(2) + 1);
    let violation = |verdict: Verdict| verdict.counterexample().cloned();
    wide.scope.size = size.min(SIZE_FOR_LAWS);
    let session = Session { proofs: proofs.clone(), ..Session::new(&wide, options) };
    let mut laws = Law::ALL.iter().filter(|&&law| claims.contains(&Property::Law(law)));
    if let Some(found) = laws.find_map(|&law| violation(laws::verdict(&session, law))) {
        return Some(found);
    }
    let knowledge = session.knowledge;
    wide.scope.size = size;
    let session = Session { algebra: &wide, options, proofs, knowledge };
    let wanted = Condition::ALL
        .iter()
        .copied()
        .filter(|&condition| claims.contains(&Property::Condition(condition)))
        .collect_vec();
    if wanted.is_empty() {
        return None;
    }
    conditions::decide(&session, &verdicts.laws, &wanted, Until::Glimpsed)
        .verdicts
        .into_values()
        .find_map(violation)
}

fn labels_in(counterexample: &Counterexample, algebra: &Algebra) -> Option<Vec<Term>> {
    let claims = counterexample.instance.claims(algebra).ok()?;
    let mut effects = claims.conclusion.iter().flat_map(Conclusion::effects).cloned().collect_vec();
    effects.extend(claims.premises.into_iter().flat_map(<[Term; 2]>::from));
    named_in(effects, &counterexample.derivations, algebra)
}

/// The labels without variables in the effects, and in the steps of the derivations.
fn named_in(
    effects: Vec<Term>,
    derivations: &[Derivation],
    algebra: &Algebra,
) -> Option<Vec<Term>> {
    let steps = derivations.iter().flat_map(|derivation| &derivation.steps);
    let steps: Vec<Term> =
        steps.map(|step| algebra.read(&step.to, Kind::Eff)).try_collect().ok()?;
    let parts = || {
        steps
            .iter()
            .chain(&effects)
            .flat_map(Term::subterms)
            .filter(|part| part.variables().is_empty())
    };
    let labels = parts().filter(|part| part.label_name().is_some()).cloned();
    // A type can join the scope only as the argument of a label.
    let (known, carrier) =
        (algebra.universe(), algebra.scope.labels.iter().find(|label| label.args.len() == 1));
    let in_constructors =
        parts().filter(|part| part.kind() == Kind::Eff).flat_map(|part| part.args.iter());
    let types = in_constructors.filter(|arg| arg.kind() == Kind::Typ && !known.covers(arg));
    let carried =
        types.filter_map(|argument| Some(Term::new(carrier?.head.clone(), [argument.clone()])));
    Some(labels.chain(carried).unique().collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use eacheck_algebra::toy::rows;

    fn labels(algebra: &Algebra) -> Vec<String> {
        algebra.scope_definition().labels
    }

    #[test]
    fn labels_that_a_rule_makes_join_the_scope_unless_it_is_closed() {
        let mut algebra =
            rows("read = '<State T | r> ~ <Get T | r>'", "'State Int', 'State Bool', 'Get Int'");
        assert_eq!(labels(&joined(&algebra))[3..], ["Get Bool"]);
        algebra.scope.is_closed = true;
        assert_eq!(labels(&joined(&algebra)), labels(&algebra));
    }

    #[test]
    fn labels_without_end_do_not_join_and_a_note_says_so() {
        let algebra = rows("wrap = '<W T | r> ~ <W (List T) | r>'", "'W Int'");
        let wide = joined(&algebra);
        assert!(wide.scope.labels.len() < STEPS);
        assert!(left_out(&wide)[0].contains("not all that they lead to fit"));
    }
}
