//! `eacheck test`

use crate::support::{Scratch, piped, read};

#[test]
fn a_surprise_comes_with_its_counterexample() {
    let text =
        read("algebras/multiset.toml").replace("[expect]", "idempotent = 'a ⊔ a ~ a'\n[expect]");
    insta::assert_snapshot!(
        Scratch::new().with("a.toml", text).eacheck("test a.toml multiset").exits(1).out
    );
}

#[test]
fn a_violation_that_went_away_is_a_surprise_too() {
    piped(read("algebras/set.toml").replace("idempotent", "#"), "test -")
        .exits(1)
        .says("removal: expected violated, but it is proved");
}

#[test]
fn proved_satisfies_holds_and_not_the_reverse() {
    piped("extends = 'set'\n[expect]\nnonempty = 'holds'", "test -").exits(0);
    piped("extends = 'set'\n[expect]\nnonempty = 'proved'", "test - --no-prove").exits(1);
}

#[test]
fn testing_nothing_is_no_pass() {
    piped("extends = 'set'", "test -").exits(1).says("no expectations");
    Scratch::new()
        .with("empty/notes.txt", "")
        .eacheck("test empty")
        .exits(2)
        .says("has no .toml file");
}

#[test]
fn bless_keeps_comments_layout_and_line_ends() {
    let before = "\u{FEFF}# Mine.\r\nextends  =  'set'\u{A0}# Why.\r\n\r\n[Expect] # Pinned.\r\n# Surely.\r\nLIFT          = 'safe' # Not so.\r\n\r\n[scope]\r\nsize = 2\r\n";
    let scratch = Scratch::new().with("a.toml", before);
    scratch.eacheck("test a.toml --bless").exits(0).says("blessed");
    let after = scratch.read("a.toml");
    let kept: Vec<&str> =
        after.split_inclusive('\n').filter(|line| before.contains(line)).collect();
    assert_eq!(kept.concat(), before.replace("LIFT          = 'safe' # Not so.\r\n", ""));
    assert!(
        after.contains("LIFT          = \"unsafe\" # Not so.\r\n")
            && after.contains("removal       = \"violated\"\r\n"),
        "{after}"
    );
    scratch.eacheck("test a.toml --bless").exits(0).says("... ok");
    assert_eq!(scratch.read("a.toml"), after);
}

#[test]
fn bless_records_nothing_from_a_stopped_run() {
    let text = "extends = 'set'\n[expect]\ncore = 'safe'\n";
    let scratch = Scratch::new().with("a.toml", text);
    scratch.eacheck("test a.toml --bless --timeout 0").exits(3);
    assert_eq!(scratch.read("a.toml"), text);
}
