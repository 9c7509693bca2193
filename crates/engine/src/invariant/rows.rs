//! Which questions a table asks about the labels of its constructor, and the demands on its rows.

use super::cases::{self, CASE_PRICE};
use crate::fuel::{Attempt, Budget, Fuel, GaveUp};
use crate::partial::Partial;
use eacheck_algebra::{Algebra, Kind, Setting};
use eacheck_evidence::invariant::{
    Demand, Goal, Operator, Parameter, TablesByCase, call, parameters,
};
use eacheck_evidence::symbolic::{Case, Cases, Label, Pattern, Question, Symbol};
use indexmap::IndexSet;
use itertools::Itertools;

/// How much a table sees of a label.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(super) enum Detail {
    /// Whether a handler for it serves the call.
    Labels,
    /// Also whether it has the call's name.
    Names,
    /// Also what the rules can tell of it, and of the other arguments.
    Patterns,
}

impl Detail {
    pub fn up_to(most: Detail, setting: Setting) -> impl Iterator<Item = Detail> {
        let all = [Detail::Labels, Detail::Names, Detail::Patterns].into_iter();
        all.skip(usize::from(setting.is_erased())).filter(move |&detail| detail <= most)
    }
}

/// Tables whose entries are numbers, and what the goals demand of those.
pub(super) struct Rows {
    pub detail: Detail,
    pub tables: TablesByCase<usize>,
    /// For each row, the number of effects that its constructor takes.
    pub arities: Vec<usize>,
    pub demands: IndexSet<Demand<usize>>,
    /// The rows that some demand speaks of.
    used: IndexSet<usize>,
}

impl Rows {
    pub fn new(
        algebra: &Algebra,
        detail: Detail,
        tables: TablesByCase<usize>,
        goals: &[Goal],
        case: &Case,
        fuel: &mut Fuel,
    ) -> Attempt<Rows> {
        let mut arities = Vec::new();
        for (constructor, table) in algebra.operators().zip(tables.values()) {
            let count = table.leaves().into_iter().max().map_or(0, |last| last + 1);
            arities.resize(count, algebra.notation.arity(constructor));
        }
        let mut demands = IndexSet::new();
        for goal in goals {
            cases::split(goal, case, &tables, fuel, &mut |demand, is_possible| {
                let demand = demand.map(&|row| *row);
                demands.contains(&demand) || is_possible && demands.insert(demand)
            })?;
        }
        let used = demands.iter().flat_map(rows_in).collect();
        Ok(Rows { detail, tables, arities, demands, used })
    }

    /// The tables with an entry for each row, and without the questions that make no difference.
    pub fn filled<T: Clone + PartialEq>(&self, entries: &[T]) -> TablesByCase<T> {
        let fill = |table: &Cases<usize>| {
            let partial =
                table.map(&mut |row| self.used.contains(row).then(|| entries[*row].clone()));
            partial.simplified().unwrap_or_else(|| Cases::leaf(entries[table.otherwise].clone()))
        };
        self.tables.iter().map(|(name, table)| (name.clone(), fill(table))).collect()
    }
}

pub(super) fn rows_in(demand: &Demand<usize>) -> Vec<usize> {
    let row = |operator| if let Operator::Entry(row) = operator { Some(row) } else { None };
    demand.effects().iter().flat_map(|effect| effect.operators()).filter_map(row).unique().collect()
}

/// A table for each constructor, with its rows numbered on from those before.
pub(super) fn tables(
    algebra: &Algebra,
    goals: &[Goal],
    case: &Case,
    detail: Detail,
    fuel: &mut Fuel,
) -> Attempt<TablesByCase<usize>> {
    let mentioned = if detail == Detail::Patterns { mentioned(goals) } else { Vec::new() };
    let (mut tables, mut count) = (TablesByCase::new(), 0);
    for constructor in algebra.operators() {
        let questions = questions(algebra, &parameters(algebra, constructor), detail, &mentioned);
        let table = table(case, &questions, &mut count, fuel)?;
        tables.insert(algebra.notation.name(constructor).into(), table);
    }
    Ok(tables)
}

/// Questions that are asked in turn, until one gets a no.
type Chain = Vec<Question>;

fn table(
    case: &Case,
    chains: &[Chain],
    count: &mut usize,
    fuel: &mut Fuel,
) -> Attempt<Cases<usize>> {
    fuel.spend(CASE_PRICE)?;
    let Some((chain, later)) = chains.split_first() else {
        *count += 1;
        let has_room = *count <= fuel.limits().allows(Budget::ROWS);
        return if has_room {
            Ok(Cases::leaf(*count - 1))
        } else {
            Err(GaveUp::out_of(Budget::ROWS))
        };
    };
    let Some((question, rest)) = chain.split_first() else {
        return table(case, later, count, fuel);
    };
    let after_yes = [&[rest.to_vec()], later].concat();
    match case.answer(question) {
        Some(true) => table(case, &after_yes, count, fuel),
        Some(false) => table(case, later, count, fuel),
        None => {
            let yes = table(&case.with(question, true), &after_yes, count, fuel)?;
            let no = table(&case.with(question, false), later, count, fuel)?;
            Ok(Cases::split(question.clone(), yes, no))
        }
    }
}

fn questions(
    algebra: &Algebra,
    parameters: &[Parameter],
    detail: Detail,
    mentioned: &[Pattern],
) -> Vec<Chain> {
    let mut chains = Vec::new();
    for parameter in parameters {
        chains.extend(match parameter {
            Parameter::Label(label) => about_label(algebra, label, detail, mentioned),
            Parameter::Value(value, kind) if detail == Detail::Patterns => {
                about_value(value, *kind, mentioned)
            }
            Parameter::Value(..) => Vec::new(),
        });
    }
    for pair in parameters.iter().tuple_combinations().filter(|_| detail == Detail::Patterns) {
        let equal = |one: &Pattern, other: &Pattern| Question::Equal(one.clone(), other.clone());
        chains.push(match pair {
            (Parameter::Label(one), Parameter::Label(other)) => {
                vec![equal(&one.name, &other.name), equal(&one.arguments, &other.arguments)]
            }
            (Parameter::Value(one, ours), Parameter::Value(other, theirs)) if ours == theirs => {
                vec![equal(one, other)]
            }
            _ => Vec::new(),
        });
    }
    chains
}

fn about_label(
    algebra: &Algebra,
    label: &Label,
    detail: Detail,
    mentioned: &[Pattern],
) -> Vec<Chain> {
    let (call, order) = (call(), &algebra.language.order);
    let catches = Question::below(order, &call.name, &label.name);
    let same_arguments = Question::Equal(call.arguments.clone(), label.arguments.clone());
    match detail {
        Detail::Labels if order.is_empty() => {
            vec![vec![Question::Equal(call.whole(), label.whole())]]
        }
        Detail::Labels | Detail::Names => vec![vec![catches, same_arguments]],
        Detail::Patterns => {
            let is_caught = Question::below(order, &label.name, &call.name);
            let first = [catches, same_arguments, is_caught].into_iter();
            first.chain(matches(label, mentioned)).map(|question| vec![question]).collect()
        }
    }
}

fn about_value(value: &Pattern, kind: Kind, mentioned: &[Pattern]) -> Vec<Chain> {
    let is_of_kind = |pattern: &&Pattern| match pattern {
        Pattern::Node(Symbol::Type(_), _) => kind == Kind::Typ,
        Pattern::Node(Symbol::Constant(_), _) => kind != Kind::Typ,
        _ => false,
    };
    let is_called_with = Question::Equal(call().arguments, Pattern::arguments([value.clone()]));
    let is = |pattern: &Pattern| Question::Equal(value.clone(), pattern.clone());
    let all = mentioned.iter().filter(is_of_kind).map(is).chain([is_called_with]);
    all.map(|question| vec![question]).collect()
}

/// What the rules can tell of the called label.
pub(super) fn about_call(goals: &[Goal]) -> Vec<Question> {
    matches(&call(), &mentioned(goals)).collect()
}

fn matches(label: &Label, mentioned: &[Pattern]) -> impl Iterator<Item = Question> {
    mentioned.iter().filter_map(move |pattern| {
        let part = match pattern {
            Pattern::Node(Symbol::Label, _) => label.whole(),
            Pattern::Node(Symbol::Name(_), _) => label.name.clone(),
            Pattern::Node(Symbol::Arguments, _) => label.arguments.clone(),
            _ => return None,
        };
        Some(Question::Equal(part, pattern.clone()))
    })
}

/// The patterns of the goals that say something, with anything for their unknowns.
fn mentioned(goals: &[Goal]) -> Vec<Pattern> {
    let patterns = goals.iter().flat_map(Goal::patterns);
    let blanked = patterns.map(|pattern| pattern.replace(&mut |_| Pattern::Anything));
    let says_something = |pattern: &Pattern| {
        pattern
            .parts()
            .any(|part| matches!(part, Pattern::Node(symbol, _) if *symbol != Symbol::Label))
    };
    blanked.filter(says_something).unique().collect()
}
