//! Reading rules and cases. A variable's position gives its sort.

use crate::notation::vocabulary::Vocabulary;
use crate::notation::{Notation, Phrase, Reader, Word};
use crate::terms::equation::{Equation, Sort, Variable};
use crate::terms::kind::Kind;
use crate::terms::sublabels::Sublabels;
use crate::terms::term::{Head, Name, Term};
use crate::text::diagnostic::{Problem, Span};
use indexmap::IndexMap;
use std::collections::HashMap;

/// What one rule or case may hold, so that matching it stays cheap.
const VARIABLES: usize = 256;

/// Reads one equation.
pub struct Patterns<'a> {
    pub(super) notation: &'a Notation,
    pub vocabulary: &'a mut Vocabulary,
    pub(super) sublabels: &'a Sublabels,
    pub(super) reader: Reader<'a>,
    variables: IndexMap<Name, Sort>,
    /// The variables that have only been a label's one argument, with the sort of its kind.
    unsettled: HashMap<Name, Sort>,
    /// Words arrive from left to right. This says that the next is all that a label is given.
    awaits_sole_argument: bool,
    /// Whether the last label takes several arguments.
    is_list_long: bool,
    /// Why a variable that has not yet appeared is an error, once it is.
    closed: Option<&'static str>,
    /// Where each variable stands, if anyone wants to know.
    pub places: Option<&'a mut Vec<Span>>,
}

impl<'a> Patterns<'a> {
    pub fn new(
        notation: &'a Notation,
        vocabulary: &'a mut Vocabulary,
        sublabels: &'a Sublabels,
        reader: Reader<'a>,
    ) -> Patterns<'a> {
        Patterns {
            notation,
            vocabulary,
            sublabels,
            reader,
            variables: IndexMap::new(),
            unsettled: HashMap::new(),
            awaits_sole_argument: false,
            is_list_long: false,
            closed: None,
            places: None,
        }
    }

    /// `effect ~ effect if guards`
    pub fn rule(mut self) -> Result<Equation, Problem> {
        let left = self.effect()?;
        if self.reader.sees(&["="]) || self.reader.sees(&["-", ">"]) || self.reader.sees(&["→"]) {
            return Err(Problem::new("a rule relates two effects with `~`", self.reader.place())
                .hint("write `~` here; `=` belongs in guards and in the cases of concat"));
        }
        if [&["<", "="][..], &["⧀"], &["≤"], &["⊑"]].iter().any(|it| self.reader.sees(it)) {
            let message = "a rule is an equation, and subeffects follow from the equations";
            return Err(Problem::new(message, self.reader.place()).hint(
                "to make a a subeffect of b, write that a followed by b is b, as in `a ∪ b ~ b`",
            ));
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
            text if self.vocabulary.is_variable(text, word.kind, self.notation) => Err(word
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

    pub(super) fn separator(&mut self, symbol: &str) -> Result<(), Problem> {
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

    pub(super) fn resolve(&mut self, phrase: &Phrase) -> Result<Term, Problem> {
        phrase.resolve(&mut |word| self.word(word))
    }

    pub(super) fn word(&mut self, word: &Word) -> Result<Head, Problem> {
        let is_sole_argument = std::mem::take(&mut self.awaits_sole_argument);
        self.awaits_sole_argument = word.kind == Kind::Lab && word.sole_argument.is_some();
        if !self.vocabulary.is_variable(&word.text, word.kind, self.notation) {
            let head = self.vocabulary.constant(word, self.notation)?;
            self.vocabulary.note_use(word);
            let kinds = self.vocabulary.labels().get(&word.text);
            self.is_list_long = kinds.is_some_and(|kinds| kinds.len() > 1);
            return Ok(head);
        }
        self.places.iter_mut().for_each(|places| places.push(word.span.clone()));
        match (word.kind, word.arguments) {
            (Kind::Lab | Kind::Eff | Kind::Own(_), 0) if is_sole_argument => {
                self.sole_argument(word).map(Head::Any)
            }
            (kind, 0) => self.variable(word, Sort::of(kind)).map(Head::Any),
            (Kind::Lab, _) => self.variable(word, Sort::Name).map(Head::AnyName),
            _ => Err(word.problem(format!("the variable `{}` takes no arguments", word.text))),
        }
    }

    /// The `a` of `Async a` is a list of arguments, until the rule also uses it as an effect.
    fn sole_argument(&mut self, word: &Word) -> Result<usize, Problem> {
        match self.variables.get_full(&word.text) {
            _ if self.is_list_long => {}
            Some((index, _, sort)) if *sort == Sort::of(word.kind) => return Ok(index),
            Some(_) => {}
            None => _ = self.unsettled.insert(word.text.clone(), Sort::of(word.kind)),
        }
        self.variable(word, Sort::Arguments)
    }

    /// Gives a label's one argument the sort of its kind.
    pub(super) fn settle(&mut self, name: &Name) {
        if let Some(sort) = self.unsettled.remove(name) {
            self.variables.insert(name.clone(), sort);
        }
    }

    pub(super) fn variable(&mut self, word: &Word, sort: Sort) -> Result<usize, Problem> {
        let text = &word.text;
        if self.unsettled.get(text) == Some(&sort) {
            self.settle(text);
        }
        match (self.variables.get_full(text), self.closed) {
            (Some((index, _, earlier)), _) if *earlier == sort => Ok(index),
            (Some((_, _, earlier)), _) => Err(word
                .problem(format!("`{text}` is {} here, but {} before", sort.noun(), earlier.noun()))
                .hint(match [sort, *earlier].contains(&Sort::Arguments) {
                    true => "use two different letters; if a label takes an effect or a label, list one such label in [scope]",
                    false => "a variable's position gives its kind; use two different letters",
                })),
            (None, Some(why)) => Err(word
                .problem(format!("the variable `{text}` {why}"))
                .hint("nothing gives it a value; is it misspelt?")),
            (None, None) if self.variables.len() == VARIABLES => {
                Err(word.problem(format!("this is past the limit of {VARIABLES} variables")))
            }
            (None, None) => Ok(self.variables.insert_full(text.clone(), sort).0),
        }
    }

    pub(super) fn known_variable(&self, phrase: &Phrase) -> Option<(usize, Sort)> {
        self.variables.get_full(&phrase.bare_word()?.text).map(|(index, _, sort)| (index, *sort))
    }

    fn guarded(mut self, left: Term, right: Term) -> Result<Equation, Problem> {
        self.closed = Some("appears only in a guard");
        let guards = self.guards()?;
        let variables = self.variables.into_iter().map(|(name, sort)| Variable { name, sort });
        Ok(Equation { left, right, guards, variables: variables.collect() })
    }
}
