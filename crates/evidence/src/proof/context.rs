//! What every argument for a condition reads: the algebra over a range of labels, with one sort.

use super::range::Range;
use crate::interpretation::Element;
use crate::labels::Labels;
use crate::{Refusal, read, require};
use eacheck_algebra::{Algebra, Condition, Kind, Signature, Term, TooMany, Tree};
use itertools::Itertools;
use std::collections::HashMap;
use std::sync::Arc;

/// How many instances of the rules, with states for their variables, one label may take.
const ASSIGNMENTS: usize = 200_000;

/// An instance of a rule.
pub(super) struct Instance<'a> {
    pub rule: &'a str,
    pub sides: [Tree; 2],
    pub variables: usize,
}

pub struct Context<'a> {
    pub algebra: &'a Algebra,
    pub signature: Signature,
    pub(super) empty: Tree,
    /// For each label `M`, `⌈M⌉ ⊙ x` with variable 0 for `x`, if that is one tree for all `x`.
    prefixes: Vec<Option<Tree>>,
    pub(super) range: Range<'a>,
    subjects: Vec<usize>,
    /// For each subject, the labels that the conditions set beside it.
    others: HashMap<usize, Vec<usize>>,
    /// For each subject, the instances that its states must keep.
    instances: HashMap<usize, Arc<[Instance<'a>]>>,
}

impl<'a> Context<'a> {
    pub fn new(algebra: &'a Algebra, labels: Labels) -> Result<Context<'a>, Refusal> {
        let range = Range::new(algebra, labels)?;
        let signature = Signature::new(algebra, range.universe()?)?;
        let prefix = |label| {
            signature.encode(&algebra.prefix_context(&algebra.single(label), &signature.universe)?)
        };
        let prefixes = signature.universe.labels.iter().map(prefix).collect();
        let empty = signature.encode(&algebra.empty).ok_or(TooMany)?;
        let (subjects, others, instances) = Default::default();
        let mut context =
            Context { algebra, signature, empty, prefixes, range, subjects, others, instances };
        for label in context.choices(&[])? {
            let is_namesake =
                |&other: &usize| context.labels()[other].head == context.labels()[label].head;
            let namesakes =
                context.choices(&[label])?.into_iter().filter(is_namesake).collect_vec();
            namesakes.into_iter().try_for_each(|subject| context.add_subject(subject))?;
        }
        context.subjects.sort();
        Ok(context)
    }

    /// The labels that the range has beside these.
    fn choices(&self, beside: &[usize]) -> Result<Vec<usize>, TooMany> {
        let beside = beside.iter().map(|&label| &self.labels()[label]).collect_vec();
        let place =
            |choice: &Term| self.labels().iter().position(|label| label == choice).ok_or(TooMany);
        self.range.choices(Kind::Lab, &beside)?.iter().map(place).collect()
    }

    fn add_subject(&mut self, label: usize) -> Result<(), TooMany> {
        if self.subjects.contains(&label) {
            return Ok(());
        }
        let instances = match (&self.range, self.instances.values().next()) {
            (Range::Scope(..), Some(all)) => all.clone(),
            _ => self.instances_beside(&self.labels()[label])?.into(),
        };
        let others = self.choices(&[label])?.into_iter().filter(|&other| other != label);
        self.others.insert(label, others.collect());
        self.instances.insert(label, instances);
        self.subjects.push(label);
        Ok(())
    }

    fn instances_beside(&self, label: &Term) -> Result<Vec<Instance<'a>>, TooMany> {
        let mut all = Vec::new();
        for rule in &self.algebra.rules {
            for instance in
                self.range.instances(&rule.equation, &[label], ASSIGNMENTS - all.len())?
            {
                let [left, right] = [&instance.left, &instance.right]
                    .map(|side| self.signature.encode(side).ok_or(TooMany));
                all.push(Instance {
                    rule: &rule.name,
                    sides: [left?, right?],
                    variables: instance.variables,
                });
            }
            if all.len() > ASSIGNMENTS {
                return Err(TooMany);
            }
        }
        Ok(all)
    }

    /// The labels that a proof goes through as `L`. With each there is another of its name.
    pub fn subjects(&self) -> &[usize] {
        &self.subjects
    }

    pub(super) fn instances(&self, subject: usize) -> &[Instance<'a>] {
        self.instances.get(&subject).map_or(&[], |instances| instances)
    }

    /// Labels go by their places here.
    pub fn labels(&self) -> &[Term] {
        &self.signature.universe.labels
    }

    pub fn name(&self, label: usize) -> String {
        self.algebra.show(&self.labels()[label])
    }

    /// The labels that a proof goes through as `M`, beside `subject`.
    pub fn others(&self, subject: usize) -> impl Iterator<Item = usize> + use<> {
        self.others.get(&subject).cloned().unwrap_or_default().into_iter()
    }

    /// Those of them that `condition` speaks of. A handler for an ancestor need not preserve a label.
    pub fn beside(&self, condition: Condition, subject: usize) -> Vec<usize> {
        let (labels, order) = (self.labels(), &self.algebra.scope.sublabels);
        let is_exempt = |other: usize| {
            condition == Condition::Preservation && order.is_below(&labels[subject], &labels[other])
        };
        self.others(subject).filter(|&other| !is_exempt(other)).collect()
    }

    /// The earlier subjects that have the name of `subject`.
    pub fn namesakes(&self, subject: usize) -> Vec<usize> {
        let name = |label: usize| &self.labels()[label].head;
        self.subjects
            .iter()
            .copied()
            .filter(|&other| other < subject && name(other) == name(subject))
            .collect()
    }

    /// `⌈label⌉ ⊙ effect`
    pub fn prefix(&self, label: usize, effect: &Tree) -> Result<Tree, Refusal> {
        let unfit = || {
            Refusal(format!("{} is not put in front of every effect in one way", self.name(label)))
        };
        Ok(self.prefixes[label].as_ref().ok_or_else(unfit)?.substitute(&|_| effect.clone()))
    }

    /// `left ⊙ right`, if a constructor is `concat`.
    pub(super) fn join(&self, left: &Tree, right: &Tree) -> Option<Tree> {
        self.signature.concat.map(|concat| Tree::Apply(concat, vec![left.clone(), right.clone()]))
    }

    /// An effect over the universe, whose unknown parts are among those that `may_occur`.
    pub(super) fn read(
        &self,
        text: &str,
        may_occur: impl Fn(usize) -> bool,
    ) -> Result<Tree, Refusal> {
        let tree = self.signature.encode(&read(self.algebra, text, Kind::Eff)?);
        let tree = tree.filter(|tree| tree.variables().all(may_occur));
        tree.ok_or_else(|| Refusal(format!("{text} mentions what is not there to be used")))
    }

    /// Fails if the rules have too many instances to go through with this many states.
    pub(super) fn has_room_for(&self, subject: usize, states: &[Element]) -> Result<(), Refusal> {
        let counts = self
            .instances(subject)
            .iter()
            .map(|instance| states.len().saturating_pow(instance.variables as u32));
        require(counts.fold(0, usize::saturating_add) <= ASSIGNMENTS, || Refusal::from(TooMany).0)
    }
}
