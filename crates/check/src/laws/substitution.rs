//! `~` and `⊙` survive putting a type, label or effect for a variable.

use super::scan::{LawScan, Scanned, too_many};
use crate::confirm::confirm;
use crate::doubt::Doubt;
use eacheck_algebra::{Algebra, Concat, Kind, Term};
use eacheck_engine::{Depth, Oracle};
use eacheck_evidence::{Counterexample, Range, Substituted, Witness, substituted_instances};
use itertools::Itertools;

pub(super) fn substitution(scan: &mut LawScan) -> Scanned {
    let suspects = suspects(scan)?;
    if suspects.is_empty() {
        return survives(scan, &[]);
    }
    let outcome = scan.about_classes(|scan| survives(scan, &suspects));
    // Also if the scan gave up, since the sizes that it finished would still earn a bounded verdict.
    if !suspects.iter().all(|(_, suspect)| is_confined(scan.algebra, suspect)) {
        scan.decided = None;
        scan.doubt = Some(Doubt::plain(
            "a rule may survive a substitution only through labels that the scope lacks; list more in [scope]",
        ));
    }
    outcome
}

/// Whether the rules cannot bring other labels into it. The conditions know nothing of those.
fn is_confined(algebra: &Algebra, suspect: &Substituted) -> bool {
    algebra.confines(&[&suspect.after.left, &suspect.after.right])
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

fn survives(scan: &mut LawScan, suspects: &[(usize, Substituted)]) -> Scanned {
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

/// The instances of rules that may not survive, with their sizes. A derivation survives if each
/// of its steps does, so nothing else needs a test.
fn suspects(scan: &mut LawScan) -> Scanned<Vec<(usize, Substituted)>> {
    let (algebra, mut suspects) = (scan.algebra, Vec::new());
    let range = Range::Scope(algebra, scan.universe.clone());
    for rule in &algebra.rules {
        for suspect in substituted_instances(&rule.equation, &range).or(Err(too_many()))? {
            // With very many, it is cheaper to meet a counterexample first.
            if suspects.len() > 20
                || !is_confined(algebra, &suspect)
                || scan
                    .oracle
                    .derive(&suspect.after.left, &suspect.after.right, Depth::Glance)
                    .is_err()
            {
                suspects.push((scan.least_size(&suspect.before.left), suspect));
            }
        }
    }
    Ok(suspects)
}

/// Tests a suspect with effects of total size `size` for its unknowns.
fn equivalence_survives(scan: &mut LawScan, suspect: &Substituted, size: usize) -> Scanned {
    let Substituted { before, variable, value, .. } = suspect;
    let count = before.variables + usize::from(variable.kind() == Kind::Eff);
    for effects in scan.tuples(count, size)? {
        let [a, b, value] = [&before.left, &before.right, value].map(|term| term.fill(&effects));
        scan.agree(&a.substitute(variable, &value), &b.substitute(variable, &value), |show| {
            Witness::SubstitutedEquivalence {
                a: show(&a),
                b: show(&b),
                variable: show(variable),
                value: show(&value),
            }
        })?;
    }
    Ok(())
}

/// Any effect can be put in by one generator at a time, so the values stay small.
fn concatenation_survives(scan: &mut LawScan, total: usize) -> Scanned {
    let small = scan.tuples(1, 0)?.chain(scan.tuples(1, 1)?).flatten();
    let open = scan
        .algebra
        .shapes(&scan.universe)
        .or(Err(too_many()))?
        .into_iter()
        .filter(|shape| shape.arity() > 0);
    let variables = scan
        .universe
        .effect_variables
        .iter()
        .rev()
        .cycle()
        .take(eacheck_algebra::limit::ARGUMENTS)
        .cloned()
        .collect_vec();
    let effect_values = small.chain(open.map(|shape| shape.fill(&variables))).collect_vec();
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
