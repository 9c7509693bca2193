//! An algebra and the evidence of its report, as one file for Coq.
//!
//! The file starts with what a reader must trust: the user's algebra, the calculus, and the statements.
//! Then comes a checker for each kind of evidence, with the proof that it is sound, and each theorem
//! runs a checker on the evidence. `calculus/` and `theory/` are about the settings, for all labels.
//! The other modules and `finite/` are about the laws and conditions, over the scope's labels.

mod calculus;
mod calls;
mod concat;
mod conditions;
mod counterexample;
mod definitions;
mod derivation;
mod glue;
mod header;
mod induction;
mod language;
mod names;
mod reading;
mod restriction;
mod rules;
mod script;
mod states;
mod text;
mod theory;
mod values;

pub use names::better_file_stem;

use calculus::Outcome;
use eacheck_algebra::{Algebra, Law, Property, limit};
use eacheck_evidence::{Refusal, Report, Verdict};
use itertools::Itertools;
use language::{Exported, Language};
use names::Names;
use script::{Claim, Script};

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
    let language = Language::new(algebra)?;
    let definitions = definitions::all(&language)?;
    let mut script = Script::new(&language)?;
    let claims = report
        .verdicts()
        .map(|(property, verdict)| (property, verdict, claim(&mut script, property, verdict)));
    let claims = claims.collect_vec();
    let settings = calculus::settings(algebra, report)?;
    let (mut omissions, mut theorems) = (Vec::new(), Vec::new());
    for (property, _, claim) in &claims {
        match claim {
            Claim::Theorem { name, statement, proof } => theorems.push(format!(
                "Theorem {name} : {statement}.\nProof. refine ({} _). by_computation. Qed.\n",
                proof.text()
            )),
            Claim::Remark(why) => {
                theorems.push(text::comment(&format!("{property}: {why}")) + "\n")
            }
            Claim::Omitted(why) => {
                omissions.push(format!("{}: {property} has no theorem: {why}", report.name));
            }
        }
    }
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
    let lemmas = claims.iter().filter_map(|(.., claim)| match claim {
        Claim::Theorem { proof, .. } => Some(proof.lemma),
        _ => None,
    });
    let parts = [
        header::header(&language, report, &claims, &settings.outcomes),
        theory::IMPORTS.into(),
        settings.definitions,
        text::comment(
            "The algebra again, over the labels of its scope, for the laws and conditions.",
        ) + &format!("\nModule Scope.\n{definitions}End Scope.\n"),
        text::comment("All that follows is proof, which Coq checks. The theorems are at the end.")
            + "\n",
        settings.proofs,
        "Include Scope.\n".into(),
        glue::checkers(&script, &lemmas.collect_vec())?,
        script.evidence(),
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

fn claim(script: &mut Script, property: Property, verdict: &Verdict) -> Claim {
    let name = property.to_string();
    let statement = name[..1].to_uppercase() + &name[1..];
    let (proof, name, statement) = match (verdict, property) {
        (Verdict::Holds { size }, _) => {
            return Claim::Remark(format!("it holds to size {size}, which has no evidence"));
        }
        (Verdict::Unknown { .. }, _) => return Claim::Remark("it is unknown".into()),
        (_, Property::Law(Law::Substitution)) => {
            let verdict = verdict.kind();
            return Claim::Remark(format!("eacheck finds it {verdict}; it has no statement here"));
        }
        (Verdict::Violated { counterexample }, _) => {
            (script.counterexample(counterexample), format!("not_{name}"), format!("~ {statement}"))
        }
        (Verdict::Proved { labels, proof }, Property::Law(law)) => {
            (script.law(law, *labels, proof), name, statement)
        }
        (Verdict::Proved { labels, proof }, Property::Condition(condition)) => {
            (script.condition(condition, *labels, proof), name, statement)
        }
    };
    proof.map_or_else(Claim::Omitted, |proof| Claim::Theorem { name, statement, proof })
}
