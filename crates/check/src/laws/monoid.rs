//! The laws that make `⊙` a partial monoid on classes.

use super::scan::{Scan, Scanned};
use crate::doubt::Doubt;
use eacheck_algebra::Term;
use eacheck_evidence::Witness;
use itertools::Itertools;

pub(super) fn unit(scan: &mut Scan) -> Scanned {
    let empty = &scan.algebra.empty;
    for size in 0..=scan.bound() {
        for a in scan.tuples(1, size)?.flatten() {
            scan.agree(&Term::call(&a, empty), &a, |show| Witness::RightUnit { a: show(&a) })?;
            scan.agree(&Term::call(empty, &a), &a, |show| Witness::LeftUnit { a: show(&a) })?;
        }
        scan.finished(Some(size));
    }
    Ok(())
}

pub(super) fn associativity(scan: &mut Scan) -> Scanned {
    for total in 0..=scan.bound().max(3) {
        for effects in scan.tuples(3, total)? {
            if effects.iter().any(|effect| scan.is_idle(effect)) {
                continue;
            }
            let [a, b, c] = [0, 1, 2].map(|place| &effects[place]);
            let (left, right) =
                (Term::call(&Term::call(a, b), c), Term::call(a, &Term::call(b, c)));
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
pub(super) fn congruence(scan: &mut Scan) -> Scanned {
    scan.about_classes(congruence_on_pairs)
}

fn congruence_on_pairs(scan: &mut Scan) -> Scanned {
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
fn members_agree(scan: &mut Scan, total: usize) -> Scanned<bool> {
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
fn respects(scan: &mut Scan, a: &Term, b: &Term, c: &Term) -> Scanned {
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
