//! The parts of labels that rules can only compare, and putting others in their places.

use crate::kind::Kind;
use crate::term::{Head, Name, Term};
use itertools::Itertools;
use std::collections::HashMap;

/// What a rule can compare, and cannot look into.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Atom {
    /// With the kinds of its arguments.
    Name(Name, Vec<Kind>),
    /// All the arguments of a label, or the one type in a constructor.
    Arguments(Vec<Term>),
    /// A variable that is no type.
    Variable(Term),
}

impl Atom {
    /// Whether a renaming may turn one into the other.
    pub fn is_like(&self, other: &Atom) -> bool {
        match (self, other) {
            (Atom::Name(_, ours), Atom::Name(_, theirs)) => ours == theirs,
            (Atom::Arguments(ours), Atom::Arguments(theirs)) => kinds(ours) == kinds(theirs),
            (Atom::Variable(ours), Atom::Variable(theirs)) => ours.kind() == theirs.kind(),
            _ => false,
        }
    }
}

pub(crate) fn kinds(arguments: &[Term]) -> Vec<Kind> {
    arguments.iter().map(Term::kind).collect()
}

/// The atoms of an effect, a label or a type, from the left.
pub(crate) fn atoms(term: &Term) -> Vec<Atom> {
    match &term.head {
        Head::Label(name) if term.args.is_empty() => vec![Atom::Name(name.clone(), vec![])],
        Head::Label(name) => {
            vec![
                Atom::Name(name.clone(), term.argument_kinds()),
                Atom::Arguments(term.args.to_vec()),
            ]
        }
        _ if term.kind() == Kind::Typ => vec![Atom::Arguments(vec![term.clone()])],
        Head::Variable(..) => vec![Atom::Variable(term.clone())],
        _ => term.args.iter().flat_map(atoms).collect(),
    }
}

/// Other atoms for some. It leaves the rest alone.
#[derive(Clone, Debug, Default)]
pub struct Renaming(pub(crate) HashMap<Atom, Atom>);

impl Renaming {
    pub fn apply(&self, term: &Term) -> Term {
        if term.kind() == Kind::Eff && !term.is_variable() {
            return term.map(|arg| self.apply(arg));
        }
        let image = atoms(term).into_iter().map(|atom| self.0.get(&atom).cloned().unwrap_or(atom));
        match &image.collect_vec()[..] {
            [Atom::Name(name, _)] => Term::leaf(Head::Label(name.clone())),
            [Atom::Name(name, _), Atom::Arguments(args)] => {
                Term::new(Head::Label(name.clone()), args.clone())
            }
            [Atom::Arguments(args)] => args[0].clone(),
            [Atom::Variable(variable)] => variable.clone(),
            _ => term.clone(),
        }
    }

    pub fn inverse(&self) -> Renaming {
        Renaming(self.0.iter().map(|(atom, image)| (image.clone(), atom.clone())).collect())
    }

    /// Whether no two atoms get one image.
    pub fn is_injective(&self) -> bool {
        self.0.values().all_unique()
    }
}
