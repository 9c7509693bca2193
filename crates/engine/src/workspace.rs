//! What an oracle has learnt, for each universe that its questions have been about.

use crate::classes::{Closure, Members};
use crate::derive::{Knowledge, Library};
use crate::fuel::{Attempt, Budget, Fuel, GaveUp};
use crate::model::Finder;
use crate::query::Family;
use eacheck_algebra::{Algebra, Term, Universe};
use std::collections::HashMap;
use std::sync::Arc;

/// How many universes are remembered.
const WORKSPACES: usize = 16;

pub(crate) struct Workspace {
    pub knowledge: Arc<Knowledge>,
    pub finder: Finder,
    pub library: Library,
    closure: Option<Closure>,
    prefixed: HashMap<Term, Family>,
}

impl Workspace {
    pub fn members(&mut self, each: Budget, fuel: &Fuel) -> Members<'_> {
        let encoding = self.knowledge.faithful(fuel.limits());
        let closure = self.closure.get_or_insert_with(|| Closure::new(encoding.presentation()));
        Members { encoding, closure, each }
    }

    /// `part ⊙ x` for any `x`, as one form where it is one.
    pub fn prefixed(&mut self, algebra: &Algebra, part: &Term) -> Family {
        let family = || match algebra.prefix_context(part, self.knowledge.universe()) {
            Some(form) if !form.is_concrete() => Family::Filled { form, hole: 0 },
            _ => Family::Prefixed(part.clone()),
        };
        self.prefixed.entry(part.clone()).or_insert_with(family).clone()
    }
}

pub(crate) struct Workspaces<'a> {
    algebra: &'a Algebra,
    /// What every universe has.
    base: Universe,
    /// Whether a universe also takes in the labels that the rules make of its own.
    pub follows_rules: bool,
    /// Whether the questions are too few and too small to repay reading effects as words.
    pub keeps_trees: bool,
    all: Vec<Workspace>,
}

impl<'a> Workspaces<'a> {
    pub fn new(algebra: &'a Algebra, base: Universe) -> Workspaces<'a> {
        Workspaces { algebra, base, follows_rules: false, keeps_trees: false, all: Vec::new() }
    }

    pub fn remember(&mut self, knowledge: Arc<Knowledge>) -> &mut Workspace {
        self.all.truncate(WORKSPACES);
        let place = self.all.len();
        let (finder, library, prefixed) = Default::default();
        self.all.push(Workspace { knowledge, finder, library, closure: None, prefixed });
        &mut self.all[place]
    }

    /// One whose universe has all that `effects` mention.
    pub fn covering(&mut self, effects: &[&Term], fuel: &mut Fuel) -> Attempt<&mut Workspace> {
        let limits = fuel.limits();
        limits.check()?;
        if !effects.iter().all(|effect| effect.fits(limits.allows(Budget::QUESTION_NODES))) {
            return Err(GaveUp::out_of(Budget::QUESTION_NODES));
        }
        fuel.charge(4 * effects.iter().map(|effect| effect.subterms().count()).sum::<usize>());
        self.find_or_build(effects, fuel)
    }

    fn find_or_build(&mut self, effects: &[&Term], fuel: &mut Fuel) -> Attempt<&mut Workspace> {
        let limits = fuel.limits();
        let covers = |workspace: &Workspace| {
            effects.iter().all(|effect| workspace.knowledge.universe().covers(effect))
        };
        if let Some(place) = self.all.iter().position(covers) {
            return Ok(&mut self.all[place]);
        }
        let mut universe = self.base.clone();
        effects.iter().for_each(|effect| _ = universe.admit(effect));
        if self.follows_rules {
            self.algebra.follow_rules(&mut universe);
        }
        let mut knowledge = Knowledge::new(self.algebra, universe, limits)?;
        knowledge.keeps_trees = self.keeps_trees;
        fuel.charge(10_000 + 50 * knowledge.theory.axioms.len());
        Ok(self.remember(Arc::new(knowledge)))
    }
}
