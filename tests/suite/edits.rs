//! What `repair`, `--bless` and `new --from` write loads again, and means what was intended.

use crate::support::{Scratch, piped};

/// Additions to `multiset`, in each of which `idem` makes lifts unsafe.
pub const LAYOUTS: [&str; 10] = [
    "rules = {\n  other = 'a ⊔ b ~ b ⊔ a', # one\n  idem = '{L} ⊔ {L} ~ {L}'\n}\n",
    "rules = { # one\n  idem = 'a ⊔ a ~ a', # two\n  # three\n  other = 'a ~ a', # four\n} # five\n",
    "rules = {\n  other = 'a ~ a' # one\n  , idem = 'a ⊔ a ~ a' # two\n}\nexpect = {}",
    "rules = { # one\n  idem = 'a ⊔ a ~ a' }\nexpect = {\n  lift = 'unsafe' # two\n}\n",
    "rules = { other = 'a ~ a', # one\n idem = 'a ⊔ a ~ a', }\nexpect = { # two\n}\n",
    "rules = { idem = 'a ⊔ a ~ a', other = 'a ~ a' } # one\nexpect = { lift = 'unsafe' }\n",
    "# one\nrules.idem = 'a ⊔ a ~ a' # two\nexpect.lift = 'unsafe'\nrules.other = 'a ~ a' # three\n",
    "Rules . 'idem' = 'a ⊔ a ~ a' # one\n[scope] # two\nsize = 3",
    "[rules] # one\nother = 'a ~ a'\n  # two\n  idem = '''\na ⊔ a ~ a''' # three",
    "[expect]\nlift = 'unsafe' # one\n[rules]\n# two\n\"idem\" = 'a ⊔ a ~ a'\n# three\n",
];

fn utf16(text: &str) -> Vec<u8> {
    format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect()
}

fn from_utf16(bytes: &[u8]) -> String {
    let units: Vec<_> =
        bytes.chunks(2).map(|pair| u16::from_be_bytes([pair[0], pair[1]])).collect();
    String::from_utf16(&units).unwrap()
}

#[test]
fn every_layout_is_repaired_and_blessed_with_its_comments() {
    for layout in LAYOUTS {
        let text = format!("extends = 'multiset'\n{layout}").replace('\n', "\r\n");
        let scratch = Scratch::new().with("a.toml", utf16(&text));
        scratch.eacheck("repair a.toml --for lift --size 3 --output a.toml").exits(0);
        scratch.eacheck("test a.toml --size 3 --bless").exits(0).says("blessed");
        scratch.eacheck("test a.toml --size 3").exits(0);
        scratch.eacheck("a.toml --size 3 --require lift").exits(0);
        let after = from_utf16(&std::fs::read(scratch.path("a.toml")).unwrap());
        assert_eq!(after.matches('#').count(), text.matches('#').count(), "{after}");
        assert_eq!(after.matches("\r\n").count(), after.matches('\n').count(), "{after}");
    }
}

#[test]
fn an_inline_table_keeps_its_shape() {
    let scratch = Scratch::new().with("a.toml", format!("extends = 'multiset'\n{}", LAYOUTS[0]));
    scratch.eacheck("repair a.toml --for lift --output a.toml").exits(0);
    assert_eq!(
        scratch.read("a.toml"),
        "extends = 'multiset'\nrules = {\n  other = 'a ⊔ b ~ b ⊔ a' # one\n}\n"
    );
}

#[test]
fn what_would_mean_something_else_at_its_destination_is_not_written() {
    let scratch = Scratch::new()
        .with("a.toml", "extends = 'set'")
        .with("out/set", "extends = 'erasable-set'")
        .with("out/a.toml", "old");
    scratch.eacheck("repair a.toml --for lift -o out/a.toml").exits(2).says("was not written");
    assert_eq!(scratch.read("out/a.toml"), "old");
    scratch.eacheck("new out/b.toml --from scala").exits(2).says("not have the intended rules");
    scratch.eacheck("new set --from scala").exits(2).says("cycle");
    assert!(!scratch.path("out/b.toml").exists() && !scratch.path("set").exists());
}

#[test]
fn bless_does_not_take_a_file_past_the_limit() {
    let text = format!("extends = 'set'\n#{}\n", "-".repeat((1 << 20) - 30));
    let scratch = Scratch::new().with("a.toml", &text);
    scratch.eacheck("test a.toml --bless").exits(2).says("was not written").says("1 MiB");
    assert!(scratch.read("a.toml") == text);
}

#[test]
fn a_path_is_taken_as_it_was_saved() {
    for folder in ["cafe\u{301}", "no\u{A0}break", "zero\u{200B}width", "\u{2126}"] {
        let links = format!("erasable = '{folder}/v.toml'\nextends = \"{folder}/p.toml\"");
        let scratch = Scratch::new()
            .with(&format!("{folder}/p.toml"), "extends = 'multiset'")
            .with(&format!("{folder}/v.toml"), "extends = 'erasable-multiset'")
            .with("a.toml", format!("# e\u{301}\u{200B} \"'\r\n{links}"))
            .with("out/.keep", "");
        scratch.eacheck("table a.toml --size 3").exits(0);
        scratch.eacheck("test a.toml --size 3 --bless").exits(0);
        scratch.eacheck("repair a.toml --for erasure --size 3 -o out/a.toml").exits(0);
        assert_eq!(scratch.read("out/a.toml").matches(&format!("../{folder}/")).count(), 2);
        scratch.eacheck("table out/a.toml --size 3").exits(0);
    }
}

#[test]
fn an_accent_is_found_whether_it_is_composed_or_not() {
    for (written, on_disk) in [("é", "e\u{301}"), ("e\u{301}", "é")] {
        let scratch = Scratch::new().with(on_disk, "extends = 'set'");
        scratch.with("a.toml", format!("extends = '{written}'")).eacheck("a.toml").exits(0);
    }
}

#[test]
fn repair_removes_only_a_stale_variant() {
    let scratch = Scratch::new();
    scratch.eacheck("repair set --for lift -o a.toml").exits(0).says("Removed `erasable`");
    assert!(!scratch.read("a.toml").contains("erasable"));
    scratch.eacheck("table a.toml").exits(0);
    scratch.eacheck("repair set --for erasure -o b.toml").exits(0);
    assert!(scratch.read("b.toml").contains("erasable = \"erasable-set\""));
}

#[test]
fn a_variant_that_extends_the_repaired_file_is_judged_as_it_will_be() {
    let text = "# Mine.\nerasable = 'v.toml' # Why.\nextends = 'set'\n";
    for (variant, stays) in [("", true), ("[rules]\nidempotent = false", false)] {
        let variant = format!("extends = 'a.toml'\n{variant}");
        let scratch = Scratch::new().with("a.toml", text).with("v.toml", variant);
        scratch.eacheck("repair a.toml --for lift --size 3 -o a.toml").exits(0);
        let after = scratch.read("a.toml");
        assert_eq!((after.contains("v.toml"), after.matches('#').count()), (stays, 2), "{after}");
    }
}

#[test]
fn table_does_not_warn_of_the_scope_of_a_variant() {
    let variant = "extends = 'erasable-set'\n[scope]\nlabels = ['Exc']\nclosed = true";
    piped(variant, "- --size 2").says("warning");
    let algebra = "extends = 'set'\nerasable = 'v.toml'";
    let scratch = Scratch::new().with("a.toml", algebra).with("v.toml", variant);
    assert_eq!(scratch.eacheck("table a.toml --size 3").exits(0).err, "");
}
