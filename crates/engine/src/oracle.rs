//! Questions about single effects, over whatever labels and variables they mention.

use crate::closure::Closure;
use crate::derive::{Effort, shortened};
use crate::graph::Budget;
use crate::limits::Limits;
use crate::model;
use crate::rewrites::Rewrites;
use crate::stitch;
use crate::table::ClassId;
use crate::theory::Theory;
use eacheck_algebra::{Algebra, Pattern, Rule, Term, Universe};
use eacheck_calculus::{Answer, Effects, Residuals};
use eacheck_evidence::{Conclusion, Derivation, Model};
use itertools::Itertools;
use std::collections::HashMap;
use std::sync::Arc;

/// Larger effects get no answer.
const NODES: usize = 4_000;
/// How many universes are remembered.
const WORKSPACES: usize = 16;

/// What has been learnt over one universe.
pub(crate) struct Workspace {
    pub theory: Arc<Theory>,
    pub closure: Closure,
    /// `part ⊙ x` for each `part` that was asked about, where that is one context.
    pub contexts: HashMap<Term, Option<Pattern>>,
    /// The rules lead to labels outside it that count, so it can only ever say yes.
    pub leaks: bool,
}

/// One question's view of an oracle.
pub(crate) struct Inquiry<'o> {
    pub algebra: &'o Algebra,
    pub limits: &'o Limits,
    pub workspace: &'o mut Workspace,
    pub spent: &'o mut usize,
}

impl Inquiry<'_> {
    /// The complete class of an effect, if it has one that can be listed.
    pub fn class_of(&mut self, effect: &Term) -> Option<ClassId> {
        let Workspace { theory, closure, .. } = &mut *self.workspace;
        let encoding = theory.faithful(self.limits);
        let term = encoding.encode(effect).filter(|_| effect.is_concrete())?;
        closure.class_of(&term, encoding.presentation(), self.limits, self.spent)
    }

    /// Whether `effect` is a member of a complete class.
    pub fn is_in(&self, effect: &Term, class: ClassId) -> bool {
        let term = self
            .workspace
            .theory
            .faithful(self.limits)
            .encode(effect)
            .filter(|_| effect.is_concrete());
        term.and_then(|it| self.workspace.closure.table.class_of(&it)) == Some(class)
    }

    pub fn representative(&self, class: ClassId) -> Term {
        self.workspace
            .theory
            .faithful(self.limits)
            .decode(&self.workspace.closure.table.representative(class))
    }
}

/// Answers yes, no or unknown, and can produce the evidence.
pub struct Oracle<'a> {
    algebra: &'a Algebra,
    limits: &'a Limits,
    universe: Universe,
    /// Whether a universe also takes in the labels that the rules make of its own.
    follows_rules: bool,
    workspaces: Vec<Workspace>,
    derivations: HashMap<(Term, Term, Effort), Option<Derivation>>,
    spent: usize,
}

impl<'a> Oracle<'a> {
    /// The rules are filled from `universe`, together with what each question mentions.
    pub fn new(algebra: &'a Algebra, universe: Universe, limits: &'a Limits) -> Oracle<'a> {
        Oracle {
            algebra,
            limits,
            universe,
            follows_rules: false,
            workspaces: Vec::new(),
            derivations: HashMap::new(),
            spent: 0,
        }
    }

    /// An oracle for questions about any labels, and not only those of the scope.
    pub fn beyond_scope(algebra: &'a Algebra, limits: &'a Limits) -> Oracle<'a> {
        Oracle { follows_rules: true, ..Oracle::new(algebra, algebra.wide_universe(), limits) }
    }

    /// An oracle over the universe of a theory that is already built.
    pub fn sharing(algebra: &'a Algebra, theory: &Arc<Theory>, limits: &'a Limits) -> Oracle<'a> {
        let mut oracle = Oracle::new(algebra, theory.universe().clone(), limits);
        oracle.remember(theory.clone(), false);
        oracle
    }

    pub fn algebra(&self) -> &'a Algebra {
        self.algebra
    }

    /// The work done so far, for callers that have budgets of their own.
    pub fn spent(&self) -> usize {
        self.spent
    }

    /// Whether a limit has been reached, so that every further answer is unknown.
    pub fn is_stopped(&self) -> bool {
        self.limits.check().is_err()
    }

    fn remember(&mut self, theory: Arc<Theory>, leaks: bool) {
        let closure = Closure::new(theory.faithful(self.limits).presentation());
        self.workspaces.truncate(WORKSPACES);
        self.workspaces.push(Workspace { theory, closure, contexts: HashMap::new(), leaks });
    }

    pub(crate) fn inquiry(&mut self, effects: &[&Term]) -> Option<Inquiry<'_>> {
        (effects.iter().all(|it| it.fits(NODES)) && self.limits.check().is_ok()).then_some(())?;
        let covers =
            |it: &Workspace| effects.iter().all(|effect| it.theory.universe().covers(effect));
        if !self.workspaces.iter().any(covers) {
            let mut universe = self.universe.clone();
            effects.iter().for_each(|effect| _ = universe.admit(effect));
            let leaks = self.follows_rules && !self.algebra.close_under_rules(&mut universe);
            let theory = Theory::new(self.algebra, universe, self.limits).ok()?;
            self.spent += 10_000 + 50 * theory.axioms.len();
            self.remember(Arc::new(theory), leaks);
        }
        self.spent += 4 * effects.iter().map(|it| it.subterms().count()).sum::<usize>();
        let workspace = self.workspaces.iter_mut().find(|it| covers(it))?;
        Some(Inquiry {
            algebra: self.algebra,
            limits: self.limits,
            workspace,
            spent: &mut self.spent,
        })
    }

    /// The smallest effect that is equivalent to this one, if its class is complete. Two such
    /// answers over one universe are equal just when the effects are equivalent.
    pub fn canonical(&mut self, effect: &Term) -> Option<Term> {
        let mut inquiry = self.inquiry(&[effect])?;
        inquiry.class_of(effect).map(|class| inquiry.representative(class))
    }

    pub fn equivalent(&mut self, one: &Term, other: &Term) -> Answer {
        if one == other {
            return Answer::Yes(());
        }
        let Some(mut inquiry) = self.inquiry(&[one, other]) else { return Answer::Unknown };
        let no = if inquiry.workspace.leaks { Answer::Unknown } else { Answer::No };
        let is_concrete = one.is_concrete() && other.is_concrete();
        let mut orders = [(one, other), (other, one)];
        orders.sort_by_key(|(first, _)| inquiry.algebra.size(first));
        for (first, second) in orders.into_iter().filter(|_| is_concrete) {
            if let Some(class) = inquiry.class_of(first) {
                return if inquiry.is_in(second, class) { Answer::Yes(()) } else { no };
            }
        }
        let conclusion = Conclusion::Equivalent { left: one.clone(), right: other.clone() };
        if self.derive(one, other, Effort::Brief).is_some() {
            Answer::Yes(())
        } else if self
            .inquiry(&[one, other])
            .is_some_and(|mut it| model::measure(&mut it, &conclusion).is_some())
        {
            no
        } else {
            self.derive(one, other, Effort::Normal).map_or(Answer::Unknown, |_| Answer::Yes(()))
        }
    }

    /// A chain of rule applications from one effect to the other. Their unknown parts stand for
    /// any effects.
    pub fn derive(&mut self, from: &Term, to: &Term, effort: Effort) -> Option<Derivation> {
        let key = (from.clone(), to.clone(), effort);
        if !self.derivations.contains_key(&key) {
            let derivation =
                self.derive_with(&self.algebra.rules.iter().collect_vec(), from, to, effort);
            self.derivations.insert(key.clone(), derivation);
        }
        self.derivations.get(&key).cloned().flatten()
    }

    /// A derivation that uses only the given rules.
    pub fn derive_with(
        &mut self,
        rules: &[&Rule],
        from: &Term,
        to: &Term,
        effort: Effort,
    ) -> Option<Derivation> {
        let algebra = self.algebra;
        if let Some(at_once) = shortened(algebra, rules, &[from.clone(), to.clone()]) {
            return Some(at_once);
        }
        let Inquiry { workspace, limits, spent, .. } = self.inquiry(&[from, to])?;
        let theory = &workspace.theory;
        let mut chosen = Rewrites::default();
        let rewrites = if rules.len() == algebra.rules.len() {
            &theory.trees.rewrites
        } else {
            let is_chosen = algebra
                .rules
                .iter()
                .map(|it| rules.iter().any(|rule| rule.name == it.name))
                .collect_vec();
            chosen.extend(
                theory
                    .axioms
                    .iter()
                    .filter(|it| is_chosen[it.rule])
                    .map(|it| (&it.left, &it.right)),
            );
            &chosen
        };
        let (left, right) = (theory.signature.encode(from)?, theory.signature.encode(to)?);
        let mut budget = effort.budget();
        let on_trees =
            |budget: &mut Budget| theory.deriver(rewrites, limits).path(&left, &right, budget);
        let path = match effort {
            // Trees give the shortest derivations, so they go first, but words reach further.
            Effort::Great if rules.len() == algebra.rules.len() => {
                on_trees(&mut Effort::Normal.budget())
                    .or_else(|| stitch::path(theory, &left, &right, &mut effort.budget(), limits))
                    .or_else(|| on_trees(&mut budget))
            }
            _ => on_trees(&mut budget),
        };
        *spent += effort.budget().work - budget.work;
        shortened(algebra, rules, &path?.iter().map(|it| theory.signature.decode(it)).collect_vec())
    }

    /// The smallest model found in which `conclusion` fails, with tables for `universe`.
    pub fn refute(&mut self, conclusion: &Conclusion<Term>, universe: &Universe) -> Option<Model> {
        let effects = conclusion.effects().into_iter().chain(universe.members()).collect_vec();
        let mut inquiry = self.inquiry(&effects)?;
        let found = model::measure(&mut inquiry, conclusion)
            .or_else(|| model::quotient(&mut inquiry, conclusion))?;
        found.record(inquiry.algebra, &inquiry.workspace.theory.signature, universe)
    }

    /// Whether every effect that is equivalent to this one has `variable` in it.
    pub fn always_mentions(&mut self, effect: &Term, variable: &Term) -> Answer {
        let Some(mut inquiry) = self.inquiry(&[effect, variable]) else { return Answer::Unknown };
        if let Some(answer) = model::always_mentions(&mut inquiry, effect, variable) {
            return if answer { Answer::Yes(()) } else { Answer::No };
        }
        let mut simpler =
            effect.subterms().chain([&self.algebra.empty]).filter(|it| !it.contains(variable));
        match simpler.any(|it| {
            it.kind() == effect.kind() && self.derive(effect, it, Effort::Normal).is_some()
        }) {
            true => Answer::No,
            false => Answer::Unknown,
        }
    }
}

impl Effects for Oracle<'_> {
    fn subeffect(&mut self, part: &Term, whole: &Term) -> Answer<Term> {
        let Residuals { found, is_complete } = self.residuals(part, whole);
        found
            .into_iter()
            .next()
            .map_or(if is_complete { Answer::No } else { Answer::Unknown }, Answer::Yes)
    }

    fn residuals(&mut self, part: &Term, whole: &Term) -> Residuals {
        let Some(mut inquiry) = self.inquiry(&[part, whole]) else { return Residuals::default() };
        let residuals = inquiry.residuals(part, whole);
        Residuals { is_complete: residuals.is_complete && !inquiry.workspace.leaks, ..residuals }
    }
}
