//! The files of `theory/`, which are the same for every algebra.

macro_rules! files {
    ($($name:literal),* $(,)?) => { [$(include_str!(concat!("../theory/", $name, ".v"))),*] };
}

pub const IMPORTS: &str =
    "From Coq Require Import List Bool Arith Lia Wf_nat Eqdep_dec.\nImport ListNotations.\n";

pub const SETTINGS: [&str; 1] = files!["Settings"];
pub const TYPELIKES: [&str; 1] = files!["Typelikes"];
pub const CALCULUS: [&str; 1] = files!["Calculus"];
pub const STATEMENTS: [&str; 1] = files!["Statements"];

/// In the order of `_CoqProject`.
pub const PROOFS: &[&str] = &files![
    "Nests",
    "Substitution",
    "RunTime",
    "Replacing",
    "Soundness",
    "Kinding",
    "Patterns",
    "Solver",
    "Cases",
    "Templates",
    "Labels",
    "Rigid",
    "Guards",
    "Valuations",
    "Checker",
    "Models",
    "Stacks",
    "Words",
    "Invariants",
    "Stepper",
    "KindCheck",
    "Membership",
    "Facts",
    "TypingSteps",
    "Probes",
    "WrongNests",
    "Conditions",
    "Datums",
    "Terms",
    "Unifier",
    "Shapes",
    "Schemas",
    "Joining",
    "Worlds",
    "Evaluation",
    "Branches",
    "Truths",
    "Calculations",
    "Scripts",
    "Automata",
    "Lemmas",
    "Outlining",
    "Presenting",
    "Laws",
    "Refutations"
];

/// The files one after the other, without the lines that load each other.
pub fn joined(files: &[&str]) -> String {
    let is_loading = |line: &&str| line.starts_with("From ") || *line == "Import ListNotations.";
    let text = |file: &&str| -> String {
        file.lines().filter(|line| !is_loading(line)).flat_map(|line| [line, "\n"]).collect()
    };
    files.iter().map(text).collect::<Vec<_>>().join("\n")
}
