//! Answering a query with lemmas. They are kept, so each query goes on where the last one stopped.

use super::deriver::Deriver;
use super::fillers::fillers;
use super::lemmas::Lemmas;
use super::steps::derived;
use super::unfold::Unfolder;
use crate::fuel::{Attempt, Budget, Fuel, GaveUp};
use crate::query::{Family, Finding, Query, Wanted};
use crate::theory::{Pattern, Theory, read_tree, spell_tree};
use eacheck_algebra::{Head, Kind, Term, Tree};
use itertools::Itertools;
use std::collections::{HashMap, HashSet};

/// Constants beside those of the theory, for the unknown effects of a query.
const UNKNOWNS: usize = 64;

/// The axioms that some lemmas start from, and their hypotheses.
type Premises = (Vec<usize>, Vec<[Pattern; 2]>);

/// The lemmas of one theory.
#[derive(Default)]
pub(crate) struct Library(HashMap<Premises, Lemmas>);

impl Library {
    pub fn answer(&mut self, theory: &Theory, query: &Query, fuel: &mut Fuel) -> Attempt<Finding> {
        fuel.spend(10 * theory.axioms.len())?;
        if query
            .terms()
            .flat_map(Term::subterms)
            .any(|part| matches!(part.head, Head::Any(UNKNOWNS..)))
        {
            return Err(GaveUp::NothingFound);
        }
        let premises = (relevant(theory, query), query.spelt_hypotheses(&theory.signature)?);
        let lemmas = self.0.entry(premises).or_insert_with_key(|premises| start(theory, premises));
        let (mut count, mut next_growth, mut has_more) = (0, 0, true);
        loop {
            let mut outcome =
                fuel.part(Budget::SHRINKING, |fuel| attempt(theory, lemmas, query, None, fuel));
            // Growing is dearer, so it is tried ever more seldom, and once more at the end.
            if outcome.is_err() && (count == next_growth || !has_more) {
                next_growth = 2 * count + 4;
                let detour = Some(theory.detour);
                outcome = fuel.part(Budget::SHORT_DERIVATION, |fuel| {
                    attempt(theory, lemmas, query, detour, fuel)
                });
            }
            match outcome {
                Ok(Outcome::Path(path)) => return explained(theory, lemmas, query, &path, fuel),
                Ok(Outcome::Found(finding)) => return Ok(finding),
                Err(_) if has_more => (count, has_more) = (count + 1, lemmas.advance(fuel).is_ok()),
                Err(_) => return fuel.check().and(Err(GaveUp::NothingFound)),
            }
        }
    }
}

/// The axioms of which one side has no label that the query lacks.
fn relevant(theory: &Theory, query: &Query) -> Vec<usize> {
    let labels = |term| Term::subterms(term).filter(|part| part.kind() == Kind::Lab);
    let asked: HashSet<&Term> = query.terms().flat_map(labels).collect();
    let is_known = |template| labels(template).all(|label| asked.contains(label));
    let known = theory.signature.templates.iter().map(is_known).collect_vec();
    let has_labels = |side: &Tree| {
        side.operators().any(|operator| labels(&theory.signature.templates[operator]).count() > 0)
    };
    let is_relevant = |side: &Tree, other: &Tree| {
        side.operators().all(|operator| known[operator]) && (has_labels(side) || !has_labels(other))
    };
    let axioms = theory.axioms.iter().positions(|axiom| {
        query.may_use(axiom.rule)
            && (is_relevant(&axiom.left, &axiom.right) || is_relevant(&axiom.right, &axiom.left))
    });
    axioms.collect()
}

fn start(theory: &Theory, (axioms, hypotheses): &Premises) -> Lemmas {
    let operators = &theory.trees.operators;
    let mut lemmas = Lemmas::new(operators.with_unknowns(UNKNOWNS));
    for axiom in axioms.iter().map(|&place| &theory.axioms[place]) {
        lemmas.assume(&spell_tree(&axiom.left), &spell_tree(&axiom.right));
    }
    for [left, right] in hypotheses {
        lemmas.assume(&operators.frozen(left), &operators.frozen(right));
    }
    lemmas
}

enum Outcome {
    Found(Finding),
    Path(Vec<Pattern>),
}

/// Tries the query with the lemmas so far.
fn attempt(
    theory: &Theory,
    lemmas: &Lemmas,
    query: &Query,
    detour: Option<usize>,
    fuel: &mut Fuel,
) -> Attempt<Outcome> {
    let deriver = Deriver { rewrites: &lemmas.rewrites, detour, ..Deriver::on_trees(theory) };
    if !matches!(query.sought, Family::One(_)) {
        return Ok(Outcome::Found(Finding::some(fillers(
            query,
            theory.as_trees(),
            deriver,
            fuel,
        )?)));
    }
    let [left, right] = query.equation(&theory.signature)?.each_ref().map(spell_tree);
    deriver.derives(&left, &right, fuel)?;
    if query.wanted != Wanted::Derivation {
        return Ok(Outcome::Found(Finding::yes()));
    }
    fuel.part(Budget::DERIVATION, |fuel| deriver.path(&left, &right, fuel)).map(Outcome::Path)
}

fn explained(
    theory: &Theory,
    lemmas: &Lemmas,
    query: &Query,
    path: &[Pattern],
    fuel: &mut Fuel,
) -> Attempt<Finding> {
    let operators = &theory.trees.operators;
    let path = path.iter().map(|term| operators.frozen(term)).collect_vec();
    let (mut unfolder, all) = (Unfolder::new(&lemmas.equations), lemmas.equations.len());
    let path = fuel.part(Budget::DERIVATION_NODES, |fuel| unfolder.unfold(&path, all, fuel))?;
    let path = path.iter().map(|term| read_tree(&operators.thawed(term))).collect_vec();
    derived(query, &theory.signature, &path)
}
