//! The parser for `.ea` files. It resolves every type-level name as it goes, because a label's
//! declaration says how many arguments follow it.

mod annotation;
mod cursor;
mod declaration;
mod expression;
mod hierarchy;
mod lexer;

use cursor::within_limit;
pub use cursor::{Cursor, Parse, Parsed};
pub use lexer::{Class, Token};

use crate::syntax::Program;
use eacheck_algebra::{Kind, LabelKinds, Name, Notation, Problem, limit};
use std::collections::HashMap;

/// What to write for `a; b`.
const IN_SEQUENCE: &str =
    "`;` only separates clauses and arms; to do a and then b, write `let u = a in b`";

struct Parser<'a> {
    notation: &'a Notation,
    cursor: Cursor,
    /// Label names, with the kinds of their parameters.
    labels: LabelKinds,
    /// The program's own types, with their numbers of parameters.
    types: HashMap<Name, usize>,
    /// For a label's name and an operation, the kinds of the operation's binders.
    operations: HashMap<(Name, Name), Vec<Kind>>,
    /// Problems after which parsing can go on.
    problems: Vec<Problem>,
}

impl Program {
    /// Reads a program. `notation` is for the effects between backticks.
    pub fn parse(text: &str, notation: &Notation) -> Result<Program, Vec<Problem>> {
        let mut parser = Parser {
            notation,
            cursor: Cursor::new(text)?,
            labels: LabelKinds::new(),
            types: HashMap::new(),
            operations: HashMap::new(),
            problems: Vec::new(),
        };
        let is_semicolon = |problem: &Problem| text.get(problem.span.clone()) == Some(";");
        let hinted = |it: Problem| if is_semicolon(&it) { it.hint(IN_SEQUENCE) } else { it };
        match limit::with_deep_stack(|| parser.program()).map_err(hinted) {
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
}

impl Parse for Parser<'_> {
    fn cursor(&self) -> &Cursor {
        &self.cursor
    }

    fn cursor_mut(&mut self) -> &mut Cursor {
        &mut self.cursor
    }
}
