//! Deriving one equation in a fresh e-graph, under a cap on growth that rises step by step.

use crate::fuel::{Attempt, Budget, Fuel, GaveUp};
use crate::graph::{Class, Graph, Growth, Saturation, Table};
use crate::theory::{Operators, Pattern, Rewrites, Theory};

/// Rewrites over some operators.
#[derive(Clone, Copy)]
pub(super) struct Deriver<'a> {
    pub operators: &'a Operators,
    pub rewrites: &'a Rewrites,
    /// Equations between particular effects. Their variables are those of the goal.
    pub hypotheses: &'a [[Pattern; 2]],
    /// How far past its two sides a derivation may go. With none, terms may only shrink.
    pub detour: Option<usize>,
}

impl<'a> Deriver<'a> {
    pub fn new(operators: &'a Operators, rewrites: &'a Rewrites, detour: usize) -> Deriver<'a> {
        Deriver { operators, rewrites, hypotheses: &[], detour: Some(detour) }
    }

    pub fn on_trees(theory: &'a Theory) -> Deriver<'a> {
        Deriver::new(&theory.trees.operators, &theory.trees.rewrites, theory.detour)
    }

    /// Succeeds if the equation is derived. Its variables stand for any effects.
    pub fn derives(self, left: &Pattern, right: &Pattern, fuel: &mut Fuel) -> Attempt<()> {
        self.meet(&mut Graph::new(&Table::new(self.operators)), left, right, fuel).map(drop)
    }

    /// The terms on a way from `left` to `right`.
    pub fn path(self, left: &Pattern, right: &Pattern, fuel: &mut Fuel) -> Attempt<Vec<Pattern>> {
        let table = Table::new(self.operators);
        let mut graph = Graph::explained(&table);
        let (from, to) = self.meet(&mut graph, left, right, fuel)?;
        let path = graph.explain(from, to).ok_or(GaveUp::out_of(Budget::DERIVATION_NODES))?;
        Ok(path.iter().map(|term| self.operators.thawed(term)).collect())
    }

    /// Puts the hypotheses into `graph`, and gives the stages in which it may grow around `goals`.
    pub fn prepare(self, graph: &mut Graph, goals: &[&Pattern]) -> Vec<Growth> {
        for [left, right] in self.hypotheses {
            graph.assume(&self.operators.frozen(left), &self.operators.frozen(right));
        }
        let size = |term: &Pattern| self.operators.size(&self.operators.frozen(term));
        let sizes = self.hypotheses.iter().flatten().chain(goals.iter().copied()).map(size);
        match self.detour {
            Some(detour) => Growth::rising(sizes.max().unwrap_or(0), detour).collect(),
            None => vec![Growth::Shrinking],
        }
    }

    fn meet(
        self,
        graph: &mut Graph,
        left: &Pattern,
        right: &Pattern,
        fuel: &mut Fuel,
    ) -> Attempt<(Class, Class)> {
        let [from, to] =
            [left, right].map(|side| graph.add_pattern(&self.operators.frozen(side), &[]));
        for growth in self.prepare(graph, &[left, right]) {
            if graph.saturate(self.rewrites, growth, Some((from, to)), fuel)? == Saturation::Met {
                return Ok((from, to));
            }
        }
        Err(GaveUp::NothingFound)
    }
}
