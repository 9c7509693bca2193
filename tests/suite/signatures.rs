//! Type constructors, effects and labels as arguments, kinds of the user's own, and negated guards.

use crate::support::{eacheck, files, piped, verdict};
use serde_json::{Value, json};

/// The report on an algebra, once `verify` has accepted it.
fn verified(text: &str) -> Value {
    let ran = piped(text, "- --size 3 --format json");
    piped(&ran.out, "verify -").exits(0);
    ran.report()
}

fn with_labels(base: &str, labels: &str, rules: &str) -> String {
    format!("extends = '{base}'\n[rules]\n{rules}\n[scope]\nlabels = [{labels}]\n")
}

#[test]
fn each_signature_works_in_every_command_and_format() {
    eacheck("test tests/signatures").exits(0).says("6 passed");
    let algebras = files("tests/signatures").into_iter().filter(|file| file.ends_with(".toml"));
    let paths = algebras.collect::<Vec<_>>().join(" ");
    let reports = eacheck(&format!("{paths} --size 3 --format json")).exits(1);
    piped(reports.out, "verify -").exits(0).says("1 Presence variable");
    for format in ["text", "markdown", "latex", "html"] {
        eacheck(&format!("{paths} --size 2 --no-prove --format {format}"))
            .exits(1)
            .says("FileNotFound");
    }
    eacheck(&format!("table {paths} --size 2 --conditions --format csv")).says("presence,proved");
}

#[test]
fn erasure_confuses_arguments_of_every_kind() {
    for labels in [
        "'State (Maybe Int)', 'State (Maybe Bool)'",
        "'State (Either Int Empty)', 'State Int'",
        "'Async {}', 'Async {Exc}'",
        "'Exc', 'Choice', 'Scoped Exc', 'Scoped Choice'",
    ] {
        let report = verified(&with_labels("set", labels, ""));
        assert_eq!(verdict(&report, "erasure"), "unsafe", "{labels}");
        assert_eq!(report["settings"]["core"]["labels"], "any", "{labels}");
    }
}

#[test]
fn a_word_is_a_label_only_where_the_scope_lists_it_as_one() {
    let kinds =
        |labels| verified(&with_labels("multiset", labels, ""))["scope"]["argument_kinds"].take();
    assert_eq!(
        kinds("'Scoped (Async {Exc})', 'Async {Exc}'"),
        json!({ "Scoped": ["Lab"], "Async": ["Eff"] })
    );
    assert_eq!(kinds("'Exc', 'Pair {Exc} Int Exc'"), json!({ "Pair": ["Eff", "Typ", "Lab"] }));
    assert_eq!(kinds("'Choice', 'Scoped Exc'"), Value::Null);
    assert_eq!(kinds("'Exc', 'Writer Exc', 'Writer Int'"), Value::Null);
}

#[test]
fn an_effect_inside_a_label_is_compared_as_it_is_written() {
    let file = "tests/signatures/effect-arguments.toml";
    eacheck(&format!("ask {file} '{{Choice}} <= {{Async ({{Exc}} ∪ {{Choice}})}}'")).exits(0);
    eacheck(&format!("ask {file} '{{Async ({{Exc}} ∪ {{}})}} ~ {{Async {{Exc}}}}'")).exits(1);
    let anything = with_labels("set", "'Exc', 'Async {}'", "wrap = '{Async a} ~ a'");
    piped(anything, "ask - '{Exc} ~ {}'").exits(3);
}

#[test]
fn substitution_covers_a_variable_inside_a_label() {
    let rule =
        "pass = '<Async a | <Exc | <Async b | r>>> ~ <Async a | <Async b | <Exc | r>>> if a != b'";
    let report = verified(&with_labels("effectful", "'Exc', 'Async <>', 'Async <Exc | <>>'", rule));
    assert_eq!(verdict(&report, "substitution"), "violated");
}

/// Multisets in which a flag says whether a label is there.
fn flagged(rule: &str) -> String {
    format!(
        "extends = 'multiset'\n[constructors]\nYes = 'Flag'\nNo = 'Flag'\nwhen = 'Flag, Lab -> Eff'
        [rules]\non = 'when(Yes, L) ~ {{L}}'\n{rule}\n"
    )
}

#[test]
fn substitution_covers_a_kind_of_the_users_own() {
    let report = verified(&flagged("off = 'when(p, L) ~ {} if p != Yes'"));
    let instance = &report["laws"]["substitution"]["counterexample"]["instance"];
    assert_eq!([&instance["variable"], &instance["value"]], ["flag1", "Yes"]);
    assert!(report["settings"]["core"]["program"].as_str().unwrap().contains("(flag1 : Flag)"));
    let report = verified(&flagged("off = 'when(No, L) ~ {}'"));
    assert_eq!(report["laws"]["substitution"]["labels"], "any");
    assert_eq!(report["settings"]["lift"]["assumes"], json!([]));
}

#[test]
fn a_program_abstracts_over_presence() {
    let program = |flag: &str| {
        format!(
            "effect Exc {{ raise : Unit => Int }}
            let run = forall (p : Presence). fun (f : Unit -> Int ! `<Exc : p | <>>`) ! `<Exc : p | <>>` -> f () in
            handle[Exc] run @{flag} (fun (u : Unit) ! [Exc] -> raise[Exc] ())
            with {{ return x -> x; raise p k -> 7 }}"
        )
    };
    piped(program("Pre"), "run - -a links-presence").exits(0).says("7");
    piped(program("Abs"), "run - -a links-presence").exits(1).says("ill-typed");
    piped(program("Int"), "run - -a links-presence").exits(1).says("a value of kind Presence");
    piped(program("Pre"), "run - -a links").exits(2).says("a kind of the algebra");
}

#[test]
fn a_program_has_values_of_any_type_constructor() {
    let body = "effect State s { get : Unit => s }
        handle[State (Maybe Int)] match get[State (Maybe Int)] () with { Maybe n -> Maybe (Maybe n) }
        with { return x -> x; get p k -> k (Maybe 1) }";
    for declaration in ["type Maybe a\n", ""] {
        piped(format!("{declaration}{body}"), "run - -a set").exits(0).says("Maybe (Maybe 1)");
    }
    let wrong = body.replace("(Maybe 1)", "(Maybe true)");
    piped(wrong, "run - -a set").exits(1).says("has the type Bool, but Int is expected");
    piped("type Maybe a\nmatch Maybe 1 with { [] -> 0; x :: r -> x }", "run - -a set").exits(1);
}

#[test]
fn a_lift_of_several_labels_is_a_nest_of_lifts() {
    let program = "effect A { a : Unit => Int }\neffect B { b : Unit => Int }
        handle[A] handle[B] handle[A] handle[B] lift[B, A] (a[A] () + b[B] ())
        with { return x -> x; b p k -> k 1 } with { return x -> x; a p k -> k 2 }
        with { return x -> x; b p k -> k 30 } with { return x -> x; a p k -> k 400 }";
    piped(program, "run - -a multiset").exits(0).says("430");
    piped("lift[] 1", "run - -a multiset").exits(2).says("a lift needs a label");
}

#[test]
fn not_variable_applies_to_all_but_variables() {
    let file = "tests/signatures/named-labels-merge.toml";
    eacheck(&format!("ask {file} '{{Net}} ⊔ {{Net}} ~ {{Net}}'")).exits(0);
    eacheck(&format!("ask {file} '{{L}} ⊔ {{L}} ~ {{L}}'")).exits(1);
    let rows = "extends = 'scoped-row'\n[constructors]\nbox = 'Eff -> Eff'\n[rules]\nopen = 'box(r) ~ r if not variable(r)'";
    piped(rows, "ask - 'box(<Exc | r>) ~ <Exc | r>'").exits(0);
    piped(rows, "ask - 'box(r) ~ r'").exits(1);
}

#[test]
fn a_rule_over_an_own_kind_is_repaired() {
    let text = flagged("off = 'when(No, L) ~ {}'\nany = 'when(p, L) ⊔ when(q, L) ~ when(p, L)'");
    piped(&text, "- --size 2").exits(1);
    piped(&text, "repair - --for core --size 2").exits(0).says("if p = q");
}

#[test]
fn mistakes_in_signatures() {
    let own = |entries: &str| format!("extends = 'links-presence'\n{entries}");
    let cases = [
        with_labels("set", "'State (Maybe Int)', 'Get (Maybe Int Int)', 'Put Maybe', 'Log (Int Bool)'", ""),
        with_labels("set", "'Async {}', 'Async Int', 'Par {a}', 'Fork ({} ∪'", ""),
        with_labels("set", "'Exc'", "a = '{Async a} ∪ a ~ a'\nb = '{Get (Or A B)} ~ {Get (Or A)}'"),
        own("[constructors]\n'∘' = 'Presence'\ntop = 'Effect'"),
        own("[constructors]\n'_ ? _' = 'Presense, Eff -> Eff'\nboth = 'Presence -> Presence'"),
        own("[rules]\na = '<L : Abss | r> ~ r'\nb = '<Pre : p | r> ~ r'\nc = '<L : p | r> ~ r if p <: Pre'"),
        own("[scope]\nvariables = { Presense = 1, Eff = 2 }"),
        own("[scope]\nvariables = { Presence = 33 }"),
        "extends = 'java'\n[scope]\nsublabels = ['IOExeption <: Exception', 'IOException < Exception', 'Exception <: IOException <: Exception']".into(),
        with_labels("set", "'Exc', 'Throw Int'", "") + "sublabels = ['Throw <: Exc']",
        "extends = 'scoped-row'\n[algebra]\nconcat = ['concat(a, b) = <Async a | b>']\n[scope]\nlabels = ['Async <>']".into(),
    ];
    insta::assert_snapshot!(cases.map(|text| piped(text, "-").exits(2).err).concat());
}
