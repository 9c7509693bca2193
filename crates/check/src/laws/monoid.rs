//! The laws that make `⊙` a partial monoid on classes.

use super::scan::{Scan, Scanned};
use eacheck_algebra::Term;
use eacheck_evidence::Witness;

pub(super) fn unit(scan: &mut Scan) -> Scanned {
    let empty = &scan.algebra.empty;
    for size in 0..=scan.bound() {
        for a in scan.tuples(1, size)?.flatten() {
            scan.agree(&Term::call(&a, empty), &a, |show| Witness::RightUnit { a: show(&a) })?;
            scan.agree(&Term::call(empty, &a), &a, |show| Witness::LeftUnit { a: show(&a) })?;
        }
    }
    Ok(())
}

pub(super) fn associativity(scan: &mut Scan) -> Scanned {
    for total in 0..=scan.bound().max(3) {
        for effects in scan.tuples(3, total)? {
            let [a, b, c] = [0, 1, 2].map(|place| &effects[place]);
            let (left, right) =
                (Term::call(&Term::call(a, b), c), Term::call(a, &Term::call(b, c)));
            scan.agree(&left, &right, |show| Witness::Associativity {
                a: show(a),
                b: show(b),
                c: show(c),
            })?;
        }
    }
    Ok(())
}

/// Each effect is compared with the smallest of its class. The total goes one past the bound, so
/// that the largest effects too meet something other than the empty one.
pub(super) fn congruence(scan: &mut Scan) -> Scanned {
    for total in 0..=scan.bound() + 1 {
        for effects in scan.tuples(2, total)? {
            let [b, c] = [0, 1].map(|place| &effects[place]);
            scan.count()?;
            let Some(a) = &scan.oracle.canonical(b) else {
                scan.doubt(
                    "the rules do not come to rest, so the members of a class cannot be listed",
                );
                continue;
            };
            if a != b {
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
                })?;
            }
        }
    }
    scan.needs_sizes_kept()
}
