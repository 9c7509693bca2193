//! A rule that makes one label cover another may be meant as a hierarchy.

use crate::context::session::Session;
use eacheck_algebra::{Condition, Kind, Property};
use eacheck_engine::Depth;
use eacheck_evidence::{Report, Witness};

/// The advice to give, if `preservation` fails because a label allows one with another name.
pub(crate) fn note(session: &Session, report: &Report) -> Option<String> {
    let algebra = session.algebra;
    let violation =
        report.verdict(Property::Condition(Condition::Preservation))?.counterexample()?;
    let Witness::Preservation { label, other, .. } = &violation.instance else { return None };
    let (lower, upper) =
        (algebra.read(label, Kind::Lab).ok()?, algebra.read(other, Kind::Lab).ok()?);
    let (child, parent) = (lower.label_name()?, upper.label_name()?);
    if !algebra.scope.sublabels.is_empty() || lower.args != upper.args {
        return None;
    }
    let mut oracle = session.oracle();
    let mut allows = |whole, part| {
        let rest = oracle.residual(&algebra.single(part), &algebra.single(whole), Depth::Glance);
        matches!(rest, Ok(Some(_)))
    };
    if !allows(&upper, &lower) || allows(&lower, &upper) {
        return None;
    }
    Some(format!(
        "the rules make {other} cover {label}. If a handler for {other} is meant to catch {label}, \
         keep them, and add to [scope]: sublabels = [\"{child} <: {parent}\"]"
    ))
}
