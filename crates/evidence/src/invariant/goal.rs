//! What an invariant has to show, and what is left of that in one case.

use super::assumed::Assumed;
use super::clause::Clause;
use crate::Refusal;
use crate::symbolic::{Case, Cases, Label, Pattern, Patterns, Question, Unsettled};
use eacheck_algebra::{Algebra, Equation, Head, Kind, Setting, Sort, Term, Tree, Variable};
use indexmap::IndexMap;
use itertools::Itertools;

/// For each constructor but the one that is `concat`, an entry for each case of its labels.
pub type TablesByCase<T> = IndexMap<String, Cases<T>>;

/// The label `L` that a program calls.
pub fn call() -> Label {
    Label::unknown("call")
}

/// An argument of a constructor that is no effect, as its table speaks of it.
#[derive(Clone, Debug)]
pub enum Parameter {
    Label(Label),
    Value(Pattern, Kind),
}

/// The parameters of a constructor's table, named by their places from 1.
pub fn parameters(algebra: &Algebra, constructor: usize) -> Vec<Parameter> {
    let parameter = |(place, &kind): (usize, &Kind)| match kind {
        Kind::Eff => None,
        Kind::Lab => Some(Parameter::Label(Label::unknown(&(place + 1).to_string()))),
        _ => Some(Parameter::Value(Pattern::Unknown((place + 1).to_string().into()), kind)),
    };
    algebra.notation.kinds(constructor).iter().enumerate().filter_map(parameter).collect()
}

/// The patterns in `parameters`, after those of the call.
fn flattened(parameters: Vec<Parameter>) -> Vec<Pattern> {
    let patterns = |parameter| match parameter {
        Parameter::Label(label) => vec![label.name, label.arguments],
        Parameter::Value(value, _) => vec![value],
    };
    [Parameter::Label(call())].into_iter().chain(parameters).flat_map(patterns).collect()
}

/// What a handler does with the call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Catch {
    Not,
    Rightly,
    /// With its arguments erased, the call reaches a handler for other arguments.
    Wrongly,
}

/// An operator on values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator<Entry> {
    Concat,
    Entry(Entry),
}

/// What is left of a goal once a case has chosen an entry for each constructor in it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Demand<Entry> {
    /// If the right side is defined, the left side has the same value. Their variables are `0..count`.
    Equation { sides: [Tree<Operator<Entry>>; 2], count: usize },
    /// `0`, which every nest allows.
    Empty(Tree<Operator<Entry>>),
    /// `⌈M⌉`, for the label `M` of a handler or a lift.
    Handler(Tree<Operator<Entry>>, Catch),
    /// `⌈L⌉`, which a nest may allow only if it serves `L`.
    Call(Tree<Operator<Entry>>),
}

impl<Entry: Copy> Demand<Entry> {
    pub fn effects(&self) -> &[Tree<Operator<Entry>>] {
        match self {
            Demand::Equation { sides, .. } => sides,
            Demand::Empty(effect) | Demand::Handler(effect, _) | Demand::Call(effect) => {
                std::slice::from_ref(effect)
            }
        }
    }

    /// The same demand on other entries.
    pub fn map<Other>(&self, change: &impl Fn(Entry) -> Other) -> Demand<Other> {
        let changed = |effect: &Tree<Operator<Entry>>| {
            effect.map_operators(&|operator| match operator {
                Operator::Concat => Operator::Concat,
                Operator::Entry(entry) => Operator::Entry(change(entry)),
            })
        };
        match self {
            Demand::Equation { sides, count } => {
                Demand::Equation { sides: sides.each_ref().map(changed), count: *count }
            }
            Demand::Empty(empty) => Demand::Empty(changed(empty)),
            Demand::Handler(single, catch) => Demand::Handler(changed(single), *catch),
            Demand::Call(single) => Demand::Call(changed(single)),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Equation,
    Empty,
    Handler,
    Call,
}

/// A rule, a case of `concat`, or one of the three effects that nests are made of.
pub struct Goal<'a> {
    pub about: String,
    pub setting: Setting,
    /// What its cases may ask about.
    pub unknowns: Vec<Pattern>,
    role: Role,
    /// With the same effect on both sides, unless it is a rule or a case.
    equation: Equation,
    clauses: Vec<Clause>,
    assumed: Assumed<'a>,
}

const HANDLER: &str = "handler";

impl<'a> Goal<'a> {
    pub fn all(assumed: Assumed<'a>, setting: Setting) -> Vec<Goal<'a>> {
        let algebra = assumed.algebra;
        let goal =
            |about: String, role, equation| Goal::new(about, role, equation, assumed, setting);
        let mut goals = vec![
            goal("the empty effect".into(), Role::Empty, of_label(&algebra.empty, "call")),
            Goal::of_call(assumed, setting),
            goal(
                "a handler".into(),
                Role::Handler,
                of_label(&algebra.single(&Term::any(0)), HANDLER),
            ),
        ];
        for rule in &algebra.rules {
            goals.push(goal(format!("rule {}", rule.name), Role::Equation, rule.equation.clone()));
        }
        for (place, case) in algebra.cases().iter().enumerate() {
            let about = format!("case {} of concat", place + 1);
            goals.push(Goal::new(
                about,
                Role::Equation,
                case.clone(),
                assumed.in_concat(),
                setting,
            ));
        }
        goals
    }

    pub fn of_call(assumed: Assumed<'a>, setting: Setting) -> Goal<'a> {
        let equation = of_label(&assumed.algebra.single(&Term::any(0)), "call");
        Goal::new("the call".into(), Role::Call, equation, assumed, setting)
    }

    fn new(
        about: String,
        role: Role,
        equation: Equation,
        assumed: Assumed<'a>,
        setting: Setting,
    ) -> Goal<'a> {
        let patterns = Patterns::running(assumed.algebra, &equation);
        let places = assumed.algebra.open_parts(&equation).into_iter();
        let labels = places.filter(|(_, kind)| *kind == Kind::Lab);
        let labels = labels.filter_map(|(label, _)| Label::of(&patterns.value(&label)));
        let mut clauses = patterns.surviving_guards(&assumed);
        clauses.extend(labels.chain([call()]).unique().flat_map(|label| assumed.clauses(&label)));
        let values = patterns.variables.iter().cloned().chain([call().whole()]).collect_vec();
        let is_unknown = |part: &&Pattern| matches!(part, Pattern::Unknown(_));
        let unknowns = values.iter().flat_map(Pattern::parts).filter(is_unknown).cloned().collect();
        Goal { about, setting, unknowns, role, equation, clauses, assumed }
    }

    /// All that is true of its unknowns, beside what `case` says.
    pub fn clauses(&self, case: &Case) -> Vec<Clause> {
        [self.clauses.clone(), Clause::of_order(case, &self.assumed.algebra.language.order)]
            .concat()
    }

    /// Whether no program can come to use the goal in this case.
    pub fn is_impossible(&self, case: &Case) -> bool {
        case.is_contradictory()
            || self.clauses(case).iter().any(|clause| self.assumed.refutes(clause, case))
    }

    /// The labels and other values that it gives to constructors, and those in its guards.
    pub fn patterns(&self) -> Vec<Pattern> {
        let patterns = Patterns::running(self.assumed.algebra, &self.equation);
        let places = self.assumed.algebra.open_parts(&self.equation);
        let guards = patterns.surviving_guards(&self.assumed);
        let answers = guards.iter().flat_map(|clause| &clause.answers);
        let in_guards = answers.flat_map(|(question, _)| question.sides()).cloned();
        places.iter().map(|(place, _)| patterns.value(place)).chain(in_guards).collect()
    }

    /// What it asks of the entries that `case` chooses.
    pub fn demand<'t, T>(
        &self,
        case: &Case,
        tables: &'t TablesByCase<T>,
    ) -> Result<Demand<&'t T>, Unsettled> {
        let side = |effect| self.tree(effect, case, tables);
        Ok(match self.role {
            Role::Equation => {
                let sides = [side(&self.equation.left)?, side(&self.equation.right)?];
                let variables = sides.iter().flat_map(Tree::variables).unique().collect_vec();
                let number =
                    |old| Tree::Variable(variables.iter().take_while(|&&it| it != old).count());
                let sides = sides.each_ref().map(|side| side.substitute(&number));
                Demand::Equation { sides, count: variables.len() }
            }
            Role::Empty => Demand::Empty(side(&self.equation.left)?),
            Role::Handler => Demand::Handler(side(&self.equation.left)?, self.catch(case)?),
            Role::Call => Demand::Call(side(&self.equation.left)?),
        })
    }

    fn catch(&self, case: &Case) -> Result<Catch, Unsettled> {
        let (call, handler) = (call(), Label::unknown(HANDLER));
        let order = &self.assumed.algebra.language.order;
        if !case.settle(Question::below(order, &call.name, &handler.name))? {
            return Ok(Catch::Not);
        }
        Ok(match case.settle(Question::Equal(call.arguments, handler.arguments))? {
            true => Catch::Rightly,
            false if self.setting.is_erased() => Catch::Wrongly,
            false => Catch::Not,
        })
    }

    fn tree<'t, T>(
        &self,
        effect: &Term,
        case: &Case,
        tables: &'t TablesByCase<T>,
    ) -> Result<Tree<Operator<&'t T>>, Unsettled> {
        let algebra = self.assumed.algebra;
        let (operator, effects) = match effect.head {
            Head::Any(index) => return Ok(Tree::Variable(index)),
            Head::Constructor(index) if !algebra.is_concat(effect) => {
                let arguments = effect.args.iter().zip(algebra.notation.kinds(index));
                let (effects, others): (Vec<_>, Vec<_>) =
                    arguments.partition(|(_, kind)| **kind == Kind::Eff);
                let entry = self.entry(index, &others, case, tables)?;
                (Operator::Entry(entry), effects.into_iter().map(|(effect, _)| effect).collect())
            }
            _ => (Operator::Concat, effect.args.iter().collect_vec()),
        };
        let inner = effects.into_iter().map(|effect| self.tree(effect, case, tables));
        Ok(Tree::Apply(operator, inner.try_collect()?))
    }

    fn entry<'t, T>(
        &self,
        constructor: usize,
        arguments: &[(&Term, &Kind)],
        case: &Case,
        tables: &'t TablesByCase<T>,
    ) -> Result<&'t T, Unsettled> {
        let algebra = self.assumed.algebra;
        let patterns = Patterns::running(algebra, &self.equation);
        let value = |&(argument, &kind): &(&Term, &Kind)| {
            let value = patterns.value(argument);
            Label::of(&value).map_or(Parameter::Value(value, kind), Parameter::Label)
        };
        let values = flattened(arguments.iter().map(value).collect());
        let table = table(algebra, constructor, tables)?;
        table.entry(case, &flattened(parameters(algebra, constructor)), &values)
    }
}

/// Each entry of the tables, with the number of effects that its constructor takes.
pub(super) fn entries<'t, T>(
    algebra: &Algebra,
    tables: &'t TablesByCase<T>,
) -> Result<Vec<(&'t T, usize)>, Refusal> {
    let mut entries = Vec::new();
    for constructor in algebra.operators() {
        let arity = algebra.notation.arity(constructor);
        let leaves = table(algebra, constructor, tables)?.leaves();
        entries.extend(leaves.into_iter().map(|entry| (entry, arity)));
    }
    Ok(entries)
}

fn table<'t, T>(
    algebra: &Algebra,
    constructor: usize,
    tables: &'t TablesByCase<T>,
) -> Result<&'t Cases<T>, Refusal> {
    let name = algebra.notation.name(constructor);
    tables.get(name).ok_or_else(|| Refusal(format!("there is no table for {name}")))
}

/// An effect whose one variable is a label of this name.
fn of_label(effect: &Term, name: &str) -> Equation {
    let variables = vec![Variable { name: name.into(), sort: Sort::Label }];
    Equation { left: effect.clone(), right: effect.clone(), guards: Vec::new(), variables }
}
