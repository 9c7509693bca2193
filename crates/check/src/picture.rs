//! The subeffect order on the smallest effects around a counterexample, for drawing.

use eacheck_algebra::{Algebra, Condition, Kind, Property, Term, limit};
use eacheck_calculus::Effects;
use eacheck_engine::{Depth, Limits, Oracle};
use eacheck_evidence::{Claims, Report};
use itertools::Itertools;

/// Marked effects that are larger would not fit in a picture.
const LARGEST: usize = 6;

#[derive(Clone, Debug)]
pub struct Picture {
    /// The condition whose counterexample is marked.
    pub about: Option<Condition>,
    pub nodes: Vec<PictureNode>,
    /// From each node to those directly above it.
    pub edges: Vec<(usize, usize)>,
}

/// One class.
#[derive(Clone, Debug)]
pub struct PictureNode {
    /// Some members, smallest first, each with whether the counterexample speaks of it.
    pub members: Vec<(String, bool)>,
    /// The length of the longest chain below it.
    pub rank: usize,
}

/// One for each violated condition, or else one of the algebra as it is.
pub fn pictures(algebra: &Algebra, report: &Report, limits: &Limits) -> Vec<Picture> {
    let mut oracle = Oracle::new(algebra, algebra.universe(), limits);
    let marked = |&condition: &Condition| {
        let counterexample = report.verdict(Property::Condition(condition))?.counterexample()?;
        let Claims { premises, conclusion } = counterexample.instance.claims(algebra).ok()?;
        let concluded =
            conclusion.iter().flat_map(|conclusion| conclusion.effects()).cloned().collect_vec();
        let effects = premises.into_iter().flat_map(|(left, right)| [left, right]).chain(concluded);
        Some((
            Some(condition),
            effects.filter(|effect| algebra.size(effect) <= LARGEST).collect_vec(),
        ))
    };
    let mut subjects = Condition::ALL.iter().filter_map(marked).collect_vec();
    if subjects.is_empty() && !report.classes.is_empty() {
        subjects.push((None, Vec::new()));
    }
    limit::with_deep_stack(|| {
        subjects.into_iter().map(|(about, marked)| picture(&mut oracle, about, &marked)).collect()
    })
}

fn picture(oracle: &mut Oracle, about: Option<Condition>, marked: &[Term]) -> Picture {
    let algebra = oracle.algebra();
    let in_marked = marked.iter().flat_map(Term::subterms).filter(|part| part.kind() == Kind::Lab);
    let singles = in_marked
        .chain(&algebra.scope.labels)
        .unique()
        .take(2)
        .map(|label| algebra.single(label))
        .collect_vec();
    let words = (0..=2).flat_map(|length| {
        std::iter::repeat_n(singles.iter().cloned(), length).multi_cartesian_product()
    });
    let effects = words
        .filter_map(|word| algebra.concat_all(&word).ok()?)
        .chain(marked.iter().cloned())
        .unique();
    let mut classes: Vec<Vec<Term>> = Vec::new();
    for effect in effects.sorted_by_key(|effect| (algebra.size(effect), effect.subterms().count()))
    {
        match classes
            .iter_mut()
            .find(|class| oracle.equivalent(&class[0], &effect, Depth::Normal) == Ok(true))
        {
            Some(class) => class.push(effect),
            None => classes.push(vec![effect]),
        }
    }
    let places = || 0..classes.len();
    let is_below = places()
        .map(|a| {
            places()
                .map(|b| oracle.subeffect(&classes[a][0], &classes[b][0]).yes().is_some())
                .collect_vec()
        })
        .collect_vec();
    let is_less = |a: usize, b: usize| is_below[a][b] && !is_below[b][a];
    let is_cover = |&(a, b): &(usize, usize)| {
        is_less(a, b) && !places().any(|c| is_less(a, c) && is_less(c, b))
    };
    let edges = places().cartesian_product(places()).filter(is_cover).collect_vec();
    let mut ranks = vec![0; classes.len()];
    for (_, &(below, above)) in places().cartesian_product(&edges) {
        ranks[above] = ranks[above].max(ranks[below] + 1).min(classes.len());
    }
    let node = |(class, rank): (&Vec<Term>, usize)| PictureNode {
        members: class
            .iter()
            .map(|member| (algebra.show(member), marked.contains(member)))
            .collect(),
        rank,
    };
    Picture { about, nodes: classes.iter().zip(ranks).map(node).collect(), edges }
}
