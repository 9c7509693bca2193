//! Derivations, with the instance that each step uses.

use crate::language::{Exported, Language, tree};
use crate::script::Script;
use crate::text::{applied, list};
use eacheck_algebra::{Kind, Renaming, Term};
use eacheck_evidence::{Derivation, HYPOTHESIS, Hypothesis, Lemma, Refusal, follows_from};
use indexmap::IndexSet;
use itertools::Itertools;
use std::cell::RefCell;

/// A derivation with its effects read.
#[derive(Clone)]
pub struct Chain {
    pub hypotheses: Vec<Hypothesis>,
    pub from: Term,
    /// The rule of each step, and where it leads.
    steps: Vec<(String, Term)>,
}

impl Chain {
    pub fn read(language: &Language, derivation: &Derivation) -> Exported<Chain> {
        let effect = |text: &str| language.read(text, Kind::Eff);
        let steps = derivation.steps.iter().map(|step| Ok((step.rule.clone(), effect(&step.to)?)));
        let steps = steps.collect::<Exported<_>>()?;
        Ok(Chain { hypotheses: Vec::new(), from: effect(&derivation.from)?, steps })
    }

    pub fn of_lemma(language: &Language, lemma: &Lemma) -> Exported<Chain> {
        let effect = |text: &str| language.read(text, Kind::Eff);
        let hypotheses =
            lemma.assuming.iter().map(|[left, right]| Ok([effect(left)?, effect(right)?]));
        let hypotheses = hypotheses.collect::<Exported<_>>()?;
        Ok(Chain { hypotheses, ..Chain::read(language, &lemma.derivation)? })
    }

    pub fn to(&self) -> &Term {
        self.steps.last().map_or(&self.from, |(_, effect)| effect)
    }

    /// The effects of what it shows.
    pub fn statement(&self) -> Vec<&Term> {
        self.hypotheses.iter().flatten().chain([&self.from, self.to()]).collect()
    }

    pub fn effects(&self) -> Vec<&Term> {
        [&self.from].into_iter().chain(self.steps.iter().map(|(_, effect)| effect)).collect()
    }

    pub fn renamed(&self, renaming: &Renaming) -> Chain {
        let sides = |sides: &Hypothesis| sides.each_ref().map(|side| renaming.apply(side));
        Chain {
            hypotheses: self.hypotheses.iter().map(sides).collect(),
            from: renaming.apply(&self.from),
            steps: self.steps.iter().map(|(rule, to)| (rule.clone(), renaming.apply(to))).collect(),
        }
    }
}

impl Script<'_> {
    /// A derivation is written once for all labels, with the operators and instances of each use.
    pub fn derivation(&mut self, chain: &Chain) -> Exported<String> {
        let operators = RefCell::new(IndexSet::new());
        let local = |effect: &Term| -> Exported<String> {
            let number = |operator| operators.borrow_mut().insert_full(operator).0;
            Ok(tree(&self.language.encode(effect)?.map_operators(&number)))
        };
        let mut hypotheses = Vec::new();
        for [left, right] in &chain.hypotheses {
            hypotheses.push(format!("({}, {})", local(left)?, local(right)?));
        }
        let (start, mut instances, mut steps) = (local(&chain.from)?, Vec::new(), Vec::new());
        for (from, (rule, to)) in chain.effects().into_iter().zip(&chain.steps) {
            let result = local(to)?;
            if rule == HYPOTHESIS && follows_from(&chain.hypotheses, from, to) {
                steps.push(format!("(None, {result})"));
            } else {
                steps.push(format!("(Some {}, {result})", instances.len()));
                instances.push(self.instance(rule, from, to)?);
            }
        }
        let steps = format!("[{}]", steps.iter().map(|step| format!("\n  {step}")).join(";"));
        let outline =
            self.define("derivation", applied("Derivation", [list(hypotheses), start, steps]));
        Ok(applied("renamed", [outline, list(operators.into_inner()), list(instances)]))
    }

    fn instance(&self, rule: &str, from: &Term, to: &Term) -> Exported<usize> {
        let mut instances = self.instances.iter();
        let found =
            instances.position(|(name, instance)| *name == rule && instance.rewrites(from, to));
        found.ok_or_else(|| Refusal(format!("it needs rule {rule} outside the scope")))
    }
}
