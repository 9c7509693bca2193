//! The proofs of the four conditions, label by label over the scope.

use crate::derivation::Chain;
use crate::language::Exported;
use crate::restriction::{Restriction, View};
use crate::script::{Application, Script};
use crate::states::Subject;
use crate::text::{applied, list, long_list};
use eacheck_algebra::{Condition, Kind, Term};
use eacheck_evidence::{
    Argument, Context, Hypothesis, Labels, Proof, Refusal, States, inductions_behind,
};
use itertools::Itertools;
use std::collections::HashMap;

type Statement = (Vec<Hypothesis>, Term, Term);

struct Prover<'a, 's> {
    script: &'a mut Script<'s>,
    condition: Condition,
    proof: &'a Proof,
    context: &'a Context<'a>,
    restriction: Restriction<'a>,
    /// By the place of their label in the context.
    states: HashMap<usize, States<'a>>,
    lemmas: HashMap<Statement, Chain>,
}

impl Script<'_> {
    pub fn condition(
        &mut self,
        condition: Condition,
        labels: Labels,
        proof: &Proof,
    ) -> Exported<Application> {
        let language = self.language;
        let context = &Context::new(language.algebra, labels)?;
        let (mut states, mut lemmas) = (HashMap::new(), HashMap::new());
        for &subject in context.subjects() {
            states.extend(context.states_in(subject, proof)?.map(|found| (subject, found)));
        }
        for lemma in &proof.obligations {
            let chain = Chain::of_lemma(language, lemma)?;
            lemmas
                .insert((chain.hypotheses.clone(), chain.from.clone(), chain.to().clone()), chain);
        }
        let lemma = match condition {
            Condition::Nonempty => "nonempty_by_models",
            Condition::Preservation if states.values().any(States::has_marks) => {
                "preservation_by_marks"
            }
            Condition::Preservation => "preservation_by_arguments",
            Condition::Removal => "removal_by_arguments",
            Condition::Uniqueness => "uniqueness_by_models",
        };
        let restriction = Restriction::new(language.algebra, labels);
        let mut prover =
            Prover { script: self, condition, proof, context, restriction, states, lemmas };
        let by_label = language.labels().iter().map(|label| match condition {
            Condition::Nonempty => prover.nonempty(label),
            Condition::Preservation | Condition::Removal => prover.argument(label),
            Condition::Uniqueness => prover.uniqueness(label),
        });
        Ok(Application { lemma, arguments: vec![by_label.process_results(|all| long_list(all))?] })
    }
}

impl<'a> Prover<'a, '_> {
    fn view(&self, labels: &[&Term]) -> Exported<View> {
        self.restriction.view(self.script.language, &self.context.signature, labels)
    }

    /// The proof's argument for these labels of its own.
    fn own_argument(&self, labels: impl Iterator<Item = usize>) -> Option<&'a Argument> {
        let names = labels.map(|label| self.context.name(label)).collect_vec();
        let is_it =
            |argument: &&Argument| argument.label() == names[0] && argument.other() == names.get(1);
        self.proof.arguments.iter().find(is_it)
    }

    /// A model that keeps the labels of `view` apart, or its one label from the empty effect.
    /// That of their states serves, since only what starts with a label is found.
    fn apart(&mut self, view: &View) -> Exported<Option<String>> {
        let labels = view.labels.iter().copied();
        let argument =
            self.own_argument(labels.clone()).or_else(|| self.own_argument(labels.rev()));
        if let Some(Argument::Apart { model, .. }) = argument {
            let tables = model.tables(self.context.algebra, &self.context.signature)?;
            return self.script.product(vec![view.factor(&tables)]).map(Some);
        }
        let factors =
            view.labels.iter().map(|label| Some(view.factor(&self.states.get(label)?.tables)));
        factors.collect::<Option<_>>().map(|factors| self.script.product(factors)).transpose()
    }

    fn nonempty(&mut self, label: &Term) -> Exported<String> {
        self.apart(&self.view(&[label])?)?.ok_or_else(lacking)
    }

    /// A model for each earlier label of its name.
    fn uniqueness(&mut self, label: &Term) -> Exported<String> {
        let mut models = Vec::new();
        for other in self.script.language.labels().iter().take_while(|&other| other != label) {
            models.push(match other.head == label.head {
                false => "no_model".into(),
                true => self.apart(&self.view(&[label, other])?)?.ok_or_else(lacking)?,
            });
        }
        Ok(list(models))
    }

    /// The lemmas for `label`, with its states or its argument beside each other label.
    fn argument(&mut self, label: &Term) -> Exported<String> {
        let (view, language) = (self.view(&[label])?, self.script.language);
        let name = self.context.name(view.labels[0]);
        let argument = match self.states.get(&view.labels[0]) {
            Some(states) => {
                let roles = self.proof.invariants.iter().find(|invariant| invariant.label == name);
                let subject = Subject { context: self.context, label, view: &view, states, roles };
                applied("ByStates", [self.script.states(&subject)?])
            }
            None => {
                let pairs = language.labels().iter().map(|other| self.pair(label, other));
                applied("ByPairs", [pairs.process_results(|pairs| list(pairs))?])
            }
        };
        let mut inductions = Vec::new();
        if self.condition == Condition::Removal && language.context(label).is_none() {
            inductions = inductions_behind(language.algebra, &language.algebra.single(label))?;
        }
        let lemmas = self.lemmas(&view)?;
        Ok(format!("({}, {argument})", self.script.toolkit(lemmas, &inductions)?))
    }

    fn pair(&mut self, label: &Term, other: &Term) -> Exported<String> {
        let (view, language) = (self.view(&[label, other])?, self.script.language);
        if let Some(Argument::Premise { rest, .. }) = self.own_argument(view.labels.iter().copied())
        {
            let rest = view.back.apply(&language.read(rest, Kind::Eff)?);
            return Ok(applied("Premise", [language.tree(&rest)?]));
        }
        // The label itself has no argument, and nor has one above it.
        Ok(applied("Apart", [self.apart(&view)?.unwrap_or("no_model".into())]))
    }

    fn lemmas(&mut self, view: &View) -> Exported<Vec<String>> {
        let mut copies = Vec::new();
        for needed in self.context.obligations(self.condition, view.labels[0], self.proof)? {
            let find = |from: &Term, to: &Term| {
                self.lemmas.get(&(needed.hypotheses.clone(), from.clone(), to.clone()))
            };
            let chain = find(&needed.left, &needed.right).or(find(&needed.right, &needed.left));
            copies.extend(self.restriction.copies(
                self.script,
                chain.ok_or_else(lacking)?,
                &view.back,
            )?);
        }
        Ok(copies)
    }
}

fn lacking() -> Refusal {
    Refusal("its proof is not complete".into())
}
