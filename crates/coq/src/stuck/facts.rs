//! The facts `part ⊙ rest ~ whole` that a typing uses, as lemmas.

use super::limits::{is_kinded, refuse, require};
use super::script::{for_tactic, lemma};
use crate::Exported;
use crate::printer::Printer;
use crate::text::{applied, list};
use eacheck_algebra::{Algebra, Equation, Head, Kind, Selection, Term};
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
        let kinds =
            if further.is_empty() { "no_variables".into() } else { kinds(printer, &further) };
        let mut proof = vec![format!("concatenate {kinds}.")];
        for (rule, next) in steps {
            proof.push(step(printer, rule, [&current, next], &[scope, &further].concat())?);
            current = next.clone();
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

fn step(printer: &mut Printer, rule: &str, ends: [&Term; 2], scope: &[Term]) -> Exported<String> {
    let rules = &printer.algebra.rules;
    let found = rules.iter().zip(&printer.rules).find(|(other, _)| other.name == rule);
    let found = found.and_then(|(rule, name)| Some((name.clone(), find(&rule.equation, ends)?)));
    let Some((name, Rewrite { tactic, path, new })) = found else {
        return refuse("has a derivation with a wrong step");
    };
    checked(printer, ends[1].clone())?;
    let new = printer.term(new, scope)?;
    let path = if path.is_empty() { "at_top".into() } else { list(path) };
    Ok(format!("{tactic} {name} {path} {}.", for_tactic(&new)))
}

/// One use of a rule.
struct Rewrite<'t> {
    tactic: &'static str,
    /// The places among arguments that lead to it.
    path: Vec<usize>,
    new: &'t Term,
}

fn find<'t>(equation: &Equation, [old, new]: [&'t Term; 2]) -> Option<Rewrite<'t>> {
    let here = |tactic| Some(Rewrite { tactic, path: Vec::new(), new });
    if equation.relates(old, new) {
        return here("forwards");
    }
    if equation.relates(new, old) {
        return here("backwards");
    }
    let place = old.args.iter().zip(new.args.iter()).position(|(old, new)| old != new)?;
    let mut rewrite = find(equation, [&old.args[place], &new.args[place]])?;
    rewrite.path.insert(0, place);
    Some(rewrite)
}
