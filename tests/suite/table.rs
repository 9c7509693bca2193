//! `eacheck table`

use crate::support::{Ran, Scratch, eacheck, read};
use serde_json::{Value, json};

fn cells(ran: &Ran) -> Value {
    let rows = ran.json()["rows"].as_array().unwrap().clone();
    rows.iter().map(|row| json!([row["lift"], row["erasure"], row["multiple_variables"]])).collect()
}

fn table_2() -> Value {
    json!([[false, true, true], [true, true, true], [false, true, false], [true, true, false]])
}

#[test]
fn with_no_path_it_is_the_papers_table_2() {
    assert_eq!(cells(&Scratch::new().eacheck("table --format json").exits(0)), table_2());
    let [text, bounded, csv] = ["", "--no-prove --size 3", "--format csv"]
        .map(|flags| eacheck(&format!("table {flags}")).out);
    insta::assert_snapshot!([text, bounded, csv].join("\n"));
}

#[test]
fn repair_finds_the_variants_that_no_link_names() {
    let unlinked = |name: &str| read(&format!("algebras/{name}.toml")).replace("erasable = ", "# ");
    let names = ["set", "multiset", "simple-row", "scoped-row"];
    let scratch =
        names.iter().fold(Scratch::new(), |scratch, name| scratch.with(name, unlinked(name)));
    assert_eq!(
        cells(
            &scratch
                .eacheck(&format!("table {} --format json", names.join(" ")))
                .exits(0)
                .says("repair found")
        ),
        table_2()
    );
}

#[test]
fn a_link_to_something_that_is_no_variant_earns_no_tick() {
    let links = [
        ("multiset", "erasable-scoped-row", "it has other constructors"),
        (
            "scoped-row",
            "erasable-simple-row",
            "<Exc | <Exc | <>>> ~ <Exc | <>> holds only in the variant",
        ),
        ("scoped-row", "effectful", "holds only in the original"),
        ("scoped-row", "scoped-row", "is not safe under erasure either"),
    ];
    for (base, link, why) in links {
        let ran = Scratch::new()
            .with("a.toml", format!("extends = '{base}'\nerasable = '{link}'"))
            .eacheck("table a.toml --format json");
        assert_eq!(cells(&ran.exits(3).says(why))[0][1], Value::Null);
    }
}

#[test]
fn an_unknown_cell_is_null_and_exit_3() {
    assert_eq!(cells(&eacheck("table eff --format json").exits(3)), json!([[false, null, false]]));
}

#[test]
fn two_variables_that_collapse_are_not_multiple() {
    let scratch = Scratch::new().with(
        "a.toml",
        "extends = 'multiset'\n[rules]\nmerge = 'a ⊔ b ~ a if variable(a) and variable(b)'",
    );
    assert_eq!(cells(&scratch.eacheck("table a.toml --size 2 --format json"))[0][2], false);
}

/// The erasure cell of `algebra`, which may name `variant.toml`.
fn erasure(algebra: &str, variant: &str, remark: &str) -> Value {
    let scratch = Scratch::new().with("a.toml", algebra).with("variant.toml", variant);
    cells(&scratch.eacheck("table a.toml --format json").says(remark))[0][1].take()
}

#[test]
fn a_variant_is_checked_over_the_scope_of_the_original() {
    let algebra = "extends = 'erasable-scoped-row'\nerasable = 'variant.toml'
        [rules]\ncells = '<Cell S | <Cell T | r>> ~ <Cell T | <Cell S | r>>'
        [scope]\nlabels = ['Exc', 'Choice', 'Cell Int', 'Cell Bool']";
    let variant = "extends = 'a.toml'\n[scope]\nlabels = ['Exc', 'Writer Int', 'Writer Bool']";
    assert_eq!(erasure(algebra, variant, "not safe under erasure either"), Value::Null);
    let variant = "extends = 'erasable-scoped-row'\n[scope]\nlabels = ['Exc']";
    assert_eq!(erasure(algebra, variant, ""), true);
}

#[test]
fn a_variant_is_compared_on_all_labels_that_the_rules_tell_apart() {
    let differences = [
        "deep = '<k S | <l T | <m U | r>>> ~ <k S | <m U | <l T | r>>> if k != l and l != m and k != m'",
        "named = '<Yield | <Exc | r>> ~ <Exc | <Yield | r>>'",
        "there = '<Exc | <Choice | r>> ~ <Via Int | r>'\nback = '<Via Int | r> ~ <Choice | <Exc | r>>'",
    ];
    for rules in differences {
        let algebra = format!(
            "extends = 'scoped-row'\nerasable = 'variant.toml'
            [rules]\nswap = '<l S | <l T | r>> ~ <l T | <l S | r>>'\n{rules}"
        );
        assert_eq!(erasure(&algebra, "extends = 'effectful'", "only in the original"), Value::Null);
    }
}

#[test]
fn a_search_that_finds_no_variant_earns_no_cross() {
    let algebra = "extends = 'set'\n[constructors]\ntop = 'Eff'\n[rules]\nabsorb = 'a ∪ top ~ top'";
    assert_eq!(erasure(algebra, "", "no variant is named"), Value::Null);
}

#[test]
fn a_program_that_is_stuck_on_plain_labels_earns_a_cross() {
    assert_eq!(erasure("extends = 'unchecked-exception'", "", "in every variant"), false);
}

#[test]
fn an_uncertified_setting_earns_no_cross() {
    let ran = eacheck("table tests/cases/no-left-unit.toml --size 3 --format json");
    assert_eq!(cells(&ran.exits(3).says("uncertified"))[0][0], Value::Null);
}
