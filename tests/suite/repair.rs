//! `eacheck repair`

use crate::support::{Scratch, eacheck, piped, read, verdict};

/// A folder with the best repair as `mended.toml`, which meets its own expectations.
fn mended(path: &str, setting: &str) -> Scratch {
    let scratch = Scratch::new();
    eacheck(&format!(
        "repair {path} --for {setting} --output '{}'",
        scratch.path("mended.toml").display()
    ))
    .exits(0);
    scratch.eacheck("test mended.toml").exits(0);
    scratch.eacheck(&format!("mended.toml --require {setting}")).exits(0);
    scratch
}

#[test]
fn it_finds_the_papers_own_answers() {
    for (name, setting, answer) in [
        ("set", "lift", "multiset"),
        ("scoped-row", "erasure", "erasable-scoped-row"),
        ("multiset", "erasure", "erasable-multiset"),
    ] {
        let repaired = mended(&format!("algebras/{name}.toml"), setting);
        assert_eq!(
            repaired.eacheck("mended.toml --format json").report()["classes"],
            eacheck(&format!("{answer} --format json")).report()["classes"]
        );
        // A variant that the file names may be none of the mended algebra, so only its own cell counts.
        let row = repaired.eacheck("table mended.toml --format json").json()["rows"][0].take();
        assert_eq!(row[setting], true);
    }
}

#[test]
fn it_keeps_what_is_not_to_blame() {
    mended("simple-row", "lift-erasure")
        .eacheck("ask mended.toml '<Exc | <Choice | <>>> ~ <Choice | <Exc | <>>>'")
        .exits(0);
    mended("tests/cases/covering-label.toml", "core")
        .eacheck("ask mended.toml '{Exc} ∪ {Choice} ~ {Choice} ∪ {Exc}'")
        .exits(0);
}

#[test]
fn it_restores_a_missing_law() {
    assert!(
        mended("tests/cases/no-left-unit.toml", "core")
            .read("mended.toml")
            .contains("\"{} ∪ a ~ a\"")
    );
}

#[test]
fn repairs_are_shown_as_diffs() {
    insta::assert_snapshot!(eacheck("repair multiset --for erasure").exits(0).out);
}

#[test]
fn comments_stay_and_an_inherited_rule_is_dropped_by_name() {
    let own = read("algebras/set.toml")
        .replace("idempotent  = \"a ∪ a ~ a\"", "# Above.\nidempotent = \"a ∪ a ~ a\" # Beside.");
    let scratch = Scratch::new()
        .with("own.toml", own)
        .with("heir.toml", "# Mine.\nextends = 'own.toml'\n")
        .with("out/.keep", "");
    scratch.eacheck("repair heir.toml --for lift --output out/heir.toml").exits(0);
    assert_eq!(
        scratch.read("out/heir.toml"),
        "# Mine.\nextends = \"../own.toml\"\n\n[rules]\nidempotent = false\n"
    );
    scratch.eacheck("repair own.toml --for lift --output own.toml").exits(0);
    assert!(scratch.read("own.toml").contains("# Above.\n# Beside.\n"));
    assert_eq!(verdict(&scratch.eacheck("own.toml --format json").report(), "lift"), "safe");
}

#[test]
fn nothing_to_do_and_nothing_found_get_plain_answers() {
    eacheck("repair multiset --for lift").exits(0).says("already safe");
    let cases = "extends = 'scoped-row'\n[algebra]\nconcat = ['concat(<>, b) = b']";
    piped(cases, "repair - --for core").exits(1).says("no repair was found");
    eacheck("repair eff --for erasure").exits(3).says("does not apply");
}
