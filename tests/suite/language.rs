//! The one language of a file: its shapes, its variables, and whether its scope is closed.

use crate::support::{Scratch, eacheck, piped, verdict};
use serde_json::json;

#[test]
fn verdicts_rest_on_all_of_the_language_and_on_nothing_else() {
    eacheck("test tests/faults").exits(0);
}

#[test]
fn a_program_of_the_language_gets_stuck_where_check_says_unsafe() {
    for name in ["apart-types", "open-name", "shape-in-a-rule"] {
        let path = format!("tests/faults/{name}");
        let ran = eacheck(&format!("run {path}.ea --algebra {path}.toml")).exits(1).says("stuck");
        assert_eq!(ran.err, "");
    }
}

#[test]
fn a_closed_scope_has_the_labels_with_variables_of_which_it_lists_an_instance() {
    let path = "tests/faults/closed-type-variable";
    eacheck(&format!("ask {path}.toml '{{Get τ1}} <= st(τ1)'")).exits(0);
    assert_eq!(eacheck(&format!("run {path}.ea --algebra {path}.toml")).exits(0).out, "1\n");
    let renames = "extends = 'set'\n[rules]\nsame = '{Get T} ~ {Put T}'
        [scope]\nlabels = ['Get Int', 'Put Bool']\nclosed = true";
    piped(renames, "ask - '{Get τ1} ~ {Put τ1}'").exits(0);
    assert_ne!(verdict(&piped(renames, "- --format json").report(), "core"), "safe");
}

#[test]
fn a_derivation_passes_through_no_variable_that_the_language_lacks() {
    let text = "extends = 'multiset'\n[constructors]\nf = 'Lab -> Eff'
        [rules]\nexc = '{Exc} ~ f(L) if variable(L)'\nnone = 'f(L) ~ {} if variable(L)'\n[scope]\n";
    piped(text, "ask - '{Exc} ~ {}'").exits(0);
    let monomorphic = format!("{text}label-variables = 0");
    piped(&monomorphic, "ask - '{Exc} ~ {}'").exits(1);
    let report = piped(&monomorphic, "- --format json").report();
    assert_eq!(report["settings"]["core"]["assumes"], json!(["no label polymorphism"]));
}

#[test]
fn a_type_can_hold_an_effect_variable() {
    let algebra = "extends = 'multiset'\n[rules]\nhide = '{l S} ⊔ {l T} ⊔ {Exc} ~ {l S} ⊔ {l T} if S != T and S = T'
        [scope]\nsize = 2\nvariables = { Typ = 0 }\n";
    let core = |text: &str| piped(text, "- --format json").report()["settings"]["core"].take();
    // An invariant has to ignore `S != T` if a variable can stand in a type.
    assert!(core(algebra)["invariant"].is_null());
    assert!(
        core(&format!("{algebra}effect-variables = 0\nlabel-variables = 0"))["invariant"]
            .is_object()
    );
}

#[test]
fn run_says_when_no_verdict_covers_a_program() {
    let declaration = "effect Exc { raise : Unit => Unit }\n";
    for (scope, program, why) in [
        ("label-variables = 0", "let f = forall (l : Lab). () in 1", "no label polymorphism"),
        ("variables = { Typ = 0 }", "let f = forall a. () in 1", "no type polymorphism"),
        ("labels = ['Choice']\nclosed = true", "let f = raise[Exc] in 1", "does not list Exc"),
        ("labels = ['Put Int']", "let f = raise[Exc] in 1", "name and shape of Exc"),
        ("labels = ['Exc']", "effect Zed a { z : Unit => Unit }\n1", "name and shape of Zed a"),
        ("", "effect Sub <: Exc\n1", "the sublabel Sub <: Exc"),
    ] {
        let algebra = format!("extends = 'set'\n[scope]\n{scope}");
        let scratch =
            Scratch::new().with("a.toml", algebra).with("p.ea", [declaration, program].concat());
        let ran = scratch.eacheck("run p.ea --algebra a.toml").exits(0).says(why);
        assert_eq!((&*ran.out, ran.err.lines().count()), ("1\n", 1));
    }
}

#[test]
fn a_word_of_a_rule_means_what_it_meant_in_the_file_that_wrote_it() {
    let parent =
        "extends = 'multiset'\n[rules]\nmerge = '{A} ⊔ {A} ~ {A}'\n[scope]\nlabels = ['A', 'B']";
    let child =
        "extends = 'parent.toml'\n[constructors]\nb = 'Eff'\n[scope]\nlabels = ['Exc', 'Choice']";
    let scratch = Scratch::new().with("parent.toml", parent).with("child.toml", child);
    scratch.eacheck("ask child.toml '{Exc} ⊔ {Choice} ~ {Choice} ⊔ {Exc}'").exits(0);
    scratch.eacheck("ask child.toml '{A} ⊔ {A} ~ {A}'").exits(0);
    scratch.eacheck("ask child.toml '{Exc} ⊔ {Exc} ~ {Exc}'").exits(1);
    let ran = scratch.eacheck("child.toml --size 2 --format json");
    assert_eq!(verdict(&ran.report(), "lift"), "unsafe");
    piped(ran.out, "verify -").exits(0);
}

#[test]
fn without_arguments_erasure_does_not_apply_and_keeps_its_verdict() {
    let ran = eacheck("java").says("erasure       does not apply");
    assert!(!ran.out.contains("Writer"));
    assert_eq!(verdict(&eacheck("java --format json").report(), "erasure"), "unknown");
}

#[test]
fn a_report_with_a_key_twice_is_refused() {
    let report = eacheck("set --size 2 --format json").out;
    let twice = report.replacen("\"rules\": {", "\"rules\": { \"unit\": \"a ~ {}\",", 1);
    piped(twice, "verify -").exits(2).says("the key `unit` is given twice");
}

#[test]
fn a_word_may_be_a_label_in_one_file_and_a_type_in_the_next() {
    for (listed, rule, relisted, question, code) in [
        ("A", "{A} ⊔ {A} ~ {A}", "Writer A", "{Exc} ⊔ {Exc} ~ {Exc}", 1),
        ("Writer A", "{Writer A} ~ {}", "A", "{Writer Int} ~ {}", 1),
        ("A", "{Writer A} ~ {A}", "Writer A", "{Writer Int} ~ {A}", 0),
    ] {
        let scope = |label| format!("[scope]\nlabels = ['Exc', 'Writer Int', '{label}']");
        let parent = format!("extends = 'multiset'\n[rules]\nodd = '{rule}'\n{}", scope(listed));
        let child = format!("extends = 'parent.toml'\n{}", scope(relisted));
        let scratch = Scratch::new().with("parent.toml", parent).with("child.toml", child);
        scratch.eacheck(&format!("ask child.toml '{question}'")).exits(code);
    }
}

#[test]
fn a_polymorphic_function_can_reach_a_label_that_a_closed_scope_does_not_list() {
    let rules = [("scoped-row", "<Get Bool | r> ~ r"), ("set", "{Get S} ∪ {Get T} ~ {Get S}")];
    for (parent, rule) in rules {
        let scope = "closed = true\nlabels = ['Get Int', 'Exc']\nsize = 3";
        let file = format!("extends = '{parent}'\n[scope]\n{scope}\n[rules]\ndrop = '{rule}'");
        assert_eq!(verdict(&piped(file, "- --format json").report(), "core"), "unknown", "{rule}");
    }
}

#[test]
fn a_no_under_sublabels_rests_on_a_model_for_all_labels() {
    let ran = eacheck("ask tests/faults/all-but-mended.toml '{Read} <= but(Read)' --format json");
    assert_eq!(ran.exits(1).json()["labels"], "any");
    eacheck("run tests/faults/exclusive.ea --algebra tests/faults/exclusive.toml")
        .exits(1)
        .says("ill-typed");
}

#[test]
fn a_program_that_needs_a_label_outside_a_closed_scope_is_told_so() {
    let algebra = "extends = 'set'\n[constructors]\nst = 'Typ -> Eff'
        [rules]\nx = 'st(T) ~ {Mid T}'\ny = '{Mid T} ~ {Get T}'
        [scope]\nlabels = ['Get Int', 'Mid Int']\nclosed = true";
    let program = "effect Get a { get : Unit => a }
        let f = forall a. fun (u : Unit) ! `st(a)` -> get[Get a] () in
        handle[Get Bool] f @Bool () with { return x -> x; get p k -> k true }";
    let scratch = Scratch::new().with("a.toml", algebra).with("p.ea", program);
    scratch.eacheck("run p.ea --algebra a.toml").exits(1).says("the scope is closed");
}
