//! What each law and condition says about given effects.

use crate::{Refusal, read_concrete, require};
use eacheck_algebra::{Algebra, Condition, Kind, Law, MonoidLaw, Property, Term};
use serde::{Deserialize, Serialize};

/// Values for the variables in the statement of a property.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Witness {
    /// `0 ⊙ a` is not `a`.
    LeftUnit {
        a: String,
    },
    /// `a ⊙ 0` is not `a`.
    RightUnit {
        a: String,
    },
    Associativity {
        a: String,
        b: String,
        c: String,
    },
    /// `a ~ b`, but `a ⊙ c` is not `b ⊙ c`.
    LeftCongruence {
        a: String,
        b: String,
        c: String,
    },
    /// `a ~ b`, but `c ⊙ a` is not `c ⊙ b`.
    RightCongruence {
        a: String,
        b: String,
        c: String,
    },
    /// `a ~ b`, but not with `value` for `variable`.
    SubstitutedEquivalence {
        a: String,
        b: String,
        variable: String,
        value: String,
    },
    /// Putting `value` for `variable` before `a ⊙ b` is not the same as after.
    SubstitutedConcatenation {
        a: String,
        b: String,
        variable: String,
        value: String,
    },
    /// `⌈label⌉ ⊙ rest ~ 0`
    Nonempty {
        label: String,
        rest: String,
    },
    /// `⌈label⌉ ⊙ rest ~ effect ~ ⌈other⌉ ⊙ residual`, but neither `⌈label⌉ ⧀ residual` nor `label <: other`.
    Preservation {
        label: String,
        other: String,
        effect: String,
        rest: String,
        residual: String,
    },
    /// `⌈label⌉ ⊙ e1 ~ before ⊙ ⌈label⌉ ⊙ e2`, but not `e1 ~ before ⊙ e2`.
    Removal {
        label: String,
        before: Vec<String>,
        e1: String,
        e2: String,
    },
    /// `⌈label⌉ ⊙ rest ~ effect ~ ⌈other⌉ ⊙ other_rest`, and the labels share their name.
    Uniqueness {
        label: String,
        other: String,
        effect: String,
        rest: String,
        other_rest: String,
    },
}

/// What a property asks for.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "relation", rename_all = "lowercase")]
pub enum Conclusion<T> {
    Equivalent {
        left: T,
        right: T,
    },
    Subeffect {
        part: T,
        whole: T,
    },
    /// That a concatenation gives this effect, when in fact it is undefined.
    Defined {
        expected: T,
    },
}

impl<T> Conclusion<T> {
    pub fn map<U>(&self, change: impl Fn(&T) -> U) -> Conclusion<U> {
        match self {
            Conclusion::Equivalent { left, right } => {
                Conclusion::Equivalent { left: change(left), right: change(right) }
            }
            Conclusion::Subeffect { part, whole } => {
                Conclusion::Subeffect { part: change(part), whole: change(whole) }
            }
            Conclusion::Defined { expected } => Conclusion::Defined { expected: change(expected) },
        }
    }

    pub fn effects(&self) -> Vec<&T> {
        match self {
            Conclusion::Equivalent { left, right } => vec![left, right],
            Conclusion::Subeffect { part, whole } => vec![part, whole],
            Conclusion::Defined { expected } => vec![expected],
        }
    }
}

impl Conclusion<Term> {
    /// That two results are equivalent or both undefined. `None` if both are undefined.
    pub fn agreement(left: Option<Term>, right: Option<Term>) -> Option<Conclusion<Term>> {
        match (left, right) {
            (Some(left), Some(right)) => Some(Conclusion::Equivalent { left, right }),
            (left, right) => left.or(right).map(|expected| Conclusion::Defined { expected }),
        }
    }
}

/// An instance of a property: these equivalences imply that conclusion.
#[derive(Clone, Debug)]
pub struct Claims {
    pub premises: Vec<(Term, Term)>,
    pub conclusion: Option<Conclusion<Term>>,
}

impl Witness {
    pub fn property(&self) -> Property {
        use Witness::*;
        match self {
            LeftUnit { .. } | RightUnit { .. } => Property::Law(Law::Unit),
            Associativity { .. } => Property::Law(Law::Associativity),
            LeftCongruence { .. } | RightCongruence { .. } => Property::Law(Law::Congruence),
            SubstitutedEquivalence { .. } | SubstitutedConcatenation { .. } => {
                Property::Law(Law::Substitution)
            }
            Nonempty { .. } => Property::Condition(Condition::Nonempty),
            Preservation { .. } => Property::Condition(Condition::Preservation),
            Removal { .. } => Property::Condition(Condition::Removal),
            Uniqueness { .. } => Property::Condition(Condition::Uniqueness),
        }
    }

    /// The property, read at these values.
    pub fn claims(&self, algebra: &Algebra) -> Result<Claims, Refusal> {
        let statements = Statements(algebra);
        match self {
            Witness::LeftUnit { a } => statements.monoid(MonoidLaw::LeftUnit, [a]),
            Witness::RightUnit { a } => statements.monoid(MonoidLaw::RightUnit, [a]),
            Witness::Associativity { a, b, c } => {
                statements.monoid(MonoidLaw::Associativity, [a, b, c])
            }
            Witness::LeftCongruence { a, b, c } => statements.congruence([a, b, c], Term::call),
            Witness::RightCongruence { a, b, c } => {
                statements.congruence([a, b, c], |a, c| Term::call(c, a))
            }
            Witness::SubstitutedEquivalence { a, b, variable, value } => {
                statements.substituted_equivalence([a, b], variable, value)
            }
            Witness::SubstitutedConcatenation { a, b, variable, value } => {
                statements.substituted_concatenation([a, b], variable, value)
            }
            Witness::Nonempty { label, rest } => statements.nonempty(label, rest),
            Witness::Preservation { label, other, effect, rest, residual } => {
                statements.preservation([label, other], effect, [rest, residual])
            }
            Witness::Removal { label, before, e1, e2 } => {
                statements.removal(label, before, [e1, e2])
            }
            Witness::Uniqueness { label, other, effect, rest, other_rest } => {
                statements.uniqueness([label, other], effect, [rest, other_rest])
            }
        }
    }
}

/// The laws and conditions, one function each.
struct Statements<'a>(&'a Algebra);

impl Statements<'_> {
    fn monoid<const N: usize>(
        &self,
        law: MonoidLaw,
        effects: [&String; N],
    ) -> Result<Claims, Refusal> {
        let [left, right] = self.0.monoid_sides(law, &self.effects(effects)?);
        self.agree(vec![], &left, &right)
    }

    fn congruence(
        &self,
        effects: [&String; 3],
        concat: impl Fn(&Term, &Term) -> Term,
    ) -> Result<Claims, Refusal> {
        let [a, b, c] = self.effects(effects)?;
        self.agree(vec![(a.clone(), b.clone())], &concat(&a, &c), &concat(&b, &c))
    }

    fn substituted_equivalence(
        &self,
        effects: [&String; 2],
        variable: &str,
        value: &str,
    ) -> Result<Claims, Refusal> {
        let ([a, b], substitute) = (self.effects(effects)?, self.substitution(variable, value)?);
        self.agree(vec![(a.clone(), b.clone())], &substitute(&a), &substitute(&b))
    }

    fn substituted_concatenation(
        &self,
        effects: [&String; 2],
        variable: &str,
        value: &str,
    ) -> Result<Claims, Refusal> {
        let ([a, b], substitute) = (self.effects(effects)?, self.substitution(variable, value)?);
        let whole = self.defined(&[a.clone(), b.clone()])?;
        self.agree(vec![], &substitute(&whole), &Term::call(&substitute(&a), &substitute(&b)))
    }

    fn nonempty(&self, label: &str, rest: &String) -> Result<Claims, Refusal> {
        let [rest] = self.effects([rest])?;
        let premise = (self.defined(&[self.single(label)?, rest])?, self.0.empty.clone());
        Ok(Claims { premises: vec![premise], conclusion: None })
    }

    fn preservation(
        &self,
        labels: [&String; 2],
        effect: &String,
        rests: [&String; 2],
    ) -> Result<Claims, Refusal> {
        let ([whole], part) = (self.effects([rests[1]])?, self.single(labels[0])?);
        let is_caught =
            self.0.scope.sublabels.is_below(&self.label(labels[0])?, &self.label(labels[1])?);
        let premises = self.both_below(labels, effect, rests)?;
        require(!is_caught, || format!("a handler for {} catches {}", labels[1], labels[0]))?;
        Ok(Claims { premises, conclusion: Some(Conclusion::Subeffect { part, whole }) })
    }

    fn removal(
        &self,
        label: &str,
        before: &[String],
        effects: [&String; 2],
    ) -> Result<Claims, Refusal> {
        let ([e1, e2], single) = (self.effects(effects)?, self.single(label)?);
        let before: Vec<Term> =
            before.iter().map(|label| self.single(label)).collect::<Result<_, _>>()?;
        require(!before.contains(&single), || format!("{label} is among the labels before it"))?;
        let left = self.defined(&[single.clone(), e1.clone()])?;
        let right = self.defined(&[&before[..], &[single, e2.clone()]].concat())?;
        let without = self.0.concat_all(&[before, vec![e2]].concat())?;
        Ok(Claims {
            premises: vec![(left, right)],
            conclusion: Conclusion::agreement(Some(e1), without),
        })
    }

    fn uniqueness(
        &self,
        labels: [&String; 2],
        effect: &String,
        rests: [&String; 2],
    ) -> Result<Claims, Refusal> {
        let (one, other) = (self.label(labels[0])?, self.label(labels[1])?);
        require(one.head == other.head, || "the two labels have different names".into())?;
        Ok(Claims { premises: self.both_below(labels, effect, rests)?, conclusion: None })
    }

    /// That `effect` has each of two different labels in front of its rest.
    fn both_below(
        &self,
        labels: [&String; 2],
        effect: &String,
        rests: [&String; 2],
    ) -> Result<Vec<(Term, Term)>, Refusal> {
        require(self.label(labels[0])? != self.label(labels[1])?, || {
            "the two labels are the same".into()
        })?;
        let [effect] = self.effects([effect])?;
        let premise = |(label, rest): (&String, Term)| {
            Ok((self.defined(&[self.single(label)?, rest])?, effect.clone()))
        };
        labels.into_iter().zip(self.effects(rests)?).map(premise).collect()
    }

    fn agree(
        &self,
        premises: Vec<(Term, Term)>,
        left: &Term,
        right: &Term,
    ) -> Result<Claims, Refusal> {
        let conclusion = Conclusion::agreement(self.0.reduce(left)?, self.0.reduce(right)?);
        require(conclusion.is_some(), || "both sides are undefined, as the law allows".into())?;
        Ok(Claims { premises, conclusion })
    }

    fn defined(&self, effects: &[Term]) -> Result<Term, Refusal> {
        self.0.concat_all(effects)?.ok_or_else(|| Refusal("a premise is undefined".into()))
    }

    fn substitution(
        &self,
        variable: &str,
        value: &str,
    ) -> Result<impl Fn(&Term) -> Term + use<>, Refusal> {
        let kind = self
            .0
            .notation
            .kind_of_variable(variable)
            .ok_or_else(|| Refusal(format!("{variable} is no variable")))?;
        let (variable, value) =
            (read_concrete(self.0, variable, kind)?, read_concrete(self.0, value, kind)?);
        require(variable.is_variable(), || "only a variable can be substituted".into())?;
        Ok(move |term: &Term| term.substitute(&variable, &value))
    }

    fn effects<const N: usize>(&self, texts: [&String; N]) -> Result<[Term; N], Refusal> {
        let effects: Vec<Term> = texts
            .iter()
            .map(|text| read_concrete(self.0, text, Kind::Eff))
            .collect::<Result<_, _>>()?;
        Ok(std::array::from_fn(|index| effects[index].clone()))
    }

    fn label(&self, text: &str) -> Result<Term, Refusal> {
        read_concrete(self.0, text, Kind::Lab)
    }

    fn single(&self, text: &str) -> Result<Term, Refusal> {
        Ok(self.0.single(&self.label(text)?))
    }
}
