//! One name takes one list of kinds, also if it is a program or a question that says which.

use crate::support::{Scratch, eacheck, verdict};

fn under(rules: &str, labels: &str) -> Scratch {
    let scope = format!("[scope]\nsize = 3\nlabels = [{labels}]");
    Scratch::new().with("a.toml", format!("extends = 'multiset'\n[rules]\n{rules}\n{scope}"))
}

#[test]
fn no_program_is_typed_through_a_label_with_other_arguments_than_it_declares() {
    let cases = [
        ("one = '{l S} ~ {l Int}'\ndrop = '{l Int} ~ {}'", "'Exc', 'Choice'"),
        ("any = '{l S} ~ {l T}'\ndrop = '{l Int} ~ {}'", "'Exc', 'Zed Int'"),
        ("any = '{l S} ~ {l T}'\ndrop = '{Zed Int} ~ {}'", "'Exc', 'Choice'"),
    ];
    for (rules, labels) in cases {
        let scratch = under(rules, labels)
            .with("plain.ea", "effect Zed { op : Unit => Int }\nop[Zed] ()")
            .with("typed.ea", "effect Zed a { op : Unit => Int }\nop[Zed Bool] ()");
        let ran = scratch.eacheck("run plain.ea --algebra a.toml --format json");
        let outcome = ran.json()["outcome"].clone();
        assert!(outcome == "ill-typed" || outcome == "unknown", "{rules}: {outcome}");
        scratch.eacheck("run typed.ea --algebra a.toml").exits(1).says("stuck");
    }
}

#[test]
fn no_question_is_answered_through_such_a_label() {
    let cases = [
        ("one = '{l S} ~ {l Int}'\ndrop = '{l Int} ~ {}'", "{Zed} <= {}"),
        ("any = '{l S} ~ {l T}'\ndrop = '{Zed Int} ~ {}'", "{Zed} ~ {}"),
        (
            "copy = '{l S} ⊔ {Async T} ~ {l T} ⊔ {Async T}'",
            "{Zed Int} ⊔ {Async {Exc}} ~ {Zed Bool} ⊔ {Async {Exc}}",
        ),
    ];
    for (rules, question) in cases {
        let ran = under(rules, "'Exc', 'Async {Exc}'").eacheck(&format!("ask a.toml '{question}'"));
        assert!([1, 3].contains(&ran.code), "{question}: {}", ran.code);
    }
}

#[test]
fn a_declared_name_keeps_its_shape_and_makes_no_typo_of_another() {
    let text = "extends = 'multiset'\n[constructors]\nm = 'Lab -> Eff'
        [rules]\nany = 'm(L) ~ {Exc}'\ndrop = 'm(Zed T) ~ {}'\nnear = '{Zet} ~ {Choice}'";
    let program = "effect Zed { op : Unit => Int }\neffect Exc { no : Unit => Int }\nno[Exc] ()";
    let scratch = Scratch::new().with("a.toml", text).with("p.ea", program);
    scratch.eacheck("run p.ea --algebra a.toml").exits(1).says("stuck");
    scratch.eacheck("ask a.toml '{Zed} ⊔ {Zet} ~ {Zed} ⊔ {Choice}'").exits(0);
}

#[test]
fn a_question_that_gives_a_name_two_lists_is_refused_at_the_second() {
    eacheck("ask set '{Zed} ~ {Zed Int}'").exits(2).says("`Zed` takes 0 arguments, but has 1 here");
    eacheck("ask set '{Exc t} ~ {Exc}'").exits(2).says("`Exc` takes 0 arguments, but has 1 here");
}

#[test]
fn a_question_is_refused_where_a_numbered_variable_has_another_kind() {
    eacheck("ask set '{Zed ρ1} ~ {}'").exits(2).says("`ρ1` is an effect, but a type belongs here");
}

#[test]
fn a_name_with_open_arguments_is_tried_in_each_shape_of_the_scope() {
    for rules in [
        "a = '{Exc S} ~ {Zed S}'\nb = '{Zed S} ~ {Choice S}'",
        "a = '{Zed S} ⊔ {Exc S} ~ {Zed S}'",
        "a = '{Zed S} ⊔ {Yot S} ⊔ {l S} ~ {Zed S} ⊔ {Yot S} if l = Exc'",
        "a = '{Zed S} ⊔ {Exc S} ~ {Zed S}'\nb = '{Zed} ~ {Zed}'",
    ] {
        let scratch = under(rules, "'Exc', 'Choice', 'W Int'");
        let report = scratch.eacheck("a.toml --format json --save-programs .").exits(1).report();
        assert_eq!(verdict(&report, "core"), "unsafe", "{rules}");
        scratch.eacheck("run a-core.ea --algebra a.toml").exits(1).says("stuck");
    }
}

#[test]
fn a_shape_that_only_a_rule_has_is_tried_too() {
    let scratch = under("a = '{Zed S} ⊔ {Plain S} ~ {Zed S}'\nb = '{Plain} ~ {Plain}'", "'W Int'");
    assert_eq!(verdict(&scratch.eacheck("a.toml --format json").report(), "core"), "unsafe");
}

#[test]
fn other_names_keep_the_shape_that_an_open_name_brought_into_the_scope() {
    let scratch = under("a = '{l Int} ⊔ {Zed S} ⊔ {Exc S} ~ {Zed S} ⊔ {Exc S}'", "'Exc'");
    assert_eq!(verdict(&scratch.eacheck("a.toml --format json").report(), "core"), "unsafe");
}

#[test]
fn such_a_name_is_safe_for_any_labels_if_it_is_so_in_each_shape() {
    let scratch = under("a = '{Zed S} ⊔ {Zed S} ~ {Zed S}'", "'Exc', 'Choice', 'W Int'");
    let report = scratch.eacheck("a.toml --format json").exits(0).report();
    assert_eq!(report["settings"]["core"]["labels"], "any");
    assert_eq!(report["added_labels"][0], "Zed Int");
}

#[test]
fn a_stuck_program_says_when_it_gives_a_name_of_the_rules_other_arguments() {
    let program = "effect Exc a { raise : Unit => Unit }\nraise[Exc Int] ()";
    let scratch = under("a = '{l Int} ~ {} if l = Exc'", "'Exc', 'W Int'").with("p.ea", program);
    scratch
        .eacheck("run p.ea --algebra a.toml")
        .exits(1)
        .says("no verdict of `check` covers this program");
}

#[test]
fn a_label_that_is_read_as_a_type_earns_a_warning() {
    for rule in ["{l Exc} ~ {}", "{l S} ~ {} if S != Exc"] {
        let ran = under(&format!("a = '{rule}'"), "'Exc', 'Sc Exc'").eacheck("a.toml --size 1");
        ran.says("`Exc` is read as a type here");
    }
}

/// Unsafe by one rule if `Zed` takes a type, and by the other if it takes nothing.
const TWO_WAYS: &str = "plain = '{Zed S} ⊔ {Exc S} ~ {Zed S}'\ntyped = '{Zed S} ⊔ {W S} ~ {Zed S}'";

#[test]
fn a_repair_is_safe_in_each_shape_of_an_open_name() {
    let scratch = under(TWO_WAYS, "'Exc', 'W Int', 'W Bool'");
    scratch.eacheck("repair a.toml --for core --output b.toml").exits(0).says("for any labels");
    let report = scratch.eacheck("b.toml --format json").exits(0).report();
    assert_eq!(report["settings"]["core"]["labels"], "any");
}

#[test]
fn a_variant_is_judged_in_each_shape_of_an_open_name() {
    let plain = TWO_WAYS.lines().next().unwrap();
    let variant = format!("extends = 'erasable-multiset'\n[rules]\n{plain}");
    let text = format!(
        "extends = 'multiset'\nerasable = 'v.toml'\n[rules]\n{TWO_WAYS}
        [scope]\nsize = 3\nlabels = ['Exc', 'W Int', 'W Bool']"
    );
    let scratch = Scratch::new().with("v.toml", variant).with("a.toml", text);
    scratch.eacheck("table a.toml").says("is not safe under erasure either");
}

#[test]
fn a_repair_is_proved_for_any_labels_where_only_a_guard_names_a_label() {
    let rules = "drop = '{Exc} ~ {}'\nmerge = '{l S} ⊔ {l S} ~ {l S} if l = Zed'";
    let scratch = under(rules, "'Exc', 'W Int'");
    scratch.eacheck("repair a.toml --for core").exits(0).says("proved for any labels");
}

#[test]
fn a_repair_rests_on_no_label_that_only_a_dropped_rule_brought_in() {
    let ran = under("drop = '{Zed} ~ {}'", "'Exc'").eacheck("repair a.toml --for core");
    ran.exits(0).says("preservation  unknown").says("safe for every program");
}
