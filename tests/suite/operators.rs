//! Algebras with more operators, and verdicts that only get better.

use crate::support::{eacheck, piped, verdict};
use insta::assert_snapshot;

fn with_law(law: &str) -> String {
    format!(
        "extends = 'effectful'\n[constructors]\n'_ ◇ _' = 'Eff, Eff -> Eff'\n[rules]\nlaw = '{law}'"
    )
}

#[test]
fn a_formula_is_told_from_another_by_a_small_model() {
    eacheck("ask flix '{Exc} ~ {}'").exits(1).says("for {Exc} it is 1, and for {} it is 0");
    eacheck("ask flix '{Exc} <= ¬{Exc}'").exits(1);
    eacheck("ask flix '¬(¬a) ~ a'").exits(0);
}

#[test]
fn the_report_shows_why_parametric_formulas_lose_a_label() {
    eacheck("set-formulas-parametric")
        .exits(0)
        .says("core is safe although preservation is violated")
        .says("With L = Writer Int, M = Writer Bool, e = Univ, e' = ¬{Writer Bool}");
}

#[test]
fn a_rule_with_a_variable_on_one_side_has_its_consequences_derived() {
    // The derivation makes a detour through effects much larger than the question.
    piped(with_law("x ~ ((y ◇ x) ◇ z) ◇ (y ◇ z)"), "ask - 'a ◇ b ~ b ◇ a'").exits(0);
}

#[test]
fn an_unfamiliar_model_is_shown_as_tables() {
    let ran = piped(with_law("x ~ (y ◇ x) ◇ y"), "ask - 'a ◇ b ~ b ◇ a'");
    assert_snapshot!(ran.exits(1).out);
    let page = eacheck("traces --size 2 --verbose --format html").exits(0).out;
    assert!(page.contains("<th>ε1 + ε2</th>"), "{page}");
}

#[test]
fn a_larger_size_loses_no_verdict() {
    for size in [3, 4, 5] {
        let report = eacheck(&format!("traces --size {size} --format json")).exits(0).report();
        assert_eq!(report["settings"]["lift-erasure"]["verdict"], "safe");
    }
}

#[test]
fn a_lift_is_typed_once_one_residual_is_derived() {
    let program = "effect Exc { raise : Unit => Unit }
        handle[Exc] lift[Exc] (raise[Exc] ()) with { return x -> x; raise p k -> () }";
    for algebra in ["flix", "distributive-lattice", "scala"] {
        let program = program.replace("Exc", if algebra == "scala" { "File" } else { "Exc" });
        let ran = piped(program, &format!("run - -a {algebra} --format json")).exits(1);
        assert_eq!(ran.json()["outcome"], "stuck", "{algebra}");
    }
}

#[test]
fn an_unknown_names_what_is_in_doubt() {
    eacheck("masks-and-extensions").exits(0).says("It is open whether ext(Exc) <= id");
}

#[test]
fn effort_multiplies_the_budgets() {
    let large = (0..11).fold("{A}".to_owned(), |half, _| format!("({half}∪{half})"));
    let question = format!("ask set '{large} ~ {{}}'");
    eacheck(&question).exits(3).says("--effort");
    eacheck(&format!("{question} --effort 4")).exits(1);
    eacheck("set --effort 0").exits(2);
}

#[test]
fn without_a_size_a_condition_holds_to_the_largest_that_is_decided() {
    let text = "extends = 'set'\n[constructors]\nbox = 'Eff -> Eff'\n[rules]
        sum = 'box(a ∪ b) ~ box(a) ∪ box(b)'
        lose = 'box({Exc}) ~ {}'
        twice = 'box(box(a)) ~ a'";
    let report = piped(text, "- --format json").report();
    let preservation = &report["conditions"]["preservation"];
    assert_eq!(*preservation, serde_json::json!({ "verdict": "holds", "size": 3 }));
    assert_eq!(
        verdict(&piped(text, "- --size 5 --format json").report(), "preservation"),
        "unknown"
    );
}
