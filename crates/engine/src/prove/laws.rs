//! Proofs of the laws. Each is tried by induction on its own statement, with more and more lemmas.

use super::draft::Draft;
use super::egg::Egg;
use super::plan::{Hint, Plan, Trigger};
use super::rows;
use super::search::Found;
use super::units::units;
use eacheck_algebra::{Algebra, Equation, Guard, Kind, Law, Property, Sort};
use eacheck_evidence::logic::statements::claims;
use eacheck_evidence::logic::{
    Atom, Axiom, Claim, Clause, Goal, Proof, Source, rule_instance, rule_patterns, unknown,
};
use eacheck_evidence::symbolic::Pattern;

/// Adds lemmas about `⊙`, and gives the triggers for them.
type Lemmas = fn(&mut Draft, &mut Egg, Law) -> Found<Vec<Trigger>>;

pub(super) fn prove(egg: &mut Egg, law: Law) -> Found<Proof> {
    let claims = claims(egg.algebra, Property::Law(law));
    let has_no_cases = egg.algebra.cases().is_empty();
    let mut attempt = |lemmas: Lemmas| {
        let mut draft = Draft::default();
        let triggers = lemmas(&mut draft, egg, law)?;
        for (place, claim) in claims.iter().enumerate() {
            let algebra = egg.algebra;
            let plan = |goal, _: &Goal| {
                Plan::by_induction(&triggers).starting_with(hints(algebra, law, place, goal))
            };
            draft.lemma_by(egg, about(law, place), claim.clone(), &plan, &mut |_, _| Ok(false))?;
        }
        Ok(draft.finished(&claims))
    };
    let ladder: &[Lemmas] = match law {
        _ if has_no_cases => &[],
        Law::Unit => &[],
        Law::Associativity | Law::Congruence => &[rows::lemmas],
        Law::Substitution => &[rows::lemmas, cases_as_equations],
    };
    attempt(units).or_else(|failure| ladder.iter().find_map(|&it| attempt(it).ok()).ok_or(failure))
}

pub(super) fn rules_survive(egg: &mut Egg) -> bool {
    let (algebra, law) = (egg.algebra, Law::Substitution);
    let claim = claims(algebra, Property::Law(law)).swap_remove(0);
    let plan = |goal, _: &Goal| Plan::by_induction(&[]).starting_with(hints(algebra, law, 0, goal));
    Draft::default().lemma_by(egg, about(law, 0), claim, &plan, &mut |_, _| Ok(false)).is_ok()
}

fn about(law: Law, claim: usize) -> &'static str {
    match (law, claim) {
        (Law::Unit, 0) => "right unit",
        (Law::Unit, _) => "left unit",
        (Law::Associativity, _) => "associativity",
        (Law::Congruence, 0) => "⊙ respects ~ on the left",
        (Law::Congruence, _) => "⊙ respects ~ on the right",
        (Law::Substitution, 0) => "~ survives substitution",
        (Law::Substitution, _) => "⊙ survives substitution",
    }
}

/// A substitution keeps effects in the language, and most often turns an instance of a rule into another.
fn hints(algebra: &Algebra, law: Law, claim: usize, goal: usize) -> Vec<Hint> {
    let keeps = |effect: &Pattern| Hint::axiom(Axiom::SubstitutionKeeps(Kind::Eff), effect);
    let [a, b] = ["a", "b"].map(unknown);
    match (law, claim, algebra.rules.get(goal)) {
        (Law::Substitution, 0, Some(rule)) => {
            let variables = rule_patterns(algebra, &rule.equation).variables;
            let after =
                variables.iter().zip(&rule.equation.variables).filter_map(|(value, variable)| {
                    let name = value.unknowns().next().filter(|_| variable.sort != Sort::Name)?;
                    Some((name.clone(), value.substituted()))
                });
            let again = Hint::at(Source::Rule(rule.name.clone()), after.collect());
            rule_instance(algebra, &rule.equation).1.iter().map(keeps).chain([again]).collect()
        }
        (Law::Substitution, 0, None) => step_inside(algebra, goal).iter().map(keeps).collect(),
        (Law::Substitution, ..) => [&a, &b, &Pattern::concat(&a, &b)].map(keeps).into(),
        _ => Vec::new(),
    }
}

/// The two effects of a goal that is about a step inside a constructor.
fn step_inside(algebra: &Algebra, goal: usize) -> Vec<Pattern> {
    let identity = Claim::Respects { premises: Vec::new(), effect: unknown("x") };
    let goals = identity.goals(algebra).unwrap_or_default();
    let conclusion = goals.get(goal).and_then(|goal| goal.clauses.first()?.0.last());
    conclusion.into_iter().flat_map(|(atom, _)| atom.sides()).cloned().collect()
}

/// Where each case of `concat` is a true equation by itself, it does not matter which applies after a substitution.
fn cases_as_equations(draft: &mut Draft, egg: &mut Egg, law: Law) -> Found<Vec<Trigger>> {
    let (algebra, mut triggers) = (egg.algebra, units(draft, egg, law)?);
    let plan = Plan::by_induction(&triggers);
    for claim in claims(algebra, Property::Law(Law::Congruence)) {
        if let Claim::Respects { effect, .. } = claim.clone()
            && let Ok(by) = draft.lemma(egg, "⊙ respects ~", claim, &plan)
        {
            triggers.push(Trigger::congruence(by, &effect));
        }
    }
    for (place, case) in algebra.cases().iter().enumerate() {
        let survives = |guard: &&Guard| {
            Equation { guards: vec![(*guard).clone()], ..case.clone() }
                .fragile_variables()
                .is_empty()
        };
        let guards = case.guards.iter().filter(survives).cloned().collect();
        let (premises, [call, result]) =
            rule_instance(algebra, &Equation { guards, ..case.clone() });
        let Pattern::Call(_, arguments) = &call else { continue };
        let in_language = arguments.iter().map(|argument| (Atom::is_effect(argument), true));
        let premises: Vec<_> = in_language.chain(premises.into_iter().skip(2)).collect();
        let claim =
            Claim::Clauses(vec![Clause::new(&premises, [Atom::equivalent(&call, &result)])]);
        let about = format!("case {} of concat is true by itself", place + 1);
        triggers.extend(draft.lemma(egg, &about, claim, &plan).map(|by| Trigger::new(by, &call)));
    }
    Ok(triggers)
}
