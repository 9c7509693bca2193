//! The label and type names that a scope declares, and what other words may mean.

use crate::limit;
use crate::notation::{Notation, Word, is_reserved_name, is_variable_name};
use crate::terms::kind::{Kind, LabelKinds};
use crate::terms::term::{Head, Name, Term};
use crate::text::diagnostic::Problem;
use crate::text::prose::{counted, listed};
use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;

/// The types that programs have built in, with their numbers of arguments.
const BUILT_IN: [(&str, usize); 6] =
    [("Unit", 0), ("Bool", 0), ("Int", 0), ("String", 0), ("Empty", 0), ("List", 1)];

#[derive(Clone, Debug, Default)]
pub struct Vocabulary {
    labels: LabelKinds,
    /// Those of them that only a program or a question has. No word is a slip for one.
    guests: IndexSet<Name>,
    /// Labels and types that the scope lacks, though they look like variables: inherited rules name them.
    pub inherited: Vec<(Name, Kind)>,
    /// The type names of the scope.
    types: IndexSet<Name>,
    /// The number of arguments that each type name had when it was first used.
    arities: IndexMap<Name, usize>,
}

impl Vocabulary {
    pub fn new(labels: LabelKinds) -> Vocabulary {
        let arities = BUILT_IN.into_iter().map(|(name, arity)| (name.into(), arity)).collect();
        Vocabulary { labels, arities, ..Vocabulary::default() }
    }

    pub fn labels(&self) -> &LabelKinds {
        &self.labels
    }

    /// The names of the scope's labels and types.
    pub fn declared(&self) -> impl Iterator<Item = (&Name, Kind)> {
        let labels = self.labels.keys().map(|name| (name, Kind::Lab));
        labels.chain(self.types.iter().map(|name| (name, Kind::Typ)))
    }

    /// Says what a label's name takes, whatever it took before.
    pub fn redeclare(&mut self, name: &Name, kinds: Vec<Kind>) {
        if self.labels.insert(name.clone(), kinds).is_none() {
            self.guests.insert(name.clone());
        }
    }

    /// A word of a question, in which the first use of a new label fixes its number of arguments.
    pub fn in_question(&mut self, word: &Word, notation: &Notation) -> Result<Head, Problem> {
        if let Some(kind) = Kind::ALL.iter().find(|kind| kind.numbers(&word.text))
            && *kind != word.kind
        {
            return Err(misplaced(word, *kind));
        }
        let head = self.concrete(word, notation)?;
        if let Head::Label(name) = &head
            && !self.labels.contains_key(name)
        {
            self.redeclare(name, vec![Kind::Typ; word.arguments]);
        }
        Ok(head)
    }

    /// Takes in a word of a label in the scope.
    pub fn declare(&mut self, word: &Word, notation: &Notation) -> Result<Head, Problem> {
        let (text, word) = (&word.text, &Word { sole_argument: None, ..word.clone() });
        let is_inner_label = word.kind == Kind::Lab && !self.labels.contains_key(text);
        if is_inner_label && is_variable_name(text) || !matches!(word.kind, Kind::Lab | Kind::Typ) {
            if self.is_variable(text, word.kind, notation) {
                return Err(word
                    .problem(format!("`{text}` is a variable, and a label of the scope has none"))
                    .hint("list a label for each argument that matters"));
            }
            return self.constant(word, notation);
        }
        if !text.starts_with(char::is_alphabetic)
            || is_reserved_name(text)
            || notation.declares(text)
            || notation.constant(text).is_some()
        {
            return Err(word
                .problem(format!("`{text}` cannot be the name of {}", word.kind.noun()))
                .hint(
                    "a name starts with a letter, and is not a constructor or a variable like ρ1",
                ));
        }
        let head = self.named(word, notation)?;
        match word.kind {
            Kind::Typ => _ = self.types.insert(text.clone()),
            _ => _ = self.labels.entry(text.clone()).or_insert(vec![Kind::Typ; word.arguments]),
        }
        self.note_use(word);
        Ok(head)
    }

    /// The first use of a type's name fixes its number of arguments.
    pub fn note_use(&mut self, word: &Word) {
        if word.kind == Kind::Typ {
            self.arities.entry(word.text.clone()).or_insert(word.arguments);
        }
    }

    pub fn is_declared(&self, text: &str, kind: Kind) -> bool {
        let is_inherited = |(name, its_kind): &(Name, Kind)| &**name == text && *its_kind == kind;
        match kind {
            _ if self.inherited.iter().any(is_inherited) => true,
            Kind::Typ => self.types.contains(text),
            Kind::Lab | Kind::Eff => self.labels.contains_key(text),
            Kind::Own(_) => false,
        }
    }

    /// Whether the word is a variable. A declared name wins over one.
    pub fn is_variable(&self, text: &str, kind: Kind, notation: &Notation) -> bool {
        is_variable_name(text) && !self.is_declared(text, kind) && notation.constant(text).is_none()
    }

    /// A word in an effect that has no pattern variables.
    pub fn concrete(&self, word: &Word, notation: &Notation) -> Result<Head, Problem> {
        if !self.is_variable(&word.text, word.kind, notation) && !word.kind.numbers(&word.text) {
            // Only in a rule does one variable stand for all the arguments.
            return self.constant(&Word { sole_argument: None, ..word.clone() }, notation);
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
        if let Some(constant) = notation.constant(text) {
            return own_constant(word, constant);
        }
        let declared: Vec<&str> = match word.kind {
            Kind::Eff if self.labels.contains_key(text) => {
                return Err(word
                    .problem(format!("`{text}` is a label, but an effect belongs here"))
                    .hint("put it in a constructor that takes a label, as `single` does"));
            }
            Kind::Eff => notation.literals().collect(),
            Kind::Lab => {
                let listed = self.labels.keys().filter(|name| !self.guests.contains(*name));
                listed.map(|name| &**name).collect()
            }
            Kind::Typ => self.types.iter().map(|name| &**name).collect(),
            kind @ Kind::Own(_) => {
                let constants = notation.constants().filter(|constant| constant.kind() == kind);
                let names = constants.map(|constant| notation.show(&constant)).collect_vec();
                return Err(word
                    .problem(format!("`{text}` is no constant of kind {kind}"))
                    .hint(format!("its constants are {}; a variable is one letter", listed(&names)))
                    .suggest(text, names.iter().map(String::as_str)));
            }
        };
        let is_other_name = word.kind != Kind::Eff
            && text.starts_with(char::is_uppercase)
            && !declared.iter().any(|name| is_slip(text, name));
        if self.is_declared(text, word.kind) || is_other_name {
            return self.named(word, notation);
        }
        let home = if word.kind == Kind::Eff { "[constructors]" } else { "the labels of [scope]" };
        Err(word
            .problem(format!("`{text}` is not declared as {}", word.kind.noun()))
            .hint(format!("a variable is one letter, like a or L'; other names come from {home}"))
            .suggest(text, declared))
    }

    /// The name of a label by itself, as a guard compares it.
    pub fn name(&self, word: &Word, notation: &Notation) -> Result<Head, Problem> {
        let arguments = self.labels.get(&word.text).map_or(0, Vec::len);
        self.constant(&Word { arguments, ..word.clone() }, notation)
    }

    /// A label or type name with the right number of arguments.
    fn named(&self, word: &Word, notation: &Notation) -> Result<Head, Problem> {
        let text = &word.text;
        let (head, arity) = match word.kind {
            Kind::Typ => (Head::Type(text.clone()), self.arities.get(text).copied()),
            _ => (Head::Label(text.clone()), self.labels.get(text).map(Vec::len)),
        };
        let takes_whole_list = word.kind == Kind::Lab
            && word
                .sole_argument
                .as_ref()
                .is_some_and(|argument| self.is_variable(argument, Kind::Typ, notation));
        if word.arguments > limit::ARGUMENTS {
            let most = limit::ARGUMENTS;
            return Err(word.problem(format!("`{text}` is past the limit of {most} arguments")));
        }
        let hint = match word.kind {
            Kind::Typ => {
                "a type's first use fixes its arguments; as an argument it needs parentheses"
            }
            _ if self.guests.contains(text) => "a label's first use fixes its arguments",
            _ => {
                "[scope] fixes a label's arguments and their kinds; in a rule, one variable stands for them all"
            }
        };
        match arity.filter(|&arity| arity != word.arguments && !takes_whole_list) {
            Some(arity) => Err(word
                .problem(format!(
                    "`{text}` takes {}, but has {} here",
                    counted(arity, "argument"),
                    word.arguments
                ))
                .hint(hint)),
            None => Ok(head),
        }
    }
}

fn misplaced(word: &Word, kind: Kind) -> Problem {
    let (text, found, wanted) = (&word.text, kind.noun(), word.kind.noun());
    word.problem(format!("`{text}` is {found}, but {wanted} belongs here"))
}

fn own_constant(word: &Word, constant: Term) -> Result<Head, Problem> {
    let (text, kind) = (&word.text, constant.kind());
    if word.kind != kind {
        return Err(misplaced(word, kind));
    }
    if word.arguments > 0 {
        return Err(word.problem(format!("the constant `{text}` takes no arguments")));
    }
    Ok(constant.head)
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
