//! A counterexample as a proof by `theory/Refutations.v`.

use crate::derivation::Rewrite;
use crate::printer::Printer;
use crate::text::Exported;
use crate::text::{applied, list};
use eacheck_algebra::{Kind, Language, Term};
use eacheck_evidence::{Counterexample, Derivation, Refusal, Witness};

pub struct Refuter<'a, 'b> {
    pub printer: &'a mut Printer<'b>,
    /// The one that the theorem is about.
    pub language: &'a Language,
    /// What the names of its definitions start with.
    pub stem: &'a str,
}

impl Refuter<'_, '_> {
    /// The tactics. `proof` refutes the conclusion.
    pub fn steps(&mut self, counterexample: &Counterexample, proof: &str) -> Exported<Vec<String>> {
        let (mut ends, mut derivations) = (Vec::new(), Vec::new());
        for derivation in &counterexample.derivations {
            let from = self.written(&derivation.from, Kind::Eff)?;
            ends.push(format!("({from}, {})", self.written(derivation.to(), Kind::Eff)?));
            derivations.extend(self.derivation(derivation)?);
        }
        let witness = self.witness(&counterexample.instance)?;
        let outlined = format!("{}_is_outlined", self.stem);
        let lemma = applied("counterexample_refutes", [&outlined, &witness, proof, &list(ends)]);
        let start = format!("refine ({lemma} _ _); [by_computation |].");
        Ok([vec![start], derivations, vec!["apply Forall_nil.".into()]].concat())
    }

    fn derivation(&mut self, derivation: &Derivation) -> Exported<Vec<String>> {
        let mut current = self.read(&derivation.from, Kind::Eff)?;
        let mut steps = vec!["apply Forall_cons; [cbn [fst snd] |].".into()];
        for step in &derivation.steps {
            let next = self.read(&step.to, Kind::Eff)?;
            let rewrite = Rewrite::between(self.printer, &step.rule, [&current, &next])?;
            steps.push(format!("  {}", rewrite.tactic(&self.printer.open_term(rewrite.new)?)));
            current = next;
        }
        steps.push("  apply By_Reflexivity.".into());
        Ok(steps)
    }

    fn witness(&mut self, witness: &Witness) -> Exported<String> {
        let (constructor, arguments) = match witness {
            Witness::LeftUnit { a } => ("Left_Unit", self.members(&[], &[a])?),
            Witness::RightUnit { a } => ("Right_Unit", self.members(&[], &[a])?),
            Witness::Associativity { a, b, c } => ("Regrouped", self.members(&[], &[a, b, c])?),
            Witness::LeftCongruence { a, b, c } => {
                ("Left_Congruence", self.members(&[], &[a, b, c])?)
            }
            Witness::RightCongruence { a, b, c } => {
                ("Right_Congruence", self.members(&[], &[a, b, c])?)
            }
            Witness::SubstitutedEquivalence { a, b, variable, value } => {
                ("Substituted_Equivalence", self.substituted([variable, value], [a, b], false)?)
            }
            Witness::SubstitutedConcatenation { a, b, variable, value } => {
                ("Substituted_Concatenation", self.substituted([variable, value], [a, b], true)?)
            }
            Witness::Nonempty { label, rest } => ("Not_Empty", self.members(&[label], &[rest])?),
            Witness::Preservation { label, other, effect, rest, residual } => {
                ("Not_Preserved", self.members(&[label, other], &[effect, rest, residual])?)
            }
            Witness::Removal { label, before, e1, e2 } => {
                let mut arguments = self.members(&[label], &[e1, e2])?;
                arguments.insert(1, list(self.members(&Vec::from_iter(before), &[])?));
                ("Not_Removed", arguments)
            }
            Witness::Uniqueness { label, other, effect, rest, other_rest } => {
                ("Not_Unique", self.members(&[label, other], &[effect, rest, other_rest])?)
            }
        };
        Ok(applied(constructor, arguments))
    }

    /// The variable, its value, the two effects, and what becomes of them and perhaps of their concatenation.
    fn substituted(
        &mut self,
        [variable, value]: [&String; 2],
        [a, b]: [&String; 2],
        with_whole: bool,
    ) -> Exported<Vec<String>> {
        let algebra = self.printer.algebra;
        let kind = algebra.notation.kind_of_variable(variable).ok_or_else(outside)?;
        let (variable, value) = (self.read(variable, kind)?, self.read(value, kind)?);
        let mut arguments =
            vec![self.printer.open_term(&variable)?, self.printer.open_term(&value)?];
        arguments.extend(self.members(&[], &[a, b])?);
        let [a, b] = [self.read(a, Kind::Eff)?, self.read(b, Kind::Eff)?];
        let whole = algebra.concat(&a, &b).ok().flatten().filter(|_| with_whole);
        for effect in [a, b].into_iter().chain(whole) {
            let effect = self.checked(effect.substitute(&variable, &value))?;
            arguments.push(self.printer.member(self.stem, &effect)?);
        }
        Ok(arguments)
    }

    fn members(&mut self, labels: &[&String], effects: &[&String]) -> Exported<Vec<String>> {
        let labels = labels.iter().map(|text| (text, Kind::Lab));
        let all = labels.chain(effects.iter().map(|text| (text, Kind::Eff)));
        all.map(|(text, kind)| self.printer.member(self.stem, &self.read(text, kind)?)).collect()
    }

    fn written(&mut self, text: &str, kind: Kind) -> Exported<String> {
        self.printer.open_term(&self.read(text, kind)?)
    }

    fn read(&self, text: &str, kind: Kind) -> Exported<Term> {
        let term = self.printer.algebra.read(text, kind);
        self.checked(term.map_err(|problem| Refusal(problem.message))?)
    }

    fn checked(&self, term: Term) -> Exported<Term> {
        if self.language.has(&term) { Ok(term) } else { Err(outside()) }
    }
}

fn outside() -> Refusal {
    Refusal("its counterexample needs an effect outside the language".into())
}
