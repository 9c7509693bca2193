//! The steps of a proof, as `theory/Scripts.v` has them.

use super::Writer;
use super::terms::{Within, rule_unknowns};
use crate::algebra::Flat;
use crate::text::Exported;
use crate::text::{applied, list};
use eacheck_algebra::Name;
use eacheck_evidence::Refusal;
use eacheck_evidence::logic::{Axiom, Source, Step};
use eacheck_evidence::symbolic::{Pattern, Values};

impl Writer<'_, '_> {
    pub(super) fn script(&mut self, within: Within, steps: &[Step]) -> Exported<String> {
        let mut text = String::new();
        for step in steps {
            text += &match step {
                Step::Split { when, then } => {
                    let said = self.terms.assertion(within, when)?;
                    applied("Split", [said, self.script(within, then)?])
                }
                Step::Use { by, with } => applied("Use", self.instance(within, by, with)?),
            };
            text += " (";
        }
        Ok(format!("{text}Done{}", ")".repeat(steps.len())).replace("(Done)", "Done"))
    }

    /// Where a clause comes from, and the values of its unknowns.
    fn instance(&mut self, within: Within, by: &Source, with: &Values) -> Exported<[String; 2]> {
        let (models, calculations) = (self.proof.models.len(), self.proof.calculations.len());
        let origin = match by {
            Source::Rule(name) => {
                let (number, values) = self.rule_instance(within, name, with)?;
                return Ok([format!("From_Rule {number}"), values]);
            }
            Source::Induction(place) => {
                let values = self.values(within, within, with)?;
                return Ok([format!("From_Induction {place}"), values]);
            }
            Source::Given(place) => format!("From_Given {place}"),
            Source::Axiom(axiom) => self.axiom(axiom)?,
            Source::Calculation(place) => format!("From_Known {}", models + place),
            Source::Lemma(place) => format!("From_Known {}", models + calculations + place),
        };
        let mut with = with.clone();
        if let Within::Rule(rule) = within {
            with = completed(with, rule, |name| self.terms.numbered.has(name));
        }
        Ok([origin, self.values(Within::Lemma, within, &with)?])
    }

    /// The number of a rule, and the values of its variables.
    pub(super) fn rule_instance(
        &mut self,
        within: Within,
        name: &str,
        with: &Values,
    ) -> Exported<(usize, String)> {
        let rules = self.terms.printer.algebra.rules.iter().zip(self.rules);
        let found = rules.enumerate().find(|(_, (rule, _))| rule.name == name);
        let (number, (_, rule)) = found.ok_or(Refusal(format!("there is no rule {name}")))?;
        let with = completed(with.clone(), rule, |_| true);
        Ok((number, self.values(Within::Rule(rule), within, &with)?))
    }

    /// The unknowns are those of a clause from `origin`, and their values stand `within` a goal.
    fn values(&mut self, origin: Within, within: Within, with: &Values) -> Exported<String> {
        let mut pairs = Vec::new();
        for (name, value) in with {
            let unknown = self.terms.unknown(origin, name);
            pairs.push(format!("({unknown}, {})", self.terms.term(within, value)?));
        }
        Ok(list(pairs))
    }

    fn axiom(&mut self, axiom: &Axiom) -> Exported<String> {
        let printer = &mut *self.terms.printer;
        let truth = match axiom {
            Axiom::SameState(model) => return Ok(format!("From_Known {model}")),
            Axiom::Roots(kind) => applied("Roots", [printer.kind(*kind)]),
            Axiom::Shapes => "Shaped_Labels".into(),
            Axiom::ListedName(name) => applied("Listed_Name", [printer.label_name(name)]),
            Axiom::Listed => "Listed".into(),
            Axiom::ListedVariable(_) => {
                return Err(Refusal("its proof is for the scope's variables only".into()));
            }
            Axiom::Order => "Ordered".into(),
            Axiom::States(model) => format!("States {model}"),
            Axiom::SubstitutionKeeps(kind) => applied("Substitution_Keeps", [printer.kind(*kind)]),
            Axiom::NoSubstitution(kind) => applied("No_Substitution", [printer.kind(*kind)]),
            Axiom::SubstitutionRoot(form) => {
                let root = form.root().ok_or(Refusal("a form has no root".into()))?;
                applied(
                    "Substitution_Root",
                    [self.terms.tag(root)?, form.inner().len().to_string()],
                )
            }
        };
        Ok(applied("From_Truth", [truth]))
    }
}

/// The kernel lets an unknown without a value stand for itself. In Coq, the variable of a rule is another
/// unknown than its namesake outside that rule, so it needs one.
fn completed(mut with: Values, rule: &Flat, is_needed: impl Fn(&Name) -> bool) -> Values {
    for name in rule_unknowns(rule).filter(is_needed) {
        with.entry(name.clone()).or_insert(Pattern::Unknown(name));
    }
    with
}
