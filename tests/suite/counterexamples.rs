//! Counterexamples, where the rules lead to more labels than one scope holds.

use crate::support::{Scratch, piped, verdict};

const WRAPPING: &str = "extends = 'multiset'\n[scope]\nsize = 3\nlabels = ['Exc', 'W Int', 'V Int']
    [rules]\none = '{W T} ~ {V (List T)}'\ntwo = '{V T} ~ {W (List T)}'";

/// Every `W` and `V` is then equivalent to the empty effect, but only by way of eight lists or more.
fn vanishing() -> String {
    format!("{WRAPPING}\ndrop = '{{W {}T{}}} ~ {{}}'", "(List ".repeat(8), ")".repeat(8))
}

#[test]
fn one_that_a_long_way_round_overturns_is_not_given_and_the_stuck_program_stays() {
    let scratch = Scratch::new().with("a.toml", vanishing());
    let report = scratch.eacheck("a.toml --format json --save-programs .").exits(1).report();
    let verdicts = ["nonempty", "preservation", "core"].map(|subject| verdict(&report, subject));
    assert_eq!(verdicts, ["violated", "unknown", "unsafe"]);
    scratch.eacheck("run a-core.ea --algebra a.toml").exits(1).says("stuck");
    scratch.eacheck("ask a.toml '{W Int} <= {}'").exits(0);
}

#[test]
fn one_with_an_end_that_keeps_to_the_scope_stands() {
    let text = WRAPPING.replace("'V Int'", "'V Int', 'V (List Int)'");
    assert_eq!(verdict(&piped(text, "- --format json").report(), "preservation"), "violated");
}

#[test]
fn a_variable_on_one_side_of_a_rule_does_not_keep_one_to_the_scope() {
    let text = "extends = 'multiset'\n[scope]\nsize = 3
        [rules]\nmerge = '{l S} ⊔ {l T} ~ {l S} if S != T'\nextra = '{} ~ {Writer (List (List T))}'";
    let ran = piped(text, "- --format json");
    let report = ran.report();
    assert_eq!(verdict(&report, "removal"), "violated");
    assert_eq!(report["conditions"]["removal"]["counterexample"]["labels"], "any");
}

#[test]
fn a_closed_scope_has_all_the_labels_but_not_all_the_types() {
    let text = "extends = 'multiset'\n[constructors]\nx = 'Eff'\ny = 'Eff'\ntag = 'Typ -> Eff'
        [scope]\nsize = 2\nclosed = true\nlabels = ['Exc', 'Choice']
        [rules]\nbeside = '{Exc} ⊔ x ~ {Exc} ⊔ y'\nin = 'x ~ tag(Int)'\nwrap = 'tag(T) ~ tag(List T)'
        out = 'tag(List (List T)) ~ y'\nbarred = 'tag(T) ~ {Other T}'";
    let scratch = Scratch::new().with("a.toml", text);
    scratch.eacheck("ask a.toml 'x ~ y'").exits(0).says("tag(List (List Int))");
    assert_ne!(verdict(&scratch.eacheck("a.toml --format json").report(), "removal"), "violated");
}

#[test]
fn no_derivation_passes_through_a_label_that_a_closed_scope_lacks() {
    let text = "extends = 'multiset'\n[constructors]\ntag = 'Typ -> Eff'\nmark = 'Typ -> Eff'
        [scope]\nclosed = true\nlabels = ['Exc', 'Choice']
        [rules]\nout = 'tag(T) ~ {Other T}'\nback = '{Other T} ~ mark(T)'";
    Scratch::new().with("a.toml", text).eacheck("ask a.toml 'tag(Int) ~ mark(Int)'").exits(1);
}
