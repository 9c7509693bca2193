//! Files as people save them, and notations as people choose them.

use crate::support::{Scratch, eacheck, piped, read, verdict};
use serde_json::Value;

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{FEFF}{text}").encode_utf16().flat_map(bytes).collect()
}

fn as_saved(text: &str) -> Vec<Vec<u8>> {
    let texts = [
        format!("\u{FEFF}{text}"),
        text.replace('\n', "\r\n"),
        text.replace(' ', "\u{A0}"),
        text.replace('é', "e\u{301}"),
    ];
    texts
        .map(Vec::from)
        .into_iter()
        .chain([utf16(text, u16::to_le_bytes), utf16(text, u16::to_be_bytes)])
        .collect()
}

/// The class counts and all verdicts.
fn essence(text: impl AsRef<[u8]>) -> (Value, Vec<String>) {
    let report = piped(text, "- --size 3 --format json").exits(0).report();
    let subjects = [
        "unit",
        "associativity",
        "congruence",
        "substitution",
        "nonempty",
        "preservation",
        "removal",
        "uniqueness",
        "lift",
        "erasure",
    ];
    (report["classes"].clone(), subjects.map(|subject| verdict(&report, subject).to_owned()).into())
}

#[test]
fn encodings_and_line_ends_change_nothing() {
    let text = read("algebras/erasable-set.toml")
        + "[scope]\nlabels = ['Échec', 'Durée', 'Writer Int', 'Writer Bool']\n";
    let expected = piped(&text, "- --size 2").exits(0);
    as_saved(&text).iter().for_each(|bytes| assert_eq!(piped(bytes, "- --size 2"), expected));
    for bytes in as_saved(&read("examples/programs/choice.ea").replace("decide", "décide")) {
        assert_eq!(piped(bytes, "run - --algebra set").out, "20\n");
    }
}

#[test]
fn a_legacy_code_page_is_named() {
    piped(b"name = 'caf\xE9'", "-").exits(2).says("-:1:12").says("save the file as UTF-8");
}

#[test]
fn symbols_from_a_paper_and_other_spellings_change_nothing() {
    let text = read("algebras/erasable-set.toml");
    let changes = [
        ("~", "∼"),
        ("!=", "≠"),
        ("->", "→"),
        ("Eff, Eff", "eff × EFF"),
        ("{} ∪ a ∼ a", "{}∪ε₁ ∼ ε1"),
        ("[rules]", "[Rules]"),
        ("lift-erasure", "Lift_Erasure"),
        ("\"safe\"", "\"SAFE\""),
        ("single", "Single"),
    ];
    let changed = changes.iter().fold(text.clone(), |text, (from, to)| text.replace(from, to));
    assert_eq!(essence(&changed), essence(&text));
    piped(changed, "test -").exits(0);
    assert_eq!(piped("(∀a. fun (x₁ : a) → x1) @Bool (2 × 3 ≠ 7)", "run - -a set").out, "true\n");
}

#[test]
fn notation_and_the_order_and_direction_of_rules_change_nothing() {
    let notations = [
        ("none", "one(_)", "both", "both(A, B)"),
        ("0", "_!", "_ _", "(A B)"),
        ("∅", "⟨_⟩", "_ , _", "(A , B)"),
        ("()", "#_", "[_; _]", "[A; B]"),
        ("pure", "~_", "_ and _", "(A and B)"),
        ("<>", "<_>", "_ <+> _", "(A <+> B)"),
    ];
    let expected = essence(read("algebras/multiset.toml"));
    for (empty, single, concat, form) in notations {
        let join = |a: &str, b: &str| form.replace('A', a).replace('B', b);
        let rules = [
            (join("x", &join("y", "z")), join(&join("x", "y"), "z")),
            (join("y", "x"), join("x", "y")),
            ("x".into(), join(empty, "x")),
        ];
        let rules: String = rules
            .iter()
            .enumerate()
            .map(|(number, (left, right))| format!("r{number} = '{left} ~ {right}'\n"))
            .collect();
        let text = format!(
            "[constructors]\n'{concat}' = 'Eff, Eff -> Eff'\n'{single}' = 'Lab -> Eff'\n'{empty}' = 'Eff'\n\
             [algebra]\nempty = '{empty}'\nsingle = '{single}'\nconcat = '{concat}'\n[rules]\n{rules}"
        );
        assert_eq!(essence(&text), expected, "{text}");
    }
}

#[test]
fn the_order_of_cases_that_agree_changes_nothing() {
    let cases =
        r#"["concat(a, <>) = a", "concat(<L | a>, b) = <L | concat(a, b)>", "concat(<>, b) = b"]"#;
    assert_eq!(
        essence(format!("extends = 'simple-row'\n[algebra]\nconcat = {cases}")),
        essence("extends = 'simple-row'")
    );
}

#[test]
fn extends_replaces_and_drops_rules() {
    assert_eq!(
        essence("extends = 'set'\n[rules]\nidempotent = false"),
        essence("extends = 'multiset'")
    );
    let replaced =
        "extends = 'scoped-row'\n[rules]\nswap = '<l S | <m T | r>> ~ <m T | <l S | r>> if l != m'";
    assert_eq!(essence(replaced), essence("extends = 'erasable-scoped-row'"));
}

#[test]
fn new_writes_a_file_that_checks_and_never_overwrites() {
    let scratch = Scratch::new();
    for (file, from) in
        [("plain.toml", ""), ("set.toml", "--from set"), ("koka.toml", "--from koka")]
    {
        scratch.eacheck(&format!("new {file} {from}")).exits(0);
        assert!(scratch.read(file).starts_with('#'));
        scratch.eacheck(&format!("test {file}")).exits(0);
    }
    scratch.eacheck("table set.toml").exits(0);
    let before = scratch.read("set.toml");
    scratch.eacheck("new set.toml").exits(2).says("already exists");
    scratch.eacheck("set.toml --output set.toml").exits(2).says("would overwrite");
    assert_eq!(scratch.read("set.toml"), before);
}

#[test]
fn the_command_explains_itself() {
    insta::assert_snapshot!("list", eacheck("list").exits(0).out);
    insta::assert_snapshot!("help", eacheck("--help").exits(0).out);
    eacheck("completions bash").exits(0).says("--save-programs");
}
