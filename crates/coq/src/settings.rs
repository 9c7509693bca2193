//! The theorems on the settings: no program gets stuck, or this one does. They are about the paper's
//! calculus in `theory/`, over all labels of the language.

use crate::printer::stem;
use crate::script::lemma;
use crate::text::Exported;
use crate::writer::{Outcome, Writer};
use crate::{description, invariant, stuck};
use eacheck_algebra::{Condition, Property, Setting, Subject};
use eacheck_evidence::invariant::{Assumption, Invariant};
use eacheck_evidence::{Labels, Refusal, Safety};
use itertools::Itertools;

impl Writer<'_> {
    /// The laws and conditions must have been written.
    pub fn setting(&mut self, setting: Setting, safety: &Safety) -> Outcome {
        let (proof, verdict, sign) = match safety {
            Safety::Safe { assumes, invariant: Some(invariant), .. } => {
                (self.by_invariant(setting, assumes, invariant), "safe", "")
            }
            Safety::Safe { size: Some(size), .. } => {
                return Outcome::Remark(format!(
                    "it is safe to size {size}, which has no evidence"
                ));
            }
            Safety::Safe { labels: Labels::Scope, .. } if !self.is_language_closed() => {
                return Outcome::Remark("it is safe for the scope's labels only".into());
            }
            Safety::Safe { .. } => (self.by_conditions(setting), "safe", ""),
            Safety::Unsafe(program) => {
                let proof = stuck::unsafety(&mut self.printer, &mut self.facts, setting, program);
                (proof, "unsafe", "~ ")
            }
            _ => return Outcome::Remark(format!("it is {}", safety.kind())),
        };
        match proof {
            Ok(proof) => self.evidence.push(proof),
            Err(why) => return Outcome::Omitted(why.0),
        }
        let name = format!("{}_{verdict}", stem(setting));
        Outcome::Theorem { lemma: name.clone(), name, statement: format!("{sign}Safe {setting:?}") }
    }

    /// Then the scope's labels are all that it has.
    fn is_language_closed(&self) -> bool {
        let language = &self.printer.algebra.language;
        language.is_closed && language.survives_substitution()
    }

    fn by_invariant(
        &mut self,
        setting: Setting,
        assumes: &[String],
        invariant: &Invariant,
    ) -> Exported<String> {
        let language = &self.printer.algebra.language;
        let assumptions = Assumption::read(assumes, language)?;
        let wish = if assumptions.is_empty() { "any".into() } else { stem(setting) };
        let fields = self.printer.language(language, &assumptions)?;
        let stem = self.languages.entry(fields).or_insert(wish).clone();
        if self.invariants.is_empty() {
            self.evidence.push(description::description(&mut self.printer)?);
        }
        let language = format!("{stem}_language");
        self.stem_of.insert(Subject::Setting(setting), stem);
        invariant::safety(&mut self.printer, &mut self.invariants, setting, &language, invariant)
    }

    /// By the paper's theorem.
    fn by_conditions(&mut self, setting: Setting) -> Exported<String> {
        let mut stems = setting.needs().map(|need| self.stem_of.get(&Subject::Property(need)));
        let Ok(Some(language)) = stems.all_equal_value().map(Option::<&String>::cloned) else {
            return Err(Refusal("what it needs has no theorems about one language".into()));
        };
        let given = |condition| match Property::Condition(condition) {
            need if setting.needs().contains(&need) => format!("intros _; exact {need}_holds"),
            _ => "discriminate".into(),
        };
        let steps = [
            format!("apply (laws_and_conditions_suffice {language}_is_outlined)."),
            "- by_computation.".into(),
            "- now split.".into(),
            "- split; [exact unit_holds | exact associativity_holds | exact congruence_holds | \
             exact substitution_holds]."
                .into(),
            format!(
                "- split; [exact nonempty_holds | exact preservation_holds | {} | {} | auto].",
                given(Condition::Removal),
                given(Condition::Uniqueness)
            ),
        ];
        let statement = format!("safe effects {language}_language {setting:?}");
        self.stem_of.insert(Subject::Setting(setting), language);
        Ok(lemma(&format!("{}_safe", stem(setting)), &statement, &steps))
    }
}
