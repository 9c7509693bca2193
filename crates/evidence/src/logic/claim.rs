//! What a lemma says, and the goals that it leaves.

use super::clause::{Atom, Clause, Literal, is_parameter, rule_instance, unknown, values};
use super::model::argument;
use crate::symbolic::{Pattern, Symbol};
use crate::{Refusal, require};
use eacheck_algebra::{Algebra, Kind, Name};
use itertools::Itertools;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase", deny_unknown_fields)]
pub enum Claim {
    /// Each is true. They are proved by one induction, so each may use the others.
    Clauses(Vec<Clause>),
    /// Where the premises are true, equivalent effects for `x` make `effect` equivalent.
    Respects { premises: Vec<Literal>, effect: Pattern },
    /// Where the premises are true, some value for `w` makes all the conclusions true.
    Exists { premises: Vec<Literal>, conclusions: Vec<Literal> },
}

/// Clauses to prove, for any values of the `fixed` unknowns of which the `given` clauses are true.
#[derive(Clone, Debug, Default)]
pub struct Goal {
    pub about: String,
    pub clauses: Vec<Clause>,
    pub given: Vec<Clause>,
    pub fixed: Vec<Name>,
}

impl Claim {
    /// What later lemmas may use.
    pub fn clauses(&self) -> Vec<Clause> {
        match self {
            Claim::Clauses(clauses) => clauses.clone(),
            Claim::Respects { premises, effect } => vec![respects(premises, effect)],
            Claim::Exists { .. } => Vec::new(),
        }
    }

    /// The claim is true if all of these are.
    pub fn goals(&self, algebra: &Algebra) -> Result<Vec<Goal>, Refusal> {
        Ok(match self {
            Claim::Clauses(clauses) => vec![Goal { clauses: clauses.clone(), ..Goal::default() }],
            Claim::Respects { premises, effect } => by_derivations(algebra, premises, effect)?,
            Claim::Exists { premises, conclusions } => {
                vec![by_contradiction(premises, conclusions)]
            }
        })
    }
}

fn respects(premises: &[Literal], effect: &Pattern) -> Clause {
    let [x, y] = ["x", "y"].map(unknown);
    let own = [(Atom::is_effect(&x), true), (Atom::equivalent(&x, &y), true)];
    Clause::new(&[premises, &own].concat(), [related(effect, [&x, &y])])
}

/// `effect` at one of these for `x` is equivalent to `effect` at the other.
fn related(effect: &Pattern, sides: [&Pattern; 2]) -> Atom {
    let [left, right] = sides.map(|side| effect.at(&values([("x", side)])));
    Atom::Equivalent(left, right)
}

/// By induction on the derivation of `x ~ y`: a rule at the root, or a step under a constructor.
fn by_derivations(
    algebra: &Algebra,
    premises: &[Literal],
    effect: &Pattern,
) -> Result<Vec<Goal>, Refusal> {
    let in_premises =
        premises.iter().flat_map(|(atom, _)| atom.sides()).flat_map(Pattern::unknowns);
    let mut parameters = in_premises.chain(effect.unknowns().filter(|name| &***name != "x"));
    require(parameters.all(is_parameter), || {
        "a lemma has an unknown whose name its goals need".into()
    })?;
    let clause = |own: &[Literal], [left, right]: &[Pattern; 2]| {
        vec![Clause::new(&[premises, own].concat(), [related(effect, [left, right])])]
    };
    let mut goals = Vec::new();
    for rule in &algebra.rules {
        let (own, sides) = rule_instance(algebra, &rule.equation);
        let about = format!("rule {}", rule.name);
        goals.push(Goal { about, clauses: clause(&own, &sides), ..Goal::default() });
    }
    for (index, name) in algebra.notation.names().enumerate() {
        for place in algebra.notation.kinds(index).iter().positions(|&kind| kind == Kind::Eff) {
            let (own, sides) = step_inside(algebra, index, place);
            goals.push(Goal {
                about: format!("a step inside {name}"),
                clauses: clause(&own, &sides),
                given: vec![respects(premises, effect)],
                fixed: vec!["x".into(), "y".into()],
            });
        }
    }
    Ok(goals)
}

/// A constructor with `x` at `place`, and with `y`, where the two are equivalent.
fn step_inside(algebra: &Algebra, index: usize, place: usize) -> (Vec<Literal>, [Pattern; 2]) {
    let sides = ["x", "y"].map(|twin| {
        let name = |other| if other == place { twin.into() } else { argument(other) };
        let arguments = (0..algebra.notation.kinds(index).len()).map(name);
        Pattern::node(Symbol::constructor(algebra, index), arguments.map(Pattern::Unknown))
    });
    let twins = Atom::equivalent(&unknown("x"), &unknown("y"));
    let premises = sides.iter().map(Atom::is_effect).chain([twins]);
    (premises.map(|atom| (atom, true)).collect(), sides)
}

/// Suppose that no value for `w` will do. Then the premises are false.
fn by_contradiction(premises: &[Literal], conclusions: &[Literal]) -> Goal {
    let (clause, denial) = (Clause::new(premises, []), Clause::new(conclusions, []));
    let unknowns = clause.patterns().chain(denial.patterns()).flat_map(Pattern::unknowns);
    let fixed = unknowns.filter(|name| &***name != "w").unique().cloned().collect();
    Goal { about: String::new(), clauses: vec![clause], given: vec![denial], fixed }
}
