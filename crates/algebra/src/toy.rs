//! Small algebras for unit tests. A mistake in one fails the test.

use crate::algebra::Algebra;
use crate::compile::{self, Body, ConcatText, Text};
use crate::terms::kind::Kind;
use crate::terms::term::Term;
use crate::text::diagnostic::Diagnostics;
use crate::text::source::{Origin, Source};
use toml::{Table, Value};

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

pub fn effect(algebra: &Algebra, text: &str) -> Term {
    algebra.read(text, Kind::Eff).unwrap_or_else(|problem| panic!("{text}: {}", problem.message))
}

/// The algebra of a whole file that extends none.
pub fn algebra(file: &str) -> Algebra {
    let (source, mut errors) =
        (Source::new(Origin::Text("toy".into()), file), Diagnostics::default());
    let compiled = compile::algebra(&body(&file.parse().expect("TOML")), &source, &mut errors);
    assert!(errors.0.is_empty(), "{errors}");
    Algebra { name: "toy".into(), ..compiled.expect("an algebra") }
}

fn body(file: &Table) -> Body {
    let at = |table: &str, key: &str| file.get(table)?.get(key);
    let text = |value: &Value| Text::detached("toy", value.as_str().expect("a string"));
    let texts = |value: &Value| value.as_array().expect("a list").iter().map(text).collect();
    let count = |value: &Value| value.as_integer().expect("a number") as usize;
    let entries = |table: Option<&Value>| {
        let entries = table.and_then(Value::as_table).cloned().unwrap_or_default().into_iter();
        entries.map(|(key, value)| (Text::detached("toy", &key), value))
    };
    Body {
        constructors: entries(file.get("constructors")).map(|(k, v)| (k, text(&v))).collect(),
        empty: at("algebra", "empty").map(text),
        single: at("algebra", "single").map(text),
        concat: at("algebra", "concat").map(|concat| match concat {
            Value::String(_) => ConcatText::Constructor(text(concat)),
            _ => ConcatText::Cases(texts(concat)),
        }),
        rules: entries(file.get("rules")).map(|(k, v)| (k, Some(text(&v)))).collect(),
        labels: at("scope", "labels").map(texts),
        effect_variables: at("scope", "effect-variables").map(count),
        label_variables: at("scope", "label-variables").map(count),
        variables: entries(at("scope", "variables")).map(|(k, v)| (k, count(&v))).collect(),
        sublabels: at("scope", "sublabels").map(texts),
        closed: at("scope", "closed").and_then(Value::as_bool),
        ..Body::default()
    }
}
