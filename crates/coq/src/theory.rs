//! The parts of the file that are the same for every algebra.

pub const IMPORTS: &str =
    "From Coq Require Import List Bool Arith Lia Setoid Morphisms Wf_nat.\nImport ListNotations.\n";

pub const CASES: &str = include_str!("../theory/cases.v");
pub const RECURSION: &str = include_str!("../theory/recursion.v");
pub const STATEMENTS: &str = include_str!("../theory/statements.v");
pub const UNFOLDING: &str = include_str!("../theory/unfolding.v");
pub const TREES: &str = include_str!("../theory/trees.v");
pub const LABELS: &str = include_str!("../theory/labels.v");
pub const OPERATORS: &str = include_str!("../theory/operators.v");
pub const DERIVATIONS: &str = include_str!("../theory/derivations.v");
pub const CALLS: &str = include_str!("../theory/calls.v");
const INDUCTION: &str = include_str!("../theory/induction.v");
const MODELS: &str = include_str!("../theory/models.v");
const FRONTS: &str = include_str!("../theory/fronts.v");
const LAWS: &str = include_str!("../theory/laws.v");
const ROWS: &str = include_str!("../theory/rows.v");
const PAIRS: &str = include_str!("../theory/pairs.v");
const STATES: &str = include_str!("../theory/states.v");
const DELETION: &str = include_str!("../theory/deletion.v");
const CONDITIONS: &str = include_str!("../theory/conditions.v");
const COUNTEREXAMPLES: &str = include_str!("../theory/counterexamples.v");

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
