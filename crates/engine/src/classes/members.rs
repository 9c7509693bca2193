//! Answering a query from the complete class of its target, which holds all its members.

use super::closure::Closure;
use crate::fuel::{Attempt, Budget, Fuel, GaveUp, OrGiveUp};
use crate::graph::{ClassId, Table};
use crate::query::{Family, Finding, Query};
use crate::theory::{Encoding, Pattern};
use crate::theory::{Interpretation, Prefixing, reachable};
use eacheck_algebra::Term;
use eacheck_calculus::Residuals;
use itertools::Itertools;

/// The complete classes over one encoding.
pub(crate) struct Members<'m> {
    pub encoding: Encoding<'m>,
    pub closure: &'m mut Closure,
    /// What one class may take.
    pub each: Budget,
}

impl Members<'_> {
    /// The smallest effect that is equivalent to this one.
    pub fn canonical(&mut self, effect: &Term, fuel: &mut Fuel) -> Attempt<Term> {
        self.class_of(effect, fuel).map(|class| self.representative(class))
    }

    pub fn answer(&mut self, query: &Query, fuel: &mut Fuel) -> Attempt<Finding> {
        let whole = query.whole()?;
        match &query.sought {
            Family::One(effect) => {
                let mut pair = [effect, whole];
                pair.sort_by_key(|effect| query.algebra.size(effect));
                let [smaller, larger] = pair;
                self.equivalent(smaller, larger, fuel)
                    .or_else(|_| self.equivalent(larger, smaller, fuel))
            }
            Family::Filled { form, hole } => self.fillers(form, *hole, whole, fuel),
            Family::Prefixed(part) => self.residuals(query, part, whole, fuel),
            Family::Without(variable) => self.without(variable, whole, fuel),
        }
    }

    fn encode(&self, effect: &Term) -> Attempt<Pattern> {
        self.encoding.encode(effect).filter(|_| effect.is_concrete()).or_give_up()
    }

    fn class_of(&mut self, effect: &Term, fuel: &mut Fuel) -> Attempt<ClassId> {
        self.closure.class_of(&self.encode(effect)?, self.encoding.presentation(), self.each, fuel)
    }

    fn is_in(&self, effect: &Term, class: ClassId) -> Attempt<bool> {
        Ok(self.closure.table.class_of(&self.encode(effect)?) == Some(class))
    }

    fn representative(&self, class: ClassId) -> Term {
        self.encoding.decode(&self.closure.table.representative(class))
    }

    /// Smallest first.
    fn representatives(&self, mut classes: Vec<ClassId>) -> Vec<Term> {
        classes.sort_by(|&one, &other| self.closure.table.compare(one, other));
        classes.into_iter().map(|class| self.representative(class)).collect()
    }

    fn equivalent(&mut self, listed: &Term, other: &Term, fuel: &mut Fuel) -> Attempt<Finding> {
        let class = self.class_of(listed, fuel)?;
        Ok(if self.is_in(other, class)? { Finding::yes() } else { Finding::No })
    }

    /// Where the filler is an argument, it is a factor of the whole and so has a class.
    fn fillers(
        &mut self,
        form: &Term,
        hole: usize,
        whole: &Term,
        fuel: &mut Fuel,
    ) -> Attempt<Finding> {
        let form = self.encoding.encode(form).or_give_up()?;
        if form.variables().all_equal_value() != Ok(hole) {
            return Err(GaveUp::NothingFound);
        }
        let whole = self.class_of(whole, fuel)?;
        let found = self.representatives(fillers(&self.closure.table, &form, whole));
        fuel.spend(10 * found.len())?;
        finding(Residuals { found, is_complete: true })
    }

    /// Follows the cases of `concat` over the factors of the whole.
    fn residuals(
        &mut self,
        query: &Query,
        part: &Term,
        whole: &Term,
        fuel: &mut Fuel,
    ) -> Attempt<Finding> {
        let whole = self.class_of(whole, fuel)?;
        let factors = self.closure.table.factors(whole);
        let prefixing = Prefixing::new(query.algebra, &self.encoding.theory.signature, part);
        let candidates = match prefixing.and_then(|prefixing| prefixing.relation(&factors)) {
            Some(relation) => {
                let pairs = relation.iter().filter(|pair| factors.class(pair.1) == Some(whole));
                pairs.map(|&(rest, _)| factors.class(rest)).unique().collect_vec()
            }
            None => factors.classes.iter().copied().map(Some).chain([None]).collect(),
        };
        let mut found = self.representatives(candidates.iter().flatten().copied().collect());
        fuel.spend(10 * found.len())?;
        found.retain(|rest| {
            let joined = query.sought.member(query.algebra, rest);
            joined.is_some_and(|joined| self.is_in(&joined, whole) == Ok(true))
        });
        finding(Residuals { is_complete: found.len() == candidates.len(), found })
    }

    fn without(&mut self, variable: &Term, whole: &Term, fuel: &mut Fuel) -> Attempt<Finding> {
        let unused =
            self.encoding.theory.signature.templates.get_index_of(variable).or_give_up()?;
        let whole = self.class_of(whole, fuel)?;
        let factors = self.closure.table.factors(whole);
        let values = reachable(&factors.table.operators.arities, |operator, args: &[&u32]| {
            (operator != unused)
                .then(|| factors.apply(operator, &args.iter().map(|arg| **arg).collect_vec()))
        });
        // The first factor is the whole.
        Ok(if values.or_give_up()?.contains(&0) { Finding::yes() } else { Finding::No })
    }
}

fn finding(residuals: Residuals) -> Attempt<Finding> {
    match (residuals.found.is_empty(), residuals.is_complete) {
        (false, _) => Ok(Finding::Yes(residuals)),
        (true, true) => Ok(Finding::No),
        (true, false) => Err(GaveUp::NothingFound),
    }
}

/// The classes that give `whole` when they are put for the variable of `form`.
fn fillers(table: &Table, form: &Pattern, whole: ClassId) -> Vec<ClassId> {
    let (mut classes, mut rest) = (vec![whole], form);
    while let Pattern::Apply(operator, args) = rest
        && let Some(place) = args.iter().position(|arg| arg.variables().next().is_some())
    {
        let nodes = classes.iter().flat_map(|&class| table.nodes(class));
        let matching = nodes.filter(|(other, _)| other == operator);
        classes = matching.map(|(_, args)| args[place]).unique().collect();
        rest = &args[place];
    }
    classes.retain(|&class| table.evaluate(form, class) == Some(whole));
    classes
}
