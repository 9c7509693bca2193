//! The theorems on the laws and conditions. Each is about the language that its verdict is about.

use crate::counterexample::Refuter;
use crate::script::lemma;
use crate::text::Exported;
use crate::writer::{Outcome, Writer};
use crate::{logic, outline};
use eacheck_algebra::{Language, Property, Subject, Term};
use eacheck_evidence::logic::Proof;
use eacheck_evidence::{Counterexample, Labels, Refusal, Verdict};

/// What Coq calls the statement of a law or a condition.
pub fn statement(property: Property) -> String {
    let name = property.to_string();
    name[..1].to_uppercase() + &name[1..]
}

impl Writer<'_> {
    pub fn property(&mut self, property: Property, verdict: &Verdict) -> Outcome {
        let written = match verdict {
            Verdict::Proved { labels, proof } => self.proved(property, *labels, &proof.kernel),
            Verdict::Violated { counterexample } => self.violated(property, counterexample),
            Verdict::Holds { size } => {
                return Outcome::Remark(format!("it holds to size {size}, which has no evidence"));
            }
            Verdict::Unknown { .. } => return Outcome::Remark("it is unknown".into()),
        };
        written.unwrap_or_else(|why| Outcome::Omitted(why.0))
    }

    fn proved(&mut self, property: Property, labels: Labels, proof: &Proof) -> Exported<Outcome> {
        let claimed = labels.algebra_for(self.printer.algebra, Some(property));
        let stem = self.presented(&claimed.language, labels)?;
        let data = self.kernel_proof(property, proof)?;
        let steps = [format!("apply ({property}_by_proof _ {data}). by_computation.")];
        Ok(self.settled(property, stem, true, &steps))
    }

    fn violated(&mut self, property: Property, found: &Counterexample) -> Exported<Outcome> {
        let language = &found.labels.algebra_for(self.printer.algebra, None).language;
        let stem = self.presented(language, found.labels)?;
        let data =
            self.kernel_proof(property, found.proof.as_ref().unwrap_or(&Proof::default()))?;
        let mut refuter = Refuter { printer: &mut self.printer, language, stem: &stem };
        let steps = refuter.steps(found, &data)?;
        Ok(self.settled(property, stem, false, &steps))
    }

    /// The name of `proof` as data.
    fn kernel_proof(&mut self, property: Property, proof: &Proof) -> Exported<String> {
        let name = format!("proof_on_{property}");
        self.evidence.push(logic::proof(&mut self.printer, &mut self.proofs, &name, proof)?);
        Ok(name)
    }

    fn settled(
        &mut self,
        property: Property,
        stem: String,
        is_true: bool,
        steps: &[String],
    ) -> Outcome {
        let (name, lemma_name, sign) = match is_true {
            true => (property.to_string(), format!("{property}_holds"), ""),
            false => (format!("not_{property}"), format!("{property}_fails"), "~ "),
        };
        let statement = format!("{sign}{}", statement(property));
        self.evidence.push(lemma(&lemma_name, &format!("{statement} {stem}_presented"), steps));
        self.stem_of.insert(Subject::Property(property), stem);
        Outcome::Theorem { name, statement, lemma: lemma_name }
    }

    /// Defines the language and its presentation, unless the file has them. Gives the stem of their names.
    pub fn presented(&mut self, language: &Language, labels: Labels) -> Exported<String> {
        let algebra = self.printer.algebra;
        // Whatever label stands in it, the rest of `single` must be in the language.
        let single = algebra.single(&Term::any(0));
        if !language.has(&algebra.empty) || !language.has(&single) {
            return Err(Refusal("its language lacks a label of `empty` or `single`".into()));
        }
        let wish = match (labels, language.is_closed) {
            (Labels::Scope, true) => "scope",
            (Labels::Scope, false) => "scope_instances",
            (Labels::Any, _) => "instances",
        };
        let fields = self.printer.whole_language(language)?;
        let stem = self.languages.entry(fields).or_insert(wish.into()).clone();
        if self.presentations.is_empty() {
            self.evidence.push(outline::outline(&mut self.printer)?);
        }
        if self.presentations.insert(stem.clone()) {
            self.evidence.push(format!(
                "Lemma {stem}_is_outlined : is_outlined effects {stem}_language algebra_outline.\n\
                 Proof. split; [apply outline_is_right | by_computation]. Qed.\n\
                 Definition {stem}_presented : presentation effects {stem}_language :=\n  \
                 presented {stem}_is_outlined.\n\
                 Definition {stem}_member := Build_typelike_of effects {stem}_language.\n"
            ));
        }
        Ok(stem)
    }
}
