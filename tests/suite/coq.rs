//! What `--format coq` writes. `tests/coq.sh` has Coq check it.

use crate::support::{Scratch, eacheck, files, piped};

fn export(path: &str) -> String {
    eacheck(&format!("{path} --format coq")).out
}

/// All that a reader must trust.
fn first_page(path: &str) -> String {
    export(path).split_once("(* All that follows").unwrap().0.to_owned()
}

fn theorems(file: &str) -> Vec<&str> {
    file.lines().filter_map(|line| line.strip_prefix("Theorem ")).collect()
}

#[test]
fn the_definitions_and_statements_come_first() {
    insta::assert_snapshot!(first_page("erasable-scoped-row"));
}

#[test]
fn the_proofs_of_safety_are_short() {
    let file = export("set");
    let evidence = file.split_once("as data for the checker of invariants. *)\n").unwrap().1;
    insta::assert_snapshot!(evidence.split_once("End Evidence.").unwrap().0);
}

#[test]
fn the_last_page_has_the_names_that_a_reader_may_use() {
    let file = export("set");
    insta::assert_snapshot!(file.split_once("End Evidence.\n").unwrap().1);
}

#[test]
fn a_theorem_shows_what_its_verdict_assumes() {
    let page = first_page("tests/faults/no-label-variables.toml");
    assert!(
        page.contains("Definition core_language : language := {|\n  polymorphic := [Typ; Eff];")
    );
    assert!(page.contains("| Core => core_language"));
}

#[test]
fn an_export_has_each_file_of_the_theory() {
    let (folder, file) = ("crates/coq/theory", export("set"));
    let project = std::fs::read_to_string(format!("{folder}/_CoqProject")).unwrap();
    for name in project.lines().filter(|line| line.ends_with(".v")) {
        let source = std::fs::read_to_string(format!("{folder}/{name}")).unwrap();
        assert!(file.contains(source.lines().next().unwrap()), "{name}");
        assert!(source.lines().all(|line| line.chars().count() <= 100), "{name}");
    }
}

#[test]
fn a_statement_shows_which_labels_it_is_about() {
    let closed =
        "extends = 'scoped-row'\n[scope]\nclosed = true\nlabels = ['Get Int', 'Exc']\nsize = 2";
    let file = piped(closed, "- --format coq").out;
    assert!(file.contains("Theorem removal : Removal. It is about file_language."));
    assert!(file.contains("@Statements.Substitution effects scope_instances_language"));
    assert!(file.contains("all_names := Some [Label_Get; Label_Exc]"));
}

#[test]
fn sublabels_change_preservation() {
    assert!(export("java").contains("equiv m e -> sublabel L M = false ->"));
}

#[test]
fn each_verdict_with_evidence_is_a_theorem_and_the_others_are_comments() {
    assert_eq!(
        theorems(&export("set")),
        [
            "unit : Unit.",
            "associativity : Associativity.",
            "congruence : Congruence.",
            "substitution : Substitution.",
            "nonempty : Nonempty.",
            "preservation : Preservation.",
            "not_removal : ~ Removal.",
            "not_uniqueness : ~ Uniqueness.",
            "core_safe : Safe Core.",
            "lift_unsafe : ~ Safe Lift.",
            "erasure_unsafe : ~ Safe Erasure.",
            "lift_erasure_unsafe : ~ Safe LiftErasure.",
        ]
    );
    let bounded = export("multiset --no-prove --size 3");
    assert!(bounded.contains("(* removal: it holds to size 3, which has no evidence *)"));
    assert!(!bounded.contains(": Removal."));
}

#[test]
fn no_name_or_description_leaves_its_comment() {
    let file = export("tests/coq/hostile-names.toml");
    assert_eq!(file.matches('"').count(), export("set").matches('"').count());
    let comments = file.split("(*").skip(1);
    assert!(comments.into_iter().all(|comment| comment.matches("*)").count() == 1));
    assert!(file.contains("Notation Eff_match := (Apply (Constructor "));
}

#[test]
fn awkward_algebras_lose_no_theorem() {
    for path in files("tests/coq") {
        let ran = eacheck(&format!("{path} --format coq"));
        assert!(!theorems(&ran.out).is_empty() && !ran.err.contains("no theorem"), "{path}");
    }
}

#[test]
fn the_ending_picks_the_format_and_several_algebras_are_modules() {
    let scratch = Scratch::new();
    scratch.eacheck("set multiset --output both.v").exits(0);
    scratch.eacheck("scoped-row --output scoped-row.v").exits(0).says("call it scoped_row.v");
    let file = scratch.read("both.v");
    assert!(file.contains("Module Sets.") && file.contains("End Multisets."));
    assert_eq!(file.matches("Require Import").count(), 1);
}

#[test]
fn a_scope_may_have_no_label_and_concat_may_leave_it() {
    let leaves = "extends = 'scoped-row'\n[scope]\nclosed = true\nlabels = ['Get Int', 'Exc']\nsize = 2
        [algebra]\nconcat = ['concat(<>, b) = b', 'concat(a, <>) = a',
        'concat(<Get T | a>, b) = <Put T | concat(a, b)>', 'concat(<L | a>, b) = <L | concat(a, b)>']";
    let bare = "extends = 'scoped-row'\n[scope]\nlabels = []\nlabel_variables = 0";
    for file in [leaves, bare] {
        let ran = piped(file, "- --format coq");
        assert!(ran.out.contains("End Surface.") && !ran.err.contains("no theorem"), "{}", ran.err);
    }
}
