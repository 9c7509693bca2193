//! The facts of the language that a claim assumes. The solver knows of no others.

use super::clause::{Clause, Place};
use crate::symbolic::{Case, Label, Pattern, Question, Symbol};
use crate::{Refusal, require};
use eacheck_algebra::{Algebra, Equation, Head, Kind, Language, Term};
use itertools::Itertools;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Assumption {
    /// Programs do not abstract over this kind.
    Monomorphic(Kind),
    /// A name that the file lists has the shape that it has there.
    ListedNames,
    /// Every label has a shape of the language.
    Shapes,
    /// Every label is a listed one, except where a polymorphic function supplies an argument.
    ClosedScope,
}

impl Assumption {
    /// All that are true of `language`.
    pub fn all_of(language: &Language) -> Vec<Assumption> {
        let kinds = language.monomorphic.iter().map(|&kind| Assumption::Monomorphic(kind));
        // With no label at all, every claim would be true of nothing.
        let is_closed = language.is_closed && !language.labels.is_empty();
        let closed = is_closed.then_some(Assumption::ClosedScope);
        closed
            .into_iter()
            .chain([Assumption::Shapes, Assumption::ListedNames])
            .chain(kinds)
            .collect()
    }

    /// What `assumes` calls it in a report.
    pub fn name(self) -> String {
        match self {
            Assumption::Monomorphic(kind) => format!("no {}", kind.polymorphism()),
            Assumption::ListedNames => "listed names".into(),
            Assumption::Shapes => "shapes".into(),
            Assumption::ClosedScope => "closed scope".into(),
        }
    }

    /// Reads `assumes`. Each must be true of `language`.
    pub fn read(names: &[String], language: &Language) -> Result<Vec<Assumption>, Refusal> {
        let all = Assumption::all_of(language);
        let read = |name: &String| {
            let found = all.iter().copied().find(|assumption| assumption.name() == *name);
            found.ok_or_else(|| {
                Refusal(format!("it assumes `{name}`, which the language does not give"))
            })
        };
        require(names.iter().all_unique(), || "it has an assumption twice".into())?;
        names.iter().map(read).collect()
    }
}

/// An algebra, with what may be assumed of its language.
#[derive(Clone, Copy)]
pub struct Assumed<'a> {
    pub algebra: &'a Algebra,
    assumptions: &'a [Assumption],
    /// Whether the labels at hand are known to be labels of the language.
    are_in_language: bool,
}

impl<'a> Assumed<'a> {
    pub fn new(algebra: &'a Algebra, assumptions: &'a [Assumption]) -> Assumed<'a> {
        Assumed { algebra, assumptions, are_in_language: true }
    }

    /// The same for the cases of `concat`. If one makes a label, `concat` may pass through labels that
    /// the language lacks, and still end inside it.
    pub(crate) fn in_concat(self) -> Assumed<'a> {
        let keeps_labels = |case: &Equation| {
            let mut made = case.right.subterms().filter(|part| part.kind() == Kind::Lab);
            made.all(|label| case.left.contains(label))
        };
        Assumed { are_in_language: self.algebra.cases().iter().all(keeps_labels), ..self }
    }

    fn has(&self, assumption: Assumption) -> bool {
        let applies = self.are_in_language || matches!(assumption, Assumption::Monomorphic(_));
        applies && self.assumptions.contains(&assumption)
    }

    pub(super) fn has_variables(&self, kind: Kind) -> bool {
        !self.has(Assumption::Monomorphic(kind))
    }

    /// Whether `clause` is false throughout `case`.
    pub fn refutes(&self, clause: &Clause, case: &Case) -> bool {
        let is_false =
            |(question, answer): &(Question, bool)| case.answer(question) == Some(!answer);
        let is_rigid =
            |(value, place): &(Pattern, Place)| self.is_rigid(&case.resolve(value), *place);
        clause.operands.iter().all(is_rigid) && clause.answers.iter().all(is_false)
    }

    /// What is assumed of every label, said of this one.
    pub fn clauses(&self, label: &Label) -> Vec<Clause> {
        let language = &self.algebra.language;
        let takes = |count: usize| {
            let list = Pattern::arguments(vec![Pattern::Anything; count]);
            (Question::Equal(label.arguments.clone(), list), true)
        };
        let mut clauses = Vec::new();
        if self.has(Assumption::ClosedScope) {
            let is = |listed| (Question::Equal(label.whole(), self.instances_of(listed)), true);
            clauses.push(Clause::any_of(language.labels.iter().map(is).unique()));
        }
        if self.has(Assumption::Shapes) {
            clauses.push(Clause::any_of(language.shapes.iter().map(Vec::len).unique().map(takes)));
        }
        if self.has(Assumption::ListedNames) {
            let names =
                language.labels.iter().filter_map(|it| Some((it.label_name()?, it.args.len())));
            for (name, count) in names.unique() {
                let is_called = Question::Equal(label.name.clone(), Pattern::name(name));
                clauses.push(Clause::any_of([(is_called, false), takes(count)]));
            }
        }
        clauses
    }

    /// A part of a listed label, with anything in each place that a variable can take.
    fn instances_of(&self, listed: &Term) -> Pattern {
        let inner = listed.args.iter().map(|argument| match self.has_variables(argument.kind()) {
            true => Pattern::Anything,
            false => self.instances_of(argument),
        });
        match (&listed.head, Symbol::of(self.algebra, &listed.head)) {
            (Head::Label(name), _) => {
                Label { name: Pattern::name(name), arguments: Pattern::arguments(inner) }.whole()
            }
            (_, Some(symbol)) => Pattern::node(symbol, inner),
            (_, None) => Pattern::Anything,
        }
    }

    /// Whether a substitution can give this value only from the value itself.
    fn is_rigid(&self, value: &Pattern, place: Place) -> bool {
        let Pattern::Node(symbol, inner) = value else { return self.is_always_rigid(place) };
        let inside = |place| inner.iter().all(|part| self.is_rigid(part, place));
        match (symbol, &inner[..]) {
            (Symbol::Name(_), _) => true,
            (Symbol::Arguments, _) => inside(Place::Arguments),
            (Symbol::Label, [_, arguments]) => {
                !self.has_variables(Kind::Lab) && self.is_rigid(arguments, Place::Arguments)
            }
            (Symbol::Type(_), _) => {
                !self.has_variables(Kind::Typ) && inside(Place::Value(Kind::Typ))
            }
            (Symbol::Constructor(_), _) => {
                !self.has_variables(Kind::Eff) && inside(Place::Value(Kind::Eff))
            }
            (Symbol::Constant(name), _) => {
                let constant = self.algebra.notation.constant(name);
                constant.is_some_and(|constant| !self.has_variables(constant.kind()))
            }
            _ => false,
        }
    }

    /// A function type has an effect in it, and that has labels, so a type can hold any variable.
    fn is_always_rigid(&self, place: Place) -> bool {
        let language = &self.algebra.language;
        let mut kinds = language.polymorphic.iter().chain(&language.monomorphic);
        let has_no_variables = kinds.all(|&kind| !self.has_variables(kind));
        let is_rigid = |&kind: &Kind| self.is_always_rigid(Place::Value(kind));
        match place {
            Place::Name => true,
            Place::Value(kind @ Kind::Own(_)) => !self.has_variables(kind),
            Place::Value(_) => has_no_variables,
            Place::Arguments => {
                has_no_variables
                    || self.has(Assumption::Shapes)
                        && language.shapes.iter().flatten().all(is_rigid)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use eacheck_algebra::toy::algebra;

    #[test]
    fn nothing_is_assumed_of_labels_if_concat_makes_one() {
        let facts = |made: &str| {
            let algebra = algebra(&format!(
                "[constructors]\n'<>' = 'Eff'\n'<_ | _>' = 'Lab, Eff -> Eff'
                [algebra]\nempty = '<>'\nsingle = '<_ | <>>'
                concat = ['concat(<>, b) = b', 'concat(<L | a>, b) = <{made} | concat(a, b)>']"
            ));
            let assumed = Assumed::new(&algebra, &[Assumption::Shapes]);
            assumed.in_concat().clauses(&Label::unknown("L")).len()
        };
        assert_eq!([facts("L"), facts("Exc")], [1, 0]);
    }
}
