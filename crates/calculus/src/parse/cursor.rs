//! Going through tokens: what the parsers of `.ea` and of the languages that translate to it share.

use super::lexer::{Class, Token, tokenise};
use crate::syntax::{Expr, Form, Literal, Operator};
use eacheck_algebra::{Head, Kind, Name, Problem, Span, Term, limit};

const KEYWORDS: [&str; 19] = [
    "effect", "type", "let", "in", "if", "then", "else", "fun", "rec", "forall", "lift", "handle",
    "with", "return", "match", "true", "false", "not", "List",
];

pub type Parsed<T> = Result<T, Problem>;

/// The tokens of a text, how many of them are read, and what is in scope there.
pub struct Cursor {
    pub tokens: Vec<Token>,
    pub at: usize,
    /// The type-level variables, by the names they were written with.
    pub scope: Vec<(Name, Term)>,
    nesting: usize,
}

impl Cursor {
    pub fn new(text: &str) -> Result<Cursor, Vec<Problem>> {
        Ok(Cursor { tokens: tokenise(text)?, at: 0, scope: Vec::new(), nesting: 0 })
    }

    /// The innermost variable that was written with this name.
    pub fn bound(&self, name: &str) -> Option<&Term> {
        let found = self.scope.iter().rev().find(|(written, _)| **written == *name);
        found.map(|(_, variable)| variable)
    }

    /// Brings a variable into scope. One that shadows another gets a new name, since the types of
    /// outer variables may still speak of the other.
    pub fn bind(&mut self, written: Name, kind: Kind) -> Term {
        let is_taken = |name: &str| {
            let mut heads = self.scope.iter().map(|(_, variable)| &variable.head);
            heads.any(|head| matches!(head, Head::Variable(_, other) if **other == *name))
        };
        let (mut name, mut number) = (written.to_string(), self.scope.len());
        while is_taken(&name) {
            (name, number) = (format!("{written}'{number}"), number + 1);
        }
        let variable = Term::leaf(Head::Variable(kind, name.into()));
        self.scope.push((written, variable.clone()));
        variable
    }
}

pub trait Parse: Sized {
    fn cursor(&self) -> &Cursor;

    fn cursor_mut(&mut self) -> &mut Cursor;

    /// Its keywords beside those of `.ea`.
    fn own_keywords(&self) -> &[&str] {
        &[]
    }

    fn peek(&self) -> Option<&Token> {
        self.cursor().tokens.get(self.cursor().at)
    }

    fn sees(&self, text: &str) -> bool {
        self.peek().is_some_and(|token| *token.text == *text)
    }

    fn eat(&mut self, text: &str) -> bool {
        let is_next = self.sees(text);
        self.cursor_mut().at += usize::from(is_next);
        is_next
    }

    fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    /// Takes the next token if it is of this class.
    fn take(&mut self, class: Class) -> Option<Token> {
        let token = self.peek().filter(|token| token.class == class)?.clone();
        self.cursor_mut().at += 1;
        Some(token)
    }

    fn sees_name(&self) -> bool {
        let is_keyword = |word| KEYWORDS.iter().chain(self.own_keywords()).any(|&key| key == word);
        self.peek().is_some_and(|token| token.class == Class::Word && !is_keyword(&*token.text))
    }

    fn name(&mut self) -> Parsed<Name> {
        let token = if self.sees_name() { self.take(Class::Word) } else { None };
        token.map(|token| token.text).ok_or_else(|| self.expected("a name"))
    }

    /// Where the next token is, or the last one ends.
    fn place(&self) -> Span {
        let end = self.cursor().tokens.last().map_or(0, |token| token.span.end);
        self.peek().map_or(end..end, |token| token.span.clone())
    }

    /// From `start` to the end of the last token that was read.
    fn since(&self, start: usize) -> Span {
        let last = self.cursor().tokens.get(self.cursor().at.wrapping_sub(1));
        start..last.map_or(start, |token| token.span.end.max(start))
    }

    fn expected(&self, what: &str) -> Problem {
        let found = self.peek().map_or("the end".into(), |token| format!("`{}`", token.text));
        Problem::new(format!("expected {what}, found {found}"), self.place())
    }

    /// Items up to `close`, with a separator between them and perhaps after the last.
    fn separated<T>(
        &mut self,
        separators: &[&str],
        close: &str,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(close) {
            items.push(item(self)?);
            if !separators.iter().any(|separator| self.eat(separator)) && !self.sees(close) {
                return Err(self.expected(&format!("`{}` or `{close}`", separators[0])));
            }
        }
        Ok(items)
    }

    /// Reads one level further in. Variables bound in there go out of scope afterwards.
    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        within_limit(self.cursor().nesting, self.place())?;
        let outer = self.cursor().scope.len();
        self.cursor_mut().nesting += 1;
        let result = read(self);
        self.cursor_mut().nesting -= 1;
        self.cursor_mut().scope.truncate(outer);
        result
    }

    /// `(x : A)`
    fn parameter(
        &mut self,
        name: impl FnOnce(&mut Self) -> Parsed<Name>,
        type_: impl FnOnce(&mut Self) -> Parsed<Term>,
    ) -> Parsed<(Name, Term)> {
        let hint = |problem: Problem| problem.hint("a parameter has a type, as in (x : Int)");
        self.expect("(").map_err(hint)?;
        let name = name(self)?;
        self.expect(":").map_err(hint)?;
        let type_ = type_(self)?;
        self.expect(")").map(|()| (name, type_))
    }

    /// An expression that began at `start` and has just ended.
    fn built(&self, start: usize, form: Form) -> Parsed<Expr> {
        let expr = Expr { span: self.since(start), ..form.into() };
        within_limit(expr.depth, expr.span.clone()).map(|()| expr)
    }

    /// The binary operator that comes next, which is not taken.
    fn operator(&self) -> Option<Operator> {
        let written = Operator::TABLE.iter().find(|(_, symbol, _)| self.sees(symbol));
        written.map(|(operator, ..)| *operator).or(self.sees("=").then_some(Operator::Equal))
    }

    /// A truth value, a number or a string.
    fn literal(&mut self) -> Parsed<Option<Literal>> {
        if let Some(value) = [false, true].into_iter().find(|value| self.eat(&value.to_string())) {
            return Ok(Some(Literal::Bool(value)));
        }
        if let Some(digits) = self.take(Class::Number) {
            return number(&digits.text, &digits).map(Some);
        }
        self.take(Class::String).map(|quoted| unquote(&quoted).map(Literal::String)).transpose()
    }

    /// What follows a minus sign.
    fn negated(&mut self, operand: impl FnOnce(&mut Self) -> Parsed<Expr>) -> Parsed<Form> {
        if let Some(digits) = self.take(Class::Number) {
            return number(&format!("-{}", digits.text), &digits).map(Form::Literal);
        }
        let zero = Form::Literal(Literal::Int(0)).into();
        Ok(Form::Binary(Operator::Subtract, zero, operand(self)?))
    }
}

pub fn within_limit(depth: usize, place: Span) -> Parsed<()> {
    if depth <= limit::PROGRAM_NESTING {
        return Ok(());
    }
    Err(Problem::new("this is nested deeper than the limit of 1,000", place))
}

fn number(digits: &str, token: &Token) -> Parsed<Literal> {
    let too_large = |_| Problem::new("this number does not fit in 64 bits", token.span.clone());
    digits.parse().map(Literal::Int).map_err(too_large)
}

fn unquote(token: &Token) -> Parsed<Name> {
    let mut chars = token.text[1..token.text.len() - 1].chars();
    let mut text = String::new();
    while let Some(c) = chars.next() {
        text.push(match c {
            '\\' => match chars.next() {
                Some('n') => '\n',
                Some('t') => '\t',
                Some(quoted @ ('"' | '\\')) => quoted,
                _ => {
                    return Err(Problem::new("unknown escape in this string", token.span.clone())
                        .hint(r#"the escapes are \n, \t, \" and \\"#));
                }
            },
            _ => c,
        });
    }
    Ok(text.into())
}
