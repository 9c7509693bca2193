//! Effects as words. As a tree, the class of a union holds every way to split it. Once egg has
//! derived the monoid laws, it is enough to keep the nodes `generator ⊙ class`: each generator
//! becomes an operator with the rest of the word as its last argument, and the empty effect ends
//! the word.
//!
//! A variable in the middle of a rule, as in `a ⊔ b ~ b ⊔ a`, does not fit that form. The rule is
//! then replaced by its instances at single generators, provided that egg can derive it for
//! `p ⊙ q` from itself for `p` and for `q`: by induction the instances then give all of it.

use crate::derive::{Deriver, Effort};
use crate::limits::Limits;
use crate::rewrites::Rewrites;
use crate::table::{Operators, size_of_cost};
use crate::theory::{Axiom, Presentation, Theory};
use eacheck_algebra::{Pattern, limit};
use itertools::Itertools;

/// How many inductions are tried, counting each by the rules that it may use.
const INDUCTIONS: usize = 400_000;

pub(crate) struct Words {
    pub monoid: Monoid,
    pub presentation: Presentation,
    /// The axioms that the presentation has only in part.
    pub stubborn: Vec<Axiom>,
}

/// The operators of the empty effect and of `concat`.
#[derive(Clone, Copy)]
pub(crate) struct Monoid {
    empty: usize,
    pub concat: usize,
}

impl Monoid {
    pub fn empty(self) -> Pattern {
        Pattern::Apply(self.empty, vec![])
    }

    pub fn join(self, left: Pattern, right: Pattern) -> Pattern {
        Pattern::Apply(self.concat, vec![left, right])
    }

    /// Right unit, left unit, associativity.
    pub fn laws(self) -> [(Pattern, Pattern); 3] {
        let [a, b, c] = [0, 1, 2].map(|index| move || Pattern::Variable(index));
        [
            (self.join(a(), self.empty()), a()),
            (self.join(self.empty(), a()), a()),
            (self.join(self.join(a(), b()), c()), self.join(a(), self.join(b(), c()))),
        ]
    }

    /// The generators and variables that a tree concatenates.
    fn factors(self, tree: &Pattern) -> Vec<&Pattern> {
        match tree {
            Pattern::Apply(operator, args)
                if *operator == self.concat || *operator == self.empty =>
            {
                args.iter().flat_map(|arg| self.factors(arg)).collect()
            }
            _ => vec![tree],
        }
    }

    /// `tree ⊙ rest` as a word. Variables that something follows are added to `inner`.
    fn prepend(self, tree: &Pattern, rest: Pattern, inner: &mut Vec<usize>) -> Pattern {
        self.factors(tree).into_iter().rev().fold(rest, |rest, factor| match factor {
            Pattern::Variable(index) => {
                inner.extend((rest != self.empty()).then_some(index));
                factor.clone()
            }
            Pattern::Apply(operator, args) => {
                let args = args.iter().map(|arg| self.prepend(arg, self.empty(), inner));
                Pattern::Apply(*operator, args.collect_vec().into_iter().chain([rest]).collect())
            }
        })
    }

    pub fn word(self, tree: &Pattern) -> Option<Pattern> {
        let mut inner = Vec::new();
        Some(self.prepend(tree, self.empty(), &mut inner)).filter(|_| inner.is_empty())
    }

    /// Grouped to the left, which prints without parentheses.
    pub fn tree(self, mut word: &Pattern) -> Pattern {
        let mut generators = Vec::new();
        while let Pattern::Apply(operator, args) = word
            && let Some((rest, args)) = args.split_last()
        {
            generators
                .push(Pattern::Apply(*operator, args.iter().map(|arg| self.tree(arg)).collect()));
            word = rest;
        }
        generators.into_iter().reduce(|left, right| self.join(left, right)).unwrap_or(self.empty())
    }

    /// Adds `left ~ right` in front of any rest. Without inner variables, that is all of it.
    pub fn add_equation(self, rewrites: &mut Rewrites, left: &Pattern, right: &Pattern) {
        let [left, right] = [left, right]
            .map(|side| self.prepend(side, Pattern::Variable(usize::MAX), &mut vec![]));
        rewrites.add_equation(&left, &right);
    }

    /// The variables of an axiom that something follows.
    fn inner_variables(self, axiom: &Axiom) -> Vec<usize> {
        let mut inner = Vec::new();
        for side in [&axiom.left, &axiom.right] {
            self.prepend(side, Pattern::Variable(usize::MAX), &mut inner);
        }
        inner.into_iter().sorted().dedup().collect()
    }

    /// The axiom without the variables that both sides merely begin or end with.
    fn trimmed(self, axiom: &Axiom) -> Axiom {
        let (left, right) = (self.factors(&axiom.left), self.factors(&axiom.right));
        let counts = axiom.left.variables().chain(axiom.right.variables()).counts();
        let ends = [(left.first(), right.first()), (left.last(), right.last())];
        let value = |index| {
            let variable = Pattern::Variable(index);
            let is_idle =
                counts[&index] == 2 && ends.contains(&(Some(&&variable), Some(&&variable)));
            if is_idle { self.empty() } else { variable }
        };
        Axiom {
            left: axiom.left.substitute(&value),
            right: axiom.right.substitute(&value),
            ..*axiom
        }
    }
}

impl Words {
    pub fn new(theory: &Theory, limits: &Limits) -> Option<Words> {
        let Operators { arities, costs } = &theory.trees.operators;
        let empty =
            (0..costs.len()).find(|&it| arities[it] == 0 && size_of_cost(costs[it]) == 0)?;
        let monoid = Monoid { empty, concat: theory.signature.concat? };
        let deriver = theory.deriver(&theory.trees.rewrites, limits);
        let derives = |(left, right): &(Pattern, Pattern)| {
            deriver.derives(left, right, &mut Effort::Normal.budget())
        };
        monoid.laws().iter().all(derives).then_some(())?;

        let is_generator = |operator: usize| operator != monoid.empty && operator != monoid.concat;
        let arities = arities
            .iter()
            .enumerate()
            .map(|(it, arity)| if is_generator(it) { arity + 1 } else { 0 });
        let operators = Operators { arities: arities.collect(), costs: costs.clone() };
        let presentation = Presentation { operators, rewrites: Rewrites::default() };
        let mut words = Words { monoid, presentation, stubborn: Vec::new() };
        let mut established = Vec::new();
        for (count, axiom) in theory.axioms.iter().enumerate() {
            (count % 256 != 255 || limits.check().is_ok()).then_some(())?;
            if monoid.factors(&axiom.left) == monoid.factors(&axiom.right) {
                continue;
            }
            let axiom = if axiom.variables == 0 { axiom.clone() } else { monoid.trimmed(axiom) };
            words.add_at_generators(theory, &axiom)?;
            if monoid.inner_variables(&axiom).is_empty() {
                established.push(axiom)
            } else {
                words.stubborn.push(axiom)
            }
        }
        words.induct(deriver, established);
        Some(words)
    }

    /// Adds the instances of `axiom` with the empty effect or a generator for each inner variable.
    fn add_at_generators(&mut self, theory: &Theory, axiom: &Axiom) -> Option<()> {
        let (monoid, arities) = (self.monoid, &theory.signature.arities);
        let inner = monoid.inner_variables(axiom);
        let rewrites = &mut self.presentation.rewrites;
        let count = arities.len().checked_pow(inner.len() as u32)?;
        (count <= limit::INSTANCES / 4 && rewrites.all.len() <= 2 * limit::INSTANCES)
            .then_some(())?;
        let values = (0..arities.len()).filter(|&operator| operator != monoid.concat);
        for choice in std::iter::repeat_n(values, inner.len()).multi_cartesian_product() {
            let value = |index| match inner.iter().position(|&it| it == index) {
                Some(place) => Pattern::generic(
                    choice[place],
                    arities[choice[place]],
                    axiom.variables + place * limit::ARGUMENTS,
                ),
                None => Pattern::Variable(index),
            };
            monoid.add_equation(
                rewrites,
                &axiom.left.substitute(&value),
                &axiom.right.substitute(&value),
            );
        }
        Some(())
    }

    /// Clears each stubborn axiom that follows from its instances. One that is cleared may be
    /// used for the next, so no induction rests on itself.
    fn induct(&mut self, deriver: Deriver, established: Vec<Axiom>) {
        let mut known = Rewrites::default();
        known.extend(self.monoid.laws().iter().map(|(left, right)| (left, right)));
        let (mut established, mut budget) = (Some(established), INDUCTIONS);
        loop {
            let before = self.stubborn.len();
            self.stubborn.retain(|axiom| {
                budget = budget.saturating_sub(200 + known.all.len());
                let follows = budget > 0
                    && follows_by_induction(
                        self.monoid,
                        axiom,
                        Deriver { rewrites: &known, ..deriver },
                    );
                known.extend(follows.then_some((&axiom.left, &axiom.right)));
                !follows
            });
            // Most inductions need only the monoid laws, so the other rules join in later.
            match established.take() {
                _ if self.stubborn.is_empty() => return,
                Some(axioms) => known.extend(axioms.iter().map(|it| (&it.left, &it.right))),
                None if self.stubborn.len() == before => return,
                None => {}
            }
        }
    }
}

/// The inductions nest from the first inner variable to the last: the hypothesis for one holds
/// for all values of the later ones, while the earlier ones are fixed.
fn follows_by_induction(monoid: Monoid, axiom: &Axiom, deriver: Deriver) -> bool {
    let constant = |index| Pattern::Apply(deriver.operators.arities.len() + index, vec![]);
    let [p, q] = [0, 1].map(|offset| constant(axiom.variables + offset));
    let inner = monoid.inner_variables(axiom);
    (0..inner.len()).all(|place| {
        let at = |value: &Pattern| {
            [&axiom.left, &axiom.right].map(|side| {
                side.substitute(&|index| match index {
                    _ if index == inner[place] => value.clone(),
                    _ if inner[..place].contains(&index) => constant(index),
                    _ => Pattern::Variable(index),
                })
            })
        };
        let mut rewrites = deriver.rewrites.clone();
        [at(&p), at(&q)].iter().for_each(|[left, right]| rewrites.add_equation(left, right));
        let [left, right] = at(&monoid.join(p.clone(), q.clone()));
        Deriver { rewrites: &rewrites, detour: 2, ..deriver }.derives(
            &left,
            &right,
            &mut Effort::Normal.budget(),
        )
    })
}
