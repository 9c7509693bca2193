//! What the labels, constructors and rules of an algebra are called in Coq.

use crate::names::{Names, identifier};
use crate::text::{applied, list, long_list};
use eacheck_algebra::{Algebra, Equation, Head, Instance, Kind, Signature, Term, Tree, Universe};
use eacheck_evidence::Refusal;
use indexmap::IndexMap;
use itertools::Itertools;
use std::collections::HashMap;

/// How many instances of equations a file may have. Each is a case of a proof.
const INSTANCES: usize = 20_000;

/// Coq takes time with the square of the equations in a list that it proves something of.
pub const GROUP: usize = 12;

pub struct Language<'a> {
    pub algebra: &'a Algebra,
    /// The scope, with one sort.
    pub signature: Signature,
    pub names: Names,
    /// The finite types: that of labels, and the others that a constructor takes.
    pub kinds: IndexMap<Kind, String>,
    /// Their members, and the effect variables.
    constants: HashMap<Term, String>,
    pub constructors: Vec<String>,
    pub rules: Vec<String>,
    /// For each constructor, the rule that lets `equiv` into it, if it has effects in it.
    pub congruences: Vec<Option<String>>,
    /// By rule.
    pub instances: Vec<Vec<Instance>>,
}

impl<'a> Language<'a> {
    pub fn new(algebra: &'a Algebra) -> Exported<Language<'a>> {
        let signature = Signature::new(algebra, algebra.universe())?;
        if signature.universe.labels.is_empty() {
            return Err(Refusal("its scope has no label".into()));
        }
        let (notation, universe, mut names) =
            (&algebra.notation, &signature.universe, Names::default());
        let taken = (0..notation.len()).flat_map(|index| notation.kinds(index)).copied();
        let finite =
            [Kind::Lab].into_iter().chain(taken).filter(|&kind| kind != Kind::Eff).unique();
        let kinds: IndexMap<_, _> =
            finite.map(|kind| (kind, type_name(kind, &mut names))).collect();
        let members = kinds.keys().chain([&Kind::Eff]).flat_map(|&kind| universe.of_kind(kind));
        let constants =
            members.map(|member| (member.clone(), names.claim(&algebra.show(member)))).collect();
        let rules = algebra.rules.iter().map(|rule| names.claim(&rule.name)).collect();
        let constructors = notation.names().enumerate();
        let constructors = constructors
            .map(|(index, name)| names.claim(&identifier(name).unwrap_or(role(algebra, index))))
            .collect_vec();
        let congruences = constructors.iter().enumerate().map(|(index, name)| {
            notation
                .kinds(index)
                .contains(&Kind::Eff)
                .then(|| names.claim(&format!("inside {name}")))
        });
        let congruences = congruences.collect();
        let mut room = INSTANCES;
        let mut instances = Vec::new();
        for rule in &algebra.rules {
            instances.push(algebra.instances(&rule.equation, universe, room)?);
            room -= instances.last().map_or(0, Vec::len);
        }
        Ok(Language {
            algebra,
            signature,
            names,
            kinds,
            constants,
            constructors,
            rules,
            congruences,
            instances,
        })
    }

    pub fn universe(&self) -> &Universe {
        &self.signature.universe
    }

    pub fn labels(&self) -> &[Term] {
        &self.universe().labels
    }

    pub fn instances_of(&self, equation: &Equation) -> Exported<Vec<Instance>> {
        Ok(self.algebra.instances(equation, self.universe(), INSTANCES)?)
    }

    pub fn type_of(&self, kind: Kind) -> &str {
        self.kinds.get(&kind).map_or("eff", String::as_str)
    }

    pub fn constant(&self, member: &Term) -> Option<&String> {
        self.constants.get(member)
    }

    /// A term of the scope with nothing left open.
    pub fn closed(&self, term: &Term) -> Exported<String> {
        self.open(term, &mut |_| None)
    }

    /// A term of the scope, in which `variable` names the parts that are left open.
    pub fn open(
        &self,
        term: &Term,
        variable: &mut impl FnMut(&Term) -> Option<String>,
    ) -> Exported<String> {
        if let Some(name) = variable(term).or_else(|| self.constant(term).cloned()) {
            return Ok(name);
        }
        let Head::Constructor(index) = term.head else { return Err(self.outside(term)) };
        let args: Vec<_> = term.args.iter().map(|arg| self.open(arg, variable)).try_collect()?;
        Ok(applied(&self.constructors[index], args))
    }

    /// A term in which `unknown` names the unknown effects.
    pub fn around(&self, term: &Term, unknown: impl Fn(usize) -> String) -> Exported<String> {
        self.open(term, &mut |part| match part.head {
            Head::Any(index) => Some(unknown(index)),
            _ => None,
        })
    }

    pub fn encode(&self, effect: &Term) -> Exported<Tree> {
        self.signature.encode(effect).ok_or_else(|| self.outside(effect))
    }

    /// An effect as the checkers take it. It may have calls of `concat`.
    pub fn tree(&self, effect: &Term) -> Exported<String> {
        if !effect.has_call() {
            return Ok(tree(&self.encode(effect)?));
        }
        let args: Vec<_> = effect.effects().map(|arg| self.tree(arg)).try_collect()?;
        if effect.head == Head::Concat {
            return Ok(applied("Call", args));
        }
        let operator = self.signature.shapes.get_index_of(&effect.shape());
        Ok(format!("App {} {}", operator.ok_or_else(|| self.outside(effect))?, list(args)))
    }

    /// `left ≈ right`, where `None` is undefined.
    pub fn equation(&self, left: &Term, right: Option<&Term>) -> Exported<String> {
        let right = right.map_or(Ok("Undefined".into()), |right| self.tree(right))?;
        Ok(format!("({}, {right})", self.tree(left)?))
    }

    pub fn read(&self, text: &str, kind: Kind) -> Exported<Term> {
        self.algebra.read(text, kind).map_err(|problem| Refusal(problem.message))
    }

    /// Defines `name` as the equations of all the groups, each of which has a name of its own.
    pub fn equations(&self, name: &str, groups: &[Vec<String>]) -> String {
        let mut names = self.names.clone();
        let names =
            (1..=groups.len()).map(|number| names.claim(&format!("{name}_{number}"))).collect_vec();
        let values = groups
            .iter()
            .map(long_list)
            .chain([format!("flat_map (fun ps => ps) {}", long_list(&names))]);
        let all = names.iter().map(String::as_str).chain([name]).zip(values);
        all.map(|(name, value)| format!("Definition {name} : list equation := {value}.\n")).join("")
    }

    /// How to start a function by recursion on effects. Coq warns if none has another in it.
    pub fn recursive(&self) -> &'static str {
        if self.congruences.iter().any(Option::is_some) { "Fixpoint" } else { "Definition" }
    }

    /// A pattern for each constructor and variable, with what `result` makes of its effects.
    pub fn by_constructor(&self, result: impl Fn(&[String]) -> String) -> Vec<(String, String)> {
        let constructor = |(index, name): (usize, &String)| {
            let kinds = self.algebra.notation.kinds(index).iter().enumerate();
            let args = kinds.map(|(place, &kind)| (kind == Kind::Eff).then(|| format!("x{place}")));
            let args = args.collect_vec();
            let pattern = applied(name, args.iter().map(|arg| arg.as_deref().unwrap_or("_")));
            (pattern, result(&args.into_iter().flatten().collect_vec()))
        };
        let variable = |variable: &Term| Some((self.constant(variable)?.clone(), result(&[])));
        let variables = self.universe().effect_variables.iter().filter_map(variable);
        self.constructors.iter().enumerate().map(constructor).chain(variables).collect()
    }

    fn outside(&self, term: &Term) -> Refusal {
        Refusal(format!("it needs {}, which is outside the scope", self.algebra.show(term)))
    }
}

pub fn tree(of: &Tree) -> String {
    match of {
        Tree::Variable(index) => format!("Var {index}"),
        Tree::Apply(operator, args) => format!("App {operator} {}", list(args.iter().map(tree))),
    }
}

fn type_name(kind: Kind, names: &mut Names) -> String {
    match kind {
        Kind::Lab => "label".into(),
        Kind::Typ => "type".into(),
        _ => names.claim_type(&kind.to_string()),
    }
}

/// What to call a constructor that is written with symbols alone.
pub fn role(algebra: &Algebra, index: usize) -> String {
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

pub(crate) type Exported<T> = Result<T, Refusal>;
