//! `concat` as a function of Coq.

use crate::language::{Exported, Language};
use crate::reading::{Field, Reading, Test, as_equation};
use crate::text::{applied, bracketed, by_match, comment};
use crate::theory;
use eacheck_algebra::{Algebra, Concat, ConcatDefinition, Equation, Head, Kind, Term};
use eacheck_evidence::Refusal;
use itertools::Itertools;
use std::collections::HashSet;

const TYPE: &str = "(a b : eff) : option eff";

pub fn definition(language: &Language) -> Exported<String> {
    let algebra = language.algebra;
    let texts = match (&algebra.concat, &algebra.definition.concat) {
        (Concat::Constructor(index), _) => {
            let constructor = &language.constructors[*index];
            return Ok(format!("Definition concat {TYPE} := Some ({constructor} a b).\n"));
        }
        (_, ConcatDefinition::Cases(texts)) => &texts[..],
        (_, ConcatDefinition::Constructor(_)) => &[],
    };
    let mut clauses = Vec::new();
    for (case, text) in algebra.cases().iter().zip(texts) {
        let (mut remark, of_case) =
            (format!("  {}\n", comment(text)), self::clauses(language, case)?);
        clauses.extend(
            of_case.iter().map(|clause| format!("{}  {clause}", std::mem::take(&mut remark))),
        );
    }
    let clauses = clauses.join(";\n");
    let is_compared = |kind: &str| clauses.contains(&format!("{kind}_beq "));
    let kinds = language.kinds.values().map(String::as_str).chain(["eff"]);
    let compared = kinds.filter(|kind| is_compared(kind) || is_compared("eff"));
    Ok(format!(
        "{}{}Definition concat_cases (concat : eff -> eff -> option eff) {TYPE} := first_case [\n{clauses}].\n{}",
        compared.map(|kind| format!("Scheme Equality for {kind}.\n")).join(""),
        theory::CASES,
        recursion(language)?
    ))
}

/// The lemma `concat_equation`, which says that `concat` is what its cases make of it.
pub fn equation(algebra: &Algebra) -> String {
    let lemma = |proof| {
        format!(
            "Lemma concat_equation a b : concat a b = concat_cases concat a b.\nProof. {proof}. Qed.\n"
        )
    };
    match (&algebra.concat, structural_argument(algebra)) {
        (Concat::Constructor(_), _) => {
            let cases = "Definition concat_cases (_ : eff -> eff -> option eff) := concat.\n";
            cases.to_owned() + &lemma("reflexivity".into())
        }
        (_, Some(argument)) => lemma(format!("destruct {argument}; reflexivity")),
        (_, None) => theory::UNFOLDING.into(),
    }
}

/// The argument that each inner call takes a part of, if there is one.
fn structural_argument(algebra: &Algebra) -> Option<&'static str> {
    let falls = |case: &Equation, place: usize| {
        let (outer, earlier) = (&case.left.args[place], &case.left.args[..place]);
        let calls = case.right.subterms().filter(|part| part.head == Head::Concat);
        calls.map(|call| &call.args[place]).all(|inner| {
            matches!(inner.head, Head::Any(_))
                && outer.parts()[1..].contains(&inner)
                && !earlier.iter().any(|pattern| pattern.contains(inner))
        })
    };
    let place = (0..2).find(|&place| algebra.cases().iter().all(|case| falls(case, place)))?;
    Some(["a", "b"][place])
}

fn recursion(language: &Language) -> Exported<String> {
    if let Some(argument) = structural_argument(language.algebra) {
        return Ok(format!(
            "Fixpoint concat (a b : eff) {{struct {argument}}} : option eff := concat_cases concat a b.\n"
        ));
    }
    let measure = language.algebra.measure().ok_or(Refusal("concat may not terminate".into()))?;
    let size = |level: usize| {
        let places = measure.get(level).copied().unwrap_or_default().iter();
        let sizes = places.map(|&place| format!("inner_parts ({} p)", ["fst", "snd"][place]));
        sizes.pad_using(1, |_| "0".into()).join(" + ")
    };
    let arms = language.by_constructor(|effects| {
        let parts = effects.iter().map(|effect| format!("S (inner_parts {effect})"));
        parts.pad_using(1, |_| "0".into()).join(" + ")
    });
    Ok(format!(
        "{}Definition major (p : eff * eff) := {}.\nDefinition minor (p : eff * eff) := {}.\n{}",
        by_match("Fixpoint inner_parts (e : eff) : nat", "e", arms),
        size(0),
        size(1),
        theory::RECURSION
    ))
}

/// One clause for the case or, if it takes labels apart, one for each of its instances.
fn clauses(language: &Language, case: &Equation) -> Exported<Vec<String>> {
    let is_matched =
        |reading: &Reading| reading.binders.keys().all(|part| case.left.contains(part));
    if let Some(reading) = Reading::plain(language, case).filter(is_matched) {
        return Ok(vec![clause(language, case, reading)?]);
    }
    let instances = language.instances_of(case)?;
    let matches = language.instances_of(&Equation { right: case.left.clone(), ..case.clone() })?;
    if let Some(call) =
        matches.iter().find(|call| instances.iter().all(|other| other.left != call.left))
    {
        let [left, right] = [0, 1].map(|place| language.algebra.show(&call.left.args[place]));
        return Err(Refusal(format!("concat({left}, {right}) has a label outside the scope")));
    }
    let of_instance = |equation: Equation| {
        let mut reading = Reading::new(language, &equation);
        reading.bind_effects();
        clause(language, &equation, reading)
    };
    instances.iter().map(as_equation).map(of_instance).collect()
}

fn clause(language: &Language, case: &Equation, mut reading: Reading) -> Exported<String> {
    let patterns = linear_patterns(language, case, &mut reading)?;
    let result = result(&case.right, &mut reading)?;
    let test = reading.tests.iter().map(|test| test.boolean(language)).join(" && ");
    let outcome = match test.is_empty() {
        true => applied("Some", [result]),
        false => format!("provided ({test}) {}", bracketed(&result)),
    };
    // Coq refuses a clause that nothing can reach.
    let is_total = case.left.args.iter().all(|pattern| always_matches(language, &reading, pattern));
    let otherwise = if is_total { "" } else { " | _, _ => None" };
    Ok(format!("match a, b with {patterns} => {outcome}{otherwise} end"))
}

/// A variable that comes again is another one, with a test.
fn linear_patterns(
    language: &Language,
    case: &Equation,
    reading: &mut Reading,
) -> Exported<String> {
    let mut seen = HashSet::new();
    let mut variable = |part: &Term| {
        let (name, kind) = reading.binders.get(part)?.clone();
        if seen.insert(name.clone()) {
            return Some(name);
        }
        let again = reading.names.bind(&name);
        let (field, sides) = (Field::Whole(kind), [name, again.clone()]);
        reading.tests.push(Test::Same { field, sides, is_wanted: true });
        Some(again)
    };
    let patterns = case.left.args.iter().map(|pattern| language.open(pattern, &mut variable));
    patterns.process_results(|mut patterns| patterns.join(", "))
}

fn always_matches(language: &Language, reading: &Reading, pattern: &Term) -> bool {
    let choices = match pattern.kind() {
        Kind::Eff => language.constructors.len() + language.universe().effect_variables.len(),
        kind => language.universe().of_kind(kind).len(),
    };
    let is_constant = language.constant(pattern).is_some();
    let has_no_choice = |arg: &Term| always_matches(language, reading, arg);
    reading.binders.contains_key(pattern)
        || choices == 1 && (is_constant || pattern.args.iter().all(has_no_choice))
}

/// The right side of a case, with its calls made one after another.
fn result(right: &Term, reading: &mut Reading) -> Exported<String> {
    let parts = right.parts();
    let inner_first = parts.iter().rev().filter(|part| part.head == Head::Concat).unique();
    let mut calls = Vec::new();
    for &call in inner_first {
        let args = [reading.side(&call.args[0])?, reading.side(&call.args[1])?];
        let name = reading.names.bind("c");
        reading.binders.insert(call.clone(), (name.clone(), Kind::Eff));
        calls.push((applied("concat", args), name));
    }
    let last = match calls.pop_if(|_| right.head == Head::Concat) {
        Some((call, _)) => call,
        None => applied("Some", [reading.side(right)?]),
    };
    let bind = |rest, (call, name)| format!("bind ({call}) (fun {name} => {rest})");
    Ok(calls.into_iter().rev().fold(last, bind))
}
