//! `effect` and `type` declarations.

use super::lexer::Class;
use super::{Parsed, Parser};
use crate::syntax::{Declaration, Effect, Operation};
use crate::types::BASE_TYPES;
use eacheck_algebra::{Name, Problem, Term, limit};

impl Parser<'_> {
    /// Reads the declarations twice: first their names, so that each may use any other.
    pub(super) fn declarations(&mut self) -> Vec<Declaration> {
        self.each_declaration(Self::announce);
        self.at = 0;
        self.each_declaration(Self::declaration)
    }

    fn each_declaration<T>(&mut self, read: impl Fn(&mut Self) -> Parsed<T>) -> Vec<T> {
        let mut results = Vec::new();
        while self.sees("effect") || self.sees("type") {
            let is_effect = self.sees("effect");
            match self.nested(&read) {
                Ok(result) => results.push(result),
                Err(problem) => {
                    if !self.problems.iter().take(100).any(|earlier| *earlier == problem) {
                        self.problems.push(problem);
                    }
                    if is_effect {
                        self.skip_operations();
                    }
                }
            }
        }
        results
    }

    fn skip_operations(&mut self) {
        while self.peek().is_some() && !self.eat("}") {
            self.at += 1;
        }
    }

    fn announce(&mut self) -> Parsed<()> {
        let start = self.place().start;
        let (name, is_new) = if self.eat("type") {
            let name = self.declared_name()?;
            let is_base = BASE_TYPES.contains(&&*name) || &*name == "List";
            (name.clone(), !is_base && self.types.insert(name))
        } else {
            let (name, parameters) = self.header()?;
            let kinds = parameters.iter().map(Term::kind).collect();
            (name.clone(), self.labels.insert(name, kinds).is_none())
        };
        if !is_new {
            self.problems
                .push(Problem::new(format!("`{name}` is already declared"), self.since(start)));
        }
        if self.tokens.get(self.at - 1).is_some_and(|token| &*token.text == "{") {
            self.skip_operations();
        }
        Ok(())
    }

    fn declared_name(&mut self) -> Parsed<Name> {
        self.take(Class::Word).map(|token| token.text).ok_or_else(|| self.expected("a name"))
    }

    /// `effect Name binder* {`
    fn header(&mut self) -> Parsed<(Name, Vec<Term>)> {
        self.expect("effect")?;
        let name = self.declared_name()?;
        let mut parameters = Vec::new();
        while self.sees_name() || self.sees("(") {
            parameters.push(self.counted_binder(parameters.len())?);
        }
        self.expect("{")?;
        Ok((name, parameters))
    }

    fn counted_binder(&mut self, earlier: usize) -> Parsed<Term> {
        if earlier == limit::ARGUMENTS {
            let message = format!("this is past the limit of {} binders", limit::ARGUMENTS);
            return Err(Problem::new(message, self.place()));
        }
        self.binder()
    }

    fn declaration(&mut self) -> Parsed<Declaration> {
        if self.eat("type") {
            return self.declared_name().map(Declaration::Type);
        }
        let (name, parameters) = self.header()?;
        let operations =
            self.separated(&[",", ";"], "}", |it| it.nested(|it| it.operation(&name)))?;
        Ok(Declaration::Effect(Effect { name, parameters, operations }))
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
        self.expect("=>").map_err(|it| it.hint("an operation is declared as `name : A => B`"))?;
        Ok(Operation { name, binders, parameter, result: self.type_()? })
    }
}
