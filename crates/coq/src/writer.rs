//! What is gathered on the way through a report, and how it is laid out.

use crate::algebra::record;
use crate::printer::Printer;
use crate::text::Exported;
use crate::text::{by_match, comment};
use crate::{invariant, logic, stuck, theory};
use eacheck_algebra::{Algebra, Setting, Subject};
use eacheck_evidence::invariant::Assumption;
use indexmap::{IndexMap, IndexSet};

/// What a file says about one verdict.
pub enum Outcome {
    Theorem {
        name: String,
        statement: String,
        /// Its proof, in the module `Evidence`.
        lemma: String,
    },
    /// The verdict has no evidence that could be a proof here.
    Remark(String),
    /// It has, and that could not be written.
    Omitted(String),
}

/// The language with all that the file says of it. A stuck program is one of these.
const FILE: &str = "file";

pub struct Writer<'a> {
    pub printer: Printer<'a>,
    /// The definitions of the algebra.
    effects: String,
    /// The stem of the name of each language that a theorem speaks of, by its fields.
    pub languages: IndexMap<Vec<String>, String>,
    /// The stems of those that have a presentation.
    pub presentations: IndexSet<String>,
    /// The stem of the language of each theorem, where that may not be the file's.
    pub stem_of: IndexMap<Subject, String>,
    pub evidence: Vec<String>,
    pub facts: stuck::Proved,
    pub invariants: invariant::Written,
    pub proofs: logic::Shared,
}

impl<'a> Writer<'a> {
    pub fn new(algebra: &'a Algebra) -> Exported<Writer<'a>> {
        let (mut printer, language) = (Printer::new(algebra), &algebra.language);
        let effects = printer.effects()?;
        let fields = printer.language(language, &Assumption::all_of(language))?;
        let languages = IndexMap::from([(fields, FILE.into())]);
        let (presentations, stem_of, evidence) = Default::default();
        let (facts, invariants, proofs) = Default::default();
        Ok(Writer {
            printer,
            effects,
            languages,
            presentations,
            stem_of,
            evidence,
            facts,
            invariants,
            proofs,
        })
    }

    pub fn language_of(&self, subject: Subject) -> String {
        format!("{}_language", self.stem_of.get(&subject).map_or(FILE, String::as_str))
    }

    /// The algebra, the calculus and the statements. They come last, since all else may bring new names.
    pub fn definitions(&mut self) -> Exported<String> {
        let mut parts = vec![self.printer.notations()?, self.effects.clone()];
        for (fields, stem) in &self.languages {
            parts.push(record(&format!("{stem}_language : language"), fields));
        }
        let arm = |&setting| (format!("{setting:?}"), self.language_of(Subject::Setting(setting)));
        parts.push(format!(
            "{}\n{}",
            comment("A claim of safety covers every language that has what its proof assumed."),
            by_match(
                "Definition language_of (s : setting) : language",
                "s",
                Setting::ALL.iter().map(arm)
            )
        ));
        let modules = [
            theory::joined(&theory::SETTINGS),
            format!("Module Typelikes.\n{}End Typelikes.\n", theory::joined(&theory::TYPELIKES)),
            comment("The algebra, for all labels.")
                + "\n"
                + &module("Algebra", "Typelikes", &parts.join("\n")),
            module("Calculus", "Typelikes", &theory::joined(&theory::CALCULUS)),
            SAFE.into(),
            module("Statements", "Typelikes Calculus", &theory::joined(&theory::STATEMENTS)),
        ];
        Ok(modules.join("\n"))
    }

    /// The theory, and the evidence for its checkers.
    pub fn proofs(&self) -> String {
        let theory =
            module("Theory", "Typelikes Calculus Statements", &theory::joined(theory::PROOFS));
        let imports = "Typelikes Algebra Calculus Statements Theory";
        format!("{theory}\n{}", module("Evidence", imports, &self.evidence.join("\n")))
    }
}

const SAFE: &str = "\
(* Every closed program of the language that has the empty effect in this setting, with deep or
   shallow handlers, never gets stuck. *)
Definition Safe (s : setting) : Prop := Calculus.safe Algebra.effects (Algebra.language_of s) s.
";

/// Its names stay inside, so that they hide none of the user's.
pub fn module(name: &str, imports: &str, text: &str) -> String {
    format!("Module {name}.\nImport {imports}.\n\n{text}End {name}.\n")
}
