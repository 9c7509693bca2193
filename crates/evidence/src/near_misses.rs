//! Each check of this crate accepts a small piece of evidence, and refuses those that are almost it.

use crate::logic::statements::inequivalent;
use crate::symbolic::Pattern;
use crate::{Counterexample, Derivation, Refusal, StuckProgram};
use eacheck_algebra::toy::{effect, rows};
use eacheck_algebra::{Condition, Property, Setting};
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
    let sides =
        ["<A | <>>", "<>"].map(|text| Pattern::of(&algebra, &effect(&algebra, text), &[]).unwrap());
    let table = |states: &[u32]| json!({ "otherwise": { "states": states } });
    let step =
        json!({ "by": { "axiom": { "same-state": 0 } }, "with": { "x": sides[0], "y": sides[1] } });
    let proof = json!({
        "models": [{
            "elements": ["0", "1"], "parameters": [], "premises": [], "rules": {},
            "tables": { "<>": table(&[0]), "<_ | _>": table(&[1, 1]) }, "variables": table(&[0]),
        }],
        "lemmas": [{ "about": "", "claim": inequivalent(&sides[0], &sides[1]), "arguments": [{ "steps": [[step]] }] }],
    });
    let cell = "/proof/models/0/tables/<_ | _>";
    near(
        json!({
            "instance": { "kind": "removal", "label": "A", "before": [], "e1": "<A | <>>", "e2": "<>" },
            "derivations": [derivation("<A | <A | <>>>", &[("merge", "<A | <>>")])],
            "conclusion": { "relation": "equivalent", "left": "<A | <>>", "right": "<>" },
            "model": model(&[1, 1], &[1, 1]),
            "labels": "any",
            "proof": proof,
            "blame": ["merge"],
            "smallest": true,
        }),
        |found: &Counterexample| found.check(&algebra, Property::Condition(Condition::Removal)),
        &[
            (cell, table(&[1, 0]), "breaks rule merge"),
            (cell, table(&[0, 1]), "without a contradiction"),
            ("/proof/lemmas", json!([]), "no lemma says"),
            ("/proof", Value::Null, "no model"),
            ("/model", model(&[1, 1], &[0, 1]), "not those of the model"),
            ("/model", Value::Null, "no model"),
            ("/instance/before", json!(["A"]), "among the labels"),
            ("/conclusion/right", json!("<B | <>>"), "not what"),
            ("/derivations", json!([]), "one derivation"),
            ("/blame", json!([]), "to blame"),
        ],
    );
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
