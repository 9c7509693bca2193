//! A finite model for all labels. It gives each effect a *state* that no rule changes.
//!
//! It may also give some effects a *rest*, written `δ`, by recursion on them. That is only a
//! definition: what `δ` is good for is left to lemmas.

use super::clause::{Atom, Literal, is_parameter, is_value, unknown};
use super::step::Step;
use crate::Element;
use crate::symbolic::{Cases, Function, Pattern, Symbol};
use crate::{Refusal, require};
use eacheck_algebra::{Algebra, Kind, Name};
use indexmap::IndexMap;
use itertools::Itertools;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Model {
    /// The names of the states.
    pub elements: Vec<String>,
    /// The unknowns that its tables may ask about, such as the label `L` of a condition.
    pub parameters: Vec<Name>,
    /// It keeps the rules where these are true.
    pub premises: Vec<Literal>,
    /// For each constructor. A table may also ask about each [`argument`] that is no effect.
    pub tables: IndexMap<String, Cases<Entry>>,
    /// The table for effect variables. Their name is argument 1.
    pub variables: Cases<Entry>,
    /// For each rule, the cases in which it is tried on all states.
    pub rules: IndexMap<String, Vec<Step>>,
}

/// A row for each choice of states for the effects that a constructor takes, the last running fastest.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Entry {
    pub states: Vec<Element>,
    /// Each is made of the parameters, the arguments and [their rests](rest_of_argument).
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub rests: Vec<Option<Pattern>>,
}

/// What a table calls an argument of its constructor, of any kind. The first is at place 0.
pub fn argument(place: usize) -> Name {
    format!("argument.{place}").into()
}

pub fn rest_of_argument(place: usize) -> Name {
    format!("rest.{place}").into()
}

impl Entry {
    /// Without its rests, if it has none.
    pub fn tidied(self) -> Entry {
        let has_rests = self.rests.iter().any(Option::is_some);
        if has_rests { self } else { Entry { rests: Vec::new(), ..self } }
    }
}

impl Model {
    /// `function` of this model at its own parameters and `effect`.
    pub fn call(&self, function: Function, effect: &Pattern) -> Pattern {
        let parameters = self.parameters.iter().map(|name| unknown(name));
        Pattern::call(function, parameters.chain([effect.clone()]))
    }

    pub fn table(&self, root: &Symbol) -> Option<&Cases<Entry>> {
        match root {
            Symbol::Constructor(name) => self.tables.get(&**name),
            Symbol::Variable => Some(&self.variables),
            _ => None,
        }
    }

    pub fn row(&self, states: &[Element]) -> usize {
        states.iter().fold(0, |row, &state| row * self.elements.len() + state as usize)
    }

    /// Each table is full, and is a function of the parameters and the arguments alone.
    pub(super) fn is_well_formed(&self, algebra: &Algebra) -> Result<(), Refusal> {
        let premises = self.premises.iter().flat_map(|(atom, _)| atom.sides());
        let mut names = premises.flat_map(Pattern::unknowns).chain(&self.parameters);
        let is_meaningful = self.premises.iter().all(|(atom, _)| atom.is_meaningful());
        require(is_meaningful && names.all(is_parameter), || {
            "a model has a parameter or a premise that it cannot have".into()
        })?;
        for (index, name) in algebra.notation.names().enumerate() {
            let table = self.tables.get(name);
            let table = table.ok_or_else(|| Refusal(format!("there is no table for {name}")))?;
            self.fits(table, algebra.notation.kinds(index))?;
        }
        self.fits(&self.variables, &[Kind::Typ; 2])
    }

    /// A question about an effect would let a step inside that effect change the entry.
    fn fits(&self, table: &Cases<Entry>, kinds: &[Kind]) -> Result<(), Refusal> {
        let size = self.elements.len();
        let others = kinds.iter().positions(|&kind| kind != Kind::Eff).map(argument);
        let asked: Vec<Name> = others.chain(self.parameters.clone()).collect();
        let effects = kinds.iter().positions(|&kind| kind == Kind::Eff).collect_vec();
        let of_effects = effects.iter().flat_map(|&it| [argument(it), rest_of_argument(it)]);
        let (used, arity) = (of_effects.chain(asked.clone()).collect_vec(), effects.len());
        for (answers, Entry { states, rests }) in table.paths() {
            let is_full = size.checked_pow(arity as u32) == Some(states.len())
                && states.iter().all(|&state| (state as usize) < size);
            require(is_full, || "a table is not full".into())?;
            let is_fair = |atom: Atom| {
                atom.is_meaningful() && atom.sides().iter().all(|side| is_made_of(side, &asked))
            };
            let mut questions = answers.into_iter().map(|(it, _)| Atom::Asked(it.clone()));
            let is_plain = |rest: &Pattern| is_value(rest) && is_made_of(rest, &used);
            require(questions.all(is_fair) && rests.iter().flatten().all(is_plain), || {
                "a table speaks of something that is not there to be used".into()
            })?;
        }
        Ok(())
    }
}

fn is_made_of(pattern: &Pattern, unknowns: &[Name]) -> bool {
    pattern.mentions().all(|part| match part {
        Pattern::Unknown(name) => unknowns.contains(name),
        Pattern::Call(function, _) => matches!(function, Function::Part(_)),
        Pattern::Node(..) | Pattern::Anything => true,
    })
}
