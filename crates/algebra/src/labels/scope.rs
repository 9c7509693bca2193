//! What effects are built from: the scope the user chose, and the universes that grow from it.

use crate::terms::kind::Kind;
use crate::terms::sublabels::Sublabels;
use crate::terms::term::{Head, Term};
use indexmap::IndexMap;
use itertools::Itertools;

/// The bounds of a check.
#[derive(Clone, Debug)]
pub struct Scope {
    pub size: usize,
    /// Whether the file or a flag asked for this size.
    pub is_size_named: bool,
    pub labels: Vec<Term>,
    pub effect_variables: usize,
    pub label_variables: usize,
    pub has_type_variables: bool,
    /// How many variables each of the user's own kinds has.
    pub own_variables: IndexMap<Kind, usize>,
    /// The constants of those kinds.
    pub constants: Vec<Term>,
    pub sublabels: Sublabels,
    /// Whether the labels are all there are.
    pub is_closed: bool,
}

/// The labels, effect variables and types that may occur in an effect.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Universe {
    /// Named labels and label variables.
    pub labels: Vec<Term>,
    pub effect_variables: Vec<Term>,
    pub types: Vec<Term>,
    /// The constants and variables of the user's own kinds.
    pub own: IndexMap<Kind, Vec<Term>>,
}

impl Scope {
    /// Replaces the bound, if a size is given.
    pub fn name_size(&mut self, size: Option<usize>) {
        if let Some(size) = size {
            (self.size, self.is_size_named) = (size, true);
        }
    }

    pub(crate) fn has_variables(&self, kind: Kind) -> bool {
        match kind {
            Kind::Typ => self.has_type_variables,
            Kind::Lab => self.label_variables > 0,
            Kind::Eff => self.effect_variables > 0,
            Kind::Own(_) => self.own_variables.get(&kind).is_some_and(|&count| count > 0),
        }
    }

    /// The lists of kinds that its labels take, shortest first.
    pub fn label_shapes(&self) -> Vec<Vec<Kind>> {
        self.labels.iter().map(Term::argument_kinds).unique().sorted_by_key(Vec::len).collect()
    }

    pub(crate) fn universe(&self) -> Universe {
        let mut universe = Universe::default();
        let variables = |kind, count| (1..=count).map(move |number| Term::variable(kind, number));
        // The listed labels keep their order, though some may be inside others.
        universe.labels = self.labels.clone();
        (self.labels.iter().chain(&self.constants).cloned())
            .chain(self.own_variables.iter().flat_map(|(&kind, &count)| variables(kind, count)))
            .chain(variables(Kind::Lab, self.label_variables))
            .chain(variables(Kind::Eff, self.effect_variables))
            .for_each(|term| _ = universe.admit(&term));
        if universe.types.is_empty() {
            universe.types = ["Int", "Bool"].map(|name| Term::leaf(Head::Type(name.into()))).into();
        }
        universe
    }
}

impl Universe {
    /// The labels, the types or the effect variables.
    pub fn of_kind(&self, kind: Kind) -> &[Term] {
        match kind {
            Kind::Typ => &self.types,
            Kind::Lab => &self.labels,
            Kind::Eff => &self.effect_variables,
            Kind::Own(_) => self.own.get(&kind).map_or(&[], Vec::as_slice),
        }
    }

    /// Adds what `term` is built from, and says whether anything was new.
    pub fn admit(&mut self, term: &Term) -> bool {
        let mut is_new = self.insert(term);
        if term.kind() != Kind::Typ {
            term.args.iter().for_each(|arg| is_new |= self.admit(arg));
        }
        is_new
    }

    fn insert(&mut self, term: &Term) -> bool {
        let members = match term.kind() {
            Kind::Typ => Some(&mut self.types),
            Kind::Lab => Some(&mut self.labels),
            Kind::Eff => term.is_variable().then_some(&mut self.effect_variables),
            kind @ Kind::Own(_) => Some(self.own.entry(kind).or_default()),
        };
        let Some(members) = members.filter(|members| !members.contains(term)) else { return false };
        members.push(term.clone());
        true
    }

    pub fn members(&self) -> impl Iterator<Item = &Term> {
        self.labels
            .iter()
            .chain(&self.effect_variables)
            .chain(&self.types)
            .chain(self.own.values().flatten())
    }

    /// Whether [`Universe::admit`] would find nothing new.
    pub fn covers(&self, term: &Term) -> bool {
        let is_member = || self.of_kind(term.kind()).contains(term);
        match term.kind() {
            Kind::Eff if !term.is_variable() => term.args.iter().all(|arg| self.covers(arg)),
            _ => is_member(),
        }
    }

    /// Whether `term` gives a name other kinds of arguments than a label here does. No language has
    /// both, and a rule on `l S` and `l T` would mix them.
    pub fn clashes_with(&self, term: &Term) -> bool {
        term.subterms().filter(|part| part.label_name().is_some()).any(|part| {
            let mut namesakes = self.labels.iter().filter(|label| label.head == part.head);
            namesakes.any(|label| label.argument_kinds() != part.argument_kinds())
        })
    }
}
