//! Rows whose concatenation looks for a clash, and the near misses of the arguments for them.

use crate::support::{eacheck, piped, verdict};
use serde_json::{Value, json};

/// Rose's rows with another guard on the clash, and more text after the cases.
fn variant(guard: &str, more: &str) -> Value {
    let text = format!(
        "extends = 'rose'\n[algebra]\nconcat = ['concat(<>, b) = b', 'concat(a, <>) = a',
        'concat(<l S | <>>, <m T | b>) = <m T | concat(<l S | <>>, b)> {guard}',
        'concat(<L | <M | a>>, b) = concat(<L | <>>, concat(<M | a>, b))']\n{more}"
    );
    piped(text, "- --size 3 --format json").report()
}

/// Whether `verify` refuses `report` for this reason, once it has Rose's verdict on a property.
fn refuses_roses_proof(mut report: Value, [group, property]: [&str; 2], reason: &str) {
    report[group][property] = eacheck("rose --format json").report()[group][property].clone();
    let text = json!({ "format": 1, "reports": [report] }).to_string();
    piped(text, "verify -").exits(1).says(reason);
}

#[test]
fn a_clash_of_arguments_does_not_survive_substitution() {
    let report = variant("if l S != m T", "");
    assert_eq!(verdict(&report, "associativity"), "proved");
    assert_eq!(verdict(&report, "substitution"), "violated");
    refuses_roses_proof(report, ["laws", "substitution"], "without a contradiction");
}

#[test]
fn a_clash_that_depends_on_the_order_is_no_algebra() {
    let report = variant("if l != m and m != Exc", "");
    assert_eq!(verdict(&report, "associativity"), "violated");
    refuses_roses_proof(report, ["laws", "associativity"], "without a contradiction");
}

#[test]
fn a_rule_that_hides_a_clash_breaks_congruence() {
    let report = variant("if l != m", "[rules]\nonce = '<L | <L | r>> ~ <L | r>'");
    assert_eq!(verdict(&report, "congruence"), "violated");
    refuses_roses_proof(report, ["laws", "congruence"], "each goal needs one argument");
}

#[test]
fn deleting_must_give_back_the_effect_behind_the_label() {
    let mut report = eacheck("rose --format json").report();
    let models = &mut report["conditions"]["removal"]["proof"]["models"];
    *models = models.to_string().replace("\"argument.1\"", "\"`<>`\"").parse().unwrap();
    let text = json!({ "format": 1, "reports": [report] }).to_string();
    piped(text, "verify -").exits(1).says("removal");
}

#[test]
fn a_law_is_not_proved_through_cells_that_the_scope_lacks() {
    let text = "extends = 'rose'\n[constructors]\nc = 'Typ, Eff -> Eff'\n[algebra]
        concat = ['concat(<>, b) = b', 'concat(a, <>) = a',
        'concat(<l S | <>>, <m T | b>) = <m T | concat(<l S | <>>, b)> if l != m',
        'concat(<L | <M | a>>, b) = concat(<L | <>>, concat(<M | a>, b))',
        'concat(<L | c(T, a)>, b) = concat(<L | <>>, concat(c(T, a), b))',
        'concat(c(S, <M | a>), b) = concat(c(S, <>), concat(<M | a>, b))',
        'concat(c(S, c(T, a)), b) = concat(c(S, <>), concat(c(T, a), b))',
        'concat(c(Int, <>), c(T, b)) = c(List T, b) if T = Int',
        'concat(c(Int, <>), c(List T, b)) = c(List (List T), b) if T = Int',
        'concat(c(List T, <>), c(Int, b)) = c(List (List T), b) if T = Int',
        'concat(c(List (List T), <>), c(Int, b)) = c(Bool, b) if T = Int']";
    let report = piped(text, "- --size 4 --format json").report();
    assert_eq!(verdict(&report, "associativity"), "violated");
}
