//! What `conform` adds to the time of the user's program.

use crate::measure::{EACHECK, measure};

/// It always says yes, so a run also searches for a stuck program.
const LAX: &str = "while read -r line; do echo yes; done";

pub fn print() {
    println!("\n| Algebra | `cases` | `conform` |\n|---|--:|--:|");
    for (_, name) in eacheck::sources::bundled_names().filter(|(folder, _)| folder.is_empty()) {
        let lines =
            [&[EACHECK, "cases", name][..], &[EACHECK, "conform", name, "--", "sh", "-c", LAX]];
        let [cases, conform] = lines.map(|line| measure(line, 3).expect("eacheck runs").seconds);
        println!("| {name} | {cases:.2} s | {conform:.2} s |");
    }
}
