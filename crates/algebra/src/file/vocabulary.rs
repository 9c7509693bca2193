//! The label and type names that a scope declares, and what other words may mean.

use crate::diagnostic::Problem;
use crate::limit;
use crate::notation::{Notation, Word, is_reserved_name, is_variable_name};
use crate::prose::counted;
use crate::term::{Head, Kind, Name};
use indexmap::{IndexMap, IndexSet};

/// The one type that takes an argument.
const LIST: &str = "List";

#[derive(Clone, Debug, Default)]
pub(crate) struct Vocabulary {
    /// Label names, with their numbers of arguments.
    labels: IndexMap<Name, usize>,
    types: IndexSet<Name>,
}

impl Vocabulary {
    /// Takes in a word of a label in the scope.
    pub fn declare(&mut self, word: &Word, notation: &Notation) -> Result<Head, Problem> {
        let text = &word.text;
        if !text.starts_with(char::is_alphabetic)
            || is_reserved_name(text)
            || notation.declares(text)
        {
            return Err(word
                .problem(format!("`{text}` cannot be the name of {}", word.kind.noun()))
                .hint(
                    "a name starts with a letter, and is not a constructor or a variable like ρ1",
                ));
        }
        let head = self.named(&Word { sole_argument: None, ..word.clone() })?;
        match word.kind {
            Kind::Typ => _ = self.types.insert(text.clone()),
            _ => _ = self.labels.insert(text.clone(), word.arguments),
        }
        Ok(head)
    }

    pub fn is_declared(&self, text: &str, kind: Kind) -> bool {
        match kind {
            Kind::Typ => self.types.contains(text),
            Kind::Lab | Kind::Eff => self.labels.contains_key(text),
        }
    }

    /// Whether the word is a variable. A declared name wins over one.
    pub fn is_variable(&self, text: &str, kind: Kind) -> bool {
        is_variable_name(text) && !self.is_declared(text, kind)
    }

    /// A word in an effect that has no pattern variables.
    pub fn concrete(&self, word: &Word, notation: &Notation) -> Result<Head, Problem> {
        if !self.is_variable(&word.text, word.kind) {
            return self.constant(word, notation);
        }
        if word.arguments > 0 {
            return Err(word.problem(format!("the variable `{}` takes no arguments", word.text)));
        }
        Ok(Head::Variable(word.kind, word.text.clone()))
    }

    /// A word that is no variable. One that the scope lacks passes only as a capitalised name
    /// that is no slip for a declared one, so that a typo never changes a rule silently.
    pub fn constant(&self, word: &Word, notation: &Notation) -> Result<Head, Problem> {
        let text = &*word.text;
        let declared: Vec<&str> = match word.kind {
            Kind::Eff if self.labels.contains_key(text) => {
                return Err(word
                    .problem(format!("`{text}` is a label, but an effect belongs here"))
                    .hint("put it in a constructor that takes a label, as `single` does"));
            }
            Kind::Eff => notation.literals().collect(),
            Kind::Lab => self.labels.keys().map(|name| &**name).collect(),
            Kind::Typ => self.types.iter().map(|name| &**name).collect(),
        };
        let is_other_name = word.kind != Kind::Eff
            && text.starts_with(char::is_uppercase)
            && !declared.iter().any(|name| is_slip(text, name));
        if self.is_declared(text, word.kind) || is_other_name {
            return self.named(word);
        }
        let home = if word.kind == Kind::Eff { "[constructors]" } else { "the labels of [scope]" };
        Err(word
            .problem(format!("`{text}` is not declared as {}", word.kind.noun()))
            .hint(format!("a variable is one letter, like a or L'; other names come from {home}"))
            .suggest(text, declared))
    }

    /// The name of a label by itself, as a guard compares it.
    pub fn name(&self, word: &Word, notation: &Notation) -> Result<Head, Problem> {
        let arguments = self.labels.get(&word.text).copied().unwrap_or(0);
        self.constant(&Word { arguments, ..word.clone() }, notation)
    }

    /// A label or type name with the right number of arguments.
    fn named(&self, word: &Word) -> Result<Head, Problem> {
        let text = &word.text;
        let (head, arity) = match word.kind {
            Kind::Typ => (Head::Type(text.clone()), Some(usize::from(&**text == LIST))),
            _ => (Head::Label(text.clone()), self.labels.get(text).copied()),
        };
        let takes_whole_list = word.kind == Kind::Lab
            && word.sole_argument.as_ref().is_some_and(|it| self.is_variable(it, Kind::Typ));
        if word.arguments > limit::ARGUMENTS {
            let most = limit::ARGUMENTS;
            return Err(word.problem(format!("`{text}` is past the limit of {most} arguments")));
        }
        match arity.filter(|&arity| arity != word.arguments && !takes_whole_list) {
            Some(arity) => Err(word.problem(format!(
                "`{text}` takes {}, but has {} here",
                counted(arity, "argument"),
                word.arguments
            )).hint("[scope] fixes a label's arguments; in a rule, one variable stands for them all")),
            None => Ok(head),
        }
    }
}

/// Whether `word` is `name` with a slip of the fingers. `Writer2` is a name of its own.
fn is_slip(word: &str, name: &str) -> bool {
    let (word, name) = (word.to_lowercase(), name.to_lowercase());
    let is_numbered = word.ends_with(|c: char| c.is_ascii_digit());
    !is_numbered
        && word.len().abs_diff(name.len()) < 8
        && word.len() <= 80
        && strsim::osa_distance(&word, &name) <= 1 + name.len() / 6
}
