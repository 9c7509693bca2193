//! Settings that are safe by an invariant, whatever the conditions say.

use crate::support::{PAPER, Scratch, eacheck, files, piped, verdict};
use serde_json::{Value, json};

fn safe_settings(report: &Value) -> impl Iterator<Item = &Value> {
    report["settings"].as_object().unwrap().values().filter(|it| it["verdict"] == "safe")
}

fn verify(report: &Value) -> crate::support::Ran {
    piped(json!({ "format": 1, "reports": [report] }).to_string(), "verify -")
}

#[test]
fn the_papers_algebras_are_safe_for_every_program_with_no_assumption() {
    for name in PAPER {
        let report = eacheck(&format!("{name} --format json")).report();
        assert!(safe_settings(&report).count() >= 1);
        for safety in safe_settings(&report) {
            assert_eq!(
                (&safety["labels"], &safety["assumes"]),
                (&json!("any"), &json!([])),
                "{name}"
            );
        }
    }
}

#[test]
fn algebras_that_the_conditions_miss_are_safe_at_every_size_and_for_any_labels() {
    for file in files("tests/safe") {
        let report = eacheck(&format!("{file} --size 2 --format json")).exits(0).report();
        for line in crate::support::read(&file).lines().filter(|line| line.ends_with("= \"safe\""))
        {
            let safety = &report["settings"][line.split(' ').next().unwrap()];
            assert_eq!(
                (&safety["size"], &safety["labels"]),
                (&Value::Null, &json!("any")),
                "{file}"
            );
        }
        verify(&report).exits(0).says("an invariant, for every program");
    }
}

#[test]
fn an_invariant_is_in_words_where_they_fit_and_in_tables_otherwise() {
    let safe = |name: &str| {
        let out = eacheck(&format!("{name} --size 2 --verbose")).out;
        out.split("\n\n")
            .filter(|part| part.starts_with("Safe for"))
            .collect::<Vec<_>>()
            .join("\n\n")
    };
    let names = [
        "multiset",
        "erasable-set",
        "java",
        "flix",
        "nub",
        "rose",
        "tests/faults/no-label-variables.toml",
    ];
    insta::assert_snapshot!(names.map(|name| format!("# {name}\n{}\n", safe(name))).join("\n"));
}

#[test]
fn a_claim_says_what_it_assumes_and_verify_holds_it_to_that() {
    let file = "tests/faults/no-label-variables.toml";
    eacheck(file)
        .says("without label polymorphism")
        .says("only because the language has no label polymorphism");
    let mut report = eacheck(&format!("{file} --format json")).report();
    assert_eq!(report["settings"]["core"]["assumes"], json!(["shapes", "no label polymorphism"]));
    verify(&report).exits(0);
    let mut bolder = report.clone();
    bolder["settings"]["core"]["assumes"] = json!(["shapes"]);
    verify(&bolder).exits(1).says("called impossible");
    report["scope"]["label_variables"] = json!(1);
    report["language"]["polymorphism"] = json!(["Typ", "Lab"]);
    verify(&report).exits(1).says("which the language does not give");
}

#[test]
fn an_invariant_serves_no_other_setting_and_no_other_rules() {
    let report = eacheck("set --size 2 --format json").report();
    let mut lifted = report.clone();
    lifted["settings"]["lift"] = report["settings"]["core"].clone();
    verify(&lifted).exits(1).says("a handler: it leads out");
    let mut other = report;
    other["algebra"]["rules"]["silent"] = json!("{Exc} ~ {}");
    verify(&other).exits(1).says("rule silent: it has no cases");
}

#[test]
fn a_file_that_breaks_a_monoid_law_stays_uncertified() {
    let report = eacheck("tests/cases/no-left-unit.toml --format json").report();
    assert_eq!(verdict(&report, "core"), "uncertified");
}

#[test]
fn table_repair_and_test_use_invariants() {
    assert_eq!(eacheck("table nub --format json").json()["rows"][0]["lift"], true);
    eacheck("repair set-formulas-parametric --for core").exits(0).says("already safe");
    let file = "extends = 'set-formulas-parametric'\n[expect]\ncore = 'uncertified'";
    let scratch = Scratch::new().with("a.toml", file);
    scratch.eacheck("test a.toml").exits(0).says("core is now safe; --bless would pin that");
}
