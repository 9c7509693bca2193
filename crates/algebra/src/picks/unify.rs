//! Instances of rules that a substitution breaks. A guard `x != y` fails under a unifier of its two sides.

use super::stop::Stop;
use crate::algebra::Algebra;
use crate::instances::instance::Instance;
use crate::labels::scope::Universe;
use crate::terms::equation::{Binding, Equation, Guard};
use crate::terms::kind::Kind;
use crate::terms::term::{Head, Term};
use itertools::Itertools;

/// How many ways to fill one rule are tried, and how many broken instances are kept of it.
const ATTEMPTS: usize = 2_000_000;
const KEPT: usize = 5_000;
/// How many labels with variables in them there may be.
const LABELS: usize = 200;

/// An instance of a rule that is none once each value is put for its variable.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Broken {
    pub before: Instance,
    /// The value for an effect variable may be the unknown effect `Any(before.variables)`.
    pub substitution: Vec<(Term, Term)>,
}

impl Broken {
    pub fn after(&self) -> [Term; 2] {
        [&self.before.left, &self.before.right].map(|side| substituted(side, &self.substitution))
    }
}

impl Algebra {
    /// The scope's labels and those that the rules spell out, also with variables in them.
    pub fn open_universe(&self) -> Universe {
        let mut universe = self.wide_universe();
        let count = self.equations().map(|it| it.fragile_variables().len()).fold(2, usize::max);
        let written = self.equations().flat_map(|equation| {
            let parts = equation.terms().flat_map(Term::subterms);
            let named = parts.filter(|it| matches!(it.head, Head::Label(_) | Head::Type(_)));
            named
                .cartesian_product(1..=count)
                .map(|(form, first)| with_variables(equation, form, first))
        });
        let listed = universe
            .labels
            .iter()
            .filter(|label| !label.args.is_empty())
            .cartesian_product(1..=count);
        let listed = listed.flat_map(|(label, first)| generalised(label, first)).collect_vec();
        let variables = self.language.polymorphic.iter().cartesian_product(1..=count);
        let mut open = variables
            .map(|(&kind, number)| Term::variable(kind, number))
            .chain(listed)
            .chain(written)
            .collect_vec();
        if self.equations().flat_map(|it| &it.guards).any(|it| matches!(it, Guard::NotVariable(_)))
        {
            open.extend(open.clone().iter().map(|term| self.one_level_deeper(term)));
        }
        for term in open.iter().filter(|term| self.language.has(term) && self.can_write(term)) {
            if universe.labels.len() < LABELS && !universe.clashes_with(term) {
                universe.admit(term);
            }
        }
        universe
    }

    /// `term` with something that is no variable around each of its variables.
    fn one_level_deeper(&self, term: &Term) -> Term {
        let carrier = self.scope.labels.iter().find(|label| !label.args.is_empty());
        let label = |number| {
            let carried =
                carrier.map(|label| label.map(|argument| Term::variable(argument.kind(), number)));
            carried.filter(|label| self.language.has(label))
        };
        term.replace(&mut |part| {
            let number = (1..=LABELS)
                .find(|&it| part.is_variable() && *part == Term::variable(part.kind(), it))?;
            match part.kind() {
                Kind::Typ => Some(Term::new(Head::Type("List".into()), [part.clone()])),
                Kind::Lab => label(number),
                Kind::Eff => self.concat(&self.single(self.scope.labels.first()?), part).ok()?,
                Kind::Own(_) => None,
            }
        })
    }

    /// Some instances of `rule` over `universe`, each with a substitution that makes one of its guards false.
    pub fn broken_instances(&self, rule: &Equation, universe: &Universe) -> Vec<Broken> {
        let mut found = Vec::new();
        if rule.fragile_variables().is_empty() {
            return found;
        }
        // What was found before the attempts ran out is broken all the same.
        _ = self.each_binding(rule, universe, &mut { ATTEMPTS }, &mut |binding| {
            let before = Instance::of(rule, binding);
            for substitution in
                rule.guards.iter().flat_map(|it| self.breaking(it, binding, before.variables))
            {
                let broken = Broken { before: before.clone(), substitution };
                let [left, right] = broken.after();
                let is_in_language = self.language.has(&left) && self.language.has(&right);
                if left != right && !rule.relates(&left, &right) && is_in_language {
                    found.push(broken);
                }
            }
            if found.len() < KEPT { Ok(()) } else { Err(Stop::Found) }
        });
        found.into_iter().unique().collect()
    }

    fn breaking(
        &self,
        guard: &Guard,
        binding: &Binding,
        unknowns: usize,
    ) -> Vec<Vec<(Term, Term)>> {
        let by_values = |term: Term| -> Vec<Vec<(Term, Term)>> {
            let values = |variable: &Term| {
                let any = (variable.kind() == Kind::Eff).then(|| Term::any(unknowns));
                // In a closed scope, only a part of a listed label may give one that is listed.
                let listed = self.scope.labels.iter().filter(|_| self.scope.is_closed);
                let parts =
                    listed.flat_map(Term::subterms).filter(|it| it.kind() == variable.kind());
                let closed = self.closed_values(variable.kind()).into_iter().chain(parts.cloned());
                any.into_iter().chain(closed).unique().collect_vec()
            };
            let each = |variable: Term| {
                values(&variable).into_iter().map(move |it| vec![(variable.clone(), it)])
            };
            term.variables().into_iter().flat_map(each).collect()
        };
        match guard {
            Guard::Different(left, right) => {
                unifier(&binding.apply(left), &binding.apply(right)).into_iter().collect()
            }
            Guard::Sublabel { left, right, is_negated: true, .. } => {
                let [lower, upper] = [left, right].map(|side| binding.apply(side));
                let renamed = if lower.is_variable() || upper.is_variable() {
                    lower.clone()
                } else {
                    Term { head: upper.head.clone(), ..lower.clone() }
                };
                unifier(&renamed, &upper)
                    .into_iter()
                    .chain(by_values(Term::call(&lower, &upper)))
                    .collect()
            }
            Guard::Variable(index) => by_values(binding.apply(&Term::any(*index))),
            _ => Vec::new(),
        }
    }
}

/// `form` with a variable of the language for each of its own, numbered from `first`.
fn with_variables(equation: &Equation, form: &Term, first: usize) -> Term {
    let own = form.pattern_variables().unique().collect_vec();
    form.replace(&mut |part| {
        let Head::Any(index) = part.head else { return None };
        Some(Term::variable(
            equation.variables[index].sort.kind(),
            first + own.iter().position(|&it| it == index)?,
        ))
    })
}

/// `label` with a variable for each of its arguments, and with one for each single part of them.
fn generalised(label: &Term, first: usize) -> Vec<Term> {
    let mut numbers = first..;
    let all =
        label.map(|argument| Term::variable(argument.kind(), numbers.next().unwrap_or(first)));
    let each = label
        .subterms()
        .skip(1)
        .map(|part| label.substitute(part, &Term::variable(part.kind(), first)));
    [all].into_iter().chain(each).collect()
}

fn substituted(term: &Term, substitution: &[(Term, Term)]) -> Term {
    substitution
        .iter()
        .fold(term.clone(), |term, (variable, value)| term.substitute(variable, value))
}

/// The most general substitution that makes the two the same, one variable after the other.
fn unifier(one: &Term, other: &Term) -> Option<Vec<(Term, Term)>> {
    let (mut substitution, mut waiting) = (Vec::new(), vec![(one.clone(), other.clone())]);
    while let Some((one, other)) = waiting.pop() {
        let [one, other] = [one, other].map(|side| substituted(&side, &substitution));
        let [one, other] = if one.is_variable() { [one, other] } else { [other, one] };
        if one == other {
            continue;
        } else if one.is_variable() && one.kind() == other.kind() && !other.contains(&one) {
            substitution.push((one, other));
        } else if one.head == other.head && one.args.len() == other.args.len() {
            waiting.extend(one.args.iter().cloned().zip(other.args.iter().cloned()));
        } else {
            return None;
        }
    }
    Some(substitution)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::toy::rows_in;

    #[test]
    fn a_unifier_makes_two_labels_the_same_or_there_is_none() {
        let algebra = rows_in("", "labels = ['Pair Int Int']");
        let unified = |one: &str, other: &str| {
            let [one, other] = [one, other].map(|text| algebra.read(text, Kind::Lab).unwrap());
            unifier(&one, &other).map(|found| algebra.show(&substituted(&one, &found)))
        };
        assert_eq!(unified("Pair τ1 (List τ1)", "Pair Int τ2").unwrap(), "Pair Int (List Int)");
        assert_eq!(unified("Pair τ1 τ1", "Pair Int Bool"), None);
        assert_eq!(unified("Pair τ1 Int", "Pair (List τ1) Int"), None);
    }
}
