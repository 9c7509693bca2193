//! Deriving one equation in a fresh e-graph, under a cap on growth that rises step by step.

use crate::fuel::{Attempt, Budget, Fuel, GaveUp};
use crate::graph::{Class, Graph, Growth, Saturation, Table};
use crate::theory::{Operators, Pattern, Rewrites, Theory};

/// Rewrites over some operators.
#[derive(Clone, Copy)]
pub(super) struct Deriver<'a> {
    pub operators: &'a Operators,
    pub rewrites: &'a Rewrites,
    /// How far past its two sides a derivation may go.
    pub detour: usize,
}

impl<'a> Deriver<'a> {
    pub fn on_trees(theory: &'a Theory) -> Deriver<'a> {
        let (operators, rewrites) = (&theory.trees.operators, &theory.trees.rewrites);
        Deriver { operators, rewrites, detour: theory.detour }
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

    fn meet(
        self,
        graph: &mut Graph,
        left: &Pattern,
        right: &Pattern,
        fuel: &mut Fuel,
    ) -> Attempt<(Class, Class)> {
        let [left, right] = [left, right].map(|side| self.operators.frozen(side));
        let size = self.operators.size(&left).max(self.operators.size(&right));
        let goal = (graph.add_pattern(&left, &[]), graph.add_pattern(&right, &[]));
        for growth in Growth::rising(size, self.detour) {
            if graph.saturate(self.rewrites, growth, Some(goal), fuel)? == Saturation::Met {
                return Ok(goal);
            }
        }
        Err(GaveUp::NothingFound)
    }
}
