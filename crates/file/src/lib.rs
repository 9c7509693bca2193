//! Reading and editing algebra files. No verdict rests on this crate: a report carries the strings
//! that define its algebra, and the kernel compiles those itself.

mod capture;
mod decoding;
mod document;
mod edit;
mod extends;
mod layout;
mod load;
mod meaning;
mod slips;
mod syntax;
mod warnings;

pub use decoding::{decode, decode_any_length};
pub use edit::Editor;
pub use load::{AlgebraFile, Reference, Resolver};
