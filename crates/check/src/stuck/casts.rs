//! Where `substitution` fails, a polymorphic function turns one effect into another: its body is
//! checked with variables, under an equivalence that its instances do not have.

use eacheck_algebra::{Instance, Kind, Term};
use eacheck_calculus::Effects;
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
}

impl Cast {
    fn new(variables: &[Term], values: Vec<Term>, from: Term, to: Term) -> Cast {
        let [inside, outside] =
            [&from, &to].map(|effect| effect.substitute_all(variables, &values));
        Cast { variables: variables.into(), values, from, to, inside, outside }
    }
}

/// The casts that plain subeffecting cannot do, with the fewest variables first.
pub(super) fn casts(oracle: &mut Oracle) -> Vec<Arc<Cast>> {
    let (algebra, most) = (oracle.algebra(), oracle.limits().allows(Budget::CASTS));
    oracle.refuel(Budget::STUCK_PROGRAM);
    let universe = algebra.open_universe();
    let fragile =
        algebra.rules.iter().flat_map(|rule| algebra.broken_instances(&rule.equation, &universe));
    let variable_count =
        |instance: &Instance| Term::call(&instance.left, &instance.right).variables().len();
    let instances =
        fragile.map(|broken| broken.before).unique().sorted_by_cached_key(variable_count);
    let scope = algebra.universe();
    let effects = algebra.closed_values(Kind::Eff);
    let candidates = instances.flat_map(|instance| {
        let fillings =
            std::iter::repeat_n(effects.clone(), instance.variables).multi_cartesian_product();
        fillings.flat_map(move |filling| {
            let [left, right] = [&instance.left, &instance.right].map(|side| side.fill(&filling));
            let variables = Term::call(&left, &right).variables();
            let choices = variables
                .iter()
                .map(|variable| algebra.closed_values(variable.kind()))
                .multi_cartesian_product();
            choices
                .cartesian_product([(left.clone(), right.clone()), (right, left)])
                .map(move |(values, (from, to))| Cast::new(&variables, values, from, to))
        })
    });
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
