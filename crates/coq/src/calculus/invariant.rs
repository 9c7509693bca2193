//! An invariant as data for the checker in `theory/`, with the proof that runs the checker.

use super::printer::Printer;
use crate::language::Exported;
use eacheck_algebra::Setting;
use eacheck_evidence::Refusal;
use eacheck_evidence::invariant::Invariant;
use eacheck_evidence::symbolic::Assumption;

pub(super) fn equations(_: &mut Printer) -> Exported<String> {
    Ok(String::new())
}

pub(super) fn safety(
    _: &mut Printer,
    _: Setting,
    _: &str,
    _: &[Assumption],
    _: &Invariant,
) -> Exported<String> {
    Err(Refusal("its invariant has no translation".into()))
}
