//! `eacheck ask`

use crate::support::{Scratch, eacheck, piped};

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
        (1..13)
            .map(|number| format!("{{Label{}}}", number * stride % 13))
            .collect::<Vec<_>>()
            .join(" ⊔ ")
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
    let union = (1..20).map(|number| format!("{{Label{number}}}")).collect::<Vec<_>>().join(" ⊔ ");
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

/// The exit code for a question about multisets with more rules.
fn with_rules(rules: &[&str], question: &str) -> i32 {
    let rules = rules.iter().enumerate().map(|(i, rule)| format!("rule{i} = '{rule}'\n"));
    let file = format!(
        "extends = 'multiset'
        [constructors]\ntop = 'Eff'\nbot = 'Eff'\nf = 'Lab -> Eff'\ng = 'Eff -> Eff'\nh = 'Typ -> Eff'
        [rules]\n{}",
        rules.collect::<String>()
    );
    piped(file, &format!("ask - '{question}'")).code
}

#[test]
fn a_step_on_the_way_may_need_what_the_scope_lacks() {
    let detours = [
        (["{l S} ~ {Get S} if l = Writer", "{l S} ~ {} if l = Get"], "{Writer Int} ~ {}"),
        (["{Exc} ~ {Pair S T}", "{Pair S T} ~ {Choice} if S != T"], "{Exc} ~ {Choice}"),
        (["{Exc} ~ {Pair String T}", "{Pair S Unit} ~ {Choice}"], "{Exc} ~ {Choice}"),
        (
            ["{Exc} ~ {State T}", "{State T} ~ {Choice} if T != Int and T != Bool"],
            "{Exc} ~ {Choice}",
        ),
        (["top ~ f(L) if variable(L)", "bot ~ f(L) if variable(L)"], "top ~ bot"),
        (["top ~ g(a) if variable(a)", "bot ~ g(a) if variable(a)"], "top ~ bot"),
        (["top ~ h(T) if variable(T)", "bot ~ h(T) if variable(T)"], "top ~ bot"),
        (["top ~ g(a)", "bot ~ g({Get T})"], "top ~ bot"),
        (["{l S} ~ f(m S)", "f(Writer T) ~ h(T)"], "{Get String} ~ h(String)"),
    ];
    for (rules, question) in detours {
        assert_eq!(with_rules(&rules, question), 0, "{rules:?}");
    }
}

#[test]
fn there_is_no_no_where_new_labels_may_count() {
    let rules = ["top ~ f(l S)", "bot ~ f(l S) if l != Exc and l != Choice and l != Writer"];
    assert!([0, 3].contains(&with_rules(&rules, "top ~ bot")));
}

#[test]
fn the_rest_may_need_a_label_that_the_rules_make() {
    let algebra = "extends = 'multiset'\n[rules]\nio = '{Reader T} ⊔ {Writer T} ~ {IO}'
        [scope]\nlabels = ['IO', 'Reader Int', 'Writer Int', 'Writer Bool', 'Reader Bool']";
    let program = "effect Reader a { ask : Unit => a }
        effect Writer a { tell : a => Unit }
        effect IO { }
        let f = fun (u : Unit) ! [IO] -> ask[Reader String] () in 0";
    let scratch = Scratch::new().with("io.toml", algebra).with("io.ea", program);
    let ran = scratch.eacheck("ask io.toml '{Reader String} <= {IO}' --format json").exits(0);
    assert_eq!(ran.json()["rest"], "{Writer String}");
    scratch.eacheck("run io.ea --algebra io.toml").exits(0).says("0");
}

#[test]
fn the_rest_may_need_a_label_that_a_case_of_concat_takes() {
    let algebra = "extends = 'effectful'\n[algebra]\nconcat = [
        'concat(<Get T | <>>, <Put T | b>) = <State T | b>',
        'concat(<>, b) = b', 'concat(<L | a>, b) = <L | concat(a, b)>', 'concat(a, <>) = a']";
    let ran = piped(algebra, "ask - '<Get String | <>> <= <State String | <>>'");
    assert!([0, 3].contains(&ran.code), "{ran:?}");
}

#[test]
fn what_remains_under_a_lift_may_have_any_arguments() {
    let run = |label: &str, body: &str| {
        let program = format!(
            "effect Writer a {{ tell : a => Unit }}\neffect Exc {{ }}
            let f = fun (s : String) ! [{label}] -> lift[{label}] ({body}) in 0"
        );
        piped(program, "run - --algebra erasable-set")
    };
    let ran = run("Writer Int", "tell[Writer String] s");
    assert!([0, 3].contains(&ran.code), "{ran:?}");
    run("Exc", "tell[Writer String] s").exits(1);
}

#[test]
fn a_variable_on_one_side_leaves_the_bundled_algebras_their_noes() {
    let questions = [
        ("erasable-set", "{State Int} <= {State String} ∪ {State Int}"),
        ("links", "<Exc | <>> ~ <Writer String | <>>"),
        ("dropped-arguments", "{Exc} ~ {Choice}"),
        ("distributive-lattice", "{Exc} ~ {Choice}"),
        ("scala", "{File} ~ {}"),
        ("flix", "{Exc} <= {Choice}"),
        ("nub", "{Exc} ~ {Choice}"),
        ("label-difference", "{Exc} ~ {Choice}"),
    ];
    for (algebra, question) in questions {
        eacheck(&format!("ask {algebra} '{question}'")).exits(1);
    }
}

#[test]
fn ask_and_run_confirm_what_a_check_found_through_a_label_that_it_added() {
    for (label, guard) in [("l S", "l != Exc and l != Choice"), ("L", "L != Exc and L != Choice")] {
        let text = format!(
            "extends = 'set'\n[constructors]\nm = 'Lab -> Eff'
            [rules]\nother = 'm({label}) ~ {{Exc}} if {guard}'\nnone = 'm(L) ~ {{}}'
            [scope]\nsize = 3\nlabels = ['Exc', 'Choice']\nlabel-variables = 0"
        );
        let scratch = Scratch::new().with("a.toml", text);
        scratch.eacheck("a.toml --save-programs .").exits(1).says("Added to the scope");
        scratch.eacheck("run a-core.ea --algebra a.toml").exits(1).says("stuck");
        scratch.eacheck("ask a.toml '{Exc} ~ {}'").exits(0);
    }
}
