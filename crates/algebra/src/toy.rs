//! Small algebras for unit tests. A mistake in one fails the test.

use crate::algebra::Algebra;
use crate::diagnostic::Diagnostic;
use crate::file::{AlgebraFile, Resolver};
use crate::kind::Kind;
use crate::source::{Origin, Source};
use crate::term::Term;
use std::sync::Arc;

struct NoFiles;

impl Resolver for NoFiles {
    fn resolve(&self, reference: &str, _: &Origin) -> Result<Arc<Source>, Diagnostic> {
        Err(Diagnostic::unplaced(format!("a toy cannot extend {reference}")))
    }
}

/// Rows `<L | r>` with these rules, over these labels and no variable.
pub fn rows(rules: &str, labels: &str) -> Algebra {
    rows_in(rules, &without_variables(labels))
}

/// The same with these lines for `[scope]`.
pub fn rows_in(rules: &str, scope: &str) -> Algebra {
    let monoid = "[constructors]\n'<>' = 'Eff'\n'<_ | _>' = 'Lab, Eff -> Eff'
        [algebra]\nempty = '<>'\nsingle = '<_ | <>>'
        concat = ['concat(<>, b) = b', 'concat(<L | a>, b) = <L | concat(a, b)>']";
    algebra(&format!("{monoid}\n[rules]\n{rules}\n[scope]\n{scope}"))
}

/// Unions `{L} + {M}` in the same way. The monoid laws too are left to `rules`.
pub fn unions(rules: &str, labels: &str) -> Algebra {
    let monoid = "[constructors]\n'{}' = 'Eff'\n'{_}' = 'Lab -> Eff'\n'_ + _' = 'Eff, Eff -> Eff'
        [algebra]\nempty = '{}'\nsingle = '{_}'\nconcat = '_ + _'";
    algebra(&format!("{monoid}\n[rules]\n{rules}\n[scope]\n{}", without_variables(labels)))
}

fn without_variables(labels: &str) -> String {
    format!("labels = [{labels}]\neffect-variables = 0\nlabel-variables = 0")
}

/// The algebra of a whole file.
pub fn algebra(text: &str) -> Algebra {
    let file = AlgebraFile::load(&Source::new(Origin::Text("toy".into()), text), &NoFiles);
    file.unwrap_or_else(|errors| panic!("{errors}")).algebra
}

pub fn effect(algebra: &Algebra, text: &str) -> Term {
    algebra.read(text, Kind::Eff).unwrap_or_else(|problem| panic!("{text}: {}", problem.message))
}
