//! The facts `part ⊙ rest ~ whole` that a typing uses, as lemmas.

use super::limits::{is_kinded, refuse, require};
use crate::derivation::Rewrite;
use crate::printer::Printer;
use crate::script::lemma;
use crate::text::Exported;
use crate::text::applied;
use eacheck_algebra::{Algebra, Head, Kind, Selection, Term};
use eacheck_calculus::Fact;
use eacheck_evidence::{RecordedFact, Refusal, StuckProgram};
use indexmap::IndexSet;
use itertools::Itertools;

/// The rule of each step, and where it leads.
type Steps = Vec<(String, Term)>;

/// The statements of the facts that a file has proved so far. Settings often share them.
#[derive(Clone, Default)]
pub struct Proved(IndexSet<String>);

pub struct Facts {
    recorded: Vec<(Fact, Steps)>,
    pub proved: Proved,
    /// Those of this program that are new.
    pub lemmas: Vec<String>,
}

impl Facts {
    pub fn read(algebra: &Algebra, stuck: &StuckProgram, proved: Proved) -> Exported<Facts> {
        let effect =
            |text: &str| algebra.read(text, Kind::Eff).map_err(|problem| Refusal(problem.message));
        let read = |RecordedFact { part, rest, whole, derivation }: &RecordedFact| {
            let fact = Fact { part: effect(part)?, rest: effect(rest)?, whole: effect(whole)? };
            let steps = derivation.steps.iter().map(|it| Ok((it.rule.clone(), effect(&it.to)?)));
            Ok((fact, steps.collect::<Exported<_>>()?))
        };
        let recorded = stuck.facts.iter().map(read).collect::<Exported<_>>()?;
        Ok(Facts { recorded, proved, lemmas: Vec::new() })
    }

    /// The variables that only the rest of a fact has. The source need not bind them, but in the
    /// calculus a rest is well kinded.
    pub fn unbound_variables(&self) -> Vec<Term> {
        let new = |(Fact { part, rest, whole }, _): &(Fact, Steps)| {
            let is_new = |variable: &Term| !part.contains(variable) && !whole.contains(variable);
            rest.variables().into_iter().filter(is_new).collect_vec()
        };
        self.recorded.iter().flat_map(new).unique().collect()
    }

    /// The recorded fact that shows `part ⧀ whole` with the variables of `scope`.
    pub fn within(&self, part: &Term, whole: &Term, scope: &[Term]) -> Exported<Fact> {
        let is_bound = |fact: &Fact| fact.rest.variables().iter().all(|it| scope.contains(it));
        let mut facts = self.recorded.iter().map(|(fact, _)| fact);
        let found = facts.find(|it| it.part == *part && it.whole == *whole && is_bound(it));
        found.cloned().map_or_else(|| refuse("needs a variable that is not in scope"), Ok)
    }

    /// The name of a lemma for a recorded fact, or for one that needs no rule.
    pub fn name(&mut self, printer: &mut Printer, fact: &Fact, scope: &[Term]) -> Exported<String> {
        let effects = [&fact.part, &fact.rest, &fact.whole].map(|it| printer.term(it, scope));
        let arguments = [Ok(kinds(printer, scope))].into_iter().chain(effects);
        let arguments: Vec<String> = arguments.try_collect()?;
        let statement = applied("joins effects file_language", arguments);
        let (number, is_new) = self.proved.0.insert_full(statement.clone());
        let name = format!("joins_{}", number + 1);
        if is_new {
            self.lemmas.push(lemma(&name, &statement, &self.proof(printer, fact, scope)?));
        }
        Ok(name)
    }

    fn proof(&self, printer: &mut Printer, fact: &Fact, scope: &[Term]) -> Exported<Vec<String>> {
        let mut current = evaluated(printer, &Term::call(&fact.part, &fact.rest))?;
        let recorded = self.recorded.iter().find(|(other, _)| other == fact);
        let steps = recorded.map_or(&[][..], |(_, steps)| steps);
        let variables = steps.iter().flat_map(|(_, effect)| effect.variables());
        let further = variables.unique().filter(|it| !scope.contains(it)).collect_vec();
        let (scope, mut proof) = ([scope, &further].concat(), vec!["concatenate.".to_owned()]);
        for (rule, next) in steps {
            let rewrite = Rewrite::between(printer, rule, [&current, next])?;
            proof.push(rewrite.tactic(&printer.term(rewrite.new, &scope)?));
            current = checked(printer, next.clone())?;
        }
        require(current == fact.whole, "needs a fact that is not recorded")?;
        proof.push("apply By_Reflexivity.".into());
        Ok(proof)
    }
}

fn kinds(printer: &Printer, variables: &[Term]) -> String {
    printer.kinds(&variables.iter().map(Term::kind).collect_vec())
}

fn checked(printer: &Printer, effect: Term) -> Exported<Term> {
    let is_fit = is_kinded(printer, &printer.algebra.language, &effect);
    require(is_fit, "needs an effect outside the language").map(|()| effect)
}

/// Coq evaluates the calls by itself, but only as long as they stay within the language.
fn evaluated(printer: &Printer, term: &Term) -> Exported<Term> {
    if !term.has_call() {
        return Ok(term.clone());
    }
    let arguments: Vec<Term> = term.args.iter().map(|it| evaluated(printer, it)).try_collect()?;
    if term.head != Head::Concat {
        return Ok(Term::new(term.head.clone(), arguments));
    }
    let arguments: Vec<Term> =
        arguments.into_iter().map(|it| checked(printer, it)).try_collect()?;
    match printer.algebra.select(&Term::new(Head::Concat, arguments)) {
        Selection::Case(result) => checked(printer, evaluated(printer, &result)?),
        _ => refuse("needs a concatenation that is undefined"),
    }
}
