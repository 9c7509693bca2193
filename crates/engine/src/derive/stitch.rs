//! Derivations between long unions. As trees these have too many ways to split, so egg explains
//! the equation on words, and each small step of that is then derived on trees and put in place.

use super::deriver::Deriver;
use crate::fuel::{Attempt, Budget, Fuel, GaveUp, OrGiveUp};
use crate::theory::{Factor, Monoid, Presentation, Theory, Word, Words, read_tree, spell_tree};
use eacheck_algebra::Tree;
use itertools::Itertools;
use std::collections::HashMap;

/// Puts a tree in its place in the whole.
type Context<'c> = &'c dyn Fn(Tree) -> Tree;

/// The trees on a way from `left` to `right`, which have no unknown parts.
pub(super) fn path(
    theory: &Theory,
    words: &Words,
    left: &Tree,
    right: &Tree,
    fuel: &mut Fuel,
) -> Attempt<Vec<Tree>> {
    let Words { monoid, presentation: Presentation { operators, rewrites }, .. } = words;
    let trees = Deriver::on_trees(theory);
    if left.variables().chain(right.variables()).next().is_some() {
        return Err(GaveUp::NothingFound);
    }
    let [from, to] = [left, right].map(|side| monoid.spell(&monoid.word(side)).or_give_up());
    let outline = Deriver { operators, rewrites, ..trees }.path(&from?, &to?, fuel)?;
    let fuel = fuel.limits().fuel(Budget::LONG_DERIVATION);
    let mut stitcher =
        Stitcher { monoid: *monoid, trees, known: HashMap::new(), path: Vec::new(), fuel };
    stitcher.comb(right, &|whole| whole)?;
    let from_right = std::mem::take(&mut stitcher.path);
    stitcher.comb(left, &|whole| whole)?;
    for (one, other) in outline.iter().map(Word::read).tuple_windows() {
        stitcher.step(&one.0, &other.0)?;
    }
    Ok(stitcher.path.into_iter().chain(from_right.into_iter().rev()).collect())
}

struct Stitcher<'a> {
    monoid: Monoid,
    trees: Deriver<'a>,
    known: HashMap<(Tree, Tree), Attempt<Vec<Tree>>>,
    path: Vec<Tree>,
    fuel: Fuel<'a>,
}

impl Stitcher<'_> {
    /// Derives a small equation, and follows it with `values` for its variables.
    fn follow(
        &mut self,
        equation: (Tree, Tree),
        values: &[&Tree],
        context: Context,
    ) -> Attempt<()> {
        let derive = |(left, right): &(Tree, Tree)| {
            let fuel = &mut self.fuel.limits().fuel(Budget::DERIVATION);
            let path = self.trees.path(&spell_tree(left), &spell_tree(right), fuel)?;
            Ok(path.iter().map(read_tree).collect())
        };
        let steps = self.known.entry(equation).or_insert_with_key(derive);
        for step in steps.as_ref().map_err(|reason| *reason)? {
            let whole = context(step.substitute(&|index| values[index].clone()));
            self.fuel.spend(4 * whole.nodes())?;
            self.path.push(whole);
        }
        Ok(())
    }

    /// Rewrites a tree to its comb by the monoid laws, and gives that.
    fn comb(&mut self, tree: &Tree, context: Context) -> Attempt<Tree> {
        let [(with_unit, bare), ..] = self.monoid.laws();
        self.follow((bare, with_unit), &[tree], context)?;
        self.comb_before(tree, self.monoid.empty(), context)
    }

    /// The same for `tree ⊙ rest`, where `rest` is a comb.
    fn comb_before(&mut self, tree: &Tree, rest: Tree, context: Context) -> Attempt<Tree> {
        let monoid = self.monoid;
        let Tree::Apply(operator, args) = tree else { return Err(GaveUp::NothingFound) };
        let [_, left_unit, associativity] = monoid.laws();
        if *tree == monoid.empty() {
            return self.follow(left_unit, &[&rest], context).map(|()| rest);
        }
        if let [first, second] = &args[..]
            && *operator == monoid.concat
        {
            self.follow(associativity, &[first, second, &rest], context)?;
            let rest = self
                .comb_before(second, rest, &|inner| context(monoid.join(first.clone(), inner)))?;
            return self.comb_before(first, rest, context);
        }
        let mut args = args.clone();
        for place in 0..args.len() {
            let around =
                |arg| Tree::Apply(*operator, [&args[..place], &[arg], &args[place + 1..]].concat());
            args[place] =
                self.comb(&args[place], &|arg| context(monoid.join(around(arg), rest.clone())))?;
        }
        Ok(monoid.join(Tree::Apply(*operator, args), rest))
    }

    /// One step between words: the part that changes, with as few neighbours as the rule needs.
    fn step(&mut self, one: &[Factor], other: &[Factor]) -> Attempt<()> {
        let monoid = self.monoid;
        let before = one.iter().zip(other).take_while(|(a, b)| a == b).count();
        let from_the_end = one[before..].iter().rev().zip(other[before..].iter().rev());
        let after = from_the_end.take_while(|(a, b)| a == b).count();
        let mut outcome = Err(GaveUp::NothingFound);
        for margin in 0..=self.trees.detour.unwrap_or(0) {
            let (before, after) = (before.saturating_sub(margin), after.saturating_sub(margin));
            let [left, right] = [one, other]
                .map(|word| monoid.comb(&word[before..word.len() - after], Tree::Variable(0)));
            let rest = monoid.comb(&one[one.len() - after..], monoid.empty());
            outcome = self.follow((left, right), &[&rest], &|end| monoid.comb(&one[..before], end));
            if outcome.is_ok() || self.fuel.check().is_err() {
                break;
            }
        }
        outcome
    }
}
