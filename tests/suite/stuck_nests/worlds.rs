//! The labels and the polymorphism of one program, drawn from all that a claim covers.

use super::algebras::Algebra;
use super::rules::term;
use super::terms::{Head, Term};
use fastrand::Rng;
use itertools::Itertools;
use std::collections::HashMap;

const NAMES: [&str; 7] = ["Exc", "Exc", "Choice", "Writer", "Writer", "Fresh", "Other"];
const TYPES: [&str; 6] = ["Int", "Int", "Bool", "Unit", "List Int", "List (List Int)"];

pub struct World<'a> {
    assumes: &'a [&'a str],
    listed: Vec<Term>,
    /// Pairs of a child's name and its parent's.
    order: Vec<[Term; 2]>,
    /// A program declares each name once, so that all its labels have one shape.
    arities: HashMap<Term, usize>,
    pub labels: Vec<Term>,
}

fn name(word: &'static str) -> Term {
    Term::new(Head::Name(word), [])
}

impl<'a> World<'a> {
    pub fn random(rng: &mut Rng, algebra: &Algebra, assumes: &'a [&'a str]) -> World<'a> {
        let listed = algebra.labels.iter().map(|label| term(label)).collect();
        let order = algebra.sublabels.iter().map(|pair| pair.map(name)).collect();
        let mut world = World { assumes, listed, order, arities: HashMap::new(), labels: vec![] };
        let listed_names = world.listed.iter().map(|label| label.name().clone());
        let names = NAMES.map(name).into_iter().chain(listed_names).collect_vec();
        for name in names.iter().unique() {
            world.arities.insert(name.clone(), world.random_arity(rng, name));
        }
        for [child, parent] in world.order.iter().rev() {
            world.arities.insert(child.clone(), world.arities[parent]);
        }
        while world.labels.len() < 3 {
            let label = world.random_label(rng, &names);
            if world.admits(&label) && !world.labels.contains(&label) {
                world.labels.push(label);
            }
        }
        world
    }

    fn assumes(&self, limit: &str) -> bool {
        self.assumes.contains(&limit)
    }

    fn random_arity(&self, rng: &mut Rng, name: &Term) -> usize {
        let fixed = self.assumes("listed names") || self.assumes("closed scope") || rng.bool();
        let listed = self.listed.iter().find(|label| fixed && label.name() == name);
        let model = listed.or_else(|| rng.choice(&self.listed).filter(|_| self.assumes("shapes")));
        model.map_or_else(|| rng.usize(..3), |label| label.arguments().len())
    }

    /// Often a near miss of the last label, since those are what guards tell apart.
    fn random_label(&self, rng: &mut Rng, names: &[Term]) -> Term {
        let last = self.labels.last();
        let name = last.filter(|_| rng.bool()).map_or(rng.choice(names).unwrap(), Term::name);
        let arity = self.arities[name];
        let arguments = match last.map(Term::arguments) {
            Some(same) if same.len() == arity && rng.u8(..4) == 0 => same.to_vec(),
            Some([x, y]) if arity == 2 && rng.bool() => vec![y.clone(), x.clone()],
            _ => (0..arity).map(|_| term(rng.choice(TYPES).unwrap())).collect(),
        };
        Term::label(name.clone(), arguments)
    }

    /// Whether the program may write this closed term.
    pub fn admits(&self, term: &Term) -> bool {
        match term.head {
            Head::Label if self.assumes("closed scope") => self.listed.contains(term),
            Head::Label => {
                self.arities[term.name()] == term.arguments().len()
                    && term.arguments().iter().all(|argument| self.admits(argument))
            }
            Head::Arguments => false,
            _ => term.parts.iter().all(|part| self.admits(part)),
        }
    }

    /// The order on names, and on labels.
    pub fn below(&self, a: &Term, b: &Term) -> bool {
        if (a.head, b.head) == (Head::Label, Head::Label) {
            return a.arguments() == b.arguments() && self.below(a.name(), b.name());
        }
        a == b || self.order.iter().any(|[child, parent]| child == a && self.below(parent, b))
    }

    /// The open terms that give `term` when their one variable is instantiated, and `term` itself.
    pub fn openings(&self, term: &Term, variable: u8) -> Vec<Term> {
        let mut openings = vec![term.clone()];
        if self.abstracts(term) {
            openings.push(Term::new(Head::Variable(variable), [term.clone()]));
        }
        for (index, part) in term.parts.iter().enumerate() {
            let inner = self.openings(part, variable);
            openings.extend(inner[1..].iter().map(|open| term.with_part(index, open)));
        }
        openings
    }

    fn abstracts(&self, term: &Term) -> bool {
        match term.head {
            Head::Effect(_) => !self.assumes("no effect polymorphism"),
            Head::Label => !self.assumes("no label polymorphism"),
            Head::Type(_) => !self.assumes("no type polymorphism"),
            _ => false,
        }
    }
}
