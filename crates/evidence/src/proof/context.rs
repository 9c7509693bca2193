//! What every argument for a condition reads: the algebra over the scope, with one sort.

use crate::interpretation::Element;
use crate::{Refusal, read, require};
use eacheck_algebra::{Algebra, Kind, Signature, Term, TooMany, Tree};
use itertools::Itertools;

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
    pub(super) instances: Vec<Instance<'a>>,
}

impl<'a> Context<'a> {
    pub fn new(algebra: &'a Algebra) -> Result<Context<'a>, Refusal> {
        let signature = Signature::new(algebra, algebra.universe())?;
        let prefix = |label| {
            signature.encode(&algebra.prefix_context(&algebra.single(label), &signature.universe)?)
        };
        let prefixes = signature.universe.labels.iter().map(prefix).collect();
        let mut instances = Vec::new();
        for rule in &algebra.rules {
            algebra.each_instance(&rule.equation, &signature.universe, |instance| {
                let [left, right] = [&instance.left, &instance.right]
                    .map(|side| signature.encode(side).ok_or(TooMany));
                instances.push(Instance {
                    rule: &rule.name,
                    sides: [left?, right?],
                    variables: instance.variables,
                });
                if instances.len() > ASSIGNMENTS { Err(TooMany) } else { Ok(()) }
            })?;
        }
        let empty = signature.encode(&algebra.empty).ok_or(TooMany)?;
        Ok(Context { algebra, signature, empty, prefixes, instances })
    }

    /// Labels go by their places here.
    pub fn labels(&self) -> &[Term] {
        &self.signature.universe.labels
    }

    pub fn name(&self, label: usize) -> String {
        self.algebra.show(&self.labels()[label])
    }

    /// The labels other than `label`.
    pub fn others(&self, label: usize) -> impl Iterator<Item = usize> + use<> {
        (0..self.labels().len()).filter(move |&other| other != label)
    }

    /// The earlier labels that have the name of `label`.
    pub fn namesakes(&self, label: usize) -> Vec<usize> {
        self.labels()[..label].iter().positions(|it| it.head == self.labels()[label].head).collect()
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

    /// An effect over the scope, whose unknown parts are among those that `may_occur`.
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
    pub(super) fn has_room_for(&self, states: &[Element]) -> Result<(), Refusal> {
        let counts =
            self.instances.iter().map(|it| states.len().saturating_pow(it.variables as u32));
        require(counts.fold(0, usize::saturating_add) <= ASSIGNMENTS, || Refusal::from(TooMany).0)
    }
}
