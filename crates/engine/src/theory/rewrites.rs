//! Equations as rewrites in both directions, indexed by a trie over their left sides. A scope
//! gives thousands of instances, and the trie matches a node against all of them in one walk.

use super::pattern::Pattern;
use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;

/// `left → right`. Variables are numbered as they first appear, from the left.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Rewrite {
    pub left: Pattern,
    pub right: Pattern,
    /// How many variables only the right side has.
    pub unbound: usize,
    pub matching: Matching,
}

/// Where a rewrite applies.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Matching {
    Left,
    /// Where the graph has a part of the right side with every variable in it. So
    /// `a → a ∪ (a ∩ b)` applies wherever there is an `a ∩ b`.
    Trigger,
    /// At its left side, but under a cap it leaves the work to its trigger.
    Awaiting,
}

/// A state of the trie, whose paths spell the left sides in preorder.
#[derive(Clone, Default)]
pub(crate) struct Branch {
    pub variables: Vec<(u32, u32)>,
    /// In the order of the operators.
    pub operators: Vec<(u32, u32)>,
    /// The rewrites whose left sides end here.
    pub ends: Vec<u32>,
}

impl Branch {
    pub fn after(&self, operator: u32) -> Option<u32> {
        let place = self.operators.binary_search_by_key(&operator, |edge| edge.0).ok()?;
        Some(self.operators[place].1)
    }
}

#[derive(Clone)]
pub(crate) struct Rewrites {
    pub all: IndexSet<Rewrite, FxBuildHasher>,
    /// The root is first.
    pub trie: Vec<Branch>,
}

impl Default for Rewrites {
    fn default() -> Rewrites {
        Rewrites { all: IndexSet::default(), trie: vec![Branch::default()] }
    }
}

impl Rewrites {
    pub fn add_equation(&mut self, left: &Pattern, right: &Pattern) {
        if left != right {
            self.add(left, right);
            self.add(right, left);
        }
    }

    fn add(&mut self, left: &Pattern, right: &Pattern) {
        let has_all = |part: &&Pattern| {
            let mut variables = left.variables().chain(right.variables());
            !part.args().is_empty() && variables.all(|index| part.variables().contains(&index))
        };
        let is_open = right.variables().any(|index| !left.variables().contains(&index));
        let triggers = right.parts().skip(1).filter(|_| is_open).filter(has_all);
        match triggers.min_by_key(|part| part.nodes()) {
            Some(trigger) => {
                self.add_matching(left, Matching::Awaiting, left, right);
                self.add_matching(trigger, Matching::Trigger, left, right);
            }
            None => self.add_matching(left, Matching::Left, left, right),
        }
    }

    /// Adds the rewrite that applies where `matched` does.
    fn add_matching(
        &mut self,
        matched: &Pattern,
        matching: Matching,
        left: &Pattern,
        right: &Pattern,
    ) {
        let mut variables: IndexSet<usize, FxBuildHasher> = matched.variables().collect();
        let bound = variables.len();
        variables.extend(right.variables());
        let renumber = |old| Pattern::Variable(variables.get_index_of(&old).unwrap_or_default());
        let [left, right] = [left, right].map(|side| side.substitute(&renumber));
        let end = match matching {
            Matching::Trigger => self.path(&matched.substitute(&renumber)),
            Matching::Left | Matching::Awaiting => self.path(&left),
        };
        let rewrite = Rewrite { left, right, unbound: variables.len() - bound, matching };
        if let (index, true) = self.all.insert_full(rewrite) {
            self.trie[end].ends.push(index as u32);
        }
    }

    fn path(&mut self, pattern: &Pattern) -> usize {
        pattern.parts().fold(0, |branch, part| self.follow(branch, part))
    }

    /// The branch after `part`, which is made if need be.
    fn follow(&mut self, branch: usize, part: &Pattern) -> usize {
        let fresh = self.trie.len() as u32;
        let (edges, key) = match part {
            Pattern::Variable(index) => (&mut self.trie[branch].variables, *index as u32),
            Pattern::Apply(operator, _) => (&mut self.trie[branch].operators, *operator),
        };
        match edges.binary_search_by_key(&key, |edge| edge.0) {
            Ok(place) => edges[place].1 as usize,
            Err(place) => {
                edges.insert(place, (key, fresh));
                self.trie.push(Branch::default());
                fresh as usize
            }
        }
    }
}
