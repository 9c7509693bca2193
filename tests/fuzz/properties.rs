//! What must be true of any input to a parser: it never panics, and what it accepts prints and
//! reads back the same. Each function says whether the input was accepted.

use eacheck::sources::{Files, bundled};
use eacheck_algebra::{Algebra, Diagnostic, Origin, Source, Subject, VerdictKind, limit};
use eacheck_calculus::{Dialect, Machine, Program};
use eacheck_check::{Limits, execute};
use eacheck_file::{AlgebraFile, Editor, Resolver};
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
        again.rules.iter().map(|rule| &rule.equation).eq(file
            .algebra
            .rules
            .iter()
            .map(|rule| &rule.equation))
    );
    edits(text);
    true
}

/// Dropping, replacing and adding each rule, and setting expectations, do just that.
fn edits(text: &str) {
    let saved = as_saved(text);
    let Some(file) =
        decoded(&saved).and_then(|source| AlgebraFile::load(&source, &BundledOnly).ok())
    else {
        return;
    };
    let rules = &file.algebra.definition.rules;
    for ((name, own), other) in rules.iter().zip(rules.values().cycle().skip(1)) {
        rule_edit(&file, name, None);
        rule_edit(&file, name, Some(other));
        rule_edit(&file, "an added rule", Some(own));
    }
    let mut editor = Editor::new(&file).unwrap();
    let expect: Vec<_> = Subject::all().map(|subject| (subject, VerdictKind::Unknown)).collect();
    expect.iter().for_each(|&(subject, verdict)| editor.set_expectation(subject, verdict));
    if let Some(edited) = read_back(&editor, &file) {
        assert!(expect.iter().all(|entry| edited.expect.contains(entry)), "{}", editor.text());
        assert_eq!(edited.algebra.definition, file.algebra.definition);
    }
}

fn rule_edit(file: &AlgebraFile, name: &str, text: Option<&str>) {
    let mut editor = Editor::new(file).unwrap();
    editor.set_rule(name, text);
    let mut intended = file.algebra.definition.clone();
    match text {
        Some(text) => intended.rules.insert(name.into(), text.into()),
        None => intended.rules.shift_remove(name),
    };
    if let Some(edited) = read_back(&editor, file) {
        assert_eq!(edited.algebra.definition, intended, "{}", editor.text());
        assert_eq!(edited.expect, file.expect);
    }
}

/// An edit may be refused only if it goes past a limit.
fn read_back(editor: &Editor, file: &AlgebraFile) -> Option<AlgebraFile> {
    let edited = match editor.read_back(&decoded(&editor.bytes())?, &BundledOnly) {
        Ok(edited) => edited,
        Err(error) if error.problem.message.contains("limit") => return None,
        Err(error) => panic!("{}\n{}", error.problem.message, editor.text()),
    };
    assert_eq!(edited.algebra.name, file.algebra.name);
    assert_eq!(edited.algebra.scope_definition(), file.algebra.scope_definition());
    Some(edited)
}

/// The length of a text picks its line ends and its encoding.
fn as_saved(text: &str) -> Vec<u8> {
    let crlf = text.replace('\n', "\r\n");
    match text.len() % 3 {
        0 => text.into(),
        1 => crlf.into(),
        _ => format!("\u{FEFF}{crlf}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
    }
}

fn decoded(bytes: &[u8]) -> Option<Arc<Source>> {
    eacheck_file::decode(Origin::Text("input".into()), bytes).ok()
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
                again.as_ref().map_or_else(
                    |problems| problems[0].message.contains("limit"),
                    |read| *read == program
                ),
                "{printed}"
            );
            let machine = Machine { dialect: Dialect::default(), fuel: 20_000, traced: 20 };
            execute(&program, &SET, machine, &Limits::default()).is_ok()
        }
    })
}

pub fn report(text: &str) -> bool {
    eacheck_check::verify_json(text)
        .is_ok_and(|all| all.iter().all(|verified| verified.is_accepted()))
}
