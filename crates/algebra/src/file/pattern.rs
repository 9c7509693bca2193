//! Reading rules, cases and guards. A variable's position gives its sort.

use super::vocabulary::Vocabulary;
use crate::diagnostic::{Problem, Span};
use crate::equation::{Equation, Guard, Sort, Variable};
use crate::limit;
use crate::notation::{Notation, Phrase, Reader, Word};
use crate::term::{Head, Kind, Term};
use indexmap::IndexMap;

/// What one rule or case may hold, so that matching it stays cheap.
const VARIABLES: usize = 256;
const GUARDS: usize = 1_000;

/// Reads one equation.
pub(super) struct Patterns<'a> {
    notation: &'a Notation,
    vocabulary: &'a Vocabulary,
    reader: Reader<'a>,
    variables: IndexMap<crate::term::Name, Sort>,
    /// Why a variable that has not yet appeared is an error, once it is.
    closed: Option<&'static str>,
}

impl<'a> Patterns<'a> {
    pub fn new(notation: &'a Notation, vocabulary: &'a Vocabulary, text: &str) -> Patterns<'a> {
        let reader = Reader::new(notation, text, limit::RULE_NESTING);
        Patterns { notation, vocabulary, reader, variables: IndexMap::new(), closed: None }
    }

    /// `effect ~ effect if guards`
    pub fn rule(mut self) -> Result<Equation, Problem> {
        let left = self.effect()?;
        if self.reader.sees(&["="]) || self.reader.sees(&["-", ">"]) || self.reader.sees(&["→"]) {
            return Err(Problem::new("a rule relates two effects with `~`", self.reader.place())
                .hint("write `~` here; `=` belongs in guards and in the cases of concat"));
        }
        self.separator("~")?;
        let right = self.effect()?;
        self.guarded(left, right)
    }

    /// `concat(pattern, pattern) = effect if guards`
    pub fn case(mut self) -> Result<Equation, Problem> {
        let call = self.reader.call()?;
        let left = self.resolve(&call)?;
        if self.reader.sees(&["~"]) {
            let problem = Problem::new("a case defines concat with `=`", self.reader.place());
            return Err(problem.hint("write `=` here; `~` belongs in [rules]"));
        }
        self.separator("=")?;
        self.reader.allow_calls();
        self.closed = Some("does not appear in the patterns of this case");
        let right = self.effect()?;
        self.guarded(left, right)
    }

    /// An effect without variables. With `has_label`, it has `_` for a label, as `Any(0)`.
    pub fn fixed(mut self, has_label: bool) -> Result<Term, Problem> {
        let start = self.reader.place();
        let phrase = self.reader.phrase(Kind::Eff)?;
        self.reader.finish()?;
        let effect = phrase.resolve(&mut |word| match &*word.text {
            "_" if has_label && word.kind == Kind::Lab && word.arguments == 0 => Ok(Head::Any(0)),
            "_" => Err(word.problem("`_` stands for the label of `single`, and nothing else")),
            text if self.vocabulary.is_variable(text, word.kind) => Err(word
                .problem(format!("the variable `{text}` has no value here"))
                .hint("`empty` is a fixed effect; `single` has `_` for its label, as in \"{_}\"")),
            _ => self.vocabulary.constant(word, self.notation),
        })?;
        if has_label && !effect.contains(&Term::any(0)) {
            let place = start.start..self.reader.place().end;
            return Err(
                Problem::new("`single` needs a `_` for the label", place).hint("as in \"{_}\"")
            );
        }
        Ok(effect)
    }

    fn separator(&mut self, symbol: &str) -> Result<(), Problem> {
        if self.reader.eat(&[symbol]) {
            Ok(())
        } else {
            Err(self.reader.expected(&format!("`{symbol}`")))
        }
    }

    fn effect(&mut self) -> Result<Term, Problem> {
        let phrase = self.reader.phrase(Kind::Eff)?;
        self.resolve(&phrase)
    }

    fn resolve(&mut self, phrase: &Phrase) -> Result<Term, Problem> {
        phrase.resolve(&mut |word| self.word(word))
    }

    fn word(&mut self, word: &Word) -> Result<Head, Problem> {
        if !self.vocabulary.is_variable(&word.text, word.kind) {
            return self.vocabulary.constant(word, self.notation);
        }
        match (word.kind, word.arguments) {
            (kind, 0) => self.variable(word, Sort::of(kind)).map(Head::Any),
            (Kind::Lab, _) => self.variable(word, Sort::Name).map(Head::AnyName),
            _ => Err(word.problem(format!("the variable `{}` takes no arguments", word.text))),
        }
    }

    fn variable(&mut self, word: &Word, sort: Sort) -> Result<usize, Problem> {
        let text = &word.text;
        match (self.variables.get_full(text), self.closed) {
            (Some((index, _, earlier)), _) if *earlier == sort => Ok(index),
            (Some((_, _, earlier)), _) => Err(word
                .problem(format!("`{text}` is {} here, but {} before", sort.noun(), earlier.noun()))
                .hint("a variable's position gives its kind; use two different letters")),
            (None, Some(why)) => Err(word
                .problem(format!("the variable `{text}` {why}"))
                .hint("nothing gives it a value; is it misspelt?")),
            (None, None) if self.variables.len() == VARIABLES => {
                Err(word.problem(format!("this is past the limit of {VARIABLES} variables")))
            }
            (None, None) => Ok(self.variables.insert_full(text.clone(), sort).0),
        }
    }

    fn guarded(mut self, left: Term, right: Term) -> Result<Equation, Problem> {
        self.closed = Some("appears only in a guard");
        let mut guards = Vec::new();
        while self.reader.eat(&[if guards.is_empty() { "if" } else { "and" }]) {
            if guards.len() == GUARDS {
                let message = format!("this is past the limit of {GUARDS} guards");
                return Err(Problem::new(message, self.reader.place()));
            }
            guards.push(self.guard().map_err(with_guard_hint)?);
        }
        let finished = self.reader.finish();
        if guards.is_empty() {
            finished?
        } else {
            finished.map_err(with_guard_hint)?
        }
        let variables = self.variables.into_iter().map(|(name, sort)| Variable { name, sort });
        Ok(Equation { left, right, guards, variables: variables.collect() })
    }

    fn guard(&mut self) -> Result<Guard, Problem> {
        let start = self.reader.place().start;
        if self.reader.eat(&["variable", "("]) {
            let operand = self.reader.phrase(Kind::Lab)?;
            let place = start..self.reader.place().end;
            self.separator(")")?;
            return match self.known_variable(&operand) {
                Some((index, sort)) if sort != Sort::Name => Ok(Guard::Variable(index)),
                _ => Err(Problem::new(
                    "`variable` takes one of the rule's labels, types or effects",
                    place,
                )),
            };
        }
        if let Some((name, place)) = self.reader.function_name()
            && name.starts_with(char::is_lowercase)
            && !self.vocabulary.is_variable(name, Kind::Lab)
            && !self.vocabulary.is_declared(name, Kind::Lab)
        {
            let problem = Problem::new(format!("there is no guard called `{name}`"), place);
            return Err(problem.suggest(name, ["variable"]));
        }
        let left = self.reader.phrase(Kind::Lab)?;
        let place = self.reader.place();
        let guard = if self.reader.eat(&["!", "="]) {
            Guard::Different
        } else if self.reader.eat(&["=", "="]) || self.reader.eat(&["="]) {
            Guard::Equal
        } else {
            return Err(self.reader.expected("`=` or `!=`"));
        };
        let right = self.reader.phrase(Kind::Lab)?;
        let known = self.known_variable(&left).or(self.known_variable(&right));
        let sort = known.map_or(Sort::Label, |(_, sort)| sort);
        Ok(guard(self.operand(&left, sort, &place)?, self.operand(&right, sort, &place)?))
    }

    fn known_variable(&self, phrase: &Phrase) -> Option<(usize, Sort)> {
        self.variables.get_full(&phrase.bare_word()?.text).map(|(index, _, sort)| (index, *sort))
    }

    /// One side of a comparison. It was parsed as a label, before its sort was known.
    fn operand(&mut self, phrase: &Phrase, sort: Sort, place: &Span) -> Result<Term, Problem> {
        match (sort, phrase.bare_word()) {
            (Sort::Effect, _) => Err(Problem::new("a guard cannot compare effects", place.clone())),
            (Sort::Label, _) => self.resolve(phrase),
            (Sort::Arguments, _) => {
                phrase.resolve(&mut |word| self.word(&Word { kind: Kind::Typ, ..word.clone() }))
            }
            (Sort::Name, Some(word)) if self.vocabulary.is_variable(&word.text, Kind::Lab) => {
                self.variable(word, Sort::Name).map(Term::any)
            }
            (Sort::Name, Some(word)) => self.vocabulary.name(word, self.notation).map(Term::leaf),
            (Sort::Name, None) => {
                Err(Problem::new("a name is compared with a whole label", place.clone()))
            }
        }
    }
}

fn with_guard_hint(problem: Problem) -> Problem {
    let is_about_notation = |hint: &String| hint.starts_with("the constructors");
    if problem.hint.as_ref().is_some_and(|hint| !is_about_notation(hint)) {
        return problem;
    }
    problem.hint("guards are `x = y` and `x != y` on labels, names or arguments, and `variable(x)`, joined by `and`")
}
