//! Lemmas from the overlaps of rules. Growth only meets terms that rewriting leads to, and a
//! derivation may need one that it does not: where two rules overlap, or where a rule is read
//! towards a variable that only one side has.
//!
//! So the overlaps are taken smallest first. Both results of one go into an e-graph, where the
//! rules may only shrink them. If egg does not merge them, the smallest terms of their two classes
//! are a new lemma, and egg's explanation is its derivation.

use super::overlaps::{Substitution, overlaps};
use crate::fuel::{Attempt, Budget, Fuel, OrGiveUp};
use crate::graph::{Graph, Growth, Saturation, Table};
use crate::theory::{Operators, Pattern, Rewrites};
use indexmap::IndexSet;
use itertools::Itertools;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Setting up an e-graph costs about as much as visiting this many nodes.
const GRAPH_PRICE: usize = 300;

#[derive(Clone)]
pub(super) struct Equation {
    pub sides: [Pattern; 2],
    /// From one side to the other by earlier equations. An axiom or a hypothesis has none.
    pub path: Vec<Pattern>,
    /// False once a later lemma shrinks it.
    is_active: bool,
}

impl Equation {
    /// The ways to read it that do not always lead to a larger term.
    fn directions(&self) -> impl Iterator<Item = [&Pattern; 2]> {
        let [left, right] = &self.sides;
        [[left, right], [right, left]].into_iter().filter(|[from, to]| !shrinks(to, from))
    }
}

/// Whether each instance of `to` is smaller than that of `from`.
fn shrinks(from: &Pattern, to: &Pattern) -> bool {
    let count = |side: &Pattern, index| side.variables().filter(|&other| other == index).count();
    to.nodes() < from.nodes() && to.variables().all(|index| count(to, index) <= count(from, index))
}

/// Terms that are one step apart, of which the first and the last may make a lemma.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    nodes: usize,
    /// The places of the equations that it comes from, if it is an overlap.
    parents: Option<[usize; 2]>,
    terms: Vec<Pattern>,
}

/// Some equations, and those that have been derived from them so far.
#[derive(Clone)]
pub(crate) struct Lemmas {
    pub(super) operators: Operators,
    pub(super) equations: Vec<Equation>,
    /// The active equations, both ways.
    pub(super) rewrites: Rewrites,
    candidates: BinaryHeap<Reverse<Candidate>>,
    /// How many equations have had their overlaps with all before them listed.
    overlapped: usize,
}

impl Lemmas {
    pub(super) fn new(operators: Operators) -> Lemmas {
        let (equations, rewrites, candidates) = Default::default();
        Lemmas { operators, equations, rewrites, candidates, overlapped: 0 }
    }

    /// Adds an equation that needs no derivation.
    pub(super) fn assume(&mut self, left: &Pattern, right: &Pattern) {
        self.add([left.clone(), right.clone()], Vec::new());
    }

    fn add(&mut self, sides: [Pattern; 2], path: Vec<Pattern>) {
        self.rewrites.add_equation(&sides[0], &sides[1]);
        self.equations.push(Equation { sides, path, is_active: true });
    }

    /// Derives one more lemma.
    pub(super) fn advance(&mut self, fuel: &mut Fuel) -> Attempt<()> {
        while self.overlapped < self.equations.len() {
            self.overlapped += 1;
            self.list_overlaps(self.overlapped - 1, fuel);
            fuel.check()?;
        }
        let table = Table::new(&self.operators);
        loop {
            fuel.spend(10)?;
            let Reverse(Candidate { parents, terms, .. }) = self.candidates.pop().or_give_up()?;
            // What an overlap with a retired equation gives, its successor gives too.
            if parents.iter().flatten().any(|&parent| !self.equations[parent].is_active)
                || self.lemma(Graph::new(&table), &terms, fuel).is_none()
            {
                continue;
            }
            if let Some(path) = self.explained_lemma(&table, &terms, fuel) {
                self.learn(path, fuel);
                return Ok(());
            }
        }
    }

    fn list_overlaps(&mut self, newest: usize, fuel: &mut Fuel) {
        let largest = fuel.limits().allows(Budget::LEMMA_NODES);
        let Equation { sides, .. } = &self.equations[newest];
        let fresh = sides.iter().flat_map(Pattern::variables).max().map_or(0, |last| last + 1);
        let own = self.equations[newest].directions().collect_vec();
        for (place, other) in
            self.equations[..=newest].iter().enumerate().filter(|entry| entry.1.is_active)
        {
            for direction in other.directions() {
                let apart = direction
                    .map(|side| side.substitute(&|index| Pattern::Variable(fresh + index)));
                fuel.charge(10 * apart[0].nodes());
                let both_ways =
                    |&own| [overlaps(own, apart.each_ref()), overlaps(apart.each_ref(), own)];
                for terms in own.iter().flat_map(both_ways).flatten() {
                    let nodes = terms[0].nodes() + terms[2].nodes();
                    fuel.charge(4 * nodes);
                    if terms[0] != terms[2] && nodes <= largest {
                        // One without variables is likely about the query, so it goes ahead.
                        let nodes =
                            if terms[1].variables().next().is_none() { nodes / 2 } else { nodes };
                        let (parents, terms) = (Some([newest, place]), terms.into());
                        self.candidates.push(Reverse(Candidate { nodes, parents, terms }));
                    }
                }
            }
        }
    }

    /// The smallest forms of the first and the last term, unless they are one, and the graph.
    fn lemma<'t>(
        &self,
        mut graph: Graph<'t>,
        terms: &[Pattern],
        fuel: &mut Fuel,
    ) -> Option<(Graph<'t>, [Pattern; 2])> {
        let ends = [terms.first()?, terms.last()?];
        let [left, right] = ends.map(|end| graph.add_pattern(&self.operators.frozen(end), &[]));
        fuel.charge(GRAPH_PRICE);
        let saturation = fuel.part(Budget::SHRINKING, |fuel| {
            graph.saturate(&self.rewrites, Growth::Shrinking, Some((left, right)), fuel)
        });
        if saturation == Ok(Saturation::Met) {
            return None;
        }
        let smallest = [left, right].map(|class| graph.representative(graph.find(class)));
        Some((graph, smallest))
    }

    /// The way between those two forms.
    fn explained_lemma(
        &self,
        table: &Table,
        terms: &[Pattern],
        fuel: &mut Fuel,
    ) -> Option<Vec<Pattern>> {
        let (mut graph, smallest) = self.lemma(Graph::explained(table), terms, fuel)?;
        let [from, to] = smallest.map(|term| graph.add_pattern(&term, &[]));
        for (one, other) in terms.iter().map(|term| self.operators.frozen(term)).tuple_windows() {
            graph.assume(&one, &other);
        }
        fuel.charge(20 * graph.node_count());
        Some(graph.explain(from, to)?.iter().map(|term| self.operators.thawed(term)).collect())
    }

    fn learn(&mut self, path: Vec<Pattern>, fuel: &mut Fuel) {
        let ends = [&path[0], &path[path.len() - 1]];
        let variables: IndexSet<usize> =
            ends.into_iter().chain(&path).flat_map(Pattern::variables).collect();
        let renumbered = |term: &Pattern| {
            term.substitute(&|old| {
                Pattern::Variable(variables.get_index_of(&old).unwrap_or_default())
            })
        };
        let sides = ends.map(renumbered);
        self.retire_instances_of(&sides, fuel);
        self.add(sides, path.iter().map(renumbered).collect());
    }

    /// Turns the equations that a new lemma shrinks back into candidates.
    fn retire_instances_of(&mut self, [left, right]: &[Pattern; 2], fuel: &mut Fuel) {
        let mut directions = [[left, right], [right, left]].into_iter();
        let Some([redex, _]) = directions.find(|[from, to]| shrinks(from, to)) else { return };
        let before = self.candidates.len();
        for equation in self.equations.iter_mut().filter(|equation| equation.is_active) {
            let nodes = equation.sides.iter().map(Pattern::nodes).sum();
            fuel.charge(nodes);
            let mut parts = equation.sides.iter().flat_map(Pattern::parts);
            if parts.any(|part| Substitution::default().matches(redex, part)) {
                equation.is_active = false;
                let terms = equation.sides.to_vec();
                self.candidates.push(Reverse(Candidate { nodes: nodes / 2, parents: None, terms }));
            }
        }
        if self.candidates.len() > before {
            self.rewrites = Rewrites::default();
            for Equation { sides, .. } in
                self.equations.iter().filter(|equation| equation.is_active)
            {
                fuel.charge(200);
                self.rewrites.add_equation(&sides[0], &sides[1]);
            }
        }
    }
}
