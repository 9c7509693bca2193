//! What a method of proof tells the search: which clauses to use, and when.

use super::sample::matches;
use eacheck_evidence::logic::{Axiom, Literal, Source, values};
use eacheck_evidence::symbolic::{Pattern, Values};

/// An instance of a clause, to be used wherever its premises are true.
#[derive(Clone, Debug)]
pub(super) struct Hint {
    pub by: Source,
    pub with: Values,
    /// It is for the cases in which these are true.
    pub only_if: Vec<Literal>,
}

impl Hint {
    pub fn new<const N: usize>(by: Source, with: [(&str, &Pattern); N]) -> Hint {
        Hint::at(by, values(with))
    }

    pub fn at(by: Source, mut with: Values) -> Hint {
        with.retain(|name, value| *value != Pattern::Unknown(name.clone()));
        Hint { by, with, only_if: Vec::new() }
    }

    pub fn axiom(axiom: Axiom, x: &Pattern) -> Hint {
        Hint::new(Source::Axiom(axiom), [("x", x)])
    }

    pub fn only_if(self, literals: &[Literal]) -> Hint {
        Hint { only_if: [literals, &self.only_if].concat(), ..self }
    }
}

/// A clause to use at each call of some form that does not unfold.
#[derive(Clone, Debug)]
pub(super) struct Trigger {
    pub by: Source,
    pub form: Pattern,
    /// Whether the clause is that the form respects `~`. Each effect that is known to be equivalent
    /// to its `x` is then put for `y`.
    pub is_congruence: bool,
}

impl Trigger {
    pub fn new(by: Source, form: &Pattern) -> Trigger {
        Trigger { by, form: form.clone(), is_congruence: false }
    }

    pub fn congruence(by: Source, form: &Pattern) -> Trigger {
        Trigger { is_congruence: true, ..Trigger::new(by, form) }
    }

    pub fn hints(&self, call: &Pattern, equivalences: &[[Pattern; 2]]) -> Vec<Hint> {
        let mut with = Values::new();
        if !matches(&self.form, call, &mut with) {
            return Vec::new();
        }
        let Some(x) = with.get("x").filter(|_| self.is_congruence) else {
            return vec![Hint::at(self.by.clone(), with)];
        };
        let others = equivalences.iter().filter(|sides| sides.contains(x)).flatten();
        let hint = |y: &Pattern| {
            let mut with = with.clone();
            with.insert("y".into(), y.clone());
            // What a goal is given, it is given for its own `x` and `y`.
            with.retain(|name, _| !matches!((&self.by, &**name), (Source::Given(_), "x" | "y")));
            Hint::at(self.by.clone(), with)
        };
        others.filter(|other| *other != x).map(hint).collect()
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Plan {
    /// In the order of their use. A premise that is an equivalence is derived on the way.
    pub hints: Vec<Hint>,
    pub triggers: Vec<Trigger>,
    /// How many effects may be split by their roots, on the way to one leaf.
    pub splits: usize,
    pub is_induction: bool,
}

impl Plan {
    pub fn by_hints(hints: Vec<Hint>, triggers: &[Trigger]) -> Plan {
        Plan { hints, triggers: triggers.into(), ..Plan::default() }
    }

    pub fn by_induction(triggers: &[Trigger]) -> Plan {
        Plan { hints: Vec::new(), triggers: triggers.into(), splits: 5, is_induction: true }
    }

    pub fn starting_with(self, hints: Vec<Hint>) -> Plan {
        Plan { hints, ..self }
    }
}
