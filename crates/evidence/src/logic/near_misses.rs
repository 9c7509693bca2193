//! The kernel accepts a small proof by each of its rules, and refuses those that are almost it.

use super::{Axiom, Proof, World, statements};
use crate::near_misses::near;
use crate::{Labels, Refusal};
use eacheck_algebra::toy::{rows, rows_in, unions};
use eacheck_algebra::{Algebra, Condition, Kind, Law, Property};
use serde_json::{Value, json};

const LABELS: &str = "'A', 'B'";
const SWAP: &str = "swap = '<L | <M | r>> ~ <M | <L | r>> if L != M'";
const NONEMPTY: Property = Property::Condition(Condition::Nonempty);
const OPEN: &str = "without a contradiction";
const FORBIDDEN: &str = "a clause that it may not";

fn claim(algebra: &Algebra, property: Property, place: usize) -> Value {
    json!(statements::claims(algebra, property)[place])
}

fn lemma(claim: Value, steps: Value) -> Value {
    json!({ "about": "", "claim": claim, "arguments": [{ "steps": [steps] }] })
}

/// Checks whatever lemmas a proof has.
fn lemmas(algebra: &Algebra) -> impl Fn(&Proof) -> Result<(), Refusal> {
    |proof| proof.check(algebra, &[])
}

fn proves(algebra: &Algebra, property: Property) -> impl Fn(&Proof) -> Result<(), Refusal> {
    move |proof| proof.check(algebra, &statements::claims(algebra, property))
}

/// `nonempty` for rows, by a model that says whether a row has a cell.
fn by_cells(algebra: &Algebra, rules: Value) -> Value {
    let table = |states: &[u32]| json!({ "otherwise": { "states": states } });
    let same = json!({ "by": { "axiom": { "same-state": 0 } }, "with": { "x": "`<_ | _>`(L, a)", "y": "`<>`" } });
    json!({
        "models": [{
            "elements": ["none", "some"], "parameters": [], "premises": [], "rules": rules,
            "tables": { "<>": table(&[0]), "<_ | _>": table(&[1, 1]) }, "variables": table(&[0]),
        }],
        "lemmas": [lemma(claim(algebra, NONEMPTY, 0), json!([
            { "when": [{ "equal": ["state`0`(a)", "element`0`"] }, true], "then": [same] },
            { "by": { "axiom": { "states": 0 } }, "with": { "x": "a" } },
            same,
        ]))],
    })
}

#[test]
fn a_model_keeps_two_effects_apart() {
    let algebra = rows(SWAP, LABELS);
    let (cell, steps) = ("/models/0/tables/<_ | _>", "/lemmas/0/arguments/0/steps/0");
    let asking = |argument: &str| {
        let entry = json!({ "otherwise": { "states": [1, 1] } });
        json!({ "when": [[{ "equal": [argument, "`<>`"] }, entry]], "otherwise": entry["otherwise"] })
    };
    let circular = json!({ "swap": [{ "by": { "axiom": { "same-state": 0 } } }] });
    near(
        by_cells(&algebra, json!({})),
        proves(&algebra, NONEMPTY),
        &[
            (&format!("{cell}/otherwise/states"), json!([0, 1]), OPEN),
            (&format!("{cell}/otherwise/states"), json!([1]), "not full"),
            (&format!("{cell}/otherwise/states"), json!([1, 2]), "not full"),
            (cell, asking("argument.1"), "not there to be used"),
            (cell, asking("L"), "not there to be used"),
            ("/models/0/rules", circular, "taken to keep the rules"),
            ("/models/0/parameters", json!(["x"]), "cannot have"),
            (&format!("{steps}/0/then"), json!([]), OPEN),
            (&format!("{steps}/1/with/x"), json!("_"), FORBIDDEN),
            (&format!("{steps}/1/with/x"), json!("b"), "premises are open"),
            ("/lemmas/0/claim", claim(&algebra, Property::Law(Law::Unit), 0), "no lemma says"),
        ],
    );
}

#[test]
fn a_proof_for_the_scope_is_none_for_any_labels() {
    let algebra = rows("drop = '<Net | r> ~ r'", LABELS);
    let unlisted =
        json!({ "by": { "axiom": "listed" }, "with": { "x": "label(name`Net`, arguments())" } });
    let [honest, silent] = [json!({ "drop": [unlisted] }), json!({})]
        .map(|rules| serde_json::from_value::<Proof>(by_cells(&algebra, rules)).unwrap());
    let checked = |proof, labels: Labels| {
        proves(&labels.algebra_for(&algebra, None), NONEMPTY)(proof).map_err(|refusal| refusal.0)
    };
    assert_eq!(checked(&honest, Labels::Scope), Ok(()));
    assert!(checked(&honest, Labels::Any).unwrap_err().contains(FORBIDDEN));
    assert!(checked(&silent, Labels::Any).unwrap_err().contains("breaks rule drop"));
}

#[test]
fn only_a_claim_for_an_open_scope_may_list_the_variables() {
    let is_usable = |scope: &str, labels: Labels| {
        let algebra = rows_in("", scope);
        let claimed = labels.with_listed_variables(&algebra, &algebra.universe());
        Axiom::ListedVariable(Kind::Lab).clause(&World::new(&claimed, &[])).is_some()
    };
    assert!(is_usable("", Labels::Scope));
    assert!(!is_usable("", Labels::Any));
    assert!(!is_usable("closed = true", Labels::Scope));
}

#[test]
fn a_calculation_holds_where_its_guards_do() {
    let [from, to] = ["`<_ | _>`(L, `<_ | _>`(M, a))", "`<_ | _>`(M, a)"];
    let clause = json!([
        [{ "is": ["Eff", from] }, false],
        [{ "equal": ["L", "M"] }, true],
        [{ "equivalent": [from, to] }, true],
    ]);
    let with = json!({ "rule.L": "L", "rule.M": "M", "rule.r": "a" });
    near(
        json!({
            "calculations": [{ "about": "", "from": from, "steps": [{ "rule": "drop", "with": with, "to": to }] }],
            "lemmas": [lemma(json!({ "clauses": [clause] }), json!([{ "by": { "calculation": 0 } }]))],
        }),
        lemmas(&rows("drop = '<L | <M | r>> ~ <M | r> if L != M'", LABELS)),
        &[
            ("/lemmas/0/claim/clauses/0/1/0/equal/1", json!("N"), OPEN),
            ("/lemmas/0/claim/clauses/0/0/0/is/1", json!("a"), "premises are open"),
            ("/lemmas/0/claim/clauses/0/2/0/equivalent/1", json!("_"), "has a gap"),
            ("/lemmas/0/arguments/0/steps/0/0/by", json!({ "lemma": 0 }), FORBIDDEN),
            ("/lemmas/0/arguments/0/steps", json!([]), "needs its steps"),
            ("/lemmas/0/arguments", json!([]), "one argument"),
            ("/calculations/0/steps/0/rule", json!("merge"), "there is no rule"),
            ("/calculations/0/steps/0/to", json!("a"), "no step of that kind"),
            ("/calculations/0/steps/0/with/rule.r", json!("b"), "no step of that kind"),
        ],
    );
}

#[test]
fn an_induction_is_on_smaller_effects() {
    let defined =
        json!([[{ "is": ["Eff", "a"] }, false], [{ "is": ["Eff", "concat(a, `<>`)"] }, true]]);
    let steps = json!([
        { "when": [{ "equal": ["a", "`<>`"] }, true], "then": [] },
        { "by": { "axiom": { "roots": "Eff" } }, "with": { "x": "a" } },
        { "by": { "induction": 0 }, "with": { "a": "part`1`(a)" } },
    ]);
    let arguments = json!([{ "on": ["a"], "steps": [steps] }]);
    let proof = json!({ "lemmas": [{ "about": "", "claim": { "clauses": [defined] }, "arguments": arguments }] });
    let smaller = "/lemmas/0/arguments/0/steps/0/2/with/a";
    let algebra = rows("", LABELS);
    near(
        proof.clone(),
        lemmas(&algebra),
        &[
            (smaller, json!("a"), FORBIDDEN),
            (smaller, json!("`<_ | _>`(L, a)"), FORBIDDEN),
            ("/lemmas/0/arguments/0/on", json!([]), FORBIDDEN),
        ],
    );
    // `ρ ⊙ <>` is undefined, so with effect variables the same steps leave a case out.
    let algebra = eacheck_algebra::toy::rows_in("", &format!("labels = [{LABELS}]"));
    assert!(lemmas(&algebra)(&serde_json::from_value(proof).unwrap()).is_err());
}

#[test]
fn a_witness_may_depend_on_the_other_unknowns_but_not_change_them() {
    let exists = json!({ "exists": {
        "premises": [[{ "is": ["Eff", "a"] }, true]],
        "conclusions": [[{ "equivalent": ["w", "a"] }, true]],
    } });
    let with = "/lemmas/0/arguments/0/steps/0/0/with";
    near(
        json!({ "lemmas": [lemma(exists, json!([{ "by": { "given": 0 }, "with": { "w": "a" } }]))] }),
        lemmas(&rows("", LABELS)),
        &[(with, json!({ "w": "`<>`" }), OPEN), (with, json!({ "a": "w" }), FORBIDDEN)],
    );
}

#[test]
fn a_law_needs_each_of_its_claims() {
    let algebra = unions("right = 'a + {} ~ a'\nleft = '{} + a ~ a'", LABELS);
    let unit = Property::Law(Law::Unit);
    let by = |place, rule: &str| {
        let steps = json!([{ "by": { "rule": rule }, "with": { "rule.a": "a" } }]);
        lemma(claim(&algebra, unit, place), steps)
    };
    near(
        json!({ "lemmas": [by(0, "right"), by(1, "left")] }),
        proves(&algebra, unit),
        &[("/lemmas/1", by(0, "right"), "no lemma says"), ("/lemmas/1", by(1, "right"), OPEN)],
    );
}

#[test]
fn respecting_equivalence_is_shown_for_each_rule_and_each_constructor() {
    let by = |goal: &str, source: Value| json!({ "goal": goal, "steps": [[{ "by": source }]] });
    let (rule, inside) = ("rule swap", "a step inside <_ | _>");
    let sides = ["`<_ | _>`(argument.0, x)", "`<_ | _>`(argument.0, y)"];
    let step = json!({ "hypothesis": ["x", "y"], "to": sides[1] });
    near(
        json!({
            "calculations": [{ "about": "", "from": sides[0], "steps": [step] }],
            "lemmas": [{
                "about": "",
                "claim": { "respects": { "premises": [], "effect": "x" } },
                "arguments": [by(rule, json!({ "rule": "swap" })), by(inside, json!({ "calculation": 0 }))],
            }],
        }),
        lemmas(&rows(SWAP, LABELS)),
        &[
            ("/lemmas/0/claim/respects/effect", json!("part`0`(x)"), OPEN),
            ("/lemmas/0/claim/respects/effect", json!("y"), "whose name its goals need"),
            ("/lemmas/0/arguments/0", by(rule, json!({ "given": 0 })), FORBIDDEN),
            ("/lemmas/0/arguments/1", by(inside, json!({ "given": 0 })), OPEN),
        ],
    );
}
