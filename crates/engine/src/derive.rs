//! Deriving one equation in a fresh e-graph, under a cap on growth that rises step by step.

use crate::graph::{Budget, Class, Graph, Growth, Saturation};
use crate::limits::Limits;
use crate::rewrites::Rewrites;
use crate::table::{Operators, Table};
use eacheck_algebra::{Algebra, Pattern, Rule, Term};
use eacheck_evidence::{Derivation, Step};
use std::collections::HashMap;

/// How hard to try. Failing costs all of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Effort {
    /// For a guess that may well be false.
    Brief,
    Normal,
    /// For an equation that is known to hold, or that the user asked about.
    Great,
}

impl Effort {
    pub(crate) fn budget(self) -> Budget {
        let (work, nodes) = match self {
            Effort::Brief => (40_000, 3_000),
            Effort::Normal => (600_000, 30_000),
            Effort::Great => (30_000_000, 400_000),
        };
        Budget { work, nodes }
    }
}

/// Rewrites over some operators.
#[derive(Clone, Copy)]
pub(crate) struct Deriver<'a> {
    pub operators: &'a Operators,
    pub rewrites: &'a Rewrites,
    /// How far past its two sides a derivation may go.
    pub detour: usize,
    pub limits: &'a Limits,
}

impl Deriver<'_> {
    /// Whether the equation was derived. Its variables stand for any effects.
    pub fn derives(self, left: &Pattern, right: &Pattern, budget: &mut Budget) -> bool {
        self.meet(&mut Graph::new(&Table::new(self.operators)), left, right, budget).is_some()
    }

    /// The terms on a way from `left` to `right`.
    pub fn path(
        self,
        left: &Pattern,
        right: &Pattern,
        budget: &mut Budget,
    ) -> Option<Vec<Pattern>> {
        let table = Table::new(self.operators);
        let mut graph = Graph::explained(&table);
        let (from, to) = self.meet(&mut graph, left, right, budget)?;
        Some(graph.explain(from, to)?.iter().map(|term| self.thawed(term)).collect())
    }

    fn meet(
        self,
        graph: &mut Graph,
        left: &Pattern,
        right: &Pattern,
        budget: &mut Budget,
    ) -> Option<(Class, Class)> {
        let [left, right] = [left, right].map(|side| self.frozen(side));
        let size = self.operators.size(&left).max(self.operators.size(&right));
        let goal = (graph.add_pattern(&left, &[]), graph.add_pattern(&right, &[]));
        for cap in std::iter::once(0).chain(size.saturating_sub(1).max(1)..=size + self.detour) {
            match graph.saturate(self.rewrites, Growth::UpTo(cap), Some(goal), budget, self.limits)
            {
                Saturation::Met => return Some(goal),
                Saturation::Unfinished => return None,
                Saturation::Capped | Saturation::Complete => {}
            }
        }
        None
    }

    /// The pattern with a constant that no rule mentions for each variable.
    fn frozen(self, pattern: &Pattern) -> Pattern {
        pattern.substitute(&|index| Pattern::Apply(self.operators.arities.len() + index, vec![]))
    }

    fn thawed(self, term: &Pattern) -> Pattern {
        match term {
            Pattern::Apply(operator, args) => {
                match operator.checked_sub(self.operators.arities.len()) {
                    Some(index) => Pattern::Variable(index),
                    None => {
                        Pattern::Apply(*operator, args.iter().map(|arg| self.thawed(arg)).collect())
                    }
                }
            }
            Pattern::Variable(_) => term.clone(),
        }
    }
}

/// How far ahead on a path a single step is looked for.
const SHORTCUT: usize = 48;

/// The best way from one place on a path to its end.
#[derive(Clone, Copy)]
struct Onward<'r> {
    steps: usize,
    /// The place that the first step leads to, and its rule.
    first: Option<(usize, &'r Rule)>,
}

/// The shortest derivation that visits only effects of `path`, in their order.
pub(crate) fn shortened(algebra: &Algebra, rules: &[&Rule], path: &[Term]) -> Option<Derivation> {
    let last_visit: HashMap<&Term, usize> = path.iter().zip(0..).collect();
    let mut onward: Vec<Option<Onward>> = vec![None; path.len()];
    *onward.last_mut()? = Some(Onward { steps: 0, first: None });
    for from in (0..path.len() - 1).rev() {
        onward[from] = onward[last_visit[&path[from]]];
        for to in (from + 1..path.len().min(from + SHORTCUT)).rev() {
            if let Some(Onward { steps, .. }) = onward[to]
                && onward[from].is_none_or(|best| steps + 1 < best.steps)
                && let Some(rule) =
                    rules.iter().find(|it| it.equation.rewrites(&path[from], &path[to]))
            {
                onward[from] = Some(Onward { steps: steps + 1, first: Some((to, rule)) });
            }
        }
    }
    let hops = std::iter::successors(onward[0]?.first, |&(at, _)| onward[at]?.first);
    let steps =
        hops.map(|(to, rule)| Step { rule: rule.name.clone(), to: algebra.show(&path[to]) });
    Some(Derivation { from: algebra.show(&path[0]), steps: steps.collect() })
}
