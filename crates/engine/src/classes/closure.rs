//! Completing classes: every rule runs both ways until nothing changes, with no cap on size.

use crate::fuel::{Attempt, Budget, Fuel, GaveUp};
use crate::graph::{Batch, ClassId, Graph, Growth, Table};
use crate::theory::{Pattern, Presentation};
use itertools::Itertools;

/// The complete classes of what `graph` holds, if they fit in `nodes`.
pub(super) fn complete(
    mut graph: Graph,
    presentation: &Presentation,
    nodes: Budget,
    fuel: &mut Fuel,
) -> Attempt<Batch> {
    let growth = Growth::Unlimited { nodes: fuel.limits().allows(nodes) };
    graph.saturate(&presentation.rewrites, growth, None, fuel)?;
    graph.export().ok_or(GaveUp::Endless)
}

/// The complete classes of the terms that were asked about, and of their factors.
pub(crate) struct Closure {
    pub table: Table,
    failures: Vec<Failure>,
}

/// A term whose class could not be completed. One that has all its operators and is no smaller
/// is not tried with the same budget.
struct Failure {
    budget: usize,
    operators: Vec<u32>,
    size: usize,
    reason: GaveUp,
}

impl Closure {
    pub fn new(presentation: &Presentation) -> Closure {
        Closure { table: Table::new(&presentation.operators), failures: Vec::new() }
    }

    pub fn class_of(
        &mut self,
        term: &Pattern,
        presentation: &Presentation,
        each: Budget,
        fuel: &mut Fuel,
    ) -> Attempt<ClassId> {
        if let Some(class) = self.table.class_of(term) {
            return Ok(class);
        }
        let operators = term.operators().unique().collect_vec();
        let size = presentation.operators.size(term);
        let allowed = fuel.limits().allows(each);
        let dooms = |failure: &&Failure| {
            size >= failure.size
                && (allowed <= failure.budget || failure.reason == GaveUp::Endless)
                && failure.operators.iter().all(|operator| operators.contains(operator))
        };
        if let Some(failure) = self.failures.iter().find(dooms) {
            return Err(failure.reason);
        }
        // Parts first: the smallest part that fails rules out the most.
        for arg in term.args() {
            self.class_of(arg, presentation, each, fuel)?;
        }
        let mut graph = Graph::new(&self.table);
        graph.add_pattern(term, &[]);
        // Where some classes have no end, the next that grows large has none either, as a rule.
        let failures = self.failures.iter().filter(|failure| failure.budget >= allowed).count();
        let budget = each.divided_by(1 + 4 * failures.min(3));
        let batch =
            fuel.part(budget, |fuel| complete(graph, presentation, Budget::CLASS_NODES, fuel));
        let batch = batch.inspect_err(|&reason| {
            self.failures.push(Failure { budget: allowed, operators, size, reason })
        })?;
        self.table.import(&batch);
        self.table.class_of(term).ok_or(GaveUp::NothingFound)
    }
}
