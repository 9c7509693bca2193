//! Each check of this crate accepts a small piece of evidence, and refuses those that are almost it.

use crate::{Counterexample, Derivation, Labels, Proof, Refusal, StuckProgram};
use eacheck_algebra::toy::{effect, rows, unions};
use eacheck_algebra::{Algebra, Condition, Law, Property, Setting};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

const LABELS: &str = "'A', 'B'";
const SWAP: &str = "swap = '<L | <M | r>> ~ <M | <L | r>> if L != M'";
const MERGE: &str = "merge = '<L | <L | r>> ~ <L | r>'";

/// `honest` passes. With any one of `slips`, each a place and a value, it is refused for that reason.
#[track_caller]
pub(crate) fn near<T: DeserializeOwned>(
    honest: Value,
    check: impl Fn(&T) -> Result<(), Refusal>,
    slips: &[(&str, Value, &str)],
) {
    let checked = |evidence: Value| check(&serde_json::from_value(evidence).unwrap());
    checked(honest.clone()).unwrap();
    for (place, value, reason) in slips {
        let mut forged = honest.clone();
        *forged.pointer_mut(place).unwrap() = value.clone();
        let refusal = checked(forged).expect_err(place).0;
        assert!(refusal.contains(reason), "{place}: {refusal}");
    }
}

fn derivation(from: &str, steps: &[(&str, &str)]) -> Value {
    let steps: Vec<_> = steps.iter().map(|(rule, to)| json!({ "rule": rule, "to": to })).collect();
    json!({ "from": from, "steps": steps })
}

/// A model of rows over `A` and `B`, in which the empty row is 0.
fn model(a: &[u32], b: &[u32]) -> Value {
    let elements: Vec<_> = (0..a.len()).map(|element| element.to_string()).collect();
    json!({ "reason": "", "elements": elements, "operations": { "<>": [0], "<A | ε1>": a, "<B | ε1>": b } })
}

fn proves(algebra: &Algebra, property: Property) -> impl Fn(&Proof) -> Result<(), Refusal> {
    move |proof| proof.check(algebra, property, Labels::Scope)
}

#[test]
fn a_derivation() {
    let algebra = rows(&format!("{SWAP}\n{MERGE}"), LABELS);
    let [from, to] = ["<A | <B | <A | <>>>>", "<A | <B | <>>>"].map(|text| effect(&algebra, text));
    near(
        derivation(
            "<A | <B | <A | <>>>>",
            &[("swap", "<A | <A | <B | <>>>>"), ("merge", "<A | <B | <>>>")],
        ),
        |found: &Derivation| found.shows(&algebra, &from, &to).map(drop),
        &[
            ("/steps/0/rule", json!("merge"), "does not turn"),
            ("/steps/0/rule", json!("hypothesis"), "there is no rule"),
            ("/steps/0/to", json!("<A | <B | <>>>"), "does not turn"),
            ("/steps", json!([]), "is needed"),
            ("/from", json!("<A Int | <>>"), "argument"),
        ],
    );
}

#[test]
fn a_counterexample_with_its_model() {
    let algebra = rows(MERGE, LABELS);
    near(
        json!({
            "instance": { "kind": "removal", "label": "A", "before": [], "e1": "<A | <>>", "e2": "<>" },
            "derivations": [derivation("<A | <A | <>>>", &[("merge", "<A | <>>")])],
            "conclusion": { "relation": "equivalent", "left": "<A | <>>", "right": "<>" },
            "model": model(&[1, 1], &[0, 1]),
            "blame": ["merge"],
            "smallest": true,
        }),
        |found: &Counterexample| found.check(&algebra, Property::Condition(Condition::Removal)),
        &[
            ("/model", model(&[1, 0], &[0, 1]), "breaks rule merge"),
            ("/model", model(&[0, 1], &[0, 1]), "one value"),
            ("/model", model(&[1, 2], &[0, 1]), "no full table"),
            ("/model", Value::Null, "no model"),
            ("/instance/before", json!(["A"]), "among the labels"),
            ("/conclusion/right", json!("<B | <>>"), "not what"),
            ("/derivations", json!([]), "one derivation"),
            ("/blame", json!([]), "to blame"),
        ],
    );
}

#[test]
fn a_model_that_keeps_a_label_from_the_empty_effect() {
    let apart =
        |label, model| json!({ "by": "apart", "label": label, "other": null, "model": model });
    near(
        json!({ "invariants": [], "obligations": [], "arguments": [
            apart("A", model(&[1, 1], &[0, 1])), apart("B", model(&[0, 1], &[1, 1])),
        ] }),
        proves(&rows(SWAP, LABELS), Property::Condition(Condition::Nonempty)),
        &[
            ("/arguments/0/model", model(&[0, 1], &[1, 1]), "the empty effect allows A"),
            ("/arguments/0/model", model(&[1, 1], &[0, 0]), "breaks rule swap"),
            ("/arguments/1/label", json!("A"), "no argument"),
        ],
    );
}

/// That `other` in front of `label` may change places with it.
fn swapped(about: &str, label: &str, other: &str, rest: &str) -> Value {
    let [from, to] =
        [(other, label), (label, other)].map(|(one, two)| format!("<{one} | <{two} | {rest}>>"));
    json!({ "about": about, "derivation": derivation(&from, &[("swap", &to)]) })
}

#[test]
fn roles() {
    let roles = |label: &str, other: &str| {
        json!({ "label": label, "generators": {
            "<>": { "state": "blocked" },
            format!("<{label} | ε1>"): { "state": "found", "residual": "ε1" },
            format!("<{other} | ε1>"): { "state": "passes" },
        } })
    };
    near(
        json!({
            "invariants": [roles("A", "B"), roles("B", "A")],
            "obligations": [swapped("a clear generator", "A", "B", "ε1")],
        }),
        proves(&rows(SWAP, LABELS), Property::Condition(Condition::Removal)),
        &[
            ("/obligations", json!([]), "is missing"),
            ("/obligations/0", swapped("a clear generator", "A", "B", "<>"), "no obligation"),
            ("/invariants/0/generators/<B | ε1>/state", json!("blocked"), "changes the state"),
            ("/invariants/0/generators/<>/state", json!("clear"), "one role"),
            ("/invariants/0/generators/<A | ε1>/residual", json!("<>"), "is missing"),
            ("/invariants/0/generators/<A | ε1>/residual", json!("ε2"), "not there to be used"),
        ],
    );
}

#[test]
fn states_with_cells() {
    let states = |label: &str, other: &str, model| {
        let cell = |name: &str, state, rest: &str| json!({ "operator": format!("<{name} | ε1>"), "states": [state], "rest": rest });
        let cells = [
            cell(label, 0, "ε1"),
            cell(label, 1, "ε1"),
            cell(other, 1, &format!("<{other} | ε2>")),
        ];
        let shapes = json!([{ "shape": "plain" }, { "shape": "found" }]);
        json!({ "by": "states", "label": label, "model": model, "shapes": shapes, "cells": cells })
    };
    near(
        json!({
            "invariants": [],
            "arguments": [states("A", "B", model(&[1, 1], &[0, 1])), states("B", "A", model(&[0, 1], &[1, 1]))],
            "obligations": [swapped("the shape of a state", "A", "B", "ε2")],
        }),
        proves(&rows(SWAP, LABELS), Property::Condition(Condition::Preservation)),
        &[
            ("/arguments/0/cells/0/rest", json!("ε2"), "not there to be used"),
            ("/arguments/0/cells/2/rest", json!("ε2"), "is missing"),
            ("/arguments/0/cells", json!([]), "one rest"),
            ("/arguments/0/shapes", json!([{ "shape": "plain" }]), "one shape"),
            ("/arguments/0/shapes/1/shape", json!("marked"), "marked"),
        ],
    );
}

#[test]
fn a_conclusion_from_the_premise() {
    let algebra = rows("drop = '<L | r> ~ r'", LABELS);
    let premise =
        |label, other| json!({ "by": "premise", "label": label, "other": other, "rest": "ε1" });
    let lemma = |label: &str, other: &str| {
        let sides = [format!("<{label} | ε1>"), format!("<{other} | ε2>")];
        let steps = derivation(&sides[0], &[("hypothesis", &sides[1]), ("drop", "ε2")]);
        json!({ "about": "two labels in front", "assuming": [sides], "derivation": steps })
    };
    near(
        json!({
            "invariants": [],
            "arguments": [premise("A", "B"), premise("B", "A")],
            "obligations": [lemma("A", "B"), lemma("B", "A")],
        }),
        proves(&algebra, Property::Condition(Condition::Preservation)),
        &[
            ("/arguments/0/rest", json!("ε2"), "no obligation"),
            ("/arguments/0/other", json!("A"), "no argument"),
            ("/obligations/0/assuming", json!([]), "there is no rule"),
            ("/obligations/1", lemma("A", "B"), "no obligation"),
        ],
    );
}

#[test]
fn a_law() {
    let algebra = unions("right = 'a + {} ~ a'\nleft = '{} + a ~ a'", LABELS);
    let lemma = |side: &str, from, to| json!({ "about": format!("{side} unit"), "derivation": derivation(from, &[(side, to)]) });
    near(
        json!({ "invariants": [], "method": "induction", "obligations": [
            lemma("right", "ε1 + {}", "ε1"), lemma("left", "{} + ε1", "ε1"),
        ] }),
        proves(&algebra, Property::Law(Law::Unit)),
        &[
            ("/obligations/1", lemma("left", "{} + {A}", "{A}"), "no obligation"),
            ("/obligations/1/about", json!("right unit"), "no obligation"),
            ("/method", json!("rows"), "one cell at a time"),
        ],
    );
}

#[test]
fn a_proof_for_the_scope_is_none_for_any_labels() {
    let apart =
        |label, model| json!({ "by": "apart", "label": label, "other": null, "model": model });
    let arguments = [apart("A", model(&[1, 1], &[0, 1])), apart("B", model(&[0, 1], &[1, 1]))];
    let proof: Proof = serde_json::from_value(
        json!({ "invariants": [], "obligations": [], "arguments": arguments }),
    )
    .unwrap();
    let checked =
        |labels| proof.check(&rows(SWAP, LABELS), Property::Condition(Condition::Nonempty), labels);
    assert!(checked(Labels::Scope).is_ok() && checked(Labels::Any).is_err());
}

#[test]
fn a_stuck_program() {
    let algebra = rows("drop = '<A | r> ~ r'", LABELS);
    let program = |body: &str| json!(format!("effect A {{ op : Unit => Unit }} {body}"));
    let fact = |part: &str, steps: &[_]| json!({ "part": part, "rest": "<>", "whole": "<>", "derivation": derivation(part, steps) });
    near(
        json!({ "program": program("op[A] ()"), "reason": "", "facts": [
            fact("<>", &[]), fact("<A | <>>", &[("drop", "<>")]),
        ] }),
        |found: &StuckProgram| found.check(&algebra, Setting::Core),
        &[
            ("/program", program("()"), "does not get stuck"),
            ("/program", program("op[A] 1"), "does not type-check"),
            ("/program", program("lift[A] ()"), "has no lifts"),
            ("/facts/1", fact("<>", &[]), "does not type-check"),
            ("/facts/1", fact("<A | <>>", &[]), "is needed"),
        ],
    );
}
