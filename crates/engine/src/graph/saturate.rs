//! The loop that applies rewrites. It is ours and not egg's `Runner`, because it must count work
//! instead of seconds, cap what it makes, and say whether a fixed point is a true one.

use super::search::{MATCH_PRICE, Matches, Search};
use super::{Class, Graph};
use crate::limits::Limits;
use crate::rewrites::{Rewrite, Rewrites};
use crate::table::size_of_cost;
use egg::{Id, Symbol};
use itertools::Itertools;

/// What a saturation may spend.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Budget {
    /// Nodes visited while matching. What is spent is taken off.
    pub work: usize,
    /// Nodes in the graph.
    pub nodes: usize,
}

/// Which new classes a rewrite may make.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Growth {
    Unlimited,
    /// None that is larger than this size.
    UpTo(usize),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Saturation {
    /// Every rewrite holds at every class, so each class has all its members.
    Complete,
    /// Nothing more can be done under the cap.
    Capped,
    /// The two classes of the goal have met.
    Met,
    /// The budget or a limit ran out, or a class would need endlessly many nodes.
    Unfinished,
}

/// With its factors finished, a class closes in a few rounds. One that is still growing after
/// this many is taken to be endless.
const ROUNDS: usize = 64;

/// How many small classes stand in for a variable that only a right side has.
const STAND_INS: usize = 12;

impl Graph<'_> {
    pub fn saturate(
        &mut self,
        rewrites: &Rewrites,
        growth: Growth,
        goal: Option<(Class, Class)>,
        budget: &mut Budget,
        limits: &Limits,
    ) -> Saturation {
        let is_met =
            |graph: &Self| goal.is_some_and(|(one, other)| graph.find(one) == graph.find(other));
        if is_met(self) {
            return Saturation::Met;
        }
        let mut first_new = 0;
        let rounds = if growth == Growth::Unlimited { ROUNDS } else { usize::MAX };
        for _ in 0..rounds {
            // A round costs at least a walk over the graph, which stops growth by one node a round.
            let mut search =
                Search::new(self, rewrites, budget.work.saturating_sub(self.node_count() / 4 + 16));
            search.round(first_new);
            let matches = search.matches;
            budget.work = search.work;
            first_new = self.node_count();
            let outcome = self.apply_all(rewrites, &matches, growth, budget, limits);
            if outcome != Some(false) {
                self.egraph.rebuild();
            }

            match (outcome, growth) {
                _ if is_met(self) => return Saturation::Met,
                _ if budget.work == 0 => return Saturation::Unfinished,
                (None, _) => return Saturation::Unfinished,
                (Some(true), _) => {}
                (Some(false), Growth::Unlimited) => return Saturation::Complete,
                (Some(false), Growth::UpTo(_)) => return Saturation::Capped,
            }
        }
        Saturation::Unfinished
    }

    /// Whether anything was merged, or `None` if the saturation cannot finish.
    fn apply_all(
        &mut self,
        rewrites: &Rewrites,
        matches: &Matches,
        growth: Growth,
        budget: &mut Budget,
        limits: &Limits,
    ) -> Option<bool> {
        let reason = Symbol::from("rule");
        let mut stand_ins = None;
        let (mut start, mut has_merged) = (0, false);
        limits.check().ok()?;
        for (count, &(rewrite, root, end)) in matches.found.iter().enumerate() {
            let rewrite = &rewrites.all[rewrite as usize];
            let variables = &matches.variables[start..end as usize];
            start = end as usize;
            if self.node_count() > budget.nodes || (count % 8192 == 8191 && limits.check().is_err())
            {
                return None;
            }
            match (rewrite.unbound, growth) {
                (0, _) => has_merged |= self.apply(rewrite, root, variables, growth, reason),
                // `top → a ⊔ top` for every `a`: a fixed point would prove nothing.
                (_, Growth::Unlimited) => return None,
                (unbound @ 1..=2, Growth::UpTo(1..)) => {
                    let choices = stand_ins.get_or_insert_with(|| self.stand_ins()).clone();
                    for choice in std::iter::repeat_n(choices, unbound).multi_cartesian_product() {
                        budget.work = budget.work.saturating_sub(MATCH_PRICE);
                        has_merged |= budget.work > 0
                            && self.apply(
                                rewrite,
                                root,
                                &[variables, &choice].concat(),
                                growth,
                                reason,
                            );
                    }
                }
                _ => {}
            }
        }
        Some(has_merged)
    }

    fn stand_ins(&self) -> Vec<Class> {
        let small = self.classes().into_iter().filter(|&(cost, _)| size_of_cost(cost) <= 1);
        small.take(STAND_INS).map(|(_, id)| Class::Fresh(id)).collect()
    }

    fn apply(
        &mut self,
        rewrite: &Rewrite,
        root: Id,
        variables: &[Class],
        growth: Growth,
        reason: Symbol,
    ) -> bool {
        if let Growth::UpTo(cap) = growth {
            let mut dearest = 0;
            let (existing, _) = self.probe(&rewrite.right, variables, &mut dearest);
            if size_of_cost(dearest) > cap
                || existing.map(|it| self.find(it)) == Some(self.find(Class::Fresh(root)))
            {
                return false;
            }
        }
        let left = match self.egraph.are_explanations_enabled() {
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
