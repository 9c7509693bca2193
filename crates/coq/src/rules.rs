//! A rule as a constructor of `equiv`.

use crate::language::{Exported, Language};
use crate::reading::{Reading, Test};
use crate::text::{applied, filled, long_list};
use eacheck_algebra::{Equation, Guard, Head, Instance, Kind, Sort, Term};
use itertools::Itertools;

pub struct Constructor {
    /// What follows its name.
    pub signature: String,
    /// The tactic that leaves one goal for each instance, in order.
    pub cases: String,
}

pub fn constructor(language: &Language, rule: usize) -> Exported<Constructor> {
    let equation = &language.algebra.rules[rule].equation;
    let (reading, table) = match Reading::plain(language, equation) {
        Some(reading) => (reading, None),
        None => tabulated(language, equation, &language.instances[rule])?,
    };
    let binders = reading.binders.values().chunk_by(|(_, kind)| *kind);
    let binders = binders.into_iter().map(|(kind, group)| {
        format!("({} : {})", group.map(|(name, _)| name).join(" "), language.type_of(kind))
    });
    let premises = table.iter().cloned().chain(reading.tests.iter().map(Test::proposition));
    let conclusion =
        applied("equiv", [reading.side(&equation.left)?, reading.side(&equation.right)?]);
    let pieces = binders.chain([":".into()]).chain(premises.map(|premise| premise + " ->"));
    Ok(Constructor {
        signature: filled(pieces.chain([conclusion]), "    "),
        cases: cases(language, equation, &reading, table.is_some()),
    })
}

/// Goes through the variables in the order in which the instances are listed.
fn cases(language: &Language, equation: &Equation, reading: &Reading, has_table: bool) -> String {
    let place = |part: &Term| reading.binders.get_index_of(part);
    let mut steps =
        (0..reading.binders.len()).map(|index| format!("intros x{index}")).collect_vec();
    steps.push("intros; unless_guarded".into());
    if has_table {
        steps = vec![steps.join("; ").replace("; unless_guarded", ""), "each_row".into()];
    } else {
        let slots = language.algebra.open_parts(equation);
        let slots = slots.iter().filter_map(|(slot, _)| place(slot));
        steps.extend(slots.map(|index| format!("destruct x{index}; unless_guarded")));
    }
    for index in split_effects(language, equation).iter().filter_map(place) {
        steps.push(format!("destruct x{index}; unless_guarded; each_value"));
    }
    steps.join("; ")
}

/// The effect variables whose values the labels give, or that stand for variables.
fn is_fixed(language: &Language, equation: &Equation, variable: &Term) -> bool {
    language.algebra.open_parts(equation).iter().any(|(slot, _)| slot.contains(variable))
}

/// The others that must be no variables. An instance gives each its outermost operator.
fn split_effects(language: &Language, equation: &Equation) -> Vec<Term> {
    let asked = equation.guards.iter().filter_map(|guard| match guard {
        Guard::NotVariable(index) => Some(Term::any(*index)),
        _ => None,
    });
    asked.filter(|variable| !is_fixed(language, equation, variable)).unique().collect()
}

/// Where tests cannot say which labels a rule takes, a premise lists them.
fn tabulated<'a>(
    language: &'a Language,
    equation: &'a Equation,
    instances: &[Instance],
) -> Exported<(Reading<'a>, Option<String>)> {
    let mut reading = Reading::new(language, equation);
    let mut columns = Vec::new();
    for part in equation.left.parts().into_iter().chain(equation.right.parts()) {
        if reading.sort(part) == Some(Sort::Effect) {
            columns.extend(is_fixed(language, equation, part).then_some((part, Kind::Eff)));
        } else if let Head::Constructor(index) = part.head {
            let slots =
                part.args.iter().zip(language.algebra.notation.kinds(index).iter().copied());
            columns.extend(slots.filter(|(_, kind)| *kind != Kind::Eff));
        }
    }
    let columns = columns.into_iter().unique().collect_vec();
    let names = columns.iter().map(|&(column, kind)| reading.bind(column, kind)).collect_vec();
    reading.bind_effects();
    for name in split_effects(language, equation)
        .iter()
        .filter_map(|effect| reading.name_of(effect))
        .collect_vec()
    {
        reading.tests.push(Test::Flag { text: format!("is_variable {name}"), is_wanted: false });
    }
    let row = |instance: &Instance| {
        let values = columns.iter().filter_map(|(column, _)| {
            value_of(column, &equation.left, &instance.left)
                .or_else(|| value_of(column, &equation.right, &instance.right))
        });
        values.map(|value| language.closed(value)).try_collect().map(tuple)
    };
    let rows: Vec<_> = instances.iter().map(row).try_collect()?;
    Ok((reading, Some(format!("In {} {}", tuple(names), long_list(rows.iter().unique())))))
}

/// What stands in `instance` where `pattern` has `column`.
fn value_of<'a>(column: &Term, pattern: &Term, instance: &'a Term) -> Option<&'a Term> {
    if pattern == column {
        return Some(instance);
    }
    let Head::Constructor(_) = pattern.head else { return None };
    pattern
        .args
        .iter()
        .zip(instance.args.iter())
        .find_map(|(inner, value)| value_of(column, inner, value))
}

fn tuple(values: Vec<String>) -> String {
    match &values[..] {
        [only] => only.clone(),
        _ => format!("({})", values.join(", ")),
    }
}
