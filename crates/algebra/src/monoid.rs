//! The monoid laws as rules, for a `concat` that is a constructor.

use crate::algebra::Algebra;
use crate::concat::Concat;
use crate::equation::{Equation, Sort, Variable};
use crate::term::{Head, Term};

/// A rule that every such algebra must be able to derive.
#[derive(Clone, Debug)]
pub struct MonoidLaw {
    /// What to call it in a file.
    pub name: &'static str,
    pub equation: Equation,
}

impl Algebra {
    /// Associativity, the right unit and the left unit. A `concat` that is given by cases has none.
    pub fn monoid_laws(&self) -> Vec<MonoidLaw> {
        let Concat::Constructor(concat) = self.concat else { return vec![] };
        let join = |left: &Term, right: &Term| {
            Term::new(Head::Constructor(concat), [left.clone(), right.clone()])
        };
        let mut blank =
            Equation { left: Term::any(0), right: Term::any(0), guards: vec![], variables: vec![] };
        let [a, b, c] = [(); 3].map(|()| Term::any(self.add_variable(&mut blank, Sort::Effect)));
        let law = |name, left, right, count: usize| {
            let variables = blank.variables[..count].to_vec();
            MonoidLaw { name, equation: Equation { left, right, guards: vec![], variables } }
        };
        vec![
            law("associative", join(&join(&a, &b), &c), join(&a, &join(&b, &c)), 3),
            law("right-unit", join(&a, &self.empty), a.clone(), 1),
            law("left-unit", join(&self.empty, &a), a, 1),
        ]
    }

    /// Whether `rule` says just what a monoid law says, so that the algebra cannot give it up.
    pub fn is_monoid_law(&self, rule: &Equation) -> bool {
        self.monoid_laws().iter().any(|MonoidLaw { equation: law, .. }| {
            (rule.relates(&law.left, &law.right) || rule.relates(&law.right, &law.left))
                && law.rewrites(&rule.left, &rule.right)
        })
    }

    /// Gives `rule` one more variable, under a name that is free, and returns its number.
    pub fn add_variable(&self, rule: &mut Equation, sort: Sort) -> usize {
        let letters = match sort {
            Sort::Effect => "abc",
            Sort::Label => "LMN",
            Sort::Name => "lmn",
            Sort::Arguments => "STU",
            Sort::Own(_) => "pq",
        };
        let mut names = (0..).flat_map(|primes| {
            letters.chars().map(move |letter| format!("{letter}{}", "'".repeat(primes)))
        });
        let is_free = |name: &String| {
            !self.declares(name) && rule.variables.iter().all(|other| *other.name != **name)
        };
        let name = names.find(is_free).unwrap_or_default();
        rule.variables.push(Variable { name: name.into(), sort });
        rule.variables.len() - 1
    }
}
