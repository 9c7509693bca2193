//! Verdicts, class counts and the text report.

use crate::support::{PAPER, eacheck, piped, verdict};
use insta::assert_snapshot;
use serde_json::json;

#[test]
fn every_algebra_in_the_project_meets_its_expectations() {
    eacheck("test algebras tests/cases tests/hard").exits(0).says("59 passed; 0 failed");
}

#[test]
fn the_papers_algebras_have_their_known_class_counts() {
    let counts = [
        [1, 7, 21, 35, 35, 21],
        [1, 7, 28, 84, 210, 462],
        [1, 7, 20, 30, 25, 11],
        [1, 7, 25, 65, 140, 266],
        [1, 7, 38, 215, 1212, 6828],
        [1, 7, 44, 275, 1719, 10746],
        [1, 7, 24, 69, 206, 616],
        [1, 7, 30, 117, 449, 1720],
    ];
    for (name, counts) in PAPER.iter().zip(counts) {
        let report = eacheck(&format!("{name} --format json")).exits(0).report();
        assert_eq!(
            (&report["classes"], &report["exact"]),
            (&json!(counts), &json!(true)),
            "{name}"
        );
    }
}

#[test]
fn large_levels_keep_their_counts_at_any_number_of_threads() {
    for (line, total) in [
        ("multiset --size 8", 6_435),
        ("erasable-set --size 6", 46_782),
        ("erasable-multiset --size 7", 499_916),
    ] {
        let [one, three] =
            [1, 3].map(|jobs| eacheck(&format!("{line} --no-prove --format json --jobs {jobs}")));
        assert_eq!(one, three);
        assert_eq!(
            one.report()["classes"]
                .as_array()
                .unwrap()
                .iter()
                .map(|count| count.as_u64().unwrap())
                .sum::<u64>(),
            total
        );
    }
}

#[test]
fn the_free_band_on_three_labels_has_160_classes() {
    let report = eacheck("tests/hard/free-band.toml --format json").report();
    assert_eq!(report["classes"], json!([1, 3, 6, 12, 18, 30, 42, 36, 12]));
    assert_eq!(report["exact"], true);
}

#[test]
fn output_is_the_same_at_any_number_of_threads() {
    let line = "set simple-row erasable-set tests/cases/harmless-marker.toml tests/cases/long-detour.toml flix traces scala --format json";
    let [one, two, eight] = [1, 2, 8].map(|jobs| eacheck(&format!("{line} --jobs {jobs}")));
    assert!(one == two && one == eight);
}

#[test]
fn proofs_do_not_depend_on_the_bound() {
    for name in PAPER.into_iter().chain([
        "tests/cases/cons-list.toml",
        "tests/cases/free-row.toml",
        "tests/cases/multiset-with-top.toml",
    ]) {
        let ran = eacheck(&format!("{name} --size 2 --format json"));
        assert!(!ran.out.contains("\"holds\"") && !ran.out.contains("\"unknown\""), "{name}");
    }
}

#[test]
fn a_condition_that_fails_past_the_bound_is_not_proved() {
    let report = eacheck("tests/cases/counts-to-two.toml --size 1 --format json").report();
    assert_eq!(report["conditions"]["removal"], json!({ "verdict": "holds", "size": 1 }));
    assert_eq!(verdict(&report, "lift"), "unsafe");
    // Three copies of a label are in a class of size 2.
    assert_eq!(
        verdict(
            &eacheck("tests/cases/counts-to-two.toml --size 2 --format json").report(),
            "removal"
        ),
        "violated"
    );
}

#[test]
fn without_proofs_the_verdicts_are_bounded() {
    for name in ["multiset", "tests/cases/multiset-with-top.toml"] {
        let ran = eacheck(&format!("{name} --no-prove --format json"));
        assert!(!ran.out.contains("\"proved\""));
        assert_eq!(verdict(&ran.report(), "removal"), "holds");
    }
}

#[test]
fn what_cannot_be_decided_is_unknown() {
    // The class of `top` is endless, and the smallest counterexample has nine labels.
    let text = "extends = 'multiset'\n[constructors]\ntop = 'Eff'\n[rules]\nabsorb = 'a ⊔ top ~ top'\ncap = '{L} ⊔ {L} ⊔ {L} ⊔ {L} ⊔ {L} ⊔ {L} ⊔ {L} ⊔ {L} ⊔ {L} ~ {L} ⊔ {L} ⊔ {L} ⊔ {L} ⊔ {L} ⊔ {L} ⊔ {L} ⊔ {L}'";
    piped(text, "- --size 2 --require lift")
        .exits(3)
        .says("Unknown: removal")
        .says("It is open how to prove removal");
}

#[test]
fn a_scope_that_cannot_exercise_a_condition_says_what_to_add() {
    let ran = piped(
        "extends = 'multiset'\nrequire = ['erasure']\n[scope]\nlabels = ['Exc', 'State Int']",
        "-",
    );
    ran.exits(3).says("Unknown: uniqueness").says("add \"State Bool\"");
    piped("extends = 'multiset'\n[scope]\nlabels = ['Exc']", "-").exits(0).says("add \"Choice\"");
}

#[test]
fn substitution_is_tried_with_just_the_variables_that_the_language_has() {
    for (rule, without) in [
        ("{L} ⊔ {L} ~ {L} if L != Exc", "label-variables = 0"),
        ("{Writer T} ~ {} if T != Int and T != Bool", "variables = { Typ = 0 }"),
        ("a ⊔ a ~ a if variable(a)", "effect-variables = 0"),
    ] {
        let substitution = |scope| {
            let text = format!("extends = 'multiset'\n[rules]\nodd = '{rule}'\n[scope]\n{scope}");
            verdict(&piped(text, "- --size 2 --format json").report(), "substitution").to_owned()
        };
        assert_eq!([substitution(""), substitution(without)], ["violated", "proved"], "{rule}");
    }
}

#[test]
fn each_law_can_fail_for_a_concat_by_cases() {
    let broken = [
        ("unit", r#""concat(<>, b) = b", "concat(<L | a>, b) = <L | concat(a, b)>""#),
        (
            "associativity",
            r#""concat(<>, b) = b", "concat(a, <>) = a", "concat(<L | a>, b) = <L | concat(b, a)>""#,
        ),
        (
            "substitution",
            r#""concat(<>, b) = b", "concat(<L | a>, b) = <L | concat(a, b)>", "concat(a, b) = a""#,
        ),
    ];
    for (law, cases) in broken {
        let text = format!(
            "extends = 'scoped-row'\n[algebra]\nconcat = [{cases}]\n[rules]\nswap = false\n[scope]\nsize = 3"
        );
        assert_eq!(verdict(&piped(text, "- --format json").exits(1).report(), law), "violated");
    }
}

#[test]
fn exit_codes_rank_bad_input_over_no_over_unknown() {
    eacheck("set").exits(0);
    eacheck("eff --require erasure").exits(3);
    eacheck("eff set --require erasure").exits(1).says("eacheck repair set --for erasure");
    eacheck("missing.toml set --require lift").exits(2).says("Sets: effects up to size 5");
}

#[test]
fn the_text_reports_read_well() {
    for name in [
        "covering-label",
        "harmless-marker",
        "long-detour",
        "no-left-unit",
        "swap-at-the-end",
        "variable-floats",
    ] {
        assert_snapshot!(name, eacheck(&format!("tests/cases/{name}.toml")).out);
    }
    assert_snapshot!("verbose", eacheck("erasable-simple-row --verbose").out);
}
