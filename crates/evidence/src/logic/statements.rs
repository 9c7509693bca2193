//! The laws and the conditions as claims, one function each. `L` and `M` are labels, and the other
//! unknowns are effects. A proof of a property must have each of its claims among its lemmas.

use super::claim::Claim;
use super::clause::{Atom, Clause, Literal, unknown};
use crate::symbolic::{Pattern, Question, Symbol};
use eacheck_algebra::{Algebra, Condition, Kind, Law, MonoidLaw, Property, Term};

pub fn claims(algebra: &Algebra, property: Property) -> Vec<Claim> {
    match property {
        Property::Law(Law::Unit) => {
            vec![monoid(algebra, MonoidLaw::RightUnit), monoid(algebra, MonoidLaw::LeftUnit)]
        }
        Property::Law(Law::Associativity) => vec![monoid(algebra, MonoidLaw::Associativity)],
        Property::Law(Law::Congruence) => congruence(),
        Property::Law(Law::Substitution) => substitution(),
        Property::Condition(Condition::Nonempty) => vec![nonempty(algebra)],
        Property::Condition(Condition::Preservation) => vec![preservation(algebra)],
        Property::Condition(Condition::Removal) => removal(algebra),
        Property::Condition(Condition::Uniqueness) => vec![uniqueness(algebra)],
    }
}

/// `0`
pub fn empty(algebra: &Algebra) -> Pattern {
    fixed(algebra, &algebra.empty, &[])
}

/// `⌈label⌉`
pub fn single(algebra: &Algebra, label: &Pattern) -> Pattern {
    fixed(algebra, &algebra.single(&Term::any(0)), std::slice::from_ref(label))
}

/// A file can write no function type, so each of its terms is a pattern.
fn fixed(algebra: &Algebra, term: &Term, open: &[Pattern]) -> Pattern {
    Pattern::of(algebra, term, open).unwrap_or(Pattern::Anything)
}

/// `⌈label⌉ ⊙ effect`
pub fn in_front(algebra: &Algebra, label: &Pattern, effect: &Pattern) -> Pattern {
    Pattern::concat(&single(algebra, label), effect)
}

/// The premises that these unknowns are labels, and those effects.
pub fn sorted(labels: &[&str], effects: &[&str]) -> Vec<Literal> {
    let labels = labels.iter().map(|name| Atom::Is(Kind::Lab, unknown(name)));
    let effects = effects.iter().map(|name| Atom::is_effect(&unknown(name)));
    labels.chain(effects).map(|atom| (atom, true)).collect()
}

fn implication(premises: &[Literal], conclusion: Option<Atom>) -> Claim {
    Claim::Clauses(vec![Clause::new(premises, conclusion)])
}

pub fn monoid(algebra: &Algebra, law: MonoidLaw) -> Claim {
    let names = &["a", "b", "c"][..law.variables()];
    let [left, right] = law.sides(&empty(algebra), |place| unknown(names[place]), Pattern::concat);
    implication(&sorted(&[], names), Some(Atom::Equivalent(left, right)))
}

fn congruence() -> Vec<Claim> {
    let [x, c] = ["x", "c"].map(unknown);
    let effects = [Pattern::concat(&x, &c), Pattern::concat(&c, &x)];
    effects.map(|effect| Claim::Respects { premises: sorted(&[], &["c"]), effect }).into()
}

fn substitution() -> Vec<Claim> {
    let [x, a, b] = ["x", "a", "b"].map(unknown);
    let whole = Pattern::concat(&a, &b);
    let premises = [sorted(&[], &["a", "b"]), vec![(Atom::is_effect(&whole), true)]].concat();
    let after = Pattern::concat(&a.substituted(), &b.substituted());
    vec![
        Claim::Respects { premises: Vec::new(), effect: x.substituted() },
        implication(&premises, Some(Atom::Equivalent(after, whole.substituted()))),
    ]
}

/// Never `⌈L⌉ ⊙ a ~ 0`.
fn nonempty(algebra: &Algebra) -> Claim {
    let whole = in_front(algebra, &unknown("L"), &unknown("a"));
    let own = [Atom::is_effect(&whole), Atom::equivalent(&whole, &empty(algebra))];
    implication(&[sorted(&["L"], &["a"]), own.map(|atom| (atom, true)).into()].concat(), None)
}

/// `⌈L⌉ ⊙ a ~ ⌈M⌉ ⊙ b`, where the labels are related by `relation`.
pub fn both_in_front(algebra: &Algebra, relation: &[Literal]) -> Vec<Literal> {
    let [l, m, a, b] = ["L", "M", "a", "b"].map(unknown);
    let [left, right] = [in_front(algebra, &l, &a), in_front(algebra, &m, &b)];
    let own = [Atom::is_effect(&left), Atom::is_effect(&right), Atom::Equivalent(left, right)];
    [&sorted(&["L", "M"], &["a", "b"]), relation, &own.map(|atom| (atom, true))].concat()
}

/// `⌈label⌉ ⊙ w ~ effect`
fn is_rest(algebra: &Algebra, label: &str, effect: &str) -> Literal {
    (Atom::Equivalent(in_front(algebra, &unknown(label), &unknown("w")), unknown(effect)), true)
}

/// If `⌈L⌉ ⊙ a ~ ⌈M⌉ ⊙ b` and not `L <: M`, then `⌈L⌉ ⧀ b`.
fn preservation(algebra: &Algebra) -> Claim {
    let is_below = Question::below(&algebra.language.order, &unknown("L"), &unknown("M"));
    let premises = both_in_front(algebra, &[(Atom::Asked(is_below), false)]);
    Claim::Exists { premises, conclusions: vec![is_rest(algebra, "L", "b")] }
}

/// The condition follows from these three, by induction on the labels in front of `L`.
fn removal(algebra: &Algebra) -> Vec<Claim> {
    let [l, m, a, b, x] = ["L", "M", "a", "b", "x"].map(unknown);
    let labels = |are_same| both_in_front(algebra, &[(Atom::equal(&l, &m), are_same)]);
    let conclusions = vec![is_rest(algebra, "L", "b"), is_rest(algebra, "M", "a")];
    vec![
        Claim::Respects { premises: sorted(&["L"], &[]), effect: in_front(algebra, &l, &x) },
        implication(&labels(true), Some(Atom::Equivalent(a, b))),
        Claim::Exists { premises: labels(false), conclusions },
    ]
}

/// Never `⌈L⌉ ⊙ a ~ ⌈M⌉ ⊙ b` for two different labels of one name.
fn uniqueness(algebra: &Algebra) -> Claim {
    implication(&both_in_front(algebra, &namesakes()), None)
}

/// `L` and `M` are different labels of one name.
pub fn namesakes() -> Vec<Literal> {
    let ([l, m], named) = (["L", "M"].map(unknown), Pattern::rooted(Symbol::Label, 2));
    let same =
        [Atom::equal(&l, &named), Atom::equal(&m, &named), Atom::equal(&l.part(0), &m.part(0))];
    same.into_iter().map(|atom| (atom, true)).chain([(Atom::equal(&l, &m), false)]).collect()
}

/// Not `left ~ right`.
pub fn inequivalent(left: &Pattern, right: &Pattern) -> Claim {
    let premises = [Atom::is_effect(left), Atom::is_effect(right), Atom::equivalent(left, right)];
    implication(&premises.map(|atom| (atom, true)), None)
}

/// Not `part ⧀ whole`.
pub fn no_subeffect(part: &Pattern, whole: &Pattern) -> Claim {
    let joined = Pattern::concat(part, &unknown("a"));
    let effects = [part, &unknown("a"), whole].map(Atom::is_effect);
    let premises = effects.into_iter().chain([Atom::equivalent(&joined, whole)]);
    implication(&premises.map(|atom| (atom, true)).collect::<Vec<_>>(), None)
}

/// Never `one ⊙ a ~ other ⊙ b`, and those two effects.
pub fn apart(one: &Pattern, other: &Pattern) -> (Claim, [Pattern; 2]) {
    let [a, b] = ["a", "b"].map(unknown);
    let [left, right] = [Pattern::concat(one, &a), Pattern::concat(other, &b)];
    let effects = [one, other, &a, &b, &left].map(Atom::is_effect);
    let premises = effects.into_iter().chain([Atom::equivalent(&left, &right)]);
    (implication(&premises.map(|atom| (atom, true)).collect::<Vec<_>>(), None), [left, right])
}
