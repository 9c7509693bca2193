//! Finding a no: finite models of the rules. Equivalent effects have the same value in each.

mod describe;
mod familiar;
mod finder;
mod grammar;
mod quotient;
mod sat;

pub(crate) use describe::record;
pub(crate) use finder::Finder;
pub(crate) use grammar::{Grammar, Production};
pub(crate) use quotient::quotient;
pub(crate) use sat::{Problem, Value};
