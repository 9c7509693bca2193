//! All that a file says, apart from how it is written.

use crate::{AlgebraFile, Reference};
use eacheck_algebra::{Definition, ScopeDefinition, Setting, VerdictKind, normalise, plain_key};
use itertools::Itertools;
use std::collections::BTreeMap;

pub(crate) struct Meaning {
    pub name: Option<String>,
    pub extends: Option<String>,
    pub erasable: Option<String>,
    pub expect: BTreeMap<&'static str, VerdictKind>,
    answers: Vec<(String, bool)>,
    description: Option<String>,
    require: Vec<Setting>,
    definition: Definition,
    scope: ScopeDefinition,
}

impl Meaning {
    pub fn of(file: &AlgebraFile) -> Meaning {
        let written = |reference: &Reference| reference.as_str().to_owned();
        let expect = file.expect.iter().map(|&(subject, verdict)| (subject.name(), verdict));
        Meaning {
            name: file.written_name.clone(),
            extends: file.extends.as_ref().map(written),
            erasable: file.erasable.as_ref().map(written),
            expect: expect.collect(),
            answers: file.answers.clone(),
            description: file.algebra.description.clone(),
            require: file.require.clone(),
            definition: file.algebra.definition.clone(),
            scope: ScopeDefinition { size: file.written_size, ..file.algebra.scope_definition() },
        }
    }

    pub fn set_rule(&mut self, name: &str, text: Option<&str>) {
        match text {
            Some(text) => self.definition.rules.insert(name.into(), text.into()),
            None => self.definition.rules.shift_remove(name),
        };
    }

    /// The first part in which the two differ.
    pub fn difference(&self, other: &Meaning) -> Option<&'static str> {
        let (ours, theirs) = (&self.definition, &other.definition);
        let name = |meaning: &Meaning| meaning.name.as_deref().map(normalise);
        let parts = [
            ("name", name(self) == name(other)),
            ("description", self.description == other.description),
            ("`extends`", self.extends == other.extends),
            ("`erasable`", self.erasable == other.erasable),
            ("`require`", self.require == other.require),
            ("constructors", ours.constructors == theirs.constructors),
            ("`empty`", ours.empty == theirs.empty),
            ("`single`", ours.single == theirs.single),
            ("`concat`", ours.concat == theirs.concat),
            ("rules", self.rules() == other.rules()),
            ("scope", self.scope == other.scope),
            ("expectations", self.expect == other.expect && self.answers == other.answers),
        ];
        parts.into_iter().find(|(_, is_same)| !is_same).map(|(part, _)| part)
    }

    /// Neither the order of rules nor the spelling of their names means anything.
    fn rules(&self) -> Vec<(String, &String)> {
        let rules = self.definition.rules.iter();
        rules.map(|(name, text)| (plain_key(&normalise(name)), text)).sorted().collect()
    }
}
