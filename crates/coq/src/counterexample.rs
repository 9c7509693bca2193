//! A counterexample, as the arguments of the lemma that refutes its property.

use crate::derivation::Chain;
use crate::language::Exported;
use crate::script::{Application, Script};
use crate::text::list;
use crate::values::Factor;
use eacheck_algebra::{Kind, MonoidLaw, Signature, Term, TooMany};
use eacheck_evidence::{Counterexample, Refusal, Witness};
use itertools::Itertools;

impl Script<'_> {
    pub fn counterexample(&mut self, counterexample: &Counterexample) -> Exported<Application> {
        let (lemma, mut arguments) = self.instance_of(&counterexample.instance)?;
        for derivation in &counterexample.derivations {
            arguments.push(self.derivation(&Chain::read(self.language, derivation)?)?);
        }
        if counterexample.conclusion.is_some() {
            arguments.push(self.refuting_model(counterexample)?);
        }
        Ok(Application { lemma, arguments })
    }

    /// The lemma with its labels and effects. The concatenations that it will make are noted.
    fn instance_of(&mut self, witness: &Witness) -> Exported<(&'static str, Vec<String>)> {
        let (language, algebra) = (self.language, self.language.algebra);
        let (lemma, labels, effects) = parts(witness)?;
        let read = |texts: Vec<&String>, kind| -> Exported<Vec<Term>> {
            texts.into_iter().map(|text| language.read(text, kind)).collect()
        };
        let (labels, effects) = (read(labels, Kind::Lab)?, read(effects, Kind::Eff)?);
        let behind = |labels: &[Term], effect: &Term| {
            labels
                .iter()
                .rfold(effect.clone(), |rest, label| Term::call(&algebra.single(label), &rest))
        };
        let pairs = effects.iter().chain([&algebra.empty]).permutations(2);
        let mut calls = pairs.map(|pair| Term::call(pair[0], pair[1])).collect_vec();
        calls.extend(
            labels
                .iter()
                .cartesian_product(&effects)
                .map(|(label, e)| behind(std::slice::from_ref(label), e)),
        );
        let mut arguments: Vec<_> =
            labels.iter().chain(&effects).map(|term| language.closed(term)).try_collect()?;
        match (witness, &labels[..], &effects[..]) {
            (Witness::Associativity { .. }, ..) => {
                calls.extend(algebra.monoid_sides(MonoidLaw::Associativity, &effects));
            }
            (Witness::Removal { .. }, [label, before @ ..], [_, e2]) => {
                calls.extend([
                    behind(before, e2),
                    behind(before, &behind(std::slice::from_ref(label), e2)),
                ]);
                let before = list(arguments.drain(1..labels.len()));
                arguments.insert(1, before);
            }
            _ => {}
        }
        calls.iter().try_for_each(|call| self.calls.note(call))?;
        Ok((lemma, arguments))
    }

    /// Where one side of the conclusion is undefined, any model will do.
    fn refuting_model(&mut self, counterexample: &Counterexample) -> Exported<String> {
        let Some(model) = &counterexample.model else { return Ok("no_model".into()) };
        let algebra = self.language.algebra;
        let claims = counterexample.instance.claims(algebra)?;
        let theirs =
            Signature::new(algebra, claims.check_premises(algebra, &counterexample.derivations)?)?;
        let operators =
            self.language.signature.shapes.iter().map(|shape| theirs.shapes.get_index_of(shape));
        let operators = operators.collect::<Option<_>>().ok_or(TooMany)?;
        self.product(vec![Factor { tables: &model.tables(algebra, &theirs)?, operators }])
    }
}

fn parts(witness: &Witness) -> Exported<(&'static str, Vec<&String>, Vec<&String>)> {
    Ok(match witness {
        Witness::LeftUnit { a } => ("refute_left_unit", vec![], vec![a]),
        Witness::RightUnit { a } => ("refute_right_unit", vec![], vec![a]),
        Witness::Associativity { a, b, c } => ("refute_associativity", vec![], vec![a, b, c]),
        Witness::LeftCongruence { a, b, c } => ("refute_left_congruence", vec![], vec![a, b, c]),
        Witness::RightCongruence { a, b, c } => ("refute_right_congruence", vec![], vec![a, b, c]),
        Witness::Nonempty { label, rest } => ("refute_nonempty", vec![label], vec![rest]),
        Witness::Preservation { label, other, effect, rest, residual } => {
            ("refute_preservation", vec![label, other], vec![effect, rest, residual])
        }
        Witness::Removal { label, before, e1, e2 } => {
            ("refute_removal", [label].into_iter().chain(before).collect(), vec![e1, e2])
        }
        Witness::Uniqueness { label, other, effect, rest, other_rest } => {
            ("refute_uniqueness", vec![label, other], vec![effect, rest, other_rest])
        }
        Witness::SubstitutedEquivalence { .. } | Witness::SubstitutedConcatenation { .. } => {
            return Err(Refusal("it has no statement".into()));
        }
    })
}
