//! The evidence of one report, as definitions that the theorems name.

use crate::calls::Calls;
use crate::language::{Exported, Language};
use crate::names::Names;
use crate::reading::as_equation;
use crate::text::applied;
use eacheck_algebra::Equation;
use eacheck_evidence::Refusal;
use indexmap::IndexMap;
use itertools::Itertools;

/// A lemma of the theory on some evidence. What is left to show is that a checker accepts it.
pub struct Application {
    pub lemma: &'static str,
    pub arguments: Vec<String>,
}

impl Application {
    pub fn text(&self) -> String {
        applied(self.lemma, &self.arguments)
    }
}

pub struct Script<'a> {
    pub language: &'a Language<'a>,
    pub calls: Calls<'a>,
    /// The instances of the rules in the order of the file, each with the name of its rule.
    pub instances: Vec<(&'a str, Equation)>,
    names: Names,
    /// The name for each type and value.
    definitions: IndexMap<(&'static str, String), String>,
}

impl<'a> Script<'a> {
    pub fn new(language: &'a Language) -> Exported<Script<'a>> {
        let rules = language.algebra.rules.iter().zip(&language.instances);
        let instances = rules.flat_map(|(rule, instances)| {
            instances.iter().map(|instance| (rule.name.as_str(), as_equation(instance)))
        });
        Ok(Script {
            language,
            calls: Calls::new(language)?,
            instances: instances.collect(),
            names: language.names.clone(),
            definitions: IndexMap::new(),
        })
    }

    /// A name for `value`. Evidence repeats itself, and equal values share one.
    pub fn define(&mut self, type_: &'static str, value: String) -> String {
        let wish = format!("{type_}_{}", self.definitions.len() + 1);
        self.definitions.entry((type_, value)).or_insert_with(|| self.names.claim(&wish)).clone()
    }

    pub fn evidence(&self) -> String {
        let mut definitions = self
            .definitions
            .iter()
            .map(|((type_, value), name)| format!("Definition {name} : {type_} := {value}.\n"));
        format!("(* The evidence of the report. *)\n{}", definitions.join(""))
    }
}

/// What the file says of one law or condition.
pub(crate) enum Claim {
    Theorem {
        name: String,
        statement: String,
        proof: Application,
    },
    /// The verdict has no evidence, or Coq has no statement for it.
    Remark(String),
    Omitted(Refusal),
}
