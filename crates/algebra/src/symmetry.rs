//! Any labels. Rules see labels only through equalities, so renaming the parts that no rule names
//! turns an instance into an instance. One representative of each pattern of equalities then stands
//! for all. `docs/proofs.md` has the argument.

use crate::algebra::Algebra;
use crate::equation::{Binding, Equation, Guard, Sort, is_ground};
use crate::instance::Instance;
use crate::kind::Kind;
use crate::limit::TooMany;
use crate::renaming::{Atom, Renaming, atoms, kinds};
use crate::scope::Universe;
use crate::term::{Head, Term};
use itertools::Itertools;

/// How many atoms of one kind there are to choose from.
const ATOMS: usize = 12;
/// How many labels a universe of representatives may have.
const LABELS: usize = 100;

/// The renamings under which an algebra stays the same.
#[derive(Clone, Debug)]
pub struct Symmetry<'a> {
    algebra: &'a Algebra,
    /// What the rules name. No renaming moves these.
    constants: Vec<Atom>,
    /// For each kind of atom, the others, in the order in which representatives take them.
    pools: Vec<Vec<Atom>>,
}

/// What the equations name, or `None` if one looks inside an atom or names an undeclared label.
fn constants(algebra: &Algebra) -> Option<Vec<Atom>> {
    let mut constants = Vec::new();
    for part in algebra.written().flat_map(Term::subterms) {
        let is_open = !is_ground(part);
        match &part.head {
            Head::Type(_) if is_open => return None,
            Head::Type(_) => constants.extend(atoms(part)),
            Head::Label(_) | Head::AnyName(_) if part.args.len() > 1 => return None,
            Head::Label(name) => {
                constants.push(Atom::Name(name.clone(), algebra.label_kinds(name)?))
            }
            Head::Variable(..) => return None,
            _ => {}
        }
    }
    let asks_about_form = |equation: &Equation| {
        equation.guards.iter().any(|guard| match guard {
            Guard::Variable(index) => equation.variables[*index].sort == Sort::Arguments,
            Guard::NotVariable(index) => {
                matches!(equation.variables[*index].sort, Sort::Arguments | Sort::Effect)
            }
            _ => false,
        })
    };
    let sees_more = |equation: &Equation| {
        asks_about_form(equation) || equation.looks_into_labels() || equation.compares_by_order()
    };
    let mut fixed = [&algebra.empty, &algebra.single].into_iter().flat_map(Term::subterms);
    let has_inner_parts = |part: &Term| {
        part.kind() == Kind::Lab && part.args.iter().any(|argument| argument.kind() != Kind::Typ)
    };
    if algebra.equations().any(sees_more) || fixed.any(has_inner_parts) {
        return None;
    }
    Some(constants.into_iter().unique().collect())
}

impl<'a> Symmetry<'a> {
    /// `None` if the scope is closed or ordered, or if the rules see more than equalities.
    pub fn of(algebra: &'a Algebra) -> Option<Symmetry<'a>> {
        let scope = &algebra.scope;
        let constants =
            constants(algebra).filter(|_| !scope.is_closed && scope.sublabels.is_empty())?;
        let mut symmetry = Symmetry { algebra, constants, pools: Vec::new() };
        let (types, shapes) = (algebra.spare_types(), scope.label_shapes());
        for kinds in &shapes {
            let names = algebra.spare_names(kinds).into_iter();
            symmetry.add_pool(names.map(|name| Atom::Name(name, kinds.clone())));
        }
        // No rule looks into a list of arguments, so a variable is as good as any effect or label.
        let argument = |kind: Kind, place: usize| match kind {
            Kind::Typ => types[place].clone(),
            _ => Term::variable(kind, place + 1),
        };
        let lists = shapes.into_iter().chain([vec![Kind::Typ]]).filter(|kinds| !kinds.is_empty());
        for kinds in lists.unique() {
            let list = |place| kinds.iter().map(|&kind| argument(kind, place)).collect();
            symmetry.add_pool((0..types.len()).map(list).map(Atom::Arguments));
        }
        let counts = [(Kind::Lab, scope.label_variables), (Kind::Eff, scope.effect_variables)];
        for (kind, count) in counts.into_iter().chain(scope.own_variables.clone()) {
            if count > 0 {
                symmetry.add_pool((1..).map(|number| Atom::Variable(Term::variable(kind, number))));
            }
        }
        Some(symmetry)
    }

    /// The same with the variables of the language, in which each type that no rule names is a variable.
    /// Putting a value for one then merges two atoms, if no label takes more than one type.
    pub fn with_variables(mut self) -> Symmetry<'a> {
        let language = &self.algebra.language;
        let is_replaced = |atom: &Atom| match atom {
            Atom::Name(..) => false,
            Atom::Arguments(args) => {
                kinds(args) == [Kind::Typ] && language.has_variables(Kind::Typ)
            }
            Atom::Variable(_) => true,
        };
        self.pools.retain(|pool| !pool.iter().any(is_replaced));
        for &kind in &language.polymorphic {
            self.add_pool((1..).flat_map(|number| atoms(&Term::variable(kind, number))));
        }
        self
    }

    fn add_pool(&mut self, atoms: impl Iterator<Item = Atom>) {
        let pool = atoms.filter(|atom| !self.constants.contains(atom)).take(ATOMS).collect();
        self.pools.push(pool);
    }

    /// The constants, and the atoms of `terms`.
    fn known(&self, terms: &[&Term]) -> Vec<Atom> {
        let used = terms.iter().flat_map(|term| atoms(term));
        self.constants.iter().cloned().chain(used).unique().collect()
    }

    /// The labels, types and variables that can be made of what `beside` has, with `more`
    /// atoms from each pool that it lacks.
    fn universe_beside(
        &self,
        beside: &[&Term],
        more: impl Fn(&[Atom]) -> usize,
    ) -> Result<Universe, TooMany> {
        let mut all = self.known(beside);
        for pool in &self.pools {
            let more = more(pool);
            let fresh =
                pool.iter().filter(|atom| !all.contains(atom)).take(more).cloned().collect_vec();
            if fresh.len() < more {
                return Err(TooMany);
            }
            all.extend(fresh);
        }
        let mut universe = Universe::default();
        self.algebra.scope.constants.iter().for_each(|constant| _ = universe.admit(constant));
        for atom in &all {
            let members = match atom {
                Atom::Name(name, taken) if taken.is_empty() => {
                    vec![Term::leaf(Head::Label(name.clone()))]
                }
                Atom::Name(name, taken) => (all.iter().filter_map(|other| match other {
                    Atom::Arguments(args) if kinds(args) == *taken => {
                        Some(Term::new(Head::Label(name.clone()), args.clone()))
                    }
                    _ => None,
                }))
                .collect(),
                Atom::Arguments(args) => {
                    args.iter().filter(|arg| arg.kind() == Kind::Typ).cloned().collect()
                }
                Atom::Variable(variable) => vec![variable.clone()],
            };
            members.iter().for_each(|member| universe.admit_opaque(member));
        }
        if universe.labels.len() > LABELS { Err(TooMany) } else { Ok(universe) }
    }

    /// Enough of everything for one instance or shape, and for two labels beside it.
    pub fn universe(&self) -> Result<Universe, TooMany> {
        let width = self.algebra.width();
        self.universe_beside(&[], |pool| match pool.first() {
            // A label is opaque, so it brings none of these.
            Some(Atom::Variable(variable)) if matches!(variable.kind(), Kind::Own(_)) => {
                self.algebra.most_of(|kind| kind == variable.kind())
            }
            _ => width + 2,
        })
    }

    /// One label, type or effect variable for each way to stand to the terms `beside`.
    pub fn choices(&self, kind: Kind, beside: &[&Term]) -> Result<Vec<Term>, TooMany> {
        Ok(self.universe_beside(beside, |_| 1)?.of_kind(kind).to_vec())
    }

    /// The same for [shapes](Term::shape).
    pub fn shapes(&self, beside: &[&Term]) -> Result<Vec<Term>, TooMany> {
        let notation = &self.algebra.notation;
        let mut shapes = Vec::new();
        for index in 0..notation.len() {
            let mut lists = vec![Vec::new()];
            for &kind in notation.kinds(index) {
                lists = lists
                    .iter()
                    .map(|list| self.longer(list, kind, beside))
                    .flatten_ok()
                    .try_collect()?;
            }
            shapes.extend(
                lists.into_iter().map(|args| Term::new(Head::Constructor(index), args).shape()),
            );
        }
        shapes.extend(self.choices(Kind::Eff, beside)?);
        Ok(shapes)
    }

    /// The list with each choice for one more argument.
    fn longer(
        &self,
        list: &[Term],
        kind: Kind,
        beside: &[&Term],
    ) -> Result<Vec<Vec<Term>>, TooMany> {
        let choices = match kind {
            Kind::Eff => vec![Term::any(0)],
            _ => self.choices(kind, &beside.iter().copied().chain(list).collect_vec())?,
        };
        Ok(choices.into_iter().map(|choice| [list, &[choice]].concat()).collect())
    }

    /// The same for the instances of `equation`, if there are at most `most`.
    pub fn instances(
        &self,
        equation: &Equation,
        beside: &[&Term],
        most: usize,
    ) -> Result<Vec<Instance>, TooMany> {
        let mut partial = vec![(Binding::new(equation), Vec::new())];
        for (pattern, kind) in self.algebra.open_parts(equation) {
            let mut extended = Vec::new();
            for (binding, chosen) in &partial {
                for choice in
                    self.choices(kind, &beside.iter().copied().chain(chosen).collect_vec())?
                {
                    let mut binding = binding.clone();
                    if binding.matches(&pattern, &choice) && binding.may_pass(&equation.guards) {
                        extended.push((binding, [&chosen[..], &[choice]].concat()));
                    }
                }
                if extended.len() > most {
                    return Err(TooMany);
                }
            }
            partial = extended;
        }
        partial.retain(|(binding, _)| binding.may_pass(&equation.guards));
        Ok(partial.iter().map(|(binding, _)| Instance::of(equation, binding)).collect())
    }

    /// The first of all that a renaming can make of `term` without moving the terms `beside`.
    pub fn representative(&self, term: &Term, beside: &[&Term]) -> Option<Term> {
        Some(self.to_representatives(&[term], beside)?.apply(term))
    }

    /// The renaming that makes each of `terms` its representative, beside those before it too.
    pub fn to_representatives(&self, terms: &[&Term], beside: &[&Term]) -> Option<Renaming> {
        let (mut taken, mut renaming) = (self.known(beside), Renaming::default());
        for atom in self.known(&[beside, terms].concat()).split_off(taken.len()) {
            let mut spare = self.pools.iter().flatten();
            let image = spare.find(|spare| spare.is_like(&atom) && !taken.contains(spare))?;
            taken.push(image.clone());
            renaming.0.insert(atom, image.clone());
        }
        Some(renaming)
    }

    /// Each way to go on from `renaming` that takes the atoms of `terms` to those of `universe`.
    /// Atoms may merge.
    pub fn renamings_into(
        &self,
        renaming: &Renaming,
        terms: &[&Term],
        universe: &Universe,
    ) -> impl Iterator<Item = Renaming> + use<> {
        let unnamed = |terms: &[&Term]| self.known(terms).split_off(self.constants.len());
        let images = unnamed(&universe.members().collect_vec());
        let open = unnamed(terms).into_iter().filter(|atom| !renaming.0.contains_key(atom));
        let choices = open.map(|atom| {
            let alike = images.iter().filter(|image| image.is_like(&atom));
            alike.map(|image| (atom.clone(), image.clone())).collect_vec()
        });
        let fixed = renaming.0.clone();
        let extended = move |pairs| Renaming(fixed.clone().into_iter().chain(pairs).collect());
        choices.collect_vec().into_iter().multi_cartesian_product().map(extended)
    }

    /// Whether every renaming that leaves the terms `beside` alone leaves `term` alone.
    pub fn is_fixed(&self, term: &Term, beside: &[&Term]) -> bool {
        let known = self.known(beside);
        atoms(term).iter().all(|atom| known.contains(atom))
    }
}
