//! The parts of the file that are the same for every algebra.

pub const IMPORTS: &str =
    "From Coq Require Import List Bool Arith Lia Setoid Morphisms Wf_nat.\nImport ListNotations.\n";

pub const CASES: &str = include_str!("../finite/cases.v");
pub const RECURSION: &str = include_str!("../finite/recursion.v");
pub const STATEMENTS: &str = include_str!("../finite/statements.v");
pub const UNFOLDING: &str = include_str!("../finite/unfolding.v");
pub const TREES: &str = include_str!("../finite/trees.v");
pub const LABELS: &str = include_str!("../finite/labels.v");
pub const OPERATORS: &str = include_str!("../finite/operators.v");
pub const DERIVATIONS: &str = include_str!("../finite/derivations.v");
pub const CALLS: &str = include_str!("../finite/calls.v");
const INDUCTION: &str = include_str!("../finite/induction.v");
const MODELS: &str = include_str!("../finite/models.v");
const FRONTS: &str = include_str!("../finite/fronts.v");
const LAWS: &str = include_str!("../finite/laws.v");
const ROWS: &str = include_str!("../finite/rows.v");
const PAIRS: &str = include_str!("../finite/pairs.v");
const STATES: &str = include_str!("../finite/states.v");
const DELETION: &str = include_str!("../finite/deletion.v");
const CONDITIONS: &str = include_str!("../finite/conditions.v");
const COUNTEREXAMPLES: &str = include_str!("../finite/counterexamples.v");

pub const ALL: [&str; 20] = [
    IMPORTS,
    CASES,
    RECURSION,
    STATEMENTS,
    UNFOLDING,
    TREES,
    LABELS,
    OPERATORS,
    DERIVATIONS,
    CALLS,
    INDUCTION,
    MODELS,
    FRONTS,
    LAWS,
    ROWS,
    PAIRS,
    STATES,
    DELETION,
    CONDITIONS,
    COUNTEREXAMPLES,
];

/// The checkers that come after the glue, without the groups that have none of these lemmas.
pub fn checkers_with(lemmas: &[&str]) -> Vec<&'static str> {
    let groups: [&[&str]; 4] =
        [&[LAWS], &[ROWS], &[STATES, DELETION, CONDITIONS], &[COUNTEREXAMPLES]];
    let has_one = |part: &&str| lemmas.iter().any(|name| part.contains(&format!("Lemma {name} ")));
    let needed = groups.into_iter().filter(|group| group.iter().any(has_one)).flatten().copied();
    [INDUCTION, MODELS, FRONTS, PAIRS].into_iter().chain(needed).collect()
}
