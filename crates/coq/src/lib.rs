//! An algebra and the evidence of its report, as one file for Coq.
//!
//! The file starts with what a reader must trust: the user's algebra, the calculus, and the statements.
//! Then comes a checker for each kind of evidence, with the proof that it is sound, and each theorem
//! runs a checker on the evidence.

mod algebra;
mod description;
mod header;
mod invariant;
mod names;
mod printer;
mod settings;
mod stuck;
mod text;
mod theory;

pub use names::better_file_stem;

use eacheck_algebra::{Algebra, limit};
use eacheck_evidence::{Refusal, Report};
use names::Names;
use settings::Outcome;

type Exported<T> = Result<T, Refusal>;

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
    let settings = settings::settings(algebra, report)?;
    let (mut omissions, mut theorems) = (Vec::new(), Vec::new());
    for (setting, outcome) in &settings.outcomes {
        match outcome {
            Outcome::Theorem { name, statement } => theorems.push(format!(
                "Theorem {name} : {statement}.\nProof. exact Evidence.{name}. Qed.\n"
            )),
            Outcome::Remark(why) => {
                theorems.push(text::comment(&format!("{setting}: {why}")) + "\n")
            }
            Outcome::Omitted(why) => {
                omissions.push(format!("{}: {setting} has no theorem: {why}", report.name));
            }
        }
    }
    let parts = [
        header::header(report, &settings.outcomes),
        theory::IMPORTS.into(),
        settings.definitions,
        text::comment("All that follows is proof, which Coq checks. The theorems are at the end.")
            + "\n",
        settings.proofs,
        theorems.join("\n"),
        assumptions(&theorems),
    ];
    Ok(Export { text: parts.join("\n"), omissions })
}

/// Has Coq say of each theorem that it rests on no axiom.
fn assumptions(theorems: &[String]) -> String {
    let names = theorems.iter().filter_map(|text| text.strip_prefix("Theorem ")?.split(' ').next());
    names.map(|name| format!("Print Assumptions {name}.\n")).collect()
}
