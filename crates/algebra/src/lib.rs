//! Terms, notation, rules and scope: from the text of a file to a checked [`Algebra`], or to
//! [`Diagnostic`]s. Nothing here decides equivalence or touches the file system.

mod algebra;
mod concat;
mod diagnostic;
mod equation;
mod file;
mod inspection;
mod instance;
mod kind;
pub mod limit;
mod monoid;
mod notation;
mod property;
mod prose;
mod reach;
mod renaming;
mod scope;
mod signature;
mod source;
mod sublabels;
mod symmetry;
mod term;
mod tree;
mod widen;

pub use algebra::{Algebra, Question, Rule};
pub use concat::{Concat, Exhausted, Measure, Selection};
pub use diagnostic::{Diagnostic, Diagnostics, Problem, Span, is_printable, nearest, printable};
pub use equation::{Equation, Guard, Sort, Variable};
pub use file::{
    AlgebraFile, ConcatDefinition, Definition, Editor, Reference, Resolver, ScopeDefinition,
};
pub use instance::{Instance, TooMany};
pub use kind::{Kind, LabelKinds};
pub use monoid::MonoidLaw;
pub use notation::{Notation, Word, plain_word};
pub use property::{Condition, Expected, Law, Property, Setting, Subject};
pub use prose::{counted, listed};
pub use renaming::Renaming;
pub use scope::{Scope, Universe};
pub use signature::Signature;
pub use source::{Origin, Source};
pub use sublabels::{Cycle, Sublabels};
pub use symmetry::Symmetry;
pub use term::{Head, Hint, Name, Term};
pub use tree::Tree;
