//! The theorems on the settings: no program gets stuck, or this one does. They are about the paper's
//! calculus in `theory/`, over all labels of the language.

use crate::Exported;
use crate::printer::{Printer, stem};
use crate::text::{by_match, comment};
use crate::{description, invariant, stuck, theory};
use eacheck_algebra::{Algebra, Setting};
use eacheck_evidence::invariant::Assumption;
use eacheck_evidence::invariant::Invariant;
use eacheck_evidence::{Report, Safety};
use indexmap::IndexMap;

/// What a file says about one setting.
pub enum Outcome {
    Theorem {
        name: String,
        statement: String,
    },
    /// The verdict has no evidence that could be a proof here.
    Remark(String),
    /// It has, and that could not be written.
    Omitted(String),
}

/// The parts of a file that are about the settings.
pub struct Settings {
    /// The algebra, the calculus and `Safe`.
    pub definitions: String,
    pub proofs: String,
    pub outcomes: Vec<(Setting, Outcome)>,
}

/// The language with all that the file says of it. A stuck program is one of these.
const FILE_LANGUAGE: &str = "file_language";

pub fn settings(algebra: &Algebra, report: &Report) -> Exported<Settings> {
    let all = Assumption::all_of(&algebra.language);
    let mut writer = Writer {
        printer: Printer::new(algebra),
        languages: IndexMap::from([(FILE_LANGUAGE.into(), all)]),
        language_of: IndexMap::new(),
        evidence: Vec::new(),
        facts: stuck::Proved::default(),
        invariants: invariant::Written::default(),
    };
    let effects = writer.printer.effects()?;
    if report.settings.values().any(|safety| safety.invariant().is_some()) {
        writer.evidence.push(description::description(&mut writer.printer)?);
    }
    let outcome = |(&setting, safety)| (setting, writer.outcome(setting, safety));
    let outcomes = report.settings.iter().map(outcome).collect();
    let proofs = [
        module("Theory", "Typelikes Calculus", &theory::joined(theory::PROOFS)),
        module("Evidence", "Typelikes Algebra Calculus Theory", &writer.evidence.join("\n")),
    ];
    Ok(Settings { definitions: writer.definitions(&effects)?, proofs: proofs.join("\n"), outcomes })
}

struct Writer<'a> {
    printer: Printer<'a>,
    /// Each language that a theorem speaks of, by what it assumes.
    languages: IndexMap<String, Vec<Assumption>>,
    language_of: IndexMap<Setting, String>,
    evidence: Vec<String>,
    facts: stuck::Proved,
    invariants: invariant::Written,
}

impl Writer<'_> {
    fn outcome(&mut self, setting: Setting, safety: &Safety) -> Outcome {
        let (proof, verdict, sign) = match (safety, safety.invariant()) {
            (_, Some(invariant)) => (self.safety(setting, safety, invariant), "safe", ""),
            (Safety::Unsafe(program), _) => {
                let proof = stuck::unsafety(&mut self.printer, &mut self.facts, setting, program);
                (proof, "unsafe", "~ ")
            }
            (Safety::Safe { .. }, None) => {
                return Outcome::Remark(
                    "it is safe by the conditions, and has no invariant".into(),
                );
            }
            _ => return Outcome::Remark(format!("it is {}", safety.kind())),
        };
        match proof {
            Ok(proof) => self.evidence.push(proof),
            Err(why) => return Outcome::Omitted(why.0),
        }
        let name = format!("{}_{verdict}", stem(setting));
        Outcome::Theorem { name, statement: format!("{sign}Safe {setting:?}") }
    }

    fn safety(
        &mut self,
        setting: Setting,
        safety: &Safety,
        invariant: &Invariant,
    ) -> Exported<String> {
        let assumptions = Assumption::read(safety.assumes(), &self.printer.algebra.language)?;
        let known = self.languages.iter().find(|(_, others)| **others == assumptions);
        let language = match known {
            Some((name, _)) => name.clone(),
            None if assumptions.is_empty() => "any_language".into(),
            None => format!("{}_language", stem(setting)),
        };
        self.languages.insert(language.clone(), assumptions);
        self.language_of.insert(setting, language.clone());
        invariant::safety(&mut self.printer, &mut self.invariants, setting, &language, invariant)
    }

    fn definitions(&mut self, effects: &str) -> Exported<String> {
        let mut parts = vec![effects.to_owned()];
        for (name, assumptions) in &self.languages {
            parts.push(self.printer.language(name, assumptions)?);
        }
        let language_of =
            |setting: &Setting| self.language_of.get(setting).map_or(FILE_LANGUAGE, String::as_str);
        let arms =
            Setting::ALL.iter().map(|setting| (format!("{setting:?}"), language_of(setting)));
        let about =
            comment("A claim of safety covers every language that has what its proof assumed.");
        parts.push(format!(
            "{about}\n{}",
            by_match("Definition language_of (s : setting) : language", "s", arms)
        ));
        parts.insert(0, self.printer.notations()?);
        let modules = [
            theory::joined(&theory::SETTINGS),
            format!("Module Typelikes.\n{}End Typelikes.\n", theory::joined(&theory::TYPELIKES)),
            comment("The algebra, for all labels.")
                + "\n"
                + &module("Algebra", "Typelikes", &parts.join("\n")),
            module("Calculus", "Typelikes", &theory::joined(&theory::CALCULUS)),
            SAFE.into(),
        ];
        Ok(modules.join("\n"))
    }
}

const SAFE: &str = "\
(* Every closed program of the language that has the empty effect in this setting, with deep or
   shallow handlers, never gets stuck. *)
Definition Safe (s : setting) : Prop := Calculus.safe Algebra.effects (Algebra.language_of s) s.
";

/// Its names stay inside, so that they hide none of the user's.
fn module(name: &str, imports: &str, text: &str) -> String {
    format!("Module {name}.\nImport {imports}.\n\n{text}End {name}.\n")
}
