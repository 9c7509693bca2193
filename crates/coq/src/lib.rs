//! An algebra and the evidence of its report, as one file for Coq.
//!
//! The file starts with what a reader must trust: the user's algebra, the calculus, and the statements.
//! Then comes a checker for each kind of evidence, with the proof that it is sound, and each theorem
//! runs a checker on the evidence.

mod algebra;
mod counterexample;
mod derivation;
mod description;
mod header;
mod invariant;
mod logic;
mod names;
mod outline;
mod printer;
mod properties;
mod script;
mod settings;
mod stuck;
mod surface;
mod text;
mod theory;
mod writer;

pub use names::better_file_stem;

use eacheck_algebra::{Algebra, Subject, limit};
use eacheck_evidence::{Refusal, Report};
use names::Names;
use text::Exported;
use writer::{Outcome, Writer};

/// The text of a file, and what could not be put into it.
#[derive(Clone, Debug, Default)]
pub struct Export {
    pub text: String,
    /// Each names a verdict that has evidence but no theorem, and says why.
    pub omissions: Vec<String>,
}

/// The file for these reports, each with the algebra in its scope. Several become modules.
pub fn export(all: &[(&Algebra, &Report)]) -> Result<Export, Refusal> {
    let (mut export, mut modules) = (Export::default(), Names::default());
    for &(algebra, report) in all {
        let unfit = |why| Refusal(format!("{} cannot be written for Coq: {why}", report.name));
        let Export { text, omissions } =
            limit::with_deep_stack(|| development(algebra, report)).map_err(unfit)?;
        export.omissions.extend(omissions);
        export.text += &match all {
            [_] => text,
            _ => {
                let module = modules.claim(&report.name);
                format!("Module {module}.\n{text}End {module}.\n\n")
            }
        };
    }
    if all.len() > 1 {
        export.text = format!("{}\n{}", theory::IMPORTS, export.text.replace(theory::IMPORTS, ""));
    }
    Ok(export)
}

fn development(algebra: &Algebra, report: &Report) -> Exported<Export> {
    let (mut writer, mut outcomes) = (Writer::new(algebra)?, Vec::new());
    for (property, verdict) in report.verdicts() {
        outcomes.push((Subject::Property(property), writer.property(property, verdict)));
    }
    for (&setting, safety) in &report.settings {
        outcomes.push((Subject::Setting(setting), writer.setting(setting, safety)));
    }
    let surface = writer.surface()?;
    let parts = [
        header::header(&writer, report, &outcomes),
        theory::IMPORTS.into(),
        writer.definitions()?,
        text::comment("All that follows is proof, which Coq checks. The theorems are at the end.")
            + "\n",
        writer.proofs(),
        surface,
        theorems(&outcomes),
    ];
    let omission = |(subject, outcome): &(Subject, Outcome)| match outcome {
        Outcome::Omitted(why) => {
            Some(format!("{}: {} has no theorem: {why}", report.name, subject.name()))
        }
        _ => None,
    };
    Ok(Export { text: parts.join("\n"), omissions: outcomes.iter().filter_map(omission).collect() })
}

/// The theorems. Then Coq says of each that it rests on no axiom.
fn theorems(outcomes: &[(Subject, Outcome)]) -> String {
    let (mut text, mut assumptions) = (String::new(), String::new());
    for (subject, outcome) in outcomes {
        match outcome {
            Outcome::Theorem { name, statement, lemma } => {
                text += &format!(
                    "Theorem {name} : {statement}.\nProof. exact Evidence.{lemma}. Qed.\n\n"
                );
                assumptions += &format!("Print Assumptions {name}.\n");
            }
            Outcome::Remark(why) => {
                text += &(text::comment(&format!("{}: {why}", subject.name())) + "\n\n")
            }
            Outcome::Omitted(_) => {}
        }
    }
    text + &assumptions
}
