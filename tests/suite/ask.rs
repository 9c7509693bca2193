//! `eacheck ask`

use crate::support::{eacheck, piped};

#[test]
fn answers_come_with_derivations_and_reasons() {
    let questions = [
        ("set", "{Exc} ∪ {Choice} ∪ {Exc} ~ {Choice} ∪ {Exc}", 0),
        ("multiset", "{Exc} ⊔ {Exc} ~ {Exc}", 1),
        ("scoped-row", "<Exc | r> <= <Choice | <Exc | r>>", 1),
        ("scoped-row", "<Exc | <>> <= <Choice | <Exc | r>>", 0),
        ("erasable-multiset", "{State Int} <= {State Bool} ⊔ {State Int}", 1),
        ("tests/cases/long-detour.toml", "{Exc} ~ {}", 0),
        ("tests/cases/multiset-with-top.toml", "{Exc} ⊔ top ~ top ⊔ r", 0),
        ("tests/cases/multiset-with-top.toml", "top <= {Exc}", 1),
        ("tests/hard/inverses.toml", "-Exc ~ {Exc}", 1),
        ("tests/hard/counts-modulo-three.toml", "{Exc} ⊔ {Exc} ~ {Exc}", 1),
        ("tests/hard/free-band.toml", "[A] * [B] ~ [B] * [A]", 1),
    ];
    let answer = |(algebra, question, code)| {
        format!(
            "{algebra}: {question}\n{}",
            eacheck(&format!("ask {algebra} '{question}'")).exits(code).out
        )
    };
    insta::assert_snapshot!(questions.map(answer).join("\n"));
}

#[test]
fn a_long_union_still_gets_its_derivation() {
    let union = |stride: usize| {
        (1..13).map(|it| format!("{{Label{}}}", it * stride % 13)).collect::<Vec<_>>().join(" ⊔ ")
    };
    let ran =
        eacheck(&format!("ask multiset '{} ~ {}' --format json", union(1), union(5))).exits(0);
    assert!(ran.json()["derivation"]["steps"].is_array());
}

#[test]
fn the_rules_are_followed_to_labels_outside_the_scope() {
    let ask = |rule: &str, question: &str| {
        piped(format!("extends = 'set'\n[rules]\nrule = '{rule}'"), &format!("ask - '{question}'"))
            .code
    };
    assert_eq!(ask("{State T} ~ {Get T} ∪ {Put T}", "{Get String} <= {State String}"), 0);
    assert_eq!(ask("{State T} ~ {Get T} ∪ {Put T}", "{Get Int} <= {State String}"), 1);
    assert_eq!(ask("{Writer T} ~ {Log S}", "{Writer Int} ~ {Writer Bool}"), 0);
    // These lead to endlessly many labels, so a no is never certain.
    assert_eq!(
        ask("{Writer (List T)} ~ {Writer T}", "{Writer (List (List Int))} ~ {Writer Int}"),
        0
    );
    assert_eq!(ask("{Writer (List T)} ~ {Writer T}", "{Writer Bool} ~ {Writer Int}"), 3);
}

#[test]
fn a_label_that_a_long_union_lacks_is_no_subeffect() {
    let union = (1..20).map(|it| format!("{{Label{it}}}")).collect::<Vec<_>>().join(" ⊔ ");
    eacheck(&format!("ask multiset '{{Exc}} <= {union}'")).exits(1);
}

#[test]
fn what_is_not_decided_is_unknown() {
    assert_eq!(
        eacheck("ask set '{Exc} ~ {}' --timeout 0 --format json").exits(3).json()["answer"],
        "unknown"
    );
}

#[test]
fn a_malformed_question_points_at_its_place() {
    eacheck("ask set '{Exc} = {}'").exits(2).says("the question:1:7").says("`~` or `<=`");
}
