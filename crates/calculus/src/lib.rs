//! The paper's calculus of effect handlers, with base types and in direct style: parse, print,
//! type-check and run. All that it knows about effects it asks of [`Effects`].

mod effects;
mod eval;
mod language;
mod parse;
mod print;
mod syntax;
mod types;
mod typing;

pub use effects::{Answer, Effects, Fact, Residuals};
pub use eval::{Machine, Outcome, Step, Stuck};
pub use parse::{Class, Cursor, Parse, Parsed, Token};
pub use syntax::{
    Arm, Clause, Declaration, Effect, Expr, Form, Function, Handler, Literal, Operation, Operator,
    Pattern, Place, Program,
};
pub use types::{
    BASE_TYPES, forall_type, function_type, instantiate, list_type, meaning, named_type, never,
    no_effect,
};
pub use typing::{TypeError, Typing};

/// Which of the paper's languages a program is in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Dialect {
    /// Handlers are found by label name alone.
    pub erased: bool,
    /// A continuation does not include the handler that captured it.
    pub shallow: bool,
}
