//! The monoid laws. They are stated here alone, for whatever stands for effects and for `⊙`.

use crate::algebra::{Algebra, Concat};
use crate::terms::equation::{Equation, Sort, Variable};
use crate::terms::term::{Head, Term};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum MonoidLaw {
    Associativity,
    RightUnit,
    LeftUnit,
}

impl MonoidLaw {
    pub const ALL: [MonoidLaw; 3] =
        [MonoidLaw::Associativity, MonoidLaw::RightUnit, MonoidLaw::LeftUnit];

    /// What to call it as a rule of a file.
    pub fn rule_name(self) -> &'static str {
        match self {
            MonoidLaw::Associativity => "associative",
            MonoidLaw::RightUnit => "right-unit",
            MonoidLaw::LeftUnit => "left-unit",
        }
    }

    pub fn variables(self) -> usize {
        if self == MonoidLaw::Associativity { 3 } else { 1 }
    }

    /// Its two sides, with `effect(i)` for each of its variables.
    pub fn sides<T>(
        self,
        empty: &T,
        effect: impl Fn(usize) -> T,
        join: impl Fn(&T, &T) -> T,
    ) -> [T; 2] {
        let a = effect(0);
        match self {
            MonoidLaw::Associativity => {
                let (b, c) = (effect(1), effect(2));
                [join(&join(&a, &b), &c), join(&a, &join(&b, &c))]
            }
            MonoidLaw::RightUnit => [join(&a, empty), a],
            MonoidLaw::LeftUnit => [join(empty, &a), a],
        }
    }
}

impl Algebra {
    /// The two sides of `law` at these effects, as calls of `concat`.
    pub fn monoid_sides(&self, law: MonoidLaw, effects: &[Term]) -> [Term; 2] {
        law.sides(&self.empty, |index| effects[index].clone(), Term::call)
    }

    /// `law` as a rule, which it can be only if `concat` is a constructor.
    pub fn monoid_rule(&self, law: MonoidLaw) -> Option<Equation> {
        let Concat::Constructor(concat) = self.concat else { return None };
        let join = |left: &Term, right: &Term| {
            Term::new(Head::Constructor(concat), [left.clone(), right.clone()])
        };
        let [left, right] = law.sides(&self.empty, Term::any, join);
        let mut rule = Equation { left, right, guards: vec![], variables: vec![] };
        for _ in 0..law.variables() {
            self.add_variable(&mut rule, Sort::Effect);
        }
        Some(rule)
    }

    /// Whether `rule` says just what a monoid law says, so that the algebra cannot give it up.
    pub fn is_monoid_law(&self, rule: &Equation) -> bool {
        MonoidLaw::ALL.into_iter().filter_map(|law| self.monoid_rule(law)).any(|law| {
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
