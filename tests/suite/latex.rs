//! Symbols and names in LaTeX.

use crate::support::{Ran, piped};

fn named(name: &str, command: &str) -> Ran {
    let text = format!("name = '{name}'\nextends = 'erasable-set'");
    piped(text, &format!("{command} - --size 2 --format latex")).exits(0)
}

#[test]
fn everyday_symbols_and_names_need_no_package() {
    let ran = named("ε₁ ⟦ϕ⟧ ⋈ Erdős Wałęsa Nguyễn x̄ ρ̄ ⊄ 𝒫 a---b", "check");
    assert!(ran.out.is_ascii() && !ran.out.contains("U+") && !ran.out.contains("amssymb"));
    assert_eq!(ran.err, "");
    let commands = [r"\textsubscript{1}", r"[\![", r"\phi", r"\bowtie", r"Erd\H{o}s", "a-{}-{}-b"];
    commands.iter().fold(ran, |ran, command| ran.says(command));
}

#[test]
fn a_fragment_names_amssymb_if_it_needs_it() {
    for (name, command) in [("ℕ", "check"), ("⊸", "table")] {
        assert!(named(name, command).out.starts_with("% Needs the amssymb package.\n"));
    }
    assert!(!named(r"\mathbb{N} \multimap", "check").out.contains("amssymb"));
}

#[test]
fn what_remains_earns_a_warning() {
    for command in ["check", "table"] {
        let ran = named("Ж Ж", command).says("[U+0416]");
        assert_eq!(ran.err.matches("Ж (U+0416)").count(), 1, "{}", ran.err);
    }
    assert_eq!(named(r"[U+0416] \mbox{[U+0416]}", "check").err, "");
}
