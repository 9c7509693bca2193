//! The rules of a theory on words, once egg has derived the monoid laws.
//!
//! A variable in the middle of a rule, as in `a ⊔ b ~ b ⊔ a`, does not fit a word. The rule is
//! then replaced by its instances at single generators, provided that egg can derive it for
//! `p ⊙ q` from itself for `p` and for `q`: by induction the instances then give all of it.

use super::deriver::Deriver;
use crate::fuel::{Attempt, Budget, Fuel, GaveUp, OrGiveUp};
use crate::limits::Limits;
use crate::theory::{
    Axiom, Factor, Monoid, Operators, Presentation, Rewrites, Theory, Words, spell_tree,
};
use eacheck_algebra::{Tree, limit};
use itertools::Itertools;

pub(super) fn establish(theory: &Theory, limits: &Limits) -> Attempt<Words> {
    let monoid = monoid(theory, limits)?;
    let Operators { arities, costs } = &theory.trees.operators;
    let arity_in_words = |(operator, arity): (usize, &usize)| {
        if [monoid.empty, monoid.concat].contains(&operator) { 0 } else { arity + 1 }
    };
    let arities = arities.iter().enumerate().map(arity_in_words).collect();
    let operators = Operators { arities, costs: costs.clone() };
    let mut rewrites = Rewrites::default();
    let (mut established, mut stubborn, mut fuel) = (Vec::new(), Vec::new(), limits.endless_fuel());
    for axiom in &theory.axioms {
        if monoid.word(&axiom.left) == monoid.word(&axiom.right) {
            continue;
        }
        let axiom = trimmed(monoid, axiom);
        add_at_generators(&mut rewrites, monoid, theory, &axiom, &mut fuel)?;
        match inner_variables(monoid, &axiom).is_empty() {
            true => established.push(axiom),
            false => stubborn.push(axiom),
        }
    }
    induct(monoid, theory, &mut stubborn, established, limits);
    Ok(Words { monoid, presentation: Presentation { operators, rewrites }, stubborn })
}

fn monoid(theory: &Theory, limits: &Limits) -> Attempt<Monoid> {
    let empty = theory.empty.or_give_up()?;
    let monoid = Monoid { empty, concat: theory.signature.concat.or_give_up()? };
    for (left, right) in monoid.laws() {
        let fuel = &mut limits.fuel(Budget::DERIVATION);
        Deriver::on_trees(theory).derives(&spell_tree(&left), &spell_tree(&right), fuel)?;
    }
    Ok(monoid)
}

/// The variables of an axiom that something follows.
fn inner_variables(monoid: Monoid, axiom: &Axiom) -> Vec<usize> {
    let sides = [&axiom.left, &axiom.right].into_iter().filter(|_| axiom.variables > 0);
    sides.flat_map(|side| monoid.word(side).inner_variables(true)).sorted().dedup().collect()
}

/// The axiom without the variables that both sides merely begin or end with.
fn trimmed(monoid: Monoid, axiom: &Axiom) -> Axiom {
    if axiom.variables == 0 {
        return axiom.clone();
    }
    let (left, right) = (monoid.word(&axiom.left).0, monoid.word(&axiom.right).0);
    let counts = axiom.left.variables().chain(axiom.right.variables()).counts();
    let ends = [(left.first(), right.first()), (left.last(), right.last())];
    let value = |index| {
        let variable = Some(&Factor::Variable(index));
        let is_idle = counts[&index] == 2 && ends.contains(&(variable, variable));
        if is_idle { monoid.empty() } else { Tree::Variable(index) }
    };
    Axiom { left: axiom.left.substitute(&value), right: axiom.right.substitute(&value), ..*axiom }
}

/// Adds the instances of `axiom` with the empty effect or a generator for each inner variable.
fn add_at_generators(
    rewrites: &mut Rewrites,
    monoid: Monoid,
    theory: &Theory,
    axiom: &Axiom,
    fuel: &mut Fuel,
) -> Attempt<()> {
    let (arities, inner) = (&theory.signature.arities, inner_variables(monoid, axiom));
    if arities.len().saturating_pow(inner.len() as u32) > limit::INSTANCES / 4
        || rewrites.all.len() > 2 * limit::INSTANCES
    {
        return Err(GaveUp::Endless);
    }
    let values = (0..arities.len()).filter(|&operator| operator != monoid.concat);
    for choice in std::iter::repeat_n(values, inner.len()).multi_cartesian_product() {
        let value = |index| match inner.iter().position(|&other| other == index) {
            Some(place) => {
                let first = axiom.variables + place * limit::ARGUMENTS;
                Tree::generic(choice[place], arities[choice[place]], first)
            }
            None => Tree::Variable(index),
        };
        fuel.spend(100)?;
        monoid.add_equation(
            rewrites,
            &axiom.left.substitute(&value),
            &axiom.right.substitute(&value),
        );
    }
    Ok(())
}

/// Clears each stubborn axiom that follows from its instances. One that is cleared may be used
/// for the next, so no induction rests on itself.
fn induct(
    monoid: Monoid,
    theory: &Theory,
    stubborn: &mut Vec<Axiom>,
    established: Vec<Axiom>,
    limits: &Limits,
) {
    let mut known = Rewrites::default();
    let learn = |known: &mut Rewrites, left: &Tree, right: &Tree| {
        known.add_equation(&spell_tree(left), &spell_tree(right));
    };
    monoid.laws().iter().for_each(|(left, right)| learn(&mut known, left, right));
    let (mut established, mut fuel) = (Some(established), limits.fuel(Budget::INDUCTIONS));
    loop {
        let before = stubborn.len();
        stubborn.retain(|axiom| {
            let deriver =
                Deriver { rewrites: &known, detour: Some(2), ..Deriver::on_trees(theory) };
            let follows = follows_by_induction(monoid, axiom, deriver, &mut fuel).is_ok();
            if follows {
                learn(&mut known, &axiom.left, &axiom.right);
            }
            !follows
        });
        // Most inductions need only the monoid laws, so the other rules join in later.
        match established.take() {
            _ if stubborn.is_empty() || fuel.check().is_err() => return,
            Some(axioms) => {
                axioms.iter().for_each(|axiom| learn(&mut known, &axiom.left, &axiom.right))
            }
            None if stubborn.len() == before => return,
            None => {}
        }
    }
}

/// The inductions nest from the first inner variable to the last: the hypothesis for one holds
/// for all values of the later ones, while the earlier ones are fixed.
fn follows_by_induction(
    monoid: Monoid,
    axiom: &Axiom,
    deriver: Deriver,
    fuel: &mut Fuel,
) -> Attempt<()> {
    let [p, q] = [0, 1].map(|offset| Tree::Variable(axiom.variables + offset));
    let inner = inner_variables(monoid, axiom);
    for (place, &inductive) in inner.iter().enumerate() {
        let is_fixed = |index| index >= axiom.variables || inner[..place].contains(&index);
        let at = |value: &Tree| {
            [&axiom.left, &axiom.right].map(|side| {
                let filled = side.substitute(&|index| match index == inductive {
                    true => value.clone(),
                    false => Tree::Variable(index),
                });
                spell_tree(&filled).substitute(&|index| match is_fixed(index) {
                    true => deriver.operators.unknown(index),
                    false => Tree::Variable(index),
                })
            })
        };
        fuel.spend(2_000 + 20 * deriver.rewrites.all.len())?;
        let mut rewrites = deriver.rewrites.clone();
        [at(&p), at(&q)].iter().for_each(|[left, right]| rewrites.add_equation(left, right));
        let [left, right] = at(&monoid.join(p.clone(), q.clone()));
        let deriver = Deriver { rewrites: &rewrites, ..deriver };
        fuel.part(Budget::INDUCTION, |fuel| deriver.derives(&left, &right, fuel))?;
    }
    Ok(())
}
