//! Arguments about two labels in front of one effect: a model shows that this never happens, or
//! the conclusion is derived from the premise.

use super::prover::{Proved, Prover, lemmas};
use crate::doubt::Doubt;
use eacheck_algebra::{Condition, Tree, Universe};
use eacheck_engine::{Budget, Depth, GaveUp, Oracle};
use eacheck_evidence::{Argument, Conclusion, Model, Proof};
use itertools::Itertools;

/// The variable that stands for the rest while it is looked for. The premise has the two before it.
const HOLE: usize = 2;

impl Prover<'_> {
    /// Derivations about two labels are found sooner without the others.
    pub(super) fn by_pairs(&mut self, condition: Condition) -> Proved {
        let (context, all) = (self.context, &self.context.signature.universe);
        let labels = context.others(self.label).chain([self.label]).sorted();
        let labels = labels.map(|label| context.labels()[label].clone()).collect_vec();
        if labels.len() == all.labels.len() {
            return self.pairs(condition);
        }
        let effect_variables = all.effect_variables.iter().take(2).cloned().collect();
        let universe = Universe { labels, effect_variables, ..all.clone() };
        let mut oracle = Oracle::new(context.algebra, universe, self.oracle.limits());
        oracle.refuel(Budget::PROOF);
        Prover::new(context, self.label, oracle).pairs(condition)
    }

    fn pairs(&mut self, condition: Condition) -> Proved {
        let (context, label) = (self.context, self.label);
        if condition == Condition::Removal {
            lemmas(&mut self.oracle, vec![context.cancellation(label)?], Depth::Normal)?;
        }
        let arguments: Proved<Vec<_>> = match condition {
            Condition::Nonempty => self.not_below_empty().map(|argument| vec![argument]),
            Condition::Uniqueness => context
                .namesakes(label)
                .into_iter()
                .map(|other| self.apart(other, Depth::Normal))
                .collect(),
            _ => {
                context.beside(condition, label).into_iter().map(|other| self.pair(other)).collect()
            }
        };
        self.discharged(
            condition,
            Proof { arguments: arguments?, ..Proof::default() },
            Depth::Normal,
        )
    }

    fn pair(&mut self, other: usize) -> Proved<Argument> {
        self.apart(other, Depth::Glance)
            .or_else(|_| self.by_premise(other))
            .or_else(|doubt| self.apart(other, Depth::Normal).or(Err(doubt)))
    }

    fn not_below_empty(&mut self) -> Proved<Argument> {
        let (context, algebra) = (self.context, self.context.algebra);
        let (part, whole) = (algebra.single(&context.labels()[self.label]), algebra.empty.clone());
        let what =
            format!("whether {} is a subeffect of {}", algebra.show(&part), algebra.show(&whole));
        let conclusion = Conclusion::Subeffect { part, whole };
        let model = self.oracle.refute(&conclusion, &context.signature.universe, Depth::Normal);
        let model = model.map_err(|reason| Doubt::new(what, reason))?;
        Ok(Argument::Apart {
            label: context.name(self.label),
            other: None,
            model: self.uniform(model, &[self.label]),
        })
    }

    fn apart(&mut self, other: usize, depth: Depth) -> Proved<Argument> {
        let (context, algebra) = (self.context, self.context.algebra);
        let parts = [self.label, other].map(|label| algebra.single(&context.labels()[label]));
        let model = self.oracle.separate(parts.each_ref(), &context.signature.universe, depth);
        let model = model.map(|model| self.uniform(model, &[self.label, other]));
        let (label, other) = (context.name(self.label), context.name(other));
        match model {
            Ok(model) => Ok(Argument::Apart { label, other: Some(other), model }),
            Err(reason) => Err(Doubt::new(
                format!("whether an effect allows both {label} and {other}"),
                reason,
            )),
        }
    }

    /// The solver may treat like labels differently for no reason. A model in words is left alone.
    fn uniform(&self, mut model: Model, labels: &[usize]) -> Model {
        let (algebra, shapes) = (self.context.algebra, &self.context.signature.shapes);
        let representatives = self.context.representatives(labels).filter(|_| model.tabular);
        for (shape, first) in shapes.iter().zip(representatives.unwrap_or_default()) {
            let table = model.operations.get(&algebra.show(&shapes[first])).cloned();
            model.operations.extend(table.map(|table| (algebra.show(shape), table)));
        }
        model
    }

    fn by_premise(&mut self, other: usize) -> Proved<Argument> {
        let context = self.context;
        let [keeps, _] = context.exchange(self.label, other, &Tree::Variable(HOLE))?;
        let rests = self
            .oracle
            .fuel()
            .check()
            .and_then(|()| self.oracle.witnesses(&keeps, HOLE, Depth::Normal));
        let rest = rests.and_then(|rests| rests.into_iter().next().ok_or(GaveUp::NothingFound));
        let (label, other) = (context.name(self.label), context.name(other));
        match rest {
            Ok(rest) => Ok(Argument::Premise { label, other, rest: context.algebra.show(&rest) }),
            Err(reason) => {
                let what = format!(
                    "whether {label} is still allowed once {other} is taken off the front of an effect that allows both"
                );
                Err(Doubt::new(what, reason))
            }
        }
    }
}
