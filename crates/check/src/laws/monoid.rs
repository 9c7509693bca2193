//! The laws that make `⊙` a partial monoid on classes.

use super::scan::{LawScan, Scanned};
use crate::context::doubt::Doubt;
use eacheck_algebra::{MonoidLaw, Term};
use eacheck_evidence::Witness;
use itertools::Itertools;

pub(super) fn unit(scan: &mut LawScan) -> Scanned {
    for size in 0..=scan.bound() {
        for a in scan.tuples(1, size)? {
            let [left, right] = scan.algebra.monoid_sides(MonoidLaw::RightUnit, &a);
            scan.agree(&left, &right, |show| Witness::RightUnit { a: show(&a[0]) })?;
            let [left, right] = scan.algebra.monoid_sides(MonoidLaw::LeftUnit, &a);
            scan.agree(&left, &right, |show| Witness::LeftUnit { a: show(&a[0]) })?;
        }
        scan.finished(Some(size));
    }
    Ok(())
}

pub(super) fn associativity(scan: &mut LawScan) -> Scanned {
    for total in 0..=scan.bound().max(3) {
        for effects in scan.tuples(3, total)? {
            if effects.iter().any(|effect| scan.is_idle(effect)) {
                continue;
            }
            let [a, b, c] = [0, 1, 2].map(|place| &effects[place]);
            let [left, right] = scan.algebra.monoid_sides(MonoidLaw::Associativity, &effects);
            scan.agree(&left, &right, |show| Witness::Associativity {
                a: show(a),
                b: show(b),
                c: show(c),
            })?;
        }
        scan.finished(Some(total));
    }
    Ok(())
}

/// Each effect is compared with the smallest of its class. Where classes cannot be listed, and past
/// the bound, the two sides of each rule still make a pair.
pub(super) fn congruence(scan: &mut LawScan) -> Scanned {
    scan.about_classes(congruence_on_pairs)
}

fn congruence_on_pairs(scan: &mut LawScan) -> Scanned {
    let instances = scan.instances()?;
    let largest = instances.iter().map(|(size, _)| *size).max().unwrap_or(0);
    let mut is_listable = true;
    for total in 0..=scan.bound().max(largest) + 1 {
        // One past the bound, so that the largest effects too meet more than the empty one.
        if is_listable && total <= scan.bound() + 1 {
            is_listable = members_agree(scan, total)?;
        }
        for (size, instance) in &instances {
            let Some(rest) = total.checked_sub(*size).filter(|&rest| rest <= 2) else { continue };
            for effects in scan.tuples(instance.variables + 1, rest)? {
                let [a, b] = [&instance.left, &instance.right].map(|side| side.fill(&effects));
                respects(scan, &a, &b, &effects[instance.variables])?;
            }
        }
        scan.finished(total.checked_sub(1));
    }
    Ok(())
}

/// False if some class cannot be listed.
fn members_agree(scan: &mut LawScan, total: usize) -> Scanned<bool> {
    for (effect, pairs) in &scan.tuples(2, total)?.chunk_by(|pair| pair[0].clone()) {
        scan.count()?;
        let Ok(smallest) = scan.oracle.canonical(&effect) else {
            scan.doubt(Doubt::plain(
                "the rules do not come to rest, so the members of a class cannot be listed",
            ));
            return Ok(false);
        };
        for pair in pairs.filter(|_| smallest != effect) {
            if !scan.is_idle(&pair[1]) {
                respects(scan, &smallest, &effect, &pair[1])?;
            }
        }
    }
    Ok(true)
}

/// `a ~ b` gives `a ⊙ c ~ b ⊙ c` and `c ⊙ a ~ c ⊙ b`.
fn respects(scan: &mut LawScan, a: &Term, b: &Term, c: &Term) -> Scanned {
    let (left, right) = (Term::call(a, c), Term::call(b, c));
    scan.agree(&left, &right, |show| Witness::LeftCongruence {
        a: show(a),
        b: show(b),
        c: show(c),
    })?;
    let (left, right) = (Term::call(c, a), Term::call(c, b));
    scan.agree(&left, &right, |show| Witness::RightCongruence {
        a: show(a),
        b: show(b),
        c: show(c),
    })
}
