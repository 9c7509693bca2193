//! Completing classes: every rule runs both ways until nothing changes, with no cap on size.

use crate::graph::{Budget, Graph, Growth, Saturation};
use crate::limits::Limits;
use crate::table::{Batch, ClassId, Table};
use crate::theory::Presentation;
use eacheck_algebra::Pattern;
use itertools::Itertools;

/// The complete classes of what `graph` holds, or `None` if the rules lead on and on.
pub(crate) fn complete(
    mut graph: Graph,
    presentation: &Presentation,
    budget: &mut Budget,
    limits: &Limits,
) -> Option<Batch> {
    let saturation =
        graph.saturate(&presentation.rewrites, Growth::Unlimited, None, budget, limits);
    (saturation == Saturation::Complete).then(|| graph.export())?
}

/// The complete classes of the terms that were asked about, and of their factors.
pub(crate) struct Closure {
    pub table: Table,
    /// The operators and the size of each term whose class could not be completed. A term that
    /// has all this and more is not tried.
    failures: Vec<(Vec<usize>, usize)>,
}

const BUDGET: Budget = Budget { work: 1_500_000, nodes: 20_000 };

impl Closure {
    pub fn new(presentation: &Presentation) -> Closure {
        Closure { table: Table::new(&presentation.operators), failures: Vec::new() }
    }

    pub fn class_of(
        &mut self,
        term: &Pattern,
        presentation: &Presentation,
        limits: &Limits,
        spent: &mut usize,
    ) -> Option<ClassId> {
        if let Some(class) = self.table.class_of(term) {
            return Some(class);
        }
        let (operators, size) =
            (term.operators().unique().collect_vec(), presentation.operators.size(term));
        let dooms = |(failed, least): &(Vec<usize>, usize)| {
            size >= *least && failed.iter().all(|it| operators.contains(it))
        };
        if self.failures.iter().any(dooms) {
            return None;
        }
        // Parts first: the smallest part that fails rules out the most.
        if let Pattern::Apply(_, args) = term {
            args.iter()
                .try_for_each(|arg| self.class_of(arg, presentation, limits, spent).map(drop))?;
        }
        let (mut graph, mut budget) = (Graph::new(&self.table), BUDGET);
        graph.add_pattern(term, &[]);
        let batch = complete(graph, presentation, &mut budget, limits);
        *spent += BUDGET.work - budget.work;
        match batch {
            Some(batch) => self.table.import(&batch),
            None if limits.reached().is_none() => self.failures.push((operators, size)),
            None => {}
        }
        self.table.class_of(term)
    }
}
