//! The four laws. Each is first tried at every size, by proof. Only if that fails is it tested on
//! small effects, smallest first.

mod monoid;
mod scan;
mod substitution;

pub(crate) use substitution::from_instantiation;

use crate::context::session::{Session, stopped};
use eacheck_algebra::{Law, Property};
use eacheck_engine::Oracle;
use eacheck_evidence::Verdict;
use rayon::prelude::*;
use scan::{End, LawScan};
use std::collections::BTreeMap;

pub(crate) fn decide(session: &Session) -> BTreeMap<Law, Verdict> {
    let verdicts: BTreeMap<_, _> =
        Law::ALL.par_iter().map(|&law| (law, verdict(session, law))).collect();
    // Samples leave out `a ⊙ 0`, which only the unit law makes harmless.
    let has_unit =
        matches!(verdicts.get(&Law::Unit), Some(Verdict::Proved { .. } | Verdict::Holds { .. }));
    let concluded = |(law, verdict)| match verdict {
        Verdict::Holds { .. } if !has_unit => (
            law,
            Verdict::unknown("it could not be proved, and a bounded check needs the unit law"),
        ),
        _ => (law, verdict),
    };
    verdicts.into_iter().map(concluded).collect()
}

pub(crate) fn verdict(session: &Session, law: Law) -> Verdict {
    let Session { algebra, options, .. } = *session;
    let unproved = match session.proved(Property::Law(law)) {
        Ok(verdict) => return verdict,
        Err(doubt) => doubt,
    };
    if let Some(stop) = session.stop() {
        return stopped(stop, None);
    }
    let (universe, oracle) = match law {
        Law::Substitution => {
            let universe = algebra.open_universe();
            (universe.clone(), Oracle::new(algebra, universe, options.limits))
        }
        _ => (algebra.universe(), session.oracle()),
    };
    let mut scan = match LawScan::new(oracle, universe) {
        Ok(scan) => scan,
        Err(reason) => return session.undecided(None, Some(reason.into())),
    };
    let scanned = match law {
        Law::Unit => monoid::unit(&mut scan),
        Law::Associativity => monoid::associativity(&mut scan),
        Law::Congruence => monoid::congruence(&mut scan),
        Law::Substitution => substitution::substitution(&mut scan),
    };
    let doubt = match scanned {
        Err(End::Violated(counterexample)) => return Verdict::Violated { counterexample },
        Err(End::GaveUp(reason)) => scan.doubt.or(Some(reason.into())),
        Ok(()) => scan.doubt,
    };
    match (session.bounded(scan.decided), session.stop()) {
        (Some(holds), _) => holds,
        (None, Some(stop)) => stopped(stop, scan.decided),
        (None, None) => session.undecided(scan.decided, doubt.map(|it| it.or_asking(unproved))),
    }
}

/// Why nothing else is decided, where a law of the monoid is violated.
pub(crate) fn no_algebra(law: Law, laws: &BTreeMap<Law, Verdict>) -> String {
    let reach = laws.get(&law).and_then(Verdict::counterexample).map_or("", |it| it.reach());
    format!("the {law} law is violated{reach}, so this is not an effect algebra")
}
