//! An invariant as data for the checker in `theory/`, with the proof that runs the checker. That makes
//! its own cases, so only the tables are written.

use crate::algebra::definition;
use crate::printer::{Printer, stem};
use crate::text::Exported;
use crate::text::{applied, comment, list};
use eacheck_algebra::Setting;
use eacheck_evidence::Refusal;
use eacheck_evidence::invariant::{
    FiniteModel, ForCall, Invariant, Parameter, Piece, Stack, TablesByCase, Values, call,
    parameters,
};
use eacheck_evidence::symbolic::{Cases, Label, Pattern, Question, Symbol};
use indexmap::IndexMap;
use itertools::Itertools;

/// What Coq calls each unknown that a question may be about.
type Unknowns = IndexMap<Pattern, String>;

/// The invariants so far, by their text, so that settings with the same one share it.
#[derive(Default)]
pub struct Written(IndexMap<String, String>);

impl Written {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

/// The lemma that `setting` is safe in `language`.
pub fn safety(
    printer: &mut Printer,
    written: &mut Written,
    setting: Setting,
    language: &str,
    invariant: &Invariant,
) -> Exported<String> {
    let (stem, mut text) = (stem(setting), String::new());
    let unknowns = of_label(call(), "The_Call").into();
    let body = printer.query(&invariant.0, &unknowns, &mut Printer::for_call)?;
    let name = written.0.entry(body).or_insert_with_key(|body| {
        let words = invariant.0.leaves().into_iter().flatten().filter_map(|it| it.words.as_ref());
        text.extend(words.unique().map(|words| comment(words) + "\n"));
        text += &definition(&format!("{stem}_invariant : query for_call"), body);
        text += "\n";
        format!("{stem}_invariant")
    });
    Ok(format!(
        "{text}Lemma {stem}_safe : safe effects {language} {setting:?}.\n\
         Proof. apply (invariant_suffices described {name}). by_computation. Qed.\n"
    ))
}

fn of_label(label: Label, source: &str) -> [(Pattern, String); 3] {
    let parts = [
        (label.whole(), "unknown_label"),
        (label.name, "its_name"),
        (label.arguments, "its_arguments"),
    ];
    parts.map(|(pattern, part)| (pattern, applied(part, [source])))
}

fn piece(piece: &Piece) -> String {
    match piece {
        Piece::Right | Piece::Wrong | Piece::Skip => format!("Letter {piece:?}"),
        Piece::Endless => "Endless".into(),
        Piece::Argument(place) => format!("Argument {place}"),
        Piece::First(place) => format!("First {place}"),
        Piece::Rest(place) => format!("Rest {place}"),
        Piece::Repeated(place) => format!("Repeated {place}"),
    }
}

fn no_translation() -> Refusal {
    Refusal("a question of its invariant has no translation".into())
}

impl Printer<'_> {
    fn for_call(&mut self, argument: &Option<ForCall>) -> Exported<String> {
        match argument.as_ref().map(|argument| &argument.values) {
            Some(Values::Model(model)) => self.model(model),
            Some(Values::Stack(stack)) => self.stack(stack),
            None => Ok("Never_Called".into()),
        }
    }

    fn model(&mut self, model: &FiniteModel) -> Exported<String> {
        let total = model.concat.iter().flatten().copied().collect_vec();
        let tables = self.tables(&model.tables, &total, |entry| list(entry))?;
        let joined = |value: &Option<_>| value.map_or("None".into(), |it| format!("Some {it}"));
        Ok(format!(
            "By_Model {{| last_element := {}; model_tables := {tables}; concat_table := {}; \
             allowed := {}; unserved := {} |}}",
            model.elements.len().saturating_sub(1),
            list(model.concat.iter().map(joined)),
            list(&model.allowed),
            list(&model.unserved)
        ))
    }

    fn stack(&mut self, stack: &Stack) -> Exported<String> {
        let appended = vec![Piece::Argument(0), Piece::Argument(1)];
        let tables =
            self.tables(&stack.tables, &appended, |entry| list(entry.iter().map(piece)))?;
        let has = stack.features();
        Ok(format!(
            "By_Stack {{| has_wrong := {}; has_skip := {}; has_endless := {} |}} {tables}",
            has.has_wrong, has.has_skip, has.has_endless
        ))
    }

    /// A table for each constructor. The one that is `concat` has the entry `of_concat`.
    fn tables<T: Clone>(
        &mut self,
        tables: &TablesByCase<T>,
        of_concat: &T,
        show: impl Fn(&T) -> String,
    ) -> Exported<String> {
        let (algebra, of_concat) = (self.algebra, Cases::leaf(of_concat.clone()));
        let mut texts = Vec::new();
        for (constructor, name) in algebra.notation.names().enumerate() {
            let mut unknowns = Unknowns::from(of_label(call(), "The_Call"));
            for (place, parameter) in parameters(algebra, constructor).into_iter().enumerate() {
                let source = format!("The_Value {place}");
                match parameter {
                    Parameter::Label(label) => unknowns.extend(of_label(label, &source)),
                    Parameter::Value(value, _) => {
                        unknowns.insert(value, format!("Unknown ({source}) []"));
                    }
                }
            }
            let is_operator = algebra.operators().contains(&constructor);
            let table = tables.get(name).filter(|_| is_operator).unwrap_or(&of_concat);
            texts.push(self.query(table, &unknowns, &mut |_, entry| Ok(show(entry)))?);
        }
        Ok(list(texts))
    }

    fn query<T>(
        &mut self,
        cases: &Cases<T>,
        unknowns: &Unknowns,
        leaf: &mut dyn FnMut(&mut Self, &T) -> Exported<String>,
    ) -> Exported<String> {
        let mut text = applied("Answer", [leaf(self, &cases.otherwise)?]);
        for (question, yes) in cases.when.iter().rev() {
            let (question, yes) =
                (self.question(question, unknowns)?, self.query(yes, unknowns, leaf)?);
            text = applied("When", [question, yes, text]);
        }
        Ok(text)
    }

    fn question(&mut self, question: &Question, unknowns: &Unknowns) -> Exported<String> {
        let has_gap = |pattern: &Pattern| pattern.parts().contains(&Pattern::Anything);
        let (test, left, right) = match question {
            Question::Equal(mask, value) | Question::Equal(value, mask) if has_gap(mask) => {
                return Ok(applied("Matches", [self.value(value, unknowns)?, self.mask(mask)?]));
            }
            Question::Equal(left, right) => ("Equal", left, right),
            Question::Below(left, right) => ("Below", left, right),
        };
        Ok(applied(test, [self.value(left, unknowns)?, self.value(right, unknowns)?]))
    }

    fn value(&mut self, pattern: &Pattern, unknowns: &Unknowns) -> Exported<String> {
        match (unknowns.get(pattern), pattern) {
            (Some(name), _) => Ok(name.clone()),
            (None, Pattern::Node(symbol, inner)) => {
                let inner = inner.iter().map(|part| self.value(part, unknowns));
                let inner = list(inner.collect::<Exported<Vec<_>>>()?);
                Ok(applied("Node", [self.symbol(symbol)?, inner]))
            }
            _ => Err(no_translation()),
        }
    }

    fn mask(&mut self, pattern: &Pattern) -> Exported<String> {
        match pattern {
            Pattern::Anything => Ok("Anything".into()),
            Pattern::Node(symbol, inner) => {
                let inner: Vec<_> = inner.iter().map(|part| self.mask(part)).try_collect()?;
                Ok(applied("Rooted", [self.symbol(symbol)?, list(inner)]))
            }
            _ => Err(no_translation()),
        }
    }

    fn symbol(&mut self, symbol: &Symbol) -> Exported<String> {
        Ok(match symbol {
            Symbol::Label => "Of_Label".into(),
            Symbol::Arguments => "Of_Arguments".into(),
            Symbol::Name(name) => format!("Of_Name {}", self.label_name(name)),
            _ => applied("Of_Head", [self.head_of(symbol)?]),
        })
    }
}
