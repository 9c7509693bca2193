//! Terms, notation, rules and scope: from the text of a file to a checked [`Algebra`], or to
//! [`Diagnostic`]s. Nothing here decides equivalence or touches the file system.

mod algebra;
mod answer;
mod concat;
mod decoding;
mod definition;
mod diagnostic;
mod equation;
mod file;
mod instance;
mod kind;
mod language;
pub mod limit;
mod monoid;
mod notation;
mod picks;
mod property;
mod prose;
mod scope;
mod signature;
mod sizes;
mod source;
mod sublabels;
mod term;
#[cfg(any(test, feature = "toy"))]
pub mod toy;
mod tree;
mod vocabulary;

pub use algebra::{Algebra, Concat, Question, Rule};
pub use answer::Answer;
pub use concat::{Exhausted, Measure, Selection};
pub use definition::{ConcatDefinition, Definition, LanguageDefinition, ScopeDefinition};
pub use diagnostic::{Diagnostic, Diagnostics, Problem, Span, is_printable, nearest, printable};
pub use equation::{Equation, Guard, Sort, Variable};
pub use file::{AlgebraFile, Editor, Reference, Resolver};
pub use instance::Instance;
pub use kind::{Kind, LabelKinds};
pub use language::{Foreign, Language};
pub use limit::TooMany;
pub use monoid::MonoidLaw;
pub use notation::{Notation, Word, plain_word};
pub use picks::Broken;
pub use property::{Condition, Law, Property, Setting, Subject, VerdictKind};
pub use prose::{counted, listed};
pub use scope::{Scope, Universe};
pub use signature::Signature;
pub use sizes::splits;
pub use source::{Origin, Source};
pub use sublabels::{Cycle, Sublabels};
pub use term::{Head, Hint, Name, Term};
pub use tree::Tree;
