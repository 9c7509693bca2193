//! Expressions.

use super::lexer::{Class, Token};
use super::{IN_SEQUENCE, Parse, Parsed, Parser};
use crate::syntax::{Arm, Clause, Expr, Form, Function, Handler, Literal, Pattern};
use eacheck_algebra::{Kind, Problem, Term};

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Parsed<Expr> {
        self.binary(0)
    }

    /// Operands joined by operators that bind at least as tightly as `least`.
    fn binary(&mut self, least: u8) -> Parsed<Expr> {
        self.nested(|parser| {
            let start = parser.place().start;
            let mut left = parser.operand()?;
            while let Some(operator) = parser.operator().filter(|next| next.precedence() >= least) {
                parser.cursor.at += 1;
                let right = parser.binary(operator.operands().1)?;
                left = parser.built(start, Form::Binary(operator, left, right))?;
            }
            Ok(left)
        })
    }

    fn operand(&mut self) -> Parsed<Expr> {
        let start = self.place().start;
        let read: fn(&mut Self) -> Parsed<Form> = match self.peek().map_or("", |token| &token.text)
        {
            "let" => Self::let_,
            "if" => Self::if_,
            "fun" => Self::fun,
            "rec" => Self::rec,
            "forall" => Self::forall,
            "lift" => Self::lift,
            "handle" => Self::handle,
            "match" => Self::match_,
            "not" => Self::not,
            "-" => Self::negation,
            _ => return self.application(),
        };
        self.cursor.at += 1;
        let outer = self.cursor.scope.len();
        let form = read(self)?;
        self.cursor.scope.truncate(outer);
        self.built(start, form)
    }

    /// An expression and the token that ends it.
    fn before(&mut self, end: &str) -> Parsed<Expr> {
        let expr = self.expression()?;
        self.expect(end).map(|()| expr)
    }

    /// A token and the expression that it starts.
    fn after(&mut self, start: &str) -> Parsed<Expr> {
        self.expect(start)?;
        self.expression()
    }

    fn let_(&mut self) -> Parsed<Form> {
        Ok(Form::Let { name: self.name()?, bound: self.after("=")?, body: self.after("in")? })
    }

    fn if_(&mut self) -> Parsed<Form> {
        let condition = self.expression()?;
        Ok(Form::If { condition, then: self.after("then")?, otherwise: self.after("else")? })
    }

    fn fun(&mut self) -> Parsed<Form> {
        let (parameter, parameter_type) = self.parameter(Self::name, Self::type_)?;
        let (effect, body) = (self.latent_effect()?, self.after("->")?);
        Ok(Form::Function(Function { recursion: None, parameter, parameter_type, effect, body }))
    }

    fn rec(&mut self) -> Parsed<Form> {
        let (name, (parameter, parameter_type)) =
            (self.name()?, self.parameter(Self::name, Self::type_)?);
        self.expect(":")?;
        let recursion = Some((name, self.type_()?));
        let (effect, body) = (self.latent_effect()?, self.after("=")?);
        Ok(Form::Function(Function { recursion, parameter, parameter_type, effect, body }))
    }

    fn forall(&mut self) -> Parsed<Form> {
        let (variable, effect) = (self.binder()?, self.latent_effect()?);
        Ok(Form::Forall { variable, effect, body: self.after(".")? })
    }

    fn lift(&mut self) -> Parsed<Form> {
        let start = self.place().start;
        self.expect("[")?;
        let labels = self.separated(&[","], "]", |parser| parser.argument(Kind::Lab))?;
        let Some((first, others)) = labels.split_first() else {
            return Err(Problem::new("a lift needs a label", self.since(start)));
        };
        let mut body = self.nested(Self::operand)?;
        for label in others.iter().rev() {
            body = self.built(start, Form::Lift { label: label.clone(), body })?;
        }
        Ok(Form::Lift { label: first.clone(), body })
    }

    fn not(&mut self) -> Parsed<Form> {
        self.nested(Self::operand).map(Form::not)
    }

    fn negation(&mut self) -> Parsed<Form> {
        self.negated(|parser| parser.nested(Self::operand))
    }

    fn handle(&mut self) -> Parsed<Form> {
        let (label, body) = (self.bracketed_label()?, self.before("with")?);
        self.expect("{")?;
        self.expect("return")
            .map_err(|problem| problem.hint("a handler starts with `return x -> …`"))?;
        let on_return = (self.name()?, self.after("->")?);
        if !self.eat(";") && !self.sees("}") {
            return Err(self.expected("`;` or `}`"));
        }
        let clauses = self.separated(&[";"], "}", |parser| parser.clause(&label))?;
        Ok(Form::Handle { body, handler: Handler { label, on_return, clauses } })
    }

    fn clause(&mut self, label: &Term) -> Parsed<Clause> {
        let start = self.place().start;
        let operation = self.name().map_err(|problem| problem.hint(IN_SEQUENCE))?;
        let mut names = Vec::new();
        while self.sees_name() && names.len() <= eacheck_algebra::limit::ARGUMENTS + 2 {
            names.push(self.name()?);
        }
        if !self.sees("->") && names.len() < 2 {
            let problem = Problem::new("expected a clause, as in `op p k -> …`", self.since(start));
            return Err(problem.hint(IN_SEQUENCE));
        }
        let declared = label
            .label_name()
            .and_then(|effect| self.operations.get(&(effect.clone(), operation.clone())));
        let unknown = vec![Kind::Typ; names.len().saturating_sub(2)];
        let kinds = declared.cloned().unwrap_or(unknown);
        let Some((written, [payload, continuation])) = names.split_at_checked(kinds.len()) else {
            let message = format!("a clause for `{operation}` binds {} names", kinds.len() + 2);
            return Err(Problem::new(message, self.since(start)).hint(
                "one for each `forall` of the operation, then its payload and the continuation",
            ));
        };
        let outer = self.cursor.scope.len();
        let binders = written
            .iter()
            .zip(kinds)
            .map(|(name, kind)| self.cursor.bind(name.clone(), kind))
            .collect();
        let body = self.after("->")?;
        self.cursor.scope.truncate(outer);
        Ok(Clause {
            operation,
            binders,
            payload: payload.clone(),
            continuation: continuation.clone(),
            body,
        })
    }

    fn match_(&mut self) -> Parsed<Form> {
        let subject = self.before("with")?;
        let has_braces = self.eat("{");
        self.eat("|");
        if has_braces {
            return Ok(Form::Match(subject, self.separated(&[";", "|"], "}", Self::arm)?));
        }
        let mut arms = vec![self.arm()?];
        while self.eat("|") {
            arms.push(self.arm()?);
        }
        Ok(Form::Match(subject, arms))
    }

    fn arm(&mut self) -> Parsed<Arm> {
        let pattern = if self.eat("[") {
            self.expect("]").map(|()| Pattern::Nil)?
        } else {
            let name =
                self.name().map_err(|_| self.expected("`[]`, `x :: rest` or a declared value"))?;
            if self.eat("::") {
                Pattern::Cons(name, self.name()?)
            } else {
                let parts = (0..self.types.get(&name).copied().unwrap_or(0)).map(|_| self.name());
                let parts = parts.collect::<Parsed<_>>()?;
                Pattern::Declared(name, parts)
            }
        };
        Ok(Arm { pattern, body: self.after("->")? })
    }

    fn application(&mut self) -> Parsed<Expr> {
        let start = self.place().start;
        let mut expr = self.atom()?.ok_or_else(|| self.expected("an expression"))?;
        loop {
            let form = if self.eat("@") {
                Form::Instantiate(expr, self.instantiation()?)
            } else if let Some(argument) = self.atom()? {
                Form::Apply(expr, argument)
            } else {
                return Ok(expr);
            };
            expr = self.built(start, form)?;
        }
    }

    fn atom(&mut self) -> Parsed<Option<Expr>> {
        let start = self.place().start;
        let form = if self.eat("(") {
            return self.parenthesised(start).map(Some);
        } else if self.eat("[") {
            Form::List(self.separated(&[","], "]", Self::expression)?)
        } else if let Some(literal) = self.literal()? {
            Form::Literal(literal)
        } else if self.sees_name() {
            self.named()?
        } else {
            return Ok(None);
        };
        self.built(start, form).map(Some)
    }

    fn parenthesised(&mut self, start: usize) -> Parsed<Expr> {
        if self.eat(")") {
            return self.built(start, Form::Literal(Literal::Unit));
        }
        let inner = self.expression()?;
        if !self.eat("!") {
            return self.expect(")").map(|()| inner);
        }
        let effect = self.effect()?;
        self.expect(")")?;
        self.built(start, Form::Narrow(inner, effect))
    }

    /// A variable, a declared value, or `operation[label]`.
    fn named(&mut self) -> Parsed<Form> {
        let name = self.name()?;
        // `f [x]` passes a list, and only the word after the bracket can tell it from a call.
        let is_label = |token: &Token| {
            let looks_like_label =
                token.class == Class::Word && token.text.starts_with(char::is_uppercase);
            match self.labels.contains_key(&token.text) {
                true => {
                    self.operations.contains_key(&(token.text.clone(), name.clone()))
                        || !self.types.contains_key(&token.text)
                }
                false => looks_like_label && !self.types.contains_key(&token.text),
            }
        };
        if self.sees("[") && self.cursor.tokens.get(self.cursor.at + 1).is_some_and(is_label) {
            return Ok(Form::Operation { name, label: self.bracketed_label()? });
        }
        match self.types.get(&name) {
            None => Ok(Form::Variable(name)),
            Some(0) => Ok(Form::Literal(Literal::Declared(name))),
            Some(&arity) => {
                let missing = |parser: &Self| parser.expected(&format!("a value inside `{name}`"));
                let part = |parser: &mut Self| parser.atom()?.ok_or_else(|| missing(parser));
                let parts = (0..arity).map(|_| self.nested(part)).collect::<Parsed<_>>()?;
                Ok(Form::Construct(name, parts))
            }
        }
    }
}
