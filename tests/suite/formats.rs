//! Users' text stays text in every format, and pages hold together.

use crate::support::{eacheck, piped};

const HOSTILE: &str = r#"
name = "=1+1 <script>alert(1)</script> \\input{x} a|b \u001B[31m\u009B & 100% $_^"
description = "<script>\u0007"
extends = "set"
[rules]
idempotent = false
"<script>\\input|\u001B```" = "a ∪ a ~ a"
"#;

fn outputs(format: &str) -> [String; 2] {
    ["check - --verbose", "table -"].map(|command| {
        piped(HOSTILE, &format!("{command} --size 2 --format {format}")).exits(0).out
    })
}

#[test]
fn no_control_character_gets_through() {
    for output in ["text", "json", "markdown", "latex", "csv", "html"].into_iter().flat_map(outputs)
    {
        assert!(!output.contains(|c: char| c.is_control() && c != '\n'), "{output}");
    }
    assert!(!piped("\u{1B}[31m = '\u{7}'", "-").exits(2).err.contains(['\u{1B}', '\u{7}']));
}

#[test]
fn markup_is_escaped() {
    assert!(
        outputs("html")
            .iter()
            .all(|page| !page.contains("<script") && page.contains("&lt;script&gt;"))
    );
    assert!(outputs("latex").iter().all(|text| !text.contains("\\input")
        && text.contains(r"\textbackslash{}input\{x\}")
        && text.contains(r"\& 100\%")));
    assert!(
        outputs("markdown")
            .iter()
            .all(|text| text.contains(r"&lt;script&gt;alert(1)&lt;/script&gt; \\input{x} a\|b"))
    );
    assert!(outputs("markdown")[0].contains("````text"));
    assert!(outputs("csv").iter().all(|text| text.lines().nth(1).unwrap().starts_with("'=1+1")));
}

#[test]
fn a_page_stands_alone_and_each_cell_leads_somewhere() {
    let page = eacheck("table set eff tests/cases/no-left-unit.toml tests/hard/one-sided-clash.toml --size 3 --format html").out;
    let links: Vec<&str> =
        page.split("href=\"").skip(1).map(|rest| rest.split('"').next().unwrap()).collect();
    assert!(links.len() > 40);
    for link in links {
        assert_eq!(
            page.matches(&format!("id=\"{}\"", link.strip_prefix('#').unwrap())).count(),
            1,
            "{link}"
        );
    }
    assert!(["src=", "url(", "http"].iter().all(|link| !page.contains(link)));
    assert!(
        page.contains("<svg")
            && page.contains("~ {Exc} ∪ {Exc}</text>")
            && page.contains("<summary>Trace</summary>")
    );
}

#[test]
fn latex_states_the_algebra_and_then_its_safety_and_its_lemmas() {
    let text = eacheck("erasable-simple-row --format latex").out;
    assert!(text.is_ascii() && !text.contains("eacheck"));
    insta::assert_snapshot!(text);
}

#[test]
fn a_caption_in_latex_has_no_rules_and_no_flags() {
    let text = piped("extends = 'multiset'", "table - --format latex");
    assert!(
        text.out.contains("through a variant that repair found.") && !text.out.contains("!="),
        "{}",
        text.out
    );
}

#[test]
fn the_library_gives_what_the_binary_does() {
    let text = "name = 'Mine'\nextends = 'set'";
    let report = eacheck::check(text).unwrap();
    assert_eq!(
        report.to_string().replace("--algebra algebra", "--algebra -"),
        piped(text, "-").out
    );
    piped(report.to_json(), "verify -").exits(0);
    assert!(eacheck::check("extends = 1").unwrap_err().to_string().contains("expected a string"));
}
