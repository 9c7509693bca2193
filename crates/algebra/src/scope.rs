//! What effects are built from: the scope the user chose, and the universes that grow from it.

use crate::term::{Head, Kind, Term};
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
}

impl Scope {
    /// Replaces the bound, if a size is given.
    pub fn name_size(&mut self, size: Option<usize>) {
        if let Some(size) = size {
            (self.size, self.is_size_named) = (size, true);
        }
    }

    /// The numbers of arguments that its labels have.
    pub fn arities(&self) -> Vec<usize> {
        self.labels.iter().map(|label| label.args.len()).sorted().dedup().collect()
    }

    pub(crate) fn universe(&self) -> Universe {
        let mut universe = Universe::default();
        let variables = |kind, count| (1..=count).map(move |number| Term::variable(kind, number));
        (self.labels.iter().cloned())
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
        }
    }

    /// Adds what `term` is built from, and says whether anything was new.
    pub fn admit(&mut self, term: &Term) -> bool {
        let members = match term.kind() {
            Kind::Typ => Some(&mut self.types),
            Kind::Lab => Some(&mut self.labels),
            Kind::Eff => term.is_variable().then_some(&mut self.effect_variables),
        };
        let mut is_new =
            members.filter(|it| !it.contains(term)).map(|it| it.push(term.clone())).is_some();
        if term.kind() != Kind::Typ {
            term.args.iter().for_each(|arg| is_new |= self.admit(arg));
        }
        is_new
    }

    pub fn members(&self) -> impl Iterator<Item = &Term> {
        self.labels.iter().chain(&self.effect_variables).chain(&self.types)
    }

    /// Whether [`Universe::admit`] would find nothing new.
    pub fn covers(&self, term: &Term) -> bool {
        let is_member = || self.of_kind(term.kind()).contains(term);
        match term.kind() {
            Kind::Eff if !term.is_variable() => term.args.iter().all(|arg| self.covers(arg)),
            _ => is_member(),
        }
    }

    /// This universe with at least `count` variables of each kind, and with type variables in
    /// the arguments of its labels. `None` if that would make more than `most` labels.
    pub fn with_variables(&self, count: usize, most: usize) -> Option<Universe> {
        let mut universe = self.clone();
        for (kind, number) in Kind::ALL.into_iter().cartesian_product(1..=count) {
            universe.admit(&Term::variable(kind, number));
        }
        for label in self.labels.iter().filter(|label| !label.args.is_empty()) {
            let choices = label.args.iter().map(|arg| generalisations(arg, count));
            for args in choices.multi_cartesian_product() {
                universe.admit(&Term::new(label.head.clone(), args));
                if universe.labels.len() > most {
                    return None;
                }
            }
        }
        Some(universe)
    }
}

/// A type, and the same with a variable for it or for a part of it.
fn generalisations(of: &Term, count: usize) -> Vec<Term> {
    let variables = (1..=count).map(|number| Term::variable(Kind::Typ, number));
    let parts = of.subterms().cartesian_product(variables);
    let generalised = parts.map(|(part, variable)| of.substitute(part, &variable));
    std::iter::once(of.clone()).chain(generalised).collect()
}
