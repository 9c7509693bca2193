//! A proof in the kernel's logic, as data for the checker in `theory/Lemmas.v`.

mod steps;
mod terms;

use crate::algebra::{Flat, definition};
use crate::printer::Printer;
use crate::text::Exported;
use crate::text::{applied, comment, list};
use eacheck_evidence::Refusal;
use eacheck_evidence::logic::{Calculation, Claim, Entry, Lemma, Model, Proof, Rewrite};
use eacheck_evidence::symbolic::Cases;
use indexmap::IndexMap;
use itertools::Itertools;
use terms::{Numbered, Terms, Within};

/// What the proofs of one file share.
#[derive(Default)]
pub struct Shared {
    numbered: Numbered,
    /// The name of each model, calculation and lemma so far, by its text.
    written: IndexMap<String, String>,
}

/// The definition of `name`, after those of its parts that the file does not have yet.
pub fn proof(
    printer: &mut Printer,
    shared: &mut Shared,
    name: &str,
    proof: &Proof,
) -> Exported<String> {
    let rules = printer.algebra.rules.iter().map(|rule| Flat::new(&rule.equation)).collect_vec();
    let terms = Terms { printer, numbered: &mut shared.numbered };
    let (mut writer, mut text) = (Writer { terms, rules: &rules, proof }, String::new());
    let mut named = |stem: &str, about: &str, body: String| {
        let name = format!("{stem}_{}", shared.written.len() + 1);
        let define = |body: &String| {
            text.extend((!about.is_empty()).then(|| comment(about) + "\n"));
            text += &definition(&name, body);
            name
        };
        shared.written.entry(body).or_insert_with_key(define).clone()
    };
    let (mut models, mut calculations, mut lemmas) = (Vec::new(), Vec::new(), Vec::new());
    for model in &proof.models {
        models.push(named("model", "", writer.model(model)?));
    }
    for calculation in &proof.calculations {
        calculations.push(named("calculation", "", writer.calculation(calculation)?));
    }
    for lemma in &proof.lemmas {
        lemmas.push(named("lemma", &lemma.about, writer.lemma(lemma)?));
    }
    let whole = applied("Build_logic_proof", [models, calculations, lemmas].map(list));
    Ok(text + &definition(name, &whole))
}

struct Writer<'a, 'b> {
    terms: Terms<'a, 'b>,
    /// In the algebra's order.
    rules: &'a [Flat],
    proof: &'a Proof,
}

impl Writer<'_, '_> {
    fn model(&mut self, model: &Model) -> Exported<String> {
        let (algebra, within) = (self.terms.printer.algebra, Within::Table(&model.parameters));
        let (mut charts, mut scripts) = (Vec::new(), Vec::new());
        for name in algebra.notation.names() {
            let table = model.tables.get(name).ok_or(Refusal(format!("{name} has no table")))?;
            charts.push(self.chart(within, table)?);
        }
        for (rule, flat) in algebra.rules.iter().zip(self.rules) {
            let steps = model.rules.get(&rule.name).map_or(&[][..], Vec::as_slice);
            scripts.push(self.script(Within::Rule(flat), steps)?);
        }
        let fields = [
            model.elements.len().saturating_sub(1).to_string(),
            list(model.parameters.iter().map(|name| self.terms.numbered.number(name))),
            self.terms.assertions(&model.premises)?,
            list(charts),
            self.chart(within, &model.variables)?,
        ];
        Ok(format!("({}, {} : list script)", applied("Build_automaton", fields), list(scripts)))
    }

    fn chart(&mut self, within: Within, table: &Cases<Entry>) -> Exported<String> {
        let mut rests = Vec::new();
        for rest in &table.otherwise.rests {
            rests.push(match rest {
                Some(rest) => applied("Some", [self.terms.term(within, rest)?]),
                None => "None".into(),
            });
        }
        let rows = applied("Build_rows", [list(&table.otherwise.states), list(rests)]);
        let mut text = applied("Rows", [rows]);
        for (question, yes) in table.when.iter().rev() {
            let (question, yes) =
                (self.terms.question(within, question)?, self.chart(within, yes)?);
            text = applied("If_Passed", [question, yes, text]);
        }
        Ok(text)
    }

    fn calculation(&mut self, calculation: &Calculation) -> Exported<String> {
        let (within, mut moves) = (Within::Lemma, Vec::new());
        for step in &calculation.steps {
            let reason = match step {
                Rewrite::ByRule { rule, with, .. } => {
                    let (number, values) = self.rule_instance(within, rule, with)?;
                    format!("Of_Rule {number} {values}")
                }
                Rewrite::ByHypothesis { hypothesis: [left, right], .. } => {
                    let sides = [self.terms.term(within, left)?, self.terms.term(within, right)?];
                    applied("Of_Hypothesis", sides)
                }
            };
            moves.push(format!("({reason}, {})", self.terms.term(within, step.to())?));
        }
        Ok(applied("Build_calculation", [self.terms.term(within, &calculation.from)?, list(moves)]))
    }

    fn lemma(&mut self, lemma: &Lemma) -> Exported<String> {
        let (claim, mut arguments) = (self.claim(&lemma.claim)?, Vec::new());
        for (place, argument) in lemma.arguments.iter().enumerate() {
            // The first goals of a claim of respect are for the rules.
            let within = match (&lemma.claim, self.rules.get(place)) {
                (Claim::Respects { .. }, Some(rule)) => Within::Rule(rule),
                _ => Within::Lemma,
            };
            let on = list(argument.on.iter().map(|name| self.terms.unknown(within, name)));
            let scripts = argument.steps.iter().map(|steps| self.script(within, steps));
            let scripts = list(scripts.collect::<Exported<Vec<_>>>()?);
            arguments.push(applied("Build_argument", [on, scripts]));
        }
        Ok(format!("({claim}, {} : list argument)", list(arguments)))
    }

    fn claim(&mut self, claim: &Claim) -> Exported<String> {
        let terms = &mut self.terms;
        Ok(match claim {
            Claim::Clauses(clauses) => {
                let denials = clauses.iter().map(|clause| terms.assertions(&clause.denial()));
                applied("Clauses", [list(denials.collect::<Exported<Vec<_>>>()?)])
            }
            Claim::Respects { premises, effect } => {
                let effect = terms.term(Within::Lemma, effect)?;
                applied("Respects", [terms.assertions(premises)?, effect])
            }
            Claim::Exists { premises, conclusions } => {
                applied("Provides", [terms.assertions(premises)?, terms.assertions(conclusions)?])
            }
        })
    }
}
