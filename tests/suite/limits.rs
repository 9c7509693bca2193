//! Limits on input and on a run, and outputs that cannot be written.

use crate::support::{Scratch, eacheck, piped, verdict};
use itertools::Itertools;

fn set_with(table: &str, entries: impl Iterator<Item = String>) -> String {
    format!("extends = 'set'\n[{table}]\n{}", entries.collect_vec().join("\n"))
}

#[test]
fn each_limit_on_an_algebra_is_named() {
    let labels = |count| {
        format!("labels = {:?}", (0..count).map(|number| format!("Label{number}")).collect_vec())
    };
    let nested = format!("deep = '{}a{} ~ a'", "(".repeat(201), ")".repeat(201));
    let chained = format!("long = '{} ~ a'", ["a"; 300].join(" ∪ "));
    let wide = "wide = '{A} ∪ {B} ∪ {C} ∪ {D} ∪ {E} ∪ {F} ∪ {G} ∪ {H} ∪ {I} ∪ {J} ~ {}'";
    let cases = [
        ("#".repeat((1 << 20) + 1), "limit of 1 MiB"),
        (
            set_with("constructors", (0..62).map(|number| format!("constant{number} = 'Eff'"))),
            "limit of 64 constructors",
        ),
        (
            set_with("rules", (0..997).map(|number| format!("rule{number} = 'a ~ a'"))),
            "limit of 1000 rules",
        ),
        (set_with("scope", [labels(33)].into_iter()), "limit of 32 labels"),
        (set_with("scope", ["size = 65".into()].into_iter()), "limit of 64"),
        (set_with("rules", [nested].into_iter()), "limit of 200"),
        (set_with("rules", [chained].into_iter()), "limit of 200"),
        (set_with("rules", [wide.into()].into_iter()), "limit of 1,000,000 instances"),
    ];
    cases.iter().for_each(|(text, limit)| _ = piped(text, "-").exits(2).says(limit));
    eacheck("set --size 65").exits(2).says("limit of 64");
}

#[test]
fn a_program_may_nest_a_thousand_deep() {
    let nested = |depth| format!("{}1{}", "(".repeat(depth), ")".repeat(depth));
    assert_eq!(piped(nested(1_000), "run - -a set").out, "1\n");
    for text in [
        nested(1_001),
        nested(300_000),
        vec!["1"; 5_000].join(" + "),
        "let x = 1 in ".repeat(2_000) + "x",
    ] {
        piped(text, "run - -a set").exits(2).says("limit of 1,000");
    }
}

#[test]
fn a_stopped_run_reports_the_size_it_finished_and_what_it_found() {
    let report =
        eacheck("erasable-set --size 30 --max-memory 100MiB --format json").exits(0).report();
    assert!((5..30).contains(&report["size_reached"].as_u64().unwrap()));
    assert_eq!(
        ["nonempty", "removal", "core", "lift"].map(|subject| verdict(&report, subject)),
        ["proved", "violated", "safe", "unsafe"]
    );
    eacheck("erasable-set --timeout 0").exits(3).says("The time limit was reached");
}

#[test]
fn an_output_that_cannot_be_written_is_an_error() {
    Scratch::new().eacheck("set --output missing/report.txt").exits(2).says("cannot write");
    if std::path::Path::new("/dev/full").exists() {
        eacheck("set --output /dev/full").exits(2).says("cannot write");
    }
}

#[test]
fn a_closed_pipe_is_no_error() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = std::process::Command::new(env!("CARGO_BIN_EXE_eacheck"))
        .arg("set")
        .stdout(writer)
        .output()
        .unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &[][..]));
}
