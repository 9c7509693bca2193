//! A stuck program in the calculus, with its typing and its run.

mod data;
mod expression;
mod facts;
mod handlers;
mod limits;

pub use facts::Proved;

use super::algebra::definition;
use super::printer::{Printer, stem};
use crate::script::lemma;
use crate::text::Exported;
use crate::text::{comment, filled, list};
use eacheck_algebra::{Name, Setting};
use eacheck_calculus::{Effect, Program};
use eacheck_evidence::StuckProgram;
use expression::Translator;
use facts::Facts;
use itertools::Itertools;
use limits::{is_kinded, require, signature};

/// The most reductions that a program may take. In the calculus each is at most a few.
const REDUCTIONS: usize = 100;
const FUEL: usize = 10 * REDUCTIONS;

/// The program of a setting, and the proof of `<setting>_unsafe`.
pub(super) fn unsafety(
    printer: &mut Printer,
    proved: &mut Proved,
    setting: Setting,
    stuck: &StuckProgram,
) -> Exported<String> {
    let replay = stuck.replay(printer.algebra)?;
    require(replay.run(setting, REDUCTIONS).1.len() < REDUCTIONS, "runs for too long")?;
    let (name, program) = (stem(setting), replay.program());
    let declarations = declarations(printer, program)?;
    let facts = Facts::read(printer.algebra, stuck, proved.clone())?;
    let variables = facts.unbound_variables();
    let mut translator = Translator::new(printer, program, facts);
    let body = translator.program(&replay.typing()?, &variables)?;
    let type_ = translator.term(&body.type_)?;
    let source = stuck.program.lines().chain([stuck.reason.as_str()]).map(source_line).join("");
    let parts = [
        source + &definition(&format!("{name}_program : expr"), &body.text),
        definition(&format!("{name}_declarations : effect_context"), &declarations),
        translator.facts.lemmas.join("\n"),
        proofs(setting, &type_, &body.steps),
    ];
    *proved = translator.facts.proved;
    Ok(parts.iter().filter(|part| !part.is_empty()).join("\n"))
}

fn source_line(line: &str) -> String {
    let indent = " ".repeat(line.len() - line.trim_start_matches(' ').len());
    format!("{indent}{}\n", filled(comment(line).split(' '), &format!("{indent}   ")))
}

fn proofs(setting: Setting, type_: &str, steps: &[String]) -> String {
    let name = stem(setting);
    let typed = format!(
        "typed effects file_language {setting:?} {name}_declarations [] [] {name}_program \
         ({type_}) (empty effects)"
    );
    let unfolding = [format!("unfold {name}_program.")];
    let run = [
        format!("eapply stuck_is_unsafe with (fuel := {FUEL}) (2 := {name}_typed)."),
        "- apply test_proper_sound. by_evaluation.".into(),
        "- by_evaluation.".into(),
    ];
    let unsafe_ = format!("~ safe effects file_language {setting:?}");
    lemma(&format!("{name}_typed"), &typed, &[&unfolding, steps].concat())
        + "\n"
        + &lemma(&format!("{name}_unsafe"), &unsafe_, &run)
}

fn declarations(printer: &mut Printer, program: &Program) -> Exported<String> {
    let mut entries = Vec::new();
    for effect in program.effects() {
        entries.push((&effect.name, declaration(printer, effect)?));
    }
    let order = &printer.algebra.language.order;
    let mut pairs = entries.iter().cartesian_product(&entries);
    let are_alike = pairs.all(|(low, high)| !order.orders(low.0, high.0) || low.1 == high.1);
    require(are_alike, "declares a sublabel unlike its parent")?;
    let entry = |(name, text): &(&Name, String)| format!("({}, {text})", printer.label_name(name));
    Ok(format!("declaring {}", list(entries.iter().map(entry))))
}

fn declaration(printer: &mut Printer, effect: &Effect) -> Exported<String> {
    // The parameters of a declaration are no polymorphism.
    let language = printer.algebra.language.including(&effect.parameters);
    let [payload, reply] = signature(printer, effect)?;
    require(is_kinded(printer, &language, &payload), "sends a type outside the language")?;
    require(is_kinded(printer, &language, &reply), "receives a type outside the language")?;
    Ok(format!(
        "{{| parameters := {}; operations := \
         [{{| binders := []; payload := {}; reply := {} |}}] |}}",
        printer.kinds(&effect.label().argument_kinds()),
        printer.term(&payload, &effect.parameters)?,
        printer.term(&reply, &effect.parameters)?
    ))
}
