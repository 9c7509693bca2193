//! Effects, labels and types as one kind of tree, with matching.

use itertools::Itertools;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::rc::Rc;

pub type Word = &'static str;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Head {
    Effect(Word),
    /// Its parts are a name and the arguments.
    Label,
    Name(Word),
    /// The arguments of a label, unless there is just one: that stands for itself.
    Arguments,
    Type(Word),
    /// A variable of a rule.
    Hole(char),
    /// A variable of a program. Its part is the term that it is later instantiated with, and its
    /// number tells apart variables that get the same term.
    Variable(u8),
}

#[derive(Clone, PartialEq, Eq)]
pub struct Term {
    digest: u64,
    pub head: Head,
    pub parts: Rc<[Term]>,
}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.digest);
    }
}

pub type Binding = Vec<(char, Term)>;

pub fn bound(binding: &Binding, hole: char) -> Option<&Term> {
    binding.iter().find(|(letter, _)| *letter == hole).map(|(_, term)| term)
}

impl Term {
    pub fn new(head: Head, parts: impl IntoIterator<Item = Term>) -> Term {
        let parts: Rc<[Term]> = parts.into_iter().collect();
        let mut hasher = DefaultHasher::new();
        (head, &parts).hash(&mut hasher);
        Term { digest: hasher.finish(), head, parts }
    }

    pub fn label(name: Term, mut arguments: Vec<Term>) -> Term {
        let arguments = match arguments.len() {
            1 => arguments.remove(0),
            _ => Term::new(Head::Arguments, arguments),
        };
        Term::new(Head::Label, [name, arguments])
    }

    pub fn name(&self) -> &Term {
        &self.parts[0]
    }

    pub fn arguments(&self) -> &[Term] {
        match self.parts[1].head {
            Head::Arguments => &self.parts[1].parts,
            _ => &self.parts[1..],
        }
    }

    pub fn is_effect(&self) -> bool {
        matches!(self.head, Head::Effect(_))
    }

    /// The number of effect constructors.
    pub fn size(&self) -> usize {
        if self.is_effect() { 1 + self.parts.iter().map(Term::size).sum::<usize>() } else { 0 }
    }

    pub fn holes(&self) -> Vec<char> {
        match self.head {
            Head::Hole(hole) => vec![hole],
            _ => self.parts.iter().flat_map(Term::holes).unique().collect(),
        }
    }

    pub fn with_part(&self, index: usize, part: &Term) -> Term {
        let parts = self.parts.iter().enumerate();
        Term::new(self.head, parts.map(|(i, old)| if i == index { part } else { old }).cloned())
    }

    pub fn matches(&self, term: &Term, binding: &mut Binding) -> bool {
        let Head::Hole(hole) = self.head else {
            return self.head == term.head
                && self.parts.len() == term.parts.len()
                && self.parts.iter().zip(&*term.parts).all(|(a, b)| a.matches(b, binding));
        };
        bound(binding, hole).map(|known| known == term).unwrap_or_else(|| {
            binding.push((hole, term.clone()));
            true
        })
    }

    pub fn fill(&self, binding: &Binding) -> Term {
        match self.head {
            Head::Hole(hole) => bound(binding, hole).unwrap().clone(),
            head => Term::new(head, self.parts.iter().map(|part| part.fill(binding))),
        }
    }

    pub fn instantiate(&self) -> Term {
        match self.head {
            Head::Variable(_) => self.parts[0].clone(),
            head => Term::new(head, self.parts.iter().map(Term::instantiate)),
        }
    }
}

impl std::fmt::Display for Term {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let parts = self.parts.iter().join(" ");
        match self.head {
            Head::Effect(word) | Head::Name(word) | Head::Type(word) if parts.is_empty() => {
                write!(f, "{word}")
            }
            Head::Effect(word) | Head::Type(word) => write!(f, "({word} {parts})"),
            _ => write!(f, "{}", parts.trim_end()),
        }
    }
}
