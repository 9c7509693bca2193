//! What must be true of any input to a parser: it never panics, and what it accepts prints and
//! reads back the same. Each function says whether the input was accepted.

use eacheck::sources::{Files, bundled};
use eacheck_algebra::{Algebra, AlgebraFile, Diagnostic, Editor, Origin, Resolver, Source, limit};
use eacheck_calculus::{Dialect, Machine, Program};
use eacheck_check::{Limits, execute};
use std::sync::{Arc, LazyLock};

/// Keeps a generated `extends` away from the file system.
struct BundledOnly;

impl Resolver for BundledOnly {
    fn resolve(&self, reference: &str, _: &Origin) -> Result<Arc<Source>, Diagnostic> {
        bundled(reference).ok_or_else(|| Diagnostic::unplaced("not bundled"))
    }
}

fn source(text: &str) -> Arc<Source> {
    Source::new(Origin::Text("input".into()), text)
}

pub fn algebra(text: &str) -> bool {
    let Ok(file) =
        AlgebraFile::load(&source(text), &BundledOnly).map_err(|errors| errors.render(false))
    else {
        return false;
    };
    let mut reprinted = file.algebra.clone();
    file.algebra
        .rules
        .iter()
        .for_each(|rule| reprinted.set_rule(&rule.name, Some(rule.equation.clone())));
    let again = reprinted.definition.compile("again", &reprinted.scope_definition()).unwrap();
    assert!(
        again.rules.iter().map(|it| &it.equation).eq(file
            .algebra
            .rules
            .iter()
            .map(|it| &it.equation))
    );
    Editor::new(&file).is_ok_and(|editor| !editor.bytes().is_empty())
}

pub fn program(text: &str) -> bool {
    static SET: LazyLock<Algebra> =
        LazyLock::new(|| AlgebraFile::load(&bundled("set").unwrap(), &Files).unwrap().algebra);
    let source = source(text);
    limit::with_deep_stack(|| match Program::parse(&source.text, &SET.notation) {
        Err(problems) => {
            problems.into_iter().all(|problem| problem.in_source(&source).render(false).is_empty())
        }
        Ok(program) => {
            let printed = program.show(&SET.notation);
            // Printing adds parentheses, which may take a program past the limit on nesting.
            let again = Program::parse(&printed, &SET.notation);
            assert!(
                again
                    .as_ref()
                    .map_or_else(|it| it[0].message.contains("limit"), |it| *it == program),
                "{printed}"
            );
            let machine = Machine { dialect: Dialect::default(), fuel: 20_000, traced: 20 };
            execute(&program, &SET, machine, &Limits::default()).is_ok()
        }
    })
}

pub fn report(text: &str) -> bool {
    eacheck_evidence::verify_json(text).is_ok_and(|all| all.iter().all(|it| it.is_accepted()))
}
