//! Where `substitution` fails, a polymorphic function turns one effect into another: its body is
//! checked with variables, under an equivalence that its instances do not have. So does a function
//! that a compiler accepts by a wrong yes.

use eacheck_algebra::{Algebra, Instance, Kind, Question, Term};
use eacheck_calculus::{Answer, Effects, Residuals};
use eacheck_engine::{Budget, Oracle};
use itertools::Itertools;
use std::collections::HashSet;
use std::sync::Arc;

/// `forall variables. fun (f : Unit -> Unit ! from) ! to -> f ()`, instantiated at `values`.
pub(super) struct Cast {
    pub variables: Vec<Term>,
    pub values: Vec<Term>,
    pub from: Term,
    pub to: Term,
    /// What the function's argument may do: `from` at the values, or an equivalent.
    pub inside: Term,
    /// What its caller sees: `to` at the values, or an equivalent.
    pub outside: Term,
    /// Whether `from ⧀ to` is false, and only a compiler takes it to be true.
    pub is_wrong: bool,
}

impl Cast {
    fn new(variables: &[Term], values: Vec<Term>, from: Term, to: Term) -> Cast {
        let [inside, outside] =
            [&from, &to].map(|effect| effect.substitute_all(variables, &values));
        Cast { variables: variables.into(), values, from, to, inside, outside, is_wrong: false }
    }

    /// The function at all closed values of its variables.
    fn instances(algebra: &Algebra, from: Term, to: Term) -> impl Iterator<Item = Cast> + use<> {
        let variables = Term::call(&from, &to).variables();
        let choices =
            variables.iter().map(|it| algebra.closed_values(it.kind())).multi_cartesian_product();
        choices.map(move |values| Cast::new(&variables, values, from.clone(), to.clone()))
    }
}

/// The casts that plain subeffecting cannot do, with the fewest variables first.
pub(super) fn casts(oracle: &mut Oracle) -> Vec<Arc<Cast>> {
    let algebra = oracle.algebra();
    oracle.refuel(Budget::STUCK_PROGRAM);
    let universe = algebra.open_universe();
    let fragile =
        algebra.rules.iter().flat_map(|rule| algebra.broken_instances(&rule.equation, &universe));
    let variable_count =
        |instance: &Instance| Term::call(&instance.left, &instance.right).variables().len();
    let instances =
        fragile.map(|broken| broken.before).unique().sorted_by_cached_key(variable_count);
    let effects = algebra.closed_values(Kind::Eff);
    let candidates = instances.flat_map(|instance| {
        let fillings =
            std::iter::repeat_n(effects.clone(), instance.variables).multi_cartesian_product();
        fillings.flat_map(move |filling| {
            let [left, right] = [&instance.left, &instance.right].map(|side| side.fill(&filling));
            let forward = Cast::instances(algebra, left.clone(), right.clone());
            forward.interleave(Cast::instances(algebra, right, left))
        })
    });
    useful(oracle, candidates)
}

/// The casts that a compiler accepts if it answers `question` with yes.
pub(super) fn by_wrong_yes(oracle: &mut Oracle, question: &Question) -> Vec<Arc<Cast>> {
    let (algebra, [left, right]) = (oracle.algebra(), question.sides());
    let ways = if let Question::Equivalent(..) = question { 2 } else { 1 };
    let pairs = [(left, right), (right, left)].into_iter().take(ways);
    let all = pairs.flat_map(|(from, to)| Cast::instances(algebra, from.clone(), to.clone()));
    useful(oracle, all.map(|cast| Cast { is_wrong: true, ..cast }))
}

/// What a compiler knows of effects: the truth, and the wrong yeses of these casts.
pub(super) struct Lax<'e, 'a> {
    pub oracle: &'e mut Oracle<'a>,
    pub casts: &'e [Arc<Cast>],
}

impl Lax<'_, '_> {
    pub fn is_wrong(&self, part: &Term, whole: &Term) -> bool {
        self.casts.iter().any(|cast| cast.is_wrong && (&cast.from, &cast.to) == (part, whole))
    }
}

impl Effects for Lax<'_, '_> {
    fn subeffect(&mut self, part: &Term, whole: &Term) -> Answer<Term> {
        match self.is_wrong(part, whole) {
            true => Answer::Yes(self.oracle.algebra().empty.clone()),
            false => self.oracle.subeffect(part, whole),
        }
    }

    fn residuals(&mut self, part: &Term, whole: &Term) -> Residuals {
        Effects::residuals(self.oracle, part, whole)
    }

    fn effort(&self) -> usize {
        self.oracle.effort()
    }
}

/// The first of those that stay in the scope and do something new.
fn useful(oracle: &mut Oracle, candidates: impl Iterator<Item = Cast>) -> Vec<Arc<Cast>> {
    let (scope, most) = (oracle.algebra().universe(), oracle.limits().allows(Budget::CASTS));
    let mut seen = HashSet::new();
    let if_useful = |cast: Cast| {
        if oracle.fuel().check().is_err()
            || !scope.covers(&cast.inside)
            || !scope.covers(&cast.outside)
        {
            return None;
        }
        let [inside, outside] = [&cast.inside, &cast.outside]
            .map(|effect| oracle.canonical(effect).unwrap_or(effect.clone()));
        let is_useful = seen.insert([inside.clone(), outside.clone()])
            && oracle.subeffect(&inside, &outside).yes().is_none();
        is_useful.then(|| Arc::new(Cast { inside, outside, ..cast }))
    };
    candidates.take(30 * most).filter_map(if_useful).take(most).collect()
}
