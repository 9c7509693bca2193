//! What can be said of patterns.

use crate::symbolic::{Pattern, Patterns, Question, Values};
use eacheck_algebra::{Algebra, Equation, Kind, Name, Sort};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Atom {
    /// The value is one that the language has, of this kind. For a call, that is to be defined.
    Is(Kind, Pattern),
    /// The two are equivalent effects, or they are the same value, as two undefined ones are.
    Equivalent(Pattern, Pattern),
    #[serde(untagged)]
    Asked(Question),
}

/// An atom, and whether it is said to be true.
pub type Literal = (Atom, bool);

/// One of these is true, whatever the unknowns are. A premise is a literal with its truth reversed.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Clause(pub Vec<Literal>);

impl Atom {
    pub fn equal(left: &Pattern, right: &Pattern) -> Atom {
        Atom::Asked(Question::Equal(left.clone(), right.clone()))
    }

    pub fn equivalent(left: &Pattern, right: &Pattern) -> Atom {
        Atom::Equivalent(left.clone(), right.clone())
    }

    pub fn is_effect(effect: &Pattern) -> Atom {
        Atom::Is(Kind::Eff, effect.clone())
    }

    pub fn sides(&self) -> Vec<&Pattern> {
        match self {
            Atom::Is(_, value) => vec![value],
            Atom::Equivalent(left, right) => vec![left, right],
            Atom::Asked(question) => question.sides().into(),
        }
    }

    pub fn map(&self, mut change: impl FnMut(&Pattern) -> Pattern) -> Atom {
        match self {
            Atom::Is(kind, value) => Atom::Is(*kind, change(value)),
            Atom::Equivalent(left, right) => Atom::Equivalent(change(left), change(right)),
            Atom::Asked(question) => Atom::Asked(question.map(change)),
        }
    }

    pub fn at(&self, values: &Values) -> Atom {
        self.map(|side| side.at(values))
    }

    /// Whether `Anything` stands only where it has a meaning: outside calls, on the right of an equation.
    pub(super) fn is_meaningful(&self) -> bool {
        match self {
            Atom::Asked(Question::Equal(value, form)) => {
                let is_leaf = |part: &&Pattern| matches!(part, Pattern::Call(..));
                is_value(value) && form.parts().filter(is_leaf).all(is_value)
            }
            _ => self.sides().into_iter().all(is_value),
        }
    }
}

pub(super) fn is_value(pattern: &Pattern) -> bool {
    pattern.mentions().all(|part| *part != Pattern::Anything)
}

/// Whether a name differs from all that the kernel itself brings into a goal.
pub(super) fn is_parameter(name: &Name) -> bool {
    !name.contains('.') && !["x", "y"].contains(&&**name)
}

impl Clause {
    /// If all `premises` are true, so is one of the `conclusions`.
    pub fn new(premises: &[Literal], conclusions: impl IntoIterator<Item = Atom>) -> Clause {
        let denied = premises.iter().map(|(atom, truth)| (atom.clone(), !truth));
        Clause(denied.chain(conclusions.into_iter().map(|atom| (atom, true))).collect())
    }

    pub fn at(&self, values: &Values) -> Clause {
        Clause(self.0.iter().map(|(atom, truth)| (atom.at(values), *truth)).collect())
    }

    /// What is true if the clause is false.
    pub fn denial(&self) -> Vec<Literal> {
        self.0.iter().map(|(atom, truth)| (atom.clone(), !truth)).collect()
    }

    pub fn patterns(&self) -> impl Iterator<Item = &Pattern> {
        self.0.iter().flat_map(|(atom, _)| atom.sides())
    }
}

pub fn unknown(name: &str) -> Pattern {
    Pattern::unknown(name)
}

pub fn values<const N: usize>(pairs: [(&str, &Pattern); N]) -> Values {
    pairs.into_iter().map(|(name, value)| (name.into(), value.clone())).collect()
}

/// A rule with the unknown `rule.a` for its variable `a`.
pub fn rule_patterns<'a>(algebra: &'a Algebra, equation: &'a Equation) -> Patterns<'a> {
    let variables = equation.variables.iter().map(|it| unknown(&format!("rule.{}", it.name)));
    Patterns { algebra, equation, variables: variables.collect() }
}

/// When the two sides of a rule are an instance of it, and those sides.
pub fn rule_instance(algebra: &Algebra, rule: &Equation) -> (Vec<Literal>, [Pattern; 2]) {
    let patterns = rule_patterns(algebra, rule);
    let sides = [&rule.left, &rule.right].map(|side| patterns.value(side));
    let in_language = sides.iter().map(|side| (Atom::is_effect(side), true));
    (in_language.chain(conditions(&patterns)).collect(), sides)
}

/// The two sides of each instance of the rule are equivalent.
pub fn rule_clause(algebra: &Algebra, rule: &Equation) -> Clause {
    let (premises, [left, right]) = rule_instance(algebra, rule);
    Clause::new(&premises, [Atom::Equivalent(left, right)])
}

/// What an equation asks of its variables: their kinds, and its guards.
pub(super) fn conditions(patterns: &Patterns) -> Vec<Literal> {
    let sorts = patterns.equation.variables.iter().map(|variable| variable.sort);
    let kinded = sorts.zip(&patterns.variables);
    let kinded = kinded.filter(|(sort, _)| !matches!(sort, Sort::Name | Sort::Arguments));
    let kinds = kinded.map(|(sort, value)| (Atom::Is(sort.kind(), value.clone()), true));
    let guards = patterns.equation.guards.iter().map(|guard| patterns.guard(guard));
    kinds.chain(guards.map(|(question, answer)| (Atom::Asked(question), answer))).collect()
}
