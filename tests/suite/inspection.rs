//! `substitution`, where a case or a rule looks inside the arguments of a label.

use crate::support::{Ran, eacheck, piped, verdict};
use serde_json::{Value, json};

fn verified(report: &Value) -> Ran {
    piped(json!({ "format": 1, "reports": [report] }).to_string(), "verify -")
}

/// Scoped rows with one more case, in a scope that has no label for it.
fn with_case(case: &str, scope: &str) -> Value {
    let kind = "Pre = 'Presence'\nAbs = 'Presence'\n'flag _' = 'Presence -> Eff'";
    let constructors = if case.contains("Abs") { kind } else { "" };
    let text = format!(
        "extends = 'scoped-row'\n[constructors]\n{constructors}
        [algebra]\nconcat = ['concat(<>, b) = b', 'concat(a, <>) = a', '{case}',
        'concat(<L | a>, b) = <L | concat(a, b)>']\n[scope]\nsize = 2\n{scope}"
    );
    piped(text, "- --format json").report()
}

#[test]
fn a_case_that_a_substitution_wakes_is_found_in_a_closed_scope() {
    for (case, labels) in [
        ("concat(<Cnt (List T) | a>, b) = concat(a, b)", "'Cnt (List Int)', 'Exc'"),
        ("concat(<Cnt T | a>, b) = b if T != Int and not variable(T)", "'Cnt Bool', 'Wr Int'"),
        ("concat(<Op p | a>, b) = b if p = Abs", "'Op Abs', 'Exc'"),
        (
            "concat(<Cnt <Exc | <Exc | r>> | a>, b) = concat(a, b)",
            "'Exc', 'Cnt <Exc | <Exc | <>>>'",
        ),
        ("concat(<Sc (Sc L) | a>, b) = b", "'Sc (Sc Exc)', 'Exc'"),
    ] {
        let mut report = with_case(case, &format!("closed = true\nlabels = [{labels}]"));
        assert_eq!(verdict(&report, "substitution"), "violated", "{case}");

        let honest = eacheck("scoped-row --format json").report();
        report["laws"]["substitution"] = honest["laws"]["substitution"].clone();
        report["laws"]["substitution"]["labels"] = json!("scope");
        verified(&report).exits(1);
    }
}

#[test]
fn a_case_that_is_too_deep_to_find_leaves_no_proof() {
    let deep = "concat(<Cnt (List T) | <M | <K | <J | <I | a>>>>>, b) = <>";
    let two_patterns = "concat(<Cnt (Pair S T) | a>, b) = b if S != T";
    for case in [deep, two_patterns] {
        let labels = "['Cnt (List Int)', 'Cnt (Pair Int Int)', 'Exc']";
        let report = with_case(case, &format!("closed = true\nlabels = {labels}"));
        assert_ne!(verdict(&report, "substitution"), "proved", "{case}");
    }
}

#[test]
fn a_guard_on_the_inside_of_an_argument_is_tried_with_a_variable_in_each_place() {
    for (pattern, guard, label) in [
        ("Cnt (Pair T U)", "T != U", "Cnt (Pair Int Int)"),
        ("Cnt (Pair T Int)", "variable(T)", "Cnt (Pair Int Int)"),
        ("Cnt <L | <M | r>>", "L != M", "Cnt <Exc | <Exc | <>>>"),
        ("Sc (Cnt T U)", "T != U", "Sc (Cnt Int Int)"),
    ] {
        let scope = format!("closed = true\nlabels = ['Exc', '{label}']");
        let rule = format!("[rules]\ndrop = '<{pattern} | a> ~ a if {guard}'");
        let text = format!("extends = 'scoped-row'\n{rule}\n[scope]\nsize = 2\n{scope}");
        let report = piped(text, "- --format json").report();
        assert_eq!(verdict(&report, "substitution"), "violated", "{pattern}");
    }
    let case = "concat(<Cnt (Pair T U) | a>, b) = concat(a, b) if T != U";
    let report = with_case(case, "closed = true\nlabels = ['Exc', 'Cnt (Pair Int Int)']");
    assert_eq!(verdict(&report, "substitution"), "violated");
}

#[test]
fn a_rule_that_survives_only_through_labels_with_variables_makes_nothing_safe() {
    let sets = "extends = 'set'\n[scope]\nclosed = true\nsize = 3\nlabels = ['Cnt Int', 'Rd Int', 'Rd Bool']
        [rules]\nhide = '{l T} ∪ {l U} ∪ {Rd Int} ∪ {Rd Bool} ~ {Rd Int} ∪ {Rd Bool} if T != U'";
    let rows =
        "extends = 'scoped-row'\n[scope]\nclosed = true\nsize = 3\nlabels = ['Cnt Int', 'Exc']
        [rules]\nhide = '<Cnt T | <Cnt U | a>> ~ a if T != U'";
    for text in [sets, rows] {
        assert_ne!(verdict(&piped(text, "- --format json").report(), "core"), "safe", "{text}");
    }
}

#[test]
fn nor_does_a_proof_that_it_survives_through_labels_that_are_not_listed() {
    let text = "extends = 'scoped-row'\n[scope]\nclosed = true\nlabels = ['Cnt Int', 'Exc']
        [rules]\nhide = '<Cnt T | <Cnt U | a>> ~ <Exc | <Exc | a>> if T != U'
        move = '<Cnt T | <Cnt U | a>> ~ <Cnt V | <Cnt U | a>> if T != U'";
    let report = piped(text, "- --format json").report();
    let verdicts = ["substitution", "core"].map(|subject| verdict(&report, subject));
    assert_eq!(verdicts, ["proved", "unsafe"]);
}

#[test]
fn a_variable_or_a_type_that_only_the_rules_bring_in_makes_nothing_safe() {
    for (kind, rules) in [
        ("Eff", "a = 'm(a) ∪ {Exc} ~ {} if variable(a)'\nb = 'm(a) ~ {}'"),
        ("Lab", "a = 'm(L) ∪ {Exc} ~ {} if variable(L)'\nb = 'm(L) ~ {}'"),
        (
            "Lab, Lab",
            "a = 'm(L, M) ~ {Exc} if variable(L) and variable(M) and L != M'\nb = 'm(L, M) ~ {}'",
        ),
        ("Typ", "a = 'm(String) ∪ {Exc} ~ {}'"),
        ("Typ", "a = 'm(String) ∪ {Exc} ~ m(String)'\nb = 'm(T) ~ {}'"),
        ("Typ", "a = 'm(List T) ∪ {Exc} ~ {}'"),
        ("Typ", "a = 'm(T) ∪ {Exc} ~ {} if T != Int and T != Bool'\nb = 'm(T) ~ {}'"),
    ] {
        let text = format!(
            "extends = 'set'\n[constructors]\nm = '{kind} -> Eff'\n[rules]\n{rules}
            [scope]\nsize = 3\nlabels = ['Exc', 'Choice']"
        );
        assert_ne!(verdict(&piped(text, "- --format json").report(), "core"), "safe", "{rules}");
    }
}

#[test]
fn a_bounded_claim_stands_beside_substitution_for_any_labels() {
    let counts = ["{Exc}"; 7].join(" ⊔ ");
    let text = format!(
        "extends = 'multiset'\n[constructors]\nm = 'Lab, Lab -> Eff'
        [rules]\napart = 'm(L, M) ~ {{}} if L != M'\nalike = 'm(L, L) ~ {{}}'
        seven = '{counts} ⊔ {{Exc}} ~ {counts}'\n[scope]\nsize = 3\nlabels = ['Exc', 'Choice']"
    );
    let mut report = piped(text, "- --format json").report();
    assert_eq!((verdict(&report, "removal"), verdict(&report, "lift")), ("holds", "safe"));
    verified(&report).exits(0);
    report["laws"]["substitution"]["proof"]["lemmas"] = json!([]);
    verified(&report).exits(1).says("no lemma says");
}

#[test]
fn verify_does_not_vouch_for_a_setting_that_a_foreign_type_may_break() {
    let text = "extends = 'set'\n[constructors]\nm = 'Typ -> Eff'
        [scope]\nlabels = ['Exc', 'Choice']\nclosed = true\nsize = 2";
    let mut report = piped(text, "- --format json").report();
    report["settings"]["core"] = json!({ "verdict": "safe", "size": null, "labels": "scope" });
    report.as_object_mut().unwrap().remove("language");
    verified(&report).exits(0).says("all that it needs is proved");
    report["algebra"]["rules"]["leak"] = json!("m(String) ∪ {Exc} ~ {}");
    let ran = verified(&report).exits(1).says("a proof that it needs is refused");
    assert!(!ran.out.contains("all that it needs is proved"));
}
