//! Matching the trie of left sides against the e-graph and the table below it.

use super::{Class, Graph, KNOWN, Node};
use crate::limits::Limits;
use crate::theory::{Branch, Rewrites};
use egg::Id;

/// The matches of one round.
#[derive(Default)]
pub(super) struct Matches {
    /// A rewrite, the class it matched, and where its variables end in `variables`.
    pub found: Vec<(u32, Id, u32)>,
    pub variables: Vec<Class>,
}

pub(super) struct Matcher<'s, 'a> {
    graph: &'s Graph<'a>,
    trie: &'s [Branch],
    root: Id,
    /// The classes that the rest of a left side must match, the next one last.
    pending: Vec<Class>,
    bound: Vec<Class>,
    pub matches: Matches,
    /// The visits that are left. At zero the matcher gives up, and its matches are not all there are.
    pub work: usize,
    limits: &'s Limits,
    /// The visits that are left until the limits are looked at.
    patience: usize,
}

impl<'s, 'a> Matcher<'s, 'a> {
    pub fn new(
        graph: &'s Graph<'a>,
        rewrites: &'s Rewrites,
        work: usize,
        limits: &'s Limits,
    ) -> Self {
        let (pending, bound, matches) = Default::default();
        Matcher {
            graph,
            trie: &rewrites.trie,
            root: Id::from(0),
            pending,
            bound,
            matches,
            work,
            limits,
            patience: PATIENCE,
        }
    }

    /// Finds the matches that may be new. A node whose arguments are all finished can match
    /// nothing more than it did at first, so those before `first_new` are left alone.
    pub fn round(&mut self, first_new: usize) {
        let egraph = &self.graph.egraph;
        let is_settled = |node: &Node| node.is_grounded && !node.args.is_empty();
        for (id, node) in egraph.nodes().iter().enumerate().skip(first_new) {
            if is_settled(node) && node.operator != KNOWN {
                self.root = Id::from(id);
                self.enter(&self.trie[0], node.operator, self.graph.arguments(node));
            }
        }
        let bare_variable = self.trie[0].variables.first().map(|&(_, next)| next);
        if bare_variable.is_none() && egraph.nodes().iter().all(is_settled) {
            return;
        }
        for class in egraph.classes().filter(|class| class.nodes[0].operator != KNOWN) {
            self.root = class.id;
            for node in class.nodes.iter().filter(|node| !is_settled(node)) {
                self.enter(&self.trie[0], node.operator, self.graph.arguments(node));
            }
            if let Some(next) = bare_variable {
                self.bind(Class::Fresh(class.id), next);
            }
        }
    }

    fn enter(
        &mut self,
        branch: &Branch,
        operator: u32,
        args: impl DoubleEndedIterator<Item = Class>,
    ) {
        self.visit();
        if let Some(next) = branch.after(operator).filter(|_| self.work > 0) {
            let before = self.pending.len();
            self.pending.extend(args.rev());
            self.walk(next);
            self.pending.truncate(before);
        }
    }

    fn visit(&mut self) {
        (self.work, self.patience) = (self.work.saturating_sub(1), self.patience - 1);
        if self.patience == 0 {
            self.patience = PATIENCE;
            self.work = if self.limits.check().is_ok() { self.work } else { 0 };
        }
    }

    fn bind(&mut self, class: Class, next: u32) {
        self.bound.push(class);
        self.walk(next);
        self.bound.pop();
    }

    fn walk(&mut self, at: u32) {
        let (graph, branch) = (self.graph, &self.trie[at as usize]);
        let Some(class) = self.pending.pop() else { return self.record(branch) };
        for &(variable, next) in &branch.variables {
            match self.bound.get(variable as usize) {
                None => self.bind(class, next),
                Some(&earlier) if earlier == class => self.walk(next),
                Some(_) => {}
            }
        }
        match class {
            _ if branch.operators.is_empty() || self.work == 0 => {}
            Class::Known(class) => {
                for (operator, args) in graph.table.nodes(class) {
                    self.enter(branch, operator, args.iter().map(|&arg| Class::Known(arg)));
                }
            }
            Class::Fresh(id) => {
                for node in &graph.egraph[id].nodes {
                    self.enter(branch, node.operator, graph.arguments(node));
                }
            }
        }
        self.pending.push(class);
    }

    fn record(&mut self, branch: &Branch) {
        for &rewrite in &branch.ends {
            let Some(work) = self.work.checked_sub(MATCH_PRICE * VISITS) else {
                return self.work = 0;
            };
            self.work = work;
            self.matches.variables.extend_from_slice(&self.bound);
            self.matches.found.push((rewrite, self.root, self.matches.variables.len() as u32));
        }
    }
}

/// How many nodes the matcher visits between two looks at the limits.
const PATIENCE: usize = 65_536;
/// How many nodes the matcher visits for one unit of fuel.
pub(super) const VISITS: usize = 4;
/// The fuel for applying a match.
pub(super) const MATCH_PRICE: usize = 4;

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::Table;
    use crate::theory::{Operators, Pattern};

    /// Operator 2 is binary, and 0 and 1 are constants.
    fn pair(left: Pattern, right: Pattern) -> Pattern {
        Pattern::Apply(2, vec![left, right])
    }

    fn constant(operator: u32) -> Pattern {
        Pattern::Apply(operator, Vec::new())
    }

    /// How often `x·x` matches in `0·1`, and how much of `work` is left.
    fn squares(are_equal: bool, work: usize) -> (usize, usize) {
        let table = Table::new(&Operators { arities: vec![0, 0, 2], costs: vec![1, 1, 1] });
        let (mut graph, mut rewrites) = (Graph::explained(&table), Rewrites::default());
        let square = pair(Pattern::Variable(0), Pattern::Variable(0));
        rewrites.add_equation(&square, &pair(square.clone(), square.clone()));
        graph.add_pattern(&pair(constant(0), constant(1)), &[]);
        if are_equal {
            graph.assume(&constant(0), &constant(1));
        }
        let limits = Limits::default();
        let mut matcher = Matcher::new(&graph, &rewrites, work, &limits);
        matcher.round(0);
        (matcher.matches.found.len(), matcher.work)
    }

    #[test]
    fn a_variable_that_comes_twice_matches_within_one_class() {
        assert_eq!([false, true].map(|are_equal| squares(are_equal, 1_000).0), [0, 1]);
    }

    #[test]
    fn a_matcher_that_gives_up_says_so() {
        assert_eq!(squares(true, 3), (0, 0));
        assert!(squares(true, 1_000).1 > 0);
    }
}
