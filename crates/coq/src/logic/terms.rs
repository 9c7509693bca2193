//! The patterns and the literals of a proof, as `theory/Terms.v` has them.

use crate::algebra::{Flat, Holds};
use crate::printer::Printer;
use crate::text::Exported;
use crate::text::{applied, list};
use eacheck_algebra::Name;
use eacheck_evidence::Refusal;
use eacheck_evidence::logic::{Atom, Literal};
use eacheck_evidence::symbolic::{Function, Pattern, Question, Symbol};
use indexmap::IndexSet;

/// The unknowns of the statements, in the order of their numbers in `theory/Laws.v`.
const STATED: [&str; 6] = ["L", "M", "a", "b", "c", "w"];

/// The unknowns that Coq knows by a number.
pub struct Numbered(IndexSet<Name>);

impl Default for Numbered {
    fn default() -> Numbered {
        Numbered(STATED.map(Name::from).into())
    }
}

impl Numbered {
    pub fn number(&mut self, name: &Name) -> usize {
        self.0.insert_full(name.clone()).0
    }

    pub fn has(&self, name: &Name) -> bool {
        self.0.contains(name)
    }
}

/// Where a pattern stands, which decides what some of its unknowns are.
#[derive(Clone, Copy)]
pub enum Within<'a> {
    Lemma,
    /// A goal for this rule.
    Rule(&'a Flat),
    /// A table of a model with these parameters.
    Table(&'a [Name]),
}

/// What the kernel calls the variables of a rule.
pub fn rule_unknowns(rule: &Flat) -> impl Iterator<Item = Name> {
    rule.equation.variables.iter().map(|variable| format!("rule.{}", variable.name).into())
}

pub struct Terms<'a, 'b> {
    pub printer: &'a mut Printer<'b>,
    pub numbered: &'a mut Numbered,
}

impl Terms<'_, '_> {
    pub fn unknown(&mut self, within: Within, name: &Name) -> String {
        let own = match within {
            Within::Lemma => None,
            Within::Rule(rule) => rule_unknowns(rule).position(|it| it == *name).map(|index| {
                let sort = match rule.holds(index) {
                    Holds::Name => "Name_Var",
                    Holds::List => "List_Var",
                    Holds::Value => "Value_Var",
                };
                format!("{sort} {}", rule.number(index))
            }),
            Within::Table(parameters) => {
                parameters.iter().position(|it| it == name).map(|place| format!("Free {place}"))
            }
        };
        let place = |stem| name.strip_prefix(stem)?.parse::<u8>().ok();
        own.unwrap_or_else(|| match (&**name, place("argument."), place("rest.")) {
            ("x", ..) => "The_X".into(),
            ("y", ..) => "The_Y".into(),
            (_, Some(place), _) => format!("Place {place}"),
            (_, _, Some(place)) => format!("Rest_At {place}"),
            _ => format!("Free {}", self.numbered.number(name)),
        })
    }

    pub fn term(&mut self, within: Within, pattern: &Pattern) -> Exported<String> {
        let mut parts = |parts: &[Pattern]| -> Exported<Vec<String>> {
            parts.iter().map(|part| self.term(within, part)).collect()
        };
        Ok(match pattern {
            Pattern::Unknown(name) => applied("Meta", [self.unknown(within, name)]),
            Pattern::Node(symbol, inner) => {
                let inner = list(parts(inner)?);
                applied("Term", [self.tag(symbol)?, inner])
            }
            Pattern::Call(function, inner) => call(*function, parts(inner)?),
            Pattern::Anything => return Err(Refusal("its proof has a gap".into())),
        })
    }

    fn form(&mut self, within: Within, pattern: &Pattern) -> Exported<String> {
        Ok(match pattern {
            Pattern::Anything => "Whatever".into(),
            Pattern::Node(symbol, inner) if pattern.parts().any(|it| *it == Pattern::Anything) => {
                let inner = inner.iter().map(|part| self.form(within, part));
                let inner = list(inner.collect::<Exported<Vec<_>>>()?);
                applied("Shaped", [self.tag(symbol)?, inner])
            }
            _ => applied("Exactly", [self.term(within, pattern)?]),
        })
    }

    pub fn tag(&mut self, symbol: &Symbol) -> Exported<String> {
        Ok(match symbol {
            Symbol::Label => "Tag_Label".into(),
            Symbol::Name(name) => format!("Tag_Name {}", self.printer.label_name(name)),
            Symbol::Arguments => "Tag_List".into(),
            Symbol::Variable => "Tag_Variable".into(),
            Symbol::Kind(kind) => applied("Tag_Kind", [self.printer.kind(*kind)]),
            Symbol::State(state) => format!("Tag_State {state}"),
            Symbol::Undefined => "Tag_Undefined".into(),
            _ => applied("Tag_Head", [self.printer.head_of(symbol)?]),
        })
    }

    pub fn question(&mut self, within: Within, question: &Question) -> Exported<String> {
        Ok(match question {
            Question::Equal(value, form) => {
                applied("Fits", [self.term(within, value)?, self.form(within, form)?])
            }
            Question::Below(lower, upper) => {
                applied("Under", [self.term(within, lower)?, self.term(within, upper)?])
            }
        })
    }

    pub fn assertion(&mut self, within: Within, (atom, truth): &Literal) -> Exported<String> {
        let test = match atom {
            Atom::Is(kind, value) => {
                applied("Is", [self.printer.kind(*kind), self.term(within, value)?])
            }
            Atom::Asked(question) => self.question(within, question)?,
            Atom::Equivalent(left, right) => {
                let [left, right] = [self.term(within, left)?, self.term(within, right)?];
                return Ok(applied("Alike", [truth.to_string(), left, right]));
            }
        };
        Ok(applied("Tested", [truth.to_string(), test]))
    }

    pub fn assertions(&mut self, literals: &[Literal]) -> Exported<String> {
        let each = literals.iter().map(|literal| self.assertion(Within::Lemma, literal));
        Ok(list(each.collect::<Exported<Vec<_>>>()?))
    }
}

fn call(function: Function, mut arguments: Vec<String>) -> String {
    // In Coq the effect comes before the parameters of its model.
    if matches!(function, Function::State(_) | Function::Rest(_)) {
        arguments = arguments.pop().into_iter().chain(arguments).collect();
    }
    let name = match function {
        Function::Part(place) => format!("Part {place}"),
        Function::Only => "Only".into(),
        Function::Concat => "Concat".into(),
        Function::Substituted => "Substituted".into(),
        Function::State(model) => format!("State_In {model}"),
        Function::Rest(model) => format!("Rest_In {model}"),
    };
    applied("Call", [name, list(arguments)])
}
