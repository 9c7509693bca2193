//! The loop that applies rewrites. It is ours and not egg's `Runner`, because it must count work
//! instead of seconds, cap what it makes, and say whether a fixed point is a true one.

use super::matching::{MATCH_PRICE, Matcher, Matches, VISITS};
use super::{Class, Graph};
use crate::fuel::{Attempt, Budget, Fuel, GaveUp};
use crate::theory::{Matching, Rewrite, Rewrites, size_of_cost};
use egg::{Id, Symbol};
use itertools::Itertools;

/// Which new classes a rewrite may make.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Growth {
    /// Any. With more nodes than this, the classes are taken to be endless.
    Unlimited { nodes: usize },
    /// None that is larger than this size.
    UpTo(usize),
    /// Only the parts of a term that is no larger than the one that it rewrites.
    Shrinking,
}

impl Growth {
    /// A cap that rises step by step, from no growth to `detour` past effects of `size`.
    pub fn rising(size: usize, detour: usize) -> impl Iterator<Item = Growth> {
        std::iter::once(0).chain(size.saturating_sub(1).max(1)..=size + detour).map(Growth::UpTo)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Saturation {
    /// Nothing more can be done. If growth was unlimited, each class has all its members.
    AtRest,
    /// The two classes of the goal have met.
    Met,
}

/// The fuel for making a node.
const NODE_PRICE: usize = 8;

impl Graph<'_> {
    pub fn saturate(
        &mut self,
        rewrites: &Rewrites,
        growth: Growth,
        goal: Option<(Class, Class)>,
        fuel: &mut Fuel,
    ) -> Attempt<Saturation> {
        let is_met =
            |graph: &Self| goal.is_some_and(|(one, other)| graph.find(one) == graph.find(other));
        let rounds = match growth {
            Growth::Unlimited { .. } => fuel.limits().allows(Budget::CLASS_ROUNDS),
            Growth::UpTo(_) | Growth::Shrinking => usize::MAX,
        };
        let (mut first_new, mut progress) = (0, Ok(true));
        for _ in 0..=rounds {
            if is_met(self) {
                return Ok(Saturation::Met);
            }
            if !progress? {
                return Ok(Saturation::AtRest);
            }
            let known = std::mem::replace(&mut first_new, self.node_count());
            progress = self.round(rewrites, known, growth, fuel);
        }
        Err(GaveUp::Endless)
    }

    /// Applies every match, and says whether anything was merged.
    fn round(
        &mut self,
        rewrites: &Rewrites,
        first_new: usize,
        growth: Growth,
        fuel: &mut Fuel,
    ) -> Attempt<bool> {
        // A round costs at least a walk over the graph, which stops growth by one node a round.
        fuel.spend(self.node_count() / 4 + 16)?;
        let allowed = fuel.left().saturating_mul(VISITS);
        let mut matcher = Matcher::new(self, rewrites, allowed, fuel.limits());
        matcher.round(first_new);
        let (matches, work) = (matcher.matches, (allowed - matcher.work).div_ceil(VISITS));
        // Matches that are paid for are applied, even if they are not all there are.
        let has_merged = self.apply_all(rewrites, &matches, growth, fuel);
        if has_merged != Ok(false) {
            self.rebuild();
        }
        fuel.spend(work).and(has_merged)
    }

    fn apply_all(
        &mut self,
        rewrites: &Rewrites,
        matches: &Matches,
        growth: Growth,
        fuel: &mut Fuel,
    ) -> Attempt<bool> {
        let reason = Symbol::from("rule");
        let mut stand_ins = None;
        let (mut start, mut has_merged) = (0, false);
        for (count, &(rewrite, root, end)) in matches.found.iter().enumerate() {
            let rewrite = &rewrites.all[rewrite as usize];
            let variables = &matches.variables[start..end as usize];
            start = end as usize;
            let nodes = self.node_count();
            match (rewrite.unbound, growth) {
                (_, Growth::Unlimited { nodes: most }) if nodes > most => {
                    return Err(GaveUp::Endless);
                }
                (_, Growth::Unlimited { .. } | Growth::Shrinking)
                    if rewrite.matching == Matching::Trigger => {}
                (_, Growth::UpTo(_)) if rewrite.matching == Matching::Awaiting => {}
                (0, _) => has_merged |= self.apply(rewrite, root, variables, growth, reason),
                // `top → a ⊔ top` for every `a`: a fixed point would prove nothing.
                (_, Growth::Unlimited { .. }) => return Err(GaveUp::Endless),
                // One class for all is enough to merge the terms that differ only there.
                (unbound, Growth::Shrinking) => {
                    let choices = stand_ins.get_or_insert_with(|| self.stand_ins(fuel));
                    let Some(&choice) = choices.first() else { continue };
                    let variables = [variables, &vec![choice; unbound]].concat();
                    has_merged |= self.apply(rewrite, root, &variables, growth, reason);
                }
                (unbound @ 1..=2, Growth::UpTo(1..)) => {
                    let choices = stand_ins.get_or_insert_with(|| self.stand_ins(fuel)).clone();
                    for choice in std::iter::repeat_n(choices, unbound).multi_cartesian_product() {
                        fuel.spend(MATCH_PRICE)?;
                        let variables = [variables, &choice].concat();
                        has_merged |= self.apply(rewrite, root, &variables, growth, reason);
                    }
                }
                _ => {}
            }
            fuel.spend(NODE_PRICE * (self.node_count() - nodes))?;
            if count % 8192 == 8191 {
                fuel.check()?;
            }
        }
        Ok(has_merged)
    }

    /// Small classes, for a variable that only a right side has.
    fn stand_ins(&self, fuel: &Fuel) -> Vec<Class> {
        let small = self.classes().into_iter().filter(|&(cost, _)| size_of_cost(cost) <= 1);
        let most = fuel.limits().allows(Budget::STAND_INS);
        small.take(most).map(|(_, id)| Class::Fresh(id)).collect()
    }

    /// Whether `growth` allows a rewrite that would not leave all as it is.
    fn is_within(&self, growth: Growth, rewrite: &Rewrite, root: Id, variables: &[Class]) -> bool {
        if let Growth::Unlimited { .. } = growth {
            return true;
        }
        let mut dearest = 0;
        let root = match rewrite.matching == Matching::Trigger {
            true => self.class_at(&rewrite.left, variables),
            false => Some(Class::Fresh(root)),
        };
        let Some(root) = root.map(|root| self.find(root)) else { return false };
        match (self.probe(&rewrite.right, variables, &mut dearest), growth) {
            (Ok(existing), _) => self.find(existing) != root,
            (Err(_), Growth::UpTo(cap)) => size_of_cost(dearest) <= cap,
            (Err(cost), _) => cost <= self.cost(root),
        }
    }

    fn apply(
        &mut self,
        rewrite: &Rewrite,
        root: Id,
        variables: &[Class],
        growth: Growth,
        reason: Symbol,
    ) -> bool {
        if !self.is_within(growth, rewrite, root, variables) {
            return false;
        }
        let left =
            match self.egraph.are_explanations_enabled() || rewrite.matching == Matching::Trigger {
                true => self.add_pattern(&rewrite.left, variables),
                false => Class::Fresh(root),
            };
        match (left, self.add_pattern(&rewrite.right, variables)) {
            (Class::Fresh(left), Class::Fresh(right)) => {
                self.egraph.union_trusted(left, right, reason)
            }
            // A class of the table is complete, so it would already hold the left side.
            _ => false,
        }
    }
}
