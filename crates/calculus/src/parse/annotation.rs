//! Types, labels, effects and their binders.

use super::lexer::{Class, Token};
use super::{Parse, Parsed, Parser, within_limit};
use crate::types::{BASE_TYPES, forall_type, function_type, no_effect};
use eacheck_algebra::{Head, Kind, Name, Problem, Span, Term, Word, counted, limit};

impl Parser<'_> {
    /// `name` or `(name : Kind)`, which then is in scope.
    pub(super) fn binder(&mut self) -> Parsed<Term> {
        if !self.eat("(") {
            let name = self.name()?;
            return Ok(self.cursor.bind(name, Kind::Typ));
        }
        let name = self.name()?;
        self.expect(":")?;
        let kind = self.peek().and_then(|token| self.notation.kind(&token.text));
        let kind =
            kind.ok_or_else(|| self.expected("`Typ`, `Lab`, `Eff` or a kind of the algebra"))?;
        self.cursor.at += 1;
        self.expect(")")?;
        Ok(self.cursor.bind(name, kind))
    }

    /// What a word means as a term of the given kind, with the kinds of its arguments.
    fn meaning(&self, name: &Name, kind: Kind, place: Span) -> Parsed<(Head, Vec<Kind>)> {
        let arity = self.types.get(name).copied().or(BASE_TYPES.contains(&&**name).then_some(0));
        let constant = self.notation.constant(name).filter(|constant| constant.kind() == kind);
        match (self.cursor.bound(name), kind, self.labels.get(name)) {
            (Some(variable), ..) if variable.kind() == kind => Ok((variable.head.clone(), vec![])),
            (_, Kind::Lab, Some(kinds)) => Ok((Head::Label(name.clone()), kinds.clone())),
            (_, Kind::Own(_), _) if constant.is_some() => {
                Ok((Head::Constant(kind, name.clone()), vec![]))
            }
            (_, Kind::Typ, _) if arity.is_some() => {
                Ok((Head::Type(name.clone()), vec![Kind::Typ; arity.unwrap_or(0)]))
            }
            (_, Kind::Typ, _) if &**name == "List" => {
                Ok((Head::Type(name.clone()), vec![Kind::Typ]))
            }
            (Some(variable), ..) => {
                let message = format!(
                    "`{name}` is {}, but {} belongs here",
                    variable.kind().noun(),
                    kind.noun()
                );
                Err(Problem::new(message, place).hint(format!("bind it as ({name} : {kind})")))
            }
            (None, ..) => Err(self.undeclared(name, kind, place)),
        }
    }

    pub(super) fn undeclared(&self, name: &str, kind: Kind, place: Span) -> Problem {
        let (mut known, hint): (Vec<&str>, _) = match kind {
            Kind::Typ => (
                self.types.keys().map(|name| &**name).chain(BASE_TYPES).collect(),
                format!("type {name}"),
            ),
            Kind::Lab => {
                (self.labels.keys().map(|name| &**name).collect(), format!("effect {name} {{ … }}"))
            }
            Kind::Eff | Kind::Own(_) => (vec![], format!("forall ({name} : {kind})")),
        };
        let problem = Problem::new(format!("`{name}` is not declared as {}", kind.noun()), place)
            .hint(format!("declare it with `{hint}`"));
        if self.problems.len() > 100 {
            return problem;
        }
        known.sort_unstable();
        problem.suggest(name, known)
    }

    /// A word with its arguments. An undeclared one is noted, and parsing goes on.
    fn applied(&mut self, kind: Kind) -> Parsed<Term> {
        let word = self.take(Class::Word).or_else(|| self.own_number(kind));
        let word = word.ok_or_else(|| self.expected(&kind.noun()))?;
        match self.meaning(&word.text, kind, word.span) {
            Ok((head, kinds)) => {
                let args =
                    kinds.into_iter().map(|kind| self.nested(|parser| parser.argument(kind)));
                let args: Parsed<_> = args.collect();
                let hint = |problem: Problem| match problem.hint {
                    Some(_) => problem,
                    None => problem.hint(format!("`{}` needs all its arguments", word.text)),
                };
                Ok(Term { head, args: args.map_err(hint)? })
            }
            Err(problem) => {
                self.problems.push(problem);
                while kind == Kind::Lab && self.sees_name() {
                    self.cursor.at += 1;
                }
                Ok(Term::leaf(Head::Variable(kind, word.text)))
            }
        }
    }

    /// A constant of the user's own may be written like a number.
    fn own_number(&mut self, kind: Kind) -> Option<Token> {
        if matches!(kind, Kind::Own(_)) { self.take(Class::Number) } else { None }
    }

    /// A capitalised word with arguments declares a type, if nothing else has.
    fn first_use(&mut self) -> Parsed<Option<Term>> {
        let starts_argument =
            |parser: &Self| parser.sees_name() || parser.sees("(") || parser.sees("List");
        let Some(name) = self.peek().map(|word| word.text.clone()) else { return Ok(None) };
        if !self.is_free_for_type(&name) {
            return Ok(None);
        }
        let (start, mut arguments) = (self.cursor.at, Vec::new());
        self.cursor.at += 1;
        while starts_argument(self) && arguments.len() < limit::ARGUMENTS {
            arguments.push(self.nested(|parser| parser.argument(Kind::Typ))?);
        }
        if arguments.is_empty() {
            self.cursor.at = start;
            return Ok(None);
        }
        if *self.types.entry(name.clone()).or_insert(arguments.len()) != arguments.len() {
            let message = format!("`{name}` has another number of arguments inside");
            return Err(Problem::new(message, self.cursor.tokens[start].span.clone()));
        }
        Ok(Some(Term::new(Head::Type(name), arguments)))
    }

    fn is_free_for_type(&self, name: &Name) -> bool {
        name.starts_with(char::is_uppercase)
            && self.meaning(name, Kind::Typ, 0..0).is_err()
            && self.cursor.bound(name).is_none()
            && !self.labels.contains_key(name)
    }

    /// A term that is a word with its arguments, or is in brackets.
    pub(super) fn argument(&mut self, kind: Kind) -> Parsed<Term> {
        if kind == Kind::Eff {
            return self.effect();
        }
        if !self.eat("(") {
            return self.applied(kind);
        }
        let inner = if kind == Kind::Typ {
            self.type_()?
        } else {
            self.nested(|parser| parser.argument(kind))?
        };
        self.expect(")").map(|()| inner)
    }

    /// What follows `@`. Its first word or bracket gives its kind.
    pub(super) fn instantiation(&mut self) -> Parsed<Term> {
        let first = self.cursor.tokens[self.cursor.at..].iter().find(|token| &*token.text != "(");
        let kind = first.map_or(Kind::Typ, |token| match self.cursor.bound(&token.text) {
            Some(variable) => variable.kind(),
            None if token.class == Class::Notation || &*token.text == "[" => Kind::Eff,
            None if self.meaning(&token.text, Kind::Typ, 0..0).is_ok() => Kind::Typ,
            None if self.labels.contains_key(&token.text) => Kind::Lab,
            None => self.notation.constant(&token.text).map_or(Kind::Typ, |value| value.kind()),
        });
        self.argument(kind)
    }

    pub(super) fn type_(&mut self) -> Parsed<Term> {
        self.nested(|parser| {
            if parser.eat("forall") {
                let (variable, effect) = (parser.binder()?, parser.latent_effect()?);
                parser.expect(".")?;
                return Ok(forall_type(&variable, &parser.type_()?, &effect));
            }
            let parameter = parser.first_use()?.map_or_else(|| parser.argument(Kind::Typ), Ok)?;
            if !parser.eat("->") {
                return Ok(parameter);
            }
            Ok(function_type(&parameter, &parser.type_()?, &parser.latent_effect()?))
        })
    }

    /// `[label]`
    pub(super) fn bracketed_label(&mut self) -> Parsed<Term> {
        self.expect("[")?;
        let label = self.argument(Kind::Lab)?;
        self.expect("]").map(|()| label)
    }

    /// `! effect`, or nothing.
    pub(super) fn latent_effect(&mut self) -> Parsed<Term> {
        if self.eat("!") { self.effect() } else { Ok(no_effect()) }
    }

    pub(super) fn effect(&mut self) -> Parsed<Term> {
        if let Some(token) = self.take(Class::Notation) {
            let text = token.text.trim_matches('`');
            let (notation, labels) = (self.notation, self.labels.clone());
            let effect =
                notation.read(text, Kind::Eff, &labels, &mut |word| self.word_in_notation(word));
            return effect
                .map(listed_if_variable)
                .map_err(|problem| problem.shifted(token.span.start + 1));
        }
        if self.sees_effect_variable() {
            return self.applied(Kind::Eff).map(listed_if_variable);
        }
        let start = self.place().start;
        self.expect("[")
            .map_err(|problem| problem.hint("an effect is like [Exc, r], or between backticks"))?;
        let items = self.separated(&[","], "]", |parser| {
            if parser.sees_effect_variable() {
                parser.applied(Kind::Eff)
            } else {
                parser.argument(Kind::Lab)
            }
        })?;
        within_limit(items.len(), self.since(start))?;
        Ok(Term::new(Head::Listed, items))
    }

    fn sees_effect_variable(&self) -> bool {
        self.peek()
            .and_then(|token| self.cursor.bound(&token.text))
            .is_some_and(|variable| variable.kind() == Kind::Eff)
    }

    fn word_in_notation(&mut self, word: &Word) -> Parsed<Head> {
        if word.kind == Kind::Typ && word.arguments > 0 && self.is_free_for_type(&word.text) {
            self.types.insert(word.text.clone(), word.arguments);
        }
        let (head, kinds) = self.meaning_in_notation(word, word.kind)?;
        if kinds.len() != word.arguments {
            let arguments = counted(kinds.len(), "argument");
            return Err(word.problem(format!("`{}` takes {arguments}", word.text)));
        }
        Ok(head)
    }

    fn meaning_in_notation(&self, word: &Word, kind: Kind) -> Parsed<(Head, Vec<Kind>)> {
        let as_kind = |kind| self.meaning(&word.text, kind, word.span.clone());
        as_kind(kind).map_err(|problem| {
            match Kind::ALL.into_iter().find(|&other| as_kind(other).is_ok()) {
                Some(other) if self.cursor.bound(&word.text).is_none() => word.problem(format!(
                    "`{}` is {}, but {} belongs here",
                    word.text,
                    other.noun(),
                    kind.noun()
                )),
                _ => problem,
            }
        })
    }
}

/// One tree for `r`, `[r]` and `` `r` ``, so that printing need not tell them apart.
fn listed_if_variable(effect: Term) -> Term {
    if effect.is_variable() { Term::new(Head::Listed, [effect]) } else { effect }
}
