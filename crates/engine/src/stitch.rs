//! Derivations between long unions. As trees these have too many ways to split, so egg explains
//! the equation on words, and each small step of that is then derived on trees and put in place.

use crate::derive::{Deriver, Effort};
use crate::graph::Budget;
use crate::limits::Limits;
use crate::theory::Theory;
use crate::words::Monoid;
use eacheck_algebra::Pattern;
use itertools::Itertools;
use std::collections::HashMap;

/// Puts a term in its place in the whole.
type Context<'c> = &'c dyn Fn(Pattern) -> Pattern;

/// The trees on a way from `left` to `right`, which have no unknown parts.
pub(crate) fn path(
    theory: &Theory,
    left: &Pattern,
    right: &Pattern,
    budget: &mut Budget,
    limits: &Limits,
) -> Option<Vec<Pattern>> {
    let words = theory.words(limits)?;
    let (monoid, trees) = (words.monoid, theory.deriver(&theory.trees.rewrites, limits));
    let on_words = Deriver {
        operators: &words.presentation.operators,
        rewrites: &words.presentation.rewrites,
        ..trees
    };
    let outline = on_words.path(&monoid.word(left)?, &monoid.word(right)?, budget)?;
    let mut stitcher = Stitcher { monoid, trees, known: HashMap::new(), path: Vec::new() };
    stitcher.comb(right, &|whole| whole)?;
    let from_right = std::mem::take(&mut stitcher.path);
    stitcher.comb(left, &|whole| whole)?;
    for (one, other) in outline.iter().map(|word| generators(monoid, word)).tuple_windows() {
        stitcher.step(&one, &other)?;
    }
    Some(stitcher.path.into_iter().chain(from_right.into_iter().rev()).collect())
}

/// The generators of a word, as trees whose arguments are combs.
fn generators(monoid: Monoid, mut word: &Pattern) -> Vec<Pattern> {
    let mut all = Vec::new();
    while let Pattern::Apply(operator, args) = word
        && let Some((rest, args)) = args.split_last()
    {
        let args = args.iter().map(|arg| comb(monoid, &generators(monoid, arg), monoid.empty()));
        all.push(Pattern::Apply(*operator, args.collect()));
        word = rest;
    }
    all
}

/// `g1 ⊙ (g2 ⊙ (… ⊙ end))`
fn comb(monoid: Monoid, generators: &[Pattern], end: Pattern) -> Pattern {
    generators.iter().rev().fold(end, |rest, generator| monoid.join(generator.clone(), rest))
}

struct Stitcher<'a> {
    monoid: Monoid,
    trees: Deriver<'a>,
    known: HashMap<(Pattern, Pattern), Option<Vec<Pattern>>>,
    path: Vec<Pattern>,
}

impl Stitcher<'_> {
    /// Derives a small equation, and follows it with `values` for its variables.
    fn follow(
        &mut self,
        equation: (Pattern, Pattern),
        values: &[&Pattern],
        context: Context,
    ) -> Option<()> {
        let derive = |(left, right): &(Pattern, Pattern)| {
            self.trees.path(left, right, &mut Effort::Normal.budget())
        };
        let steps = self.known.entry(equation).or_insert_with_key(derive).as_ref()?;
        self.path.extend(
            steps.iter().map(|term| context(term.substitute(&|index| values[index].clone()))),
        );
        (self.path.len() < 200_000).then_some(())
    }

    /// Rewrites a tree to its comb by the monoid laws, and gives that.
    fn comb(&mut self, tree: &Pattern, context: Context) -> Option<Pattern> {
        let [(with_unit, bare), ..] = self.monoid.laws();
        self.follow((bare, with_unit), &[tree], context)?;
        self.comb_before(tree, self.monoid.empty(), context)
    }

    /// The same for `tree ⊙ rest`, where `rest` is a comb.
    fn comb_before(&mut self, tree: &Pattern, rest: Pattern, context: Context) -> Option<Pattern> {
        let (monoid, Pattern::Apply(operator, args)) = (self.monoid, tree) else { return None };
        let [_, left_unit, associativity] = monoid.laws();
        if *tree == monoid.empty() {
            return self.follow(left_unit, &[&rest], context).map(|()| rest);
        }
        if let [first, second] = &args[..]
            && *operator == monoid.concat
        {
            self.follow(associativity, &[first, second, &rest], context)?;
            let rest =
                self.comb_before(second, rest, &|it| context(monoid.join(first.clone(), it)))?;
            return self.comb_before(first, rest, context);
        }
        let mut args = args.clone();
        for place in 0..args.len() {
            let around = |it| {
                Pattern::Apply(*operator, [&args[..place], &[it], &args[place + 1..]].concat())
            };
            args[place] =
                self.comb(&args[place], &|it| context(monoid.join(around(it), rest.clone())))?;
        }
        Some(monoid.join(Pattern::Apply(*operator, args), rest))
    }

    /// One step between words: the part that changes, with as few neighbours as the rule needs.
    fn step(&mut self, one: &[Pattern], other: &[Pattern]) -> Option<()> {
        let monoid = self.monoid;
        let before = one.iter().zip(other).take_while(|(a, b)| a == b).count();
        let after = one[before..]
            .iter()
            .rev()
            .zip(other[before..].iter().rev())
            .take_while(|(a, b)| a == b)
            .count();
        (0..=self.trees.detour).find_map(|margin| {
            let (before, after) = (before.saturating_sub(margin), after.saturating_sub(margin));
            let [left, right] = [one, other]
                .map(|it| comb(monoid, &it[before..it.len() - after], Pattern::Variable(0)));
            let rest = comb(monoid, &one[one.len() - after..], monoid.empty());
            self.follow((left, right), &[&rest], &|it| comb(monoid, &one[..before], it))
        })
    }
}
