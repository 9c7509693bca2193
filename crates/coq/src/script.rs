//! The layout of a proof by tactics.

use crate::text::filled;
use itertools::Itertools;

/// Each step starts a line, and keeps its indentation.
pub fn lemma(name: &str, statement: &str, steps: &[String]) -> String {
    let line = |step: &String| {
        let indent = " ".repeat(2 + step.len() - step.trim_start().len());
        let step = format!("{indent}{}", step.trim_start().replacen(' ', "\n", 1));
        let (first, rest) = step.split_once('\n').unwrap_or((&step, ""));
        filled([first].into_iter().chain(rest.split_whitespace()), &format!("{indent}    ")) + "\n"
    };
    let statement = filled(format!("Lemma {name} : {statement}.").split(' '), "    ");
    format!("{statement}\nProof.\n{}Qed.\n", steps.iter().map(line).join(""))
}

/// A term as the argument of a tactic, which would take a lone notation for a name.
pub fn for_tactic(term: &str) -> String {
    if term.contains(' ') { format!("({term})") } else { format!("constr:({term})") }
}
