//! Each message says what is the case, and what to do next.

use crate::support::{eacheck, piped};
use itertools::Itertools;

/// The output with its lines joined, so that a test does not depend on where they break.
fn unwrapped(text: &str) -> String {
    text.split_whitespace().join(" ")
}

#[test]
fn a_search_speaks_only_of_the_nests_that_it_decided() {
    let decided = unwrapped(&eacheck("tests/cases/variable-floats.toml --size 3 --no-prove").out);
    assert!(decided.contains("up to 6 deep got stuck, but another program may."), "{decided}");
    let text = "extends = 'multiset'\n[constructors]\nmeet = 'Eff, Eff -> Eff'
        [rules]\nabsorb = 'a ⊔ meet(a, b) ~ a'";
    let undecided = unwrapped(&piped(text, "- --no-prove").out);
    assert!(undecided.contains("left questions undecided, so it rules none out"), "{undecided}");
    assert!(!undecided.contains("deep"), "{undecided}");
}

#[test]
fn a_violation_says_what_is_asked_and_blames_what_can_change() {
    let report = unwrapped(&eacheck("set").out);
    assert!(report.contains("leaves equivalent effects, since a lift skips one handler."));
    assert!(report.contains("Rule to blame: idempotent (with unit, a monoid law that must stay)."));
    let blame =
        eacheck("set --format json").report()["conditions"]["removal"]["counterexample"]["blame"]
            .take();
    assert_eq!(blame, serde_json::json!(["idempotent", "unit"]));
}

#[test]
fn the_rule_that_is_advised_for_a_missing_law_mends_it() {
    let ran = eacheck("tests/cases/no-left-unit.toml --size 3").exits(1);
    let rule = ran.out.lines().find_map(|line| line.split_once("add to [rules]: ")).unwrap().1;
    piped(format!("extends = 'tests/cases/no-left-unit.toml'\n[rules]\n{rule}"), "-").exits(0);
}

#[test]
fn a_model_names_no_variable_that_the_reader_has_not_met() {
    let report = eacheck("tests/labels/guard-inside-a-type.toml --size 3").out;
    assert!(report.contains("τ1") && !report.contains("τ2") && !report.contains("ι2"), "{report}");
}

#[test]
fn dropped_variables_are_remarked_on_once_and_only_on_request() {
    let text = "extends = 'erasable-set'\n[rules]\ntwice = '{l S} ∪ {l T} ∪ {l T} ~ {l S}'";
    assert!(!piped(text, "- --size 2").out.contains("drop"));
    let verbose =
        piped(text, "- --size 2 --verbose").says("rules shadow and twice drop a variable");
    assert_eq!(verbose.out.matches("Note:").count(), 1);
}

#[test]
fn an_invariant_is_printed_once() {
    let report = eacheck("erasable-scoped-row --size 2 --verbose").out;
    assert_eq!(report.matches("Fix a label L,").count(), 1);
    assert_eq!(report.matches("from the proof of nonempty").count(), 2);
}

#[test]
fn a_repair_is_ranked_only_if_there_is_something_to_keep() {
    let text =
        "extends = 'multiset'\n[rules]\nunit = false\ncommutative = false\nassociative = false";
    let ran = piped(text, "repair - --for core").exits(0).says("1 repair for core.");
    assert!(!ran.out.contains("equivalence"), "{}", ran.out);
}

#[test]
fn an_unknown_guard_is_called_a_guard() {
    let with_guard = |guard| format!("extends = 'set'\n[rules]\nodd = 'a ∪ {{L}} ~ a if {guard}'");
    piped(with_guard("disjoint(a, L)"), "-").exits(2).says("there is no guard called `disjoint`");
    piped(with_guard("varable(L)"), "-").exits(2).says("did you mean `variable`?");
    piped(with_guard("Writer (List Int) = L"), "- --size 1").exits(1);
}

#[test]
fn a_page_has_whole_sentences_and_shows_code_as_code() {
    let page = eacheck("set --size 2 --format html").out;
    assert!(page.contains("<code>if p then () else ()</code>"));
    for rest in page.split("<p>").skip(1) {
        let paragraph = rest.split("</p>").next().unwrap();
        let is_whole = paragraph.starts_with(char::is_uppercase) || paragraph.starts_with("raise[");
        assert!(is_whole && !paragraph.contains('`'), "{paragraph}");
    }
}
