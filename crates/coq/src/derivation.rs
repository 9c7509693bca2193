//! One step of a derivation between particular effects, as a tactic of `theory/Facts.v`.

use crate::printer::Printer;
use crate::script::for_tactic;
use crate::text::Exported;
use crate::text::list;
use eacheck_algebra::{Equation, Term};
use eacheck_evidence::Refusal;

/// One use of a rule.
pub struct Rewrite<'t> {
    /// What Coq calls the rule.
    rule: String,
    tactic: &'static str,
    /// The places among arguments that lead to it.
    path: Vec<usize>,
    /// What it puts there.
    pub new: &'t Term,
}

impl<'t> Rewrite<'t> {
    /// The use of `rule` that leads from one of the `ends` to the other.
    pub fn between(printer: &Printer, rule: &str, ends: [&'t Term; 2]) -> Exported<Rewrite<'t>> {
        let mut rules = printer.algebra.rules.iter().zip(&printer.rules);
        let found = rules.find(|(other, _)| other.name == rule);
        let found = found.and_then(|(rule, name)| find(name, &rule.equation, ends));
        found.ok_or(Refusal("it has a derivation with a wrong step".into()))
    }

    /// `new` is how Coq writes [`Rewrite::new`].
    pub fn tactic(&self, new: &str) -> String {
        let path = if self.path.is_empty() { "at_top".into() } else { list(&self.path) };
        format!("{} {} {path} {}.", self.tactic, self.rule, for_tactic(new))
    }
}

fn find<'t>(name: &str, equation: &Equation, [old, new]: [&'t Term; 2]) -> Option<Rewrite<'t>> {
    let here = |tactic| Some(Rewrite { rule: name.into(), tactic, path: Vec::new(), new });
    if equation.relates(old, new) {
        return here("forwards");
    }
    if equation.relates(new, old) {
        return here("backwards");
    }
    let place = old.args.iter().zip(new.args.iter()).position(|(old, new)| old != new)?;
    let mut rewrite = find(name, equation, [&old.args[place], &new.args[place]])?;
    rewrite.path.insert(0, place);
    Some(rewrite)
}
