//! Patterns in the user's notation, for a reader.

use crate::logic::{Atom, Literal, argument, rest_of_argument};
use crate::symbolic::{Cases, Function, Label, Pattern, Question, Symbol, Values};
use eacheck_algebra::{Algebra, Head, Kind, Term, listed};
use itertools::Itertools;

/// What stands between an effect and the case that is meant.
pub const CASE: &str = " with ";

pub fn pattern(algebra: &Algebra, pattern: &Pattern) -> String {
    algebra.show(&term(algebra, pattern))
}

fn term(algebra: &Algebra, value: &Pattern) -> Term {
    let word = |text: String| Term::leaf(Head::Variable(Kind::Typ, text.into()));
    let inner = |node: &Pattern| node.inner().iter().map(|part| term(algebra, part)).collect_vec();
    if let Some(Label { name, arguments }) = Label::of(value) {
        let is_list = arguments.root().is_some();
        let arguments = if is_list { inner(&arguments) } else { vec![term(algebra, &arguments)] };
        return Term::new(Head::Label(pattern(algebra, &name).into()), arguments);
    }
    let index = |name: &str| algebra.notation.names().position(|other| other == name);
    match value {
        Pattern::Unknown(name) => word(name.to_string()),
        Pattern::Anything => word("_".into()),
        Pattern::Call(function, arguments) => word(call(algebra, *function, arguments)),
        Pattern::Node(Symbol::Constructor(name), parts) => {
            let index = index(name).filter(|&it| algebra.notation.kinds(it).len() == parts.len());
            Term::new(index.map_or(Head::Type(name.clone()), Head::Constructor), inner(value))
        }
        Pattern::Node(Symbol::Name(name) | Symbol::Type(name) | Symbol::Constant(name), _) => {
            Term::new(Head::Type(name.clone()), inner(value))
        }
        Pattern::Node(Symbol::Variable, parts) => match parts.last().and_then(Pattern::root) {
            Some(Symbol::Name(name)) => word(name.to_string()),
            _ => word("a variable".into()),
        },
        Pattern::Node(Symbol::Undefined, _) => word("undefined".into()),
        Pattern::Node(_, parts) => {
            word(format!("[{}]", parts.iter().map(|it| pattern(algebra, it)).join(", ")))
        }
    }
}

fn call(algebra: &Algebra, function: Function, arguments: &[Pattern]) -> String {
    let mut shown = arguments.iter().map(|argument| pattern(algebra, argument));
    match (function, arguments) {
        (Function::Part(place), [Pattern::Call(Function::Part(_), whole)]) => {
            format!("part {} of {}", place + 1, call(algebra, Function::Part(1), whole))
        }
        (Function::Part(0), _) => format!("name({})", shown.join(", ")),
        (Function::Part(_), _) => format!("arguments({})", shown.join(", ")),
        (Function::Only, _) => shown.join(", "),
        (Function::Concat, _) => format!("({})", shown.join(" ⊙ ")),
        (Function::Substituted, _) => format!("σ({})", shown.join(", ")),
        (Function::State(_), _) => format!("state({})", shown.next_back().unwrap_or_default()),
        (Function::Rest(_), _) => format!("δ({})", shown.next_back().unwrap_or_default()),
    }
}

/// The answers among `literals` that no others imply at sight, to follow what they are about.
pub fn case(algebra: &Algebra, literals: &[Literal]) -> String {
    let answer = |(atom, truth): &Literal| {
        let Atom::Asked(question) = atom else { return None };
        let [left, right] = question.sides().map(|side| pattern(algebra, side));
        let is_named = *question.sides()[1] == Pattern::rooted(Symbol::Label, 2);
        Some(match (question, truth) {
            (_, true) if is_named => format!("{left} no variable"),
            (_, false) if is_named => format!("{left} a variable"),
            (Question::Equal(..), true) => format!("{left} = {right}"),
            (Question::Equal(..), false) => format!("{left} ≠ {right}"),
            (Question::Below(..), true) => format!("{left} <: {right}"),
            (Question::Below(..), false) => format!("not {left} <: {right}"),
        })
    };
    let answers = literals.iter().filter_map(answer).unique().collect_vec();
    if answers.is_empty() { String::new() } else { format!("{CASE}{}", listed(answers)) }
}

/// One entry of a model's table.
pub struct Row<'m> {
    /// The constructor on `ε1`, `ε2`, … and on `M1`, `X1` and the like, with the case that the entry is for.
    pub effect: String,
    pub entry: &'m crate::logic::Entry,
    /// The names in `effect` for the unknowns of the table.
    pub names: Values,
    pub is_concat: bool,
}

pub fn rows<'m>(algebra: &Algebra, model: &'m crate::logic::Model) -> Vec<Row<'m>> {
    let mut all = Vec::new();
    let mut add = |effect: &Pattern, names: Values, table: &'m Cases<_>, is_concat| {
        for (answers, entry) in table.paths() {
            let answers =
                answers.into_iter().map(|(it, truth)| (Atom::Asked(it.clone()).at(&names), truth));
            let effect = pattern(algebra, effect) + &case(algebra, &answers.collect_vec());
            all.push(Row { effect, entry, names: names.clone(), is_concat });
        }
    };
    for (index, name) in algebra.notation.names().enumerate() {
        let (mut names, mut arguments, mut effects) = (Values::new(), Vec::new(), 1..);
        for (place, kind) in algebra.notation.kinds(index).iter().enumerate() {
            let name = match kind {
                Kind::Eff => format!("ε{}", effects.next().unwrap_or_default()),
                Kind::Lab => format!("M{}", place + 1),
                _ => format!("X{}", place + 1),
            };
            names.insert(rest_of_argument(place), Pattern::unknown(&format!("δ({name})")));
            names.insert(argument(place), Pattern::unknown(&name));
            arguments.push(Pattern::unknown(&name));
        }
        let effect = Pattern::node(Symbol::constructor(algebra, index), arguments);
        let is_concat = !algebra.operators().contains(&index);
        model
            .tables
            .get(name)
            .into_iter()
            .for_each(|table| add(&effect, names.clone(), table, is_concat));
    }
    if algebra.language.has_variables(Kind::Eff) {
        let variable = Pattern::unknown("ρ");
        add(&variable, Values::from([(argument(1), variable.clone())]), &model.variables, false);
    }
    all
}
