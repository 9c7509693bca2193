//! `effect` and `type` declarations.

use super::hierarchy::{Parentage, inherits};
use super::lexer::{Class, Token};
use super::{Parse, Parsed, Parser};
use crate::syntax::{Declaration, Effect, Operation, Place};
use crate::types::BASE_TYPES;
use eacheck_algebra::{Name, Problem, Term, limit};

impl Parser<'_> {
    /// Reads the declarations twice: first their names, so that each may use any other.
    pub(super) fn declarations(&mut self) -> Vec<Declaration> {
        let links = self.each_declaration(Self::announce).into_iter().flatten().collect();
        let links = self.inherit_kinds(links);
        self.cursor.at = 0;
        let mut declarations = self.each_declaration(Self::declaration);
        self.inherit_operations(&links, &mut declarations);
        declarations
    }

    fn each_declaration<T>(&mut self, read: impl Fn(&mut Self) -> Parsed<T>) -> Vec<T> {
        let mut results = Vec::new();
        while self.sees("effect") || self.sees("type") {
            let is_effect = self.sees("effect");
            match self.nested(&read) {
                Ok(result) => results.push(result),
                Err(problem) => {
                    self.note_once(problem);
                    if is_effect {
                        self.skip_operations();
                    }
                }
            }
        }
        results
    }

    /// Declarations are read twice.
    fn note_once(&mut self, problem: Problem) {
        if !self.problems.iter().take(100).any(|earlier| *earlier == problem) {
            self.problems.push(problem);
        }
    }

    fn skip_operations(&mut self) {
        while self.peek().is_some() && !self.eat("}") {
            self.cursor.at += 1;
        }
    }

    fn announce(&mut self) -> Parsed<Vec<Parentage>> {
        let start = self.place().start;
        let (name, is_new, links) = if self.eat("type") {
            let (name, parameters) = self.type_header()?;
            let is_base = BASE_TYPES.contains(&&*name) || &*name == "List";
            let is_new = !is_base && self.types.insert(name.clone(), parameters.len()).is_none();
            (name, is_new, Vec::new())
        } else {
            let (name, parameters, links) = self.header()?;
            let kinds = parameters.iter().map(Term::kind).collect();
            (name.clone(), self.labels.insert(name, kinds).is_none(), links)
        };
        if !is_new {
            self.problems
                .push(Problem::new(format!("`{name}` is already declared"), self.since(start)));
        }
        if self.cursor.tokens.get(self.cursor.at - 1).is_some_and(|token| &*token.text == "{") {
            self.skip_operations();
        }
        Ok(links)
    }

    pub(super) fn declared_name(&mut self) -> Parsed<Name> {
        self.take(Class::Word).map(|token| token.text).ok_or_else(|| self.expected("a name"))
    }

    /// `Name name*`. The expression may follow, and can start with a name only in `op[label]`.
    fn type_header(&mut self) -> Parsed<(Name, Vec<Name>)> {
        let (name, mut parameters) = (self.declared_name()?, Vec::new());
        while self.sees_name()
            && self.peek().is_some_and(|word| word.text.starts_with(char::is_lowercase))
            && self
                .cursor
                .tokens
                .get(self.cursor.at + 1)
                .is_some_and(|next| !self.is_label_bracket(next))
            && !self.types.contains_key(&self.cursor.tokens[self.cursor.at].text)
            && parameters.len() < limit::ARGUMENTS
        {
            parameters.push(self.name()?);
        }
        Ok((name, parameters))
    }

    /// Whether `next`, the token after the present one, opens the label of an operation.
    fn is_label_bracket(&self, next: &Token) -> bool {
        let inside = self.cursor.tokens.get(self.cursor.at + 2).map(|word| &word.text);
        &*next.text == "[" && inside.is_some_and(|word| self.labels.contains_key(word))
    }

    /// `effect Name binder* {` or `effect Name <: Name,*`
    fn header(&mut self) -> Parsed<(Name, Vec<Term>, Vec<Parentage>)> {
        self.expect("effect")?;
        let name = self.declared_name()?;
        let (start, mut parameters) = (self.place().start, Vec::new());
        while self.sees_name() || self.sees("(") {
            parameters.push(self.counted_binder(parameters.len())?);
        }
        if !self.eat("<") {
            return self.expect("{").map(|()| (name, parameters, Vec::new()));
        }
        if !parameters.is_empty() {
            self.note_once(inherits(self.since(start)));
        }
        self.expect(":")?;
        Ok((name.clone(), parameters, self.links(&name)?))
    }

    fn counted_binder(&mut self, earlier: usize) -> Parsed<Term> {
        if earlier == limit::ARGUMENTS {
            let message = format!("this is past the limit of {} binders", limit::ARGUMENTS);
            return Err(Problem::new(message, self.place()));
        }
        self.binder()
    }

    fn declaration(&mut self) -> Parsed<Declaration> {
        let start = self.place().start;
        if self.eat("type") {
            return self
                .type_header()
                .map(|(name, parameters)| Declaration::Type(name, parameters));
        }
        let (name, parameters, links) = self.header()?;
        let place = Place(self.since(start));
        let operations = match links.is_empty() {
            true => self.separated(&[",", ";"], "}", |parser| {
                parser.nested(|parser| parser.operation(&name))
            })?,
            false => Vec::new(),
        };
        let parents = links.into_iter().map(|link| link.parent).collect();
        Ok(Declaration::Effect(Effect { name, parameters, operations, parents, place }))
    }

    fn operation(&mut self, effect: &Name) -> Parsed<Operation> {
        let place = self.place();
        let name = self.name()?;
        self.expect(":")?;
        let mut binders = Vec::new();
        while self.eat("forall") {
            binders.push(self.counted_binder(binders.len())?);
            self.expect(".")?;
        }
        let kinds = binders.iter().map(Term::kind).collect();
        if self.operations.insert((effect.clone(), name.clone()), kinds).is_some() {
            self.problems.push(Problem::new(format!("`{effect}` already has `{name}`"), place));
        }
        let parameter = self.type_()?;
        self.expect("=>")
            .map_err(|problem| problem.hint("an operation is declared as `name : A => B`"))?;
        Ok(Operation { name, binders, parameter, result: self.type_()? })
    }
}
