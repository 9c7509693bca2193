//! An equation in Coq's terms: a variable for each open label or effect, and tests on them.

use crate::language::{Exported, Language};
use crate::names::Names;
use eacheck_algebra::{Equation, Guard, Head, Instance, Kind, Sort, Term, Variable};
use indexmap::IndexMap;
use std::collections::HashMap;

/// What a guard can compare.
#[derive(Clone, Copy, PartialEq)]
pub enum Field {
    Whole(Kind),
    Name,
    Arguments,
}

#[derive(Clone)]
pub enum Test {
    Same {
        field: Field,
        sides: [String; 2],
        is_wanted: bool,
    },
    /// A boolean.
    Flag {
        text: String,
        is_wanted: bool,
    },
}

impl Test {
    pub fn proposition(&self) -> String {
        match self {
            Test::Same { field, sides, is_wanted } => {
                let [left, right] = sides.each_ref().map(|side| field.of(side));
                format!("{left} {} {right}", if *is_wanted { "=" } else { "<>" })
            }
            Test::Flag { text, is_wanted } => format!("{text} = {is_wanted}"),
        }
    }

    pub fn boolean(&self, language: &Language) -> String {
        let (text, is_wanted) = match self {
            Test::Same { field: Field::Whole(kind), sides: [left, right], is_wanted } => {
                (format!("{}_beq {left} {right}", language.type_of(*kind)), is_wanted)
            }
            Test::Same { field, sides: [left, right], is_wanted } => {
                (format!("Nat.eqb ({}) ({})", field.of(left), field.of(right)), is_wanted)
            }
            Test::Flag { text, is_wanted } => (text.clone(), is_wanted),
        };
        if *is_wanted { text } else { format!("negb ({text})") }
    }
}

impl Field {
    fn of(self, value: &str) -> String {
        match self {
            Field::Whole(_) => value.into(),
            Field::Name => format!("name {value}"),
            Field::Arguments => format!("arguments {value}"),
        }
    }
}

pub struct Reading<'a> {
    language: &'a Language<'a>,
    equation: &'a Equation,
    pub names: Names,
    /// The parts of the equation that Coq has a variable for.
    pub binders: IndexMap<Term, (String, Kind)>,
    pub tests: Vec<Test>,
    /// Where the variables of each pattern `l S` get their values.
    fields: HashMap<usize, (Field, String)>,
}

impl<'a> Reading<'a> {
    pub fn new(language: &'a Language, equation: &'a Equation) -> Reading<'a> {
        let (binders, tests, fields) = Default::default();
        Reading { language, equation, names: language.names.clone(), binders, tests, fields }
    }

    /// `None` if the equation sees more of a label than its name and its list of arguments.
    pub fn plain(language: &'a Language, equation: &'a Equation) -> Option<Reading<'a>> {
        let mut reading = Reading::new(language, equation);
        for (slot, kind) in language.algebra.open_parts(equation) {
            reading.slot(&slot, kind)?;
        }
        reading.bind_effects();
        if reading.fields.keys().any(|&index| reading.binders.contains_key(&Term::any(index))) {
            return None;
        }
        for guard in &equation.guards {
            let test = reading.guard(guard)?;
            reading.tests.push(test);
        }
        Some(reading)
    }

    /// Gives `part` a variable, named as the user wrote it.
    pub fn bind(&mut self, part: &Term, kind: Kind) -> String {
        if let Some((name, _)) = self.binders.get(part) {
            return name.clone();
        }
        let written = part.subterms().filter_map(|inner| match &inner.head {
            Head::Any(index) | Head::AnyName(index) => Some(&*self.equation.variables[*index].name),
            Head::Label(name) | Head::Type(name) => Some(&**name),
            _ => None,
        });
        let name = self.names.bind(&written.collect::<Vec<_>>().join(" "));
        self.binders.insert(part.clone(), (name.clone(), kind));
        name
    }

    pub fn bind_effects(&mut self) {
        let Equation { left, right, .. } = self.equation;
        for part in left.parts().into_iter().chain(right.parts()) {
            if self.sort(part) == Some(Sort::Effect) {
                self.bind(part, Kind::Eff);
            }
        }
    }

    pub fn sort(&self, part: &Term) -> Option<Sort> {
        let Head::Any(index) = part.head else { return None };
        Some(self.equation.variables[index].sort)
    }

    fn slot(&mut self, slot: &Term, kind: Kind) -> Option<()> {
        match (&slot.head, &*slot.args) {
            (Head::Any(_), []) => _ = self.bind(slot, kind),
            (&Head::AnyName(name), [list @ Term { head: Head::Any(arguments), .. }])
                if self.sort(list) == Some(Sort::Arguments) =>
            {
                let label = self.bind(slot, kind);
                if self.language.labels().iter().any(Term::is_variable) {
                    let text = format!("is_named {label}");
                    self.tests.push(Test::Flag { text, is_wanted: true });
                }
                self.field(name, Field::Name, &label);
                self.field(*arguments, Field::Arguments, &label);
            }
            _ => _ = self.language.constant(slot)?,
        }
        Some(())
    }

    /// A variable that two labels share makes them agree in that field.
    fn field(&mut self, variable: usize, field: Field, label: &str) {
        let (_, first) = self.fields.entry(variable).or_insert((field, label.into()));
        if first != label {
            let sides = [first.clone(), label.into()];
            self.tests.push(Test::Same { field, sides, is_wanted: true });
        }
    }

    fn guard(&self, guard: &Guard) -> Option<Test> {
        let Some([left, right]) = guard.sides() else {
            return self.is_variable(guard.asks_about()?, matches!(guard, Guard::Variable(_)));
        };
        let field = [left, right].into_iter().find_map(|side| self.variable(side));
        let field = field.map_or(Field::Whole(left.kind()), |(field, _)| field);
        let sides = [self.operand(left, field)?, self.operand(right, field)?];
        match guard {
            Guard::Sublabel { is_negated, .. } if field == Field::Whole(Kind::Lab) => {
                let text = format!("sublabel {} {}", sides[0], sides[1]);
                Some(Test::Flag { text, is_wanted: !is_negated })
            }
            Guard::Sublabel { .. } => None,
            _ => Some(Test::Same { field, sides, is_wanted: matches!(guard, Guard::Equal(..)) }),
        }
    }

    fn is_variable(&self, index: usize, is_wanted: bool) -> Option<Test> {
        let (text, is_wanted) = match self.binders.get(&Term::any(index))? {
            (name, Kind::Lab) => (format!("is_named {name}"), !is_wanted),
            (name, Kind::Eff) => (format!("is_variable {name}"), is_wanted),
            _ => return None,
        };
        Some(Test::Flag { text, is_wanted })
    }

    fn variable(&self, side: &Term) -> Option<(Field, String)> {
        match (self.binders.get(side), &side.head) {
            (Some((name, kind)), _) => Some((Field::Whole(*kind), name.clone())),
            (None, Head::Any(index)) => self.fields.get(index).cloned(),
            _ => None,
        }
    }

    /// A variable or a constant that has `side` in this field.
    fn operand(&self, side: &Term, field: Field) -> Option<String> {
        if let Some((its_field, name)) = self.variable(side) {
            return (its_field == field).then_some(name);
        }
        let has_it = |label: &&Term| match field {
            Field::Name => label.head == side.head,
            _ => *label.args == [side.clone()],
        };
        let member = match field {
            Field::Whole(_) => side,
            _ => self.language.labels().iter().find(has_it)?,
        };
        self.language.constant(member).cloned()
    }

    pub fn name_of(&self, part: &Term) -> Option<String> {
        self.binders.get(part).map(|(name, _)| name.clone())
    }

    pub fn side(&self, side: &Term) -> Exported<String> {
        self.language.open(side, &mut |part| self.name_of(part))
    }
}

/// An instance as an equation of its own.
pub fn as_equation(instance: &Instance) -> Equation {
    let variable = |number| Variable { name: format!("e{number}").into(), sort: Sort::Effect };
    Equation {
        left: instance.left.clone(),
        right: instance.right.clone(),
        guards: Vec::new(),
        variables: (1..=instance.variables).map(variable).collect(),
    }
}
