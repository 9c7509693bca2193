//! Inductions as certificates: where to split, and which hypotheses to use.

use crate::derivation::Chain;
use crate::language::Exported;
use crate::restriction::Restriction;
use crate::script::{Application, Script};
use crate::text::{applied, list, long_list};
use eacheck_algebra::{Head, Law, Renaming, Term};
use eacheck_evidence::{Course, Goal, Labels, LawMethod, Proof, Refusal, Settled, law_inductions};
use itertools::Itertools;

impl Script<'_> {
    pub fn law(&mut self, law: Law, labels: Labels, proof: &Proof) -> Exported<Application> {
        let algebra = self.language.algebra;
        let lemma = match (law, proof.method) {
            (Law::Unit, _) => "unit_by_induction",
            (Law::Associativity, LawMethod::Induction) => "associativity_by_induction",
            (Law::Associativity, LawMethod::Rows) => "associativity_of_rows",
            (Law::Congruence, LawMethod::Induction) => "congruence_by_induction",
            (Law::Congruence, LawMethod::Rows) => "congruence_of_rows",
            (Law::Substitution, _) => return Err(Refusal("it has no statement".into())),
        };
        if proof.method == LawMethod::Rows {
            for cell in self.language.signature.shapes.iter().filter(|shape| shape.arity() == 1) {
                self.calls.note_in_front(&cell.fill(std::slice::from_ref(&algebra.empty)))?;
            }
        }
        let (restriction, mut lemmas) = (Restriction::new(algebra, labels), Vec::new());
        for lemma in &proof.obligations {
            let chain = Chain::of_lemma(self.language, lemma)?;
            lemmas.extend(restriction.copies(self, &chain, &Renaming::default())?);
        }
        let toolkit = self.toolkit(lemmas, &law_inductions(algebra, law, proof.method)?)?;
        Ok(Application { lemma, arguments: vec![toolkit] })
    }

    pub fn toolkit(&mut self, lemmas: Vec<String>, inductions: &[Settled]) -> Exported<String> {
        let (mut goals, mut exact) = (Vec::new(), Vec::new());
        for Settled { goal, is_exact, course } in inductions {
            let values = (0..goal.variables).map(Term::any).collect_vec();
            let sides = self.language.equation(&goal.left, goal.right.as_ref())?;
            let how = self.certificate(goal, course, &values)?;
            let text = format!("Goal {sides} {} {how}", goal.has_twins);
            if *is_exact { exact.push(text) } else { goals.push(text) }
        }
        let lists = [lemmas, goals, exact].map(|items| long_list(items.iter().unique()));
        Ok(self.define("toolkit", applied("Toolkit", lists)))
    }

    fn certificate(&mut self, goal: &Goal, course: &Course, values: &[Term]) -> Exported<String> {
        let text = match course {
            Course::Direct => self.leaf(goal, values, 0, Vec::new())?,
            Course::Rewritten { side } => {
                self.leaf(goal, values, *side, self.hypotheses(goal, values, *side)?)?
            }
            Course::Split { unknown, fresh, by_shape } => {
                let unknown = Term::any(*unknown);
                let mut cases = Vec::new();
                for (shape, course) in self.language.signature.shapes.iter().zip(by_shape) {
                    let split =
                        shape.fill(&(*fresh..).take(shape.arity()).map(Term::any).collect_vec());
                    let values = values.iter().map(|value| value.substitute(&unknown, &split));
                    cases.push(self.certificate(goal, course, &values.collect_vec())?);
                }
                let place = |value: &Term| value.parts().iter().position(|part| **part == unknown);
                let place = values
                    .iter()
                    .map(place)
                    .enumerate()
                    .find_map(|(value, part)| Some((value, part?)));
                let (value, part) = place.unwrap_or_default();
                format!("Split {value} {part} {}", list(cases))
            }
        };
        Ok(self.define("certificate", text))
    }

    fn leaf(
        &mut self,
        goal: &Goal,
        values: &[Term],
        side: usize,
        smaller: Vec<Vec<usize>>,
    ) -> Exported<String> {
        for values in smaller.iter().map(|places| parts_at(values, places)).chain([values.to_vec()])
        {
            for side in [&goal.left].into_iter().chain(&goal.right) {
                self.calls.note(&side.fill(&values))?;
            }
        }
        Ok(format!("Leaf {} {}", side == 1, list(smaller.iter().map(list))))
    }

    /// The parts of `values` at which this side of the goal is a call that it has at `values`.
    fn hypotheses(&self, goal: &Goal, values: &[Term], side: usize) -> Exported<Vec<Vec<usize>>> {
        let at = |values: &[Term]| {
            Ok::<_, Refusal>(goal.at(self.language.algebra, values)?[side].clone())
        };
        let Some(whole) = at(values)? else { return Ok(Vec::new()) };
        let mut useful = Vec::new();
        for places in
            values.iter().map(|value| 0..value.parts().len()).multi_cartesian_product().skip(1)
        {
            let call = at(&parts_at(values, &places))?;
            let call = call.filter(|call| call.head == Head::Concat && whole.contains(call));
            useful.extend(call.map(|call| (call, places)));
        }
        // The checker of reports takes the last for each call, and that in Coq the first.
        Ok(useful
            .into_iter()
            .rev()
            .unique_by(|(call, _)| call.clone())
            .map(|(_, places)| places)
            .collect())
    }
}

fn parts_at(values: &[Term], places: &[usize]) -> Vec<Term> {
    values.iter().zip(places).map(|(value, &place)| value.parts()[place].clone()).collect()
}
