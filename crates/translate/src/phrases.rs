//! Values and computations: what the three languages share, with the base types of `.ea`.

use crate::reader::{Case, Reader};
use eacheck_algebra::{Name, Problem, Term};
use eacheck_calculus::{
    Arm, Class, Clause, Expr, Form, Function, Handler, Literal, Parse, Parsed, Pattern, Token,
};

/// Eff and Links tell the two apart. In Koka all are expressions, and either will do.
#[derive(Clone, Copy, PartialEq)]
pub enum Sort {
    Value,
    Computation,
}

/// A translation, with what it was in the source.
pub type Phrase = (Expr, Sort);

/// The clauses of a handler, before its label is known.
pub struct Clauses {
    pub on_return: (Name, Expr),
    pub operations: Vec<Token>,
    pub clauses: Vec<Clause>,
}

impl Reader {
    pub fn value(&mut self) -> Parsed<Expr> {
        let phrase = self.binary(0)?;
        self.of_sort(phrase, Sort::Value)
    }

    pub fn computation(&mut self) -> Parsed<Expr> {
        let phrase = self.binary(0)?;
        self.of_sort(phrase, Sort::Computation)
    }

    /// A token, and the computation that it starts.
    pub fn after(&mut self, start: &str) -> Parsed<Expr> {
        self.expect(start)?;
        self.computation()
    }

    pub fn of_sort(&self, (expr, sort): Phrase, wanted: Sort) -> Parsed<Expr> {
        let Some(keyword) = self.grammar.sequence.filter(|_| sort != wanted) else {
            return Ok(expr);
        };
        let (message, hint) = match wanted {
            Sort::Computation => {
                ("this is a value, and a computation belongs here", "put `return` before it".into())
            }
            Sort::Value => (
                "this is a computation, and a value belongs here",
                format!("name its result with `{keyword} x <- … in`"),
            ),
        };
        Err(Problem::new(message, expr.span).hint(hint))
    }

    /// Values joined by operators that bind at least as tightly as `least`.
    fn binary(&mut self, least: u8) -> Parsed<Phrase> {
        self.nested(|reader| {
            let start = reader.place().start;
            let mut left = reader.operand()?;
            while let Some(operator) = reader.operator().filter(|next| next.precedence() >= least) {
                reader.cursor_mut().at += 1;
                let right = reader.binary(operator.operands().1)?;
                let [left_value, right_value] =
                    [left, right].map(|side| reader.of_sort(side, Sort::Value));
                left = (
                    reader.built(start, Form::Binary(operator, left_value?, right_value?))?,
                    Sort::Value,
                );
            }
            Ok(left)
        })
    }

    fn operand(&mut self) -> Parsed<Phrase> {
        let (start, word) = (self.place().start, self.peek().map_or("", |token| &token.text));
        let own = (self.grammar.case)(self, word);
        let (case, sort): (Case, _) = match (own, word) {
            (Some(case), _) => (case, Sort::Computation),
            (_, "if") => (Reader::conditional, Sort::Computation),
            (_, "match") => (Reader::match_, Sort::Computation),
            (_, "fun") => (Reader::function, Sort::Value),
            (_, "rec") => (Reader::recursive_function, Sort::Value),
            (_, "forall") => (Reader::type_abstraction, Sort::Value),
            (_, "not") => (
                |reader| reader.expect("not").and_then(|()| reader.operand_value()).map(Form::not),
                Sort::Value,
            ),
            (_, "-") => (
                |reader| reader.expect("-").and_then(|()| reader.negated(Reader::operand_value)),
                Sort::Value,
            ),
            _ => return self.application(),
        };
        let outer = self.cursor.scope.len();
        let form = case(self)?;
        self.cursor.scope.truncate(outer);
        Ok((self.built(start, form)?, sort))
    }

    fn operand_value(&mut self) -> Parsed<Expr> {
        let phrase = self.nested(Reader::operand)?;
        self.of_sort(phrase, Sort::Value)
    }

    /// `return v` is `v`.
    pub fn return_(&mut self) -> Parsed<Form> {
        self.expect("return")?;
        Ok(*self.value()?.form)
    }

    /// `do x <- c1 in c2`, or the same with `let`, is `let x = c1 in c2`.
    pub fn sequence(&mut self) -> Parsed<Form> {
        self.take(Class::Word);
        let name = self.variable()?;
        if !self.eat("<") || !self.eat("-") {
            return Err(self.expected("`<-`"));
        }
        Ok(Form::Let { name, bound: self.computation()?, body: self.after("in")? })
    }

    fn conditional(&mut self) -> Parsed<Form> {
        self.expect("if")?;
        Ok(Form::If {
            condition: self.value()?,
            then: self.after("then")?,
            otherwise: self.after("else")?,
        })
    }

    fn match_(&mut self) -> Parsed<Form> {
        self.expect("match")?;
        let subject = self.value()?;
        self.expect("with")?;
        self.expect("{")?;
        Ok(Form::Match(subject, self.separated(&[";"], "}", Reader::arm)?))
    }

    fn arm(&mut self) -> Parsed<Arm> {
        let pattern = if self.eat("[") {
            self.expect("]").map(|()| Pattern::Nil)?
        } else {
            let first = self.variable()?;
            self.expect("::")?;
            Pattern::Cons(first, self.variable()?)
        };
        Ok(Arm { pattern, body: self.after("->")? })
    }

    /// `λx. c`. The paper's fresh name for the function itself is left out.
    fn function(&mut self) -> Parsed<Form> {
        self.expect("fun")?;
        let (parameter, parameter_type) = self.parameter(Self::variable, Self::type_)?;
        let (effect, body) = (self.latent_effect()?, self.after("->")?);
        Ok(Form::Function(Function { recursion: None, parameter, parameter_type, effect, body }))
    }

    fn recursive_function(&mut self) -> Parsed<Form> {
        self.expect("rec")?;
        let (name, (parameter, parameter_type)) =
            (self.variable()?, self.parameter(Self::variable, Self::type_)?);
        self.expect(":")?;
        let ((result, effect), body) = ((self.grammar.result_type)(self)?, self.after("=")?);
        Ok(Form::Function(Function {
            recursion: Some((name, result)),
            parameter,
            parameter_type,
            effect,
            body,
        }))
    }

    /// `Λα. c`
    fn type_abstraction(&mut self) -> Parsed<Form> {
        self.expect("forall")?;
        let (variable, effect) = self.abstraction()?;
        Ok(Form::Forall { variable, effect, body: self.computation()? })
    }

    /// `v w` and `v T`. The calculus is in direct style, so Koka's `e1(e2)` needs no `let`.
    fn application(&mut self) -> Parsed<Phrase> {
        let start = self.place().start;
        let mut phrase = self.atom()?.ok_or_else(|| self.expected("a value or a computation"))?;
        loop {
            let form = if self.eat("@") {
                Form::Instantiate(
                    self.of_sort(phrase, Sort::Value)?,
                    (self.polymorphism()?.argument)(self)?,
                )
            } else if let Some(argument) = self.argument()? {
                Form::Apply(
                    self.of_sort(phrase, Sort::Value)?,
                    self.of_sort(argument, Sort::Value)?,
                )
            } else {
                return Ok(phrase);
            };
            phrase = (self.built(start, form)?, Sort::Computation);
        }
    }

    /// Where all are expressions, as in Koka, an argument has parentheses.
    fn argument(&mut self) -> Parsed<Option<Phrase>> {
        if self.grammar.sequence.is_none() && !self.sees("(") { Ok(None) } else { self.atom() }
    }

    pub fn atom(&mut self) -> Parsed<Option<Phrase>> {
        let start = self.place().start;
        let form = if self.eat("(") {
            return self.parenthesised(start).map(Some);
        } else if self.eat("[") {
            Form::List(self.separated(&[","], "]", Reader::value)?)
        } else if let Some(literal) = self.literal()? {
            Form::Literal(literal)
        } else if self.sees_operation() {
            (self.grammar.operation)(self)?
        } else if self.sees_name() {
            Form::Variable(self.variable()?)
        } else {
            return Ok(None);
        };
        Ok(Some((self.built(start, form)?, Sort::Value)))
    }

    /// `()`, `(c)`, or `(c ! effect)`, which says what effect `c` has.
    fn parenthesised(&mut self, start: usize) -> Parsed<Phrase> {
        if self.eat(")") {
            return Ok((self.built(start, Form::Literal(Literal::Unit))?, Sort::Value));
        }
        let inner = self.binary(0)?;
        if !self.eat("!") {
            return self.expect(")").map(|()| inner);
        }
        let form = Form::Narrow(self.of_sort(inner, Sort::Computation)?, self.effect()?);
        self.expect(")")?;
        Ok((self.built(start, form)?, Sort::Computation))
    }

    /// `{ return x -> c; op … -> c; … }`. `names` reads those of the payload and the continuation.
    pub fn clauses(&mut self, names: fn(&mut Reader) -> Parsed<[Name; 2]>) -> Parsed<Clauses> {
        let (start, mut returns, mut operations, mut clauses) =
            (self.place().start, vec![], vec![], vec![]);
        self.expect("{")?;
        self.separated(&[";", ","], "}", |reader| {
            if reader.eat("return") {
                returns.push((reader.variable()?, reader.after("->")?));
                return Ok(());
            }
            let (operation, [payload, continuation]) = (reader.word()?, names(reader)?);
            let (name, body) = (operation.text.clone(), reader.after("->")?);
            clauses.push(Clause {
                operation: name,
                binders: Vec::new(),
                payload,
                continuation,
                body,
            });
            operations.push(operation);
            Ok(())
        })?;
        let [on_return] = <[_; 1]>::try_from(returns).map_err(|_| {
            Problem::new("a handler has one clause `return x -> …`", self.since(start))
        })?;
        Ok(Clauses { on_return, operations, clauses })
    }

    /// `op_l v`, for a label without parameters.
    pub fn call(&self, operation: &Token, payload: Expr) -> Parsed<Form> {
        let label = self.signature.label_of(operation)?.applied(Vec::new());
        let form = Form::Operation { name: operation.text.clone(), label };
        Ok(Form::Apply(self.built(operation.span.start, form)?, payload))
    }

    /// `A -> B`, as the type of `operation`.
    pub fn operation_type(&mut self, operation: &Token) -> Parsed<()> {
        let start = self.place().start;
        let type_ = self.type_()?;
        let place = self.since(start);
        self.signature.give_type(operation, &type_, place)
    }
}

impl Clauses {
    pub fn around(self, body: Expr, label: Term) -> Form {
        let Clauses { on_return, clauses, .. } = self;
        Form::Handle { body, handler: Handler { label, on_return, clauses } }
    }
}
