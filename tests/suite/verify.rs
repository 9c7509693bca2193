//! `eacheck verify` accepts what `check` writes, and refuses it once anything is altered.

use crate::support::{Ran, eacheck, piped};
use eacheck_check::verify_json;
use serde_json::{Value, json};

fn is_accepted(report: &Value) -> bool {
    verify_json(&json!({ "format": 1, "reports": [report] }).to_string()).unwrap()[0].is_accepted()
}

fn report(name: &str) -> Value {
    let report = eacheck(&format!("{name} --size 2 --format json")).report();
    assert!(is_accepted(&report));
    report
}

#[track_caller]
fn refuses(report: &Value, pointer: &str, change: impl FnOnce(&mut Value)) {
    let mut altered = report.clone();
    change(altered.pointer_mut(pointer).unwrap_or_else(|| panic!("no {pointer}")));
    assert!(altered != *report && !is_accepted(&altered), "{pointer}");
}

#[track_caller]
fn refuses_each(report: &Value, changes: &[(&str, Value)]) {
    changes
        .iter()
        .for_each(|(pointer, value)| refuses(report, pointer, |field| *field = value.clone()));
}

#[test]
fn it_says_what_it_checked_and_what_has_no_evidence() {
    let reports = eacheck("set tests/hard/one-sided-clash.toml --format json").out;
    insta::assert_snapshot!(piped(&reports, "verify -").exits(0).out);
    piped(reports.replace("\"rule\": \"idempotent\"", "\"rule\": \"unit\""), "verify -")
        .exits(1)
        .says("rule unit does not turn");
    piped("{\"format\": 1, \"rows\": []}", "verify -").exits(2).says("this is not a report");
}

#[test]
fn reports_from_every_release_are_still_accepted() {
    eacheck(&format!("verify {}", crate::support::files("tests/released").join(" ")))
        .exits(0)
        .says("so it was decided again")
        .says("accepted: ");
}

fn verified(report: &Value) -> Ran {
    piped(json!({ "format": 1, "reports": [report] }).to_string(), "verify -")
}

#[test]
fn added_labels_do_not_widen_the_language() {
    let mut report = report("multiset");
    report["added_labels"] = json!(["Writer Int", "Writer Bool"]);
    verified(&report).exits(1).says("its language is not the one");
    report["language"]["shapes"] = json!([[]]);
    verified(&report).exits(1).says("refused");
}

#[test]
fn an_added_label_must_be_in_the_language() {
    let text = "extends = 'multiset'\n[scope]\nlabels = ['Exc', 'Choice']";
    let mut report = piped(text, "- --size 2 --format json").report();
    report["scope"]["labels"] = json!(["Exc", "Choice", "Writer Int"]);
    report["added_labels"] = json!(["Writer Int"]);
    verified(&report).exits(1).says("its language does not have");
}

#[test]
fn a_report_that_states_assumptions_is_not_decided_again() {
    let mut report = report("multiset");
    report.as_object_mut().unwrap().remove("language");
    report["settings"]["core"]["invariant"]["otherwise"] = Value::Null;
    verified(&report).exits(1).says("called impossible");
}

#[test]
fn safety_by_the_conditions_assumes_the_whole_language() {
    let mut report = report("multiset");
    report["settings"]["core"].as_object_mut().unwrap().remove("invariant");
    report["settings"]["core"]["assumes"] = json!(["shapes", "listed names"]);
    assert!(is_accepted(&report));
    refuses_each(&report, &[("/settings/core/assumes", json!([]))]);
}

#[test]
fn the_order_of_keys_does_not_matter() {
    for name in ["set", "erasable-simple-row"] {
        let mut report = report(name);
        report.sort_all_objects();
        assert!(is_accepted(&report));
    }
}

#[test]
fn an_altered_counterexample_is_refused() {
    let at = |rest: &str| format!("/conditions/removal/counterexample/{rest}");
    let changes = [
        (at("derivations/0/steps/0/to"), json!("{Choice}")),
        (at("derivations/0/steps/0/rule"), json!("commutative")),
        (at("derivations/0/steps"), json!([])),
        (at("derivations"), json!([])),
        (at("instance/e2"), json!("{Exc}")),
        (at("instance/before"), json!(["Exc"])),
        (at("conclusion/right"), json!("{Choice}")),
        (at("blame"), json!(["unit"])),
        (at("model"), Value::Null),
        (at("model/operations/{Exc}/0"), json!(0)),
        (at("model/operations/{}/0"), json!(7)),
        (at("model/operations/ε1 ∪ ε2/3"), json!(0)),
        ("/conditions/uniqueness/counterexample/instance/other".into(), json!("Writer Int")),
        ("/algebra/rules/idempotent".into(), json!("a ∪ a ~ a if variable(a)")),
    ];
    refuses_each(
        &report("set"),
        &changes.each_ref().map(|(pointer, value)| (&**pointer, value.clone())),
    );
}

#[test]
fn an_altered_guard_is_refused() {
    let swap = "<L | <M | r>> ~ <M | <L | r>> if L = M";
    refuses_each(&report("scoped-row"), &[("/algebra/rules/swap", json!(swap))]);
}

#[test]
fn a_model_must_refute_the_subeffect() {
    let report = report("tests/cases/covering-label.toml");
    refuses(&report, "/conditions/preservation/counterexample/model/operations", |tables| {
        tables
            .as_object_mut()
            .unwrap()
            .values_mut()
            .flat_map(|table| table.as_array_mut().unwrap())
            .for_each(|cell| *cell = json!(0));
    });
}

#[test]
fn an_altered_program_is_refused() {
    let report = report("set");
    let lift = report["settings"]["lift"].clone();
    let program = lift["program"].as_str().unwrap();
    let changes = [
        ("/settings/lift/program", json!(program.replace("lift[Exc] ", ""))),
        ("/settings/lift/program", json!("effect Exc { raise : Unit => Unit } raise[Exc] ()")),
        ("/settings/lift/program", json!("handle")),
        ("/settings/lift/facts", json!([])),
        ("/settings/lift/facts/0/whole", json!("{}")),
        ("/settings/erasure", lift.clone()),
        ("/settings/lift", report["settings"]["erasure"].clone()),
    ];
    refuses_each(&report, &changes);
}

#[test]
fn an_altered_verdict_is_refused() {
    let report = report("set");
    let changes = [
        ("/conditions/removal/verdict", json!("holds")),
        ("/conditions/removal", report["conditions"]["nonempty"].clone()),
        ("/conditions/nonempty/verdict", json!("violated")),
        ("/conditions/nonempty", report["conditions"]["removal"].clone()),
        ("/conditions/nonempty", json!({ "verdict": "holds", "size": 3 })),
        ("/settings/lift", json!({ "verdict": "safe", "size": null })),
        ("/settings/core", json!({ "verdict": "uncertified", "reason": "" })),
        ("/laws", json!({})),
    ];
    refuses_each(&report, &changes);
}

#[test]
fn a_proof_with_any_obligation_missing_or_altered_is_refused() {
    for (name, property) in [
        ("multiset", "/conditions/removal"),
        ("erasable-set", "/conditions/preservation"),
        ("erasable-scoped-row", "/laws/congruence"),
    ] {
        let report = report(name);
        let obligations = format!("{property}/proof/obligations");
        let count = report.pointer(&obligations).unwrap().as_array().unwrap().len();
        assert!(count > 0, "{name}");
        for place in 0..count {
            refuses(&report, &obligations, |all| _ = all.as_array_mut().unwrap().remove(place));
        }
        refuses(&report, &format!("{obligations}/0/derivation/steps"), |steps| {
            _ = steps.as_array_mut().unwrap().pop()
        });
        refuses(&report, &format!("{obligations}/0/about"), |about| {
            *about = json!("something else")
        });
    }
}

#[test]
fn a_proof_does_not_survive_another_invariant_or_another_rule() {
    let report = report("multiset");
    let generators = "/conditions/nonempty/proof/invariants/0/generators";
    refuses(&report, generators, |roles| roles["{}"] = json!({ "state": "blocked" }));
    refuses(&report, "/conditions/nonempty/proof/invariants", |all| {
        _ = all.as_array_mut().unwrap().pop()
    });
    refuses(&report, "/algebra/rules", |rules| rules["idempotent"] = json!("a ⊔ a ~ a"));
}

#[test]
fn the_checker_of_evidence_does_not_depend_on_egg() {
    for name in ["algebra", "calculus", "evidence"] {
        let manifest = crate::support::read(&format!("crates/{name}/Cargo.toml"));
        assert!(
            !["egg", "eacheck-engine", "eacheck-check", "eacheck-file"]
                .iter()
                .any(|name| manifest.contains(name)),
            "{name}"
        );
    }
}

#[test]
fn a_proof_needs_each_lemma_and_each_table() {
    let cases = [
        ("traces", "nonempty"),
        ("traces", "uniqueness"),
        ("flix", "preservation"),
        ("tests/hard/common-prefix.toml", "removal"),
    ];
    for (name, condition) in cases {
        let (report, proof) = (report(name), format!("/conditions/{condition}/proof"));
        for list in ["lemmas", "models", "calculations"].map(|list| format!("{proof}/{list}")) {
            for place in 0..report.pointer(&list).unwrap().as_array().unwrap().len().min(3) {
                refuses(&report, &list, |all| _ = all.as_array_mut().unwrap().remove(place));
            }
        }
    }
}

#[test]
fn a_proof_of_preservation_is_none_of_removal() {
    let report = report("flix");
    refuses_each(&report, &[("/conditions/removal", report["conditions"]["preservation"].clone())]);
}

#[test]
fn an_earlier_report_cannot_claim_all_labels_for_a_model_of_the_scope() {
    let mut report = eacheck("tests/hard/distinct-labels-cancel.toml --format json").json();
    let old = report["reports"][0].as_object_mut().unwrap();
    old.remove("language");
    for safety in old["settings"].as_object_mut().unwrap().values_mut() {
        safety.as_object_mut().unwrap().remove("assumes");
    }
    let claim = "/reports/0/conditions/removal/counterexample/labels";
    assert_eq!(report.pointer(claim).unwrap(), "scope");
    piped(report.to_string(), "verify -").exits(0).says("its model was checked again");
    *report.pointer_mut(claim).unwrap() = "any".into();
    piped(report.to_string(), "verify -").exits(1).says("removal        refused");
}

#[test]
fn a_counterexample_for_the_scope_may_not_be_derived_through_other_labels() {
    let text = "extends = 'multiset'\n[constructors]\ng = 'Lab, Lab -> Eff'\n[scope]\nsize = 2\nlabels = ['Exc', 'Choice']
        [rules]\nidem = 'a ⊔ a ~ a'\nvia = 'g(L, M) ~ {L}'";
    let mut report = piped(text, "- --format json").json();
    let counterexample = &mut report["reports"][0]["conditions"]["removal"]["counterexample"];
    let (from, detour) = (counterexample["derivations"][0]["from"].clone(), "{Exc} ⊔ g(Exc, Net)");
    assert_eq!(from, "{Exc} ⊔ {Exc}");
    let steps = counterexample["derivations"][0]["steps"].as_array_mut().unwrap();
    steps.splice(
        ..0,
        [detour.into(), from].map(|to| serde_json::json!({ "rule": "via", "to": to })),
    );
    counterexample["blame"].as_array_mut().unwrap().push("via".into());
    counterexample["labels"] = "scope".into();
    piped(report.to_string(), "verify -").exits(1).says("does not list Net");
}

#[test]
fn a_counterexample_for_the_scope_may_not_be_derived_through_other_variables() {
    let mut forged = {
        let guard = "if variable(M) and variable(N) and M != N";
        let text = format!(
            "extends = 'multiset'\n[constructors]\ng = 'Lab, Lab, Lab -> Eff'\n[rules]
            x = 'g(L, M, N) ~ {{L}} ⊔ {{L}} {guard}'\ny = 'g(L, M, N) ~ {{L}} {guard}'
            [scope]\nsize = 2\nlabels = ['Exc']\nlabel-variables = 2"
        );
        piped(text, "- --format json").report()
    };
    forged["conditions"]["removal"]["counterexample"]["labels"] = "scope".into();
    forged["scope"]["label_variables"] = 1.into();
    verified(&forged).exits(1).says("the scope has no variable ι2");
}
