//! Deriving an equivalence between patterns, from the rules and from those that a branch knows.

use super::egg::Egg;
use super::sample::{Sample, matches};
use crate::fuel::{Attempt, OrGiveUp};
use crate::oracle::Depth;
use crate::query::{Chain, Link};
use eacheck_algebra::{Algebra, Equation, Kind, Term};
use eacheck_evidence::logic::{Atom, Branch, Calculation, Rewrite, is_one_step, rule_instance};
use eacheck_evidence::symbolic::{Function, Pattern, Values};
use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;

type Equivalence = [Pattern; 2];

/// The equivalences that `branch` knows.
pub(super) fn equivalences(branch: &Branch) -> Vec<Equivalence> {
    let sides = |(atom, truth): &(Atom, bool)| match atom {
        Atom::Equivalent(left, right) if *truth && left != right => {
            Some([left.clone(), right.clone()])
        }
        _ => None,
    };
    branch.evaluated().iter().filter_map(sides).unique().collect()
}

/// Whether what is known links each `⊙` that is left on one side of `goal` to one on the other.
/// The rules cannot get rid of one, so otherwise the branch has to be split further.
pub(super) fn is_ready(branch: &Branch, goal: &Equivalence) -> bool {
    let calls = |effect: &Pattern| -> IndexSet<Pattern> {
        let is_call = |part: &Pattern| matches!(part, Pattern::Call(Function::Concat, _));
        unknown_parts(effect).filter(|part| part.mentions().any(is_call)).cloned().collect()
    };
    let links =
        equivalences(branch).into_iter().flat_map(both_ways).map(|it| it.each_ref().map(calls));
    let links = links.collect_vec();
    let is_linked = |call: &Pattern, targets: &IndexSet<Pattern>| {
        let (mut reached, mut next) = (IndexSet::from([call.clone()]), 0);
        while let Some(call) = reached.get_index(next).cloned() {
            let onward = links.iter().filter(|[from, _]| from.contains(&call)).collect_vec();
            if targets.contains(&call) || onward.iter().any(|[_, to]| to.is_empty()) {
                return true;
            }
            reached.extend(onward.into_iter().flat_map(|[_, to]| to.clone()));
            next += 1;
        }
        false
    };
    let [left, right] = goal.each_ref().map(calls);
    !goal.iter().any(Pattern::is_undefined)
        && left.iter().all(|call| is_linked(call, &right))
        && right.iter().all(|call| is_linked(call, &left))
}

fn both_ways([left, right]: Equivalence) -> [Equivalence; 2] {
    [[left.clone(), right.clone()], [right, left]]
}

/// A calculation in general names, and the values that make it one of `goal`.
pub(super) fn calculation(
    egg: &mut Egg,
    branch: &Branch,
    goal: &Equivalence,
    about: &str,
) -> Attempt<(Calculation, Values)> {
    let known = equivalences(branch);
    let steps = match by_transitivity(&known, goal) {
        Some(steps) => steps,
        None => by_rules(egg, branch, known, goal)?,
    };
    let hypotheses = steps.iter().flat_map(|step| match step {
        Rewrite::ByHypothesis { hypothesis, .. } => &hypothesis[..],
        Rewrite::ByRule { .. } => &[],
    });
    let effects = goal.iter().chain(steps.iter().map(Rewrite::to)).chain(hypotheses);
    let sample = Sample::new(branch, effects);
    let general = |step: &Rewrite| match step {
        Rewrite::ByRule { rule, with, to } => Rewrite::ByRule {
            rule: rule.clone(),
            with: with.iter().map(|(name, value)| (name.clone(), sample.general(value))).collect(),
            to: sample.general(to),
        },
        Rewrite::ByHypothesis { hypothesis, to } => Rewrite::ByHypothesis {
            hypothesis: hypothesis.each_ref().map(|side| sample.general(side)),
            to: sample.general(to),
        },
    };
    let (from, steps) = (sample.general(&goal[0]), steps.iter().map(general).collect());
    Ok((Calculation { about: about.into(), from, steps }, sample.values()))
}

fn by_transitivity(known: &[Equivalence], [from, to]: &Equivalence) -> Option<Vec<Rewrite>> {
    let (mut reached, mut next) = (IndexMap::from([(from.clone(), Vec::new())]), 0);
    while !reached.contains_key(to) {
        let (effect, steps) =
            reached.get_index(next).map(|(it, steps)| (it.clone(), steps.clone()))?;
        for hypothesis in known.iter().cloned().flat_map(both_ways).filter(|it| it[0] == effect) {
            let to = hypothesis[1].clone();
            let step = Rewrite::ByHypothesis { hypothesis, to: to.clone() };
            reached.entry(to).or_insert_with(|| [&steps[..], &[step]].concat());
        }
        next += 1;
    }
    reached.swap_remove(to)
}

/// Egg does best without hypotheses. So one that says what an unknown effect is gets used up first.
fn by_rules(
    egg: &mut Egg,
    branch: &Branch,
    mut known: Vec<Equivalence>,
    goal: &Equivalence,
) -> Attempt<Vec<Rewrite>> {
    let (mut ends, mut ways) = (goal.clone(), [Vec::new(), Vec::new()]);
    let mut gone: Vec<Pattern> = Vec::new();
    while ends[0] != ends[1]
        && let Some((place, definition)) = definition(&known, &ends, &gone)
    {
        for (end, way) in ends.iter_mut().zip(&mut ways) {
            while let Some(next) = put_once(egg.algebra, end, &definition) {
                way.push((std::mem::replace(end, next), definition.clone()));
            }
        }
        known.remove(place);
        gone.push(definition[0].clone());
    }
    let is_about_ends = |side: &Pattern| {
        unknown_parts(side).all(|part| ends.iter().any(|end| end.parts().contains(part)))
    };
    // An equation that is known to hold was seen to with all that is known.
    known.retain(|sides| egg.depth == Depth::Thorough || sides.iter().any(is_about_ends));
    let middle = if ends[0] == ends[1] { Vec::new() } else { by_egg(egg, branch, &known, &ends)? };
    let [there, back] = ways;
    let targets = there.iter().skip(1).map(|(from, _)| from).chain([&ends[0]]);
    let step = |to: &Pattern, hypothesis: &Equivalence| Rewrite::ByHypothesis {
        hypothesis: hypothesis.clone(),
        to: to.clone(),
    };
    let first = there.iter().zip(targets).map(|((_, hypothesis), to)| step(to, hypothesis));
    Ok(first.chain(middle).chain(back.iter().rev().map(|(to, it)| step(to, it))).collect())
}

fn unknown_parts(effect: &Pattern) -> impl Iterator<Item = &Pattern> {
    effect.parts().filter(|part| part.root().is_none())
}

/// A known equivalence that gives an unknown effect of `ends` in terms of others, and its place.
fn definition(
    known: &[Equivalence],
    ends: &Equivalence,
    gone: &[Pattern],
) -> Option<(usize, Equivalence)> {
    let defines = |[unknown, form]: &Equivalence| {
        unknown.root().is_none()
            && !gone.contains(unknown)
            && ends.iter().any(|end| end.parts().contains(unknown))
            && unknown_parts(form).all(|part| part != unknown && !gone.contains(part))
    };
    let mut all = known.iter().cloned().flat_map(both_ways).enumerate();
    all.find(|(_, sides)| defines(sides)).map(|(place, sides)| (place / 2, sides))
}

/// `effect` with `form` for the first `unknown` that stands as an effect.
fn put_once(
    algebra: &Algebra,
    effect: &Pattern,
    sides @ [unknown, form]: &Equivalence,
) -> Option<Pattern> {
    if effect == unknown {
        return Some(form.clone());
    }
    let (root, mut inner) = (effect.root()?, effect.inner().to_vec());
    let mut places = root.signature(algebra)?.iter().positions(|&kind| kind == Kind::Eff);
    let changed = |place| Some((place, put_once(algebra, inner.get(place)?, sides)?));
    let (place, part) = places.find_map(changed)?;
    inner[place] = part;
    Some(Pattern::node(root.clone(), inner))
}

fn by_egg(
    egg: &mut Egg,
    branch: &Branch,
    known: &[Equivalence],
    ends: &Equivalence,
) -> Attempt<Vec<Rewrite>> {
    let (sample, hypotheses, sides) = Sample::of_equations(branch, known, ends).or_give_up()?;
    let Chain { mut from, links } = egg.derive(&sample, hypotheses, sides)?;
    let algebra = &egg.algebra.with_sublabels(&sample.order());
    let mut steps = Vec::new();
    for link in links {
        steps.push(rewrite(algebra, &sample, known, &from, &link).or_give_up()?);
        from = link.to;
    }
    Ok(steps)
}

fn rewrite(
    algebra: &Algebra,
    sample: &Sample,
    known: &[Equivalence],
    from: &Term,
    link: &Link,
) -> Option<Rewrite> {
    let to = sample.pattern(&link.to)?;
    let Some(rule) = link.rule.map(|place| &algebra.rules[place]) else {
        let ends = [&sample.pattern(from)?, &to];
        let hypothesis = known.iter().find(|sides| is_one_step(algebra, ends, sides))?.clone();
        return Some(Rewrite::ByHypothesis { hypothesis, to });
    };
    let (mut with, (_, forms)) = (Values::new(), rule_instance(algebra, &rule.equation));
    for (form, side) in forms.iter().zip(instance(&rule.equation, from, &link.to)?) {
        matches(form, &sample.pattern(side)?, &mut with).then_some(())?;
    }
    Some(Rewrite::ByRule { rule: rule.name.clone(), with, to })
}

/// The parts of two effects that are the left and the right side of an instance of `rule`.
fn instance<'t>(rule: &Equation, one: &'t Term, other: &'t Term) -> Option<[&'t Term; 2]> {
    let at_root = [[one, other], [other, one]].into_iter().find(|[l, r]| rule.relates(l, r));
    let mut changed = one.args.iter().zip(other.args.iter()).filter(|(old, new)| old != new);
    at_root.or_else(|| changed.next().and_then(|(old, new)| instance(rule, old, new)))
}
