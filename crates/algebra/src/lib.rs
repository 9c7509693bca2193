//! Terms, notation, rules and scope: from the strings that define an algebra to a checked [`Algebra`], or to
//! [`Diagnostic`]s. Nothing here decides equivalence or touches the file system.

mod algebra;
pub mod compile;
mod definition;
mod instances;
mod labels;
pub mod limit;
mod monoid;
mod notation;
mod picks;
mod property;
mod terms;
mod text;
#[cfg(any(test, feature = "toy"))]
pub mod toy;

pub use algebra::{Algebra, Concat, Question, Rule};
pub use definition::{ConcatDefinition, Definition, LanguageDefinition, ScopeDefinition};
pub use instances::instance::Instance;
pub use instances::signature::Signature;
pub use instances::sizes::splits;
pub use labels::language::{Foreign, Language};
pub use labels::scope::{Scope, Universe};
pub use limit::{Halt, TooMany};
pub use monoid::concat::{Exhausted, Measure, Selection};
pub use monoid::laws::MonoidLaw;
pub use notation::vocabulary::Vocabulary;
pub use notation::{
    Notation, Reader, Token, Word, is_variable_name, plain_word, spelling, tokenise,
};
pub use picks::Broken;
pub use property::{Condition, Law, Property, Setting, Subject, VerdictKind, plain_key};
pub use terms::answer::Answer;
pub use terms::equation::{Equation, Guard, Sort, Variable};
pub use terms::kind::{Kind, LabelKinds};
pub use terms::sublabels::{Cycle, Sublabels};
pub use terms::term::{Head, Hint, Name, Term};
pub use terms::tree::Tree;
pub use text::diagnostic::{
    Diagnostic, Diagnostics, Problem, Span, is_printable, nearest, printable,
};
pub use text::prose::{counted, listed};
pub use text::source::{Encoding, Origin, Source, normalise};
