//! A stuck program in the calculus, with its typing and its run.

use super::printer::Printer;
use crate::language::Exported;
use eacheck_algebra::Setting;
use eacheck_evidence::{Refusal, StuckProgram};

pub(super) struct Unsafety {
    pub program: String,
    pub proof: String,
}

pub(super) fn unsafety(_: &mut Printer, _: Setting, _: &StuckProgram) -> Exported<Unsafety> {
    Err(Refusal("its program has no translation".into()))
}
