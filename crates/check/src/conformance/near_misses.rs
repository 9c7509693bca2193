//! Questions whose answer is only just yes or only just no. Implementations go wrong there.

use super::dice::{Dice, with_part};
use eacheck_algebra::{Algebra, Equation, Head, Instance, Question, Term};
use itertools::Itertools;

/// A rule with more instances than this is left out.
const INSTANCES: usize = 20_000;

pub(super) struct NearMisses<'a> {
    algebra: &'a Algebra,
    dice: Dice<'a>,
    /// The instances of each rule.
    rules: Vec<Vec<Instance>>,
    /// The same, for each guard, where just that one fails.
    blocked: Vec<Vec<Instance>>,
}

impl<'a> NearMisses<'a> {
    pub fn new(algebra: &'a Algebra, seed: u64) -> NearMisses<'a> {
        let universe = algebra.universe();
        let instances = |rule: &Equation| algebra.instances(rule, &universe, INSTANCES).ok();
        let rules = algebra.rules.iter().map(|rule| &rule.equation);
        let blocked = rules.clone().flat_map(with_one_guard_failing);
        let blocked = blocked.filter_map(|rule| instances(&rule)).collect();
        let rules = rules.filter_map(instances).collect();
        NearMisses { algebra, dice: Dice::new(algebra, seed), rules, blocked }
    }

    /// One more question, unless this throw of the dice gives none within the size.
    pub fn throw(&mut self) -> Option<Question> {
        self.dice.narrow_labels();
        let is_extended = self.dice.one_in(3);
        let mut sides = match self.dice.one_in(3) {
            _ if is_extended => self.extended()?,
            true => self.rule_in_context()?,
            false => self.twins(),
        };
        if self.dice.one_in(2) {
            let side = &mut sides[self.dice.up_to(1)];
            *side = self.dice.edited(side)?;
        }
        if !self.dice.one_in(3) {
            sides[1] = self.rewritten(&sides[1]);
        }
        if self.dice.one_in(if is_extended { 5 } else { 2 }) {
            sides.reverse();
        }
        let is_usable = sides.iter().all(|it| self.fits(it) && self.algebra.language.has(it))
            && (sides[0] != sides[1] || self.dice.one_in(8));
        let is_equivalence = match is_extended {
            true => self.dice.one_in(5),
            false => !self.dice.one_in(3),
        };
        let question = if is_equivalence { Question::Equivalent } else { Question::Subeffect };
        let [left, right] = sides;
        is_usable.then(|| question(left, right))
    }

    /// The empty effect has no size, so the parts are bounded too.
    fn fits(&self, effect: &Term) -> bool {
        let size = self.algebra.scope.size;
        self.algebra.size(effect) <= size && effect.parts().len() <= 2 * size + 3
    }

    fn effect_up_to(&mut self, most: usize) -> Term {
        let size = self.dice.up_to(most);
        self.dice.effect(size)
    }

    /// One effect, twice.
    fn twins(&mut self) -> [Term; 2] {
        let size = self.algebra.scope.size;
        let size = self.dice.up_to(size).max(self.dice.up_to(size));
        let effect = self.dice.effect(size);
        [effect.clone(), effect]
    }

    /// `a` and `a ⊙ b`.
    fn extended(&mut self) -> Option<[Term; 2]> {
        let size = self.algebra.scope.size;
        let part = self.effect_up_to(size);
        let rest = self.effect_up_to(size.saturating_sub(self.algebra.size(&part)));
        let whole = self.algebra.concat(&part, &rest).ok()??;
        Some([part, whole])
    }

    /// The two sides of a rule, perhaps with a guard that fails, at one place of one effect.
    fn rule_in_context(&mut self) -> Option<[Term; 2]> {
        let is_blocked = !self.blocked.is_empty() && self.dice.one_in(2);
        let rules = if is_blocked { &self.blocked } else { &self.rules };
        let rule = rules.get(self.dice.up_to(rules.len().checked_sub(1)?))?;
        let Instance { left, right, variables } = self.dice.pick(rule)?;
        let values = (0..variables).map(|_| self.effect_up_to(2)).collect_vec();
        let context = self.effect_up_to(self.algebra.scope.size.saturating_sub(1));
        let (place, _) = self.dice.part(&context);
        Some([left, right].map(|side| with_part(&context, place, &side.fill(&values))))
    }

    /// An equivalent effect, a few random steps away.
    fn rewritten(&mut self, effect: &Term) -> Term {
        let mut effect = effect.clone();
        for _ in 0..=self.dice.up_to(4 * self.algebra.scope.size) {
            if let Some(next) = self.step(&effect).filter(|next| self.fits(next)) {
                effect = next;
            }
        }
        effect
    }

    fn step(&mut self, effect: &Term) -> Option<Term> {
        let rule = self.rules.get(self.dice.up_to(self.rules.len().checked_sub(1)?))?;
        let (is_forward, (place, part)) = (self.dice.one_in(2), self.dice.part(effect));
        let applied = |Instance { left, right, variables }: &Instance| {
            let (from, to) = if is_forward { (left, right) } else { (right, left) };
            let mut values = vec![None; *variables];
            matches(from, part, &mut values).then(|| (to.clone(), values))
        };
        let (to, values) = self.dice.pick(&rule.iter().filter_map(applied).collect_vec())?;
        let values = values.into_iter().map(|it| it.unwrap_or_else(|| self.effect_up_to(1)));
        Some(with_part(effect, place, &to.fill(&values.collect_vec())))
    }
}

fn with_one_guard_failing(rule: &Equation) -> impl Iterator<Item = Equation> {
    rule.guards.iter().enumerate().map(|(place, guard)| {
        let mut blocked = rule.clone();
        blocked.guards[place] = guard.negated();
        blocked
    })
}

/// Matches a side of an instance, in which only effects are left open.
fn matches(pattern: &Term, term: &Term, values: &mut [Option<Term>]) -> bool {
    if let Head::Any(index) = pattern.head {
        return values.get_mut(index).is_some_and(|it| it.get_or_insert(term.clone()) == term);
    }
    pattern.head == term.head
        && pattern.args.len() == term.args.len()
        && pattern.args.iter().zip(&*term.args).all(|(inner, part)| matches(inner, part, values))
}
