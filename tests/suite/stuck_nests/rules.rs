//! Reading labels, rules and cases, in the little notation that the random algebras use.

use super::terms::{Head, Term, Word};
use itertools::Itertools;

pub enum Relation {
    Equal,
    Below,
    Variable,
}

pub struct Guard {
    pub relation: Relation,
    pub negated: bool,
    pub operands: Vec<Term>,
}

/// A rule, or a case of `concat`.
pub struct Rule {
    pub left: Term,
    pub right: Term,
    pub guards: Vec<Guard>,
}

pub fn rule(text: &str) -> Rule {
    let (equation, guards) = text.split_once(" if ").unwrap_or((text, ""));
    let (left, right) = equation.split_once(['~', '=']).unwrap();
    let guards = guards.split_terminator(" and ").map(guard).collect();
    Rule { left: term(left), right: term(right), guards }
}

fn guard(text: &str) -> Guard {
    if let Some(positive) = text.strip_prefix("not ") {
        return Guard { negated: true, ..guard(positive) };
    }
    let Some(sign) = ["!=", "=", "<:"].into_iter().find(|sign| text.contains(sign)) else {
        let operands = term(text).parts.to_vec();
        return Guard { relation: Relation::Variable, negated: false, operands };
    };
    let relation = if sign == "<:" { Relation::Below } else { Relation::Equal };
    let mut operands = text.split(sign).map(term).collect_vec();
    // Beside a variable for names, `Exc` is a name and no label.
    if matches!(operands[0].head, Head::Hole('l' | 'm')) && operands[1].head == Head::Label {
        operands[1] = operands[1].name().clone();
    }
    Guard { relation, negated: sign == "!=", operands }
}

pub fn term(text: &str) -> Term {
    let spaced = text.replace('(', " ( ").replace(')', " ) ").replace(',', " , ");
    phrase(&mut spaced.split_whitespace().rev().collect())
}

/// A word with what follows it, from tokens that are stacked last to first.
fn phrase(tokens: &mut Vec<&str>) -> Term {
    let head = head(tokens.pop().unwrap());
    let mut parts = vec![];
    if matches!(head, Head::Effect(_)) && tokens.last() == Some(&"(") {
        while tokens.pop() != Some(")") {
            parts.push(phrase(tokens));
        }
    }
    while !matches!(tokens.last(), None | Some(&")" | &",")) {
        parts.push(argument(tokens));
    }
    match head {
        Head::Name(_) => Term::label(Term::new(head, []), parts),
        Head::Hole(_) if !parts.is_empty() => Term::label(Term::new(head, []), parts),
        _ => Term::new(head, parts),
    }
}

fn argument(tokens: &mut Vec<&str>) -> Term {
    match tokens.pop().unwrap() {
        "(" => {
            let inner = phrase(tokens);
            tokens.pop();
            inner
        }
        word => Term::new(head(word), []),
    }
}

fn head(word: &str) -> Head {
    let first = word.chars().next().unwrap();
    let lasting = || -> Word { word.to_string().leak() };
    match word {
        _ if word.len() == 1 => Head::Hole(first),
        _ if first.is_lowercase() => Head::Effect(lasting()),
        "Int" | "Bool" | "Unit" | "List" => Head::Type(lasting()),
        _ => Head::Name(lasting()),
    }
}
