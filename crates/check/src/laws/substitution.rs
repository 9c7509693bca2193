//! `~` and `⊙` survive putting a type, label or effect for a variable.

use super::scan::{LawScan, Scanned, too_many};
use crate::context::doubt::Doubt;
use crate::counterexamples::confirm::confirm;
use eacheck_algebra::{Broken, Concat, Kind, Law, Property, Term};
use eacheck_engine::{Depth, Oracle, rules_survive};
use eacheck_evidence::{Counterexample, Labels, Witness};
use itertools::Itertools;

/// A derivation survives if each of its steps does, and no test of small effects can show that of the rules.
/// So a bounded verdict is one on `⊙` alone.
pub(super) fn substitution(scan: &mut LawScan) -> Scanned {
    let survive = |labels: Labels| {
        let claimed = labels.algebra_for(scan.algebra, Some(Property::Law(Law::Substitution)));
        rules_survive(&claimed, scan.oracle.limits())
    };
    let is_proved =
        survive(Labels::Any) || !scan.algebra.language.is_closed && survive(Labels::Scope);
    let suspects = suspects(scan);
    let outcome = survives(scan, &suspects);
    if !is_proved {
        scan.decided = None;
        scan.doubt(Doubt::plain(
            "a substitution can make a guard false, and the rule was not derived for that case",
        ));
    }
    outcome
}

/// The counterexample in a pair of equivalent effects that `values`, put for `variables`, take apart.
pub(crate) fn from_instantiation(
    oracle: &mut Oracle,
    mut pair: [Term; 2],
    variables: &[Term],
    values: &[Term],
) -> Option<Counterexample> {
    let algebra = oracle.algebra();
    for (variable, value) in variables.iter().zip(values) {
        let after = pair.each_ref().map(|effect| effect.substitute(variable, value));
        if oracle.equivalent(&after[0], &after[1], Depth::Normal) != Ok(true) {
            let [a, b, variable, value] =
                [&pair[0], &pair[1], variable, value].map(|term| algebra.show(term));
            let witness = Witness::SubstitutedEquivalence { a, b, variable, value };
            return confirm(oracle, &witness, false, Depth::Thorough).ok();
        }
        pair = after;
    }
    None
}

fn survives(scan: &mut LawScan, suspects: &[(usize, Broken)]) -> Scanned {
    let largest = suspects.iter().map(|(size, _)| *size).max().unwrap_or(0);
    for total in 0..=scan.bound() + largest {
        for (size, suspect) in suspects {
            if let Some(rest) = total.checked_sub(*size).filter(|&rest| rest <= scan.bound()) {
                equivalence_survives(scan, suspect, rest)?;
            }
        }
        if total <= scan.bound() && matches!(scan.algebra.concat, Concat::Cases(_)) {
            concatenation_survives(scan, total)?;
        }
        scan.finished(total.checked_sub(largest));
    }
    Ok(())
}

/// The instances of rules that may not survive, with their sizes.
fn suspects(scan: &mut LawScan) -> Vec<(usize, Broken)> {
    let (algebra, mut suspects) = (scan.algebra, Vec::new());
    let all = algebra
        .rules
        .iter()
        .flat_map(|rule| algebra.broken_instances(&rule.equation, &scan.universe));
    for broken in all.sorted_by_key(|broken| broken.substitution.len()).collect_vec() {
        let [left, right] = broken.after();
        // With very many, it is cheaper to meet a counterexample first.
        if suspects.len() > 20 || scan.oracle.derive(&left, &right, Depth::Glance).is_err() {
            suspects.push((scan.least_size(&broken.before.left), broken));
        }
    }
    suspects
}

/// Tests a suspect with effects of total size `size` for its unknowns, one variable after the other.
fn equivalence_survives(
    scan: &mut LawScan,
    Broken { before, substitution }: &Broken,
    size: usize,
) -> Scanned {
    let count =
        before.variables + usize::from(substitution.iter().any(|(_, value)| !value.is_concrete()));
    for effects in scan.tuples(count, size)? {
        let mut pair = [&before.left, &before.right].map(|side| side.fill(&effects));
        for (variable, value) in substitution {
            let ([a, b], value) = (&pair, value.fill(&effects));
            let after = [a, b].map(|side| side.substitute(variable, &value));
            scan.agree(&after[0], &after[1], |show| Witness::SubstitutedEquivalence {
                a: show(a),
                b: show(b),
                variable: show(variable),
                value: show(&value),
            })?;
            pair = after;
        }
    }
    Ok(())
}

/// Any effect can be put in by one generator at a time, so the values stay small.
fn concatenation_survives(scan: &mut LawScan, total: usize) -> Scanned {
    let small = scan.tuples(1, 0)?.chain(scan.tuples(1, 1)?).flatten();
    let open = scan
        .algebra
        .templates(&scan.universe)
        .or(Err(too_many()))?
        .into_iter()
        .filter(|template| template.arity() > 0);
    let variables = scan
        .universe
        .effect_variables
        .iter()
        .rev()
        .cycle()
        .take(eacheck_algebra::limit::ARGUMENTS)
        .cloned()
        .collect_vec();
    let effect_values = small.chain(open.map(|template| template.fill(&variables))).collect_vec();
    for effects in scan.tuples(2, total)? {
        if effects.iter().any(|effect| scan.is_idle(effect)) {
            continue;
        }
        let call = Term::call(&effects[0], &effects[1]);
        scan.count()?;
        let Ok(Some(whole)) = scan.algebra.reduce(&call) else { continue };
        for variable in call.variables() {
            let values = if variable.kind() == Kind::Eff {
                effect_values.clone()
            } else {
                scan.universe.of_kind(variable.kind()).to_vec()
            };
            for value in values {
                if !scan.algebra.language.has(&call.substitute(&variable, &value)) {
                    continue;
                }
                scan.agree(
                    &whole.substitute(&variable, &value),
                    &call.substitute(&variable, &value),
                    |show| {
                        let (a, b) = (show(&effects[0]), show(&effects[1]));
                        Witness::SubstitutedConcatenation {
                            a,
                            b,
                            variable: show(&variable),
                            value: show(&value),
                        }
                    },
                )?;
            }
        }
    }
    Ok(())
}
