//! Each check of an invariant accepts a small one, and refuses those that are almost it.

use super::Assumption;
use super::Invariant;
use crate::Refusal;
use crate::near_misses::near;
use eacheck_algebra::toy::{algebra, rows_in};
use eacheck_algebra::{Algebra, Kind, Setting};
use serde_json::{Value, json};

fn label(of: &str) -> Value {
    json!(format!("label({of}.name, {of}.arguments)"))
}

fn is_call(of: &str) -> Value {
    json!({ "equal": [label("call"), label(of)] })
}

fn same(part: &str, of: &str) -> Value {
    json!({ "equal": [format!("call.{part}"), format!("{of}.{part}")] })
}

fn leaf(leaf: impl Into<Value>) -> Value {
    json!({ "otherwise": leaf.into() })
}

fn split(question: Value, yes: Value, mut no: Value) -> Value {
    let later = no["when"].as_array().cloned().unwrap_or_default();
    no["when"] = [json!([question, yes])].into_iter().chain(later).collect();
    no
}

/// A goal that holds in each case of whether these labels are the called one.
fn by_call(labels: &[&str]) -> Value {
    labels.iter().rfold(leaf("met"), |inner, of| split(is_call(of), inner.clone(), inner))
}

/// The same, with a case for the call's name on other arguments.
fn by_name(labels: &[&str]) -> Value {
    labels.iter().rfold(leaf("met"), |inner, of| {
        split(same("name", of), split(same("arguments", of), inner.clone(), inner.clone()), inner)
    })
}

/// An invariant of rows with one rule.
fn invariant(values: Value, rule: Value) -> Value {
    leaf(json!({ "values": values, "goals": {
        "the empty effect": leaf("met"),
        "the call": leaf("met"),
        "a handler": by_name(&["handler"]),
        "rule r": rule,
        "case 1 of concat": leaf("met"),
        "case 2 of concat": by_name(&["L"]),
    } }))
}

fn contains() -> Value {
    json!({ "model": {
        "elements": ["no", "yes"],
        "tables": { "<>": leaf([0]), "<_ | _>": split(is_call("1"), leaf([1, 1]), leaf([0, 1])) },
        "concat": [0, 1, 1, 1],
        "allowed": [0, 1],
        "unserved": [0],
    } })
}

fn stack(other_arguments: Value) -> Value {
    let right = leaf(json!(["right", { "argument": 0 }]));
    let of_name = split(same("arguments", "1"), right, leaf(other_arguments));
    let cell = split(same("name", "1"), of_name, leaf(json!([{ "argument": 0 }])));
    json!({ "stack": { "tables": { "<>": leaf(json!([])), "<_ | _>": cell } } })
}

fn counts() -> Value {
    stack(json!([{ "argument": 0 }]))
}

fn lists() -> Value {
    stack(json!(["wrong", { "argument": 0 }]))
}

fn rows(rule: &str, scope: &str) -> Algebra {
    rows_in(&format!("r = '{rule}'"), scope)
}

fn shows(algebra: &Algebra, setting: Setting) -> impl Fn(&Invariant) -> Result<(), Refusal> {
    move |invariant| invariant.check(algebra, setting, &[])
}

/// Why `evidence` is refused, or nothing.
fn refusal(
    evidence: &Value,
    algebra: &Algebra,
    setting: Setting,
    assumes: &[Assumption],
) -> String {
    let invariant: Invariant = serde_json::from_value(evidence.clone()).unwrap();
    invariant.check(algebra, setting, assumes).err().map(|refusal| refusal.0).unwrap_or_default()
}

const MERGE: &str = "<L | <L | r>> ~ <L | r>";
const SWAP: &str = "<L | <M | r>> ~ <M | <L | r>>";

#[test]
fn a_case_tree() {
    let rule = "/otherwise/goals/rule r";
    let stranger = json!({ "equal": ["K.name", "call.name"] });
    let below_anything = json!({ "below": ["L.name", "_"] });
    near(
        invariant(contains(), by_call(&["L"])),
        shows(&rows(MERGE, ""), Setting::Core),
        &[
            (rule, leaf("met"), "leaves a question of a table open"),
            (rule, split(same("name", "L"), leaf("met"), leaf("met")), "leaves a question"),
            (rule, split(is_call("L"), leaf("impossible"), leaf("met")), "may not be"),
            (rule, split(is_call("L"), leaf("met"), leaf("impossible")), "may not be"),
            (rule, split(stranger, by_call(&["L"]), by_call(&["L"])), "not there to be asked"),
            (
                rule,
                split(below_anything, by_call(&["L"]), by_call(&["L"])),
                "not there to be asked",
            ),
            ("/otherwise/goals", json!({}), "it has no cases"),
            ("/otherwise", Value::Null, "may not be"),
        ],
    );
}

#[test]
fn a_finite_model() {
    let at = |field: &str| format!("/otherwise/values/model/{field}");
    let slips = [
        (at("tables"), json!({}), "no table for"),
        (at("tables/<>/otherwise"), json!([2]), "not full"),
        (at("tables/<_ | _>/otherwise"), json!([0]), "not full"),
        (at("tables/<>/otherwise"), json!([1]), "the empty effect: it is not allowed and unserved"),
        (at("tables/<_ | _>/otherwise"), json!([1, 1]), "a handler: it leads out"),
        (at("tables/<_ | _>/when/0/1/otherwise"), json!([1, 0]), "rule r: its two sides"),
        (at("tables/<_ | _>/when/0/0"), is_call("L"), "not there to be asked"),
        (at("concat"), json!([0, 1, 1]), "concat is not full"),
        (at("concat"), json!([0, 1, 1, 0]), "lacks a subeffect"),
        (at("concat"), json!([0, null, 1, 1]), "case 1 of concat"),
        (at("unserved"), json!([0, 1]), "the call: it is unserved"),
        (at("allowed"), json!([0]), "a handler: it leads out"),
    ];
    near(
        invariant(contains(), by_call(&["L"])),
        shows(&rows(MERGE, ""), Setting::Core),
        &slips.each_ref().map(|(place, value, reason)| (&**place, value.clone(), *reason)),
    );
}

#[test]
fn a_model_for_core_is_none_for_lifts_or_erasure() {
    let evidence = invariant(contains(), by_call(&["L"]));
    for setting in [Setting::Lift, Setting::Erasure] {
        assert!(refusal(&evidence, &rows(MERGE, ""), setting, &[]).contains("leads out"));
    }
}

#[test]
fn a_constructor_that_is_concat_has_a_value_everywhere() {
    let unions = algebra(
        "[constructors]\n'<>' = 'Eff'\n'<_ | _>' = 'Lab, Eff -> Eff'\n'_ + _' = 'Eff, Eff -> Eff'
        [algebra]\nempty = '<>'\nsingle = '<_ | <>>'\nconcat = '_ + _'",
    );
    let mut values = contains();
    values["model"]["concat"] = json!([0, 1, 1, null]);
    let refused = refusal(&invariant(values, leaf("met")), &unions, Setting::Core, &[]);
    assert!(refused.contains("concat is not full"));
}

#[test]
fn a_stack() {
    let cell = |rest: &str| format!("/otherwise/values/stack/tables/<_ | _>/{rest}");
    let slips = [
        (cell("otherwise"), json!([{ "argument": 1 }]), "an argument that it does not have"),
        (cell("otherwise"), json!(["right", { "argument": 0 }]), "a handler: it is not read"),
        (cell("otherwise"), json!(["endless"]), "a handler: it is not read"),
        (cell("otherwise"), json!([]), "read differently"),
        (cell("otherwise"), json!([{ "first": 0 }]), "read differently"),
        (cell("otherwise"), json!([{ "rest": 0 }]), "read differently"),
        (cell("otherwise"), json!([{ "repeated": 0 }]), "read differently"),
        (cell("otherwise"), json!(["skip", { "argument": 0 }]), "a handler: it is not read"),
        (
            cell("when/0/1/when/0/1/otherwise"),
            json!([{ "argument": 0 }]),
            "the call: it is not read",
        ),
        (
            "/otherwise/values/stack/tables/<>/otherwise".into(),
            json!(["right"]),
            "the empty effect",
        ),
    ];
    near(
        invariant(counts(), by_name(&["L", "M"])),
        shows(&rows(SWAP, ""), Setting::Lift),
        &slips.each_ref().map(|(place, value, reason)| (&**place, value.clone(), *reason)),
    );
}

#[test]
fn under_erasure_a_stack_keeps_its_order() {
    let refused = |values| {
        refusal(&invariant(values, by_name(&["L", "M"])), &rows(SWAP, ""), Setting::Erasure, &[])
    };
    assert!(refused(counts()).contains("a handler: it is not read"));
    assert!(refused(lists()).contains("rule r: its two sides are read differently"));
}

/// Whether the kernel lets a rule that drops `L` pass, if `tree` rules out that `L` is the call.
fn is_harmless(rule: &str, scope: &str, tree: Value, assumes: &[Assumption]) -> bool {
    let evidence = invariant(contains(), split(is_call("L"), tree, leaf("met")));
    let refused =
        refusal(&evidence, &rows(&format!("<L | r> ~ r if {rule}"), scope), Setting::Core, assumes);
    assert!(refused.is_empty() || refused.contains("may not be"), "{refused}");
    refused.is_empty()
}

#[test]
fn a_guard_counts_only_as_far_as_substitution_keeps_it() {
    let [no_types, no_labels, no_effects] = Kind::ALL.map(Assumption::Monomorphic);
    let passes =
        |guard: &str, assumes: &[Assumption]| is_harmless(guard, "", leaf("impossible"), assumes);
    assert!(passes("variable(L)", &[no_labels]) && !passes("variable(L)", &[no_effects]));
    assert!(passes("variable(r)", &[no_effects]) && !passes("variable(r)", &[no_labels]));
    assert!(!passes("not variable(L)", &[no_types, no_labels, no_effects]));
    assert!(passes("L != L", &[no_types, no_labels, no_effects]));
    // `Writer τ1` may have been the label, and `τ1` may have been a function with the effect `ρ1`.
    assert!(
        !passes("L != L", &[no_labels, no_effects]) && !passes("L != L", &[no_types, no_labels])
    );
    assert!(!passes("not L <: L", &[no_types, no_effects]));
}

#[test]
fn a_fact_of_the_language_counts_only_if_it_is_assumed() {
    use Assumption::{ClosedScope, ListedNames, Shapes};
    let passes = |guard: &str, scope: &str, assumes: &[Assumption], label: Value| {
        let question = json!({ "equal": [self::label("L"), label] });
        is_harmless(guard, scope, split(question, leaf("impossible"), leaf("impossible")), assumes)
    };
    let named = |name: &str, types: &str| json!(format!("label(name`{name}`, arguments({types}))"));
    let (div, closed) = (|| named("Div", ""), "labels = ['Exc', 'Get Int']\nclosed = true");
    assert!(
        passes("L = Div", closed, &[ClosedScope], div())
            && !passes("L = Div", closed, &[Shapes], div())
    );
    // `Get τ1` is in the language, and a program may put `Bool` for `τ1`.
    let get_bool = || named("Get", "type`Bool`");
    assert!(!passes("L = Get Bool", closed, &[ClosedScope], get_bool()));
    assert!(passes(
        "L = Get Bool",
        closed,
        &[ClosedScope, Assumption::Monomorphic(Kind::Typ)],
        get_bool()
    ));
    let pair = || named("Pair", "type`Int`, type`Int`");
    assert!(passes("L = Pair Int Int", closed, &[Shapes], pair()));
    assert!(!passes("L = Pair Int Int", closed, &[ListedNames], pair()));
}

#[test]
fn only_what_is_true_of_the_language_can_be_assumed() {
    let read =
        |name: &str, scope| Assumption::read(&[name.into()], &rows(MERGE, scope).language).is_ok();
    assert!(read("closed scope", "closed = true") && !read("closed scope", ""));
    assert!(!read("closed scope", "closed = true\nlabels = []"));
    assert!(
        read("no label polymorphism", "label-variables = 0") && !read("no label polymorphism", "")
    );
}
