//! What a user reads after a mistake.

use crate::support::{Scratch, eacheck, piped, read};
use insta::assert_snapshot;

/// The diagnostics for `algebras/set.toml` with one piece of text changed.
fn with_change(from: &str, to: &str) -> String {
    let text = read("algebras/set.toml");
    assert!(text.contains(from), "{from}");
    let ran = piped(text.replacen(from, to, 1), "-").exits(2);
    assert_eq!(ran.out, "");
    ran.err
}

#[test]
fn mistakes_in_rules() {
    let mistakes = [
        "a ∪ a = a",
        "a ∪ a ~",
        "a ⊔ a ~ a",
        "a ∪ rest ~ a",
        "{Exx} ~ {}",
        "Exc ∪ a ~ a",
        "{a} ∪ a ~ a",
        "{Writer} ~ {}",
        "({L} ∪ a ~ a",
        "box(a) ~ a",
        "{L} ~ {} if M != L",
        "a ∪ b ~ a if a != b",
        "{l S} ∪ {L} ~ {L} if l != L",
        "{L} ∪ {M} ~ {L} if L < M",
    ];
    assert_snapshot!(mistakes.map(|rule| with_change("a ∪ a ~ a", rule)).concat());
}

#[test]
fn mistakes_in_toml() {
    let mistakes = [
        ("\"a ∪ a ~ a\"", "“a ∪ a ~ a”"),
        ("\"a ∪ a ~ a\"", "a ∪ a ~ a"),
        ("\"{_}\"   =", "{_} ="),
        ("[rules]", "[rule]"),
        ("description", "size"),
        ("name = \"Sets\"", "format = 2"),
        ("name = \"Sets\"", "require = \"lift\""),
        ("= \"safe\"", "= \"holds\""),
        ("single = \"{_}\"", ""),
    ];
    assert_snapshot!(mistakes.map(|(from, to)| with_change(from, to)).concat());
}

#[test]
fn mistakes_in_constructors() {
    let mistakes = [
        ("\"Lab -> Eff\"", "\"Label -> Eff\""),
        ("\"Eff, Eff -> Eff\"", "\"Eff -> Eff -> Eff\""),
        ("\"Eff, Eff -> Eff\"", "\"Eff -> Eff\""),
        ("\"{}\"    = \"Eff\"", "\"{}\" = \"Eff\"\n\"{ _}\" = \"Eff -> Eff\""),
        ("single = \"{_}\"", "single = \"{L}\""),
        ("concat = \"_ ∪ _\"", "concat = \"∪\""),
        ("concat = \"_ ∪ _\"", "concat = [\"concat(a, b) = concat(b, a)\"]"),
        ("concat = \"_ ∪ _\"", "concat = [\"concat(a, {}) = b\"]"),
    ];
    assert_snapshot!(mistakes.map(|(from, to)| with_change(from, to)).concat());
}

#[test]
fn two_infixes_need_parentheses() {
    let text = "extends = 'set'\n[constructors]\n'_ ∩ _' = 'Eff, Eff -> Eff'\n[rules]\nmixed = 'a ∪ b ∩ c ~ a'";
    piped(text, "-").exits(2).says("`_ ∪ _` and `_ ∩ _` are mixed");
}

#[test]
fn all_mistakes_come_in_one_run() {
    let text = "extends = 'set'\nnmae = 'x'\n[rules]\none = “a ~ a”\ntwo = 'a ~'\nthree = '{Exx} ~ {}'\n[expect]\nlift = 'sfe'";
    assert_eq!(piped(text, "-").exits(2).err.matches("error:").count(), 5);
}

#[test]
fn a_rule_without_instances_in_a_closed_scope_is_a_warning() {
    piped("extends = 'set'\n[rules]\nidle = '{State Int} ~ {}'\n[scope]\nclosed = true", "-")
        .exits(0)
        .says("warning: rule idle has no instance");
    let guarded = "extends = 'multiset'\n[rules]\nmerge = '{L} ⊔ {L} ~ {L} if L != IO'\n[scope]\nclosed = true";
    piped(guarded, "- --size 2").exits(0).says("`IO`, which is not in the scope");
}

#[test]
fn a_cycle_of_extends_is_named() {
    let scratch = Scratch::new()
        .with("a.toml", "extends = 'in/b.toml'")
        .with("in/b.toml", "extends = '../a.toml'");
    scratch
        .eacheck("a.toml")
        .exits(2)
        .says("`extends` forms a cycle: a.toml → in/b.toml → in/../a.toml");
    piped("extends = 'set'\n[rules]\nidempotant = false", "-")
        .exits(2)
        .says("did you mean `idempotent`?");
}

#[test]
fn a_wrong_name_gets_a_suggestion() {
    eacheck("multiste").exits(2).says("the bundled algebra `multiset`");
    eacheck("tabel").exits(2).says("`eacheck table`");
    eacheck("set --require lifts").exits(2).says("lift-erasure");
}

#[test]
fn mistakes_in_programs() {
    let declaration = "effect Exc { raise : Unit => Unit }\n";
    let mistakes = [
        "raise[Exx] (fun (x : Itn) -> x)",
        "let x = 1 x",
        "fun x -> x",
        "“text”",
        "handle[Exc] 1 with { raise p k -> 2 }",
        "handle[Exc] 1 with { return x -> x; raise k -> 2 }",
        "(1 ! `{Exc} ∪`)",
        "raise[Exc] ()",
        "handle[Exc] 1 with { return x -> x }",
        "if 1 then 2 else 3",
        "raise ()",
    ];
    let outcome = |body| {
        let ran = piped(format!("{declaration}{body}"), "run - --algebra set");
        format!("exit {}\n{}", ran.code, ran.err)
    };
    assert_snapshot!(mistakes.map(outcome).concat());
}
