//! The parser for `.ea` files. It resolves every type-level name as it goes, because a label's
//! declaration says how many arguments follow it.

mod annotation;
mod declaration;
mod expression;
mod hierarchy;
mod lexer;

use crate::syntax::Program;
use eacheck_algebra::{Kind, LabelKinds, Name, Notation, Problem, Span, Term, limit};
use lexer::{Class, Token};
use std::collections::HashMap;

const KEYWORDS: [&str; 19] = [
    "effect", "type", "let", "in", "if", "then", "else", "fun", "rec", "forall", "lift", "handle",
    "with", "return", "match", "true", "false", "not", "List",
];

type Parsed<T> = Result<T, Problem>;

struct Parser<'a> {
    notation: &'a Notation,
    tokens: Vec<Token>,
    at: usize,
    nesting: usize,
    /// Label names, with the kinds of their parameters.
    labels: LabelKinds,
    /// The program's own types, with their numbers of parameters.
    types: HashMap<Name, usize>,
    /// For a label's name and an operation, the kinds of the operation's binders.
    operations: HashMap<(Name, Name), Vec<Kind>>,
    /// The type-level variables in scope, by the names they were written with.
    scope: Vec<(Name, Term)>,
    /// Problems after which parsing can go on.
    problems: Vec<Problem>,
}

impl Program {
    /// Reads a program. `notation` is for the effects between backticks.
    pub fn parse(text: &str, notation: &Notation) -> Result<Program, Vec<Problem>> {
        let mut parser = Parser {
            notation,
            tokens: lexer::tokenise(text)?,
            at: 0,
            nesting: 0,
            labels: LabelKinds::new(),
            types: HashMap::new(),
            operations: HashMap::new(),
            scope: Vec::new(),
            problems: Vec::new(),
        };
        match limit::with_deep_stack(|| parser.program()) {
            Ok(program) if parser.problems.is_empty() => Ok(program),
            other => Err(parser.problems.into_iter().chain(other.err()).collect()),
        }
    }
}

impl Parser<'_> {
    fn program(&mut self) -> Parsed<Program> {
        let declarations = self.declarations();
        let body = self.expression()?;
        match self.peek() {
            None => Ok(Program { declarations, body }),
            Some(_) if self.sees("effect") || self.sees("type") => {
                Err(Problem::new("declarations come before the expression", self.place()))
            }
            Some(_) => Err(self.expected("the end of the program")),
        }
    }

    fn peek(&self) -> Option<&Token> {
        self.tokens.get(self.at)
    }

    fn sees(&self, text: &str) -> bool {
        self.peek().is_some_and(|token| *token.text == *text)
    }

    fn eat(&mut self, text: &str) -> bool {
        self.sees(text).then(|| self.at += 1).is_some()
    }

    fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    /// Takes the next token if it is of this class.
    fn take(&mut self, class: Class) -> Option<Token> {
        self.peek().filter(|token| token.class == class).cloned().inspect(|_| self.at += 1)
    }

    fn sees_name(&self) -> bool {
        self.peek().is_some_and(|it| it.class == Class::Word && !KEYWORDS.contains(&&*it.text))
    }

    fn name(&mut self) -> Parsed<Name> {
        let token = if self.sees_name() { self.take(Class::Word) } else { None };
        token.map(|token| token.text).ok_or_else(|| self.expected("a name"))
    }

    /// Where the next token is, or the last one ends.
    fn place(&self) -> Span {
        let end = self.tokens.last().map_or(0, |token| token.span.end);
        self.peek().map_or(end..end, |token| token.span.clone())
    }

    /// From `start` to the end of the last token that was read.
    fn since(&self, start: usize) -> Span {
        let last = self.tokens.get(self.at.wrapping_sub(1));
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
            if !separators.iter().any(|it| self.eat(it)) && !self.sees(close) {
                return Err(self.expected(&format!("`{}` or `{close}`", separators[0])));
            }
        }
        Ok(items)
    }

    /// Reads one level further in. Variables bound in there go out of scope afterwards.
    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        within_limit(self.nesting, self.place())?;
        let outer = self.scope.len();
        self.nesting += 1;
        let result = read(self);
        self.nesting -= 1;
        self.scope.truncate(outer);
        result
    }
}

fn within_limit(depth: usize, place: Span) -> Parsed<()> {
    if depth <= limit::PROGRAM_NESTING {
        return Ok(());
    }
    Err(Problem::new("this is nested deeper than the limit of 1,000", place))
}
