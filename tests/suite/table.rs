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
        assert_eq!(cells(&ran.exits(0).says(why))[0][1], false);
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
