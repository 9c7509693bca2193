//! Reading the guards of a rule or case.

use super::pattern::Patterns;
use crate::notation::{Phrase, Word};
use crate::terms::equation::{Guard, Sort};
use crate::terms::kind::Kind;
use crate::terms::term::Term;
use crate::text::diagnostic::{Problem, Span};

const GUARDS: usize = 1_000;

#[derive(Clone, Copy, PartialEq)]
enum Relation {
    Equal,
    Different,
    Sublabel,
}

impl Patterns<'_> {
    /// `if guard and guard`, or nothing, up to the end of the text.
    pub(super) fn guards(&mut self) -> Result<Vec<Guard>, Problem> {
        let mut guards = Vec::new();
        while self.reader.eat(&[if guards.is_empty() { "if" } else { "and" }]) {
            if guards.len() == GUARDS {
                let message = format!("this is past the limit of {GUARDS} guards");
                return Err(Problem::new(message, self.reader.place()));
            }
            guards.push(self.guard().map_err(with_hint)?);
        }
        match self.reader.finish() {
            Err(problem) if !guards.is_empty() => Err(with_hint(problem)),
            finished => finished.map(|()| guards),
        }
    }

    fn guard(&mut self) -> Result<Guard, Problem> {
        let is_label = self.vocabulary.is_declared("not", Kind::Lab);
        let is_negated = self.reader.eat(&["¬"]) || !is_label && self.reader.eat(&["not"]);
        let is_bracketed = is_negated && self.reader.eat(&["("]);
        let guard = match self.reader.eat(&["variable", "("]) {
            true => self.variable_guard(is_negated)?,
            false => self.comparison(is_negated)?,
        };
        if is_bracketed {
            self.separator(")")?;
        }
        Ok(guard)
    }

    fn variable_guard(&mut self, is_negated: bool) -> Result<Guard, Problem> {
        let place = self.reader.place();
        let operand = self.reader.phrase(Kind::Lab)?;
        self.separator(")")?;
        match self.known_variable(&operand) {
            Some((index, sort)) if sort != Sort::Name => {
                Ok(if is_negated { Guard::NotVariable(index) } else { Guard::Variable(index) })
            }
            _ => {
                Err(Problem::new("`variable` takes a variable of the rule that is no name", place))
            }
        }
    }

    fn comparison(&mut self, is_negated: bool) -> Result<Guard, Problem> {
        self.refuse_unknown_guard()?;
        let left = self.reader.phrase(Kind::Lab)?;
        let place = self.reader.place();
        let relation = self.relation()?;
        let right = self.reader.phrase(Kind::Lab)?;
        let sort = self.common_sort([&left, &right], relation);
        if relation == Relation::Sublabel && !matches!(sort, Sort::Label | Sort::Name) {
            return Err(Problem::new("`<:` compares two labels, or two names", place));
        }
        let (left, right) =
            (self.operand(&left, sort, &place)?, self.operand(&right, sort, &place)?);
        Ok(match (relation, is_negated) {
            (Relation::Equal, false) | (Relation::Different, true) => Guard::Equal(left, right),
            (Relation::Equal, true) | (Relation::Different, false) => Guard::Different(left, right),
            (Relation::Sublabel, _) => {
                Guard::Sublabel { left, right, is_negated, order: self.sublabels.clone() }
            }
        })
    }

    fn refuse_unknown_guard(&self) -> Result<(), Problem> {
        match self.reader.function_name() {
            Some((name, place))
                if name.starts_with(char::is_lowercase)
                    && !self.vocabulary.is_variable(name, Kind::Lab, self.notation)
                    && !self.vocabulary.is_declared(name, Kind::Lab) =>
            {
                let problem = Problem::new(format!("there is no guard called `{name}`"), place);
                Err(problem.suggest(name, ["variable"]))
            }
            _ => Ok(()),
        }
    }

    fn relation(&mut self) -> Result<Relation, Problem> {
        if self.reader.eat(&["!", "="]) {
            Ok(Relation::Different)
        } else if self.reader.eat(&["=", "="]) || self.reader.eat(&["="]) {
            Ok(Relation::Equal)
        } else if self.reader.eat(&["<", ":"]) {
            Ok(Relation::Sublabel)
        } else {
            Err(self.reader.expected("`=`, `!=` or `<:`"))
        }
    }

    /// A label's one argument counts as its list of arguments, unless the guard needs more of it.
    fn common_sort(&mut self, sides: [&Phrase; 2], relation: Relation) -> Sort {
        let sorts = sides.map(|side| self.known_variable(side).map(|(_, sort)| sort));
        if sorts != [Some(Sort::Arguments); 2] || relation == Relation::Sublabel {
            sides
                .iter()
                .filter_map(|side| side.bare_word())
                .for_each(|word| self.settle(&word.text));
        }
        let known = sides.iter().find_map(|side| self.known_variable(side));
        known.map_or(Sort::Label, |(_, sort)| sort)
    }

    /// One side of a comparison. It was parsed as a label, before its sort was known.
    fn operand(&mut self, phrase: &Phrase, sort: Sort, place: &Span) -> Result<Term, Problem> {
        let mut as_kind =
            |kind| phrase.resolve(&mut |word| self.word(&Word { kind, ..word.clone() }));
        match (sort, phrase.bare_word()) {
            (Sort::Effect, _) => Err(Problem::new("a guard cannot compare effects", place.clone())),
            (Sort::Arguments, _) => as_kind(Kind::Typ),
            (Sort::Own(kind), _) => as_kind(kind),
            (Sort::Label, _) => self.resolve(phrase),
            (Sort::Name, Some(word))
                if self.vocabulary.is_variable(&word.text, Kind::Lab, self.notation) =>
            {
                self.places.iter_mut().for_each(|places| places.push(word.span.clone()));
                self.variable(word, Sort::Name).map(Term::any)
            }
            (Sort::Name, Some(word)) => self.vocabulary.name(word, self.notation).map(Term::leaf),
            (Sort::Name, None) => {
                Err(Problem::new("a name is compared with a whole label", place.clone()))
            }
        }
    }
}

fn with_hint(problem: Problem) -> Problem {
    let is_about_notation = |hint: &String| hint.starts_with("the constructors");
    if problem.hint.as_ref().is_some_and(|hint| !is_about_notation(hint)) {
        return problem;
    }
    problem.hint("guards are `x = y`, `x != y`, `L <: M` and `variable(x)`, perhaps after `not`, joined by `and`")
}
