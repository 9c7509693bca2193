//! Claims for any labels, and the scope that widens where there is none.

use crate::support::{PAPER, eacheck, files, piped, verdict};
use itertools::Itertools;
use serde_json::{Value, json};

const GROUPS: [&str; 3] = ["laws", "conditions", "settings"];

/// Each subject with its verdict.
fn verdicts(report: &Value) -> impl Iterator<Item = (&String, &Value)> {
    GROUPS.iter().flat_map(|group| report[group].as_object().unwrap())
}

#[test]
fn the_papers_algebras_and_the_languages_are_proved_for_any_labels() {
    let languages = [
        "eff",
        "effectful",
        "effekt",
        "flix",
        "frank",
        "java",
        "koka",
        "links",
        "links-presence",
        "rose",
        "scala",
    ];
    for name in PAPER.into_iter().chain(languages) {
        let report = eacheck(&format!("{name} --format json")).report();
        assert_eq!(report["settings"]["core"]["labels"], "any", "{name}");
        assert!(verdicts(&report).all(|(_, claim)| claim["labels"] != "scope"), "{name}");
    }
}

#[test]
fn a_scope_hides_no_instance_of_a_rule() {
    eacheck("test tests/labels").exits(0).says("5 passed");
    eacheck("run tests/labels/arguments-swap.ea -a tests/labels/arguments-swap.toml")
        .exits(1)
        .says("stuck");
}

#[test]
fn the_report_says_which_labels_it_added_and_verifies() {
    for (name, added) in [
        ("arguments-swap", json!(["Writer2 Bool", "Writer2 Int"])),
        ("arguments-swap-in-scope", json!(["Reader Bool"])),
        ("unlisted-label", json!(["Net"])),
    ] {
        let ran = eacheck(&format!("tests/labels/{name}.toml --format json"));
        assert_eq!(ran.report()["added_labels"], added);
        piped(&ran.out, "verify -").exits(0).says(added[0].as_str().unwrap());
    }
    eacheck("tests/labels/unlisted-label.toml").says("Added to the scope");
}

#[test]
fn repair_sees_a_fault_that_needs_an_added_label() {
    let ran = eacheck("repair tests/labels/unlisted-label.toml --for core --format json").exits(0);
    assert_eq!(ran.json()["outcome"], "repaired");
}

#[test]
fn a_name_that_only_a_guard_mentions_is_among_any_labels() {
    let text = "extends = 'erasable-scoped-row'\n[rules]\nodd = '<l S | <l T | r>> ~ <l T | <l S | r>> if l = State'";
    let report = piped(text, "- --size 3 --format json").report();
    assert_eq!(verdict(&report, "erasure"), "unsafe");
    assert_eq!(report["conditions"]["preservation"]["labels"], "any");
}

#[test]
fn a_rule_gets_the_labels_for_an_instance_unless_the_scope_is_closed() {
    let text = "extends = 'multiset'\n[constructors]\nthree = 'Lab, Lab, Lab -> Eff'\n[rules]
        into = '{Exc} ~ three(k S, l T, m U) if k != l and l != m and k != m'
        out = 'three(K, L, M) ~ {} if K != L and L != M and K != M'
        [scope]\nlabels = ['Exc', 'Choice']\nlabel-variables = 0\nsize = 2\n";
    assert_eq!(verdict(&piped(text, "- --format json").report(), "nonempty"), "violated");
    piped(text, "ask - '{Exc} ~ {}'").exits(0);
    piped(format!("{text}closed = true"), "ask - '{Exc} ~ {}'").exits(1);
}

#[test]
fn the_arguments_of_a_fresh_label_may_differ() {
    let text = "extends = 'set'\n[rules]\nodd = '{l S T} ~ {} if S = Int and T = Bool'
        [scope]\nlabels = ['Pair Int Int', 'Pair Bool Bool']\nsize = 2";
    assert_eq!(verdict(&piped(text, "- --format json").report(), "core"), "unsafe");
}

#[test]
fn a_law_that_needs_a_detour_through_another_label_is_not_violated() {
    let text = "extends='multiset'
        [rules]
        unit='a ⊔ {} ~ z(a)'
        u='z(a) ~ w(a, l S, m S) if l != m'
        v='w(a, l S, m S) ~ a if l != Exc and m != Exc'
        [constructors]
        z='Eff -> Eff'
        w='Eff, Lab, Lab -> Eff'
        [scope]
        labels=['Exc','Choice']
        label-variables=0";
    let report = piped(text, "- --size 2 --format json").report();
    assert_eq!(verdict(&report, "unit"), "proved");
}

#[test]
fn a_case_that_gives_a_name_the_wrong_arguments_is_no_internal_error() {
    let text =
        "extends = 'scoped-row'\n[algebra]\nconcat = ['concat(<>, b) = b', 'concat(a, <>) = a',
        'concat(<l S | a>, b) = <Writer S | concat(a, b)>']";
    piped(text, "- --size 3").exits(1).says("raise[Writer2 Int]");
}

#[test]
fn a_closed_scope_stays_as_it_is_and_says_so_in_every_format() {
    let text = "extends = 'set'\n[rules]\nsilent = '{Net} ~ {}'\n[scope]\nclosed = true";
    let report = piped(text, "- --format json").exits(0).says("warning").report();
    assert_eq!(report["settings"]["core"]["assumes"], json!(["closed scope"]));
    assert_eq!(report["scope"]["labels"].as_array().unwrap().len(), 4);
    for format in ["text", "markdown", "latex", "html"] {
        piped(text, &format!("- --format {format}"))
            .says("for every program over the closed scope");
    }
    piped(text, "- --format csv").says("laws; nonempty; preservation");
    piped("extends = 'multiset'\n[scope]\nclosed = true", "table - --conditions")
        .says("proved (scope)");
    piped("extends = 'set'\n[scope]\nclosed = 'yes'", "-").exits(2).says("true or false");
}

#[test]
fn rules_that_look_inside_a_type_get_claims_for_any_labels() {
    let text = "extends = 'multiset'\n[rules]\nlists = '{Writer (List T)} ~ {Writer T}'";
    let report = piped(text, "- --size 3 --format json").says("fit in one scope").report();
    assert!(verdicts(&report).all(|(_, claim)| claim["labels"] != "scope"));
    assert_eq!(report["laws"]["substitution"]["labels"], "any");
}

#[test]
fn false_reports_are_refused() {
    let reasons = [
        "a new check says violated",
        "a new check says unknown",
        "never reached its bound",
        "does not list Div",
        "has no label polymorphism",
        "a new check says unknown",
        "a proof that it needs is refused",
        "does not list Div",
        "a new check says violated",
        "`Exc` takes 0 arguments",
    ];
    for (file, reason) in files("tests/false").iter().zip_eq(reasons) {
        eacheck(&format!("verify {file}")).exits(1).says(reason);
    }
}

fn refusal(report: Value, reason: &str) {
    piped(json!({ "format": 1, "reports": [report] }).to_string(), "verify -")
        .exits(1)
        .says(reason);
}

#[test]
fn a_claim_about_the_scope_does_not_pass_for_any_labels() {
    let closed = "extends = 'tests/labels/arguments-swap.toml'\n[scope]\nclosed = true";
    let mut report = piped(closed, "- --size 2 --format json").exits(0).report();
    report["scope"]["closed"] = json!(false);
    let mut forged = report.clone();
    forged["settings"]["core"] = json!({ "verdict": "safe", "size": null, "labels": "any" });
    forged["settings"]["core"]["assumes"] = json!(["shapes", "listed names"]);
    refusal(forged, "not all that it needs is proved for any labels");
    report["conditions"]["preservation"]["labels"] = json!("any");
    refusal(report, "preservation   refused");
}

#[test]
fn a_table_marks_what_is_known_for_the_scope_only() {
    piped("extends = 'multiset'\n[scope]\nclosed = true", "table -").says("✓ (scope)");
    let loses = "extends = 'multiset'\n[constructors]\nw = 'Eff, Lab -> Eff'
        [rules]\nlose = 'a ⊔ b ~ w(a, Sc (Sc (Sc L)))'\n[scope]\nlabels = ['Exc', 'Sc Exc']";
    let table = piped(loses, "table - --size 2").out;
    assert!(table.lines().all(|row| !row.trim_end().ends_with('✓')), "{table}");
}

#[test]
fn labels_that_double_at_each_step_are_not_followed_for_long() {
    let text = "extends = 'multiset'\n[rules]\nx = '{Writer T} ~ {Writer (Triple T T T)}'";
    assert_eq!(verdict(&piped(text, "- --size 2 --format json").report(), "nonempty"), "proved");
    piped(text, "ask - '{Exc} ~ {}'").exits(1);
}
