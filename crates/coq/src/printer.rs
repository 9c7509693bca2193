//! Kinds, types, labels and effects as the calculus in Coq has them. There every name is a number.

use crate::names::{Names, identifier};
use crate::text::Exported;
use crate::text::{applied, comment, list};
use eacheck_algebra::{Algebra, Head, Kind, Name, Setting, Term};
use eacheck_evidence::Refusal;
use eacheck_evidence::symbolic::Symbol;
use indexmap::IndexMap;
use itertools::Itertools;

/// What the names of a setting's theorems start with.
pub fn stem(setting: Setting) -> String {
    setting.name().replace('-', "_")
}

/// Each name gets a prefix, so that it can hide nothing of Coq or of the theory.
pub struct Printer<'a> {
    pub algebra: &'a Algebra,
    names: Names,
    /// In the order of their numbers, each with what Coq calls that number.
    labels: IndexMap<Name, String>,
    types: IndexMap<Name, String>,
    constants: IndexMap<Name, String>,
    pub constructors: Vec<String>,
    /// The constructors of `is_rule`, in the order of the algebra's rules.
    pub rules: Vec<String>,
}

impl<'a> Printer<'a> {
    pub fn new(algebra: &'a Algebra) -> Printer<'a> {
        let mut names = Names::default();
        let mut claim = |prefix: &str, name: &str| names.claim(&format!("{prefix} {name}"));
        let constructor = |(index, name)| identifier(name).unwrap_or_else(|| role(algebra, index));
        let constructors = algebra.notation.names().enumerate().map(constructor);
        let constructors = constructors.map(|name| claim("Eff", &name)).collect();
        let rules = algebra.rules.iter().map(|rule| claim("Rule", &rule.name)).collect();
        let constants = algebra.notation.constants().map(|constant| algebra.show(&constant));
        let constants =
            constants.map(|name| (name.as_str().into(), claim("Const", &name))).collect();
        let (labels, types) = Default::default();
        Printer { algebra, names, labels, types, constants, constructors, rules }
    }

    /// The constructor of `is_case` for a case of `concat`. A `concat` that is a constructor has case 0.
    pub fn case(number: usize) -> String {
        format!("Case_{number}")
    }

    /// A name that nothing else has.
    pub fn claim(&mut self, wish: &str) -> String {
        self.names.claim(wish)
    }

    /// The number of the name of a label or of a variable. A new name gets the next.
    pub fn label_name(&mut self, name: &Name) -> String {
        let is_variable = self.algebra.notation.kind_of_variable(name).is_some();
        let prefix = if is_variable { "Variable" } else { "Label" };
        let claim = || self.names.claim(&format!("{prefix} {name}"));
        self.labels.entry(name.clone()).or_insert_with(claim).clone()
    }

    pub fn type_name(&mut self, name: &Name) -> String {
        let claim = || self.names.claim(&format!("Type {name}"));
        self.types.entry(name.clone()).or_insert_with(claim).clone()
    }

    fn own_number(&self, kind: Kind) -> usize {
        self.algebra.notation.own_kinds().take_while(|&other| other != kind).count()
    }

    pub fn kind(&self, kind: Kind) -> String {
        match kind {
            Kind::Own(_) => format!("Own {}", self.own_number(kind)),
            _ => kind.to_string(),
        }
    }

    pub fn kinds(&self, kinds: &[Kind]) -> String {
        list(kinds.iter().map(|&kind| self.kind(kind)))
    }

    /// The `head` of a label, a named type, a constant or a constructor.
    pub fn head(&mut self, head: &Head) -> Exported<String> {
        Ok(match head {
            Head::Label(name) => format!("Label {}", self.label_name(name)),
            Head::Type(name) => format!("Data {}", self.type_name(name)),
            Head::Constructor(index) => format!("Constructor {index}"),
            Head::Constant(kind, _) => {
                let alike = self.algebra.notation.constants().filter(|it| it.kind() == *kind);
                let number = alike.take_while(|constant| constant.head != *head).count();
                format!("Constant {} {number}", self.own_number(*kind))
            }
            _ => return Err(Refusal("a term is not one of the calculus".into())),
        })
    }

    /// The same for the root of a pattern.
    pub fn head_of(&mut self, symbol: &Symbol) -> Exported<String> {
        let notation = &self.algebra.notation;
        let head = match symbol {
            Symbol::Type(name) => Some(Head::Type(name.clone())),
            Symbol::Constant(name) => notation.constant(name).map(|constant| constant.head.clone()),
            Symbol::Constructor(name) => {
                notation.names().position(|other| other == &**name).map(Head::Constructor)
            }
            _ => None,
        };
        self.head(&head.ok_or(Refusal("a pattern is not one of the calculus".into()))?)
    }

    /// A typelike without binders. Its variables go by their names.
    pub fn open_term(&mut self, term: &Term) -> Exported<String> {
        if let Head::Variable(kind, name) = &term.head {
            return Ok(applied("Var", [self.kind(*kind), self.label_name(name)]));
        }
        let arguments = term.args.iter().map(|argument| self.open_term(argument)).try_collect()?;
        self.apply(&term.head, arguments)
    }

    /// The same as a member of the language with this `stem`, which Coq finds it to be.
    pub fn member(&mut self, stem: &str, term: &Term) -> Exported<String> {
        let arguments = [self.kind(term.kind()), self.open_term(term)?, "eq_refl".into()];
        Ok(applied(&format!("{stem}_member"), arguments))
    }

    /// A typelike without `[…]`. `scope` has its variables, the innermost first.
    pub fn term(&mut self, term: &Term, scope: &[Term]) -> Exported<String> {
        let variable = |kind: String, index: usize| applied("Var", [kind, index.to_string()]);
        let inner = |printer: &mut Self, scope: &[Term]| -> Exported<Vec<String>> {
            term.args.iter().map(|argument| printer.term(argument, scope)).collect()
        };
        Ok(match &term.head {
            Head::Variable(kind, name) => {
                let index = scope.iter().position(|other| other == term);
                variable(self.kind(*kind), index.ok_or(Refusal(format!("{name} is not bound")))?)
            }
            Head::Bound(kind, index, _) => variable(self.kind(*kind), *index),
            Head::Forall(kind, _) => {
                // No term is this one, so it only moves the others outwards.
                let parts = inner(self, &[&[Term::leaf(Head::Listed)], scope].concat())?;
                applied("Poly", [self.kind(*kind)].into_iter().chain(parts.into_iter().rev()))
            }
            Head::Function => {
                let parts = inner(self, scope)?;
                applied("arrow", [0, 2, 1].iter().filter_map(|&place| parts.get(place)))
            }
            head => {
                let arguments = inner(self, scope)?;
                self.apply(head, arguments)?
            }
        })
    }

    /// A label, a named type, a constant or a constructor, on these arguments.
    pub fn apply(&mut self, head: &Head, arguments: Vec<String>) -> Exported<String> {
        Ok(match head {
            Head::Label(name) => applied("named", [self.label_name(name), list(arguments)]),
            Head::Constructor(index) => applied(&self.constructors[*index], arguments),
            Head::Constant(_, name) => self.constants[name].clone(),
            _ => applied("Apply", [self.head(head)?, list(arguments)]),
        })
    }

    /// What each name stands for. It comes last, since any other text may bring new names.
    pub fn notations(&mut self) -> Exported<String> {
        let algebra = self.algebra;
        let mut lines = Vec::new();
        for (number, name) in
            self.labels.values().enumerate().chain(self.types.values().enumerate())
        {
            lines.push(format!("Notation {name} := {number} (only parsing)."));
        }
        for (name, constant) in
            self.constants.clone().into_values().zip(algebra.notation.constants())
        {
            lines.push(format!("Notation {name} := (Apply ({}) []).", self.head(&constant.head)?));
        }
        for (index, name) in self.constructors.iter().enumerate() {
            let places = (1..=algebra.notation.kinds(index).len()).map(|place| format!("x{place}"));
            lines.push(format!(
                "Notation {} := (Apply (Constructor {index}) {}). {}",
                applied(name, places.clone()),
                list(places),
                comment(algebra.notation.name(index))
            ));
        }
        Ok(lines.into_iter().map(|line| line + "\n").join(""))
    }
}

/// A name for a constructor whose notation has no word in it.
fn role(algebra: &Algebra, index: usize) -> String {
    let sample = Term::leaf(Head::Constructor(index));
    let single = algebra.single(&Term::variable(Kind::Lab, 1));
    match algebra.notation.kinds(index) {
        [] if algebra.empty == sample => "Empty".into(),
        _ if algebra.is_concat(&sample) => "Concat".into(),
        [_] if single.head == sample.head => "Single".into(),
        _ if single.head == sample.head => "Cons".into(),
        _ => format!("Operator{}", index + 1),
    }
}
