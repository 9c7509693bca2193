//! The effects that fit into a form, where the class of the whole cannot be listed: the whole and
//! some likely members grow under a cap, and each small class is then tried.

use super::deriver::Deriver;
use crate::fuel::{Attempt, Budget, Fuel, GaveUp, OrGiveUp};
use crate::graph::{Class, Graph, Growth, Table};
use crate::query::{Family, Query, Wanted};
use crate::theory::{Encoding, Pattern, size_of_cost};
use eacheck_algebra::Term;
use itertools::Itertools;

struct Guesser<'g, 't> {
    query: &'g Query<'g>,
    encoding: Encoding<'g>,
    deriver: Deriver<'g>,
    graph: Graph<'t>,
    /// What is sought, with variable 0 for the filler, if it is one form.
    form: Option<Pattern>,
}

/// Smallest first.
pub(super) fn fillers(
    query: &Query,
    encoding: Encoding,
    deriver: Deriver,
    fuel: &mut Fuel,
) -> Attempt<Vec<Term>> {
    let table = Table::new(deriver.operators);
    let form = match &query.sought {
        Family::Filled { form, hole } => {
            Some(encoding.encode(form).or_give_up()?.substitute(&|index| {
                if index == *hole { Pattern::Variable(0) } else { deriver.operators.unknown(index) }
            }))
        }
        _ => None,
    };
    let mut guesser = Guesser { query, encoding, deriver, graph: Graph::new(&table), form };
    let whole = encoding.encode(query.whole()?).or_give_up()?;
    let target = guesser.add(query.whole()?).or_give_up()?;
    guesser.add(&query.algebra.empty);
    let front = guesser.form.clone().unwrap_or(whole.clone());
    let mut found = Vec::new();
    for (stage, growth) in
        deriver.prepare(&mut guesser.graph, &[&whole, &front]).into_iter().enumerate()
    {
        guesser.seed(target, stage, growth, fuel);
        let saturation = guesser.graph.saturate(deriver.rewrites, growth, None, fuel);
        let had_some = !found.is_empty();
        found = guesser.fitting(target, fuel);
        // A lift tries every filler, so one more stage is worth its while.
        if !found.is_empty() && (had_some || saturation.is_err() || query.wanted != Wanted::Fillers)
        {
            break;
        }
        saturation?;
    }
    if found.is_empty() { Err(GaveUp::NothingFound) } else { Ok(found) }
}

impl Guesser<'_, '_> {
    fn pattern(&self, effect: &Term) -> Option<Pattern> {
        Some(self.deriver.operators.frozen(&self.encoding.encode(effect)?))
    }

    fn add(&mut self, effect: &Term) -> Option<Class> {
        Some(self.graph.add_pattern(&self.pattern(effect)?, &[]))
    }

    fn effect(&self, class: Class) -> Term {
        self.encoding.decode(
            &self.deriver.operators.thawed(&self.graph.representative(self.graph.find(class))),
        )
    }

    fn member(&self, filler: Class) -> Option<Pattern> {
        self.form.clone().or_else(|| {
            self.pattern(&self.query.sought.member(self.query.algebra, &self.effect(filler))?)
        })
    }

    fn smallest(&self, count: usize) -> impl Iterator<Item = Class> + use<> {
        self.graph.classes().into_iter().take(count).map(|(_, id)| Class::Fresh(id))
    }

    /// Adds the members for the likeliest fillers: at first the parts of the whole, and later the
    /// whole behind a generator, which may be an inverse.
    fn seed(&mut self, target: Class, stage: usize, growth: Growth, fuel: &Fuel) {
        let (algebra, few) = (self.query.algebra, fuel.limits().allows(Budget::GUESSES) / 8);
        let size = size_of_cost(self.graph.cost(target));
        let mut likely = Vec::new();
        if stage == 0 {
            likely.extend(self.smallest(few).chain([target]));
        } else if growth == Growth::UpTo(size + 2) {
            let (whole, templates) =
                (self.effect(target), &self.encoding.theory.signature.templates);
            let generators = templates.iter().filter(|template| template.arity() == 0).take(few);
            let joined =
                generators.filter_map(|generator| algebra.concat(generator, &whole).ok()?);
            likely.extend(joined.collect_vec().iter().filter_map(|filler| self.add(filler)));
        }
        for filler in likely {
            if let Some(member) = self.member(filler) {
                self.graph.add_pattern(&member, &[filler]);
            }
        }
    }

    fn fitting(&self, target: Class, fuel: &mut Fuel) -> Vec<Term> {
        let guesses = fuel.limits().allows(Budget::GUESSES);
        fuel.charge(self.graph.node_count());
        let fits = |&filler: &Class| {
            let member =
                self.member(filler).and_then(|pattern| self.graph.class_at(&pattern, &[filler]));
            member.map(|class| self.graph.find(class)) == Some(self.graph.find(target))
        };
        let candidates = self.smallest(if self.form.is_some() { usize::MAX } else { guesses });
        candidates.filter(fits).take(guesses / 50).map(|filler| self.effect(filler)).collect()
    }
}
